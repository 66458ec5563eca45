"""Search for the strongest lower bounds: the linear programs of two and of three states.

A *state* (F, W) supposes that the files of the nodes in F are known, and the functions of those in W, which
is a part of F. Then x_j(F, W) is the entropy of node j's message, given the state and the messages of the
nodes before j. Their sum over j is g(F, W), and the load is at least g(∅, ∅). Any scheme's x obey the
inequalities of docs/evidence/messages.md, so the least g(∅, ∅) that those allow is a lower bound. The
evidence says how many times to add up each inequality: see docs/evidence/entropy.md.

The methods are named for what a node can be. With three states it is outside F, in F only, or in W too. With
two states W = F, which makes a smaller and weaker program. Each of its rows is a sum of inequalities of three
states, so both give the same sort of evidence.

Sets are known by their counts: f for F, and u for W. The variable ``("x", c, f, u)`` is x_j(F, W) for a node
j of pool c outside F.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from math import comb, prod

from hetcdc_exact._least_load.counts import all_counts, shifted
from hetcdc_exact._least_load.evidence import Counts, EntropyBound, MeanEntropyBound, Pool, Step
from hetcdc_exact._least_load.xor import require_budgets
from hetcdc_exact._solvers.linear import LinearProgram, Name, Vertex

_NODES_PER_EXTRA_ROW = 16
"""For each possible counts of a set, the size has one extra row for every 16 nodes of the cluster.

