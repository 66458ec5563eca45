"""A place in the text that is being read, and what to say when something else was expected there."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import TypeVar

from hetcdc_exact._prove.parser.rows import arranged
from hetcdc_exact._prove.parser.source import Source
from hetcdc_exact._prove.parser.tokens import Token, tokens_of
from hetcdc_exact.errors import InputError, LimitError

MAX_NESTING = 40

_ADVICE = {
    **dict.fromkeys(["=<", "=>"], "write <= or >=, and implies(a, b) for an implication"),
    **dict.fromkeys(["..", "…", "dots", "ldots", "cdots"], "write a list of terms as Sum(k, 1, K, m[k])"),
    "~": 'only an assignment is given in proportion, as in --given "w[k] ~ m[k]^2"',
    "!": "write n! as Product(k, 1, n, k)",
    "%": "write 5% as 0.05, and leave out any comment",
    ",": 'join two relations by "and", give a condition with --given, and write a decimal with a point',
    "not": "write the opposite relation",
    "if": "write 'if a <= b: c <= d', or give the condition with --given",
    "without": "it stands between two sets, and a product needs *",
}
_T = TypeVar("_T")


class Cursor(Source):
    """The tokens that have been read, ``behind``, and those that are still to be read, ``ahead``."""

    def __init__(self, text: str, what: str) -> None:
        super().__init__(text, what)
        self.behind: list[Token] = []
        self.ahead: list[Token] = []
        self._depth = 0

    def cut_into_tokens(self, indices: Collection[str]) -> None:
        """``indices`` are words of the language that this text uses as indices."""
        end = len(self.text.rstrip())
        self.ahead = [*arranged(self, [*tokens_of(self.page.text, indices)]), Token("end", "", end, end)]

    @property
    def next(self) -> Token:
        return self.ahead[0]

    @property
    def previous(self) -> Token:
        return self.behind[-1]

    def peek(self, distance: int) -> str:
        """The spelling of a later token."""
        return self.ahead[min(distance, len(self.ahead) - 1)].text

    def touches(self) -> bool:
        """Whether nothing, not even a space, stands between the last token and the next."""
        return self.previous.end == self.next.start

    def advance(self) -> Token:
        self.behind.append(self.ahead.pop(0) if len(self.ahead) > 1 else self.next)
        return self.previous

    def take(self, *words: str) -> Token | None:
        return self.advance() if self.next.text in words else None

    def expect(self, *words: str) -> Token:
        if not (token := self.take(*words)):
            raise self.unexpected(f"'{words[0]}'")
        return token

    def unexpected(self, wanted: str) -> InputError:
        token = self.next
        if token.text in ("%", r"\%") and self.behind and self.previous.kind == "number":
            number = [self.previous, token]
            fraction = self.replaced(number, f"({self.previous.text}/100)")
            reason = f"write {self.quoted(number)} as a fraction or a decimal"
            return self.doubt(self.previous, reason, {"a percentage": fraction})
        reason = f"expected {wanted}, not {'the end' if token.kind == 'end' else self.quoted([token])}"
        if token.text in _ADVICE:
            reason += f"; {_ADVICE[token.text]}"
        return self.error(token, reason)

    def built(self, token: Token, make: Callable[..., _T], *parts: object) -> _T:
        """Make an expression. If it is ill-formed, the error points at the token."""
        try:
            return make(*parts)
        except (TypeError, InputError) as error:
            kind = LimitError if isinstance(error, LimitError) else InputError
            raise self.error(token, str(error), kind) from None

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_NESTING:
            reason = f"it nests more than {MAX_NESTING} deep, which is the limit"
            raise self.error(self.next, reason, LimitError)
        yield
        self._depth -= 1
