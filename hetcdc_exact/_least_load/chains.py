"""Search for the lower bound from chains, which is strong where some nodes need far more than others.

A chain goes through some nodes in order, which is called *revealing* them. At each, it counts the values that
this node needs and that no node so far has mapped. Every chain thus gives each set of nodes T a *cost*, and L
≥ Σ_T a_T·cost(T), where a_T is the share of the files that exactly T maps. A weighted mean of chains gives
such a bound too. docs/evidence/chains.md has the cost and the proof.

The bound must hold for every placement, so the search is a game: the placement wants the sum low, and the
chains want it high. A small linear program solves the game for the sets and chains found so far. Then each
side adds its best reply, a cheaper set or a stronger chain, and the program is solved again.

A chain is built from *stages*, each of a few nodes of one pool. Every pool has a *need*, at first w/m. The
next stage comes from the pool whose need, times the part of its nodes not yet revealed, is greatest.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from math import floor, inf, prod
from typing import NamedTuple

import numpy as np

from hetcdc_exact._least_load.counts import all_counts, nearby_counts, rounded_counts
from hetcdc_exact._least_load.evidence import ChainBound, Counts, OwnMessageChainBound, Pool, Stages
from hetcdc_exact._least_load.node_sets import Array
from hetcdc_exact._solvers.highs import Numeric, SolverError, minimise
from hetcdc_exact._support.progress import report

_ROUNDS = 40
"""The most rounds of the game. Stopping early leaves a true bound, which may be a little lower."""
_CLOSE = 1e-4
"""A reply that changes the bound by less than this part of it is not worth adding."""
_SHORTER = _CLOSE / 4
"""A chain is cut short if that loses under this part of its value. It must be well below ``_CLOSE``."""
_RESTARTS = (1, 0.5, 2, 0)
"""Where the search for a chain stalls, it starts again with the needs set to these powers of w/m."""
_NEED_FACTORS = (2, 1.3, 1.1, 1.03)
"""The search for a chain multiplies and divides each need by these: first coarsely, then finely."""
_STAGES = 64
"""The most stages in a chain. Each adds to the work of both the search and the checker."""
_FILES_PER_STAGE = 1 / 12
"""A stage reveals nodes that map about this share of the files. 64 such stages leave under 1% unmapped."""
_LEAST_STAGES_PER_POOL = 8
"""A pool is cut into at least this many stages, if it has the nodes, so that pools can alternate."""
_NEARBY_SETS = 600
"""How many sets near the placement are searched for a cheaper one. More miss less, and slow each round."""
_FEW_SETS = 4_096
"""If the sets have at most this many counts, all are searched, and not only those near the placement."""
_NEW_SETS = 12
"""The most sets that a round adds. More would save rounds, and make each program larger."""
_GRID = 10**12
"""The chains' shares and the prices are rounded to multiples of 1 over this, to keep the evidence short."""
_LEAST_M = 1e-9
"""Where m is a divisor, it counts as at least this, since a node may map nothing."""
_TINY = 1e-300
"""Added to each need, so that a need of 0 can still be scaled and ranked."""


class _Solution(NamedTuple):
    """The game's solution for the sets and chains so far."""

    value: float
    placement: list[float]
    """Each set's share of the files."""
    shares: list[float]
    """Each chain's share in the mean."""
    prices: list[float]
    """For each pool, how fast the value would fall if its nodes had more room."""


class _Reply(NamedTuple):
    """A chain, the needs that it was built from, and its value Σ a_T·cost(T) for one placement."""

    needs: Array
    value: float
    stages: Stages


