"""The lower bound from chains, for clusters in which some nodes need far more for each file than others.

A chain reveals the neediest nodes first, and takes in each further pool once the earlier ones have thinned
out to its level. The placement and the chains are the two sides of a game. A small program solves it for
those found so far, and each side then adds its best reply.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from math import floor, inf, prod

import numpy as np

from hetcdc_exact._least_load.counts import all_counts, nearby_counts, rounded_counts
from hetcdc_exact._least_load.evidence import ChainBound, Counts, OwnMessageChainBound, Pool, Stages
from hetcdc_exact._least_load.node_sets import Array
from hetcdc_exact._solvers.highs import Numeric, SolverError, minimise
from hetcdc_exact._support.progress import report

_ROUNDS = 40
_CLOSE = 1e-4
"""A reply that gains less than this part of the bound is not worth adding."""
_RESTARTS = (1, 0.5, 2, 0)
"""The search for a chain is local. Where it stalls, it starts again from these powers of w/m."""
_STAGES = 64
_FILES_PER_STAGE = 1 / 12
"""A stage reveals nodes that map about this share of the files, so all the stages leave under 1% unmapped."""
_NEARBY_SETS = 600
_FEW_SETS = 4_096
"""With no more kinds of set than this, all are priced, and not only those near the placement."""
_NEW_SETS = 12
_GRID = 10**12


def chain_bound(pools: Sequence[Pool], w: Sequence[float], *, own_messages: bool = False) -> ChainBound:
    """Return the best mean of chains that is found, with its prices. ``w`` has each node's own share.

    With ``own_messages``, the chains may also count what a revealed node must send itself.
    """
    game, means = _Game(pools, w, own_messages), [pool.size * pool.m for pool in pools]
    used = {t: share for t, share in rounded_counts(means).items() if any(t)}
    sets, budgets = list(used), [float(x) for x in means]
    needs = game.means[:, 0] / [max(float(pool.m), 1e-9) for pool in pools] + 1e-300
    starts = [needs**power + 1e-300 for power in _RESTARTS]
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
    # Plain chains keep to format 2, so they are preferred unless they make a lone node the cheapest set.
    game.own_messages, lone = False, np.eye(len(pools), dtype=np.intp)
    plain = lone @ prices + sum(share * game.costs(stages, lone)[-1] for stages, share in mean.items())
    kind = (
        OwnMessageChainBound if own_messages and plain.min() < value + np.dot(prices, budgets) else ChainBound
    )
    return kind(tuple(pools), {stages: Fraction(n, total) for stages, n in whole.items()}, exact)


def _solved(
    sets: list[Counts], costs: list[Array], budgets: list[float]
) -> tuple[float, list[float], list[float], list[float]]:
    """Place the files so that the greatest chain is least. Return that, both sides' shares, and prices."""
    load = len(sets)
    rows = [dict(enumerate((-cost).tolist())) | {load: 1.0} for cost in costs]
    rows += [{j: -t[c] for j, t in enumerate(sets)} for c in range(len(budgets))]
    rows.append(dict.fromkeys(range(load), 1.0))
    sides = [(0.0, inf)] * len(costs) + [(-budget, inf) for budget in budgets] + [(1, 1)]
    answer = minimise(Numeric([0] * load + [1], [(0, inf)] * (load + 1), rows, sides), drop_small=True)
    shares, prices = answer.multipliers[: len(costs)], answer.multipliers[len(costs) : -1]
    return answer.objective, answer.values[:load], shares, prices


def _joined(stages: Stages) -> Stages:
    return tuple((c, sum(count for _, count in run)) for c, run in groupby(stages, lambda stage: stage[0]))


class _Game:
    """What a chain makes the files at a set cost, in floats."""

    def __init__(self, pools: Sequence[Pool], w: Sequence[float], own_messages: bool) -> None:
        self.own_messages = own_messages
        self.sizes = [pool.size for pool in pools]
        widest = max(self.sizes) + 1
        self.means = np.zeros((len(pools), widest))
        """At [c, t]: the mean w of pool c without its t greatest."""
        # At [c, f, t]: the chance that t nodes of pool c miss its first f, and the sum of those up to f.
        self._missed = np.zeros((len(pools), widest, widest), np.float32)
        self._stages = []
        for c, (n, pool) in enumerate(zip(self.sizes, pools, strict=True)):
            left = np.arange(n, 0, -1)[:, None]
            self.means[c, :n] = np.cumsum(sorted(w[k] for k in pool.nodes))[::-1] / left[:, 0]
            self._missed[c, 0] = 1
            self._missed[c, 1 : n + 1] = np.cumprod(np.maximum(0, 1 - np.arange(widest) / left), axis=0)
            count = max(1, min(n // 8, round(_FILES_PER_STAGE / max(float(pool.m), 1e-9))))
            self._stages += [
                (c, min(count, n - f), 1 - (f + min(count, n - f) / 2) / n) for f in range(0, n, count)
            ]
        self._missed_sums = np.cumsum(self._missed, axis=1)

    def costs(self, stages: Stages, sets: Array) -> Array:
        """Return, at [i, j], the cost of set j for the chain that stops after i stages."""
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
            # The files of a lone node then cost as much in every chain as in the empty one.
            lone = sets.sum(axis=1) == 1
            costs[:, lone] = costs[0, lone]
        return costs

    def best_chain(self, needs: Array, placement: dict[Counts, float]) -> tuple[Array, float, Stages]:
        """Vary each pool's need in turn, to make the chain greatest. Return the needs, value and chain."""
        sets, shares = np.array(list(placement)), np.array(list(placement.values()))
        pools, _, left = np.array(self._stages).T

        def tried(needs: Array) -> tuple[Array, float, Stages]:
            order = np.argsort(-needs[pools.astype(int)] * left, kind="stable")[:_STAGES]
            stages = tuple(self._stages[i][:2] for i in order)
            values = self.costs(stages, sets) @ shares
            stop = int(np.argmax(values >= values.max() * (1 - _CLOSE / 4)))
            return needs, float(values[stop]), stages[:stop]

        best = tried(needs)
        for factor in (2, 1.3, 1.1, 1.03):
            for one in np.eye(len(needs)):
                best = max(
                    best, tried(best[0] * factor**one), tried(best[0] / factor**one), key=lambda x: x[1]
                )
        return best
