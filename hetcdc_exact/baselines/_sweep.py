"""Exact loads along m = t·p, for a fixed profile p and a range of scales t."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil
from typing import NamedTuple, TypeAlias

from hetcdc_exact._least_load.least import QUICK_BUDGET, least_load_beside
from hetcdc_exact._numbers.integers import ratio_sum
from hetcdc_exact._numbers.text import Displayed, quoted, short_text
from hetcdc_exact._schemes.shared.scheme import Shares
from hetcdc_exact._support.frozen import FrozenDict
from hetcdc_exact._support.progress import report
from hetcdc_exact.assignment import ASSIGNMENTS, assignment_name
from hetcdc_exact.baselines._corners import (
    LeastLoadCurve,
    check_profile_size,
    least_load_curves,
    without_curve,
)
from hetcdc_exact.baselines._schemes import baseline
from hetcdc_exact.cluster import allocate
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.load import communication_load, homogeneous_optimum
from hetcdc_exact.rational import Number, Vector, to_fraction, to_vector

PAPER_ASSIGNMENTS = ("even", "computation", "shuffle")
MAX_POINTS = 10_000
MAX_WORK = 500_000
"""The most points times nodes."""
SMALL_CLUSTER_BUDGET = 5_000
"""A work budget for the least load that is enough for the strongest programs on six different nodes."""
MAX_LEAST_LOADS = 1_000
"""The most points times assignments at which the least load is sought."""
_LEAST_DEFAULT_POINTS = 50

Rules: TypeAlias = Mapping[str, Shares | str]
"""For the name of each assignment in a sweep, its w: that name again, or a list of shares."""


class _Span(NamedTuple):
    """A range of scales."""

    first: Fraction
    last: Fraction
    from_multiple: bool
    """Whether the points start at a multiple of the step, as the user chose no first scale."""
    with_last: bool
    """Whether the last scale may be a point. The paper's formulas refuse a node that maps every file."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Sweep(Displayed):
    """The loads at each scale of a profile. Build one with `sweep`."""

    profile: Shares
    scales: Shares
    """The factors t, ascending."""
    curves: Mapping[str, tuple[Fraction | None, ...]]
    """For each curve, its load at each scale. The shuffle-aware load is None where m sums to exactly 1."""
    least_loads: Mapping[str, tuple[tuple[Fraction, Fraction] | None, ...]] = field(
        default_factory=FrozenDict
    )
    """If asked for: under each assignment, the certified ends of the least load at each scale."""
    corners: Mapping[str, LeastLoadCurve] = field(default_factory=FrozenDict)
    """If asked for: under each assignment that has such a curve, the least load at every scale."""
    notes: tuple[str, ...] = ()
    """Why an assignment is missing from `corners`."""

    @property
    def replications(self) -> Shares:
        """Σm at each scale: the number of nodes that map a file, on average."""
        total = sum(self.profile, Fraction())
        return tuple(t * total for t in self.scales)

    @property
    def averages(self) -> Shares:
        """The true average load Σm/K at each scale."""
        return tuple(copies / len(self.profile) for copies in self.replications)

    def _shown(self) -> dict[str, object]:
        shown = {"profile": self.profile, "scales": self.scales, "curves": tuple(self.curves)}
        return {**shown, **({"corners": tuple(self.corners)} if self.corners else {})}


