"""A layout given by tables: the number of files at each set of nodes, and what is wanted in each group."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from hetcdc_exact._schemes.best.group_arrays import add_groups, balanced_turns
from hetcdc_exact._schemes.best.layout import Team
from hetcdc_exact._schemes.shared.delivery import Block, Exchange, unicast
from hetcdc_exact._schemes.shared.traffic import Tally
from hetcdc_exact._support.progress import report

Array: TypeAlias = np.ndarray[Any, Any]

_CHUNK = 200_000
"""The most batches of files that are looked up at once, which keeps the arrays to a few megabytes."""
_CHOICES = 64
"""The groups choose their senders in this many rounds, so a node overshoots by at most its part of one."""


class Sources(Protocol):
    """Which batches of files the members of groups lack."""

    @property
    def width(self) -> int:
        """The most batches that all the members of one group lack."""

    def batches(self, row: int, groups: Array) -> tuple[Array, Array]:
        """For the member in this row of each group, a row of first files, and one of sizes (some 0)."""


class _Lacked(NamedTuple):
    """The batches that some members lack, one member after another."""

    member: Array
    first: Array
    size: Array
    own: Array
    """How many of the batch's files, from the first on, the member maps after all."""
    end: Array
    """How many files the member wants, up to the end of this batch."""


