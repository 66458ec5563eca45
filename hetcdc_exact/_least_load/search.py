"""The search for a cluster's least load: try bounds on it until the lower and the upper one meet.

The methods run from the cheapest to the strongest. Each has a *size*, a measure of its work that depends only
on the cluster. A method is left out only if its size is over the budget, or if it cannot beat the bound in
hand. So a larger budget tries all that a smaller one does.

In the names of this package, to *cut* is to bring the upper bound down, and to *raise* or *lift* is to bring
the lower bound up. docs/internals/least-load.md gives the whole order, and docs/glossary.md has the words.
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
"""The largest program that is solved a second time, to a higher precision.

That can close only a gap of about 10⁻⁷, which is not worth a long wait.
"""


def close(bracket: Bracket) -> None:
    """Bring the two bounds of ``bracket`` as close together as its budget allows. It is changed in place."""
    raise_cheaply(bracket)
    formula = None if bracket.for_coq else known_formula(bracket)
    # Coq can replay a program's evidence, and not a formula's. So the programs go first, if they fit.
    if formula is None or program_fits(bracket, states=2):
        _close_by_programs(bracket)
    _close_by_formula(bracket, formula)


def cut_alone(bracket: Bracket) -> None:
    """Improve only the upper bound, for a caller that needs a scheme and no long search for a lower bound.

    This tries the schemes that ``close`` tries, without the last step of ``refine_upper``.
    """
    formula = known_formula(bracket)
    if formula is None or program_fits(bracket, states=2):
        _cut_by_programs(bracket)
    _close_by_formula(bracket, formula)


def refine_upper(bracket: Bracket) -> None:
    """Solve the smaller programs for the upper bound once more, to a higher precision than the solver's.

    The bracket stays in that mode afterwards, with a budget of at most ``_REFINED_SIZE``.
    """
    bracket.budget, bracket.refining = min(bracket.budget, _REFINED_SIZE), True
    if not cut_on_classes(bracket):
        cut_on_stand_ins(bracket)


def _close_by_formula(bracket: Bracket, formula: Formula | None) -> None:
    """If a formula gives this cluster's least load and a gap is left, take both bounds from it."""
    if formula is not None and not bracket.closed:
        lift_by_formula(bracket, formula)
        bracket.cut_upper(formula.method, lambda: (formula.evidence, None), ties=False)
        spell_out(bracket, formula.set_sizes)


def _cut_by_programs(bracket: Bracket) -> None:
    """Try the XOR program on the classes, and the methods for large clusters if that was too large."""
    if bracket.budget and not cut_on_classes(bracket):
        cut_past_classes(bracket)


def _close_by_programs(bracket: Bracket) -> None:
    """Search for both bounds. If only the solver's tolerance then parts them, solve again more precisely."""
    _cut_by_programs(bracket)
    raise_fully(bracket)
    if bracket.budget and bracket.imprecise and not bracket.settled:
        refine_upper(bracket)
        solve_entropies(bracket)
