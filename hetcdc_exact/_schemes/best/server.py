"""A large node as a caching server: it maps a block of files, and sends every message about them.

This is a placement delivery array, as in coded caching. The small nodes stand in *grids* of g axes, with q
places on each. There is a batch of files for each point whose coordinates sum to 0 mod q, and the nodes at
that point map it. At any other point, each of the g nodes lacks the one batch that differs from the point on
its own axis, and the others hold that batch. So one XOR from the server serves all g, with only q^(g−1)
batches. A place may be empty, and several grids may share the same batches.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, product
from math import prod

from hetcdc_exact._schemes.best.layout import require_listable
from hetcdc_exact._schemes.shared.delivery import Block, Exchange, unicast
from hetcdc_exact._schemes.shared.traffic import Tally

Grid = Sequence[Sequence[int]]
"""For each axis, the nodes at its first places, those with the most functions first."""

MOST_LISTED_POINTS = 20_000
"""Up to this many points, the groups are listed, which takes a fraction of a second."""


@dataclass(frozen=True)
class ServerLayout:
    server: int
    grids: Sequence[Grid]
    places: int
    """q, the length of an axis."""
    batch: int
    """The number of files at each point that has any."""
    outsiders: Mapping[int, int]
    """The nodes in no grid, and how many of the first files each maps. The server unicasts the rest."""
    functions: Sequence[int]

    @property
    def method(self) -> str:
        return "served by a large node through a placement delivery array"

    @property
    def files(self) -> int:
        return self.batch * self._batches

    @property
    def points(self) -> int:
        """How many points all the grids have."""
        return len(self.grids) * self._batches * self.places

    @cached_property
    def file_counts(self) -> list[int]:
        counts = dict.fromkeys(self._seats, self.files // self.places) | {self.server: self.files}
        return [counts.get(k, self.outsiders.get(k, 0)) for k in range(len(self.functions))]

    @property
    def copies(self) -> tuple[int, int]:
        """The first file is at every axis's first place. The least is a bound, if some places are empty."""
        axes, held = [axis for grid in self.grids for axis in grid], self.outsiders.values()
        least = sum(len(axis) == self.places for axis in axes) + sum(n == self.files for n in held)
        return 1 + least, 1 + sum(map(bool, axes)) + sum(map(bool, held))

    def symbols(self, pieces: int) -> int:
        return pieces * self._values

    def maps(self, node: int) -> Iterator[range]:
        if node not in self._seats:
            yield range(self.file_counts[node])
            return
        require_listable(self._batches)
        _, axis, place = self._seats[node]
        for point in product(range(self.places), repeat=len(self.grids[0]) - 1):
            if (*point, -sum(point) % self.places)[axis] == place:
                yield self._files_at(point)

    def exchanges(self, pieces: int) -> Iterator[Exchange]:
        yield from self._unicasts(pieces)
        for grid in self.grids:
            for point in product(range(self.places), repeat=len(grid)):
                wants: dict[int, list[Block]] = {self.server: []}
                for i, axis in enumerate(grid):
                    if point[i] < len(axis) and sum(point) % self.places:
                        k, source = axis[point[i]], list(point)
                        source[i] = (point[i] - sum(point)) % self.places
                        wants[k] = [
                            Block(self._files_at(source[:-1]), 0, pieces * self.functions[k] * self.batch)
                        ]
                if len(wants) > 1:
                    length = max(block.stop for blocks in wants.values() for block in blocks)
                    yield Exchange(wants, [length] + [0] * (len(wants) - 1))

    def add_traffic(self, tally: Tally, pieces: int) -> None:
        if self.points <= MOST_LISTED_POINTS:
            tally.add_exchanges(self.exchanges(pieces))
            return
        tally.add_exchanges(unicasts := list(self._unicasts(pieces)))
        tally.sent[self.server] += self.symbols(pieces) - sum(x.turns[0] for x in unicasts)
        tally.messages += sum(self._points_reaching(grid, 1) for grid in self.grids)
        tally.families.append(self)
        for grid in self.grids:
            tally.received.update({k: pieces * values for k, values in self._received(grid).items()})

    @property
    def count(self) -> int:
        """As a `Family`: the number of groups in the grids.

        Any nodes on different axes are a group, unless they fix a point that has files. They fix a point if
        each of the other axes has just one empty place.
        """
        q, groups = self.places, 0
        for grid in self.grids:
            groups += prod(len(axis) + (len(axis) < q) for axis in grid)
            groups -= _with_files([range(q if len(axis) == q - 1 else len(axis)) for axis in grid], q)
            groups -= all(len(axis) < q for axis in grid) and not self._fix_files(grid, {})
        return groups

    def __contains__(self, group: int) -> bool:
        seats = [seat for k, seat in self._seats.items() if group >> k & 1]
        chosen = {axis: place for _, axis, place in seats}
        return (
            bool(group >> self.server & 1)
            and len(chosen) == len(seats) == group.bit_count() - 1
            and len({grid for grid, _, _ in seats}) == 1
            and all(i in chosen or len(axis) < self.places for i, axis in enumerate(self.grids[seats[0][0]]))
            and not self._fix_files(self.grids[seats[0][0]], chosen)
        )

    def _fix_files(self, grid: Grid, chosen: Mapping[int, int]) -> bool:
        """Whether these places on some axes, and empty ones on the others, fix a point that has files."""
        last = self.places - 1
        fixed = all(i in chosen or len(axis) == last for i, axis in enumerate(grid))
        return fixed and sum(chosen.get(i, last) for i in range(len(grid))) % self.places == 0

    @cached_property
    def _values(self) -> int:
        """A message is as long as its longest part, so count the points that reach each length."""
        values = sum(x.turns[0] for x in self._unicasts(1))
        for grid in self.grids:
            lengths = sorted({self.functions[k] for axis in grid for k in axis})
            for below, length in zip([0, *lengths], lengths, strict=False):
                values += self.batch * (length - below) * self._points_reaching(grid, length)
        return values

    def _received(self, grid: Grid) -> Counter[int]:
        """For each node of a grid, the total length in values of the messages at its points.

        As in `_values`, this counts the points that reach each length.
        """
        q, received = self.places, Counter[int]()
        lengths = sorted({self.functions[k] for axis in grid for k in axis})
        every = _by_sum([range(q)] * (len(grid) - 1), q)
        for below, length in zip([0, *lengths], lengths, strict=False):
            shorter = self._places_below(grid, length)
            for i, axis in enumerate(grid):
                short = _by_sum([*shorter[:i], *shorter[i + 1 :]], q)
                all_points, short_points = sum(every), sum(short)
                for place, k in enumerate(axis):
                    # A point has files, and so no message, if its other coordinates sum to −place.
                    points = all_points - every[-place]
                    if place in shorter[i]:
                        points -= short_points - short[-place]
                    received[k] += self.batch * (length - below) * points
        return received

    def _places_below(self, grid: Grid, functions: int) -> list[range]:
        """For each axis, the places that are empty or have a node with fewer functions than this."""
        return [range(sum(self.functions[k] >= functions for k in axis), self.places) for axis in grid]

    def _points_reaching(self, grid: Grid, functions: int) -> int:
        """How many points without files have a node with at least this many functions."""
        q, others = self.places, self._places_below(grid, functions)
        return self._batches * (q - 1) - prod(map(len, others)) + _with_files(others, q)

    def _unicasts(self, pieces: int) -> Iterator[Exchange]:
        for k, held in self.outsiders.items():
            if length := pieces * self.functions[k] * (self.files - held):
                yield unicast(self.server, k, Block(range(held, self.files), 0, length))

    @property
    def _batches(self) -> int:
        return int(self.places ** (len(self.grids[0]) - 1))

    @cached_property
    def _seats(self) -> dict[int, tuple[int, int, int]]:
        """For each node in a grid: the grid, the axis and the place."""
        return {
            k: (j, i, place)
            for j, grid in enumerate(self.grids)
            for i, axis in enumerate(grid)
            for place, k in enumerate(axis)
        }

    def _files_at(self, point: Sequence[int]) -> range:
        """The batch at a point, given by all its coordinates but the last."""
        rank = sum(x * self.places**i for i, x in enumerate(reversed(point)))
        return range(rank * self.batch, (rank + 1) * self.batch)


def _with_files(box: Sequence[range], q: int) -> int:
    """How many points of a box have coordinates that sum to 0 mod q.

    >>> _with_files([range(2), range(1, 3)], 3), _with_files([range(3)] * 3, 3)
    (1, 9)
    """
    return _by_sum(box, q)[0]


def _by_sum(box: Sequence[range], q: int) -> list[int]:
    """For each remainder mod q, how many points of a box have coordinates that sum to it."""
    ways = [1] + [0] * (q - 1)
    for side in box:
        sums = list(accumulate(ways * 2, initial=0))
        ways = [sums[total + q + 1 - side.start] - sums[total + q + 1 - side.stop] for total in range(q)]
    return ways
