"""Noticing a decimal that stands for a simple fraction, as 0.333 does for 1/3."""

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt

_MOST_PLACES = 20


def intended_fraction(value: Fraction) -> Fraction | None:
    """Return the simple fraction that rounds, or is cut, to this decimal, if there is one.

    >>> [intended_fraction(Fraction(text)) for text in ("0.333", "0.17", "0.25", "0.301")]
    [Fraction(1, 3), Fraction(1, 6), None, None]
    """
    places = decimal_places(value)
    if places is None or places < 2:
        return None
    # Every number is this close to some fraction whose denominator is near the square root of 10^places.
    simple = value.limit_denominator(min(isqrt(10**places) * 3 // 5, 1000))
    error = (simple - value) * 10**places
    return simple if decimal_places(simple) is None and -Fraction(1, 2) <= error < 1 else None


def intended_fractions(values: Sequence[Fraction]) -> dict[Fraction, Fraction]:
    """Map each value that looks rounded to the fraction that it stands for."""
    return {value: simple for value in dict.fromkeys(values) if (simple := intended_fraction(value))}


def decimal_places(value: Fraction) -> int | None:
    """Return the places that write the value exactly, or None if that is too many for a person to type."""
    if 10**_MOST_PLACES % value.denominator:
        return None
    return next(places for places in range(_MOST_PLACES + 1) if 10**places % value.denominator == 0)
