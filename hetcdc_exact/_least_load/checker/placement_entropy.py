"""A sum of inequalities, for a given placement. docs/evidence/placement-entropy.md has the proof.

The inequalities are those of entropy.py, with each node as a pool of its own. They add up to
(1 + δ)·L ≥ Σ μ·w·U(F), and the placement gives each U(F): the share of the files that no node of F maps.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from hetcdc_exact._least_load.checker.common import Setting, affordable, given_placement
from hetcdc_exact._least_load.checker.entropy import added_up
from hetcdc_exact._least_load.evidence import EntropyBound, LowerEvidence, Pool, Step


@dataclass(frozen=True)
class PlacementEntropy(LowerEvidence):
    """How many times each inequality is used. A set of nodes has the count 1 or 0 for each node."""

    multipliers: Mapping[Step, Fraction]


def entropy_value(setting: Setting, bound: PlacementEntropy) -> Fraction:
    """Return the load that no scheme with this placement goes below."""
    placement = given_placement(setting)
    pools = tuple(Pool((k,), m_k, setting.shares.share(k)) for k, m_k in enumerate(setting.m))
    # An inequality takes a step for each node. One that decodes also takes a step for each set with files.
    steps = sum(len(pools) + len(placement) * (step.rule == "decodes") for step in bound.multipliers)
    affordable(pools, bound.multipliers.values(), steps, 0)
    mu, overdrawn = added_up(EntropyBound(pools, bound.multipliers, prices=()))
    total = Fraction(0)
    for pool, of_node in zip(pools, mu, strict=True):
        for outside, times in of_node.items():
            unmapped = sum(files for holders, files in placement.items() if all(outside[k] for k in holders))
            total += times * pool.w * unmapped
    return total / sum(placement.values()) / (1 + overdrawn)
