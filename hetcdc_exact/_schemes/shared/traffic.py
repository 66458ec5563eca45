"""What a schedule costs besides its load: who sends and receives how much, in how many messages and groups.

A message's *group* is its sender and its receivers, which is what a multicast library must set up. Nodes
count from 0 here, and a group is a bit mask.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple, Protocol

from hetcdc_exact._schemes.shared.delivery import Exchange, MessageCounts, bit_mask, count_messages


class Traffic(NamedTuple):
    sent: tuple[int, ...]
    """The symbols that each node sends."""
    received: tuple[int, ...]
    """The symbols of the messages that each node is a receiver of, padding included."""
    messages: int
    groups: int


class Family(Protocol):
    """Groups that may be too many to list."""

    @property
    def count(self) -> int: ...

    def __contains__(self, group: int) -> bool: ...


@dataclass
class Tally:
    """Traffic as it is added up. Two parts of a schedule may use the same group, so the groups are kept."""

    sent: Counter[int] = field(default_factory=Counter)
    received: Counter[int] = field(default_factory=Counter)
    messages: int = 0
    groups: set[int] = field(default_factory=set)
    families: list[Family] = field(default_factory=list)
    """No two of these share a group."""

    def add_exchanges(self, exchanges: Iterable[Exchange]) -> None:
        for wants, turns in exchanges:
            ends = [list(accumulate(x.stop - x.start for x in blocks)) for blocks in wants.values()]
            self.add_group(list(wants), turns, count_messages(ends, turns))

    def add_group(self, nodes: Sequence[int], turns: Sequence[int], counts: MessageCounts) -> None:
        """Add one exchange, given what `count_messages` says of it."""
        self.messages += counts.messages
        for k, turn, symbols in zip(nodes, turns, counts.received, strict=True):
            self.sent[k] += turn
            self.received[k] += symbols
        for chosen in counts.sets:
            self.groups.add(bit_mask(k for i, k in enumerate(nodes) if chosen >> i & 1))

    def add_unicast(self, sender: int, receiver: int, symbols: int) -> None:
        self.messages += 1
        self.sent[sender] += symbols
        self.received[receiver] += symbols
        self.groups.add(1 << sender | 1 << receiver)

    def total(self, nodes: int) -> Traffic:
        others: Iterable[int] = self.groups
        for family in self.families:
            others = [group for group in others if group not in family]
        groups = sum(1 for _ in others) + sum(family.count for family in self.families)
        sent, received = (tuple(symbols[k] for k in range(nodes)) for symbols in (self.sent, self.received))
        return Traffic(sent, received, self.messages, groups)
