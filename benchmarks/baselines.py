"""What a comparison and the paper's tables and figure cost."""

from collections.abc import Iterator

from benchmarks.harness import Result, duration, timed
from hetcdc_exact import communication_load
from hetcdc_exact.baselines import compare, figure_2_sweeps, table_cells


def run() -> Iterator[Result]:
    m = "500x1/10,500x1/4"
    one, every = timed(lambda: communication_load(m, "even")), timed(lambda: compare(m))
    detail = f"{duration(every.seconds)} against {duration(one.seconds)}"
    yield Result("compare, K = 1,000: time over that of one load", every.seconds / one.seconds, detail=detail)
    yield Result("Tables I and II", timed(table_cells).seconds * 1000, unit="ms")
    yield Result("the points of Figure 2", timed(figure_2_sweeps).seconds * 1000, unit="ms")
