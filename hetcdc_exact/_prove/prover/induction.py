"""Induction on the upper limit of a goal's sums and products, and closed forms for sums that telescope.

A sum telescopes if its k-th term is F(k) - F(k - 1), so that all but the ends cancel. F is its *primitive*.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations_with_replacement
from typing import Any

import sympy
from sympy.concrete.gosper import gosper_term

from hetcdc_exact._logic.evaluation.symbols import written
from hetcdc_exact._logic.tactics import rules
from hetcdc_exact._logic.tactics.context import Context, apply_all, by_formula, linearly
from hetcdc_exact._logic.tactics.prover import Continuation, introduce
from hetcdc_exact._logic.tactics.structure import discharged
from hetcdc_exact._logic.trusted import laws
from hetcdc_exact._logic.trusted.expressions import (
    ARITHMETIC,
    ONE,
    RELATIONS,
    Expr,
    as_index,
    build,
    linear_parts,
    term,
)
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.polynomials import atoms
from hetcdc_exact._logic.trusted.terms import Sum, body_at, eq, for_all, fresh, substitute, subterms
from hetcdc_exact._prove.prover.algebra import monomials_of, times, total, two_sides
from hetcdc_exact._prove.prover.certify import Fact, at_hand
from hetcdc_exact._prove.prover.interface import Prover
from hetcdc_exact._prove.prover.moments import Monomial, Range
from hetcdc_exact._prove.prover.work import THIRD

_MOST_PARTS = 14  # in a term whose primitive sympy is asked for, so that it answers at once
_PRIMITIVE_WORK = 300  # for that call of sympy
_CLOSED_FORM_PRICE = 5  # above that of a plain fact, since it takes an induction to prove
# Each upper limit, with each starting value, is a whole induction to try.
_MOST_LIMITS, _MOST_STARTS = 2, 4
# Each guessed primitive adds an equation, and new sums, to the linear program.
_MOST_PRIMITIVES = 6
_MOST_RUNNING_SUMS = 2  # that are multiplied in pairs to give primitives
_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "-": lambda a, b: a - b,
    "/": lambda a, b: a / b,
}


def _inductively(context: Context, every: Expr, base: Continuation, step: Continuation) -> Theorem | None:
    """Prove "for all u from a to b: P(u)" by induction, and return the theorem P(b), or None.

    ``base`` proves P(a). ``step`` proves P(u) from P(u - 1), and is also told that each fold up to u is the
    fold up to u - 1 with one more term.
    """

    def peeled(inner: Context, goal: Expr) -> Theorem | None:
        if goal.op == "implies":
            return introduce(inner, goal, peeled)
        index = inner.variables - context.variables
        folds = (a for a in atoms(goal) if a.op in ("sum", "product") and index & a.args[1].free)
        equations = (discharged(rules.law(laws.peel, a, False), inner.plainly) for a in folds)
        return step(inner.add(*filter(None, equations)), goal)

    rule = rules.law(laws.induction, every, False)
    if not (first := introduce(context, rule.formula.args[0], base)):
        return None
    if not (others := introduce(context, rule.formula.args[1].args[0], peeled)):
        return None
    return discharged(rules.specialise(apply_all(rule, first, others), every.args[1]), context.plainly)


def _stopping_at(e: Expr, top: Expr, last: Expr) -> Expr:
    """Return ``e`` with each sum or product that ends at ``top`` made to end at ``last``.

    Other uses of ``top`` stay as they are.
    """
    if e.op in (*ARITHMETIC, *RELATIONS):
        return build(e.op, *(_stopping_at(a, top, last) for a in e.args))
    return laws.over(e, e.args[0], last) if e.op in ("sum", "product") and e.args[1] is top else e


def _by_increase(
    prover: Prover, u: Expr, prove: Continuation, context: Context, goal: Expr
) -> Theorem | None:
    """Prove the step of an induction on ``u``.

    First try to show that the slack at u is at least the slack at u - 1, since the sums often cancel in that
    difference. If that fails, call ``prove``.
    """
    if goal.op != "=" and (before := context.known.get(substitute(goal, {u: u - 1}))):
        peeled = [
            t for e, t in context.known.items() if e.op == "=" and e.args[0] in atoms(goal) and u in e.free
        ]
        growth = goal.args[1] - goal.args[0] - (before.formula.args[1] - before.formula.args[0])
        rest = monomials_of(prover.work, growth, [t.formula for t in peeled])
        grows = prover.directly(context, build("<=", *two_sides(rest)))
        if found := grows and linearly(goal, by_formula(before, grows, *peeled)):
            return found
    return prove(context, goal)


def by_induction(
    prover: Prover, context: Context, goal: Expr, prove: Continuation
) -> Iterator[Theorem | None]:
    """Yield attempts that let the goal's folds end at any node u, and prove that by induction on u."""
    general = substitute(goal, dict([prover.book.model.total_of_loads.args[:2]]))  # type: ignore[list-item]
    folds = [a for a in atoms(general) if a.op in ("sum", "product")]
    tops = (part for a in folds for part, c in linear_parts(a.args[1]).items() if c > 0 and part is not ONE)
    u = fresh(goal, *context.variables, name="u")  # the name that the step will have for it
    for top in list(dict.fromkeys(tops))[:_MOST_LIMITS]:
        forms = [substitute(general, {top: u}), _stopping_at(general, top, u)]
        # Induction may need a stronger claim: it proves that the sum of 1/k^2 is at most 2 - 1/u, but not 2.
        if goal.op != "=" and any(not written(a.args[2]) for a in folds):
            forms.append(build("<=", forms[0].args[0] + 1 / u, forms[0].args[1]))
        starts = [
            as_index(a.args[0] + step) for a in folds for step in (-1, 0, 1) if top not in subterms(a.args[0])
        ]
        for form in dict.fromkeys(forms):
            for first in list(dict.fromkeys(starts))[:_MOST_STARTS]:
                every = for_all(u, first, top, form)
                if context.plainly(first <= top) and prover.samples.allow(context, every, goal):
                    last = prover.work.share(
                        THIRD,
                        partial(
                            _inductively,
                            context,
                            every,
                            prover.quickly,
                            partial(_by_increase, prover, u, prove),
                        ),
                    )
                    yield last and prover.quickly(context.add(last), goal)


