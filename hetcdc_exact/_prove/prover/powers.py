"""Roots and real powers: the facts that hold of them, and squaring both sides of a goal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import permutations
from math import ceil, floor

from hetcdc_exact._logic.evaluation.symbols import reads, written
from hetcdc_exact._logic.tactics import rules, structure
from hetcdc_exact._logic.tactics.certificates import terms_of
from hetcdc_exact._logic.tactics.context import Context, by_formula, linearly
from hetcdc_exact._logic.tactics.prover import split_cases
from hetcdc_exact._logic.tactics.structure import Prove, discharged
from hetcdc_exact._logic.trusted import kernel, real_laws
from hetcdc_exact._logic.trusted.expressions import ONE, Expr, build, euler, logarithm, real_power, term
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.polynomials import Certificate, Summand, atoms
from hetcdc_exact._logic.trusted.terms import eq
from hetcdc_exact._prove.prover.algebra import (
    PaidTranslation,
    as_term,
    denominators,
    monomials_of,
    negated,
    times,
    two_sides,
)
from hetcdc_exact._prove.prover.certify import Fact
from hetcdc_exact._prove.prover.interface import Prover
from hetcdc_exact._prove.prover.logarithms import by_logs, log_of_factors

_HIGHEST_ROOT = 4  # a higher one is left to the logarithm, as its polynomial would be of too high a degree
# A constant such as sqrt(2) is bounded by multiples of 1/_PLACES. Those bounds are proved by logarithms,
# which ``log_facts`` knows to two places more.
_PLACES = 10**3
_ROOM = 0.1  # each bound is at least _ROOM/_PLACES away, so that those two more places can prove it


def root_of(atom: Expr) -> tuple[int, int] | None:
    """Return (p, q) if the atom is x^(p/q) for small positive p and q, and otherwise None."""
    if atom.data is not real_power or atom.args[1].op != "const":
        return None
    p, q = atom.args[1].data.as_integer_ratio()
    return (p, q) if 0 < p <= 2 * _HIGHEST_ROOT and q <= _HIGHEST_ROOT else None


def _root_equation(atom: Expr) -> Expr | None:
    """For the atom y = x^(p/q), return the formula y^q = x^p. For any other atom, return None."""
    root = root_of(atom)
    return root and eq(times([atom] * root[1]), times([atom.args[0]] * root[0]))


def by_definition(prover: Prover, context: Context, goal: Expr) -> Theorem | None:
    """Prove that a real power is positive or not negative, or prove its ``_root_equation``.

    Return None for any other goal.
    """
    atom = next((a for a in atoms(goal) if a.data is real_power), None)
    if atom is None or goal not in (atom > 0, atom >= 0, _root_equation(atom)):
        return None

    def if_positive(inner: Context, _: Expr) -> Theorem | None:
        prove = partial(prover.directly, inner)
        if (both := discharged(rules.law(real_laws.log_of_power, *atom.args), prove)) is None:
            return None
        sign, of_log = rules.conjuncts(both)
        if (root := root_of(atom)) is None or goal.op != "=":
            return linearly(goal, by_formula(sign))
        positive = partial(prover.directly, inner.add(sign))
        sides = log_of_factors([atom] * root[1], positive), log_of_factors([atom.args[0]] * root[0], positive)
        logs = partial(linearly, facts=by_formula(of_log, *sides[0] or (), *sides[1] or ()))
        ways = [by_logs(prover, inner.add(sign), a <= b, logs) for a, b in permutations(goal.args)]
        return linearly(goal, by_formula(*filter(None, ways)))

    def if_zero(inner: Context, _: Expr) -> Theorem | None:
        prove = partial(prover.directly, inner)
        zero, base = (
            discharged(rules.law(real_laws.power_of_zero, *atom.args), prove),
            prove(eq(atom.args[0], 0)),
        )
        return zero and base and prover.from_facts(inner, goal, [zero, base])

    if prover.directly(context, atom.args[0] > 0):
        return if_positive(context, goal)
    return None if goal.op == "<" else split_cases(context, goal, atom.args[0] > 0, if_positive, if_zero)


def facts_on_powers(prover: Prover, context: Context, among: Sequence[Expr]) -> Iterator[Fact]:
    """Yield guesses about each real power among the atoms.

    They give its sign, its equation if it is a root, and how it compares with 1, its base and the other
    powers. A constant power gets decimal bounds in place of 1 and its base.
    """
    powers = [a for a in among if a.data is real_power]
    for atom in powers:
        yield from prover.guesses(context, atom > 0) or prover.guesses(context, atom >= 0)
        if (equation := _root_equation(atom)) is not None:
            yield from prover.guesses(context, equation)
        marks = [ONE, atom.args[0]]
        if reads(atom) == "K" and written(atom) <= {real_power, logarithm, euler} and not atom.free:
            value = (prover.samples.estimate(atom) or 1) * _PLACES
            marks = [term(Fraction(n, _PLACES)) for n in (floor(value - _ROOM), ceil(value + _ROOM))]
        guesses = [g for x in marks for g in (atom <= x, x <= atom)] + [
            atom <= x for x in powers if x is not atom
        ]
        yield from prover.guesses(context, *guesses, by=partial(by_inverse, prover, context))


def by_inverse(prover: Prover, context: Context, goal: Expr, prove: Prove | None = None) -> Theorem | None:
    """Prove an inequality by squaring both sides, if it has a square root, or by taking their logarithms.

    The goal is tried as it stands. Then its denominators are cleared, and its terms are moved so that none is
    subtracted, or so that those with a square root stand alone on one side.
    """
    prove = prove or partial(prover.directly, context)
    slack, below = goal.args[1] - goal.args[0], denominators(goal)
    cleared = PaidTranslation(prover.work, [slack], (), [d for d in below if prover.directly(context, d > 0)])
    monomials = list(terms_of(cleared.numerator(slack), cleared.atoms))
    with_root = [(c, f) for c, f in monomials if any(map(_is_square_root, f))]
    others = [pair for pair in monomials if pair not in with_root]
    moved = build(goal.op, *two_sides(monomials))
    apart = [build(goal.op, as_term(negated(a)), as_term(b)) for a, b in permutations((with_root, others))]
    squared = partial(_without_squares, prover, context, prove=prove)
    for form in dict.fromkeys([goal, moved, *(apart if with_root and others else ())]):
        found = None
        if any(map(_is_square_root, atoms(form))) and not any(map(_roots, denominators(form))):
            found = prover.directly(context, form.args[1] >= 0) and structure.roots_compared(form, squared)
        if found := found or (by_logs(prover, context, form, prove) if form in (goal, moved) else None):
            return found if form is goal else prover.from_facts(context, goal, [found], effort=0)
    return None


def _is_square_root(atom: Expr) -> bool:
    root = root_of(atom)
    return root is not None and root[1] == 2


def _roots(goal: Expr) -> int:
    """Count the atoms that are roots."""
    return sum(root_of(a) is not None for a in atoms(goal))


def _without_squares(prover: Prover, context: Context, goal: Expr, prove: Prove) -> Theorem | None:
    """Prove an inequality once each square of a square root is replaced by what it equals."""
    if known_sign := context.recall(goal):
        return known_sign
    monomials = monomials_of(prover.work, goal.args[1] - goal.args[0])
    for atom in atoms(goal):
        root, equation = root_of(atom), _root_equation(atom)
        if root is None or equation is None or all(f.count(atom) < root[1] for _, f in monomials):
            continue
        high = [
            (c, [a for a in f if a is not atom] + [atom] * (f.count(atom) - root[1]))
            for c, f in monomials
            if f.count(atom) >= root[1]
        ]
        multiplier = as_term(high)
        slack = goal.args[1] - goal.args[0] + multiplier * (equation.args[1] - equation.args[0])
        lower = build(goal.op, *two_sides(monomials_of(prover.work, slack)))
        found, known = _without_squares(prover, context, lower, prove), prover.directly(context, equation)
        if found is None or known is None:
            return None
        one = Fraction(1)
        summands = [Summand(one, (0,)), Summand(-one, (1,), multiplier), Summand(one, (2,))]
        whole = [Summand(one, ())] * all(side.integer for side in lower.args if lower.op == "<")
        return kernel.arithmetic(goal, [found, known], Certificate((*summands, *whole[: lower.op == "<"])))
    # While a root is left, squaring again could go on for ever.
    return prover.near_facts(context, goal) if _roots(goal) else prove(goal)
