"""A cluster's computation loads m, and the two-step file allocation (7) to (10) that follows from them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations, groupby
from math import gcd, prod
from typing import TypeAlias

from hetcdc_exact._numbers.integers import Ratio, order_keys, ratio_sum
from hetcdc_exact._numbers.rounded_decimals import rounding_hint
from hetcdc_exact._numbers.text import Displayed, short_text
from hetcdc_exact._support.limits import MAX_VECTOR_DIGITS, check_size
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import Vector, to_vector

__all__ = ["Allocation", "Cluster", "SubBatch", "allocate"]


@dataclass(frozen=True, repr=False)
class SubBatch(Displayed):
    """The files of ``owner``'s batch that exactly the nodes ``shared_with`` (Ψ) map as well.

    ``size`` is their share l_k^Ψ of all N files, equation (10).
    """

    _shows_nodes = True

    owner: int
    shared_with: tuple[int, ...]
    size: Fraction


@dataclass(frozen=True, repr=False)
class Allocation(Displayed):
    """The two-step file allocation. Build one with ``allocate``.

    Vectors are in the caller's order, and a node is its index in ``m``, counted from 0.
    """

    _shows_nodes = True

    m: tuple[Fraction, ...]
    """The share of the files that each node maps."""
    r: int
    """The number of LowCL nodes, equation (9); 0 when every m_k is above 1/K."""
    xi: Fraction
    """ξ, the sum of m over the LowCL nodes."""
    order: tuple[int, ...] = field(compare=False)
    """The nodes by ascending m, as the paper numbers them. Ties keep the caller's order."""

    @cached_property
    def low_nodes(self) -> tuple[int, ...]:
        """The LowCL nodes, which the first step fills."""
        return tuple(sorted(self.order[: self.r]))

    @cached_property
    def high_nodes(self) -> tuple[int, ...]:
        """The HighCL nodes, which map more files in the second step."""
        return tuple(sorted(self.order[self.r :]))

    @cached_property
    def total(self) -> Fraction:
        """Σm, the number of nodes that map a file, on average."""
        return ratio_sum((m_k.as_integer_ratio() for m_k in self.m), "the sum of m")

    @cached_property
    def batch_sizes(self) -> tuple[Fraction, ...]:
        """l, the share of the files that each node takes in the first step, equation (7)."""
        sizes = list(self.m)
        level = Fraction(*high_batch(self))
        for k in self.order[self.r :]:
            sizes[k] = level
        return tuple(sizes)

    @cached_property
    def surplus_ratios(self) -> tuple[Fraction, ...]:
        """P, where P_k = (m_k − l_k)/(1 − l_k) is the share of every other batch that node k maps."""
        ratios = [Fraction(0)] * len(self.m)
        known: dict[Ratio, Fraction] = {}
        for k, missed in zip(self.order[self.r :], missed_ratios(self), strict=True):
            if missed not in known:
                known[missed] = 1 - Fraction(*missed)
            ratios[k] = known[missed]
        return tuple(ratios)

    def sub_batches(self) -> Iterator[SubBatch]:
        """Generate the sub-batches that are not empty, by owner and then by the size of Ψ.

        There are up to K·2^(K−1) of them, so none is made before it is asked for.

        Examples:
            >>> next(allocate("1/5,1/3,1/3,1/2").sub_batches())
            SubBatch(owner=0, shared_with=(), size=150/1331 (~0.112697); nodes count from 0)
        """
        P = self.surplus_ratios
        odds = {i: P[i] / (1 - P[i]) for i in self.high_nodes}
        for owner, l in enumerate(self.batch_sizes):
            if l == 0:
                continue
            others = [i for i in self.high_nodes if i != owner]
            alone = prod((1 - P[i] for i in others), start=l)
            for count in range(len(others) + 1):
                for shared in combinations(others, count):
                    yield SubBatch(owner, shared, prod((odds[i] for i in shared), start=alone))

    def _shown(self) -> dict[str, object]:
        names = ("m", "batch_sizes", "surplus_ratios", "low_nodes", "high_nodes", "r", "xi")
        return {name: getattr(self, name) for name in names}


Cluster: TypeAlias = Vector | Allocation


def allocate(m: Cluster) -> Allocation:
    """Check the computation loads ``m`` and allocate the files. An ``Allocation`` is returned as it is.

    There must be at least two nodes, with 0 ≤ m_k < 1 and Σm ≥ 1.

    With the nodes in ascending order of m, node k first takes a batch of the files that nobody else takes, of
    size l_k = min(m_k, (1 − Σ_{i<k} l_i)/(K − k + 1)), by (7) and (8). It then maps the share P_k = (m_k −
    l_k)/(1 − l_k) of every other batch.

    Args:
        m: The share of the files that each node maps.

    Raises:
        InputError: If m is not a valid cluster. The message names the node, or gives the exact sum.

    Examples:
        >>> allocate(["1/5", "1/3", "1/3", "1/2"])
        Allocation(  # nodes count from 0
            m=(1/5, 1/3, 1/3, 1/2),
            batch_sizes=(1/5, 4/15, 4/15, 4/15),
            surplus_ratios=(0, 1/11, 1/11, 7/22),
            low_nodes=(0,),
            high_nodes=(1, 2, 3),
            r=1,
            xi=1/5,
        )
    """
    if isinstance(m, Allocation) and not has_full_node(m):
        return m
    return _allocated(m.m if isinstance(m, Allocation) else to_vector(m, "m"), full_nodes=False)


