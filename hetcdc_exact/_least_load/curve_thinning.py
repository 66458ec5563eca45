"""Two curves with no more corners, and no longer numbers, than the gap between them justifies.

A curve may give way at each scale by a small part of the gap there. So where the two meet, nothing changes.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from hetcdc_exact._least_load.checker.curve import Corner, Line
from hetcdc_exact._least_load.polylines import (
    Curve,
    corners_between,
    crossing,
    curve_of_lines,
    load_at,
    simplest_between,
)

SLACK = Fraction(1, 4)
"""A corner is dropped if the curve then gives way by no more than this part of the gap."""
_ROUNDING = Fraction(1, 1_000)
"""A long fraction is replaced by a short one within this part of the gap."""
_SHORT_DENOMINATOR = 10**6


def thinned(lines: Sequence[Line], upper: Curve, total: Fraction) -> tuple[list[Corner], list[Corner]]:
    """Return the lower and the upper curve, given the lines that the lower follows, and Σm at the scale 1."""
    band = _Band(curve_of_lines(lines, upper[0].scale, upper[-1].scale), upper)
    return _short_lower(band, _fewer_lines(band, lines), total), _short_upper(band, _fewer_corners(band))


class _Band:
    """The two curves as they were found."""

    def __init__(self, lower: Curve, upper: Curve) -> None:
        self.lower, self.upper = lower, upper
        self.start, self.stop = upper[0].scale, upper[-1].scale

    def gap(self, scale: Fraction) -> Fraction:
        return load_at(self.upper, scale) - load_at(self.lower, scale)

    def allows(self, stretch: Curve, original: Curve) -> bool:
        """Whether a stretch of curve is close enough to the original. It is if it is so at every corner."""
        low, high = stretch[0].scale, stretch[-1].scale
        corners = [*stretch, *corners_between(self.lower, low, high), *corners_between(self.upper, low, high)]
        return all(abs(load_at(stretch, t) - load_at(original, t)) <= SLACK * self.gap(t) for t, _ in corners)


def _fewer_corners(band: _Band) -> list[Corner]:
    kept = [band.upper[0]]
    for corner, following in pairwise(band.upper[1:]):
        if not band.allows([kept[-1], following], band.upper):
            kept.append(corner)
    return [*kept, band.upper[-1]]


def _fewer_lines(band: _Band, lines: Sequence[Line]) -> list[Line]:
    kept: list[Line] = []
    for i, line in enumerate(lines):
        neighbours = [*kept[-1:], *lines[i + 1 : i + 2]]
        low = crossing(kept[-1], line).scale if kept else band.start
        high = band.lower[i + 1].scale
        if not neighbours or not band.allows(curve_of_lines(neighbours, low, high), band.lower):
            kept.append(line)
    return kept


def _short_upper(band: _Band, corners: Curve) -> list[Corner]:
    return [Corner(scale, _shortened(load, _ROUNDING * band.gap(scale))) for scale, load in corners]


def _short_lower(band: _Band, lines: Sequence[Line], total: Fraction) -> list[Corner]:
    """Move each corner to a point with short numbers that is beneath both of its lines."""
    corners = curve_of_lines(lines, band.start, band.stop)
    short = []
    for i, (scale, _) in enumerate(corners):
        meeting, room = lines[max(0, i - 1) : i + 1], _ROUNDING * band.gap(scale)
        if len(meeting) == 2 and (scale * total).denominator > _SHORT_DENOMINATOR:
            spacing = min(scale - corners[i - 1].scale, corners[i + 1].scale - scale)
            reach = min(_ROUNDING * spacing, room / (meeting[1].slope - meeting[0].slope))
            scale = simplest_between((scale - reach) * total, scale * total) / total
        short.append(Corner(scale, _shortened(min(line.at(scale) for line in meeting), -room)))
    return short


def _shortened(load: Fraction, room: Fraction) -> Fraction:
    """Return the load if it is short, or else the simplest fraction from it to ``load + room``."""
    if load.denominator <= _SHORT_DENOMINATOR:
        return load
    return simplest_between(*sorted((load, load + room)))
