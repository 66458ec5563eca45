"""An expression means what was written, knows its variables, and cannot be built ill-formed."""

import copy
import operator
import random
from fractions import Fraction
from types import SimpleNamespace

import pytest

from hetcdc_exact._logic.trusted import kernel
from hetcdc_exact._logic.trusted.expressions import (
    MAX_DEPTH,
    ONE,
    ZERO,
    Expr,
    Symbol,
    abstract,
    as_index,
    build,
    euler,
    linear_parts,
    logarithm,
    real_power,
    term,
    variable,
)
from hetcdc_exact._logic.trusted.terms import (
    If,
    Last,
    Max,
    Product,
    Sum,
    all_of,
    bind,
    body_at,
    eq,
    for_all,
    for_reals,
    fresh,
    implies,
    opposites,
    substitute,
    subterms,
)
from hetcdc_exact.errors import InputError, LimitError
from tests.logic.trusted.meaning import i, k, n, random_nest, random_term, random_values, u, v, value, x, y, z


def index():
    """A whole variable that has been taken out of its sum."""
    return Sum(k, 1, 2, k).args[2]


def real_index():
    return for_reals(x, x > 0).args[0].args[1]


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "lt", "le", "gt", "ge"])
def test_an_operator_means_what_it_does_in_python(name):
    operate = getattr(operator, name)
    for a, b in ((Fraction(2), Fraction(-3)), (Fraction(-3), Fraction(2)), (Fraction(5, 2), Fraction(5, 2))):
        assert value(operate(x, b), {x: a}) == value(operate(a, x), {x: b}) == operate(a, b)


def test_signs_and_numbers():
    assert (value(-x, {x: 3}), value(+x, {x: 3})) == (-3, 3)
    for number in (*range(-2, 5), Fraction(-7, 3), 10**40 + 1):
        assert term(number).data == number and type(term(number).data) is Fraction
        assert term(number) is term(str(number)) is term(Fraction(number))
    assert (ZERO.data, ONE.data) == (0, 1)
    with pytest.raises((InputError, TypeError)):
        term(True)


def test_powers():
    named = {x: Fraction(2, 3), n: 3, k: 1}
    for exponent in (0, 1, 2, 3, -1, -2, n, -n, n - 1, 4 - n, -n - 1, n - k, k - k):
        assert value(x**exponent, named) == named[x] ** value(term(exponent), named)
    assert x**2 is x * x and x**-1 is 1 / x**1 and 2**n is term(2) ** n
    assert (x**0).op == (x ** (1 - n)).op == "product"
    assert x**y is real_power[x, y] and x ** "1/2" is real_power[x, "1/2"]


def test_the_functions_that_the_real_laws_speak_of():
    assert [(s.name, s.reads) for s in (real_power, logarithm, euler)] == [
        ("real_power", "m"),
        ("ln", "m"),
        ("e", "K"),
    ]
    assert not any(e.integer for e in (real_power[2, 2], logarithm[1], euler[()]))


def test_only_the_form_of_a_term_makes_it_a_whole_number():
    whole = [term(-3), k, k + 1, 1 - k, k * n, If(x < y, k, n), Sum(k, 1, n, k), Last(k, 1, n, k < x)]
    assert all(e.integer is True for e in (*whole, Symbol("w", integer=True)[()], index()))
    real = [term("1/2"), x, k / 2, u[k], Symbol("r")[()], Sum(k, 1, n, x), Max(k, 1, n, x), x**n]
    real += [Product(k, 1, n, k), Max(k, 1, n, k), k**n, term(4) / 2, k < n]
    real += [If(k < n, x, k), If(k < n, k, x), real_index()]
    real += [build(op, *parts) for op in "+-*" for parts in ((k, x), (x, k))]
    assert not any(e.integer for e in real)


def random_index(rng, depth):
    if not depth:
        return rng.choice([k, i, n, *map(term, range(-2, 4))])
    return build(rng.choice("+-*"), random_index(rng, rng.randrange(depth)), random_index(rng, depth - 1))


def test_the_normal_form_of_an_index_has_its_value():
    rng = random.Random(1)
    for _ in range(200):
        e, named = random_index(rng, rng.randint(0, 3)), {k: 7, i: -11, n: 101}
        assert value(as_index(e), named) == value(e, named), e


