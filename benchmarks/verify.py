"""The whole of ``hetcdc verify`` in a new process, against the same command at an earlier commit."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from shutil import unpack_archive
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks.harness import Result, duration

REFERENCE = "30ed2e7"
ROOT = Path(__file__).resolve().parent.parent
REPEATS = 3

# The two peaks are added, so pages that the processes share count twice.
_MEASURED = """
import resource, sys
from hetcdc_exact import cli
status = cli.main(["verify", "--json"])
peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
print(peak * (1 if sys.platform == "darwin" else 1024), cli.__file__, sep="\\n", file=sys.stderr)
sys.exit(status)
"""
# A child's peak memory starts at its parent's, so a small process stands between the two.
_GO_BETWEEN = "import subprocess, sys; sys.exit(subprocess.call([sys.executable, '-c', sys.argv[1]]))"


class _Run(NamedTuple):
    seconds: float
    megabytes: float
    claims: dict[str, Any]
    source: Path


def _verify(folder: Path, *, gmpy2: bool) -> _Run:
    program = _MEASURED if gmpy2 else f"import sys; sys.modules['gmpy2'] = None{_MEASURED}"
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONSAFEPATH"}
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", _GO_BETWEEN, program],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    seconds = time.perf_counter() - start
    peak, source = done.stderr.splitlines()[-2:]
    claims = {claim["id"]: claim for claim in json.loads(done.stdout)["claims"]}
    return _Run(seconds, int(peak) / 1e6, claims, Path(source).resolve())


def _check_out(folder: Path) -> bool:
    """Lay the reference out as it installs, if the history has it."""
    command = ["git", "archive", "-o", str(folder / "reference.zip"), REFERENCE, "hetcdc_exact", "proofs"]
    try:
        subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    unpack_archive(folder / "reference.zip", folder)
    (folder / "proofs").rename(folder / "hetcdc_exact" / "proofs")
    return True


def _cases(run: _Run) -> int:
    return sum(claim["cases"] for claim in run.claims.values())


def run() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        folder = Path(name).resolve()
        if not _check_out(folder):
            ours = _verify(ROOT, gmpy2=True)
            detail = f"no ratio is measured: commit {REFERENCE} is not in this copy's git history"
            yield Result("hetcdc verify, every claim", ours.seconds, "s", detail=detail)
        else:
            for gmpy2 in (False, True):
                pairs = [(_verify(ROOT, gmpy2=gmpy2), _verify(folder, gmpy2=gmpy2)) for _ in range(REPEATS)]
                ours, theirs = (min(runs, key=lambda run: run.seconds) for runs in zip(*pairs, strict=True))
                if not theirs.source.is_relative_to(folder):
                    raise AssertionError(f"the reference ran the code in {theirs.source}")
                yield Result(
                    f"hetcdc verify against {REFERENCE}, wall time{'' if gmpy2 else ', without gmpy2'}",
                    theirs.seconds / ours.seconds,
                    at_least=2.5,
                    detail=f"{duration(ours.seconds)} for {len(ours.claims)} claims against "
                    f"{duration(theirs.seconds)} for {len(theirs.claims)}",
                )
            yield Result(
                f"hetcdc verify against {REFERENCE}, cases evaluated",
                _cases(ours) / _cases(theirs),
                at_least=1,
                detail=f"{_cases(ours):,} against {_cases(theirs):,}",
            )
    yield Result("hetcdc verify, peak memory of both processes", ours.megabytes, "MB", at_most=500)
