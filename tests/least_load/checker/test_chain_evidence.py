"""Chains, with and without their nodes' own messages."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F

import pytest

from hetcdc_exact._least_load.checker import chains as chains_module
from hetcdc_exact._least_load.evidence import ChainBound, OwnMessageChainBound, Pool
from tests.least_load.checker.listing import (
    ROUNDING,
    TINY,
    all_sets,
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
    uneven_w,
)

KINDS = [ChainBound, OwnMessageChainBound]


def cost(kind, w, order, T):
    """The factor of a_T in the bound of one order, term by term."""
    total, revealed = F(0), set()
    for k in order:
        revealed.add(k)
        if not T & revealed:
            total += w[k]
        if kind is OwnMessageChainBound and {k} == T:
            total += 1 - sum(w[j] for j in revealed)
    if not T & revealed:
        total += F(sum(w[j] for j in range(len(w)) if j not in T | revealed), len(T))
    return total


def random_stages(rng, pools):
    hidden, stages = [pool.size for pool in pools], []
    for c in (rng.randrange(len(pools)) for _ in range(rng.randint(0, 4))):
        if hidden[c]:
            stages.append((c, rng.randint(1, min(2, hidden[c]))))
            hidden[c] -= stages[-1][1]
    return tuple(stages)


def order_of(stages, shuffle):
    waiting = [list(nodes) for nodes in shuffle]
    return tuple(waiting[c].pop() for c, count in stages for _ in range(count))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(30))
def test_chains_give_the_mean_over_every_order_at_the_cheapest_set(kind, seed):
    rng = random.Random(seed)
    m, w = awkward_cluster(rng)
    pools = mean_pools(split(rng, range(len(m))), m, w)
    chains = list({random_stages(rng, pools): None for _ in range(3)})
    parts = normalised([rng.randint(1, 9) for _ in chains], rng.choice([1, F(6, 7)]))
    prices = tuple(F(rng.randint(0, 9), rng.choice([11, 37, 190])) for _ in pools)
    every, orders = shuffles(pools), Counter()
    for stages, part in zip(chains, parts, strict=True):
        for shuffle in every:
            orders[order_of(stages, shuffle)] += part / len(every)

    def mean_cost(T):
        return sum(share * cost(kind, w, order, T) for order, share in orders.items())

    listed = priced_bound(m, mean_cost, by_node(pools, prices))
    assert (
        listed - ROUNDING < lower(m, w, kind(pools, dict(zip(chains, parts, strict=True)), prices)) <= listed
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(5))
def test_the_cost_falls_as_the_set_grows_which_the_boxes_rest_on(kind, seed):
    w, order = uneven_w(random.Random(seed), 5), range(1 + seed)
    costs = {T: cost(kind, w, order, T) for T in all_sets(5)}
    assert all(costs[T | {k}] <= costs[T] for T in costs for k in range(5))


def test_own_messages_close_a_gap_that_plain_chains_leave():
    m = [F(k, 50) for k in range(1, 13)]
    pools = tuple(Pool((k,), m[k], F(1, 12)) for k in range(12))
    evidence = pools, {((0, 1), (1, 1)): F(1)}, (F(11, 12), F(10, 12), *[F(5, 12)] * 10)
    assert F(197, 300) - ROUNDING < lower(m, "even", OwnMessageChainBound(*evidence)) <= F(197, 300)
    assert lower(m, "even", ChainBound(*evidence)) < F(1, 4)


M = "1/2,7/10,4/5"
CHAINS = ChainBound((Pool((0, 1, 2), F(2, 3), F(1, 3)),), {((0, 1),): F(1)}, (F(1, 6),))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("chains", "reason"),
    [
        ({((0, 1),): 1 + TINY}, "more than 1"),
        ({((0, 1),): F(1, 2), (): F(1, 2) + TINY}, "more than 1"),
        ({((0, 1),): F(1), (): -TINY}, "negative"),
        ({(): -TINY, ((0, 1),): F(1)}, "negative"),
        ({((0, 4),): F(1)}, "does not exist"),
        ({(): F(1, 2), ((0, 2), (0, 2)): F(1, 2)}, "does not exist"),
        ({((1, 1),): F(1)}, "does not exist"),
        ({((-1, 1),): F(1)}, "does not exist"),
        ({((0, 0),): F(1)}, "no node"),
        ({((0, 2), (0, -1)): F(1)}, "no node"),
    ],
)
def test_false_chains_are_refused(kind, chains, reason):
    with refused(reason):
        lower(M, "even", kind(CHAINS.pools, chains, CHAINS.prices))


def test_a_mean_w_is_rounded_down():
    # A node with w = 1/2 alone leaves three nodes with the mean w 1/6.
    evidence = ChainBound((Pool((0, 1, 2, 3), F(1, 4), F(0)),), {(): F(1)}, (F(1),))
    assert lower("4x1/4", "0,1/2,0,1/2", evidence) == F(1, 2) - F(2, 10**18)


def test_a_cost_is_rounded_down_however_coarse_the_unit(monkeypatch):
    # The last two nodes together are the cheapest set, and cost 1/2.
    evidence = ChainBound((Pool((0,), F(0), F(0)), Pool((1, 2), F(1), F(0))), {(): F(1)}, (F(2), F(0)))
    assert lower("0,1,1", "1,0,0", evidence) == F(1, 2)
    monkeypatch.setattr(chains_module, "_UNIT", 1)
    assert lower("0,1,1", "1,0,0", evidence) == 0


def test_chains_may_be_for_two_thousand_nodes_and_no_more():
    def empty_chain(K):
        return lower(f"{K}x1", "even", ChainBound((Pool(tuple(range(K)), F(1), F(0)),), {(): F(1)}, (F(0),)))

    assert empty_chain(2000) == 0
    with past_limit("2,000"):
        empty_chain(2001)


def test_the_steps_must_pay_for_a_hundred_sets():
    evidence = replace(CHAINS, chains={((0, 1), (0, 1)): F(1, 2), (): F(1, 2)})
    assert_takes(500, lambda: lower(M, "even", evidence))


def stopped_early(sizes, stages, prices, bits):
    """Return the bound times 10^18, where a share of so many bits makes each step count as many."""
    K, start, pools = sum(sizes), 0, []
    for size in sizes:
        pools.append(Pool(tuple(range(start, start := start + size)), F(1, 8), F(0)))
    evidence = ChainBound(tuple(pools), {stages: 1 - F(1, 2**bits)}, tuple(F(x, 10**5) for x in prices))
    return lower(f"{K}x1/8", "even", evidence) * 10**18


@pytest.mark.parametrize(
    ("sizes", "stages", "prices", "bits", "value"),
    [
        ((21, 30, 26, 9), ((0, 3), (1, 2), (0, 1), (3, 4)), (400, 380, 410, 420), 97_000, 15984981186817171),
        ((300, 200, 150), ((0, 9), (1, 5), (2, 7), (0, 3)), (12, 15, 13), 60_000, 4260294885984961),
        ((300, 200, 150), ((0, 9), (1, 5)), (20, 25, 23), 99_000, 1286235192020842),
        ((1200, 700), ((0, 1), (1, 1)) * 9, (1, 2), 99_000, -2721871828376772),
        ((2000,), ((0, 1),) * 37, (1,), 99_000, -1999499999999998),
    ],
)
def test_a_search_that_runs_out_of_steps_keeps_the_value_of_format_2(sizes, stages, prices, bits, value):
    assert stopped_early(sizes, stages, prices, bits) == value
    assert value < stopped_early(sizes, stages, prices, 20_000)


def test_the_steps_are_counted_as_in_format_2_and_cut_short_a_long_chain(monkeypatch):
    pools = (Pool(tuple(range(20)), F(1, 8), F(0)), Pool(tuple(range(20, 23)), F(1, 8), F(0)))
    evidence = ChainBound(pools, {((0, 1),) * 13 + ((1, 1),): F(1)}, (F(1, 30), F(1, 25)))
    first_limit = {}  # For the first 12 decimals of each bound, the fewest steps that give it.
    for limit in range(400):
        monkeypatch.setattr(chains_module, "MAX_STEPS", limit)
        first_limit.setdefault(int(lower("23x1/8", "even", evidence) * 10**12), limit)
    assert first_limit == {
        -98333333333: 0,
        -61834477498: 9,
        -55541571319: 12,
        -52580203706: 16,
        -51284605375: 20,
        -50766366042: 24,
        -50581280567: 28,
        -50524331189: 32,
        -50510093845: 36,
        -50507505237: 40,
        -50507246376: 44,
        40608650782: 155,
        107275317449: 317,
    }


def test_a_share_whose_length_doubles_the_cost_of_a_step_doubles_the_steps():
    for bits, steps in ((1023, 300), (1024, 600)):
        pools = (Pool((0, 1, 2), F(1), F(0)),)
        evidence = ChainBound(pools, {((0, 1),): F(1, 2 ** (bits - 1))}, (F(0),))
        assert_takes(steps, lambda evidence=evidence: lower(M, "even", evidence))