def test_equal_indices_have_one_form():
    assert u[k + 1 - 1] is u[k] and u[k + n] is u[n + k] and u[k + k] is u[2 * k] and u[k - k] is u[0]
    assert as_index(1 - i + 2 * k + 2) is 2 * k - i + 3 and as_index(-1 - k) is 0 - k - 1
    assert as_index(k - 2 * i) is k - 2 * i and as_index(i - k) is i - k
    assert u[2 * (k + 1) - k] is u[k + 2]
    assert Sum(k, 1 + n, 2 + n + 1, k) is Sum(i, n + 1, n + 3, i)
    assert linear_parts(ZERO) == linear_parts(k - k) == {} and linear_parts(0 * k) == {0 * k: 1}
    assert Symbol("f", (x, k))[1 + n, 1 + n].args == (1 + n, n + 1)


def test_sums_of_indices_are_in_one_order_however_they_are_written():
    whole = Symbol("whole", (k,), integer=True)
    parts = [
        k,
        i,
        k * i,
        i * k,
        whole[1],
        whole[2],
        Symbol("other", (k,), integer=True)[1],
        whole[k + i],
        whole[k - i],
    ]
    assert Symbol("whole", (k,), k + 1, integer=True)[1].key == whole[1].key  # by name, on every run
    assert len({part.key for part in parts}) == len(parts)
    assert as_index(sum(parts)) is as_index(sum(reversed(parts)))


def test_free_variables():
    assert Sum(k, i, n, k * x + u[k]).free == {i, n, x} and x.free == {x} and ONE.free == set()
    assert Sum(k, 1, k, k).free == {k} and for_reals(x, y, x < y + z).free == {z}
    assert variable("k") is k and variable("k", integer=False) is not k


def test_a_part_knows_which_binders_around_it_it_mentions():
    outer = for_reals(x, for_all(k, 1, 2, Sum(i, k, 3, i * k * x) > 0))
    middle = outer.args[0]
    inner = middle.args[2].args[1]
    masks = [(e.whole, e.real, e.loose) for e in (outer, middle, inner, inner.args[2])]
    assert masks == [(0, 0, 0), (0, 0b1, 0b1), (0b1, 0b10, 0b11), (0b11, 0b100, 0b111)]
    assert Sum(k, 1, 2, Sum(i, k, 3, i)).args[2].loose == Sum(k, 1, 2, Sum(i, 1, k, i)).args[2].loose == 1
    assert for_reals(x, y, x < y).args[0].args[0].real == 0b11


def outer_indices(e):
    """The binders around `e` that it mentions, as pairs of a distance and whether the variable is whole."""
    if e.op == "bound":
        return {e.data}
    found = [outer_indices(a) for a in e.args]
    if e.op in ("sum", "product", "max", "last", "all", "every"):
        found[-1] = {(distance - 1, whole) for distance, whole in found[-1] if distance}
    return set().union(*found)


def test_every_part_knows_the_binders_that_a_plain_walk_finds():
    """Else a variable in a limit could stay unfilled, and pass to another binder."""
    rng = random.Random(3)
    for _ in range(100):
        for part in subterms(random_nest(rng, 3)):
            indices = outer_indices(part)
            assert part.whole == sum(1 << distance for distance, whole in indices if whole), part
            assert part.real == sum(1 << distance for distance, whole in indices if not whole), part


def test_a_variable_that_is_bound_and_filled_again_is_back_in_every_place():
    rng = random.Random(4)
    for _ in range(40):
        formula = random_nest(rng, 2)
        assert body_at(for_reals(x, formula), x) is body_at(for_all(n, 1, 2, formula), n) is formula


@pytest.mark.parametrize("binder", [Sum, Product, Max])
def test_binding_and_filling_keep_the_meaning(binder):
    rng = random.Random(2)
    for _ in range(30):
        body, named = random_term(rng, 2), random_values(rng)
        nested = Sum(i, k, n, body)
        outer = binder(k, 0, 2, nested)
        terms = [sum(value(body, named | {k: a, i: b}) for b in range(a, named[n] + 1)) for a in range(3)]
        expected = {Sum: sum(terms), Product: terms[0] * terms[1] * terms[2], Max: max(0, *terms)}[binder]
        assert value(outer, named) == expected
        assert value(body_at(outer, i + 1), named) == value(nested, named | {k: named[i] + 1})


