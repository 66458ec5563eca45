"""Rational bounds on e and on real powers, and arithmetic on them. No floating point is involved."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import ceil, factorial, floor
from typing import TypeAlias

_GRID = 1 << 200  # bounds on powers are rounded outwards to multiples of 1/_GRID


class Undecided(Exception):
    """The bounds are too wide to settle a comparison."""


@dataclass(frozen=True)
class Enclosure:
    """A real number known to lie between two rationals."""

    low: Fraction
    high: Fraction

    def __add__(self, other: Value) -> Enclosure:
        return Enclosure(self.low + ends(other)[0], self.high + ends(other)[1])

    def __mul__(self, other: Value) -> Enclosure:
        corners = [a * b for a in ends(self) for b in set(ends(other))]
        return Enclosure(min(corners), max(corners))

    def __sub__(self, other: Value) -> Enclosure:
        return self + other * -1

    def __rsub__(self, other: Value) -> Enclosure:
        return self * -1 + other

    __radd__, __rmul__ = __add__, __mul__


Value: TypeAlias = int | Fraction | Enclosure


def ends(value: Value) -> tuple[Fraction, Fraction]:
    """The least and the greatest that a value may be."""
    return (value.low, value.high) if isinstance(value, Enclosure) else (Fraction(value), Fraction(value))


def divide(above: Value, below: Value) -> Value:
    """A quotient, never a float."""
    if isinstance(below, Enclosure):
        if below.low <= 0 <= below.high:
            raise Undecided
        return Enclosure(1 / below.high, 1 / below.low) * above
    return above * Fraction(1, below) if isinstance(above, Enclosure) else Fraction(above, below)


def e_bounds(terms: int) -> Enclosure:
    """e exceeds the sum of 1/j! up to j = ``terms``, by less than 1/(terms! * terms).

    >>> e_bounds(3)
    Enclosure(low=Fraction(8, 3), high=Fraction(49, 18))
    """
    low = sum((Fraction(1, factorial(j)) for j in range(terms + 1)), Fraction(0))
    return Enclosure(low, low + Fraction(1, factorial(terms) * terms))


def _log(x: Fraction, up: bool) -> Fraction:
    """A bound on ln x for x >= 1, from 2 atanh((x - 1)/(x + 1))."""
    if x > 2:
        return _log(x / 2, up) + _log(Fraction(2), up)
    ratio = (x - 1) / (x + 1)
    z = (ceil if up else floor)(ratio * _GRID)
    total, power, n = 0, z, 1
    while power > 1:
        total += power // n + up
        power, n = power * z * z // _GRID**2 + up, n + 2
    return Fraction(2 * (total + 2 * up), _GRID)  # z is about 1/3 at most, so the rest is below 2 units


def _exp(x: Fraction, up: bool) -> Fraction:
    """A bound on exp x for x >= 0, from its Taylor series."""
    total, part, n = 0, _GRID, 0
    while part > 1 or n < 2 * x:
        total, n = total + part, n + 1
        part = floor(part * x / n) + up
    return Fraction(total + 2 * part * up, _GRID)  # the remaining terms fall by half or more


@lru_cache(maxsize=4096)
def real_power(base: Fraction | int, exponent: Fraction | int) -> Value:
    """base^exponent for base >= 1 and exponent >= 0. It is exact for a small whole exponent."""
    if base < 1 or exponent < 0:
        raise ZeroDivisionError("outside the range in which real powers are evaluated")
    if base == 1 or (exponent.denominator == 1 and exponent <= 1000):
        return Fraction(base) ** int(exponent) if base != 1 else 1
    return Enclosure(*(_exp(_log(Fraction(base), up) * exponent, up) for up in (False, True)))
