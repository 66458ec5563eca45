"""The least load under even w, where a file has at most two copies on average: Σm ≤ 2.

The nodes are in ascending order of m. The first l are *small*, and the other n = K − l are *large*. Each l
gives one linear form in m, which is a lower bound for every cluster, and which a scheme attains if l suits
the cluster. docs/evidence/few-copies.md has both proofs, in the same letters.
"""

from dataclasses import dataclass
from fractions import Fraction

from hetcdc_exact._least_load.checker.common import Setting, require
from hetcdc_exact._least_load.evidence import LowerEvidence, UpperEvidence
from hetcdc_exact._least_load.fields import Field
from hetcdc_exact._least_load.stored import Keys
from hetcdc_exact._numbers.integers import ratio_sum


@dataclass(frozen=True)
class FewCopies(LowerEvidence, UpperEvidence):
    """The linear form in which the ``small`` nodes of least m are the small ones."""

    small: int


def read(field: Field) -> FewCopies:
    return FewCopies(field["small"].count())


def write(evidence: FewCopies) -> Keys:
    return {"small": evidence.small}


def linear_form(setting: Setting, evidence: FewCopies) -> Fraction:
    """Return [(3K − l − 2)/2 − Σ_{i ≤ l} (K − i)·m_i − (n/2)·Σ_{i > l} m_i] / K, a lower bound at any Σm."""
    m, K, l = _ascending(setting), len(setting.m), evidence.small
    require(len(set(setting.shares.ratios)) < 2, "the formula for few copies needs even w")
    require(0 <= l <= K - 2, "at least two nodes must be large")
    twice_prices = [2 * (K - i) if i <= l else K - l for i in range(1, K + 1)]
    terms = ((price * m_i.numerator, m_i.denominator) for price, m_i in zip(twice_prices, m, strict=True))
    return (3 * K - l - 2 - ratio_sum(terms, "the formula for few copies")) / (2 * K)


def attained_form(setting: Setting, evidence: FewCopies) -> Fraction:
    """Confirm that the scheme with these small nodes exists. Its load is then the linear form."""
    load = linear_form(setting, evidence)
    m, S, l = _ascending(setting), setting.allocation.total, evidence.small
    require(S <= 2, "the scheme for few copies needs m to sum to at most 2")
    small_total = ratio_sum((m_i.as_integer_ratio() for m_i in m[:l]), "the sum of m")
    X = (S - 1 - small_total) / (len(m) - l - 1)
    require(all(m_i <= X for m_i in m[:l]), "a small node maps too much for the scheme")
    require(m[l] >= X, "a large node maps too little for the scheme")
    return load


def _ascending(setting: Setting) -> list[Fraction]:
    return [setting.m[k] for k in setting.allocation.order]
