"""Lemma 1's lower bound on the load of any scheme."""

from dataclasses import dataclass
from fractions import Fraction

from hetcdc_exact._integers import Ratio, lcm, order_keys
from hetcdc_exact._knapsack import core
from hetcdc_exact._knapsack.problem import Item, Problem
from hetcdc_exact.assignment import weights
from hetcdc_exact.cluster import Cluster, allocate
from hetcdc_exact.errors import BudgetError
from hetcdc_exact.limits import DEFAULT_BUDGET
from hetcdc_exact.rational import Vector, to_integer
from hetcdc_exact.text import Displayed, decimal_text

__all__ = ["LowerBound", "certified_lower_bound", "lower_bound"]


@dataclass(frozen=True, repr=False)
class LowerBound(Displayed):
    """Lemma 1's bound L_Lower, certified to lie from ``value`` to ``upper``."""

    value: Fraction
    """(1 − Σ m_k)·Σ w_k over ``nodes``. No scheme has a smaller load, whether or not it is the maximum."""
    upper: Fraction
    """No set of nodes gives more than this."""
    nodes: tuple[int, ...]
    """The set T that attains ``value``, as indices counted from 0."""

    @property
    def exact(self) -> bool:
        """Whether ``value`` is proved to be the maximum."""
        return self.value == self.upper

    def _shown(self) -> dict[str, object]:
        return super()._shown() | {"exact": self.exact}


def lower_bound(m: Cluster, w: Vector, *, budget: int = DEFAULT_BUDGET) -> Fraction:
    """Return L_Lower(m, w), the maximum of (1 − Σ_T m_k)·Σ_T w_k over sets T: Lemma 1, equation (23).

    The result is always exact. If ``budget`` steps do not settle it, ``BudgetError`` is raised, and
    ``certified_lower_bound`` gives an interval.

    >>> lower_bound(["1/5", "1/3", "1/3", "1/2"], ["1/8", "1/4", "1/6", "11/24"])
    Fraction(11, 48)
    """
    bound = certified_lower_bound(m, w, budget=budget)
    if not bound.exact:
        low = decimal_text(bound.value, 12, rounding="down")
        high = decimal_text(bound.upper, 12, rounding="up")
        raise BudgetError(
            f"the work budget ran out before the lower bound was exact: it lies from {low} to {high}. "
            "Raise budget, or call certified_lower_bound for the interval"
        )
    return bound.value


def certified_lower_bound(m: Cluster, w: Vector, *, budget: int = DEFAULT_BUDGET) -> LowerBound:
    """Return Lemma 1's bound with the set that attains it, or an interval if ``budget`` steps are too few.

    >>> certified_lower_bound(["1/5", "1/3", "1/3", "1/2"], ["1/8", "1/4", "1/6", "11/24"])
    LowerBound(value=11/48, upper=11/48, nodes=(3,), exact=True)
    """
    allocation = allocate(m)
    shares = weights(allocation, w)
    budget = to_integer(budget, "budget")
    members: dict[tuple[Ratio, Ratio], list[int]] = {}
    for k, (m_k, w_k) in enumerate(zip(allocation.m, shares.ratios, strict=True)):
        if w_k[0]:
            members.setdefault((m_k.as_integer_ratio(), w_k), []).append(k)
    room = lcm((m_k[1] for m_k, _ in members), "m")
    unit = lcm((w_k[1] for _, w_k in members), "w")
    free = [key for key in members if not key[0][0]]
    classes = [key for key in members if key[0][0]]
    keys = order_keys([(w_k[0] * m_k[1], w_k[1] * m_k[0]) for m_k, w_k in classes])
    classes = [classes[i] for i in sorted(range(len(classes)), key=keys.__getitem__, reverse=True)]
    items = [Item(a[0] * (room // a[1]), b[0] * (unit // b[1]), len(members[a, b])) for a, b in classes]
    base = sum(b[0] * (unit // b[1]) * len(members[a, b]) for a, b in free)
    taken, value, upper = core.solve(Problem(items, room, base), budget)
    nodes = [k for key in free for k in members[key]]
    nodes += [k for key, n in zip(classes, taken, strict=True) for k in members[key][:n]]
    scale = shares.total * room * unit
    return LowerBound(value / scale, upper / scale, tuple(sorted(nodes)))
