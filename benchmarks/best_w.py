"""The search for the best w: its gap, and its time with that of checking the certificate."""

import json
import random
from collections.abc import Iterator
from fractions import Fraction
from time import process_time
from typing import NamedTuple

from benchmarks.harness import Result, duration
from hetcdc_exact import least_load
from hetcdc_exact._least_load.certificate import certificate_text, confirm

MOST_GAP, MOST_SECONDS = 1, 60
"""The target for up to five nodes: a gap in percent, and a CPU time."""
RANDOM_CLUSTERS = 10
HARD = "0.29,0.45,0.46,0.61,0.63"
"""The widest gap that is known on five nodes. It misses the target, and more work hardly narrows it."""
LARGER = ("0.13,0.27,0.31,0.44,0.58,0.71", "6x1/6,6x1/3")


class Measured(NamedTuple):
    gap: float
    seconds: float


def _measured(m: str) -> Measured:
    start = process_time()
    best = least_load(m, "best")
    found = confirm(json.loads(certificate_text(best)))
    if (found.lower, found.upper, found.every_w) != (best.lower, best.upper, True):
        raise AssertionError(f"the certificate for {m} is not confirmed")
    return Measured(float(100 * (best.upper / best.lower - 1)), process_time() - start)


def _five_nodes(rng: random.Random) -> str:
    """Return five m in hundredths, which add up to between about 1.15 and 3.5."""
    sizes, copies = [rng.uniform(0.2, 1) for _ in range(5)], rng.uniform(1.15, 3.5)
    return ",".join(str(Fraction(min(95, round(100 * copies * x / sum(sizes))), 100)) for x in sizes)


def run() -> Iterator[Result]:
    rng = random.Random(0)
    gaps, seconds = zip(*(_measured(_five_nodes(rng)) for _ in range(RANDOM_CLUSTERS)), strict=True)
    name = f"--w best, {RANDOM_CLUSTERS} random clusters of five nodes"
    listed = ", ".join(f"{gap:.2f}" for gap in sorted(gaps))
    yield Result(f"{name}, widest gap", max(gaps), "%", at_most=MOST_GAP, detail=listed)
    mean = f"mean {duration(sum(seconds) / len(seconds))}"
    yield Result(f"{name}, longest CPU time", max(seconds), "s", at_most=MOST_SECONDS, detail=mean)
    for m in (HARD, *LARGER):
        gap, spent = _measured(m)
        yield Result(f"--w best, {m}, gap", gap, "%", detail=duration(spent))
