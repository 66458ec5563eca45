"""List sets of nodes by their counts, as the linear programs do.

The nodes of a pool are treated alike, so a program need not tell apart sets that have equally many nodes from
each pool. It knows a set only by those numbers, its *counts*. With two pools, (2, 1) stands for every set
with two nodes of the first pool and one of the second. ``sizes`` is always the number of nodes in each pool.
docs/evidence/xor.md shows counts in use.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise, permutations
from math import floor

from hetcdc_exact._least_load.evidence import Counts


def shifted(counts: Counts, pool: int, by: int = 1) -> Counts:
    """Return ``counts`` with ``by`` more nodes of the pool with the index ``pool``.

    >>> shifted((2, 1), 0, -1)
    (1, 1)
    """
    return (*counts[:pool], counts[pool] + by, *counts[pool + 1 :])


def all_counts(sizes: Sequence[int], smallest: int = 0, largest: int | None = None) -> Iterator[Counts]:
    """Generate the counts of the sets of ``smallest`` to ``largest`` nodes, in lexicographic order.

    >>> list(all_counts([2, 1], 1, 2))
    [(0, 1), (1, 0), (1, 1), (2, 0)]
    """
    if not sizes:
        yield ()
        return
    rest = sum(sizes[1:])
    most = sizes[0] + rest if largest is None else largest
    for first in range(max(0, smallest - rest), min(sizes[0], most) + 1):
        for others in all_counts(sizes[1:], smallest - first, most - first):
            yield (first, *others)


def counts_by_size(sizes: Sequence[int], largest: int) -> list[int]:
    """Return a list whose entry s is the number of different counts that a set of s nodes can have.

    It runs from s = 0 to ``largest``.

    >>> counts_by_size([2, 1], 3)
    [1, 2, 2, 1]
    """
    ways = [1] + [0] * largest
    for size in sizes:
        sums = list(accumulate(ways))
        ways = [total - (sums[s - size - 1] if s > size else 0) for s, total in enumerate(sums)]
    return ways


def rounded_counts(means: Sequence[Fraction]) -> dict[Counts, float]:
    """Return a placement in which a file is on ``means[c]`` nodes of pool c on average.

    The result maps counts to their share of the files. It spreads the copies as evenly as can be: each count
    is its mean rounded up or down, and so is their sum. That makes it a good start for a search.

    To find it, lay the means end to end on a line, and count the whole numbers that fall in each. Shifting
    the line by every amount from 0 to 1 gives all the counts, and their shares.

    >>> rounded_counts([Fraction(3, 2), Fraction(1, 2)])
    {(1, 1): 0.5, (2, 0): 0.5}
    """
    ends = [Fraction(0), *accumulate(means)]
    shifts = sorted({-end % 1 for end in ends} | {Fraction(1)})
    return {
        tuple(floor(b + shift) - floor(a + shift) for a, b in pairwise(ends)): float(following - shift)
        for shift, following in pairwise(shifts)
    }


def nearby_counts(start: Mapping[Counts, float], sizes: Sequence[int], most: int) -> list[Counts]:
    """Return the counts of the placement ``start``, and then the nearest others until there are ``most``.

    Distance is in steps, where a step adds a node, drops one, or swaps one for another. Of equally near
    counts, those beside the larger shares of ``start`` come first. The empty set is never added.

    >>> nearby_counts({(1, 0): 1.0}, [2, 1], 9)
    [(1, 0), (2, 0), (1, 1), (0, 1), (2, 1)]
    """
    pools, found, ring = range(len(sizes)), dict.fromkeys(start), start
    while ring and len(found) < most:
        reached: dict[Counts, float] = defaultdict(float)
        for t, share in ring.items():
            steps = [shifted(t, c, by) for c in pools for by in (1, -1) if 0 <= t[c] + by <= sizes[c]]
            steps += (
                shifted(shifted(t, c), d, -1) for c, d in permutations(pools, 2) if t[d] and t[c] < sizes[c]
            )
            for near in steps:
                if near not in found and any(near):
                    reached[near] += share
        ring = dict(sorted(reached.items(), key=lambda item: -item[1])[: most - len(found)])
        found |= dict.fromkeys(ring)
    return list(found)
