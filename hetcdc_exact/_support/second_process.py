"""Share a list of jobs with a second process.

The second process is a fork, so it has the same claims and code. It starts at the far end of the list, and
only ever saves this one some work: whatever it does not deliver, for whatever reason, is done here. It
ends as soon as this process does, even if that is killed.
"""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn, TypeVar

from hetcdc_exact._support.cores import usable_cores
from hetcdc_exact._support.memory import is_limited

_T = TypeVar("_T")


def can_share() -> bool:
    """Whether there is a second core, and it is safe to fork. A limit on memory is meant for one process."""
    return usable_cores() > 1 and hasattr(os, "fork") and threading.active_count() == 1 and not is_limited()


def shared(jobs: Sequence[Callable[[], _T]], deliver: Callable[[int, _T], None]) -> None:
    """Run each job, and deliver its place in the list and its result, which must pickle."""
    with ExitStack() as stack:
        pipe = _start(jobs, stack) if len(jobs) > 1 and can_share() else None
        place, end = 0, len(jobs)
        while place < end:
            deliver(place, jobs[place]())
            place += 1
            while pipe is not None and place < end and pipe.poll():
                try:
                    result = pipe.recv()
                except (EOFError, OSError):
                    pipe = None
                else:
                    end -= 1
                    deliver(end, result)


def _start(jobs: Sequence[Callable[[], Any]], stack: ExitStack) -> Connection | None:
    """Fork the second process, which ends when the stack does."""
    # Ctrl-C waits until the stack knows of the process, and never reaches the process itself.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        ours, theirs = map(stack.enter_context, Pipe())
        if not (pid := os.fork()):
            _serve(jobs, ours, theirs)
        stack.callback(_stop, pid)
        theirs.close()
    except OSError:
        return None
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return ours


def _serve(jobs: Sequence[Callable[[], Any]], unused: Connection, pipe: Connection) -> NoReturn:
    try:
        unused.close()
        threading.Thread(target=_exit_when_closed, args=(pipe,), daemon=True).start()
        for job in reversed(jobs):
            pipe.send(job())
    finally:
        os._exit(0)


def _exit_when_closed(pipe: Connection) -> NoReturn:
    """The first process sends nothing, so this wait ends only when its end of the pipe is closed."""
    try:
        pipe.poll(None)
    finally:
        os._exit(0)


def _stop(pid: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):
        # Where SIGCHLD is ignored, a process that has ended is gone, and its number may be another's.
        if os.waitpid(pid, os.WNOHANG) == (0, 0):
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
