"""Where climbs run: in this process, in a pool of local processes, or on any executor, such as Dask's."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any, TypeAlias

from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._support.quoting import printable
from hetcdc_exact._worst_case.climb import Climb, Task, climb
from hetcdc_exact.errors import InputError

Collect: TypeAlias = Callable[[Climb], None]

_IN_FLIGHT = 1024
"""Tasks submitted at a time, so that a huge budget takes no more memory than a small one."""
_QUEUED_PER_WORKER = 2
"""In a local pool: one task that runs and one that waits, so that no worker is idle and Ctrl-C ends few."""
_POLL_SECONDS = 0.25
"""On Windows, Ctrl-C cannot end a wait that has no timeout. This is the longest that it goes unnoticed."""
_CONNECT_SECONDS = 10
"""How long a scheduler has to answer, and so how long a mistyped address keeps the user waiting."""

_stop: Any = None
"""In a local worker, the flag by which its parent asks it to stop."""


def run_here(tasks: Iterator[Task], collect: Collect) -> None:
    """Run the tasks one after another in this process, and pass each outcome to ``collect``."""
    for task in tasks:
        collect(outcome := climb(task))
        if outcome.interrupted:
            return


def run_on(executor: Executor, tasks: Iterator[Task], collect: Collect) -> None:
    """Run on the caller's executor. Whatever happens, it is left open and with nothing of ours queued."""
    pending: set[Future[Climb]] = set()
    try:
        _keep_busy(lambda task: executor.submit(climb, task), tasks, pending, collect, _IN_FLIGHT)
    finally:
        for future in pending:
            future.cancel()


def run_in_pool(workers: int, tasks: Iterator[Task], collect: Collect) -> None:
    """Run in new local processes. On Ctrl-C, the climbs under way stop and hand in what they have."""
    stop = multiprocessing.RawValue("b", 0)
    pending: set[Future[Climb]] = set()
    with ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(stop,)) as pool:
        try:
            _keep_busy(
                lambda task: pool.submit(_climb_until_stopped, task),
                tasks,
                pending,
                collect,
                _QUEUED_PER_WORKER * workers,
            )
        except KeyboardInterrupt:
            stop.value = 1
            for future in pending:
                if not future.exception():
                    collect(future.result())
            raise
        finally:
            stop.value = 1


def _keep_busy(
    submit: Callable[[Task], Future[Climb]],
    tasks: Iterator[Task],
    pending: set[Future[Climb]],
    collect: Collect,
    in_flight: int,
) -> None:
    """Submit all the tasks, at most ``in_flight`` at a time, and pass each outcome to ``collect``.

    ``pending`` always holds the unfinished ones, so that the caller can cancel them after an exception.
    """
    while True:
        pending.update(map(submit, islice(tasks, in_flight - len(pending))))
        if not pending:
            return
        for future in wait(pending, timeout=_POLL_SECONDS, return_when=FIRST_COMPLETED).done:
            pending.remove(future)
            collect(future.result())


def _start_worker(stop: Any) -> None:
    """Set a new worker up. It ignores Ctrl-C, since its parent sets ``stop`` for it."""
    global _stop
    _stop = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """End this worker when its parent dies. It would otherwise wait for tasks for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _climb_until_stopped(task: Task) -> Climb:
    return climb(task, lambda: bool(_stop.value))


@contextmanager
def dask_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """Yield an executor on a running Dask cluster, and its number of workers. The cluster is left running."""
    if not address.strip():
        raise InputError("the scheduler's address is empty; give it as tcp://HOST:PORT")
    try:
        import distributed
    except ImportError:
        raise InputError("a cluster needs Dask, which is not installed: pip install distributed") from None
    dask: Any = distributed
    with ExitStack() as stack:
        # Dask logs tracebacks when it loses its scheduler, which the search reports in a sentence.
        logger = logging.getLogger("distributed.client")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        try:
            client = stack.enter_context(dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError, TypeError) as error:
            reason = printable(str(error))
            raise InputError(f"cannot reach a Dask scheduler at {quoted(address, 80)}: {reason}") from None
        yield client.get_executor(pure=False), len(client.nthreads())
