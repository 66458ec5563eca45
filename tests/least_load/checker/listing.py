"""What the checkers are tested against: small awkward clusters, and sums that list every set of nodes."""

from fractions import Fraction as F
from itertools import combinations, permutations, product

import pytest

from hetcdc_exact import LimitError
from hetcdc_exact._least_load.checker import EvidenceError, common, lower_value, upper_value
from hetcdc_exact._least_load.evidence import Pool
from hetcdc_exact.assignment import listed_shares, weights
from hetcdc_exact.cluster import allocate_with_full_nodes

TINY = F(1, 10**60)
"""Finer than any rounding in the checkers."""
ROUNDING = F(1, 10**15)
UNRELATED = [F(n, 7) + F(1, 10**400 + k) for n, k in ((5, 1), (2, 3), (6, 7), (3, 9))]
"""An m whose denominators share so little that weights in proportion to it stay fractions."""


def _cluster(m, w):
    allocation = allocate_with_full_nodes(m)
    return allocation, w, weights(allocation, w)


def lower(m, w, evidence):
    return lower_value(*_cluster(m, w), evidence)


def upper(m, w, evidence):
    return upper_value(*_cluster(m, w), evidence)


def shares(m, w):
    """Return a named w as a list."""
    return listed_shares(_cluster(m, w)[2])


def refused(reason):
    return pytest.raises(EvidenceError, match=reason)


def past_limit(what):
    return pytest.raises(LimitError, match=what)


def assert_takes(steps, check):
    """Assert that ``check`` runs if so many steps are allowed, and is refused with one fewer."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(common, "MAX_STEPS", steps)
        check()
        patch.setattr(common, "MAX_STEPS", steps - 1)
        with past_limit("steps"):
            check()


def normalised(numbers, total=1):
    return tuple(F(x) * total / sum(numbers) for x in numbers)


def changed(values, k, by):
    return tuple(x + by if i == k else x for i, x in enumerate(values))


def uneven_w(rng, K):
    """Return a w in which no two nodes are alike. Often one of them is 0."""
    return normalised(rng.sample(range(K + 3), K))


def awkward_cluster(rng):
    """Return an unsorted m and w for three to five nodes. An m is often 0 or 1."""
    K = rng.randint(3, 5)
    while sum(m := [F(rng.choice([0, 13, *range(14)]), 13) for _ in range(K)]) < 1:
        pass
    return tuple(m), uneven_w(rng, K)


def split(rng, nodes):
    """Return the nodes in a random order, in random parts."""
    order = rng.sample(list(nodes), len(nodes))
    ends = [*sorted(rng.sample(range(1, len(order)), rng.randint(0, min(2, len(order) - 1)))), len(order)]
    return [tuple(order[start:end]) for start, end in zip([0, *ends], ends, strict=False)]


def mean_pools(parts, m, w, pick=min):
    """Return pools with their mean m, and their least w or another that ``pick`` chooses."""
    return tuple(Pool(part, sum(m[k] for k in part) / len(part), pick(w[k] for k in part)) for part in parts)


def by_node(pools, numbers):
    """Give each node the number of its pool."""
    return {k: x for pool, x in zip(pools, numbers, strict=True) for k in pool.nodes}


def shuffles(pools):
    """Return every way to put the nodes of each pool in an order."""
    return list(product(*(permutations(pool.nodes) for pool in pools)))


def all_sets(K, smallest=1):
    return [frozenset(T) for size in range(smallest, K + 1) for T in combinations(range(K), size)]


def priced_bound(m, cost, prices):
    """Return the least of cost(T) + λ(T) over every set, less Σ λ·m. ``prices`` maps nodes to their λ."""
    least = min(cost(T) + sum(prices.get(k, 0) for k in T) for T in all_sets(len(m)))
    return least - sum(price * m[k] for k, price in prices.items())


def mapped_by(placement, K):
    return tuple(sum((share for T, share in placement.items() if k in T), F(0)) for k in range(K))


def group_by_group(K, wants):
    """Add up what every group sends, if node k wants ``wants(k, T)`` from the set T."""
    load = F(0)
    for G in all_sets(K, 2):
        d = [F(wants(k, G - {k})) for k in G]
        load += max(*d, sum(d) / (len(G) - 1))
    return load


def placement_load(placement, w):
    return group_by_group(len(w), lambda k, T: w[k] * placement.get(T, 0))
