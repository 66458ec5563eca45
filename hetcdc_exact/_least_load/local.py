"""Find a good XOR scheme for a cluster whose whole XOR program is far too large to solve.

The best scheme tends to use few sets of nodes, all much alike. So this *local search* solves the program of
xor.py on a few sets only, then on the sets near those that the solution used, and so on. It need not find the
best scheme. Sets are known by their counts, and ``sets`` is how many counts a program keeps.

docs/evidence/xor.md describes the schemes, and docs/evidence/turns.md those in which nodes take turns.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from math import floor, inf

from hetcdc_exact._least_load.counts import nearby_counts, rounded_counts
from hetcdc_exact._least_load.evidence import Counts, Pool, RotatedDesign, XorDesign
from hetcdc_exact._least_load.xor import delivery_program, design_at, repaired_design, require_budgets
from hetcdc_exact._solvers.linear import LinearProgram, Name, SolverError, Vertex, solve
from hetcdc_exact._support.progress import report

_ROUNDS = 10
"""The most rounds of a search. Each moves the sets by a node or two in each pool, and about ten suffice."""
_LEAST_GAIN = 5e-4
"""A round that lowers the load by less than this part of it is the last."""
_GRID = 10**15
"""For nodes in turns, each m is rounded down to a multiple of 1 over this, about as fine as a float."""
_DECIMALS = 15
"""The solver's floats are rounded to this many decimal places, which keeps the evidence short."""
_ROWS_PER_POOL = 40
"""For nodes in turns, about the most rows that limit one pool's m.

A pool of n nodes has n such limits. Those left out of the program are met afterwards, at next to no loss.
"""
_LEAST_POWER, _MOST_POWER, _COPIES_PER_POWER = 0.5, 1.5, 10
"""``_runs`` uses the power Σm/10, kept between 0.5 and 1.5.

A greater power spends more of the pools on the smallest nodes, and leaves fewer for the others.
"""
_SMALL_NODE = 0.1
"""``_runs`` hardly tells apart nodes below this part of the mean m, since they map next to nothing."""
_BELOW_SMALLEST, _BELOW_COMMONEST = 1, 2
"""In the last program, values may move to sets this many nodes below the smallest and the commonest set.

Both limits apply. Each size further down multiplies the program, and values seldom gain by going there.
"""
_LAST_SETS_DIVISOR = 2
"""The last program keeps the number of sets divided by this, since its moves make each set cost more."""

Budgets = Callable[[LinearProgram, Sequence[Counts]], None]
"""A function that adds to a program the rows which limit the files at the given counts."""


def local_design(pools: Sequence[Pool], sets: int) -> tuple[XorDesign, float]:
    """Return the scheme that a local search finds for these pools, and the load that the solver expects."""
    vertex = _descend(pools, sets, lambda program, holders: require_budgets(program, pools, holders))
    return design_at(pools, vertex), vertex.objective


def local_load(pools: Sequence[Pool], sets: int) -> float:
    """Return the load that a local search reaches, as a float, without building or checking its scheme."""
    return _descend(pools, sets, lambda program, holders: require_budgets(program, pools, holders)).objective


