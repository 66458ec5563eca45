"""Choose which searches for a lower bound on the least load to run within the budget.

``raise_cheaply`` runs before any search for a scheme, so that those can stop when they meet its bound.
``raise_fully`` runs after them, if a gap is left. docs/internals/least-load.md gives the whole order.

A search runs only if its *size*, a measure of its work, is within the budget. A *grouping* says which classes
are merged into each pool: see pools.py. The constants here decide how long the search takes and how high its
bound gets. None of them can make a bound wrong.
"""

from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice
from math import inf, prod
from statistics import fmean

from hetcdc_exact._least_load.bracket import MAX_BUDGET, Bracket
from hetcdc_exact._least_load.checker import EvidenceError, lower_value
from hetcdc_exact._least_load.checker.chains import MOST_CHAIN_NODES
from hetcdc_exact._least_load.entropy import entropy_bound_at, entropy_program, entropy_size, mean_bound_at
from hetcdc_exact._least_load.evidence import ClosedForm, CutBound, LowerEvidence
from hetcdc_exact._least_load.local import local_load
from hetcdc_exact._least_load.pools import MOST_POOLS, Grouping, groupings, neediest
from hetcdc_exact._least_load.weighted import weighted_bound
from hetcdc_exact._solvers.linear import SolverError, solve
from hetcdc_exact._support.limits import DEFAULT_BUDGET
from hetcdc_exact.bounds import best_cut
from hetcdc_exact.errors import LimitError

STATE_METHODS = {2: "two states", 3: "three states"}
"""The name that the user sees for each program of entropy.py, by its number of states."""
_SIZE_PER_WEIGHTED_POOL = 100
"""The weighted bound gets one more pool for each this much of the budget. More pools lose less by merging."""
_CHAINS = {3: 12_000, 5: 18_000, 7: 24_000, 12: 30_000}
"""The searches for chains. A key is a number of pools, and its value is the search's size.

That is the size of a program that takes about as long.
"""
_WORTH_A_TRIAL, _TRIAL_SETS = 3_000, 120
"""A program of the size ``_WORTH_A_TRIAL`` or more is solved only if ``_most_gain`` says that it may help.

That trial is a local search that keeps ``_TRIAL_SETS`` sets, and is quicker than such a program.
"""
_NEAR_MISS, _LONG_TRIAL_SETS = 0.02, 600
"""Beside large nodes, a trial may overstate the gain by the part ``_NEAR_MISS`` of the lower bound.

A gain that small is therefore tried again, by a local search that keeps ``_LONG_TRIAL_SETS`` sets.
"""
_ALIKE = 1.5
"""Three states are not tried on a pool of large nodes whose w differ by more than this factor.

Merging such nodes loses more than the third state gains.
"""
_MOST_SMALL_POOLS = 4
"""The most pools for the nodes that are not large, in a bound with mean w. Each multiplies the size."""
_MEAN_W_COST = {2: 4, 3: 1}
"""For each number of states, how many times longer a program with mean w takes than its size suggests."""
_LARGEST_IN_A_NOTE = 60_000
"""No note suggests a larger program on merged classes.

It would take many minutes, and might well end at the solver's limit on steps.
"""
_WORTH_A_NOTE = 0.2
"""A note suggests a program only if it may close more than this part of the gap, as it can take minutes."""
_MANY_POOLS, _FEW_SETS = 7, 20_000
"""Chains get over ``_MANY_POOLS`` pools only if a set can have at most ``_FEW_SETS`` different counts.

The checker must find the cheapest set, and with more pools it can do little better than to try them all.
``_MANY_POOLS`` also limits the pools of a trial, and the pools of large nodes in a bound with mean w.
"""


def raise_cheaply(bracket: Bracket) -> None:
    """Try the closed forms and the weighted bounds, whose cost hardly grows with the cluster."""
    pooling = bracket.pooling
    if pooling.copies < 2:
        bracket.lift_lower("near uncoded", lambda: (ClosedForm("near-uncoded"), None))
    if bracket.closed or not bracket.budget:
        return
    _weighted(bracket, "weighted", pooling.groupings, outsiders=False)
    if not bracket.closed and len(some := neediest(pooling.classes)) < len(pooling.classes):
        _weighted(bracket, "weighted, on some nodes", list(groupings(some)), outsiders=True)
    # Where it holds, this is the weighted bound, without the loss that merging classes brings.
    with suppress(EvidenceError, LimitError):
        if len(pooling.classes) > 1:
            lower_value(*bracket.cluster, closed := ClosedForm("closed-form"))
            bracket.lift_lower("closed form", lambda: (closed, None))


