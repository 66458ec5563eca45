"""A layout that puts each file on r or r + 1 nodes, with as many files at each set as suits the budgets.

Messages go round in groups that have one node more than such a set: each member is sent values from the files
that all the other members map.

This is Li et al.'s scheme, for unequal nodes and for any N. A smooth descent finds a fractional number of
files for every set. That is rounded, and improved by `local_search`. Floats only steer: the count is exact.
"""

from __future__ import annotations

from math import comb
from typing import NamedTuple

import numpy as np

from hetcdc_exact._least_load.node_sets import Levels, fitted_shares
from hetcdc_exact._schemes.best.layout import Team
from hetcdc_exact._schemes.best.local_search import locally_improved
from hetcdc_exact._schemes.best.table import Array, TableLayout, table_layout
from hetcdc_exact._support.progress import report

_MOST_FILES = 1 << 23
"""Past twice this many files, a smaller layout is repeated, so that products of counts fit in 64 bits."""
_ROUND_OVERHEAD = 6_000
"""The steps that a round costs however small the table is: NumPy's time for each call."""
_DESCENT_ROUNDS, _SEARCH_ROUNDS = 120, 600
"""After about this many rounds, the descent and the local search have stopped gaining."""
_LONG = 50
"""If a node wants this many values in a group, rounding up to whole ones adds about 1%, wherever they lie."""
_AMPLE_PIECES = 12
"""Any number from the copies of a file up rounds nothing. This is the default of a plan."""
_DESCENT_PER_SET, _SEARCH_PER_SET = 3, 5
"""The most rounds of each for one set of nodes, since a tiny table settles sooner."""
_ROUNDING_TRIES = 40
"""How often the rounding adjusts its bonuses. Their steps shrink, so later tries change little."""
_TIE_NOISE = 0.1
"""Noise on the remainders breaks ties, or like sets would all be raised at once and overload their nodes."""


class _Faces(NamedTuple):
    """In a group, each member lacks one batch: the one that all the others hold."""

    firsts: Array
    sizes: Array

    @property
    def width(self) -> int:
        return len(self.sizes)

    def batches(self, row: int, groups: Array) -> tuple[Array, Array]:
        return self.firsts[row, groups, None], self.sizes[row, groups, None]


def table_size(nodes: int, copies: int) -> int:
    """How many pairs there are of a set of up to `copies` holders and a node outside it, or else inside."""
    return sum(comb(nodes, t) * max(t, nodes - t) for t in range(max(1, copies - 2), copies + 1))


def fitted_pieces(team: Team, copies: int) -> int:
    """The number of pieces that a fit should reckon with. Where it hardly matters, it is always the same.

    Then one fit serves the searches with and without pieces.
    """
    K = len(team.budgets)
    long = team.files * sum(team.functions) >= _LONG * K * comb(K, copies)
    return max(_AMPLE_PIECES, copies) if long or team.pieces >= copies else team.pieces


def subset_layout(team: Team, copies: int, work: int) -> TableLayout | None:
    """Put each file on at most `copies` nodes, visiting about `work` entries of the tables to do so.

    With millions of files, a smaller layout is repeated, and a few files may be left out.
    """
    K, repeats = len(team.budgets), max(1, team.files // _MOST_FILES)
    N = team.files // repeats
    team = team.one_repeat(N, repeats, [range(K)])
    if sum(team.budgets) <= N:
        return None
    levels = Levels(K, max(1, copies - 2), copies)
    rounds = work // (table_size(K, copies) + _ROUND_OVERHEAD)
    with np.errstate(all="ignore"):
        shares = _fractional(levels, team, min(_DESCENT_ROUNDS, _DESCENT_PER_SET * levels.count, rounds // 2))
    if not np.isfinite(shares).all():  # The fit diverges where no sets of these sizes meet the budgets.
        return None
    sizes = locally_improved(
        levels,
        team,
        _rounded(levels, shares * N / shares.sum(), N),
        min(_SEARCH_ROUNDS, _SEARCH_PER_SET * levels.count, rounds),
    )
    if sizes is None:
        return None
    members = _padded([level.members for level in levels], K).astype(np.int16)
    holders = _padded([level.holders for level in levels], K).astype(np.int16)
    firsts = np.cumsum(sizes) - sizes
    faces = _Faces(
        *(_padded([x[level.faces] for level in levels], 0).astype(np.int32) for x in (firsts, sizes))
    )
    method = "in sets fitted to the budgets"
    return table_layout(method, team, (holders, sizes), (members, faces.sizes), faces, repeats)


def _fractional(levels: Levels, team: Team, rounds: int) -> Array:
    """The share of the files at each set, after so many rounds of descent."""
    weights = np.array([W / max(team.functions) for W in team.functions])
    report(f"spreading files over the sets of {levels.largest} nodes", 0, 1)
    m = np.array(team.budgets) / team.files
    return fitted_shares(levels, m, weights, sum(team.budgets) / team.files, rounds)


def _rounded(levels: Levels, sizes: Array, total: int) -> Array:
    """Whole numbers near `sizes` that add up to `total`.

    `sizes` has a fractional number of files for each set of nodes. Those with the largest fractional parts
    are rounded up, and the rest down. That may leave a node with fewer files than `sizes` gave it, so its
    sets are favoured in the next try. The try that keeps the nodes' totals closest is returned.
    """
    whole: Array = np.floor(sizes).astype(np.int64)
    rest, left = sizes - whole, total - int(whole.sum())
    if not left:
        return whole
    due, spread = levels.held(rest), levels.held(4 * rest * (1 - rest)) + 1
    scores = rest + _TIE_NOISE * np.random.RandomState(0).random_sample(len(rest)) * (rest > 1e-6)
    bonus, best = np.zeros(len(due)), (np.inf, whole)
    for step in range(_ROUNDING_TRIES):
        raised = np.zeros(len(rest), np.int64)
        bids = (
            scores
            + np.concatenate([bonus[level.holders].sum(axis=0) for level in levels])
            - 9 * (rest < 1e-6)
        )
        raised[np.argpartition(-bids, left - 1)[:left]] = 1
        error = due - levels.held(raised)
        best = min(best, (np.abs(error).sum(), whole + raised), key=lambda pair: pair[0])
        bonus += error / spread * 1.5 / (step + 3)
    return best[1]


def _padded(tables: list[Array], filler: int) -> Array:
    """The tables side by side, with rows of `filler` below those that are shorter than the last."""
    rows = len(tables[-1])
    return np.hstack([np.pad(x, ((0, rows - len(x)), (0, 0)), constant_values=filler) for x in tables])
