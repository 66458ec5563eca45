"""Section IV-D: the smallest sub-batch and the smallest share, and the rules for N and Q drawn from them."""

from __future__ import annotations

from hetcdc_exact import estimated_files, estimated_functions
from hetcdc_exact._claims.sampling.cases import Case
from hetcdc_exact._claims.subsets import subsets_of
from hetcdc_exact._claims.tactics.steps import at, have, merge, split
from hetcdc_exact._claims.trusted.terms import (
    Expr,
    If,
    Max,
    Product,
    all_of,
    body_at,
    eq,
    for_all,
    substitute,
)

from ..mathematics.sums import by_adding_members, differ_at, h, has_members, scale_maximum, subset_where
from .section_2_model import SORTED, K, N, Psi, Q, S, i, is_whole, k, m
from .section_3b1_allocation import (
    BATCH_SIGN,
    BATCHES_RISE,
    HIGH_BATCH,
    LOW_BATCH,
    LOW_SURPLUS,
    P,
    allocated,
    l,
    lam,
    minimum,
    r,
    xi,
)
from .section_3b2_sub_batches import factors, size
from .section_4ab_theorems_2_3 import (
    COMPUTATION_AWARE,
    SHUFFLE_AWARE,
    SHUFFLE_RISES,
    odds,
    surplus,
    w_Com,
    w_Shu,
)

SECTION = "IV-D. Numbers of files and functions"
part, surplus = allocated.section(SECTION), surplus.section(SECTION)
owners = part.each(k, 1, K)

# ---- The smallest sub-batch of each batch -----------------------------------------------------------------


def lesser(i: Expr) -> Expr:
    """min(P, 1 - P) of node i."""
    return minimum(P[i], 1 - P[i])


_least_factors = Product(i, 1, K, If(eq(i, k), 1, If(i <= r, 1, lesser(i))))
smallest = owners.define("smallest-sub-batch", "smallest", l[k] * _least_factors)


def _times(left: Expr, right: Expr) -> Expr:
    return Product(i, 1, K, body_at(left, i) * body_at(right, i))


NONE_SMALLER = (
    owners.each(Psi, *subsets_of(K))
    .given(size[k, Psi] > 0)
    .claim(
        "no-smaller-sub-batch",
        size[k, Psi] >= smallest[k],
        BATCH_SIGN,
        have(_times(factors, _least_factors) <= _times(factors, factors), LOW_SURPLUS),
        have(
            factors * _least_factors <= factors * factors,
            merge(factors, _least_factors),
            merge(factors, factors),
        ),
        have(factors > 0, size[k, Psi], l[k] * factors > 0, factors >= 0),
        _least_factors <= factors,
        size,
        smallest,
        title="No sub-batch of node k that has any file is smaller than smallest[k]",
    )
)


def _is_rare(node: Expr) -> Expr:
    return If(eq(node, k), 0, If(node <= r, 0, If(P[node] <= 1 - P[node], 1, 0)))


rarest = owners.each(h, 0, K).define("rarest-set", "rarest", subset_where(_is_rare))
_RAREST = owners.each(h, 0, K).claim(
    "rarest-set-members",
    has_members(lambda top: rarest[k, top], _is_rare),
    by_adding_members(lambda top: rarest[k, top], _is_rare),
)
ATTAINED = owners.using(_RAREST, at(_RAREST, k, K)).claim(
    "smallest-sub-batch-exists",
    eq(size[k, rarest[k, K]], smallest[k]),
    LOW_SURPLUS,
    eq(substitute(factors, {Psi: rarest[k, K]}), _least_factors),
    size,
    smallest,
    title="One sub-batch of node k has just that size",
)

# ---- The smallest of all, and the rule for N --------------------------------------------------------------

_high = Product(i, r + 1, K, lesser(i))
_all_high = Product(i, 1, K, If(i <= r, 1, lesser(i)))
_PRODUCTS = owners.claim(
    "smallest-by-owner",
    all_of(_high > 0, eq(_least_factors * If(k <= r, 1, lesser(k)), _high)),
    have(
        eq(_all_high, _high),
        eq(Product(i, 1, r, If(i <= r, 1, lesser(i))), Product(i, 1, r, 1)),
        eq(Product(i, r + 1, K, If(i <= r, 1, lesser(i))), _high),
        split(_all_high, r),
    ),
    have(eq(_least_factors * If(k <= r, 1, lesser(k)), _all_high), *differ_at(_least_factors, _all_high, k)),
)
_HIGH_POSITIVE = part.claim("lesser-product-positive", _high > 0)

