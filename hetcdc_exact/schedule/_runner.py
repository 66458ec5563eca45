"""Run a schedule on real bytes: Map, encode, decode and Reduce, as in Xu and Tao's Section II.

A node's only inputs are the files that it maps and the bytes that are sent to it.
"""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from typing import Any

from hetcdc_exact._numbers.text import Displayed
from hetcdc_exact._schemes.shared.design import MAX_RUN_PIECES
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.schedule._builder import Plan, size_advice
from hetcdc_exact.schedule._coding.equations import ShuffleError
from hetcdc_exact.schedule._model import Schedule
from hetcdc_exact.schedule._worker import Worker, checked_values

MAX_RUN_BYTES = 1 << 30
"""The most bytes of intermediate values that all nodes together may map."""

MapFunction = Callable[[Any], Iterable[bytes]]
ReduceFunction = Callable[[int, list[bytes]], Any]


@dataclass(frozen=True, kw_only=True, repr=False)
class Run(Displayed):
    """What happened when a schedule was executed."""

    failure: str | None
    """The first thing that went wrong, or None."""
    load: Fraction
    """The measured load: `bits_sent` / (Q · N · `value_bits`)."""
    bits_sent: int
    value_bits: int | Fraction
    """T, the size of one intermediate value as it is sent. If the values' lengths differ, it is a mean that
    counts their padding too, so `load` is the schedule's; `bytes_sent` / `data_bytes` is the real ratio."""
    bytes_sent: int = 0
    """All the bytes of all the messages, with lengths and padding. A multicast counts once."""
    uncoded_bytes: int = 0
    """What the same nodes would send with no coding: the bytes of the values that their reducers lack."""
    data_bytes: int = 0
    """The bytes of all Q · N intermediate values."""
    outputs: tuple[Any, ...] = field(repr=False)
    """Each function's result at the node that reduced it; empty after a failure."""
    expected: tuple[Any, ...] = field(repr=False)
    """Each function's result when one machine does everything."""

    @property
    def correct(self) -> bool:
        """Whether every reducer arrived at the centralised result."""
        return self.failure is None


def run_schedule(
    schedule: Schedule | Plan,
    *,
    inputs: Sequence[Any] | None = None,
    map_function: MapFunction | None = None,
    reduce_function: ReduceFunction | None = None,
) -> Run:
    """Execute a schedule or a plan, compare with the centralised result, and count the bits sent.

    Each node is a `Worker`. Values may have any lengths; those of one size travel with nothing added.

    Args:
        schedule: What to run.
        inputs: The N files.
        map_function: Gives the Q intermediate values of one file as bytes, the same on every call.
        reduce_function: Given q and function q's N values in file order, gives its result. The defaults of
            both functions are hashes, so that one wrong bit changes the result.

    Raises:
        InputError: If there are not N inputs, or `map_function` does not give Q values.
        LimitError: If the schedule or its values are too large to run.

    Examples:
        >>> from hetcdc_exact.schedule import plan
        >>> run = run_schedule(plan(["2/3", "2/3", "2/3"]))
        >>> run.correct, run.bits_sent, run.load
        (True, 576, Fraction(1, 4))
        >>> run.bytes_sent, run.uncoded_bytes
        (72, 96)
    """
    N, Q, pieces = schedule.files, schedule.functions, schedule.pieces
    if (size := N * Q * pieces) > MAX_RUN_PIECES:
        advice = f"; {size_advice(schedule, size, MAX_RUN_PIECES)}" if isinstance(schedule, Plan) else ""
        raise LimitError(
            f"too large to run: files x functions x pieces may be at most {MAX_RUN_PIECES:,}{advice}"
        )
    if inputs is not None and len(inputs) != N:
        raise InputError(f"the schedule is for {N} files, but there are {len(inputs)} inputs")
    if isinstance(schedule, Plan):
        schedule = schedule.to_schedule()
    files = [b"file %d" % n for n in range(1, N + 1)] if inputs is None else list(inputs)
    job = _Job(schedule, files, map_function or _hashing_map(Q, pieces))
    reduce = reduce_function or _hashing_reduce
    expected = tuple(reduce(q, job.central_values(q)) for q in range(1, Q + 1))
    air: dict[int, bytes] = {}
    outputs: dict[int, Any] = {}
    failure = None
    nodes = range(1, len(schedule.nodes) + 1)
    value_size = job.value_size()
    workers = [Worker(schedule, k, job.map, value_size=value_size) for k in nodes]
    try:
        for worker in workers:
            air |= worker.encode()
        for worker in workers:
            for q, values in worker.decode(air):
                outputs[q] = reduce(q, values)
                if values != job.central_values(q) or not _same(outputs[q], expected[q - 1]):
                    raise ShuffleError(f"node {worker.node} and the centralised run disagree on function {q}")
        if len(outputs) < Q:
            raise ShuffleError(
                f"no node reduces function {next(q for q in range(1, Q + 1) if q not in outputs)}"
            )
    except ShuffleError as error:
        failure = str(error)
    bytes_sent = sum(map(len, air.values()))
    value_bits = 8 * value_size if value_size else _mean_bits(schedule, air)
    return Run(
        failure=failure,
        load=Fraction(8 * bytes_sent, Q * N * value_bits),
        bits_sent=8 * bytes_sent,
        value_bits=value_bits,
        bytes_sent=bytes_sent,
        uncoded_bytes=job.uncoded_bytes(),
        data_bytes=job.data_bytes(),
        outputs=() if failure else tuple(outputs[q] for q in range(1, Q + 1)),
        expected=expected,
    )


