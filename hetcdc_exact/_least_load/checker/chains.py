"""The value of a mean of chains at given prices.

A chain reveals nodes one after another. Each needs the values of the files that none so far maps, and the
nodes that are left need what the weighted bound says. For the files at a set T, that is a cost which falls as
T grows. A pool is shuffled, so each of its places outside T has the mean w of its nodes outside T.
"""

from fractions import Fraction
from functools import cache
from heapq import heappop, heappush
from itertools import accumulate
from math import comb, floor
from operator import mul

from hetcdc_exact._least_load.checker.common import (
    MAX_STEPS,
    Setting,
    affordable,
    floored_shares,
    moved,
    priced,
    require,
    require_easier,
)
from hetcdc_exact._least_load.evidence import ChainBound, Counts, Pool
from hetcdc_exact.assignment import Weights
from hetcdc_exact.errors import LimitError

_MOST_NODES = 2_000
_UNIT = 10**18
"""Every number is a whole multiple of one over this, rounded down, which only lowers the bound."""


def chain_value(setting: Setting, bound: ChainBound) -> Fraction:
    m, shares = setting.m, setting.shares
    pools, sizes = bound.pools, tuple(len(pool.nodes) for pool in bound.pools)
    if len(m) > _MOST_NODES:
        raise LimitError(f"chains are for {len(m):,} nodes, and the limit is {_MOST_NODES:,}")
    steps_per_set = len(pools) + sum(len(stages) + len(pools) for stages in bound.chains)
    _, step_cost = affordable(pools, [*bound.chains.values(), *bound.prices], 100 * steps_per_set, 0)
    require_easier(m, shares, pools, bound.prices)
    require(sum(bound.chains.values()) <= 1, "the chains' shares sum to more than 1")
    for stages in bound.chains:
        left = sizes
        for c, count in stages:
            require(count > 0, "a stage reveals no node")
            left = moved(left, c, -count, sizes)
    chains = [(stages, floor(share * _UNIT)) for stages, share in bound.chains.items()]
    means, prices = (
        [_least_means(shares, pool) for pool in pools],
        [floor(x * _UNIT) for x in bound.prices],
    )
    steps = 0

    @cache
    def revealed(left: int, count: int, held: int) -> tuple[int, int]:
        """Of ``left`` nodes, T has ``held``. How many of the next ``count`` come before T, and do all?"""
        nonlocal steps
        steps += 8 + left * min(held, left - held) // 1000
        ways = comb(left, held)
        before = comb(left, held + 1) - comb(left - count, held + 1)
        return before * _UNIT // ways, comb(left - count, held) * _UNIT // ways

    def cost(t: Counts) -> int:
        total, w = 0, [mean[held] for mean, held in zip(means, t, strict=True)]
        for stages, chance in chains:
            left = list(sizes)
            for c, count in stages:
                if not chance or steps > 2 * MAX_STEPS:
                    break
                before, missed = revealed(left[c], count, t[c])
                total += chance * w[c] * before
                chance = chance * missed // _UNIT
                left[c] -= count
            else:
                total += (
                    chance
                    * _UNIT
                    * sum(x * (n - held) for x, n, held in zip(w, left, t, strict=True))
                    // sum(t)
                )
        return total // _UNIT**2

    # The boxes always cover every set. No set in one costs less than its top, or is priced below its bottom.
    boxes = [(cost(sizes), (0,) * len(sizes), sizes)]
    while steps * step_cost < MAX_STEPS:
        value, low, high = boxes[0]
        widths = [price * (b - a) for price, a, b in zip(prices, low, high, strict=True)]
        if not max(widths):
            break
        heappop(boxes)
        c = widths.index(max(widths))
        half = (high[c] - low[c] + 1) // 2
        top = moved(high, c, low[c] + half - 1 - high[c], sizes)
        heappush(boxes, (value + prices[c] * half, moved(low, c, half, sizes), high))
        if any(top):
            heappush(boxes, (cost(top) + sum(map(mul, prices, low)), low, top))
        steps += steps_per_set + 32
    return Fraction(boxes[0][0], _UNIT) - priced(pools, bound.prices)


def _least_means(shares: Weights, pool: Pool) -> list[int]:
    """Return, at t, the mean w of the pool without its t greatest."""
    sums = accumulate(sorted(floored_shares(shares, pool, _UNIT)))
    return [0, *(total // count for count, total in enumerate(sums, 1))][::-1]
