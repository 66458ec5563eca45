"""Induction on the last index of a goal's sums and products, and the sums that telescope."""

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

_MOST_PARTS = 14  # in a term whose sum sympy is asked for, so that it answers at once
_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "-": lambda a, b: a - b,
    "/": lambda a, b: a / b,
}


def _inductively(context: Context, every: Expr, base: Continuation, step: Continuation) -> Theorem | None:
    """The last instance of a "for all", by induction. Each step has the last terms of its folds taken out."""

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
    if e.op in (*ARITHMETIC, *RELATIONS):
        return build(e.op, *(_stopping_at(a, top, last) for a in e.args))
    return laws.over(e, e.args[0], last) if e.op in ("sum", "product") and e.args[1] is top else e


def _by_increase(
    prover: Prover, u: Expr, prove: Continuation, context: Context, goal: Expr
) -> Theorem | None:
    """An inductive step. First see whether the slack just grows, in which the folds cancel."""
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
    """Let the sums and products stop at any node, and add one node at a time."""
    general = substitute(goal, dict([prover.book.model.total_of_loads.args[:2]]))  # type: ignore[list-item]
    folds = [a for a in atoms(general) if a.op in ("sum", "product")]
    tops = (part for a in folds for part, c in linear_parts(a.args[1]).items() if c > 0 and part is not ONE)
    u = fresh(goal, *context.variables, name="u")  # the name that the step will have for it
    for top in list(dict.fromkeys(tops))[:2]:
        forms = [substitute(general, {top: u}), _stopping_at(general, top, u)]
        if goal.op != "=" and any(
            not written(a.args[2]) for a in folds
        ):  # as 1/k^2 adds up to 2 - 1/u at most
            forms.append(build("<=", forms[0].args[0] + 1 / u, forms[0].args[1]))
        starts = [
            as_index(a.args[0] + step) for a in folds for step in (-1, 0, 1) if top not in subterms(a.args[0])
        ]
        for form in dict.fromkeys(forms):
            for first in list(dict.fromkeys(starts))[:4]:
                every = for_all(u, first, top, form)
                if context.plainly(first <= top) and prover.samples.allow(context, every, goal):
                    last = prover.work.share(
                        3,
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
    """A product is at least 1 plus the excess of its factors over 1, if they are all on one side of 1."""
    u = fresh(fold, *context.variables, name="u")
    (low, high, _), k = fold.args, fresh(fold, u)
    claim = 1 + Sum(k, low, u, body_at(fold, k) - 1) <= laws.over(fold, low, u)
    every = for_all(u, as_index(low - 1), high, claim)

    def prove(_: Expr) -> Theorem | None:
        return _inductively(context, every, prover.directly, prover.quickly)

    seems_true = prover.samples.support(context, last := body_at(every, high))
    return prover.guesses(context, last, by=prove) if seems_true else []


def _closed_form(inside: Range, body: Expr, primitive: Expr) -> Fact:
    """The sum of ``body``, whose terms are the differences of ``primitive`` at k and at k - 1."""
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
        body_at(every, inside.high), cache(partial(_inductively, context, every, prover.directly, step)), 5
    )


@cache
def _primitive(body: Expr, k: Expr) -> Expr | None:
    """A rational function of k whose differences are ``body``, by Gosper's algorithm."""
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
    """Closed forms for the moments in the index alone, and sums of differences of running totals."""
    k, prover = inside.k, inside.outer.prover
    if not inside.outer.context.plainly(inside.low - 1 <= inside.high):
        return
    powers = [(k,) * n for mu in moments for n in range(1, mu.count(k) + 1)]
    for mu in dict.fromkeys([*moments, *powers]):
        parts = list(subterms(body := times(mu)))
        if mu and len(parts) <= _MOST_PARTS and all(p is k or p.op in (*ARITHMETIC, "const") for p in parts):
            prover.work.spend(300)
            primitive = _primitive(body, k)
            if primitive is not None and (theorem := _closed_form(inside, body, primitive).derive()):
                yield at_hand(theorem)
    for a in dict.fromkeys(a for mu in moments for a in mu if a.op == "/"):  # a geometric series
        power = a.args[1]
        if power.op == "product" and not power.args[2].loose and linear_parts(power.args[1]).get(k) == 1:
            yield _closed_form(inside, a, a / (1 - power.args[2]))
    ends = (a for mu in moments for a in mu if a.op in ("sum", "product") and k in a.args[0].free)
    for a in dict.fromkeys(
        a for a in ends if k not in a.args[1].free | a.args[2].free
    ):  # what is left after k
        yield _closed_form(inside, a - substitute(a, {k: k - 1}), a)
    running = dict.fromkeys(
        laws.over(a, a.args[0], a.args[1] + 1)
        for mu in moments
        for a in mu
        if a.op in ("sum", "product") and k in a.args[1].free and k not in a.args[0].free | a.args[2].free
    )
    sums = [a for a in running if a.op == "sum"]
    products = [a * b for a, b in combinations_with_replacement(sums[:2], 2)]
    weighted = [k * a for a in running if a.op == "sum" or any(k in mu for mu in moments)]
    # A sum against a sequence is summed by parts: the other factor's running total is a primitive too.

    others = (
        b for mu in moments if len(mu) == 2 for a, b in (mu, mu[::-1]) if a.op == "sum" and b.op == "app"
    )
    by_parts = [a * laws.over(inside.sum_of(b), inside.low, k) for b in others for a in sums[:1]]
    for primitive in list(dict.fromkeys([*running, *products, *weighted, *by_parts]))[:6]:
        yield _closed_form(inside, primitive - substitute(primitive, {k: k - 1}), primitive)
