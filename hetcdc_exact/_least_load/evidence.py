"""The evidence for bounds on the least load: what the searches hand to the checker.

These classes are data, with no logic. The checker works out which bound a piece of evidence proves, and a
certificate stores it. Each class names the page that states and proves its bound.

A *pool* is some nodes that are treated alike. A set of nodes is known by its *counts*: how many nodes it has
from each pool. A *design* is a scheme. A *price* is a multiplier for the limit that m puts on a node's files,
which turns a bound for one placement into a bound for all: see docs/evidence/prices.md.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, TypeAlias

Counts: TypeAlias = tuple[int, ...]
"""How many nodes a set has from each pool."""
Kind: TypeAlias = tuple[frozenset[int], int]
"""In the product form, all the sets made of these large nodes and this many nodes that have a factor."""
Stages: TypeAlias = tuple[tuple[int, int], ...]
"""A chain, as pairs of a pool and a number: ((0, 2), (3, 1)) is two nodes of pool 0, then one of pool 3."""

MAX_POOLS = 64
"""The most pools in one piece of evidence. It limits what a certificate can ask the checker to do."""
MAX_COMMON_BITS = 100_000
"""The most binary digits in the common denominator of one bound's numbers, for the same reason."""


class LowerEvidence:
    """A reason why no scheme goes below some load."""


class UpperEvidence:
    """A scheme, whose load is an upper bound on the least load."""


class Pool(NamedTuple):
    """Real ``nodes``, counted from 0, that a bound treats as equal *members* with this ``m`` and ``w``."""

    nodes: tuple[int, ...]
    m: Fraction
    w: Fraction
    parts: tuple[int, ...] | None = None
    """How many members each node acts as, if an upper bound splits the nodes. None means one each."""

    @property
    def size(self) -> int:
        """The number of members."""
        return len(self.nodes) if self.parts is None else sum(self.parts)


@dataclass(frozen=True)
class XorDesign(UpperEvidence):
    """An XOR scheme that lists its placement and its messages. See docs/evidence/xor.md.

    Each amount is a total over all the sets or groups with some counts, and is spread evenly over them.
    """

    pools: tuple[Pool, ...]
    placement: Mapping[Counts, Fraction]
    """At the counts t: the share of the files that the nodes of such a set map, and no others."""
    moves: Mapping[tuple[int, Counts, int], Fraction]
    """At (c, t, i): the values for pool c that the sets t leave to their subsets with one less of pool i."""
    sends: Mapping[tuple[Counts, int], Fraction]
    """At (g, j): the length of the messages that nodes of pool j send in the groups with the counts g."""

    @property
    def load(self) -> Fraction:
        return sum(self.sends.values(), Fraction(0))


@dataclass(frozen=True)
class RotatedDesign(UpperEvidence):
    """An XOR scheme in which the real nodes take turns as the pools' members. See docs/evidence/turns.md."""

    design: XorDesign


@dataclass(frozen=True)
class ProductDesign(UpperEvidence):
    """A placement that is given by one number for each node, its factor. See docs/evidence/product.md.

    Among the sets of one ``Kind``, a set's share of the files is in proportion to the product of its nodes'
    factors. A node with the factor 0 maps nothing, unless it is one of the large nodes that ``kinds`` names.
    """

    factors: tuple[int, ...]
    kinds: Mapping[Kind, Fraction]
    """For each ``Kind``, the share of the files that its sets map."""
    grid: int
    """How finely the checker is to add up the groups' messages. A greater number is slower and tighter."""
    moves: Mapping[tuple[int, Kind, int], Fraction] = field(default_factory=dict)
    """At (k, kind, s): the part of large node k's values that those sets leave to smaller sets to send.

    The smaller sets keep the same large nodes, and only s of the nodes that have a factor.
    """


@dataclass(frozen=True)
class TableDesign(UpperEvidence):
    """A placement that lists the number of files at every set of some sizes. See docs/evidence/table.md.

    Each value is sent in the group made of its receiver and all the nodes that map its file.
    """

    files: Mapping[int, tuple[int, ...]]
    """At s: the number of files at each set of s nodes, with the sets in lexicographic order."""


class Step(NamedTuple):
    """Names one inequality of docs/evidence/entropy.md, in which a node joins the state (F, W).

    F is the nodes whose files are known, and W is those of them whose functions are known too. x(F, W) is the
    entropy that is then left in one node's message, and g(F, W) is the sum of the x.
    """

    rule: str
    """Which of these holds for the node k that joins:

    - ``maps``: x(F, W) ≥ x(F + k, W).
    - ``reduces``: x(F, W) ≥ x(F, W + k).
    - ``decodes``: g(F, W) ≥ w_k·U(F) + g(F, W + k), where no node of F maps the share U(F) of the files.
    """
    mapping: Counts
    """The counts of F."""
    reducing: Counts
    """The counts of W."""
    joins: int
    """The pool of the node k."""
    sender: int | None = None
    """The pool of the node whose message x measures, or None for ``decodes``."""


@dataclass(frozen=True)
class EntropyBound(LowerEvidence):
    """A sum of inequalities between states. See docs/evidence/entropy.md."""

    pools: tuple[Pool, ...]
    multipliers: Mapping[Step, Fraction]
    """How many times the sum takes each inequality."""
    prices: tuple[Fraction, ...]
    """The price λ of a node of each pool."""


@dataclass(frozen=True)
class MeanEntropyBound(LowerEvidence):
    """A sum of inequalities that counts each node with its own w. See docs/evidence/mean-w.md."""

    bound: EntropyBound
    w_prices: tuple[Fraction, ...]
    """A number β for each pool. Node k of pool c has the price λ_c + β_c·w_k."""


@dataclass(frozen=True)
class WeightedBound(LowerEvidence):
    """The weighted bound for the nodes in ``pools``. See docs/evidence/weighted.md.

    Those nodes reduce at least ``share`` of the functions, and ``prices`` has one price for each pool.
    """

    pools: tuple[Pool, ...]
    share: Fraction
    prices: tuple[Fraction, ...]


@dataclass(frozen=True)
class ChainBound(LowerEvidence):
    """A weighted mean of the bounds from several chains. See docs/evidence/chains.md."""

    pools: tuple[Pool, ...]
    chains: Mapping[Stages, Fraction]
    """Each chain's share in the mean."""
    prices: tuple[Fraction, ...]


@dataclass(frozen=True)
class OwnMessageChainBound(ChainBound):
    """A ``ChainBound`` that also counts what each node of a chain must send, as it alone maps the files."""


@dataclass(frozen=True)
class CutBound(LowerEvidence):
    """The paper's Lemma 1 for one set of nodes: it counts the values that they need and cannot compute."""

    nodes: tuple[int, ...]


@dataclass(frozen=True)
class ClosedForm(LowerEvidence, UpperEvidence):
    """A bound that is a formula in m and w, and so needs no data but its name.

    Examples are ``theorem-1`` for an upper bound, ``near-uncoded`` for a lower bound, and ``closed-form`` for
    either. docs/optimum-mathematics.md lists them, and links to their proofs.
    """

    name: str
