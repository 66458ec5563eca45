"""Cut text into tokens. LaTeX and Unicode are respelt here, so that the grammar meets one spelling of each.

Every token remembers its place in the user's text, so that a mistake can be quoted and pointed at.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple


class Token(NamedTuple):
    kind: str  # number, name, sign or end
    text: str
    start: int
    end: int  # equal to start if the user did not type it, as with the braces that ² stands for


OPENING = {"(": ")", "[": "]", "{": "}"}
RELATIONS = ("<=", "<", "=", "!=", ">", ">=")
KEYWORDS = frozenset(
    {"and", "or", "not", "if", "else", "for", "real", "true", "exactly when"}
    | {"in", "not in", "within", "strictly within", "non-empty", "union", "without"}
)
AS_INDEX = "index "
"""Stands before a word of the language that serves as an index, such as ``last``, to tell the two apart."""

_SPELLED = {
    "<=": r"≤ ⩽ ≦ \le \leq \leqslant",
    ">=": r"≥ ⩾ ≧ \ge \geq \geqslant",
    "<": r"\lt",
    ">": r"\gt",
    "=": r"== ≜ := \triangleq \coloneqq",
    "!=": r"≠ \ne \neq",
    "~": r"∝ \propto",
    "⇒": r"⟹ \Rightarrow \Longrightarrow \implies",
    "^": "**",
    "-": "− –",
    "*": r"× · ⋅ ∗ \cdot \times \ast",
    "/": r"÷ ∕ \div",
    "{": r"\{ \lbrace",
    "}": r"\} \rbrace",
    "|": r"\lvert \rvert \vert \mid",
    "and": r"∧ && \land \wedge",
    "or": r"∨ \lor \vee",
    "for": r"∀ \forall",
    "in": r"∈ \in",
    "not in": r"∉ \notin",
    "within": r"⊆ \subseteq",
    "strictly within": r"⊂ ⊊ \subset \subsetneq",
    "union": r"∪ \cup",
    "without": r"∖ \ \setminus \backslash",
    "sum": r"Σ ∑ \sum",
    "product": r"Π ∏ \prod prod",
    "frac": r"\frac \dfrac \tfrac",
    "sqrt": "√",
    "xi": "ξ",
    "Psi": "Ψ",
    "Phi": "Φ",
    "l": r"ℓ \ell",
}
_SPELLINGS = {other: word for word, others in _SPELLED.items() for other in others.split()}

_STAR = r"(?:\^\s*\{\s*(?:\*|∗|\\star|\\ast)\s*\}|\^\s*(?:\*|∗|\\star|\\ast))"
_ABOVE, _BELOW = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱᵏᴷʳ", "₀₁₂₃₄₅₆₇₈₉₊₋₌ₖᵢⱼᵣ"
_TOKEN = re.compile(
    rf"""(?P<part>L\s*(?:\^(?P<early>[1-4])\s*)?_\s*(?P<part_brace>\{{)?\s*A\s*,\s*(?P<half>[12])
        (?(part_brace)\s*\}}|(?(early)|(?!)))(?:\^(?P<late>[1-4]|\{{[1-4]\}}))?)
    |(?P<subscripted>(?P<letter>[Lw])\s*(?P<star>{_STAR}|\*)?\s*_\s*(?P<brace>\{{)?\s*
        (?P<label>A|(?i:hom|lower|com|shu|even|opt))(?(brace)\s*\}}|(?!\w))(?P<late_star>\s*{_STAR})?)
    |(?P<least>L\s*(?:{_STAR}|[*∗](?![\w(]|\s*[\w.])|\*(?=\(m)))
    |(?P<mean>\\(?:bar|overline)\s*(?:\{{\s*m\s*\}}|m)|m[\u0304\u0305])
    |(?P<number>(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?|'[^']*'|"[^"]*")
    |(?P<phrase>non-empty|not\s+in(?!\w)|strictly\s+within(?!\w)|exactly\s+when(?!\w)|for\s+(?:all|each)(?!\w|\s*=))
    |(?P<name>(?:[A-Za-z]|__)(?:(?!L\s*(?:\^|_\s*[{{ ]))\w)*'*)
    |(?P<above>[{_ABOVE}]+)|(?P<below>[{_BELOW}]+)
    |(?P<sign>\\[A-Za-z]+|\\\S|\*\*|<=|>=|==|!=|=<|=>|:=|&&|\.\.|\S)""",
    re.VERBOSE | re.ASCII,
)
_AS_IN_A_PAPER = re.compile(rf"L\^\*|[{_ABOVE}{_BELOW}Σ∑Π∏√\u0304]")
_WORD = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_DECLARED = re.compile(
    r"""\b(?:[Ss]um|[Pp]roduct|for_all)\s*\(\s*([A-Za-z_]\w*)\s*,
    |\b(?:(?:[Ss]um|[Pp]roduct|for_all|[Mm]ax|[Mm]in|last)\s*\(|for\s)\s*([A-Za-z_]\w*)(?:\s*=|\s+in\b)""",
    re.VERBOSE | re.ASCII,
)


def has_symbols_of_a_paper(text: str) -> bool:
    """Whether text has a sign such as ² or Σ, which shows that it was pasted."""
    return bool(_AS_IN_A_PAPER.search(text))


def declared_indices(text: str) -> set[str]:
    """The names that stand where only an index can, as k does in ``Sum(k, 1, K, ...)``."""
    return {found[1] or found[2] for found in _DECLARED.finditer(text)}


def _word(found: re.Match[str]) -> str:
    if found["part"]:
        return f"L_A{found['half']}{(found['early'] or found['late'] or '').strip('{}')}"
    if found["subscripted"]:
        name = f"{found['letter']}_{found['label'].capitalize()}".replace("Lower", "lower")
        has_star = (found["star"] or found["late_star"]) and name != "L_Hom"
        return f"{name}*" if has_star else name  # The star makes it another load, which has no name here.
    if found["least"] or found["mean"]:
        return "L_star" if found["least"] else "mean"
    if found["phrase"]:
        return "for" if found[0].startswith("for") else " ".join(found[0].split())
    word = _SPELLINGS.get(found[0], found[0])
    return word[1:] if re.match(r"\\[A-Za-z]", word) else word


def tokens_of(text: str, indices: Collection[str] = (), offset: int = 0) -> Iterator[Token]:
    """The tokens of a text that has no layout, and that stands at ``offset`` in the user's.

    ``indices`` are words of the language that this text uses as indices.
    """
    place = 0
    while found := _TOKEN.search(text, place):
        start, place = found.span()
        word = _WORD.match(text, start)
        if word and word[0] in indices and not text[word.end() :].lstrip().startswith("("):
            place = word.end()
            yield Token("name", AS_INDEX + word[0], offset + start, offset + place)
        elif found["above"] or found["below"]:
            yield from (implied(sign, offset + start) for sign in ("^{" if found["above"] else "_{"))
            yield from tokens_of(unicodedata.normalize("NFKC", found[0]), offset=offset + start)
            yield implied("}", offset + place)
        else:
            spelling = _word(found)
            yield Token(_kind(spelling), spelling, offset + start, offset + place)


def _kind(word: str) -> str:
    if re.match(r"""\.?[0-9]|'.*'|".*["]""", word):
        return "number"
    return "name" if re.match(r"[A-Za-z]|__", word) else "sign"


def token(word: str, start: int) -> Token:
    """A token that is typed as it is spelt."""
    return Token(_kind(word), word, start, start + len(word))


def implied(word: str, place: int) -> Token:
    """A token that the text implies at this place, though the user did not type it."""
    return Token(_kind(word), word, place, place)


def outside_brackets(tokens: Sequence[Token]) -> Iterator[int]:
    """The places of the tokens that no bracket encloses, up to the first bracket that closes too many."""
    depth = 0
    for place, each in enumerate(tokens):
        depth -= each.text in OPENING.values()
        if depth < 0:
            return
        if depth == 0:
            yield place
        depth += each.text in OPENING


def bracket_at(tokens: Sequence[Token]) -> Sequence[Token]:
    """The first token, which opens a bracket, and all up to the one that closes it."""
    places = outside_brackets(tokens)
    next(places)
    return tokens[: next(places, len(tokens) - 1) + 1]


def until(tokens: Sequence[Token], stops: Collection[str]) -> Sequence[Token]:
    """The tokens before the first of these words, or before the end of their bracket or of the text."""
    last = -1
    for place in outside_brackets(tokens):
        if tokens[place].text in stops or tokens[place].kind == "end":
            break
        last = place
    return tokens[: last + 1]


def words_outside_brackets(tokens: Sequence[Token]) -> list[str]:
    return [tokens[place].text for place in outside_brackets(tokens)]
