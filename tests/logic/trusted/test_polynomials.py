"""A polynomial step is accepted on a true certificate, and on no other."""

import random
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import pytest

from hetcdc_exact._logic.trusted.expressions import ONE, ZERO, build, term, variable
from hetcdc_exact._logic.trusted.polynomials import (
    Certificate,
    Rejected,
    Summand,
    Translation,
    atoms,
    check_certificate,
)
from hetcdc_exact._logic.trusted.terms import Sum, all_of, eq, for_all
from tests.logic.trusted.meaning import k, n, random_values, u, value, x, y, z

TINY = Fraction(1, 10**400)  # 0 as a float


def rejected(goal, premises, certificate):
    try:
        check_certificate(goal, tuple(premises), certificate)
    except Rejected:
        return True
    return False


@pytest.mark.parametrize(
    ("goal", "premises", "certificate"),
    [
        (x > 0, [x >= 0], Certificate((Summand(Fraction(1), (0,)), Summand(Fraction(1), (1,))))),
        (x * x > 0, [], Certificate((Summand(Fraction(1), (), x), Summand(Fraction(1), (0,))))),
        (x >= 0, [], Certificate((Summand(Fraction(0), (0,)),))),
        (x >= 0, [], Certificate((Summand(Fraction(1), (0,), ZERO),))),
        (x >= 0, [], Certificate()),
        (x >= 1, [x > 0], Certificate((Summand(Fraction(1), (0,)), Summand(Fraction(1), (1,))))),
        (eq(x / x, 1), [], Certificate()),
        (eq(x / x, 1), [x >= 0], Certificate(denominators=(0,))),
        (eq(x / x, 1), [x > -1], Certificate(denominators=(0,))),
        (eq(x / 0, 0), [], Certificate()),
        (eq(x, y), [x <= y], Certificate(rewrites=(0,))),
        (eq(x, y), [], Certificate(rewrites=(-1,))),
        (for_all(k, 1, 2, k > 0), [], Certificate()),
    ],
    ids=repr,
)
def test_a_wrong_step_is_rejected(goal, premises, certificate):
    assert rejected(goal, premises, certificate)


def test_only_whole_numbers_are_rounded():
    certificate = Certificate(
        (Summand(Fraction(1), (0,)), Summand(Fraction(1), (1,)), Summand(Fraction(1), ()))
    )
    assert not rejected(k >= 1, [k > 0], certificate)
    assert rejected(k / 2 >= 1, [k / 2 > 0], certificate)


def times(coefficient, *factors, multiplier=ONE):
    return Summand(Fraction(coefficient), factors, multiplier)


def adding(*summands, **fields):
    return Certificate(summands, **fields)


@pytest.mark.parametrize("other", [term("1/2"), term("-7/3"), x, k / 2, k + "1/2", k * x, Sum(k, 1, 2, x)])
def test_a_gap_of_1_needs_whole_numbers_on_both_sides(other):
    """Else 1/2 < n would give 3/2 ≤ n, which is false at n = 1."""
    for left, right in ((other, n), (n, other)):
        for more in ([], [times(1)]):
            assert rejected(left + 1 <= right, [left < right], adding(times(1, 0), times(1, 1), *more))


RIGHT_STEPS = {
    "a strict premise": lambda: (x >= 0, [x > 0], adding(times(1, 0), times(1, 1))),
    "the strict summand first": lambda: (x > 0, [x > 0], adding(times(1, 0), times(1, 1))),
    "the strict summand last": lambda: (x > 0, [x > 0], adding(times(1, 1), times(1, 0))),
    "fractions": lambda: (x >= "1/3", [3 * x >= 1], adding(times("1/6", 0), times("1/2", 1))),
    "a product": lambda: (x * y > 0, [x > 0, y > 0], adding(times(1, 0, 1), times(1, 2))),
    "a square": lambda: (x * x >= 0, [], adding(times(1, multiplier=x), times(1, 0))),
    "an atom in a multiplier alone": lambda: (
        x >= 0,
        [x > 0],
        adding(times(1, multiplier=z - z), times(1, 0), times(1, 1), times(1, multiplier=y - y)),
    ),
    "a multiple of an equation": lambda: (
        x * y >= 0,
        [eq(x, 0)],
        adding(times(-1, 0, multiplier=y), times(1, 1)),
    ),
    "an equation times an inequality": lambda: (
        x * y >= 0,
        [eq(x, 0), y > 0],
        adding(times(-1, 0, 1), times(1, 2)),
    ),
    "a premise that is not used": lambda: (eq(x + x, 2 * x), [y > 0], adding()),
    "two rewrites": lambda: (eq(x + y, 3), [eq(x, 1), eq(y, 2)], adding(rewrites=(0, 1))),
    "a rewrite through an atom of its own": lambda: (eq(x, z), [eq(x, y), eq(z, y)], adding(rewrites=(0, 1))),
    "a circle of rewrites": lambda: (eq(x, y), [eq(x, y), eq(y, x)], adding(rewrites=(0, 1))),
    "two denominators": lambda: (eq(x / x + y / y, 2), [x > 0, y > 0], adding(denominators=(0, 1))),
    "a number below the line": lambda: (eq(x / 2, term("1/2") * x), [], adding()),
    "an unknown reciprocal": lambda: (eq(x / y, x * (1 / y)), [], adding()),
}


