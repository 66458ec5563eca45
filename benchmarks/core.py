"""Theorem 1, the least N and Lemma 1 against direct transcriptions; start-up time and memory."""

import os
import random
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from unittest import mock

from benchmarks import transcription
from benchmarks.harness import Result, duration, python_usage, speedup, timed
from hetcdc_exact import communication_load, lower_bound, min_files

_EXAMPLE = ["--m", "1/5,1/3,1/3,1/2", "--w", "1/8,1/4,1/6,11/24"]
_LOAD = ["-m", "hetcdc_exact", "load"]


def cluster(K: int, *, unrelated: bool = False, small: bool = False) -> tuple[list[Fraction], list[Fraction]]:
    """Return m random to three decimals, or over random denominators, and w from small random integers.

    With ``small``, m sums to about 2, so that many nodes are LowCL.
    """
    rng = random.Random(K)
    denominators = [rng.randrange(10**5, 10**6) if unrelated else 1000 for _ in range(K)]
    m = [Fraction(rng.randrange(1, 4 * d // K if small else d), d) for d in denominators]
    weights = [rng.randint(1, 9) for _ in range(K)]
    total = sum(weights)
    return m, [Fraction(weight, total) for weight in weights]


def run() -> Iterator[Result]:
    yield from _theorem_1()
    m, w = cluster(16)
    ours, direct = timed(partial(min_files, m)), timed(partial(transcription.least_files, m))
    yield speedup("least N, K = 16", ours, direct, at_least=1000)
    bound, every_set = timed(partial(lower_bound, m, w)), timed(partial(transcription.lemma_1, m, w))
    yield speedup("lower bound, K = 16", bound, every_set, at_least=1000)
    yield from _large()
    yield from _command()


def _theorem_1() -> Iterator[Result]:
    cases = [
        ("K = 12", cluster(12), 3),
        ("K = 1,000", cluster(1000), 15),
        ("unrelated denominators, K = 12", cluster(12, unrelated=True), 1),
        ("unrelated denominators, K = 1,000", cluster(1000, unrelated=True), 1),
        ("unrelated denominators summing to 2, K = 100", cluster(100, unrelated=True, small=True), 1),
        ("K = 10,000", cluster(10_000), 200),
    ]
    for name, (m, w), target in cases:
        direct = timed(partial(transcription.theorem_1, m, w))
        with mock.patch.dict(os.environ, HETCDC_NO_GMPY2="1"):
            ours = timed(partial(communication_load, m, w))
        yield speedup(f"Theorem 1, {name}", ours, direct, at_least=target)
    if find_spec("gmpy2"):
        ours = timed(partial(communication_load, m, w))
        yield speedup(f"Theorem 1, {name}, with gmpy2", ours, direct, at_least=800)


def _large() -> Iterator[Result]:
    m, w = cluster(100_000)
    with mock.patch.dict(os.environ, HETCDC_NO_GMPY2="1"):
        yield Result("Theorem 1, K = 100,000", timed(partial(communication_load, m, w)).seconds, "s")
    if find_spec("gmpy2"):
        yield Result(
            "Theorem 1, K = 100,000, with gmpy2", timed(partial(communication_load, m, w)).seconds, "s"
        )
    yield Result("lower bound, K = 1,000", timed(partial(lower_bound, *cluster(1000))).seconds, "s")
    classes = "2500x1/7001,2500x1/5003,2500x1/3001,2500x1/2003"
    seconds = timed(partial(lower_bound, classes, "computation")).seconds
    yield Result("lower bound, K = 10,000 in four classes, w in proportion to m", seconds, "s")


def _command() -> Iterator[Result]:
    pairs = [(python_usage([*_LOAD, *_EXAMPLE]), python_usage(["-c", "import sympy"])) for _ in range(7)]
    ours, sympy = (min(usage.seconds for usage in usages) for usages in zip(*pairs, strict=True))
    detail = f"{duration(ours)} against {duration(sympy)}"
    yield Result(
        "`hetcdc load` on the example, against `import sympy`", sympy / ours, at_least=1, detail=detail
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cluster.csv")
        path.write_text("m,w\n" + "".join(f"{m},{w}\n" for m, w in zip(*cluster(10_000), strict=True)))
        for options in (["--json"], ["--w", "shuffle", "--json"]):
            usage = python_usage([*_LOAD, str(path), *options])
            name = f"peak memory of `hetcdc load {' '.join(options)}`, K = 10,000"
            yield Result(name, usage.megabytes, "MB", at_most=200, detail=duration(usage.seconds))
