"""What all kinds of evidence share: the limits on work, and the ties between pools and real nodes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from hetcdc_exact._least_load.evidence import MAX_COMMON_BITS, MAX_POOLS, Counts, Pool
from hetcdc_exact._numbers.integers import ratio_sum
from hetcdc_exact._placement.model import FileCounts
from hetcdc_exact.assignment import Weights
from hetcdc_exact.cluster import Allocation
from hetcdc_exact.errors import LimitError
from hetcdc_exact.rational import Vector

MAX_STEPS = 5_000_000
"""Operations that one bound may take, where one on long numbers counts as several."""
_BITS_PER_STEP = 1_024
"""Adding numbers of this length takes about as long as the interpreter does to start the addition."""
ROUGH_UNIT = 10**40
"""Sums of m are first rounded to so many parts, against the evidence. That mostly settles a comparison, and
spares an exact sum over many unrelated denominators."""
_EXACT_WEIGHT_BITS, _ROUNDED_WEIGHT_BITS = 256, 128
"""Weights up to the first length are kept, and longer ones cut to the second. Stored bounds rest on both."""


class EvidenceError(Exception):
    """The evidence proves nothing. The message says why."""


class Setting(NamedTuple):
    """The cluster that a piece of evidence is about."""

    allocation: Allocation
    w: Vector
    """The function assignment as it was given: a list, or a name."""
    shares: Weights
    """The same assignment, worked out."""
    placement: FileCounts | None = None
    """If the placement is given, its files. m is then read off it."""

    @property
    def m(self) -> tuple[Fraction, ...]:
        return self.allocation.m


def require(condition: object, failure: str) -> None:
    if not condition:
        raise EvidenceError(failure)


def given_placement(setting: Setting) -> FileCounts:
    """Return the placement, for evidence that says nothing about other placements with the same m."""
    if setting.placement is None:
        raise EvidenceError("it is for one placement, and none is given")
    return setting.placement


def budgeted_nodes(m: Sequence[Fraction], pools: Sequence[Pool], prices: Sequence[Fraction]) -> list[int]:
    """Confirm that the pools are disjoint, and that each one's m is at least its mean. Return their nodes."""
    nodes = [k for pool in pools for k in pool.nodes]
    require_distinct(nodes, len(m))
    require(len(prices) == len(pools), "there must be one price for each pool")
    for c, pool in enumerate(pools):
        require(pool.nodes and pool.parts is None, f"pool {c + 1} must be whole nodes")
        enough = _sum_at_most([m[k] for k in pool.nodes], len(pool.nodes) * pool.m)
        require(enough, f"the nodes of pool {c + 1} may map more than its m")
    return nodes


