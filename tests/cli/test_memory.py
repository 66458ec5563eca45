"""Too little memory is status 2 and a message. Status 1 would say that a check failed."""

import subprocess
import sys

import pytest

from hetcdc_exact._support.memory import OUT_OF_MEMORY, ran_out

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="ulimit -v is only enforced on Linux")
ROOMY = 8_000_000


def limited(kilobytes, *arguments):
    return ["sh", "-c", f'ulimit -v {kilobytes}; exec "$@"', "sh", sys.executable, *arguments]


def run(kilobytes, *arguments, **options):
    command = limited(kilobytes, "-m", "hetcdc_exact", *arguments)
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def test_the_cause_is_found_under_other_errors():
    error = ValueError("no solver")
    assert not ran_out(error) and not ran_out(ImportError("no module named highspy"))
    error.__cause__ = ImportError("libhighs.so: failed to map segment from shared object")
    assert ran_out(error)


def test_a_roomy_limit_changes_no_status():
    done = run(ROOMY, "sizes", "--m", "1/2,1/2", "--files", "3")
    assert (done.returncode, done.stderr) == (1, "") and done.stdout.count("does not fit") == 1


def test_a_limit_too_low_for_numpy_stops_only_the_work_that_needs_it():
    done = run(100_000, "optimum", "--m", "1/5,1/3,1/3,1/2")
    assert (done.returncode, done.stderr) == (2, OUT_OF_MEMORY + "\n")
    assert run(100_000, "load", "--m", "1/5,1/3,1/3,1/2").returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize("kilobytes", range(165_000, 215_000, 10_000))
def test_openblas_is_not_refused_its_buffer_after_numpy_has_loaded(kilobytes, tmp_path):
    done = run(kilobytes, "plan", "--m", "3x2/3", "--figure", tmp_path / "plan.png", timeout=300)
    assert done.returncode == 0 or (done.returncode == 2 and "more memory" in done.stderr), done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("kilobytes", [40_000, 70_000, 100_000, 130_000, 170_000])
@pytest.mark.parametrize(
    "arguments",
    [("prove", "L_A <= 1"), ("plan", "--scheme", "best", "--m", "1/5,1/3,1/3,1/2", "--files", "99")],
)
def test_under_any_limit_there_is_an_answer_or_a_message(kilobytes, arguments):
    done = run(kilobytes, *arguments, timeout=300)
    assert done.returncode == 0 or (done.returncode == 2 and "more memory" in done.stderr), done.stderr
    assert "Traceback" not in done.stderr
