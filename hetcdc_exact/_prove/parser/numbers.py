"""Read constants, and do the arithmetic between them at once, so that 1/3 and 10^-6 are constants too."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hetcdc_exact._logic.trusted.expressions import Expr, term
from hetcdc_exact._prove.parser.cursor import Cursor
from hetcdc_exact._prove.parser.tokens import Token, token, tokens_of
from hetcdc_exact.errors import InputError, LimitError

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser.grammar import Parser

MAX_DIGITS = 1000
_BITS_PER_DIGIT = 4  # rounded up
_WITH_SIGNED_EXPONENT = re.compile(r"([\d.]+)e([-+])(\d+)")

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}


def read_number(p: Parser) -> Expr:
    """The next token's number. In 70e+16 the e may be Euler's, so that is never read in silence."""
    if (doubtful := _WITH_SIGNED_EXPONENT.fullmatch(p.next.text)) and doubtful[1] != "1":
        _settle_e(p, *doubtful.groups())
    is_thousands = re.fullmatch(r"\d,0\d\d", p.text[max(p.next.start - 2, 0) : p.next.end])
    if is_thousands and len(p.behind) > 1:
        number = [*p.behind[-2:], p.next]
        offers = {"one number": p.joined(number[0], p.next, ""), "two": p.joined(p.previous, p.next, " ")}
        raise p.two_ways(number, offers)
    if re.match(r"0·\d", p.text[p.next.start :]):  # as British books print 0.5
        dot = p.ahead[1:2]
        raise p.two_ways(p.ahead[:3], {"a decimal": p.replaced(dot, "."), "a product": p.replaced(dot, "*")})
    written = p.advance()
    return _constant(p, written, written.text.strip("'\""))


def _settle_e(p: Parser, factor: str, sign: str, rest: str) -> None:
    """Decide whether the e of a number such as 2e-1 makes a power of ten or is Euler's, or refuse it."""
    written = p.next
    eulers, power = f"{factor}*e {sign} {rest}", f"{factor}*10^({sign.strip('+')}{rest})"
    is_one_digit = bool(re.fullmatch(r"\d(\.\d*)?", factor))
    like_the_papers = sign == "+" and factor.isdigit() and not rest.startswith("0")  # as 70e+16 is
    if p.is_latex:
        is_eulers, is_power = like_the_papers and not is_one_digit, is_one_digit and sign == "-"
    else:
        is_eulers, is_power = False, is_one_digit or not like_the_papers
    if is_eulers:
        p.ahead[:1] = token(factor, written.start), *tokens_of(f"e+{rest}", (), written.start + len(factor))
    elif is_power:
        as_read = f"{factor}*10^{sign.strip('+')}{rest}"
        p.warnings.append(f"{written.text} is read as {as_read}; for Euler's number, write {eulers}")
    else:
        offers = {"Euler's number": eulers, "a power of ten": f"({power})"}
        raise p.two_ways([written], {meaning: p.replaced([written], new) for meaning, new in offers.items()})


def operate(p: Cursor, sign: Token, left: Expr, right: Expr) -> Expr:
    """Apply an operator."""
    apply = _OPERATORS[sign.text]
    if left.op != "const" or right.op != "const" or (sign.text == "^" and not right.integer):
        found: Expr = p.built(sign, apply, left, right)
        return found
    bits = max(abs(left.data.numerator), left.data.denominator).bit_length() - 1
    if sign.text == "^" and abs(right.data) * bits > _BITS_PER_DIGIT * MAX_DIGITS:
        raise _too_long(p, sign)
    try:
        return _constant(p, sign, apply(left.data, right.data))
    except ZeroDivisionError:
        raise p.error(sign, "it divides by zero") from None


def _too_long(p: Cursor, place: Token) -> InputError:
    return p.error(place, f"a number has more than {MAX_DIGITS:,} digits, which is the limit", LimitError)


def _constant(p: Cursor, place: Token, value: object) -> Expr:
    e = p.built(place, term, value)
    if max(abs(e.data.numerator), e.data.denominator) >= 10**MAX_DIGITS:
        raise _too_long(p, place)
    return e
