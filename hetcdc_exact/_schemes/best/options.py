"""The designs that one team could follow, each with what it promises and what it takes to build.

Work is counted in steps, so that every run agrees. A step is one visit to an entry of a table, which takes
about a tenth of a microsecond.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import tee
from math import ceil, comb, log2, prod
from typing import NamedTuple

from hetcdc_exact._schemes.best.lattice import Axes, lattice_layouts, lattice_options
from hetcdc_exact._schemes.best.layout import Layout, Team, cheapest_pieces
from hetcdc_exact._schemes.best.linear_program import Program, Relaxation, widest_program, with_best_delivery
from hetcdc_exact._schemes.best.subsets import fitted_pieces, subset_layout, table_size
from hetcdc_exact._schemes.best.table import TableLayout

_TRIAL_STEPS = 2_500_000
"""For the first fit of a table: enough to rank it, and little enough that a dozen can be tried."""
_FINAL_STEPS = 25_000_000
"""For fitting the winners once more, all together. Longer fits gain little."""
_LEAST_FIT = 200_000
"""Two dozen rounds on the smallest table. A fit with fewer is no better than its first guess."""
_MOST_ENTRIES = 4_000_000
"""The largest table of sets. Fitting it takes about 400 MB."""
_MOST_VARIABLES = 6_000
"""The largest linear program in a search, which HiGHS solves in about a second."""
_PROGRAM_STEPS, _VARIABLE_STEPS = 3_000_000, 1_500
"""What a program is charged: for the search for whole numbers of files, and for each variable."""
_LATTICE_STEPS = 100_000
"""What the smallest lattice is charged, for NumPy's time for each call."""
_CLOSE, _MANY_FILES = Fraction(1001, 1000), 100_000
"""With many files, a layout this near to its linear program's value is not worth trying to beat."""
_NEARLY_ALL = Fraction(9, 10)
"""A node that maps this share of the files is in nearly every set that is used, so it adds few sets."""
_PROGRAM_SETS, _TABLE_SETS = 4, 8
"""The most sets for each file at which a linear program, and a table, are tried: more would be empty."""
_TABLES = 3
"""How many numbers of copies get a table, from the largest down. Fewer copies gain too little."""
_LEAST_VISITS, _SETUP_VISITS = 8, 4
"""A fit visits each entry of its table at least 8 times, and making the table costs as much as 4 more."""
_FINAL_VISITS = 2 * _LEAST_VISITS
"""A final fit with fewer visits to each entry would hardly be longer than the first."""
_CHARGED_FILES = 400_000
"""A lattice is charged for at most this many files, since with more a smaller one is repeated."""
_DELIVERY_NODES = 20
"""Past this many nodes, the program for the best delivery is charged by the square of their number."""

Built = dict[Hashable, Iterator[Layout] | Relaxation | None]
"""What has been built so far, for another search of the same job to use."""


class Option(NamedTuple):
    gain: float
    """How many nodes a symbol would serve if all went evenly."""
    least_steps: int
    build: Callable[[int], Iterable[Layout]]
    """Its layouts, given the steps that the team may still spend."""
    rebuild: Callable[[int], Iterable[Layout]] | None = None
    """The same with more effort, given how many teams share that effort."""


