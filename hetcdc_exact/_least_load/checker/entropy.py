"""The value of a sum of inequalities between the entropies of the messages.

docs/evidence/entropy.md and docs/evidence/mean-w.md have the proofs, whose names are used here. A *state*
(F, W) is what is known; x is the entropy of one node's message given a state, and g the sum of x over the
nodes. U(F) is the share of the files that no node of F maps. The evidence's inequalities add up to

    g(∅, ∅) ≥ Σ ρ·x + Σ μ·w·U(F).

That gives each set T a *cost* Σ μ·w·P(F misses T). The bound is the least, over all sets, of the cost plus
the price of T's nodes, less the price of all that the nodes may map.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, product
from math import ceil, comb, lcm, prod
from operator import mul, sub
from typing import NamedTuple

from hetcdc_exact._least_load.checker.common import (
    Setting,
    affordable,
    floored_shares,
    moved,
    priced,
    require,
    require_easier,
    require_outsider,
    within,
)
from hetcdc_exact._least_load.evidence import MAX_POOLS, Counts, EntropyBound, MeanEntropyBound, Step

_UNIT = 10**18
"""A node's own w is rounded down to a whole multiple of one over this."""


class _State(NamedTuple):
    mapping: Counts
    """F: the values of all the files that these nodes map are known."""
    reducing: Counts
    """W, a part of F: so are the values of all the functions that these nodes reduce."""


class _Sum(NamedTuple):
    """The sum of the inequalities."""

    mu: Sequence[Mapping[Counts, Fraction]]
    """For each pool, the μ of its w, by the counts of the nodes outside F."""
    overdrawn: Fraction
    """δ, the sum of the negative ρ without its sign. Each x is at most L, so L·(1 + δ) ≥ Σ μ·w·U(F)."""


def entropy_value(setting: Setting, bound: EntropyBound) -> Fraction:
    """Return the bound in which each node counts with its pool's stated w."""
    _require_fit(setting, bound, more_numbers=(), passes=1)
    mu, overdrawn = added_up(bound)
    with_w: dict[Counts, Fraction] = defaultdict(Fraction)
    for of_pool, pool in zip(mu, bound.pools, strict=True):
        for outside, times in of_pool.items():
            with_w[outside] += times * pool.w
    unit = lcm(*(x.denominator for x in [*with_w.values(), *bound.prices]))
    return _cheapest(_summed_over_sets(with_w, unit, _sizes(bound)), unit, bound) / (1 + overdrawn)


