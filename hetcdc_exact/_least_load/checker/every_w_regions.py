"""A lower bound for every w, from regions that cover all assignments and each have their own evidence.

The nodes are taken in ascending order of w, whichever order that is. The w then lies in a simplex with K
corners. The evidence cuts it in two, again and again, and the checker computes the corners itself, so the
regions cannot leave a hole. A region's bound is concave in w, so it is least at one of the corners.
docs/evidence/every-w-regions.md has the proof, in the same letters.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import NamedTuple, TypeAlias

from hetcdc_exact._least_load.checker.common import (
    Setting,
    common_multiple,
    require,
    require_steps,
    step_cost,
)
from hetcdc_exact._least_load.checker.every_w_formula import short_above
from hetcdc_exact._least_load.checker.every_w_states import Costs, State, proved_costs
from hetcdc_exact._least_load.evidence import LowerEvidence
from hetcdc_exact.errors import LimitError

MOST_NODES = 8
"""Every set of nodes is listed, for each corner of each region."""
Corner: TypeAlias = tuple[Fraction, ...]


class Cut(NamedTuple):
    """Cut a region midway between two corners. Each half keeps one, and has the midpoint for the other."""

    first: int
    second: int


class Region(NamedTuple):
    """The evidence for a region that is not cut."""

    multipliers: Mapping[tuple[State, State], Fraction]
    """How many times the inequality of each pair of states is taken."""
    prices: tuple[tuple[Fraction, ...], ...]
    """For each corner, the multiplier λ of each node's m."""


@dataclass(frozen=True)
class RegionsBound(LowerEvidence):
    """Regions in each of which the load is at least ``bound``."""

    bound: Fraction
    tree: tuple[Cut | Region, ...]
    """A cut is followed by all the entries of its first half, and then by those of its second."""


def regions_value(setting: Setting, evidence: RegionsBound) -> Fraction:
    """Confirm that every corner of every region reaches the stated bound, and return that."""
    for number, value in enumerate(region_values(setting.m, evidence.tree), 1):
        require(value >= evidence.bound, f"region {number:,} does not reach the bound")
    return evidence.bound


def region_values(m: Sequence[Fraction], tree: Sequence[Cut | Region]) -> Iterator[Fraction]:
    """Generate the bound of each region. Raise ``EvidenceError`` unless the regions cover every w."""
    K, budgets, steps = len(m), sorted(map(short_above, m)), 0
    if K > MOST_NODES:
        raise LimitError(f"regions are for {K:,} nodes, and the limit is {MOST_NODES}")
    waiting = [first_corners(K)]
    for entry in tree:
        require(waiting, "there are more entries than regions")
        corners = waiting.pop()
        require_steps(steps := steps + steps_to_check(corners, entry))
        if isinstance(entry, Cut):
            waiting += reversed(halves(corners, entry))
        else:
            require(len(entry.prices) == K, "there must be prices for each corner")
            unit = common_multiple(y.denominator for y in entry.multipliers.values())
            costs = proved_costs(K, entry.multipliers, unit)
            yield min(_corner_value(costs, w, entry.prices[i], budgets) for i, w in enumerate(corners))
    require(not waiting, "a region has no evidence")


def first_corners(K: int) -> list[Corner]:
    """Return the corners of all ascending w. At corner i, the nodes from i on have equal shares."""
    return [tuple(Fraction(k >= i, K - i) for k in range(K)) for i in range(K)]


def halves(corners: list[Corner], cut: Cut) -> list[list[Corner]]:
    """Return the corners of the half that keeps the cut's first corner, and then of the other half."""
    require(set(cut) <= set(range(len(corners))), "a cut names a corner that does not exist")
    middle = tuple((a + b) / 2 for a, b in zip(corners[cut.first], corners[cut.second], strict=True))
    return [[*corners[:i], middle, *corners[i + 1 :]] for i in (cut.second, cut.first)]


def _corner_value(costs: Costs, w: Corner, prices: Sequence[Fraction], budgets: list[Fraction]) -> Fraction:
    """Return the least, over T ≠ ∅, of T's cost and price, less the most that the budgets can be worth."""
    require(len(prices) == len(w), "there must be one price for each node")
    require(min(prices) >= 0, "a price is negative")
    unit = common_multiple(x.denominator for x in (*w, *prices))
    whole_w, set_prices = [int(w_k * unit) for w_k in w], [0]
    for price in prices:
        whole_price = int(price * unit) * costs.divisor
        set_prices += [without + whole_price for without in set_prices]
    set_costs = [sum(map(mul, whole_w, column)) for column in zip(*costs.table, strict=True)]
    least = min(set_costs[T] + set_prices[T] for T in range(1, len(set_prices)))
    # Which node has which m is not known. The sum is greatest if the greater prices meet the greater m.
    worth: Fraction = sum(map(mul, sorted(prices), budgets))
    return Fraction(least, unit * costs.divisor) - worth


def steps_to_check(corners: Sequence[Corner], entry: Cut | Region) -> int:
    """Estimate the work of one entry: a few operations for each inequality, and K² for each set of nodes."""
    K, numbers = len(corners), [w_k for corner in corners for w_k in corner]
    if isinstance(entry, Cut):
        operations = 4 * K * K
    else:
        operations = 8 * len(entry.multipliers) + K * K * 2**K
        numbers += [*entry.multipliers.values(), *(price for prices in entry.prices for price in prices)]
    unit = common_multiple(x.denominator for x in numbers)
    return operations * step_cost(max(unit, *(abs(x.numerator) for x in numbers)).bit_length())
