"""Prove a statement about L_star from the formulas for small clusters.

With even w and a few nodes, L_star is the greatest of some *forms*, which are linear expressions in m. The
prover's collection of claims, its *book*, has one for each such K. With the forms f1, f2 and f3, it would say
that L_star >= f1, f2 and f3, and that if L_star > f1 and L_star > f2, then L_star <= f3. So L_star equals one
of the forms, and a proof takes a case for each.
"""

from __future__ import annotations

from functools import cache, partial

from hetcdc_exact._logic.evaluation.symbols import written
from hetcdc_exact._logic.tactics import rules
from hetcdc_exact._logic.tactics.context import Context, by_formula, linearly
from hetcdc_exact._logic.tactics.prover import Continuation, split_cases
from hetcdc_exact._logic.tactics.structure import discharged
from hetcdc_exact._logic.trusted import laws
from hetcdc_exact._logic.trusted.expressions import Expr
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.terms import eq, opposites, substitute, subterms
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._prove.prover import small_clusters
from hetcdc_exact._prove.prover.interface import Prover
from hetcdc_exact._prove.prover.patterns import in_order, unknowns

_FACT_WORK = 4  # for each fact in a linear program


def by_pieces(
    prover: Prover, context: Context, goal: Expr, prove: Continuation | None = None
) -> Theorem | None:
    """Prove a relation for each K that has a formula, and for each form that may be the greatest.

    Each case is tried by adding up linear facts. If that fails, ``prove`` gets it, with the least load known.
    """
    formulas = prover.book.model.formulas
    named = frozenset().union(*map(written, (goal, *prover.given(context))))
    if named.isdisjoint(prover.book.model.stand_ins) or not context.plainly(max(formulas, default=0) >= K):
        return None
    nodes = next(n for n in sorted(formulas) if n == max(formulas) or not context.plainly(n < K))
    if not context.plainly(nodes >= K):
        again = partial(by_pieces, prover, prove=prove)
        return split_cases(context, goal, nodes >= K, again, again)
    formula = discharged(rules.assume(formulas[nodes].formula), partial(_hypothesis, prover, context))
    if formula is None or context.recall(formula.formula.args[-1]):  # we are inside a case already
        return None
    *bounds, attained = rules.conjuncts(formula)
    cases = _Cases(prover, by_formula(*bounds, *small_clusters.load_facts(prover, context)), prove)
    context = context.add(*bounds, attained)

    def each_way(relation: Expr) -> Theorem | None:
        return cases.by_adding(context, relation) or cases.by_forms(attained, context, relation)

    if goal.op == "=":
        return discharged(rules.law(laws.antisymmetry, *goal.args), each_way)
    return each_way(goal)


def _hypothesis(prover: Prover, context: Context, formula: Expr) -> Theorem | None:
    """Prove a hypothesis of the formula, such as that w is even."""
    return context.plainly(formula) or prover.directly(context, formula)


class _Cases:
    """The cases of one formula, in all of which the ``facts`` hold."""

    def __init__(self, prover: Prover, facts: dict[Expr, Theorem], prove: Continuation | None) -> None:
        self.prover, self.facts, self.prove = prover, facts, prove

    def by_forms(self, attained: Theorem, context: Context, goal: Expr) -> Theorem | None:
        """Prove the goal in two cases: L_star is at most the next form, or it is above it.

        ``attained`` reads "if L_star is above this form, then ...". The second case goes on with the rest of
        it.
        """
        if attained.formula.op != "implies":
            return self._at_form(attained.formula, context.add(attained), goal)
        above = attained.formula.args[0]
        (at_most,) = opposites(above)
        rest = partial(self.by_forms, rules.apply(attained, rules.assume(above)))
        return split_cases(context, goal, at_most, partial(self._at_form, at_most), rest)

    def _at_form(self, at_most: Expr, context: Context, goal: Expr) -> Theorem | None:
        """Prove the goal in the case ``at_most``, in which L_star equals one form."""
        if (found := self.by_adding(context, goal)) or self.prove is None:
            return found
        equal = context.plainly(eq(*at_most.args))
        return equal and self.prove(context.add(equal), goal)

    def by_adding(self, context: Context, goal: Expr) -> Theorem | None:
        """Prove the goal by adding up linear facts. If that fails, split on its first conditional."""
        extremes = (fact for part in in_order(subterms(goal)) for fact in _extreme_bounds(part))
        facts = context.relations | self.facts | by_formula(*extremes)
        self.prover.work.spend(_FACT_WORK * len(facts))
        if found := linearly(goal, facts):
            return found
        for atom in in_order(a for a in unknowns(goal) if a.op == "if"):
            branch = partial(self._in_branch, atom)
            return split_cases(context, goal, atom.args[0], branch, branch)
        return None

    def _in_branch(self, atom: Expr, context: Context, goal: Expr) -> Theorem | None:
        """Prove the goal with the conditional ``atom`` replaced by the value that it has in this context."""
        equal = _branch(atom, context)
        found = self.by_adding(context, substitute(goal, {atom: equal.formula.args[1]}))
        return found and linearly(goal, by_formula(found, equal))


def _branch(conditional: Expr, context: Context) -> Theorem:
    """Return the equation that gives a conditional's value. The context must know which way it goes."""
    ways = rules.conjuncts(rules.law(laws.branches, conditional))
    return next(filter(None, (discharged(way, context.recall) for way in ways)))


@cache
def _extreme_bounds(e: Expr) -> tuple[Theorem, ...]:
    """For max(a, b), return the theorems that it is at least a and at least b, and likewise for a min.

    Any other term gives ().
    """
    if e.op != "if" or e.loose or set(e.args[0].args) != set(e.args[1:]):
        return ()

    def in_branch(context: Context, goal: Expr) -> Theorem | None:
        return context.add(_branch(e, context)).plainly(goal)

    candidates = (bound for value in e.args[1:] for bound in (value <= e, e <= value))
    found = (split_cases(Context(), bound, e.args[0], in_branch, in_branch) for bound in candidates)
    return tuple(filter(None, found))
