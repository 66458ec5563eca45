"""The trusted rules refuse wrong steps, and the laws are true."""

import ast
import pickle
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.evaluator import value_of
from hetcdc_exact._logic.trusted import kernel, laws
from hetcdc_exact._logic.trusted.domain import obligations
from hetcdc_exact._logic.trusted.expressions import ONE, ZERO, Expr, Symbol, as_index, build, term, variable
from hetcdc_exact._logic.trusted.polynomials import Certificate, Rejected, Summand, check_certificate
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

x, y = (variable(name, integer=False) for name in "xy")
k, i = variable("k"), variable("i")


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


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: kernel.Theorem(object(), ONE < ZERO, frozenset()),
        lambda: kernel.assume(x),
        lambda: kernel.law(lambda: ONE < ZERO),
        lambda: kernel.apply(kernel.discharge(x > 0, kernel.assume(y > 0)), kernel.assume(x >= 0)),
        lambda: kernel.conjuncts(kernel.discharge(x > 0, kernel.assume(y > 0))),
        lambda: kernel.specialise(kernel.assume(x > 0), ONE),
        lambda: kernel.generalise(for_all(k, 1, 9, k <= 3), k, kernel.assume(k <= 3)),
        lambda: kernel.generalise(for_all(k, 1, 9, k <= 3), k, kernel.assume(k <= 9)),
        lambda: kernel.generalise(for_all(i, 1, k, i >= k), k, kernel.assume(k >= 1)),
        lambda: kernel.law(laws.constant, Sum(k, 1, 3, k)),
        lambda: kernel.law(laws.constant, Product(k, 1, 3, 2)),
        lambda: kernel.law(laws.termwise, Sum(k, 1, 3, k), Sum(k, 1, 2, k)),
        lambda: kernel.law(laws.linearity, Sum(k, 1, 3, k) + 1, ONE, term(3)),
        lambda: kernel.law(laws.linearity, 1 / Sum(k, 1, 3, k), ONE, term(3)),
        lambda: kernel.law(laws.swap, Sum(k, 1, 3, Sum(i, 1, k, i))),
        lambda: kernel.law(laws.definition, Symbol("primitive")[()]),
        lambda: kernel.law(laws.congruence, x + y, x * y),
    ],
)
def test_a_rule_refuses_what_it_does_not_cover(attempt):
    with pytest.raises(Rejected):
        attempt()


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


def look_alike(formula):
    return SimpleNamespace(formula=formula, hypotheses=frozenset())


class Lookalike(kernel.Theorem):
    def __post_init__(self, key):
        pass


FALSE = ONE <= ZERO
CONTRADICTION = Certificate((Summand(Fraction(1), (0,)), Summand(Fraction(1), ())))


@pytest.mark.parametrize("forge", [look_alike, lambda formula: Lookalike(None, formula, frozenset())])
@pytest.mark.parametrize(
    "rule",
    [
        lambda forge: kernel.conjoin([forge(FALSE)]),
        lambda forge: kernel.conjuncts(forge(all_of(FALSE, FALSE))),
        lambda forge: kernel.discharge(x > 0, forge(FALSE)),
        lambda forge: kernel.apply(forge(implies(x > 0, FALSE)), kernel.assume(x > 0)),
        lambda forge: kernel.apply(kernel.discharge(FALSE, kernel.assume(FALSE)), forge(FALSE)),
        lambda forge: kernel.specialise(forge(for_all(k, 1, 2, FALSE)), ONE),
        lambda forge: kernel.generalise(for_all(k, 1, 2, FALSE), k, forge(FALSE)),
        lambda forge: kernel.arithmetic(x > 0, [forge(FALSE)], CONTRADICTION),
    ],
)
def test_each_rule_takes_theorems_only(rule, forge):
    assert isinstance(rule(kernel.assume), kernel.Theorem | list)
    with pytest.raises(Rejected, match="theorems only"):
        rule(forge)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: Summand(1.0, (0,)),
        lambda: Summand(Fraction(1), [0]),
        lambda: Summand(Fraction(1), (0,), x > 0),
        lambda: Certificate((SimpleNamespace(coefficient=1, factors=(), multiplier=ONE),)),
        lambda: kernel.arithmetic(eq(x, x), [], SimpleNamespace(summands=(), rewrites=(), denominators=())),
        lambda: kernel.law(laws.empty, SimpleNamespace(op="sum", args=(ONE, ZERO, ONE))),
        lambda: kernel.law(laws.antisymmetry, Sum(k, 1, 2, k).args[2], ONE),
        lambda: kernel.specialise(kernel.assume(for_reals(x, ONE > ZERO)), x > 0),
        lambda: pickle.dumps(kernel.assume(x > 0)),
    ],
)
def test_nothing_else_passes_for_a_certificate_or_an_expression(attempt):
    with pytest.raises(Rejected):
        attempt()


