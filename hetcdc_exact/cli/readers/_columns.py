"""What the CSV and JSON readers share: the meaning of a column's heading, and of its cells."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hetcdc_exact._text import quoted
from hetcdc_exact.assignment import ASSIGNMENTS
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import DATE_ADVICE, ListReader, check_node_count, with_decimal_point

_HEADINGS = {
    **dict.fromkeys(["m", "mk", "mi", "computationload"], "m"),
    **dict.fromkeys(["w", "wk", "wi", "functionassignment"], "w"),
    **dict.fromkeys(["name", "names", "nodename"], "name"),
}
_ROW_NUMBERS = {"", "k", "i", "id", "no", "node", "index", "unnamed0"}
# A spreadsheet shows a date as its count of days since 1900 once the cell is formatted as a number.
_DATE_SERIALS = range(36_000, 74_000)


class ClusterFile(NamedTuple):
    m: tuple[Fraction, ...]
    w: tuple[Fraction, ...] | str | None
    names: tuple[str, ...] | None


@lru_cache(maxsize=256)
def _letters(heading: str) -> str:
    return re.sub(r"\([^()]*+\)|[\W_]", "", unicodedata.normalize("NFKC", heading[:100]).lower())


def column_of(heading: str) -> str | None:
    """Return ``m``, ``w`` or ``name`` for a heading such as ``M``, ``m_k`` or ``w (%)``, or None."""
    return _HEADINGS.get(_letters(heading))


def find_columns(headings: Iterable[str], label: str) -> dict[str, int]:
    """Return the place of each known column."""
    places: dict[str, int] = {}
    for place, heading in enumerate(headings):
        if column := column_of(heading):
            if column in places:
                raise InputError(f"{label} gives {column} twice; keep one of them")
            places[column] = place
    return places


def warn_of_unknown(headings: Iterable[str], label: str) -> None:
    """Name the columns that are not read, since one of them may be a misspelt w."""
    unknown = [quoted(h) for h in headings if not column_of(h) and _letters(h) not in _ROW_NUMBERS]
    if unknown:
        listed = ", ".join(unknown[:5]) + (", ..." if len(unknown) > 5 else "")
        tell(f"warning: {label}: ignoring {listed}; only m, w and name are read")


def numbers(cells: Sequence[object], column: str, places: Sequence[str]) -> tuple[Fraction, ...]:
    """Read a column of numbers. ``places`` says where each cell is."""
    check_node_count(len(cells), column)
    read = ListReader(column)
    values = []
    for node, (cell, place) in enumerate(zip(cells, places, strict=True), 1):
        if cell is None:
            raise InputError(f"{place}: {column} of node {node} is missing")
        value = read(unwrapped(cell) if isinstance(cell, str) else cell, node, f"{place}: ")
        if value.denominator == 1 and value.numerator in _DATE_SERIALS:
            raise InputError(
                f"{place}: {column} of node {node} is {value}, which looks like a date's number. "
                + DATE_ADVICE
            )
        values.append(value)
    return tuple(values)


def shares(cells: Sequence[object], places: Sequence[str]) -> tuple[Fraction, ...] | str | None:
    """Read the column w: numbers, one assignment's name, or nothing."""
    filled = [cell for cell in cells if cell is not None and cell != ""]
    if not filled:
        if cells:
            tell("warning: w is blank for every node, so it is ignored")
        return None
    if (
        isinstance(first := filled[0], str)
        and first.lower() in ASSIGNMENTS
        and filled == [first] * len(filled)
    ):
        return first.lower()
    return numbers(cells, "w", places)


def unwrapped(cell: str) -> str:
    """Undo a decimal comma, and the ways to keep 1/5 from becoming a date: '1/5, ="1/5", =1/5 and 0 1/5."""
    cell = cell.strip().removeprefix("=").strip("'\"‘’“”")
    return with_decimal_point(re.sub(r"\A0 ++(?=[0-9]++/)", "", cell))
