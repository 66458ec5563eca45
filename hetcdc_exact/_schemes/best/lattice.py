"""Lattices: the nodes form *axes*, each of which shares out the files, and a group has a node from each axis.

With g axes, a symbol serves g − 1 nodes, and it takes far fewer files than all sets of g nodes do (Woolsey,
Chen and Ji). The last axis is the sum of the others, which saves its factor of N (Konstantinidis and
Ramamoorthy). Unequal nodes take unequal stretches of their axis, and a stretch may be left to nobody.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod

import numpy as np

from hetcdc_exact._schemes.best.layout import Team
from hetcdc_exact._schemes.best.table import Array, TableLayout, table_layout
from hetcdc_exact._schemes.shared.rounding import apportion

Axes = Sequence[Sequence[int]]

_MOST_ENTRIES = 3_000_000
"""The most points times axes. Tables of that size take about a second and 100 MB."""
_POINTS = 1 << 18
"""Past twice this many files, a smaller lattice is repeated: sorting more would gain little."""
_MOST_AXES = 16
"""More axes than this, of two nodes or more, come near the limit on entries."""
_DROPPED = 4
"""The most files, for each node, that are left out so that the floors in the budgets cover the others."""
_SHORTFALL = 8
"""An axis that lacks over one file in this many is short, even if floors could explain it."""
_FILLED = Fraction(4, 5)
"""The least share of a full lattice's files at which one is tried. With fewer, too many groups have gaps."""


