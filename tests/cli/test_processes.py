"""A command is one process unless it has workers, and nothing of it runs on once it is killed."""

import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

LONG_SEARCH = ("-m", "hetcdc_exact", "search", "corollary-2", "--budget", "1e7")
SHARED_SLEEP = """
import sys, time
from hetcdc_exact._support import second_process

def job():
    print("working", file=sys.stderr, flush=True)
    time.sleep(600)

second_process.can_share = lambda: True
second_process.shared([job, job], print)
"""


@contextmanager
def started(*arguments, seconds=None, children=signal.SIG_DFL):
    """Start Python in a group of its own, under a roomy limit on memory, and perhaps one on CPU time."""

    def prepare():
        resource.setrlimit(resource.RLIMIT_AS, (8 * 2**30, 8 * 2**30))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if seconds:
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 5))
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGCHLD, children)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, *arguments], start_new_session=True, preexec_fn=prepare, **pipes
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def running(process):
    """How many processes of its group have not ended."""
    count = 0
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, group, *_ = path.read_text().rpartition(")")[2].split()
            count += int(group) == process.pid and state != "Z"
    return count


def assert_nothing_survives_a_kill(process):
    process.kill()
    process.communicate(timeout=60)  # The pipes stay open while any process of the group holds them.
    deadline = time.monotonic() + 60
    while running(process):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_second_process_ends_in_the_middle_of_a_job():
    with started("-c", SHARED_SLEEP) as process:
        assert "working" in process.stderr.readline()
        while running(process) < 2:
            time.sleep(0.05)
        assert_nothing_survives_a_kill(process)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "processes"),
    [
        ((*LONG_SEARCH, "--workers", "1"), 1),
        ((*LONG_SEARCH, "--workers", "2"), 3),
        (("-m", "hetcdc_exact", "verify"), 1),
    ],
)
def test_nothing_runs_on_after_a_kill(arguments, processes):
    with started(*arguments) as process:
        assert "%" in process.stderr.readline() and "%" in process.stderr.readline()
        assert running(process) == 1 if processes == 1 else running(process) >= processes
        assert_nothing_survives_a_kill(process)


@pytest.mark.slow
@pytest.mark.parametrize("workers", ["1", "2"])
def test_an_interrupt_keeps_the_worst_case_so_far(workers):
    with started(*LONG_SEARCH, "--workers", workers) as process:
        assert "worst ratio" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=120)
    assert process.returncode == 0 and "worst ratio" in out and "Interrupted" in err


@pytest.mark.slow
def test_a_limit_on_cpu_time_is_not_blamed_on_memory():
    with started(*LONG_SEARCH, "--workers", "1", seconds=1) as process:
        _, err = process.communicate(timeout=120)
    assert process.returncode == -signal.SIGXCPU and "memory" not in err


@pytest.mark.slow
@pytest.mark.parametrize("workers", ["1", "2"])
def test_sigchld_may_be_ignored(workers):
    with started(*LONG_SEARCH[:-1], "10000", "-q", "--workers", workers, children=signal.SIG_IGN) as process:
        out, err = process.communicate(timeout=120)
    assert (process.returncode, err) == (0, "") and "worst ratio" in out
