"""Why a node cannot decode a piece, and which symbol to look at. Nothing here bears on the verdict."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from hetcdc_exact.errors import LimitError
from hetcdc_exact.schedule._decoding import Listener, Piece, SymbolIndex
from hetcdc_exact.schedule._gf2 import determined
from hetcdc_exact.schedule._model import Schedule

_MOST_SPARE = 100_000
"""Spare terms times nodes. A schedule with more repeats itself on purpose."""
_MOST_LINKED = 200_000
"""Linked terms that may be visited in all, in tracing losses to the messages that nodes do not hear."""
_MOST_RECEIVERS = 12


class Cause(NamedTuple):
    text: str
    row: int | None = None


class _Spare(NamedTuple):
    """A term that its symbol could do without, and the row that carries it as well, if one does."""

    row: int
    term: Piece
    twin: int | None


def term_text(schedule: Schedule, term: Piece) -> str:
    piece = f", piece {term[2]}" if schedule.pieces > 1 else ""
    return f"function {term[0]}, file {term[1]}{piece}"


@dataclass
class Diagnosis:
    schedule: Schedule
    holders: dict[int, int]
    reducers: dict[int, int]
    index: SymbolIndex
    _linked: int = 0

    def cause(self, node: Listener, term: Piece, solved: set[Piece]) -> Cause:
        """Explain a piece that the node lacks even with `solved`, all that elimination gave it."""
        rows = self.index.rows.get(term)
        if not rows:
            return self._replaced(node, term) or Cause("no message carries it")
        if cause := self._left_out(node, term, solved):
            return cause
        row = min(rows, key=lambda row: (not node.hears(row), term not in node.unknowns(row)))
        if not node.hears(row):
            return Cause(f"{self._at(row)} carries it, but {self._group(node, row)}", row)
        unknowns = node.unknowns(row) - solved
        if term not in unknowns:
            return Cause(f"it cancels itself in {self._at(row)}", row)
        other = term_text(self.schedule, min(unknowns - {term}, key=tuple))
        return Cause(f"{self._at(row)} mixes it with {other}, which the node cannot remove", row)

    def _left_out(self, node: Listener, term: Piece, solved: set[Piece]) -> Cause | None:
        """A message that the node does not hear, if hearing every message would give it the term."""
        for row in self.index.rows[term]:
            if node.unknowns(row) - solved == {term}:
                return Cause(f"{self._at(row)} carries it, but {self._group(node, row)}", row)
        if not self._has_groups or self._linked > _MOST_LINKED:
            return None
        equations = node.equations([term], unheard_too=True)
        self._linked += sum(map(len, equations.values()))
        heard = [equation for row, equation in equations.items() if node.hears(row)]
        unheard = [row for row in equations if not node.hears(row)]

        def suffices(last: int) -> bool:
            return term in determined(heard + [equations[row] for row in unheard[: last + 1]])

        try:
            if not unheard or not suffices(len(unheard)):
                return None
            row = unheard[bisect_left(range(len(unheard)), True, key=suffices)]
        except LimitError:
            return None
        return Cause(f"{self._at(row)} would help to separate it, but {self._group(node, row)}", row)

    def _replaced(self, node: Listener, term: Piece) -> Cause | None:
        """The spare term that stands where the missing one would fit best."""

        def misfit(spare: _Spare) -> tuple[int, int, int]:
            others = list(self.index.symbols[spare.row])
            others.remove(spare.term)
            return (
                sum(not node.knows(other) for other in others),
                sum(bool(self._wanting(other) & ~self.holders.get(term[1], 0)) for other in others),
                sum(a != b for a, b in zip(term, spare.term, strict=True)),
            )

        fitting = (
            spare for spare in self._spares if node.hears(spare.row) and self._can_send(spare.row, term)
        )
        if (spare := min(fitting, key=misfit, default=None)) is None:
            return None
        sent = term_text(self.schedule, spare.term)
        if spare.twin is None:
            fault = f"sends {sent}, which no node needs"
        elif spare.twin == spare.row:
            fault = f"lists {sent} twice"
        else:
            fault = f"sends {sent}, a duplicate of a term in {self._at(spare.twin)}"
        return Cause(f"it is never sent, and {self._at(spare.row)} {fault}", spare.row)

    @cached_property
    def _spares(self) -> list[_Spare]:
        most = _MOST_SPARE // len(self.schedule.nodes)
        spares = list(islice(self._find_spares(), most + 1))
        return spares if len(spares) <= most else []

    def _find_spares(self) -> Iterator[_Spare]:
        served: dict[int, int] = {}
        for term, rows in self.index.rows.items():
            wanting = self._wanting(term)
            if not wanting:
                yield from (_Spare(row, term, None) for row in rows)
            elif len(rows) > 1:
                once = twice = 0
                for row in rows:
                    if row not in served:
                        served[row] = self._served(row)
                    twice |= once & served[row]
                    once |= served[row]
                for i, row in enumerate(rows):
                    if i and rows[i - 1] == row:
                        yield _Spare(row, term, row)
                    elif not wanting & ~(twice | once & ~served[row]):
                        yield _Spare(row, term, next(j for j in rows if j != row and served[j] & wanting))

    @cached_property
    def _has_groups(self) -> bool:
        return any(self.index.deaf)

    def _served(self, row: int) -> int:
        """The nodes that hear a symbol and lack at most one of its terms."""
        lack_one, unserved = 0, self.index.deaf[row]
        for term in self.index.symbols[row]:
            lacking = ~self.holders.get(term[1], 0)
            unserved |= lack_one & lacking
            lack_one |= lacking
        return ~unserved

    def _wanting(self, term: Piece) -> int:
        return self.reducers.get(term[0], 0) & ~self.holders.get(term[1], 0)

    def _can_send(self, row: int, term: Piece) -> bool:
        sender = self.schedule.messages[self.index.place(row)[0] - 1].sender
        return bool(self.holders.get(term[1], 0) >> (sender - 1) & 1)

    def _at(self, row: int) -> str:
        return "message {}, symbol {}".format(*self.index.place(row))

    def _group(self, node: Listener, row: int) -> str:
        receivers = self.schedule.messages[self.index.place(row)[0] - 1].receivers or ()
        shown = [*map(str, receivers[:_MOST_RECEIVERS]), *["..."] * (len(receivers) > _MOST_RECEIVERS)]
        return f"its receivers [{', '.join(shown)}] leave out node {node.k}"
