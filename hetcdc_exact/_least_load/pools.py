"""Sort a cluster's nodes into pools, so that the linear programs stay small.

A program treats the nodes of a pool as equal, and its size grows quickly with the number of pools. At best
each class of equal nodes is a pool. If there are too many classes, similar ones are merged, and their m and w
are rounded to the safe side: down for m and up for w in a scheme, for example.

A *grouping* says which classes go into each pool. It has nothing to do with the group of a message.
docs/glossary.md explains classes and pools, and docs/internals/least-load.md says where they are used.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import ceil, floor, inf, lcm, prod
from typing import NamedTuple, TypeAlias

from hetcdc_exact._least_load.evidence import Pool
from hetcdc_exact._numbers.integers import Ratio, order_keys, ratio_sum
from hetcdc_exact.assignment import Weights, weights
from hetcdc_exact.cluster import Allocation, Cluster, allocate
from hetcdc_exact.rational import Vector

MOST_POOLS = 48
"""The most pools in a grouping. It bounds the work on a cluster with very many classes.

It must not exceed ``evidence.MAX_POOLS``, the most that a certificate may have.
"""
_LARGE_SHARE, _LARGE_RATIO = 0.25, 2
"""A node is *large* if its m is over ``_LARGE_SHARE``, and over ``_LARGE_RATIO`` times the mean m.

Such a node lacks too few values to fill its part of the XORs, so several searches treat it separately.
"""
_GRID = 10**24
"""A fraction that is too long for a program is rounded, to the safe side, to a multiple of 1 over this."""
_LEADING_BITS = 128
"""Only so many leading bits of the total of w are used for floats. A float holds 53, so this is ample."""
_FEW_DENOMINATORS = 8
"""A pool's mean m is kept exact only up to this many different denominators, as each lengthens the sum."""
_ALWAYS_EXACT_BITS, _NEVER_EXACT_BITS, _PROGRAM_BITS = 512, 2**14, 2**18
"""How long the common denominator of the pools' m and w may be before they are rounded.

The limit is ``_PROGRAM_BITS`` divided by the number of counts that a set can have, but is kept between the
other two. Exact numbers let the bounds meet exactly, and long ones slow down a large program.
"""
_SPLIT_SCALE = 10**15
"""To split nodes, their m and w are made whole multiples of 1 over this, about as fine as a float."""
_M_MARGIN, _W_MARGIN = 1e-12, 1e-6
"""Before a node is split, its m is lowered and its w is raised by these parts of themselves.

The first covers the error of floats. The second also covers the rounding down to whole parts.
"""
_LEAST_PARTS = 10**7
"""A part has at most 1 over this of any node's w, so two parts are well within ``_W_MARGIN``."""
_TINY = 1e-300
"""Added to a sum of m, so that it can be divided by even if it is 0."""


class Equals(NamedTuple):
    """A class: all the nodes that have the same m and w. The floats only guide the choice of pools."""

    nodes: tuple[int, ...]
    m: float
    w: float


Grouping: TypeAlias = Sequence[Sequence[Equals]]
"""For each pool, the classes that are merged into it."""


def pools_of(m: Cluster, w: Vector) -> tuple[Pool, ...]:
    """Return a pool for each class of the cluster, with its exact m and w. Nodes count from 0.

    >>> [(pool.nodes, str(pool.w)) for pool in pools_of("1/2,1/4,1/2", "computation")]
    [((0, 2), '2/5'), ((1,), '1/5')]
    """
    allocation = allocate(m)
    shares = weights(allocation, w)
    classes = Pooling(allocation, shares).classes
    return tuple(Pool(c.nodes, allocation.m[c.nodes[0]], shares.share(c.nodes[0])) for c in classes)


