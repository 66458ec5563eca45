"""Whether a schedule is correct, judged from the system model alone (Xu and Tao, Section II).

This module knows nothing of any scheme. It is the witness against the builder and the closed forms, so it
must never import them. A set of nodes is a bit mask here, in which node k is bit k − 1.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice
from math import ceil, floor

from hetcdc_exact.schedule._gf2 import determined
from hetcdc_exact.schedule._model import Schedule, collector_paused

_Term = Sequence[int]
_Learned = dict[tuple[int, int], dict[int, int]]
"""By (function, piece) and then by file, a set of nodes. One table of all terms would thrash the cache."""

EXAMPLES = 5
"""How many faults of one kind are spelled out for one node. The rest are counted."""


@dataclass(frozen=True, kw_only=True)
class Problem:
    """One fault of a schedule. Numbers count from 1, and are None where they do not apply.

    `kind` is one of `file-not-mapped`, `function-not-reduced`, `sender-lacks-file`, `undecodable`,
    `over-budget` and `wrong-share`. `count` is how many faults of this kind there are at this node (or in
    the schedule, if no node is named), listed or not.
    """

    kind: str
    text: str
    node: int | None = None
    function: int | None = None
    file: int | None = None
    piece: int | None = None
    message: int | None = None
    symbol: int | None = None
    count: int = 1

    def __str__(self) -> str:
        return self.text


def find_problems(schedule: Schedule) -> list[Problem]:
    """Every reason why the schedule would not compute all its functions; empty if it is correct."""
    holders = _masks(node.maps for node in schedule.nodes)
    reducers = _masks(node.reduces for node in schedule.nodes)
    problems = [
        Problem(
            kind="file-not-mapped", text=f"no node maps file {n}", file=n, count=schedule.files - len(holders)
        )
        for n in _first_absent(holders, schedule.files)
    ]
    problems += (
        Problem(
            kind="function-not-reduced",
            text=f"no node reduces function {q}",
            function=q,
            count=schedule.functions - len(reducers),
        )
        for q in _first_absent(reducers, schedule.functions)
    )
    with collector_paused():
        learned, senders_hold = _listen(schedule, holders, reducers)
        if not senders_hold:
            problems += _sender_problems(schedule, holders)
        problems += _decoding_problems(schedule, holders, learned)
    return problems


def file_budget_problems(schedule: Schedule, m: Sequence[Fraction]) -> Iterator[Problem]:
    """The nodes that map more than ⌊m_k·N⌋ files."""
    for k, (node, load) in enumerate(zip(schedule.nodes, m, strict=True), 1):
        budget = floor(load * schedule.files)
        if len(node.maps) > budget:
            text = f"node {k} maps {len(node.maps)} of the {schedule.files} files, but m allows it {budget}"
            yield Problem(kind="over-budget", text=text, node=k)


def function_share_problems(schedule: Schedule, w: Sequence[Fraction]) -> Iterator[Problem]:
    """The nodes whose number of functions is not w_k·Q, rounded up or down."""
    for k, (node, share) in enumerate(zip(schedule.nodes, w, strict=True), 1):
        least, most = floor(share * schedule.functions), ceil(share * schedule.functions)
        if not least <= len(node.reduces) <= most:
            due = f"{least}" if least == most else f"{least} or {most}"
            found = f"node {k} reduces {len(node.reduces)} of the {schedule.functions} functions"
            yield Problem(kind="wrong-share", text=f"{found}, but w gives it {due}", node=k)


def _masks(lists: Iterable[Sequence[int]]) -> dict[int, int]:
    masks: dict[int, int] = {}
    for k, items in enumerate(lists):
        bit = 1 << k
        for item in items:
            masks[item] = masks.get(item, 0) | bit
    return masks


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length()
        mask ^= lowest


def _first_absent(present: dict[int, int], count: int) -> Iterator[int]:
    return islice((i for i in range(1, count + 1) if i not in present), min(EXAMPLES, count - len(present)))


def _listen(schedule: Schedule, holders: dict[int, int], reducers: dict[int, int]) -> tuple[_Learned, bool]:
    """One round of peeling, for all nodes at once.

    Returns, for each term, the nodes that need it and hold the rest of some symbol that carries it; and
    whether every sender holds all that it sends.
    """
    learned: _Learned = defaultdict(dict)
    held_by, reduced_by = holders.get, reducers.get
    senders_hold = True
    for message in schedule.messages:
        lack_any = 0
        for symbol in message.symbols:
            lack_one = lack_two = 0
            for term in symbol:
                lacking = ~held_by(term[1], 0)
                lack_two |= lack_one & lacking
                lack_one |= lacking
            lack_any |= lack_one
            for q, n, p in symbol:
                if gain := reduced_by(q, 0) & ~(held_by(n, 0) | lack_two):
                    by_file = learned[q, p]
                    by_file[n] = by_file.get(n, 0) | gain
        if lack_any >> (message.sender - 1) & 1:
            senders_hold = False
    return learned, senders_hold


def _value(schedule: Schedule, term: _Term) -> str:
    piece = f", piece {term[2]}" if schedule.pieces > 1 else ""
    return f"function {term[0]}, file {term[1]}{piece}"


def _sender_problems(schedule: Schedule, holders: dict[int, int]) -> Iterator[Problem]:
    counts: Counter[int] = Counter()
    examples = []
    for i, message in enumerate(schedule.messages, 1):
        k = message.sender
        for j, symbol in enumerate(message.symbols, 1):
            for term in symbol:
                if not holders.get(term[1], 0) >> (k - 1) & 1:
                    counts[k] += 1
                    if counts[k] <= EXAMPLES:
                        examples.append((k, i, j, term))
    for k, i, j, term in sorted(examples):
        yield Problem(
            kind="sender-lacks-file",
            text=f"node {k} sends {_value(schedule, term)} in message {i}, symbol {j}, "
            "but does not map that file",
            node=k,
            function=term[0],
            file=term[1],
            piece=term[2],
            message=i,
            symbol=j,
            count=counts[k],
        )


def _decoding_problems(schedule: Schedule, holders: dict[int, int], learned: _Learned) -> Iterator[Problem]:
    """Finish the decoding of each node that one round of peeling left short, and report what it misses."""
    decoded: Counter[int] = Counter()
    for mask, terms in Counter(chain.from_iterable(map(dict.values, learned.values()))).items():
        for k in _members(mask):
            decoded[k] += terms
    index = None
    for k, node in enumerate(schedule.nodes, 1):
        missing = len(node.reduces) * (schedule.files - len(node.maps)) * schedule.pieces - decoded[k]
        if missing:
            index = index or _Index(schedule)
            yield from _Listener(schedule, k, holders, learned, index).problems(missing)


class _Index:
    """All symbols in one list, and where each term occurs."""

    def __init__(self, schedule: Schedule) -> None:
        self.symbols = [symbol for message in schedule.messages for symbol in message.symbols]
        self._lengths = [len(message.symbols) for message in schedule.messages]
        self.rows: dict[_Term, list[int]] = {}
        for row, symbol in enumerate(self.symbols):
            for term in symbol:
                self.rows.setdefault(term, []).append(row)
        self.terms_of: dict[int, list[_Term]] = defaultdict(list)
        for term in self.rows:
            self.terms_of[term[0]].append(term)

    def place(self, row: int) -> tuple[int, int]:
        """The message and the symbol within it, counted from 1."""
        for message, length in enumerate(self._lengths, 1):
            if row < length:
                return message, row + 1
            row -= length
        raise IndexError(row)


@dataclass
class _Listener:
    """One node's view: it knows the values of its own files, and hears every symbol."""

    schedule: Schedule
    k: int
    holders: dict[int, int]
    learned: _Learned
    index: _Index

    def problems(self, missing: int) -> Iterator[Problem]:
        reduces = self.schedule.nodes[self.k - 1].reduces
        wanted = [term for q in reduces for term in self.index.terms_of.get(q, ()) if not self._knows(term)]
        solved = determined(self._equations(wanted))
        missing -= sum(term in solved for term in wanted)
        # N may be huge. If this list is cut short, it holds enough lost values of the first function alone.
        enough = len(self.index.terms_of.get(reduces[0], ())) + EXAMPLES
        unmapped = (n for n in range(1, self.schedule.files + 1) if not self._maps(n))
        files = list(islice(unmapped, enough))
        needs = ((q, n, p) for q in reduces for n in files for p in range(1, self.schedule.pieces + 1))
        lost = (term for term in needs if not self._knows(term) and term not in solved)
        for term in islice(lost, min(EXAMPLES, missing)):
            yield self._explain(term, solved, missing)

    def _maps(self, file: int) -> bool:
        return bool(self.holders.get(file, 0) >> (self.k - 1) & 1)

    def _knows(self, term: _Term) -> bool:
        q, n, p = term
        return self._maps(n) or bool(self.learned.get((q, p), {}).get(n, 0) >> (self.k - 1) & 1)

    def _unknowns(self, row: int) -> set[_Term]:
        unknowns: set[_Term] = set()
        for term in self.index.symbols[row]:
            if not self._knows(term):
                unknowns ^= {term}  # A term listed twice cancels.
        return unknowns

    def _equations(self, wanted: list[_Term]) -> list[set[_Term]]:
        """The symbols linked to a wanted term through unknowns. No other symbol can help."""
        equations: dict[int, set[_Term]] = {}
        seen, queue = set(wanted), list(wanted)
        while queue:
            for row in self.index.rows[queue.pop()]:
                if row not in equations:
                    equations[row] = self._unknowns(row)
                    fresh = equations[row] - seen
                    seen |= fresh
                    queue += fresh
        return list(equations.values())

    def _explain(self, term: _Term, solved: set[_Term], count: int) -> Problem:
        message = symbol = None
        reason = "no message carries it"
        if rows := self.index.rows.get(term):
            row = next((row for row in rows if term in self._unknowns(row)), rows[0])
            message, symbol = self.index.place(row)
            unknowns = self._unknowns(row) - solved
            if term in unknowns:
                other = _value(self.schedule, min(unknowns - {term}, key=tuple))
                reason = (
                    f"message {message}, symbol {symbol} mixes it with {other}, which the node cannot remove"
                )
            else:
                reason = f"it cancels itself in message {message}, symbol {symbol}"
        return Problem(
            kind="undecodable",
            text=f"node {self.k} cannot decode {_value(self.schedule, term)}: {reason}",
            node=self.k,
            function=term[0],
            file=term[1],
            piece=term[2],
            message=message,
            symbol=symbol,
            count=count,
        )
