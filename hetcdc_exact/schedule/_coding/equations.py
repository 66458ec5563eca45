"""What a node learns from XORs of terms, where the bytes of a term are held as one whole number.

This decoder is written apart from the checker's, so that each is a witness for the other.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from typing import TypeAlias

from hetcdc_exact.errors import InputError

Term: TypeAlias = Sequence[int]
"""One piece of one value: (function, file, piece)."""


class ShuffleError(InputError):
    """A node could not do what the schedule asks of it."""


class UnknownTermError(Exception):
    """The messages that a node was given do not determine this term."""

    def __init__(self, term: Term) -> None:
        self.term = term


class Equations:
    """The symbols that one node has heard.

    Args:
        own_files: The files that the node maps.
        local: Gives the bytes of a term of one of those files.
    """

    def __init__(self, own_files: Container[int], local: Callable[[Term], int]) -> None:
        self._own_files, self._local = own_files, local
        self._heard: dict[Term, int] = {}
        self._mixed: list[tuple[list[Term], int]] = []

    def add(self, symbol: Sequence[Term], total: int) -> None:
        """Take note that the XOR of the symbol's terms is ``total``."""
        unknown = []
        for term in symbol:
            if term[1] in self._own_files:
                total ^= self._local(term)
            else:
                unknown.append(term)
        if len(unknown) == 1:
            self._heard[unknown[0]] = total
        elif unknown:
            self._mixed.append((unknown, total))

    def solve(self, term: Term) -> int:
        """Return a term of another node's file. Symbols are combined only if no single one gives it."""
        if term not in self._heard:
            _eliminate(self._mixed, self._heard)
            self._mixed = []
            if term not in self._heard:
                raise UnknownTermError(term)
        return self._heard[term]


def _eliminate(mixed: list[tuple[list[Term], int]], heard: dict[Term, int]) -> None:
    """Gauss–Jordan elimination with the bytes carried along. Adds all that it solves to `heard`."""
    pivots: dict[Term, tuple[set[Term], int]] = {}
    for terms, total in mixed:
        row: set[Term] = set()
        for term in terms:
            if term in heard:
                total ^= heard[term]
            else:
                row ^= {term}
        while row and (pivot := max(row, key=tuple)) in pivots:
            row ^= pivots[pivot][0]
            total ^= pivots[pivot][1]
        if row:
            pivots[pivot] = row, total
    for pivot in sorted(pivots, key=tuple):
        row, total = pivots[pivot]
        for term in [term for term in row if term != pivot and term in pivots]:
            row ^= pivots[term][0]
            total ^= pivots[term][1]
        pivots[pivot] = row, total
        if len(row) == 1:
            heard[pivot] = total
