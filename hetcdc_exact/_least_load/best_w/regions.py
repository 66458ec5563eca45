"""The search for a lower bound for every w: cut the region with the lowest bound in two, again and again.

A region's bound falls short for two reasons. One sum of inequalities must serve all of it, which cutting
mends. And its program has only some of the inequalities, so now and then the search tests whether others
would help, at the w where the bound is weakest. That w is also a good place to look for a better scheme.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from heapq import heappush, heapreplace
from itertools import combinations
from math import dist, inf, sqrt
from typing import NamedTuple

from hetcdc_exact._least_load.best_w.inequalities import Pair, all_pairs, basic_pairs, basic_size, full_size
from hetcdc_exact._least_load.best_w.region_program import (
    Solution,
    evidence_of,
    program_size,
    region_program,
    solution_at,
)
from hetcdc_exact._least_load.best_w.work import Work
from hetcdc_exact._least_load.checker.common import MAX_STEPS
from hetcdc_exact._least_load.checker.every_w_formula import short_above
from hetcdc_exact._least_load.checker.every_w_regions import (
    MOST_NODES,
    Corner,
    Cut,
    Region,
    first_corners,
    halves,
    steps_to_check,
)

_WORK_PER_BUDGET = 36
"""At the default budget, this is about 1,000 programs for five nodes, and under a minute."""
_CUTS_PER_TEST = 3
"""A test of the inequalities costs half as much as a cut, and what it finds serves all later regions."""
_ENOUGH, _WORTHWHILE = 0.6, 0.2
"""More inequalities are sought if cutting can close less than the first part of the gap. They slow every
later program, so they are taken on only if they close the second part."""
_DEEPEST = 100
"""A region that was cut so often is smaller than the solver can tell."""
_MOST_STEPS = MAX_STEPS * 9 // 10
"""The last cut must still leave a certificate that the checker takes."""
_TIGHT = 1e-7
"""A region whose bound is this near a load may meet it, if its multipliers are not rounded."""


@dataclass(eq=False)
class _Part:
    """A region, and its halves once it is cut."""

    corners: list[Corner]
    solution: Solution
    depth: int
    cut: "tuple[Cut, list[_Part]] | None" = None

    def __lt__(self, other: "_Part") -> bool:
        return self.solution.bound < other.solution.bound

    @property
    def steps(self) -> int:
        return steps_to_check(self.corners, self.solution.evidence)


class Weakest(NamedTuple):
    """The lowest bound of any region, and the w at which it is taken, in ascending order."""

    bound: float
    w: tuple[float, ...]


def budget_needed(K: int) -> int | None:
    """Return the least budget at which K nodes get regions, or None if they never do."""
    return program_size(K, basic_size(K)) if K <= MOST_NODES else None


class Regions:
    """Regions that cover every w. Each method that solves a program may raise ``SolverError``."""

    def __init__(self, m: Sequence[Fraction], budget: int) -> None:
        self._m, K = [*map(short_above, m)], len(m)
        self.work = Work(_WORK_PER_BUDGET * budget)
        self._has_all_pairs = program_size(K, full_size(K)) <= budget
        self.ceiling = inf
        """No cutting can lift the bound above this, since all the inequalities give no more at some w."""
        self._pairs = list(basic_pairs(K))
        self._root = self._part(first_corners(K), 0)
        self._uncut, self._steps = [self._root], self._root.steps

    @property
    def weakest(self) -> Weakest:
        part = self._uncut[0]
        weights = part.solution.weights
        columns = zip(*part.corners, strict=True)
        w = (sum(max(t, 0) * x for t, x in zip(weights, column, strict=True)) for column in columns)
        return Weakest(part.solution.bound, tuple(w))

    @property
    def at_limit(self) -> bool:
        """Whether no budget would allow another cut."""
        return self._steps > _MOST_STEPS or self._uncut[0].depth >= _DEEPEST

    def cut_lowest(self, upper: float) -> None:
        """Cut the region with the lowest bound. ``upper`` is the least load that is known for any w."""
        part = self._uncut[0]
        if self._has_all_pairs and part.depth % _CUTS_PER_TEST == 1:
            self._learn(upper)
        cut = _best_cut(part)
        first, second = (self._part(corners, part.depth + 1) for corners in halves(part.corners, cut))
        part.cut = cut, [first, second]
        heapreplace(self._uncut, first)
        heappush(self._uncut, second)
        self._steps += steps_to_check(part.corners, cut) + first.steps + second.steps - part.steps

    def _learn(self, upper: float) -> None:
        """Take on inequalities that lift the bound at the weakest w, if cutting alone would not be enough."""
        bound, w = self.weakest
        point, gap = [tuple(map(Fraction, w))], min(upper, self.ceiling) - bound
        if (reached := self._solved(point, self._pairs).bound) < bound + _ENOUGH * gap:
            best = self._solved(point, all_pairs(len(w)))
            self.ceiling = min(self.ceiling, best.bound)
            if best.bound > reached + _WORTHWHILE * gap:
                self._pairs += best.evidence.multipliers

    def _part(self, corners: list[Corner], depth: int) -> _Part:
        return _Part(corners, self._solved(corners, self._pairs), depth)

    def _solved(self, corners: Sequence[Corner], pairs: Sequence[Pair]) -> Solution:
        return solution_at(len(self._m), self.work.solve(region_program(self._m, corners, pairs)))

    def tree(self, upper: float) -> tuple[Cut | Region, ...]:
        """Return the evidence. If it may prove that ``upper`` is least, it is exact where that matters."""
        exact_below = upper + _TIGHT if self.weakest.bound > upper - _TIGHT else -inf
        return tuple(self._entries(self._root, exact_below))

    def _entries(self, part: _Part, exact_below: float) -> Iterator[Cut | Region]:
        if part.cut:
            cut, parts = part.cut
            yield cut
            for half in parts:
                yield from self._entries(half, exact_below)
        elif part.solution.bound < exact_below:
            program = region_program(self._m, part.corners, part.solution.evidence.multipliers)
            yield evidence_of(len(self._m), self.work.solve(program).dual())
        else:
            yield part.solution.evidence


def _best_cut(part: _Part) -> Cut:
    """Choose two corners that are far apart, and that both have a share in the weakest w."""
    weights = part.solution.weights

    def promise(cut: Cut) -> tuple[float, float]:
        length = dist(part.corners[cut.first], part.corners[cut.second])
        return sqrt(abs(weights[cut.first] * weights[cut.second])) * length**2, length

    return max((Cut(*ends) for ends in combinations(range(len(weights)), 2)), key=promise)
