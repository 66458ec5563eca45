"""Standard output carries the result; everything else goes to standard error."""

import io
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from typing import Any, TextIO

from hetcdc_exact._support.quoting import printable
from hetcdc_exact.errors import InputError


def tell(message: str) -> None:
    """Write a warning, an error or progress to standard error."""
    print("\n".join(printable(line) for line in message.split("\n")), file=sys.stderr, flush=True)


def write_out(pieces: Iterable[str], *, utf8: bool) -> None:
    """Write the result. Data formats are UTF-8 whatever the terminal's encoding is."""
    if sys.stdout is None:
        raise InputError("cannot write to standard output: it is closed")
    buffer = getattr(sys.stdout, "buffer", None) if utf8 else None
    try:
        sys.stdout.flush()
        for piece in pieces:
            if buffer:
                buffer.write(piece.encode(errors="backslashreplace"))
            else:
                sys.stdout.write(piece)
        sys.stdout.flush()
    except OSError as error:
        _discard(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"cannot write to standard output: {error.strerror}") from None


@contextmanager
def forgiving_stderr() -> Iterator[None]:
    """Let no write to standard error fail in this block, whether ours or a library's.

    The reader of a pipe may have left, or a disk be full. The work goes on, and its result is still written.
    """
    with redirect_stderr(_Forgiving(sys.stderr or io.StringIO())):
        yield


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Show a Python warning as one line, without its source. No setting turns ours into an error."""
    with warnings.catch_warnings():
        warnings.filterwarnings("default", category=UserWarning, module="hetcdc_exact")
        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
        yield


class _Forgiving:
    """A stream that drops what it cannot write."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError:
            _discard(self._stream)
        return len(text)

    def flush(self) -> None:
        """Nothing is waiting, since each write is flushed."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def _discard(stream: TextIO) -> None:
    """Send a failed stream to the null device. Python flushes it as it exits, which would fail again."""
    with suppress(OSError), open(os.devnull, "wb") as null:
        os.dup2(null.fileno(), stream.fileno())
