"""The two ranges of Σm in which a formula gives the least load: up to 2 with even w, and from K − 1 on."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from hetcdc_exact._least_load.bracket import Bracket
from hetcdc_exact._least_load.checker.few_copies import FewCopies
from hetcdc_exact._least_load.evidence import ClosedForm
from hetcdc_exact._numbers.integers import ratio_sum
from hetcdc_exact.cluster import Allocation
from hetcdc_exact.errors import LimitError

_SLACK = 1e-6
"""Σm in floats is this close to the exact sum, which may be too long to work out for nothing."""


class Formula(NamedTuple):
    """Evidence that serves for both bounds."""

    method: str
    evidence: FewCopies | ClosedForm
    set_sizes: range
    """The numbers of nodes that map a file in its scheme."""


def known_formula(bracket: Bracket) -> Formula | None:
    """Return the evidence that gives both bounds, if the cluster is in one of the two ranges.

    A budget of 0 asks for the paper's bounds, so it gets no formula.
    """
    if not bracket.budget:
        return None
    try:
        return next(_formulas(bracket), None)
    except LimitError as error:
        bracket.failures.append(f"The formula for the least load is left out: {error}.")
        return None


def lift_by_formula(bracket: Bracket, formula: Formula) -> None:
    bracket.lift_lower(formula.method, lambda: (formula.evidence, None))


def _formulas(bracket: Bracket) -> Iterator[Formula]:
    allocation, _, shares = bracket.cluster
    copies, K = bracket.pooling.copies, len(allocation.m)
    if copies > K - 1 - _SLACK and allocation.total >= K - 1:
        yield Formula("many copies", ClosedForm("many-copies"), range(K - 1, K + 1))
    if copies < 2 + _SLACK and len(set(shares.ratios)) == 1 and allocation.total <= 2:
        yield Formula("few copies", FewCopies(small_node_count(allocation)), range(1, 3))


def small_node_count(allocation: Allocation) -> int:
    """Return the l whose linear form is greatest.

    With m ascending, that is the last l ≤ K − 2 at which m_1 + ... + m_l + (K − l − 1)·m_l ≤ Σm − 1, or 0.
    """
    m = [allocation.m[k] for k in allocation.order]

    def too_many(l: int) -> bool:
        small_total = ratio_sum((m_i.as_integer_ratio() for m_i in m[:l]), "the sum of m")
        return small_total + (len(m) - l - 1) * m[l - 1] > allocation.total - 1

    return bisect_left(range(1, len(m) - 1), True, key=too_many)
