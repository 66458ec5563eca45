"""The closed form (1 − Σ w_k·m_k)/r for a whole r = Σm, and the conditions that make it each bound.

docs/evidence/closed-form.md has the proofs. Both conditions still hold if every w is multiplied by one
number, so they are tested on the weights' ratios, which can be far shorter than w.
"""

from collections.abc import Sequence
from fractions import Fraction

from hetcdc_exact._least_load.checker.common import Setting, require
from hetcdc_exact._least_load.evidence import ClosedForm
from hetcdc_exact._numbers.integers import Ratio, order_keys, ratio_sum


def closed_form_upper(setting: Setting, _: ClosedForm) -> Fraction:
    """Confirm that the r smallest w·(1 − m)/m add up to at least (r − 1)·(1 − min m)·max(w/m)."""
    m, r = setting.m, _copies(setting)
    require(min(m) > 0, "the closed form needs every m to be positive")
    w_over_m = _times(setting.shares.ratios, [(m_k.denominator, m_k.numerator) for m_k in m])
    lacked = _times(w_over_m, [(m_k.denominator - m_k.numerator, m_k.denominator) for m_k in m])
    smallest = ratio_sum(_ascending(lacked)[:r], "the closed form")
    needed = (r - 1) * (1 - min(m)) * Fraction(*_ascending(w_over_m)[-1])
    require(smallest >= needed, "w is too far from proportional to m")
    return _value(setting)


def closed_form_lower(setting: Setting, _: ClosedForm) -> Fraction:
    """Confirm that (r − 1)·(all w but the r + 1 least) ≤ (r + 1)·(all w but the r − 1 greatest)."""
    r, w = _copies(setting), _ascending(setting.shares.ratios)
    but_least = ratio_sum(w[r + 1 :], "the sum of w")
    but_greatest = ratio_sum(w[: len(w) - (r - 1)], "the sum of w")
    require((r - 1) * but_least <= (r + 1) * but_greatest, "w is too uneven for the closed form")
    return _value(setting)


def _copies(setting: Setting) -> int:
    """Return r, the number of nodes that map each file."""
    r = setting.allocation.total
    require(
        r.denominator == 1 and max(setting.m) < 1, "the closed form needs a whole Σm, and every m below 1"
    )
    return int(r)


def _value(setting: Setting) -> Fraction:
    terms = _times(setting.shares.ratios, [m_k.as_integer_ratio() for m_k in setting.m])
    return (1 - ratio_sum(terms, "the closed form") / setting.shares.total) / setting.allocation.total


def _times(first: Sequence[Ratio], second: Sequence[Ratio]) -> list[Ratio]:
    """Return each node's product of its two ratios, as a numerator and denominator not in lowest terms."""
    return [(a * c, b * d) for (a, b), (c, d) in zip(first, second, strict=True)]


def _ascending(ratios: Sequence[Ratio]) -> list[Ratio]:
    return [ratio for _, ratio in sorted(zip(order_keys(ratios), ratios, strict=True))]
