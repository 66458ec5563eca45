"""A cluster in a CSV file: a table either way up, or a bare list."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from hetcdc_exact._numbers.lists import SPREADSHEET_ERROR
from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._support.csv_rows import TITLE_ROWS, CsvText, Row
from hetcdc_exact._support.limits import MAX_FILE_LINES, MAX_NODES
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.cli.readers._bare_list import parse_bare_list, warn_of_gaps, warn_of_two_columns
from hetcdc_exact.cli.readers._columns import SIZE_COLUMNS, column_of, number_in, some
from hetcdc_exact.cli.readers._table import ClusterFile, Column, cluster_of
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.rational import check_node_count

_MARKED = re.compile(r"#(?![0-9])|//")


def parse_csv(text: str, label: str, size: str) -> ClusterFile:
    """Read a row per node under a header, the same turned on its side, or a bare list of the ``size``."""
    table = CsvText(text, label, _is_value, column_of)
    if table.text.count("\n") > MAX_FILE_LINES:
        raise LimitError(f"{label} has more than {MAX_FILE_LINES:,} lines, which is the limit")
    # A file with the other kind of size is read far enough to say so.
    for column in sorted(SIZE_COLUMNS, key=size.__ne__):
        if (delimiter := table.delimiter(partial(_has_column, column))) is None:
            continue
        rows = table.rows(delimiter)
        above: list[Row] = []
        for row in rows:
            if (place := _place_of(column, row.cells)) is None:
                above += [row] * any(row.cells)
            elif place == 0 and _is_value(next(filter(None, row.cells[1:]), "")):
                return cluster_of(*_sideways([*above, row, *_body(rows, label)[0]], label), label, size)
            else:
                _warn_of_nodes_above(above, place, label)
                return cluster_of(*_upright(row, rows, label), label, size)
    return parse_bare_list(table.text, label, size)


def _is_value(cell: str) -> bool:
    return number_in(cell) is not None or bool(SPREADSHEET_ERROR.fullmatch(cell))


def _has_column(column: str, cells: list[str]) -> bool:
    return _place_of(column, cells) is not None


def _place_of(column: str, cells: list[str]) -> int | None:
    return next((place for place, cell in enumerate(cells[:1000]) if column_of(cell) == column), None)


def _body(rows: Iterator[Row], label: str, header: Sequence[str] = ()) -> tuple[list[Row], list[Row]]:
    """Return the rows that hold something, and the empty ones."""
    filled: list[Row] = []
    empty: list[Row] = []
    for row in rows:
        # The header is repeated where files were joined.
        if not header or row.cells != header:
            (filled if any(row.cells) else empty).append(row)
        if len(filled) > MAX_NODES + TITLE_ROWS:
            check_node_count(len(filled), label)
    return filled, empty


def _warn_of_nodes_above(above: list[Row], place: int, label: str) -> None:
    """Rows above the header are titles, unless they hold a number, other than a year, where a size goes."""
    cells = [(line, cells[place]) for line, cells in above if place < len(cells)]
    lines = [str(line) for line, cell in cells if _is_value(cell) and not re.fullmatch(r"(19|20)\d\d", cell)]
    if lines:
        tell(f"warning: {label}: ignoring the numbers above the header, on line {some(lines)}")


def _upright(header: Row, rows: Iterator[Row], label: str) -> tuple[list[Column], list[str]]:
    body, empty = _body(rows, label, header.cells)
    if not body:
        raise InputError(f"{label} has a header but no nodes")
    width = _width(header.cells)
    for line, cells in body:
        if any(cells[width:]):
            raise InputError(
                f"{label}, line {line} has more cells than the header's {width}; "
                "put quotes around a name or a decimal that holds the separator"
            )
    if width == 1:
        # In a lone column, an empty row is an empty cell. A spreadsheet pads the end with bare delimiters.
        gaps = [row for row in empty if row.line < body[-1].line or len(row.cells) == 1]
        if cell := next((row for row in gaps if row.cells), None):
            raise InputError(f"{label}, line {cell.line}: {column_of(header.cells[0])} is empty")
        warn_of_two_columns([cells[0] for _, cells in body], label)
    else:
        gaps = [row for row in empty if body[0].line < row.line < body[-1].line and row.cells]
    warn_of_gaps([row.line for row in gaps], label)
    if marked := [quoted(cells[0]) for _, cells in body if _MARKED.match(cells[0]) and width > 1]:
        tell(f"warning: {label}: a row with values is no comment, so these are nodes: {some(marked)}")
    if len(body) * width > 100 * MAX_NODES:
        raise LimitError(f"{label} has more than {100 * MAX_NODES:,} cells, which is the limit")
    table: list[Column] = [
        (heading, [cells[place] if place < len(cells) else "" for _, cells in body])
        for place, heading in enumerate(header.cells[:width])
    ]
    return table, [f"{label}, line {line}" for line, _ in body]


def _sideways(rows: list[Row], label: str) -> tuple[list[Column], list[str]]:
    filled = [cells for _, cells in rows if any(cells[1:])]
    known = [cells for cells in filled if column_of(cells[0])]
    width = max(map(_width, known))
    check_node_count(width - TITLE_ROWS, label)
    if len(filled) > TITLE_ROWS:
        raise InputError(f"{label} has a column for each node, but more than {TITLE_ROWS} rows")
    table: list[Column] = [(cells[0], (cells + [""] * width)[1:width]) for cells in filled]
    return table, [f"{label}, column {n}" for n in range(2, width + 1)]


def _width(cells: list[str]) -> int:
    return max(place for place, cell in enumerate(cells) if cell) + 1
