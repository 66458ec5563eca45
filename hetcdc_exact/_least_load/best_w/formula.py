"""The best level for the formula that bounds the load for every w (``checker/every_w_formula.py``)."""

from collections import Counter
from fractions import Fraction
from math import floor

from hetcdc_exact._least_load.checker.every_w_formula import FormulaBound, short_above
from hetcdc_exact.cluster import Allocation, has_full_node


def best_level(allocation: Allocation) -> FormulaBound:
    """Return the level β that makes β/(1 + Σ (β − B_k)/u_k) greatest.

    B_k rises as m_k falls. The bound rises with β until the B_k/u_k of the nodes below β add up to 1.
    """
    if has_full_node(allocation):
        return FormulaBound(Fraction(0))
    m, copies, total = allocation.m, short_above(allocation.total), 0.0
    for m_k, count in Counter(m[k] for k in reversed(allocation.order)).items():
        holders = min((copies - m_k) / (1 - m_k), Fraction(len(m) - 1))
        fewer = floor(holders)
        per_value = Fraction(2 * fewer + 1 - holders, fewer * (fewer + 1))
        if (total := total + count * per_value) >= 1:
            break
    return FormulaBound(short_above((1 - m_k) * per_value))
