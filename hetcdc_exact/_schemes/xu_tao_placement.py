"""The second step of the file allocation (10) in whole files.

Nodes count from 0 here. Only non-empty sub-batches are ever held, so the work follows their number and not
2^K. They are held in arrays, of Python integers where 64 bits would not do.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hetcdc_exact._schemes.shared.design import MAX_ENTRIES, MAX_SUB_BATCHES
from hetcdc_exact._schemes.shared.traffic import Tally, Traffic
from hetcdc_exact._support.progress import report

Array: TypeAlias = np.ndarray[Any, Any]

_MOST_PARTS = 2 * MAX_ENTRIES
"""The most sub-batches times the nodes of their group, which is the work of counting the messages: seconds.
A group too wide for 64 bits counts twice. No plan that can be written out comes past this."""
_WIDEST = 53
"""The most nodes whose mask fits one word with the number of an owner, which has 9 bits."""
_CHUNK = 50_000
"""About how many sub-batches have their messages worked out at once, which keeps the arrays small."""


@dataclass(frozen=True)
class Counts:
    """For each node: its budget M_k, its batch l_k·N, and its functions W_k."""

    budgets: Sequence[int]
    batches: Sequence[int]
    functions: Sequence[int]

    def high_nodes(self) -> list[int]:
        """The nodes with room for optional files, strongest first."""
        high = (k for k, budget in enumerate(self.budgets) if budget > self.batches[k])
        return sorted(high, key=self.budgets.__getitem__, reverse=True)

    def unicast_symbols(self) -> int:
        """What the nodes with no optional files are sent, whatever the groups are."""
        files = sum(self.batches)
        nodes = zip(self.budgets, self.batches, self.functions, strict=True)
        return sum(W * (files - M) for M, batch, W in nodes if batch == M)


class Multicasts(NamedTuple):
    """Some of a group's messages. The first four arrays have an entry for each."""

    senders: Array
    lengths: Array
    """The longest part, as in (5)."""
    receivers: Array
    """The nodes that have a part in it."""
    part_counts: Array
    part_receivers: Array
    """The node that each part is for, message after message."""


@dataclass(frozen=True, eq=False)
class Group:
    """HighCL nodes that share multicasts, and the split of every node's batch among them.

    Sub-batch i has `sizes[i]` files of the batch of `owners[i]`, which are optional to exactly `holders[i]`.
    The owners ascend. A set of the group's nodes is a bit mask, in which bit j stands for `nodes[j]`.
    """

    nodes: Sequence[int]
    owners: Array
    holders: Array
    sizes: Array

    def split(self, owner: int) -> dict[int, int]:
        """The size of the owner's sub-batch at each set Ψ, in ascending order of Ψ."""
        own = slice(*self.owners.searchsorted(np.array([owner, owner + 1], self.owners.dtype)))
        return dict(sorted(zip(self.holders[own].tolist(), self.sizes[own].tolist(), strict=True)))

    def multicasts(self, functions: Sequence[int]) -> Iterator[Multicasts]:
        """An owner sends each set Ψ one message, with a part for each node from the others' sub-batch."""
        reducing = [j for j, k in enumerate(self.nodes) if functions[k]]
        if not reducing:
            return
        nodes, width = np.array(self.nodes, np.int16)[reducing], len(self.nodes)
        bits = np.array([1 << j for j in reducing], self.holders.dtype)
        kind = np.int64 if int(self.sizes.sum()) * sum(functions) < 1 << 63 else object
        counts = np.array([functions[k] for k in nodes], kind)
        cuts = {*self.owners.searchsorted(self.owners[::_CHUNK]).tolist(), len(self.owners)}
        for chunk in (slice(*ends) for ends in pairwise(sorted(cuts))):
            owners, holders = self.owners[chunk], self.holders[chunk]
            columns, rows = np.nonzero((holders & bits[:, None] == 0) & (owners != nodes[:, None]))
            if len(rows):
                keys = (owners.astype(bits.dtype) << width | holders)[rows] | bits[columns]
                order = np.argsort(keys)
                rows, columns = rows[order], columns[order]
                firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
                lengths = np.maximum.reduceat(self.sizes[chunk].astype(kind)[rows] * counts[columns], firsts)
                receivers, parts = np.add.reduceat(bits[columns], firsts), np.diff(firsts, append=len(rows))
                yield Multicasts(owners[rows[firsts]], lengths, receivers, parts, nodes[columns])


