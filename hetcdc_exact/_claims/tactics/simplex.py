"""An exact linear program: combine vectors with non-negative weights so that they cancel."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from itertools import count
from typing import Any, TypeAlias

Vector: TypeAlias = Mapping[Any, Any]  # exact rationals, by coordinate
_Row: TypeAlias = dict[int, Any]


def cancel(columns: Sequence[Vector], strict: Sequence[bool], work: int = 150_000) -> dict[int, Any] | None:
    """Positive weights, by column, under which the columns sum to zero and a strict one takes part.

    The search gives up after changing ``work`` entries.
    """
    rows = _useful_rows(columns)
    gain: _Row = {j: 1 for row in rows for j in row if strict[j]}
    if not gain:
        return None
    basis: dict[int, _Row] = {}  # x[b] + (row . x) = 0
    while rows:
        rows.sort(key=len, reverse=True)
        if row := rows.pop():
            entering = min(row, key=lambda j: (len(columns[j]), j))
            work -= _pivot(row, entering, [*rows, *basis.values(), gain])
            basis[entering] = row
        if work < 0:
            return None
    for done in count():
        rising = [j for j, c in gain.items() if c > 0]
        if not rising or work < 0:
            return None
        # Every pivot is degenerate, so the steepest rule may cycle; Bland's rule cannot.
        entering = max(rising, key=lambda j: (gain[j], -j)) if done < 60 else min(rising)
        blocking = [b for b, row in basis.items() if row.get(entering, 0) > 0]
        if not blocking:
            return {entering: 1} | {b: -row[entering] for b, row in basis.items() if entering in row}
        leaving = min(blocking)
        row = basis.pop(leaving)
        row[leaving] = row[entering] / row[entering]
        work -= _pivot(row, entering, [*basis.values(), gain])
        basis[entering] = row
    return None


def _useful_rows(columns: Sequence[Vector]) -> list[_Row]:
    """The equations, without the columns that have an entry which no other column can cancel."""
    rows: dict[Hashable, _Row] = {}
    for j, column in enumerate(columns):
        for coordinate, c in column.items():
            rows.setdefault(coordinate, {})[j] = c
    pending = dict.fromkeys(rows)
    while pending:
        row = rows[pending.popitem()[0]]
        if len({c > 0 for c in row.values()}) == 1:
            for j in list(row):
                for coordinate in columns[j]:
                    del rows[coordinate][j]
                    pending[coordinate] = None
    return [row for row in rows.values() if row]


def _pivot(row: _Row, entering: int, others: list[_Row]) -> int:
    """Solve the row for a variable, in place, and remove it from the others. Returns the entries changed."""
    scale, changed = row.pop(entering), len(row)
    row.update({j: c / scale for j, c in row.items()})
    for other in others:
        if factor := other.pop(entering, 0):
            changed += len(row)
            for j, c in row.items():
                if value := other.get(j, 0) - factor * c:
                    other[j] = value
                else:
                    del other[j]
    return changed