@pytest.mark.parametrize("name", RIGHT_STEPS)
def test_a_right_step_is_accepted(name):
    assert not rejected(*RIGHT_STEPS[name]())


WRONG_STEPS = {
    "0 < 0, from a product with one strict factor": lambda: (
        ZERO < ZERO / 1,
        [ONE / 1 > 0],
        adding(times(1, 0, 1)),
    ),
    "a strict factor last": lambda: (x * y > 0, [x >= 0, y > 0], adding(times(1, 0, 1), times(1, 2))),
    "a strict factor first": lambda: (x * y > 0, [x > 0, y >= 0], adding(times(1, 0, 1), times(1, 2))),
    "a negative coefficient": lambda: (x <= 0, [x > 0], adding(times(-1, 0), times(1, 1))),
    "a small negative coefficient": lambda: (x <= 0, [x > 0], adding(times("-1/2", 0), times("1/2", 1))),
    "a multiplier that is not squared": lambda: (x >= 0, [], adding(times(1, multiplier=x), times(1, 0))),
    "an equation taken as strict": lambda: (x > 0, [eq(0, x)], adding(times(1, 0), times(1, 1))),
    "something left over": lambda: (x >= 1, [x >= 0], adding(times(1, 0), times(1, 1))),
    "a real number rounded up": lambda: (x >= 1, [x > 0], adding(times(1, 0), times(1, 1), times(1))),
    "a real number rounded down": lambda: (x <= 0, [x < 1], adding(times(1, 0), times(1, 1))),
    "a whole number rounded twice": lambda: (k >= 2, [k > 0], adding(times(1, 0), times(1, 1), times(2))),
    "k ≥ 0 taken for k > 0": lambda: (k >= 1, [k >= 0], adding(times(1, 0), times(1, 1), times(1))),
    "the negated goal as a rewrite": lambda: (x > 0, [], adding(times(1, 0), rewrites=(0,))),
    "the negated goal as a denominator": lambda: (x <= 0, [], adding(times(1, 0), denominators=(0,))),
    "a denominator from the end": lambda: (eq(x / x, 1), [x > 0], adding(denominators=(-1,))),
    "a factor from the end": lambda: (x >= 0, [x > 0], adding(times(1, 0), times(1, -1))),
    "a factor past the end": lambda: (x >= 0, [x > 0], adding(times(1, 2), times(1, 0))),
    "a factor past the end of an equation": lambda: (eq(x, x), [], adding(times(1, 0))),
    "the first rewrite is no equation": lambda: (eq(x, y), [x <= y, eq(z, 1)], adding(rewrites=(0, 1))),
    "the last rewrite is no equation": lambda: (eq(x, y), [eq(z, 1), x < y], adding(rewrites=(0, 1))),
    "the first denominator may be 0": lambda: (eq(x / x, 1), [x >= 0, y > 0], adding(denominators=(0, 1))),
    "the last denominator is 0": lambda: (eq(x / x, 1), [y > 0, eq(0, x)], adding(denominators=(0, 1))),
    "a denominator that is not listed": lambda: (eq(x / x, 1), [x > 0], adding()),
    "a premise that is no relation": lambda: (eq(x, x), [all_of(x > 0, y > 0)], adding()),
    "1 = 2": lambda: (eq(1, 2), [], adding()),
    "2 = 1": lambda: (eq(x + 2, x + 1), [], adding()),
    "sides that differ by very little": lambda: (eq(x, x * (1 + TINY)), [], adding()),
    "very little left over": lambda: (x >= 1 + TINY, [x >= 1], adding(times(1, 0), times(1, 1))),
    "a coefficient that is nearly right": lambda: (x >= 0, [x >= 0], adding(times(1, 0), times(1 + TINY, 1))),
    "an equation from a contradiction that is not one": lambda: (eq(x, 0), [x > 0], adding(times(1, 0))),
    "two atoms taken for one": lambda: (eq(u[1], u[2]), [], adding()),
}


