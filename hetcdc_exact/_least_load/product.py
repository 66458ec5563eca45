"""Find a scheme in *product form*, an upper bound for clusters with too many sets of nodes to list.

Each node gets one number, its *factor*. Among the sets of one size, a set's share of the files is in
proportion to the product of its nodes' factors. This module fits the factors so that each node maps just
under its m. The checker then works out the load: see docs/evidence/product.md.

A few *large* nodes may be set apart, and get no factor. The others are called *small* here. A ``Kind`` is
then some large nodes and a number of small ones, and stands for all the sets that are so made up.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, product
from math import floor

import numpy as np

from hetcdc_exact._least_load.evidence import Kind, ProductDesign
from hetcdc_exact._least_load.node_sets import Array
from hetcdc_exact._solvers.linear import LinearProgram, Name, SolverError, solve
from hetcdc_exact._support.progress import report

_MARGINS = (1e-10, 1e-6, 1e-3)
"""The part of each m that is left unused, to absorb the fit's error. If a fit fails, the next is tried.

With large nodes the first is skipped, since their program is solved less precisely than that.
"""
_MARGIN_PER_ERROR = 4
"""The fit ends when its error is at most the margin divided by this, which leaves the rest for rounding."""
_FACTOR_PRECISION = 100
"""The least factor is this over the margin, so rounding to whole numbers uses up little of the margin."""
_NEGLIGIBLE_M = 1e-15
"""A node with no more m than this maps nothing. Leaving it out loses less than the margin does."""
_PARTS = 10**15
"""Shares are rounded to multiples of 1 over this, about as fine as a float."""
_HELD_BACK = 1e-9
"""Each move is cut by this part of itself, so that the error of floats cannot move more than there is."""
_FEWER_COPIES, _MORE_COPIES = 1, 2
"""With large nodes, a set may have this many fewer and more nodes than ⌊Σm⌋, and ``reach`` more still.

A wider range gives the program more freedom, and the checker more to add up.
"""
_ROUNDS = 120
"""The most rounds of one fit. A fit that needs more is given up, and tried with a wider margin."""
_DAMPING = 0.7
"""The power to which each correction of a node's odds is raised.

