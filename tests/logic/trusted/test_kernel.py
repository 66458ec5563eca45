"""Each rule of inference gives what it should, keeps every hypothesis, and refuses wrong steps."""

import ast
import pickle
from fractions import Fraction
from functools import wraps
from itertools import permutations
from pathlib import Path
from types import SimpleNamespace

import pytest

from hetcdc_exact._logic.trusted import kernel, laws
from hetcdc_exact._logic.trusted.expressions import ONE, ZERO, Symbol, build, term
from hetcdc_exact._logic.trusted.polynomials import Certificate, Rejected, Summand
from hetcdc_exact._logic.trusted.terms import (
    Product,
    Sum,
    all_of,
    eq,
    for_all,
    for_reals,
    implies,
)
from tests.logic.trusted.meaning import i, k, value, x, y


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


def look_alike(formula):
    return SimpleNamespace(formula=formula, hypotheses=frozenset())


class FakeFormula:
    op, args, loose = "=", (ONE, ONE), 0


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


def stated(theorem):
    return theorem.formula, set(theorem.hypotheses), theorem.rule, theorem.premises


def test_the_rules_for_implication():
    a, b = x > 0, y > 0
    premise, implication = kernel.assume(a), kernel.assume(implies(a, b))
    assert stated(premise) == (a, {a}, "assume", ())
    applied = kernel.apply(implication, premise)
    assert stated(applied) == (b, {a, implies(a, b)}, "apply", (implication, premise))
    assert stated(kernel.discharge(a, applied)) == (implies(a, b), {implies(a, b)}, "discharge", (applied,))
    assert kernel.discharge(b, applied).hypotheses == applied.hypotheses


def of_every_form(relation):
    """Return the relation, and formulas that have it inside each connective."""
    return [
        relation,
        all_of(relation, y > 0),
        all_of(y > 0, relation),
        implies(relation, y > 0),
        implies(y > 0, relation),
        for_all(k, 1, 2, relation),
        for_reals(y, relation),
    ]


def test_discharging_drops_that_hypothesis_and_no_part_of_it():
    """Else x > 0 would follow from "x > 0 implies y > 0"."""
    formulas = {*of_every_form(x > 0), y > 0}
    theorem = kernel.conjoin([kernel.assume(formula) for formula in formulas])
    for formula in formulas:
        assert kernel.discharge(formula, theorem).hypotheses == formulas - {formula}


def test_the_rules_for_conjunction():
    formulas = [x > 0, y > 0, k > 0]
    parts = tuple(map(kernel.assume, formulas))
    both = kernel.conjoin(parts)
    assert stated(both) == (all_of(*formulas), set(formulas), "conjoin", parts)
    expected = [(formula, set(formulas), "conjuncts", (both,)) for formula in formulas]
    assert list(map(stated, kernel.conjuncts(both))) == expected


def test_a_special_case_must_be_shown_to_be_in_range():
    for formula, case, instance in (
        (for_all(k, 2, 9, k < x), i, implies(i >= 2, i <= 9, i < x)),
        (for_reals(x, x < k), y / 2, y / 2 < k),
    ):
        universal = kernel.assume(formula)
        special = kernel.specialise(universal, case)
        assert (*stated(special), special.arguments) == (
            instance,
            {formula},
            "specialise",
            (universal,),
            (case,),
        )


def test_generalising_drops_the_range_and_no_other_hypothesis():
    goal = for_all(k, 2, 9, all_of(k >= 2, k <= 9, x > 0))
    body = kernel.conjoin([kernel.assume(formula) for formula in (i >= 2, i <= 9, x > 0)])
    general = kernel.generalise(goal, i, body)
    assert (*stated(general), general.arguments) == (goal, {x > 0}, "generalise", (body,), (i,))
    goal = for_reals(y, implies(y > 0, x > 0))
    assert kernel.generalise(goal, y, kernel.discharge(y > 0, kernel.assume(x > 0))).hypotheses == {x > 0}


