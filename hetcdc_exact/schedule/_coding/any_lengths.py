"""Messages for values of any lengths, which need not be agreed beforehand.

A message is its blocks and then its loose symbols (see streams.py), each after its length. A stream is its
fragments, each after its length. Piece p of P, of a value of n bytes, runs from byte n(p − 1)/P to byte np/P,
both rounded down.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from operator import xor

from hetcdc_exact.schedule._coding.equations import Equations, ShuffleError, Term
from hetcdc_exact.schedule._coding.framing import FramingError, framed, marked, to_bytes, unframed, unmarked
from hetcdc_exact.schedule._coding.streams import Fragment, Slice, Stream, packings
from hetcdc_exact.schedule._model import Schedule


class AnyLengths:
    """One node's values, of any lengths."""

    def __init__(self, schedule: Schedule, node: int) -> None:
        self._node, self._pieces, self._packings = node, schedule.pieces, packings(schedule)
        self._files: dict[int, list[bytes]] = {}
        self._streams: dict[Stream, bytes] = {}
        """The bytes of the streams that this node has packed so far."""

    def store(self, n: int, values: list[bytes]) -> None:
        """Keep the Q values of file n."""
        self._files[n] = values

    def encode(self, number: int) -> bytes:
        """Return the bytes of one of this node's messages."""
        blocks, loose = self._packings[number - 1]
        totals = [_xor(map(self._local_slice, block)) for block in blocks]
        totals += [_xor(map(self._local_term, symbol)) for symbol in loose]
        return framed([to_bytes(total) for total in totals])

    def listen(self, payloads: Mapping[int, bytes]) -> Callable[[int, int], bytes]:
        """Take in these messages. Return a function that gives the value of function q on file n."""
        equations = Equations(self._files, self._local_term)
        slices: dict[Stream, list[bytes]] = defaultdict(list)
        for number, payload in payloads.items():
            try:
                self._hear(number, payload, slices, equations)
            except FramingError:
                raise self._damaged(f"message {number}") from None
        fragments = self._unpacked(slices)

        def value(q: int, n: int) -> bytes:
            if n in self._files:
                return self._files[n][q - 1]
            parts, p = [], 1
            while p <= self._pieces:
                last, data = fragments.get((q, n, p)) or (p, self._solved(equations, (q, n, p)))
                parts.append(data)
                p = last + 1
            return b"".join(parts)

        return value

    def _hear(
        self, number: int, payload: bytes, slices: Mapping[Stream, list[bytes]], equations: Equations
    ) -> None:
        """Add this node's slice of each block to ``slices``, and each loose symbol to ``equations``."""
        blocks, loose = self._packings[number - 1]
        items = unframed(payload, len(blocks) + len(loose))
        for block, item in zip(blocks, items, strict=False):
            for own in block:
                if own.stream.receivers >> self._node - 1 & 1:
                    others = _xor(self._local_slice(other) for other in block if other is not own)
                    slices[own.stream].append(unmarked(int.from_bytes(item, "little") ^ others))
        for symbol, item in zip(loose, items[len(blocks) :], strict=True):
            equations.add(symbol, int.from_bytes(item, "little"))

    def _unpacked(self, slices: Mapping[Stream, list[bytes]]) -> dict[Term, tuple[int, bytes]]:
        """Return, for the first term of each fragment of these streams, its last piece and its bytes."""
        found: dict[Term, tuple[int, bytes]] = {}
        for stream, heard in slices.items():
            if len(heard) < len(stream.messages):
                continue
            fragments = stream.fragments()
            try:
                items = unframed(b"".join(heard), len(fragments))
            except FramingError:
                raise self._damaged(f"one of the messages {sorted(set(stream.messages))}") from None
            for (q, n, first, last), item in zip(fragments, items, strict=True):
                found[q, n, first] = last, item
        return found

    def _solved(self, equations: Equations, term: Term) -> bytes:
        try:
            return unmarked(equations.solve(term))
        except FramingError:
            raise self._damaged(f"a message with function {term[0]}, file {term[1]}") from None

    def _local_slice(self, part: Slice) -> int:
        stream = part.stream
        if stream not in self._streams:
            self._streams[stream] = framed([self._local_fragment(each) for each in stream.fragments()])
        return marked(_cut(self._streams[stream], part.start, part.stop, len(stream.terms)))

    def _local_term(self, term: Term) -> int:
        return marked(self._local_fragment(Fragment(term[0], term[1], term[2], term[2])))

    def _local_fragment(self, fragment: Fragment) -> bytes:
        value = self._files[fragment.file][fragment.function - 1]
        return _cut(value, fragment.first - 1, fragment.last, self._pieces)

    def _damaged(self, what: str) -> ShuffleError:
        return ShuffleError(
            f"node {self._node} cannot unpack {what}: the bytes were changed on the way, or its sender has "
            "a value_size, another schedule, or other values for a file that both nodes map"
        )


def _cut(data: bytes, start: int, stop: int, whole: int) -> bytes:
    """Return the bytes from the fraction start/whole of ``data`` to the fraction stop/whole."""
    return data[len(data) * start // whole : len(data) * stop // whole]


def _xor(numbers: Iterable[int]) -> int:
    return reduce(xor, numbers, 0)
