"""The searches that a curve runs at one scale.

`least_load` may spend many seconds on one cluster, and a curve needs dozens. So the first pass takes only the
steps that gain most for their time. Work is counted in the unit of a budget: the size of a program.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import prod

from hetcdc_exact._least_load.bracket import Bracket, Finder
from hetcdc_exact._least_load.chains import chain_bound
from hetcdc_exact._least_load.checker.chains import MOST_CHAIN_NODES
from hetcdc_exact._least_load.evidence import ClosedForm, CutBound, LowerEvidence, Pool, UpperEvidence
from hetcdc_exact._least_load.known_ranges import known_formula, lift_by_formula
from hetcdc_exact._least_load.least import PROGRAM_BUDGET
from hetcdc_exact._least_load.lower_search import program_fits, raise_cheaply, solve_entropies
from hetcdc_exact._least_load.pools import MOST_POOLS, Grouping
from hetcdc_exact._least_load.search import close
from hetcdc_exact._least_load.upper_search import cut_past_classes
from hetcdc_exact._least_load.xor import design_at, design_program, design_size, widest_range
from hetcdc_exact.cluster import Allocation

_QUICK_BUDGET = 3_000
"""This allows two states on seven different nodes, the product form, and the first of the other schemes."""
_OTHER_SCHEMES_BUDGET = 16_000
"""Where no XOR program on the classes fits, this allows five kinds of node in turns, in about a second."""
_FEWEST_CHAIN_POOLS, _MOST_CHAIN_POOLS, _CHAIN_SETS = 3, 7, 5_000
"""Chains take about a second on the fewest pools, or on more if those have no more kinds of set than this."""
_CHAIN_SIZE = 12_000
"""The size of a program that takes about as long as those chains."""
_WORK_PER_SCALE, _WORK_PER_NODE = 200, 2
"""What a scale costs before any program: the classes, the weighted bound and the checks."""


class MeteredBracket(Bracket):
    """A bracket that adds up the sizes of the programs that it solves."""

    def __init__(self, allocation: Allocation, w: tuple[Fraction, ...]) -> None:
        super().__init__(allocation, w, _QUICK_BUDGET)
        self.work = _WORK_PER_SCALE + _WORK_PER_NODE * len(w)

    def lift_lower(self, method: str, find: Finder[LowerEvidence], size: int = 0) -> bool:
        self.work += size
        return super().lift_lower(method, find, size)

    def cut_upper(
        self, method: str, find: Finder[UpperEvidence], size: int = 0, *, ties: bool = True
    ) -> bool:
        self.work += size
        return super().cut_upper(method, find, size, ties=ties)


def narrow_quickly(bracket: Bracket) -> None:
    """Try the formulas, the XOR program on the likely sets, and then two states or chains."""
    if formula := known_formula(bracket):
        lift_by_formula(bracket, formula)
        bracket.cut_upper(formula.method, lambda: (formula.evidence, None))
    if bracket.closed:
        return
    if program_fits(bracket, states=3):  # So does every other program.
        close(bracket)
        return
    raise_cheaply(bracket)
    if not bracket.closed:
        _find_scheme(bracket)
    if bracket.settled:
        return
    if program_fits(bracket, states=2):
        solve_entropies(bracket)
    elif len(bracket.pooling.classes) > 1 and len(bracket.cluster[0].m) <= MOST_CHAIN_NODES:
        _find_chains(bracket)


def needs_second_pass(bracket: Bracket) -> bool:
    """Whether `least_load` has stronger programs than the first pass, and is quick enough for a curve.

    It is that quick only if it solves the XOR program on every set, and so tries no other scheme.
    """
    pools = _classes(bracket)
    return bool(pools) and design_size(pools) <= PROGRAM_BUDGET and not program_fits(bracket, states=3)


def narrow_fully(bracket: Bracket) -> None:
    """Do all that `least_load` does."""
    bracket.budget = PROGRAM_BUDGET
    close(bracket)


def linear_parts(bracket: Bracket) -> Iterator[LowerEvidence]:
    """Generate the lower bound's evidence. That for many copies has a second line, the neediest node's."""
    yield bracket.lower.evidence
    if bracket.lower.evidence == ClosedForm("many-copies"):
        allocation, _, shares = bracket.cluster
        lacked = [Fraction(*w_k) * (1 - m_k) for w_k, m_k in zip(shares.ratios, allocation.m, strict=True)]
        yield CutBound((lacked.index(max(lacked)),))


def _classes(bracket: Bracket) -> tuple[Pool, ...]:
    pooling = bracket.pooling
    return pooling.weaker(pooling.groupings[-1]) if len(pooling.classes) <= MOST_POOLS else ()


def _find_scheme(bracket: Bracket) -> None:
    def find(sizes: range) -> tuple[UpperEvidence, float]:
        vertex = bracket.solve(design_program(pools, sizes[-1], sizes[0]))
        return design_at(pools, vertex), vertex.objective

    pools = _classes(bracket)
    # The smaller program often meets the lower bound already.
    ranges = [widest_range(pools, budget) for budget in (_QUICK_BUDGET, PROGRAM_BUDGET)] if pools else []
    for sizes in dict.fromkeys(filter(None, ranges)):
        solved = bracket.cut_upper("XOR", partial(find, sizes), design_size(pools, sizes[-1], sizes[0]))
        if bracket.closed or (solved and len(sizes) == sum(pool.size for pool in pools if pool.m)):
            return
    bracket.cut_upper("uncoded", lambda: (ClosedForm("uncoded"), None))
    bracket.budget = _QUICK_BUDGET if any(ranges) else _OTHER_SCHEMES_BUDGET
    cut_past_classes(bracket)
    bracket.budget = _QUICK_BUDGET


def _find_chains(bracket: Bracket) -> None:
    def kinds_of_set(grouping: Grouping) -> int:
        return prod(1 + sum(len(c.nodes) for c in group) for group in grouping)

    def find() -> tuple[LowerEvidence, None]:
        return chain_bound(pooling.stronger(quick[-1]), pooling.rough_w, own_messages=True), None

    pooling = bracket.pooling
    groupings = pooling.groupings[:_MOST_CHAIN_POOLS]
    quick = [g for g in groupings if len(g) <= _FEWEST_CHAIN_POOLS or kinds_of_set(g) <= _CHAIN_SETS]
    bracket.lift_lower("chains", find, _CHAIN_SIZE)
