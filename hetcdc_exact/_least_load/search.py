"""The order in which bounds are tried, from the cheapest to the strongest, until they meet.

Each program has a size that the cluster alone fixes, and is left out only if it is over the budget, or if it
cannot beat what is known. So a larger budget tries all that a smaller one does.
"""

from hetcdc_exact._least_load.bracket import Bracket
from hetcdc_exact._least_load.known_ranges import Formula, known_formula, lift_by_formula
from hetcdc_exact._least_load.lower_search import program_fits, raise_cheaply, raise_fully, solve_entropies
from hetcdc_exact._least_load.upper_search import (
    cut_on_classes,
    cut_on_stand_ins,
    cut_past_classes,
    spell_out,
)

_REFINED_SIZE = 8_000
"""The largest program that is worth solving again in exact arithmetic."""


def close(bracket: Bracket) -> None:
    """Narrow the bracket as far as its budget allows."""
    raise_cheaply(bracket)
    formula = None if bracket.for_coq else known_formula(bracket)
    # Coq can replay a program's evidence, and not a formula's. So the programs go first, if they fit.
    if formula is None or program_fits(bracket, states=2):
        _close_by_programs(bracket)
    _close_by_formula(bracket, formula)


def cut_alone(bracket: Bracket) -> None:
    """Find the upper bound that ``close`` has before it refines, with no long search for a lower one."""
    formula = known_formula(bracket)
    if formula is None or program_fits(bracket, states=2):
        _cut_by_programs(bracket)
    _close_by_formula(bracket, formula)


def refine_upper(bracket: Bracket) -> None:
    """Solve the smaller programs for the upper bound once more, past the solver's tolerance."""
    bracket.budget, bracket.refining = min(bracket.budget, _REFINED_SIZE), True
    if not cut_on_classes(bracket):
        cut_on_stand_ins(bracket)


def _close_by_formula(bracket: Bracket, formula: Formula | None) -> None:
    if formula is not None and not bracket.closed:
        lift_by_formula(bracket, formula)
        bracket.cut_upper(formula.method, lambda: (formula.evidence, None), ties=False)
        spell_out(bracket, formula.set_sizes)


def _cut_by_programs(bracket: Bracket) -> None:
    if bracket.budget and not cut_on_classes(bracket):
        cut_past_classes(bracket)


def _close_by_programs(bracket: Bracket) -> None:
    _cut_by_programs(bracket)
    raise_fully(bracket)
    if bracket.budget and bracket.imprecise and not bracket.settled:
        refine_upper(bracket)
        solve_entropies(bracket)
