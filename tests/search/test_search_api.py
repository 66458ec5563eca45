"""A user's own ratios and inequalities."""

from fractions import Fraction

import pytest

from hetcdc_exact import InputError, LimitError, communication_load, lower_bound, uncoded_load
from hetcdc_exact.search import Inequality, search


def test_a_ratio_reaches_its_known_maximum():
    result = search(lambda m: m[0] * (1 - m[-1]), max_nodes=4, budget=1000, bound="1/4")
    assert (result.ratio, result.held, result.complete) == (Fraction(1, 4), True, True)
    assert str(result.witness) == "2x1/2" and result.witness.w is None
    assert result.steps == result.cases == 1000


def test_without_a_bound_there_is_no_verdict():
    assert search(len, budget=300, min_nodes=3, max_nodes=9).held is None


def test_single_nodes_are_searched():
    result = search(lambda m: len(set(m)), max_nodes=7, budget=600)
    assert result.ratio == 7 == len(result.witness.classes)


def test_a_claim_that_is_false_by_10_to_the_minus_30_is_false():
    claim = Inequality(lambda m: 1 + Fraction(len(set(m)) > 3, 10**30), lambda m: 1)
    result = search(claim, budget=300)
    assert result.held is False and result.ratio == 1 + Fraction(1, 10**30)
    assert len(result.witness.classes) > 3


def test_a_screen_cannot_simplify_a_counterexample_away():
    def ratio(m):
        return 1 + Fraction(len(set(m)) > 2, 10**30)

    result = search(ratio, screen=lambda classes: 1 - 1e-6 / len(classes), bound=1, max_nodes=9, budget=500)
    assert result.held is False


@pytest.mark.parametrize(("strict", "held"), [(False, True), (True, False)])
def test_equality_breaks_only_a_strict_inequality(strict, held):
    result = search(Inequality(lambda m: 1, sum, strict=strict), budget=300)
    assert (result.held, sum(result.witness.m)) == (held, 1)


@pytest.mark.parametrize(("left", "right"), [(-2, -1), (-1, -2), (0, 0), (1, 0), (-1, 0), (-1, 1), (1, -1)])
def test_sides_of_any_sign(left, right):
    assert search(Inequality(lambda m: left, lambda m: right), budget=5).held == (left <= right)


def test_assignments_can_vary():
    assert search(Inequality(communication_load, uncoded_load), vary_w=True, max_nodes=5, budget=300).held
    result = search(Inequality(communication_load, lower_bound), vary_w=True, max_nodes=5, budget=300)
    m, w = result.witness.m, result.witness.w
    assert not result.held and result.ratio == communication_load(m, w) / lower_bound(m, w)
    assert "w=" in repr(result.witness)


def test_a_wrong_screen_never_reaches_the_result():
    result = search(sum, screen=lambda classes: 1e6 * len(classes), bound=1000, max_nodes=20, budget=200)
    assert result.ratio == sum(result.witness.m) and result.held


def test_a_ratio_too_large_for_a_float():
    assert search(lambda m: 10**400 * len(m), budget=200).ratio == 12 * 10**400


def test_clusters_outside_the_hypotheses_are_not_cases():
    result = search(lambda m: communication_load(m, "shuffle") if len(m) == 3 else None, budget=400)
    assert 0 < result.cases < result.steps and result.witness.nodes == 3


def test_a_search_with_no_case_shows_nothing_and_says_why():
    with pytest.raises(InputError, match=r"none of the 20 clusters.*'shufle'"):
        search(lambda m: communication_load(m, "shufle"), budget=20)


def test_an_error_in_the_function_names_the_cluster():
    with pytest.raises(ZeroDivisionError) as raised:
        search(lambda m: 1 / m[0], budget=1000)
    assert "Witness(m='" in raised.value.__notes__[0]


@pytest.mark.parametrize(
    ("target", "options", "error", "message"),
    [
        (lambda m: 0.5, {}, TypeError, "not exact"),
        (lambda m: sum(m) < 2, {}, TypeError, "Inequality"),
        (Inequality(sum, lambda m: 2.0), {}, TypeError, "the right side returned 2.0"),
        (8, {}, TypeError, "needs an id"),
        (sum, {"screen": 1}, TypeError, "screen must be"),
        ("corolary-2", {}, InputError, "did you mean corollary-2"),
        ("lemma-2", {}, InputError, "lemma-2-first or lemma-2-second"),
        ("theorem-1", {}, InputError, "the ids are"),
        ("remark-1", {"vary_w": True}, InputError, "not for an id"),
        (Inequality(sum, len), {"bound": 2}, InputError, "takes no bound"),
        (sum, {"min_nodes": 5, "max_nodes": 4}, InputError, "at least 5"),
        (sum, {"max_nodes": 10**6}, LimitError, "100,000"),
        (sum, {"budget": 0}, InputError, "budget"),
        (sum, {"budget": 10**13}, LimitError, "budget"),
        (sum, {"workers": 0}, InputError, "workers"),
        (sum, {"workers": 10**4}, LimitError, "workers"),
        (sum, {"seed": -1}, InputError, "seed"),
    ],
)
def test_bad_input(target, options, error, message):
    with pytest.raises(error, match=message):
        search(target, **{"budget": 10} | options)
