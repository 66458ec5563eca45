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
_SMALL_K = 4  # with no proof for every K, one up to this K is tried; each node more multiplies its cases
_MOST_MONOMIALS = 3000  # in a statement when multiplied out; the prover would spend its budget on that alone
_MOST_EXAMPLES = 8  # of the refuter's clusters that join the prover's samples; each subgoal pays for them
# One part in this many of the prover's work is kept back from each attempt. It serves to show that the
# statement is always defined, or to prove it for small K.
_KEPT_FOR_LATER = 5
_STEPS_PER_SUBGOAL = 5  # of the budget, for each subgoal that ``by_form`` may try
# The refuter's early turns each get one part in so many of the budget. The first is tiny, so that a true
# statement loses little time before its quick proof. A false one wastes the prover's time, so the refuter
# gets larger turns before the prover tries everything.
_FIRST_LOOK, _SECOND_LOOK, _LONG_LOOK = 40, 6, 4
_FAILURES = (NoProof, Rejected, LimitError, RecursionError)


@dataclass(frozen=True)
class Settlement:
    """A verdict, and the claim that got it."""

    claim: Claim
    result: Result


class _Attempts:
    """The ways of finding a proof, which share one allowance of work.

    Each public method returns the claim with its proof attached. If it finds none, it returns None or raises
    one of ``_FAILURES``. ``note`` keeps the first failure that the user should hear of.
    """

    def __init__(self, claim: Claim, book: Book, budget: int) -> None:
        self.claim, self.book, self.budget = claim, book, budget
        self.prover = ProofSearch(book, Allowance(budget))
        self.note = ""

    def _finish(self, context: Context, goal: Expr, effort: int = EVERYTHING) -> Theorem:
        """Prove the goal by the search, or raise ``NoProof``."""
        if (theorem := self.prover.prove(context, goal, effort)) is None:
            raise NoProof(f"found no proof of {goal!r}")
        return theorem

    def _sense(self) -> Theorem:
        """Prove that the statement is always defined: that no denominator is 0, for example.

        The plain tactics go first, so that a proof by the user's own steps works even with a budget of 1.
        """
        goal = required(self.claim)[1]
        with suppress(NoProof):
            return steps.run(Context(), goal, self.book.model.known)
        return self._finish(self.prover.start, goal)

    def _offering(self, *theorems: Theorem, hints: Sequence[Step] = (), up_to: int | None = None) -> Claim:
        """Return the claim with these theorems as its proof, citing only the claims that they use."""
        named = {c.formula: c for c in steps.cited(hints) if isinstance(c, Claim)}
        used = frozenset[Expr]().union(*(t.hypotheses for t in theorems))
        cited = tuple(c for e, c in (self.book.claims | named).items() if e in used)
        return replace(self.claim, steps=cited, proofs=theorems, up_to=up_to)

    def unaided(self, effort: int, examples: Sequence[Case] = (), up_to: int | None = None) -> Claim | None:
        """Search for a proof with no hints, for every K or only up to ``up_to``.

        ``examples`` are clusters that meet the hypotheses. Subgoals are tried on them too.
        """
        prover = self.prover
        prover.samples.add(examples[:_MOST_EXAMPLES])
        goal, sense = required(replace(self.claim, up_to=up_to))
        if prover.work.available <= 0 or prover.samples.refute(prover.start, sense):
            return None
        theorem = prover.work.leaving(_KEPT_FOR_LATER, partial(prover.prove, prover.start, goal, effort))
        return self._offering(theorem, self._finish(prover.start, sense), up_to=up_to) if theorem else None

    def hinted(self, hints: Sequence[Step]) -> Claim:
        """Follow the user's own steps. If one fails, ``note`` gives its number."""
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
        """Prove the goal by the plain tactics, or if they fail, by the search."""
        with suppress(NoProof):
            return steps.run(context, goal, ())
        return self._finish(replace(context, allowance=Context().allowance), goal)

    def _named(self, number: int, step: Callable[..., Theorem | None]) -> Callable[..., Theorem]:
        """Wrap a step so that its failure is noted with its number."""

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
        """Prove the goal by the tactics that the claims in ``proofs/`` use, within a limit on subgoals."""
        start = Context(allowance=iter(range(min(self.budget, DEFAULT_BUDGET) // _STEPS_PER_SUBGOAL)))
        return steps.run(start, goal, (*self.book.model.known, *ending))

    def by_form(self) -> Claim:
        """Prove the statement as the paper's claims are proved: by comparing matching parts of its sides."""
        return self._offering(self._plainly(self.claim.formula), self._plainly(required(self.claim)[1]))

    def for_small_clusters(self) -> Claim | None:
        """Prove the statement for K up to ``_SMALL_K``.

        It is not tried if some part says nothing of so few nodes, as a sum from 50 to K does. Such a proof
        would suggest more than it shows.
        """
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
    """Return the strongest verdict that the budget reaches. The same budget and seed give the same one.

    The refuter and the prover take turns, the cheap ones first, until one succeeds. Each has the whole
    budget.
    """
    claim = Claim(ID, statement)
    refuter, attempts = Refuter(statement, verifier.seed, budget), _Attempts(claim, book, budget)
    turns: list[Callable[[], Claim | bool | None]] = [
        partial(refuter.try_corners, budget // _FIRST_LOOK),
        *([partial(attempts.hinted, hints)] if hints else []),
        partial(attempts.unaided, QUICK, refuter.examples),
        partial(refuter.try_corners, budget // _SECOND_LOOK),
        partial(refuter.climb, budget // _LONG_LOOK),
        partial(attempts.unaided, EVERYTHING, refuter.examples),
        partial(refuter.climb, budget),
        attempts.by_form,
        attempts.for_small_clusters,
    ]
    if monomial_count(statement) > _MOST_MONOMIALS:
        turns = [partial(refuter.try_corners, budget // _LONG_LOOK), partial(refuter.climb, budget)]
        attempts.note = "it is too large, when multiplied out, to look for a proof"
    outcome: Claim | bool | None = False
    for turn in turns:
        with suppress(*_FAILURES):
            if outcome := turn():
                break
    if isinstance(outcome, Claim):
        claim = outcome
        if not refuter.examples and not refuter.try_corners(budget) and not refuter.examples:
            # Hypotheses that no cluster meets would prove anything, so look further for one that does.
            refuter.climb(budget // _LONG_LOOK)
    else:
        claim = replace(claim, kind="search")
    claim, result = judge(claim, refuter, verifier)
    notes = [attempts.note, result.reason]
    if missing := attempts.prover.work.missing_solver:
        notes.append(f"{missing}, so only short proofs were looked for")
    if result.verdict == Verdict.SEARCHED and claim.kind == "search":
        notes.append(f"the search found no proof and no counterexample within a budget of {budget:,}")
    reason = "" if result.verdict == Verdict.REFUTED else "; ".join(filter(None, notes))
    return Settlement(
        claim, replace(result, reason=reason, ok=result.verdict in (Verdict.PROVED, Verdict.PROVED_SMALL))
    )
