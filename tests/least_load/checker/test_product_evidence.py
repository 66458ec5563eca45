"""Placements in product form: their budgets, their moves, and what their groups send."""

import random
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction as F
from itertools import combinations, product
from math import prod

import pytest

from hetcdc_exact._least_load.checker.product_groups import Groups, Member, sent_by_groups
from hetcdc_exact._least_load.evidence import ProductDesign
from tests.least_load.checker.listing import (
    ROUNDING,
    TINY,
    assert_takes,
    changed,
    group_by_group,
    mapped_by,
    normalised,
    past_limit,
    refused,
    uneven_w,
    upper,
)

NONE = frozenset()


def product_form(x, size):
    """Return the share of each set of ``size`` nodes that have a factor."""
    sets = [frozenset(S) for S in combinations([k for k in range(len(x)) if x[k]], size)]
    return dict(zip(sets, normalised([prod(x[k] for k in S) for S in sets]), strict=True))


def handed_down(x, shares):
    """The coupling: draw a set S of one node fewer, and drop from T a node that S lacks."""
    smaller = defaultdict(F)
    for T, share in shares.items():
        for S, chance in product_form(x, len(T) - 1).items():
            for i in T - S:
                smaller[T - {i}] += share * chance / len(T - S)
    return smaller


def listed(design, w):
    """Return what each node maps, and the load, with every set and every group listed."""
    x, K = design.factors, len(w)
    placement = {
        held | S: share * part
        for (held, s), share in design.kinds.items()
        for S, part in product_form(x, s).items()
    }
    wants = defaultdict(F, {(k, T): w[k] * share for T, share in placement.items() for k in range(K)})
    for (k, (held, size), s), part in design.moves.items():
        moving = {S: part * w[k] * placement[held | S] for S in product_form(x, size)}
        for S, amount in moving.items():
            wants[k, held | S] -= amount
        for _ in range(size - s):
            moving = handed_down(x, moving)
        for S, amount in moving.items():
            wants[k, held | S] += amount
    idle = {k for k in range(K) if not x[k]} - {k for held, _ in design.kinds for k in held}
    coded = group_by_group(K, lambda k, T: 0 if k in idle else wants[k, T])
    return mapped_by(placement, K), coded + sum(w[k] for k in idle)


def random_design(rng):
    """Return a design on six nodes in any order: up to two are named, and one may map nothing."""
    nodes = rng.sample(range(6), 6)
    named, with_factor = nodes[: rng.randint(0, 2)], nodes[rng.choice([2, 2, 3]) :]
    x = tuple(rng.randint(10**6, 4 * 10**6) if k in with_factor else 0 for k in range(6))
    subsets = [frozenset(held) for n in range(3) for held in combinations(named, n)]
    possible = [(held, s) for held in subsets for s in range(not held, len(with_factor) + 1)]
    chosen = rng.sample(possible, min(len(possible), rng.randint(1, 4)))
    kinds = dict(zip(chosen, normalised([rng.randint(1, 9) for _ in chosen]), strict=True))
    moves = [
        (k, (held, size), s)
        for k, (held, size) in product(sorted({k for held, _ in kinds for k in held}), kinds)
        for s in range(not held, size)
        if k not in held
    ]
    parts = {move: F(rng.randint(1, 3), 9) for move in rng.sample(moves, min(len(moves), rng.randint(0, 3)))}
    return ProductDesign(x, kinds, 100, parts), uneven_w(rng, 6)


@pytest.mark.parametrize("seed", range(40))
def test_the_load_is_what_the_groups_add_up_to_or_a_little_more(seed):
    design, w = random_design(random.Random(seed))
    m, load = listed(design, w)
    fine, coarse, without = (upper(m, w, replace(design, grid=grid)) for grid in (100, 1, 0))
    assert load <= fine <= load * F(1001, 1000)
    assert load <= min(coarse, without)


@pytest.mark.parametrize("seed", range(12))
def test_a_node_may_meet_its_m_exactly_and_not_pass_it(seed):
    design, w = random_design(random.Random(seed))
    m, design = listed(design, w)[0], replace(design, grid=0)
    upper(m, w, design)
    for k in (k for k in range(6) if m[k] and sum(m) > 1):
        with refused(f"node {k + 1} maps more"):
            upper(changed(m, k, -TINY), w, design)


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5])
def test_the_coupling_hands_the_product_form_down_exactly(size):
    x = (7, 1, 30, 2, 11)
    assert handed_down(x, product_form(x, size)) == product_form(x, size - 1)