@pytest.mark.parametrize("op", ["<", "<=", "="])
def test_nothing_but_the_two_limits_may_be_assumed_of_the_variable(op):
    for sides in permutations([i, term(1), term(2), term(9), term(10)], 2):
        hypothesis = build(op, *sides)
        if i in sides and hypothesis not in (i >= 2, i <= 9):
            body = kernel.conjuncts(kernel.conjoin([kernel.assume(x > 0), kernel.assume(hypothesis)]))[0]
            with pytest.raises(Rejected, match="not arbitrary"):
                kernel.generalise(for_all(k, 2, 9, x > 0), i, body)


@pytest.mark.parametrize(("var", "goal"), [(i, for_all(k, 2, 9, ONE > 0)), (x, for_reals(x, ONE > 0))])
def test_no_hypothesis_of_any_form_may_have_the_variable(var, goal):
    """Else what was assumed of one number, inside a connective or as a limit, would hold of all numbers."""
    in_limits = [for_all(k, var, 9, y > 0), for_all(k, 2, var, y > 0)] if var.integer else []
    for hypothesis in [*of_every_form(var > 5), *in_limits]:
        body = kernel.conjuncts(kernel.conjoin([kernel.assume(ONE > 0), kernel.assume(hypothesis)]))[0]
        with pytest.raises(Rejected, match="not arbitrary"):
            kernel.generalise(goal, var, body)


@pytest.mark.parametrize(
    ("attempt", "covered"),
    [
        (kernel.conjuncts, {"and"}),
        (lambda theorem: kernel.apply(theorem, kernel.assume(x > 0)), {"implies"}),
        (lambda theorem: kernel.specialise(theorem, ONE), {"all", "every"}),
        (
            lambda theorem: kernel.generalise(
                theorem.formula, y if theorem.formula.op == "every" else k, kernel.assume(x > 0)
            ),
            {"all", "every"},
        ),
    ],
)
def test_a_rule_takes_apart_only_its_own_connective(attempt, covered):
    formulas = [x > 0, x >= 0, eq(x, 0), all_of(x > 0, y > 0), implies(x > 0, y > 0)]
    for formula in (*formulas, for_all(k, 1, 2, x > 0), for_reals(y, x > 0)):
        if formula.op in covered:
            assert attempt(kernel.assume(formula))
        else:
            with pytest.raises(Rejected):
                attempt(kernel.assume(formula))


def test_a_function_with_the_name_of_a_law_is_no_law():
    @wraps(laws.empty)
    def empty(fold):
        return FALSE

    with pytest.raises(Rejected, match="not one of the laws"):
        kernel.law(empty, Sum(k, 1, 2, k))


def subclassed(real):
    """A copy of the object whose class is a subclass, which could override anything."""
    fake = object.__new__(type("Fake", (type(real),), {}))
    for field in [*getattr(real, "__dict__", ()), *getattr(type(real).__base__, "__slots__", ())]:
        object.__setattr__(fake, field, getattr(real, field))
    return fake


@pytest.mark.parametrize(
    ("attempt", "real"),
    [
        (kernel.assume, x > 0),
        (all_of, x > 0),
        (implies, x > 0),
        (lambda e: e + 1, x),
        (lambda e: build("+", ONE, e), x),
        (lambda e: Sum(e, 1, 2, 1), k),
        (lambda e: Symbol("s", body=e), ONE),
        (lambda symbol: build("app", data=symbol), Symbol("s")),
        (lambda e: Summand(Fraction(1), (), e), x),
        (lambda summand: Certificate((summand,)), Summand(Fraction(1), ())),
        (lambda certificate: kernel.arithmetic(eq(x, x), [], certificate), Certificate()),
    ],
)
def test_a_subclass_does_not_pass_for_the_real_thing(attempt, real):
    attempt(real)
    fake = subclassed(real)
    with pytest.raises((Rejected, TypeError)):
        attempt(fake)


