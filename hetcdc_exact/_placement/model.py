"""Which nodes map each file, when that is given and not ours to choose."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from hetcdc_exact.cluster import Allocation, allocate_with_full_nodes
from hetcdc_exact.errors import LimitError

NodeSet: TypeAlias = tuple[int, ...]
"""Some nodes, counted from 0, in ascending order."""
FileCounts: TypeAlias = Mapping[NodeSet, int]
"""For each set of nodes, how many files exactly those nodes map. The least load depends on nothing more."""

MAX_PLACED_NODES = 200
"""The groups of three nodes are then 1,300,000, and adding them up takes some seconds."""
MAX_PLACED_FILES = 1_000_000
MAX_COPIES = 10_000_000
"""Copies of all the files together, and so rows of a table."""


@dataclass(frozen=True, repr=False)
class Placement:
    """The holders of each file. A node may hold none, or all."""

    nodes: int
    holders: Sequence[NodeSet]
    """For each file in the order of its number, the nodes that map it."""
    node_names: tuple[str, ...] | None = None
    file_names: tuple[str, ...] | None = None
    """The names in the order of the numbers that they were given, if the user wrote names."""
    first_seen: tuple[int, ...] | None = None
    """If the nodes have names, their numbers in the order in which the user's rows first have them."""

    @property
    def files(self) -> int:
        return len(self.holders)

    @cached_property
    def counts(self) -> FileCounts:
        return Counter(self.holders)

    @cached_property
    def allocation(self) -> Allocation:
        return allocation_of(self.counts, self.nodes)

    @property
    def file_counts(self) -> tuple[int, ...]:
        """How many files each node maps."""
        return tuple(int(m_k * self.files) for m_k in self.allocation.m)


def allocation_of(counts: FileCounts, nodes: int) -> Allocation:
    """Read m off a placement: the share of the files that each node maps."""
    mapped, files = [0] * nodes, sum(counts.values())
    for holders, count in counts.items():
        for k in holders:
            mapped[k] += count
    return allocate_with_full_nodes([Fraction(count, files) for count in mapped])


def check_limits(label: str, *, nodes: int = 0, files: int = 0, copies: int = 0) -> None:
    """Refuse a placement that is known to have at least so many nodes, files or copies."""
    limits = (nodes, MAX_PLACED_NODES, "nodes"), (files, MAX_PLACED_FILES, "files")
    for count, most, noun in (*limits, (copies, MAX_COPIES, "copies of files")):
        if count > most:
            raise LimitError(f"{label} has more than {most:,} {noun}, which is the limit for a placement")
