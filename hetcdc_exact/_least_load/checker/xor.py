"""The load of an XOR scheme on pools: for nodes that stand in for the pools' members, or take turns to."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from math import ceil, lcm

from hetcdc_exact._least_load.checker.common import (
    Setting,
    affordable,
    extreme_shares,
    moved,
    require,
    require_distinct,
    within,
)
from hetcdc_exact._least_load.evidence import Counts, Pool, RotatedDesign, XorDesign
from hetcdc_exact.assignment import Weights


def xor_load(setting: Setting, design: XorDesign) -> Fraction:
    m, shares = setting.m, setting.shares
    _require_affordable(design)
    return _delivered(design, _stand_ins(m, shares, design.pools))


def rotated_load(setting: Setting, rotated: RotatedDesign) -> Fraction:
    """Confirm that the nodes can take turns in the places of the pools' members.

    They can if no j members map more than the j smallest nodes may: then the members' m, averaged over some
    permutations, are within the real ones (Hardy, Littlewood and Pólya).
    """
    m, shares = setting.m, setting.shares
    design = rotated.design
    _require_affordable(design)
    nodes = tuple(k for pool in design.pools for k in pool.nodes)
    require_distinct(nodes, len(m))
    whole = all(pool.nodes and pool.parts is None for pool in design.pools)
    require(whole and len(nodes) == len(m), "the pools must hold every node, whole")
    greatest = extreme_shares(shares, Pool(nodes, Fraction(0), Fraction(0)))[1]
    require(all(pool.w >= greatest for pool in design.pools), "a node has a greater w than some pool")
    # Rounding each side to a grid, against the evidence, spares a sum over many unrelated denominators.
    grid = 10**40
    members = sorted(x for pool in design.pools for x in [ceil(pool.m * grid)] * pool.size)
    real = sorted(m_k.numerator * grid // m_k.denominator for m_k in m)
    for j, (used, room) in enumerate(zip(accumulate(members), accumulate(real), strict=True), 1):
        require(used <= room, f"the pools' {j:,} smallest m add up to more than the nodes' do")
    return _delivered(design, tuple(pool.size for pool in design.pools))


def _require_affordable(design: XorDesign) -> None:
    pools = design.pools
    amounts = [*design.placement.values(), *design.moves.values(), *design.sends.values()]
    parts = sum(len(pool.nodes) for pool in pools)
    longest = max((pool.size.bit_length() for pool in pools), default=0)
    affordable(pools, amounts, 4 * (len(amounts) * len(pools) + parts), longest)


def _delivered(design: XorDesign, sizes: Counts) -> Fraction:
    """Confirm that the pools' members keep to their budgets and get their values. Return what is sent."""
    pools = design.pools
    demand: dict[tuple[int, Counts], Fraction] = defaultdict(Fraction)
    for t, share in design.placement.items():
        require(within(t, sizes) and any(t), "files are placed at a set that does not exist")
        for c, pool in enumerate(pools):
            demand[c, t] += pool.w * (sizes[c] - t[c]) * share
    require(sum(design.placement.values()) == 1, "the placement's shares do not sum to 1")
    for c, pool in enumerate(pools):
        mapped = sum(t[c] * share for t, share in design.placement.items())
        require(mapped <= sizes[c] * pool.m, f"pool {c + 1} maps more files than its m allows")
    for (c, t, i), amount in design.moves.items():
        fewer = moved(t, i, -1, sizes)
        moved(t, c, 1, sizes)
        demand[c, t] -= amount
        demand[c, fewer] += amount
    for (g, j), length in design.sends.items():
        moved(g, j, -1, sizes)
        for c, count in enumerate(g):
            if count:  # Every node of the group but the sender gets a part of each message.
                demand[c, moved(g, c, -1, sizes)] -= length * (count - (c == j))
    for (c, t), left in demand.items():
        require(left <= 0, f"pool {c + 1} does not get all the values held by the sets with counts {list(t)}")
    return sum(design.sends.values(), Fraction(0))


def _stand_ins(m: Sequence[Fraction], shares: Weights, pools: Sequence[Pool]) -> Counts:
    """Confirm that each node can map the files of all its parts, and that they reduce all its functions."""
    acts_as: list[list[tuple[int, int]]] = [[] for _ in m]
    for c, pool in enumerate(pools):
        require_distinct(pool.nodes, len(m))
        parts = (1,) * len(pool.nodes) if pool.parts is None else pool.parts
        require(len(parts) == len(pool.nodes) and min(parts, default=0) > 0, f"pool {c + 1} lacks parts")
        for k, number in zip(pool.nodes, parts, strict=True):
            acts_as[k].append((c, number))
    unit = lcm(*(x.denominator for pool in pools for x in (pool.m, pool.w)))
    maps, reduces = [int(pool.m * unit) for pool in pools], [int(pool.w * unit) for pool in pools]
    need, have, neediest = 0, 1, 0
    for k, (m_k, (n, d)) in enumerate(zip(m, shares.ratios, strict=True)):
        mapped = sum(maps[c] * number for c, number in acts_as[k])
        require(mapped * m_k.denominator <= m_k.numerator * unit, f"node {k + 1} maps more than its m")
        covered = d * sum(reduces[c] * number for c, number in acts_as[k])
        if n * have > need * covered:
            need, have, neediest = n, covered, k
    require(need * unit <= have * shares.total, f"node {neediest + 1} reduces less than its w")
    return tuple(pool.size for pool in pools)
