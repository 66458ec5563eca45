"""Bounds on the least load along m = t·p, for a fixed profile p and a fixed w, at every scale t of a range.

The other files here give bounds at one scale. This one joins them, and docs/evidence/curve.md has the proof.

- Above, a scheme at each of two scales gives the chord between them: run each on a part of the files.
- Below, most evidence proves a bound that is linear in m, and so holds along a whole line.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from operator import mul
from typing import NamedTuple, TypeVar

from hetcdc_exact._least_load.checker import lower_value, upper_value
from hetcdc_exact._least_load.checker.common import EvidenceError, require
from hetcdc_exact._least_load.checker.few_copies import FewCopies
from hetcdc_exact._least_load.evidence import (
    ChainBound,
    ClosedForm,
    CutBound,
    EntropyBound,
    LowerEvidence,
    MeanEntropyBound,
    UpperEvidence,
    WeightedBound,
)
from hetcdc_exact._numbers.integers import ratio_sum
from hetcdc_exact.assignment import weights
from hetcdc_exact.cluster import Allocation, allocate_with_full_nodes

Pooled = TypeVar("Pooled", bound=EntropyBound | WeightedBound | ChainBound)


class Corner(NamedTuple):
    """A point of a curve: the load at m = scale·profile."""

    scale: Fraction
    load: Fraction


class Line(NamedTuple):
    """The load ``at_zero + slope·t`` at each scale t."""

    at_zero: Fraction
    slope: Fraction

    def at(self, scale: Fraction) -> Fraction:
        return self.at_zero + self.slope * scale


class CurveChecker:
    """Keeps the schemes and lines that it has confirmed, and then judges two curves by those alone."""

    def __init__(
        self, profile: Sequence[Fraction], w: tuple[Fraction, ...], start: Fraction, stop: Fraction
    ) -> None:
        """``w`` lists the shares, as a name could stand for other shares at each scale."""
        require(start < stop, "the range of scales is empty")
        self._profile, self._w, self._start, self._stop = profile, w, start, stop
        self._ends = {scale: self._cluster(scale) for scale in (start, stop)}
        self._shares = weights(self._ends[start], w)
        self._achieved: set[Corner] = set()
        self._lines: set[Line] = set()

    def add_scheme(self, scale: Fraction, evidence: UpperEvidence) -> Corner:
        """Confirm a scheme for the cluster at this scale, and return its load there."""
        point = Corner(scale, upper_value(self._cluster(scale), self._w, self._shares, evidence))
        self._achieved.add(point)
        return point

    def add_bound(self, scale: Fraction, evidence: LowerEvidence) -> Line:
        """Confirm a lower bound that was found at this scale, and return its line over the whole range."""
        if evidence == ClosedForm("closed-form"):
            line = self._closed_form_line(scale)
        elif evidence == ClosedForm("many-copies"):
            line = self._weighted_line(len(self._w) - 1, Fraction(0))
        else:
            # The bound is linear in t, but the value that a checker gives it may be a little lower, as it
            # rounds or stops early. A chord between two such values is still beneath the bound.
            first, last = (
                lower_value(cluster, self._w, self._shares, _rescaled(evidence, end / scale))
                for end, cluster in self._ends.items()
            )
            slope = (last - first) / (self._stop - self._start)
            line = Line(first - slope * self._start, slope)
        self._lines.add(line)
        return line

    def confirm(self, lower: Sequence[Corner], upper: Sequence[Corner]) -> None:
        """Confirm that the least load lies between the two curves, at every scale of the range."""
        for curve in (lower, upper):
            scales = [corner.scale for corner in curve]
            spans = scales[:1] == [self._start] and scales[-1:] == [self._stop]
            require(spans, "a curve does not run from the first scale to the last")
            require(all(a < b for a, b in pairwise(scales)), "a curve's scales do not ascend")
        for corner in upper:
            achieved = any(scale == corner.scale and load <= corner.load for scale, load in self._achieved)
            require(achieved, "no scheme achieves a corner of the upper curve")
        for ends in pairwise(lower):
            # It takes one line for both ends: two lines that cross between them may dip below the segment.
            covered = any(all(load <= line.at(scale) for scale, load in ends) for line in self._lines)
            require(covered, "a segment of the lower curve is not beneath any one bound")

    def _cluster(self, scale: Fraction) -> Allocation:
        return allocate_with_full_nodes([scale * entry for entry in self._profile])

    def _closed_form_line(self, scale: Fraction) -> Line:
        """Return the tangent behind (1 − Σ w·m)/r, which is no line itself, since r = Σm changes with t."""
        cluster = self._cluster(scale)
        lower_value(cluster, self._w, self._shares, ClosedForm("closed-form"))  # It tests the conditions.
        r = int(cluster.total)
        but_least = _sum(sorted(self._w)[r + 1 :])
        return self._weighted_line(r, but_least / (r * (r + 1)))

    def _weighted_line(self, r: int, b: Fraction) -> Line:
        """Return 1/r + r·b − Σ (w_k/r + b)·m_k: the weighted bound at the prices w_k/r + b, if b suits r."""
        weighted = _sum(map(mul, self._w, self._profile))
        return Line(Fraction(1, r) + r * b, -weighted / r - b * _sum(self._profile))


def _rescaled(evidence: LowerEvidence, factor: Fraction) -> LowerEvidence:
    """Return the same evidence for every m times ``factor``. Refuse a kind that is not known to be linear."""
    if isinstance(evidence, MeanEntropyBound):
        return replace(evidence, bound=_with_scaled_pools(evidence.bound, factor))
    if isinstance(evidence, EntropyBound | WeightedBound | ChainBound):
        return _with_scaled_pools(evidence, factor)
    if isinstance(evidence, CutBound | FewCopies) or evidence == ClosedForm("near-uncoded"):
        return evidence
    raise EvidenceError("this kind of lower bound is not known to be linear in the scale")


def _with_scaled_pools(bound: Pooled, factor: Fraction) -> Pooled:
    return replace(bound, pools=tuple(pool._replace(m=pool.m * factor) for pool in bound.pools))


def _sum(terms: Iterable[Fraction]) -> Fraction:
    return ratio_sum((term.as_integer_ratio() for term in terms), "a bound's line")
