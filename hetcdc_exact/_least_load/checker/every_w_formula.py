"""A lower bound for every w, for a cluster of any size.

Node k lacks the share u_k = 1 − m_k of the files. Its values of those cost at least B_k, since a symbol
serves at most as many nodes as hold a file. So L ≥ Σ w_k·B_k. Also L ≥ w_k·u_k, so the nodes with the least
B_k cannot take all the functions for free. docs/evidence/every-w-formula.md has the proof, in these letters.
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from hetcdc_exact._least_load.checker.common import Setting, require
from hetcdc_exact._least_load.evidence import LowerEvidence
from hetcdc_exact._numbers.integers import ratio_sum

_GRID = 10**40
"""A number with a longer denominator is rounded to so many parts, so that it cannot slow every step."""


@dataclass(frozen=True)
class FormulaBound(LowerEvidence):
    """The bound in which each B_k is raised to ``level``, which is β, at the price of L ≥ w_k·u_k."""

    level: Fraction


def formula_value(setting: Setting, evidence: FormulaBound) -> Fraction:
    """Return β/(1 + Σ (β − B_k)/u_k), where the sum is over the nodes whose B_k is below β."""
    m, level, copies = setting.m, evidence.level, short_above(setting.allocation.total)
    require(level == short_above(level), "the level has a denominator above 10^40")
    require(0 <= level <= 1, "the level is not between 0 and 1")
    if max(m) == 1:  # That node can reduce everything, and needs nothing.
        return Fraction(0)
    shortfalls = [(1, 1)]
    for m_k, count in Counter(m).items():
        holders = min((copies - m_k) / (1 - m_k), Fraction(len(m) - 1))
        shortfall = level / (1 - m_k) - _least_mean_inverse(holders)
        shortfalls.append(short_above(count * max(shortfall, Fraction(0))).as_integer_ratio())
    return level / ratio_sum(shortfalls, "the formula for every w")


def _least_mean_inverse(mean: Fraction) -> Fraction:
    """Return φ: the least mean of 1/s, where s is a whole number whose mean is at most ``mean``."""
    s = floor(mean)
    return Fraction(1, s) - (mean - s) / (s * (s + 1))


def short_above(x: Fraction) -> Fraction:
    """Return ``x`` if its denominator is short, and otherwise a short number just above it."""
    return x if x.denominator <= _GRID else Fraction(ceil(x * _GRID), _GRID)
