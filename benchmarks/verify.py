"""The whole of ``hetcdc verify``, in a new process."""

from collections.abc import Iterator

from benchmarks.harness import Result, python_usage


def run() -> Iterator[Result]:
    usage = python_usage(["-m", "hetcdc_exact", "verify"])
    yield Result("hetcdc verify, every claim", usage.seconds, "s", at_most=30)
    yield Result("hetcdc verify, peak memory", usage.megabytes, "MB", at_most=500)