@pytest.mark.parametrize("name", WRONG_STEPS)
def test_a_certificate_with_one_flaw_is_rejected(name):
    assert rejected(*WRONG_STEPS[name]())


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: Summand(1, (0,)),
        lambda: Summand(type("Fake", (Fraction,), {})(1), (0,)),
        lambda: Summand(Fraction(1), type("Fake", (tuple,), {})()),
        lambda: Summand(Fraction(1), (0,), SimpleNamespace(op="const", loose=0)),
        lambda: Summand(Fraction(1), (0,), Sum(k, 1, 2, k).args[2]),
        lambda: Summand(Fraction(1), (0, 1.0)),
        lambda: Summand(Fraction(1), (True, 0)),
        lambda: Certificate([times(1)]),
        lambda: Certificate(rewrites=[0]),
        lambda: Certificate(denominators=(0.0,)),
    ],
)
def test_a_certificate_holds_only_exact_values_that_cannot_change(attempt):
    with pytest.raises(Rejected):
        attempt()


def test_a_certificate_cannot_be_changed_once_it_is_checked():
    for part, field in ((times(1), "coefficient"), (adding(), "summands")):
        with pytest.raises(AttributeError):
            setattr(part, field, ())


def test_a_strict_inequality_between_whole_numbers_is_a_weak_one_with_a_gap_of_1():
    translation = Translation([k, n])
    assert translation.relation(k < n) == translation.relation(k + 1 <= n)


def test_the_atoms_of_a_relation():
    assert atoms(2 * x + u[k] / (x - y) < z) == (x, u[k], y, 1 / (x - y), z)


@pytest.mark.parametrize("count", [*range(10), 39])
def test_each_atom_has_an_unknown_of_its_own(count):
    unknowns = [variable(f"a{number}") for number in range(count)]
    translation = Translation(unknowns)
    assert len({translation.numerator(a) for a in unknowns}) == count


POSITIVE = [y, x * x + 1, z / y, (y + z) / (x * x + 1) / y]
"""Denominators that may be cleared. The test keeps y and z positive."""


def random_quotient(rng, depth):
    if not depth:
        return rng.choice([x, x, y, n, term(0), term(-2), term("2/3"), x - 1, 3 / y, *POSITIVE])
    return build(
        rng.choice("+-*//"), random_quotient(rng, depth - 1), random_quotient(rng, rng.randrange(depth))
    )


def sign(number):
    return (number > 0) - (number < 0)


@pytest.mark.parametrize("seed", range(4))
def test_the_polynomial_of_a_term_has_its_sign(seed):
    """Each term is compared with its own value, so that the least error shows as a sign."""
    rng = random.Random(seed)
    for _ in range(40):
        e = random_quotient(rng, rng.randint(1, 3))
        named = random_values(rng) | {y: Fraction(2, 7), z: Fraction(5)}
        for gap in (-1, 0, 1):
            difference = e - (value(e, named) - gap)
            translation = Translation([difference], positive=POSITIVE)
            point = [value(atom, named) for atom in translation.atoms]
            total = 0
            for powers, coefficient in translation.numerator(difference).items():
                monomial = Fraction(int(coefficient.numerator), int(coefficient.denominator))
                for base, power in zip(point, powers, strict=False):
                    monomial *= base**power
                total += monomial
            assert sign(total) == gap, difference


@pytest.mark.parametrize("unknown", [x, n], ids=["real", "whole"])
def test_whatever_a_small_certificate_proves_is_true(unknown):
    sides = [(unknown, ZERO), (ZERO, unknown), (unknown, ONE), (ONE, unknown)]
    relations = [build(op, *pair) for op in ("<", "<=", "=") for pair in sides]
    certificates = [
        adding(times(1, 0), times(1, 1)),
        adding(times(-1, 0), times(1, 1)),
        adding(times(1, 0), times(1, 1), times(1)),
        adding(times(1, 0, 1), times(1, multiplier=unknown)),
        adding(times(1, 1), times(1), rewrites=(0,)),
    ]
    numbers = [Fraction(count, 1 if unknown is n else 2) for count in range(-2, 5)]
    useful = set()
    for goal, premise, certificate in product(relations, relations, certificates):
        if not rejected(goal, [premise], certificate):
            useful.add(certificate)
            possible = [number for number in numbers if value(premise, {unknown: number})]
            assert all(value(goal, {unknown: number}) for number in possible), (goal, premise)
    assert len(useful) >= 2
