"""A few large nodes among different small ones: the bounds with mean w, and schemes that split the small."""

import json
import random
from fractions import Fraction as F
from itertools import combinations
from math import prod

import pytest

from hetcdc_exact import InputError, allocate, least_load
from hetcdc_exact._least_load.certificate import certificate_text, confirm
from hetcdc_exact._least_load.checker import upper_value
from hetcdc_exact._least_load.entropy import entropy_program, mean_bound_at
from hetcdc_exact._least_load.evidence import (
    Pool,
    ProductDesign,
)
from hetcdc_exact._least_load.pools import Pooling
from hetcdc_exact._least_load.xor import best_delivery, best_design
from hetcdc_exact._solvers.linear import solve
from hetcdc_exact.assignment import weights
from tests.least_load.checker.listing import lower

ROUNDING = F(1, 10**15)


def beside(large, small, copies):
    large = [F(x) for x in large]
    return large + [F(copies - sum(large)) * x / sum(small) for x in small]


def five_nodes(rng):
    """Return m, w, and pools of three small nodes and two large ones."""
    m = [F(rng.randint(*bounds), 40) for bounds in [(3, 14)] * 3 + [(18, 36)] * 2]
    sizes = [rng.randint(0, 9) for _ in range(3)] + [rng.randint(5, 30) for _ in range(2)]
    w = tuple(F(x, sum(sizes)) for x in sizes)
    return m, w, (Pool((0, 1, 2), sum(m[:3]) / 3, min(w[:3])), Pool((3, 4), sum(m[3:]) / 2, min(w[3:])))


@pytest.mark.parametrize("seed", range(4))
def test_mean_w_lies_between_the_least_w_and_a_real_scheme(seed):
    m, w, pools = five_nodes(random.Random(seed))
    nodes, scheme = [(float(a), float(b)) for a, b in zip(m, w, strict=True)], least_load(m, w, budget=1500)
    for states in (2, 3):
        vertex = solve(entropy_program(pools, states, nodes))
        value = lower(m, w, mean_bound_at(pools, nodes, vertex))
        assert value == pytest.approx(vertex.objective, abs=1e-9)
        assert solve(entropy_program(pools, states)).objective - 1e-9 < value <= scheme.upper


def test_keeping_a_large_node_whole_beats_splitting_it():
    allocation = allocate(beside(["9/10"], range(20, 40), 3))
    shares = weights(allocation, "shuffle")
    pooling = Pooling(allocation, shares)
    kept, split = (
        upper_value(allocation, "shuffle", shares, best_design(pooling.split(2, whole), 10))
        for whole in (pooling.large, ())
    )
    assert kept < split / 2


@pytest.mark.parametrize("seed", range(4))
def test_moves_in_the_product_form_cost_what_some_real_delivery_does(seed):
    rng, none, large = random.Random(seed), frozenset(), frozenset({4})
    x = (*(rng.randint(10**6, 9 * 10**6) for _ in range(4)), 0)
    w = (*(F(k, 40) for k in rng.sample(range(1, 5), 4)), F(3, 4))
    kinds, placement = {(none, 3): F(1, 4), (large, 0): F(1, 4), (large, 1): F(1, 2)}, {}
    for (held, s), share in kinds.items():
        products = {T: prod(x[k] for k in T) for T in combinations(range(4), s)}
        for T, p in products.items():
            placement[tuple(int(k in T or k in held) for k in range(5))] = share * p / sum(products.values())
    m = [sum(a for t, a in placement.items() if t[k]) + ROUNDING for k in range(5)]

    def load(moves):
        return upper_value(allocate(m), w, weights(allocate(m), w), ProductDesign(x, kinds, 200, moves))

    moves = {(4, (none, 3), 2): F(1, 3), (4, (none, 3), 1): F(2, 3)}
    best = best_delivery([Pool((k,), m[k], w[k]) for k in range(5)], placement)
    assert best.load <= load(moves) < load({})


@pytest.mark.slow
def test_a_certificate_with_moves_in_the_product_form_reads_back():
    least = least_load(beside(["7/10"], range(30, 89), 5), "shuffle", budget=5000)
    document = json.loads(certificate_text(least))
    assert document["upper_evidence"]["kind"] == "product"
    assert confirm(document)[2:5] == (least.lower, least.upper, ())
    assert least.upper < least.lower * F(103, 100)
    del document["upper_evidence"]["moves"]
    assert confirm(document).upper is None


@pytest.mark.slow
def test_two_large_nodes_are_bracketed_within_three_percent_and_the_certificate_reads_back():
    least = least_load(beside(["1/2", "11/20"], range(20, 48), 3), "shuffle")
    assert least.upper < least.lower * F(103, 100)
    document = json.loads(certificate_text(least))
    assert document["lower_evidence"]["kind"] == "entropy-mean-w"
    assert confirm(document)[2:5] == (least.lower, least.upper, ())
    with pytest.raises(InputError, match="kind"):
        confirm(document | {"format": "hetcdc-optimum/1"})
    document["lower_evidence"]["w_prices"] = ["0"] * len(document["lower_evidence"]["pools"])
    assert confirm(document).lower is None


@pytest.mark.slow
def test_no_note_names_a_program_that_could_gain_next_to_nothing():
    notes = least_load(beside([], range(20, 60), 5), "even").notes
    assert not any("lower bound" in note for note in notes)
    assert any("may gain nothing" in note for note in notes)
