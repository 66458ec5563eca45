"""Lemma 1's lower bound on the load of any scheme."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from hetcdc_exact._numbers.integers import Ratio, lcm, order_keys, ratio_sum, small_lcm
from hetcdc_exact._numbers.text import Displayed, decimal_text
from hetcdc_exact._solvers.knapsack import Budget, Item, Knapsack, solve, step_cost
from hetcdc_exact._support.limits import DEFAULT_BUDGET, MAX_VECTOR_DIGITS, check_size
from hetcdc_exact.assignment import Weights, weights
from hetcdc_exact.cluster import Allocation, Cluster, allocate
from hetcdc_exact.errors import BudgetError
from hetcdc_exact.rational import Vector, to_integer

__all__ = ["LowerBound", "certified_lower_bound", "lower_bound"]

_SHORT_BITS = 10_000
"""Common denominators longer than this make each step so slow that rounded numbers go first."""
_MOST_TABLE_BITS = 2**28


@dataclass(frozen=True, repr=False)
class LowerBound(Displayed):
    """Lemma 1's bound L_Lower, certified to lie from ``value`` to ``upper``."""

    _shows_nodes = True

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

    No scheme has a smaller load. The result is always exact.

    Args:
        m: The share of the files that each node maps.
        w: The share of the functions that each node reduces, or an assignment's name, such as `even`.
        budget: The most steps that the search for Lemma 1's maximum may take.

    Raises:
        InputError: If m or w is not valid.
        BudgetError: If the budget does not settle the maximum. `certified_lower_bound` then gives an
            interval.

    Examples:
        >>> lower_bound(["1/5", "1/3", "1/3", "1/2"], ["1/8", "1/4", "1/6", "11/24"])
        Fraction(11, 48)
    """
    bound = certified_lower_bound(m, w, budget=budget)
    if not bound.exact:
        low = decimal_text(bound.value, 12, rounding="down")
        high = decimal_text(bound.upper, 12, rounding="up")
        raise BudgetError(
            f"the lower bound is too hard for the work budget, and lies from {low} to {high}. "
            "Raise budget, or call certified_lower_bound for the interval"
        )
    return bound.value


def certified_lower_bound(m: Cluster, w: Vector, *, budget: int = DEFAULT_BUDGET) -> LowerBound:
    """Return Lemma 1's bound with the set that attains it, or an interval if ``budget`` steps are too few.

    Args:
        m: The share of the files that each node maps.
        w: The share of the functions that each node reduces, or an assignment's name, such as `even`.
        budget: The most steps that the search for Lemma 1's maximum may take.

    Raises:
        InputError: If m or w is not valid.

    Examples:
        >>> certified_lower_bound(["1/5", "1/3", "1/3", "1/2"], ["1/8", "1/4", "1/6", "11/24"])
        LowerBound(value=11/48, upper=11/48, nodes=(3,), exact=True; nodes count from 0)
    """
    allocation = allocate(m)
    return best_cut(allocation, weights(allocation, w), to_integer(budget, "budget"))


def best_cut(allocation: Allocation, shares: Weights, budget: int = DEFAULT_BUDGET) -> LowerBound:
    """Do the same for a cluster that is already checked, in which a node may map every file."""
    steps = Budget(budget)
    members: dict[tuple[Ratio, Ratio], list[int]] = {}
    for k, (m_k, w_k) in enumerate(zip(allocation.m, shares.ratios, strict=True)):
        if w_k[0] and m_k < 1:
            members.setdefault((m_k.as_integer_ratio(), w_k), []).append(k)
    classes = [_Class(m_k, w_k, nodes) for (m_k, w_k), nodes in members.items()]
    # A node that maps nothing adds to the second factor at no cost to the first.
    chosen, open_ = [c for c in classes if not c.m[0]], [c for c in classes if c.m[0]]
    short = len(open_) < 2 or sum(_lengths(open_)) <= _SHORT_BITS
    bound = (_exactly if short else _by_rounding)(chosen, open_, steps)
    value = bound.value / shares.total
    return LowerBound(value, value if bound.exact else bound.upper / shares.total, bound.nodes)


class _Class(NamedTuple):
    """Nodes with the same m and the same weight."""

    m: Ratio
    w: Ratio
    nodes: list[int]


def _exactly(chosen: list[_Class], open_: list[_Class], budget: Budget) -> LowerBound:
    """Solve over common denominators, given that ``chosen`` is in the set."""
    left, base = _factors(chosen)
    room = lcm({left.denominator, *(c.m[1] for c in open_)}, "the lower bound")
    unit = lcm({base.denominator, *(c.w[1] for c in open_)}, "the lower bound")
    open_ = _by_efficiency(open_, [(c.w[0] * c.m[1], c.w[1] * c.m[0]) for c in open_])
    items = [Item(c.m[0] * (room // c.m[1]), c.w[0] * (unit // c.w[1]), len(c.nodes)) for c in open_]
    problem = Knapsack(items, int(left * room), int(base * unit))
    taken, value, upper = solve(problem, budget)
    return LowerBound(
        Fraction(value, room * unit), Fraction(upper, room * unit), _nodes(chosen + _first(open_, taken))
    )


def _by_rounding(chosen: list[_Class], open_: list[_Class], budget: Budget) -> LowerBound:
    """Solve with m rounded down and w rounded up, which can only raise the value of a set.

    That gives a certified interval, and rules out most nodes, so that the rest can often be solved exactly.
    """
    room = 1 << (128 + max(c.m[1].bit_length() - c.m[0].bit_length() for c in open_))
    unit = room << max(0, min(c.w[1].bit_length() - c.w[0].bit_length() for c in open_))
    check_size(unit.bit_length() * len(open_), "the lower bound's table", limit=MAX_VECTOR_DIGITS)

    def item(c: _Class) -> Item:
        return Item(c.m[0] * room // c.m[1], -(-c.w[0] * unit // c.w[1]), len(c.nodes))

    open_ = _by_efficiency(open_, [(gain, size) for size, gain, _ in map(item, open_)])
    problem = Knapsack([item(c) for c in open_], room, sum(item(c).gain * len(c.nodes) for c in chosen))
    rounded = solve(problem, budget.part(budget.left // 2))
    found = chosen + _first(open_, rounded.taken)
    left, gained = _factors(found)
    value, upper, nodes = left * gained, Fraction(rounded.upper, room * unit), _nodes(found)

    least, rest = problem.narrowed(int(value * room * unit))
    undecided = [
        open_[place]._replace(nodes=open_[place].nodes[least[place] :][:copies])
        for place, (_, _, copies) in zip(rest.places, rest.items, strict=True)
    ]
    certain = chosen + _first(open_, least)
    a, b = _lengths(certain + undecided)
    # Setting up the exact problem takes about ten steps for each class.
    if len(undecided) * (a + b) <= _MOST_TABLE_BITS and budget.spend(10 * len(undecided) * step_cost(a, b)):
        exact = _exactly(certain, undecided, budget)
        upper = max(value, min(upper, exact.upper))
        if exact.value > value:
            value, nodes = exact.value, exact.nodes
    return LowerBound(value, upper, nodes)


def _lengths(classes: list[_Class]) -> tuple[int, int]:
    """Estimate the bits in a size and in a gain, over common denominators."""

    def length(denominators: set[int]) -> int:
        common = small_lcm(denominators)
        return common.bit_length() if common else sum(d.bit_length() for d in denominators)

    longest = max((c.w[0].bit_length() for c in classes), default=0)
    return length({c.m[1] for c in classes}), length({c.w[1] for c in classes}) + longest


def _by_efficiency(classes: list[_Class], efficiencies: list[Ratio]) -> list[_Class]:
    keys = order_keys(efficiencies)
    return [classes[i] for i in sorted(range(len(classes)), key=keys.__getitem__, reverse=True)]


def _first(classes: list[_Class], counts: list[int]) -> list[_Class]:
    return [_Class(c.m, c.w, c.nodes[:count]) for c, count in zip(classes, counts, strict=True) if count]


def _nodes(classes: list[_Class]) -> tuple[int, ...]:
    return tuple(sorted(k for c in classes for k in c.nodes))


def _factors(classes: list[_Class]) -> tuple[Fraction, Fraction]:
    """Return 1 − Σm and the sum of the weights."""
    mapped = ratio_sum(((c.m[0] * len(c.nodes), c.m[1]) for c in classes), "the lower bound")
    return 1 - mapped, ratio_sum(((c.w[0] * len(c.nodes), c.w[1]) for c in classes), "the lower bound")
