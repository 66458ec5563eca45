"""Logarithms: their normal form, the facts that bound them, and taking them of both sides of a goal.

A logarithm is expanded until it is one of a prime or of an irreducible polynomial. Each is then bounded by
its tangents at 1, at e, and at the other numbers whose logarithms are in sight.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import permutations
from math import ceil, floor, isqrt, log
from typing import TYPE_CHECKING

from sympy import factorint

from hetcdc_exact._logic.tactics import rules, structure
from hetcdc_exact._logic.tactics.context import Context, by_formula, linearly
from hetcdc_exact._logic.tactics.prover import atoms_reached
from hetcdc_exact._logic.tactics.structure import Prove, discharged
from hetcdc_exact._logic.trusted import laws, real_laws
from hetcdc_exact._logic.trusted.expressions import ARITHMETIC, ONE, Expr, euler, logarithm, real_power, term
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.terms import eq
from hetcdc_exact._prove.prover.algebra import as_term, factored, negated, times, total
from hetcdc_exact._prove.prover.certify import Fact, at_hand

if TYPE_CHECKING:
    from hetcdc_exact._prove.prover.moments import Place
    from hetcdc_exact._prove.prover.proof_search import Prover

E = euler[()]
_MOST_FACTORS = 48  # of one argument: enough for 10^24
_LARGEST_PRIME = 1000  # that is looked for in a number; what is left stays whole
_MOST_POINTS = 7  # each pair of them gives two tangents
_HALVINGS = 26  # square roots that bring a number below 10^6 so near 1 that its tangent is good to _PLACES
_PLACES = 10**5


def log_of_factors(factors: Sequence[Expr], prove: Prove) -> list[Theorem] | None:
    """Equations which add up to: the logarithm of the product of positive factors is the sum of theirs."""
    equations, positive = [], dict[Expr, Theorem]()
    for count in range(1, len(factors)):
        before = times(factors[:count])

        def known(goal: Expr) -> Theorem | None:
            return positive.get(goal) or prove(goal)

        equation = discharged(rules.law(real_laws.log_times, before, factors[count]), known)
        if equation is None or (sign := structure.sign(before * factors[count] > 0, known)) is None:
            return None
        positive[sign.formula] = sign
        equations.append(equation)
    return equations


def _positive_factors(prover: Prover, context: Context, x: Expr) -> tuple[list[Expr], list[Expr]] | None:
    """A positive term as some positive factors over others."""
    if (found := factored(prover.work, x)) is None:
        return None
    number, sides = abs(found[0].data), []
    for whole, polynomials in zip((number.numerator, number.denominator), found[1:], strict=True):
        primes = factorint(whole, limit=_LARGEST_PRIME) if whole < 10**30 else {whole: 1}
        factors = [term(int(p)) for p, power in sorted(primes.items()) for _ in range(power)]
        for p in polynomials:
            signed = (f for f in (as_term(p), as_term(negated(p))) if prover.directly(context, f > 0))
            if (factor := next(signed, None)) is None:
                return None
            factors.append(factor)
        sides.append(factors)
    return (sides[0], sides[1]) if len(sides[0] + sides[1]) <= _MOST_FACTORS else None


def expanded_log(prover: Prover, context: Context, atom: Expr) -> Theorem | None:
    """An equation that gives a logarithm by simpler ones, if there is any."""
    (x,), prove = atom.args, partial(prover.directly, context)
    if x is ONE or x is E:
        return rules.conjuncts(rules.law(real_laws.log_values))[0 if x is ONE else 2]
    if x.data is real_power:
        both = discharged(rules.law(real_laws.log_of_power, *x.args), prove)
        return both and rules.conjuncts(both)[1]
    if x.op == "product":
        return discharged(rules.law(real_laws.log_of_product, x), prove)
    if x.op not in (*ARITHMETIC, "const") or (found := _positive_factors(prover, context, x)) is None:
        return None
    above, below = found
    if above == [x] and not below:
        return None
    same = discharged(
        rules.law(laws.congruence, logarithm[times([x, *below])], logarithm[times(above)]), prove
    )
    left, right = log_of_factors([x, *below], prove), log_of_factors(above, prove)
    if same is None or left is None or right is None:
        return None
    value = total([logarithm[f] for f in above]) - total([logarithm[f] for f in below])
    of_one = rules.conjuncts(rules.law(real_laws.log_values))[0]
    return linearly(eq(atom, value), by_formula(same, of_one, *left, *right))


def facts_on_logs(place: Place, atoms: Sequence[Expr], others: Sequence[Expr] = ()) -> Iterator[Fact]:
    """Tangents, order and numerical bounds, for the logarithms and the powers among the atoms."""
    prover, context = place.prover, place.context
    logs = [a for a in atoms if a.data is logarithm]
    logs += [logarithm[a] for a in atoms if a.data is real_power and (logs or a.args[1].op != "const")]
    if not logs:
        return
    logs += [a for a in others if a.data is logarithm]
    forms = tuple(fact.formula for fact in place.rewrites(logs).values())
    own = list(dict.fromkeys(a.args[0] for e in logs for a in atoms_reached(e, forms) if a.data is logarithm))
    given = (x for e in prover.given(context) for x in e.args if x.op == "const" and x.data > 1)
    marks = [ONE, E, term(2), *given] if any(x.integer for x in own) else [ONE, E]
    varying = [x for x in own if x.op != "const" and x is not E and prover.directly(context, x > 0)]
    points = list(dict.fromkeys([*varying[: _MOST_POINTS - 2], *marks]))[:_MOST_POINTS]
    for a, b in permutations(points, 2):
        if a in varying or b in varying:
            yield from _between(prover, context, a, b)
    numbers = [x for x in (*own, *points) if x.op == "const"]
    forms = tuple(fact.formula for fact in place.rewrites([logarithm[x] for x in numbers]).values())
    for atom in dict.fromkeys(a for x in numbers for a in atoms_reached(logarithm[x], forms)):
        if atom not in {e.args[0] for e in forms} and 1 < atom.args[0].data < 10**6:
            yield from (_numerical_bound(atom.args[0].data, above) for above in (True, False))


def _between(prover: Prover, context: Context, a: Expr, b: Expr) -> Iterator[Fact]:
    prove = partial(prover.directly, context)
    if (tangent := discharged(rules.law(real_laws.log_tangent, a, b), prove)) is None:
        return
    weak, *strict = rules.conjuncts(tangent)
    yield at_hand(weak)
    for law in strict:
        if prover.samples.support(context, law.formula.args[0]):
            yield Fact(law.formula.args[1], partial(discharged, law, prove), 5, guessed=True)
    for is_strict in (True, False):
        both = discharged(rules.law(real_laws.log_order, a, b, is_strict), prove)
        if both and not prover.samples.refute(context, (rises := rules.conjuncts(both)[0]).formula.args[0]):
            yield Fact(rises.formula.args[1], partial(discharged, rises, prove), 5, guessed=True)
            break


def _numerical_bound(number: Fraction, above: bool) -> Fact:
    """A decimal above or below the logarithm of a number: take square roots, then the tangent at 1."""
    bound = Fraction(
        ceil(log(number) * _PLACES + 0.5) if above else floor(log(number) * _PLACES - 0.5), _PLACES
    )

    def beyond(a: Expr, b: Expr) -> Expr:
        return a <= b if above else b <= a

    def derive() -> Theorem | None:
        prove, x, scale = Context().plainly, term(number), 10**18
        facts: list[Theorem | None] = [rules.conjuncts(rules.law(real_laws.log_values))[0]]
        for _ in range(_HALVINGS):
            root = term(Fraction(isqrt(floor(x.data * scale**2)) + above, scale))
            both = discharged(rules.law(real_laws.log_order, *beyond(x, root * root).args, False), prove)
            facts.append(both and discharged(rules.conjuncts(both)[0], prove))
            facts.append(discharged(rules.law(real_laws.log_times, root, root), prove))
            x = root
        tangent = discharged(rules.law(real_laws.log_tangent, *beyond(x, ONE).args), prove)
        facts.append(tangent and rules.conjuncts(tangent)[0])
        return linearly(beyond(logarithm[number], term(bound)), by_formula(*filter(None, facts)))

    return Fact(beyond(logarithm[number], term(bound)), derive, 10)


def by_logs(prover: Prover, context: Context, goal: Expr, prove: Prove) -> Theorem | None:
    """Prove an inequality between positive sides by the same one between their logarithms."""
    law = rules.law(real_laws.log_order, *goal.args, goal.op == "<")
    both = discharged(law, partial(prover.directly, context))
    return both and discharged(rules.conjuncts(both)[1], prove)
