"""The scales at which to solve, so that few solutions give the least load along a whole profile.

The least load is convex in the scale. A scheme gives a point above it, and a lower bound a line beneath it.
Where two lines cross, the curve either has a corner, or a solution there gives a new line.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, isqrt
from typing import NamedTuple

from hetcdc_exact._least_load.bracket import Bracket
from hetcdc_exact._least_load.checker import EvidenceError
from hetcdc_exact._least_load.checker.curve import Corner, CurveChecker, Line
from hetcdc_exact._least_load.curve_steps import (
    MeteredBracket,
    linear_parts,
    narrow_fully,
    narrow_quickly,
    needs_second_pass,
)
from hetcdc_exact._least_load.curve_thinning import thinned
from hetcdc_exact._least_load.evidence import CutBound
from hetcdc_exact._least_load.polylines import (
    Curve,
    corners_between,
    curve_of_lines,
    highest_lines,
    line_through,
    load_at,
    lower_hull,
    simplest_between,
)
from hetcdc_exact._support.progress import listening, report
from hetcdc_exact.cluster import allocate_with_full_nodes
from hetcdc_exact.errors import LimitError

QUICK_WORK = 360_000
"""The sizes of all the programs of the first pass. They take about 20 seconds."""
FULL_WORK = 50_000
"""The same for the second pass, whose programs of three states take longer for their size."""
_EXACT_DISCOUNT = 2
"""Work that makes the bounds meet counts this many times less, as an exact curve is worth a longer wait."""
_WORTH_A_SOLUTION = Fraction(1, 10)
"""A scale is passed over if it could close less than this part of the gap that is left beside it."""
_NEGLIGIBLE = Fraction(1, 10**7)
"""Beside a gap, a gain of this part of the load may be no more than the solver's rounding."""
_WIDE = 9
"""The load goes roughly as 1/Σm, so its tangents cross near the low end of a stretch. One whose ends differ
by more than this factor is better cut at their geometric mean."""
_SHORT_DENOMINATOR = 10_000
_LEEWAY = Fraction(1, 8)
"""A scale with a longer denominator moves by up to this part of its room, to keep the numbers short."""


class Traced(NamedTuple):
    lower: tuple[Corner, ...]
    upper: tuple[Corner, ...]
    unfinished: bool
    """Whether the work ran out while some scale still promised a gain."""


class _Lead(NamedTuple):
    """A scale that is worth solving, between the solved ones ``low`` and ``high``."""

    gain: Fraction
    """By how much a solution there might narrow the gap."""
    scale: Fraction
    low: Fraction
    high: Fraction


def trace(
    profile: Sequence[Fraction], w: tuple[Fraction, ...], start: Fraction, stop: Fraction, stage: str
) -> Traced:
    """Return two confirmed curves around the least load. ``stage`` names the work in reports of progress."""
    search = _Search(profile, w, start, stop, stage)
    unfinished = search.run(narrow_quickly, QUICK_WORK, seeks_schemes=True)
    if needs_second_pass(search.bracket(start)):
        unfinished |= search.run(narrow_fully, FULL_WORK, seeks_schemes=False)
    lower, upper = thinned(search.lines, search.upper, search.total)
    search.checker.confirm(lower, upper)
    if any(load > load_at(upper, scale) for scale, load in lower) or any(
        load < load_at(lower, scale) for scale, load in upper
    ):
        raise AssertionError("the lower curve is above the upper one; please report this input as a bug")
    return Traced(tuple(lower), tuple(upper), unfinished and lower != upper)