def _mean_bits(schedule: Schedule, air: dict[int, bytes]) -> int | Fraction:
    """Return the bits that were sent for each value's worth of symbols, or 8 if nothing was sent."""
    symbols = sum(len(schedule.messages[number - 1].symbols) for number in air)
    bits = 8 * sum(map(len, air.values()))
    return Fraction(bits * schedule.pieces, symbols) if bits else 8


class _Job:
    """The files and the Map function, with the values that one machine would get from them."""

    def __init__(self, schedule: Schedule, files: list[Any], map_function: MapFunction) -> None:
        self.schedule, self._files, self._map_function = schedule, files, map_function
        copies = Counter(n for node in schedule.nodes for n in node.maps)
        self._central = []
        mapped_bytes = 0
        for n in range(1, schedule.files + 1):
            self._central.append(self.map(n))
            mapped_bytes += max(1, copies[n]) * sum(map(len, self._central[-1]))
            if mapped_bytes > MAX_RUN_BYTES:
                raise LimitError(
                    f"too large to run: by file {n:,}, the nodes would map more than "
                    f"{MAX_RUN_BYTES:,} bytes of values, which is the limit"
                )

    def map(self, n: int) -> list[bytes]:
        """Map file n afresh."""
        result = self._map_function(self._files[n - 1])
        return checked_values(result, n, self.schedule.functions, "map_function")

    def central_values(self, q: int) -> list[bytes]:
        return [values[q - 1] for values in self._central]

    def value_size(self) -> int | None:
        """Return the size of every value, if there is one and it can be cut into the pieces."""
        size, *others = set(map(len, chain.from_iterable(self._central)))
        return None if others or not size or size % self.schedule.pieces else size

    def data_bytes(self) -> int:
        return sum(map(len, chain.from_iterable(self._central)))

    def uncoded_bytes(self) -> int:
        """Return the bytes of the values that each reducer lacks, added up over the reducers."""
        total = 0
        for node in self.schedule.nodes:
            for q in node.reduces:
                values = self.central_values(q)
                total += sum(map(len, values)) - sum(len(values[n - 1]) for n in node.maps)
        return total


def _same(first: Any, second: Any) -> bool:
    equal = first == second
    return bool(equal.all() if hasattr(equal, "all") else equal)  # Arrays compare element by element.


def _hashing_map(functions: int, pieces: int) -> MapFunction:
    size = 8 * pieces

    def values(file: Any) -> list[bytes]:
        data = file if isinstance(file, bytes) else repr(file).encode()
        digest = hashlib.shake_128(data).digest(size * functions)
        return [digest[start : start + size] for start in range(0, len(digest), size)]

    return values


def _hashing_reduce(function: int, values: list[bytes]) -> bytes:
    return hashlib.sha256(b"".join(values)).digest()