@dataclass(frozen=True, eq=False)
class TableLayout:
    """Sets of nodes are the columns of an array, padded with K, the number of nodes.

    The sets of `holders` have batches of `sizes` files, one after another. The sets of `members` are the
    groups. `repeats` multiplies every number of files.
    """

    method: str
    functions: Sequence[int]
    holders: Array
    sizes: Array
    members: Array
    lacking: Array
    """For each member of each group, how many files it lacks that the other members hold."""
    extra: Array
    """How many of those, from the first on, the member maps itself with the room that it had left."""
    sources: Sources
    numbers: Array
    """The number by which `sources` knows each group."""
    repeats: int

    @cached_property
    def copies(self) -> tuple[int, int]:
        changes = np.zeros(self._starts[-1] + 1, np.int64)
        changes[self._starts[:-1]] = np.diff((self.holders < len(self.functions)).sum(axis=0), prepend=0)
        for row, extra in enumerate(self.extra):
            for groups in self._chunks(np.flatnonzero(extra)):
                lacked = self._lacked(row, groups)
                first, own = (x[lacked.own > 0] for x in (lacked.first, lacked.own))
                np.add.at(changes, first, 1)
                np.add.at(changes, first + own, -1)
        copies = np.cumsum(changes[:-1])
        return int(copies.min()), int(copies.max())

    @property
    def files(self) -> int:
        return self.repeats * int(self.sizes.sum())

    @cached_property
    def file_counts(self) -> list[int]:
        K = len(self.functions)
        counts = _by_node(self.holders, self.sizes, K) + _by_node(self.members, self.extra, K)
        return [self.repeats * int(count) for count in counts]

    def symbols(self, pieces: int) -> int:
        whole, shared = self._totals
        scale = pieces * self.repeats
        return scale * whole + sum(count * -(-scale * rest // ways) for ways, rest, count in shared)

    def maps(self, node: int) -> Iterator[range]:
        held = np.flatnonzero((self.holders == node).any(axis=0))
        yield from self._ranges(self._starts[held], self.sizes[held])
        for row, members in enumerate(self.members):
            for groups in self._chunks(np.flatnonzero((members == node) & (self.extra[row] > 0))):
                lacked = self._lacked(row, groups)
                yield from self._ranges(lacked.first, lacked.own)

    def exchanges(self, pieces: int) -> Iterator[Exchange]:
        K = len(self.functions)
        for groups, _, turns in self._lots(pieces):
            columns = self.members.T[groups].tolist(), turns.T.tolist(), self._wants(groups, pieces)
            for members, lengths, wants in zip(*columns, strict=True):
                yield Exchange(wants, [turn for k, turn in zip(members, lengths, strict=True) if k < K])
        yield from self._unicasts(pieces)

    def add_traffic(self, tally: Tally, pieces: int) -> None:
        per_file, done = self._per_file(pieces), 0
        for groups, wanted, turns in self._lots(pieces):
            report("counting messages", done := done + len(groups), len(self.numbers))
            members, ends = self.members[:, groups], []
            for row, nodes in enumerate(members):
                lacked = self._lacked(row, groups)
                inner = lacked.end < (self.lacking[row, groups] - self.extra[row, groups])[lacked.member]
                ends.append((lacked.member[inner], per_file[nodes[lacked.member[inner]]] * lacked.end[inner]))
            add_groups(tally, members, wanted, turns, ends, len(self.functions))
        tally.add_exchanges(self._unicasts(pieces))

    def _lots(self, pieces: int) -> Iterator[tuple[Array, Array, Array]]:
        """Some groups at a time, with what each member wants and sends. Every lot samples the whole table."""
        shared, per_file = np.flatnonzero(~self._alone), self._per_file(pieces)
        count, sent = -(-len(shared) * self.sources.width // _CHUNK), np.zeros_like(per_file)
        for groups in (shared[i::count] for i in range(count)):
            members = self.members[:, groups]
            wanted = per_file[members] * (self.lacking[:, groups] - self.extra[:, groups])
            yield groups, wanted, balanced_turns(members, wanted, sent, -(-_CHOICES // count))

    @cached_property
    def _starts(self) -> Array:
        return np.concatenate([[0], np.cumsum(self.sizes)])

    @cached_property
    def _alone(self) -> Array:
        """The groups of a single node. Each batch that it lacks there has one holder, who unicasts it."""
        return np.asarray((self.members < len(self.functions)).sum(axis=0) < 2)

    def _unicasts(self, pieces: int) -> Iterator[Exchange]:
        for wants in self._wants(np.flatnonzero(self._alone), pieces):
            for k, blocks in wants.items():
                for block in blocks:
                    batch = np.searchsorted(self._starts, block.files.start // self.repeats, "right") - 1
                    yield unicast(int(self.holders[:, batch].min()), k, block)

    def _per_file(self, pieces: int) -> Array:
        """For each node, the pieces that it wants for one file of the tables."""
        lengths = [W * pieces * self.repeats for W in (*self.functions, 0)]
        fits = max(lengths) * (int(self.lacking.sum()) + 1) * len(lengths) < 1 << 62
        return np.array(lengths, np.int64 if fits else object)

    def _wants(self, groups: Array, pieces: int) -> list[dict[int, list[Block]]]:
        """For each of these groups, the blocks that each member gets in it."""
        K, members = len(self.functions), self.members.T[groups].tolist()
        wants: list[dict[int, list[Block]]] = [{k: [] for k in nodes if k < K} for nodes in members]
        for row in range(len(self.members)):
            lacked = self._lacked(row, groups)
            ranges = self._ranges(lacked.first + lacked.own, lacked.size - lacked.own)
            for i, files in zip(lacked.member.tolist(), ranges, strict=True):
                if files:
                    k = members[i][row]
                    wants[i][k].append(
                        Block(files, 0, pieces * self.functions[k] * (files.stop - files.start))
                    )
        return wants

    def _lacked(self, row: int, groups: Array) -> _Lacked:
        """The batches that the member in this row lacks, in each of these groups."""
        firsts, sizes = self.sources.batches(row, self.numbers[groups])
        member, slot = np.nonzero(sizes * (self.lacking[row, groups] > 0)[:, None])
        size, end = (
            sizes[member, slot],
            np.cumsum(sizes, axis=1)[member, slot] - self.extra[row, groups[member]],
        )
        return _Lacked(member, firsts[member, slot], size, np.clip(size - end, 0, size), np.maximum(end, 0))

    def _chunks(self, groups: Array) -> Iterator[Array]:
        """These groups, few enough at a time that their batches can be looked up at once."""
        step = max(1, _CHUNK // self.sources.width)
        return (groups[i : i + step] for i in range(0, len(groups), step))

    def _ranges(self, firsts: Array, sizes: Array) -> Iterator[range]:
        """Batches of the tables as ranges of real files, which are `repeats` times as many."""
        for first, size in zip(firsts.tolist(), sizes.tolist(), strict=True):
            yield range(self.repeats * first, self.repeats * (first + size))

    @cached_property
    def _totals(self) -> tuple[int, list[tuple[int, int, int]]]:
        """`group_cost` over all groups: its whole part, and how often each fraction `rest/ways` remains."""
        K, most = len(self.functions), max(self.functions) * int(self.lacking.sum())
        W = np.array(
            [*self.functions, 0], dtype=np.int64 if max(most, *self.functions) * K < 1 << 62 else object
        )
        longest = total = np.zeros(self.members.shape[1], W.dtype)
        for members, lacking, extra in zip(self.members, self.lacking, self.extra, strict=True):
            wanted = W[members] * (lacking - extra)
            longest, total = np.maximum(longest, wanted), total + wanted
        ways = np.maximum(1, (self.members < K).sum(axis=0) - 1)
        total = np.maximum(total, longest * ways)
        kinds, counts = np.unique(ways * K + (total % ways).astype(np.int64), return_counts=True)
        shared = [
            (*divmod(kind, K), count) for kind, count in zip(kinds.tolist(), counts.tolist(), strict=True)
        ]
        return int((total // ways).sum()), shared


def table_layout(
    method: str,
    team: Team,
    batches: tuple[Array, Array],
    groups: tuple[Array, Array],
    sources: Sources,
    repeats: int,
) -> TableLayout:
    """Drop the empty batches and idle groups, and spend each node's spare room on files that it lacks."""
    K = len(team.budgets)
    holders, sizes = (table[..., batches[1] > 0] for table in batches)
    reduces = np.array([W > 0 for W in team.functions] + [False])
    lacking = groups[1] * reduces[groups[0]]
    busy = np.flatnonzero(lacking.any(axis=0))
    members, lacking = (np.ascontiguousarray(table[:, busy]) for table in (groups[0], lacking))
    extra = np.zeros_like(lacking)
    weights = np.array([W / max(1, *team.functions) for W in team.functions] + [0])
    wanted = weights[members] * lacking
    ways = (members < K).sum(axis=0) - 1
    held = _by_node(holders, sizes, K)
    if ((held + _by_node(members, lacking, K) != team.files) & reduces[:K]).any():
        raise AssertionError("the groups do not hold every file that a node lacks")
    room = np.array(team.budgets) - held
    entries = np.flatnonzero(np.append(room > 0, False)[members] & (lacking > 0))
    entries = entries[np.argsort(members.ravel()[entries], kind="stable")]
    bounds = np.searchsorted(members.ravel()[entries], np.arange(K + 1))
    for k in np.flatnonzero(np.diff(bounds)):
        rows, columns = np.divmod(entries[bounds[k] : bounds[k + 1]], len(busy))
        # A file saves a whole symbol where this node alone sets a group's length, and elsewhere less.
        others = wanted[:, columns]
        others[rows, np.arange(len(rows))] = 0
        level = np.maximum(others.max(axis=0), others.sum(axis=0) / np.maximum(1, ways[columns] - 1))
        have = lacking[rows, columns]
        excess = np.clip(have - np.ceil(level / max(weights[k], 1e-18) - 1e-9), 0, None).astype(np.int64)
        first = _evenly(int(room[k]), excess)
        extra[rows, columns] = first + _evenly(int(room[k] - first.sum()), have - first)
        wanted[rows, columns] -= weights[k] * extra[rows, columns]
    return TableLayout(
        method, team.functions, holders, sizes, members, lacking, extra, sources, busy, repeats
    )


def _evenly(total: int, limits: Array) -> Array:
    """Up to `total` in all, in proportion to `limits` and within them."""
    whole = int(limits.sum())
    return limits if whole <= total else np.diff(np.cumsum(limits) * total // whole, prepend=0)


def _by_node(sets: Array, amounts: Array, nodes: int) -> Array:
    """The sum of the amounts at each node. Numbers of files are small enough for doubles to add exactly."""
    spread = np.broadcast_to(amounts, sets.shape)
    return np.bincount(sets.ravel(), spread.ravel(), nodes + 1)[:nodes].astype(np.int64)
