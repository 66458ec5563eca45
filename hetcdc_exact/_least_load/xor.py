"""Find the XOR scheme with the least load, by a linear program. Its load is an upper bound.

The program chooses a placement and the messages together. The solver works in floats, so its answer is then
repaired into a scheme that is exactly valid. docs/evidence/xor.md describes these schemes.

In this module t is the counts of a set of nodes that maps some files, and g is the counts of a group. The
letters c, i and j are indices of pools. A *design* is a scheme, as an ``XorDesign``.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor

from hetcdc_exact._least_load.counts import all_counts, counts_by_size, shifted
from hetcdc_exact._least_load.evidence import Counts, Pool, XorDesign
from hetcdc_exact._solvers.linear import LinearProgram, Name, SolverError, Vertex, solve

_ZERO = Fraction(0)
_LARGEST_SET_PER_COPY, _LARGEST_SET_EXTRA = 3, 64
"""``widest_range`` looks at sets of up to 3·⌈Σm⌉ + 64 nodes.

Few files can be on sets so far above the mean, and a pool of split nodes has too many sizes to list.
"""


def design_size(pools: Sequence[Pool], largest: int | None = None, smallest: int = 1) -> int:
    """Return about how many variables ``design_program`` has. This is the size that the budget limits."""
    return sum(_variables(pools, largest or sum(pool.size for pool in pools))[smallest:])


def widest_range(pools: Sequence[Pool], budget: int) -> range:
    """Return how many nodes may map a file, as the widest range whose program is within ``budget``.

    The range starts as Σm rounded down and up, and grows at both ends. It is empty if even that start is too
    large, or if Σm < 1.
    """
    copies = sum(pool.size * pool.m for pool in pools)
    if copies < 1:
        return range(0)
    largest = _LARGEST_SET_PER_COPY * ceil(copies) + _LARGEST_SET_EXTRA
    variables = _variables(pools, min(largest, sum(pool.size for pool in pools if pool.m)))
    low, high = floor(copies), ceil(copies)
    if (budget := budget - sum(variables[low : high + 1])) < 0:
        return range(0)
    while True:
        before = budget
        if low > 1 and variables[low - 1] <= budget:
            low -= 1
            budget -= variables[low]
        if high + 1 < len(variables) and variables[high + 1] <= budget:
            high += 1
            budget -= variables[high]
        if budget == before:
            return range(low, high + 1)


def _variables(pools: Sequence[Pool], largest: int) -> list[int]:
    """Return a list whose entry s is about how many variables the sets of s nodes add to the program.

    The sets with the same counts share their variables. They have one for their files, and one for their
    group. For each pool in the set they also have a send, and a move for each pool with a node outside the
    set.
    """
    sizes = [pool.size for pool in pools]
    K, C, alone = sum(sizes), len(sizes), sizes.count(1)
    ways = counts_by_size([pool.size if pool.m else 0 for pool in pools], min(largest, K))
    return [count * (2 + min(s, C) * (1 + C - s * alone // K)) for s, count in enumerate(ways)]


def delivery_program(pools: Sequence[Pool], holders: Iterable[Counts], smallest: int = 1) -> LinearProgram:
    """Return the part of the program that delivers the values, if the files are at the counts ``holders``.

    The caller adds the rows that limit or fix the placement. The variables are:

    - ``("placement", t)``: the share of the files that the sets t map.
    - ``("moves", c, t, i)``: the values for pool c that the sets t leave to their subsets with one node fewer
      of pool i. No values move to a set of fewer than ``smallest`` nodes.
    - ``("sends", g, j)``: the length of the messages that nodes of pool j send in the groups g.
    - ``("group", g)``: the sum of those over j. The program minimises the total of these, which is the load.
    """
    sizes = [pool.size for pool in pools]
    program = LinearProgram()
    placed = dict.fromkeys(holders)
    for c, pool in enumerate(pools):
        waiting = [t for t in placed if t[c] < sizes[c] and pool.w]
        rows: dict[Counts, dict[Name, Fraction | int]]
        rows = {t: {("placement", t): -pool.w * (sizes[c] - t[c])} for t in waiting}
        for t in waiting:
            for i in range(len(t)) if sum(t) > smallest else ():
                if t[i]:
                    if (fewer := shifted(t, i, -1)) not in rows:
                        rows[fewer] = {}
                        waiting.append(fewer)
                    rows[t]["moves", c, t, i], rows[fewer]["moves", c, t, i] = 1, -1
        for t, terms in rows.items():
            g = shifted(t, c)
            if ("group", g) not in program.costs:
                program.costs["group", g] = 1
                senders = {("sends", g, j): -1 for j, count in enumerate(g) if count}
                program.require(("group", g), {("group", g): 1, **senders}, equal=True)
            program.require(("demand", c, t), terms | {("group", g): g[c], ("sends", g, c): -1})
    return program


def require_budgets(program: LinearProgram, pools: Sequence[Pool], holders: Sequence[Counts]) -> None:
    """Add the rows that make the variables ``("placement", t)`` a placement that the nodes have room for.

    The shares a_t add up to 1, and Σ_t t[c]·a_t ≤ size·m for each pool c.
    """
    program.require(("files",), {("placement", t): 1 for t in holders}, 1, equal=True)
    for c, pool in enumerate(pools):
        program.require(
            ("budget", c), {("placement", t): -t[c] for t in holders if t[c]}, -pool.size * pool.m
        )


def best_design(pools: Sequence[Pool], largest: int | None = None, smallest: int = 1) -> XorDesign:
    """Return the best XOR scheme that puts each file on ``smallest`` to ``largest`` nodes."""
    return design_at(pools, solve(design_program(pools, largest, smallest)))


def design_program(pools: Sequence[Pool], largest: int | None, smallest: int) -> LinearProgram:
    """Return the program for the best XOR scheme that puts each file on ``smallest`` to ``largest`` nodes."""
    holders = list(all_counts([pool.size if pool.m else 0 for pool in pools], smallest, largest))
    program = delivery_program(pools, holders, smallest)
    require_budgets(program, pools, holders)
    return program


def design_at(pools: Sequence[Pool], vertex: Vertex) -> XorDesign:
    """Return the scheme at a solution of ``design_program``, repaired if that is not exactly valid."""
    return repaired_design(pools, vertex.primal())


def repaired_design(pools: Sequence[Pool], values: Mapping[Name, Fraction]) -> XorDesign:
    """Return an exactly valid scheme that is close to these values of the program's variables.

    The values may break the program's rows, as rounded floats do. The repair may then raise the load.
    """
    wanted = {name[1]: share for name, share in values.items() if name[0] == "placement"}
    return _delivered(pools, _placed(pools, wanted), values)


def best_delivery(pools: Sequence[Pool], placement: Mapping[Counts, Fraction]) -> XorDesign:
    """Return the best XOR scheme for a given placement."""
    placement = {t: share for t, share in placement.items() if share}
    program = delivery_program(pools, placement)
    for t, share in placement.items():
        program.require(("placement", t), {("placement", t): 1}, share, equal=True)
    return _delivered(pools, placement, solve(program).primal())


def _placed(pools: Sequence[Pool], wanted: Mapping[Counts, Fraction]) -> dict[Counts, Fraction]:
    """Return a valid placement that is close to ``wanted``. Both map counts to a share of the files.

    Each share is cut down as far as is needed to stay within the pools' m, and to leave room for one copy of
    all the other files. The files that are left over go on one node each.
    """
    room = [pool.size * pool.m for pool in pools]
    left, spare = Fraction(1), sum(room, _ZERO) - 1
    if spare < 0:
        raise SolverError("the nodes cannot map every file")
    placement: dict[Counts, Fraction] = defaultdict(Fraction)
    singles = [(shifted((0,) * len(pools), c), Fraction(1)) for c in range(len(pools))]
    for t, asked in sorted((item for item in wanted.items() if item[1] > 0), key=lambda x: x[1]) + singles:
        copies = sum(t) - 1
        limits = [room[c] / count for c, count in enumerate(t) if count]
        if share := min(asked, left, spare / copies if copies else left, *limits):
            placement[t] += share
            left, spare = left - share, spare - share * copies
            room = [rest - count * share for rest, count in zip(room, t, strict=True)]
    return dict(sorted(placement.items()))


def _delivered(
    pools: Sequence[Pool], placement: Mapping[Counts, Fraction], values: Mapping[Name, Fraction]
) -> XorDesign:
    """Return a scheme that delivers all that the nodes lack under ``placement``.

    It takes the sends in ``values``, and the moves as far as there are values to move. It goes from the
    largest sets down, and lengthens a message wherever something is still owed.
    """
    sizes = [pool.size for pool in pools]
    sends: dict[tuple[Counts, int], Fraction] = defaultdict(Fraction)
    sends |= {name[1:]: x for name, x in values.items() if name[0] == "sends" and x > 0}
    moves = {}
    levels: dict[int, dict[tuple[int, Counts], Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for t, share in placement.items():
        for c, pool in enumerate(pools):
            if pool.w and t[c] < sizes[c]:
                levels[sum(t)][c, t] = pool.w * (sizes[c] - t[c]) * share
    while levels:
        level = max(levels)
        for (c, t), demand in levels.pop(level).items():
            held = [i for i, count in enumerate(t) if count]
            for i in held:
                if (moved := min(demand, values.get(("moves", c, t, i), _ZERO))) > 0:
                    moves[c, t, i] = moved
                    demand -= moved
                    levels[level - 1][c, shifted(t, i, -1)] += moved
            g = shifted(t, c)
            demand -= sum(sends[g, j] * (g[c] - (j == c)) for j in held if (g, j) in sends)
            if demand > 0:
                sends[g, held[0]] += demand / (g[c] - (held[0] == c))
    return XorDesign(tuple(pools), dict(placement), moves, dict(sends))