class _Lines:
    """At a point of the lattice, a node lacks the files at the other points of the line along its axis."""

    def __init__(self, sizes: Array) -> None:
        self._shape, self._sizes = sizes.shape, sizes.ravel().astype(np.int32)
        self._firsts = np.cumsum(self._sizes, dtype=np.int32) - self._sizes
        self.width = sum(self._shape)

    def batches(self, row: int, groups: Array) -> tuple[Array, Array]:
        length, stride = self._shape[row], prod(self._shape[row + 1 :])
        moves = np.arange(length) - (groups // stride % length)[:, None]
        points = groups[:, None] + moves * stride
        return self._firsts[points], self._sizes[points] * (moves != 0)


def tight_axes(team: Team, order: Sequence[int]) -> list[list[int]]:
    """Cut the nodes, in this order, into runs that can just map every file. The last may fall short."""
    axes: list[list[int]] = [[]]
    for k in order:
        if axes[-1] and _covers(team, axes[-1]):
            axes.append([])
        axes[-1].append(k)
    return axes


def lattice_fits(lengths: Sequence[int], files: int) -> bool:
    """Whether axes of so many nodes have files for nearly every point, and tables that are small enough."""
    # A full lattice has a file for each point of all axes but the shortest.
    shortest = min((length for length in lengths if length > 1), default=1)
    roomy = _FILLED * prod(lengths) <= min(files, 2 * _POINTS) * shortest
    return roomy and len(lengths) * prod(lengths) <= _MOST_ENTRIES


def lattice_options(team: Team) -> Iterator[tuple[float, Axes]]:
    """Ways to form axes that N allows, each with the gain that it would have if all went evenly."""
    order = sorted((k for k, M in enumerate(team.budgets) if M), key=team.budgets.__getitem__, reverse=True)
    options = []
    for nodes in (order, order[::-1]):
        options.append(axes := tight_axes(team, nodes))
        if len(axes) > 2 and not _covers(team, axes[-1]):
            options.append([*axes[:-2], axes[-2] + axes[-1]])
    for count in range(min(_MOST_AXES, len(order), (sum(team.budgets) + len(order)) // team.files), 2, -1):
        axes = [[] for _ in range(count)]
        for k in order:
            min(axes, key=lambda axis: sum(team.budgets[i] for i in axis)).append(k)
        options.append(axes)
    seen = set()
    for axes in options:
        axes[-1] = axes[-1] + [k for k, M in enumerate(team.budgets) if not M]
        lengths = [len(axis) + (not _covers(team, axis)) for axis in axes]
        kind = tuple(
            sorted(tuple(sorted((team.budgets[k], team.functions[k]) for k in axis)) for axis in axes)
        )
        if len(axes) > 2 and lattice_fits(lengths, team.files) and kind not in seen:
            seen.add(kind)
            yield (
                sum(min(team.files, sum(team.budgets[k] for k in axis)) for axis in axes) / team.files - 1,
                axes,
            )


def lattice_layouts(team: Team, axes: Axes) -> Iterator[TableLayout]:
    """The lattice on these axes, at a few resolutions. A few files may be left out, to make up for floors."""
    repeats = max(1, team.files // _POINTS)
    full = [axis for axis in axes if _covers(team, axis)]
    for N in range(team.files // repeats, 0, -1)[: _DROPPED * len(team.budgets)]:
        part = team.one_repeat(N, repeats, axes)
        if all(sum(part.budgets[k] for k in axis) >= N for axis in full):
            break
    K, quotas = len(team.budgets), []
    for axis in axes:
        budgets = [part.budgets[k] for k in axis]
        shares = apportion(N, budgets) if sum(budgets) > N else budgets
        quotas.append(
            dict(zip(axis, shares, strict=True)) | ({K: N - sum(shares)} if sum(shares) < N else {})
        )
    if len(axes) * prod(map(len, quotas)) > _MOST_ENTRIES:
        return
    finest = [round(N / min((n for k, n in quota.items() if n and k < K), default=N)) for quota in quotas]
    coarsest = [len(quota) for quota in quotas]
    # A node that maps every file is an axis to itself. It adds no points, and cannot be the sum.
    shared = [step for step, length in zip(finest, coarsest, strict=True) if length > 1] or [1]
    resolutions = [finest if prod(shared) <= 2 * N * min(shared) else coarsest]
    if finest != coarsest or len(set(shared)) > 1:
        even = max(2, int(N ** (1 / max(1, len(shared) - 1)) + 1e-9))
        resolutions.append([even if length > 1 else 1 for length in coarsest])
    for steps in resolutions:
        order = sorted(range(len(axes)), key=lambda i: (coarsest[i] > 1, -steps[i]))
        layout = _lattice(part, [quotas[i] for i in order], [steps[i] for i in order], repeats)
        if layout:
            yield layout


def _covers(team: Team, axis: Sequence[int]) -> bool:
    """Whether these nodes could map every file, but for the floors in their budgets."""
    budgets = sum(team.budgets[k] for k in axis)
    return budgets + min(len(axis) - 1, team.files // _SHORTFALL) >= team.files


def _lattice(team: Team, quotas: list[dict[int, int]], steps: list[int], repeats: int) -> TableLayout | None:
    """The lattice in which each node maps its quota of files, or None if a file would have no holder.

    Axis i has `steps[i]` positions, and `quotas[i]` has its nodes, with K for the files of nobody. Each file
    gets a point. On each axis, the files are sorted by position and handed out by the quotas.
    """
    K, N = len(team.budgets), team.files
    random = np.random.RandomState(0)
    rest, total, cell = np.arange(N), np.zeros(N, np.int64), np.zeros(N, np.int64)
    lead = next((i for i, quota in enumerate(quotas) if len(quota) > 1), 0)
    first = rest % steps[lead]
    for i, (quota, step) in enumerate(zip(quotas, steps, strict=True)):
        # Counting runs through the axes in turn. The first digit shifts the others, so that any N is even.
        rest, digit = np.divmod(rest, step)
        position: Array = (digit + (total if i == len(steps) - 1 else first if i > lead else 0)) % step
        total += position
        owner = np.empty(N, np.int64)
        owner[np.argsort(position * N + random.permutation(N))] = np.repeat(
            range(len(quota)), [*quota.values()]
        )
        cell = cell * len(quota) + owner
    shape = [len(quota) for quota in quotas]
    sizes = np.bincount(cell, minlength=prod(shape)).reshape(shape)
    if all(K in quota for quota in quotas) and sizes.flat[-1]:
        return None
    points = np.indices(shape, np.int16).reshape(len(shape), -1)
    members: Array = np.array(
        [np.array([*quota], np.int16)[row] for quota, row in zip(quotas, points, strict=True)]
    )
    lacking = np.array(
        [(sizes.sum(axis=i, keepdims=True) - sizes).ravel() for i in range(len(shape))], np.int32
    )
    method = "in a lattice of " + " x ".join(str(len(quota) - (K in quota)) for quota in quotas) + " nodes"
    return table_layout(method, team, (members, sizes.ravel()), (members, lacking), _Lines(sizes), repeats)
