"""Where the hypotheses bound K by a small number, take each K in turn and write every sum out.

Each definition is unfolded too, with a case for each value of an index such as r and for each branch of a
conditional. What is left is a problem in the numbers m[1], w[1], m[2] and so on.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from hetcdc_exact._logic.cost import parts
from hetcdc_exact._logic.evaluation.symbols import over_subsets, symbols
from hetcdc_exact._logic.tactics import rules, structure
from hetcdc_exact._logic.tactics.context import Context, by_formula, linearly
from hetcdc_exact._logic.tactics.prover import Continuation, split_cases
from hetcdc_exact._logic.tactics.structure import discharged
from hetcdc_exact._logic.trusted import kernel, laws
from hetcdc_exact._logic.trusted.expressions import ARITHMETIC, FOLDS, RELATIONS, Expr, as_index, build, term
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.polynomials import Certificate, atoms
from hetcdc_exact._logic.trusted.terms import eq, subterms
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._prove.prover.algebra import TooLarge
from hetcdc_exact._prove.prover.interface import Prover
from hetcdc_exact._prove.prover.work import HALF

MOST_NODES = 6
"""Beyond this, the cases and the degrees are too many for any budget that is likely to be given."""
_LONGEST_FOLD = 2 * MOST_NODES  # the most terms of a fold that is written out
_MOST_PARTS = 4000  # in a written-out term; products of sums grow fast, and the move gives up past this
_TERM_WORK = 4  # for each term that is written out


class _Undecided(Exception):
    """Writing out must wait until this relation is known to hold or to fail."""

    def __init__(self, condition: Expr) -> None:
        self.condition = condition


class _Writer:
    """Writes terms and facts out in one context: with K = 2, the sum of m becomes m[1] + m[2].

    Its methods raise ``_Undecided`` where the context does not settle an index or a conditional.
    """

    def __init__(self, prover: Prover, context: Context) -> None:
        self.prover, self.context = prover, context
        self._done: dict[Expr, Theorem] = {}

    def term(self, e: Expr) -> Theorem:
        """Return the theorem that ``e`` equals its written-out form."""
        if e not in self._done:
            self.prover.work.spend(_TERM_WORK)
            self._done[e] = structure.reflexive(e)  # so that a circle of equations ends here
            step = self._parts(e) or (None if e.op in ARITHMETIC else self._unfolded(e)) or self._value(e)
            if step is not None:
                if parts(step.formula.args[1]) > _MOST_PARTS:
                    raise TooLarge("it is too large when written out")
                self._done[e] = structure.transitive(step, self.term(step.formula.args[1]))
        return self._done[e]

    def _parts(self, e: Expr) -> Theorem | None:
        """Return the theorem that ``e`` equals itself with its operands, indices or limits written out.

        Return None if that changes nothing.
        """
        if e.op not in (*ARITHMETIC, *FOLDS, "app"):
            return None
        equations = [self.term(a) for a in e.args[: 2 if e.op in FOLDS else None]]
        new = build(e.op, *(t.formula.args[1] for t in equations), *e.args[len(equations) :], data=e.data)
        known = by_formula(*equations)
        law = rules.law(laws.congruence, e, new)
        return None if new is e else discharged(law, lambda goal: known.get(goal) or linearly(goal, known))

    def _value(self, e: Expr) -> Theorem | None:
        """Return the theorem that a whole-number term, such as r, equals a small constant, or None."""
        if not e.integer or e.op == "const":
            return None
        if e.op in ARITHMETIC:
            value = as_index(e)
            return kernel.arithmetic(eq(e, value), (), Certificate()) if value.op == "const" else None
        plainly = self.prover.with_ranges(self.context, e).plainly
        if not (plainly(e >= 0) and plainly(e <= MOST_NODES + 1)):
            return None
        least = next((n for n in range(MOST_NODES + 1) if not plainly(e > n)), MOST_NODES + 1)
        if not plainly(e <= least):
            raise _Undecided(e <= least)
        return plainly(eq(e, least))

    def _unfolded(self, e: Expr) -> Theorem | None:
        """Return an equation that takes one step in writing ``e`` out, or None.

        It picks a conditional's branch, takes the last term out of a fold, or puts in a symbol's definition.
        """
        if e.op == "if":
            return self._branch(e)
        span = e.args[1] - e.args[0] if e.op in FOLDS else e
        if e.op in FOLDS and not atoms(span) and Context().plainly(span < _LONGEST_FOLD):
            steps = rules.law(laws.empty, e), rules.law(laws.peel, e, False)
            return next(filter(None, (discharged(law, Context().plainly) for law in steps)))
        if e.op != "app" or e.integer:
            return None
        if e.data.body is not None:
            return None if over_subsets(e.data.body) else rules.law(laws.definition, e)
        model = self.prover.book.model
        is_given = e.data in self.prover.book.everyday or e.data is model.shares
        equations = [
            fact
            for fact in self.prover.lookup(self.context).bounds(e)
            if fact.formula.op == "="
            and fact.formula.args[0] is e
            and not (fact.guessed or (is_given and fact.cost))
        ]
        for fact in sorted(equations, key=lambda fact: parts(fact.formula)):
            if e not in subterms(fact.formula.args[1]) and (theorem := fact.derive()):
                return theorem
        return None

    def _branch(self, e: Expr) -> Theorem:
        """Return the theorem that the conditional ``e`` equals the branch which applies."""
        sides = [self.term(side) for side in e.args[0].args]
        known = self.context.relations | by_formula(*sides)
        for branch in rules.conjuncts(rules.law(laws.branches, e)):
            if found := discharged(branch, lambda goal: self.context.recall(goal) or linearly(goal, known)):
                return found
        raise _Undecided(e.args[0])

    def facts(self, theorem: Theorem) -> Iterator[Theorem]:
        """Yield the written-out relations that a theorem gives. A "for all" gives one for each node."""
        e = theorem.formula
        if e.op in RELATIONS:
            yield structure.carried(theorem, *map(self.term, e.args))
        elif e.op == "and":
            for part in rules.conjuncts(theorem):
                yield from self.facts(part)
        elif e.op == "implies":
            limits = [self.term(side) for side in e.args[0].args] if e.args[0].op in RELATIONS else []
            premise = self.context.plainly(e.args[0])
            if premise := premise or (linearly(e.args[0], by_formula(*limits)) if limits else None):
                yield from self.facts(rules.apply(theorem, premise))
        elif e.op == "all" and not over_subsets(e):
            for node in range(MOST_NODES + 1):
                if not self.context.plainly(e.args[1] < node):
                    yield from self.facts(rules.specialise(theorem, term(node)))


def has_few_nodes(context: Context) -> bool:
    """Whether the hypotheses keep K small."""
    return context.plainly(K <= MOST_NODES) is not None


def load_facts(prover: Prover, context: Context) -> list[Theorem]:
    """Return what the model says of S and of each m[k], written out for the context's K.

    Return [] if writing that out would need a split into cases.
    """
    writer, book = _Writer(prover, context), prover.book
    claims = (c for symbol, said in book.model.meanings.items() if symbol in book.everyday for c in said)
    try:
        facts = [fact for claim in claims for fact in writer.facts(rules.assume(claim.formula))]
        return [writer.term(book.model.total_of_loads.args[0]), *facts]
    except _Undecided:
        return []


def written_out(prover: Prover, context: Context, goal: Expr, prove: Continuation) -> Theorem | None:
    """Prove a relation for each small K, in each case of the indices and conditionals that it depends on."""
    if impossible := context.plainly(term(1) <= 0):
        return linearly(goal, by_formula(impossible))
    writer, given = _Writer(prover, context), [e for e in prover.given(context) if not over_subsets(e)]
    named = frozenset().union(*map(symbols, (goal, *given)))
    meanings = prover.book.model.meanings
    claims = dict.fromkeys(
        claim for symbol in meanings if symbol in named | prover.book.everyday for claim in meanings[symbol]
    )
    sources = [*(rules.assume(claim.formula) for claim in claims), *(context.known[e] for e in given)]
    try:
        writer.term(K)
        facts = [fact for source in sources for fact in writer.facts(source)]
        sides = [writer.term(side) for side in goal.args]
    except _Undecided as open_:
        again = partial(written_out, prover, prove=prove)
        return split_cases(context, goal, open_.condition, again, again)
    plain = build(goal.op, *(side.formula.args[1] for side in sides))
    facts = [fact for fact in facts if atoms(fact.formula) or not Context().plainly(fact.formula)]
    inner = context.add(*facts)
    found = prover.work.share(HALF, partial(prover.from_facts, inner, plain, facts, effort=2))
    if found is None and plain is not goal:
        found = prover.from_facts(inner, term(1) <= 0, facts)
        found = linearly(plain, by_formula(found)) if found else prove(inner, plain)
    return found and structure.carried(found, *sides)
