"""The bounds that are one formula each. docs/evidence/formulas.md has the proofs."""

from fractions import Fraction

from hetcdc_exact._least_load.checker.common import Setting, require, require_distinct, share_of
from hetcdc_exact._least_load.evidence import ClosedForm, CutBound
from hetcdc_exact._numbers.integers import ratio_sum
from hetcdc_exact.load import communication_load, missing_share


def trivial_load(_setting: Setting, _: ClosedForm) -> Fraction:
    """Return the load of sending every value once."""
    return Fraction(1)


def unicast_load(setting: Setting, _: ClosedForm) -> Fraction:
    """Return Σ w_k·(1 − m_k), the load of sending each node the values that it lacks, with no coding."""
    return missing_share(setting.allocation, setting.shares)


def paper_load(setting: Setting, _: ClosedForm) -> Fraction:
    """Return the load of the paper's scheme, by its Theorem 1."""
    require(max(setting.m) < 1, "Theorem 1 needs every m below 1")
    return communication_load(setting.allocation, setting.w)


def cut_value(setting: Setting, cut: CutBound) -> Fraction:
    """Return (1 − m(T))·w(T): the nodes T must be sent their values of the files that none of them maps."""
    require_distinct(cut.nodes, len(setting.m))
    mapped = ratio_sum((setting.m[k].as_integer_ratio() for k in cut.nodes), "the lower bound")
    return (1 - mapped) * share_of(setting.shares, cut.nodes)


def near_uncoded_value(setting: Setting, _: ClosedForm) -> Fraction:
    """Return Σ w_k·(1 − m_k) − (Σm − 1)/2: the uncoded load, less a half for each spare copy."""
    return missing_share(setting.allocation, setting.shares) - (setting.allocation.total - 1) / 2
