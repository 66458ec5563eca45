"""Messages for values that all have one size. A symbol has the size of a piece, and nothing is added."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from hetcdc_exact.errors import InputError
from hetcdc_exact.schedule._coding.equations import Equations, ShuffleError, Term
from hetcdc_exact.schedule._model import Schedule


class OneSize:
    """One node's values, each of ``value_size`` bytes."""

    def __init__(self, schedule: Schedule, node: int, value_size: int) -> None:
        self._schedule, self._node, self._value_size = schedule, node, value_size
        self._piece_size, rest = divmod(value_size, schedule.pieces)
        if rest:
            raise InputError(f"value_size must be a multiple of the schedule's {schedule.pieces} pieces")
        self._files: dict[int, bytes] = {}
        """The Q values of each file, end to end."""

    def store(self, n: int, values: list[bytes]) -> None:
        """Keep the Q values of file n."""
        if sizes := set(map(len, values)) - {self._value_size}:
            raise InputError(
                f"file {n} has a value of {min(sizes)} bytes, but value_size is {self._value_size}; "
                "for values of any lengths, leave value_size out"
            )
        self._files[n] = b"".join(values)

    def encode(self, number: int) -> bytes:
        """Return the bytes of one of this node's messages."""
        parts = []
        for symbol in self._schedule.messages[number - 1].symbols:
            total = 0
            for term in symbol:
                total ^= self._local(term)
            parts.append(total.to_bytes(self._piece_size))
        return b"".join(parts)

    def listen(self, payloads: Mapping[int, bytes]) -> Callable[[int, int], bytes]:
        """Take in these messages. Return a function that gives the value of function q on file n."""
        size, equations = self._piece_size, Equations(self._files, self._local)
        for number, payload in payloads.items():
            symbols = self._schedule.messages[number - 1].symbols
            if len(payload) != (due := size * len(symbols)):
                raise ShuffleError(
                    f"message {number} has {due} bytes, but node {self._node} got {len(payload)}"
                )
            for start, symbol in zip(range(0, len(payload), size), symbols, strict=True):
                equations.add(symbol, int.from_bytes(payload[start : start + size]))
        pieces = range(1, self._schedule.pieces + 1)

        def value(q: int, n: int) -> bytes:
            if n in self._files:
                return self._files[n][(q - 1) * self._value_size : q * self._value_size]
            return b"".join([equations.solve((q, n, p)).to_bytes(size) for p in pieces])

        return value

    def _local(self, term: Term) -> int:
        start = (term[0] - 1) * self._value_size + (term[2] - 1) * self._piece_size
        return int.from_bytes(self._files[term[1]][start : start + self._piece_size])
