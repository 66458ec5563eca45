"""Which lower bounds to try within a budget."""

from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice
from math import inf, prod
from statistics import fmean

from hetcdc_exact._least_load.bracket import MAX_BUDGET, Bracket
from hetcdc_exact._least_load.checker import EvidenceError, lower_value
from hetcdc_exact._least_load.entropy import entropy_bound_at, entropy_program, entropy_size, mean_bound_at
from hetcdc_exact._least_load.evidence import ClosedForm, CutBound, LowerEvidence
from hetcdc_exact._least_load.local import local_load
from hetcdc_exact._least_load.pools import MOST_POOLS, Grouping, groupings, neediest
from hetcdc_exact._least_load.weighted import weighted_bound
from hetcdc_exact._solvers.linear import SolverError, solve
from hetcdc_exact._support.limits import DEFAULT_BUDGET
from hetcdc_exact.bounds import best_cut
from hetcdc_exact.errors import LimitError

_STATES = {2: "two states", 3: "three states"}
_SIZE_PER_WEIGHTED_POOL = 100
_CHAINS = {3: 12_000, 5: 18_000, 7: 24_000, 12: 30_000}
"""For a number of pools, the size of a program that takes about as long as chains do."""
_MOST_CHAIN_NODES = 2_000
_WORTH_A_TRIAL, _TRIAL_SETS = 3_000, 120
"""A program of this size takes longer than a local search on so many kinds of set."""
_NEAR_MISS, _LONG_TRIAL_SETS = 0.02, 600
"""Beside large nodes, a local search can stop this far short, unless it keeps so many kinds of set."""
_ALIKE = 1.5
"""Pooling large nodes whose w differ by more than this factor loses more than the third state gains."""
_MOST_SMALL_POOLS = 4
_MEAN_W_COST = {2: 4, 3: 1}
"""For so many states, a program with mean w takes as long as one of this many times its size."""
_LARGEST_IN_A_NOTE = 60_000
"""A larger program on merged classes takes many minutes, and may well end at the solver's limit on steps."""
_WORTH_A_NOTE = 0.2
"""A program that cannot close this part of the gap is not worth its minutes, so no note names its budget."""
_MANY_POOLS, _FEW_SETS = 7, 20_000
"""Past so many pools, the checker cannot narrow down the cheapest set, unless there are few kinds of set."""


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
    """Try chains, the programs of two and three states, and Lemma 1."""
    if bracket.budget and not program_fits(bracket, states=2):
        _chains(bracket)
        _with_mean_w(bracket)
    solve_entropies(bracket)
    # Three states imply every chain, and two states every chain but for its nodes' own messages.
    if program_fits(bracket, states=2) and not program_fits(bracket, states=3) and not bracket.for_coq:
        _chains(bracket)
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
    """Whether the program of so many states, on the classes themselves, is within the budget."""
    sizes = [len(c.nodes) for c in bracket.pooling.classes[:MOST_POOLS]]
    return entropy_size(sizes, states) <= bracket.budget


def _weighted(bracket: Bracket, method: str, choices: list[Grouping], *, outsiders: bool) -> None:
    grouping = choices[min(len(choices) - 1, bracket.budget // _SIZE_PER_WEIGHTED_POOL)]
    bracket.lift_lower(method, lambda: weighted_bound(*bracket.pooling.weighted(grouping), outsiders))


def solve_entropies(bracket: Bracket) -> None:
    """Solve the programs of two and three states."""
    for states in _STATES:
        if not bracket.settled and bracket.budget:
            _entropy(bracket, states)


def _entropy(bracket: Bracket, states: int) -> None:
    """Solve for the finest grouping that fits. It implies the coarser ones, which stand by if it fails."""
    classes = len(bracket.pooling.classes)
    sized = [(entropy_size(_sizes(g), states), g) for g in bracket.pooling.groupings]
    if classes > MOST_POOLS or sized[-1][0] > bracket.budget:
        bracket.leave_out(_STATES[states], sized[-1][0] if classes <= MOST_POOLS else None)
    # Merged classes lose more than the third state gains, and one pool is the weighted bound.
    sized = [(size, g) for size, g in sized if len(g) == classes or (states == 2 and len(g) > 1)]
    for size, grouping in reversed([entry for entry in sized if entry[0] <= bracket.budget]):
        if size >= _WORTH_A_TRIAL and _most_gain(bracket, grouping) <= 0:
            break
        method = _STATES[states] + ", on merged classes" * (len(grouping) < classes)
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
    """Solve on a few pools with their mean w, where large nodes make the other bounds loose.

    The least w of a pool of different small nodes is far below their mean, and often 0.
    """
    pooling = bracket.pooling
    classes, large = pooling.classes, pooling.large
    if not large or len({c.w for c in classes}) == 1 or len(large) == len(classes):
        return
    # However the others are pooled, the large nodes are best kept apart from them, and from each other.
    small = list(islice(groupings([c for c in classes if c not in large]), _MOST_SMALL_POOLS))
    apart = [*islice(groupings(large), _MANY_POOLS)]
    for states in _STATES:
        sized = {(len(a), len(b)): entropy_size(_sizes([*a, *b]), states) for a in apart for b in small}
        fitting = [(i, j) for (i, j), size in sized.items() if size * _MEAN_W_COST[states] <= bracket.budget]
        for i, j in fitting:
            grouping, size = [*apart[i - 1], *small[j - 1]], sized[i, j]
            # A finer grouping implies this one.
            if bracket.settled or (i + 1, j) in fitting or (i, j + 1) in fitting:
                continue
            if states == 3 and any(max(c.w for c in g) > _ALIKE * min(c.w for c in g) for g in apart[i - 1]):
                continue
            if size < _WORTH_A_TRIAL or _most_gain(bracket, grouping, mean_w=True) > 0:
                method = f"{_STATES[states]}, with mean w"
                bracket.lift_lower(method, partial(_mean_w_bound, bracket, grouping, states), size)


def _mean_w_bound(bracket: Bracket, grouping: Grouping, states: int) -> tuple[LowerEvidence, float]:
    pools = bracket.pooling.stronger(grouping)
    nodes = list(zip(map(float, bracket.cluster[0].m), bracket.pooling.rough_w, strict=True))
    vertex = solve(entropy_program(pools, states, nodes))
    return mean_bound_at(pools, nodes, vertex), vertex.objective


def _most_gain(bracket: Bracket, grouping: Grouping, *, mean_w: bool = False) -> float:
    """Return the most that a bound on these pools could add to the one in hand.

    It holds for the pools' own members too, so it is at most the load of any scheme for them. Where merging
    loses much, a quick scheme shows that, and spares a long program. Chains give the members up to their
    pool's mean w, and the other programs its least.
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
    pools = bracket.pooling.stronger(grouping)
    vertex = bracket.solve(entropy_program(pools, states))
    return entropy_bound_at(pools, vertex), vertex.objective


def _chains(bracket: Bracket) -> None:
    pooling = bracket.pooling
    if len(pooling.classes) == 1 or len(bracket.cluster[0].m) > _MOST_CHAIN_NODES:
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
    from hetcdc_exact._least_load.chains import chain_bound

    pools = bracket.pooling.stronger(grouping)
    return chain_bound(pools, bracket.pooling.rough_w, own_messages=not bracket.for_coq), None


def _sizes(grouping: Grouping) -> list[int]:
    return [sum(len(c.nodes) for c in group) for group in grouping]
