"""Which unknowns a system of XOR equations determines, exactly, over GF(2).

The method is inactivation decoding. Peel: an equation with one unknown left gives that unknown. When
peeling stalls, name one unknown as a free variable and peel on, so that each unknown becomes an XOR of free
variables. The equations that peeling did not use then constrain the free variables alone, and Gaussian
elimination on that small system finds which of those XORs are known.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from typing import TypeVar

from hetcdc_exact.errors import LimitError

Unknown = TypeVar("Unknown", bound=Hashable)

MAX_ELIMINATION_BITS = 10**9
"""The most unknowns × free variables in one connected system."""


def determined(equations: Sequence[Collection[Unknown]]) -> set[Unknown]:
    """The unknowns whose value follows from the XORs of `equations`, each a set of distinct unknowns.

    >>> sorted(determined([{"a", "b"}, {"b", "c"}, {"a", "b", "c"}, {"d", "e"}]))
    ['a', 'b', 'c']
    """
    uses: dict[Unknown, list[int]] = defaultdict(list)
    for row, equation in enumerate(equations):
        for unknown in equation:
            uses[unknown].append(row)
    unsolved = [len(equation) for equation in equations]
    found: set[Unknown] = set()
    for rows, size in _components(equations, uses):
        if len(rows) == 1 and size > 1:
            continue
        values, constraints = _peel(equations, uses, unsolved, rows, size)
        basis: dict[int, int] = {}
        for constraint in constraints:
            if rest := _reduced(constraint, basis):
                basis[rest.bit_length()] = rest
        known = {value for value in set(values.values()) if not _reduced(value, basis)}
        found.update(unknown for unknown, value in values.items() if value in known)
    return found


def _components(
    equations: Sequence[Collection[Unknown]], uses: dict[Unknown, list[int]]
) -> Iterator[tuple[list[int], int]]:
    """Each set of equations that shares no unknown with the rest, and how many unknowns it has."""
    seen = bytearray(len(equations))
    for first in range(len(equations)):
        if seen[first]:
            continue
        seen[first] = True
        rows = [first]
        unknowns: set[Unknown] = set()
        for row in rows:
            for unknown in equations[row]:
                if unknown not in unknowns:
                    unknowns.add(unknown)
                    for other in uses[unknown]:
                        if not seen[other]:
                            seen[other] = True
                            rows.append(other)
        yield rows, len(unknowns)


def _peel(
    equations: Sequence[Collection[Unknown]],
    uses: dict[Unknown, list[int]],
    unsolved: list[int],
    rows: list[int],
    size: int,
) -> tuple[dict[Unknown, int], list[int]]:
    """Each unknown as a bit mask of free variables, and the masks that the spare equations make known."""
    values: dict[Unknown, int] = {}
    sums = dict.fromkeys(rows, 0)
    singles = [row for row in rows if unsolved[row] == 1]
    pairs = [row for row in rows if unsolved[row] == 2]
    remaining = (unknown for row in rows for unknown in equations[row] if unknown not in values)
    free = 0
    while len(values) < size:
        if singles:
            row = singles.pop()
            if not unsolved[row]:
                continue
            unknown, value = next(u for u in equations[row] if u not in values), sums[row]
        else:
            while pairs and unsolved[pairs[-1]] != 2:
                pairs.pop()
            # Freeing half of a pair lets peeling go on at once.
            unknown = next((u for u in equations[pairs.pop()] if u not in values) if pairs else remaining)
            value = 1 << free
            free += 1
            if free * size > MAX_ELIMINATION_BITS:
                raise LimitError(
                    f"decoding needs elimination over {size:,} linked unknowns with more than {free - 1:,} "
                    f"free variables; the limit for their product is {MAX_ELIMINATION_BITS:,}"
                )
        values[unknown] = value
        for row in uses[unknown]:
            sums[row] ^= value
            unsolved[row] -= 1
            if unsolved[row] == 1:
                singles.append(row)
            elif unsolved[row] == 2:
                pairs.append(row)
    return values, [total for total in sums.values() if total]


def _reduced(vector: int, basis: dict[int, int]) -> int:
    """What is left of `vector` after elimination by an echelon basis: 0 exactly when it is in the span."""
    while row := basis.get(vector.bit_length()):
        vector ^= row
    return vector
