r"""Read subscripts, exponents and the arguments of \frac, and cut a run of letters into names.

With no braces, TeX takes one character where the eye takes a whole number: it prints ``K^23`` as K²3. Where
the two disagree, the text is refused.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from hetcdc_exact._logic.trusted.expressions import Expr
from hetcdc_exact._prove.parser import calls
from hetcdc_exact._prove.parser.tokens import AS_INDEX, KEYWORDS, OPENING, Token, bracket_at, token, tokens_of

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser.grammar import Parser

_LONGEST_NAME = 20
_WORD = re.compile(r"[a-z]{3}(?![a-z]*_)|[a-z]{4}")  # more small letters than a product such as 2eam_k has


def split(p: Parser, run: Token) -> list[Token]:
    """Take the first name off a run of letters such as am_k. A word such as "err" is left whole."""
    word = run.text
    if p.names.knows(word) or word.startswith(AS_INDEX):
        return [run]
    heads = (word[:size] for size in range(min(len(word), _LONGEST_NAME), 0, -1))
    head = next((h for h in heads if p.names.knows(h) and h not in KEYWORDS), word[0] * (word[0] in "ijk"))
    rest = word[len(head) :]
    is_misspelt = len(head) > 1 and head != "L_A" and head not in calls.FUNCTION_NAMES and rest[:1].islower()
    is_word = len(head) == 1 and _WORD.match(word) and not p.names.knows(rest)
    if not head or word.endswith("*") or is_misspelt or is_word:
        return [run]
    parts = re.finditer(r"_|\d+|[A-Za-z].*|'", rest)
    return [token(head, run.start), *(token(part[0], run.start + len(head) + part.start()) for part in parts)]


def opens_script(p: Parser) -> bool:
    """Whether the next token is the brace of an exponent."""
    return p.previous.text == "^" and p.next.text == "{"


def script(p: Parser) -> Expr:
    """What follows _, or the ^ of a sum: a group, or one number or name."""
    p.split_word()
    require_one_character(p)
    with p.nested():
        return p.part(p.primary, "t")


def argument(p: Parser) -> Expr:
    r"""An argument of \frac. Everyone reads \frac12 as TeX does."""
    if (first := p.next).kind == "number" and first.text[0].isdigit():
        p.ahead[:1] = token(first.text[0], first.start), *tokens_of(first.text[1:], (), first.start + 1)
    return script(p)


def exponent(p: Parser) -> Expr:
    """What follows ^."""
    refuse_label_as_script(p)
    require_one_character(p, after_sign=p.next.text in ("+", "-"))
    _refuse_sign_as_script(p)
    _refuse_slash_in_script(p)
    start = p.next
    return p.of_sort(p.signed(is_enclosed=True), "t", start)


def _refuse_sign_as_script(p: Parser) -> None:
    """In (1 - S)^+ K, the sign may be the whole script, and stand for the positive part."""
    sign = p.next
    if sign.text not in ("+", "-") or not p.touches():
        return
    after = p.ahead[1]
    leads_operand = after.start == sign.end and after.text not in ("+", "-")
    if not leads_operand or (sign.text == "+" and p.pasted and after.kind != "number"):
        script = [sign, *(bracket_at(p.ahead[1:]) if after.text in OPENING else [after])]
        offers = {"an exponent": p.replaced(script, f"({p.typed(script)})")}
        reason = f"'^{sign.text}' may stand for a part of a number; write the positive part as max(x, 0)"
        raise p.doubt(sign, reason, offers)


def _refuse_slash_in_script(p: Parser) -> None:
    """K^1/2 and e^-S/2 are quotients by the rules, but may be meant as a root and as exp(-S/2)."""
    has_minus = p.next.text == "-"
    quotient = p.ahead[: has_minus + len("1/2")]
    is_tight = all(first.end == second.start for first, second in pairwise(quotient))
    if p.pasted and (has_minus or p.next.text == "1") and p.peek(has_minus + 1) == "/" and is_tight:
        offers = {
            meaning: p.replaced(tokens, f"{{{p.typed(tokens)}}}")
            for meaning, tokens in (("one exponent", quotient), ("a power, divided", quotient[:-2]))
        }
        raise p.two_ways([p.previous, *quotient], offers)


def upper_limit(p: Parser) -> Expr:
    r"""What stands over a sum. In \sum_{k=1}^K-1 m_k, TeX prints only the K there."""
    mark, is_braced = len(p.behind), p.next.text in ("{", "(")
    found = script(p)
    if not is_braced and p.next.text in ("+", "-") and p.touches():
        limit, longer = p.behind[mark:], [*p.behind[mark:], *p.ahead[:2]]
        offers = {
            meaning: p.replaced(tokens, f"{{{p.typed(tokens)}}}")
            for meaning, tokens in (("the longer limit", longer), ("what TeX prints", limit))
        }
        raise p.two_ways(longer, offers)
    return found


def require_one_character(p: Parser, *, after_sign: bool = False) -> None:
    """In LaTeX, refuse a number of several characters where TeX would take only its first."""
    number = p.ahead[min(after_sign, len(p.ahead) - 1)]
    if p.is_latex and number.kind == "number" and len(number.text.rstrip(".")) > 1:
        whole = p.ahead[: 1 + after_sign]
        offers = {"the whole number": p.replaced(whole, f"{{{p.typed(whole)}}}")}
        if not after_sign:
            is_base = len(p.behind) > 1 and p.behind[-2].text == "log"
            as_printed = f"{{{number.text[0]}}}{' ' if is_base else p.times}{number.text[1:]}"
            offers["what TeX prints"] = p.replaced(whole, as_printed)
        raise p.doubt(number, f"TeX takes only the first character of {p.quoted(whole)} here", offers)


def refuse_label_as_script(p: Parser) -> None:
    """K^{(2)} may be a second K, and w_{(1)} the least of the w."""
    if p.next.text == "{" and p.peek(1) == "(":
        group = bracket_at(p.ahead)
        if len(group) == len("{(2)}"):
            plain = {"that the round brackets only group": p.replaced(group[1:-1], p.typed(group[2:3]))}
            reason = (
                f"a script such as {p.quoted(group[1:-1])} may be a label or a rank, which cannot be stated"
            )
            raise p.doubt(group[1], reason, plain)


def refuse_doubtful_base(p: Parser, base: Sequence[Token]) -> None:
    r"""Refuse the ^ that comes next, if it may belong to a part only: \log(K)^2 and \frac{1}{K}^2."""
    first = base[0]
    is_logarithm = first.text in calls.LOGARITHMS and p.is_command(first)
    if not is_logarithm and first.text != "frac":
        return
    after = p.ahead[1:]
    power = [p.next, *(bracket_at(after) if after[0].text in ("{", "(") else after[:1])]
    starts = (
        n for n in range(len(base)) if base[n].text in "({[" and len(bracket_at(base[n:])) == len(base) - n
    )
    last = base[next(starts, len(base) - 1) :]
    opening, closing = "()" if is_logarithm else "{}"
    inner = f"({p.typed(last[1:-1] or last)})"
    offers = {
        "a power of the whole": p.bracketed(base),
        f"a power of its {'argument' if is_logarithm else 'denominator'}": p.replaced(
            [*last, *power], opening + inner + p.typed(power) + closing
        ),
    }
    raise p.two_ways([*base, *power], offers)
