"""``hetcdc prove`` on the statements of the tests, each in a new process and with no hints."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.harness import Result

FOLDER = Path(__file__).resolve().parent.parent / "tests" / "prove"


def _settle(statement: str, given: list[str]) -> tuple[str, float]:
    command = [sys.executable, "-m", "hetcdc_exact", "prove", statement, "--json"]
    start = time.perf_counter()
    done = subprocess.run([*command, *(f"--given={h}" for h in given)], capture_output=True, check=False)
    return json.loads(done.stdout)["verdict"], time.perf_counter() - start


def run() -> Iterator[Result]:
    for name in ("statements.jsonl", "more-statements.jsonl"):
        rows = [json.loads(line) for line in (FOLDER / name).read_text("utf-8").splitlines()]
        verdicts, seconds = zip(*(_settle(row["statement"], row["given"]) for row in rows), strict=True)
        for true, right, wrong, target in ((True, "proved", "refuted", 80), (False, "refuted", "proved", 90)):
            found = [verdict for row, verdict in zip(rows, verdicts, strict=True) if row["true"] == true]
            if wrong in found:
                raise AssertionError(f"a statement of {name} is wrongly {wrong}")
            detail = f"{found.count(right)} of {len(found)}"
            share = 100 * found.count(right) / len(found)
            yield Result(f"{name}: {right}", share, "%", at_least=target, detail=detail)
        yield Result(f"{name}: median wall time", median(seconds), "s", at_most=2)
        yield Result(f"{name}: longest wall time", max(seconds), "s", at_most=30)
