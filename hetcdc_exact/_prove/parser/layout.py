r"""Find what only says how a formula looks on the page: environments, rows, labels, spacing and fonts.

Layout is replaced by spaces, so that the rest of the text keeps its place. Each replaced character gets a
mark that says what stood there, because ``a \quad b`` must not be read as ``a b`` is. A command that is not
known here stays in the text, and the grammar then refuses it.
"""

from __future__ import annotations

import re
import unicodedata
from enum import Flag, auto


class Mark(Flag):
    """What a blank character stands for."""

    NONE = 0
    ROW = auto()  # \\
    COLUMN = auto()  # &
    WIDE = auto()  # \quad, a label, or the edge of an environment, of $...$ or of \text{...}
    SPACE = auto()  # a space as wide as that between words, such as ~
    BACKSLASH = auto()  # "\ ", which is such a space too, but between two sets is their difference
    LINE = auto()  # \;, a line break or a run of spaces: it may part two relations, but not two factors
    OPENS = auto()  # it belongs to the next token, as \left does
    CLOSES = auto()  # it belongs to the token before, as the last brace of \mathbf{m} does
    CALLIGRAPHIC = auto()  # the font in which a letter names a set


GAP = Mark.ROW | Mark.COLUMN | Mark.WIDE | Mark.SPACE | Mark.BACKSLASH
"""No product is implied across these."""

LABEL = (
    r"(?:(?:[A-Z]\.?)?(?!0\.)\d+(?:(?:\.\d+)+|[-–]\d+)?[a-h]?'*|[a-z]|[ivx]+|[*∗†]+|\\(?:ast|star|dagger))"
)
"""What may stand in the brackets of an equation's number: 3, 3a, 2.1, A.1, ii or *."""

_END = r"(?![A-Za-z])"  # of a command's name
_ARGUMENT = r"\s*\{(?:[^{}]|\{[^{}]*\})*\}"
_OPTION = r"(?:\s*\[[tbc]\])?"
_LENGTH = r"\s*-?[\d.]+\s*(?:pt|mm|cm|in|ex|em|mu)\s*"
_RELATION = rf"(?:[<>=≤≥]|\\(?:[lg]eq?(?:slant)?|triangleq){_END})"
_PLAIN = "equation|align|flalign|gather|multline|split|eqnarray|displaymath|math|subequations"
_THIN = r"\\[,:;>]"

_LATEX = re.compile(r"\\\S|\$|[_^]\s*\{")
_IN_MATH_MODE = re.compile(r"\$|\\[\[(\\]|\\begin")
_LINE = re.compile(r"\s{3,}|[^\S \u00a0\u2009\u202f]")
# These two environments also make values, such as a binomial. They are layout only around the whole text.
_TABLE = re.compile(
    rf"""\s*(?P<begin>(?:\\\{{\s*)?\\begin\s*\{{(?:cases\}}|array\}}{_OPTION}{_ARGUMENT}))
    (?:(?!\\end).)*(?P<end>\\end\s*\{{(?:cases|array)\}})[\s.,;]*""",
    re.VERBOSE,
)
_LAYOUT = re.compile(
    rf"""(?P<ROW>\\\\\*?(?:\[{_LENGTH}\])?)
    |(?P<WIDE>\\begin\s*\{{(?:(?:{_PLAIN})\*?\}}|(?:aligned|gathered)\}}{_OPTION}
            |(?:alignat\*?|alignedat)\}}{_OPTION}(?:\s*\{{\s*\d+\s*\}}|\s*\d)|IEEEeqnarray\*?\}}{_ARGUMENT})
        |\\end\s*\{{(?:{_PLAIN}|aligned|gathered|alignat|alignedat|IEEEeqnarray)\*?\}}
        |\\(?:label|tag\*?){_ARGUMENT}|\\hspace\*?\s*\{{{_LENGTH}\}}
        |\\(?:q?quad|hfill|l?eqno){_END}|\\[()\[\]]|\$|[\u2001\u2003])
    |(?P<COLUMN>\{{\}}\s*&(?!&)|(?<!&)&(?!&)(?:\s*\{{\}})?)
    |(?P<SPACE>{_THIN}(?:\s*{_THIN})+|\\(?:enspace|enskip){_END})
    |(?P<LINE>\\;)
    |(?P<NONE>{_THIN}|\\!|\\(?:left|right|[bB]igg?[lr])\s*\.
        |\\(?:(?:no)?limits|(?:display|text)style|notag|nonumber|qedhere|thinspace){_END})
    |(?P<OPENS>\\(?:left|right|middle|[bB]igg?[lrm]?){_END})
    |\\[^\sA-Za-z]  # Any other escaped sign stays, and starts no command.""",
    re.VERBOSE,
)
_REASON = re.compile(  # \overset{(a)}{\le}, where (a) points to the reason for the step
    rf"\\(?:overset|stackrel)\s*\{{\s*(?:\({LABEL}\)|\\(?:text|mathrm)\{{\({LABEL}\)\}}|\?)\s*\}}"
    rf"\s*(?:\{{\s*(?P<braced>{_RELATION})\s*\}}|(?P<bare>{_RELATION}))"
)
_PROSE = re.compile(r"\\(?:text(?:rm|it|bf|normal)?|mbox)\s*\{(?P<words>(?:[^{}]|\{[^{}]*\})*)\}")
_FONT = re.compile(
    rf"\\(?P<font>math(?:bf|rm|cal|it|sf)|boldsymbol|bm|operatorname|rm|bf|cal){_END}"
    r"(?:\s*\{\s*(?P<word>\\?\w+)\s*\})?"
)
_EQUATION_NUMBER = re.compile(rf"\(\s*{LABEL}\s*\)")
_OPERATOR_END = re.compile(r"\\(?:[lg]eq?(?:slant)?|[lg]t|neq?|triangleq|cdot|times|div)\s*$")


