"""Find a placement that is cheap to deliver, by giving every set of about Σm nodes a share of the files.

The tables of the least load and the best plan both start from this fit. It works in floats, on arrays that
list all the sets, so it proves nothing by itself.

The load that it lowers is that of docs/evidence/table.md. In a group G of s + 1 nodes, member k wants d_k =
w_k·a_(G − k), where a_T is the share of the files that exactly the nodes of T map. The group sends max(d_1,
d_2, …, Σd/s), and the load is the sum of that over all groups.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import comb
from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray[Any, Any]

_DAMPING = 0.7
"""The power to which each correction of a node's factor is raised.

All nodes are corrected at once, and each affects the others, so a full correction would overshoot.
"""
_MOST_CORRECTION = 1e3
"""One correction multiplies or divides a factor by at most this, which keeps the floats in range."""
_FULL_CORRECTIONS, _QUICK_CORRECTIONS = 12, 2
"""How often the factors are corrected at the start and the end of the fit, and in each round between.

A round changes the shares only a little, so a few corrections keep the nodes near their m.
"""
_LEAST_M, _MOST_M = 1e-12, 1 - 1e-9
"""Each m is kept within these limits, since a correction uses the odds m/(1 − m)."""
_LEAST_HELD, _MOST_HELD = 1e-15, 1 - 1e-12
"""The same for the share that a node maps so far. These are wider, so it can lie on either side of m."""
_FIRST_SQUARINGS = 3
"""The p-norm starts at p = 2³. A small p is smooth, so the fit moves fast, but is far from the maximum."""
_STEP, _MOST_PULL = 2, 2
"""A round multiplies a share by exp(pull·_STEP/p). A longer step is faster, and may overshoot.

The pull is 1 less the ratio of the set's price to the mean price, and is kept within ±_MOST_PULL.
"""
_LEAST_WANT = 1e-4
"""In a p-norm, no entry counts as less than this part of the greatest, so its 64th power is not 0."""
_LEAST_SHARE = 1e-30
"""No share falls below this, since a share of 0 could never grow again. Nor does the mean price."""
_TINY = 1e-300
"""Added to a divisor that may be 0."""
_MOST_RANK = 1 << 40
"""Binomials are capped at this, to fit 64-bit integers. No set that fits in memory has so late a place."""


class Level:
    """All the sets of ``size`` nodes, and all the groups of one node more.

    One vector has a number for each set of every level, and ``sets`` is this level's slice of it. Each column
    of ``holders`` lists the nodes of a set, and each column of ``members`` those of a group. The columns are
    in colexicographic order: by their last node, then by the one before, and so on.

    A *face* of a group is the group without one member, who wants the values of that set's files.
    ``faces[i, g]`` is the place in the vector of group g without its i-th member.
    """

    def __init__(self, nodes: int, size: int, start: int) -> None:
        self.size, self.sets = size, slice(start, start + comb(nodes, size))
        self.holders, self.members = _subsets(nodes, size), _subsets(nodes, size + 1)
        ranks = np.array([[min(comb(k, i), _MOST_RANK) for k in range(nodes)] for i in range(size + 2)])
        self.faces = np.empty_like(self.members)
        place = start + sum(ranks[i][self.members[i]] for i in range(1, size + 1))
        for i in range(size + 1):
            self.faces[i] = place
            if i < size:
                place += ranks[i + 1][self.members[i]] - ranks[i + 1][self.members[i + 1]]

    def by_set(self, entries: Array) -> Array:
        """Given an array shaped like ``faces``, return the sum of each set's entries in it."""
        return np.bincount(self.faces.ravel(), entries.ravel(), self.sets.stop)[self.sets]

    def smooth_prices(self, shares: Array, weights: Array, squarings: int) -> Array:
        """Return each set's *price*: how fast the load rises with that set's share of the files.

        ``shares`` is the vector of all shares, and ``weights`` is w. A maximum has corners, so each group's
        max(d_1, d_2, …, Σd/size) is replaced by the p-norm of those numbers, with p = 2^squarings.
        """
        W = weights[self.members]
        wanted = np.vstack([W * shares[self.faces], np.zeros(W.shape[1])])
        wanted[-1] = wanted.sum(axis=0) / self.size
        wanted /= wanted.max(axis=0) + _TINY
        np.maximum(wanted, _LEAST_WANT, out=wanted)
        powers = wanted.copy()
        for _ in range(squarings):
            powers *= powers
        norms = powers.sum(axis=0) ** (1 / (1 << squarings) - 1)
        powers /= wanted
        return self.by_set(W * norms * (powers[:-1] + powers[-1] / self.size))


