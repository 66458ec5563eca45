"""The groups in which a given placement's values can be sent, and the moves between them, as arrays.

A node k needs its values of the files at a set T that it is not in. It can get them in the *group* T + k,
where one XOR serves every member but its sender. Each member of each group has a *slot*, which holds what it
gets there. A *move* hands some of that down to the slot of k in the group that lacks one node of T.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import comb
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hetcdc_exact._placement.model import NodeSet

Array: TypeAlias = NDArray[Any]

_NODE_BITS = 8
"""A placement has fewer than 256 nodes, so a node's number is one byte."""
_KEY_BITS = 63


class Sets(NamedTuple):
    """Sets of one size, and what they owe."""

    nodes: Array
    """A row for each set, with its nodes in ascending order."""
    owed: Array
    """For each set and each node of the cluster, how many of the set's files that node lacks."""


def distinct(rows: Array) -> tuple[Array, Array]:
    """Return the different rows of nodes in ascending order, and the place of each row among them."""
    keys, bits = np.zeros(len(rows), np.int64), 0
    for column in rows.T:
        if bits + _NODE_BITS > _KEY_BITS:  # The keys so far are replaced by their ranks, which are shorter.
            keys, bits = np.unique(keys, return_inverse=True)[1], len(rows).bit_length()
        keys, bits = keys << _NODE_BITS | column, bits + _NODE_BITS
    different, places = np.unique(keys, return_inverse=True)
    examples = np.zeros(len(different), np.int64)
    examples[places] = np.arange(len(rows))
    return rows[examples], places


class Level(NamedTuple):
    """The groups of one size. Their slots are consecutive, group by group."""

    groups: Array
    """A row for each group, with its members in ascending order."""
    slots: slice
    sources: Array
    """The slots from which values can move."""
    targets: Array
    """For each of those slots, a row of the slots to which they can move: one for each holder left out."""

    def of(self, amounts: Array) -> Array:
        """Given an amount for every slot, return this level's, with a row for each group."""
        return amounts[self.slots].reshape(self.groups.shape)


@dataclass(frozen=True)
class Network:
    """Every group and move, from the largest groups to the smallest."""

    levels: Sequence[Level]
    members: Array
    """The node of each slot."""
    files: Array
    """For each slot, the number of files that the other members owe its node, before any move."""

    @property
    def move_count(self) -> int:
        return sum(level.targets.size for level in self.levels)

    def load(self, wanted: Array) -> float:
        """Estimate what all the groups send, if each slot's node gets so much in it."""
        rows = (level.of(wanted) for level in self.levels)
        return sum(float(np.maximum(d.max(1), d.sum(1) / (d.shape[1] - 1)).sum()) for d in rows)

    def moved(self, amounts: Sequence[Array], per_file: Array) -> tuple[list[Array], Array]:
        """Round moves, which are in files, to whole units. A file is ``per_file[k]`` units for node k.

        Returns the moves in those units, and what each slot then holds. No slot hands down more than it has.
        """
        units = per_file[self.members]
        held, whole = self.files * units, []
        for level, moved in zip(self.levels, amounts, strict=True):
            # Rounding the running sums keeps the error of each slot's total under half a unit.
            sums = np.rint(np.cumsum(moved.astype(float), axis=1) * units[level.sources, None])
            sums = np.minimum(sums.astype(np.int64), held[level.sources, None])
            whole.append(np.diff(sums, axis=1, prepend=0))
            held[level.sources] -= sums[:, -1]
            np.add.at(held, level.targets.ravel(), whole[-1].ravel())
        return whole, held

    def no_moves(self) -> list[Array]:
        return [np.zeros(level.targets.shape) for level in self.levels]

    def listed(self, amounts: Sequence[Array]) -> Iterator[tuple[int, NodeSet, NodeSet, Any]]:
        """Given an amount for each of each level's targets, list the moves whose amount is not 0.

        Each comes as the receiver, the set that hands down, the set that takes over, and the amount.
        """
        for level, moved in zip(self.levels, amounts, strict=True):
            rows, columns = np.nonzero(moved)
            slots = level.sources[rows]
            groups = level.groups[(slots - level.slots.start) // level.groups.shape[1]].tolist()
            entries = self.members[slots].tolist(), groups, columns.tolist(), moved[rows, columns].tolist()
            for k, group, column, amount in zip(*entries, strict=True):
                group.remove(k)
                yield k, tuple(group), (*group[:column], *group[column + 1 :]), amount


class _Owing(NamedTuple):
    sets: Sets
    subsets: Array | None = None
    """For each set and each of its nodes, the place of the set without that node, among the next smaller."""


def without_moves(owing: Mapping[int, Sets], reduces: Array, most: int) -> Network | None:
    """Return the groups of these sets, unless they may have over ``most`` slots.

    The sets are listed by size, and ``reduces`` marks the nodes that have any function.
    """
    K = len(reduces)
    groups = {size: min(len(sets.nodes) * (K - size), comb(K, size + 1)) for size, sets in owing.items()}
    if sum(count * (size + 1) for size, count in groups.items()) > most:
        return None
    return _network([_Owing(owing[size]) for size in sorted(owing)], reduces)


def with_moves(owing: Mapping[int, Sets], reduces: Array, most: int) -> Network | None:
    """Return the groups of these sets and of all their subsets, unless there may be over ``most`` moves."""
    if 2 ** max(owing) > most:  # One largest set has so many subsets by itself.
        return None
    levels, sets, K = [], owing[max(owing)], len(reduces)
    for size in range(max(owing), 1, -1):
        most -= len(sets.nodes) * size * max(1, K - size)
        if most < 0:
            return None
        smaller = np.concatenate([np.delete(sets.nodes, column, axis=1) for column in range(size)])
        own = owing.get(size - 1, Sets(smaller[:0], sets.owed[:0]))
        nodes, places = distinct(np.concatenate([smaller, own.nodes]))
        levels.append(_Owing(sets, places[: len(smaller)].reshape(size, -1).T))
        sets = Sets(nodes, np.zeros((len(nodes), K), np.int64))
        sets.owed[places[len(smaller) :]] = own.owed
    return _network([_Owing(sets), *reversed(levels)], reduces)


def _network(from_smallest: Sequence[_Owing], reduces: Array) -> Network:
    levels, files, start = [], [], 0
    slot_below: Array = np.zeros((0, len(reduces)), np.int64)
    for (nodes, owed), subsets in from_smallest:
        count, size = nodes.shape
        served = np.tile(reduces, (count, 1))
        served[np.arange(count)[:, None], nodes] = False
        rows, receivers = np.nonzero(served)
        joined = np.column_stack([nodes[rows], receivers.astype(np.uint8)])
        groups, places = distinct(np.sort(joined, axis=1))
        slots = places * (size + 1) + (joined < joined[:, -1:]).sum(1)
        files.append(np.zeros(groups.size, np.int64))
        files[-1][slots] = owed[rows, receivers]
        slots += start
        if subsets is None:
            sources, targets = slots[:0], np.zeros((0, size), np.int64)
        else:
            sources, targets = slots, slot_below[subsets[rows], receivers[:, None]]
        levels.append(Level(groups, slice(start, start + groups.size), sources, targets))
        slot_below = np.zeros(served.shape, np.int64)
        slot_below[rows, receivers] = slots
        start += groups.size
    members = np.concatenate([level.groups.ravel() for level in levels])
    return Network(levels[::-1], members, np.concatenate(files))
