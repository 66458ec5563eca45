"""The ties between a lower bound's pools and the real nodes, and the limits that all kinds share."""

from fractions import Fraction as F

import pytest

from hetcdc_exact._least_load.checker.common import affordable, require_steps, step_cost
from hetcdc_exact._least_load.evidence import (
    ChainBound,
    EntropyBound,
    MeanEntropyBound,
    OwnMessageChainBound,
    Pool,
    WeightedBound,
)
from tests.least_load.checker.listing import (
    TINY,
    UNRELATED,
    lower,
    mean_pools,
    normalised,
    past_limit,
    refused,
    shares,
)

KINDS = {
    "entropy": lambda pools, prices: EntropyBound(pools, {}, prices),
    "mean-w": lambda pools, prices: MeanEntropyBound(EntropyBound(pools, {}, prices), (F(0),) * len(pools)),
    "chains": lambda pools, prices: ChainBound(pools, {}, prices),
    "own-messages": lambda pools, prices: OwnMessageChainBound(pools, {}, prices),
    "weighted": lambda pools, prices: WeightedBound(pools, F(0), prices),
}
M, W = (F(1), F(1, 3), F(0), F(1, 3), F(5, 7), F(1, 2)), normalised([2, 5, 3, 0, 7, 4])
# The least and the greatest w of a pool come first, in the middle and last. Two nodes of a pool share an m.
PARTITIONS = [[(3, 1, 0), (5, 2, 4)], [(1, 0, 3), (2, 4, 5)], [(0, 3, 1), (4, 5, 2)]]
FREE = (F(0), F(0))


def tight_pools(kind, parts=PARTITIONS[0], m=M, w=W):
    return mean_pools(parts, m, w, max if kind == "weighted" else min)


def with_pool(pools, c, **changes):
    return (*pools[:c], pools[c]._replace(**changes), *pools[c + 1 :])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("m", "w", "parts"),
    [*((M, W, parts) for parts in PARTITIONS), (UNRELATED, "computation", [(0, 1), (3, 2)])],
    ids=["first", "second", "third", "unrelated"],
)
def test_a_pool_may_state_its_mean_m_and_its_extreme_w_and_nothing_stronger(kind, m, w, parts):
    pools = tight_pools(kind, parts, m, shares(m, w))
    assert lower(m, w, KINDS[kind](pools, FREE)) <= 0
    for c, pool in enumerate(pools):
        with refused(f"pool {c + 1} may map more"):
            lower(m, w, KINDS[kind](with_pool(pools, c, m=pool.m - TINY), FREE))
        stronger = pool.w - TINY if kind == "weighted" else pool.w + TINY
        with refused(f"pool {c + 1} has a {'greater' if kind == 'weighted' else 'smaller'} w"):
            lower(m, w, KINDS[kind](with_pool(pools, c, w=stronger), FREE))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("c", [0, 1])
def test_malformed_pools_and_prices_are_refused(kind, c):
    pools = tuple(pool._replace(m=F(1), w=F(kind == "weighted")) for pool in tight_pools(kind))
    own, other = pools[c].nodes, pools[1 - c].nodes
    for changes, reason in (
        ({"nodes": (6, *own[1:])}, "does not have"),
        ({"nodes": (*own[:2], -1)}, "does not have"),
        ({"nodes": (*own[:2], own[0])}, "twice"),
        ({"nodes": (other[0], *own[1:])}, "twice"),
        ({"nodes": ()}, f"pool {c + 1} must be whole nodes"),
        ({"parts": (1, 1, 1)}, f"pool {c + 1} must be whole nodes"),
        ({"m": -TINY}, "negative"),
        ({"w": -TINY}, "negative"),
    ):
        with refused(reason):
            lower(M, W, KINDS[kind](with_pool(pools, c, **changes), FREE))
    for prices, reason in (
        (FREE[:1], "one price"),
        ((*FREE, F(0)), "one price"),
        (tuple(-TINY * (i == c) for i in range(2)), "negative"),
    ):
        with refused(reason):
            lower(M, W, KINDS[kind](pools, prices))
    with refused("no pools"):
        lower(M, W, KINDS[kind]((), ()))
    if kind != "weighted":
        with refused("every node"):
            lower(M, W, KINDS[kind](with_pool(pools, c, nodes=own[1:]), FREE))


def test_a_bound_may_have_64_pools_and_no_more():
    def one_pool_each(K):
        pools = tuple(Pool((k,), F(1), F(1)) for k in range(K))
        return lower(f"{K}x1", "even", WeightedBound(pools, F(1), (F(0),) * K))

    assert one_pool_each(64) <= 0
    with past_limit("65 pools"):
        one_pool_each(65)


def test_a_common_denominator_may_have_100_000_bits_and_no_more():
    def priced_at(bits):
        pools = (Pool((0,), F(1), F(1)), Pool((1,), F(1), F(1)))
        return lower("1,1", "even", WeightedBound(pools, F(1), (F(1, 2 ** (bits - 2)), F(1, 3))))

    assert priced_at(100_000) <= 0
    with past_limit("common denominator"):
        priced_at(100_001)


@pytest.mark.parametrize(
    ("numbers", "w"), [([F(2**1023), F(1)], F(0)), ([F(1)], F(2**1023)), ([F(1, 2**1023)], F(0))]
)
def test_one_long_numerator_or_denominator_makes_every_step_count_twice(numbers, w):
    assert affordable([Pool((0,), F(1), w)], numbers, 0, 0) == (numbers[0].denominator, 2)


def test_a_bound_may_take_five_million_steps_and_no_more():
    require_steps(5_000_000)
    with past_limit("5,000,000 steps"):
        require_steps(5_000_001)
    assert [step_cost(bits) for bits in (1023, 1024, 3 * 1024, 97 * 1024)] == [1, 2, 5, 1274]
