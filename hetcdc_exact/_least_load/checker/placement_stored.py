"""How a given placement and its evidence are written into a certificate, and read back.

There can be a million entries, so each is short: a set of nodes is text, such as ``"1 4 7"``, and is the key
of its amount. See docs/optimum-format.md.
"""

from collections.abc import Mapping
from functools import lru_cache
from operator import lt
from typing import Any

from hetcdc_exact._least_load.checker.placement_chain import PlacementChain
from hetcdc_exact._least_load.checker.placement_entropy import PlacementEntropy
from hetcdc_exact._least_load.checker.placement_xor import PlacementXor
from hetcdc_exact._least_load.fields import Field
from hetcdc_exact._least_load.stored import Keys, read_cut, read_steps, write_steps
from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._placement.model import MAX_PLACED_NODES, FileCounts, NodeSet, check_limits
from hetcdc_exact.errors import LimitError

MOST_ENTRIES = 3_000_000
_REMEMBERED = 2**16
"""Many entries name the same few small sets, so the latest are not parsed again."""
_NUMBERS = [str(k + 1) for k in range(MAX_PLACED_NODES)]
_NODES = {number: k for k, number in enumerate(_NUMBERS)}


def write_placement(placement: FileCounts, nodes: int) -> Keys:
    return {"nodes": nodes, "placement": {_text(holders): files for holders, files in placement.items()}}


def read_placement(top: Field) -> tuple[FileCounts, int]:
    """Return a certificate's placement, and its number of nodes."""
    nodes, table = top["nodes"].integer(), top["placement"]
    placement = {_set(text, table): _files(files, table) for text, files in _entries(table).items()}
    check_limits("it", nodes=nodes, files=sum(placement.values()), copies=sum(map(len, placement)))
    if not placement:
        raise table.error("has no files")
    if max(holders[-1] for holders in placement) >= nodes:
        raise table.error(f"names a node after the last, which is {nodes}")
    return placement, nodes


def write_chain(chain: PlacementChain) -> Keys:
    keys: Keys = {"nodes": [k + 1 for k in chain.nodes]}
    return keys | {"parts": [_text(part) for part in chain.parts]} if chain.parts else keys


def read_chain(field: Field) -> PlacementChain:
    parts = field["parts"].items(MAX_PLACED_NODES) if "parts" in field.value else ()
    return PlacementChain(read_cut(field).nodes, tuple(_set(part.text(), part) for part in parts))


def write_entropy(bound: PlacementEntropy) -> Keys:
    return {"inequalities": write_steps(bound.multipliers)}


def read_entropy(field: Field) -> PlacementEntropy:
    return PlacementEntropy(read_steps(field))


def write_xor(scheme: PlacementXor) -> Keys:
    return {
        "trims": {f"{_text(T)} > {_text(S)}": files for (T, S), files in scheme.trims.items()},
        "moves": {f"{k + 1}: {_text(T)} > {_text(S)}": x for (k, T, S), x in scheme.moves.items()},
    }


def read_xor(field: Field) -> PlacementXor:
    trims, moves = field["trims"], field["moves"]
    return PlacementXor(
        {_pair(text, trims): _files(files, trims) for text, files in _entries(trims).items()},
        {_move(text, moves): moves[text].number() for text in _entries(moves)},
    )


def _text(nodes: NodeSet) -> str:
    return " ".join([_NUMBERS[k] for k in nodes])


def _entries(table: Field) -> Mapping[str, Any]:
    if type(table.value) is not dict:
        raise table.error(f"must be an object, not {quoted(table.value)}")
    if len(table.value) > MOST_ENTRIES:
        raise LimitError(f"{table.path} has more than {MOST_ENTRIES:,} entries, which is the limit")
    return table.value


def _set(text: str, table: Field) -> NodeSet:
    if not (nodes := _parsed(text)):
        raise table.error(f"has the set {quoted(text)}; write nodes from 1 in ascending order, as '1 4 7'")
    return nodes


@lru_cache(maxsize=_REMEMBERED)
def _parsed(text: str) -> NodeSet | None:
    """Read a set, or return None. It has only one spelling, so no two keys of a table mean the same."""
    nodes = tuple([_NODES.get(number, -1) for number in text.split(" ")])
    return nodes if all(map(lt, (-1, *nodes), nodes)) else None


def _pair(text: str, table: Field) -> tuple[NodeSet, NodeSet]:
    larger, _, smaller = text.partition(" > ")
    return _set(larger, table), _set(smaller, table)


def _move(text: str, table: Field) -> tuple[int, NodeSet, NodeSet]:
    receiver, _, sets = text.partition(": ")
    if receiver not in _NODES:
        raise table.error(f"has the key {quoted(text)}; write a node and two sets, as '2: 1 4 7 > 1 7'")
    return _NODES[receiver], *_pair(sets, table)


def _files(files: object, table: Field) -> int:
    if type(files) is not int or files < 1:
        raise table.error(f"has {quoted(files)} for a number of files, which must be whole and at least 1")
    return files