def mean_entropy_value(setting: Setting, evidence: MeanEntropyBound) -> Fraction:
    """Return the bound in which a node outside T counts with the mean w of its pool's nodes outside T.

    A node also pays β times its own w. Given T's counts, cost and price are linear in the w that T holds of
    each pool. So they are least where T has the pool's greatest w, or its least.
    """
    bound, w_prices = evidence.bound, evidence.w_prices
    require(len(w_prices) == len(bound.pools), "there must be one price of w for each pool")
    _require_fit(setting, bound, more_numbers=w_prices, passes=2 * len(w_prices))
    sizes, (mu, overdrawn) = _sizes(bound), added_up(bound)
    numbers = [*bound.prices, *w_prices, *(times for of_pool in mu for times in of_pool.values())]
    unit = lcm(*(x.denominator for x in numbers))
    costs: dict[Counts, int] = defaultdict(int)  # With the part of the prices that β makes.
    for c, (pool, n) in enumerate(zip(bound.pools, sizes, strict=True)):
        w, beta = floored_shares(setting.shares, pool, _UNIT), int(w_prices[c] * unit)
        budget = sum(ceil(w_k * setting.m[k]) for w_k, k in zip(w, pool.nodes, strict=True))
        least = [0, *accumulate(sorted(w))]  # At i, the sum of the pool's i least w.
        for t, factor in _summed_over_sets(mu[c], unit, sizes).items():
            sets, outside = _sets_with(t, sizes), n - t[c]
            costs[t] += min(
                factor * ((least[n] - held) // max(1, outside)) + sets * beta * (held - budget)
                for held in (least[t[c]], least[n] - least[outside])
            )
    return _cheapest(costs, unit * _UNIT, bound) / (1 + overdrawn)


def _sizes(bound: EntropyBound) -> Counts:
    return tuple(len(pool.nodes) for pool in bound.pools)


def _require_fit(
    setting: Setting, bound: EntropyBound, more_numbers: Sequence[Fraction], passes: int
) -> None:
    """Confirm that the pools fit the cluster, and that so many ``passes`` over all counts are affordable."""
    sizes = _sizes(bound)
    # One more pool is refused anyway, and the product of very many would itself take long.
    counts = prod(n + 1 for n in sizes[:MAX_POOLS])
    per_count, per_inequality = 8 * len(sizes) + sum(sizes) // 8, 8 + 2 * len(sizes)
    steps = passes * counts * per_count + len(bound.multipliers) * per_inequality
    numbers = [*bound.multipliers.values(), *bound.prices, *more_numbers]
    affordable(bound.pools, numbers, steps, len(setting.m))
    require_easier(setting.m, setting.shares, bound.pools, bound.prices)


def added_up(bound: EntropyBound) -> _Sum:
    """Start from g(∅, ∅), and trade the left side of each inequality for its right side."""
    sizes = _sizes(bound)
    rho: dict[tuple[int, _State], Fraction] = defaultdict(Fraction)
    mu: list[dict[Counts, Fraction]] = [defaultdict(Fraction) for _ in sizes]

    def add_g(state: _State, times: Fraction) -> None:
        """Add the x of every node outside F. The message of a node in F is known, so its x is 0."""
        for c, n in enumerate(sizes):
            rho[c, state] += times * (n - state.mapping[c])

    nobody = (0,) * len(sizes)
    add_g(_State(nobody, nobody), Fraction(1))
    for step, times in bound.multipliers.items():
        before, after = _State(step.mapping, step.reducing), _next_state(step, sizes)
        if step.sender is None:  # g(before) ≥ g(after) + w·U(F)
            add_g(before, -times)
            add_g(after, times)
            mu[step.joins][tuple(map(sub, sizes, step.mapping))] += times
        else:  # x(before) ≥ x(after)
            rho[step.sender, before] -= times
            rho[step.sender, after] += times
    return _Sum(mu, overdrawn=-sum((x for x in rho.values() if x < 0), Fraction(0)))


def _next_state(step: Step, sizes: Counts) -> _State:
    """Return the state after the step, once the step is known to name a true inequality."""
    rule, F, W, joins, sender = step
    require(within(F, sizes) and within(W, F), "an inequality names a state that does not exist")
    require(rule in ("maps", "reduces", "decodes"), "there is no inequality of that name")
    require((sender is None) == (rule == "decodes"), "only maps and reduces have a sender, and they need one")
    after = _State(moved(F, joins, 1, sizes), W) if rule == "maps" else _State(F, moved(W, joins, 1, F))
    if sender is not None:
        require_outsider(after.mapping, sender, sizes)
    return after


def _summed_over_sets(mu: Mapping[Counts, Fraction], unit: int, sizes: Counts) -> dict[Counts, int]:
    """Return, at t, the sum of unit·Σ μ·P(F misses T) over all the sets T with the counts t.

    If s counts the nodes outside F, then F misses ∏ C(s, t) of those sets. Running sums apply that factor by
    Pascal's rule, for one pool at a time: t + 1 of them, from the top down, leave Σ_s μ_s·C(s, t) at t.
    """
    sums = {s: int(mu.get(s, 0) * unit) for s in product(*(range(n + 1) for n in sizes))}
    for c, n in enumerate(sizes):
        for start in [t for t in sums if t[c] == 0]:
            line = [(*start[:c], s, *start[c + 1 :]) for s in range(n + 1)]
            running = [sums[s] for s in reversed(line)]
            for t in line:
                running = list(accumulate(running))
                sums[t] = running.pop()
    return sums


def _sets_with(t: Counts, sizes: Counts) -> int:
    return prod(map(comb, sizes, t))


def _cheapest(costs: Mapping[Counts, int], unit: int, bound: EntropyBound) -> Fraction:
    """Return the least cost plus price of a set that is not empty, less the price of the budgets.

    ``costs`` has, at t, a set's cost times ``unit`` and the number of sets with those counts.
    """
    sizes, prices = _sizes(bound), [int(price * unit) for price in bound.prices]
    least = min(
        Fraction(cost, _sets_with(t, sizes)) + sum(map(mul, prices, t)) for t, cost in costs.items() if any(t)
    )
    return least / unit - priced(bound.pools, bound.prices)
