"""The schedule file, formats ``hetcdc-schedule/1`` and ``/2``. Every later release must still open both."""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from importlib import resources
from itertools import islice
from typing import Any

from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact._support.files import FilePath, atomic_writer, file_label, parse_json, read_text
from hetcdc_exact._support.limits import MAX_SCHEDULE_BYTES
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.schedule._keys import FORMATS, MESSAGE_KEYS, NODE_KEYS, similar, unknown_keys
from hetcdc_exact.schedule._model import Message, Node, Schedule

MAX_CONTAINERS = 25_000_000
"""The most JSON lists and objects in a file. Each takes far more memory than the two bytes that spell it."""


def read_schedule(path: FilePath) -> Schedule:
    """Read a schedule file. An unknown key is refused in format 2, and ignored with a warning in format 1.

    Args:
        path: the file, or ``-`` for standard input.

    Raises:
        InputError: if it cannot be read, or is malformed.
        LimitError: past 256 MiB, or 25,000,000 lists and objects.

    Examples:
        >>> import os, tempfile
        >>> from hetcdc_exact.schedule import plan
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     write_schedule(plan("2x1/2").to_schedule(), path := os.path.join(folder, "swap.json"))
        ...     read_schedule(path).load
        Fraction(1, 2)
    """
    with collector_paused():
        return from_file(read_document(path), file_label(path), _warn)


def read_document(path: FilePath) -> Any:
    """The JSON in a file that may be as large as a schedule."""
    with collector_paused():
        return parse_document(read_text(path, limit=MAX_SCHEDULE_BYTES), file_label(path))


def from_file(document: object, label: str, warn: Callable[[str], None]) -> Schedule:
    """The schedule in what `read_document` gave, which is emptied on the way."""
    try:
        return _from_document(document, lambda text: warn(f"{label}: {text}"), consume=True)
    except InputError as error:
        raise type(error)(f"{label}: {error}") from None


def schedule_from_dict(document: Mapping[str, Any]) -> Schedule:
    """The schedule that a dictionary in the shape of the file describes.

    Args:
        document: a mapping with the keys of format 1 or 2. It is left unchanged.

    Raises:
        InputError: if it is malformed.

    Examples:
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
    return _from_document(document, _warn, consume=False)


def schedule_to_dict(schedule: Schedule) -> dict[str, Any]:
    """A fresh dictionary of plain lists, in the shape of the file.

    Args:
        schedule: the schedule. For a plan, use its `to_schedule`.

    Examples:
        >>> from hetcdc_exact.schedule import plan
        >>> schedule_to_dict(plan("2x1/2").to_schedule())["nodes"]
        [{'maps': [1], 'reduces': [1]}, {'maps': [2], 'reduces': [2]}]
    """
    with collector_paused():
        document: dict[str, Any] = json.loads("".join(_lines(schedule)))
    return document


def write_schedule(schedule: Schedule, path: FilePath) -> None:
    """Write a schedule file, a line for each node and message. An earlier file survives any failure.

    The format is 1, unless a message has `receivers`.

    Args:
        schedule: the schedule. For a plan, use its `to_schedule`.
        path: the file to write.

    Raises:
        InputError: if it cannot be written.
        LimitError: if it would be too large to read again.

    Examples:
        >>> import os, tempfile
        >>> from hetcdc_exact.schedule import plan
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     write_schedule(plan("2x1/2").to_schedule(), os.path.join(folder, "swap.json"))
        ...     os.listdir(folder)
        ['swap.json']
    """
    size = containers = 0
    with atomic_writer(path) as file:
        for line in _lines(schedule):
            size += len(line)
            containers += line.count("[") + line.count("{")
            _check_size(size, containers, "the schedule file")
            file.write(line.encode())


def json_schema(version: int = 1) -> dict[str, Any]:
    """The JSON Schema of the format ``hetcdc-schedule/1`` or ``hetcdc-schedule/2``.

    Args:
        version: 1 or 2.

    Raises:
        InputError: for any other version.

    Examples:
        >>> "messages" in json_schema(2)["properties"]
        True
    """
    if type(version) is not int or not 1 <= version <= len(FORMATS):
        raise InputError(f"the schedule file has versions 1 and 2, not {quoted(version)}")
    text = resources.files(__package__).joinpath(f"schema-{version}.json").read_bytes()
    schema: dict[str, Any] = json.loads(text)
    return schema


def _lines(schedule: Schedule) -> Iterator[str]:
    encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
    name = FORMATS[any(message.receivers is not None for message in schedule.messages)]
    yield (
        f'{{"format":"{name}","files":{schedule.files},"functions":{schedule.functions},'
        f'"pieces":{schedule.pieces},\n"nodes":['
    )
    for i, node in enumerate(schedule.nodes):
        yield ("," if i else "") + "\n" + encode({"maps": node.maps, "reduces": node.reduces})
    yield '],\n"messages":['
    for i, message in enumerate(schedule.messages):
        symbols = encode(message.symbols)
        if schedule.pieces == 1:
            # Every term ends with its piece, which goes without saying.
            symbols = symbols.replace(",1]", "]")
        group = "" if message.receivers is None else f'"receivers":{encode(message.receivers)},'
        yield ("," if i else "") + f'\n{{"sender":{message.sender},{group}"symbols":{symbols}}}'
    yield "]}\n"


def _warn(text: str) -> None:
    """Warn at the line of the user's own code, however deep in this package the call has come."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("hetcdc_exact."):
        level, frame = level + 1, frame.f_back
    warnings.warn(text, stacklevel=level)


