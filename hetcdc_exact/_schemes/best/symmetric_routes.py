"""The delivery of a `SymmetricLayout` in whole pieces, worked out once for each kind of set.

Throughout, c is the pool of the node that wants values, t the kind of the set that holds them, and g the kind
of a group.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import comb, prod

from hetcdc_exact._least_load.counts import shifted
from hetcdc_exact._least_load.evidence import Counts
from hetcdc_exact._schemes.shared.delivery import group_cost

_SWEEPS = 3
"""How often each kind of group chooses its senders anew. A further sweep seldom changes the busiest node."""
_MOST_LISTED = 200_000
"""The most blocks that are visited one by one to count the messages: about two seconds."""
_MOST_ENDS = 3_000_000
"""The most ends of blocks that are worked out, for all kinds of set together: about two seconds."""


def set_count(pools: Sequence[Sequence[int]], kind: Counts) -> int:
    """How many sets there are of one kind."""
    return prod(map(comb, map(len, pools), kind))


class Routes:
    """How much of each stream is `sent` at (c, t), and how much is `left` at (c, t, i) to each subset."""

    def __init__(
        self,
        pools: Sequence[Sequence[int]],
        functions: Sequence[int],
        sizes: Mapping[Counts, int],
        moves: Mapping[tuple[int, Counts, int], Fraction],
        pieces: int,
    ) -> None:
        self._pools = pools
        self.sent: dict[tuple[int, Counts], int] = {}
        self.left: dict[tuple[int, Counts, int], int] = {}
        levels: dict[int, dict[tuple[int, Counts], int]] = defaultdict(lambda: defaultdict(int))
        for t, size in sizes.items():
            for c, pool in enumerate(pools):
                if t[c] < len(pool):
                    levels[sum(t)][c, t] = pieces * functions[c] * size
        while levels:
            level = max(levels)
            for (c, t), length in levels.pop(level).items():
                for i, count in enumerate(t):
                    if (c, t, i) in moves:
                        self.left[c, t, i] = left = min(round(pieces * moves[c, t, i]), length // count)
                        length -= count * left
                        levels[level - 1][c, shifted(t, i, -1)] += (len(pools[i]) - count + (i != c)) * left
                self.sent[c, t] = length

    @cached_property
    def kinds(self) -> list[Counts]:
        """The kinds of group that send anything."""
        return sorted({shifted(t, c) for (c, t), length in self.sent.items() if length})

    def cost(self, g: Counts) -> int:
        """The symbols that one group of this kind sends."""
        wanted = self._wanted(g)
        return group_cost(max(wanted.values()), sum(g[c] * d for c, d in wanted.items()), sum(g))

    def inherited(self, c: int, t: Counts) -> Iterator[tuple[int, Counts, int, int]]:
        """Each pool i whose nodes make a larger set that leaves something, and the kind of that set.

        With them come the place in its stream from which its subsets get their stretches, and their length.
        """
        for i in range(len(t)):
            if length := self.left.get((c, larger := shifted(t, i), i)):
                before = sum(self.left.get((c, larger, j), 0) * t[j] for j in range(i))
                yield i, larger, self.sent[c, larger] + before, length

    @cached_property
    def turns(self) -> dict[Counts, list[int]]:
        """For each kind of group, what its members send, pool by pool. The busiest nodes are spared."""
        busy = [Fraction(0)] * len(self._pools)
        shares: dict[Counts, dict[int, int]] = {g: {} for g in self.kinds}
        for _ in range(_SWEEPS):
            for g, before in shares.items():
                cost, wanted, sets = self.cost(g), self._wanted(g), set_count(self._pools, g)
                rate = {c: Fraction(sets, len(self._pools[c])) for c in wanted}
                for c, share in before.items():
                    busy[c] -= rate[c] * share
                shares[g] = _levelled(cost, {c: g[c] * (cost - d) for c, d in wanted.items()}, busy, rate)
                for c, share in shares[g].items():
                    busy[c] += rate[c] * share
        return {
            g: [(share + rank) // g[c] for c, share in own.items() for rank in range(g[c])]
            for g, own in shares.items()
        }

    def by_node(self, amounts: Mapping[Counts, Sequence[int]]) -> dict[int, int]:
        """Each node's total over all its groups, given an amount for each member of each kind of group.

        The members are listed pool by pool, so which of them a node is depends on its rank in the group.
        """
        weights: dict[tuple[int, int, int], int] = defaultdict(int)
        totals = {k: 0 for pool in self._pools for k in pool}
        for g, own in amounts.items():
            members = ((c, rank) for c, count in enumerate(g) for rank in range(count))
            for (c, rank), amount in zip(members, own, strict=True):
                weights[c, g[c], rank] += amount * set_count(self._pools, shifted(g, c, -g[c]))
        for (c, count, rank), weight in weights.items():
            pool = self._pools[c]
            for place in range(rank, len(pool) - count + rank + 1):
                totals[pool[place]] += (
                    weight * comb(place, rank) * comb(len(pool) - 1 - place, count - 1 - rank)
                )
        return totals

    @cached_property
    def is_listed(self) -> bool:
        """Whether the messages are cut only where they must be, and so are counted one by one.

        A stretch that is passed on twice has its blocks at places that differ from set to set. If the sets
        are too many to visit, each is cut wherever any of its kind must be, so that one stands for all.
        """
        if self._ends is None or not self._ends[1]:
            return False
        blocks = (
            set_count(self._pools, g) * g[c] * (1 + len(self.block_ends(c, shifted(g, c, -1))))
            for g in self.kinds
            for c in self._wanted(g)
        )
        return sum(blocks) <= _MOST_LISTED

    def block_ends(self, c: int, t: Counts) -> Sequence[int]:
        """The places at which a block ends, in what is sent of any stream of this kind.

        Streams with millions of blocks each are cut at every piece.
        """
        length = self.sent.get((c, t), 0)
        if self._ends is None:
            return range(1, length + 1)
        ends = self._ends[0].get((c, t), [])
        return [*ends[: bisect_left(ends, length)], length] if length else []

    @cached_property
    def _ends(self) -> tuple[dict[tuple[int, Counts], list[int]], bool] | None:
        """Where inherited blocks may end in each stream, and whether that differs between sets of a kind."""
        ends: dict[tuple[int, Counts], list[int]] = {}
        differs, work = False, 0
        for c, t in self.sent:  # Larger sets come first.
            own, offset = ends.setdefault((c, t), []), 0
            for i, larger, first, length in self.inherited(c, t):
                above, cuts = ends[c, larger], {length}
                for start in range(first, first + length * larger[i], length):
                    inner = above[bisect_right(above, start) : bisect_left(above, start + length)]
                    cuts.update(place - start for place in inner)
                differs |= len(cuts) > 1 and larger[i] > 1
                supersets, ordered = len(self._pools[i]) - t[i] - (i == c), sorted(cuts)
                if (work := work + supersets * len(cuts) * (t[c] + 1)) > _MOST_ENDS:
                    return None
                own += (offset + j * length + place for j in range(supersets) for place in ordered)
                offset += supersets * length
        return ends, differs

    def _wanted(self, g: Counts) -> dict[int, int]:
        """For each pool in a group of this kind, the pieces that one of its members gets there."""
        return {c: self.sent.get((c, shifted(g, c, -1)), 0) for c, count in enumerate(g) if count}


def _levelled(
    total: int, most: Mapping[int, int], busy: Sequence[Fraction], rate: Mapping[int, Fraction]
) -> dict[int, int]:
    """Split `total` into whole shares within `most`, so that the highest `busy + rate * share` is lowest."""
    if sum(most.values()) == total:
        return dict(most)

    def shares_at(level: Fraction) -> dict[int, Fraction]:
        return {c: max(Fraction(), min(Fraction(n), (level - busy[c]) / rate[c])) for c, n in most.items()}

    def total_at(level: Fraction) -> Fraction:
        return sum(shares_at(level).values(), Fraction())

    # The sum of the shares grows with the level, and is linear between these corners.
    corners = sorted({busy[c] + rate[c] * share for c, limit in most.items() for share in (0, limit)})
    above = bisect_left(corners, Fraction(total), key=total_at)
    low, high = corners[above - 1], corners[above]
    least, greatest = total_at(low), total_at(high)
    shares = {
        c: int(x) for c, x in shares_at(low + (high - low) * (total - least) / (greatest - least)).items()
    }
    unfilled = sorted((c for c in most if shares[c] < most[c]), key=lambda c: busy[c] + rate[c] * shares[c])
    for c in unfilled[: total - sum(shares.values())]:
        shares[c] += 1
    return shares