def _sum_at_most(numbers: Sequence[Fraction], most: Fraction) -> bool:
    terms = [(n * times, d) for (n, d), times in Counter(x.as_integer_ratio() for x in numbers).items()]
    rounded_up = sum(-(-n * ROUGH_UNIT // d) for n, d in terms)
    return rounded_up <= most * ROUGH_UNIT or ratio_sum(terms, "Σm") <= most


def require_easier(
    m: Sequence[Fraction], shares: Weights, pools: Sequence[Pool], prices: Sequence[Fraction]
) -> None:
    """Confirm that the pools share out the nodes, with at least their mean m and at most their least w."""
    require(len(budgeted_nodes(m, pools, prices)) == len(m), "the pools do not hold every node")
    for c, pool in enumerate(pools):
        require(pool.w <= extreme_shares(shares, pool).least, f"a node of pool {c + 1} has a smaller w")


def priced(pools: Sequence[Pool], prices: Sequence[Fraction]) -> Fraction:
    """Return Σ λ·m, the price of all that the pools' nodes may map."""
    return sum((x * len(pool.nodes) * pool.m for x, pool in zip(prices, pools, strict=True)), Fraction(0))


def share_of(shares: Weights, nodes: Sequence[int]) -> Fraction:
    """Return the sum of w over some distinct nodes."""
    if len(nodes) == len(shares.ratios):
        return Fraction(1)
    return ratio_sum((shares.ratios[k] for k in nodes), "the sum of w") / shares.total


class Extremes(NamedTuple):
    least: Fraction
    greatest: Fraction


def extreme_shares(shares: Weights, pool: Pool) -> Extremes:
    """Return the least and the greatest w of the pool's real nodes."""
    ratios = [Fraction(*ratio) for ratio in {shares.ratios[k] for k in pool.nodes}]
    return Extremes(min(ratios) / shares.total, max(ratios) / shares.total)


def floored_shares(shares: Weights, pool: Pool, unit: int) -> list[int]:
    """Return the w of each of the pool's nodes, times ``unit`` and rounded down."""
    over, under = shares.total.as_integer_ratio()
    return [n * unit * under // (d * over) for n, d in map(shares.ratios.__getitem__, pool.nodes)]


class WholeWeights(NamedTuple):
    """Each node's w is at most its number times ``unit``."""

    numbers: list[int]
    unit: Fraction


def whole_weights(shares: Weights) -> WholeWeights:
    """Return the weights themselves if they are short and whole, and otherwise round them up.

    The rounding is to a power of two, so it depends on the weights' scale, and not on w alone.
    """
    if all(d == 1 and n.bit_length() <= _EXACT_WEIGHT_BITS for n, d in shares.ratios):
        return WholeWeights([n for n, _ in shares.ratios], 1 / shares.total)
    longest = max(n.bit_length() - d.bit_length() for n, d in shares.ratios if n)
    unit = Fraction(2) ** (longest - _ROUNDED_WEIGHT_BITS)
    numbers = [-(-n * unit.denominator // (d * unit.numerator)) for n, d in shares.ratios]
    return WholeWeights(numbers, unit / shares.total)


def require_distinct(nodes: Sequence[int], K: int) -> None:
    require(all(0 <= k < K for k in nodes), "a node is named that the cluster does not have")
    require(len(set(nodes)) == len(nodes), "a node is named twice")


def within(counts: Counts, sizes: Counts) -> bool:
    """Whether pools of these sizes have a set with these counts."""
    return len(counts) == len(sizes) and all(0 <= x <= n for x, n in zip(counts, sizes, strict=True))


def moved(counts: Counts, pool: int, by: int, sizes: Counts) -> Counts:
    """Return the counts with ``by`` more nodes of one pool, if there are sets with both these and those."""
    exists = within(counts, sizes) and 0 <= pool < len(sizes) and 0 <= counts[pool] + by <= sizes[pool]
    require(exists, "an entry names a set or a node that does not exist")
    return (*counts[:pool], counts[pool] + by, *counts[pool + 1 :])


def require_member(counts: Counts, pool: int, sizes: Counts) -> None:
    """Confirm that there are sets with these counts, and that they have a node of this pool."""
    moved(counts, pool, -1, sizes)


def require_outsider(counts: Counts, pool: int, sizes: Counts) -> None:
    """Confirm that there are sets with these counts, and that they lack a node of this pool."""
    moved(counts, pool, 1, sizes)


class Scale(NamedTuple):
    """How long a bound's numbers are."""

    unit: int
    """Their common denominator."""
    step_cost: int
    """How many steps one operation on them counts as."""


def affordable(pools: Sequence[Pool], numbers: Iterable[Fraction], steps: int, bits: int) -> Scale:
    """Refuse negative numbers, and too much work on them.

    The work is ``steps`` operations on ``numbers`` and the pools' m and w, times factors of ``bits`` bits.
    """
    require(pools, "there are no pools")
    if len(pools) > MAX_POOLS:
        raise LimitError(f"a bound has {len(pools):,} pools, and the limit is {MAX_POOLS}")
    numbers = [*numbers, *(x for pool in pools for x in (pool.m, pool.w))]
    require(min(x.numerator for x in numbers) >= 0, "a number is negative")
    unit = common_multiple(x.denominator for x in numbers)
    cost = step_cost(bits + max(unit, *(x.numerator for x in numbers)).bit_length())
    require_steps(steps * cost)
    return Scale(unit, cost)


def common_multiple(denominators: Iterable[int]) -> int:
    """Return the least common multiple, unless it is past the limit."""
    unit = 1
    for denominator in set(denominators):
        if (unit := lcm(unit, denominator)).bit_length() > MAX_COMMON_BITS:
            raise LimitError(f"a bound's common denominator is past the limit of {MAX_COMMON_BITS:,} bits")
    return unit


def step_cost(bits: int) -> int:
    """Return how many steps an operation on such long numbers counts as: a sum, and part of a product."""
    words = bits // _BITS_PER_STEP
    return 1 + words + words * words // 8


def require_steps(steps: int) -> None:
    if steps > MAX_STEPS:
        raise LimitError(f"checking a bound would take more than {MAX_STEPS:,} steps, which is the limit")
