"""The search for a proof: take a goal apart, and try the moves on each relation, the cheap ones first.

A goal that fails on a sample cluster is given up at once. Each outcome is remembered, so that a subgoal which
several moves propose is tried only once.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial

from hetcdc_exact._logic.tactics import rules, structure
from hetcdc_exact._logic.tactics.context import Context
from hetcdc_exact._logic.tactics.matching import is_rewrite
from hetcdc_exact._logic.tactics.prover import Continuation, atoms_reached, introduce
from hetcdc_exact._logic.tactics.relevance import is_index
from hetcdc_exact._logic.trusted import kernel, laws
from hetcdc_exact._logic.trusted.expressions import RELATIONS, Expr
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.polynomials import Certificate
from hetcdc_exact._logic.trusted.terms import subterms
from hetcdc_exact._prove.prover import moves
from hetcdc_exact._prove.prover.algebra import PaidTranslation, TooLarge, denominators, solved
from hetcdc_exact._prove.prover.certify import Fact, at_hand, certify
from hetcdc_exact._prove.prover.lookup import Lookup
from hetcdc_exact._prove.prover.patterns import in_order, unknowns
from hetcdc_exact._prove.prover.relevance import Book
from hetcdc_exact._prove.prover.samples import Samples
from hetcdc_exact._prove.prover.survey import Survey
from hetcdc_exact._prove.prover.work import DIRECT, QUICK, Allowance, OutOfWork
from hetcdc_exact.errors import LimitError

_DEEPEST = 40  # subgoals within subgoals, which keeps well within Python's stack
_RETRY = 2  # a subgoal that ran out of work is tried again once it can have this many times as much
_OWN_MOVE = -1  # stands in the place of an effort in ``_tried``, for a guess that comes with its own move
_SUBGOAL_WORK = 10  # for each subgoal, so that even those which fail at once use the budget up
_REWRITING_WORK = 10  # for each try at an identity, besides what its polynomials cost
_GUESS_PRICE = 8  # above that of most proved facts, since the proof of a guess may fail
# The condition of a known result gets one part in this many of the work. It is a small part, since one
# certificate may need several conditions.
_CONDITION_PARTS = 6


class _Revisited(Context):
    """A context that returns the same object each time that the same hypotheses are assumed.

    The search remembers its outcomes by context, so this lets it find them again.
    """

    def assume(self, *formulas: Expr) -> Context:
        if formulas not in self._assumed:
            self._assumed[formulas] = super().assume(*formulas)
        return self._assumed[formulas]

    @cached_property
    def _assumed(self) -> dict[tuple[Expr, ...], Context]:
        return {}


class ProofSearch:
    """One search, with one allowance of work.

    It implements ``interface.Prover``, which describes each public method.
    """

    def __init__(self, book: Book, work: Allowance) -> None:
        self.book, self.work = book, work
        self.start = _Revisited().assume(*(claim.formula for claim in book.background))
        self.samples = Samples(book, work)
        self.directly: Continuation = partial(self.prove, effort=DIRECT)
        self.quickly: Continuation = partial(self.prove, effort=QUICK)
        self._tried: dict[tuple[Context, Expr, int], Theorem | None] = {}
        self._starved: dict[tuple[Context, Expr, int], int] = {}  # the work with which each goal ran out
        self._lookups: dict[Context, Lookup] = {}
        self._ranged: dict[tuple[Context, Expr], Context] = {}
        self._depth = 0

    def prove(self, context: Context, goal: Expr, effort: int) -> Theorem | None:
        key, available, cut_short = (context, goal, effort), self.work.available, self.work.cut_short
        if key in self._starved and available > _RETRY * self._starved[key]:
            del self._tried[key], self._starved[key]
        if key not in self._tried and self._depth < _DEEPEST:
            self._tried[key] = None  # so that a goal is never its own subgoal
            self._depth += 1
            try:
                self.work.spend(_SUBGOAL_WORK)
                self._tried[key] = context.recall(goal) or context.remember(
                    self._by_form(context, goal, effort)
                )
            except (TooLarge, LimitError):
                pass
            except OutOfWork:
                self._starved[key] = max(available, 1)
                raise
            else:
                if self._tried[key] is None and self.work.cut_short > cut_short:
                    self._starved[key] = max(available, 1)
            finally:
                self._depth -= 1
        return self._tried.get(key)

    # ---- What the moves ask of the prover ------------------------------------------------------------------

    def given(self, context: Context) -> list[Expr]:
        return [e for e in context.known if e not in self.start.known]

    def lookup(self, context: Context) -> Lookup:
        if context not in self._lookups:
            prove_condition = partial(self.in_part, _CONDITION_PARTS, QUICK)
            self._lookups[context] = Lookup(self.book, self.samples, self.work, context, prove_condition)
        return self._lookups[context]

    def with_ranges(self, context: Context, e: Expr) -> Context:
        indices = {p for p in subterms(e) if p.op == "app" and p.integer and not p.loose}
        for index in sorted(in_order(indices), key=lambda index: index.depth):
            if (key := (context, index)) not in self._ranged:
                known = {a for fact in context.relations if is_index(fact) for a in unknowns(fact)}
                facts = self.lookup(context).about(known | {index}, touching={index})
                facts = [fact for fact in facts if not fact.guessed]
                new = [
                    fact.derive()
                    for fact in facts
                    if is_index(fact.formula) and not context.plainly(fact.formula)
                ]
                wider = context.add(*filter(None, new)) if any(new) else context
                self._ranged[key] = self._ranged[wider, index] = wider
            context = self._ranged[key]
        return context

    def guesses(
        self, context: Context, *formulas: Expr, by: Callable[[Expr], Theorem | None] | None = None
    ) -> list[Fact]:
        prove, found = partial(self._once, context, by) if by else partial(self.directly, context), []
        for e in formulas:
            if self.samples.support(context, e):
                found.append(Fact(e, partial(prove, e), _GUESS_PRICE, guessed=True))
            elif not self.samples.refute(context, e) and (theorem := prove(e)):
                found.append(at_hand(theorem))
        return found

    def _once(self, context: Context, move: Callable[[Expr], Theorem | None], goal: Expr) -> Theorem | None:
        """Run ``move`` on the goal once, and remember the result. While it runs, the result is None."""
        if (key := (context, goal, _OWN_MOVE)) not in self._tried:
            self._tried[key] = None
            try:
                self._tried[key] = context.recall(goal) or move(goal)
            except OutOfWork:
                del self._tried[key]
                raise
        return self._tried[key]

    def near_facts(self, context: Context, goal: Expr) -> Theorem | None:
        survey = Survey(self, context, goal)
        return survey.certify(0) or survey.certify(1)

    def _signs(
        self,
        context: Context,
        formulas: Sequence[Expr],
        rewrites: Sequence[Expr],
        known: Mapping[Expr, Theorem],
    ) -> list[Theorem]:
        """Prove that the denominators in the formulas are positive, and return the theorems that were found.

        Denominators that the ``rewrites`` bring in count too. Those in ``known`` are not proved again.
        """
        found = (a for e in formulas for a in atoms_reached(e, tuple(rewrites)))
        wanted = dict.fromkeys(d > 0 for a in found for d in denominators(a))
        return [t for e in wanted if (t := known.get(e) or self.directly(context, e))]

    def by_rewriting(
        self, context: Context, goal: Expr, rewrites: Sequence[Fact], signs: Mapping[Expr, Theorem] = {}
    ) -> Theorem | None:
        equations = [fact.formula for fact in rewrites]
        below = [d for a in atoms_reached(goal, tuple(equations)) for d in denominators(a)]
        for cleared in ([], below) if below else ([],):
            self.work.spend(_REWRITING_WORK)
            if not PaidTranslation(self.work, [goal, *equations], equations, cleared).relation(goal)[0]:
                used = [t for fact in rewrites if (t := fact.derive())]
                positive = self._signs(context, [goal], equations, signs) if cleared else []
                if len(used) < len(rewrites) or len(positive) < len(set(cleared)):
                    return None
                places = tuple(range(len(used) + len(positive)))
                certificate = Certificate((), places[: len(used)], places[len(used) :])
                return kernel.arithmetic(goal, [*used, *positive], certificate)
        return None

    def from_facts(
        self,
        context: Context,
        goal: Expr,
        theorems: Sequence[Theorem],
        signs: Mapping[Expr, Theorem] = {},
        effort: int = 1,
    ) -> Theorem | None:
        rewrites: dict[Expr, Theorem] = {}
        for theorem in (t for t in theorems if t.formula.op == "="):
            for e in [theorem.formula] if is_rewrite(theorem.formula) else solved(self.work, theorem.formula):
                earlier = tuple(t.formula for t in rewrites.values())
                is_new = e.args[0] not in rewrites and e.args[0] not in atoms_reached(e.args[1], earlier)
                if is_new and (found := Context().add(theorem).plainly(e)):
                    rewrites[e.args[0]] = found
                    break
        equations = [at_hand(t) for t in rewrites.values()]
        if goal.op == "=":
            again = partial(self.from_facts, context, theorems=theorems, signs=signs, effort=effort)
            law = rules.law(laws.antisymmetry, *goal.args)
            return self.by_rewriting(context, goal, equations, signs) or structure.discharged(law, again)
        formulas = [goal, *(t.formula for t in theorems)]
        positive = [at_hand(t) for t in self._signs(context, formulas, [f.formula for f in equations], signs)]
        attempts = (
            certify(goal, [*map(at_hand, theorems)], equations, positive, n, self.work)
            for n in range(effort + 1)
        )
        return next(filter(None, attempts), None)

    # ---- From a goal to its moves --------------------------------------------------------------------------

    def _by_form(self, context: Context, goal: Expr, effort: int) -> Theorem | None:
        """Prove a goal according to its outermost operator.

        An "and" is proved part by part. An "if" or a "for all" is opened. A relation goes to the moves.
        """
        again = partial(self.prove, effort=effort)
        if goal.op == "and":
            parts = []
            for part in goal.args:
                if (found := again(context, part)) is None:
                    return None
                parts.append(found)
            return kernel.conjoin(parts)
        if goal.op not in RELATIONS:
            return introduce(context, goal, again)
        if self.samples.refute(context, goal):
            return None
        if effort > DIRECT and (found := self.prove(context, goal, effort - 1)):
            return found
        for e in (*self.given(context), goal):
            context = self.with_ranges(context, e)
        ways = (moves.direct, moves.quick, moves.thorough, moves.everything)[effort](self, context, goal)
        return next(filter(None, ways), None)

    def in_part(self, parts: int, effort: int, context: Context, goal: Expr) -> Theorem | None:
        return self.work.share(parts, partial(self.prove, context, goal, effort))
