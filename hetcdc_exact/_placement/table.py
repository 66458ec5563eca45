"""A placement in a CSV file: the columns ``file`` and ``node``, and a row for each copy."""

import warnings
from collections.abc import Iterator

from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._placement.copies import Copies
from hetcdc_exact._placement.labels import NO_FILE
from hetcdc_exact._placement.model import MAX_COPIES, Placement
from hetcdc_exact._support.csv_rows import CsvText, Row, heading_letters
from hetcdc_exact._support.files import NotUnicodeError, decode
from hetcdc_exact._support.progress import report
from hetcdc_exact.errors import InputError, LimitError

_COLUMNS = ("file", "node")
_HEADINGS = {column + end: column for column in _COLUMNS for end in ("", "s", "id", "name", "number", "no")}
_MOST_LINES = MAX_COPIES + 1_000
"""A row for each copy, and room for titles."""
_LINES_PER_REPORT = 50_000
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "backslashreplace") for byte in range(128, 256)}
"""What each escaped byte means in Windows-1252. One that means nothing there stays apart from the others."""


def decoded(data: bytes, label: str) -> str:
    """Decode a file. What is not UTF-8 is read as Windows-1252, byte by byte, as joined files mix both."""
    try:
        return decode(data, label)
    except NotUnicodeError as error:
        warnings.warn(f"{error} if names look wrong. Reading it as Windows-1252", stacklevel=1)
        return data.decode("utf-8-sig", errors="surrogateescape").translate(_LEGACY)


def parse_table(text: str, label: str) -> Placement:
    """Read the text of a CSV file, which ``label`` names in messages."""
    table = CsvText(text, label, is_value=str.strip, is_heading=_column_of)
    if (lines := table.text.count("\n")) > _MOST_LINES:
        raise LimitError(f"{label} has more than {MAX_COPIES:,} rows, which is the limit for a placement")
    if (delimiter := table.delimiter(_is_header)) is None:
        raise InputError(
            f"{label} has no header with the columns file and node. A placement is a schedule file, or a CSV "
            "with that header and a row for each copy of a file"
        )
    rows = table.rows(delimiter)
    header = _header(rows, label)
    file, node = (_place_of(column, header, label) for column in _COLUMNS)
    width, needed = max(i for i, heading in enumerate(header) if heading) + 1, max(file, node) + 1
    copies = Copies(label, lambda line: f"{label}, line {line}")
    for line, cells in rows:
        if not line % _LINES_PER_REPORT:
            report("reading the placement", line, lines)
        if cells == header or not any(cells):  # The header is repeated where files were joined.
            continue
        if len(cells) > width and any(cells[width:]):
            raise InputError(
                f"{label}, line {line} has more cells than the header's {width}; give each copy a row of its "
                "own, and put quotes around a name that holds the separator"
            )
        if len(cells) < needed or not cells[file] or not cells[node]:
            raise InputError(
                f"{label}, line {line} lacks its file or its node; every row needs both. For a node that "
                f"maps no file, write {NO_FILE} as the file"
            )
        copies.add(cells[file], cells[node], line)
    if others := [quoted(heading) for heading in header if heading and not _column_of(heading)]:
        warnings.warn(f"{label}: ignoring {', '.join(others[:5])}; only file and node are read", stacklevel=1)
    return copies.placement(f"add a row with that node, and {NO_FILE} as its file")


def _column_of(heading: str) -> str | None:
    return _HEADINGS.get(heading_letters(heading))


def _is_header(cells: list[str]) -> bool:
    return set(_COLUMNS) <= set(map(_column_of, cells[:1000]))


def _header(rows: Iterator[Row], label: str) -> list[str]:
    """Read up to the header, and return it. Rows above it are titles, but they may be meant as copies."""
    above = []
    for line, cells in rows:
        if _is_header(cells):
            break
        if sum(map(bool, cells)) > 1:
            above.append(str(line))
    if above:
        warnings.warn(f"{label}: ignoring line {', '.join(above[:5])}, above the header", stacklevel=1)
    return cells


def _place_of(column: str, header: list[str], label: str) -> int:
    first, *others = (place for place, heading in enumerate(header) if _column_of(heading) == column)
    if others:
        raise InputError(
            f"{label} gives the {column} twice, as {quoted(header[first])} and {quoted(header[others[0]])}; "
            "keep one of them"
        )
    return first
