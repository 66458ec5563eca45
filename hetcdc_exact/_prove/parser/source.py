"""The text as the user typed it: errors that point into it, and rewritings of it to offer in its place."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from hetcdc_exact._prove.parser.layout import Mark, Page, is_latex
from hetcdc_exact._prove.parser.tokens import Token
from hetcdc_exact._support.quoting import printable
from hetcdc_exact.errors import InputError, LimitError

MAX_LENGTH = 2000
_SHOWN_BEFORE, _SHOWN = 45, 70  # characters before the mark, and in all, so that an error fits in 80 columns
_QUOTED = 40  # the most characters that are quoted within a sentence
_ONE_LINE_BREAK = "   "  # as long a run of spaces as is read like a line break


class Doubt(InputError):
    """A refusal that comes with ``offers``: for each thing that may be meant, the whole text that says it."""

    def __init__(self, message: str, text: str, offers: Mapping[str, str]) -> None:
        super().__init__(message)
        self.text, self.offers = text, offers


class Source:
    """One text. ``what`` names it in messages."""

    def __init__(self, text: str, what: str) -> None:
        if len(text) > MAX_LENGTH:
            raise LimitError(f"{what} has more than {MAX_LENGTH:,} characters, which is the limit")
        self.original, self.text, self.what = text, re.sub(r"\s", " ", text), what
        self.page, self.is_latex = Page(text), is_latex(text)
        self.times = r" \cdot " if self.is_latex else " * "

    def before(self, token: Token) -> Mark:
        """The layout between a token and the one before it."""
        return self.page.before(token.start)

    def typed(self, tokens: Sequence[Token]) -> str:
        """The user's own spelling of a run of tokens."""
        start, end = self._span(tokens)
        return self.text[start:end]

    def quoted(self, tokens: Sequence[Token]) -> str:
        """That spelling, for a message."""
        typed = " ".join(self.typed(tokens).split()) or tokens[0].text
        return f"'{printable(typed if len(typed) <= _QUOTED else typed[: _QUOTED - 3] + '...')}'"

    def is_command(self, token: Token) -> bool:
        return self.text.startswith("\\", token.start)

    def replaced(self, tokens: Sequence[Token], new: str) -> str:
        """The whole text, with something else in place of a run of tokens."""
        return self._edited(*self._span(tokens), new)

    def bracketed(self, tokens: Sequence[Token]) -> str:
        """The whole text, with brackets around a run of tokens."""
        return self.replaced(tokens, f"({self.typed(tokens)})")

    def joined(self, left: Token, right: Token, new: str) -> str:
        """The whole text, with something else in place of the layout between two neighbours."""
        end, start = self._span([left])[1], self._span([right])[0]
        between = self.text[end:start]
        has_lone_brace = between.count("{") != between.count("}")  # that of a \text, whose other must stay
        return self._edited(end, start, new + between * has_lone_brace)

    def _span(self, tokens: Sequence[Token]) -> tuple[int, int]:
        return self.page.widened(min(t.start for t in tokens), max(t.end for t in tokens))

    def _edited(self, start: int, end: int, new: str) -> str:
        """Return the user's text with ``new`` in place of [start:end], on one line so it can be pasted."""
        text = self.original[:start] + new + self.original[end:]
        return re.sub(r"\s*[\t\n\r]\s*", _ONE_LINE_BREAK, text.strip())

    def error(self, token: Token, reason: str, kind: type[InputError] = InputError) -> InputError:
        """An error that shows the text around the token, with a mark under it."""
        first = max(token.start - _SHOWN_BEFORE, 0)
        before = "..." * (first > 0) + printable(self.text[first : token.start])
        after = printable(self.text[token.start : first + _SHOWN]) + "..." * (len(self.text) > first + _SHOWN)
        place = f"{self.what}, at character {token.start + 1}"
        return kind(f"{place}: {reason}\n  {before}{after}\n  {' ' * len(before)}^")

    def doubt(self, token: Token, reason: str, offers: Mapping[str, str]) -> Doubt:
        """An error with other texts to offer. Each key ends the sentence "If you mean ...:"."""
        return Doubt(str(self.error(token, reason)), self.original, offers)

    def two_ways(self, tokens: Sequence[Token], offers: Mapping[str, str]) -> Doubt:
        return self.doubt(tokens[0], f"{self.quoted(tokens)} can be read in two ways", offers)
