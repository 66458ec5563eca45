"""Checking against ``json.load``, how checking scales, and the cost and quality of planning."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import Result, Timing, duration, python_usage, timed
from hetcdc_exact.schedule import check_schedule, plan, write_schedule

EXAMPLE = "1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24"
TWELVE = "6x1/6,6x1/3", "shuffle"


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        yield from _checking(Path(folder))
    yield from _planning()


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
        name = f"rounded load over ideal, m = {TWELVE[0]}, N = {files:,}"
        yield Result(name, float(ratio), at_most=target, detail=f"{float(ratio):.4f}")
    yield Result("plan at N = 12·11^11", timed(lambda: plan(*TWELVE).load).seconds, "s")
    seconds, fifty = timed(lambda: plan("50x0.3", files=100_000))
    loads = "load {:.3f}, ideal {:.3f}, uncoded {:.3f}".format(
        *map(float, (fifty.load, fifty.ideal_load, fifty.uncoded_load))
    )
    yield Result("plan m = 50x0.3 at N = 100,000", seconds, "s", detail=loads)


def _ratio(name: str, ours: Timing[Any], reference: Timing[Any], at_most: float) -> Result:
    detail = f"{duration(ours.seconds)} against {duration(reference.seconds)}"
    return Result(name, ours.seconds / reference.seconds, at_most=at_most, detail=detail)
