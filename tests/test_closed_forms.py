"""The closed forms against the enumeration, a direct transcription, and the paper's own numbers."""

import pickle
import random
from fractions import Fraction as F
from itertools import islice
from math import lcm

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sympy import primefactors

import hetcdc_exact as h
from benchmarks import transcription
from hetcdc_exact._numbers.integers import order_keys

M, W = "1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24"
NAMES = ["even", "computation", "shuffle", "optimal", "woolsey"]


@st.composite
def clusters(draw):
    """Small denominators, so that zeros, ties and Σm = 1 are common."""
    pairs = draw(st.lists(st.tuples(st.integers(0, 11), st.integers(1, 12)), min_size=2, max_size=6))
    m = [F(n % d, d) for n, d in pairs]
    assume(sum(map(bool, m)) > 1)
    return m if sum(m) >= 1 else [m_k / sum(m) for m_k in m]


@st.composite
def configurations(draw):
    m = draw(clusters())
    weights = draw(st.lists(st.integers(0, 5), min_size=len(m), max_size=len(m)).filter(any))
    return m, [F(weight, sum(weights)) for weight in weights]


def test_the_papers_example():
    allocation = h.allocate(M)
    assert allocation.batch_sizes == (F(1, 5), F(4, 15), F(4, 15), F(4, 15))
    assert allocation.surplus_ratios == (0, F(1, 11), F(1, 11), F(7, 22))
    assert h.SubBatch(0, (1, 2), F(3, 2662)) in allocation.sub_batches()
    message = next(x for x in h.messages(M, W) if (x.sender, x.receivers) == (0, (1, 2)))
    assert (message.load, message.padding) == (F(15, 5324), F(5, 5324))
    breakdown = h.enumerate_load(M, W)
    assert (breakdown.unicast, breakdown.coded, breakdown.load) == (F(1, 10), F(689, 1452), F(4171, 7260))


@pytest.mark.parametrize(
    "m, N, computation, shuffle",
    [
        ("3/5,2/3,11/15", 150, 30, 19),
        ("6x1/6,6x1/3", 12 * 11**11, 18, 114),
        ("6x1/6,6x1/2", 12 * 11**11, 24, 168),
    ],
)
def test_table_2(m, N, computation, shuffle):
    assert h.min_files(m) == N
    assert (h.min_functions(m, "computation"), h.min_functions(m, "shuffle")) == (computation, shuffle)


@given(configurations())
def test_closed_form_equals_enumeration(configuration):
    assert h.communication_load(*configuration) == h.enumerate_load(*configuration).load
    assert h.communication_load(*configuration) == transcription.theorem_1(*configuration)


@given(configurations())
def test_the_load_lies_between_the_bound_and_the_uncoded_load(configuration):
    bound = h.lower_bound(*configuration)
    assert bound == transcription.lemma_1(*configuration)
    assert bound <= h.communication_load(*configuration) <= h.uncoded_load(*configuration)


@given(configurations(), st.randoms())
def test_permuting_nodes_changes_nothing(configuration, rng):
    m, w = configuration
    order = rng.sample(range(len(m)), len(m))

    def permuted(vector):
        return tuple(vector[k] for k in order)

    for function in (h.communication_load, h.lower_bound, h.uncoded_load, h.min_functions):
        assert function(permuted(m), permuted(w)) == function(m, w)
    assert h.min_files(permuted(m)) == h.min_files(m)
    assert h.allocate(permuted(m)).surplus_ratios == permuted(h.allocate(m).surplus_ratios)
    assert h.enumerate_load(permuted(m), permuted(w)).by_sender == permuted(h.enumerate_load(m, w).by_sender)


@given(clusters())
def test_sub_batches_give_each_node_its_share(m):
    batches = list(h.allocate(m).sub_batches())
    assert sum(batch.size for batch in batches) == 1
    assert [sum(b.size for b in batches if k in (b.owner, *b.shared_with)) for k in range(len(m))] == m


@given(clusters())
def test_n_works_and_no_proper_divisor_does(m):
    sizes, N = [batch.size for batch in h.allocate(m).sub_batches()], h.min_files(m)
    assert all((size * N).denominator == 1 for size in sizes)
    for prime in primefactors(N):
        assert any((size * N / prime).denominator > 1 for size in sizes)
    assert transcription.least_files(m) == N
    factors = h.min_files_factors(m)
    assert list(factors) == primefactors(N) and lcm(*(p**e for p, e in factors.items())) == N


@given(clusters())
def test_the_estimate_of_n_is_one_over_the_smallest_sub_batch(m):
    smallest = min(batch.size for batch in h.allocate(m).sub_batches())
    assert h.estimated_files(m) == (1 / smallest if all(m) else None)


@given(clusters(), st.sampled_from(NAMES))
def test_a_name_stands_for_its_vector(m, name):
    assume(name != "shuffle" or sum(m) > 1)
    w = h.function_assignment(m, name)
    assert sum(w) == 1 and h.min_functions(m, name) == lcm(*(w_k.denominator for w_k in w))
    for function in (h.communication_load, h.lower_bound, h.uncoded_load, h.enumerate_load):
        assert function(m, name) == function(m, w)
    estimated = name == "shuffle" or (name == "computation" and all(m))
    assert h.estimated_functions(m, name) == (1 / min(filter(None, w)) if estimated else None)


@given(clusters())
def test_named_assignments_are_in_proportion(m):
    P = h.allocate(m).surplus_ratios
    rules = {"even": [F(1)] * len(m), "computation": m, "woolsey": [x / (1 - x) for x in m]}
    rules |= {"shuffle": [x / (1 - x) for x in P]} if any(P) else {}
    for name, weights in rules.items():
        assert h.function_assignment(m, name) == tuple(x / sum(weights) for x in weights)