def test_each_partial_operation_carries_an_obligation():
    assert obligations(x**k) == (k >= 0,)
    assert (x**k > 0) in obligations(x ** (-k))
    assert obligations((1 / x) ** 0) == (ZERO <= ZERO, x > 0)
    assert obligations(x ** "1/2") == (all_of(x >= 0, implies(x <= 0, term("1/2") > 0)),)
    assert obligations(Product(i, 1, k, x)) == ()


def test_the_trusted_folder_imports_no_tactic_sampling_or_printing():
    imported = set()
    for path in Path(kernel.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                imported.add("." * node.level + (node.module or ""))
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    ours = {name for name in imported if name.startswith(("hetcdc_exact", ".", "importlib"))}
    outside = {name for name in ours if not name.startswith("hetcdc_exact._logic.trusted")}
    assert outside == {"hetcdc_exact.errors", "hetcdc_exact.rational"}


def test_a_sum_does_not_capture_the_index_that_is_put_into_it():
    theorem = kernel.specialise(kernel.assume(for_all(i, 1, 3, Sum(k, 1, 2, i * k) > 0)), k)
    assert theorem.formula.args[1].args[1] is (Sum(i, 1, 2, k * i) > 0)


whole = st.integers(-2, 4).map(term).map(as_index)
terms = st.recursive(
    st.sampled_from([k, i, k, ONE, term(-2), term("1/3"), ZERO]),
    lambda parts: (
        st.builds(build, st.sampled_from("+-*"), parts, parts)
        | st.builds(lambda a, b: If(a < b, b, a - 1), parts, parts)
    ),
    max_leaves=4,
)


@given(whole, whole, whole, terms, terms, st.booleans())
def test_every_law_is_true_on_numbers(low, high, middle, f, g, flag):
    double = f
    f, g = (substitute(e, {i: middle}) for e in (f, g))
    a, b = Sum(k, 0, 1, f), Sum(k, 1, 2, g)
    tried = [
        (laws.cases, a <= b, a < middle),
        (laws.cases, eq(a, b), a < middle),
        (laws.antisymmetry, a, b),
        (laws.induction, for_all(k, low, high, f <= g), flag),
        (laws.definition, Symbol("f", (k,), f)[middle]),
        (laws.replacement, a + low, low, high),
        (laws.congruence, a * low, b * high),
        (laws.branches, If(eq(a, b), low, high)),
        (laws.last_index, Symbol("last", body=Last(k, low, high, f < g), integer=True)[()]),
        (laws.constant, Sum(k, low, high, a)),
        (laws.constant, Product(k, low, high, 1)),
        (laws.linearity, middle * Sum(k, low, high, f) - Sum(k, low, high, g) / 3, low, high),
        (laws.merge, Product(k, low, high, f), Product(k, low, high, g)),
        (laws.swap, Sum(k, low, high, Sum(i, low, k - 1, double))),
        (laws.swap, Sum(k, low, high, Sum(i, middle, 3, double))),
        (laws.sign, Sum(k, low, high, f), flag),
        (laws.sign, Product(k, low, high, f), flag),
        (laws.upper_bound, Max(k, low, high, f)),
        (laws.least_bound, Max(k, low, high, f), middle, flag),
    ]
    for fold in (Sum, Product, Max):
        left, right = fold(k, low, high, f), fold(k, low, high, g)
        tried += [
            (laws.empty, left),
            (laws.peel, left, flag),
            (laws.split, left, middle),
            (laws.shift, left, middle),
        ]
        tried += [(laws.termwise, left, right), (laws.congruence, left, right)]
    assert {law for law, *_ in tried} == set(laws.LAWS) - set(laws.REAL_LAWS)  # see test_real_laws.py
    case = Case("1/2,1/2")
    assert [law.__name__ for law, *args in tried if not value_of(law(*args), case)] == []
