"""The trusted part: the bound that a piece of evidence proves, in exact arithmetic.

It imports no solver and nothing of the programs. It rebuilds each inequality from its name, and ties the
pools to m and w itself. docs/optimum-mathematics.md gives the reasoning.
"""

from fractions import Fraction

from hetcdc_exact._least_load.checker.chains import chain_value
from hetcdc_exact._least_load.checker.closed_form import closed_form_lower, closed_form_upper
from hetcdc_exact._least_load.checker.common import EvidenceError as EvidenceError
from hetcdc_exact._least_load.checker.common import (
    require,
    require_distinct,
    share_of,
)
from hetcdc_exact._least_load.checker.entropy import entropy_value, mean_entropy_value
from hetcdc_exact._least_load.checker.product import product_load
from hetcdc_exact._least_load.checker.table import table_load
from hetcdc_exact._least_load.checker.weighted import weighted_value
from hetcdc_exact._least_load.checker.xor import rotated_load, xor_load
from hetcdc_exact._least_load.evidence import (
    ChainBound,
    CutBound,
    EntropyBound,
    LowerEvidence,
    MeanEntropyBound,
    ProductDesign,
    RotatedDesign,
    TableDesign,
    UpperEvidence,
    WeightedBound,
    XorDesign,
)
from hetcdc_exact._numbers.integers import ratio_sum
from hetcdc_exact.assignment import Weights
from hetcdc_exact.cluster import Allocation
from hetcdc_exact.load import communication_load, missing_share
from hetcdc_exact.rational import Vector


def upper_value(allocation: Allocation, w: Vector, shares: Weights, evidence: UpperEvidence) -> Fraction:
    """Return the load of the scheme in ``evidence``. ``shares`` is ``weights(allocation, w)``."""
    if isinstance(evidence, XorDesign):
        return xor_load(allocation.m, shares, evidence)
    if isinstance(evidence, RotatedDesign):
        return rotated_load(allocation.m, shares, evidence)
    if isinstance(evidence, ProductDesign):
        return product_load(allocation.m, shares, evidence)
    if isinstance(evidence, TableDesign):
        return table_load(allocation.m, shares, evidence)
    if evidence.name == "closed-form":
        return closed_form_upper(allocation, shares)
    if evidence.name == "theorem-1":
        require(max(allocation.m) < 1, "Theorem 1 needs every m below 1")
        return communication_load(allocation, w)
    require(evidence.name == "trivial", "there is no upper bound of that name")
    return Fraction(1)


def lower_value(allocation: Allocation, w: Vector, shares: Weights, evidence: LowerEvidence) -> Fraction:
    """Return the load that, by ``evidence``, no scheme goes below."""
    m = allocation.m
    if isinstance(evidence, EntropyBound):
        return entropy_value(m, shares, evidence)
    if isinstance(evidence, MeanEntropyBound):
        return mean_entropy_value(m, shares, evidence)
    if isinstance(evidence, WeightedBound):
        return weighted_value(m, shares, evidence)
    if isinstance(evidence, ChainBound):
        return chain_value(m, shares, evidence)
    if isinstance(evidence, CutBound):
        require_distinct(evidence.nodes, len(m))
        mapped = ratio_sum((m[k].as_integer_ratio() for k in evidence.nodes), "the lower bound")
        return (1 - mapped) * share_of(shares, evidence.nodes)
    if evidence.name == "closed-form":
        return closed_form_lower(allocation, shares)
    require(evidence.name == "near-uncoded", "there is no lower bound of that name")
    return missing_share(allocation, shares) - (allocation.total - 1) / 2
