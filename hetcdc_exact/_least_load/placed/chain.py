"""The search for the chain that gives a placement the highest lower bound.

A chain reveals nodes one by one. Each adds its w times the files that no revealed node maps, and the files
that are left at the end go by the weighted bound. A file with one copy counts the same in every chain, so it
is left out here. Several chains grow side by side, and the best few are kept at each length: a beam search.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hetcdc_exact._least_load.checker.placement_chain import PlacementChain
from hetcdc_exact._least_load.placed.network import Array
from hetcdc_exact._placement.model import FileCounts, NodeSet

_MOST_WORK = 10_000_000
"""The chains that are kept, times the entries that one of them visits. That takes about a second."""
_MOST_CHAINS = 100
"""On 20 nodes, so many nearly always find the best of all chains."""
_LINKS_PER_CHAIN = 8
"""A chain is only tried with its best few next nodes, which keeps the sorting short."""
_WORK_PER_LINK = 2_000
"""The fixed cost of adding a node to a chain, counted as entries."""


class _Chain(NamedTuple):
    nodes: tuple[int, ...]
    revealed: float
    """What its nodes have added, in files."""
    missed: Array
    """For each set, whether the chain has none of its nodes."""
    sums: Array
    """Three sums over those sets T: of the files a, of a/|T|, and of a·w(T)/|T|. Column k has the sets that
    node k is in, and the last column has them all."""


class _Link(NamedTuple):
    """A chain with one more node."""

    bound: float
    revealed: float
    chain: _Chain
    node: int


class _Sets:
    """The sets of several nodes that have files. ``members`` lists their nodes, one set after another."""

    def __init__(self, placement: FileCounts, w: Array) -> None:
        sets = [holders for holders in placement if len(holders) > 1]
        self.nodes = len(w)
        self.sizes = np.fromiter(map(len, sets), np.int64)
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.members = np.fromiter((k for holders in sets for k in holders), np.uint8)
        owners = np.repeat(np.arange(len(sets)), self.sizes)
        files = np.fromiter(map(placement.__getitem__, sets), float)
        set_w = np.bincount(owners, w[self.members], len(sets))
        self.terms = np.array([files, files / self.sizes, files * set_w / self.sizes])
        ends = np.cumsum(np.bincount(self.members, minlength=self.nodes))
        self.with_node = np.split(owners[np.argsort(self.members, kind="stable")], ends[:-1])

    def sums(self, chosen: Array) -> Array:
        """Return the sums of a ``_Chain``, over the sets with these numbers."""
        sizes, terms = self.sizes[chosen], self.terms[:, chosen]
        shifts = np.repeat(self.starts[chosen] - (np.cumsum(sizes) - sizes), sizes)
        members = self.members[shifts + np.arange(len(shifts))]
        by_node = [np.bincount(members, np.repeat(row, sizes), self.nodes) for row in terms]
        return np.column_stack([by_node, terms.sum(1)])


def best_chain(placement: FileCounts, w: Array) -> PlacementChain:
    """Return the best chain that is found, for each part of the nodes that shares no file with the rest."""
    parts = _parts(placement, len(w))
    if len(parts[0]) == len(w):
        return PlacementChain(_best_order(placement, w))
    order: list[int] = []
    for part in parts:
        members = np.isin(np.arange(len(w)), part)
        inside = members.tolist()
        order += _best_order({T: files for T, files in placement.items() if inside[T[0]]}, w * members)
    return PlacementChain(tuple(order), tuple(parts))


def _parts(placement: FileCounts, K: int) -> list[NodeSet]:
    """Split the nodes into as many parts as share no file. A node that maps nothing is in none."""
    part_of = [frozenset([k]) for k in range(K)]
    for holders in placement:
        if not part_of[holders[0]].issuperset(holders):
            joined = frozenset().union(*(part_of[k] for k in holders))
            for k in joined:
                part_of[k] = joined
    return sorted(tuple(sorted(part)) for part in {part_of[holders[0]] for holders in placement})


def _best_order(placement: FileCounts, w: Array) -> tuple[int, ...]:
    sets, K = _Sets(placement, w), len(w)
    count = len(sets.sizes)
    width = min(_MOST_CHAINS, max(1, _MOST_WORK // (len(sets.members) + K * _WORK_PER_LINK)))
    chains = [_Chain((), 0.0, np.ones(count, bool), sets.sums(np.arange(count)))]
    highest, best = float(chains[0].sums[1, -1] - chains[0].sums[2, -1]), chains[0].nodes
    for _ in range(K):
        links = sorted((x for chain in chains for x in _links(chain, w)), key=lambda x: -x.bound)
        if not links:
            break
        if links[0].bound > highest:
            highest, best = links[0].bound, (*links[0].chain.nodes, links[0].node)
        kept: dict[frozenset[int], _Chain] = {}  # Of chains with the same nodes, only the best can win.
        for link in links:
            if len(kept) < width and (nodes := frozenset([*link.chain.nodes, link.node])) not in kept:
                kept[nodes] = _extended(link, sets)
        chains = list(kept.values())
    return best


def _links(chain: _Chain, w: Array) -> Iterator[_Link]:
    """Generate the best few ways to add a node. One with no functions could only lower the bound."""
    hidden = w.copy()
    hidden[list(chain.nodes)] = 0
    files, per_copy, with_w = chain.sums[:, -1:] - chain.sums[:, :-1]
    revealed = chain.revealed + w * files
    bounds = revealed + (hidden.sum() - w) * per_copy - with_w
    nodes = np.flatnonzero(hidden)
    for k in nodes[np.argsort(-bounds[nodes], kind="stable")[:_LINKS_PER_CHAIN]].tolist():
        yield _Link(float(bounds[k]), float(revealed[k]), chain, k)


def _extended(link: _Link, sets: _Sets) -> _Chain:
    chain, met = link.chain, sets.with_node[link.node]
    met = met[chain.missed[met]]
    missed = chain.missed.copy()
    missed[met] = False
    return _Chain((*chain.nodes, link.node), link.revealed, missed, chain.sums - sets.sums(met))
