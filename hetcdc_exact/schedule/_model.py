"""An XOR schedule of any scheme, written out term by term.

A `Schedule` is well formed by construction: every index is a whole number in its range. Whether it is
*correct* is for `check_schedule` to say.
"""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from hetcdc_exact._numbers.text import quoted, with_decimal_text
from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact.errors import InputError, InputTypeError, LimitError

Term = tuple[int, ...]
"""One piece of one intermediate value: (function, file, piece), each counted from 1."""

MAX_NODES = 4096
MAX_COUNT = 10**15
"""The most files, functions or pieces. Every index then survives a JSON reader that uses doubles."""


@dataclass(frozen=True, slots=True)
class Node:
    """The files that a node maps and the functions that it reduces, counted from 1."""

    maps: Sequence[int]
    reduces: Sequence[int]


@dataclass(frozen=True, slots=True)
class Message:
    """What one node sends: symbols, each the XOR of its terms (function, file[, piece]).

    Only the nodes in `receivers` hear it. If that is None, every node does.
    """

    sender: int
    symbols: Sequence[Sequence[Sequence[int]]]
    receivers: Sequence[int] | None = None

    def __repr__(self) -> str:
        group = "" if self.receivers is None else f", receivers={self.receivers!r}"
        return f"Message(sender={self.sender!r}, symbols={self.symbols!r}{group})"


@dataclass(frozen=True, kw_only=True, repr=False)
class Schedule:
    """Who maps what, who reduces what, and every symbol that is sent.

    Lists, ranges, sets and generators are all accepted, and are stored as tuples. A term may leave out its
    piece when `pieces` is 1; it is stored with it.

    Examples:
        >>> swap = Schedule(
        ...     files=2,
        ...     functions=2,
        ...     nodes=[Node(maps=[1], reduces=[1]), Node(maps=[2], reduces=[2])],
        ...     messages=[Message(1, [[(2, 1)]]), Message(2, [[(1, 2)]])],
        ... )
        >>> swap
        <Schedule: 2 nodes, 2 files, 2 functions, 2 messages, 2 symbols, load 1/2>
        >>> swap.messages[0]
        Message(sender=1, symbols=(((2, 1, 1),),))
    """

    files: int
    functions: int
    nodes: Sequence[Node]
    messages: Sequence[Message]
    pieces: int = 1

    def __post_init__(self) -> None:
        for name in ("files", "functions", "pieces"):
            count = _whole(getattr(self, name), f'"{name}"')
            if count < 1:
                raise InputError(f'"{name}" must be at least 1, not {quoted(count)}')
            if count > MAX_COUNT:
                raise LimitError(f'"{name}" is past the limit of {MAX_COUNT:,} for a written-out schedule')
            object.__setattr__(self, name, count)
        with collector_paused():
            nodes = tuple(self._node(node, k) for k, node in enumerate(_items(self.nodes, '"nodes"'), 1))
            if not nodes:
                raise InputError('"nodes" is empty: a schedule needs at least one node')
            object.__setattr__(self, "nodes", nodes)
            messages = enumerate(_items(self.messages, '"messages"'), 1)
            object.__setattr__(self, "messages", tuple(self._message(message, i) for i, message in messages))

    @property
    def symbol_count(self) -> int:
        """How many symbols are sent in all."""
        return sum(len(message.symbols) for message in self.messages)

    @property
    def load(self) -> Fraction:
        """The communication load L: symbols / (pieces · Q · N)."""
        return Fraction(self.symbol_count, self.pieces * self.functions * self.files)

    @property
    def sent(self) -> tuple[Fraction, ...]:
        """The part of the load that each node sends. These add up to `load`."""
        symbols = [0] * len(self.nodes)
        for message in self.messages:
            symbols[message.sender - 1] += len(message.symbols)
        return tuple(Fraction(count, self.pieces * self.functions * self.files) for count in symbols)

    @property
    def received(self) -> tuple[Fraction, ...]:
        """For each node, the total length of the messages of which it is a receiver, as a load.

        If a message lists no receivers, they are the nodes that need one of its terms.
        """
        symbols = [0] * len(self.nodes)
        for (_, receivers), count in self._symbols_by_route.items():
            while receivers:
                k = receivers.bit_length() - 1
                symbols[k] += count
                receivers ^= 1 << k
        return tuple(Fraction(count, self.pieces * self.functions * self.files) for count in symbols)

    @property
    def message_count(self) -> int:
        """How many messages there are."""
        return len(self.messages)

    @property
    def group_count(self) -> int:
        """How many different sets of nodes are the sender and the receivers of a message.

        If a message lists no receivers, they are the nodes that need one of its terms.
        """
        return len({sender | receivers for sender, receivers in self._symbols_by_route if receivers})

    @cached_property
    def _symbols_by_route(self) -> Counter[tuple[int, int]]:
        """How many symbols each sender sends to each set of other nodes. Both are bit masks."""
        holders = node_masks(node.maps for node in self.nodes)
        reducers = node_masks(node.reduces for node in self.nodes)
        routes: Counter[tuple[int, int]] = Counter()
        for message in self.messages:
            group = sum(1 << k - 1 for k in message.receivers or ())
            for symbol in message.symbols if message.receivers is None else ():
                for term in symbol:
                    group |= reducers.get(term[0], 0) & ~holders.get(term[1], 0)
            sender = 1 << message.sender - 1
            routes[sender, group & ~sender] += len(message.symbols)
        return routes

    def __repr__(self) -> str:
        return (
            f"<Schedule: {len(self.nodes)} nodes, {self.files} files, {self.functions} functions, "
            f"{len(self.messages)} messages, {self.symbol_count} symbols, load "
            f"{with_decimal_text(self.load)}>"
        )

    def _node(self, node: Node, number: int) -> Node:
        if number > MAX_NODES:
            raise LimitError(f"the schedule has more than {MAX_NODES} nodes, which is the limit")
        if not isinstance(node, Node):
            raise InputTypeError(f"node {number} must be a Node, not {quoted(node)}")
        return Node(
            _distinct(node.maps, self.files, f'node {number}, "maps"', "file"),
            _distinct(node.reduces, self.functions, f'node {number}, "reduces"', "function"),
        )

    def _message(self, message: Message, number: int) -> Message:
        if not isinstance(message, Message):
            raise InputTypeError(f"message {number} must be a Message, not {quoted(message)}")
        sender = _index(message.sender, len(self.nodes), f"message {number}", "sender")
        symbols = tuple(_items(message.symbols, f'message {number}, "symbols"'))
        receivers = message.receivers
        if receivers is not None:
            receivers = _distinct(receivers, len(self.nodes), f'message {number}, "receivers"', "node")
        quick = self._plain_symbols(symbols)
        if quick is not None:
            return Message(sender, quick, receivers)
        places = ((symbol, f"message {number}, symbol {i}") for i, symbol in enumerate(symbols, 1))
        checked = tuple(tuple(self._term(term, at) for term in _items(symbol, at)) for symbol, at in places)
        return Message(sender, checked, receivers)

    def _plain_symbols(self, symbols: Sequence[Any]) -> tuple[tuple[Term, ...], ...] | None:
        """The usual case at speed: lists or tuples of plain integers in range. None for anything else."""
        Q, N, pieces = self.functions, self.files, self.pieces
        result = []
        for symbol in symbols:
            if type(symbol) is not list and type(symbol) is not tuple:
                return None
            terms = []
            for term in symbol:
                if type(term) is not list and type(term) is not tuple:
                    return None
                if len(term) == 2 and pieces == 1:
                    q, n = term
                    p = 1
                elif len(term) == 3:
                    q, n, p = term
                else:
                    return None
                if not (
                    type(q) is type(n) is type(p) is int and 0 < q <= Q and 0 < n <= N and 0 < p <= pieces
                ):
                    return None
                terms.append((q, n, p))
            result.append(tuple(terms))
        return tuple(result)

    def _term(self, term: object, where: str) -> Term:
        shape = "[function, file, piece]" if self.pieces > 1 else "[function, file]"
        if not _is_collection(term) or isinstance(term, set | frozenset):
            raise InputTypeError(
                f"{where}: a symbol is a list of terms, each {shape}, but it holds {quoted(term)}"
            )
        parts = list(_items(term, where))
        if len(parts) == 2 and self.pieces == 1:
            parts.append(1)
        if len(parts) != 3:
            raise InputError(f"{where}: a term is {shape}, but this one has length {len(parts)}")
        return (
            _index(parts[0], self.functions, where, "function"),
            _index(parts[1], self.files, where, "file"),
            _index(parts[2], self.pieces, where, "piece"),
        )