class Pooling:
    """One cluster's classes, and the ways to make pools of them for each sort of bound."""

    def __init__(self, allocation: Allocation, shares: Weights) -> None:
        self._m, self._shares = allocation.m, shares
        members: dict[tuple[Ratio, Ratio], list[int]] = {}
        for k, (m_k, w_k) in enumerate(zip(allocation.m, shares.ratios, strict=True)):
            members.setdefault((m_k.as_integer_ratio(), w_k), []).append(k)
        # The weights' total may have a million digits, and its leading ones are enough.
        n, d = shares.total.as_integer_ratio()
        cut = max(0, min(n.bit_length(), d.bit_length()) - _LEADING_BITS)
        n, d = n >> cut, d >> cut
        self.classes = [Equals(tuple(v), m[0] / m[1], w[0] * d / (w[1] * n)) for (m, w), v in members.items()]
        self.copies = sum(c.m * len(c.nodes) for c in self.classes)
        """The replication Σm, as a float."""

    @cached_property
    def rough_w(self) -> list[float]:
        """Each node's w, in floats."""
        return [share for _, share in sorted((k, c.w) for c in self.classes for k in c.nodes)]

    @cached_property
    def large(self) -> list[Equals]:
        """The classes of large nodes, from the largest down."""
        threshold = max(_LARGE_SHARE, _LARGE_RATIO * self.copies / len(self._m))
        return sorted((c for c in self.classes if c.m > threshold), key=lambda c: -c.m)

    @cached_property
    def groupings(self) -> list[Grouping]:
        """The groupings of the classes into 1, 2, 3, … pools, so that entry i has i + 1 pools."""
        return list(groupings(self.classes))

    def weaker(self, grouping: Grouping) -> tuple[Pool, ...]:
        """Return the grouping's pools for an upper bound, each with its nodes' least m and greatest w.

        Every real node can do the work of such a node, so a scheme for these pools serves the cluster.
        """
        pools = [Pool(_nodes(g), min(self._m[c.nodes[0]] for c in g), self._w(g, max)) for g in grouping]
        return _shortened(pools, floor, ceil)

    def stronger(self, grouping: Grouping) -> tuple[Pool, ...]:
        """Return the grouping's pools for a lower bound, each with its nodes' mean m and least w.

        The programs of two and three states, and chains, take these pools.
        """
        return _shortened([Pool(_nodes(g), self._mean(g), self._w(g, min)) for g in grouping], ceil, floor)

    def weighted(self, grouping: Grouping) -> tuple[tuple[Pool, ...], Fraction]:
        """Return the grouping's pools for the weighted bound, each with its nodes' mean m and greatest w.

        The second result is the sum of the real w of all their nodes, rounded down if it is long.
        """
        pools = [Pool(_nodes(g), self._mean(g), self._w(g, max)) for g in grouping]
        ratios = [self._shares.ratios[k] for pool in pools for k in pool.nodes]
        share = self._shares.total
        share = Fraction(1) if len(ratios) == len(self._m) else ratio_sum(ratios, "the sum of w") / share
        short = _shortened(pools, ceil, ceil)
        exact = list(short) == pools and share.denominator < max(_GRID, prod(p.w.denominator for p in pools))
        return short, share if exact else Fraction(floor(share * _GRID), _GRID)

    def _w(self, merged: Sequence[Equals], pick: Callable[..., int]) -> Fraction:
        """Return the least or the greatest exact w of these classes. ``pick`` is ``min`` or ``max``."""
        keys = order_keys([self._shares.ratios[c.nodes[0]] for c in merged])
        return self._shares.share(merged[keys.index(pick(keys))].nodes[0])

    def _mean(self, merged: Sequence[Equals]) -> Fraction:
        """Return the mean m of the nodes in these classes, rounded up if it would be a long fraction."""
        loads = [(self._m[c.nodes[0]], len(c.nodes)) for c in merged]
        count = sum(n for _, n in loads)
        if len(denominators := {m.denominator for m, _ in loads}) <= _FEW_DENOMINATORS and (
            len(denominators) == 1 or max(denominators) < _GRID
        ):
            return ratio_sum(((m.numerator * n, m.denominator) for m, n in loads), "the sum of m") / count
        total = sum(-(-m.numerator * _GRID // m.denominator) * n for m, n in loads)
        return Fraction(-(-total // count), _GRID)

    def split(self, count: int, whole: Sequence[Equals] = ()) -> tuple[Pool, ...]:
        """Return pools for an upper bound, in which each real node acts as many tiny nodes, its *parts*.

        A node with m = 0.2 and w = 0.1 can do the work of 100 nodes with m = 0.002 and w = 0.001. So nodes of
        any size can share a pool, if they have the same ratio m/w. There are at most ``count`` such pools,
        each with its own ratio. A node takes parts from the two pools whose ratios are next to its own, so
        that they use up its m and cover its w, with next to nothing lost to rounding.

        A node's parts cannot use each other's files, which costs a large node much. So the classes in
        ``whole`` are not split. They come first in the result, as further pools.
        """
        scale, classes = _SPLIT_SCALE, [c for c in self.classes if c not in whole]
        needs = sum(c.w * len(c.nodes) for c in classes) or 1
        copies = sum(c.m * len(c.nodes) for c in classes) or 1
        points = [
            (floor(c.m * scale * (1 - _M_MARGIN)), ceil(c.w * scale * (1 + _W_MARGIN)) or 1) for c in classes
        ]
        keys = order_keys(points)
        order = sorted(range(len(points)), key=keys.__getitem__)
        # The pools' ratios are the least, the greatest, and others at even steps through the total m and w.
        masses = [(c.w / needs + c.m / copies) * len(c.nodes) for c in map(classes.__getitem__, order)]
        sums = list(accumulate(masses))
        inner = [order[bisect_left(sums, sums[-1] * i / (count - 1))] for i in range(1, count - 1)]
        chosen = {keys[i]: points[i] for i in [order[0], *inner, order[-1]][:count]}
        ratios, rays = list(chosen), list(chosen.values())
        # Whole parts fall short of a node's w by less than two of them, which ``_W_MARGIN`` covers.
        fine = _LEAST_PARTS * (max(w for _, w in rays) // min(w for _, w in points) + 1)
        hosts: list[dict[int, int]] = [{} for _ in rays]
        for c, (m, w), key in zip(classes, points, keys, strict=True):
            i = min(bisect_left(ratios, key), len(rays) - 1)
            a, b = rays[i]
            if key < ratios[i]:
                a0, b0 = rays[i - 1]
                area = a * b0 - a0 * b
                parts = {i - 1: (a * w - m * b) * fine // area, i: (m * b0 - a0 * w) * fine // area}
            else:
                parts = {i: m * fine // a if a else w * fine // b}
            for j, number in parts.items():
                hosts[j] |= dict.fromkeys(c.nodes if number else (), number)
        kept = [pool._replace(parts=(1,) * pool.size) for pool in self.weaker([[c] for c in whole])]
        return tuple(kept) + tuple(
            Pool(tuple(host), Fraction(a, scale * fine), Fraction(b, scale * fine), tuple(host.values()))
            for host, (a, b) in zip(hosts, rays, strict=True)
        )


def neediest(classes: Sequence[Equals]) -> list[Equals]:
    """Return the classes to which the weighted bound is best confined: those that lack most for their m.

    They are the ones that make Σ w(1 − m)/(1 + Σ m) greatest, with both sums over their nodes.
    """
    chosen, _ = _neediest([(len(c.nodes) * c.w * (1 - c.m), len(c.nodes) * c.m) for c in classes])
    return [classes[i] for i in chosen]


def rough_lower(pools: Sequence[Pool]) -> float:
    """Return a quick lower bound, in floats, on the load of any scheme for these pools.

    If it is no lower than the upper bound in hand, a search on these pools would be in vain.
    """
    totals = [(float(p.size * p.w * (1 - p.m)), float(p.size * p.m)) for p in pools]
    copies = sum(m for _, m in totals)
    # In the weighted bound, the holders of a file have at most the greatest w each, and 1/|T| is convex.
    weighted = float(sum(p.size * p.w for p in pools)) / max(1, copies) - float(max(p.w for p in pools))
    return max(weighted, _neediest(totals)[1])


def _neediest(totals: list[tuple[float, float]]) -> tuple[list[int], float]:
    """Choose the classes that make Σ w(1 − m)/(1 + Σ m) greatest. Return their indices, and that value.

    ``totals`` has Σ w(1 − m) and Σ m for each class.
    """
    ranked = sorted(range(len(totals)), key=lambda i: totals[i][1] / totals[i][0] if totals[i][0] else inf)
    needs, copies = accumulate(totals[i][0] for i in ranked), accumulate(totals[i][1] for i in ranked)
    estimates = [need / (1 + total) for need, total in zip(needs, copies, strict=True)]
    return ranked[: estimates.index(best := max(estimates)) + 1], best


class _Cut(NamedTuple):
    """A pool's classes in two halves, and how much less is lost if each half is a pool of its own."""

    gain: float
    first: list[Equals]
    second: list[Equals]


def groupings(classes: Sequence[Equals]) -> Iterator[Grouping]:
    """Generate groupings of these classes into 1, 2, 3, … pools, up to ``MOST_POOLS``.

    Each comes from the one before by cutting one pool in two, where that saves most rounding. If there are at
    most ``MOST_POOLS`` classes, the last grouping has a pool for each.
    """
    cuts = [_best_cut(list(classes))]
    while len(cuts) < min(len(classes), MOST_POOLS + 1):
        yield [cut.first + cut.second for cut in cuts]
        best = max(range(len(cuts)), key=lambda i: cuts[i].gain)
        cuts[best : best + 1] = _best_cut(cuts[best].first), _best_cut(cuts[best].second)
    if len(classes) <= MOST_POOLS:
        yield [[c] for c in classes]


def _best_cut(merged: list[Equals]) -> _Cut:
    """Cut a pool's classes in two, by m or by w, so that the ``_losses`` of the two sides add up to least."""
    best = _Cut(-1.0, merged, [])
    for ordered in (sorted(merged, key=lambda c: (c.m, -c.w)), sorted(merged, key=lambda c: (c.w, -c.m))):
        before, after = _losses(ordered), _losses(ordered[::-1])[::-1]
        gains = [max(0.0, before[-1] - a - b) for a, b in zip(before, after[1:], strict=False)]
        if gains and (gain := max(gains)) > best.gain:
            cut = gains.index(gain) + 1
            best = _Cut(gain, ordered[:cut], ordered[cut:])
    return best


def _losses(ordered: list[Equals]) -> list[float]:
    """Return what is lost by merging the first 1, 2, 3, … of these classes into one pool.

    Merging gives all n nodes the least m and the greatest w. The loss adds the w that this invents, n·max w −
    Σw, to Σw times the part of their room that goes unused, 1 − n·min m/Σm.
    """
    losses, count, m, w, least, most = [], 0, _TINY, 0.0, 1.0, 0.0
    for nodes, m_k, w_k in ordered:
        n = len(nodes)
        count, m, w = count + n, m + n * m_k, w + n * w_k
        least, most = min(least, m_k), max(most, w_k)
        losses.append(count * most - w * least * count / m)
    return losses


def _nodes(merged: Sequence[Equals]) -> tuple[int, ...]:
    """Return the nodes of these classes, in ascending order."""
    return tuple(sorted(k for c in merged for k in c.nodes))


def _shortened(
    pools: list[Pool], round_m: Callable[[Fraction], int], round_w: Callable[[Fraction], int]
) -> tuple[Pool, ...]:
    """Return the pools, with m and w rounded if their common denominator is too long for a program.

    ``round_m`` and ``round_w`` are each ``floor`` or ``ceil``, whichever is safe for the caller's bound.
    """
    if not pools:
        return ()
    sets = prod(pool.size + 1 for pool in pools)
    most = max(_ALWAYS_EXACT_BITS, min(_NEVER_EXACT_BITS, _PROGRAM_BITS // sets))
    denominators = {x.denominator for pool in pools for x in (pool.m, pool.w)}
    if max(denominators).bit_length() <= most and lcm(*denominators).bit_length() <= most:
        return tuple(pools)
    return tuple(
        Pool(p.nodes, Fraction(round_m(p.m * _GRID), _GRID), Fraction(round_w(p.w * _GRID), _GRID))
        for p in pools
    )