def bernoulli(prover: Prover, context: Context, fold: Expr) -> list[Fact]:
    """Offer Bernoulli's inequality for a product: it is at least 1 + the sum of (factor - 1).

    That holds if the factors are not negative and are all on one side of 1. The list is empty if it fails on
    a sample.
    """
    u = fresh(fold, *context.variables, name="u")
    (low, high, _), k = fold.args, fresh(fold, u)
    claim = 1 + Sum(k, low, u, body_at(fold, k) - 1) <= laws.over(fold, low, u)
    every = for_all(u, as_index(low - 1), high, claim)

    def prove(_: Expr) -> Theorem | None:
        return _inductively(context, every, prover.directly, prover.quickly)

    seems_true = prover.samples.support(context, last := body_at(every, high))
    return prover.guesses(context, last, by=prove) if seems_true else []


def _closed_form(inside: Range, body: Expr, primitive: Expr) -> Fact:
    """Return the fact that ``body``, summed from a to b, is ``primitive`` at b minus that at a - 1."""
    prover, context, k = inside.outer.prover, inside.outer.context, inside.k
    u, before = fresh(body, primitive, *context.variables, name="u"), as_index(inside.low - 1)
    value = substitute(primitive, {k: u}) - substitute(primitive, {k: before})
    every = for_all(u, before, inside.high, eq(laws.over(inside.sum_of(body), inside.low, u), value))

    def step(inner: Context, goal: Expr) -> Theorem | None:
        equations = [
            t
            for e, t in inner.known.items()
            if e.op == "=" and e.args[0].op in ("sum", "product") and e not in context.known
        ]
        return prover.from_facts(inner, goal, equations)

    return Fact(
        body_at(every, inside.high),
        cache(partial(_inductively, context, every, prover.directly, step)),
        _CLOSED_FORM_PRICE,
    )


