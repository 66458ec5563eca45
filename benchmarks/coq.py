"""The whole replay: writing the Coq project, then checking it on two cores."""

import resource
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Result, duration, python_usage


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        writing = python_usage(["-m", "hetcdc_exact", "verify", "--coq", folder])
        theorems = Path(folder, "Audit.v").read_text("utf-8").count("@Statements.")
        yield Result("hetcdc verify --coq, CPU time", writing.seconds, "s", detail=f"{theorems:,} theorems")
        start, spent = time.perf_counter(), _children_seconds()
        subprocess.run(["make", "-j2", "-C", folder], stdout=subprocess.DEVNULL, check=True)
        detail = f"{duration(time.perf_counter() - start)} by the clock with -j2"
        yield Result("make, CPU time", _children_seconds() - spent, "s", at_most=600, detail=detail)
        spent = _children_seconds()
        command = [
            "coqchk",
            "-silent",
            "-bytecode-compiler",
            "yes",
            "-Q",
            folder,
            "Hetcdc",
            "Hetcdc.AuditAll",
        ]
        subprocess.run(command, check=True)
        yield Result("coqchk after it, CPU time", _children_seconds() - spent, "s")
