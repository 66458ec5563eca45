"""The load found by listing every message of the Shuffle phase.

This is the witness for the closed forms, and shares nothing with them but the allocation.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from math import lcm, prod

from hetcdc_exact._numbers.text import Displayed
from hetcdc_exact._support.limits import MAX_MESSAGES, MAX_VECTOR_DIGITS, check_size
from hetcdc_exact.assignment import function_assignment
from hetcdc_exact.cluster import Allocation, Cluster, allocate
from hetcdc_exact.errors import LimitError
from hetcdc_exact.rational import Vector

__all__ = ["LoadBreakdown", "Message", "enumerate_load", "messages"]


@dataclass(frozen=True, repr=False)
class Message(Displayed):
    """What one node sends to one set of nodes. Sizes are shares of QNT bits, and nodes count from 0."""

    _shows_nodes = True

    sender: int
    receivers: tuple[int, ...]
    parts: tuple[Fraction, ...]
    """What each receiver needs from it. The parts are padded with zeros to one length, and XORed."""

    @property
    def load(self) -> Fraction:
        """The length of the message, equation (5)."""
        return max(self.parts)

    @property
    def padding(self) -> Fraction:
        """The zeros that are added to its parts."""
        return self.load * len(self.parts) - sum(self.parts)


@dataclass(frozen=True, repr=False)
class LoadBreakdown(Displayed):
    """Where the load comes from. Sizes are shares of QNT bits, and nodes count from 0."""

    _shows_nodes = True

    load: Fraction
    unicast: Fraction
    """The load of the messages to LowCL nodes, equation (11)."""
    coded: Fraction
    """The load of the messages to sets of HighCL nodes, sets of one included, equation (14)."""
    padding: Fraction
    """The zeros added to the parts of all messages."""
    wasted: Fraction
    """The load that padding costs: each message's length less the mean of its parts."""
    messages: int
    """The number of messages that are not empty."""
    by_sender: tuple[Fraction, ...]
    by_receivers: Mapping[tuple[int, ...], Fraction] = field(hash=False)


def messages(m: Cluster, w: Vector) -> Iterator[Message]:
    """Generate every message that is not empty, lazily, by receiving set and then by sender.

    Args:
        m: The share of the files that each node maps.
        w: The share of the functions that each node reduces, or an assignment's name, such as `even`.

    Raises:
        InputError: If m or w is not valid.

    Examples:
        >>> example = messages("1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24")
        >>> next(each for each in example if each.receivers == (1, 2))
        Message(  # nodes count from 0
            sender=0,
            receivers=(1, 2),
            parts=(15/5324 (~0.002817), 5/2662 (~0.001878)),
        )
    """
    shuffle = _Shuffle(allocate(m), w)
    return (
        Message(sender, receivers, tuple(Fraction(part, shuffle.unit) for part in parts))
        for sender, receivers, parts in shuffle
    )


def enumerate_load(m: Cluster, w: Vector) -> LoadBreakdown:
    """Add up every message. The time doubles with each HighCL node, and 17 of them is about the limit.

    Args:
        m: The share of the files that each node maps.
        w: The share of the functions that each node reduces, or an assignment's name, such as `even`.

    Raises:
        InputError: If m or w is not valid.
        LimitError: If there are more than 2,000,000 messages.

    Examples:
        >>> breakdown = enumerate_load("1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24")
        >>> breakdown.load, breakdown.unicast, breakdown.coded
        (Fraction(4171, 7260), Fraction(1, 10), Fraction(689, 1452))
    """
    allocation = allocate(m)
    K, r = len(allocation.m), allocation.r
    if r * (K - 1) + (K + r) * 2 ** (K - r) // 2 - K > MAX_MESSAGES:
        raise LimitError(
            f"{r:,} LowCL and {K - r:,} HighCL nodes exchange more than {MAX_MESSAGES:,} messages, "
            "which is the limit for listing them"
        )
    shuffle = _Shuffle(allocation, w)
    check_size(2 * shuffle.unit.bit_length() * (r + 2 ** (K - r)), "the breakdown", limit=MAX_VECTOR_DIGITS)
    by_sender = [0] * K
    by_receivers: dict[tuple[int, ...], int] = {}
    padding_by_size = [0] * (K - r + 2)
    count = 0
    for sender, receivers, parts in shuffle:
        length = max(parts)
        by_sender[sender] += length
        by_receivers[receivers] = by_receivers.get(receivers, 0) + length
        padding_by_size[len(parts)] += length * len(parts) - sum(parts)
        count += 1
    unit = shuffle.unit
    unicast = sum(by_receivers.get((k,), 0) for k in allocation.low_nodes)
    return LoadBreakdown(
        load=Fraction(sum(by_sender), unit),
        unicast=Fraction(unicast, unit),
        coded=Fraction(sum(by_sender) - unicast, unit),
        padding=Fraction(sum(padding_by_size), unit),
        wasted=sum((Fraction(zeros, unit * n) for n, zeros in enumerate(padding_by_size) if n), Fraction(0)),
        messages=count,
        by_sender=tuple(Fraction(length, unit) for length in by_sender),
        by_receivers={nodes: Fraction(length, unit) for nodes, length in by_receivers.items()},
    )


class _Shuffle:
    """The messages as (sender, receivers, parts), with each part a whole number of 1/``unit``."""

    def __init__(self, allocation: Allocation, w: Vector) -> None:
        self.allocation = allocation
        self.functions, function_unit = _whole(function_assignment(allocation, w))
        self.batches, batch_unit = _whole(allocation.batch_sizes)
        self.P = {i: allocation.surplus_ratios[i].as_integer_ratio() for i in allocation.high_nodes}
        check_size(sum(b.bit_length() for _, b in self.P.values()), "a message's size")
        self.split = prod(b for _, b in self.P.values())
        self.unit = function_unit * batch_unit * self.split

    def __iter__(self) -> Iterator[tuple[int, tuple[int, ...], list[int]]]:
        functions, P = self.functions, self.P
        senders = [(k, batch) for k, batch in enumerate(self.batches) if batch]
        for i in self.allocation.low_nodes:
            if functions[i]:
                yield from ((k, (i,), [functions[i] * batch * self.split]) for k, batch in senders if k != i)
        for size in range(1, len(P) + 1):
            for receivers in combinations(P, size):
                if not any(functions[i] for i in receivers):
                    continue
                # Receiver i needs its functions' values on the files that exactly the other receivers share.
                everyone = prod(a if j in receivers else b - a for j, (a, b) in P.items())
                needs = [functions[i] * (everyone // P[i][0] * (P[i][1] - P[i][0])) for i in receivers]
                for k, batch in senders:
                    if k not in receivers:
                        # The sender's own factor 1 − P_k is no part of (10).
                        a, b = P.get(k, (0, 1))
                        yield k, receivers, [need // (b - a) * (b * batch) for need in needs]


def _whole(vector: tuple[Fraction, ...]) -> tuple[list[int], int]:
    unit = lcm(*{value.denominator for value in vector})
    return [value.numerator * (unit // value.denominator) for value in vector], unit
