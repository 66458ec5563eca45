"""One node of a schedule, on real bytes: it encodes what it sends, and decodes what it reduces."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping

from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact.errors import InputError, InputTypeError
from hetcdc_exact.rational import to_integer
from hetcdc_exact.schedule._coding.any_lengths import AnyLengths
from hetcdc_exact.schedule._coding.equations import ShuffleError, Term, UnknownTermError
from hetcdc_exact.schedule._coding.one_size import OneSize
from hetcdc_exact.schedule._model import Schedule


class Worker:
    """One node's part in a schedule. It knows only its own files, so it can live in a process of its own.

    Carrying the bytes between nodes is left to the caller. Messages are numbered from 1, in the schedule's
    order.

    Args:
        schedule: What all the nodes have agreed on, such as `plan(...).to_schedule(receivers=True)`.
        node: This node's number, from 1.
        map_file: Given a file's number, returns its Q intermediate values as bytes. It is called once for
            each file that this node maps, and for no other. Every node that maps a file must get the same
            values from it.
        value_size: Leave it out for values of any lengths, empty ones too. If every value has the same
            number of bytes, and that is a multiple of `schedule.pieces`, give it to every worker: no lengths
            are then sent, so the bytes sent are exactly the load times the data.

    Raises:
        InputError: If there is no such node, or a value's size is not `value_size`.

    Examples:
        Two nodes each map one file and reduce one function, so they swap a value:

        >>> from hetcdc_exact.schedule import plan
        >>> schedule = plan("1/2,1/2").to_schedule()
        >>> first = Worker(schedule, 1, lambda n: [b"ant", b""])
        >>> second = Worker(schedule, 2, lambda n: [b"beetle", b"cat"])
        >>> dict(first.decode(second.encode()))
        {1: [b'ant', b'beetle']}
    """

    node: int
    incoming: tuple[int, ...]
    """The messages that this node hears."""

    def __init__(
        self,
        schedule: Schedule,
        node: int,
        map_file: Callable[[int], Iterable[bytes]],
        *,
        value_size: int | None = None,
    ) -> None:
        if not isinstance(schedule, Schedule):
            raise InputTypeError("a worker needs a Schedule; a plan gives one with to_schedule()")
        self.node, self._schedule = to_integer(node, "the node", least=1), schedule
        if self.node > len(schedule.nodes):
            raise InputError(f"node {node} is not between 1 and {len(schedule.nodes)}")
        self._role = schedule.nodes[self.node - 1]
        self._coder: OneSize | AnyLengths
        if value_size is None:
            with collector_paused():
                self._coder = AnyLengths(schedule, self.node)
        else:
            self._coder = OneSize(schedule, self.node, to_integer(value_size, "value_size", least=1))
        for n in self._role.maps:
            self._coder.store(n, checked_values(map_file(n), n, schedule.functions, "map_file"))
        self.incoming = tuple(
            number
            for number, message in enumerate(schedule.messages, 1)
            if message.sender != self.node and (message.receivers is None or self.node in message.receivers)
        )

    def encode(self) -> dict[int, bytes]:
        """The bytes of each message that this node sends, by the message's number.

        Raises:
            InputError: If the schedule has it send a value of a file that it does not map.
        """
        own_files, payloads = set(self._role.maps), {}
        for number, message in enumerate(self._schedule.messages, 1):
            if message.sender != self.node:
                continue
            if lacked := [
                term[1] for symbol in message.symbols for term in symbol if term[1] not in own_files
            ]:
                raise ShuffleError(
                    f"node {self.node} cannot send message {number}: it lacks file {lacked[0]}"
                )
            payloads[number] = self._coder.encode(number)
        return payloads

    def decode(self, received: Mapping[int, bytes]) -> Iterator[tuple[int, list[bytes]]]:
        """Each function that this node reduces, with its N values in the order of the files.

        All the decoding is done by this call, and so any error is raised by it.

        Args:
            received: The bytes of the `incoming` messages, by number. Any others are ignored.

        Raises:
            InputError: If a message is not bytes, or has the wrong length, or a value cannot be decoded.
        """
        if not isinstance(received, Mapping):
            raise InputTypeError(
                f"decode needs a dictionary from message numbers to bytes, not {type(received).__name__}"
            )
        if not self._role.reduces:
            return iter(())
        payloads = {
            number: _payload(received[number], number) for number in self.incoming if number in received
        }
        files = range(1, self._schedule.files + 1)
        with collector_paused():
            value = self._coder.listen(payloads)
            try:
                return iter([(q, [value(q, n) for n in files]) for q in self._role.reduces])
            except UnknownTermError as error:
                raise self._failure(error.term, payloads) from None

    def _failure(self, term: Term, payloads: Mapping[int, bytes]) -> ShuffleError:
        """Say why a term is unknown, if a message that this node lacks is the likely cause."""
        text = f"node {self.node} cannot decode function {term[0]}, file {term[1]}"
        for number, message in enumerate(self._schedule.messages, 1):
            if any(term in symbol for symbol in message.symbols) and message.sender != self.node:
                if message.receivers is not None and self.node not in message.receivers:
                    return ShuffleError(f"{text}: it is not among the receivers of message {number}")
                if number not in payloads:
                    return ShuffleError(f"{text}: it was not given message {number}")
        if absent := [number for number in self.incoming if number not in payloads]:
            more = f", nor {len(absent) - 1:,} more" * (len(absent) > 1)
            return ShuffleError(f"{text}: it was not given message {absent[0]}{more}")
        return ShuffleError(text)


def _payload(given: bytes, number: int) -> bytes:
    """Return a received message as bytes. Any buffer will do, such as an array that MPI has filled."""
    try:
        return given if type(given) is bytes else memoryview(given).tobytes()
    except TypeError:
        raise InputTypeError(f"message {number} must be bytes, not {type(given).__name__}") from None


def checked_values(result: Iterable[bytes], n: int, functions: int, source: str) -> list[bytes]:
    """What the user's function ``source`` gave for file n, if that is a value for each function.

    Each value is copied as it comes, since a generator may refill one ``bytearray`` for the next.
    """
    values = []
    for value in result if isinstance(result, Iterable) else [result]:
        if not isinstance(value, bytes | bytearray | memoryview):
            raise InputTypeError(
                f"{source} must give a list of bytes, but gave {type(value).__name__} for file {n}"
            )
        values.append(bytes(value))
    if len(values) != functions:
        raise InputError(
            f"{source} must give one value for each of the {functions} functions, "
            f"but gave {len(values)} for file {n}"
        )
    return values
