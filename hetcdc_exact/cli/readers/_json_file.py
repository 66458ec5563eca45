"""JSON as programs write it and as people type it. Numbers are read from their text, never as floats."""

import json
import re
from typing import Any

from hetcdc_exact._support.files import parse_json
from hetcdc_exact.assignment import BEST, assignment_name, is_best
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.cli.readers._columns import SIZE_COLUMNS, column_of, find_columns, warn_of_unknown
from hetcdc_exact.cli.readers._table import ClusterFile, Column, cluster_of
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import check_node_count, parse_list

# The output of a command holds one of these beside m and w. It is a valid input, and the rest is its results.
_RESULTS = {"assignment", "load", "paper_load"}
_MOST_KEYS = 50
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


def parse_json_cluster(text: str, label: str, size: str) -> ClusterFile:
    """Read an object of lists, a list of nodes (bare or under ``nodes``), JSON Lines, or a list of sizes."""
    document = _document(text, label)
    outer = document if isinstance(document, dict) else {"nodes": document}
    keys = list(outer)
    known = {column: keys[place] for column, place in find_columns(keys, label).items()}
    given = {key: outer[key] for key in known.values()}
    unread = [key for key in keys if key not in given]
    if not known.keys() & SIZE_COLUMNS:
        listed = next((key for key in unread if key.strip().lower() == "nodes"), "")
        if not listed or not isinstance(outer[listed], list):
            raise InputError(f'{label} has no "{size}"; write it like {_SHAPES.replace("m", size)}')
        unread.remove(listed)
        for key, cells in _node_columns(outer[listed], label, size).items():
            # Beside the nodes' own, a single name or count is that of the whole cluster.
            column = column_of(key) or ""
            if column in known and (column == "w" or isinstance(given.pop(known[column]), list | dict)):
                raise InputError(f"{label} gives {column} twice; keep one of them")
            given[key] = cells
    if not ("w" in known and _RESULTS.intersection(unread)):
        warn_of_unknown(unread, label)
    return _from_lists(given, label, size)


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


def _node_columns(nodes: list[Any], label: str, size: str) -> dict[str, list[Any]]:
    """Turn a list of nodes into a list for each key."""
    check_node_count(len(nodes), label)
    if not any(isinstance(node, dict) for node in nodes):
        return {size: nodes}
    if not all(isinstance(node, dict) for node in nodes):
        raise InputError(f"{label} mixes objects with other values in its list of nodes")
    spellings: dict[str, str] = {}
    columns: dict[str, list[Any]] = {}
    for row, node in enumerate(nodes):
        find_columns(node, label)
        for key, value in node.items():
            column = column_of(key)
            heading = spellings.setdefault(column, key) if column else key
            if heading not in columns and (column or len(columns) < _MOST_KEYS):
                columns[heading] = [None] * len(nodes)
            if heading in columns:
                columns[heading][row] = value
    return columns if spellings.keys() & SIZE_COLUMNS else {size: [None] * len(nodes)} | columns


def _from_lists(given: dict[str, Any], label: str, size: str) -> ClusterFile:
    keys = {column: key for key in given if (column := column_of(key))}
    lead = keys.get(size) or next(keys[column] for column in SIZE_COLUMNS if column in keys)
    # Keyed by node, as pandas writes a table's columns.
    nodes = list(given[lead]) if isinstance(given[lead], dict) else None
    sizes = _cells(given[lead], column_of(lead) or size, nodes, label)
    check_node_count(len(sizes), label)
    table: list[Column] = [(lead, sizes)]
    assignment = None
    for key, value in given.items():
        column = column_of(key) or key
        if key == lead or value is None or (column == "name" and not isinstance(value, list | dict)):
            continue  # A single name is that of the whole cluster.
        if column == "w" and (assignment := BEST if is_best(value) else assignment_name(value)):
            continue
        if column == "count" and isinstance(value, str) and value.isdigit() and len(sizes) > 1:
            tell(f"warning: {label}: ignoring count, since it is not a list with a number for each {lead}")
            continue
        cells = [None] * len(sizes) if column in SIZE_COLUMNS else _cells(value, column, nodes, label)
        if len(cells) != len(sizes):
            what = "names" if column == "name" else f"values of {column}"
            raise InputError(f"{label} has {len(sizes):,} nodes but {len(cells):,} {what}")
        table.append((key, cells))
    named = any(column_of(key) == "name" for key, _ in table)
    if nodes and not named and not all(node.isdigit() for node in nodes):
        table.append(("name", nodes))
    cluster = cluster_of(table, [label] * len(sizes), label, size)
    return cluster._replace(w=assignment) if assignment else cluster


def _cells(value: object, column: str, nodes: list[str] | None, label: str) -> list[object]:
    if isinstance(value, str):
        return list(parse_list(value, f"{label}: {column}"))
    if isinstance(value, dict) and nodes is not None:
        if value.keys() != set(nodes):
            raise InputError(f"{label}: {column} must list the same nodes as the other keys do")
        return [value[node] for node in nodes]
    if not isinstance(value, list):
        raise InputError(f"{label}: {column} must be a list, with an entry for each node")
    return value
