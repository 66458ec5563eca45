"""The bounds that m and w alone give."""

import random
from fractions import Fraction as F
from itertools import combinations

import pytest

from hetcdc_exact import communication_load
from hetcdc_exact._least_load.evidence import ClosedForm, CutBound
from tests.least_load.checker.listing import (
    TINY,
    UNRELATED,
    all_sets,
    awkward_cluster,
    changed,
    lower,
    normalised,
    priced_bound,
    refused,
    shares,
    uneven_w,
    upper,
)

CLOSED = ClosedForm("closed-form")


def weighted_bound(m, w, prices):
    return priced_bound(m, lambda T: (1 - sum(w[k] for k in T)) / len(T), dict(enumerate(prices)))


def clusters():
    yield from (awkward_cluster(random.Random(seed)) for seed in range(10))
    yield (F(1),) * 3, (F(1, 2), F(0), F(1, 2))
    yield UNRELATED, "computation"


@pytest.mark.parametrize(("m", "given"), list(clusters()))
def test_each_formula_is_what_it_says(m, given):
    w = shares(m, given)
    for T in all_sets(len(m), 0):
        cut = CutBound(tuple(sorted(T, reverse=True)))
        assert lower(m, given, cut) == (1 - sum(m[k] for k in T)) * sum(w[k] for k in T)
    assert lower(m, given, ClosedForm("near-uncoded")) == weighted_bound(m, w, [x + F(1, 2) for x in w])
    assert upper(m, given, ClosedForm("uncoded")) == sum(x * (1 - y) for x, y in zip(w, m, strict=True))
    assert upper(m, given, ClosedForm("trivial")) == 1


@pytest.mark.parametrize(
    ("nodes", "reason"), [((0, 1, 0), "twice"), ((3, 0), "does not have"), ((0, -1), "does not have")]
)
def test_a_cut_names_real_nodes_once(nodes, reason):
    with refused(reason):
        lower("3x1/2", "even", CutBound(nodes))


@pytest.mark.parametrize("k", range(3))
def test_theorem_1_needs_every_m_below_1(k):
    m, w = changed([F(1, 4)] * 3, k, F(3, 4) - TINY), "1/2,1/6,1/3"
    assert upper(m, w, ClosedForm("theorem-1")) == communication_load(m, w)
    with refused("below 1"):
        upper(changed(m, k, TINY), w, ClosedForm("theorem-1"))


def whole_cluster(rng, spread):
    """Return m with a whole sum r, and r."""
    K = rng.randint(4, 6)
    r = rng.randint(1, K - 1)
    while max(m := normalised([rng.randint(20, spread) for _ in range(K)], r)) >= 1:
        pass
    return m, r


def closed_form(m, w):
    return (1 - sum(x * y for x, y in zip(m, w, strict=True))) / sum(m)


def test_the_closed_form_is_a_lower_bound_just_where_some_prices_make_the_sets_of_r_nodes_cheapest():
    rng, outcomes = random.Random(0), set()
    for _ in range(60):
        m, r = whole_cluster(rng, 60)
        w = normalised([x**3 for x in uneven_w(rng, len(m))])
        b = max((1 - sum(T) for T in combinations(w, r + 1)), default=0) / F(r * (r + 1))
        outcomes.add(holds := weighted_bound(m, w, [x / r + b for x in w]) == closed_form(m, w))
        if holds:
            assert lower(m, w, CLOSED) == closed_form(m, w)
        else:
            with refused("uneven"):
                lower(m, w, CLOSED)
    assert outcomes == {True, False}


def test_it_is_an_upper_bound_just_where_every_r_nodes_can_serve_every_node():
    rng, outcomes = random.Random(0), set()
    for _ in range(80):
        m, r = whole_cluster(rng, 28)
        w = normalised([x * rng.randint(20, 30) for x in m])
        lacked = [x * (1 - y) / y for x, y in zip(w, m, strict=True)]
        needed = [(r - 1) * (1 - min(m)) * x / y for x, y in zip(w, m, strict=True)]
        outcomes.add(holds := all(sum(T) >= need for T in combinations(lacked, r) for need in needed))
        if holds:
            assert upper(m, w, CLOSED) == closed_form(m, w)
        else:
            with refused("proportional"):
                upper(m, w, CLOSED)
    assert outcomes == {True, False}


@pytest.mark.parametrize("turn", range(6))
def test_each_condition_may_be_met_exactly_and_not_missed(turn):
    def turned(values):
        return values[turn:] + values[:turn]

    # The two largest m add up to 1 and the smallest.
    m = normalised([23, 17, 8, 9, 11, 4], 2)
    assert upper(turned(m), "computation", CLOSED) == closed_form(m, normalised(m))
    with refused("proportional"):
        upper(turned(changed(changed(m, 5, -TINY), 3, TINY)), "computation", CLOSED)
    # All w but the 4 least is twice all w but the 2 greatest.
    w = normalised([0, 1, 2, 4, 5, 9])
    assert lower("6x1/2", turned(w), CLOSED) == F(1, 6)
    with refused("uneven"):
        lower("6x1/2", turned(changed(changed(w, 3, -TINY), 4, TINY)), CLOSED)


def test_the_least_miss_is_refused_where_no_common_denominator_magnifies_it():
    """The conditions are tested on weights. Making those whole turns a tiny miss in w into a large one."""
    # Under even w every weight is 1. The two least (1 − m)/m add up to the greatest.
    m = (F(1, 3), F(1, 2), F(1, 3), F(1, 2), F(1, 3))
    assert upper(m, "even", CLOSED) == F(3, 10)
    with refused("proportional"):
        upper(changed(changed(m, 0, -TINY), 2, TINY), "even", CLOSED)
    # With unrelated denominators, the weights stay fractions. Only the four least m are too small.
    assert lower("2x9/10,8x3/20", "computation", CLOSED) == F(2, 15)
    tiny = [F(1, 10**400 + k) for k in (1, 3, 7, 9)]
    m = [F(9, 10)] * 2 + [F(3, 20) + sign * x for x in tiny for sign in (1, -1)]
    with refused("uneven"):
        lower(m, "computation", CLOSED)


@pytest.mark.parametrize("value", [lower, upper])
def test_the_closed_form_holds_where_the_weights_are_fractions(value):
    tiny = [F(1, 10**400 + k) for k in (1, 3, 7, 9)]
    m = [F(1, 2) + x for x in tiny] + [F(1, 2) - x for x in tiny]
    assert value(m, "computation", CLOSED) == closed_form(m, normalised(m))


@pytest.mark.parametrize("value", [lower, upper])
@pytest.mark.parametrize(
    "m", [[F(1, 2)] * 3 + [F(1, 2) + TINY], [F(1, 2)] * 3, "1,1/2,1/2", "1/2,1/2,1", "1,1"], ids=str
)
def test_the_closed_form_needs_a_whole_sum_and_no_full_node(value, m):
    with refused("whole Σm, and every m below 1"):
        value(m, "even", CLOSED)


@pytest.mark.parametrize("m", ["0,1/2,1/2", "1/2,1/2,0"])
def test_only_its_scheme_needs_every_m_to_be_positive(m):
    assert lower(m, "even", CLOSED) == F(2, 3)
    with refused("positive"):
        upper(m, "even", CLOSED)
