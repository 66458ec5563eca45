"""The load of an XOR scheme on pools. docs/evidence/xor.md has the proof, whose names are used here.

The scheme is for an imagined cluster: each pool is some equal *members*, with the pool's m and w. It is
confirmed for them first. Then the real nodes are shown to be able to do the members' work.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from hetcdc_exact._least_load.checker.common import (
    Setting,
    affordable,
    moved,
    require,
    require_distinct,
    require_member,
    require_outsider,
    within,
)
from hetcdc_exact._least_load.evidence import Counts, Pool, XorDesign

_STEPS_PER_ENTRY = 4
"""An entry is looked up, multiplied, added and compared, once for each pool."""


def xor_load(setting: Setting, design: XorDesign) -> Fraction:
    """Return the load of a scheme in which each node acts as some of the members."""
    require_affordable_design(design)
    _require_stand_ins(setting, design.pools)
    return load_for_members(design)


def require_affordable_design(design: XorDesign) -> None:
    pools = design.pools
    amounts = [*design.placement.values(), *design.moves.values(), *design.sends.values()]
    entries = len(amounts) * len(pools) + sum(len(pool.nodes) for pool in pools)
    longest = max((pool.size.bit_length() for pool in pools), default=0)
    affordable(pools, amounts, _STEPS_PER_ENTRY * entries, longest)


def load_for_members(design: XorDesign) -> Fraction:
    """Confirm that the members keep to their budgets and get all their values. Return what is sent."""
    sizes = tuple(pool.size for pool in design.pools)
    _require_placement(design, sizes)
    for (c, t), left in _demand_left(design, sizes).items():
        require(left <= 0, f"pool {c + 1} does not get all the values held by the sets with counts {list(t)}")
    return sum(design.sends.values(), Fraction(0))


def _require_placement(design: XorDesign, sizes: Counts) -> None:
    for t in design.placement:
        require(within(t, sizes) and any(t), "files are placed at a set that does not exist")
    require(sum(design.placement.values()) == 1, "the placement's shares do not sum to 1")
    for c, pool in enumerate(design.pools):
        mapped = sum(t[c] * share for t, share in design.placement.items())
        require(mapped <= sizes[c] * pool.m, f"pool {c + 1} maps more files than its m allows")


def _demand_left(design: XorDesign, sizes: Counts) -> dict[tuple[int, Counts], Fraction]:
    """Return, at (c, t), what the sets with the counts t still owe to the members of pool c outside them."""
    demand: dict[tuple[int, Counts], Fraction] = defaultdict(Fraction)
    for t, share in design.placement.items():
        for c, pool in enumerate(design.pools):
            demand[c, t] += (sizes[c] - t[c]) * pool.w * share
    for (c, t, dropped), amount in design.moves.items():
        require_outsider(t, c, sizes)
        demand[c, t] -= amount
        demand[c, moved(t, dropped, -1, sizes)] += amount
    for (group, sender), length in design.sends.items():
        require_member(group, sender, sizes)
        for c, count in enumerate(group):
            # Each member but the sender gets this much of the values that the rest of the group holds.
            if receivers := count - (c == sender):
                demand[c, moved(group, c, -1, sizes)] -= receivers * length
    return demand


def _require_stand_ins(setting: Setting, pools: Sequence[Pool]) -> None:
    """Confirm that each node's members map no more than its m together, and reduce no less than its w."""
    unit = lcm(*(x.denominator for pool in pools for x in (pool.m, pool.w)))
    maps, reduces = [0] * len(setting.m), [0] * len(setting.m)  # For each node, times the unit.
    for c, pool in enumerate(pools):
        require_distinct(pool.nodes, len(setting.m))
        parts = (1,) * len(pool.nodes) if pool.parts is None else pool.parts
        require(len(parts) == len(pool.nodes) and min(parts, default=0) > 0, f"pool {c + 1} lacks parts")
        pool_m, pool_w = int(pool.m * unit), int(pool.w * unit)
        for k, count in zip(pool.nodes, parts, strict=True):
            maps[k] += count * pool_m
            reduces[k] += count * pool_w
    for k, m_k in enumerate(setting.m):
        require(maps[k] * m_k.denominator <= m_k.numerator * unit, f"node {k + 1} maps more than its m")
    # w_k is n/d over the weights' total, which may have a million digits. So find the node whose n/d is
    # greatest against what its members reduce, as the ratio need/have, and bring in the total for it alone.
    need, have, neediest = 0, 1, 0
    for k, (n, d) in enumerate(setting.shares.ratios):
        if n * have > need * d * reduces[k]:
            need, have, neediest = n, d * reduces[k], k
    require(need * unit <= have * setting.shares.total, f"node {neediest + 1} reduces less than its w")
