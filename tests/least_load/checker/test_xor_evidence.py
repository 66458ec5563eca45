"""XOR schemes on pools, for nodes that stand in for the members and for nodes that take turns."""

import random
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction as F
from itertools import accumulate, product

import pytest

from hetcdc_exact._least_load.evidence import Pool, RotatedDesign, XorDesign
from tests.least_load.checker.listing import (
    TINY,
    UNRELATED,
    all_sets,
    assert_takes,
    by_node,
    changed,
    normalised,
    past_limit,
    refused,
    shares,
    split,
    uneven_w,
    upper,
)


def spread(table, instances):
    """Share each amount evenly among the (key, instance) pairs that have its key."""
    found = defaultdict(list)
    for key, instance in instances:
        found[key].append(instance)
    return {instance: x / len(found[key]) for key, x in table.items() for instance in found[key]}


def random_design(rng):
    """Return m, w and a design on them, and what each (node, set) wants and gets, listed node by node."""
    K = rng.randint(3, 4)
    w, sets = uneven_w(rng, K), all_sets(K)
    pools = [Pool(nodes, F(0), max(w[k] for k in nodes)) for nodes in split(rng, range(K))]
    pool_of = by_node(pools, range(len(pools)))

    def counts(T):
        return tuple(len(T & {*pool.nodes}) for pool in pools)

    def amounts(instances, most, unit):
        keys = sorted({key for key, _ in instances})
        return {key: F(rng.randint(1, 9), unit) for key in rng.sample(keys, min(most, len(keys)))}

    held = [(counts(T), T) for T in sets if len(T) < K]
    moves = [
        ((pool_of[k], counts(T), pool_of[i]), (k, T, i))
        for T, k, i in product(sets, range(K), range(K))
        if len(T) > 1 and k not in T and i in T
    ]
    sends = [((counts(G), pool_of[j]), (G, j)) for G in sets if len(G) > 1 for j in G]
    placement = amounts(held, 3, 1)
    placement = dict(zip(placement, normalised(list(placement.values())), strict=True))
    design = XorDesign((), placement, amounts(moves, 3, 100), amounts(sends, len(sends), 1))
    m, wants, gets = [F(0)] * K, defaultdict(F), defaultdict(F)
    for (T, share), k in product(spread(placement, held).items(), range(K)):
        if k in T:
            m[k] += share
        else:
            wants[k, T] += pools[pool_of[k]].w * share
    for (k, T, i), amount in spread(design.moves, moves).items():
        wants[k, T] -= amount
        wants[k, T - {i}] += amount
    for (G, j), length in spread(design.sends, sends).items():
        for k in G - {j}:
            gets[k, G - {k}] += length
    return m, w, replace(design, pools=tuple(p._replace(m=m[p.nodes[0]]) for p in pools)), wants, gets


def scaled(design, factor):
    return replace(design, sends={key: x * factor for key, x in design.sends.items()})


@pytest.mark.parametrize("seed", range(60))
def test_messages_are_accepted_just_when_every_node_gets_all_from_every_set(seed):
    m, w, design, wants, gets = random_design(random.Random(seed))
    enough = max(want / gets[key] for key, want in wants.items())
    assert upper(m, w, scaled(design, enough)) == enough * sum(design.sends.values())
    with refused("does not get all" if enough else "negative"):
        upper(m, w, scaled(design, enough - TINY))


@pytest.mark.parametrize("seed", range(12))
def test_each_pool_may_have_its_least_m_and_its_greatest_w_and_nothing_easier(seed):
    m, w, design, _, _ = random_design(random.Random(seed))
    design = scaled(design, 100)
    for c, pool in enumerate(design.pools):
        neediest = max(pool.nodes, key=w.__getitem__)
        for changes, reason in (
            ({"m": pool.m + TINY}, f"node {min(pool.nodes) + 1} maps more than its m"),
            ({"m": pool.m - TINY}, f"pool {c + 1} maps more files" if pool.m else "negative"),
            ({"w": pool.w - TINY}, f"node {neediest + 1} reduces less" if pool.w else "negative"),
        ):
            pools = (*design.pools[:c], pool._replace(**changes), *design.pools[c + 1 :])
            with refused(reason):
                upper(m, w, replace(design, pools=pools))


