"""What every compared scheme reports, and the one multicast that two of them are made of."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from hetcdc_exact._text import Displayed
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.schedule._model import Message

Shares = tuple[Fraction, ...]
Value = tuple[int, int]
"""An intermediate value: (function, file), each counted from 1."""

MAX_PIECES = 2_000_000
"""The largest pieces · Q · N for which a scheme is written out or counted value by value."""


class NotApplicableError(InputError):
    """The scheme is not defined for this m. `reason` says why, without naming the scheme."""

    def __init__(self, name: str, reason: str) -> None:
        super().__init__(name, reason)
        self.name, self.reason = name, reason

    def __str__(self) -> str:
        return f'the scheme "{self.name}" does not apply: {self.reason}'


@dataclass(frozen=True, kw_only=True, repr=False)
class Scheme(Displayed):
    """What one scheme achieves on one cluster.

    `w[k]` is the share of the functions that the node at index k reduces. The shares sum to `reducers`, the
    number of nodes that reduce each function.
    """

    name: str
    m: Shares
    w: Shares
    load: Fraction
    min_files: int
    min_functions: int
    reducers: int = 1


def require_small(what: str, pieces: int) -> None:
    """Refuse work that grows with pieces · Q · N, before any of it is done."""
    if pieces > MAX_PIECES:
        raise LimitError(
            f"{what} has more than {MAX_PIECES:,} pieces of intermediate values, which is the limit"
        )


def exchange(wanted: Mapping[int, Sequence[Value]], pieces: int) -> Iterator[Message]:
    """The XORs within a group of nodes, each of which wants equally many values that all the others hold.

    What a node wants is dealt out evenly among the others, and each node sends the XOR of the hands it was
    dealt.
    """
    group = list(wanted)
    hands: dict[int, list[list[tuple[int, int, int]]]] = {sender: [] for sender in group}
    for receiver in group:
        terms = [(q, n, piece) for q, n in wanted[receiver] for piece in range(1, pieces + 1)]
        senders = [sender for sender in group if sender != receiver]
        for turn, sender in enumerate(senders):
            hands[sender].append(terms[turn :: len(senders)])
    for sender in group:
        yield Message(sender, list(zip(*hands[sender], strict=True)))
