"""Curves of straight segments: the best that some points or lines give, and shorter ones close to those.

A curve is its corners, by ascending scale. Nothing here is trusted.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor
from typing import TypeAlias

from hetcdc_exact._least_load.checker.curve import Corner, Line

Curve: TypeAlias = Sequence[Corner]


def line_through(first: Corner, second: Corner) -> Line:
    slope = (second.load - first.load) / (second.scale - first.scale)
    return Line(first.load - slope * first.scale, slope)


def crossing(first: Line, second: Line) -> Corner:
    """Return the point at which two lines of different slopes meet."""
    scale = (second.at_zero - first.at_zero) / (first.slope - second.slope)
    return Corner(scale, first.at(scale))


def load_at(curve: Curve, scale: Fraction) -> Fraction:
    """Return the curve's load at a scale within its range."""
    i = bisect_left(curve, scale, key=lambda corner: corner.scale)
    return curve[i].load if curve[i].scale == scale else line_through(curve[i - 1], curve[i]).at(scale)


def corners_between(curve: Curve, low: Fraction, high: Fraction) -> Curve:
    """Return the corners that lie strictly between two scales."""
    first = bisect_right(curve, low, key=lambda corner: corner.scale)
    return curve[first : bisect_left(curve, high, key=lambda corner: corner.scale)]


def lower_hull(points: Iterable[Corner]) -> list[Corner]:
    """Return the lowest curve whose corners are among the points."""
    hull: list[Corner] = []
    for point in sorted(points):
        if hull and hull[-1].scale == point.scale:
            continue
        while len(hull) > 1 and line_through(hull[-2], point).at(hull[-1].scale) <= hull[-1].load:
            hull.pop()
        hull.append(point)
    return hull


def highest_lines(lines: Iterable[Line], start: Fraction, stop: Fraction) -> list[Line]:
    """Return the lines that are the highest on some stretch from ``start`` to ``stop``, in that order."""
    kept: list[Line] = []
    for line in sorted(lines, key=lambda line: (line.slope, -line.at_zero)):
        if kept and (kept[-1].slope == line.slope or line.at(stop) <= kept[-1].at(stop)):
            continue
        while kept:
            takes_over = crossing(kept[-2], kept[-1]).scale if len(kept) > 1 else start
            if line.at(takes_over) < kept[-1].at(takes_over):
                break
            kept.pop()
        kept.append(line)
    return kept


def curve_of_lines(lines: Sequence[Line], start: Fraction, stop: Fraction) -> list[Corner]:
    """Return the curve that follows each of these lines in turn, until it crosses the next."""
    inner = [crossing(first, second) for first, second in pairwise(lines)]
    return [Corner(start, lines[0].at(start)), *inner, Corner(stop, lines[-1].at(stop))]


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """Return the fraction of least denominator from ``low`` to ``high``, by their continued fractions.

    >>> simplest_between(Fraction("0.32"), Fraction("0.35"))
    Fraction(1, 3)
    """
    shared = []
    while ceil(low) > high:
        shared.append(whole := floor(low))
        low, high = 1 / (high - whole), 1 / (low - whole)
    simplest = Fraction(ceil(low))
    for whole in reversed(shared):
        simplest = whole + 1 / simplest
    return simplest