def unicasts(pools):
    """A design in which one member of the last pool maps each file, and sends each value on its own."""
    last = len(pools) - 1
    alone = tuple(int(c == last) for c in range(len(pools)))
    pairs = [changed(alone, c, 1) for c, pool in enumerate(pools) if pool.size > (c == last)]
    return XorDesign(tuple(pools), {alone: F(1)}, {}, dict.fromkeys(product(pairs, [last]), F(9)))


@pytest.mark.parametrize("k", range(4))
def test_a_node_may_act_as_members_of_several_pools_whose_m_and_w_add_up_to_its_own(k):
    pools = [Pool((3, 0, 1), F(1, 11), F(1, 6), (1, 2, 1)), Pool((2, 0, 3), F(1, 4), F(1, 15), (3, 1, 1))]
    m = (F(2, 11) + F(1, 4), F(1, 11), F(3, 4), F(1, 11) + F(1, 4))
    w = (F(2, 5), F(1, 6), F(1, 5), F(7, 30))
    assert upper(m, w, unicasts(pools)) == 18
    with refused(f"node {k + 1} maps more"):
        upper(changed(m, k, -TINY), w, unicasts(pools))
    with refused(f"node {k + 1} reduces less"):
        upper(m, changed(changed(w, k, TINY), (k + 1) % 4, -TINY), unicasts(pools))


@pytest.mark.parametrize("k", range(4))
def test_so_it_is_where_the_weights_are_fractions(k):
    w = shares(UNRELATED, "computation")

    def design(w):
        return unicasts([*(Pool((j,), F(0), w[j]) for j in range(4)), Pool((0, 2), F(1, 2), F(0))])

    assert upper(UNRELATED, "computation", design(w)) == 45
    with refused(f"node {k + 1} reduces less"):
        upper(UNRELATED, "computation", design(changed(w, k, -TINY)))


@pytest.mark.parametrize("k", range(3))
def test_only_a_node_that_reduces_nothing_may_be_left_out(k):
    design = unicasts([Pool(tuple(j for j in range(3) if j != k), F(1, 2), F(1))])
    w = changed([F(1, 2)] * 3, k, -F(1, 2))
    assert upper("3x1/2", w, design) == 9
    with refused(f"node {k + 1} reduces less"):
        upper("3x1/2", changed(changed(w, k, TINY), (k + 1) % 3, -TINY), design)


def test_nothing_is_sent_if_every_node_maps_every_file():
    design = XorDesign((Pool((0, 1, 2), F(1), F(1)),), {(3,): F(1)}, {}, {})
    assert upper("3x1", "1/2,0,1/2", design) == upper("3x1", "even", RotatedDesign(design)) == 0


POOL = Pool((0, 1, 2), F(2, 3), F(1, 3))
XOR = XorDesign((POOL,), {(2,): F(1)}, {}, {((3,), 0): F(1, 6)})


