"""From a table's columns, whichever kind of file held them, to a cluster."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, repeat
from typing import NamedTuple, TypeAlias, TypeVar

from hetcdc_exact._numbers.integers import ratio_sum
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.cli.readers import _columns as columns
from hetcdc_exact.cli.readers._names import warn_of_names
from hetcdc_exact.cli.readers._summaries import node_rows, warn_of_unlabelled
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import check_node_count

Column: TypeAlias = tuple[str, Sequence[object]]
"""A heading, and a cell for each row."""
_T = TypeVar("_T")


class ClusterFile(NamedTuple):
    m: tuple[Fraction, ...]
    """The column that was asked for: m, or the capacities."""
    w: tuple[Fraction, ...] | str | None
    names: tuple[str, ...] | None


class OnlyCapacitiesError(InputError):
    """A file has capacities where m was asked for."""


def cluster_of(table: Sequence[Column], places: Sequence[str], label: str, size: str) -> ClusterFile:
    """Read the nodes, with their sizes from the column ``size``. ``places`` says where each row is."""
    found = columns.find_columns((heading for heading, _ in table), label)
    _check_size_column(found.keys() & columns.SIZE_COLUMNS, label, size)
    names = table[found["name"]][1] if "name" in found else ()
    if any(not isinstance(name, str | None) for name in names):
        raise InputError(f"{label}: each node's name must be text")
    labels = _row_labels(names, table, found[size], len(places))
    rows = node_rows(_cells(table[found[size]]), labels, places)
    check_node_count(len(rows), label)
    if len(rows) < len(places):
        table = [(heading, [cells[row] for row in rows]) for heading, cells in table]
        places, labels = [places[row] for row in rows], [labels[row] for row in rows]
    unread = (column for column in table if not columns.column_of(column[0]))
    columns.warn_of_unknown((column[0] for column in unread if not columns.only_labels_rows(*column)), label)

    sizes = columns.numbers(_cells(table[found[size]]), size, places)
    warn_of_unlabelled(sizes, labels, places[-1] if places else label)
    w = columns.shares(_cells(table[found["w"]]), places) if "w" in found else None
    counts = columns.counts(table[found["count"]][1], places, label) if "count" in found else [1] * len(rows)
    if isinstance(w, tuple) and max(counts) > 1 and _sum(w) == 1 != _sum(_repeated(w, counts)):
        raise InputError(
            f"{label}: w sums to 1 over the rows, but it is each node's share; divide it by the row's count"
        )
    named = [str(names[row] or "").strip() for row in rows] if names else []
    warn_of_names(named, counts, places, label)
    return ClusterFile(
        _repeated(sizes, counts),
        _repeated(w, counts) if isinstance(w, tuple) else w,
        _repeated(named, counts) if any(named) else None,
    )


def _check_size_column(present: set[str], label: str, size: str) -> None:
    if size == "m" and "m" not in present:
        raise OnlyCapacitiesError(
            f"{label} gives capacities; add --replication R, the number of nodes that map a file on average"
        )
    if size not in present:
        raise InputError(f"--replication goes with capacities, but {label} has no column named capacity")
    if len(present) > 1:
        unread = (
            "capacity, which is read with --replication" if size == "m" else "m, as --replication is given"
        )
        tell(f"warning: {label}: ignoring {unread}")


def _row_labels(names: Sequence[object], table: Sequence[Column], size: int, rows: int) -> list[str]:
    """Return what each row is called: its name, or else a word among its other cells, or else its number."""
    labels = [str(name or "").strip() for name in names] or [""] * rows
    others = [*table[:size], *table[size + 1 :]]
    for numbered in (False, True):
        for heading, cells in others:
            if numbered and (names or not columns.labels_rows(heading)):
                continue
            for row, cell in enumerate(cells):
                if not labels[row] and isinstance(cell, str) and (numbered or cell[:1] not in "0123456789."):
                    labels[row] = cell
    return labels


def _cells(column: Column) -> Sequence[object]:
    """Return a column's cells, as percentages if its heading says so."""
    heading, cells = column
    if "%" not in heading:
        return cells
    return [cell.removesuffix("%") + "%" if cell and isinstance(cell, str) else cell for cell in cells]


def _sum(w: Sequence[Fraction]) -> Fraction:
    return ratio_sum((share.as_integer_ratio() for share in w), "the sum of w")


def _repeated(values: Sequence[_T], counts: Sequence[int]) -> tuple[_T, ...]:
    return tuple(chain.from_iterable(map(repeat, values, counts)))
