"""Tables of files, and the rounding of w that they share with the product form."""

import random
from fractions import Fraction as F
from math import comb

import pytest

from hetcdc_exact._least_load.checker.common import whole_weights
from hetcdc_exact._least_load.evidence import TableDesign
from hetcdc_exact.assignment import Weights
from tests.least_load.checker.listing import (
    TINY,
    UNRELATED,
    all_sets,
    assert_takes,
    changed,
    mapped_by,
    normalised,
    past_limit,
    placement_load,
    refused,
    shares,
    uneven_w,
    upper,
)


@pytest.mark.parametrize("seed", range(20))
def test_a_table_costs_what_its_groups_do_and_each_node_keeps_to_its_m(seed):
    rng = random.Random(seed)
    K = rng.randint(3, 5)
    w, sizes = uneven_w(rng, K), rng.sample(range(1, K + 1), 2)
    files = {T: rng.choice([0, *range(1, 9)]) + (len(T) == K) for T in all_sets(K) if len(T) in sizes}
    placement = dict(zip(files, normalised(list(files.values())), strict=True))
    table = TableDesign({s: tuple(n for T, n in files.items() if len(T) == s) for s in sizes})
    m = mapped_by(placement, K)
    assert upper(m, w, table) == placement_load(placement, w)
    for k in (k for k in range(K) if m[k]):
        with refused(f"node {k + 1} maps more"):
            upper(changed(m, k, -TINY), w, table)


def test_nodes_may_map_no_file_or_every_file():
    assert upper("1,0,1/2", "1/2,1/6,1/3", TableDesign({1: (1, 0, 0), 2: (0, 1, 0)})) == F(1, 3)
    assert upper("3x1", "1/2,1/6,1/3", TableDesign({3: (1,)})) == 0


def test_long_weights_raise_the_load_by_next_to_nothing():
    placement = dict.fromkeys(map(frozenset, [{2}, {0, 1}, {0, 2}, {2, 3}]), F(1, 4))
    exact = placement_load(placement, shares(UNRELATED, "computation"))
    table = TableDesign({1: (0, 0, 1, 0), 2: (1, 1, 0, 0, 0, 1)})
    assert exact < upper(UNRELATED, "computation", table) < exact + F(1, 10**37)


@pytest.mark.parametrize(
    ("ratios", "numbers", "unit"),
    [
        ([(2**256 - 1, 1), (1, 1), (0, 1)], [2**256 - 1, 1, 0], 1),
        ([(1, 1), (2**256, 1), (0, 1)], [1, 2**128, 0], 2**128),
        ([(2**256 + 1, 1), (2**129 + 1, 1)], [2**128 + 1, 3], 2**128),
        ([(1, 2**200), (0, 1), (1, 3 * 2**200)], [2**128, 0, 2**128 // 3 + 1], F(1, 2**328)),
        ([(1, 1), (5, 3)], [2**127, 5 * 2**127 // 3 + 1], F(1, 2**127)),
    ],
)
def test_whole_weights_are_kept_up_to_256_bits_and_otherwise_rounded_up_to_128(ratios, numbers, unit):
    total = sum(F(*ratio) for ratio in ratios)
    assert whole_weights(Weights(ratios, total)) == (numbers, unit / total)


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({2: (1, 2)}, "each set of 2"),
        ({1: (1, 1, 1), 2: (1, 1, 1, 1)}, "each set of 2"),
        ({0: (1,)}, "each set of 0"),
        ({1: (1, 1, 1), 4: ()}, "each set of 4"),
        ({1: (1, 1, 1), 2: (-1, 1, 1)}, "negative"),
        ({2: (1, 1, -1), 1: (1, 1, 1)}, "negative"),
        ({2: (0, 0, 0)}, "no files"),
        ({}, "no files"),
    ],
)
def test_a_false_table_is_refused(files, reason):
    with refused(reason):
        upper("3x1", "even", TableDesign(files))


def test_a_table_may_reach_its_limits_and_not_pass_them():
    assert upper("256x1", "even", TableDesign({256: (10**18,)})) == 0
    with past_limit("257 nodes"):
        upper("257x1", "even", TableDesign({257: (1,)}))
    with past_limit("files"):
        upper("2x1", "even", TableDesign({1: (1, 0), 2: (10**18,)}))


def test_the_steps_count_each_set_and_each_node_outside_it():
    table = TableDesign({s: (1,) * comb(17, s) for s in (15, 16)})
    assert_takes(136 * 3 + 17 * 2 * 2, lambda: upper("17x1", "even", table))
