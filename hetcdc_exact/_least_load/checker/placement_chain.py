"""A chain's bound for a given placement. docs/evidence/placement-chain.md has the proof.

A *chain* reveals some nodes one after another. The load is at least the sum of each node's w times the share
of the files that *count* for that node. If the nodes fall into *parts* that share no file, each part has a
chain of its own, and the parts' bounds add up.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from hetcdc_exact._least_load.checker.common import Setting, given_placement, require_distinct
from hetcdc_exact._least_load.evidence import LowerEvidence
from hetcdc_exact._numbers.integers import ratio_sum
from hetcdc_exact._placement.model import FileCounts


@dataclass(frozen=True)
class PlacementChain(LowerEvidence):
    """With no nodes and no parts, this is the weighted bound."""

    nodes: tuple[int, ...]
    """The nodes that are revealed, in order. Each part's chain is those that it has."""
    parts: tuple[tuple[int, ...], ...] = ()
    """Sets with no node in common. With none, all the nodes are one part."""


def chain_value(setting: Setting, chain: PlacementChain) -> Fraction:
    """Return the load that no scheme with this placement goes below."""
    placement, K = given_placement(setting), len(setting.m)
    parts = [set(part) for part in chain.parts] or [set(range(K))]
    require_distinct(chain.nodes, K)
    require_distinct([k for part in chain.parts for k in part], K)
    counted = [Fraction(0)] * K
    for part in parts:
        inside = {holders: files for holders, files in placement.items() if part.issuperset(holders)}
        for_members = _counted_files(inside, [k for k in chain.nodes if k in part], K)
        all_files = sum(inside.values())
        for k in range(K):
            counted[k] += for_members[k] if k in part else all_files
    terms = (
        (n * files.numerator, d * files.denominator)
        for (n, d), files in zip(setting.shares.ratios, counted, strict=True)
    )
    return ratio_sum(terms, "the lower bound") / setting.shares.total / sum(placement.values())


def _counted_files(placement: FileCounts, chain: Sequence[int], K: int) -> list[Fraction]:
    """Return how many files count for each node, if all the nodes are one part."""
    turn = {k: i for i, k in enumerate(chain)}
    turns = [turn.get(k, len(chain)) for k in range(K)]
    first_held = [0] * (len(chain) + 1)  # At i, the files whose first holder is revealed in turn i.
    # The files that go by the weighted bound, for each number of copies: all of them, and each node's.
    weighted: Counter[int] = Counter()
    held: dict[int, list[int]] = defaultdict(lambda: [0] * K)
    for holders, files in placement.items():
        first = min(map(turns.__getitem__, holders))
        if len(holders) > 1:
            first_held[first] += files
        if len(holders) == 1 or first == len(chain):
            weighted[len(holders)] += files
            for k in holders:
                held[len(holders)][k] += files
    counted = []
    for k in range(K):
        shared_out = (Fraction(weighted[size] - held[size][k], size) for size in weighted if size > 1)
        with_copies = sum(first_held[turn[k] + 1 :]) if k in turn else sum(shared_out)
        counted.append(Fraction(with_copies) + weighted[1] - held[1][k])
    return counted
