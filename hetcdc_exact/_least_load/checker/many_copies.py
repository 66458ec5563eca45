"""The least load, for any w, where a file is missing from at most one node on average: Σm ≥ K − 1.

Node k lacks the share d_k = w_k·(1 − m_k) of all values. docs/evidence/many-copies.md has both proofs.
"""

from fractions import Fraction

from hetcdc_exact._least_load.checker.common import Setting, require
from hetcdc_exact._least_load.evidence import ClosedForm
from hetcdc_exact._numbers.integers import order_keys, ratio_sum


def group_cost(setting: Setting, _: ClosedForm) -> Fraction:
    """Return max(max d, Σd/(K − 1)), which is a lower bound at any Σm."""
    d = [
        (n * (m_k.denominator - m_k.numerator), under * m_k.denominator)
        for (n, under), m_k in zip(setting.shares.ratios, setting.m, strict=True)
    ]
    _key, neediest = max(zip(order_keys(d), d, strict=True))
    spread = ratio_sum(d, "the formula for many copies") / (len(d) - 1)
    return max(Fraction(*neediest), spread) / setting.shares.total


def attained_cost(setting: Setting, evidence: ClosedForm) -> Fraction:
    """Confirm that no file need be missing from two nodes. One group of all the nodes then has that cost."""
    enough = setting.allocation.total >= len(setting.m) - 1
    require(enough, "the scheme for many copies needs m to sum to at least K - 1")
    return group_cost(setting, evidence)
