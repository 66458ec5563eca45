"""What the schemes of Li, Kiamari and Woolsey share: batches of files, and groups that exchange them.

Nodes are indexed from 0 here, and a set of them is a tuple.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from math import gcd, lcm

from hetcdc_exact._schemes.shared.construction import Construction, joined
from hetcdc_exact._schemes.shared.delivery import Block, Exchange, group_cost, turns_in_order
from hetcdc_exact._schemes.shared.design import Part, Transmission, consecutive
from hetcdc_exact._schemes.shared.rounding import function_counts
from hetcdc_exact._schemes.shared.scheme import Scheme
from hetcdc_exact._schemes.shared.traffic import Tally, Traffic
from hetcdc_exact._support.progress import report

NodeSet = tuple[int, ...]
Batches = dict[NodeSet, int]
"""For each set of nodes, in ascending order, how many files exactly they map."""


@dataclass(frozen=True, kw_only=True)
class Exchanges(Construction):
    """A placement, with each node served in the group that it makes with a batch's holders."""

    place: Callable[[], Batches] = field(compare=False, repr=False)
    axes: Sequence[int] = field(compare=False, repr=False)
    """A label for each node. A node joins a batch's holders in place of any that has its own label."""
    known_traffic: Traffic | None = field(default=None, compare=False, repr=False)

    @property
    def term_count(self) -> int:
        needs = zip(self.function_counts, self.file_counts, strict=True)
        return self.pieces * sum(reduced * (self.files - mapped) for reduced, mapped in needs)

    def maps(self, node: int) -> tuple[range, ...]:
        return joined(files for holders, files in self._files.items() if node - 1 in holders)

    def reduces(self, node: int) -> tuple[range, ...]:
        return joined([self._functions[node - 1]])

    def transmissions(self) -> Iterator[Transmission]:
        for exchange in self._exchanges():
            for sender, blocks in exchange.messages():
                parts = (
                    Part(k + 1, self._functions[k], files, range(start + 1, stop + 1))
                    for k, (files, start, stop) in blocks
                )
                yield Transmission(sender + 1, tuple(parts))

    @cached_property
    def traffic(self) -> Traffic:
        if self.known_traffic:
            return self.known_traffic
        tally, done = Tally(), 0
        for exchange in self._exchanges():
            tally.add_exchanges([exchange])
            done += sum(exchange.turns)
            report("counting messages", done, self.symbol_count)
        return tally.total(len(self.axes))

    def _exchanges(self) -> Iterator[Exchange]:
        groups: dict[NodeSet, dict[int, list[Block]]] = defaultdict(lambda: defaultdict(list))
        for holders, files in self._files.items():
            for k, group in _needed_in(holders, self.function_counts, self.axes):
                length = self.pieces * self.function_counts[k] * (files.stop - files.start)
                groups[group][k].append(Block(files, 0, length))
        for group in sorted(groups):
            wants = {k: groups[group][k] for k in sorted(group, key=self.axes.__getitem__)}
            yield Exchange(wants, turns_in_order([sum(x.stop for x in blocks) for blocks in wants.values()]))

    @cached_property
    def _files(self) -> dict[NodeSet, range]:
        batches = self.place()
        return dict(zip(batches, consecutive(list(batches.values())), strict=True))

    @cached_property
    def _functions(self) -> tuple[range, ...]:
        return consecutive(self.function_counts)


def by_formula(
    scheme: Scheme,
    N: int,
    Q: int,
    pieces: int,
    place: Callable[[], Batches],
    axes: Sequence[int],
    *,
    messages: int,
    groups: int,
) -> Exchanges:
    """The scheme at multiples of its least N and Q. Its batches, which may be very many, are not visited.

    The members of a group send equally, and a node is in a number of groups that is proportional to its m_k.
    Nothing is padded, so a node receives just what it lacks.
    """
    symbols, copies = int(scheme.load * pieces * Q * N), sum(scheme.m)
    sent = tuple(int(symbols * m_k / copies) for m_k in scheme.m)
    lacked = tuple(int(pieces * w_k * Q * (1 - m_k) * N) for m_k, w_k in zip(scheme.m, scheme.w, strict=True))
    return Exchanges(
        scheme=scheme,
        files=N,
        functions=Q,
        pieces=pieces,
        file_counts=tuple(int(m_k * N) for m_k in scheme.m),
        function_counts=tuple(int(w_k * Q) for w_k in scheme.w),
        symbol_count=symbols,
        known_traffic=Traffic(sent, lacked, messages, groups),
        place=place,
        axes=axes,
    )


def by_counting(
    scheme: Scheme, batches: Batches, Q: int, pieces: int, most_pieces: int | None, axes: Sequence[int]
) -> Exchanges:
    """The delivery for any batches. Of the divisors of `pieces`, it takes the least with the lowest load."""
    reduced = function_counts(scheme.m, scheme.w, Q)
    mapped = [0] * len(reduced)
    demands: dict[NodeSet, dict[int, int]] = defaultdict(dict)
    for holders, count in batches.items():
        for k in holders:
            mapped[k] += count
        for k, group in _needed_in(holders, reduced, axes):
            wanted = demands[group]
            wanted[k] = wanted.get(k, 0) + count * reduced[k]
    kinds = Counter((len(group), max(d.values()), sum(d.values())) for group, d in demands.items())

    def symbols(cut: int) -> int:
        return sum(n * group_cost(cut * most, cut * total, size) for (size, most, total), n in kinds.items())

    cuts = range(1, min(pieces, most_pieces or pieces) + 1)
    cut = min((cut for cut in cuts if pieces % cut == 0), key=lambda cut: symbols(cut) * (pieces // cut))
    return Exchanges(
        scheme=scheme,
        files=sum(batches.values()),
        functions=Q,
        pieces=cut,
        file_counts=tuple(mapped),
        function_counts=tuple(reduced),
        symbol_count=symbols(cut),
        place=partial(dict, batches),
        axes=axes,
    )


def pieces_needed(demands: Mapping[int, int]) -> int:
    """The pieces that let all send equally, given how many values a node wants from so many others."""
    return lcm(*(others // gcd(others, values) for others, values in demands.items()))


def _needed_in(
    holders: NodeSet, reduced: Sequence[int], axes: Sequence[int]
) -> Iterator[tuple[int, NodeSet]]:
    """Each node that needs a batch, and the group in which it gets it."""
    for k, count in enumerate(reduced):
        if count and k not in holders:
            others = [j for j in holders if axes[j] != axes[k]] or holders
            yield k, tuple(sorted([*others, k]))