def sweep(
    profile: Vector,
    *,
    start: Number | None = None,
    stop: Number | None = None,
    step: Number | None = None,
    assignments: Iterable[str] | Vector = PAPER_ASSIGNMENTS,
    least_load: bool = False,
    corners: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Sweep:
    """Compute the loads of m = t·profile for t = start, start + step, ... up to and including stop.

    There is a curve for each assignment, one for `kiamari` if K = 3, and one for the `homogeneous` optimum
    at the true average load.

    Args:
        profile: The nodes' relative loads p, in any unit.
        start: The first scale; by default the least admissible multiple of the step.
        stop: The last scale; by default the largest.
        step: By default a round number that gives at least 50 points.
        assignments: The names of the assignments. With `corners`, it may instead be one list of shares, whose
            results have the name `given`.
        least_load: Also bound the least load of any scheme under each assignment, on a small work budget.
        corners: Also bound the least load at every scale from `start` to `stop`, by the corners of two
            curves. By default they run from where m sums to 1 to where the largest m_k is 1. Of the named
            assignments, only `even` and `computation` have such curves.
        progress: Called with a line of text before each step that may take seconds.

    Raises:
        InputError: If a scale is outside 1/Σp ≤ t < 1/max p, though with `corners` the last may be 1/max p;
            or if `corners` is asked for, and no assignment has them.
        LimitError: If there are more than 10,000 points, or 500,000 points times nodes; or, with `corners`,
            10,000 nodes or 1,000 digits in the profile.

    Examples:
        >>> result = sweep([1, 2, 2], start="1/5", stop="2/5", step="1/10")
        >>> [str(load) for load in result.curves["kiamari"]]
        ['2/3', '5/12', '1/5']
    """
    p = _profile(profile)
    rules = _assignments(assignments, corners)
    if corners:
        check_profile_size(p)
    notes = without_curve(rules) if corners else ()
    span = _span(p, start, stop, corners)
    scales = _scales(p, span, step)
    result = Sweep(profile=p, scales=scales, curves=_loads(p, rules, scales), notes=notes)
    if least_load:
        result = with_least_loads(result, rules, QUICK_BUDGET, progress)
    if corners:
        result = replace(result, corners=least_load_curves(p, rules, span.first, span.last, progress))
    return result


def _loads(p: Shares, rules: Rules, scales: Shares) -> Mapping[str, tuple[Fraction | None, ...]]:
    curves: dict[str, list[Fraction | None]] = {}
    for i, t in enumerate(scales):
        report("finding the loads of the paper's scheme", i, len(scales))
        scaled = {entry: t * entry for entry in set(p)}
        allocation = allocate([scaled[entry] for entry in p])
        loads = {
            name: None if name == "shuffle" and allocation.total == 1 else communication_load(allocation, w)
            for name, w in rules.items()
        }
        if len(p) == 3:
            loads["kiamari"] = baseline("kiamari", allocation).load
        loads["homogeneous"] = homogeneous_optimum(len(p), allocation.total / len(p))
        for name, load in loads.items():
            curves.setdefault(name, []).append(load)
    return FrozenDict({name: tuple(loads) for name, loads in curves.items()})


def with_least_loads(
    result: Sweep, rules: Rules, budget: int, progress: Callable[[str], None] | None
) -> Sweep:
    """Add a band for each of these assignments, whose curves the sweep has."""
    K, points = len(result.profile), len(result.scales)
    if (count := len(rules) * points) > MAX_LEAST_LOADS:
        raise LimitError(
            f"the least load would be sought {count:,} times, and the limit is {MAX_LEAST_LOADS:,}; "
            "give a larger step or fewer assignments"
        )
    bands: dict[str, list[tuple[Fraction, Fraction] | None]] = {name: [] for name in rules}
    for i, t in enumerate(result.scales):
        if progress and K > 3 and i % max(10, points // 5) == 0:
            progress(f"finding the least load of {K:,} nodes: point {i + 1:,} of {points:,}")
        allocation = allocate([t * entry for entry in result.profile])
        for name, band in bands.items():
            load = result.curves[name][i]
            least = None if load is None else least_load_beside(allocation, rules[name], load, budget=budget)
            band.append((least.lower, least.upper) if least else None)
    return replace(result, least_loads=FrozenDict({name: tuple(band) for name, band in bands.items()}))


def _profile(profile: Vector) -> Shares:
    p = to_vector(profile, "the profile")
    for k, entry in enumerate(p, 1):
        if entry < 0:
            raise InputError(f"the profile of node {k} is {short_text(entry)}; it must be at least 0")
    if sum(entry > 0 for entry in p) < 2:
        raise InputError("the profile needs at least 2 nodes above 0, or no scale gives a valid cluster")
    return p


def _assignments(assignments: Iterable[str] | Vector, corners: bool) -> Rules:
    items = assignments.split(",") if isinstance(assignments, str) else list(assignments)
    names = [assignment_name(item) for item in items]
    if corners and not any(names):
        return {"given": to_vector(assignments if isinstance(assignments, str) else items, "w")}
    if None in names:
        raise InputError(
            f"a sweep takes assignments by name ({', '.join(ASSIGNMENTS)}), not "
            f"{quoted(items[names.index(None)])}; only with corners can it take one list of shares instead"
        )
    return {name: name for name in names if name}


def _span(p: Shares, start: Number | None, stop: Number | None, corners: bool) -> _Span:
    least = 1 / ratio_sum((entry.as_integer_ratio() for entry in p), "the sum of the profile")
    full = 1 / max(p)

    def admissible(value: Number, what: str, *, may_be_full: bool) -> Fraction:
        t = to_fraction(value, what)
        if not (least <= t < full or (may_be_full and t == full)):
            raise InputError(
                f"{what} is {short_text(t)}; for this profile it must be at least {short_text(least)}, "
                f"where m sums to 1, and {'at most' if may_be_full else 'below'} {short_text(full)}, "
                "where the largest m_k reaches 1"
            )
        return t

    first = least if start is None else admissible(start, "the first scale", may_be_full=False)
    last = full if stop is None else admissible(stop, "the last scale", may_be_full=corners)
    if last < first:
        raise InputError(f"the last scale, {short_text(last)}, is below the first, {short_text(first)}")
    if corners and last == first:
        raise InputError(
            f"corners need a range of scales, and the first and the last are both {short_text(first)}; "
            "`optimum` (least_load) gives the least load of one cluster"
        )
    return _Span(first, last, from_multiple=start is None, with_last=last < full)


def _scales(p: Shares, span: _Span, step: Number | None) -> Shares:
    low, high = span.first, span.last
    gap = _round_step((high - low) / _LEAST_DEFAULT_POINTS) if step is None else to_fraction(step, "the step")
    if gap <= 0:
        raise InputError(f"the step is {short_text(gap)}; it must be above 0")
    if span.from_multiple and low < high:
        low = ceil(low / gap) * gap
    count = (high - low) // gap + 1 if span.with_last else ceil((high - low) / gap)
    if count < 1:
        raise InputError(f"no multiple of the step {short_text(gap)} is in range; give a smaller step")
    most = min(MAX_POINTS, MAX_WORK // len(p))
    if count > most:
        raise LimitError(
            f"the sweep has {short_text(count)} points, and the limit for {len(p):,} nodes is {most:,}; "
            "give a larger step or a shorter range"
        )
    return tuple(low + i * gap for i in range(count))


def _round_step(most: Fraction) -> Fraction:
    """The largest of 1, 2 or 5 times a power of ten that is at most `most`. Any step suits an empty span."""
    if most == 0:
        return Fraction(1)
    bits = most.numerator.bit_length() - most.denominator.bit_length()
    power = Fraction(10) ** (bits * 30103 // 100_000 + 2)
    while power > most:
        power /= 10
    return next(factor * power for factor in (5, 2, 1) if factor * power <= most)
