"""The order of the search for the best w. Floats propose assignments, and confirmed loads decide."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import count, islice
from math import floor
from typing import NamedTuple

from hetcdc_exact._least_load.best_w.contest import Contest
from hetcdc_exact._least_load.best_w.descent import Descents
from hetcdc_exact._least_load.best_w.formula import best_level
from hetcdc_exact._least_load.best_w.regions import Regions, budget_needed
from hetcdc_exact._least_load.best_w.starts import Shares, in_whole_parts, many_copies_w, promising_starts
from hetcdc_exact._least_load.bracket import Bracket, Confirmed
from hetcdc_exact._least_load.checker import EvidenceError, lower_value
from hetcdc_exact._least_load.checker.every_w_regions import RegionsBound, region_values
from hetcdc_exact._least_load.evidence import LowerEvidence
from hetcdc_exact._solvers.linear import SolverError
from hetcdc_exact._support.progress import report
from hetcdc_exact.assignment import ASSIGNMENTS, weights
from hetcdc_exact.cluster import Allocation
from hetcdc_exact.errors import LimitError

_LAST_GAP = 0.01
"""The cutting stops at a gap that widens with the work done, up to this. So an easy cluster gets a far
narrower gap, and a hard one all the work."""
_LAST_SHORTFALL = 0.002
"""The same for the distance to the most that the inequalities can give."""
_CUTS_PER_OFFER = 4
"""Neighbouring cuts have much the same weakest w, so only some are tried for a better scheme."""
_LONG_WORK = 50_000
"""Cutting is announced after so much work, which is a second or two."""
_DIGITS = 7
"""A lower bound that does not meet the upper one is stated with so many significant digits."""
_EXACT_DENOMINATOR = 10**6
"""The floats of a descent are precise enough to recognise a fraction with up to this denominator."""
_SCREENED, _SCREEN_SMALLER, _BUDGET_PER_NODE = 8, 10, 60
"""Where the XOR program is too large, so many starts are compared on a budget so many times smaller. That
tells them apart only with at least so much of the whole budget for each node."""
_RULE_PARTS = 120
"""Such a start is rounded to so many parts of the busiest reducer's share."""


class Found(NamedTuple):
    """The best assignment that was found, and how far from the best it can be."""

    bracket: Bracket
    """Its w, its scheme, and the lower bound for every w."""
    notes: tuple[str, ...]


def best_assignment(
    allocation: Allocation, budget: int, progress: Callable[[str], object] | None, *, cutting: bool = True
) -> Found:
    """Search for the w with the least load, and for a lower bound that holds for every w.

    Without ``cutting``, the bound is only the formula. That spares most of the work, and seldom changes w.
    """
    lower = _confirmed(allocation, "formula for every w", best_level(allocation))
    descents, contest = Descents(allocation.m, budget), Contest(allocation, budget, progress)
    regions, failures = None, []
    descents.start_from(promising_starts(allocation), float(lower.value))
    needed = budget_needed(len(allocation.m)) if cutting else None
    if lower.value and not descents.meets(float(lower.value)) and needed and needed <= budget:
        try:
            regions = Regions(allocation.m, budget)
            _cut(allocation, regions, descents, progress)
        except SolverError as error:
            failures.append(f"The search for a lower bound stopped early: {error}.")

    contest.enter(_candidates(allocation, descents, budget), lower.value)
    near_lower = max(float(lower.value), regions.weakest.bound if regions else 0)
    if regions:
        try:
            found = _confirmed(allocation, "regions of w", _evidence(allocation, regions, descents.best.load))
            lower = max(lower, found, key=lambda bound: bound.value)
        except (SolverError, EvidenceError, LimitError) as error:
            failures.append(f"The lower bound (regions of w) is left out: {error}.")
    if descents.meets(near_lower):
        contest.enter([_recognised(descents.best.w)], lower.value)
    contest.enter(ASSIGNMENTS, lower.value)
    contest.settle(lower.value)
    winner = contest.winner
    winner.lower = lower
    if winner.closed:
        return Found(winner, tuple(winner.notes()))
    failures += dict.fromkeys(winner.failures)
    return Found(winner, (*failures, *_why_a_gap(len(allocation.m), regions, budget)))


