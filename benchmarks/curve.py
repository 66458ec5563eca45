"""What the least load along a whole profile costs, and how close its two curves are."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Result, timed
from hetcdc_exact.baselines import FIGURE_2_PROFILES, LeastLoadCurve, sweep
from hetcdc_exact.rational import Vector

CASES: list[tuple[str, Vector, str, float | None]] = [
    ("1,2,4", "1,2,4", "even", 10),
    ("4x1,2x3", "4x1,2x3", "even", 10),
    ("1,2,3,4,5", "1,2,3,4,5", "even", 10),
    ("6x1,6x2", "6x1,6x2", "computation", 10),
    ("Figure 2, K = 3", FIGURE_2_PROFILES[3], "even,computation", 60),
    ("Figure 2, K = 12", FIGURE_2_PROFILES[12], "even,computation", 60),
    ("40 different nodes", range(10, 50), "even", None),
    ("1,000 equal nodes", "1000x1", "even", None),
]
"""A name, the profile, the assignments, and the most seconds that all their curves may take."""


def run() -> Iterator[Result]:
    sweep("1,2,4", corners=True)  # Loading the solver is no part of any curve's time.
    for name, profile, w, most in CASES:
        seconds, result = timed(partial(sweep, profile, assignments=w, corners=True), seconds=0)
        detail = "; ".join(f"{rule}: {_described(curve)}" for rule, curve in result.corners.items())
        yield Result(f"corners of {name}", seconds, unit="s", at_most=most, detail=detail)


def _described(curve: LeastLoadCurve) -> str:
    if curve.exact:
        return f"exact, {len(curve.upper)} corners"
    bounds = [curve.at(scale) for scale, _ in curve.lower + curve.upper]
    widest = max(1 - lower / upper for lower, upper in bounds if upper)
    return f"{len(curve.lower)} and {len(curve.upper)} corners, within {float(widest):.1%}"