class Levels:
    """A ``Level`` for each size from ``smallest`` to ``largest``. Together they have ``count`` sets."""

    def __init__(self, nodes: int, smallest: int, largest: int) -> None:
        self.nodes, self.largest, self.count = nodes, largest, 0
        self._levels = []
        for size in range(smallest, largest + 1):
            self._levels.append(Level(nodes, size, self.count))
            self.count = self._levels[-1].sets.stop

    def __iter__(self) -> Iterator[Level]:
        return iter(self._levels)

    def held(self, sizes: Array) -> Array:
        """Return how many files each node maps, if ``sizes`` is the vector of the files at each set."""
        rows = (np.bincount(row, sizes[level.sets], self.nodes) for level in self for row in level.holders)
        return sum(rows, np.zeros(self.nodes))


def fitted_shares(
    levels: Levels, m: Array, weights: Array, copies: float, rounds: int, norms: int = 2
) -> Array:
    """Return the vector of each set's share of the files, such that node k maps about m[k] at a low load.

    ``copies`` is Σm, and ``weights`` is w on any scale. The result is not finite if no sets of these sizes
    can meet the nodes' m.

    Each node has a factor, and at first a set's share is in proportion to the product of its nodes' factors.
    Each of the ``rounds`` shifts files from sets with a high price to sets with a low one, which is mirror
    descent. It then corrects the factors, so that the nodes map their m again. The prices come from a p-norm,
    and p takes ``norms`` values, each twice the last.
    """
    m = np.clip(m, _LEAST_M, _MOST_M)
    # With room to spare, no node need fill its budget.
    ceiling = 1 if copies > levels.largest else np.inf
    copies = min(copies, levels.largest)
    used = [(level, 1 - abs(copies - level.size)) for level in levels if abs(copies - level.size) < 1]
    shares = np.zeros(levels.count)
    for level, _ in used:
        shares[level.sets] = 1
    factors = np.ones(len(m))

    def scale(by: Array) -> Array:
        """Multiply each set's share by ``by[k]`` for each node k in it, and rescale each level's total.

        Return the share of the files that each node then maps.
        """
        held = np.zeros(len(m))
        for level, part in used:
            mine = shares[level.sets]
            mine *= by[level.holders].prod(axis=0)
            mine *= part / mine.sum()
            held += sum(np.bincount(row, mine, len(m)) for row in level.holders)
        return np.clip(held, _LEAST_HELD, _MOST_HELD)

    for step in range(rounds + 1):
        held = scale(factors)
        for _ in range(_QUICK_CORRECTIONS if 0 < step < rounds else _FULL_CORRECTIONS):
            fitted = np.minimum(ceiling, factors * (m / held * (1 - held) / (1 - m)) ** _DAMPING)
            fitted = np.clip(fitted, factors / _MOST_CORRECTION, factors * _MOST_CORRECTION)
            held, factors = scale(fitted / factors), fitted
        if step == rounds:
            break
        if step == 0:
            factors = np.ones(len(m))
        # p doubles from 8: smooth at first, so that the descent moves, and then nearer the true maximum.
        squarings = _FIRST_SQUARINGS + norms * step // rounds
        for level, _ in used:
            price = level.smooth_prices(shares, weights, squarings)
            mine = shares[level.sets]
            mean = max(float((price * mine).sum() / mine.sum()), _LEAST_SHARE)
            mine *= np.exp(np.clip(1 - price / mean, -_MOST_PULL, _MOST_PULL) * _STEP / (1 << squarings))
            np.maximum(mine, _LEAST_SHARE, out=mine)
    return shares


def _subsets(nodes: int, size: int) -> Array:
    """Return an array with a column for each set of ``size`` of the nodes, in colexicographic order.

    In that order, the sets of s nodes that end with node k are the first C(k, s − 1) sets of s − 1 nodes,
    each with k added.
    """
    sets = np.zeros((0, 1), np.intp)
    for s in range(1, size + 1):
        counts = {k: comb(k, s - 1) for k in range(s - 1, nodes - size + s)}
        sets = np.hstack([np.vstack([sets[:, :n], np.full(n, k)]) for k, n in counts.items()])
    return sets
