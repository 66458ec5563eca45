"""Which values can be packed end to end. Every node works this out alike, from the schedule alone.

To XOR values of different lengths one by one pads each to the longest beside it. It is far cheaper to pack
all that a receiver gets from one group of nodes into one *stream*, and to XOR long slices of the streams.

A symbol can be packed if none of its terms stands anywhere else in the schedule, and each is decoded from it
by some node. Such symbols of a message are gathered into *blocks*. A block has one part for each receiver,
and each receiver maps the files of all the other parts. A receiver's parts from all the blocks of one group
make its stream. Any other symbol is *loose*, and travels on its own.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple
from weakref import WeakKeyDictionary

from hetcdc_exact.schedule._coding.equations import Term
from hetcdc_exact.schedule._model import Message, Schedule, node_masks

_RECENT_BLOCKS = 64
"""A new kind of symbol is tried in only so many blocks, so that a huge mixed message takes linear time."""


class Fragment(NamedTuple):
    """The pieces ``first`` to ``last`` of the value of one function on one file."""

    function: int
    file: int
    first: int
    last: int


@dataclass(eq=False)
class Stream:
    """All that some receivers get from one group. Everyone else in the group maps its files."""

    receivers: int
    """A set of nodes, with node k as bit k − 1. It is one node unless a function has several reducers."""
    terms: list[Term] = field(default_factory=list)
    messages: list[int] = field(default_factory=list)
    """The message that carries each of its slices, in their order."""

    def fragments(self) -> list[Fragment]:
        """Return its terms in the order in which they are packed, with neighbouring pieces joined."""
        joined: list[Fragment] = []
        for q, n, p in sorted(map(tuple, self.terms)):
            if joined and joined[-1][:2] == (q, n) and joined[-1].last == p - 1:
                joined[-1] = joined[-1]._replace(last=p)
            else:
                joined.append(Fragment(q, n, p, p))
        return joined


class Slice(NamedTuple):
    """A block's share of a stream: its bytes from the fraction start/T to stop/T, if it has T terms."""

    stream: Stream
    start: int
    stop: int


class Packing(NamedTuple):
    """How one message travels."""

    blocks: list[list[Slice]]
    """Each block is the XOR of its slices."""
    loose: list[Sequence[Term]]


_KNOWN: WeakKeyDictionary[Schedule, list[Packing]] = WeakKeyDictionary()


def packings(schedule: Schedule) -> list[Packing]:
    """Return the packing of each message. The workers of one process share the result."""
    if (known := _KNOWN.get(schedule)) is None:
        packer = _Packer(schedule)
        known = _KNOWN[schedule] = [packer.pack(i, message) for i, message in enumerate(schedule.messages, 1)]
    return known


class _Role(NamedTuple):
    """Who decodes a term from its symbol, and who maps its file. Both are sets of nodes."""

    receivers: int
    holders: int


class _Block:
    """Some symbols of one message, as a part for each set of receivers."""

    def __init__(self) -> None:
        self.parts: dict[int, list[Term]] = {}
        self._holders: dict[int, int] = {}
        """For each part, the nodes that map all its files."""

    def admit(self, roles: Sequence[_Role]) -> bool:
        """Make room for symbols whose terms have these roles, if every receiver can still decode."""
        holders = dict(self._holders)
        for role in roles:
            holders[role.receivers] = holders.get(role.receivers, role.holders) & role.holders
        if any(one & ~holders[other] for one in holders for other in holders if one != other):
            return False
        self._holders = holders
        return True


class _Packer:
    """Goes through the messages in their order, and adds their parts to the streams."""

    def __init__(self, schedule: Schedule) -> None:
        self._holders = node_masks(node.maps for node in schedule.nodes)
        self._reducers = node_masks(node.reduces for node in schedule.nodes)
        symbols = chain.from_iterable(message.symbols for message in schedule.messages)
        self._repeated = {term for term, uses in Counter(chain.from_iterable(symbols)).items() if uses > 1}
        self._streams: dict[tuple[int, int], Stream] = {}

    def pack(self, number: int, message: Message) -> Packing:
        sender = 1 << message.sender - 1
        hearers = -1 if message.receivers is None else sum(1 << k - 1 for k in message.receivers)
        blocks: list[_Block] = []
        block_for: dict[tuple[_Role, ...], _Block] = {}
        loose = []
        for symbol in filter(None, message.symbols):
            if not (roles := self._roles(symbol, sender, hearers)):
                loose.append(symbol)
                continue
            if roles not in block_for:
                block_for[roles] = _block_with_room(blocks, roles)
            for term, role in zip(symbol, roles, strict=True):
                block_for[roles].parts.setdefault(role.receivers, []).append(term)
        return Packing([self._slices(number, sender, block) for block in blocks], loose)

    def _roles(self, symbol: Sequence[Term], sender: int, hearers: int) -> tuple[_Role, ...]:
        """Return the role of each term, or nothing if the symbol cannot be packed."""
        holders = [self._holders.get(term[1], 0) for term in symbol]
        lack_one = lack_two = 0
        for mask in holders:
            lack_one, lack_two = lack_one | ~mask, lack_two | (lack_one & ~mask)
        if sender & lack_one or not self._repeated.isdisjoint(symbol):
            return ()
        roles = tuple(
            _Role(self._reducers.get(term[0], 0) & hearers & ~mask & ~lack_two, mask)
            for term, mask in zip(symbol, holders, strict=True)
        )
        return roles if all(role.receivers for role in roles) else ()

    def _slices(self, number: int, sender: int, block: _Block) -> list[Slice]:
        group, slices = sender + sum(block.parts), []  # No node is in two of these sets.
        for receivers, terms in block.parts.items():
            stream = self._streams.setdefault((receivers, group), Stream(receivers))
            slices.append(Slice(stream, len(stream.terms), len(stream.terms) + len(terms)))
            stream.terms += terms
            stream.messages.append(number)
        return slices


def _block_with_room(blocks: list[_Block], roles: Sequence[_Role]) -> _Block:
    """Return a block that has admitted these roles. If none of ``blocks`` does, a new one is added."""
    for block in blocks[-_RECENT_BLOCKS:]:
        if block.admit(roles):
            return block
    blocks.append(_Block())
    blocks[-1].admit(roles)
    return blocks[-1]
