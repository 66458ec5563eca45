"""The plane geometry of curves, against its plain definitions."""

import random
from fractions import Fraction as F
from itertools import combinations, count, pairwise

import pytest

from hetcdc_exact._least_load.checker.curve import Corner, Line
from hetcdc_exact._least_load.curve_thinning import SLACK, thinned
from hetcdc_exact._least_load.polylines import (
    curve_of_lines,
    highest_lines,
    line_through,
    load_at,
    lower_hull,
    simplest_between,
)


def bends_at_every_corner(curve):
    slopes = [line_through(a, b).slope for a, b in pairwise(curve)]
    return all(a < b for a, b in pairwise(slopes))


@pytest.mark.parametrize("seed", range(20))
def test_the_hull_and_the_envelope_on_a_grid_with_many_ties(seed):
    rng = random.Random(seed)
    points = [Corner(F(t), F(rng.randint(0, 4))) for t in [0, 4, *rng.choices(range(5), k=6)]]
    lines = [Line(F(rng.randint(0, 8)), F(rng.randint(-3, 0))) for _ in range(6)]
    hull = lower_hull(points)
    envelope = curve_of_lines(highest_lines(lines, F(0), F(4)), F(0), F(4))
    assert bends_at_every_corner(hull) and bends_at_every_corner(envelope)
    for t in (F(i, 6) for i in range(25)):
        pairs = [(a, b) for a, b in combinations(sorted(points), 2) if a.scale <= t <= b.scale != a.scale]
        assert load_at(hull, t) == min(line_through(a, b).at(t) for a, b in pairs)
        assert load_at(envelope, t) == max(line.at(t) for line in lines)


def test_the_simplest_fraction_has_the_least_denominator():
    for low, high in combinations([F(n, 23) for n in range(-3, 30, 2)], 2):
        least = next(d for d in count(1) if -(-low * d // 1) <= high * d)
        found = simplest_between(low, high)
        assert low <= found <= high and found.denominator == least


@pytest.mark.parametrize(("gap", "most"), [(F(1, 2), 4), (F(1, 50), 16), (F(0), 41)])
def test_a_wider_gap_justifies_fewer_corners(gap, most):
    upper = [Corner(t, 1 / t) for t in (1 + F(i, 10) for i in range(41))]
    lines = [line_through(a, b) for a, b in pairwise([Corner(t, y * (1 - gap)) for t, y in upper])]
    below, above = thinned(lines, upper, F(1))
    assert max(len(below), len(above)) <= most
    for t, load in upper:
        room = (SLACK + F(1, 100)) * gap * load
        assert 0 <= load * (1 - gap) - load_at(below, t) <= room
        assert 0 <= load_at(above, t) - load <= room
