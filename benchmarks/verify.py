"""The whole of ``hetcdc verify`` in a new process, against a fixed piece of arithmetic in the same run."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.harness import Result, duration, timed, yardstick

REPEATS = 3
MOST_YARDSTICKS = 1.4
"""The target for one claim, on two free cores: what it takes, and room for noise."""

# The two peaks are added, so pages that the processes share count twice.
_MEASURED = """
import resource, sys
from hetcdc_exact import cli
status = cli.main(["verify", "--json"])
peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
print(peak * (1 if sys.platform == "darwin" else 1024), file=sys.stderr)
sys.exit(status)
"""
# A child's peak memory starts at its parent's, so a small process stands between the two.
_GO_BETWEEN = "import subprocess, sys; sys.exit(subprocess.call([sys.executable, '-c', sys.argv[1]]))"


class _Run(NamedTuple):
    seconds: float
    megabytes: float
    claims: int
    cases: int


def _verify(*, gmpy2: bool) -> _Run:
    program = _MEASURED if gmpy2 else f"import sys; sys.modules['gmpy2'] = None{_MEASURED}"
    start = time.perf_counter()
    command = [sys.executable, "-c", _GO_BETWEEN, program]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    seconds = time.perf_counter() - start
    claims = json.loads(done.stdout)["claims"]
    peak = int(done.stderr.splitlines()[-1])
    return _Run(seconds, peak / 1e6, len(claims), sum(claim["cases"] for claim in claims))


def run() -> Iterator[Result]:
    unit = timed(yardstick).seconds
    for gmpy2 in (False, True):
        best = min(_verify(gmpy2=gmpy2) for _ in range(REPEATS))
        yield Result(
            f"hetcdc verify{'' if gmpy2 else ' without gmpy2'}, wall time for a claim over the yardstick's",
            best.seconds / best.claims / unit,
            at_most=MOST_YARDSTICKS,
            detail=f"{duration(best.seconds)} for {best.claims} claims on {best.cases:,} cases",
        )
    yield Result("hetcdc verify, peak memory of both processes", best.megabytes, "MB", at_most=500)
