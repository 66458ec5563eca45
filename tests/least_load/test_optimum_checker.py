"""The programs on pools, against the same programs node by node. The guards' tests are in checker/."""

import random
from collections import defaultdict
from fractions import Fraction as F
from itertools import product

import pytest

from hetcdc_exact import allocate, function_assignment, least_load
from hetcdc_exact._least_load.checker import lower_value, upper_value
from hetcdc_exact._least_load.entropy import entropy_bound_at, entropy_program, entropy_size
from hetcdc_exact._least_load.evidence import (
    EntropyBound,
    Pool,
    Step,
    XorDesign,
)
from hetcdc_exact._least_load.pools import Pooling, groupings, pools_of
from hetcdc_exact._least_load.weighted import weighted_bound
from hetcdc_exact._least_load.xor import best_delivery, best_design
from hetcdc_exact._solvers.linear import solve
from hetcdc_exact.assignment import weights

WITH_CLASSES = [("2x1/4,2x2/3", "even"), ("1/2,1/5,1/2,1/2", "1/10,7/10,1/10,1/10"), ("2x0,2x3/4", "even")]


def value(m, w, evidence):
    cluster = allocate(m), w, weights(allocate(m), w)
    return (upper_value if isinstance(evidence, XorDesign) else lower_value)(*cluster, evidence)


def entropy_bound(pools, states):
    return entropy_bound_at(pools, solve(entropy_program(pools, states)))


def single_nodes(m, w):
    return tuple(
        Pool((k,), *x) for k, x in enumerate(zip(allocate(m).m, function_assignment(m, w), strict=True))
    )


@pytest.mark.parametrize(("m", "w"), WITH_CLASSES)
def test_programs_by_classes_agree_with_the_plain_ones(m, w):
    def bounds(pools):
        weighted = weighted_bound(pools, F(1), False)[0]
        found = [weighted, entropy_bound(pools, 2), entropy_bound(pools, 3), best_design(pools)]
        return [value(m, w, evidence) for evidence in found]

    by_classes = bounds(pools_of(m, w))
    assert by_classes == bounds(single_nodes(m, w)) == sorted(by_classes)


@pytest.mark.parametrize(("m", "w"), WITH_CLASSES)
def test_an_inequality_between_pools_is_the_mean_of_those_between_nodes(m, w):
    pooled, nodes = entropy_bound(pools_of(m, w), 3), range(4)
    pool_of = {k: c for c, pool in enumerate(pooled.pools) for k in pool.nodes}
    instances = defaultdict(list)
    for state, k in product(product(range(3), repeat=4), nodes):
        f, u = (tuple(int(x >= level) for x in state) for level in (1, 2))
        counts = [tuple(sum(x[i] for i in pool.nodes) for pool in pooled.pools) for x in (f, u)]
        senders = [j for j in nodes if not f[j] and j != k]
        named = [[("maps", j) for j in senders], [("decodes", None), *(("reduces", j) for j in senders)], []]
        for rule, j in named[state[k]]:
            instances[Step(rule, *counts, pool_of[k], pool_of.get(j))].append(Step(rule, f, u, k, j))
    spread = {x: y / len(instances[step]) for step, y in pooled.multipliers.items() for x in instances[step]}
    plain = EntropyBound(single_nodes(m, w), spread, tuple(pooled.prices[pool_of[k]] for k in nodes))
    assert value(m, w, plain) == value(m, w, pooled) > 0


@pytest.mark.parametrize("seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 25))])
def test_merged_and_split_pools_never_cross_the_least_load(seed):
    rng = random.Random(seed)
    m = [F(rng.randint(0, 19), 20) for _ in range(2)] + [F(rng.randint(10, 19), 20) for _ in range(2)]
    sizes = [1 + seed, *(rng.randint(0, 9) for _ in range(3))]
    w = tuple(F(x, sum(sizes)) for x in sizes)
    least, pooling = least_load(m, w), Pooling(allocate(m), weights(allocate(m), w))
    for grouping in pooling.groupings:
        assert value(m, w, entropy_bound(pooling.stronger(grouping), 3)) <= least.lower
        assert value(m, w, weighted_bound(*pooling.weighted(grouping), False)[0]) <= least.lower
        if sum(pool.size * pool.m for pool in pooling.weaker(grouping)) >= 1:
            assert value(m, w, best_design(pooling.weaker(grouping))) >= least.upper
    for grouping in groupings(pooling.classes[:-1]):
        assert value(m, w, weighted_bound(*pooling.weighted(grouping), True)[0]) <= least.lower
    for count in (2, 3):
        assert value(m, w, best_design(pooling.split(count), 4)) >= least.upper


def test_delivery_for_a_fixed_placement():
    pools = pools_of("4x1/2", "even")
    loads = [value("4x1/2", "even", best_delivery(pools, {(r,): F(1)})) for r in (1, 2)]
    assert loads == [F(3, 4), F(1, 4)]


@pytest.mark.parametrize("states", [2, 3])
def test_the_stated_size_is_about_the_number_of_rows(states):
    for m in ("0.2,0.3,0.4,0.5,0.6", "5x0.1,3x0.4"):
        pools = pools_of(m, "even")
        rows = len(entropy_program(pools, states).rows)
        assert 0.8 * rows < entropy_size([pool.size for pool in pools], states) < 1.3 * rows
