"""The formulas for Σm ≤ 2 and Σm ≥ K − 1, against a plain listing of all sets."""

import random
from fractions import Fraction as F
from itertools import combinations

import pytest

from hetcdc_exact._least_load.checker import EvidenceError, lower_value, upper_value
from hetcdc_exact._least_load.checker import few_copies as few
from hetcdc_exact._least_load.checker.few_copies import FewCopies
from hetcdc_exact._least_load.evidence import ClosedForm
from hetcdc_exact._least_load.fields import Field
from hetcdc_exact._least_load.known_ranges import small_node_count
from hetcdc_exact.assignment import weights
from hetcdc_exact.cluster import allocate_with_full_nodes

MANY = ClosedForm("many-copies")
TINY = F(1, 10**30)


def cluster(m, w="even"):
    allocation = allocate_with_full_nodes(m)
    return allocation, w, weights(allocation, w)


def shares(rng, K, total):
    """Unsorted numbers from 0 to 1 with this sum. Zeros and ties are likely."""
    while True:
        sizes = [rng.choice([0, 1, 1, 2, 3, 5, 8, 13, 30]) for _ in range(K)]
        if sum(sizes) and max(sizes) * total <= sum(sizes):
            return [total * F(size, sum(sizes)) for size in sizes]


def few_copies(seed):
    rng = random.Random(seed)
    return shares(rng, rng.randint(2, 6), F(rng.randint(10, 20), 10))


def many_copies(seed):
    rng = random.Random(seed)
    K = rng.randint(2, 6)
    return [1 - x for x in shares(rng, K, F(rng.randint(0, 10), 10))], shares(rng, K, F(1))


def load_of(placement, m, w):
    """Check a placement, and add up what each group of nodes must send."""
    K = len(m)
    assert min(placement.values()) >= 0 and sum(placement.values()) == 1
    assert all(sum(share for held, share in placement.items() if k in held) <= m[k] for k in range(K))
    load = F(0)
    for group in (set(g) for size in range(2, K + 1) for g in combinations(range(K), size)):
        wants = [w[k] * placement.get(frozenset(group - {k}), 0) for k in group]
        load += max(max(wants), F(sum(wants), len(group) - 1))
    return load


def pair_placement(m, l):
    """The placement of docs/evidence/few-copies.md, for ascending m."""
    K = len(m)
    X = (sum(m) - 1 - sum(m[:l])) / (K - l - 1)
    spare = {j: m[j] - X for j in range(l, K)}
    y = {j: x / sum(spare.values()) if any(spare.values()) else F(1, K - l) for j, x in spare.items()}
    placement = {frozenset({i, j}): m[i] * y[j] for i in range(l) for j in y}
    placement |= {frozenset({i, j}): X * (y[i] + y[j]) for i, j in combinations(y, 2)}
    return placement | {frozenset({j}): (2 - sum(m)) * y[j] for j in y}


@pytest.mark.parametrize("seed", range(60))
def test_the_scheme_for_few_copies_is_accepted_just_where_its_form_is_greatest(seed):
    m = few_copies(seed)
    K, given = len(m), cluster(m)
    forms = [lower_value(*given, FewCopies(l)) for l in range(K - 1)]
    accepted = []
    for l in range(K - 1):
        try:
            load = upper_value(*given, FewCopies(l))
        except EvidenceError:
            continue
        accepted.append(l)
        assert load == max(forms) == load_of(pair_placement(sorted(m), l), sorted(m), [F(1, K)] * K)
    assert small_node_count(given[0]) in accepted


@pytest.mark.parametrize("seed", range(20))
def test_each_form_is_the_least_priced_cost_of_a_set_under_the_chain(seed):
    rng = random.Random(seed)
    K = rng.randint(3, 6)
    m = shares(rng, K, F(rng.randint(10, 28), 10))
    for l in range(K - 1):
        prices = [K - i if i <= l else F(K - l, 2) for i in range(1, K + 1)]

        def cost(held, l=l):
            if len(held) == 1:
                return K - 1
            return held[0] - 1 if held[0] <= l else l + F(K - l - len(held), len(held))

        sets = [held for size in range(1, K + 1) for held in combinations(range(1, K + 1), size)]
        least = min(cost(held) + sum(prices[i - 1] for i in held) for held in sets)
        budget = sum(price * m_i for price, m_i in zip(prices, sorted(m), strict=True))
        assert lower_value(*cluster(m), FewCopies(l)) == (least - budget) / K


@pytest.mark.parametrize("seed", range(40))
def test_the_scheme_for_many_copies_has_the_load_of_its_listing(seed):
    m, w = many_copies(seed)
    everyone = frozenset(range(len(m)))
    placement = {everyone - {k}: 1 - m[k] for k in everyone} | {everyone: sum(m) - (len(m) - 1)}
    assert upper_value(*cluster(m, w), MANY) == lower_value(*cluster(m, w), MANY) == load_of(placement, m, w)


@pytest.mark.parametrize(
    ("value", "m", "w", "evidence", "cause"),
    [
        (lower_value, "3x1/2", [F(1, 3), F(1, 3) - TINY, F(1, 3) + TINY], FewCopies(0), "even w"),
        (upper_value, "3x1/2", [F(1, 3) + TINY, F(1, 3) - TINY, F(1, 3)], FewCopies(0), "even w"),
        (lower_value, "3x1/2", "1/4,1/4,1/2", FewCopies(0), "even w"),
        (upper_value, "3x1/2", "1/2,1/4,1/4", FewCopies(0), "even w"),
        (lower_value, "3x1/2", "even", FewCopies(2), "two nodes must be large"),
        (lower_value, "3x1/2", "even", FewCopies(-1), "two nodes must be large"),
        (upper_value, [F(2, 3), F(2, 3), F(2, 3) + TINY], "even", FewCopies(0), "at most 2"),
        (upper_value, [F(3, 4), F(1, 4) - TINY, F(1, 2), 0], "even", FewCopies(1), "large node"),
        (upper_value, [F(3, 4), F(1, 4) + TINY, F(1, 2), 0], "even", FewCopies(2), "small node"),
        (upper_value, [F(2, 3), F(2, 3), F(2, 3) - TINY], "computation", MANY, "at least K - 1"),
    ],
)
def test_evidence_just_past_a_condition_is_refused(value, m, w, evidence, cause):
    with pytest.raises(EvidenceError, match=cause):
        value(*cluster(m, w), evidence)


def test_evidence_that_meets_a_condition_exactly_is_accepted():
    corner = cluster("3/4,1/4,1/2,0")
    assert upper_value(*corner, FewCopies(1)) == upper_value(*corner, FewCopies(2)) == F(9, 16)
    assert upper_value(*cluster("3x2/3"), FewCopies(0)) == upper_value(*cluster("3x2/3"), MANY) == F(1, 6)


def test_the_evidence_is_stored_by_its_count_of_small_nodes():
    assert few.write(FewCopies(3)) == {"small": 3}
    assert few.read(Field({"small": 3}, "")) == FewCopies(3)
