"""CSV as spreadsheets save it and as people type it."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, zip_longest

from hetcdc_exact._limits import MAX_FILE_LINES, MAX_NODES
from hetcdc_exact._text import quoted
from hetcdc_exact.cli.readers._columns import (
    ClusterFile,
    column_of,
    find_columns,
    numbers,
    shares,
    unwrapped,
    warn_of_unknown,
)
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.rational import check_node_count, parse_list, to_fraction, with_decimal_point

_Row = tuple[int, list[str]]
"""A line number, and the cells of the row that ends there."""

# Among delimiters that split the header equally well the first wins, so that a lone column may hold 0,5.
_DELIMITERS = ";\t|,"
_TITLE_ROWS = 50
_HEAD = 2**18
_TOTALS = {"total", "totals", "sum", "σ", "∑"}


def parse_csv(text: str, label: str) -> ClusterFile:
    """Read a row per node under a header that names m, the same turned on its side, or a bare list of m."""
    text = re.sub(r"\r\n?", "\n", text)
    if text.count("\n") > MAX_FILE_LINES:
        raise LimitError(f"{label} has more than {MAX_FILE_LINES:,} lines, which is the limit")
    delimiter = _delimiter(text[:_HEAD], label)
    if delimiter is None:
        return _bare_list(text, label)
    rows = _rows(text, delimiter, label)
    above = []
    for row in rows:
        if _is_header(header := row[1]):
            break
        above.append(row)
    else:
        return _bare_list(text, label)
    # The header may be repeated where files were joined, and a row of totals may follow the nodes.
    body = list(islice(((line, cells) for line, cells in rows if cells != header), MAX_NODES + 2))
    check_node_count(len(body) - 1, label)
    if column_of(header[0]) == "m" and len(header) > 1 and _is_number(header[1]):
        filled = [cells for _, cells in [*above, row, *body] if any(cells[1:])]
        warn_of_unknown((cells[0] for cells in filled), label)
        sideways = [filled[place] for place in find_columns((cells[0] for cells in filled), label).values()]
        check_node_count(max(map(len, sideways)) - 1, label)
        header, *columns = map(list, zip_longest(*sideways, fillvalue=""))
        nodes = [(f"{label}, column {n}", cells) for n, cells in enumerate(columns, 2) if any(cells)]
    else:
        nodes = [(f"{label}, line {line}", cells) for line, cells in body]
    return _cluster(header, nodes, label)


def _rows(text: str, delimiter: str, label: str) -> Iterator[_Row]:
    """Generate the rows that are neither empty nor comments, with their cells trimmed."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [cell.strip().strip("\ufeff\u200b") for cell in raw]
            if any(_holds_rows(cell, delimiter) for cell in cells if "\n" in cell):
                raise csv.Error("a quotation mark is left open above it")
            if any(cells) and not _is_comment(cells, delimiter):
                yield reader.line_num, cells
    except csv.Error as error:
        if "limit" in str(error):
            raise LimitError(
                f"{label}, line {reader.line_num}: a cell is longer than the limit of "
                f"{csv.field_size_limit():,} characters; is a quotation mark left open?"
            ) from None
        raise InputError(f"{label}, line {reader.line_num}: not valid CSV ({error})") from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    """Notice an open quotation mark, which would swallow the rows after it without a sign."""
    lines = (line.split(delimiter) for line in cell.split("\n"))
    return any(_is_number(piece) for pieces in lines if len(pieces) > 1 for piece in pieces)


def _is_comment(cells: list[str], delimiter: str) -> bool:
    if delimiter == "|" and all(re.fullmatch("[-:]*", cell) for cell in cells):
        return True
    first = cells[0]
    marked = first.startswith("# ") or (first == "#" and not any(cells[1:])) or first.startswith("//")
    return marked and not any(_is_number(cell) or column_of(cell) for cell in cells[1:])


def _is_header(cells: list[str]) -> bool:
    return any(column_of(cell) == "m" for cell in cells[:1000])


def _is_number(cell: str) -> bool:
    try:
        to_fraction(unwrapped(cell))
    except InputError:
        return False
    return True


def _delimiter(text: str, label: str) -> str | None:
    """Return the delimiter that splits a header into the most cells, or None if there is no header."""
    for delimiters in (_DELIMITERS, " "):
        widths = {}
        for delimiter in delimiters:
            with suppress(InputError):
                for _, cells in islice(_rows(text, delimiter, label), _TITLE_ROWS):
                    if _is_header(cells) and (delimiter != " " or (column_of(cells[0]) and "=" not in cells)):
                        widths[delimiter] = len(cells)
                        break
        if widths:
            return max(widths, key=widths.__getitem__)
    return None


def _bare_list(text: str, label: str) -> ClusterFile:
    lines = [line for line in map(str.strip, text.split("\n")) if line and not line.startswith("#")]
    lone = all(re.fullmatch(r"[^,;\s]++[,;]?", with_decimal_point(line)) for line in lines)
    if lines and (len(lines) == 1 or lone) and re.match(r"(?:m\s*=\s*)?\W*\d", lines[0]):
        items = [with_decimal_point(line).rstrip(",;") for line in lines] if len(lines) > 1 else lines
        return ClusterFile(parse_list(",".join(items), f"{label}: m"), None, None)
    raise InputError(
        f"{label} has no column named m; it starts {quoted(text.strip())}. "
        "Put a header such as m,w,name above the rows (w and name are optional)"
    )


def _cluster(header: list[str], nodes: list[tuple[str, list[str]]], label: str) -> ClusterFile:
    columns = find_columns(header, label)
    width = max(place for place, heading in enumerate(header) if heading) + 1
    if nodes and _is_total(nodes[-1][1], columns["m"]):
        nodes = nodes[:-1]
    if not nodes:
        raise InputError(f"{label} has a header but no nodes")
    for place, cells in nodes:
        if any(cells[width:]):
            raise InputError(
                f"{place} has more cells than the header's {width}; "
                "put quotes around a name or a decimal that holds the separator"
            )
    warn_of_unknown(header, label)

    def cells_of(column: str) -> list[str]:
        if (index := columns.get(column)) is None:
            return []
        cells = [row[index] if index < len(row) else "" for _, row in nodes]
        if column != "name" and "%" in header[index]:
            return [cell.removesuffix("%") + "%" if cell else "" for cell in cells]
        return cells

    places, names = [place for place, _ in nodes], cells_of("name")
    return ClusterFile(
        numbers(cells_of("m"), "m", places),
        shares(cells_of("w"), places),
        tuple(names) if any(names) else None,
    )


def _is_total(cells: list[str], m: int) -> bool:
    """Tell a closing row of sums from a node called Total: no node has an m of 1 or more."""
    if m >= len(cells) or not any(cell.lower().rstrip(":") in _TOTALS for cell in cells):
        return False
    return _is_number(cells[m]) and to_fraction(unwrapped(cells[m])) >= 1
