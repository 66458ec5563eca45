"""The weighted bound, on all the nodes and on some of them."""

import random
from fractions import Fraction as F

import pytest

from hetcdc_exact._least_load.checker import weighted
from hetcdc_exact._least_load.evidence import Pool, WeightedBound
from tests.least_load.checker.listing import (
    TINY,
    UNRELATED,
    awkward_cluster,
    by_node,
    lower,
    mean_pools,
    priced_bound,
    refused,
    shares,
    split,
)


def listed(m, w, bound):
    """The bound in which the nodes of T count with ``w``, set by set."""
    G = {k for pool in bound.pools for k in pool.nodes}

    def cost(T):
        return (bound.share - sum(w[k] for k in T & G)) / (len(T & G) + (len(G) < len(m)))

    return priced_bound(m, cost, by_node(bound.pools, bound.prices))


def random_bound(rng, m, w, parts):
    prices = tuple(F(rng.randint(0, 9), rng.choice([11, 37, 190, 1000])) for _ in parts)
    return WeightedBound(mean_pools(parts, m, w, max), sum(w[k] for part in parts for k in part), prices)


@pytest.mark.parametrize("outsiders", [0, 1, 2])
@pytest.mark.parametrize("seed", range(20))
def test_the_bound_is_that_of_the_cheapest_set(seed, outsiders):
    rng = random.Random(seed)
    m, w = awkward_cluster(rng)
    nodes = rng.sample(range(len(m)), len(m) - outsiders)
    single = random_bound(rng, m, w, [(k,) for k in nodes])
    assert lower(m, w, single) == listed(m, w, single)
    pooled = random_bound(rng, m, w, split(rng, nodes))
    greatest_w = by_node(pooled.pools, [pool.w for pool in pooled.pools])
    assert listed(m, greatest_w, pooled) <= lower(m, w, pooled) <= listed(m, w, pooled)


@pytest.mark.parametrize("seed", range(20))
def test_pools_of_equal_nodes_lose_nothing(seed):
    m, w = (F(1, 5), F(1), F(1, 5), F(0), F(1, 5), F(0)), tuple(F(x, 13) for x in (3, 2, 3, 1, 3, 1))
    bound = random_bound(random.Random(seed), m, w, [(4, 0, 2), (3, 5), (1,)][: 2 + seed % 2])
    assert lower(m, w, bound) == listed(m, w, bound)


@pytest.mark.parametrize("parts", [[(2, 0), (3, 1)], [(3, 0), (1,)], [(0,)], [(3,)]])
@pytest.mark.parametrize("w", ["computation", (F(1, 10), F(4, 10), F(3, 10), F(2, 10))])
def test_the_stated_share_may_be_the_pools_own_and_no_more(parts, w):
    bound = random_bound(random.Random(0), UNRELATED, shares(UNRELATED, w), parts)
    assert lower(UNRELATED, w, bound) <= listed(UNRELATED, shares(UNRELATED, w), bound)
    with refused("stated share"):
        lower(UNRELATED, w, WeightedBound(bound.pools, bound.share + TINY, bound.prices))
    with refused("negative"):
        lower(UNRELATED, w, WeightedBound(bound.pools, -TINY, bound.prices))


def stopped_early(count, size, bits):
    """Return the bound times 10^12, where a share of so many bits makes each step count as many."""
    K = count * size
    pools = tuple(Pool(tuple(range(c, K, count)), F(1, 8), F(1, K)) for c in range(count))
    prices = tuple(F(64 + c % 3, K * K) for c in range(count))
    return int(lower(f"{K}x1/8", "even", WeightedBound(pools, 1 - F(1, 2**bits), prices)) * 10**12)


@pytest.mark.parametrize(
    ("count", "size", "bits", "value"),
    [(64, 8, 99_000, 12245723179), (50, 20, 80_000, 6723889261), (2, 4500, 99_000, 766684089)],
)
def test_a_search_that_runs_out_of_steps_keeps_the_value_of_format_1(count, size, bits, value):
    assert stopped_early(count, size, bits) == value
    assert value < stopped_early(count, size, 100)


def test_each_range_of_sizes_is_bounded_as_in_format_1(monkeypatch):
    pools = tuple(Pool(tuple(range(c, 24, 3)), F(1, 8), F(1, 24)) for c in range(3))
    evidence, bounds = WeightedBound(pools, F(1), (F(0), F(1, 24), F(1, 12))), []
    for steps in (19, 20, 38, 39, 58, 77):  # A range takes 19.
        monkeypatch.setattr(weighted, "_SEARCH_STEPS", steps)
        bounds.append(str(lower("24x1/8", "even", evidence)))
    assert bounds == ["-7/72", "-5/72", "-5/72", "-5/72", "-11/216", "-1/24"]
