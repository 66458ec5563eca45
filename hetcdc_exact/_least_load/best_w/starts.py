"""Assignments that are often near the best: a simple rule on the t strongest nodes, and nothing for the rest.

A node that reduces nothing can still send. So the weakest nodes are best left to map one copy of the files
between them, and to send for the others.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, chain, zip_longest
from math import inf
from typing import TypeAlias

from hetcdc_exact._numbers.integers import small_lcm
from hetcdc_exact.cluster import Allocation, has_full_node

Shares: TypeAlias = tuple[float, ...]
"""A w in floats, on any scale."""

_STEPS = 12
"""So many values of t are spread over a large cluster. Nearer ones give much the same load."""
_LEAST_LACK = 1e-100
"""A node counts as lacking at least this share of the files, so that no rule overflows."""


def promising_starts(allocation: Allocation) -> Iterator[Shares]:
    """Generate different assignments, the likeliest first. The rules take turns."""
    order = allocation.order[::-1]
    m = [float(allocation.m[k]) for k in order]
    lacks = [max(float(1 - allocation.m[k]), _LEAST_LACK) for k in order]
    batch = float(allocation.batch_sizes[order[0]])
    rules = [
        [max(m_k - batch, 0) / u for m_k, u in zip(m, lacks, strict=True)],  # shuffle-aware
        m,  # computation-aware
        [1 / u for u in lacks],  # every reducer lacks as many values
        [m_k / u for m_k, u in zip(m, lacks, strict=True)],  # Woolsey et al.'s
    ]
    ranked = [[(rule, t) for t in _likely_counts(m, lacks, rule)] for rule in rules if rule[0]]
    seen = set()
    for rule, t in filter(None, chain(*zip_longest(*ranked))):
        shares = dict(zip(order[:t], (x / rule[0] for x in rule), strict=False))
        if (w := tuple(shares.get(k, 0.0) for k in range(len(m)))) not in seen:
            seen.add(w)
            yield w


def _likely_counts(m: Sequence[float], lacks: Sequence[float], rule: Sequence[float]) -> list[int]:
    """Return some values of t, by the load that they would have if every symbol served all that it could.

    A symbol serves at most the t reducers, the Σm nodes that hold a file, or one more than the reducers that
    hold it. It brings no reducer more than one value.
    """
    K, copies = len(m), sum(m)
    needs = [x * u for x, u in zip(rule, lacks, strict=True)]
    sums = zip(accumulate(m), accumulate(rule), accumulate(needs), accumulate(needs, max), strict=True)
    loads = [inf]
    for t, (held, functions, need, most) in enumerate(sums, 1):
        loads.append(max(need / min(t, copies, held + 1), most) / functions)
    counts = {loads.index(min(loads)), 1, 2, min(3, K), *(-(-K * i // _STEPS) for i in range(1, _STEPS + 1))}
    return sorted(counts, key=lambda t: (loads[t], t))


def many_copies_w(allocation: Allocation) -> tuple[Fraction, ...] | None:
    """Return the best w if Σm ≥ K − 1, unless its fractions are very long.

    The weakest node reduces nothing, and the others lack equally many values, so each symbol serves them all.
    """
    m = allocation.m
    if allocation.total < len(m) - 1 or has_full_node(allocation):
        return None
    shares = [Fraction(k != allocation.order[0]) / (1 - m_k) for k, m_k in enumerate(m)]
    if small_lcm(share.denominator for share in shares) is None:
        return None
    total = sum(shares)
    return tuple(share / total for share in shares)


def in_whole_parts(w: Shares, parts: int) -> tuple[Fraction, ...]:
    """Round w so that its greatest share has so many equal parts, and each other a whole number of them.

    >>> [str(w_k) for w_k in in_whole_parts((0.0, 0.44, 0.56), 5)]
    ['0', '4/9', '5/9']
    """
    most = max(w)
    counts = [round(w_k / most * parts) for w_k in w]
    total = sum(counts)
    return tuple(Fraction(count, total) for count in counts)


def ever_finer_parts(w: Shares, most_parts: int) -> Iterator[int]:
    """Generate numbers of parts for ``in_whole_parts``, each with under half the error of the last.

    >>> list(ever_finer_parts((3 / 11, 8 / 11), 500))
    [1, 2, 3, 8]
    """
    most, last = max(w), inf
    ratios = {w_k / most for w_k in w}
    for parts in range(1, most_parts + 1):
        error = max(abs(ratio - round(ratio * parts) / parts) for ratio in ratios)
        if error < last / 2:
            yield parts
            last = error * (error > 1e-12)
