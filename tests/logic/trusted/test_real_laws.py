"""The laws of logarithms and real powers are true, and say nothing outside the domain."""

import operator
from fractions import Fraction
from itertools import product

import mpmath
import pytest

from hetcdc_exact._logic.trusted import kernel, real_laws
from hetcdc_exact._logic.trusted.expressions import Symbol, euler, logarithm, real_power, term, variable
from hetcdc_exact._logic.trusted.polynomials import Rejected
from hetcdc_exact._logic.trusted.terms import Product, Sum, all_of, body_at, eq, for_all, implies

k = variable("k")
VALUES = [term(Fraction(x)) for x in ("-2", "-1", "-1/3", "0", "1/1000", "1/2", "1", "3/2", "7")]
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
CLOSE = 1e-40


def value(e):
    """By mpmath, which shares no code with the laws. It fails where a function is not defined."""
    if e.op == "const":
        return mpmath.mpf(e.data.numerator) / e.data.denominator
    if e.op == "implies":
        return not value(e.args[0]) or value(e.args[1])
    if e.op in ("all", "sum", "product"):
        low, high = (int(value(limit)) for limit in e.args[:2])
        join = {"all": all, "sum": mpmath.fsum, "product": mpmath.fprod}[e.op]
        return join([value(body_at(e, term(n))) for n in range(low, high + 1)])
    parts = [value(a) for a in e.args]
    if e.op == "and":
        return all(parts)
    if e.op in ARITHMETIC:
        return ARITHMETIC[e.op](*parts)
    if e.op != "app":
        gap = parts[1] - parts[0]
        return {"<": gap > CLOSE, "<=": gap > -CLOSE, "=": abs(gap) < CLOSE}[e.op]
    if e.data is euler:
        return +mpmath.e
    assert parts[0] > 0 or (e.data is real_power and parts[0] == 0 and parts[1] > 0), f"{e!r} is not defined"
    return mpmath.log(*parts) if e.data is logarithm else mpmath.power(*parts)


def test_every_law_is_true_on_numbers_and_keeps_to_the_domain():
    tried = [(real_laws.log_values,)]
    for a, b in product(VALUES, VALUES):
        tried += [
            *((real_laws.log_order, a, b, strict) for strict in (True, False)),
            (real_laws.log_times, a, b),
            (real_laws.log_tangent, a, b),
            (real_laws.log_of_power, a, b),
            (real_laws.power_of_zero, a, b),
            *((real_laws.log_of_product, Product(k, 1, n, a * k + b)) for n in (-1, 0, 2, 3)),
        ]
    assert {law for law, *_ in tried} == set(real_laws.REAL_LAWS)
    with mpmath.workdps(60):
        assert [instance for instance in tried if not value(kernel.law(*instance).formula)] == []


@pytest.mark.parametrize(
    "instance",
    [
        (real_laws.log_of_product, Sum(k, 1, 3, k)),
        (real_laws.log_times, term(1) < 2, term(1)),
        (real_laws.log_of_power, Sum(k, 1, 3, k).args[2], term(1)),
        (real_laws.log_tangent, 2, 3),
        (real_laws.log_values, Symbol("e")[()]),
    ],
)
def test_a_wrong_instance_is_refused(instance):
    with pytest.raises((Rejected, TypeError)):
        kernel.law(*instance)


def test_each_law_says_what_it_should():
    a, b, ln = variable("a", integer=False), variable("b", integer=False), logarithm
    positive, rise, e = (a > 0, b > 0), b * (ln[a] - ln[b]), euler[()]
    assert real_laws.log_values() is all_of(eq(ln[1], 0), e > 0, eq(ln[e], 1))
    assert real_laws.log_times(a, b) is implies(*positive, eq(ln[a * b], ln[a] + ln[b]))
    for strict, numbers, logs in ((True, a < b, ln[a] < ln[b]), (False, a <= b, ln[a] <= ln[b])):
        both_ways = all_of(implies(numbers, logs), implies(logs, numbers))
        assert real_laws.log_order(a, b, strict) is implies(*positive, both_ways)
    below = all_of(rise <= a - b, implies(a < b, rise < a - b), implies(b < a, rise < a - b))
    assert real_laws.log_tangent(a, b) is implies(*positive, below)
    assert real_laws.log_of_power(a, b) is implies(a > 0, all_of(a**b > 0, eq(ln[a**b], b * ln[a])))
    assert real_laws.power_of_zero(a, b) is implies(eq(a, 0), b > 0, eq(a**b, 0))


def test_the_logarithm_of_a_product_does_not_capture_a_variable():
    free, index = variable("_"), variable("_'")
    product = Product(k, 2, 5, k + free)
    logs = eq(logarithm[product], Sum(k, 2, 5, logarithm[k + free]))
    assert real_laws.log_of_product(product) is implies(for_all(index, 2, 5, index + free > 0), logs)
