"""A statement must justify each denominator, exponent and index, wherever it is evaluated."""

from itertools import product

from hetcdc_exact._logic.trusted.domain import obligations
from hetcdc_exact._logic.trusted.expressions import ZERO, Symbol, logarithm, real_power, term, variable
from hetcdc_exact._logic.trusted.terms import (
    If,
    Last,
    Max,
    Product,
    Sum,
    all_of,
    eq,
    for_all,
    for_reals,
    implies,
    substitute,
)
from tests.logic.trusted.meaning import i, k, n, u, value, x, y, z

_ = variable("_")
share = Symbol("share", (k, n), where=all_of(k >= 1, k <= n))
whole = Symbol("whole", (k,), where=k > 0, integer=True)


def test_each_partial_operation_carries_an_obligation():
    assert obligations(x**k) == (k >= 0,)
    assert (x**k > 0) in obligations(x ** (-k))
    assert obligations((1 / x) ** 0) == (ZERO <= ZERO, x > 0)
    assert obligations(x ** "1/2") == (all_of(x >= 0, implies(x <= 0, term("1/2") > 0)),)
    assert obligations(Product(i, 1, k, x)) == ()


def test_no_special_operand_is_excused():
    """The obligations hold exactly where the operation is defined, so 0/x and 1 ** n owe what others owe."""
    numbers = [term(-1), ZERO, term(1), term(2)]
    operands, wholes = [*numbers, term("1/2"), x, y, n, x * x], [term(1), term(3), n, n * n, n - 1]
    for point in product([-1, 0, 1], repeat=3):
        named = dict(zip((x, y, n), point, strict=True))
        for a, b in product(operands, repeat=2):
            base, other = value(a, named), value(b, named)
            defined = {
                a / b: other > 0,
                a * (1 / b): other > 0,
                (1 / b) * a: other > 0,
                logarithm[b]: other > 0,
                real_power[a, b]: base > 0 or (base == 0 and other > 0),
            }
            for e, expected in defined.items():
                assert value(all_of(*obligations(e)), named) == expected, (e, named)
        for a, exponent in product(operands, wholes):
            assert value(all_of(*obligations(a**exponent)), named) == (value(exponent, named) >= 0)


def test_every_part_counts_and_each_obligation_is_listed_once():
    assert obligations(1 / x + 2 / y < 3 / x / z) == (x > 0, y > 0, z > 0)
    assert obligations(all_of(1 / x > 0, 1 / y > 0, 1 / z > 0)) == (x > 0, y > 0, z > 0)
    assert obligations(x / (y / z)) == (z > 0, y / z > 0)
    assert obligations(x / 0 + 1 / term(-2)) == (ZERO > 0, term(-2) > 0)
    assert obligations(x * y - u[k]) == ()


def test_a_symbol_is_used_only_where_it_is_defined():
    assert obligations(share[n, whole[i]]) == (i > 0, all_of(n >= 1, n <= whole[i]))
    assert obligations(logarithm[1 / x]) == (x > 0, 1 / x > 0)


def test_the_exponent_and_the_base_of_a_power_count():
    assert obligations((1 / x) ** whole[n]) == (n > 0, whole[n] >= 0, x > 0)
    assert obligations(x**y) == (all_of(x >= 0, implies(x <= 0, y > 0)),)


def test_a_body_must_be_defined_throughout_its_range_and_so_must_both_limits():
    low, high, body = whole[i], whole[n], 1 / u[k] + 1 / x
    for binder in (Sum, Product, Max):
        inside = for_all(_, low, high, all_of(u[_] > 0, x > 0))
        assert obligations(binder(k, low, high, body)) == (i > 0, n > 0, inside)
    assert obligations(Last(k, 1, n, 1 / u[k] > 1)) == (for_all(_, 1, n, u[_] > 0),)
    assert obligations(for_all(k, 1, n, 1 / u[k] > 1)) == (for_all(k, 1, n, u[k] > 0),)
    assert obligations(for_reals(x, 1 / x > y)) == (for_reals(x, x > 0),)


def test_an_index_does_not_capture_a_free_variable_of_its_name():
    (need,) = obligations(Sum(k, 1, n, 1 / (k + _)))
    assert substitute(need, {_: x}).args == for_all(k, 1, n, k + x > 0).args


def test_a_variable_named_power_is_not_taken_for_a_power():
    power = variable("power")
    assert obligations(for_all(power, 1, n, 1 / u[power] > 0)) == (for_all(power, 1, n, u[power] > 0),)


def test_a_conclusion_may_rely_on_its_hypotheses_and_a_hypothesis_on_earlier_ones():
    first, second = 1 / x > 1, 1 / y > 1
    assert obligations(implies(first, second)) == (x > 0, implies(first, y > 0))
    expected = (x > 0, implies(first, all_of(y > 0, implies(second, z > 0))))
    assert obligations(implies(all_of(first, second), 1 / z > 1)) == expected
    assert obligations(implies(first, y > 1)) == (x > 0,)


def test_each_branch_must_be_defined_in_each_case_that_takes_it():
    assert obligations(If(x <= y, 1 / z, 1 / n)) == (implies(x <= y, z > 0), implies(y < x, n > 0))
    tie = eq(1 / x, y)
    unequal = implies(1 / x < y, n > 0), implies(y < 1 / x, n > 0)
    assert obligations(If(tie, 1 / z, 1 / n)) == (x > 0, implies(tie, z > 0), *unequal)
