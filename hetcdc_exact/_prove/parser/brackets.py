"""Brackets that may do more than group: an equation's number, the whole part, and braces that TeX hides."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from hetcdc_exact._prove.parser.layout import LABEL
from hetcdc_exact._prove.parser.tokens import (
    KEYWORDS,
    OPENING,
    RELATIONS,
    Token,
    bracket_at,
    words_outside_brackets,
)

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser.grammar import Parser

_MAY_BE_LABEL = re.compile(rf"\(?(?:{LABEL}|[1-9]\d*(?:[-.][1-9]\d*)+)\)?")
_LOOSER_THAN_SUM = {"", "+", ",", ":", "⇒", "|", *RELATIONS, *KEYWORDS}


def is_invisible(p: Parser, opening: Token) -> bool:
    """Whether this is a brace that only groups for TeX, and is not printed."""
    return opening.text == "{" and p.is_latex and not p.is_command(opening)


def prints_no_brackets(p: Parser, group: Sequence[Token]) -> bool:
    """Whether a group is in invisible braces, and has no brackets around all that is in them."""
    inside = group[1:-1]
    has_own = inside[0].text in ("(", "[") and len(bracket_at(inside)) == len(inside)
    return is_invisible(p, group[0]) and not has_own


def is_label(p: Parser, tokens: Sequence[Token]) -> bool:
    """Whether these tokens could be an equation's number or a citation: (3), (2.1), (a) or [7]."""
    inside = p.page.text[tokens[0].end : tokens[-1].start].strip()
    is_bracket = tokens[0].text in OPENING and len(bracket_at(tokens)) == len(tokens)
    is_letter_in_braces = is_invisible(p, tokens[0]) and inside.isalpha()
    return is_bracket and not is_letter_in_braces and bool(_MAY_BE_LABEL.fullmatch(inside))


def has_terms(bracket: Sequence[Token]) -> bool:
    """Whether a bracket holds several terms, with + or - between them."""
    neighbours = pairwise(words_outside_brackets(bracket[1:]))
    return any(word in ("+", "-") and before not in ("*", "/", "^") for before, word in neighbours)


def holds_sum(bracket: Sequence[Token]) -> bool:
    """Whether a bracket holds a sum of either kind, and so is needed to group it."""
    is_numbers = all(token.text.isdigit() or token.text == "-" for token in bracket[1:-1])  # as in (2-1)
    return not is_numbers and (has_terms(bracket) or bracket[1].text in ("sum", "product"))


def _is_entry(words: list[str]) -> bool:
    """Whether these words, which leave out what brackets hold, are those of m_k, m_{k+1} or m[k]."""
    return bool(re.fullmatch(r"\w+ ?(?:\[ \]|_ \{ \}|_ \w+)", " ".join(words)))


def require_grouping(p: Parser) -> None:
    """Refuse the bracket that comes next, if it may mean something else than round brackets do."""
    bracket = bracket_at(p.ahead)
    if p.next.text == "(" or len(bracket) < len("[K]") or bracket[-1].text != OPENING[p.next.text]:
        return
    if is_invisible(p, p.next):
        _require_same_on_the_page(p, bracket)
    elif p.next is not p.summand and p.peek(len(bracket)) != "^":
        _require_needed(p, bracket)


def _stands_alone(p: Parser, bracket: Sequence[Token]) -> bool:
    """Whether the bracket that comes next could be left out, even around a sum."""
    before, after = p.previous.text if p.behind else "", p.peek(len(bracket))
    return before in {*_LOOSER_THAN_SUM, *OPENING} and after in {*_LOOSER_THAN_SUM, "-", *OPENING.values()}


def _require_same_on_the_page(p: Parser, group: Sequence[Token]) -> None:
    """Refuse invisible braces that the reader of the page would need to see, as in 2{K + 1}."""
    inside, words = p.typed(group[1:-1]), words_outside_brackets(group[1:])
    if inside.isdigit() and re.search(r"\\begin\s*\{[\w*]+\}\s*$", p.text[: p.next.start]):
        offers = {"a number": p.replaced(group, inside), "the environment's": p.replaced(group, "")}
        raise p.two_ways(group, offers)
    is_one_base = len(words) == 1 or words[0] in ("sqrt", *OPENING) or _is_entry(words)
    has_power = p.peek(len(group)) == "^"
    if (has_terms(group) and not _stands_alone(p, group)) or (has_power and not is_one_base):
        offers = {
            "brackets": p.replaced(group, f"({inside})"),
            "what TeX prints": p.replaced(group, f" {inside}"),
        }
        raise p.doubt(p.next, f"TeX does not print the braces of {p.quoted(group)}", offers)


def _require_needed(p: Parser, bracket: Sequence[Token]) -> None:
    """Square or curly brackets that nothing needs, as in r <= [K/2], may be a whole or a fractional part."""
    if has_terms(bracket):
        is_needed = not _stands_alone(p, bracket)
    else:  # Those around round ones, or around a sum, are there to be told apart.
        is_needed = not {"(", "sum", "product"}.isdisjoint(token.text for token in bracket)
    if not is_needed:
        inside = p.typed(bracket[1:-1])
        whole = f"last(whole = 1..K: whole <= {inside})"
        offers = {"brackets": p.replaced(bracket, f"({inside})")}
        if p.next.text == "[":
            offers["its whole part, from 0 to K"] = p.replaced(bracket, whole)
        else:
            offers["its fractional part"] = p.replaced(bracket, f"({inside} - {whole})")
        raise p.two_ways(bracket, offers)
