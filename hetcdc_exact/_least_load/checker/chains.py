"""The value of a mean of chains. docs/evidence/chains.md has the proof, whose names are used here.

A *chain* reveals some nodes one after another. It gives each set T of nodes a *cost*, such that the load is
at least the sum of the costs of the sets that map the files. The bound is the least, over all sets, of the
cost plus the price of T's nodes, less the price of all that the nodes may map.

Each pool is shuffled, so a set is known by its counts t. There are too many of those to list, but the cost
falls and the price rises as T grows, so a whole box of counts can be bounded at once.
"""

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import accumulate
from math import comb, floor
from operator import mul
from typing import NamedTuple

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
from hetcdc_exact._least_load.evidence import ChainBound, Counts, OwnMessageChainBound, Pool, Stages
from hetcdc_exact.assignment import Weights
from hetcdc_exact.errors import LimitError

MOST_CHAIN_NODES = 2_000
_UNIT = 10**18
"""Every number is held as a whole multiple of one over this, rounded down, which only lowers the bound."""

# The search stops when its steps run out, so these counts are part of the format: stored bounds rest on them.
_FEWEST_SETS = 100
"""Evidence is refused if the steps would not pay for the costs of so many sets."""
_STEPS_PER_HALVING = 32
_STEPS_PER_STAGE = 8
_PRODUCTS_PER_STEP = 1_000
"""A binomial coefficient C(n, k) counts as n·min(k, n − k) products of small numbers."""


class _Stage(NamedTuple):
    """What comes of revealing some more nodes of a shuffled pool, if none so far is in T."""

    before: int
    """The expected number of them that are revealed before the first member of T, times ``_UNIT``."""
    missed: int
    """The probability that none of them is in T, times ``_UNIT``."""


class _Box(NamedTuple):
    """The sets whose counts lie from ``bottom`` to ``top`` in every pool."""

    bound: int
    """The cost of the top plus the price of the bottom. No set in the box has a smaller cost plus price."""
    bottom: Counts
    top: Counts


def chain_value(setting: Setting, bound: ChainBound) -> Fraction:
    """Return the load that no scheme goes below, by these chains at these prices."""
    if len(setting.m) > MOST_CHAIN_NODES:
        raise LimitError(f"chains are for {len(setting.m):,} nodes, and the limit is {MOST_CHAIN_NODES:,}")
    pools = bound.pools
    steps_per_set = len(pools) + sum(len(stages) + len(pools) for stages in bound.chains)
    numbers = [*bound.chains.values(), *bound.prices]
    step_cost = affordable(pools, numbers, _FEWEST_SETS * steps_per_set, 0).step_cost
    require_easier(setting.m, setting.shares, pools, bound.prices)
    require(sum(bound.chains.values()) <= 1, "the chains' shares sum to more than 1")
    costs = _Costs(setting.shares, bound)
    for stages in bound.chains:
        hidden = costs.sizes
        for c, count in stages:
            require(count > 0, "a stage reveals no node")
            hidden = moved(hidden, c, -count, costs.sizes)
    prices = [floor(price * _UNIT) for price in bound.prices]
    return Fraction(_cheapest(costs, prices, steps_per_set, step_cost), _UNIT) - priced(pools, bound.prices)