class _Search:
    """The best two curves so far."""

    def __init__(
        self,
        profile: Sequence[Fraction],
        w: tuple[Fraction, ...],
        start: Fraction,
        stop: Fraction,
        stage: str,
    ) -> None:
        self._profile, self._w, self._start, self._stop, self._stage = profile, w, start, stop, stage
        self.checker = CurveChecker(profile, w, start, stop)
        self.total = sum(profile, Fraction())
        """Σm at the scale 1."""
        self.lines = [self.checker.add_bound(start, CutBound(()))]
        """The lines that the lower curve follows. The first says that no load is negative."""
        self.lower: Curve = curve_of_lines(self.lines, start, stop)
        self.upper: Curve = []

    def run(self, narrow: Callable[[Bracket], None], allowance: int, *, seeks_schemes: bool) -> bool:
        """Solve at both ends, and then wherever most may be gained. Return whether the work ran out."""
        solved = {self._start, self._stop}
        work = sum(self._solve(scale, narrow) for scale in sorted(solved))
        finished: set[tuple[Fraction, Fraction]] = set()
        while True:
            solved |= {scale for scale, load in self.lower if load == load_at(self.upper, scale)}
            scales, leads = sorted(solved), []
            for i, (low, high) in enumerate(pairwise(scales)):
                if (low, high) in finished:
                    continue
                found = [*self._lower_leads(low, high)]
                if seeks_schemes:
                    found += self._upper_leads(low, high, scales[max(0, i - 1)], scales[: i + 3][-1])
                if found := list(filter(self._is_worthwhile, found)):
                    leads += found
                else:
                    finished.add((low, high))
            if not leads or work >= allowance:
                return bool(leads)
            report(self._stage, work, allowance)
            scale = self._simplified(max(leads, key=lambda x: x.gain / load_at(self.upper, x.scale)))
            work += self._solve(scale, narrow)
            solved.add(scale)

    def bracket(self, scale: Fraction) -> MeteredBracket:
        return MeteredBracket(allocate_with_full_nodes([scale * entry for entry in self._profile]), self._w)

    def _solve(self, scale: Fraction, narrow: Callable[[Bracket], None]) -> int:
        """Improve both curves by a solution at this scale, and return the work that it took."""
        bracket = self.bracket(scale)
        # Starting from the curves' own values spares the programs that cannot beat them.
        known_lower = bracket.lower = bracket.lower._replace(value=load_at(self.lower, scale))
        known_upper = None
        if len(self.upper) > 1:
            known_upper = load_at(self.upper, scale)
            bracket.upper = bracket.upper._replace(value=known_upper)
        with listening(None):
            narrow(bracket)
        if known_upper is None or bracket.upper.value < known_upper:
            self.upper = lower_hull([*self.upper, self.checker.add_scheme(scale, bracket.upper.evidence)])
        if bracket.lower is not known_lower:
            for evidence in linear_parts(bracket):
                with suppress(EvidenceError, LimitError):
                    self.lines.append(self.checker.add_bound(scale, evidence))
            self.lines = highest_lines(self.lines, self._start, self._stop)
            self.lower = curve_of_lines(self.lines, self._start, self._stop)
        return bracket.work // _EXACT_DISCOUNT if bracket.closed else bracket.work

    def _gap(self, scale: Fraction) -> Fraction:
        return load_at(self.upper, scale) - load_at(self.lower, scale)

    def _lower_leads(self, low: Fraction, high: Fraction) -> Iterator[_Lead]:
        """Generate the lower curve's corners. A program's bound is convex, so it stays below its chord."""
        chord = _chord(self.lower, low, high)
        for scale, load in corners_between(self.lower, low, high):
            yield _Lead(min(chord.at(scale), load_at(self.upper, scale)) - load, scale, low, high)

    def _upper_leads(
        self, low: Fraction, high: Fraction, before: Fraction, after: Fraction
    ) -> Iterator[_Lead]:
        """Generate the scale at which the upper curve could dip most, between ``low`` and ``high``.

        Being convex, it stays above its prolonged chords to the next solved scales, ``before`` and ``after``.
        It also stays above the lower bound, which the lower curve's chord stands in for.
        """
        floors = [_chord(self.lower, low, high)]
        floors += [_chord(self.upper, a, b) for a, b in ((before, low), (high, after)) if a < b]
        for scale, load in curve_of_lines(highest_lines(floors, low, high), low, high)[1:-1]:
            yield _Lead(load_at(self.upper, scale) - load, scale, low, high)

    def _is_worthwhile(self, lead: _Lead) -> bool:
        gaps = self._gap(lead.low), self._gap(lead.high)
        if not any(gaps):
            return lead.gain > 0
        return lead.gain > max(_WORTH_A_SOLUTION * min(gaps), _NEGLIGIBLE * load_at(self.upper, lead.scale))

    def _simplified(self, lead: _Lead) -> Fraction:
        """Return a scale near the lead's, with a whole or a short Σm. Most corners are at those."""
        copies, low, high = (scale * self.total for scale in (lead.scale, lead.low, lead.high))
        if high > _WIDE * low:
            return isqrt(floor(low * high)) / self.total
        whole = [r for r in (floor(copies), ceil(copies)) if low < r < high]
        if whole:
            return min(whole, key=lambda r: abs(r - copies)) / self.total
        if copies.denominator <= _SHORT_DENOMINATOR or not (self._gap(lead.low) or self._gap(lead.high)):
            return lead.scale
        leeway = _LEEWAY * min(copies - low, high - copies)
        return simplest_between(copies - leeway, copies + leeway) / self.total


def _chord(curve: Curve, low: Fraction, high: Fraction) -> Line:
    return line_through(Corner(low, load_at(curve, low)), Corner(high, load_at(curve, high)))