def allocate_with_full_nodes(m: Cluster) -> Allocation:
    """Do the same, but also take a *full* node: one that maps every file, so that its m is 1.

    The least load is defined for such a cluster. The paper's formulas divide by 1 − m_k, so ``allocate``, and
    with it each of them, refuses the result.
    """
    return m if isinstance(m, Allocation) else _allocated(to_vector(m, "m"), full_nodes=True)


def has_full_node(allocation: Allocation) -> bool:
    """Whether some node maps every file."""
    return allocation.m[allocation.order[-1]] == 1


def _allocated(loads: tuple[Fraction, ...], *, full_nodes: bool) -> Allocation:
    K = len(loads)
    if K < 2:
        found = f"one node (m = {short_text(loads[0])})" if loads else "no nodes"
        raise InputError(f"m has {found}; a cluster needs at least 2")
    ratios = [m_k.as_integer_ratio() for m_k in loads]
    keys = order_keys(ratios)
    order = sorted(range(K), key=keys.__getitem__)

    def in_range(m_k: Fraction) -> bool:
        return 0 <= m_k < 1 or (full_nodes and m_k == 1)

    if not in_range(loads[order[0]]) or not in_range(loads[order[-1]]):
        k = next(k for k, m_k in enumerate(loads) if not in_range(m_k))
        top = "at most 1" if full_nodes else "below 1"
        elsewhere = " for the paper's formulas (`optimum` takes a node that maps every file)"
        raise InputError(
            f"m of node {k + 1} is {short_text(loads[k])}; it is the share of the files that the node maps, "
            f"so it must be at least 0 and {top}" + (elsewhere if loads[k] == 1 else "")
        )
    r, xi = _low_nodes([ratios[k] for k in order])
    if r == K and xi != 1:
        raise InputError(
            f"m sums to {short_text(xi)}; it must sum to at least 1, or some file is never mapped"
            + rounding_hint(loads, exactly=False)
        )
    return Allocation(loads, r, xi, tuple(order))


def _low_nodes(ascending: list[Ratio]) -> tuple[int, Fraction]:
    """Return r and ξ: node k is LowCL while (K − k + 1)·m_k + Σ_{i<k} m_i ≤ 1, equation (9)."""
    K = len(ascending)
    r, filled, scale = 0, 0, 1
    for (n, d), ties in groupby(ascending):
        if (K - r) * n * scale > (scale - filled) * d:
            break
        if scale.bit_length() > 4096:
            return _low_nodes_by_rounding(ascending)
        count = len(list(ties))
        common = gcd(scale, d)
        filled = filled * (d // common) + count * n * (scale // common)
        scale *= d // common
        r += count
    return r, Fraction(filled, scale)


def _low_nodes_by_rounding(ascending: list[Ratio]) -> tuple[int, Fraction]:
    """Do the same where unrelated denominators would make an exact running sum quadratic.

    Rounding every m_k up gives an r that is not too large, and rounding down one that is not too small. Exact
    sums decide between them.
    """
    K, scale = len(ascending), 2**128
    r = _low_nodes([(-(-n * scale // d), scale) for n, d in ascending])[0]
    most = _low_nodes([(n * scale // d, scale) for n, d in ascending])[0]
    what = "the sum of m over the LowCL nodes"
    xi = ratio_sum(ascending[:r], what)
    while r < most:
        k = (r + most + 1) // 2
        filled = xi + ratio_sum(ascending[r:k], what)
        if (K - k) * Fraction(*ascending[k - 1]) <= 1 - filled:
            r, xi = k, filled
        else:
            most = k - 1
    return r, xi


def high_batch(allocation: Allocation) -> Ratio:
    """Return (1 − ξ)/(K − r), the batch size of every HighCL node, in lowest terms; 0 if there is none."""
    count = len(allocation.m) - allocation.r
    if not count:
        return 0, 1
    n, d = allocation.xi.as_integer_ratio()
    common = gcd(d - n, count)
    return (d - n) // common, d * (count // common)


def missed_ratios(allocation: Allocation) -> list[Ratio]:
    """Return 1 − P_k = (1 − m_k)/(1 − l_k) in lowest terms, for the HighCL nodes by ascending m."""
    l_n, l_d = high_batch(allocation)
    m = allocation.m
    loads = [m[k].as_integer_ratio() for k in allocation.order[allocation.r :]]
    distinct = set(loads)
    if l_d.bit_length() > 256:
        check_size(2 * l_d.bit_length() * len(distinct), "the surplus ratios", limit=MAX_VECTOR_DIGITS)
    rest = l_d - l_n
    known = {}
    for n, d in distinct:
        above, below = gcd(d - n, rest), gcd(l_d, d)
        known[n, d] = (d - n) // above * (l_d // below), d // below * (rest // above)
    return [known[load] for load in loads]