def test_the_binders_and_connectives():
    assert value(Last(k, 1, 5, k * k < 10), {}) == 3 and value(If(x < 1, 5, 7), {x: 0}) == 5
    assert for_all(k, 1, n, k > 0).args[:2] == (ONE, n) and for_all(k, 1, n, k > 0).data == "k"
    assert (
        for_reals(x, y, x < y) is bind("every", x, bind("every", y, x < y))
        and for_reals(x, x > 0).data == "x"
    )
    assert body_at(body_at(for_reals(x, y, x < y), y), term("1/2")) is (y < "1/2")
    a, b, c = x > 0, y > 0, z > 0
    assert implies(a, b, c) is build("implies", a, build("implies", b, c)) and implies(a) is a
    assert (all_of().args, all_of(a), all_of(a, b).args, all_of(a, b, c).args) == ((), a, (a, b), (a, b, c))
    assert eq(x, 1) is build("=", x, ONE)


@pytest.mark.parametrize("op", ["<", "<=", "="])
def test_exactly_one_of_a_relation_and_its_opposites_holds(op):
    relation = build(op, x, ONE)
    for number in (0, 1, 2):
        assert sum(value(case, {x: number}) for case in (relation, *opposites(relation))) == 1


def test_substitution_is_all_at_once_and_captures_nothing():
    assert substitute(x - y / x, {x: y, y: x}) is y - x / y
    assert substitute(Sum(k, n, n, k * n + u[n]), {n: k}) is Sum(i, k, k, i * k + u[k])
    assert substitute(v[1] + v[2], {v[1]: z}) is z + v[2]
    assert substitute(x**n + v[1], {x: y, v[1]: z}) is y**n + z


def test_a_fresh_variable_is_in_none_of_the_expressions():
    assert fresh(x) is variable("_") and fresh(x, name="x") is variable("x")
    assert fresh(x, name="x", integer=False) is variable("x'", integer=False)
    assert fresh(k + 1, x, variable("k'"), name="k") is variable("k''")


def test_each_subterm_is_listed_once():
    e = (x + y) * (x - z) / (x + y)
    listed = list(subterms(e))
    assert listed[0] is e and len(listed) == 7 and {x, y, z, x + y, x - z} < set(listed)


def test_depth_is_limited():
    deep = variable("deep")
    for _ in range(MAX_DEPTH):
        deep = deep + 1
    assert deep.depth == MAX_DEPTH == 200
    for attempt in (lambda: deep + 1, lambda: 1 + deep):
        with pytest.raises(LimitError):
            attempt()


def test_an_expression_is_its_own_copy_and_a_symbol_is_only_itself():
    assert copy.copy(x + 1) is copy.deepcopy(x + 1) is x + 1
    assert Symbol("s")[()] is not Symbol("s")[()]
    with pytest.raises(AttributeError):
        u.integer = True


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: kernel.specialise(kernel.assume(for_all(k, 0, 1, k * k >= k)), term("1/2")),
        lambda: Symbol("open", body=k + 1),
        lambda: Symbol("half", body=term("1/2"), integer=True),
        lambda: Sum(k, 1, x, k),
        lambda: (x < 1) + 1,
        lambda: 0 < x < 1,
        lambda: build("+", term("1/2"), ZERO, ZERO),
        lambda: build("-", x),
        lambda: build("<=", x, y, x),
        lambda: build("implies", x > 0),
        lambda: build("if", x > 0, ONE, term("1/2"), ZERO, ZERO),
        lambda: build("root", x),
        lambda: build("const", data=Fraction(1, 2)),
        lambda: build("var", data=("x", 2)),
        lambda: build("bound", data=(0, True)),
        lambda: build("+", x, y, data="other"),
        lambda: build("app", data=SimpleNamespace(name="f", params=(), integer=True)),
        lambda: build("+", x, SimpleNamespace(op="const", integer=True)),
        lambda: build("product", ONE, k, Sum(i, 1, 2, i).args[2], data="power"),
        lambda: build("every", for_all(k, 0, 1, k * k >= k).args[2], data="k"),
        lambda: build("sum", ONE, ONE, for_reals(x, x > 0).args[0].args[1]),
        lambda: Sum(i, 1, 2, i).args[2] ** k,
        lambda: variable("x", integer=2),
        lambda: variable(1),
        lambda: Symbol("two", integer=2),
        lambda: Symbol("formula", body=ONE > ZERO),
        lambda: Symbol("anywhere", where=ONE),
        lambda: Expr(),
        lambda: setattr(term("1/2"), "integer", True),
        lambda: implies(k == 2, k > 0),
        lambda: all_of(True),
    ],
)
def test_an_ill_formed_expression_cannot_be_built(attempt):
    with pytest.raises(TypeError):
        attempt()


