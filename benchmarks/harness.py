"""What an area's module uses. It defines ``run()``, which yields a ``Result`` for each measurement."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Result:
    """One measurement, and its target if it has one."""

    name: str
    value: float
    unit: str = "x"
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def missed(self) -> bool:
        too_low = self.at_least is not None and self.value < self.at_least
        return too_low or (self.at_most is not None and self.value > self.at_most)


class Timing(NamedTuple, Generic[T]):
    seconds: float
    result: T


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def timed(function: Callable[[], T], *, seconds: float = 1.0) -> Timing[T]:
    """Return the least CPU time of one call, repeating it for about ``seconds``, and what it returns."""
    best, calls, spent = float("inf"), 1, 0.0
    while True:
        start = time.process_time()
        for _ in range(calls):
            result = function()
        elapsed = time.process_time() - start
        spent += elapsed
        if elapsed < 0.02:
            calls *= 2
            continue
        best = min(best, elapsed / calls)
        if spent >= seconds:
            return Timing(best, result)


def yardstick() -> int:
    """2,500 products of small fractions, to gauge the machine. It runs none of the package's code."""
    return len({Fraction(a, b) * Fraction(b + 1, a + 1) for a in range(1, 51) for b in range(1, 51)})


def speedup(name: str, ours: Timing[T], reference: Timing[T], *, at_least: float | None = None) -> Result:
    """Compare two timings of the same computation, which must have the same result."""
    if ours.result != reference.result:
        raise AssertionError(f"{name}: the two computations disagree")
    detail = f"{duration(ours.seconds)} against {duration(reference.seconds)}"
    return Result(name, reference.seconds / ours.seconds, at_least=at_least, detail=detail)


def python_usage(arguments: Sequence[str], *, repeat: int = 1) -> Usage:
    """Run Python in a new process, and return its least CPU time and its peak memory. This needs Unix."""
    # A child's peak memory starts at its parent's, so a small process stands between the two.
    go_between = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "u = resource.getrusage(resource.RUSAGE_CHILDREN); print(u.ru_utime + u.ru_stime, u.ru_maxrss)"
    )
    command = [sys.executable, "-c", go_between, sys.executable, *arguments]
    runs = [subprocess.check_output(command).split() for _ in range(repeat)]
    unit = 1 if sys.platform == "darwin" else 1024
    return Usage(min(float(run[0]) for run in runs), max(int(run[1]) for run in runs) * unit / 1e6)


def duration(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"
