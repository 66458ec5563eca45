"""Take turns at proving and at refuting a statement. The verdict is the checker's, as for any claim."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from hetcdc_exact._logic.claim import Claim
from hetcdc_exact._logic.cost import monomial_count
from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.tactics import steps
from hetcdc_exact._logic.tactics.context import Context
from hetcdc_exact._logic.tactics.prover import NoProof
from hetcdc_exact._logic.tactics.relevance import is_index
from hetcdc_exact._logic.tactics.steps import Ending, Step, Tactic
from hetcdc_exact._logic.trusted.expressions import BINDERS, FORMULAS, Expr
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.polynomials import Rejected
from hetcdc_exact._logic.trusted.terms import body_at, fresh, opposites
from hetcdc_exact._logic.trusted.verdicts import K, Verdict, required
from hetcdc_exact._logic.verifier import Result, Verifier
from hetcdc_exact._prove import DEFAULT_BUDGET
from hetcdc_exact._prove.judge import judge
from hetcdc_exact._prove.prover.proof_search import ProofSearch
from hetcdc_exact._prove.prover.relevance import Book
from hetcdc_exact._prove.prover.work import EVERYTHING, QUICK, THOROUGH, Allowance
from hetcdc_exact._prove.refuter.hunt import Refuter
from hetcdc_exact.errors import LimitError

ID = "your-claim"
_SMALL_K = 4
_MOST_MONOMIALS = 3000
_MOST_EXAMPLES = 8  # of the refuter's, on which subgoals are tried
_KEPT_FOR_LATER = 5  # one part in so many: to show that the statement makes sense, or to prove it for small K
_FAILURES = (NoProof, Rejected, LimitError, RecursionError)


@dataclass(frozen=True)
class Settlement:
    """A verdict, and the claim that got it."""

    claim: Claim
    result: Result


class _Attempts:
    """The ways of finding a proof, which share one allowance."""

    def __init__(self, claim: Claim, book: Book, budget: int) -> None:
        self.claim, self.book, self.budget = claim, book, budget
        self.prover = ProofSearch(book, Allowance(budget))
        self.note = ""

    def _finish(self, context: Context, goal: Expr, effort: int = EVERYTHING) -> Theorem:
        if (theorem := self.prover.prove(context, goal, effort)) is None:
            raise NoProof(f"found no proof of {goal!r}")
        return theorem

    def _sense(self) -> Theorem:
        """For the user's own steps, which need no budget where the search is not asked for."""
        goal = required(self.claim)[1]
        with suppress(NoProof):
            return steps.run(Context(), goal, self.book.model.known)
        return self._finish(self.prover.start, goal)

    def _offering(self, *theorems: Theorem, hints: Sequence[Step] = (), up_to: int | None = None) -> Claim:
        named = {c.formula: c for c in steps.cited(hints) if isinstance(c, Claim)}
        used = frozenset[Expr]().union(*(t.hypotheses for t in theorems))
        cited = tuple(c for e, c in (self.book.claims | named).items() if e in used)
        return replace(self.claim, steps=cited, proofs=theorems, up_to=up_to)

    def unaided(self, effort: int, examples: Sequence[Case] = (), up_to: int | None = None) -> Claim | None:
        """With no hints, and for K up to ``up_to`` if that is given. A part of the work is kept for later."""
        prover = self.prover
        prover.samples.add(examples[:_MOST_EXAMPLES])
        goal, sense = required(replace(self.claim, up_to=up_to))
        if prover.work.available <= 0 or prover.samples.refute(prover.start, sense):
            return None
        theorem = prover.work.leaving(_KEPT_FOR_LATER, partial(prover.prove, prover.start, goal, effort))
        return self._offering(theorem, self._finish(prover.start, sense), up_to=up_to) if theorem else None

    def hinted(self, hints: Sequence[Step]) -> Claim:
        """By the user's steps. The first that fails is named."""
        taken: list[Step] = [*self.book.model.known]
        for number, hint in enumerate(hints, 1):
            if isinstance(hint, Expr) and hint.op in FORMULAS:
                hint = Tactic(partial(self._either_way, goal=hint))
            if isinstance(hint, Tactic):
                hint = replace(hint, derive=self._named(number, hint.derive))
            elif isinstance(hint, Ending):
                hint = replace(hint, finish=self._named(number, hint.finish))
            taken.append(hint)
        if not isinstance(taken[-1], Ending):
            taken.append(Ending(self._either_way, ()))
        try:
            theorem = steps.run(Context(), self.claim.formula, taken)
        except _FAILURES as error:
            self.note = self.note or f"the steps of by do not finish the proof: {error}"
            raise
        return self._offering(theorem, self._sense(), hints=hints)

    def _either_way(self, context: Context, goal: Expr) -> Theorem:
        with suppress(NoProof):
            return steps.run(context, goal, ())
        return self._finish(replace(context, allowance=Context().allowance), goal)

    def _named(self, number: int, step: Callable[..., Theorem | None]) -> Callable[..., Theorem]:
        def run(*arguments: object) -> Theorem:
            try:
                theorem = step(*arguments)
            except _FAILURES as error:
                self.note = self.note or f"step {number} of by failed: {error}"
                raise
            assert theorem is not None  # a step that fails raises
            return theorem

        return run

    def _plainly(self, goal: Expr, *ending: Step) -> Theorem:
        start = Context(allowance=iter(range(min(self.budget, DEFAULT_BUDGET) // 5)))
        return steps.run(start, goal, (*self.book.model.known, *ending))

    def by_form(self) -> Claim:
        """As the paper's claims are proved: by comparing like parts of the two sides."""
        return self._offering(self._plainly(self.claim.formula), self._plainly(required(self.claim)[1]))

    def for_small_clusters(self) -> Claim | None:
        """For K up to 4, unless the statement has a part that says nothing of so few nodes."""
        small = self.prover.start.assume(K <= _SMALL_K)
        if _has_idle_part(small, self.claim.formula):
            return None
        return self.unaided(THOROUGH, up_to=_SMALL_K)


def _has_idle_part(context: Context, e: Expr) -> bool:
    """Whether, in this context, some range is always empty or some condition on K always goes one way."""
    if e.op in ("if", "implies") and is_index(condition := e.args[0]):
        settled = (*opposites(condition), *([condition] if e.op == "if" else []))
        if any(map(context.plainly, settled)):
            return True
        return _has_idle_part(context.assume(condition), e.args[1]) or any(
            _has_idle_part(context, a) for a in e.args[2:]
        )
    if e.op in BINDERS and e.op != "every":
        k = fresh(e, *context.variables)
        inside = context.assume(e.args[0] <= k, k <= e.args[1])
        return bool(context.plainly(e.args[1] < e.args[0])) or _has_idle_part(inside, body_at(e, k))
    return not e.loose and any(_has_idle_part(context, a) for a in e.args if not a.loose)


def decide(statement: Expr, hints: Sequence[Step], book: Book, verifier: Verifier, budget: int) -> Settlement:
    """The strongest verdict that the budget reaches. It depends on the budget and the seed alone."""
    claim = Claim(ID, statement)
    refuter, attempts = Refuter(statement, verifier.seed, budget), _Attempts(claim, book, budget)
    turns: list[Callable[[], Claim | bool | None]] = [
        partial(refuter.try_corners, budget // 40),
        *([partial(attempts.hinted, hints)] if hints else []),
        partial(attempts.unaided, QUICK, refuter.examples),
        partial(refuter.try_corners, budget // 6),
        partial(refuter.climb, budget // 4),
        partial(attempts.unaided, EVERYTHING, refuter.examples),
        partial(refuter.climb, budget),
        attempts.by_form,
        attempts.for_small_clusters,
    ]
    if monomial_count(statement) > _MOST_MONOMIALS:
        turns = [partial(refuter.try_corners, budget // 4), partial(refuter.climb, budget)]
        attempts.note = "it is too large, when multiplied out, to look for a proof"
    outcome: Claim | bool | None = False
    for turn in turns:
        with suppress(*_FAILURES):
            if outcome := turn():
                break
    if isinstance(outcome, Claim):
        claim = outcome
        if not refuter.examples and not refuter.try_corners(budget) and not refuter.examples:
            refuter.climb(budget // 4)  # Until something meets the hypotheses, a proof shows nothing.
    else:
        claim = replace(claim, kind="search")
    claim, result = judge(claim, refuter, verifier)
    notes = [attempts.note, result.reason]
    if missing := attempts.prover.work.missing_solver:
        notes.append(f"{missing}, so only short proofs were looked for")
    if result.verdict == Verdict.SEARCHED and claim.kind == "search":
        notes.append(f"found no proof and no counterexample within a budget of {budget:,}")
    reason = "" if result.verdict == Verdict.REFUTED else "; ".join(filter(None, notes))
    return Settlement(
        claim, replace(result, reason=reason, ok=result.verdict in (Verdict.PROVED, Verdict.PROVED_SMALL))
    )
