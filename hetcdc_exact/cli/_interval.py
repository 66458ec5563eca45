"""Bounds as decimals. They are rounded outwards, so that a decimal that is called a bound is one.

That holds for a bound that is attained, too: where the least load is 1/6, some scheme does go below 0.17.
"""

from fractions import Fraction

from hetcdc_exact.cli._report import Rounded

LEMMA_1 = "lower bound (Lemma 1)"
CERTIFIED = "lower bound (certified)"
"""The labels of the two lower bounds: the paper's, and the one that ``hetcdc optimum`` finds."""


def from_below(bound: Fraction) -> Rounded:
    """Return a lower bound, to be rounded down."""
    return Rounded(bound, rounding="down")


def outwards(lower: Fraction, upper: Fraction) -> tuple[Rounded, Rounded]:
    """Return the ends of an interval, to be rounded down and up."""
    return from_below(lower), Rounded(upper, rounding="up")
