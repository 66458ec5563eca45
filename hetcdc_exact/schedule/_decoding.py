"""What one node can decode, exactly over GF(2). This is part of the checker, and knows no scheme.

A set of nodes is a bit mask here, in which node k is bit k − 1.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice

from hetcdc_exact.schedule._gf2 import determined
from hetcdc_exact.schedule._model import Message, Schedule

Piece = Sequence[int]
"""A term: (function, file, piece)."""
Learned = dict[tuple[int, int], dict[int, int]]
"""By (function, piece) and then by file, a set of nodes. One table of all terms would thrash the cache."""


def excluded(message: Message) -> int:
    """The nodes that do not hear a message."""
    return 0 if message.receivers is None else ~sum(1 << k - 1 for k in message.receivers)


def listen(schedule: Schedule, holders: dict[int, int], reducers: dict[int, int]) -> tuple[Learned, bool]:
    """One round of peeling, for all nodes at once.

    Returns, for each term, the nodes that need it and hold the rest of some symbol that brings it to them;
    and whether every sender holds all that it sends.
    """
    learned: Learned = defaultdict(dict)
    held_by, reduced_by = holders.get, reducers.get
    senders_hold = True
    for message in schedule.messages:
        lack_any, deaf = 0, excluded(message)
        for symbol in message.symbols:
            lack_one, unserved = 0, deaf
            for term in symbol:
                lacking = ~held_by(term[1], 0)
                unserved |= lack_one & lacking
                lack_one |= lacking
            lack_any |= lack_one
            for q, n, p in symbol:
                if gain := reduced_by(q, 0) & ~(held_by(n, 0) | unserved):
                    by_file = learned[q, p]
                    by_file[n] = by_file.get(n, 0) | gain
        if lack_any >> (message.sender - 1) & 1:
            senders_hold = False
    return learned, senders_hold


class SymbolIndex:
    """All symbols as the rows of one list, and where each term occurs."""

    def __init__(self, schedule: Schedule) -> None:
        self.symbols: list[Sequence[Piece]] = []
        self.deaf: list[int] = []
        for message in schedule.messages:
            self.symbols += message.symbols
            self.deaf += [excluded(message)] * len(message.symbols)
        self._starts = list(accumulate((len(message.symbols) for message in schedule.messages), initial=0))
        self.rows: dict[Piece, list[int]] = {}
        for row, symbol in enumerate(self.symbols):
            for term in symbol:
                self.rows.setdefault(term, []).append(row)
        self.terms_of: dict[int, list[Piece]] = defaultdict(list)
        for term in self.rows:
            self.terms_of[term[0]].append(term)

    def place(self, row: int) -> tuple[int, int]:
        """The message and the symbol within it, counted from 1."""
        message = bisect_right(self._starts, row)
        return message, row - self._starts[message - 1] + 1


@dataclass
class Listener:
    """One node's view: it knows the values of its own files, and hears the messages that are sent to it."""

    schedule: Schedule
    k: int
    holders: dict[int, int]
    learned: Learned
    index: SymbolIndex

    def finish(self, missing: int, examples: int) -> tuple[int, list[Piece], set[Piece]]:
        """Go on from the first round of peeling, which left `missing` pieces.

        Returns how many stay lost, the first few of them, and what elimination solved.
        """
        reduces = self.schedule.nodes[self.k - 1].reduces
        wanted = [term for q in reduces for term in self.index.terms_of.get(q, ()) if not self.knows(term)]
        solved = determined(list(self.equations(wanted).values()))
        missing -= sum(term in solved for term in wanted)
        # N may be huge. If this list is cut short, it holds enough lost values of the first function alone.
        enough = len(self.index.terms_of.get(reduces[0], ())) + examples
        unmapped = (n for n in range(1, self.schedule.files + 1) if not self._maps(n))
        files = list(islice(unmapped, enough))
        needs = ((q, n, p) for q in reduces for n in files for p in range(1, self.schedule.pieces + 1))
        lost = (term for term in needs if not self.knows(term) and term not in solved)
        return missing, list(islice(lost, min(examples, missing))), solved

    def hears(self, row: int) -> bool:
        return not self.index.deaf[row] >> (self.k - 1) & 1

    def knows(self, term: Piece) -> bool:
        q, n, p = term
        return self._maps(n) or bool(self.learned.get((q, p), {}).get(n, 0) >> (self.k - 1) & 1)

    def unknowns(self, row: int) -> set[Piece]:
        unknowns: set[Piece] = set()
        for term in self.index.symbols[row]:
            if not self.knows(term):
                unknowns ^= {term}  # A term listed twice cancels.
        return unknowns

    def equations(self, wanted: Iterable[Piece], *, unheard_too: bool = False) -> dict[int, set[Piece]]:
        """By row, the symbols linked to a wanted term through unknowns, nearest first. No others can help."""
        equations: dict[int, set[Piece]] = {}
        queue = list(wanted)
        seen = set(queue)
        for term in queue:
            for row in self.index.rows[term]:
                if row not in equations and (unheard_too or self.hears(row)):
                    equations[row] = self.unknowns(row)
                    fresh = equations[row] - seen
                    seen |= fresh
                    queue += fresh
        return equations

    def _maps(self, file: int) -> bool:
        return bool(self.holders.get(file, 0) >> (self.k - 1) & 1)
