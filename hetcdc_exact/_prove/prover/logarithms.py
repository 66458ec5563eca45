"""Expand a logarithm into simpler ones, and take the logarithm of both sides of a goal.

A logarithm is expanded until its argument is a prime or a polynomial that does not factor: log(6*K^2) becomes
log 2 + log 3 + 2 log K. Equal quantities then look the same. ``log_facts`` bounds what is left.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from sympy import factorint

from hetcdc_exact._logic.tactics import rules, structure
from hetcdc_exact._logic.tactics.context import Context, by_formula, linearly
from hetcdc_exact._logic.tactics.structure import Prove, discharged
from hetcdc_exact._logic.trusted import laws, real_laws
from hetcdc_exact._logic.trusted.expressions import ARITHMETIC, ONE, Expr, euler, logarithm, real_power, term
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.terms import eq
from hetcdc_exact._prove.prover.algebra import as_term, factored, negated, times, total
from hetcdc_exact._prove.prover.interface import Prover

E = euler[()]
_MOST_FACTORS = 48  # of one argument, each of which costs an equation: enough for 10^24
# Factoring a long number can take for ever. So primes are looked for only up to the first of these, and only
# in numbers below the second. What is left stays whole.
_LARGEST_PRIME, _LARGEST_FACTORED = 1000, 10**30


def log_of_factors(factors: Sequence[Expr], prove: Prove) -> list[Theorem] | None:
    """Return equations which together say that log(a*b*...) = log a + log b + ...

    Return None if ``prove`` cannot show that each factor is positive.
    """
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
    """Factor x, and return the factors above the line and those below, each proved positive.

    Return None if the sign of a factor is not found, or if there are too many.
    """
    if (found := factored(prover.work, x)) is None:
        return None
    number, sides = abs(found[0].data), []
    for whole, polynomials in zip((number.numerator, number.denominator), found[1:], strict=True):
        primes = factorint(whole, limit=_LARGEST_PRIME) if whole < _LARGEST_FACTORED else {whole: 1}
        factors = [term(int(p)) for p, power in sorted(primes.items()) for _ in range(power)]
        for p in polynomials:
            signed = (f for f in (as_term(p), as_term(negated(p))) if prover.directly(context, f > 0))
            if (factor := next(signed, None)) is None:
                return None
            factors.append(factor)
        sides.append(factors)
    return (sides[0], sides[1]) if len(sides[0] + sides[1]) <= _MOST_FACTORS else None


def expanded_log(prover: Prover, context: Context, atom: Expr) -> Theorem | None:
    """Return an equation that writes the logarithm ``atom`` in simpler ones, or None."""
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


def by_logs(prover: Prover, context: Context, goal: Expr, prove: Prove) -> Theorem | None:
    """Prove an inequality between positive sides by the same one between their logarithms."""
    law = rules.law(real_laws.log_order, *goal.args, goal.op == "<")
    both = discharged(law, partial(prover.directly, context))
    return both and discharged(rules.conjuncts(both)[1], prove)