def chain_bound(pools: Sequence[Pool], w: Sequence[float], *, own_messages: bool = False) -> ChainBound:
    """Return the evidence for the best mean of chains that is found. ``w`` has each node's own share.

    With ``own_messages``, a chain may also count the values that a revealed node must send because no other
    node maps their files.
    """
    game, means = _Game(pools, w, own_messages), [pool.size * pool.m for pool in pools]
    used = {t: share for t, share in rounded_counts(means).items() if any(t)}
    sets, budgets = list(used), [float(x) for x in means]
    needs = game.means[:, 0] / [max(float(pool.m), _LEAST_M) for pool in pools] + _TINY
    starts = [needs**power + _TINY for power in _RESTARTS]
    needs, _, first = game.best_chain(needs, used)
    chains = list(dict.fromkeys([(), first]))
    every = list(all_counts(game.sizes, 1)) if prod(n + 1 for n in game.sizes) <= _FEW_SETS else []
    for done in range(_ROUNDS):
        report("choosing chains", done, _ROUNDS)
        costs = [game.costs(stages, np.array(sets))[-1] for stages in chains]
        value, placement, shares, prices = _solved(sets, costs, budgets)
        mean = {stages: share for stages, share in zip(chains, shares, strict=True) if share > 0}
        used = {t: share for t, share in zip(sets, placement, strict=True) if share > 0}
        if not used or not mean:
            raise SolverError("the solver placed no files, or chose no chain")
        near = np.array(every or nearby_counts(used, game.sizes, _NEARBY_SETS))
        terms = near @ prices + sum(share * game.costs(stages, near)[-1] for stages, share in mean.items())
        level = value * (1 - _CLOSE) + np.dot(prices, budgets)
        cheaper = [
            tuple(near[i].tolist()) for i in np.argsort(terms, kind="stable")[:_NEW_SETS] if terms[i] < level
        ]
        needs, reached, stages = game.best_chain(needs, used)
        for start in starts:
            if not cheaper and reached <= value * (1 + _CLOSE):
                needs, reached, stages = game.best_chain(start, used)
        stronger = [stages] if reached > value * (1 + _CLOSE) else []
        if not cheaper and not stronger:
            break
        sets, chains = list(dict.fromkeys(sets + cheaper)), chains + stronger
    whole = {_joined(stages): floor(share * _GRID) for stages, share in mean.items()}
    total = max(_GRID, sum(whole.values()))
    exact = tuple(Fraction(max(0, round(price * _GRID)), _GRID) for price in prices)
    # Chains without their own messages can be stored in the older format hetcdc-optimum/2. They are preferred
    # unless a set of one node would then be the cheapest, which would lower the bound.
    game.own_messages, lone = False, np.eye(len(pools), dtype=np.intp)
    plain = lone @ prices + sum(share * game.costs(stages, lone)[-1] for stages, share in mean.items())
    kind = (
        OwnMessageChainBound if own_messages and plain.min() < value + np.dot(prices, budgets) else ChainBound
    )
    return kind(tuple(pools), {stages: Fraction(n, total) for stages, n in whole.items()}, exact)


def _solved(sets: list[Counts], costs: list[Array], budgets: list[float]) -> _Solution:
    """Solve the game on these sets and chains: place the files so that the highest chain's value is least.

    ``costs[i][j]`` is the cost of set j in chain i, and ``budgets[c]`` is the total m of pool c.
    """
    load = len(sets)
    rows = [dict(enumerate((-cost).tolist())) | {load: 1.0} for cost in costs]
    rows += [{j: -t[c] for j, t in enumerate(sets)} for c in range(len(budgets))]
    rows.append(dict.fromkeys(range(load), 1.0))
    sides = [(0.0, inf)] * len(costs) + [(-budget, inf) for budget in budgets] + [(1, 1)]
    answer = minimise(Numeric([0] * load + [1], [(0, inf)] * (load + 1), rows, sides), drop_small=True)
    shares, prices = answer.multipliers[: len(costs)], answer.multipliers[len(costs) : -1]
    return _Solution(answer.objective, answer.values[:load], shares, prices)


def _joined(stages: Stages) -> Stages:
    """Return the same chain, with neighbouring stages of one pool joined into one stage."""
    return tuple((c, sum(count for _, count in run)) for c, run in groupby(stages, lambda stage: stage[0]))


