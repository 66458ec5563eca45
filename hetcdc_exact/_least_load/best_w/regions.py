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
"""A test of the inequalities costs half as much as a cut, and what it finds serves smaller regions too."""
_LITTLE, _ENOUGH = 0.3, 0.7
"""More inequalities are sought if cutting can close less than the first part of the gap. The search for
them ends at any that close the second part."""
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
    more_pairs: Sequence[Pair]
    """What its program has beside the basic inequalities."""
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
        self.has_all_pairs = program_size(K, full_size(K)) <= budget
        """Whether the program with every inequality is within the budget."""
        self.ceiling = inf
        """No cutting can lift the bound above this, since all the inequalities give no more at some w."""
        self._learnt: dict[Pair, Fraction] = {}
        self._root = self._part(first_corners(K), (), 0)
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
        more_pairs = part.more_pairs
        if self.has_all_pairs and part.depth % _CUTS_PER_TEST == 1 and (found := self._wanted_pairs(upper)):
            more_pairs = [*part.solution.evidence.multipliers, *found]
        cut = _best_cut(part)
        first, second = (
            self._part(corners, more_pairs, part.depth + 1) for corners in halves(part.corners, cut)
        )
        part.cut = cut, [first, second]
        heapreplace(self._uncut, first)
        heappush(self._uncut, second)
        self._steps += steps_to_check(part.corners, cut) + first.steps + second.steps - part.steps

    def _wanted_pairs(self, upper: float) -> Sequence[Pair]:
        """Return inequalities that lift the bound at the weakest w, if cutting alone would gain little."""
        bound, w = self.weakest
        point, gap = [tuple(map(Fraction, w))], min(upper, self.ceiling) - bound
        if self._solved(point, self._uncut[0].more_pairs).bound >= bound + _LITTLE * gap:
            return ()
        if self._learnt and (known := self._solved(point, [*self._learnt])).bound >= bound + _ENOUGH * gap:
            return [*known.evidence.multipliers]
        best = solution_at(len(w), self.work.solve(region_program(self._m, point, all_pairs(len(w)))))
        self.ceiling = min(self.ceiling, best.bound)
        self._learnt |= best.evidence.multipliers
        return [*best.evidence.multipliers]

    def _part(self, corners: list[Corner], more_pairs: Sequence[Pair], depth: int) -> _Part:
        return _Part(corners, more_pairs, self._solved(corners, more_pairs), depth)

    def _solved(self, corners: Sequence[Corner], more_pairs: Sequence[Pair]) -> Solution:
        program = region_program(self._m, corners, [*basic_pairs(len(self._m)), *more_pairs])
        return solution_at(len(self._m), self.work.solve(program))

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
