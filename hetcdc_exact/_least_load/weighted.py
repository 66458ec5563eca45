"""Search for the weighted bound, a lower bound that is quick for any number of nodes.

Let G be the nodes of the pools, and a_T the share of the files that exactly the nodes of T map. Then

    L ≥ Σ_T a_T · w(G∖T) / (|G ∩ T| + o),

where o is 1 if the cluster has *outsiders*, nodes that are not in G, and 0 otherwise. The factor of a_T is
the *cost* of T. A linear program finds the placement that makes the sum least. Its multipliers give each pool
a *price* for mapping a file, and those prices are the evidence. docs/evidence/weighted.md has the proof, and
docs/evidence/prices.md explains prices.

For a given number of nodes, the cost is linear in how many come from each pool. So the program needs a
variable only for each size of set and each pool, and none for each set.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from hetcdc_exact._least_load.evidence import Pool, WeightedBound
from hetcdc_exact._solvers.linear import LinearProgram, Name, solve

_ROUNDS = 12
"""The most programs that are solved. Stopping early leaves a true bound, which may be a little lower."""
_SIZES_PER_ROUND = 8
"""The most sizes of set that a round adds. More would save rounds, and make each program larger."""
_DENSE_SIZES = 100
"""Every size of set below this, or this near to Σm, may be added to the program."""
_SPARSE_RATIO, _SPARSE_SIZES = 1.01, 700
"""The other sizes that may be added grow by this ratio, for this many steps: from 100 to over 100,000.

Looking at every size would be slow for a large cluster, and sizes 1% apart cost nearly the same.
"""
_FIRST_RATIO, _FIRST_STEPS = 4, 9
"""The first program has the sizes 1, 4, 16, … 4⁸ away from Σm, so that a few sizes span a wide range."""
_FEW_POOLS, _FINE_SLACK, _COARSE_SLACK = 16, 1e-13, 1e-5
"""A size is added only if it undercuts those in the program by more than a slack, as a part of their cost.

Up to 16 pools, the slack only covers the error of floats, so that the bound can be exact. With more pools
each round takes longer, and the coarse slack gives up a little of the bound to stop sooner.
"""


def weighted_bound(pools: Sequence[Pool], share: Fraction, outsiders: bool) -> tuple[WeightedBound, float]:
    """Return the evidence with the best prices that are found, and the bound that the solver expects.

    ``share`` is the sum of w over the pools' nodes. The program starts with a few sizes of set. Each round
    adds sizes at which some set's cost plus price is lower than at those in the program.
    """
    K, copies = sum(pool.size for pool in pools), sum(pool.size * pool.m for pool in pools)
    first, middle = int(not outsiders), floor(copies)
    sparse = (int(_DENSE_SIZES * _SPARSE_RATIO**i) for i in range(_SPARSE_SIZES))
    near = [*range(_DENSE_SIZES), *range(middle - _DENSE_SIZES, middle + _DENSE_SIZES), *sparse, K]
    candidates = sorted({s for s in near if first <= s <= K})
    steps = [sign * _FIRST_RATIO**i for sign in (-1, 1) for i in range(_FIRST_STEPS)]
    sizes = {s for s in (first, K, middle, *(middle + step for step in steps)) if first <= s <= K}
    # Neighbouring sizes differ by about 1/size², which must not drown in the solver's tolerance.
    scale = ceil(copies + 1) ** 2
    slack = _FINE_SLACK if len(pools) <= _FEW_POOLS else _COARSE_SLACK
    for _ in range(_ROUNDS):
        vertex = solve(_program(pools, share, outsiders, sorted(sizes), scale))
        prices = [vertex.multipliers.get(("budget", c), 0) / scale for c in range(len(pools))]
        terms = _least_terms(pools, float(share), outsiders, prices, candidates)
        level = min(terms[s] for s in sizes if s in terms)
        cheaper = sorted((s for s in candidates if terms[s] < level * (1 - slack)), key=terms.__getitem__)
        if not cheaper:
            break
        sizes.update(cheaper[:: -(-len(cheaper) // _SIZES_PER_ROUND)])
    dual = vertex.dual()
    exact = tuple(max(Fraction(0), dual.get(("budget", c), Fraction(0))) / scale for c in range(len(pools)))
    return WeightedBound(tuple(pools), share, exact), vertex.objective / scale


def _program(
    pools: Sequence[Pool], share: Fraction, outsiders: bool, sizes: list[int], scale: int
) -> LinearProgram:
    """Return the program that minimises ``scale`` times the bound, over placements on sets of these sizes.

    The variable ``("size", s)`` is the share of the files that s of the pools' nodes map. The variable
    ``("copies", s, c)`` is that share times the mean number of those nodes that are in pool c.
    """
    program = LinearProgram()
    for s in sizes:
        program.costs["size", s] = scale * share / (s + outsiders)
        copies: dict[Name, int] = {("copies", s, c): 1 for c in range(len(pools))}
        program.require(("size", s), copies | {("size", s): -s}, equal=True)
        for c, pool in enumerate(pools):
            program.costs["copies", s, c] = -scale * pool.w / (s + outsiders)
            if pool.size < s:
                program.require(("copies", s, c), {("size", s): pool.size, ("copies", s, c): -1})
    program.require(("files",), {("size", s): 1 for s in sizes}, 1, equal=True)
    for c, pool in enumerate(pools):
        program.require(("budget", c), {("copies", s, c): -1 for s in sizes}, -pool.size * pool.m)
    return program


def _least_terms(
    pools: Sequence[Pool], share: float, outsiders: bool, prices: list[float], sizes: list[int]
) -> dict[int, float]:
    """Return, for each s in ``sizes``, the least cost plus price of a set of s nodes.

    That is share/(s + o), plus price − w/(s + o) for each node of the set. So the cheapest set takes the
    nodes for which the latter is least.
    """
    rough = [(price, float(pool.w), pool.size) for price, pool in zip(prices, pools, strict=True)]
    terms = {}
    for s in sizes:
        term, left = share / (s + outsiders), s
        for cost, count in sorted((price - w / (s + outsiders), n) for price, w, n in rough):
            term += cost * min(count, left)
            if (left := left - count) <= 0:
                break
        terms[s] = term
    return terms
