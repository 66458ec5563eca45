"""Find a scheme as a *table*: a whole number of files for every set of about Σm nodes.

This gives an upper bound for a few dozen nodes that all differ, which pools would describe badly.
node_sets.py fits a share of the files to each set, in floats. This module rounds those shares to whole files,
so that no node maps more than its m. docs/evidence/table.md gives the load of a table.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from math import ceil, comb, floor, lcm

import numpy as np

from hetcdc_exact._least_load.evidence import Counts, Pool, TableDesign, XorDesign
from hetcdc_exact._least_load.node_sets import Array, Levels, fitted_shares
from hetcdc_exact._least_load.xor import repaired_design
from hetcdc_exact._solvers.linear import Name, SolverError
from hetcdc_exact._support.progress import report

_FILES_PER_SET = 10**5
"""A table has this many files for each of its largest sets.

That is enough for rounding to cost only about 10⁻⁵ of the load, and few enough for a short certificate.
"""
_LARGEST_DENOMINATOR = 10**12
"""The number of files is made a multiple of the m's common denominator only if that is at most this.

The fit computes in floats and 64-bit integers, which must hold every number of files exactly.
"""
_NORMS = 4
"""The fit replaces each maximum by a p-norm, with this many values of p: 8, 16, 32 and 64.

A greater p is nearer to the true maximum, but gains under a thousandth of the load.
"""
_ROUNDS = 600
"""The most rounds of the fit. After about this many, it has stopped gaining."""
_VISITS = 60_000_000
"""A large table gets fewer rounds, so that its entries times its rounds are at most this.

That is four times what ``hetcdc plan`` allows for the same fit.
"""


def table_design(m: Sequence[Fraction], w: Sequence[float], largest: int) -> TableDesign:
    """Return a table that puts each file on at most ``largest`` nodes, and on as many as m allows."""
    K = len(m)
    # With file budgets that are whole numbers of files, the table can meet the lower bound exactly.
    files = comb(K, largest) * _FILES_PER_SET
    if (common := lcm(*(x.denominator for x in m))) <= _LARGEST_DENOMINATOR:
        files = -(-files // common) * common
    budgets = np.array([floor(x * files) for x in m])
    copies = min(int(budgets.sum()), largest * files)
    if copies < files:
        raise SolverError("the nodes cannot map every file")
    levels = Levels(K, copies // files, ceil(Fraction(copies, files)))
    report("fitting a table", 0, 1)
    rounds = min(_ROUNDS, _VISITS // sum(level.members.size for level in levels))
    with np.errstate(all="ignore"):
        shares = fitted_shares(
            levels, budgets / files, np.array(w) / max(w), budgets.sum() / files, rounds, _NORMS
        )
    if not np.isfinite(shares).all():
        raise SolverError("no table was found that fits m")
    sizes = np.zeros(levels.count, np.int64)
    for level in levels:
        sizes[level.sets] = _shared_out(files - abs(copies - level.size * files), shares[level.sets])
    _meet_budgets(levels, sizes, budgets)
    return TableDesign(
        {level.size: tuple(sizes[level.sets][np.lexsort(level.holders[::-1])].tolist()) for level in levels}
    )


def _shared_out(total: int, shares: Array) -> Array:
    """Return whole numbers that add up to ``total``, in proportion to ``shares``."""
    running = np.cumsum(shares, dtype=float)
    ends: Array = np.rint(running / running[-1] * total).astype(np.int64)
    return np.diff(ends, prepend=0)


def _meet_budgets(levels: Levels, sizes: Array, budgets: Array) -> None:
    """Change ``sizes``, the number of files at each set, so that node k maps at most ``budgets[k]`` files.

    A node that maps too many hands files to nodes that have room. It takes about the same part from each of
    its sets that lack the receiving node, so that the placement keeps its shape.
    """
    excess = levels.held(sizes).astype(np.int64) - budgets
    for giver in np.flatnonzero(excess > 0):
        for level in levels:
            row, groups = np.nonzero(level.members == giver)
            members = level.members[:, groups]
            for taker in np.flatnonzero(excess < 0) if excess[giver] else ():
                # In each group with both, files move from the group less the taker to it less the giver.
                place, both = np.nonzero(members == taker)
                source, target = level.faces[place, groups[both]], level.faces[row[both], groups[both]]
                if amount := min(excess[giver], -excess[taker], sizes[source].sum()):
                    handed = _shared_out(amount, sizes[source])
                    sizes[source] -= handed
                    sizes[target] += handed
                    excess[giver] -= amount
                    excess[taker] += amount
                if not excess[giver]:
                    break


def spelled_out(pools: Sequence[Pool], table: TableDesign) -> XorDesign:
    """Return a table's scheme as an ``XorDesign``, which lists its placement and every message.

    ``pools`` must have one pool for each node, in the nodes' order.
    """
    K, total = len(pools), sum(map(sum, table.files.values()))

    def counts(nodes: tuple[int, ...]) -> Counts:
        return tuple(int(k in nodes) for k in range(K))

    values: dict[Name, Fraction] = {}
    for s, files in table.files.items():
        at = {nodes: Fraction(n, total) for nodes, n in zip(combinations(range(K), s), files, strict=True)}
        values |= {("placement", counts(nodes)): share for nodes, share in at.items()}
        for group in combinations(range(K), s + 1):
            wants = {k: pools[k].w * at[group[:i] + group[i + 1 :]] for i, k in enumerate(group)}
            left = length = max(*wants.values(), sum(wants.values(), Fraction(0)) / s)
            # A member must hear ``wanted`` from the others, so it can send at most the rest of ``length``.
            for k, wanted in wants.items():
                values["sends", counts(group), k] = sent = min(left, length - wanted)
                left -= sent
    return repaired_design(pools, values)