The rows of ``_shares_within`` get longer as the pools grow, and a long row slows the solver more.
"""
_DECIMALS = 18
"""Multipliers that are floats are rounded to this many decimal places, which keeps the evidence short."""


def entropy_size(sizes: Sequence[int], states: int) -> int:
    """Return the size of ``entropy_program`` for pools with these numbers of nodes: about how many rows."""
    sets = prod(n + 1 for n in sizes)
    # The share of the states in which a pool has a node outside F; as many have a node in F and outside W.
    free = sum(Fraction(n, n + states - 1) for n in sizes)
    alone = Fraction(sizes.count(1), states**2)
    rows = prod(comb(n + states - 1, n) for n in sizes) * (free + (states - 1) * (free * free - alone))
    return int(rows + sets * (free + Fraction(sum(sizes), _NODES_PER_EXTRA_ROW)))


def entropy_program(
    pools: Sequence[Pool], states: int, nodes: Sequence[tuple[float, float]] = ()
) -> LinearProgram:
    """Return the program of 2 or 3 ``states``, whose minimum is a lower bound on the least load.

    It minimises g(∅, ∅) over the placement and all the x. Each node counts with its pool's w. If ``nodes``
    gives the m and w of every node, each counts with its own w, as in docs/evidence/mean-w.md.
    """
    sizes = tuple(pool.size for pool in pools)
    program = LinearProgram()
    holders = list(all_counts(sizes, 1))
    require_budgets(program, pools, holders)
    within = [_shares_within(program, sizes, holders)] * len(pools)
    needs = [pool.w for pool in pools]
    for c, pool in enumerate(pools if nodes else ()):
        if len({nodes[k][1] for k in pool.nodes}) > 1:
            needs[c] = _require_needs(program, c, [nodes[k] for k in pool.nodes], holders)
            within[c] = _shares_within(program, sizes, holders, ("needs", c))

    def senders(f: Counts) -> list[int]:
        """Return the pools that have a node outside F. The messages of the nodes in F are known."""
        return [c for c, n in enumerate(sizes) if f[c] < n]

    def g(f: Counts, u: Counts, sign: int = 1) -> dict[Name, Fraction | int]:
        """Return the terms of sign·g(F, W)."""
        return {("x", c, f, u): sign * (sizes[c] - f[c]) for c in senders(f)}

    def missing(f: Counts, k: int) -> dict[Name, Fraction | int]:
        """Return the terms of −w_k·U(F), where U(F) is the share of the files that no node of F maps."""
        return {within[k][tuple(n - count for n, count in zip(sizes, f, strict=True))]: -needs[k]}

    def two_states(f: Counts, k: int, more: Counts) -> None:
        """Add the rows for a node of pool k that joins F and W at once. ``more`` is f with that node."""
        others = {("x", c, f, f): sizes[c] - more[c] for c in senders(more)}
        program.require(("joins", f, k), others | g(more, more, -1) | missing(more, k))
        for c in senders(more):
            program.require(("falls", f, k, c), {("x", c, f, f): 1, ("x", c, more, more): -1})

    def three_states(f: Counts, k: int, more: Counts) -> None:
        """Add the rows for a node of pool k that joins F, and then W. ``more`` is f with that node."""
        for u in all_counts(f):
            after = shifted(u, k)
            program.require(Step("decodes", more, u, k), g(more, u) | g(more, after, -1) | missing(more, k))
            for c in senders(more):
                program.require(Step("maps", f, u, k, c), {("x", c, f, u): 1, ("x", c, more, u): -1})
                program.require(
                    Step("reduces", more, u, k, c), {("x", c, more, u): 1, ("x", c, more, after): -1}
                )

    for f in all_counts(sizes, 0, sum(sizes) - 2):
        for k in senders(f):
            (two_states if states == 2 else three_states)(f, k, shifted(f, k))
    nobody = (0,) * len(sizes)
    program.costs = g(nobody, nobody)
    return program


def _require_needs(
    program: LinearProgram, c: int, nodes: Sequence[tuple[float, float]], holders: list[Counts]
) -> Fraction:
    """Add the variables and rows that let pool c count each of its ``nodes`` with its own w.

    Return the pool's mean w, which is the unit of these variables. ``("needs", c, t)`` is the share of the
    files at the counts t, times the mean w of the pool's nodes that lack those files.

    That is least if the nodes of greatest w map the files. But they have only so much room: the files that
    each node maps, times its w, add up to at most Σ m·w. So the program may have to put a share
    ``("light", c, t)`` of the files on the nodes of least w.
    """
    n, mean = len(nodes), sum(w for _, w in nodes) / len(nodes)
    least = [0.0, *accumulate(sorted(w / mean for _, w in nodes))]
    budget: dict[Name, Fraction] = {}
    for t in holders:
        lacking, light, placed = n - t[c], ("light", c, t), ("placement", t)
        heavy = least[n] - least[lacking]
        needs = {("needs", c, t): Fraction(1), placed: -Fraction(least[lacking] / max(1, lacking))}
        budget[placed] = -Fraction(heavy)
        if t[c] and lacking:
            budget[light] = Fraction(heavy - least[t[c]])
            needs[light] = -budget[light] / lacking
            program.require(light, {placed: 1, light: -1})
        program.require(("needs", c, t), needs)
    program.require(("w budget", c), budget, -Fraction(sum(m * w for m, w in nodes) / mean))
    return Fraction(mean)


def _shares_within(
    program: LinearProgram, sizes: Counts, holders: list[Counts], of: tuple[object, ...] = ("placement",)
) -> dict[Counts, Name]:
    """Add a variable for each A(S), the share of the files that only nodes of S map. Return their names.

    The names are keyed by the counts of S. U(F) is A(S) for the nodes S outside F. The sum is over the
    variables ``(*of, t)``, and is taken one pool at a time, which keeps the rows short.
    """
    names: dict[Counts, Name] = {t: (*of, t) for t in holders}
    for c, n in enumerate(sizes):
        chances = [[-Fraction(comb(s, t), comb(n, t)) for t in range(s + 1)] for s in range(n + 1)]
        summed = {s: ("within", of, c, s) for s in holders if s[c]}
        for s, name in summed.items():
            subsets = ((shifted(s, c, t - s[c]), chance) for t, chance in enumerate(chances[s[c]]))
            program.require(name, {name: 1, **{names[t]: chance for t, chance in subsets if any(t)}})
        names |= summed
    return names


def entropy_bound_at(pools: Sequence[Pool], vertex: Vertex) -> EntropyBound:
    """Return the evidence that a solution of ``entropy_program`` gives."""
    return _combination(pools, vertex.dual())


def mean_bound_at(
    pools: Sequence[Pool], nodes: Sequence[tuple[float, float]], vertex: Vertex
) -> MeanEntropyBound:
    """Return the evidence that a solution gives, if ``entropy_program`` was called with ``nodes``.

    That program's entries were floats, so its multipliers are rounded, and not worked out exactly.
    """
    dual = {name: round(Fraction(y), _DECIMALS) for name, y in vertex.multipliers.items()}
    means = [sum(nodes[k][1] for k in pool.nodes) / pool.size or 1 for pool in pools]
    prices = (max(0, dual.get(("w budget", c), 0)) / Fraction(mean) for c, mean in enumerate(means))
    return MeanEntropyBound(_combination(pools, dual), tuple(round(price, _DECIMALS) for price in prices))


def _combination(pools: Sequence[Pool], dual: Mapping[Name, Fraction]) -> EntropyBound:
    """Return the evidence that ``dual`` gives, which has the multiplier of each row of the program."""
    dual = {name: y for name, y in dual.items() if y > 0}
    multipliers: dict[Step, Fraction] = defaultdict(Fraction)
    for name, y in dual.items():
        for step, times in _steps(pools, name):
            multipliers[step] += times * y
    prices = tuple(dual.get(("budget", c), Fraction(0)) for c in range(len(pools)))
    return EntropyBound(tuple(pools), dict(multipliers), prices)


def _steps(pools: Sequence[Pool], name: Name) -> Iterator[tuple[Step, int]]:
    """Generate the inequalities of three states that add up to the row ``name``, each with how many times.

    There are none for a row that is not about the x, such as a limit on the placement.
    """
    if isinstance(name, Step):
        yield name, 1
    elif name[0] == "falls":
        _, f, k, c = name
        yield Step("maps", f, f, k, c), 1
        yield Step("reduces", shifted(f, k), f, k, c), 1
    elif name[0] == "joins":
        _, f, k = name
        more = shifted(f, k)
        yield Step("decodes", more, f, k), 1
        for c, pool in enumerate(pools):
            if more[c] < pool.size:
                yield Step("maps", f, f, k, c), pool.size - more[c]