def _check_size(size: int, containers: int, label: str) -> None:
    if size > MAX_SCHEDULE_BYTES:
        raise LimitError(f"{label} is larger than {MAX_SCHEDULE_BYTES >> 20} MiB, which is the limit")
    if containers > MAX_CONTAINERS:
        raise LimitError(f"{label} has more than {MAX_CONTAINERS:,} lists and objects, which is the limit")


def parse_document(text: str, label: str) -> Any:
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


def _from_document(document: object, warn: Callable[[str], None], *, consume: bool) -> Schedule:
    (name,) = _fields(document, "the schedule", "format")
    if not isinstance(name, str) or name not in FORMATS:
        raise InputError(
            f'"format" is {quoted(name)}, but this release reads only "{FORMATS[0]}" and "{FORMATS[1]}"'
        )
    assert isinstance(document, Mapping)
    for sentence in unknown_keys(document):
        if name != FORMATS[0]:
            raise InputError(f'{sentence}; "{name}" allows no other keys')
        warn(f"{sentence}; it is ignored")
    files, functions, nodes, messages = _fields(
        document, "the schedule", "files", "functions", "nodes", "messages"
    )
    optional = () if name == FORMATS[0] else ("receivers",)
    return Schedule(
        files=files,
        functions=functions,
        pieces=document.get("pieces", 1),
        nodes=[Node(*fields) for fields in _records(nodes, "node", NODE_KEYS, (), consume)],
        messages=(  # type: ignore[arg-type]
            Message(*fields) for fields in _records(messages, "message", MESSAGE_KEYS, optional, consume)
        ),
    )


def _records(
    items: Any, noun: str, keys: tuple[str, ...], optional: tuple[str, ...], consume: bool
) -> Iterator[list[Any]]:
    """The fields of each object of a list. With `consume`, the list lets go of each as it is handed on."""
    if not isinstance(items, list | tuple):
        raise InputError(f'"{noun}s" must be a list, not {quoted(items)}')
    for i, item in enumerate(items):
        if consume and isinstance(items, list):
            items[i] = None
        yield [*_fields(item, f"{noun} {i + 1}", *keys), *map(item.get, optional)]


def _fields(record: object, what: str, *keys: str) -> list[Any]:
    if not isinstance(record, Mapping):
        raise InputError(f'{what} must be an object with the key "{keys[0]}", not {quoted(record)}')
    for key in keys:
        if key not in record:
            hint = f'; it should be "{FORMATS[0]}" or "{FORMATS[1]}"' if key == "format" else ""
            if found := similar(key, [other for other in islice(record, 100) if other not in keys]):
                hint += f"; it has {quoted(found)}"
            raise InputError(f'{what} has no key "{key}"{hint}')
    return [record[key] for key in keys]
