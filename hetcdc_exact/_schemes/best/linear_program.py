"""Whole numbers of files from the linear program of the best XOR scheme, over pools of equal nodes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import floor, gcd, lcm
from operator import mul

from hetcdc_exact._least_load.counts import all_counts
from hetcdc_exact._least_load.evidence import Counts, Pool, XorDesign
from hetcdc_exact._least_load.xor import (
    best_delivery,
    best_design,
    delivery_program,
    design_size,
    require_budgets,
    widest_range,
)
from hetcdc_exact._schemes.best.layout import Layout
from hetcdc_exact._schemes.best.symmetric import SymmetricLayout
from hetcdc_exact._schemes.best.symmetric_routes import set_count
from hetcdc_exact._solvers.linear import LinearProgram, SolverError, solve
from hetcdc_exact._support.progress import report

_MOST_WHOLE = 900
"""The most variables of a program in which whole numbers of files are asked for: about a second."""
_MOST_FILES = 10**7
"""Past this, a solver's floats cannot tell whole numbers from others."""
_BRANCHES = 300
"""HiGHS finds whole numbers near the root of its search or not at all, so a longer one is wasted."""
_PROPOSED = [j * 4**k for k in range(8) for j in (1, 2, 3)]
"""The multiples of a likely least N that are proposed: 1, 2, 3, 4, 8, …, each at most twice the last."""
_SUBSETS_PER_ROW = 6
"""Batches share most of their subsets, so a delivery program is taken to have a row for one in this many."""


