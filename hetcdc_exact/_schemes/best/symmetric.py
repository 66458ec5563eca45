"""A layout that treats equal nodes alike, so that it is counted by the kinds of set and not set by set.

The kind of a set is its `Counts`: how many nodes it has from each pool of equal nodes. The values that a
node wants from a set form a *stream*: what larger sets leave to it, and then those of the set's own files.
Its start is sent in the group of the set and the node, and the rest is left to the sets of one node fewer.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, combinations, pairwise
from math import comb

from hetcdc_exact._least_load.counts import shifted
from hetcdc_exact._least_load.evidence import Counts
from hetcdc_exact._schemes.best.layout import require_listable
from hetcdc_exact._schemes.best.symmetric_groups import SymmetricGroups
from hetcdc_exact._schemes.best.symmetric_routes import Routes, set_count
from hetcdc_exact._schemes.shared.delivery import Block, Exchange, count_messages
from hetcdc_exact._schemes.shared.design import consecutive
from hetcdc_exact._schemes.shared.traffic import Tally

_Set = tuple[tuple[int, ...], ...]
"""For each pool, the ascending positions in it of a set's nodes."""


@dataclass(frozen=True)
class SymmetricLayout:
    pools: Sequence[Sequence[int]]
    functions: Sequence[int]
    """How many functions a node of each pool reduces."""
    sizes: Mapping[Counts, int]
    """How many files each set of a kind has."""
    moves: Mapping[tuple[int, Counts, int], Fraction]
    """At (c, t, i): how many values for a node of pool c a set leaves to a subset less a node of pool i."""

    method = "by a linear program"

    @property
    def copies(self) -> tuple[int, int]:
        return min(map(sum, self.sizes)), max(map(sum, self.sizes))

    @property
    def files(self) -> int:
        return sum(size * set_count(self.pools, t) for t, size in self.sizes.items())

    @cached_property
    def file_counts(self) -> list[int]:
        counts: dict[int, int] = {}
        for c, pool in enumerate(self.pools):
            held = sum(size * set_count(self.pools, t) * t[c] for t, size in self.sizes.items())
            counts |= dict.fromkeys(pool, held // len(pool))
        return [counts[k] for k in sorted(counts)]

    def symbols(self, pieces: int) -> int:
        if pieces not in self._symbols:
            routes = self._routes(pieces)
            self._symbols[pieces] = sum(set_count(self.pools, g) * routes.cost(g) for g in routes.kinds)
        return self._symbols[pieces]

    def maps(self, node: int) -> Iterator[range]:
        require_listable(sum(set_count(self.pools, t) for t in self.sizes))
        c = next(c for c, pool in enumerate(self.pools) if node in pool)
        place = self.pools[c].index(node)
        for t in self.sizes:
            if t[c]:
                yield from (self._batch(holders, t) for holders in self._sets(t) if place in holders[c])

    def exchanges(self, pieces: int) -> Iterator[Exchange]:
        routes = self._routes(pieces)
        for g, turns in routes.turns.items():
            for group in self._sets(g):
                wants = {}
                for c, places in enumerate(group):
                    t = shifted(g, c, -1)
                    for k in places:
                        holders = _with(group, c, tuple(j for j in places if j != k))
                        blocks = self._stream(routes, (c, k), holders, 0, routes.sent.get((c, t), 0))
                        cut = blocks if routes.is_listed else _cut(blocks, routes.block_ends(c, t))
                        wants[self.pools[c][k]] = list(cut)
                yield Exchange(wants, turns)

    def add_traffic(self, tally: Tally, pieces: int) -> None:
        routes = self._routes(pieces)
        if routes.is_listed:
            tally.add_exchanges(self.exchanges(pieces))
            return
        groups, received = SymmetricGroups(self.pools), {}
        for g, turns in routes.turns.items():
            members = [(c, rank) for c, count in enumerate(g) for rank in range(count)]
            ends = [routes.block_ends(c, shifted(g, c, -1)) for c, _ in members]
            messages, sets, received[g] = count_messages(ends, turns)
            tally.messages += messages * set_count(self.pools, g)
            for chosen in sets:
                groups.add(g, chosen)
        tally.families.append(groups)
        tally.sent.update(routes.by_node(routes.turns))
        tally.received.update(routes.by_node(received))

    def _routes(self, pieces: int) -> Routes:
        return Routes(self.pools, self.functions, self.sizes, self.moves, pieces)

    @cached_property
    def _symbols(self) -> dict[int, int]:
        """The answers of `symbols` so far, for which a search asks many times."""
        return {}

    def _stream(
        self, routes: Routes, node: tuple[int, int], holders: _Set, start: int, stop: int
    ) -> Iterator[Block]:
        """The blocks between two places in the stream of a node, given by its pool and position, at a set."""
        c, t, offset = node[0], tuple(map(len, holders)), 0
        for i, _, first, length in routes.inherited(c, t):
            for k in (k for k in range(len(self.pools[i])) if k not in holders[i] and (i, k) != node):
                if (low := max(start - offset, 0)) < (high := min(stop - offset, length)):
                    places = tuple(sorted((*holders[i], k)))
                    at = first + length * places.index(k)
                    yield from self._stream(routes, node, _with(holders, i, places), at + low, at + high)
                offset += length
        if max(start, offset) < stop:
            yield Block(self._batch(holders, t), max(start - offset, 0), stop - offset)

    def _sets(self, kind: Counts) -> Iterator[_Set]:
        """Every set of nodes of this kind."""
        if not kind:
            yield ()
            return
        for first in self._sets(kind[:-1]):
            yield from ((*first, last) for last in combinations(range(len(self.pools[len(first)])), kind[-1]))

    @cached_property
    def _starts(self) -> dict[Counts, int]:
        ranges = consecutive([size * set_count(self.pools, t) for t, size in self.sizes.items()], 0)
        return {t: files.start for t, files in zip(self.sizes, ranges, strict=True)}

    def _batch(self, holders: _Set, kind: Counts) -> range:
        """The files that exactly these nodes map."""
        rank = 0
        for pool, places in zip(self.pools, holders, strict=True):
            rank = rank * comb(len(pool), len(places)) + sum(comb(k, i) for i, k in enumerate(places, 1))
        start = self._starts[kind] + rank * self.sizes[kind]
        return range(start, start + self.sizes[kind])


def _cut(blocks: Iterable[Block], ends: Sequence[int]) -> Iterator[Block]:
    """Split the blocks so that one ends at each of `ends`, which count pieces from the first block's start.

    `ends` must include the blocks' own ends. Blocks of 5 and 3 pieces, with ends 2, 5, 8, give 2, 3 and 3.
    """
    lengths = (stop - start for start, stop in pairwise(chain([0], ends)))
    for files, start, stop in blocks:
        while start < stop:
            yield Block(files, start, start := start + next(lengths))


def _with(nodes: _Set, pool: int, places: tuple[int, ...]) -> _Set:
    """The same set, with its nodes in one pool replaced by those at `places`."""
    return (*nodes[:pool], places, *nodes[pool + 1 :])
