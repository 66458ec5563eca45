"""The load of an XOR scheme for a given placement. docs/evidence/placement-xor.md has the proof.

A set T of nodes *owes* a node k outside it the values of some files. It sends them in the group T + k, where
each symbol serves every member but its sender. Before that, files can be handed down to smaller sets.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from hetcdc_exact._least_load.checker.common import (
    Setting,
    common_multiple,
    given_placement,
    require,
    require_distinct,
    require_steps,
    step_cost,
    whole_weights,
)
from hetcdc_exact._least_load.evidence import UpperEvidence
from hetcdc_exact._placement.model import FileCounts, NodeSet


@dataclass(frozen=True)
class PlacementXor(UpperEvidence):
    """What is handed down to smaller sets. With nothing, each file is sent by all its holders."""

    trims: Mapping[tuple[NodeSet, NodeSet], int]
    """At (T, S): so many files of T are left to its subset S, for all the nodes that need them."""
    moves: Mapping[tuple[int, NodeSet, NodeSet], Fraction]
    """At (k, T, S): the same for node k alone. Part of a file may move."""


def xor_load(setting: Setting, scheme: PlacementXor) -> Fraction:
    """Return the load of the scheme: what all its groups send."""
    placement, K = given_placement(setting), len(setting.m)
    files = _after_trims(placement, scheme)
    w = whole_weights(setting.shares)
    parts = common_multiple(amount.denominator for amount in scheme.moves.values())
    sets = {*files, *(nodes for _, *pair in scheme.moves for nodes in pair)}
    require_steps(len(sets) * K * step_cost(parts.bit_length()))

    # What each set owes each node, in parts of a file. A node is owed nothing of a file that it maps.
    owed = {T: [files.get(T, 0) * parts] * K for T in sets}
    for (T, S), count in scheme.trims.items():
        owed_by_subset = owed[S]
        for k in T:
            owed_by_subset[k] -= count * parts
    for (k, T, S), amount in scheme.moves.items():
        require(0 <= k < K and k not in T, "a move is for a node that is in its set, or does not exist")
        require_distinct(T, K)
        _require_handed_down(T, S, amount)
        moved = amount.numerator * parts // amount.denominator
        owed[T][k] -= moved
        owed[S][k] += moved
    sent = sum(_sent_in_groups(owed, size, w.numbers) for size in set(map(len, sets)))
    return sent * w.unit / (parts * sum(placement.values()))


def _after_trims(placement: FileCounts, scheme: PlacementXor) -> FileCounts:
    """Return the number of files that each set sends. A set whose files are all trimmed is left out."""
    left = dict(placement)
    files: dict[NodeSet, int] = defaultdict(int)
    for (T, S), count in scheme.trims.items():
        _require_handed_down(T, S, count)
        left[T] = rest = left.get(T, 0) - count
        require(rest >= 0, "more files are trimmed from a set than it has")
        files[S] += count
    for T, count in left.items():
        if count:
            files[T] += count
    return files


def _require_handed_down(T: NodeSet, S: NodeSet, amount: Fraction | int) -> None:
    require(S and set(S) < set(T), "files are handed to a set that is empty, or is not a part of their own")
    require(amount >= 0, "a number is negative")


def _sent_in_groups(owed: Mapping[NodeSet, Sequence[int]], size: int, w: Sequence[int]) -> Fraction:
    """Add up max(max d, Σd/size) over the groups of size + 1 nodes, whose members get the amounts d."""
    # A group's key is Σ 3^k. Σ 2^k would name it too, but Python gives many of those the same hash.
    codes = [3**k for k in range(len(w))]
    groups: dict[int, list[int]] = defaultdict(list)
    for T in sorted(T for T in owed if len(T) == size):  # In order, the groups stay in the processor's cache.
        key = sum(codes[k] for k in T)
        for k, amount in enumerate(owed[T]):
            if amount > 0 and k not in T:
                groups[key + codes[k]].append(amount * w[k])
    return Fraction(sum(max(max(d) * size, sum(d)) for d in groups.values()), size)