def node_masks(lists: Iterable[Sequence[int]]) -> dict[int, int]:
    """For each file or function in the nodes' lists, those nodes. Node k is bit k − 1."""
    masks: dict[int, int] = {}
    for k, items in enumerate(lists):
        bit = 1 << k
        for item in items:
            masks[item] = masks.get(item, 0) | bit
    return masks


def _is_collection(value: object) -> bool:
    return hasattr(value, "__iter__") and not isinstance(value, str | bytes | Mapping)


def _items(value: Any, where: str) -> Iterator[Any]:
    if not _is_collection(value):
        raise InputTypeError(f"{where} must be a list, not {quoted(value)}")
    items: Iterator[Any] = iter(value)
    return items


def _whole(value: Any, what: str) -> int:
    if isinstance(value, bool) or not hasattr(type(value), "__index__"):
        whole = isinstance(value, float) and value.is_integer() and abs(value) <= MAX_COUNT
        hint = f"; write {int(value)}" if whole else ""
        raise InputTypeError(f"{what} must be an integer, not {quoted(value)}{hint}")
    return int(operator.index(value))


def _index(value: object, count: int, where: str, noun: str) -> int:
    index = _whole(value, f"{where}: the {noun}")
    if not 1 <= index <= count:
        hint = "; counting starts at 1" if index == 0 else ""
        raise InputError(f"{where}: {noun} {quoted(index)} is not between 1 and {count}{hint}")
    return index


def _distinct(values: object, count: int, where: str, noun: str) -> tuple[int, ...]:
    indices = tuple(
        value if type(value) is int and 0 < value <= count else _index(value, count, where, noun)
        for value in _items(values, where)
    )
    if len(set(indices)) < len(indices):
        raise InputError(f"{where}: {noun} {Counter(indices).most_common(1)[0][0]} is listed more than once")
    return indices
