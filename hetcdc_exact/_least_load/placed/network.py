"""The groups in which a given placement's values can be sent, and the moves between them, as arrays.

A node k needs its values of the files at a set T that it is not in. It can get them in the *group* T + k,
where one XOR serves every member but its sender. Each member of each group has a *slot*, which holds what it
gets there. A *move* hands some of that down to the slot of k in the group that lacks one node of T.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hetcdc_exact._placement.model import NodeSet

Array: TypeAlias = NDArray[Any]

_NODE_BITS = 8
"""A placement has fewer than 256 nodes, so a node's number is one byte."""
_KEY_BITS = 63


class Sets(NamedTuple):
    """Sets of one size."""

    nodes: Array
    """A row for each set, with its nodes in ascending order."""
    files: Array
    """How many files each set has."""


def by_size(counts: Mapping[NodeSet, int]) -> dict[int, Sets]:
    """Turn the number of files at each set into arrays, for each size of set."""
    listed = defaultdict(list)
    for nodes in counts:
        listed[len(nodes)].append(nodes)
    return {
        size: Sets(np.array(sets, np.uint8), np.array([counts[nodes] for nodes in sets], np.int64))
        for size, sets in listed.items()
    }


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


def merged(parts: Sequence[Sets]) -> tuple[Sets, Array]:
    """Add up lists of sets of one size. Also return the place of each listed set in the sum."""
    nodes, places = distinct(np.concatenate([part.nodes for part in parts]))
    files = np.zeros(len(nodes), np.int64)
    np.add.at(files, places, np.concatenate([part.files for part in parts]))
    return Sets(nodes, files), places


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
    """For each slot, the number of files that its node needs and exactly the other members hold."""

    @property
    def move_count(self) -> int:
        return sum(level.targets.size for level in self.levels)

    def load(self, wanted: Array) -> float:
        """Estimate what all the groups send, if each slot's node gets so much in it."""
        rows = (level.of(wanted) for level in self.levels)
        return sum(float(np.maximum(d.max(1), d.sum(1) / (d.shape[1] - 1)).sum()) for d in rows)

    def moves(self, amounts: Sequence[Array]) -> Iterator[tuple[int, NodeSet, int, Any]]:
        """Given amounts in the shape of each level's targets, list those that are not 0.

        Each comes as the receiver, the holders, the holder that is left out, and the amount.
        """
        for level, moved in zip(self.levels, amounts, strict=True):
            rows, columns = np.nonzero(moved)
            slots = level.sources[rows]
            groups = level.groups[(slots - level.slots.start) // level.groups.shape[1]].tolist()
            entries = self.members[slots].tolist(), groups, columns.tolist(), moved[rows, columns].tolist()
            for k, group, column, amount in zip(*entries, strict=True):
                group.remove(k)
                yield k, tuple(group), group[column], amount


class _Holders(NamedTuple):
    sets: Sets
    subsets: Array | None
    """For each set and each of its nodes, the place of the set without that node, among the next smaller."""


def without_moves(placed: Mapping[int, Sets], reduces: Array) -> Network:
    """Return the groups of the sets that have files. ``reduces`` tells which nodes have any function."""
    return _network([_Holders(placed[size], None) for size in sorted(placed, reverse=True)], reduces)


def with_moves(placed: Mapping[int, Sets], reduces: Array, most: int) -> Network | None:
    """Return the groups of those sets and of all their subsets, unless that takes over ``most`` moves."""
    holders, sets = [], placed[max(placed)]
    for size in range(max(placed), 1, -1):
        most -= size * max(len(sets.nodes), slots_in_need(sets, reduces))
        if most < 0:
            return None
        smaller = np.concatenate([np.delete(sets.nodes, column, axis=1) for column in range(size)])
        parts = [Sets(smaller, np.zeros(len(smaller), np.int64))]
        below, places = merged([*parts, placed[size - 1]] if size - 1 in placed else parts)
        holders.append(_Holders(sets, places[: len(smaller)].reshape(size, -1).T))
        sets = below
    return _network([*holders, _Holders(sets, None)], reduces)


def slots_in_need(sets: Sets, reduces: Array) -> int:
    """Count the pairs of a set and a reducing node outside it."""
    return len(sets.nodes) * int(reduces.sum()) - int(reduces[sets.nodes].sum())


def _network(holders: Sequence[_Holders], reduces: Array) -> Network:
    levels, files, start = [], [], 0
    slot_below = np.zeros((0, len(reduces)), np.int64)
    for (nodes, counts), subsets in reversed(holders):
        count, size = nodes.shape
        needs = np.tile(reduces, (count, 1))
        needs[np.arange(count)[:, None], nodes] = False
        owing, receivers = np.nonzero(needs)
        joined = np.column_stack([nodes[owing], receivers.astype(np.uint8)])
        groups, places = distinct(np.sort(joined, axis=1))
        slots = places * (size + 1) + (joined < joined[:, -1:]).sum(1)
        files.append(np.zeros(groups.size, np.int64))
        files[-1][slots] = counts[owing]
        slots += start
        if subsets is None:
            sources, targets = slots[:0], np.zeros((0, size), np.int64)
        else:
            sources, targets = slots, slot_below[subsets[owing], receivers[:, None]]
        levels.append(Level(groups, slice(start, start + groups.size), sources, targets))
        slot_below = np.zeros(needs.shape, np.int64)
        slot_below[owing, receivers] = slots
        start += groups.size
    members = np.concatenate([level.groups.ravel() for level in levels])
    return Network(levels[::-1], members, np.concatenate(files))
