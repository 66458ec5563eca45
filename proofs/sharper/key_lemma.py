"""The key lemma: S * L_A(m, w_Com) is at most 2 minus the sum of l[k] * m[k].

Let rho[k] be the share of the files that node k lacks which it is charged for in (20). It is at most 1, and
the extra files m[k] - l[k], weighted by it, add up to at most 1.
"""

from __future__ import annotations

from hetcdc_exact._claims.tactics.steps import at, by_cases, by_induction, have, split
from hetcdc_exact._claims.trusted.terms import Expr, If, Number, Sum, all_of, eq, for_all

from ..paper.section_2_model import BEYOND, K, S, k, m, u
from ..paper.section_3b1_allocation import (
    BATCH_AT_MOST,
    BATCH_SIGN,
    BATCHES_SUM,
    HIGH_BATCH,
    HIGH_SURPLUS,
    LOW_BATCH,
    P,
    allocated,
    l,
    lam,
    r,
    taken,
    xi,
)
from ..paper.section_3c1_theorem_1 import L_A
from ..paper.section_4ab_theorems_2_3 import (
    TELESCOPES,
    THEOREM_2,
    C,
    H,
    L_Com,
    bracket,
    first_taken,
    high_20,
    low_20,
    unshared,
)
from ..paper_appendix.c1_trial_sets import bounded

part, computation = allocated.section(BEYOND), bounded.section(BEYOND)
nodes = part.each(k, 1, K)

rho = nodes.define("charged-share", "rho", If(k <= r, 1, C(k - 1) * bracket(k) / (1 - lam)))

_FALLS = part.each(k, r + 1, K).claim(
    "charged-files-at-most",
    C(k - 1) * bracket(k) <= 1 - lam,
    by_induction(
        k,
        C(k - 2) * P[k - 1] * (xi + (K - k) * lam + lam * H(k - 2)) >= 0,
        eq(
            C(k - 1) * bracket(k),
            C(k - 2) * bracket(k - 1) - C(k - 2) * P[k - 1] * (xi + (K - k) * lam + lam * H(k - 2)),
        ),
    ),
)
RHO_RANGE = nodes.claim(
    "charged-share-range", all_of(rho[k] >= 0, rho[k] <= 1), rho, by_cases(k <= r, otherwise=[at(_FALLS, k)])
)


def cost(first: Number, last: Number) -> Expr:
    """What a run of nodes adds to S times the computation-aware load."""
    return Sum(k, first, last, m[k] * (1 - m[k]) * rho[k])


def extra(first: Number, last: Number) -> Expr:
    """Their files of the second step, weighted by rho."""
    return Sum(k, first, last, (m[k] - l[k]) * rho[k])


U = part.define("scaled-load", "U", cost(1, K))[()]
LOAD_IS_U = computation.claim(
    "load-is-scaled",
    eq(L_A, U / S),
    have(eq(low_20, cost(1, r) / S), rho),
    have(eq(high_20, cost(r + 1, K) / S), rho, HIGH_SURPLUS),
    split(cost(1, K), r),
    U,
    THEOREM_2,
    L_Com,
)
EXTRA_TELESCOPES = (
    part.given(r < K)
    .each(u, r, K)
    .claim(
        "extra-files-telescope",
        eq(extra(r + 1, u), 1 - unshared(u)),
        have(eq(extra(r + 1, u), Sum(k, r + 1, u, first_taken(k))), rho, HIGH_BATCH, HIGH_SURPLUS),
        at(TELESCOPES, u),
    )
)
EXTRA = part.claim(
    "extra-files-at-most-one",
    extra(1, K) <= 1,
    have(eq(extra(1, r), 0), LOW_BATCH),
    split(extra(1, K), r),
    by_cases(r < K, [at(EXTRA_TELESCOPES, K), unshared(K) >= 0]),
)

overlap = Sum(k, 1, K, l[k] * m[k])
KEY_LEMMA = part.claim(
    "key-lemma",
    2 - overlap >= U,
    have(
        for_all(k, 1, K, m[k] * (1 - m[k]) * rho[k] <= l[k] - l[k] * m[k] + (m[k] - l[k]) * rho[k]),
        BATCH_SIGN,
        BATCH_AT_MOST,
        RHO_RANGE,
        l[k] * (1 - m[k]) * (1 - rho[k]) >= 0,
        (m[k] - l[k]) * rho[k] * m[k] >= 0,
    ),
    cost(1, K) <= taken(K) - overlap + extra(1, K),
    BATCHES_SUM,
    EXTRA,
    U,
    title="S times the computation-aware load is at most 2 minus the sum of l[k] m[k]",
)
