"""What values of unequal length cost: the bytes that a sort sends, over the load times the data."""

from collections import Counter
from collections.abc import Iterator
from random import Random

from benchmarks.harness import Result
from hetcdc_exact.schedule import plan, run_schedule

FILES, FUNCTIONS, RECORDS_IN_A_VALUE = 600, 40, 20
CLUSTERS = {"10x1/5": 1.05, "6x1/5,4x3/10": 1.05, "10x3/10": 1.05, "10x2/5": None, "10x1/2": None}
"""Each has ten nodes. The target is set for up to three copies of a file."""


def run() -> Iterator[Result]:
    for m, target in CLUSTERS.items():
        job = plan(m, "computation", scheme="best", files=FILES, functions=FUNCTIONS)
        schedule = job.to_schedule(receivers=True)
        for record_size in (100, 8):
            files = [_values(Random(n), record_size) for n in range(FILES)]
            ran = run_schedule(schedule, inputs=files, map_function=list)
            if not ran.correct:
                raise AssertionError(ran.failure)
            ratio = float(ran.bytes_sent / (job.load * ran.data_bytes))
            detail = f"{ran.bytes_sent:,} bytes, and {ran.uncoded_bytes:,} without coding"
            yield Result(f"{m}, records of {record_size} bytes", ratio, at_most=target, detail=detail)


def _values(rng: Random, record_size: int) -> list[bytes]:
    """Return one file's records, divided among the functions by random keys."""
    counts = Counter(rng.choices(range(FUNCTIONS), k=RECORDS_IN_A_VALUE * FUNCTIONS))
    return [rng.randbytes(record_size * counts[q]) for q in range(FUNCTIONS)]
