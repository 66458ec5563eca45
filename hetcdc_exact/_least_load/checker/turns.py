"""The load of an XOR scheme whose members' places the nodes take in turns. See docs/evidence/turns.md."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from hetcdc_exact._least_load.checker.common import (
    ROUGH_UNIT,
    Setting,
    common_multiple,
    extreme_shares,
    require,
    require_distinct,
    require_steps,
    step_cost,
)
from hetcdc_exact._least_load.checker.xor import load_for_members, require_affordable_design
from hetcdc_exact._least_load.evidence import Pool, RotatedDesign


def rotated_load(setting: Setting, rotated: RotatedDesign) -> Fraction:
    """Confirm that any node can reduce in any member's place, and that the turns can keep to m."""
    design, K = rotated.design, len(setting.m)
    require_affordable_design(design)
    nodes = tuple(k for pool in design.pools for k in pool.nodes)
    require_distinct(nodes, K)
    whole = all(pool.nodes and pool.parts is None for pool in design.pools)
    require(whole and len(nodes) == K, "the pools must hold every node, whole")
    greatest = extreme_shares(setting.shares, design.pools[0]._replace(nodes=nodes)).greatest
    require(all(pool.w >= greatest for pool in design.pools), "a node has a greater w than some pool")
    _require_room(design.pools, [setting.m[k] for k in setting.allocation.order])
    return load_for_members(design)


def _require_room(pools: Sequence[Pool], ascending: Sequence[Fraction]) -> None:
    """Confirm for each j that the j smallest members map no more than the j smallest nodes may."""
    if _first_excess(pools, ascending, ROUGH_UNIT) is None:
        return
    # Members that meet m exactly fail by the rounding alone. With this unit, nothing is rounded.
    unit = common_multiple(x.denominator for x in (*ascending, *(pool.m for pool in pools)))
    require_steps(len(ascending) * step_cost(unit.bit_length()))
    j = _first_excess(pools, ascending, unit)
    require(j is None, f"the pools' {j or 0:,} smallest m add up to more than the nodes' do")


def _first_excess(pools: Sequence[Pool], ascending: Sequence[Fraction], unit: int) -> int | None:
    """Return the first j that fails, with the members' m rounded up to ``1/unit`` and the nodes' m down."""
    members = sorted(x for pool in pools for x in [ceil(pool.m * unit)] * pool.size)
    spare = 0
    for j, (member, m_k) in enumerate(zip(members, ascending, strict=True), 1):
        spare += m_k.numerator * unit // m_k.denominator - member
        if spare < 0:
            return j
    return None
