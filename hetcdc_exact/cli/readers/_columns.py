"""The meaning of a column's heading, and of its cells."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from hetcdc_exact._numbers.lists import check_commas, plain, with_decimal_point
from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._support.csv_rows import heading_letters
from hetcdc_exact.assignment import ASSIGNMENTS, BEST
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import DATE_ADVICE, ListReader, check_node_count, to_fraction, to_integer

SIZE_COLUMNS = ("m", "capacity")
"""A file gives the nodes' sizes in one of these."""

_HEADINGS = {
    **dict.fromkeys(["m", "mk", "mi", "computationload"], "m"),
    **dict.fromkeys(["w", "wk", "wi", "functionassignment"], "w"),
    **dict.fromkeys(["name", "names", "nodename"], "name"),
    **dict.fromkeys(["capacity", "capacities"], "capacity"),
    **dict.fromkeys(["count", "counts"], "count"),
}
_ROW_NUMBERS = {"", "k", "i", "id", "no", "node", "index", "unnamed0"}
# A spreadsheet shows a date as its count of days since 1900 once the cell is formatted as a number.
_DATE_SERIALS = range(36_000, 74_000)


def column_of(heading: str) -> str | None:
    """Return the column that a heading such as ``M``, ``m_k`` or ``w (%)`` names, or None."""
    return _HEADINGS.get(heading_letters(heading))


def find_columns(headings: Iterable[str], label: str) -> dict[str, int]:
    """Return the place of each known column."""
    places: dict[str, int] = {}
    for place, heading in enumerate(headings):
        if column := column_of(heading):
            if column in places:
                raise InputError(f"{label} gives {column} twice; keep one of them")
            places[column] = place
    return places


def labels_rows(heading: str) -> bool:
    """Whether this is the heading of an index, such as ``node`` or ``id``."""
    return heading_letters(heading) in _ROW_NUMBERS


def only_labels_rows(heading: str, cells: Sequence[object]) -> bool:
    """Whether a column that is not read holds no more than the rows' numbers, or words that label them."""
    if not labels_rows(heading):
        return False
    filled = [str(cell) for cell in cells if not is_blank(cell)]
    numbered = any(set(filled) == set(map(str, range(start, start + len(filled)))) for start in (0, 1))
    return numbered or not any(cell[0] in "0123456789." for cell in filled)


def warn_of_unknown(headings: Iterable[str], label: str) -> None:
    """Name the columns that are not read, since one of them may be a misspelt w or count."""
    if unknown := [quoted(heading) if heading else "a column with no heading" for heading in headings]:
        tell(f"warning: {label}: ignoring {some(unknown)}; only m, capacity, w, count and name are read")


def some(items: Sequence[str]) -> str:
    """List the first few."""
    return ", ".join(items[:5]) + (", ..." if len(items) > 5 else "")


def is_blank(cell: object) -> bool:
    return cell is None or cell == ""


def number_in(cell: object) -> Fraction | None:
    """Return a cell's value, or None if it is not a number."""
    try:
        return to_fraction(unwrapped(cell) if isinstance(cell, str) else cell)
    except InputError:
        return None


def numbers(cells: Sequence[object], column: str, places: Sequence[str]) -> tuple[Fraction, ...]:
    """Read a column of numbers. ``places`` says where each cell is."""
    check_commas(cells, lambda row: f"{places[row]}: {column}")
    if column == "capacity":
        _warn_of_points(cells, places)
    read = ListReader(column)
    values = []
    for node, (cell, place) in enumerate(zip(cells, places, strict=True), 1):
        if cell is None:
            raise InputError(f"{place}: {column} of node {node} is missing")
        value = read.item(unwrapped(cell) if isinstance(cell, str) else cell, node, f"{place}: ")
        if column != "capacity" and value.denominator == 1 and value.numerator in _DATE_SERIALS:
            raise InputError(
                f"{place}: {column} of node {node} is {value}, which looks like a date's number. "
                + DATE_ADVICE
            )
        values.append(value)
    return tuple(values)


def _warn_of_points(cells: Sequence[object], places: Sequence[str]) -> None:
    """Warn of 1.024 among whole numbers, where the point may mark thousands."""
    pointed = {row: cell for row, cell in enumerate(cells) if isinstance(cell, str) and "." in cell}
    grouped = all(re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", cell) for cell in pointed.values())
    if grouped and 0 < len(pointed) < len(cells):
        row = min(pointed)
        tell(f"warning: {places[row]}: {pointed[row]} is read as a decimal; write thousands without a point")


def shares(cells: Sequence[object], places: Sequence[str]) -> tuple[Fraction, ...] | str | None:
    """Read the column w: numbers, one assignment's name, or nothing."""
    filled = [cell for cell in cells if not is_blank(cell)]
    if not filled:
        if cells:
            tell("warning: w is blank for every node, so it is ignored")
        return None
    if (
        isinstance(first := filled[0], str)
        and first.lower() in (*ASSIGNMENTS, BEST)
        and filled == [first] * len(filled)
    ):
        return first.lower()
    return numbers(cells, "w", places)


def counts(cells: Sequence[object], places: Sequence[str], label: str) -> list[int]:
    """Read the column count: the number of equal nodes that each row stands for."""
    check_commas(cells, lambda row: f"{places[row]}: count")
    values = [
        _count("" if cell is None else cell, f"{place}: count of entry {row}")
        for row, (cell, place) in enumerate(zip(cells, places, strict=True), 1)
    ]
    check_node_count(sum(values), label)
    return values


def _count(cell: object, what: str) -> int:
    try:
        return to_integer(cell, what, least=1)
    except InputError:
        if not isinstance(cell, str) or re.fullmatch(r"[-+]?[0-9.,_' ]*+(?:[eE][0-9]++)?", cell):
            raise  # It is written as a number, and the error says what is wrong with that.
        raise InputError(f"{what} is {quoted(cell)}; a count is a whole number of nodes, such as 3") from None


def unwrapped(cell: str) -> str:
    """Undo a decimal comma, and the ways to keep 1/5 from becoming a date: '1/5, ="1/5", =1/5 and 0 1/5."""
    if not cell.strip("0123456789./"):
        return cell
    cell = plain(cell).removeprefix("=").strip("'\"")
    return with_decimal_point(re.sub(r"\A0 ++(?=[0-9]++/)", "", cell))