@pytest.mark.parametrize("seed", range(30))
def test_groups_of_small_numbers_are_exact_on_a_fine_grid_and_never_understated(seed):
    rng = random.Random(seed)
    members = [Member(rng.randint(2, 12), rng.randint(1, 4)) for _ in range(5)]
    kinds = [
        Groups(size, rng.randint(0, 3), [rng.randint(0, 25) for _ in range(named)])
        for size, named in rng.sample([(0, 2), (0, 3), (1, 1), (2, 0), (2, 2), (3, 0), (3, 1), (5, 0)], 2)
    ]
    kinds.append(Groups(1, 1, [0]))
    exact = 0
    for groups in kinds:
        for G in combinations(members, groups.size):
            wants = [groups.scale * member.y for member in G] + groups.named_wants
            exact += prod(member.x for member in G) * max(*wants, F(sum(wants), len(wants) - 1))
    assert sent_by_groups(members, kinds, 11) == exact
    assert all(sent_by_groups(members, kinds, grid) >= exact for grid in range(4))


def plain(factors, sizes, grid=0):
    return ProductDesign(factors, {(NONE, s): F(share) for s, share in sizes.items()}, grid)


def test_the_load_is_rounded_up_to_15_decimals():
    assert upper("3x2/3", "even", plain((1, 1, 1), {2: 1})) == F(166_666_666_666_667, 10**15)
    assert upper("4x1/2", "even", plain((1, 1, 1, 1), {2: 1})) == F(1, 4)


def test_nodes_may_map_no_file_or_every_file():
    assert upper("3x1", "even", plain((5, 1, 3), {3: 1})) == 0
    assert upper("0,1,0", "1/4,1/2,1/4", ProductDesign((0, 0, 0), {(frozenset({1}), 0): F(1)}, 0)) == F(1, 2)


@pytest.mark.parametrize(
    ("seed", "grid", "digits"),
    [
        (19, 0, 8089571865681788894076711373358701127503),
        (33, 1, 5634323595408869322343142129866589960934),
        (36, 3, 4227266662455580755271874042990816205603),
        (38, 7, 6767527557034489215314174085689180798286),
        (39, 2, 5211643316999802454195589706193921630586),
        (40, 5, 7595482568347934931931286399443776913267),
    ],
)
def test_every_rounding_is_that_of_format_2(seed, grid, digits, monkeypatch):
    """A change far below the 15th decimal would still turn that decimal in some stored certificate."""
    monkeypatch.setattr("hetcdc_exact._least_load.checker.product._DECIMALS", 10**40)
    design, w = random_design(random.Random(seed))
    assert upper("6x1", w, replace(design, grid=grid)) * 10**40 == digits


LARGE = frozenset({3})
DESIGN = ProductDesign((2, 3, 5, 0), {(NONE, 3): F(1, 2), (LARGE, 1): F(1, 2)}, 0)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"factors": (2, 3, 5)}, "one factor"),
        ({"factors": (2, 3, 5, 0, 0)}, "one factor"),
        ({"factors": (-1, 3, 5, 0)}, "negative"),
        ({"factors": (2, 3, 5, -1)}, "negative"),
        ({"factors": (2, 3, 5, 1)}, "has a factor too"),
        ({"factors": (2, 3, 0, 0)}, "no set"),
        ({"grid": -1}, "negative"),
        ({"kinds": {}}, "no set"),
        ({"kinds": {(NONE, 0): F(1)}}, "no set"),
        ({"kinds": {(NONE, 1): F(1), (LARGE, -1): F(0)}}, "no set"),
        ({"kinds": {(NONE, 1): 1 - TINY}}, "sum to 1"),
        ({"kinds": {(NONE, 1): 1 + TINY}}, "sum to 1"),
        ({"kinds": {(NONE, 1): 1 + TINY, (NONE, 2): -TINY}}, "negative"),
        ({"kinds": {(NONE, 1): -TINY, (NONE, 2): 1 + TINY}}, "negative"),
        ({"kinds": {(frozenset({0, 3}), 1): F(1)}}, "has a factor too"),
        ({"kinds": {(frozenset({-1}), 1): F(1)}}, "does not have"),
        ({"kinds": {(frozenset({4}), 1): F(1)}}, "does not have"),
        ({"moves": {(3, (NONE, 3), 2): F(1, 3), (3, (NONE, 3), 1): F(2, 3) + TINY}}, "more values are moved"),
        ({"moves": {(3, (NONE, 3), 2): -TINY}}, "negative"),
        ({"moves": {(3, (NONE, 3), 0): F(1)}}, "smaller sets"),
        ({"moves": {(3, (NONE, 3), 3): F(1)}}, "smaller sets"),
        ({"moves": {(3, (LARGE, 1), 0): F(1)}}, "no named node"),
        ({"moves": {(0, (NONE, 3), 2): F(1)}}, "no named node"),
        ({"moves": {(3, (NONE, 2), 1): F(1)}}, "no named node"),
    ],
)
def test_a_false_product_form_is_refused(changes, reason):
    with refused(reason):
        upper("4x1", "even", replace(DESIGN, **changes))