@given(clusters())
def test_theorems_2_and_3(m):
    assert h.computation_aware_load(m) == h.enumerate_load(m, "computation").load
    if sum(m) > 1:
        breakdown = h.enumerate_load(m, "shuffle")
        assert (breakdown.load, breakdown.padding) == (h.shuffle_aware_load(m), 0)


@given(configurations())
def test_the_breakdown_adds_up(configuration):
    parts, messages = h.enumerate_load(*configuration), list(h.messages(*configuration))
    assert parts.load == sum(parts.by_sender) == sum(parts.by_receivers.values())
    assert parts.messages == len(messages) and all(message.load > 0 for message in messages)
    assert parts.padding == sum(message.padding for message in messages)
    assert parts.wasted == sum(message.load - sum(message.parts) / len(message.parts) for message in messages)
    assert sum(sum(message.parts) for message in messages) == h.uncoded_load(*configuration)


@pytest.mark.parametrize("K", range(2, 8))
def test_equal_nodes(K):
    points = [(F(r, K), F(K - r, K * r)) for r in range(1, K + 1)]
    for m in (F(n, 3 * K) for n in range(3, 3 * K)):
        assert h.homogeneous_load(K, m) == h.communication_load([m] * K, "even")
        chords = (y + (v - y) * (m - x) / (u - x) for x, y in points for u, v in points if x <= m < u)
        assert h.homogeneous_optimum(K, m) == min(chords)
    assert h.homogeneous_optimum(K, 1) == h.homogeneous_load(K, 1) == 0


@pytest.mark.parametrize("gmpy2", ["", "off"])
@pytest.mark.parametrize("kind", ["decimals", "unrelated", "many low nodes"])
def test_the_product_tree_on_large_clusters(monkeypatch, kind, gmpy2):
    monkeypatch.setenv("HETCDC_NO_GMPY2", gmpy2)
    rng = random.Random(5)
    if kind == "decimals":
        m = [F(rng.randrange(1000), 1000) for _ in range(600)]
    elif kind == "unrelated":
        m = [F(rng.randrange(10**8), rng.randrange(10**8, 10**9)) for _ in range(100)]
    else:
        m = [F(rng.randrange(10**6), rng.randrange(10**9, 10**10)) for _ in range(250)] + [F(1, 2), F(2, 3)]
    for name in ("even", "computation", "shuffle"):
        load = h.communication_load(m, name)
        assert load == transcription.theorem_1(m, h.function_assignment(m, name))
        assert type(load.numerator) is type(load.denominator) is int
    assert load == h.shuffle_aware_load(m)
    assert h.allocate(m).r == transcription.first_step(sorted(m))[2]


@given(
    st.lists(st.tuples(st.integers(-3, 3), st.integers(1, 3), st.integers(0, 2))),
    st.sampled_from([1, 10**400]),
)
def test_order_keys_are_exact(terms, scale):
    ratios = [(n * scale + nudge, d * scale) for n, d, nudge in terms]
    pairs = list(zip(order_keys(ratios), (F(*ratio) for ratio in ratios), strict=True))
    assert all((a < b) == (x < y) for a, x in pairs for b, y in pairs)


@pytest.mark.parametrize("nudge, r", [(0, 12), (1, 10)])
def test_a_near_tie_among_long_denominators(nudge, r):
    low = [F(1, 10**200 + 2 * n + 1) for n in range(10)]
    m = low + [(1 - sum(low)) / 2 + F(nudge, 10**3000)] * 2
    assert h.allocate(m).r == transcription.first_step(sorted(m))[2] == r


def test_listing_is_lazy_and_adding_up_is_limited():
    assert len(list(islice(h.allocate("200x1/2").sub_batches(), 3))) == 3
    assert len(list(islice(h.messages("200x1/2", "even"), 3))) == 3
    with pytest.raises(h.LimitError, match="2,000,000 messages"):
        h.enumerate_load("18x1/2", "even")


@pytest.mark.parametrize(
    "N, fit", [(1, (False, None, 39930)), (79860, (True, 79860, 79860)), (79861, (False, 79860, 119790))]
)
def test_a_users_own_n(N, fit):
    assert h.fit_files(M, N) == h.Fit(N, 39930, *fit)


def test_results_are_frozen_portable_and_displayable():
    huge = h.fit_files("3000x0.333", 1)
    for result in (h.allocate(M), h.enumerate_load(M, W), h.certified_lower_bound(M, W), huge):
        assert pickle.loads(pickle.dumps(result)) in {result}
        assert len(repr(result)) < 600 and result._repr_html_().startswith("<table>")
        with pytest.raises(AttributeError):
            result.anything = 0


def test_a_result_shows_a_decimal_beside_a_long_fraction_only():
    parts = h.enumerate_load(M, W)
    for shown in (repr(parts), parts._repr_html_()):
        assert "4171/7260 (~0.574518)" in shown
        assert "1/10" in shown and "1/10 (" not in shown


def test_a_result_says_that_nodes_count_from_0_only_if_it_shows_nodes():
    with_nodes = (
        h.allocate(M),
        h.enumerate_load(M, W),
        h.certified_lower_bound(M, W),
        next(h.messages(M, W)),
    )
    for result in (*with_nodes, h.fit_files(M, 1)):
        for shown in (repr(result), result._repr_html_()):
            assert ("nodes count from 0" in shown) == (result in with_nodes)
