"""What the programs hand to the checker: data, and no logic.

A *pool* is some nodes that are treated alike. A set of nodes is known by its *counts*: how many nodes it has
from each pool.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, TypeAlias

Counts: TypeAlias = tuple[int, ...]
Kind: TypeAlias = tuple[frozenset[int], int]
"""The sets that have these of the nodes without a factor, and so many of those with one."""
Stages: TypeAlias = tuple[tuple[int, int], ...]
"""An order of some nodes: a pool and how many of its nodes come next, again and again."""

MAX_POOLS = 64
MAX_COMMON_BITS = 100_000
"""Binary digits in the common denominator of one bound's numbers."""


class LowerEvidence:
    """A reason why no scheme goes below some load."""


class UpperEvidence:
    """A scheme."""


class Pool(NamedTuple):
    """Nodes, counted from 0, that each stand in for a node with this ``m`` and ``w``."""

    nodes: tuple[int, ...]
    m: Fraction
    w: Fraction
    parts: tuple[int, ...] | None = None
    """How many such nodes each of them acts as, in an upper bound; by default one."""

    @property
    def size(self) -> int:
        return len(self.nodes) if self.parts is None else sum(self.parts)


@dataclass(frozen=True)
class XorDesign(UpperEvidence):
    """An XOR scheme. Each amount is a total over all sets with those counts, and is spread evenly on them."""

    pools: tuple[Pool, ...]
    placement: Mapping[Counts, Fraction]
    """The share of the files that exactly such a set maps."""
    moves: Mapping[tuple[int, Counts, int], Fraction]
    """At (c, t, i): values for pool c that a set t holds, and leaves to its subsets less a node of pool i."""
    sends: Mapping[tuple[Counts, int], Fraction]
    """At (g, j): the length of the messages that nodes of pool j send to the rest of a group g."""

    @property
    def load(self) -> Fraction:
        return sum(self.sends.values(), Fraction(0))


@dataclass(frozen=True)
class RotatedDesign(UpperEvidence):
    """An XOR scheme for the pools' members, whose places the real nodes take in turns."""

    design: XorDesign


@dataclass(frozen=True)
class ProductDesign(UpperEvidence):
    """A placement in which, among sets of one kind, a set's share goes as the product of its factors."""

    factors: tuple[int, ...]
    kinds: Mapping[Kind, Fraction]
    """The share of the files at each kind of set."""
    grid: int
    """How finely the checker is to add up the groups' costs."""
    moves: Mapping[tuple[int, Kind, int], Fraction] = field(default_factory=dict)
    """At (k, kind, s): the part of a named node's values that such sets leave to their subsets with only s of
    the nodes that have a factor."""


@dataclass(frozen=True)
class TableDesign(UpperEvidence):
    """A placement of whole files, in which each group serves the sets that lack just one of its members."""

    files: Mapping[int, tuple[int, ...]]
    """For a size, the number of files at each set of that size, in lexicographic order."""


class Step(NamedTuple):
    """The name of an inequality between the state (F, W) and the one with a node of pool ``joins`` more."""

    rule: str
    """``maps`` or ``reduces``: x of pool ``sender`` does not rise as the node joins F or W. ``decodes``: g
    falls by the node's missing values as it joins W."""
    mapping: Counts
    reducing: Counts
    joins: int
    sender: int | None = None


@dataclass(frozen=True)
class EntropyBound(LowerEvidence):
    """A combination of the inequalities between states, and of the budgets."""

    pools: tuple[Pool, ...]
    multipliers: Mapping[Step, Fraction]
    prices: tuple[Fraction, ...]
    """λ, the multiplier of each pool's budget."""


@dataclass(frozen=True)
class MeanEntropyBound(LowerEvidence):
    """The same, where a node that lacks a file has the mean w of all those in its pool that lack it."""

    bound: EntropyBound
    w_prices: tuple[Fraction, ...]
    """A node's price is its pool's λ, and its own w times its pool's number here."""


@dataclass(frozen=True)
class WeightedBound(LowerEvidence):
    """The weighted bound for the nodes in ``pools``, which reduce at least ``share`` of the functions."""

    pools: tuple[Pool, ...]
    share: Fraction
    prices: tuple[Fraction, ...]


@dataclass(frozen=True)
class ChainBound(LowerEvidence):
    """A mean of the bounds that come of revealing the nodes in some order."""

    pools: tuple[Pool, ...]
    chains: Mapping[Stages, Fraction]
    """Each order's share in the mean."""
    prices: tuple[Fraction, ...]


@dataclass(frozen=True)
class OwnMessageChainBound(ChainBound):
    """The same, and a revealed node must also send the values of the files that it alone maps."""


@dataclass(frozen=True)
class CutBound(LowerEvidence):
    """Lemma 1's bound for one set of nodes."""

    nodes: tuple[int, ...]


@dataclass(frozen=True)
class ClosedForm(LowerEvidence, UpperEvidence):
    """A bound that m and w alone give.

    It is ``theorem-1`` or ``trivial`` above, ``near-uncoded`` below, and ``closed-form`` on either side.
    """

    name: str