part.given(r >= 1).claim(
    "least-files-some-low",
    all_of(eq(smallest[1], l[1] * _high), for_all(k, 1, K, smallest[k] >= l[1] * _high)),
    BATCH_SIGN,
    smallest,
    at(_PRODUCTS, 1),
    have(
        for_all(k, 1, K, smallest[k] >= l[1] * _high),
        at(_PRODUCTS, k),
        _least_factors >= 0,
        _least_factors * If(k <= r, 1, lesser(k)) <= _least_factors,
        _least_factors >= _high,
        at(BATCHES_RISE, 1, k),
        l[1] * _high <= l[k] * _least_factors,
    ),
    title="If r > 0, the least sub-batch is l[1] times the product of min(P, 1 - P) over the HighCL nodes",
)

_largest = Max(k, 1, K, lesser(k))
no_low = part.given(eq(r, 0)).using(_HIGH_POSITIVE)
no_low = no_low.using(
    no_low.each(k, 1, K).claim("smallest-positive", smallest[k] > 0, smallest, HIGH_BATCH, l[k] > 0)
)
_INVERSE = no_low.each(k, 1, K).claim(
    "smallest-without-low",
    eq(1 / smallest[k], K / _high * lesser(k)),
    have(eq(l[k], 1 / K), HIGH_BATCH, lam, xi),
    _least_factors > 0,
    at(_PRODUCTS, k),
    eq(_high, _least_factors * lesser(k)),
    smallest,
)
NO_LOW = no_low.claim(
    "least-files-no-low",
    eq(Max(k, 1, K, 1 / smallest[k]), K * _largest / _high),
    _INVERSE,
    K / _high >= 0,
    scale_maximum(_largest, K / _high),
    eq(Max(k, 1, K, 1 / smallest[k]), Max(k, 1, K, K / _high * lesser(k))),
    title="If r = 0, the least sub-batch is 1/K times that product without its largest factor",
)

mapping = part.given(m[1] > 0).using(_HIGH_POSITIVE)
_FIRST_BATCH = mapping.given(r >= 1).claim("first-batch-positive", l[1] > 0, LOW_BATCH)
N_rule = mapping.define(
    "files-rule",
    "N_rule",
    If(r >= 1, 1 / (l[1] * _high), K * _largest / _high),
    _FIRST_BATCH,
    title="The paper's estimate of N: one over the least sub-batch",
    library=lambda case: estimated_files(case.allocation),
)[()]
LEAST_FILES = mapping.searched(
    "least-files",
    "The least N, a least common multiple, is a whole multiple of that estimate and makes every "
    "sub-batch whole",
    all_of(
        eq(is_whole[N / N_rule], 1),
        for_all(k, 1, K, for_all(Psi, *subsets_of(K), eq(is_whole[N * size[k, Psi]], 1))),
    ),
)
mapping.erratum(
    "files-rule-as-least",
    "Read as the least N, the estimate is wrong: that the least sub-batch be whole is necessary, not "
    "sufficient",
    eq(N, N_rule),
    witness=Case("3/5,2/3,11/15"),
    corrected=LEAST_FILES,
)

# ---- The rules for Q --------------------------------------------------------------------------------------

LEAST_COMPUTATION = owners.claim(
    "least-computation-aware-share",
    w_Com[k] >= m[1] / S,
    w_Com,
    at(SORTED, 1, k),
    title="The least computation-aware share is m[1]/S, so Q must be a multiple of S/m[1]",
)
Q_Com = mapping.define(
    "functions-rule-computation",
    "Q_Com",
    S / m[1],
    library=lambda case: estimated_functions(case.allocation, "computation"),
)[()]
mapping.given(COMPUTATION_AWARE).erratum(
    "computation-rule-as-least",
    "Read as the least Q for w_Com, S/m[1] is wrong: it is necessary, not sufficient",
    eq(Q, Q_Com),
    witness=Case("1/2,3/4,3/4", "computation"),
    corrected=LEAST_COMPUTATION,
)

_first_odds = P[r + 1] / (1 - P[r + 1])
LEAST_SHUFFLE = surplus.each(k, r + 1, K).claim(
    "least-shuffle-aware-share",
    w_Shu[k] >= _first_odds / odds,
    at(SHUFFLE_RISES, r + 1, k),
    have(eq(w_Shu[r + 1], _first_odds / odds), w_Shu),
    title="The least shuffle-aware share of a HighCL node is that of node r + 1, so Q must be a multiple "
    "of its inverse",
)
Q_Shu = surplus.define(
    "functions-rule-shuffle",
    "Q_Shu",
    odds / _first_odds,
    library=lambda case: estimated_functions(case.allocation, "shuffle"),
)[()]
part.given(SHUFFLE_AWARE).erratum(
    "shuffle-rule-as-least",
    "Read as the least Q for w_Shu, the estimate is wrong: it is necessary, not sufficient",
    eq(Q, Q_Shu),
    witness=Case("3/5,4/5,4/5", "shuffle"),
    corrected=LEAST_SHUFFLE,
)