class _Costs:
    """The cost of a set by its counts: the mean over the chains, and over the shuffles of each pool."""

    def __init__(self, shares: Weights, bound: ChainBound) -> None:
        self.sizes = tuple(len(pool.nodes) for pool in bound.pools)
        self.steps = 0
        """The work so far, here and in the search."""
        self._chains = {stages: floor(share * _UNIT) for stages, share in bound.chains.items()}
        self._own_messages = isinstance(bound, OwnMessageChainBound)
        self._means = [_least_means(shares, pool) for pool in bound.pools]
        self._stages: dict[tuple[int, int, int], _Stage] = {}

    def of(self, t: Counts) -> int:
        """Return at most the cost of any set with the counts t, times ``_UNIT``."""
        w = [means[held] for means, held in zip(self._means, t, strict=True)]
        chains = self._chains
        if self._own_messages and sum(t) == 1:
            # With its own message, a node k alone costs 1 − w_k in every chain, as it does in the empty one.
            chains = {(): sum(chains.values())}
        return sum(self._in_chain(stages, share, t, w) for stages, share in chains.items()) // _UNIT**2

    def _in_chain(self, stages: Stages, share: int, t: Counts, w: Sequence[int]) -> int:
        """Return one chain's cost times its share, times ``_UNIT`` cubed.

        A node of pool c outside T counts with ``w[c]``. No term is negative, so stopping early is safe.
        """
        cost, hidden = 0, list(self.sizes)
        chance = share  # Times the probability that no node revealed so far is in T.
        for c, count in stages:
            if not chance or self.steps > 2 * MAX_STEPS:
                return cost
            stage = self._stage(hidden[c], count, t[c])
            cost += chance * w[c] * stage.before
            chance = chance * stage.missed // _UNIT
            hidden[c] -= count
        # If the whole chain misses T, the hidden nodes outside T add their w, over the size of T.
        owed = sum(w_c * (n - held) for w_c, n, held in zip(w, hidden, t, strict=True))
        return cost + chance * _UNIT * owed // sum(t)

    def _stage(self, hidden: int, count: int, held: int) -> _Stage:
        """Reveal ``count`` of a pool's ``hidden`` nodes, of which ``held`` are in T.

        The first i all miss T with the probability C(hidden − i, held)/C(hidden, held). Pascal's rule adds
        that up over i = 1, ..., count.
        """
        if (key := (hidden, count, held)) not in self._stages:
            self.steps += _STEPS_PER_STAGE + hidden * min(held, hidden - held) // _PRODUCTS_PER_STEP
            ways = comb(hidden, held)
            before = comb(hidden, held + 1) - comb(hidden - count, held + 1)
            missed = comb(hidden - count, held)
            self._stages[key] = _Stage(before * _UNIT // ways, missed * _UNIT // ways)
        return self._stages[key]


def _least_means(shares: Weights, pool: Pool) -> list[int]:
    """Return, at t, the mean w of the pool without its t greatest: the least mean that T can leave."""
    sums = accumulate(sorted(floored_shares(shares, pool, _UNIT)))
    return [0, *(total // count for count, total in enumerate(sums, 1))][::-1]


def _cheapest(costs: _Costs, prices: Sequence[int], steps_per_set: int, step_cost: int) -> int:
    """Return at most the least cost plus price of any set, times ``_UNIT``.

    The boxes always cover every set, so the lowest bound of a box is an answer at any time. Halving that box
    improves the answer, until its top and bottom have one price, or the steps run out.
    """
    sizes = costs.sizes
    boxes = [_Box(costs.of(sizes), (0,) * len(sizes), sizes)]
    while costs.steps * step_cost < MAX_STEPS:
        bound, bottom, top = boxes[0]
        widths = [price * (high - low) for price, low, high in zip(prices, bottom, top, strict=True)]
        if not max(widths):
            break
        heappop(boxes)
        c = widths.index(max(widths))
        cut = (bottom[c] + top[c] + 1) // 2  # The upper half has this many nodes of pool c, or more.
        raised, lowered = (*bottom[:c], cut, *bottom[c + 1 :]), (*top[:c], cut - 1, *top[c + 1 :])
        heappush(boxes, _Box(bound + prices[c] * (cut - bottom[c]), raised, top))
        if any(lowered):  # No file is at the empty set.
            heappush(boxes, _Box(costs.of(lowered) + sum(map(mul, prices, bottom)), bottom, lowered))
        costs.steps += steps_per_set + _STEPS_PER_HALVING
    return boxes[0].bound
