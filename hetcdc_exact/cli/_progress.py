"""The one display of progress: a bar in a terminal, and elsewhere a line now and then on standard error."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TYPE_CHECKING

from hetcdc_exact._support.progress import listening
from hetcdc_exact.cli._streams import tell

if TYPE_CHECKING:
    from rich.progress import Progress

PATIENCE = 2.0
"""The seconds for which work may run unannounced. Most commands are done by then, and show nothing."""

_BETWEEN_LINES = 2.0  # seconds; a log stays short, and nobody takes the silence for a hang
_BETWEEN_FRAMES = 0.1  # seconds; drawing more often only slows the work

_quiet: ContextVar[bool] = ContextVar("quiet", default=False)


@contextmanager
def showing_progress(*, quiet: bool = False, at_once: bool = False) -> Iterator[None]:
    """Show what the work in this block reports. ``at_once`` is for work that is known to be long.

    ``quiet`` is the flag ``-q``. It holds for the blocks inside this one too, and for ``announce``.
    """
    quiet = quiet or _quiet.get()
    with ExitStack() as stack:
        stack.callback(_quiet.reset, _quiet.set(quiet))
        stack.enter_context(listening(None if quiet else _Display(stack, 0 if at_once else PATIENCE)))
        yield


def announce(step: str) -> None:
    """Name a long step as it begins, unless ``-q`` was given."""
    if not _quiet.get():
        tell(step)


class _Display:
    def __init__(self, stack: ExitStack, delay: float) -> None:
        self._stack, self._due, self._process = stack, monotonic() + delay, os.getpid()
        self._bar: Progress | None = None

    def __call__(self, stage: str, done: int, total: int) -> None:
        now = monotonic()
        if now < self._due or os.getpid() != self._process:  # A forked worker inherits the listener.
            return
        percent = min(100, 100 * done // max(total, 1))
        if sys.stderr.isatty():
            bar = self._bar or self._new_bar()
            bar.update(bar.task_ids[0], description=stage, completed=percent, refresh=True)
            self._due = now + _BETWEEN_FRAMES
        else:
            tell(f"{percent:3}%  {stage}")
            self._due = now + _BETWEEN_LINES

    def _new_bar(self) -> Progress:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
        # A bar that redraws itself needs a thread, which would make a fork unsafe.
        self._bar = Progress(
            *columns, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
        )
        self._stack.enter_context(self._bar).add_task("", total=100)
        return self._bar
