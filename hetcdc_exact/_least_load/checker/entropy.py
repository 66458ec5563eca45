"""The value of a combination of inequalities between the entropies of the messages."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, product
from math import ceil, comb, lcm, prod

from hetcdc_exact._least_load.checker.common import (
    Setting,
    affordable,
    floored_shares,
    moved,
    priced,
    require,
    require_easier,
    within,
)
from hetcdc_exact._least_load.evidence import MAX_POOLS, Counts, EntropyBound, MeanEntropyBound, Step
from hetcdc_exact.assignment import Weights

_UNIT = 10**18
"""A node's own w is rounded down to a whole multiple of one over this."""


def entropy_value(setting: Setting, bound: EntropyBound) -> Fraction:
    """Return the bound in which each node counts with its pool's stated w."""
    m, shares = setting.m, setting.shares
    sizes, weights, overdrawn = _combined(m, shares, bound, (), 1)
    together: dict[Counts, Fraction] = defaultdict(Fraction)
    for weight, pool in zip(weights, bound.pools, strict=True):
        for s, y in weight.items():
            together[s] += y * pool.w
    unit = lcm(*(x.denominator for x in [*together.values(), *bound.prices]))
    return _value(_pascal_sums(together, unit, sizes), unit, bound, overdrawn)


def mean_entropy_value(setting: Setting, evidence: MeanEntropyBound) -> Fraction:
    """Return the bound in which a node outside T counts with the mean w of its pool's nodes outside T.

    Given T's counts, its term is linear in the w that it has from each pool. So the term is least where T has
    a pool's greatest w, or its least.
    """
    m, shares = setting.m, setting.shares
    bound, w_prices = evidence.bound, evidence.w_prices
    require(len(w_prices) == len(bound.pools), "there must be one price of w for each pool")
    sizes, weights, overdrawn = _combined(m, shares, bound, w_prices, 2 * len(w_prices))
    numbers = [*bound.prices, *w_prices, *(y for weight in weights for y in weight.values())]
    unit = lcm(*(x.denominator for x in numbers))
    sums: dict[Counts, int] = defaultdict(int)
    for c, (pool, weight, n) in enumerate(zip(bound.pools, weights, sizes, strict=True)):
        w, price = floored_shares(shares, pool, _UNIT), int(w_prices[c] * unit)
        budget = sum(ceil(w_k * m[k]) for w_k, k in zip(w, pool.nodes, strict=True))
        least = [0, *accumulate(sorted(w))]
        for t, total in _pascal_sums(weight, unit, sizes).items():
            ways, lacking = prod(map(comb, sizes, t)), n - t[c]
            sums[t] += min(
                total * ((least[n] - held) // max(1, lacking)) + ways * price * (held - budget)
                for held in (least[t[c]], least[n] - least[lacking])
            )
    return _value(sums, unit * _UNIT, bound, overdrawn)


def _combined(
    m: Sequence[Fraction], shares: Weights, bound: EntropyBound, more: Sequence[Fraction], passes: int
) -> tuple[Counts, Sequence[Mapping[Counts, Fraction]], Fraction]:
    """Add up the inequalities. Return the pools' sizes, each one's weights, and what is overdrawn.

    The limit on work allows for ``more`` numbers, and for so many ``passes`` over the sets.
    """
    pools, multipliers = bound.pools, bound.multipliers
    sizes = tuple(len(pool.nodes) for pool in pools)
    steps = passes * prod(n + 1 for n in sizes[:MAX_POOLS]) * (8 * len(sizes) + sum(sizes) // 8)
    steps += len(multipliers) * (8 + 2 * len(sizes))
    affordable(pools, [*multipliers.values(), *bound.prices, *more], steps, len(m))
    require_easier(m, shares, pools, bound.prices)

    # g(∅, ∅) less the combination is Σ rest·x + Σ weight·w·A(S), with weights for each pool's w.
    rest: dict[tuple[int, Counts, Counts], Fraction] = defaultdict(Fraction)
    weights: list[dict[Counts, Fraction]] = [defaultdict(Fraction) for _ in pools]

    def add_g(f: Counts, u: Counts, times: Fraction) -> None:
        for c, n in enumerate(sizes):
            rest[c, f, u] += times * (n - f[c])

    add_g((0,) * len(sizes), (0,) * len(sizes), Fraction(1))
    for step, y in multipliers.items():
        f, u = step.mapping, step.reducing
        next_f, next_u = _next_state(step, sizes)
        if step.sender is None:
            add_g(f, u, -y)
            add_g(f, next_u, y)
            weights[step.joins][tuple(n - count for n, count in zip(sizes, f, strict=True))] += y
        else:
            rest[step.sender, f, u] -= y
            rest[step.sender, next_f, next_u] += y
    # Every x is at most L, so L·(1 + overdrawn) is at least Σ weight·w·A(S).
    overdrawn = -sum(x for x in rest.values() if x < 0)
    return sizes, weights, Fraction(overdrawn)


def _next_state(step: Step, sizes: Counts) -> tuple[Counts, Counts]:
    """Return the state after the step, once the step is known to name a true inequality."""
    rule, f, u, joins, sender = step
    require(within(f, sizes) and within(u, f), "an inequality names a state that does not exist")
    require(rule in ("maps", "reduces", "decodes"), "there is no inequality of that name")
    require((sender is None) == (rule == "decodes"), "only maps and reduces have a sender, and they need one")
    f, u = (moved(f, joins, 1, sizes), u) if rule == "maps" else (f, moved(u, joins, 1, f))
    if sender is not None:
        moved(f, sender, 1, sizes)
    return f, u


def _pascal_sums(weight: Mapping[Counts, Fraction], unit: int, sizes: Counts) -> dict[Counts, int]:
    """Return, at t, the sum over s of unit·weight·∏ C(s, t): by Pascal's rule, for one pool at a time."""
    sums = {t: int(weight.get(t, 0) * unit) for t in product(*(range(n + 1) for n in sizes))}
    for c, n in enumerate(sizes):
        for start in [t for t in sums if t[c] == 0]:
            line = [(*start[:c], s, *start[c + 1 :]) for s in range(n + 1)]
            running = [sums[s] for s in reversed(line)]
            for t in line:
                running = list(accumulate(running))
                sums[t] = running.pop()
    return sums


def _value(sums: Mapping[Counts, int], unit: int, bound: EntropyBound, overdrawn: Fraction) -> Fraction:
    """Return the bound from the least, over T ≠ ∅, of λ(T) + Σ weight·w·P(T ⊆ S).

    S is drawn evenly with its counts, so the chance is the product of C(s, t)/C(n, t) over the pools.
    ``sums`` lacks only the divisors.
    """
    sizes = [len(pool.nodes) for pool in bound.pools]
    whole = [int(price * unit) for price in bound.prices]
    terms = (
        Fraction(total, prod(map(comb, sizes, t))) + sum(price * x for price, x in zip(whole, t, strict=True))
        for t, total in sums.items()
        if any(t)
    )
    return (min(terms) / unit - priced(bound.pools, bound.prices)) / (1 + overdrawn)
