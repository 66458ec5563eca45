"""The multicast groups of a layout that treats equal nodes alike, counted without listing them.

A set's *kind* is how many nodes it has from each pool. All sets of one kind exchange in the same way: say, a
message involves the first and third of a set's three nodes. In a pool of the nodes 0 to 3, those two can be
{0, 2}, {0, 3} or {1, 3}. They cannot be {0, 1}, since the second node must lie between them.

A group's *gaps* are the numbers of a pool's other nodes before, between and after its own. A *pattern* gives
the least width of each gap, here (0, 1, 0). The groups are the sets that fit some pattern.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from math import comb

from hetcdc_exact._least_load.evidence import Counts

_Gaps = tuple[tuple[int, ...], ...]
"""For each pool, how many nodes are left out before, between and after those that are chosen."""


class SymmetricGroups:
    """A `Family` of groups."""

    def __init__(self, pools: Sequence[Sequence[int]]) -> None:
        self._pools = pools
        self._least_gaps: dict[Counts, set[_Gaps]] = defaultdict(set)

    def add(self, kind: Counts, chosen: int) -> None:
        """Add, of every set of this kind, the members in the bit mask `chosen`. They count pool by pool."""
        members = iter(range(sum(kind)))
        gaps = tuple(_gaps([chosen >> next(members) & 1 for _ in range(count)]) for count in kind)
        self._least_gaps[_kind(gaps)].add(gaps)

    def __contains__(self, group: int) -> bool:
        gaps = tuple(_gaps([group >> k & 1 for k in pool]) for pool in self._pools)
        flat = sum(gaps, ())
        return any(
            all(need <= gap for need, gap in zip(sum(least, ()), flat, strict=True))
            for least in self._least_gaps.get(_kind(gaps), ())
        )

    @cached_property
    def count(self) -> int:
        return sum(self._count(kind, patterns) for kind, patterns in self._least_gaps.items())

    def _count(self, kind: Counts, patterns: Iterable[_Gaps]) -> int:
        """Return how many sets of this kind fit at least one of the patterns.

        The gaps' widths are chosen one by one, keeping the patterns that still fit. A gap is *open* if it is
        wide enough for all of those, so that widening it changes nothing. A pool's remaining nodes are then
        shared among its open gaps in every possible way.
        """
        ways = Counter({frozenset(patterns): 1})
        for c, count in enumerate(kind):
            if not count:
                continue
            states = Counter({(0, 0, alive): n for alive, n in ways.items()})
            for place in range(count + 1):
                before, states = states, Counter()
                for (used, opened, alive), n in before.items():
                    widest = max(gaps[c][place] for gaps in alive)
                    for gap in range(widest + 1):
                        if fitting := frozenset(gaps for gaps in alive if gaps[c][place] <= gap):
                            states[used + gap, opened + (gap == widest), fitting] += n
            ways = Counter()
            for (used, opened, alive), n in states.items():
                if (left := len(self._pools[c]) - count - used) >= 0:
                    ways[alive] += n * (comb(left + opened - 1, left) if opened else left == 0)
        return sum(ways.values())


def _gaps(chosen: Sequence[int]) -> tuple[int, ...]:
    """How many zeros there are before, between and after the ones: (1, 0, 2) for 0, 1, 1, 0, 0."""
    places = [-1, *(i for i, bit in enumerate(chosen) if bit), len(chosen)]
    return tuple(after - before - 1 for before, after in pairwise(places))


def _kind(gaps: _Gaps) -> Counts:
    """How many nodes of each pool are chosen, which is one fewer than its gaps."""
    return tuple(len(pool) - 1 for pool in gaps)