class _Game:
    """Works out, in floats, what each set costs in a chain, and finds a strong chain for a placement."""

    def __init__(self, pools: Sequence[Pool], w: Sequence[float], own_messages: bool) -> None:
        self.own_messages = own_messages
        self.sizes = [pool.size for pool in pools]
        widest = max(self.sizes) + 1
        self.means = np.zeros((len(pools), widest))
        """At [c, t]: the mean w in pool c, leaving out the t nodes of greatest w."""
        self._missed = np.zeros((len(pools), widest, widest), np.float32)
        """At [c, f, t]: the chance that t random nodes of pool c include none of the first f revealed."""
        self._stages = []
        """Every stage: its pool, its number of nodes, and the part of the pool that is left at its middle."""
        for c, (n, pool) in enumerate(zip(self.sizes, pools, strict=True)):
            left = np.arange(n, 0, -1)[:, None]
            self.means[c, :n] = np.cumsum(sorted(w[k] for k in pool.nodes))[::-1] / left[:, 0]
            self._missed[c, 0] = 1
            self._missed[c, 1 : n + 1] = np.cumprod(np.maximum(0, 1 - np.arange(widest) / left), axis=0)
            count = max(
                1, min(n // _LEAST_STAGES_PER_POOL, round(_FILES_PER_STAGE / max(float(pool.m), _LEAST_M)))
            )
            self._stages += [
                (c, min(count, n - f), 1 - (f + min(count, n - f) / 2) / n) for f in range(0, n, count)
            ]
        self._missed_sums = np.cumsum(self._missed, axis=1)
        """At [c, f, t]: the sum of ``_missed[c, i, t]`` for i up to f."""

    def costs(self, stages: Stages, sets: Array) -> Array:
        """Return an array with, at [i, j], the cost of set j in the chain that stops after i of the stages.

        Each row of ``sets`` is the counts of a set. So the last row of the result is for the whole chain.
        """
        pools, rows = np.arange(len(self.sizes)), np.arange(len(stages))
        chosen, counts = np.array(stages, np.intp).reshape(-1, 2).T
        revealed = np.zeros((len(stages) + 1, len(pools)), np.intp)
        revealed[rows + 1, chosen] = counts
        revealed = np.cumsum(revealed, axis=0)
        where = pools[:, None], revealed[:, :, None], sets.T
        missed, sums = self._missed[where].astype(float), self._missed_sums[where]
        w = self.means[pools[:, None], sets.T]
        rest = (self.sizes - revealed) @ w - (sets.T * w).sum(axis=0)
        costs: Array = missed.prod(axis=1) * rest / sets.sum(axis=1)
        missed[rows, chosen] = sums[rows + 1, chosen] - sums[rows, chosen]
        costs[1:] += np.cumsum(w[chosen] * missed[:-1].prod(axis=1), axis=0)
        if self.own_messages:
            # The files that one node alone maps then cost as much in every chain as in the empty chain.
            lone = sets.sum(axis=1) == 1
            costs[:, lone] = costs[0, lone]
        return costs

    def best_chain(self, needs: Array, placement: dict[Counts, float]) -> _Reply:
        """Return the chain with the highest value for ``placement`` that is found by varying ``needs``.

        One pool's need is changed at a time, and the change is kept if the value rises.
        """
        sets, shares = np.array(list(placement)), np.array(list(placement.values()))
        pools, _, left = np.array(self._stages).T

        def tried(needs: Array) -> _Reply:
            """Order the stages by these needs, and end the chain where its value stops growing."""
            order = np.argsort(-needs[pools.astype(int)] * left, kind="stable")[:_STAGES]
            stages = tuple(self._stages[i][:2] for i in order)
            values = self.costs(stages, sets) @ shares
            stop = int(np.argmax(values >= values.max() * (1 - _SHORTER)))
            return _Reply(needs, float(values[stop]), stages[:stop])

        best = tried(needs)
        for factor in _NEED_FACTORS:
            for one in np.eye(len(needs)):
                higher, lower = tried(best.needs * factor**one), tried(best.needs / factor**one)
                best = max(best, higher, lower, key=lambda reply: reply.value)
        return best
