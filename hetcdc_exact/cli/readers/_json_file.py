"""JSON as programs write it and as people type it. Numbers are read from their text, never as floats."""

import json
import re
from fractions import Fraction
from typing import Any

from hetcdc_exact._files import parse_json
from hetcdc_exact.assignment import assignment_name
from hetcdc_exact.cli.readers._columns import (
    ClusterFile,
    find_columns,
    numbers,
    shares,
    warn_of_unknown,
)
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import check_node_count, parse_list

_SHAPES = '{"m": ["1/2", "2/3"], "w": "even"} or [{"m": "1/2"}, {"m": "2/3"}]'
_TYPED = re.compile(
    r"""(?P<string>"(?:[^"\\]++|\\.)*+"?)
      | ['‘“](?P<quoted>[^'’”\n\\‘“]*+)['’”]
      | (?P<comment>//[^\n]*+|/\*.*?(?:\*/|\Z))
      | (?P<comma>,(?=\s*+[\]}]))
      | (?P<word>[\w.+-]++(?:\ *+/\ *+[0-9.]++)?%?)(?P<key>(?=\s*+:))?
      | (?P<space>\u00a0)""",
    re.VERBOSE | re.DOTALL,
)


def parse_json_cluster(text: str, label: str) -> ClusterFile:
    """Read an object of lists, a list of nodes (bare or under ``nodes``), JSON Lines, or a list of m."""
    document = _document(text, label)
    outer: dict[str, Any] = {}
    if isinstance(document, dict):
        outer = _known(document, label)
        nodes = [value for key, value in document.items() if key.strip().lower() == "nodes"]
        if "m" in outer:
            # The output of a command holds results beside m and w, and is a valid input.
            if "w" not in outer:
                warn_of_unknown(document, label)
            return _from_lists(outer, label)
        document = nodes[0] if nodes else None
    if not isinstance(document, list):
        raise InputError(f'{label} has no "m"; write it like {_SHAPES}')
    check_node_count(len(document), label)
    if not any(isinstance(node, dict) for node in document):
        return _from_lists(outer | {"m": document}, label)
    if not all(isinstance(node, dict) for node in document):
        raise InputError(f"{label} mixes objects with other values in its list of nodes")
    warn_of_unknown(dict.fromkeys(key for node in document for key in node), label)
    rows = [_known(node, label) for node in document]
    lists = {key: [row.get(key) for row in rows] for key in ("m", "w", "name") if any(key in r for r in rows)}
    if twice := outer.keys() & lists.keys() - {"name"}:
        raise InputError(f"{label} gives {twice.pop()} twice; keep one of them")
    return _from_lists({"m": [None] * len(rows)} | outer | lists, label)


def _document(text: str, label: str) -> Any:
    try:
        return parse_json(text, label, number=str)
    except InputError as error:
        if not isinstance(error.__context__, json.JSONDecodeError):
            raise
        repaired = _TYPED.sub(_as_json, _TYPED.sub(_without_comment, text))
        if re.match(r"\s*+\{[^\n]*\}[ \r]*+\n\s*+\{", repaired):
            repaired = "[" + re.sub(r"\}(?=[ \r]*+\n\s*+\{)", "},", repaired) + "]"
        return parse_json(repaired, label, number=str)


def _without_comment(token: re.Match[str]) -> str:
    return " " + "\n" * token[0].count("\n") if token["comment"] else token[0]


def _as_json(token: re.Match[str]) -> str:
    """Repair what people type: 1/3 and keys without quotes, other quotation marks, a closing comma."""
    if token["string"] or token[0] in ("true", "false", "null"):
        return token[0]
    if token["comma"] or token["space"]:
        return " "
    return json.dumps(token["word"] or token["quoted"] or "", ensure_ascii=False)


def _known(node: dict[str, Any], label: str) -> dict[str, Any]:
    values = list(node.values())
    return {column: values[place] for column, place in find_columns(node, label).items()}


def _from_lists(lists: dict[str, Any], label: str) -> ClusterFile:
    m, w, names = lists["m"], lists.get("w"), lists.get("name")
    if isinstance(m, dict):
        # Keyed by node, as pandas writes a table's columns.
        for other in (w, names):
            if isinstance(other, dict) and other.keys() != m.keys():
                raise InputError(f"{label}: m, w and name must list the same nodes")
        w, names = ([each[key] for key in m] if isinstance(each, dict) else each for each in (w, names))
        names = names or (None if all(key.isdigit() for key in m) else list(m))
        m = list(m.values())
    loads = (
        parse_list(m, f"{label}: m")
        if isinstance(m, str)
        else numbers(_list(m, "m", label), "m", [label] * len(m))
    )
    given: tuple[Fraction, ...] | str | None = None
    if isinstance(w, str):
        given = assignment_name(w) or parse_list(w, f"{label}: w")
    elif w is not None:
        given = shares(w, [label] * len(w)) if _list(w, "w", label) else ()
    if not isinstance(names, list):
        # A single name is that of the whole cluster.
        return ClusterFile(loads, given, None)
    if len(names) != len(loads):
        raise InputError(f"{label} has {len(loads):,} nodes but {len(names):,} names")
    if any(not isinstance(name, str | None) for name in names):
        raise InputError(f"{label}: each node's name must be text")
    return ClusterFile(loads, given, tuple((name or "").strip() for name in names) if any(names) else None)


def _list(value: object, column: str, label: str) -> list[object]:
    if not isinstance(value, list):
        raise InputError(f"{label}: {column} must be a list, with a number for each node")
    return value