def _confirmed(allocation: Allocation, method: str, evidence: LowerEvidence) -> Confirmed[LowerEvidence]:
    """Have the checker give a bound for every w its value. It asks for a w, and does not use it."""
    return Confirmed(lower_value(allocation, "even", weights(allocation, "even"), evidence), method, evidence)


def _cut(
    allocation: Allocation, regions: Regions, descents: Descents, progress: Callable[[str], object] | None
) -> None:
    """Cut regions, and look for better schemes in the lowest, until the gap is narrow or the work is done."""
    work = regions.work
    for cuts in count():
        bound, w = regions.weakest
        if cuts % _CUTS_PER_OFFER == 0 and not descents.meets(bound):
            descents.offer(tuple(w_k for _, w_k in sorted(zip(allocation.order, w, strict=True))))
        upper, spent = descents.best.load, work.done / work.limit
        narrow = upper <= bound * (1 + _LAST_GAP * spent) or descents.meets(bound)
        if narrow or _near_ceiling(regions) or regions.at_limit or not work.left:
            return
        if progress and work.done > _LONG_WORK:
            progress("lower bound for every w, region by region")
            progress = None
        report(f"a bound for every w: from {bound:.5g} to {upper:.5g}", work.done, work.limit)
        regions.cut_lowest(upper)


def _near_ceiling(regions: Regions) -> bool:
    spent = regions.work.done / regions.work.limit
    return regions.ceiling <= regions.weakest.bound * (1 + _LAST_SHORTFALL * spent)


def _evidence(allocation: Allocation, regions: Regions, upper: float) -> RegionsBound:
    """State the regions' least value: whole if it may meet ``upper``, and otherwise in few digits."""
    tree = regions.tree(upper)
    least = min(region_values(allocation.m, tree))
    if least <= 0 or abs(least - Fraction(upper)) < least / 10**_DIGITS:
        return RegionsBound(least, tree)
    unit = 10 ** (_DIGITS + len(str(floor(1 / least))) - 1)
    return RegionsBound(Fraction(floor(least * unit), unit), tree)


def _candidates(
    allocation: Allocation, descents: Descents, budget: int
) -> Iterator[tuple[Fraction, ...] | str]:
    """Generate the assignments that are worth a full search for a scheme, beside the named ones."""
    if w := many_copies_w(allocation):
        yield w
    if descents.best.pools:
        yield descents.simple_w()
    if not descents.took_every_set:
        starts = (in_whole_parts(w, _RULE_PARTS) for w in promising_starts(allocation))
        if len(allocation.m) * _BUDGET_PER_NODE <= budget:
            screen = Contest(allocation, budget // _SCREEN_SMALLER, None)
            for done, w in enumerate(islice(starts, _SCREENED)):
                report("comparing assignments", done, _SCREENED)
                screen.enter([w], Fraction(0))
            yield screen.winner.cluster[1]
        else:
            yield next(starts)


def _recognised(w: Shares) -> tuple[Fraction, ...]:
    """Return the fractions that these floats stand for, if their denominators are not too large."""
    ratios = [Fraction(w_k / max(w)).limit_denominator(_EXACT_DENOMINATOR) for w_k in w]
    total = sum(ratios)
    return tuple(ratio / total for ratio in ratios)


def _why_a_gap(K: int, regions: Regions | None, budget: int) -> Iterator[str]:
    needed = budget_needed(K)
    if regions is None:
        yield (
            "The lower bound is only a formula, which can be far too low. "
            "So the gap does not show that a better w exists."
        )
        if needed and needed > budget:
            yield f"A closer bound, from regions of w, needs a budget of at least {needed:,}."
    elif _near_ceiling(regions):
        yield "At some w, even all the inequalities give hardly more, so a larger budget would gain little."
    elif regions.at_limit:
        yield "The certificate cannot hold more regions of w."
    else:
        yield "A larger budget may narrow the gap."