class Options:
    """The builder of every team's layouts in one search. It keeps count of the `steps`."""

    def __init__(self, files: int, built: Built) -> None:
        self._files, self._built, self.steps = files, built, 0
        self._near_optimal: set[Hashable] = set()

    def is_near_optimal(self, team: Team) -> bool:
        """Whether the team has a layout that no other design could beat by much."""
        return _unordered(team) in self._near_optimal

    def of(self, team: Team) -> Iterator[Option]:
        """Every design that the team's files and budgets allow: a linear program, tables and lattices."""
        K, N = len(team.budgets), team.files
        copies = sum(team.budgets) / N
        if copies <= 1 or not team.missing_values:
            return
        # The program fills whole kinds of set, so it needs about a file for each set, if not of the largest.
        everywhere = sum(M >= _NEARLY_ALL * N for M in team.budgets)
        if comb(K - everywhere, max(0, int(copies) - everywhere)) <= _PROGRAM_SETS * N and self._files == N:
            shares = [Fraction(M, N) for M in team.budgets]
            if program := widest_program(shares, team.functions, _MOST_VARIABLES):
                steps = _PROGRAM_STEPS + _VARIABLE_STEPS * program.variables
                # It goes just ahead of a table with the same gain, since it may prove that nothing is better.
                yield Option(copies + 1e-6, steps, partial(self._by_program, team, program, steps))
        sizes = (r for r in range(min(K - 1, ceil(copies)), 1, -1) if comb(K, r) <= _TABLE_SETS * N)
        for r in [r for r in sizes if table_size(K, r) <= _MOST_ENTRIES][:_TABLES]:
            # With fewer files than sets, groups have gaps: each halving costs about a quarter of a receiver.
            full = min(1.0, copies - r + 1)
            gain = r - 1 + full * (1 - max(0, log2(comb(K, r) / full) - log2(N)) / 4)
            steps = max(_LEAST_FIT, (_LEAST_VISITS + _SETUP_VISITS) * table_size(K, r))
            yield Option(gain, steps, partial(self._trial_fit, team, r), partial(self._final_fit, team, r))
        for gain, axes in lattice_options(team):
            yield self.lattice(team, gain, axes)

    def lattice(self, team: Team, gain: float, axes: Axes) -> Option:
        """The option of a lattice on these axes."""
        steps = _LATTICE_STEPS + 2 * len(axes) * (prod(map(len, axes)) + min(team.files, _CHARGED_FILES))
        return Option(gain, steps, partial(self._lattices, team, axes, steps))

    def with_best_delivery(self, team: Team, layout: Layout, finalists: int) -> Iterable[Layout]:
        """In a table, a value travels only in the largest group that it can. A program may find better."""
        K, rows = len(team.budgets), 2 * _MOST_VARIABLES // finalists
        rows_per_batch = K * max(1, K // _DELIVERY_NODES) ** 2
        if not isinstance(layout, TableLayout) or layout.sizes.size * rows_per_batch > rows:
            return ()
        return self._once((layout, rows), with_best_delivery(layout, team.functions, rows))

    def _by_program(self, team: Team, program: Program, steps: int, _: int) -> Iterator[Layout]:
        """The program's optimum, rounded to whole files in a few ways. It ends at one that loses nothing."""
        self.steps += steps
        key = team._replace(pieces=0)
        if key not in self._built:
            self._built[key] = program.solved()
        if isinstance(relaxed := self._built[key], Relaxation):
            least = relaxed.cost * team.files
            for layout in self._once((key, "rounded"), relaxed.rounded(team.files)):
                yield layout
                cost = cheapest_pieces([layout], team.pieces)[0] + team.left_by(layout).missing_values
                if cost <= least * (_CLOSE if team.files > _MANY_FILES else 1):
                    self._near_optimal.add(_unordered(team))
                if cost <= least:
                    return

    def _trial_fit(self, team: Team, copies: int, allowed: int) -> Iterable[Layout]:
        return self._fit(team, copies, min(_TRIAL_STEPS, allowed))

    def _final_fit(self, team: Team, copies: int, finalists: int) -> Iterable[Layout]:
        work = _FINAL_STEPS // finalists
        least = _FINAL_VISITS * table_size(len(team.budgets), copies)
        return self._fit(team, copies, work) if work >= least else ()

    def _fit(self, team: Team, copies: int, work: int) -> Iterable[Layout]:
        """A table with each file on at most `copies` nodes, fitted in about `work` steps, or nothing."""
        size, team = table_size(len(team.budgets), copies), team._replace(pieces=fitted_pieces(team, copies))
        self.steps += max(work, (_LEAST_VISITS + _SETUP_VISITS) * size)
        work = max(work, _LEAST_VISITS * size)
        return self._once((team, copies, work), filter(None, map(subset_layout, [team], [copies], [work])))

    def _lattices(self, team: Team, axes: Axes, steps: int, _: int) -> Iterator[Layout]:
        self.steps += steps
        key = team._replace(pieces=0), tuple(map(tuple, axes))
        for i, layout in enumerate(self._once(key, lattice_layouts(team, axes))):
            self.steps += steps * (i > 0)
            yield layout

    def _once(self, key: Hashable, layouts: Iterator[Layout]) -> Iterator[Layout]:
        """These layouts, which are made only as they are needed, or the same ones from an earlier search."""
        earlier = self._built.get(key)
        self._built[key], copy = tee(earlier if isinstance(earlier, Iterator) else layouts)
        return copy


def _unordered(team: Team) -> Hashable:
    """A key that is the same for teams whose nodes differ only in their order."""
    return team.files, *sorted(zip(team.budgets, team.functions, strict=True))