@cache
def _primitive(body: Expr, k: Expr) -> Expr | None:
    """Return a rational function F with F(k) - F(k - 1) = ``body``, by Gosper's algorithm, or None."""
    x = sympy.Symbol("x")

    def to_sympy(e: Expr) -> Any:
        if e.op in _OPERATIONS:
            return _OPERATIONS[e.op](*map(to_sympy, e.args))
        return x if e is k else sympy.Rational(*e.data.as_integer_ratio())

    def to_term(p: Any) -> Expr:
        return total([times([term(str(c)), *[k] * n]) for (n,), c in sympy.Poly(p, x).terms()])

    summand = sympy.cancel(to_sympy(body))
    if (
        not summand.is_rational_function(x)
        or not summand.has(x)
        or (ratio := gosper_term(summand, x)) is None
    ):
        return None
    above, below = sympy.fraction(sympy.cancel((ratio + 1) * summand))
    return to_term(above) / to_term(below)


def telescoping_facts(inside: Range, moments: Sequence[Monomial]) -> Iterator[Fact]:
    """Yield closed forms for sums over this range that telescope.

    Moments in the index alone, such as k^2, get their primitive from sympy. For the others, primitives are
    guessed from the running sums and products that occur in them.
    """
    k, prover = inside.k, inside.outer.prover
    if not inside.outer.context.plainly(inside.low - 1 <= inside.high):
        return
    powers = [(k,) * n for mu in moments for n in range(1, mu.count(k) + 1)]
    for mu in dict.fromkeys([*moments, *powers]):
        parts = list(subterms(body := times(mu)))
        if mu and len(parts) <= _MOST_PARTS and all(p is k or p.op in (*ARITHMETIC, "const") for p in parts):
            prover.work.spend(_PRIMITIVE_WORK)
            primitive = _primitive(body, k)
            if primitive is not None and (theorem := _closed_form(inside, body, primitive).derive()):
                yield at_hand(theorem)
    for a in dict.fromkeys(a for mu in moments for a in mu if a.op == "/"):  # a geometric series
        power = a.args[1]
        if power.op == "product" and not power.args[2].loose and linear_parts(power.args[1]).get(k) == 1:
            yield _closed_form(inside, a, a / (1 - power.args[2]))
    ends = (a for mu in moments for a in mu if a.op in ("sum", "product") and k in a.args[0].free)
    # A fold that starts at k is a primitive too.
    for a in dict.fromkeys(a for a in ends if k not in a.args[1].free | a.args[2].free):
        yield _closed_form(inside, a - substitute(a, {k: k - 1}), a)
    running = dict.fromkeys(
        laws.over(a, a.args[0], a.args[1] + 1)
        for mu in moments
        for a in mu
        if a.op in ("sum", "product") and k in a.args[1].free and k not in a.args[0].free | a.args[2].free
    )
    sums = [a for a in running if a.op == "sum"]
    products = [a * b for a, b in combinations_with_replacement(sums[:_MOST_RUNNING_SUMS], 2)]
    weighted = [k * a for a in running if a.op == "sum" or any(k in mu for mu in moments)]
    # Summation by parts: where a running sum multiplies a sequence, try it times that sequence's running sum.
    others = (
        b for mu in moments if len(mu) == 2 for a, b in (mu, mu[::-1]) if a.op == "sum" and b.op == "app"
    )
    by_parts = [a * laws.over(inside.sum_of(b), inside.low, k) for b in others for a in sums[:1]]
    for primitive in list(dict.fromkeys([*running, *products, *weighted, *by_parts]))[:_MOST_PRIMITIVES]:
        yield _closed_form(inside, primitive - substitute(primitive, {k: k - 1}), primitive)