def raise_fully(bracket: Bracket) -> None:
    """Try the strong and slow lower bounds: chains, the programs of two and three states, and Lemma 1."""
    if bracket.budget and not program_fits(bracket, states=2):
        _chains(bracket)
        _with_mean_w(bracket)
    solve_entropies(bracket)
    # Three states imply every chain, and two states every chain but for its nodes' own messages.
    if program_fits(bracket, states=2) and not program_fits(bracket, states=3) and not bracket.for_coq:
        _chains(bracket)
    # Lemma 1 is first tried with no search, which may already show that it cannot beat the bound in hand.
    for steps in (0, DEFAULT_BUDGET):
        try:
            cut = None if bracket.settled else best_cut(bracket.cluster[0], bracket.cluster[2], steps)
        except LimitError as error:
            bracket.failures.append(f"Lemma 1 is left out: {error}.")
            return
        if cut is None or cut.upper <= bracket.lower.value:
            return
        bracket.lift_lower("Lemma 1", partial(lambda nodes: (CutBound(nodes), None), cut.nodes))


def program_fits(bracket: Bracket, *, states: int) -> bool:
    """Return whether the program of this many states, with a pool for each class, is within the budget."""
    sizes = [len(c.nodes) for c in bracket.pooling.classes[:MOST_POOLS]]
    return entropy_size(sizes, states) <= bracket.budget


