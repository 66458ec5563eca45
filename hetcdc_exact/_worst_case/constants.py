"""From the worst ratio that a search found to the statement that is worth trying to prove."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor

from hetcdc_exact._logic.evaluation.cases import landmarks
from hetcdc_exact._logic.evaluation.evidence import gather
from hetcdc_exact._logic.evaluation.symbols import stand_ins, written
from hetcdc_exact._logic.trusted.expressions import FORMULAS, RELATIONS, Expr, build, term
from hetcdc_exact._logic.trusted.terms import implies

_ROOM = Fraction(1, 20)  # A search falls a little short of the supremum, and a proof needs room too.


def simple_constant(ratio: Fraction) -> Fraction:
    """Return a short number that lies between the ratio and 5% above it.

    It is a round number if one fits, and otherwise the fraction with the least denominator.

    >>> [str(simple_constant(Fraction(x))) for x in ("7.854", "3.19", "1", "0.0301", "12345")]
    ['8', '10/3', '1', '1/32', '12500']
    """
    high = ratio + abs(ratio) * _ROOM
    # A power of ten above the ratio, since a digit is more than 3 bits.
    unit = 10 ** (abs(floor(ratio)).bit_length() // 3 + 1)
    while unit > 1:
        for step in unit, unit // 2:
            if (rounded := ceil(ratio / step) * step) <= high:
                return Fraction(rounded)
        unit //= 10
    return _simplest_between(ratio, high)


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """Return the fraction with the least denominator from ``low`` to ``high``, by continued fractions."""
    if ceil(low) <= high:
        return Fraction(ceil(low))
    whole = floor(low)
    return whole + 1 / _simplest_between(1 / (high - whole), 1 / (low - whole))


def conjecture(target: Expr, ratio: Fraction, sides_positive: bool) -> Expr:
    """Return the statement that is worth trying to prove, after a search found this worst ratio.

    For a term, it says that the term is at most a simple constant. For an inequality, the right side is
    multiplied by such a constant. If a side was not positive, the ratio was 1 + left - right, and a constant
    is added instead.
    """
    if target.op not in FORMULAS:
        return target <= simple_constant(ratio)
    if target.op not in RELATIONS:
        kept = () if target.op == "and" else target.args[:-1]
        changed = (conjecture(part, ratio, sides_positive) for part in target.args[len(kept) :])
        return build(target.op, *kept, *changed, data=target.data)
    left, right = target.args
    if not sides_positive:
        if right.op == "const":
            return left <= simple_constant(right.data + ratio - 1)
        return left <= right + simple_constant(ratio - 1) if ratio > 1 else target
    if left.op == "const" and right.op != "const" and left.data > 0:
        return build("<=", term(1 / simple_constant(ratio / left.data)), right)
    factor, rest = _leading_constant(right)
    constant = simple_constant(factor * ratio)
    return build("<=", left, term(constant) if rest is None else rest if constant == 1 else constant * rest)


def _leading_constant(e: Expr) -> tuple[Fraction, Expr | None]:
    """Split a product into a positive constant and the rest: 3*K gives (3, K), and 3 gives (3, None)."""
    if e.op == "const" and e.data > 0:
        return e.data, None
    if e.op in ("*", "/"):
        factor, rest = _leading_constant(e.args[0])
        if rest is None and e.op == "*":
            return factor, e.args[1]
        return factor, build(e.op, term(1) if rest is None else rest, e.args[1])
    return Fraction(1), e


def missing_hypotheses(target: Expr, given: list[Expr]) -> list[Expr]:
    """Return the conditions that the target's symbols need and ``given`` does not seem to imply.

    L_Shu needs S > 1, for example. A search skips the other clusters by itself, but a proof must be told.
    """
    symbols = sorted(written(target), key=lambda symbol: symbol.name)
    needs = [s.where for s in symbols if s.where is not None and not s.params]
    needs += [s.where.args[0] for s in symbols if s.name == "w_Shu" and s.where is not None]
    cheap = [hypothesis for hypothesis in given if not stand_ins(hypothesis)]
    return [need for need in dict.fromkeys(needs) if gather(implies(*cheap, need), landmarks()).failure]