@pytest.mark.parametrize("in_turns", [False, True])
@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"sends": {((3,), 0): F(1, 6) - TINY}}, r"pool 1 does not get all .* \[2\]"),
        ({"sends": {((2,), 0): F(1)}}, "does not get all"),
        ({"sends": {((4,), 0): F(1)}}, "does not exist"),
        ({"sends": {((3,), -1): F(1)}}, "does not exist"),
        ({"sends": {((3,), 1): F(1)}}, "does not exist"),
        ({"sends": {((3,), 0): F(1), ((0,), 0): F(0)}}, "does not exist"),
        ({"sends": {((3,), 0): F(1), ((2,), 0): -TINY}}, "negative"),
        ({"moves": {(0, (2,), 0): TINY}}, "does not get all"),
        ({"moves": {(0, (2,), 0): F(1), (0, (1,), 0): F(1)}, "sends": {((1,), 0): F(9)}}, "does not get"),
        ({"moves": {(0, (3,), 0): TINY}}, "does not exist"),
        ({"moves": {(0, (0,), 0): TINY}}, "does not exist"),
        ({"moves": {(1, (2,), 0): TINY}}, "does not exist"),
        ({"moves": {(0, (1,), 0): -TINY}}, "negative"),
        ({"placement": {(2,): 1 - TINY}}, "sum to 1"),
        ({"placement": {(1,): 1 + TINY}}, "sum to 1"),
        ({"placement": {(1,): -TINY, (2,): 1 + TINY}}, "negative"),
        ({"placement": {(2,): 1 - TINY, (3,): TINY}}, "more files than"),
        ({"placement": {(0,): F(1, 3), (3,): F(2, 3)}}, "does not exist"),
        ({"placement": {(2,): F(1), (4,): F(0)}}, "does not exist"),
        ({"placement": {(2,): F(1), (-1,): F(0)}}, "does not exist"),
        ({"placement": {(2, 0): F(1)}}, "does not exist"),
        ({"placement": {(): F(1)}}, "does not exist"),
        ({"sends": {((), 0): F(1)}}, "does not exist"),
        ({"pools": ()}, "no pools"),
        ({"pools": (POOL._replace(nodes=(0, 1, 1)),)}, "twice"),
        ({"pools": (POOL._replace(nodes=(-1, 0, 1)),)}, "does not have"),
        ({"pools": (POOL._replace(nodes=(0, 1, 3)),)}, "does not have"),
    ],
)
def test_a_false_design_is_refused(changes, reason, in_turns):
    holder = RotatedDesign if in_turns else lambda design: design
    assert upper("3x2/3", "even", holder(XOR)) == F(1, 6)
    with refused(reason):
        upper("3x2/3", "even", holder(replace(XOR, **changes)))


def test_a_sender_must_be_in_its_group():
    pools = (Pool((0, 1), F(1, 2), F(1, 2)), Pool((2,), F(0), F(0)))
    design = XorDesign(pools, {(1, 0): F(1)}, {}, {((2, 0), 0): F(1, 2)})
    assert upper("1/2,1/2,0", "1/2,1/2,0", design) == F(1, 2)
    for group in ((2, 0), (0, 0)):
        with refused("does not exist"):
            upper("1/2,1/2,0", "1/2,1/2,0", replace(design, sends=design.sends | {(group, 1): F(0)}))


@pytest.mark.parametrize("t", [(3, 1), (2, 2), (-1, 1), (1, -1), (1,), (1, 0, 0)])
def test_a_set_must_exist_in_every_pool(t):
    design = unicasts([Pool((0, 1), F(1), F(1)), Pool((2,), F(1), F(1))])
    with refused("does not exist"):
        upper("3x1", "even", replace(design, placement=design.placement | {t: F(0)}))


@pytest.mark.parametrize("parts", [(1, 1), (1, 1, 1, 1), (0, 1, 1), (1, 1, -1)])
def test_each_node_of_a_pool_needs_a_positive_number_of_parts(parts):
    with refused("pool 1 lacks parts"):
        upper("3x2/3", "even", replace(XOR, pools=(POOL._replace(parts=parts),)))
    with refused("pool 2 lacks parts"):
        upper("3x2/3", "even", replace(XOR, pools=(POOL, POOL._replace(nodes=()))))


def test_the_steps_count_each_amount_for_each_pool_and_each_node():
    # A pool's size multiplies the numbers, so its bits count with theirs.
    for bits, step_cost in ((1019, 1), (1020, 2)):
        pools = (Pool((1, 2), F(0), F(0), (1, 2 ** (bits - 1))), Pool((0,), F(1), F(1)))
        first, last = unicasts(pools), XorDesign(pools[::-1], {(1, 0): F(1)}, {}, {((1, 1), 0): F(9)})
        for design in (first, last):
            assert_takes(step_cost * 4 * (2 * 2 + 3), lambda design=design: upper("1,0,0", "1,0,0", design))


