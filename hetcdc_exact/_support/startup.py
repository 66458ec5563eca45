"""Prepares the process of the ``hetcdc`` command, before the rest of the package is imported.

Ctrl-C or a lack of memory then prints no traceback, however early it comes.
The package imports this first. In any other program it does nothing.
"""

import os
import sys
from types import TracebackType

from hetcdc_exact._support import memory


def _is_command() -> bool:
    program = "".join(getattr(sys, "argv", [])[:1])
    if program == "-m":  # Python is still looking for the module that follows it.
        return "".join(sys.orig_argv[-len(sys.argv) :][:1]).removeprefix("-m") == "hetcdc_exact"
    return program.replace("\\", "/").rpartition("/")[2] in ("hetcdc", "hetcdc.exe")


def _explain(kind: type[BaseException], error: BaseException, frames: TracebackType | None) -> None:
    if memory.ran_out(error):
        try:
            os.write(2, f"{memory.OUT_OF_MEMORY}\n".encode())
        finally:
            os._exit(2)
    if kind is not KeyboardInterrupt:
        _report(kind, error, frames)


def _fill_closed_streams() -> None:
    """Open the null device in place of a closed standard stream.

    Otherwise a file of results would get its number, and with it whatever a library prints.
    """
    while (number := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(number, True)
    os.close(number)


if _is_command():
    _fill_closed_streams()
    _report, sys.excepthook = sys.excepthook, _explain
    # Our arrays are too small to gain from OpenBLAS's threads, each of which reserves tens of megabytes.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if memory.is_limited():
        from hetcdc_exact._support.numpy_guard import NumPyGuard

        sys.meta_path.insert(0, NumPyGuard())