def rotated_design(m: Sequence[Fraction], w: Fraction, levels: int, sets: int) -> RotatedDesign:
    """Return a scheme for K imagined nodes in at most ``levels`` pools, whose roles the real nodes swap.

    ``m`` has the real nodes' shares, and every imagined node reduces the share ``w``. The program chooses
    each pool's m too. The real nodes can take turns in those roles if, for every j, the j smallest imagined m
    add up to no more than the j smallest real m. So a pool can have nearly the mean m of its nodes, where
    merging them would give it their least.
    """
    rough = [floor(x * _GRID) for x in m]
    order = sorted(range(len(m)), key=rough.__getitem__)
    room = [0, *accumulate(rough[k] for k in order)]
    runs = _runs([rough[k] / _GRID for k in order], levels)

    def pools_with(copies: Sequence[Fraction]) -> list[Pool]:
        """Return the pools, each with as much of its total m in ``copies`` as there is room for."""
        pools, used = [], 0
        for total, (a, b) in zip(copies, runs, strict=True):
            limits = ((room[j] - used) // (j - a) for j in range(a + 1, b + 1))
            level = max(0, min(_GRID, floor(total * _GRID / (b - a)), *limits))
            pools.append(Pool(tuple(sorted(order[a:b])), Fraction(level, _GRID), w))
            used += level * (b - a)
        return pools

    def budgets(program: LinearProgram, holders: Sequence[Counts]) -> None:
        """Add the variable ``("copies", c)`` for pool c's total m, and the limits on the j smallest m."""
        program.require(("files",), {("placement", t): 1 for t in holders}, 1, equal=True)
        for c, (a, b) in enumerate(runs):
            program.require(
                ("budget", c), {("copies", c): 1} | {("placement", t): -t[c] for t in holders if t[c]}
            )
            before: dict[Name, Fraction | int] = {("copies", d): -1 for d in range(c)}
            for j in sorted({a + 1, *range(b, a, -1 - (b - a) // _ROWS_PER_POOL)}):
                terms = before | {("copies", c): Fraction(a - j, b - a)}
                program.require(("smallest", j), terms, Fraction(-room[j], _GRID))

    vertex = _descend(pools_with([Fraction(len(m))] * len(runs)), sets, budgets)
    values = {name: round(Fraction(x), _DECIMALS) for name, x in vertex.values.items()}
    pools = pools_with([values.get(("copies", c), Fraction(0)) for c in range(len(runs))])
    return RotatedDesign(repaired_design(pools, values))


def _runs(m: Sequence[float], levels: int) -> list[tuple[int, int]]:
    """Cut the ascending ``m`` into at most ``levels`` runs of similar nodes. Return each start and stop.

    Each node goes to the nearest of some evenly spaced values of m^(−power), so small nodes are told apart
    more finely than large ones. The greater Σm is, the more the load rests on the smallest nodes alone, and
    so the greater the power.
    """
    copies = sum(m)
    power = min(_MOST_POWER, max(_LEAST_POWER, copies / _COPIES_PER_POWER))
    scaled = [(x * len(m) / copies + _SMALL_NODE) ** -power for x in m]
    # The first level is at the smallest node, and the last is half a step short of the largest.
    spacing = (scaled[0] - scaled[-1]) / (levels - 0.5) or 1
    nearest = [min(levels - 1, round((scaled[0] - x) / spacing)) for x in scaled]
    starts = [j for j in range(len(m)) if j == 0 or nearest[j] != nearest[j - 1]]
    return list(zip(starts, [*starts[1:], len(m)], strict=True))


def _descend(pools: Sequence[Pool], sets: int, budgets: Budgets) -> Vertex:
    """Run the local search, and return the solution of its last program.

    While the search looks for a placement, it allows no moves: each value is sent in the group made of its
    receiver and all the nodes that map its file. The last program also lets values move to smaller groups.
    """

    def solved(holders: Sequence[Counts], smallest: int) -> Vertex:
        program = delivery_program(pools, holders, smallest)
        budgets(program, holders)
        return solve(program)

    sizes = [pool.size if pool.m else 0 for pool in pools]
    if sum(means := [pool.size * pool.m for pool in pools]) < 1:
        raise SolverError("its pools cannot map every file")
    used, load = rounded_counts(means), inf
    for done in range(_ROUNDS):
        report("improving an XOR scheme", done, _ROUNDS)
        vertex = solved(nearby_counts(used, sizes, sets), sum(sizes))
        used = {name[1]: x for name, x in vertex.values.items() if name[0] == "placement" and x > 0}
        if not used:
            raise SolverError("the solver placed no files")
        if vertex.objective > load * (1 - _LEAST_GAIN):
            break
        load = vertex.objective
    commonest = max(used, key=used.__getitem__)
    smallest = max(1, min(map(sum, used)) - _BELOW_SMALLEST, sum(commonest) - _BELOW_COMMONEST)
    return solved(nearby_counts(used, sizes, sets // _LAST_SETS_DIVISOR), smallest)
