"""How a group of nodes, each of which wants values that all the others hold, serves itself by XORs.

With g members that want d_1, ..., d_g pieces, V = max(max d, ⌈Σd/(g − 1)⌉) symbols are enough. The members
send in turn, and each symbol is the XOR of the next piece for every other member. A member that wants d sends
at most V − d of them, so it hears enough. Nodes count from 0 here.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple


class Block(NamedTuple):
    """The pieces from `start` up to `stop` of a node's values in some files."""

    files: range
    start: int
    stop: int


class Exchange(NamedTuple):
    """A group: the blocks that each member gets in it, and how many symbols each sends, in the same order."""

    wants: Mapping[int, Sequence[Block]]
    turns: Sequence[int]

    def messages(self) -> Iterator[tuple[int, list[tuple[int, Block]]]]:
        """Each sender, and the blocks that it XORs. A message ends where a receiver's next block begins."""
        queues = {k: deque(blocks) for k, blocks in self.wants.items()}
        for sender, turn in zip(queues, self.turns, strict=True):
            while turn:
                waiting = [(k, queue) for k, queue in queues.items() if queue and k != sender]
                length = min([turn, *(q[0].stop - q[0].start for _, q in waiting if len(q) > 1)])
                parts = []
                for k, queue in waiting:
                    files, start, stop = queue.popleft()
                    parts.append((k, Block(files, start, min(stop, start + length))))
                    if start + length < stop:
                        queue.appendleft(Block(files, start + length, stop))
                yield sender, parts
                turn -= length


class MessageCounts(NamedTuple):
    """What the messages of one exchange come to."""

    messages: int
    sets: set[int]
    """The sets of members that take part in a message, as bit masks."""
    received: list[int]
    """For each member, the total length of the messages that have a part for it."""


def unicast(sender: int, receiver: int, block: Block) -> Exchange:
    return Exchange({sender: [], receiver: [block]}, [block.stop - block.start, 0])


def group_cost(longest: int, total: int, members: int) -> int:
    """The fewest symbols that serve a group. No symbol helps its sender, or any node twice."""
    return max(longest, -(-total // (members - 1)))


def turns_in_order(wanted: Sequence[int]) -> list[int]:
    """How many symbols each member sends, if each in order sends all that it may."""
    left = cost = group_cost(max(wanted), sum(wanted), len(wanted))
    turns = []
    for length in wanted:
        turns.append(min(left, cost - length))
        left -= turns[-1]
    return turns


def count_messages(ends: Sequence[Sequence[int]], turns: Sequence[int]) -> MessageCounts:
    """Count an exchange's messages without making them.

    `ends` has, for each member, the ascending places in what it wants at which a block ends. Let time count
    the group's symbols. A member reaches a place at that time, or later by its own turn if that came first.
    A message begins with each turn, and whenever a member reaches the end of a block that is not its last.
    So a member receives what it wants, and then padding until the next message begins.

    >>> count_messages([[], [2, 3], [1]], [3, 0, 0])
    MessageCounts(messages=2, sets={3, 7}, received=[0, 3, 2])
    """
    starts = list(accumulate(turns, initial=0))
    senders = {starts[i]: i for i, turn in enumerate(turns) if turn}

    def reached(i: int, place: int) -> int:
        return place + turns[i] * (place > starts[i])

    served = sorted(((reached(i, own[-1]), i) for i, own in enumerate(ends) if own), reverse=True)
    if all(isinstance(own, range) and own.start == own.step == 1 for own in ends):
        # Every piece is a block, so every symbol is a message. They may be too many to visit.
        count, beginnings = starts[-1], {*senders, *(time for time, _ in served if time < starts[-1])}
    else:
        beginnings = {*senders, *(reached(i, place) for i, own in enumerate(ends) for place in own[:-1])}
        count = len(beginnings)
    times, received = [*sorted(beginnings), starts[-1]], [0] * len(ends)
    for time, i in served:
        received[i] = ends[i][-1] + times[bisect_left(times, time)] - time
    waiting, sender, sets = bit_mask(i for _, i in served), 0, set()
    for time in times[:-1]:
        while served and served[-1][0] <= time:
            waiting ^= 1 << served.pop()[1]
        sender = senders.get(time, sender)
        sets.add(waiting | 1 << sender)
    return MessageCounts(count, sets, received)


def bit_mask(nodes: Iterable[int]) -> int:
    return sum(1 << k for k in nodes)
