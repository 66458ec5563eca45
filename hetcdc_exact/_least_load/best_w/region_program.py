"""The linear program that finds the best evidence for one region of assignments.

A *region* is all the w that are weighted means of a few given ones, its *corners*. The nodes are numbered by
ascending w. We do not know which node then has which m, so the bound must hold for every order of the m.

The program gives each corner a weight and a placement of its own, and adds up the values that they leave to
be sent. Its multipliers are the evidence: one sum of inequalities for the whole region, and for each corner,
prices on the files that the nodes map. docs/evidence/every-w-regions.md has the proof.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations
from typing import NamedTuple

from hetcdc_exact._least_load.best_w.inequalities import Pair, row
from hetcdc_exact._least_load.checker.every_w_regions import Corner, Region
from hetcdc_exact._solvers.linear import LinearProgram, Name, Vertex

_DECIMALS = 12
"""Multipliers that need not be exact are rounded to so many places, which is finer than the solver works."""


class Solution(NamedTuple):
    """What the program says of a region."""

    bound: float
    weights: list[float]
    """The corners' weights. They give the w at which the bound is weakest."""
    evidence: Region


def program_size(K: int, pairs: int) -> int:
    """Return about how many rows a region's program has, with so many inequalities."""
    return pairs + 5 * K * (1 << K) // 2


def region_program(m: Sequence[Fraction], corners: Sequence[Corner], pairs: Iterable[Pair]) -> LinearProgram:
    """Return the program, with the inequalities that ``pairs`` name."""
    K, program = len(m), LinearProgram()
    program.costs["h", "1" * K] = 1
    for pair in pairs:
        program.require(("pair", pair), row(pair))
    lacks = dict.fromkeys(
        name for terms, _, _ in program.rows.values() for name in terms if name[0] == "lacks"
    )
    for name in lacks:
        _, k, mapping = name
        parts = {("unmapped", i, mapping): -w[k] for i, w in enumerate(corners) if w[k]}
        program.require(name, {name: 1, **parts}, equal=True)
    for i in range(len(corners)):
        _require_placement(program, m, i)
    program.require(
        ("weights",), {("unmapped", i, frozenset()): 1 for i in range(len(corners))}, 1, equal=True
    )
    return program


def _require_placement(program: LinearProgram, m: Sequence[Fraction], corner: int) -> None:
    """Add the corner's placement. Its shares add up to the corner's weight: what an empty F does not map."""
    sets = _sets(len(m))
    for F in (frozenset(), *sets[:-1]):
        placed = {("placement", corner, T): -1 for T in sets if T.isdisjoint(F)}
        program.require(name := ("unmapped", corner, F), {name: 1, **placed}, equal=True)
    # Whichever nodes have which m, no j of them map more than the j greatest m allow.
    most = [Fraction(0), *accumulate(sorted(m, reverse=True))]
    for nodes in sets:
        unmapped = {("unmapped", corner, frozenset([k])): 1 for k in nodes}
        weight: dict[Name, Fraction] = {("unmapped", corner, frozenset()): most[len(nodes)] - len(nodes)}
        program.require(("budget", corner, nodes), {**weight, **unmapped})


@cache
def _sets(K: int) -> tuple[frozenset[int], ...]:
    """Return the sets of one node or more, from the smallest up."""
    return tuple(frozenset(nodes) for size in range(1, K + 1) for nodes in combinations(range(K), size))


def solution_at(K: int, vertex: Vertex) -> Solution:
    """Read the solution of a region's program. Its multipliers are rounded."""
    weights = [vertex.values.get(("unmapped", i, frozenset()), 0.0) for i in range(K)]
    unit = 10**_DECIMALS
    rounded = {name: Fraction(round(y * unit), unit) for name, y in vertex.multipliers.items()}
    return Solution(vertex.objective, weights, evidence_of(K, rounded))


def evidence_of(K: int, multipliers: Mapping[Name, Fraction]) -> Region:
    """Return the evidence that the multipliers of a region's program make."""
    positive = {name: y for name, y in multipliers.items() if y > 0}
    prices = [[Fraction(0)] * K for _ in range(K)]
    for name, y in positive.items():
        if name[0] == "budget":
            _, corner, nodes = name
            for k in nodes:
                prices[corner][k] += y
    pairs = {name[1]: y for name, y in positive.items() if name[0] == "pair"}
    return Region(pairs, tuple(map(tuple, prices)))
