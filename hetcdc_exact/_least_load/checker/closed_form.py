"""The closed form (1 − Σ w_k·m_k)/r for a whole r = Σm, and the conditions that make it each bound."""

from collections.abc import Sequence
from fractions import Fraction

from hetcdc_exact._least_load.checker.common import Setting, require
from hetcdc_exact._least_load.evidence import ClosedForm
from hetcdc_exact._numbers.integers import Ratio, order_keys, ratio_sum
from hetcdc_exact.assignment import Weights
from hetcdc_exact.cluster import Allocation


def closed_form_upper(setting: Setting, _: ClosedForm) -> Fraction:
    """Confirm that, in the product form, no member of a group wants more than the others can send it."""
    allocation, shares = setting.allocation, setting.shares
    m, r = allocation.m, _copies(allocation)
    require(min(m) > 0, "the closed form needs every m to be positive")
    per_file = [(n * x.denominator, d * x.numerator) for (n, d), x in zip(shares.ratios, m, strict=True)]
    lacked = [
        (n * (x.denominator - x.numerator), d * x.denominator) for (n, d), x in zip(per_file, m, strict=True)
    ]
    most = (r - 1) * (1 - min(m)) * Fraction(*_ascending(per_file)[-1])
    require(
        ratio_sum(_ascending(lacked)[:r], "the closed form") >= most, "w is too far from proportional to m"
    )
    return _value(allocation, shares)


def closed_form_lower(setting: Setting, _: ClosedForm) -> Fraction:
    """Confirm that the weighted bound is least when each file is on exactly r nodes."""
    allocation, shares = setting.allocation, setting.shares
    r, w = _copies(allocation), _ascending(shares.ratios)
    but_least = ratio_sum(w[r + 1 :] or [(0, 1)], "the sum of w")
    but_greatest = ratio_sum(w[: len(w) - r + 1], "the sum of w")
    require((r - 1) * but_least <= (r + 1) * but_greatest, "w is too uneven for the closed form")
    return _value(allocation, shares)


def _copies(allocation: Allocation) -> int:
    whole = allocation.total.denominator == 1
    require(whole and max(allocation.m) < 1, "the closed form needs a whole Σm, and every m below 1")
    return int(allocation.total)


def _value(allocation: Allocation, shares: Weights) -> Fraction:
    terms = (
        (n * x.numerator, d * x.denominator) for (n, d), x in zip(shares.ratios, allocation.m, strict=True)
    )
    return (1 - ratio_sum(terms, "the closed form") / shares.total) / allocation.total


def _ascending(ratios: Sequence[Ratio]) -> list[Ratio]:
    return [ratio for _, ratio in sorted(zip(order_keys(ratios), ratios, strict=True))]