class Name(str):
    """A string that could compare equal to anything."""


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: delattr(x, "op"), "cannot be changed"),
        (lambda: Symbol("s", [k]), "needs a tuple"),
        (lambda: Symbol("s", ("k",)), "needs a tuple"),
        (lambda: Symbol("s", body=1), "needs a tuple"),
        (lambda: Symbol("s", where=True), "needs a tuple"),
        (lambda: Symbol("s", (ONE, k)), "distinct variables"),
        (lambda: Symbol("s", (k, ONE)), "distinct variables"),
        (lambda: Symbol("s", (k, k)), "distinct variables"),
        (lambda: Symbol("s", (k,), body=k + n), "not a parameter"),
        (lambda: Symbol("s", (k,), body=k, where=n > 0), "not a parameter"),
        (lambda: Symbol("s", body=index()), "not a parameter"),
        (lambda: list(u), "not a list"),
        (lambda: u + x, "needs an index"),
        (lambda: u[()], "takes 1 indices, not 0"),
        (lambda: u[1, 2], "takes 1 indices, not 2"),
        (lambda: u[x], "not a whole number"),
        (lambda: u[k > 0], "mixed up"),
        (lambda: Sum(k, x, 3, k), "not a whole number"),
        (lambda: build("+", x, y, data=u), "cannot take"),
        (lambda: build("app", k), "no operation"),
        (lambda: build("root"), "no operation"),
        (lambda: build("root", x, x, x, x), "no operation"),
        (lambda: implies(1), "use the names"),
        (lambda: build(Name("+"), variable("unseen"), x), "named by a string"),
        (lambda: build("+", x, 1), "not a term or a formula"),
        (lambda: build("+", 1, x), "not a term or a formula"),
        (lambda: build("sum", ONE, n, x, data="power"), "cannot take"),
        (lambda: build("product", ONE, n, x, data="other"), "cannot take"),
        (lambda: build("all", ONE, n, x > 0, data=3), "cannot take"),
        (lambda: build("product", ZERO, n, x, data="power"), "counted from 1"),
        (lambda: build("sum", ONE, n, real_index()), "whole and real"),
        (lambda: all_of(x > 0, x), "mixed up"),
        (lambda: all_of(x, x > 0), "mixed up"),
        (lambda: implies(x, x > 0), "mixed up"),
        (lambda: implies(x > 0, x), "mixed up"),
        (lambda: implies(True), "write eq"),
        (lambda: eq(x > 0, y), "mixed up"),
        (lambda: Sum(k, 1, 2, k > 0), "mixed up"),
        (lambda: for_all(k, 1, 2, k), "mixed up"),
        (lambda: for_reals(x, x), "mixed up"),
        (lambda: If(x > 0, 1, y > 0), "mixed up"),
        (lambda: If(all_of(x > 0, y > 0), 1, 0), "single relation"),
        (lambda: Last(k, 1, 3, implies(k > 0, k > 1)), "single relation"),
        (lambda: Last(k, 1, 3, eq(k, 2)), "single relation"),
        (lambda: Sum(x, 1, 2, 1), "cannot be the variable"),
        (lambda: Sum(ONE, 1, 2, 1), "cannot be the variable"),
        (lambda: Sum("k", 1, 2, 1), "cannot be the variable"),
        (lambda: for_reals(k, k > 0), "cannot be the variable"),
        (lambda: bind("+", k, ONE, k), "cannot be the variable"),
        (lambda: Sum(k, 1, 2, index()), "taken out"),
        (lambda: Sum(k, index(), 2, k), "taken out"),
        (lambda: body_at(x + y, ONE), "cannot put"),
        (lambda: body_at(Sum(k, 1, 2, k), x), "cannot put"),
        (lambda: body_at(Sum(k, 1, 2, k), index()), "cannot put"),
        (lambda: body_at(Sum(k, 1, 2, Sum(i, 1, 2, i * k)).args[2], ONE), "cannot put"),
        (lambda: abstract(variable("unseen"), variable("unseen"), -1), "distance"),
        (lambda: abstract(variable("unseen"), variable("unseen"), 0.0), "distance"),
    ],
)
def test_what_is_ill_formed_is_named(attempt, cause):
    with pytest.raises(TypeError, match=cause):
        attempt()
