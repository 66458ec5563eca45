"""A placement that is collected copy by copy: from the rows of a table, or from Python's lists."""

import operator
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any

from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._placement.labels import NO_FILE, Labels, numbered
from hetcdc_exact._placement.model import (
    MAX_COPIES,
    MAX_PLACED_FILES,
    MAX_PLACED_NODES,
    NodeSet,
    Placement,
    check_limits,
)
from hetcdc_exact.errors import InputError, InputTypeError


class Copies:
    """The copies so far, under the user's labels.

    Each copy has a position, such as its line. ``place`` turns that into the start of a message.
    """

    def __init__(self, label: str, place: Callable[[int], str]) -> None:
        self._label, self._place = label, place
        self._files: dict[str, list[int]] = {}  # Each file's holders, by their index in ``_nodes``.
        self._nodes: dict[str, int] = {}
        self._file_positions: list[int] = []
        self._node_positions: list[int] = []
        self._count = 0

    def add(self, file: str, node: str, position: int) -> None:
        if (k := self._nodes.get(node)) is None:
            k = self._nodes[node] = len(self._nodes)
            self._node_positions.append(position)
            check_limits(self._label, nodes=len(self._nodes))
        if (holders := self._files.get(file)) is None:
            holders = self._files[file] = []
            if file != NO_FILE:
                self._file_positions.append(position)
            if len(self._file_positions) > MAX_PLACED_FILES:
                check_limits(self._label, files=len(self._file_positions))
        if k in holders:
            raise InputError(
                f"{self._place(position)}: the copy of the file {quoted(file)} on the node {quoted(node)} is "
                "given again; remove the repeat, or mend it if another copy was meant"
            )
        holders.append(k)
        self._count += 1
        if self._count > MAX_COPIES:
            check_limits(self._label, copies=self._count)

    def placement(self, idle_node: str) -> Placement:
        """Number the files and the nodes. ``idle_node`` says how to give a node that maps no file."""
        files = {file: holders for file, holders in self._files.items() if file != NO_FILE}
        if not files:
            raise InputError(f"{self._label} has no files")
        node_labels = Labels("node", list(self._nodes), lambda i: self._place(self._node_positions[i]))
        file_labels = Labels("file", list(files), lambda i: self._place(self._file_positions[i]))
        file_numbers, file_names = numbered(file_labels, "Every file needs a copy")
        node_numbers, node_names = numbered(node_labels, f"For a node that maps no file, {idle_node}")
        if len(node_numbers) < 2:
            raise InputError(f"{self._label} has one node; a cluster needs at least 2")
        for k in self._files.get(NO_FILE, ()):
            if any(k in holders for holders in files.values()):
                node_labels.refuse(k, "is said to map no file, but it has a copy of one")
        holders: list[NodeSet] = [()] * len(files)
        for n, indices in zip(file_numbers, files.values(), strict=True):
            holders[n] = tuple(sorted([node_numbers[k] for k in indices]))
        first_seen = tuple(node_numbers) if node_names else None
        return Placement(len(node_numbers), holders, node_names, file_names, first_seen)


def from_holders(given: object) -> Placement:
    """Read a mapping from each file to its nodes, or a list of the nodes of the files 1, 2 and so on."""
    if isinstance(given, Mapping):
        entries: Iterable[tuple[Any, Any]] = given.items()
    elif _is_collection(given) and not isinstance(given, set | frozenset):
        entries = enumerate(given, 1)  # type: ignore[arg-type]
    else:
        raise InputTypeError(
            "a placement is a path, a Schedule, a mapping from each file to its nodes, or a list of each "
            f"file's nodes, not {quoted(given)}"
        )
    copies = Copies("the placement", lambda position: f"the placement, entry {position}")
    seen = set()
    for position, (file, nodes) in enumerate(entries, 1):
        where = f"the placement, entry {position}"
        if (label := label_of(file, where)) in seen:
            raise InputError(f"{where}: the file {quoted(label)} is given again")
        seen.add(label)
        if not _is_collection(nodes):
            raise InputTypeError(f"{where}: a file's nodes are a list, such as [1, 3], not {quoted(nodes)}")
        holders = [label_of(node, where) for node in islice(nodes, MAX_PLACED_NODES + 1)]
        if not holders and label != NO_FILE:
            raise InputError(f"{where}: no node maps the file {quoted(file)}")
        # A set has no order of its own, and the order in which names appear must not depend on their hashes.
        for node in sorted(holders) if isinstance(nodes, set | frozenset) else holders:
            copies.add(label, node, position)
    return copies.placement(f"use a mapping, and list it under the key {NO_FILE!r}")


def _is_collection(value: object) -> bool:
    return hasattr(value, "__iter__") and not isinstance(value, str | bytes | Mapping)


def label_of(value: Any, where: str) -> str:
    """Return the text of a file or a node that was given as a Python value."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bool) or not hasattr(type(value), "__index__") or abs(value) >= 10**18:
        raise InputTypeError(f"{where}: a file or a node is a number from 1 or a name, not {quoted(value)}")
    return str(operator.index(value))
