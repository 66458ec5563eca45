"""A certified interval as two decimals."""

from fractions import Fraction

from hetcdc_exact.cli._report import Rounded


def outwards(lower: Fraction, upper: Fraction) -> tuple[Rounded, Rounded]:
    """Round the ends outwards, so that the decimals are bounds too. Ends that meet are one value."""
    if lower == upper:
        return Rounded(lower), Rounded(upper)
    return Rounded(lower, rounding="down"), Rounded(upper, rounding="up")
