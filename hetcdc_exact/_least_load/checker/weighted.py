"""The value of the weighted bound at given prices. docs/evidence/weighted.md has the proof.

The pools' nodes form a set G. The files at a set T *cost* w(G − T) over the number of *senders*: the nodes
of G in T, and one more if some node is outside G. The bound is the least, over all sets, of the cost plus
the price of T's nodes, less the price of all that the nodes may map.
"""

from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

from hetcdc_exact._least_load.checker.common import (
    MAX_STEPS,
    Setting,
    affordable,
    budgeted_nodes,
    extreme_shares,
    priced,
    require,
    share_of,
)
from hetcdc_exact._least_load.evidence import WeightedBound

# The search stops when its steps run out, so these counts are part of the format: stored bounds rest on them.
_SEARCH_STEPS = MAX_STEPS // 4
_STEPS_PER_RANGE = 16
"""What a range of sizes takes, beside one step for each pool."""


class _WholePool(NamedTuple):
    """A pool's price and w, times the bound's common denominator, and its number of nodes."""

    price: int
    w: int
    size: int


class _Range(NamedTuple):
    """The sets that have from ``smallest`` to ``largest`` nodes of G."""

    bound: Fraction
    """No set in the range has a smaller cost plus price, times the common denominator."""
    smallest: int
    largest: int


def weighted_value(setting: Setting, bound: WeightedBound) -> Fraction:
    """Return the load that no scheme goes below, by the weighted bound at these prices."""
    pools = bound.pools
    unit, step_cost = affordable(pools, [bound.share, *bound.prices], 0, 0)
    nodes = budgeted_nodes(setting.m, pools, bound.prices)
    require(bound.share <= share_of(setting.shares, nodes), "the pools reduce less than the stated share")
    for c, pool in enumerate(pools):
        greatest = extreme_shares(setting.shares, pool).greatest
        require(pool.w >= greatest, f"a node of pool {c + 1} has a greater w")
    outsiders = int(len(nodes) < len(setting.m))
    whole = [
        _WholePool(int(price * unit), int(pool.w * unit), len(pool.nodes))
        for price, pool in zip(bound.prices, pools, strict=True)
    ]

    def bounded(smallest: int, largest: int) -> _Range:
        """Give every set the most senders. Each node then adds a fixed amount, so take the least first."""
        senders, total, size = largest + outsiders, int(bound.share * unit), 0
        for adds, count in sorted((pool.price * senders - pool.w, pool.size) for pool in whole):
            # A node that lowers the total is taken while there is room, and any other only if it must be.
            taken = max(0, min(count, (largest if adds < 0 else smallest) - size))
            total, size = total + adds * taken, size + taken
        return _Range(Fraction(total, senders), smallest, largest)

    # The ranges always cover every size, so the lowest bound of a range is an answer at any time. A set can
    # have no node of G only if there are outsiders.
    ranges = [bounded(1 - outsiders, len(nodes))]
    steps_per_range = (len(pools) + _STEPS_PER_RANGE) * step_cost
    while ranges[0].smallest < ranges[0].largest and len(ranges) * steps_per_range < _SEARCH_STEPS:
        _, smallest, largest = heappop(ranges)
        middle = (smallest + largest) // 2
        heappush(ranges, bounded(smallest, middle))
        heappush(ranges, bounded(middle + 1, largest))
    return ranges[0].bound / unit - priced(pools, bound.prices)
