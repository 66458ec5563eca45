"""Reading text files within a limit, whatever saved them, and writing files whole or not at all."""

import codecs
import json
import os
import re
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import accumulate
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from hetcdc_exact._support.limits import MAX_FILE_BYTES, MAX_JSON_DEPTH
from hetcdc_exact._support.quoting import printable, quoted_text
from hetcdc_exact.errors import InputError, LimitError

FilePath: TypeAlias = str | os.PathLike[str]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Two ASCII characters in a row, as UTF-16 and UTF-32 write them. A stray NUL in UTF-8 makes no such pair.
_WIDE_ASCII = re.compile(rb"(?:[\t-~]\0{1,3}){2}|(?:\0{1,3}[\t-~]){2}")
# A first line of plain ASCII, to which another program may have added lines in UTF-16.
_NARROW_LINE = re.compile(rb"[\t\r -~]+\n[^\0]")


class NotUnicodeError(InputError):
    """The file is text in a legacy code page."""


def file_label(path: FilePath) -> str:
    """Name a file in a message."""
    return "standard input" if os.fspath(path) == "-" else printable(os.fspath(path))


def read_text(path: FilePath, *, limit: int = MAX_FILE_BYTES) -> str:
    """Read and decode a text file of at most ``limit`` bytes."""
    return decode(read_bytes(path, limit=limit), file_label(path))


def read_bytes(path: FilePath, *, limit: int = MAX_FILE_BYTES) -> bytes:
    """Read a file of at most ``limit`` bytes. The path ``-`` is standard input."""
    label = file_label(path)
    try:
        if os.fspath(path) == "-":
            if sys.stdin is None:
                raise OSError("it is closed")
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {label}: {_reason(error)}") from None
    if len(data) > limit:
        raise LimitError(f"{label} is larger than {limit / 2**20:g} MiB, which is the limit")
    return data


def decode(data: bytes, what: str = "the file") -> str:
    """Decode UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{what} is a workbook or an archive, not text; save the sheet as CSV")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or b"\0" in data:
            raise InputError(f"{what} is not a text file, or is damaged: it is not valid Unicode") from None
        line = data.count(b"\n", 0, error.start) + 1
        raise NotUnicodeError(f"{what}, line {line}: the text is not UTF-8; save the file as UTF-8") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{what}, line {line}: read as {encoding.upper()}, it holds a NUL character, so it is damaged, "
            "mixes two encodings or is not a text file; save it again as UTF-8"
        )
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _unmarked(data: bytes) -> str:
    """Tell UTF-16 and UTF-32 from UTF-8 by where the zero bytes of ASCII characters fall."""
    head = data[:4096]
    if not _WIDE_ASCII.search(head) or _NARROW_LINE.match(head):
        return "utf-8"
    zeros = [head[i::4].count(0) for i in range(4)]
    order = "le" if zeros[1] + zeros[3] > zeros[0] + zeros[2] else "be"
    return f"utf-32-{order}" if 2 * min(zeros[1:3]) > len(head) // 4 else f"utf-16-{order}"


def parse_json(text: str, what: str = "the file", *, number: Callable[[str], Any] | None = None) -> Any:
    """Parse JSON, refusing repeated keys and deep nesting. ``number`` receives the text of each number."""
    brackets = re.sub(r'"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++', "", text)
    if any(depth > MAX_JSON_DEPTH for depth in accumulate(1 if c in "[{" else -1 for c in brackets)):
        raise LimitError(f"{what} is nested more than {MAX_JSON_DEPTH} deep, which is the limit")

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for key, value in pairs:
            if key in result:
                raise InputError(f"{what} gives the key {quoted_text(key)} twice")
            result[key] = value
        return result

    try:
        return json.loads(
            text, object_pairs_hook=unique, parse_int=number, parse_float=number, parse_constant=number
        )
    except json.JSONDecodeError as error:
        near = quoted_text(text[max(error.pos - 12, 0) : error.pos + 12])
        raise InputError(
            f"{what}, line {error.lineno}, column {error.colno}: not valid JSON near {near} ({error.msg})"
        ) from None
    except InputError:
        raise
    except ValueError:
        raise LimitError(f"{what} holds an integer with more digits than the limit") from None


@contextmanager
def atomic_writer(path: FilePath) -> Iterator[BinaryIO]:
    """Open a binary file that takes the place of ``path`` only once it is complete."""
    temporary = None
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe cannot be replaced, and holds nothing to lose.
            with open(path, "wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        temporary = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
        with open(temporary, "xb") as file:
            if target.exists():
                os.chmod(temporary, stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except OSError as error:
        raise InputError(f"cannot write {file_label(path)}: {_reason(error)}") from None
    finally:
        if temporary:
            with suppress(OSError):
                temporary.unlink()


def check_writable(path: FilePath) -> None:
    """Refuse a path that cannot be written, before long work is spent on what should go there."""
    try:
        if os.path.isdir(path):
            raise InputError("it is a folder")
        if os.path.isfile(path) or not os.path.exists(path):
            import tempfile

            tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {file_label(path)}: {_reason(error)}") from None


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Write a whole file, text as UTF-8. If that fails, an earlier file is left as it was."""
    with atomic_writer(path) as file:
        file.write(content.encode(errors="backslashreplace") if isinstance(content, str) else content)


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
