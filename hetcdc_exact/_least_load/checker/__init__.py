"""The trusted part: the bound that a piece of evidence proves, in exact arithmetic.

It imports no solver and nothing of the programs. It rebuilds each inequality from its name, and ties the
pools to m and w itself. kinds.py lists the kinds of evidence, and docs/optimum-mathematics.md proves each.
"""

from fractions import Fraction

from hetcdc_exact._least_load.checker.common import EvidenceError as EvidenceError
from hetcdc_exact._least_load.checker.common import Setting
from hetcdc_exact._least_load.checker.kinds import kind_of
from hetcdc_exact._least_load.evidence import LowerEvidence, UpperEvidence
from hetcdc_exact.assignment import Weights
from hetcdc_exact.cluster import Allocation
from hetcdc_exact.rational import Vector


def upper_value(allocation: Allocation, w: Vector, shares: Weights, evidence: UpperEvidence) -> Fraction:
    """Return the load of the scheme in ``evidence``. ``shares`` is ``weights(allocation, w)``."""
    return kind_of("upper", evidence).check(Setting(allocation, w, shares), evidence)


def lower_value(allocation: Allocation, w: Vector, shares: Weights, evidence: LowerEvidence) -> Fraction:
    """Return the load that, by ``evidence``, no scheme goes below."""
    return kind_of("lower", evidence).check(Setting(allocation, w, shares), evidence)
