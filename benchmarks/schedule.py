"""Checking against ``json.load``, how checking scales, and the cost and quality of planning."""

import json
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.harness import Result, Timing, duration, python_usage, timed, yardstick
from hetcdc_exact import loads_from_capacities
from hetcdc_exact.schedule import check_schedule, plan, write_schedule

EXAMPLE = "1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24"
TWELVE = "6x1/6,6x1/3", "shuffle"
BEST_PLANS = (
    (*EXAMPLE, 3_570, "7337/14280"),
    ("6x1/6,6x1/3", "computation", 1_620, "13/54"),
    ("4x1/18,4x1/9,2x2/9,2x4/9", "computation", 512, "0.37"),
    ("16x1/56,12x1/28,6x1/14,6x1/7", "computation", 2_048, "0.465"),
    ("16x3/112,12x3/56,6x3/28,6x3/14", "computation", 20_000, "0.311"),
    ("16x1/16,8x1/8,4x1/4", "woolsey", 512, "105/248"),
    ("25x1/5", "even", 3_125, "1/5"),
    ("16x3/16", "even", 560, "13/48"),
    ("12x1/4", "even", 16, "3/8"),
    ("50x0.3", "even", 100_000, "0.15"),
    ("20/21,40x8/105", "even", 210, "74/205"),
    ("20/21,40x8/105", "even", 1_250, "0.356"),
)
"""m, w, N, and the load of a known schedule or design, which the best plan must meet."""
LARGE_CLUSTERS = {
    "500 different nodes": ["--m", ",".join(f"{k}/20001" for k in range(1, 501)), "--files", "100000"],
    "100 nodes of four kinds": [
        "--capacity",
        "40x8,30x16,20x32,10x48",
        "--replication",
        "3",
        "--files",
        "1e6",
    ],
}


class _QuickPlan(NamedTuple):
    """A best plan with the computation-aware w, its targets, and the load that it must keep to within 1%."""

    capacity: str
    files: int
    most_yardsticks: int
    known_load: Fraction


QUICK_PLANS = (
    _QuickPlan("40x8,30x16,20x32,10x64", 100_000, 360, Fraction(896_397, 2_600_000)),
    _QuickPlan("6x1,6x2", 120, 240, Fraction(899, 3_240)),
)
"""Each has three copies of a file. The first is slow if the paper's scheme is built, though it is sure to
lose, and the second if the local search is."""


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        yield from _checking(Path(folder))
    yield from _planning()
    yield from _best_plans()
    yield from _quick_plans()


def _checking(folder: Path) -> Iterator[Result]:
    example, larger = folder / "example.json", folder / "larger.json"
    write_schedule(plan(*EXAMPLE).to_schedule(), example)
    write_schedule(plan(*EXAMPLE, files=399_300).to_schedule(), larger)

    def parse() -> int:
        with example.open() as file:
            return len(json.load(file))

    def check(path: Path) -> bool:
        if not check_schedule(path):
            raise AssertionError(f"{path.name} is not valid")
        return True

    parsed, checked = timed(parse, seconds=3), timed(lambda: check(example), seconds=3)
    yield _ratio("read and check the example (550,572 symbols), against json.load", checked, parsed, 5)
    command = python_usage(["-m", "hetcdc_exact", "check", str(example)], repeat=2)
    yield _ratio("the whole `hetcdc check` process, against json.load", Timing(command.seconds, 0), parsed, 5)
    yield Result("peak memory of `hetcdc check` on the example", command.megabytes, "MB", at_most=1500)
    yield _ratio("checking ten times the symbols", timed(lambda: check(larger)), checked, 15)


def _planning() -> Iterator[Result]:
    for files, target in ((1_000, None), (10_000, 1.17), (100_000, 1.03)):
        rounded = plan(*TWELVE, files=files, functions=114)
        ratio = rounded.load / rounded.ideal_load
        name = f"rounded load over Theorem 1's, m = {TWELVE[0]}, N = {files:,}"
        yield Result(name, float(ratio), at_most=target, detail=f"{float(ratio):.4f}")
    yield Result("plan at N = 12·11^11", timed(lambda: plan(*TWELVE).load).seconds, "s")
    seconds, fifty = timed(lambda: plan("50x0.3", files=100_000))
    loads = "load {:.3f}, Theorem 1 {:.3f}, uncoded {:.3f}".format(
        *map(float, (fifty.load, fifty.ideal_load, fifty.uncoded_load))
    )
    yield Result("plan m = 50x0.3 at N = 100,000", seconds, "s", detail=loads)


def _best_plans() -> Iterator[Result]:
    for m, w, files, known in BEST_PLANS:
        name = f"best plan, m = {m}, N = {files:,}"
        best, paper = plan(m, w, files=files, scheme="best"), plan(m, w, files=files)
        detail = f"load {float(best.load):.4f}, known {known}, the paper's scheme {float(paper.load):.3f}"
        # A whole number of millionths, rounded up, so that no float can hide a miss.
        ratio = ceil(best.load / Fraction(known) * 10**6) / 10**6
        yield Result(f"{name}: load over the known one", ratio, at_most=1, detail=detail)
        options = ["--m", m, "--w", w, "--files", str(files), "--scheme", "best"]
        command = python_usage(["-m", "hetcdc_exact", "plan", *options])
        yield Result(f"{name}: the whole process", command.seconds, "s", at_most=30)
        yield Result(f"{name}: peak memory", command.megabytes, "MB", at_most=1000)
    for name, options in LARGE_CLUSTERS.items():
        command = python_usage(["-m", "hetcdc_exact", "plan", *options, "--scheme", "best"])
        yield Result(f"best plan, {name}: the whole process", command.seconds, "s", at_most=60)
        yield Result(f"best plan, {name}: peak memory", command.megabytes, "MB", at_most=1000)


def _quick_plans() -> Iterator[Result]:
    for capacity, files, most_yardsticks, known_load in QUICK_PLANS:
        name = f"best plan, capacities {capacity}, N = {files:,}"
        options = ["--capacity", capacity, "--replication", "3", "--w", "computation", "--files", str(files)]
        command = python_usage(["-m", "hetcdc_exact", "plan", *options, "--scheme", "best"], repeat=3)
        whole, unit = Timing(command.seconds, 0), timed(yardstick)
        yield _ratio(f"{name}: the whole process over the yardstick", whole, unit, most_yardsticks)
        yield Result(f"{name}: peak memory", command.megabytes, "MB", at_most=300)
        best = plan(loads_from_capacities(capacity, 3), "computation", files=files, scheme="best")
        yield Result(f"{name}: load over the known one", float(best.load / known_load), at_most=1.01)


def _ratio(name: str, ours: Timing[Any], reference: Timing[Any], at_most: float) -> Result:
    detail = f"{duration(ours.seconds)} against {duration(reference.seconds)}"
    return Result(name, ours.seconds / reference.seconds, at_most=at_most, detail=detail)