@dataclass(frozen=True)
class Grouping:
    """Groups that together hold every HighCL node, and the number of symbols that they are sent."""

    groups: Sequence[Group]
    symbols: int

    def traffic(self, functions: Sequence[int], tally: Tally) -> Traffic:
        """Add the multicasts to the `tally` of unicasts.

        Three or more nodes are sender and receivers in at most one group, so only the pairs need be kept.
        """
        larger = 0
        for done, group in enumerate(self.groups):
            # A sender within the group is one of its bits, and any other is a number above them.
            bits = {k: 1 << j for j, k in enumerate(group.nodes)}
            labels = [bits.get(k, k + 1 << len(bits)) for k in range(len(functions))]
            sets = [np.zeros(0, np.int64)]
            for senders, lengths, receivers, part_counts, part_receivers in group.multicasts(functions):
                report("counting messages", done, len(self.groups))
                tally.messages += len(senders)
                owners, firsts = np.unique(senders, return_index=True)
                totals = np.add.reduceat(lengths, firsts)
                tally.sent.update(dict(zip(owners.tolist(), totals.tolist(), strict=True)))
                received = np.zeros(len(functions), lengths.dtype)
                np.add.at(received, part_receivers, np.repeat(lengths, part_counts))
                tally.received.update(dict(enumerate(received.tolist())))
                alone = receivers & receivers - 1 == 0
                for owner, bit in set(zip(senders[alone].tolist(), receivers[alone].tolist(), strict=True)):
                    tally.groups.add(1 << owner | 1 << group.nodes[bit.bit_length() - 1])
                sets.append((np.array(labels, receivers.dtype)[senders] | receivers)[~alone])
            larger += int(np.count_nonzero(np.diff(np.sort(np.concatenate(sets)), prepend=-1)))
        total = tally.total(len(functions))
        return total._replace(groups=total.groups + larger)


def place(counts: Counts, partition: Sequence[Sequence[int]]) -> Grouping | None:
    """Split the batches for these groups, and count their symbols. None if there are too many parts."""
    if (groups := split_batches(counts, partition)) is None:
        return None
    lengths = (sent.lengths for group in groups for sent in group.multicasts(counts.functions))
    return Grouping(groups, sum(int(chunk.sum()) for chunk in lengths))


