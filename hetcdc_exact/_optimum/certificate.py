"""The ``hetcdc-optimum/1`` format."""

from dataclasses import dataclass
from fractions import Fraction

from hetcdc_exact._optimum.evidence import LowerEvidence, UpperEvidence
from hetcdc_exact.cluster import Allocation


@dataclass(frozen=True)
class BoundsCertificate:
    allocation: Allocation
    w: tuple[Fraction, ...] | str
    lower: Fraction
    upper: Fraction
    lower_evidence: LowerEvidence
    upper_evidence: UpperEvidence
