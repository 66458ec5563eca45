"""One unit of work: walk from a random cluster, simplify the best one met, and evaluate it exactly.

The walk is simulated annealing. It takes every move that raises the score, and some that lower it a little,
so that it can leave a local maximum. It takes fewer of those as it goes on.

A climb depends on nothing but its problem, seed, number and length, so it can run anywhere, and run twice.
"""

from collections.abc import Callable
from fractions import Fraction
from math import isfinite
from random import Random
from typing import NamedTuple

from hetcdc_exact._worst_case import meter
from hetcdc_exact._worst_case.classes import Classes, with_shares
from hetcdc_exact._worst_case.problem import InexactError, Objective
from hetcdc_exact._worst_case.simplify import simplified
from hetcdc_exact.errors import InputError

Score = Fraction | float

_FIRST_TOLERANCE = 0.03
"""The share of its score that a move may lose at the start of a climb. It falls to 0 by the end.

A larger share escapes more local maxima, and leaves fewer steps for reaching the top of one.
"""
_PRICE_OF_CLASS = 0.001
"""The share of its score that one more class must add to be kept. Without it, useless classes pile up."""
_PRICE_OF_SIMPLICITY = Fraction(1, 1000)
"""The share of its ratio that a witness may lose to become simpler: one unit in about the fourth digit."""
_SIMPLIFYING = 8
"""Where work is metered, one step in this many is kept for simplifying: enough for a few hundred tries."""


class Candidate(NamedTuple):
    """A cluster, and its exact ratio."""

    ratio: Fraction
    classes: Classes


class Climb(NamedTuple):
    """The outcome of one task. ``candidate`` is None if no cluster met the hypotheses."""

    number: int
    candidate: Candidate | None
    steps: int
    cases: int
    """The steps whose cluster met the hypotheses."""
    refusal: str | None
    """The first reason that the library gave for refusing a cluster."""
    interrupted: bool


class _Scorer:
    """Scores clusters. One that the library refuses (``shuffle`` at Σm = 1, say) is skipped."""

    def __init__(self, problem: Objective) -> None:
        self.problem = problem
        self.refusal: str | None = None

    def exact(self, classes: Classes) -> Fraction | None:
        """Return the exact ratio, or None if the cluster is to be skipped."""
        try:
            return self.problem.exact(classes)
        except InexactError:
            raise
        except InputError as error:
            self.refusal = self.refusal or str(error)
            return None

    def score(self, classes: Classes) -> Score | None:
        """Return the screen's estimate, or the exact ratio if there is no screen. None means skip."""
        if self.problem.screen is None:
            return self.exact(classes)
        estimate = self.problem.screen(with_shares(classes))
        return float(estimate) if estimate is not None and isfinite(estimate) else None


class Task(NamedTuple):
    """One climb to run. ``number`` tells the climbs of a search apart, and with ``seed`` fixes its moves."""

    problem: Objective
    seed: int
    number: int
    steps: int


def climb(task: Task, stopped: Callable[[], bool] = bool) -> Climb:
    """Run a task. Ctrl-C, or ``stopped`` returning True, ends it early with the best that it has met."""
    space, scorer = task.problem.space, _Scorer(task.problem)
    rng = Random(f"{task.seed:x}/{task.number}")
    current: tuple[Score, Classes] | None = None
    best, steps, cases, start = current, 0, 0, meter.reading()
    walk = task.steps - task.steps // _SIMPLIFYING * task.problem.metered
    try:
        while steps < walk and not stopped():
            classes = space.neighbour(rng, current[1]) if current else space.draw(rng)
            score = scorer.score(classes)
            steps = min(max(steps + 1, meter.reading() - start), walk)
            if score is None:
                continue
            cases += 1
            if best is None or score > best[0]:
                best = score, classes
            left = 1 - steps / walk
            tolerance = _FIRST_TOLERANCE * left * left * left * left * rng.random() * rng.random()
            if not current or score >= _lowered(
                current[0], tolerance + _PRICE_OF_CLASS * (len(current[1]) - len(classes))
            ):
                current = score, classes
        interrupted = steps < walk
    except KeyboardInterrupt:
        interrupted = True
    candidate = None
    if best and isinstance(best[0], Fraction):
        candidate = Candidate(best[0], best[1])
    try:
        if best and not (interrupted and candidate):
            candidate = _finished(scorer, *best, until=meter.reading() + task.steps - walk)
    except KeyboardInterrupt:
        interrupted = True
    return Climb(
        task.number, candidate, steps if interrupted else task.steps, cases, scorer.refusal, interrupted
    )


def _lowered(score: Score, share: Score) -> Score:
    """Return the score less this share of its size. A negative share raises it."""
    if isinstance(score, Fraction):
        share = Fraction(share)  # An exact score may be too large for a float.
    return score * (1 - share if score > 0 else 1 + share)


def _finished(scorer: _Scorer, score: Score, classes: Classes, until: int) -> Candidate | None:
    """Simplify the best cluster of a climb, and return it with its exact ratio, or None if it has none.

    If the cluster breaks the bound and its simpler form does not, the original is returned.
    """
    breaks = scorer.problem.breaks_bound
    floor, broken = _lowered(score, _PRICE_OF_SIMPLICITY), breaks(Fraction(score))

    def good_enough(candidate: Classes) -> bool:
        close = scorer.score(candidate)
        return close is not None and close >= floor and (not broken or breaks(Fraction(close)))

    simple = simplified(scorer.problem.space, classes, good_enough, until)
    ratio = scorer.exact(simple)
    near_bound = breaks(Fraction(_lowered(score, -_PRICE_OF_SIMPLICITY)))
    if simple != classes and (ratio is None or (near_bound and not breaks(ratio))):
        original = scorer.exact(classes)
        if original is not None and (ratio is None or breaks(original)):
            return Candidate(original, classes)
    return None if ratio is None else Candidate(ratio, simple)
