"""Write each sum as a combination of moments, so that equal sums look the same.

A *moment* is the sum of one product of atoms, such as the sum of w[k]*m[k]. For example, the sum of (1 -
m[k])^2 becomes K - 2*(sum of m[k]) + (sum of m[k]^2). A fact about each term then becomes a linear fact about
moments, which a certificate can use.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial

from hetcdc_exact._logic.cost import UNROLLED
from hetcdc_exact._logic.tactics import rules
from hetcdc_exact._logic.tactics.context import Context, by_formula, linearly
from hetcdc_exact._logic.tactics.matching import is_rewrite
from hetcdc_exact._logic.tactics.prover import atoms_reached
from hetcdc_exact._logic.tactics.relevance import defines_index, inner_indices
from hetcdc_exact._logic.tactics.structure import discharged
from hetcdc_exact._logic.trusted import kernel, laws
from hetcdc_exact._logic.trusted.expressions import (
    FOLDS,
    ONE,
    ZERO,
    Expr,
    abstract,
    linear_parts,
    logarithm,
    term,
)
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.polynomials import Certificate, atoms
from hetcdc_exact._logic.trusted.terms import Sum, body_at, eq, fresh, subterms
from hetcdc_exact._prove.prover.algebra import monomials_of, times, total
from hetcdc_exact._prove.prover.certify import Fact, at_hand
from hetcdc_exact._prove.prover.interface import Prover
from hetcdc_exact._prove.prover.logarithms import expanded_log

_REWRITES_PER_UNIT = 8  # of work: each new equation is checked for a circle against those chosen before it

Monomial = tuple[Expr, ...]
"""A product of atoms that vary with the index. It also stands for the moment that is its sum."""
Offer = Callable[[Context, Sequence[Expr]], list[Fact]]
"""A function that takes a context and some indices, and returns the facts that hold at those indices."""


def following(goal: Expr, *facts: Fact) -> Fact:
    """Return ``goal`` as a fact that will be proved by adding up these facts."""

    def derive() -> Theorem | None:
        theorems = [t for fact in facts if (t := fact.derive())]
        return linearly(goal, by_formula(*theorems)) if len(theorems) == len(facts) else None

    return Fact(goal, derive, sum(fact.cost for fact in facts))


class Place:
    """A context, together with the equations that simplify atoms there.

    ``offer`` gives the facts about each term of a sum, at ``indices``. Without it, sums are not multiplied
    out. If the place is the inside of a sum, ``running`` is that sum's index.
    """

    def __init__(
        self,
        prover: Prover,
        context: Context,
        offer: Offer | None = None,
        indices: Sequence[Expr] = (),
        running: Expr | None = None,
    ) -> None:
        self.prover, self.context, self.offer = prover, context, offer
        self.indices, self._running = indices, running
        self._ranges: dict[tuple[Expr, ...], Range] = {}
        self._forms: dict[Expr, Fact | None] = {}

    def range(self, low: Expr, high: Expr) -> Range:
        """Return the ``Range`` that stands for the inside of any fold with these limits."""
        if (low, high) not in self._ranges:
            self._ranges[low, high] = Range(self, low, high)
        return self._ranges[low, high]

    def rewrites(self, terms: Iterable[Expr], equations: Sequence[Fact] = ()) -> dict[Expr, Fact]:
        """Return a map from atoms to the equations that replace them.

        It covers the atoms of the terms, and those that the replacements bring in. One of the given
        ``equations`` is preferred to the atom's own simpler form. An equation that would lead back to its
        atom is left out.
        """
        given = {fact.formula.args[0]: fact for fact in reversed(equations)}
        chosen: dict[Expr, Fact] = {}
        pending = list(dict.fromkeys(a for e in terms for a in atoms(e)))
        for atom in pending:
            self.prover.work.spend(1 + len(chosen) // _REWRITES_PER_UNIT)
            for fact in filter(None, (given.get(atom), None if atom in given else self._form(atom))):
                if atom not in reached(fact.formula.args[1], chosen):
                    chosen[atom] = fact
                    pending += [a for a in atoms(fact.formula.args[1]) if a not in pending]
        return chosen

    def _form(self, atom: Expr) -> Fact | None:
        """Return an equation that makes the atom simpler, or None if there is none."""
        if atom not in self._forms:
            prove = partial(self.prover.directly, self.context) if atom.op == "if" else self.context.plainly
            plainly = partial(discharged, prove=prove)
            theorem = next(filter(None, map(plainly, self._laws(atom))), None)
            if theorem is None and atom.data is logarithm:
                theorem = expanded_log(self.prover, self.context, atom)
            fact = at_hand(theorem, 0) if theorem else None
            if fact is None and atom.op == "sum" and (self.offer or not atom.args[2].loose):
                inside = self.range(*atom.args[:2])
                fact = inside.expansion(body_at(atom, inside.k))
            self._forms[atom] = None if fact is None or atom in atoms(fact.formula.args[1]) else fact
        return self._forms[atom]

    def _laws(self, atom: Expr) -> Iterator[Theorem]:
        """Yield equations that would make the atom simpler, with conditions that are still to be proved."""
        for index in inner_indices(atom):
            equation = self.context.index_equations.get(index)
            if equation is not None and defines_index(equation.formula) and index is not self._running:
                yield rules.law(laws.replacement, atom, *equation.formula.args)
        if atom.op == "if":
            yield from rules.conjuncts(rules.law(laws.branches, atom))
        if atom.op not in FOLDS:
            return
        low, high, body = atom.args
        yield rules.law(laws.empty, atom)  # first, or a contradictory context would peel terms for ever
        span, top = linear_parts(high - low), linear_parts(high)
        if (
            (span.keys() <= {ONE} and span.get(ONE, 0) < UNROLLED)
            or (self._running is not None and top.get(self._running) == 1 and 0 <= top.get(ONE, 0) < UNROLLED)
            or self.context.plainly(high <= low)
        ):
            yield rules.law(laws.peel, atom, False)
        start = linear_parts(low)
        if self._running is not None and start.get(self._running) == 1 and -UNROLLED < start.get(ONE, 0) <= 0:
            yield rules.law(laws.peel, atom, True)
        if body is ONE and atom.op != "max":
            yield rules.law(laws.constant, atom)
        if self.offer and atom.op == "sum" and (by := _offset(atom)):
            yield rules.law(laws.shift, atom, term(by))


def _offset(fold: Expr) -> int:
    """Return c if the fold's terms are all taken at k + c, as in the sum of m[k + 1]. Otherwise return 0."""
    k = fresh(fold)
    inner = (x for a in atoms(body_at(fold, k)) if a.op in ("app", "/") for x in a.args if k in x.free)
    offsets = {
        parts.get(ONE, 0) if (parts := linear_parts(x) if x.integer else {}).get(k) == 1 else 0 for x in inner
    }
    return offsets.pop() if len(offsets) == 1 else 0


