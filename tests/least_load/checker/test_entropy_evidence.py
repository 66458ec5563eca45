"""Sums of inequalities between the messages, with each pool's least w and with its mean w."""

import random
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction as F

import pytest

from hetcdc_exact._least_load.evidence import EntropyBound, MeanEntropyBound, Pool, Step
from tests.least_load.checker.listing import (
    ROUNDING,
    TINY,
    assert_takes,
    awkward_cluster,
    by_node,
    lower,
    mean_pools,
    normalised,
    past_limit,
    priced_bound,
    refused,
    shuffles,
    split,
)


def random_steps(rng, sizes):
    """Return true inequalities of every rule. Most overdraw the load."""
    steps = {}
    for rule in ("decodes", "maps", "decodes", "reduces") * 3:
        joins, sender = rng.randrange(len(sizes)), rng.randrange(len(sizes))
        f = tuple(rng.randint(0, min(2, n)) for n in sizes)
        u = tuple(rng.randint(0, count // 2) for count in f)
        can_join = f[joins] < sizes[joins] if rule == "maps" else u[joins] < f[joins]
        can_send = f[sender] + (rule == "maps" and sender == joins) < sizes[sender]
        if can_join and (rule == "decodes" or can_send):
            steps[Step(rule, f, u, joins, None if rule == "decodes" else sender)] = F(rng.randint(1, 9), 7)
    return steps


def node_by_node(m, w, bound, prices):
    """Add up each inequality for every shuffle of the pools, with an x for each real node and state."""
    K, orders = len(m), shuffles(bound.pools)
    rho, mu = defaultdict(F), defaultdict(F)

    def add_x(senders, mapping, reducing, times):
        for j in set(senders) - mapping:
            rho[j, mapping, reducing] += times

    add_x(range(K), frozenset(), frozenset(), 1)
    for (rule, f, u, c, sender), total in bound.multipliers.items():
        for order in orders:
            mapping, reducing = (
                frozenset(k for nodes, n in zip(order, counts, strict=True) for k in nodes[:n])
                for counts in (f, u)
            )
            k, times = order[c][f[c] if rule == "maps" else u[c]], total / len(orders)
            after = (mapping | {k}, reducing) if rule == "maps" else (mapping, reducing | {k})
            senders = range(K) if rule == "decodes" else order[sender][-1:]
            add_x(senders, mapping, reducing, -times)
            add_x(senders, *after, times)
            if rule == "decodes":
                mu[mapping] += times * w[k]
    overdrawn = -sum(x for x in rho.values() if x < 0)
    value = priced_bound(m, lambda T: sum(x for mapping, x in mu.items() if not mapping & T), prices)
    return F(value) / (1 + overdrawn)


def random_bound(rng):
    m, w = awkward_cluster(rng)
    pools = mean_pools(split(rng, range(len(m))), m, w)
    prices = tuple(F(rng.randint(0, 9), rng.choice([11, 37, 190])) for _ in pools)
    return m, w, EntropyBound(pools, random_steps(rng, [pool.size for pool in pools]), prices)


@pytest.mark.parametrize("seed", range(30))
def test_inequalities_on_pools_give_what_they_do_node_by_node(seed):
    m, w, bound = random_bound(random.Random(seed))
    least_w = by_node(bound.pools, [pool.w for pool in bound.pools])
    assert lower(m, w, bound) == node_by_node(m, least_w, bound, by_node(bound.pools, bound.prices))


@pytest.mark.parametrize("seed", range(30))
def test_with_mean_w_each_node_counts_with_its_own_w(seed):
    rng = random.Random(seed)
    m, w, bound = random_bound(rng)
    w_prices = tuple(F(rng.randint(0, 9), rng.choice([3, 29])) for _ in bound.pools)
    price, beta = by_node(bound.pools, bound.prices), by_node(bound.pools, w_prices)
    listed = node_by_node(m, w, bound, {k: price[k] + beta[k] * w[k] for k in price})
    # The prices follow the rounded w, so the rounding can move the value either way.
    assert abs(lower(m, w, MeanEntropyBound(bound, w_prices)) - listed) < ROUNDING


@pytest.mark.parametrize("prices", [(0, 0), (F(1, 40), F(1, 9)), (F(1, 9), F(1, 40)), (3, 9), (9, 3)])
def test_nodes_of_two_pools_may_decode_in_one_state(prices):
    m, w = (F(1, 7), F(1), F(0), F(3, 7), F(2, 7)), normalised([4, 1, 6, 2, 5])
    pools = mean_pools([(3, 1), (4, 0, 2)], m, w)
    steps = {Step("decodes", (1, 1), (0, 0), c): F(2 + c, 7) for c in range(2)}
    steps |= {Step("decodes", (1, 1), (1, 0), 1): F(1, 5)}
    bound = EntropyBound(pools, steps, tuple(map(F, prices)))
    price, least_w = by_node(pools, prices), by_node(pools, [pool.w for pool in pools])
    assert lower(m, w, bound) == node_by_node(m, least_w, bound, price)
    with_mean = lower(m, w, MeanEntropyBound(bound, (F(0), F(0))))
    assert 0 <= node_by_node(m, w, bound, price) - with_mean < ROUNDING


def test_a_mean_w_is_rounded_down():
    # A node with w = 1/2 alone leaves three nodes with the mean w 1/6, and the inequalities count it once.
    steps = {Step("maps", (0,), (0,), 0, 0): F(4), Step("decodes", (1,), (0,), 0): F(4, 3)}
    bound = EntropyBound((Pool((0, 1, 2, 3), F(1, 4), F(0)),), steps, (F(1),))
    assert lower("4x1/4", "0,1/2,0,1/2", MeanEntropyBound(bound, (F(0),))) == F(10**18 // 6, 10**18)


M = "3x2/3"
CUT = EntropyBound(
    (Pool((0, 1, 2), F(2, 3), F(1, 3)),),
    {Step("maps", (0,), (0,), 0, 0): F(2), Step("decodes", (1,), (0,), 0): F(1)},
    (F(1, 9),),
)


def test_multipliers_that_overdraw_the_load_weaken_the_bound():
    tripled = EntropyBound(CUT.pools, {step: 3 * y for step, y in CUT.multipliers.items()}, (F(1, 3),))
    assert (lower(M, "even", CUT), lower(M, "even", tripled)) == (F(1, 9), F(1, 3) / 4)


@pytest.mark.parametrize("step", CUT.multipliers)
@pytest.mark.parametrize("by", [TINY, -TINY])
def test_the_least_overdraft_counts(step, by):
    bound = replace(CUT, multipliers=CUT.multipliers | {step: CUT.multipliers[step] + by})
    listed = node_by_node([F(2, 3)] * 3, [F(1, 3)] * 3, bound, by_node(bound.pools, bound.prices))
    assert lower(M, "even", bound) == listed


@pytest.mark.parametrize("mean_w", [False, True])
@pytest.mark.parametrize(
    ("step", "times", "reason"),
    [
        (("decodes", (2,), (0,), 0), -TINY, "negative"),
        (("decodes", (1,), (1,), 0), 1, "does not exist"),
        (("decodes", (1,), (2,), 0), 1, "state that does not exist"),
        (("decodes", (4,), (0,), 0), 1, "state that does not exist"),
        (("decodes", (1, 0), (0, 0), 0), 1, "state that does not exist"),
        (("decodes", (1,), (0,), 1), 1, "does not exist"),
        (("decodes", (1,), (0,), -1), 1, "does not exist"),
        (("decodes", (2,), (0,), 0, 0), 1, "sender"),
        (("maps", (1,), (0,), 0), 1, "sender"),
        (("reduces", (1,), (0,), 0), 1, "sender"),
        (("maps", (1,), (2,), 0, 0), 1, "state that does not exist"),
        (("maps", (1,), (-1,), 0, 0), 1, "state that does not exist"),
        (("maps", (2,), (0,), 0, 0), 1, "does not exist"),
        (("maps", (1,), (0,), 0, -1), 1, "does not exist"),
        (("reduces", (3,), (0,), 0, 0), 1, "does not exist"),
        (("reduces", (1,), (1,), 0, 0), 1, "does not exist"),
        (("rises", (1,), (0,), 0, 0), 1, "no inequality"),
    ],
)
def test_a_false_inequality_is_refused(step, times, reason, mean_w):
    for multipliers in (CUT.multipliers | {Step(*step): F(times)}, {Step(*step): F(times)} | CUT.multipliers):
        bound = replace(CUT, multipliers=multipliers)
        with refused(reason):
            lower(M, "even", MeanEntropyBound(bound, (F(0),)) if mean_w else bound)


@pytest.mark.parametrize(
    ("w_prices", "reason"), [((), "one price of w"), ((F(0), F(0)), "one price of w"), ((-TINY,), "negative")]
)
def test_false_prices_of_w_are_refused(w_prices, reason):
    with refused(reason):
        lower(M, "even", MeanEntropyBound(CUT, w_prices))


def test_the_steps_count_each_kind_of_set_and_each_inequality():
    pools = (Pool(tuple(range(66)), F(1), F(0)), Pool(tuple(range(66, 71)), F(1), F(0)))
    bound = EntropyBound(pools, {Step("decodes", (1, 0), (0, 0), 0): F(1)}, (F(0), F(0)))
    for_sets, for_inequality = 67 * 6 * (16 + 8), 12
    assert_takes(for_sets + for_inequality, lambda: lower("71x1", "even", bound))
    with_mean = MeanEntropyBound(bound, (F(0), F(0)))
    assert_takes(4 * for_sets + for_inequality, lambda: lower("71x1", "even", with_mean))


def test_long_numbers_make_each_step_count_more():
    # A binomial coefficient has up to one bit for each node.
    for bits, step_cost in ((1020, 1), (1021, 2)):
        bound = replace(CUT, pools=(Pool((0, 1, 2), F(1), F(0)),), prices=(F(2 ** (bits - 1)),))
        assert_takes(step_cost * (4 * 8 + 2 * 10), lambda bound=bound: lower(M, "even", bound))


def test_too_many_kinds_of_set_are_refused_at_once():
    pools = tuple(Pool((k,), F(1), F(0)) for k in range(40))
    with past_limit("steps"):
        lower("40x1", "even", EntropyBound(pools, {}, (F(0),) * 40))
