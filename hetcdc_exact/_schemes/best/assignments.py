"""The assignments that a plan tries when it is asked for the best w: each in whole functions."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, permutations
from math import lcm

from hetcdc_exact._least_load.best_w.descent import Descents
from hetcdc_exact._least_load.best_w.search import best_assignment
from hetcdc_exact._least_load.best_w.starts import promising_starts
from hetcdc_exact._least_load.least import PROGRAM_BUDGET
from hetcdc_exact._schemes.shared.rounding import function_counts
from hetcdc_exact.assignment import ASSIGNMENTS, function_assignment, listed_shares
from hetcdc_exact.cluster import Allocation
from hetcdc_exact.errors import InputError

_MOST_FUNCTIONS, _MOST_PER_NODE = 1_000, 20
"""Unless the user gives Q, it is at most the first, or the second for each node. Finer shares gain next to
nothing, and a schedule's size grows with Q."""
_FINE_ENOUGH = 100_000
"""With more functions than this, rounding w costs less than the solver can tell."""
_STARTS = 20
"""With few functions, so many other assignments are rounded too, since the best one may round badly."""


def counts_to_try(usable: Allocation, given: Allocation, functions: int | None) -> Iterator[Sequence[int]]:
    """Generate how many functions each node might reduce: by the best w found, and by each named one.

    ``given`` is the user's cluster, and ``usable`` the same with each m rounded down to whole files.
    """
    found = best_assignment(usable, PROGRAM_BUDGET, None, cutting=False)
    m, best = given.m, listed_shares(found.bracket.cluster[2])
    counts = _counts(m, best, functions)
    if functions and functions <= _FINE_ENOUGH and any((w_k * functions).denominator > 1 for w_k in best):
        yield _improved(usable, counts)
    yield counts
    for name in ASSIGNMENTS:
        with suppress(InputError):
            yield _counts(m, function_assignment(given, name), functions)


def _counts(m: Sequence[Fraction], w: Sequence[Fraction], functions: int | None) -> list[int]:
    most = max(_MOST_FUNCTIONS, _MOST_PER_NODE * len(m))
    return function_counts(m, w, functions or min(most, lcm(*(w_k.denominator for w_k in w))))


def _improved(allocation: Allocation, counts: list[int]) -> list[int]:
    """Take the best of some roundings, and move one function at a time while the best XOR scheme gains."""
    m, Q, descents = allocation.m, sum(counts), Descents(allocation.m, PROGRAM_BUDGET)
    descents.tried(counts)
    for start in islice(promising_starts(allocation), _STARTS):
        if descents.best.pools and 2 * descents.work.done < descents.work.limit:
            descents.tried(function_counts(m, [*map(Fraction, start)], Q))
    load = None
    while descents.best.pools and descents.best.load != load:
        load, counts = descents.best.load, [round(w_k * Q) for w_k in descents.best.w]
        for giver, taker in permutations(range(len(m)), 2):
            if counts[giver] and descents.work.left:
                descents.tried([count - (k == giver) + (k == taker) for k, count in enumerate(counts)])
    return counts