def _weighted(bracket: Bracket, method: str, choices: list[Grouping], *, outsiders: bool) -> None:
    """Try the weighted bound on the finest of the groupings in ``choices`` that the budget allows.

    ``outsiders`` says whether those groupings leave some of the cluster's nodes out.
    """
    grouping = choices[min(len(choices) - 1, bracket.budget // _SIZE_PER_WEIGHTED_POOL)]
    bracket.lift_lower(method, lambda: weighted_bound(*bracket.pooling.weighted(grouping), outsiders))


def solve_entropies(bracket: Bracket) -> None:
    """Try the programs of two and of three states, unless the bounds are as close as they can get."""
    for states in STATE_METHODS:
        if not bracket.settled and bracket.budget:
            _entropy(bracket, states)


def _entropy(bracket: Bracket, states: int) -> None:
    """Try the program of this many states, on the finest grouping that is within the budget.

    A coarser grouping cannot do better, so it is tried only if the finer one fails. Afterwards, tell the
    bracket which larger budget might raise the bound, for its notes.
    """
    classes = len(bracket.pooling.classes)
    sized = [(entropy_size(_sizes(g), states), g) for g in bracket.pooling.groupings]
    if classes > MOST_POOLS or sized[-1][0] > bracket.budget:
        bracket.leave_out(STATE_METHODS[states], sized[-1][0] if classes <= MOST_POOLS else None)
    # Merged classes lose more than the third state gains, and one pool gives just the weighted bound.
    sized = [(size, g) for size, g in sized if len(g) == classes or (states == 2 and len(g) > 1)]
    for size, grouping in reversed([entry for entry in sized if entry[0] <= bracket.budget]):
        if size >= _WORTH_A_TRIAL and _most_gain(bracket, grouping) <= 0:
            break
        method = STATE_METHODS[states] + ", on merged classes" * (len(grouping) < classes)
        if bracket.lift_lower(method, partial(_entropy_bound, bracket, grouping, states), size):
            break
    for size, grouping in sized:
        most = MAX_BUDGET if len(grouping) == classes else _LARGEST_IN_A_NOTE
        if bracket.budget < size <= most and not bracket.settled:
            gain = _most_gain(bracket, grouping)
            if gain > _WORTH_A_NOTE * (bracket.upper.value - bracket.lower.value):
                bracket.fits("lower", size)
            if gain > 0:
                break


def _with_mean_w(bracket: Bracket) -> None:
    """Try the programs of two and three states on a few pools, counting each node with its own w.

    This is for clusters with large nodes, where the other bounds are loose. The plain programs give every
    node the least w of its pool, which for a pool of different small nodes is far below their mean, and often
    0. See docs/evidence/mean-w.md.
    """
    pooling = bracket.pooling
    classes, large = pooling.classes, pooling.large
    if not large or len({c.w for c in classes}) == 1 or len(large) == len(classes):
        return
    # However the others are pooled, the large nodes are best kept apart from them, and from each other.
    small = list(islice(groupings([c for c in classes if c not in large]), _MOST_SMALL_POOLS))
    apart = [*islice(groupings(large), _MANY_POOLS)]
    for states in STATE_METHODS:
        sized = {(len(a), len(b)): entropy_size(_sizes([*a, *b]), states) for a in apart for b in small}
        fitting = [(i, j) for (i, j), size in sized.items() if size * _MEAN_W_COST[states] <= bracket.budget]
        for i, j in fitting:
            grouping, size = [*apart[i - 1], *small[j - 1]], sized[i, j]
            # If a finer grouping fits too, its bound is at least as high as this one's.
            if bracket.settled or (i + 1, j) in fitting or (i, j + 1) in fitting:
                continue
            if states == 3 and any(max(c.w for c in g) > _ALIKE * min(c.w for c in g) for g in apart[i - 1]):
                continue
            if size < _WORTH_A_TRIAL or _most_gain(bracket, grouping, mean_w=True) > 0:
                method = f"{STATE_METHODS[states]}, with mean w"
                bracket.lift_lower(method, partial(_mean_w_bound, bracket, grouping, states), size)


def _mean_w_bound(bracket: Bracket, grouping: Grouping, states: int) -> tuple[LowerEvidence, float]:
    """Solve one program of ``_with_mean_w``. Return its evidence, and the bound that the solver expects."""
    pools = bracket.pooling.stronger(grouping)
    nodes = list(zip(map(float, bracket.cluster[0].m), bracket.pooling.rough_w, strict=True))
    vertex = solve(entropy_program(pools, states, nodes))
    return mean_bound_at(pools, nodes, vertex), vertex.objective


def _most_gain(bracket: Bracket, grouping: Grouping, *, mean_w: bool = False) -> float:
    """Return the most by which a bound on this grouping could raise the lower bound in hand.

    Such a bound also holds for the merged cluster, in which the nodes of each pool are equal. So it is at
    most the load of any scheme for that cluster. A quick local search finds one, and may show that a long
    program would be in vain. The result is 0 or less in that case, and infinite if nothing is known.

    The merged nodes have their pool's least w. With ``mean_w`` they have its mean w, as chains and the bounds
    with mean w need.
    """
    if len(grouping) == len(bracket.pooling.classes) or len(grouping) > _MANY_POOLS:
        return inf
    pooling = bracket.pooling
    pools, w = pooling.stronger(grouping), pooling.rough_w
    if mean_w:
        pools = tuple(pool._replace(w=Fraction(fmean(w[k] for k in pool.nodes))) for pool in pools)
    try:
        gain = local_load(pools, _TRIAL_SETS) - bracket.lower.value
        if pooling.large and not mean_w and 0 < gain < bracket.lower.value * _NEAR_MISS:
            gain = min(gain, local_load(pools, _LONG_TRIAL_SETS) - bracket.lower.value)
        return gain
    except SolverError:
        return inf


def _entropy_bound(bracket: Bracket, grouping: Grouping, states: int) -> tuple[LowerEvidence, float]:
    """Solve one program of ``_entropy``. Return its evidence, and the bound that the solver expects."""
    pools = bracket.pooling.stronger(grouping)
    vertex = bracket.solve(entropy_program(pools, states))
    return entropy_bound_at(pools, vertex), vertex.objective


def _chains(bracket: Bracket) -> None:
    """Try the bound from chains on ever more pools, as far as ``_CHAINS`` and the budget allow."""
    pooling = bracket.pooling
    if len(pooling.classes) == 1 or len(bracket.cluster[0].m) > MOST_CHAIN_NODES:
        return
    for pools, size in _CHAINS.items():
        grouping = pooling.groupings[:pools][-1]
        too_fine = len(grouping) > _MANY_POOLS and prod(n + 1 for n in _sizes(grouping)) > _FEW_SETS
        if bracket.settled or too_fine:
            return
        if size > bracket.budget:
            bracket.fits("lower", size)
        elif _most_gain(bracket, grouping, mean_w=True) > 0:
            bracket.lift_lower("chains", partial(_chain_bound, bracket, grouping), size)
        if pools >= len(pooling.classes):
            return


def _chain_bound(bracket: Bracket, grouping: Grouping) -> tuple[LowerEvidence, None]:
    """Search for chains on this grouping. Return the evidence, and None, as no value is expected of it."""
    from hetcdc_exact._least_load.chains import chain_bound

    pools = bracket.pooling.stronger(grouping)
    return chain_bound(pools, bracket.pooling.rough_w, own_messages=not bracket.for_coq), None


def _sizes(grouping: Grouping) -> list[int]:
    """Return the number of nodes in each pool of the grouping."""
    return [sum(len(c.nodes) for c in merged) for merged in grouping]