def reached(e: Expr, rewrites: dict[Expr, Fact]) -> list[Expr]:
    """The atoms of an expression, and of whatever they are rewritten to."""
    return atoms_reached(e, tuple(fact.formula for fact in rewrites.values()))


class Range:
    """An arbitrary index k between two limits, and what is known there."""

    def __init__(self, outer: Place, low: Expr, high: Expr) -> None:
        self.low, self.high, self.outer = low, high, outer
        self.k = fresh(low, high, *outer.context.variables, *outer.indices)
        context = outer.context.assume(low <= self.k, self.k <= high)
        self.place = Place(outer.prover, context, outer.offer, [*outer.indices, self.k], self.k)

    @cached_property
    def facts(self) -> list[Fact]:
        """What holds of the k-th terms."""
        offered = self.place.offer(self.place.context, self.place.indices) if self.place.offer else []
        return [fact for fact in offered if self.k in fact.formula.free]

    @cached_property
    def _equations(self) -> list[Fact]:
        """The facts that replace an atom of the k-th term by something simple, such as w[k] = 1/K."""

        def is_simple(e: Expr) -> bool:
            """Return whether no sum, product, conditional or division by a varying term is brought in."""
            varying = (part for part in subterms(e.args[1]) if self.k in part.free)
            return not any(
                p.op in ("sum", "product", "if") or (p.op == "/" and p.args[1].free) for p in varying
            )

        return [
            f for f in self.facts if is_rewrite(e := f.formula) and self.k in e.args[0].free and is_simple(e)
        ]

    def ordered(self, factors: Iterable[Expr]) -> Monomial:
        """Factors in an order that does not depend on the name of the index."""
        return tuple(sorted(factors, key=lambda a: abstract(a, self.k, 0).key))

    def sum_of(self, body: Expr) -> Expr:
        """The sum of a term over this range."""
        return Sum(self.k, self.low, self.high, body)

    def polynomial(self, body: Expr) -> tuple[dict[Monomial, Expr], list[Fact]]:
        """Write a term as a polynomial in the atoms that vary with k.

        Return the coefficient of each monomial, and the equations that were used.
        """
        equations = list(self.place.rewrites([body], self._equations).values())
        coefficients: dict[Monomial, list[Expr]] = {}
        for c, factors in monomials_of(self.outer.prover.work, body, [fact.formula for fact in equations]):
            varying = self.ordered(a for a in factors if self.k in a.free)
            coefficients.setdefault(varying, []).append(times([c, *(a for a in factors if a not in varying)]))
        return {mu: total(parts) for mu, parts in coefficients.items()} or {(): ZERO}, equations

    def lift(self, law: Theorem, inside: Callable[[Expr], Theorem | None]) -> Theorem | None:
        """Prove the hypotheses of a law about folds, and return its conclusion, or None.

        A hypothesis of the form "for all k" is proved by calling ``inside`` on its k-th instance.
        """
        while law.formula.op == "implies":
            wanted = law.formula.args[0]
            if wanted.op != "all":
                premise = self.outer.context.plainly(wanted)
            elif premise := inside(body_at(wanted, self.k)):
                premise = kernel.generalise(wanted, self.k, premise)
            if premise is None:
                return None
            law = kernel.apply(law, premise)
        return law

    def expansion(self, body: Expr) -> Fact:
        """Return the fact that the sum of ``body`` equals a combination of moments."""
        coefficients, equations = self.polynomial(body)
        combination = total([self.sum_of(times(mu)) * c for mu, c in coefficients.items()])
        gathered = kernel.law(laws.linearity, combination, self.low, self.high)
        same = kernel.law(laws.congruence, self.sum_of(body), gathered.formula.args[1])

        def identity(goal: Expr) -> Theorem | None:
            theorems = [t for fact in equations if (t := fact.derive())]
            certificate = Certificate(rewrites=tuple(range(len(equations))))
            return kernel.arithmetic(goal, theorems, certificate) if len(theorems) == len(equations) else None

        termwise = Fact(eq(self.sum_of(body), gathered.formula.args[1]), partial(self.lift, same, identity))
        return following(eq(self.sum_of(body), combination), termwise, at_hand(gathered))

    def summed(self, body: Expr, strict: bool, inside: Callable[[Expr], Theorem | None], cost: float) -> Fact:
        """Return the fact that the sum of ``body`` is not negative, or with ``strict``, that it is positive.

        If the fact is used, ``inside`` proves the same of the k-th term.
        """
        total = self.sum_of(body)
        sign = total > 0 if strict else total >= 0
        return Fact(sign, lambda: self.lift(kernel.law(laws.sign, total, strict), inside), cost)