def is_latex(text: str) -> bool:
    """Whether TeX's rules hold for the text."""
    return bool(_LATEX.search(text))


class Page:
    """A text with spaces in place of its layout, and a mark for each character."""

    def __init__(self, typed: str) -> None:
        self.text = "".join(map(_ordinary, typed))
        self._marks = [Mark.CALLIGRAPHIC if _is_calligraphic(c) else Mark.NONE for c in typed]
        if not _IN_MATH_MODE.search(typed):
            for found in _LINE.finditer(typed):
                self._blank(*found.span(), Mark.LINE)
        if is_latex(typed):
            self._blank_commands()
        else:
            self._blank_layout()  # & and wide spaces
        self._blank_equation_numbers()

    def before(self, place: int) -> Mark:
        """All the marks in the run of blanks that ends here."""
        found = Mark.NONE
        for mark in self._marks[len(self.text[:place].rstrip()) : place]:
            found |= mark
        return found

    def is_calligraphic(self, place: int) -> bool:
        return Mark.CALLIGRAPHIC in self._marks[place] | self.before(place)

    def widened(self, start: int, end: int) -> tuple[int, int]:
        r"""A part of the text, with the \left or the font that belongs to it."""
        first = len(self.text[:start].rstrip())
        start = next((n for n in range(first, start) if Mark.OPENS in self._marks[n]), start)
        while end < len(self.text) and Mark.CLOSES in self._marks[end]:
            end += 1
        return start, end

    def _blank(self, start: int, end: int, mark: Mark) -> None:
        self.text = self.text[:start] + " " * (end - start) + self.text[end:]
        self._marks[start:end] = [old | mark for old in self._marks[start:end]]

    def _blank_around(self, found: re.Match[str], kept: str, left: Mark, right: Mark) -> None:
        self._blank(found.start(), found.start(kept), left)
        self._blank(found.end(kept), found.end(), right)

    def _blank_layout(self) -> None:
        for found in _LAYOUT.finditer(self.text):
            if found.lastgroup:
                self._blank(*found.span(), Mark[found.lastgroup])

    def _blank_commands(self) -> None:
        for found in _REASON.finditer(self.text):
            self._blank_around(found, "braced" if found["braced"] else "bare", Mark.OPENS, Mark.CLOSES)
        ties = [found.start() for found in re.finditer(r"(?<!\\)~", self.text)]
        spaces = [found.start() for found in re.finditer(r"\\\\|\\ ", self.text) if found[0] == "\\ "]
        self._blank_layout()
        if table := _TABLE.fullmatch(self.text):
            self._blank(*table.span("begin"), Mark.WIDE)
            self._blank(*table.span("end"), Mark.WIDE)
        for place in spaces:
            self._blank(place, place + 1, Mark.BACKSLASH)
        for found in _FONT.finditer(self.text):
            opens = Mark.OPENS | (Mark.CALLIGRAPHIC if found["font"].endswith("cal") else Mark.NONE)
            if found["word"]:
                self._blank_around(found, "word", opens, Mark.CLOSES)
            else:
                self._blank(*found.span(), opens)
        for found in _PROSE.finditer(self.text):
            self._blank_prose(found)
        for place in ties:
            if not self._is_proportion(place):
                self._blank(place, place + 1, Mark.SPACE)
        self._blank_double_columns()

    def _blank_prose(self, found: re.Match[str]) -> None:
        r"""The words of \text{...} stay, and each is set apart, so that prose is never a product."""
        is_one_word = bool(re.fullmatch(r"\s*\S+\s*", found["words"]))
        opens, closes = (Mark.OPENS, Mark.CLOSES) if is_one_word else (Mark.NONE, Mark.NONE)
        self._blank_around(found, "words", Mark.WIDE | opens, Mark.WIDE | closes)
        for place in range(*found.span("words")):
            if self.text[place] == " ":
                is_trailing = not self.text[place : found.end()].strip()
                self._marks[place] |= Mark.WIDE | (closes if is_trailing else Mark.NONE)

    def _is_proportion(self, place: int) -> bool:
        """Whether this ~ is that of w_k ~ m_k, and not TeX's space."""
        follows_share = re.fullmatch(r"\s*w\s*[_\[{\s]+\w+[\]}\s]*", self.text[:place])
        return bool(follows_share) and not re.match(rf"[\s~]*(?:{_RELATION}|\\propto)", self.text[place:])

    def _blank_double_columns(self) -> None:
        """&& means "and", but for where only a skipped column makes sense."""
        for found in re.finditer("&&+", self.text):
            rest = self.text[found.end() :]
            ends_row = not rest.strip() or Mark.ROW in self.before(len(self.text) - len(rest.lstrip()))
            starts_row = not self.text[: found.start()].strip() or Mark.ROW in self.before(found.start())
            remark = re.match(rf"\s*(?:{_RELATION}|\({LABEL}\)|\\forall|for\s)", rest)
            if starts_row or ends_row or remark:
                self._blank(*found.span(), Mark.COLUMN)

    def _blank_equation_numbers(self) -> None:
        """A number such as (3) at either end of a row, which a wide space sets apart from the formula."""
        apart = Mark.WIDE | Mark.COLUMN | Mark.ROW
        for found in _EQUATION_NUMBER.finditer(self.text):
            earlier, later = self.text[: found.start()], self.text[found.end() :]
            following = len(self.text) - len(later.lstrip(" .,;"))
            before, after = self.before(found.start()), self.before(following)
            is_last = following == len(self.text) or Mark.ROW in after
            on_the_right = is_last and before & apart and _ends_operand(earlier)
            on_the_left = not earlier.strip() and after & apart and _starts_operand(later)
            if on_the_right or on_the_left:
                self._blank(*found.span(), Mark.WIDE)


def _ends_operand(text: str) -> bool:
    return bool(re.search(r"(?:[\w)\]}|.,;'\u0304]|\^\s*\*)\s*$", text)) and not _OPERATOR_END.search(text)


def _starts_operand(text: str) -> bool:
    return not re.match(rf"\s*(?:[-+−*/^×·≠]|{_RELATION}|\\(?:cdot|times|div|neq?|[lg]t){_END}|$)", text)


def _ordinary(character: str) -> str:
    """An italic or bold letter as the plain one, and any narrow space as the plain one."""
    if "\U0001d400" <= character <= "\U0001d7ff":
        return unicodedata.normalize("NFKC", character)
    return " " if character.isspace() and character not in "\u2001\u2003" else character


def _is_calligraphic(character: str) -> bool:
    return character > "\U0001d400" and "SCRIPT CAPITAL" in unicodedata.name(character, "")