def trivial(formula):
    return kernel.discharge(formula, kernel.assume(formula))


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: (for_all(k, 1, 9, k >= 2), k, kernel.assume(k >= 2)), "not arbitrary"),
        (lambda: (for_all(k, 1, 9, k < 9), k, kernel.assume(k < 9)), "not arbitrary"),
        (lambda: (for_reals(x, x > 0), x, kernel.assume(x > 0)), "not arbitrary"),
        (lambda: (for_reals(x, x > 0), x, trivial(x > 0)), "not the body"),
        (lambda: (for_all(k, 1, 9, k > 1), k, trivial(k > 0)), "not the body"),
        (lambda: (x > 0, k, trivial(k > 0)), "not universal"),
        (
            lambda: (for_all(k, 1, 2, for_all(i, 1, k, x > 0)).args[2], i, kernel.assume(x > 0)),
            "whole expressions",
        ),
        (
            lambda: (for_all(k, 1, 2, x > 0), Sum(k, 1, 2, k).args[2], kernel.assume(x > 0)),
            "whole expressions",
        ),
    ],
)
def test_a_false_universal_is_refused(attempt, cause):
    with pytest.raises(Rejected, match=cause):
        kernel.generalise(*attempt())


def test_the_variable_may_not_be_free_in_the_goal():
    """Else the hypothesis k ≥ 2·k would pass for the lower limit of the range, and be dropped."""
    goal = for_all(i, 2 * k, 9, i >= 2 * i)
    assert not value(goal, {k: 1})
    with pytest.raises(Rejected, match="not arbitrary"):
        kernel.generalise(goal, k, kernel.assume(k >= 2 * k))


def test_a_polynomial_step_keeps_the_hypotheses_of_all_its_premises():
    premises = tuple(map(kernel.assume, (x >= 0, y > 0)))
    certificate = Certificate(tuple(Summand(Fraction(1), (position,)) for position in range(3)))
    step = kernel.arithmetic(x + y > 0, premises, certificate)
    assert stated(step) == (x + y > 0, {x >= 0, y > 0}, "arithmetic", premises)
    assert step.certificate is certificate
    with pytest.raises(Rejected, match="contradiction"):
        kernel.arithmetic(x + y > 1, premises, certificate)


def test_a_premise_that_only_rewrites_or_clears_a_denominator_keeps_its_hypotheses():
    """Else x/x = 1 would be proved with no hypothesis, and so would y = 2."""
    formulas = (x > 0, eq(y, 2))
    certificate = Certificate(denominators=(0,), rewrites=(1,))
    step = kernel.arithmetic(eq(x / x + y, 3), [kernel.assume(formula) for formula in formulas], certificate)
    assert step.hypotheses == set(formulas)


def test_each_polynomial_step_of_a_proof_is_listed_once():
    first, last = (kernel.arithmetic(eq(e, e), [], Certificate()) for e in (x, y))
    proof = kernel.conjoin(
        [kernel.conjoin([first, kernel.assume(x > 0), last, last]), kernel.conjoin([first])]
    )
    steps = list(proof.polynomial_steps())
    assert len(steps) == 2 and set(steps) == {first, last}


def test_a_law_has_no_hypotheses_and_records_its_arguments():
    theorem = kernel.law(laws.peel, Sum(k, 1, i, k), True)
    assert stated(theorem) == (laws.peel(Sum(k, 1, i, k), True), set(), "peel", ())
    assert theorem.arguments == (Sum(k, 1, i, k), True)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: kernel.apply(kernel.assume(all_of(x > 0, y > 0)), kernel.assume(x > 0)),
        lambda: kernel.apply(kernel.assume(implies(x > 0, y > 0)), kernel.assume(y > 0)),
        lambda: kernel.assume(for_all(k, 1, 2, k > 0).args[2]),
        lambda: kernel.assume(FakeFormula()),
        lambda: kernel.specialise(kernel.assume(for_all(k, 1, 2, x > 0)), Sum(k, 1, 2, k).args[2]),
        lambda: kernel.conjoin([kernel.assume(x > 0), look_alike(FALSE)]),
        lambda: kernel.arithmetic(FakeFormula(), [], Certificate()),
        lambda: kernel.law(laws.antisymmetry, x, right=y),
        lambda: kernel.law(laws.over, for_all(k, 1, 2, FALSE), ONE, ONE),
        lambda: kernel.law(laws.antisymmetry, x, 1),
    ],
)
def test_a_rule_checks_each_of_its_arguments(attempt):
    with pytest.raises(Rejected):
        attempt()


def test_a_theorem_cannot_be_changed_or_mistaken_for_another():
    theorem = kernel.assume(x > 0)
    with pytest.raises(AttributeError):
        theorem.hypotheses = frozenset()
    assert not hasattr(theorem, "__dict__") and theorem != kernel.assume(x > 0)