@dataclass(frozen=True)
class Relaxation:
    """The best XOR scheme if files and values could be cut at will."""

    design: XorDesign
    functions: Sequence[int]
    """How many functions a node of each pool reduces."""

    @property
    def cost(self) -> Fraction:
        """The values sent for each file."""
        return self.design.load * sum(
            p.size * W for p, W in zip(self.design.pools, self.functions, strict=True)
        )

    def rounded(self, files: int) -> Iterator[SymmetricLayout]:
        """Layouts of at most this many files: rounded down, and if that leaves any out, by a search."""
        sizes = {t: floor(share * files / self._set_count(t)) for t, share in self.design.placement.items()}
        layouts = self._layouts(sizes)
        yield from layouts
        if not (layouts and layouts[0].files == files) and files <= _MOST_FILES:
            yield from self._layouts(
                self._searched(files, optimal=True) or self._searched(files, optimal=False)
            )

    def least(self, pieces: int) -> SymmetricLayout:
        """A layout that has this very cost in at most so many pieces, with as few files as can be found."""
        shares = {t: share / self._set_count(t) for t, share in self.design.placement.items()}
        files = lcm(*(share.denominator for share in shares.values()))
        vertex = _layout(
            self.design.pools,
            self.functions,
            {t: int(share * files) for t, share in shares.items()},
            self.design,
        )
        best = _without_rounding(vertex, pieces)[0]
        best = self._optimal(None, pieces, best.files) or best
        # The solver seldom finds a small N by itself, but often confirms one that is proposed.
        step = lcm(6, *(pool.m.denominator for pool in self.design.pools))
        first = max(1, min(map(self._set_count, shares)) // step)
        proposed = [step * first * multiple for multiple in _PROPOSED]
        for i, N in enumerate(proposed):
            report("looking for the least N", i, len(proposed))
            if min(best.files, _MOST_FILES) <= N:
                break
            best = self._optimal(N, pieces, best.files) or best
        return best

    def _optimal(self, files: int | None, pieces: int, fewer_than: int) -> SymmetricLayout | None:
        """A layout at the best cost with under `fewer_than` files, if the solver finds one and it checks out.

        The solver is asked for exactly `files`, or with None for as few as it can.
        """
        confirmed = [
            layout
            for layout, cut in (
                _without_rounding(x, pieces) for x in self._layouts(self._searched(files, optimal=True))
            )
            if layout.files < fewer_than
            and layout.symbols(cut) <= self.cost * cut * layout.files
            and all(layout.file_counts[pool.nodes[0]] <= pool.m * layout.files for pool in self.design.pools)
        ]
        return min(confirmed, key=lambda layout: layout.files, default=None)

    def _set_count(self, kind: Counts) -> int:
        return set_count([pool.nodes for pool in self.design.pools], kind)

    def _searched(self, files: int | None, *, optimal: bool) -> dict[Counts, int]:
        """Whole sizes for these files, or for the fewest: at the best cost, or as near to it as can be."""
        pools, used = self.design.pools, list(map(sum, self.design.placement))
        ranges = [(max(1, min(used) - more), max(used) + more) for more in (1, 0)]
        fitting = [(low, high) for low, high in ranges if design_size(pools, high, low) <= _MOST_WHOLE]
        if not fitting:
            return {}
        smallest, largest = fitting[0]
        limits = [pool.size if pool.m else 0 for pool in pools]
        kinds = [
            t for t in all_counts(limits, smallest, largest) if self._set_count(t) <= (files or _MOST_FILES)
        ]
        # Files that are too few for every set of a kind are left to single nodes.
        loose = [] if optimal else list(all_counts(limits, 1, 1))
        program = delivery_program(pools, kinds, smallest)
        for t in loose if smallest > 1 else ():
            program.costs["placement", t] = sum(p.w * (p.size - n) for p, n in zip(pools, t, strict=True))
        require_budgets(program, pools, list(dict.fromkeys(kinds + loose)))
        whole = [t for t in kinds if t not in loose]
        _count_in_files(program, {t: self._set_count(t) for t in whole})
        program.require(("total",), {("total",): 1}, files or 1, equal=bool(files))
        # The solver stops at a small relative gap, so let it count only the excess over the best cost.
        program.costs["total",] = -self.design.load
        if optimal:
            program.require(("cost",), {name: -x for name, x in program.costs.items()})
            program.costs = {("total",): 1}
        try:
            values = solve(program, branches=_BRANCHES).values
        except SolverError:
            return {}
        return {t: round(values.get(("size", t), 0)) for t in whole}

    def _layouts(self, sizes: Mapping[Counts, int]) -> list[SymmetricLayout]:
        """These sizes with the best delivery, and with the plain one, which needs fewer pieces."""
        sizes = {t: size for t, size in sizes.items() if size > 0}
        if not sizes:
            return []
        files = sum(size * self._set_count(t) for t, size in sizes.items())
        layouts = [_layout(self.design.pools, self.functions, sizes, None)]
        with suppress(SolverError):
            shares = {t: Fraction(size * self._set_count(t), files) for t, size in sizes.items()}
            same = shares == self.design.placement
            layouts.append(
                _layout(
                    self.design.pools,
                    self.functions,
                    sizes,
                    self.design if same else best_delivery(self.design.pools, shares),
                )
            )
        return layouts


@dataclass(frozen=True)
class Program:
    """The widest program for these nodes that is small enough, as yet unsolved."""

    pools: Sequence[Pool]
    functions: Sequence[int]
    smallest: int
    largest: int
    variables: int

    def solved(self) -> Relaxation | None:
        try:
            design = best_design(self.pools, self.largest, self.smallest)
        except SolverError:
            return None
        return Relaxation(design, self.functions)


def widest_program(m: Sequence[Fraction], functions: Sequence[int], most: int) -> Program | None:
    """Let a file's holders number as far from Σm as `most` variables allow."""
    alike = defaultdict(list)
    for k, kind in enumerate(zip(m, functions, strict=True)):
        alike[kind].append(k)
    pools = [Pool(tuple(nodes), load, Fraction(W, sum(functions))) for (load, W), nodes in alike.items()]
    if not (sizes := widest_range(pools, most // 2) or widest_range(pools, most)):
        return None
    return Program(pools, [W for _, W in alike], sizes[0], sizes[-1], design_size(pools, sizes[-1], sizes[0]))


def with_best_delivery(layout: Layout, functions: Sequence[int], most: int) -> Iterator[SymmetricLayout]:
    """The same placement with the best delivery, if the program for that has at most about `most` rows."""
    K = len(functions)
    turns: dict[int, int] = defaultdict(int, {0: 0, layout.files: 0})
    for k in range(K):
        for files in layout.maps(k):
            turns[files.start] ^= 1 << k
            turns[files.stop] ^= 1 << k
    sizes: dict[Counts, int] = defaultdict(int)
    holders = 0
    for start, stop in pairwise(sorted(turns)):
        holders ^= turns[start]
        sizes[tuple(holders >> k & 1 for k in range(K))] += stop - start
    if sum((K - sum(t)) * (1 << sum(t)) for t in sizes) > _SUBSETS_PER_ROW * most:
        return
    pools = [Pool((k,), Fraction(1), Fraction(W, sum(functions))) for k, W in enumerate(functions)]
    with suppress(SolverError):
        delivery = best_delivery(pools, {t: Fraction(size, layout.files) for t, size in sizes.items()})
        yield _layout(pools, functions, dict(sizes), delivery)


def _layout(
    pools: Sequence[Pool], functions: Sequence[int], sizes: Mapping[Counts, int], delivery: XorDesign | None
) -> SymmetricLayout:
    """Turn a delivery's moves, which are shares of all values, into values for one node and one subset."""
    nodes = [pool.nodes for pool in pools]
    values = sum(map(mul, map(len, nodes), functions)) * sum(
        n * set_count(nodes, t) for t, n in sizes.items()
    )
    moves = {
        (c, t, i): amount * values / (set_count(nodes, t) * (len(nodes[c]) - t[c]) * t[i])
        for (c, t, i), amount in (delivery.moves if delivery else {}).items()
    }
    return SymmetricLayout(nodes, functions, sizes, moves)


def _count_in_files(program: LinearProgram, set_counts: Mapping[Counts, int]) -> None:
    """Turn shares into numbers of files, ``("total",)`` in all, with a whole number at each set."""
    for name, row in list(program.rows.items()):
        if row.bound:
            program.require(name, {**row.terms, ("total",): -row.bound}, equal=row.equal)
    for t, sets in set_counts.items():
        program.require(("size", t), {("placement", t): 1, ("size", t): -sets}, equal=True)
        program.whole.add(("size", t))


def _without_rounding(layout: SymmetricLayout, most: int) -> tuple[SymmetricLayout, int]:
    """The fewest repeats of a layout at which `most` pieces round nothing, and the pieces that it needs."""
    fine = lcm(*(x.denominator for x in layout.moves.values())) * lcm(
        *range(1, max(map(sum, layout.sizes)) + 1)
    )
    least = Fraction(layout.symbols(fine), fine)
    for factor in range(max(map(sum, layout.sizes)), 1, -1):
        while fine % factor == 0 and layout.symbols(fine // factor) <= least * (fine // factor):
            fine //= factor
    pieces = max(gcd(fine, cut) for cut in range(1, most + 1))
    repeats = fine // pieces
    sizes = {t: size * repeats for t, size in layout.sizes.items()}
    moves = {key: amount * repeats for key, amount in layout.moves.items()}
    return SymmetricLayout(layout.pools, layout.functions, sizes, moves), pieces
