"""JSON and CSV, in which every number is written whole."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from itertools import chain

from hetcdc_exact._numbers.text import int_text
from hetcdc_exact._support.quoting import printable
from hetcdc_exact.cli._report import Colored, Formula, Rounded, Table, TableCell
from hetcdc_exact.cli.render._cells import cell_text, is_number

# Long vectors repeat their values and their denominators.
_int_text = lru_cache(maxsize=4096)(int_text)


def json_pieces(value: object, digits: int, indent: str = "") -> Iterator[str]:
    """Generate JSON in pieces, with each list of plain values on one line."""
    inner = indent + "  "
    if isinstance(value, Mapping):
        separator = "{"
        for key, item in value.items():
            yield f"{separator}\n{inner}{json.dumps(str(key))}: "
            yield from json_pieces(item, digits, inner)
            separator = ","
        yield f"\n{indent}}}" if value else "{}"
    elif isinstance(value, Iterable) and not isinstance(value, str):
        yield "["
        nested = False
        for index, item in enumerate(value):
            nested = nested or isinstance(item, Mapping)
            yield ("," if index else "") + (f"\n{inner}" if nested else " " if index else "")
            yield from json_pieces(item, digits, inner)
        yield f"\n{indent}]" if nested else "]"
    elif isinstance(value, Fraction):
        yield f'"{_exact(value)}"'
    elif isinstance(value, Rounded | Formula | Colored):
        yield json.dumps(cell_text(value, digits))
    elif type(value) is int:
        yield int_text(value)
    else:
        yield json.dumps(value.value if isinstance(value, Enum) else value, allow_nan=False)


def csv_lines(table: Table, digits: int) -> Iterator[str]:
    """Generate the header and the rows."""
    for row in chain([table.columns], table.rows):
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow([_csv_cell(cell, digits) for cell in row])
        yield line.getvalue()


def _exact(value: Fraction) -> str:
    numerator = _int_text(value.numerator)
    return numerator if value.denominator == 1 else f"{numerator}/{_int_text(value.denominator)}"


def _csv_cell(cell: TableCell, digits: int) -> str:
    if isinstance(cell, Fraction):
        return _exact(cell)
    text = cell_text(cell, digits, whole=True)
    if is_number(cell):
        return text
    # A leading apostrophe keeps a spreadsheet from running text as a formula.
    text = printable(text)
    return "'" + text if text.lstrip().startswith(tuple("=+-@＝＋－＠")) else text