def test_a_named_node_may_move_none_of_its_values_or_all():
    w = normalised([1, 2, 3, 14])
    for parts in ((F(0), F(0)), (F(1, 3), F(2, 3))):
        design = replace(DESIGN, grid=50, moves={(3, (NONE, 3), 2): parts[0], (3, (NONE, 3), 1): parts[1]})
        m, load = listed(design, w)
        assert load <= upper(m, w, design) < load * F(1001, 1000) + ROUNDING


@pytest.mark.parametrize("k", [3, 4])
def test_a_move_is_for_one_named_node_only(k):
    kinds = {(NONE, 3): F(1, 2), (frozenset({3}), 1): F(1, 4), (frozenset({4}), 1): F(1, 4)}
    design, w = (
        ProductDesign((2, 3, 5, 0, 0), kinds, 50, {(k, (NONE, 3), 1): F(1)}),
        normalised([1, 2, 3, 4, 5]),
    )
    m, load = listed(design, w)
    assert load <= upper(m, w, design) < load * F(1001, 1000)


def with_sizes(count):
    return plain((1,) * 101, dict.fromkeys(range(1, count + 1), F(1, count)))


def with_moves(count):
    moves = {(0, (NONE, 102), s): F(0) for s in range(1, count + 1)}
    return ProductDesign((0, *[1] * 102), {(NONE, 102): F(1), (frozenset({0}), 0): F(0)}, 0, moves)


def with_named(count):
    return ProductDesign((0,) * 8, {(frozenset(range(count)), 0): F(1)}, 0)


def with_factor_of(bits):
    return plain((2**bits - 1, 1), {1: 1})


def with_share_of(bits):
    return plain((1, 1), {1: F(1, 2**bits - 1), 2: 1 - F(1, 2**bits - 1)})


def with_part_of(bits):
    return replace(DESIGN, moves={(3, (NONE, 3), 2): F(1, 2**bits - 1)})


@pytest.mark.parametrize(
    ("design", "most"),
    [
        (with_sizes, 100),
        (with_moves, 100),
        (with_named, 6),
        (with_factor_of, 256),
        (with_share_of, 256),
        (with_part_of, 256),
    ],
)
def test_a_product_form_may_reach_each_limit_and_not_pass_it(design, most):
    m = [1] * len(design(most).factors)
    assert 0 < upper(m, "even", design(most)) <= 1
    with past_limit(str(most)):
        upper(m, "even", design(most + 1))


@pytest.mark.parametrize("size", [1, 2, 3])
def test_any_one_share_can_be_too_long(size):
    shares = dict(zip({1, 2, 3} - {size}, [F(1, 2**200), F(1, 3**100)], strict=True))
    with past_limit("256"):
        upper(
            "3x1", "even", plain((1, 1, 1), dict(sorted((shares | {size: 1 - sum(shares.values())}).items())))
        )


def test_the_steps_count_the_sizes_the_grid_and_the_length_of_a_product():
    # There are four kinds of group: three that the placement needs, and one more for the move.
    design = replace(DESIGN, grid=5, moves={(3, (NONE, 3), 1): F(1, 2)})
    assert_takes(4 * (4 * 5 + 3 + 4 + 5 * 3 * 7 // 2), lambda: upper("4x1", "even", design))
    for factor, words in ((2**255 - 1, 1), (2**255, 2)):
        design = plain((1, *[factor] * 32), {32: 1})
        assert_takes(33 * (4 * 34 + 1) * words, lambda design=design: upper("33x1", "even", design))


def test_the_exact_budgets_count_their_own_steps_and_only_where_rounding_leaves_doubt():
    x = tuple(2**250 + 2 * k + 1 for k in range(8))
    design = plain(x, dict.fromkeys(range(1, 8), F(1, 7)))
    m = listed(design, normalised(x))[0]
    assert_takes(8 * (4 * 9 + 7), lambda: upper([m_k + ROUNDING for m_k in m], "even", design))
    assert_takes(8 * 8 * 11, lambda: upper(m, "even", design))


def test_a_design_with_room_to_spare_needs_no_common_denominator():
    design = plain(tuple(2**250 + k**3 for k in range(32)), dict.fromkeys(range(1, 32), F(1, 31)))
    assert 0 < upper("32x2/3", "even", design) < 1
    with past_limit("common denominator"):
        upper("32x1/3", "even", design)
