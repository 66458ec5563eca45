"""The value of the weighted bound at given prices."""

from fractions import Fraction
from heapq import heappop, heappush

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


def weighted_value(setting: Setting, bound: WeightedBound) -> Fraction:
    m, shares = setting.m, setting.shares
    pools = bound.pools
    unit, step_cost = affordable(pools, [bound.share, *bound.prices], 0, 0)
    nodes = budgeted_nodes(m, pools, bound.prices)
    require(bound.share <= share_of(shares, nodes), "the pools reduce less than the stated share")
    for c, pool in enumerate(pools):
        require(pool.w >= extreme_shares(shares, pool)[1], f"a node of pool {c + 1} has a greater w")
    outsiders = int(len(nodes) < len(m))
    whole = [(int(x * unit), int(p.w * unit), len(p.nodes)) for x, p in zip(bound.prices, pools, strict=True)]

    def least(smallest: int, largest: int) -> tuple[Fraction, int, int]:
        """Bound the term and price of every set of ``smallest`` to ``largest`` nodes, by the most senders."""
        senders, total, size = largest + outsiders, int(bound.share * unit), 0
        for cost, count in sorted((price * senders - w, count) for price, w, count in whole):
            taken = max(0, min(count, (largest if cost < 0 else smallest) - size))
            total, size = total + cost * taken, size + taken
        return Fraction(total, senders), smallest, largest

    # The ranges always cover every size. Halving the lowest one tightens the bound, until it is one size.
    ranges = [least(1 - outsiders, len(nodes))]
    while ranges[0][1] < ranges[0][2] and len(ranges) * (len(pools) + 16) * step_cost < MAX_STEPS // 4:
        _, smallest, largest = heappop(ranges)
        middle = (smallest + largest) // 2
        heappush(ranges, least(smallest, middle))
        heappush(ranges, least(middle + 1, largest))
    return ranges[0][0] / unit - priced(pools, bound.prices)
