"""The example that sorts under mpiexec. It needs the `mpi` extra."""

import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "mpi_sort.py"


def test_the_example_is_short():
    assert len(EXAMPLE.read_text("utf-8").splitlines()) <= 80


@pytest.mark.slow
def test_the_example_sorts_and_sends_about_what_the_plan_promised():
    mpiexec = shutil.which("mpiexec", path=sysconfig.get_path("scripts")) or shutil.which("mpiexec")
    assert mpiexec, "this test needs mpiexec: pip install '.[mpi]'"
    done = subprocess.run(
        [mpiexec, "-n", "4", sys.executable, EXAMPLE], capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    records, sent, promised, uncoded = (
        int(n.replace(",", "")) for n in re.findall(r"\d[\d,]*\d", done.stdout)
    )
    assert records == 480_000 and promised <= sent < 1.05 * promised < 0.55 * uncoded