All nodes are corrected at once, and each affects the others, so a full correction would overshoot.
"""
_FINEST_GRID = 48
"""The greatest ``ProductDesign.grid``. A finer grid would improve the bound by under a millionth."""
_GRID_STEPS = 2_000_000
"""About how many steps the checker may spend on the grid. A large cluster gets a coarser grid to fit."""
_BITS_PER_WORD = 8192
"""In estimating those steps, one counts once more for every this many bits in a product of factors."""
_TINY = 1e-300
"""Added to a divisor that may be 0."""


def product_design(
    m: Sequence[Fraction], w: Sequence[float] = (), large: Sequence[int] = (), reach: int = 0
) -> ProductDesign:
    """Return a scheme in product form in which node k maps at most m[k], with each file on about Σm nodes.

    ``large`` lists the nodes to set apart. A small linear program, which needs ``w``, then chooses which of
    them map a file together. Their values may be sent in groups with up to ``reach`` fewer small nodes than
    map the file.
    """
    loads = np.array([float(x) for x in m])
    mapping = loads > _NEGLIGIBLE_M
    mapping[list(large)] = False
    for margin in _MARGINS[bool(large) :]:
        allowed = loads * (1 - margin)
        if large:
            kinds, moves = _with_large(allowed, np.array(w), mapping, large, reach)
        else:
            kinds, moves = _two_sizes(allowed[mapping].sum()), {}
        sizes: dict[int, Fraction] = defaultdict(Fraction)
        for (_, s), share in kinds.items():
            sizes[s] += share
        copies, largest = float(sum(s * share for s, share in sizes.items())), max(sizes)
        with np.errstate(all="ignore"):
            odds = _fitted(loads[mapping] * copies / loads[mapping].sum(), sizes, margin / _MARGIN_PER_ERROR)
        if odds is not None:
            factors = np.zeros(len(m))
            factors[mapping] = odds / odds.min() * _FACTOR_PRECISION / margin
            whole = tuple(map(round, factors.tolist()))
            words = 1 + largest * max(whole).bit_length() // _BITS_PER_WORD
            steps = len(m) * largest * (largest + len(kinds) * (1 + len(large))) * words
            return ProductDesign(whole, kinds, min(_FINEST_GRID, 2 * _GRID_STEPS // steps), moves)
    raise SolverError("no factors were found that fit m")


def _two_sizes(mean: float) -> dict[Kind, Fraction]:
    """Return the shares of the files for sets of ⌊mean⌋ and ⌊mean⌋ + 1 small nodes, with that mean size."""
    if (copies := Fraction(round(mean * _PARTS), _PARTS)) < 1:
        raise SolverError("the nodes have no room to spare")
    shares = {floor(copies): 1 - copies % 1, floor(copies) + 1: copies % 1}
    return {(frozenset(), s): share for s, share in shares.items() if share}


def _with_large(
    m: Array, w: Array, small: Array, large: Sequence[int], reach: int
) -> tuple[dict[Kind, Fraction], dict[tuple[int, Kind, int], Fraction]]:
    """Solve the program that places the large nodes' files, as if the small nodes were all alike.

    ``small`` is True at each node that gets a factor. Return the ``kinds`` and the ``moves`` of a
    ``ProductDesign``.
    """
    copies = m[small].sum()
    # The small nodes count as (Σm)²/Σm² equal ones, which have the same sum of m and of its squares.
    count = copies**2 / (m[small] ** 2).sum()
    # In a group, the small node that wants most is about one standard deviation above their mean.
    y = w[small] * (1 - m[small]) / m[small]
    mean = np.average(y, weights=m[small]) + _TINY
    longest = 1 + np.sqrt(np.average((y / mean - 1) ** 2, weights=m[small]))
    subsets = [frozenset(held) for n in range(len(large) + 1) for held in combinations(large, n)]
    totals = range(max(1, floor(m.sum()) - _FEWER_COPIES), floor(m.sum()) + _MORE_COPIES + reach + 1)
    kinds = [(held, t - len(held)) for held in subsets for t in totals if 0 <= t - len(held) < count]
    program = LinearProgram()
    program.require("files", dict.fromkeys(kinds, 1), 1, equal=True)
    program.require("small", {kind: -kind[1] for kind in kinds}, -Fraction(copies))
    for k in large:
        program.require(k, {kind: -1 for kind in kinds if k in kind[0]}, -Fraction(m[k]))
    moves = _allow_moves(program, kinds, large, reach)
    for held, s in product(subsets, range(totals[-1] + 2)):
        # Take the groups of the large nodes ``held`` and s small ones. Each variable here is a share of the
        # files. Per unit of it, the pair is what all the members want together, and the most that one wants.
        wants: dict[Name, tuple[float, float]]
        wants = {("wants", k, (held - {k}, s)): (w[k], w[k]) for k in held if (held - {k}, s) in kinds}
        if (held, s - 1) in kinds:
            lacked = w[small].sum() * (1 - (s - 1) / count)
            wants[held, s - 1] = lacked, lacked * longest / s
        if wants:
            program.costs[group := ("group", held, s)] = 1
            total = {kind: -Fraction(together) for kind, (together, _) in wants.items()}
            program.require(group, {group: len(held) + s - 1, **total})
            for kind, (_, alone) in wants.items():
                program.require((group, kind), {group: 1, kind: -Fraction(alone)})
    values = solve(program).values
    whole = {kind: number for kind in kinds if (number := round(values.get(kind, 0) * _PARTS)) > 0}
    if not any(s for _, s in whole):
        raise SolverError("the small nodes were left no files")
    shares = {kind: Fraction(number, sum(whole.values())) for kind, number in whole.items()}
    parts = {}
    for (k, kind), targets in moves.items():
        moved = {s: x for s in targets if (x := values.get(("moves", k, kind, s), 0)) > 0 and kind in shares}
        for s, x in moved.items():
            part = x / max(values[kind], sum(moved.values())) * (1 - _HELD_BACK)
            parts[k, kind, s] = Fraction(floor(part * _PARTS), _PARTS)
    return shares, parts


def _allow_moves(
    program: LinearProgram, kinds: Sequence[Kind], large: Sequence[int], reach: int
) -> dict[tuple[int, Kind], list[int]]:
    """Let the program send a large node's values in groups with up to ``reach`` fewer small nodes.

    This adds ``("moves", k, kind, s)``, the share of the files whose values for node k such sets leave to
    their subsets with s small nodes. It also adds ``("wants", k, kind)``, the share that they serve to k
    after all moves. Return, for each ``(k, kind)``, the values that s may take.
    """
    targets = {
        (k, (held, size)): [s for s in range(size - reach, size) if (held, s) in kinds]
        for k, (held, size) in product(large, kinds)
        if k not in held
    }
    rows: dict[tuple[int, Kind], dict[Name, Fraction | int]]
    rows = {(k, kind): {("wants", k, kind): 1, kind: -1} for k, kind in targets}
    for (k, (held, size)), sizes in targets.items():
        program.require(
            ("stays", k, held, size), {(held, size): 1} | {("moves", k, (held, size), s): -1 for s in sizes}
        )
        for s in sizes:
            rows[k, (held, size)][move := ("moves", k, (held, size), s)] = 1
            rows[k, (held, s)][move] = -1
    for key, terms in rows.items():
        program.require(("wants", *key), terms)
    return targets


def _fitted(target: Array, sizes: dict[int, Fraction], tolerance: float) -> Array | None:
    """Return factors at which each node k maps about the share ``target[k]``, or None if the fit fails.

    ``sizes`` gives the share of the files for each number of small nodes in a set. The factors are the odds
    of ``_chances``. They are corrected until no node maps more than (1 + tolerance) times its target.
    """
    odds: Array = target / (1 - target)
    for done in range(_ROUNDS):
        report("fitting the product form", done, _ROUNDS)
        held, missed = _chances(odds, sizes)
        if (held <= target * (1 + tolerance)).all():
            return odds
        odds = odds * (target / held * missed / (1 - target)) ** _DAMPING
        # Only ratios matter. Keeping the expected size of a set near Σm keeps the floats in range.
        odds *= target.sum() / (odds / (1 + odds)).sum()
    return None


def _chances(odds: Array, sizes: dict[int, Fraction]) -> tuple[Array, Array]:
    """Return two arrays: the share of the files that each node maps, and the share that it lacks.

    Toss a coin for each node, whose odds of heads are that node's factor. Given that s coins show heads, the
    chance of each set of heads is in proportion to the product of its factors. So the share that a node maps
    is its chance of heads given s, averaged over the s in ``sizes``.
    """
    heads, tails = odds / (1 + odds), 1 / (1 + odds)
    before, after = (_head_counts(heads[::way], tails[::way], max(sizes)) for way in (1, -1))
    held, missed = np.zeros(len(odds)), np.zeros(len(odds))
    for s, share in sizes.items():
        for total, coin, others in ((held, heads, s - 1), (missed, tails, s))[s == 0 :]:
            ways = np.einsum("ij,ij->i", before[:-1, : others + 1], after[-2::-1, others::-1])
            total += float(share) * coin * ways / before[-1, s]
    return held, missed


def _head_counts(heads: Array, tails: Array, most: int) -> Array:
    """Return an array with, at [k, s], the chance that the first k coins show s ≤ ``most`` heads."""
    table = np.zeros((len(heads) + 1, most + 1))
    table[0, 0] = 1
    for k, (head, tail) in enumerate(zip(heads.tolist(), tails.tolist(), strict=True)):
        table[k + 1] = tail * table[k]
        table[k + 1, 1:] += head * table[k, :-1]
    return table
