"""``check`` and ``verify`` from Python, and the load as a sympy expression."""

from fractions import Fraction

import pytest
import sympy
from hetcdc_exact.proofs.notation import (
    COMPUTATION_AWARE,
    L_A,
    SHUFFLE_AWARE,
    K,
    L_Hom,
    L_lower,
    L_Shu,
    S,
    Sum,
    claim,
    e,
    eq,
    k,
    m,
    mean,
    r,
    w,
)
from hypothesis import given

from hetcdc_exact import InputError, allocate, communication_load, homogeneous_load, lower_bound
from hetcdc_exact._claims.sampling.cases import sample
from hetcdc_exact.proofs import check, verify
from hetcdc_exact.strategies import configurations
from hetcdc_exact.symbolic import homogeneous_load_expression, load_expression

SQUARES = Sum(k, 1, K, m[k] ** 2)


@pytest.mark.parametrize(
    ("statement", "hypotheses", "verdict"),
    [
        (SQUARES <= S, [], "proved"),
        (8 * L_lower >= L_A, [COMPUTATION_AWARE], "proved"),
        (L_A / L_Hom < e, [SHUFFLE_AWARE], "proved"),
        (SQUARES >= S**2 / K, [], "proved-small"),
        (Sum(k, 1, K, w[k] * (1 - m[k])) >= L_A, [], "searched"),
        (2 * L_lower >= L_A, [COMPUTATION_AWARE], "refuted"),
        (S > 1, [], "refuted"),
        (1 + Fraction(1, 10**30) <= S, [], "refuted"),
        (e > "2.71828182845904523536028747135267", [], "refuted"),
        (L_A < 0, [r > K], "unknown"),
        (1 / (S - 1) > 0, [], "unknown"),
        (L_Shu <= 1, [], "unknown"),
    ],
    ids=repr,
)
def test_verdicts_on_a_users_statement(statement, hypotheses, verdict):
    assert check(statement, given=hypotheses, cases=4).verdict == verdict


def test_steps_turn_a_small_proof_into_a_general_one():
    spread = Sum(k, 1, K, (m[k] - mean) ** 2)
    expanded = eq(spread, SQUARES - 2 * mean * Sum(k, 1, K, m[k]) + Sum(k, 1, K, mean**2))
    result = check(SQUARES >= S**2 / K, by=[spread >= 0, expanded], cases=4)
    assert result.verdict == "proved"


def test_a_witness_is_shrunk_exact_and_repeatable():
    first, again = (
        check(2 * L_lower >= L_A, given=[COMPUTATION_AWARE], seed=7, cases=n).witness for n in (4, "4")
    )
    assert first == again
    assert len(first.m) <= 4
    assert max(x.denominator for x in first.m) <= 10
    assert communication_load(first.m, first.w) > 2 * lower_bound(first.m, first.w)


def test_the_sample_depends_on_the_seed_alone():
    first, again, other = ([case.m for case in sample.__wrapped__(seed, 1)] for seed in (5, 5, 6))
    assert first == again != other


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: check(L_A == 1), TypeError, "write eq"),
        (lambda: check("L_A <= 1"), TypeError, "expected a formula"),
        (lambda: check(m[k] < 1), TypeError, "leaves k unbound"),
        (lambda: check(L_A <= 1, by=["lemma-1"]), TypeError, "not a step"),
        (lambda: check(L_A <= 1 / 3), InputError, "1/3"),
        (lambda: check(L_A <= 1, cases=0), InputError, "cases"),
        (lambda: verify("corolary-1"), InputError, "did you mean corollary-1"),
        (lambda: verify(65), InputError, "no equation"),
        (lambda: verify(1.5), TypeError, "id or an equation"),
        (lambda: claim("26"), InputError, "several claims"),
        (lambda: load_expression(3, 4), InputError, "at most"),
        (lambda: load_expression(10**6, 0), InputError, "at most 100"),
    ],
)
def test_mistakes_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


@given(configurations(max_nodes=5))
def test_the_expression_is_theorem_1(configuration):
    allocation = allocate(configuration.m)
    P, shares = allocation.surplus_ratios, configuration.w
    order = [*allocation.low_nodes, *sorted(allocation.high_nodes, key=lambda n: shares[n] * (1 - 1 / P[n]))]
    values = {
        sympy.Symbol(f"{letter}{place}"): sympy.Rational(vector[n])
        for letter, vector in (("m", configuration.m), ("w", shares))
        for place, n in enumerate(order, 1)
    }
    assert load_expression(len(order), allocation.r).xreplace(values) == communication_load(
        allocation, shares
    )


@pytest.mark.parametrize(("nodes", "load"), [(2, "1/2"), (2, "3/4"), (5, "1/5"), (5, "2/5"), (12, "7/9")])
def test_the_homogeneous_expression_is_remark_1(nodes, load):
    value = homogeneous_load_expression().subs({"K": nodes, "m": sympy.Rational(load)})
    assert value == homogeneous_load(nodes, load)
