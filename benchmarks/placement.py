"""A placement that is given: the gap between its bounds, its plan, and the time at the limits."""

import json
import tempfile
import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np

from benchmarks.harness import Result, python_usage
from hetcdc_exact import least_load
from hetcdc_exact.schedule import plan

COPIES = 3
LARGEST_SIZES = {"equal nodes": 1, "sizes from 1 to 2": 2, "sizes from 1 to 8": 8}
"""For 20 nodes and 10,000 files: the largest node's size over the smallest's. The second misses its gap."""
_FILES_AT_ONCE = 50_000


def run() -> Iterator[Result]:
    for name, largest in LARGEST_SIZES.items():
        holders = _random_holders(np.linspace(1, largest, 20).tolist(), 10_000)
        start = time.process_time()
        least, built = least_load(placement=holders), plan(placement=holders)
        detail = f"{built.message_count:,} messages"
        seconds = time.process_time() - start
        bounds = f"{float(least.lower):.4f} to {float(least.upper):.4f}"
        gap, excess = (100 * float(x - 1) for x in (least.upper / least.lower, built.load / least.upper))
        yield Result(f"20 nodes, {name}: the gap", gap, "%", at_most=3, detail=bounds)
        yield Result("its plan, above the upper bound", excess, "%", at_most=5, detail=detail)
        yield Result("both together", seconds, "s", at_most=30)
    for nodes, files in ((50, 100_000), (200, 1_000_000)):
        yield from _commands(nodes, files)


def _commands(nodes: int, files: int) -> Iterator[Result]:
    """Time each command from the CSV on."""
    with tempfile.TemporaryDirectory() as folder:
        table, certificate = Path(folder, "copies.csv"), Path(folder, "least.json")
        holders = enumerate(_random_holders([1] * nodes, files), 1)
        table.write_text("file,node\n" + "".join(f"{n},{k}\n" for n, own in holders for k in own), "utf-8")
        commands = {
            "optimum --certificate": ["optimum", "--placement", table, "--certificate", certificate],
            "check": ["check", certificate],
            "plan": ["plan", "--placement", table],
        }
        for name, arguments in commands.items():
            usage = python_usage(["-m", "hetcdc_exact", *map(str, arguments), "-q"])
            detail = f"{usage.megabytes:,.0f} MB"
            if name == "check":
                stated = json.loads(certificate.read_text("utf-8"))
                detail += "; " + " to ".join(f"{float(Fraction(stated[x])):.4f}" for x in ("lower", "upper"))
            yield Result(f"{nodes} nodes, {files:,} files: {name}", usage.seconds, "s", None, 60, detail)


def _random_holders(sizes: Sequence[float], files: int) -> list[list[int]]:
    """Draw each file's nodes one after another, in proportion to their sizes."""
    random, holders = np.random.default_rng(0), []
    for done in range(0, files, _FILES_AT_ONCE):
        waits = random.exponential(size=(min(_FILES_AT_ONCE, files - done), len(sizes))) / sizes
        holders += (np.argpartition(waits, COPIES, axis=1)[:, :COPIES] + 1).tolist()
    return holders
