"""Local search on whole numbers of files, within the budgets.

A *move* passes a few files from one holder to another node, or to nobody, or from nobody. Two opposite moves
keep every budget. Each round prices all sets at once, and makes the best moves that touch different sets.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hetcdc_exact._least_load.node_sets import Level, Levels
from hetcdc_exact._schemes.best.layout import Team
from hetcdc_exact._schemes.best.table import Array
from hetcdc_exact._support.progress import report

_SAMPLES = 10_000
"""The random moves that a round prices, at least: several for each pair among a few dozen nodes."""
_MOST_LISTED = 30_000
"""Up to this many moves, a round prices them all, which is quicker than drawing a sample."""
_REPAIRS = 150
"""The rounds allowed for getting back within the budgets. Each removes a share of the excess."""
_NOISE = 0.3
"""The noise on a price at the start, in typical prices of a move. It frees the search from local minima."""
_FIRST_STEP = 8
"""The first moves take about one part in this many of an average batch."""
_TOUCHED = 12
"""Prices go stale as neighbouring sets change, so a round touches one in this many of the sets in use."""
_LEAST_TOUCHED = 4
"""A round may touch this many sets more, so that even the smallest table can make two opposite moves."""
_CANDIDATES = 4
"""The moves that are looked at for each set that may be touched. Many share a set with an earlier move."""


class _Moves(NamedTuple):
    """Each move takes files from the set at `source` to the set at `target`."""

    source: Array
    target: Array
    pair: Array
    """The node that the files leave, times K + 1, plus the node that they enter. Node K is nobody."""


class _Choices(NamedTuple):
    """Moves, each by its group and two members of it: one that the files enter, and one that they leave."""

    group: Array
    enters: Array
    leaves: Array
    """Counted among the members other than the first of the two."""


def locally_improved(levels: Levels, team: Team, sizes: Array, rounds: int) -> Array | None:
    """The cheapest sizes found from these, which may break the budgets. None if they cannot be repaired."""
    search = _Search(levels, team, sizes)
    coarsest = (team.files // (_FIRST_STEP * int(np.count_nonzero(sizes)))).bit_length()
    best: tuple[float, Array | None] = np.inf, None
    for turn in range(rounds + _REPAIRS):
        report(f"moving files between the sets of {levels.largest} nodes", turn, rounds)
        # Annealing: moves shrink to one file by two thirds of the rounds, and noise ends by four fifths.
        left = max(0.0, 1 - turn / max(1, rounds))
        step = 1 << int(coarsest * max(0.0, 1.5 * left - 0.5))
        if turn >= rounds:
            step = max(1, int(-search.room.min()) // len(team.budgets))
        before, feasible = search.sizes.copy(), search.room.min() >= 0
        cost = search.round(step, max(0.0, 1.25 * left - 0.25))
        if feasible and cost < best[0]:
            best = cost, before
        if turn >= rounds and feasible:
            break
    return best[1]


class _Search:
    """`sizes` has the files at each set, and `room` what each node may still map: below 0 if over budget."""

    def __init__(self, levels: Levels, team: Team, sizes: Array) -> None:
        self.levels, self.sizes, self.K = levels, sizes, len(team.budgets)
        self.random = np.random.RandomState(0)
        self.room = np.append(team.budgets - levels.held(sizes).astype(np.int64), 1 << 40)
        unit = 1 + (max(team.functions) >> 16)
        # Where values cannot be cut finely enough, a group's cost is rounded up to whole pieces.
        self.rounds_up = team.pieces < levels.largest
        self.weights = np.array([W / unit * team.pieces for W in team.functions])
        self.wants = [self.weights[level.members] for level in levels]
        self.mean_weight = self.weights.mean()
        self.repeated_pairs = np.tri(self.K + 1, dtype=bool)
        few = sum(level.members.size * level.size for level in levels) <= _MOST_LISTED
        self.all_moves = self._moves(_every_choice) if few else None

    def round(self, step: int, heat: float) -> float:
        """Make some moves of `step` files, with noise that grows with `heat`. Returns the cost before."""
        more, fewer = np.empty(self.levels.count), np.empty(self.levels.count)
        total = 0.0
        for level, W in zip(self.levels, self.wants, strict=True):
            cost, more[level.sets], fewer[level.sets] = self._prices(level, W, step)
            total += cost
        fewer[self.sizes < step] = np.inf
        noise = heat * _NOISE * step * self.mean_weight * self.K**0.5 / self.levels.largest
        more += noise * self.random.standard_normal(len(more))
        fewer += noise * self.random.standard_normal(len(more))
        moves = self.all_moves or self._moves(self._random_choices)
        self._apply(moves, fewer[moves.source] + more[moves.target], step)
        return total

    def _cost(self, longest: Array, total: Array, size: int) -> Array:
        """`group_cost` of groups of `size` + 1 nodes, from the most that a member wants and the total."""
        shared = total / size
        return np.asarray(np.maximum(longest, np.ceil(shared) if self.rounds_up else shared))

    def _prices(self, level: Level, W: Array, step: int) -> tuple[float, Array, Array]:
        """The cost of a level, and how it changes as each set alone gains or loses `step` files."""
        wanted = W * self.sizes.astype(float)[level.faces]
        longest, second = wanted[0].copy(), np.zeros(W.shape[1])
        for row in wanted[1:]:
            np.maximum(second, np.minimum(longest, row), out=second)
            np.maximum(longest, row, out=longest)
        total = wanted.sum(axis=0)
        cost, change = self._cost(longest, total, level.size), W * step
        more = self._cost(np.maximum(longest, wanted + change), total + change, level.size) - cost
        rest = np.where(wanted == longest, second, longest)
        fewer = self._cost(np.maximum(rest, wanted - change), total - change, level.size) - cost
        return float(cost.sum()), level.by_set(more), level.by_set(fewer)

    def _random_choices(self, level: Level) -> _Choices:
        width, groups = level.members.shape
        count = min(_SAMPLES + groups // 4, width * width * groups)
        return _Choices(*(self.random.randint(n, size=count) for n in (groups, width, width - 1)))

    def _moves(self, choose: Callable[[Level], _Choices]) -> _Moves:
        """The chosen moves within each level, and between it and the next, whose sets are its groups."""
        moves, nobody, n = [], self.K, self.K + 1
        for level in self.levels:
            group, i, other = choose(level)
            j = other + (other >= i)
            source, enters = level.faces[i, group], level.members[i, group]
            moves.append(_Moves(source, level.faces[j, group], level.members[j, group] * n + enters))
            if level.size < self.levels.largest:
                larger = level.sets.stop + group
                moves.append(_Moves(source, larger, nobody * n + enters))
                moves.append(_Moves(larger, source, enters * n + nobody))
        return _Moves(*map(np.concatenate, zip(*moves, strict=True)))

    def _apply(self, moves: _Moves, prices: Array, step: int) -> None:
        """Take the best move for each ordered pair of nodes: alone if it fits, or with its opposite."""
        n, room = self.K + 1, self.room
        least = np.full(n * n, np.inf)
        np.minimum.at(least, moves.pair, prices)
        hits = (prices == least[moves.pair]).nonzero()[0][::-1]
        chosen = np.zeros(n * n, np.intp)
        chosen[moves.pair[hits]] = hits
        alone = least.reshape(n, n)
        both = alone + alone.T
        both[self.repeated_pairs] = np.inf
        over = (room < 0)[:, None]
        fits = (room >= np.where(over, 1, step)) & np.isfinite(alone)
        kinds = [
            (alone, fits & over, False),
            (alone, fits & (alone < -1e-9), False),
            (both, both < -1e-9, True),
        ]
        sources, targets = moves.source[chosen].item, moves.target[chosen].item
        touched: set[int] = set()
        most = _LEAST_TOUCHED + np.count_nonzero(self.sizes) // _TOUCHED
        for kind, (costs, allowed, paired) in enumerate(kinds):
            pairs = allowed.ravel().nonzero()[0]
            for pair in pairs[costs.take(pairs).argsort(kind="stable")[: _CANDIDATES * most + n]].tolist():
                a, b = divmod(pair, n)
                ends = [sources(pair), targets(pair)]
                if paired:
                    ends += sources(b * n + a), targets(b * n + a)
                if len(set(ends) - touched) < len(ends):
                    continue
                amount = step if paired else min(step, room[b], step if kind else -room[a])
                if amount <= 0:
                    continue
                for source, target in zip(ends[::2], ends[1::2], strict=True):
                    self.sizes[source] -= amount
                    self.sizes[target] += amount
                if not paired:
                    room[a] += amount
                    room[b] -= amount
                touched.update(ends)
                if kind and len(touched) >= most:
                    return


def _every_choice(level: Level) -> _Choices:
    width, groups = level.members.shape
    return _Choices(*np.indices((groups, width, width - 1)).reshape(3, -1))
