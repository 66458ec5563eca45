"""The schedule file, format ``hetcdc-schedule/1``. Every later release must still open it."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from importlib import resources
from typing import Any

from hetcdc_exact._files import FilePath, atomic_writer, file_label, parse_json, read_text
from hetcdc_exact._text import quoted
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.schedule._model import Message, Node, Schedule, collector_paused

FORMAT = "hetcdc-schedule/1"
MAX_SCHEDULE_BYTES = 256 * 2**20
MAX_CONTAINERS = 25_000_000
"""The most JSON lists and objects in a file. Each takes far more memory than the two bytes that spell it."""


def read_schedule(path: FilePath) -> Schedule:
    """Read a schedule file (``-`` is standard input). One that is malformed or too large is refused."""
    label = file_label(path)
    with collector_paused():
        document = _parse(read_text(path, limit=MAX_SCHEDULE_BYTES), label)
        try:
            return _from_document(document, consume=True)
        except InputError as error:
            raise type(error)(f"{label}: {error}") from None


def schedule_from_dict(document: Mapping[str, Any]) -> Schedule:
    """The schedule that a dictionary in the shape of the file describes.

    >>> schedule_from_dict(
    ...     {
    ...         "format": "hetcdc-schedule/1",
    ...         "files": 2,
    ...         "functions": 1,
    ...         "nodes": [{"maps": [1], "reduces": [1]}, {"maps": [2], "reduces": []}],
    ...         "messages": [{"sender": 2, "symbols": [[[1, 2]]]}],
    ...     }
    ... ).load
    Fraction(1, 2)
    """
    return _from_document(document, consume=False)


def schedule_to_dict(schedule: Schedule) -> dict[str, Any]:
    """A fresh dictionary of plain lists, in the shape of the file."""
    with collector_paused():
        document: dict[str, Any] = json.loads("".join(_lines(schedule)))
    return document


def write_schedule(schedule: Schedule, path: FilePath) -> None:
    """Write a schedule file, a line for each node and message. An earlier file survives any failure."""
    size = containers = 0
    with atomic_writer(path) as file:
        for line in _lines(schedule):
            size += len(line)
            containers += line.count("[") + line.count("{")
            _check_size(size, containers, "the schedule file")
            file.write(line.encode())


def json_schema() -> dict[str, Any]:
    """The JSON Schema of the schedule file."""
    schema: dict[str, Any] = json.loads(resources.files(__package__).joinpath("schema-1.json").read_bytes())
    return schema


def _lines(schedule: Schedule) -> Iterator[str]:
    encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
    yield (
        f'{{"format":"{FORMAT}","files":{schedule.files},"functions":{schedule.functions},'
        f'"pieces":{schedule.pieces},\n"nodes":['
    )
    for i, node in enumerate(schedule.nodes):
        yield ("," if i else "") + "\n" + encode({"maps": node.maps, "reduces": node.reduces})
    yield '],\n"messages":['
    for i, message in enumerate(schedule.messages):
        symbols = encode(message.symbols)
        if schedule.pieces == 1:
            symbols = symbols.replace(
                ",1]", "]"
            )  # Every term ends with its piece, which goes without saying.
        yield ("," if i else "") + f'\n{{"sender":{message.sender},"symbols":{symbols}}}'
    yield "]}\n"


def _check_size(size: int, containers: int, label: str) -> None:
    if size > MAX_SCHEDULE_BYTES:
        raise LimitError(f"{label} is larger than {MAX_SCHEDULE_BYTES >> 20} MiB, which is the limit")
    if containers > MAX_CONTAINERS:
        raise LimitError(f"{label} has more than {MAX_CONTAINERS:,} lists and objects, which is the limit")


def _parse(text: str, label: str) -> Any:
    if not text or text.isspace():
        raise InputError(f"{label} is empty")
    _check_size(len(text), text.count("[") + text.count("{"), label)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError):
        # The shared parser is several times slower, and says exactly what is wrong.
        return parse_json(text, label)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(pairs)) < len(pairs):
        raise ValueError("repeated key")
    return result


def _from_document(document: object, *, consume: bool) -> Schedule:
    (name,) = _fields(document, "the schedule", "format")
    if name != FORMAT:
        raise InputError(f'"format" is {quoted(name)}, but this release reads only "{FORMAT}"')
    files, functions, nodes, messages = _fields(
        document, "the schedule", "files", "functions", "nodes", "messages"
    )
    assert isinstance(document, Mapping)
    return Schedule(
        files=files,
        functions=functions,
        pieces=document.get("pieces", 1),
        nodes=[Node(*fields) for fields in _records(nodes, "node", ("maps", "reduces"), consume)],
        messages=(  # type: ignore[arg-type]
            Message(*fields) for fields in _records(messages, "message", ("sender", "symbols"), consume)
        ),
    )


def _records(items: Any, noun: str, keys: tuple[str, ...], consume: bool) -> Iterator[list[Any]]:
    """The fields of each object of a list. With `consume`, the list lets go of each as it is handed on."""
    if not isinstance(items, list | tuple):
        raise InputError(f'"{noun}s" must be a list, not {quoted(items)}')
    for i, item in enumerate(items):
        if consume and isinstance(items, list):
            items[i] = None
        yield _fields(item, f"{noun} {i + 1}", *keys)


def _fields(record: object, what: str, *keys: str) -> list[Any]:
    if not isinstance(record, Mapping):
        raise InputError(f'{what} must be an object with the key "{keys[0]}", not {quoted(record)}')
    for key in keys:
        if key not in record:
            hint = f'; it should be "{FORMAT}"' if key == "format" else ""
            raise InputError(f'{what} has no key "{key}"{hint}')
    return [record[key] for key in keys]