def turns(member_m, w=F(1)):
    """Every node is a pool of its own. The member that maps every file comes last."""
    return RotatedDesign(unicasts([Pool((k,), x, w) for k, x in enumerate(member_m)]))


@pytest.mark.parametrize("seed", range(40))
def test_turns_are_accepted_just_when_no_set_of_nodes_is_too_small_for_as_many_members(seed):
    rng = random.Random(seed)
    m = rng.sample([F(1), *(F(rng.randint(0, 7), 7) for _ in range(3))], 4)
    members = [*(F(rng.randint(0, 5), 7) for _ in range(3)), F(1)]
    least = [0, *accumulate(sorted(members))]
    if too_small := [len(T) for T in all_sets(4) if sum(m[k] for k in T) < least[len(T)]]:
        with refused(f"' {min(too_small)} smallest"):
            upper(m, "even", turns(members))
    else:
        assert upper(m, "even", turns(members)) == 27


@pytest.mark.parametrize("m", [[F(2, 3), F(1), F(1, 7), F(1, 3)], [F(1, 2), F(1), F(1, 8), F(1, 4)]])
def test_turns_may_meet_m_exactly(m):
    members = (m[3], m[2], m[0], m[1])
    assert upper(m, "even", turns(members)) == 27
    for k, j in enumerate((2, 1, 3, 4)):
        with refused(f"' {j} smallest"):
            upper(m, "even", turns(changed(members, k, TINY)))
    for k, j in enumerate((3, 4, 1, 2)):
        with refused(f"' {j} smallest"):
            upper(changed(m, k, -TINY), "even", turns(members))


def test_so_may_members_whose_m_have_other_denominators_than_the_nodes():
    halves, empty, full = Pool((0, 1), F(1, 2), F(1)), Pool((2,), F(0), F(1)), Pool((3,), F(1), F(1))
    assert upper("1/3,1/3,1/3,1", "even", RotatedDesign(unicasts([halves, empty, full]))) == 18
    assert upper("1/3,1/3,1/3,1", "even", RotatedDesign(unicasts([full, empty, halves]))) == 27


def test_turns_need_an_exact_sum_only_where_the_rounding_leaves_doubt():
    m = [F(1, 2) + F(1, 2**30_000 + k) for k in (1, 3, 5, 7)]
    design = unicasts([Pool((0, 1, 2, 3), F(1, 2), F(1))])
    assert upper(m, "even", RotatedDesign(design)) == 9
    with past_limit("common denominator"):
        upper([1 - x for x in m], "even", RotatedDesign(design))
    design = unicasts([Pool((0, 1, 2, 3), F(1, 3), F(1))])
    m = [F(1, 3) + F(1, 2**30_000)] * 4
    assert_takes(4 * 135, lambda: upper(m, "even", RotatedDesign(design)))


@pytest.mark.parametrize("k", range(3))
def test_in_turns_every_pool_needs_the_greatest_w_of_all_the_nodes(k):
    w = changed([F(1, 4)] * 3, k, F(1, 4))
    pools = turns([F(0), F(0), F(1)], F(1, 2)).design.pools
    assert upper("3x1", w, RotatedDesign(unicasts(pools))) == 18
    for c, pool in enumerate(pools):
        lighter = [*pools[:c], pool._replace(w=F(1, 2) - TINY), *pools[c + 1 :]]
        with refused("greater w"):
            upper("3x1", w, RotatedDesign(unicasts(lighter)))


@pytest.mark.parametrize(
    "pools",
    [
        (POOL._replace(nodes=(0, 1)),),
        (POOL._replace(parts=(1, 1, 1)),),
        (POOL._replace(nodes=(0,)), POOL._replace(nodes=(1, 2), parts=(1, 1))),
        (POOL, POOL._replace(nodes=())),
        (POOL._replace(nodes=()), POOL),
    ],
)
def test_turns_need_every_node_once_and_whole(pools):
    with refused("every node, whole"):
        upper("3x2/3", "even", RotatedDesign(replace(XOR, pools=pools)))