def split_batches(counts: Counts, partition: Sequence[Sequence[int]]) -> list[Group] | None:
    """Split the batches for each group, whose nodes take turns in order. None if there are too many parts."""
    groups, room, parts = [], MAX_SUB_BATCHES, _MOST_PARTS
    owners = np.array([k for k, size in enumerate(counts.batches) if size], np.int16)
    sizes = np.array([*filter(None, counts.batches)], np.int64 if sum(counts.batches) < 1 << 31 else object)
    for done, nodes in enumerate(partition):
        wide = len(nodes) > _WIDEST
        group = Group(sorted(nodes), owners, np.zeros(len(owners), object if wide else np.int64), sizes)
        for node in nodes:
            report("sharing out the optional files", done, len(partition))
            group = _with_optional_files(group, node, counts.budgets[node] - counts.batches[node])
            if len(group.sizes) > min(room, parts // (len(nodes) << wide)):
                return None
        room, parts = room - len(group.sizes), parts - len(group.sizes) * (len(nodes) << wide)
        groups.append(group)
    return groups


def _with_optional_files(group: Group, node: int, total: int) -> Group:
    """Give `node` the same share, as nearly as can be, of every sub-batch of the other nodes.

    Largest remainders treat equal sub-batches alike, which keeps the parts of a multicast level and wastes
    far less on padding than carrying the error from one sub-batch to the next. Ties go to the earlier one.
    """
    weights = np.where(group.owners == node, 0, group.sizes)
    whole = int(weights.sum())
    shares = weights * total // whole
    if left := total - int(shares.sum()):
        remainders = weights * total - shares * whole
        least = np.sort(remainders)[-left]  # With so many ties, this is quicker than `np.partition`.
        above = np.flatnonzero(remainders > least)
        shares[above] += 1
        shares[np.flatnonzero(remainders == least)[: left - len(above)]] += 1
    kept, taken = np.flatnonzero(group.sizes > shares), np.flatnonzero(shares > 0)
    parents = np.concatenate([kept, taken])
    order = np.argsort(group.owners[parents], kind="stable")
    parents, is_taken = parents[order], order >= len(kept)
    holders, sizes = group.holders[parents], (group.sizes - shares)[parents]
    holders[is_taken] |= 1 << group.nodes.index(node)
    sizes[is_taken] = shares[parents[is_taken]]
    return Group(group.nodes, group.owners[parents], holders, sizes)


class Partitions:
    """The ways to divide the HighCL nodes into groups, among which `best_placement` chooses.

    A group lists its nodes strongest first. A node that reduces nothing is a group of its own.
    """

    def __init__(self, counts: Counts) -> None:
        self._high, files = counts.high_nodes(), sum(counts.batches)
        self.reducers = [k for k in self._high if counts.functions[k]]
        self._idle = [[k] for k in self._high if not counts.functions[k]]
        self.ladder = list(_group_counts(len(self.reducers)))
        """The numbers of groups to try, in ascending order."""

        def padding_rank(k: int) -> Fraction:
            # W_k(1 − P_k)/P_k: nodes that agree on it need no padding between them.
            lacked, optional = files - counts.budgets[k], counts.budgets[k] - counts.batches[k]
            return Fraction(counts.functions[k] * lacked, optional)

        self._ranked = sorted(self.reducers, key=padding_rank)

    def alike(self, count: int) -> list[list[int]]:
        """So many groups, each of nodes whose parts have about the same length."""
        size = len(self._ranked)
        return self._completed(
            self._ranked[i * size // count : (i + 1) * size // count] for i in range(count)
        )

    def dealt(self, count: int) -> list[list[int]] | None:
        """So many groups, each with strong and weak nodes. None if there is only one way to form them."""
        if not 1 < count < len(self.reducers):
            return None
        return self._completed(self.reducers[i::count] for i in range(count))

    def __iter__(self) -> Iterator[list[list[int]]]:
        for count in self.ladder:
            yield self.alike(count)
            if dealt := self.dealt(count):
                yield dealt

    def _completed(self, groups: Iterable[list[int]]) -> list[list[int]]:
        return [sorted(nodes, key=self._high.index) for nodes in groups if nodes] + self._idle


def best_placement(counts: Counts) -> Grouping:
    """The cheapest placement found when N is too small, or too odd, for the exact sub-batches.

    With few files per batch and many nodes, nearly every file ends up in a sub-batch of its own, and no two
    can be combined. Coding within smaller groups of nodes then does far better (the user grouping of
    finite-length coded caching). So this walks over the number of groups while the load falls.
    """
    partitions = Partitions(counts)
    ladder, reducers = partitions.ladder, len(partitions.reducers)

    @cache
    def placed(rung: int) -> Grouping | None:
        return place(counts, partitions.alike(ladder[rung]))

    rung = next(i for i, count in enumerate(ladder) if _has_files_for(counts, reducers, count))
    while (best := placed(rung)) is None:
        rung += 1
    for step in (-1, 1):
        while (
            0 <= rung + step < len(ladder) and (other := placed(rung + step)) and other.symbols < best.symbols
        ):
            best, rung = other, rung + step
    if (dealt := partitions.dealt(ladder[rung])) and (other := place(counts, dealt)):
        return other if other.symbols < best.symbols else best
    return best


def _group_counts(nodes: int) -> Iterator[int]:
    """Numbers of groups up to `nodes`, each about a quarter above the last: closer ones differ little."""
    count = 1
    while count < nodes:
        yield count
        count += 1 + count // 4
    yield max(1, nodes)


def _has_files_for(counts: Counts, nodes: int, groups: int) -> bool:
    """Whether this many groups is a good first try: a batch has about as many files as sub-batches."""
    size = -(-nodes // groups)
    fits = len(counts.batches) * groups << size <= MAX_SUB_BATCHES
    return size <= 1 or (fits and size <= max(counts.batches).bit_length())
