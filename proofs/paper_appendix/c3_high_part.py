"""Appendix C when r <= K - 2: the split (47) of the HighCL load, and its two small parts, (48) to (54)."""

from __future__ import annotations

from hetcdc_exact._logic.claim import at_most, equals
from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.tactics.steps import at, by_cases, by_induction, have, last_index, peel, split
from hetcdc_exact._logic.trusted.expressions import Expr, Number, term
from hetcdc_exact._logic.trusted.terms import If, Last, Product, Sum, all_of, eq

from ..paper.section_2_model import SORTED, K, i, k, m, u
from ..paper.section_3b1_allocation import HIGH_SURPLUS, P, allocated, lam, r, xi
from ..paper.section_4ab_theorems_2_3 import C, H
from .b_lemma_1 import L_lower
from .c1_trial_sets import A_POSITIVE, NODE_BOUND, a, bounded
from .c2_low_part import L_2, high_part, share

part = allocated.section("Appendix C")

q = part.define(
    "last-light-node",
    "q",
    Last(k, r + 1, K, m[k] < "0.2"),
    title="The last HighCL node with m below 0.2, or r if there is none",
)[()]
Q_RANGE = part.claim("q-range", all_of(q >= r, q <= K), last_index(q))
part = part.using(Q_RANGE, A_POSITIVE)
LIGHT = part.each(k, r + 1, q).claim("light-nodes", m[k] < "0.2", last_index(q), at(SORTED, k, q))
HEAVY = part.each(k, q + 1, K).claim("heavy-nodes", m[k] >= "0.2", last_index(q))

two_high = part.given(r <= K - 2)
general = bounded.given(r <= K - 2).using(Q_RANGE)


def later_owners(k: Expr) -> Expr:
    """The part of the square bracket that comes from LowCL senders and from those after node k."""
    return xi + (K - k) * lam


def own_half(k: Expr) -> Expr:
    """That part of node k's term."""
    return a * m[k] * C(k) * later_owners(k)


def other_half(k: Expr) -> Expr:
    """The rest of node k's term."""
    return a * m[k] * C(k) * lam * H(k - 1)


def shares(first: Number, last: Number) -> Expr:
    """The terms of a run of nodes."""
    return Sum(k, first, last, share(k))


# ---- (47) -------------------------------------------------------------------------------------------------

_printed = (
    shares(r + 1, q - 1)
    + own_half(q)
    + other_half(q)
    + own_half(q + 1)
    + other_half(q + 1)
    + shares(q + 2, K)
)
two_high.given(r < q, q < K).claim(
    "eq-47",
    eq(L_2, _printed),
    L_2,
    split(high_part, q),
    peel(shares(r + 1, q)),
    peel(shares(q + 1, K), first=True),
)

L_21 = two_high.define(
    "split-part-1",
    "L_A21",
    If(r < q, shares(r + 1, q - 1) + other_half(q), 0),
    title="The first part of L_A2: the nodes before q, and some of node q's term",
)[()]
L_22 = two_high.define(
    "split-part-2",
    "L_A22",
    If(q < K, shares(q + 2, K) + own_half(q + 1), 0),
    title="The second part of L_A2: the nodes after q + 1, and some of node q + 1's term",
)[()]
L_23 = two_high.define(
    "split-part-3",
    "L_A23",
    If(r < q, own_half(q), 0),
    title="The third part of L_A2: the rest of node q's term",
)[()]
L_24 = two_high.define(
    "split-part-4",
    "L_A24",
    If(q < K, other_half(q + 1), 0),
    title="The fourth part of L_A2: the rest of node q + 1's term",
)[()]

SPLIT = two_high.claim(
    "eq-47-corrected",
    eq(L_2, L_21 + L_22 + L_23 + L_24),
    have(eq(shares(r + 1, q), L_21 + L_23), L_21, L_23, by_cases(r < q, [peel(shares(r + 1, q))])),
    have(
        eq(shares(q + 1, K), L_22 + L_24), L_22, L_24, by_cases(q < K, [peel(shares(q + 1, K), first=True)])
    ),
    split(high_part, q),
    L_2,
    title="The split holds for every q if node q's terms are dropped when q = r, and node q + 1's when q = K",
)
two_high.given(r >= 1, eq(q, r)).erratum(
    "eq-47-as-printed",
    "Read literally at q = r, (47) counts the LowCL node r, and at q = K it names a node K + 1. The paper's "
    "footnote says that there is then only one set of nodes, and that the proof still applies. It does, but "
    "the footnote does not say which terms to drop",
    eq(L_2, _printed),
    witness=Case("1/4,1/2,1/2", "computation"),
    corrected=SPLIT,
    category="unstated",
)

# ---- (48) to (54) -----------------------------------------------------------------------------------------

SMALL_LEVEL = two_high.claim("level-at-most", all_of(lam <= 1 / (K - r), 1 / (K - r) <= "1/2"))
EQ_48 = (
    two_high.using(SMALL_LEVEL)
    .each(k, r + 1, K)
    .chain(
        "eq-48",
        1 - P[k],
        equals((1 - m[k]) / (1 - lam), HIGH_SURPLUS),
        at_most((1 - m[k]) / (1 - 1 / (K - r))),
        at_most((1 - m[k]) / (1 - term("1/2"))),
        equals(2 * (1 - m[k])),
    )
)

C_AT_MOST_ONE = part.each(u, r, K).claim("product-at-most-one", C(u) <= 1, C(u) <= Product(i, r + 1, u, 1))
C_TIMES_H = part.each(u, r, K).claim(
    "product-times-sum",
    C(u) * H(u) <= u - r,
    by_induction(u, at(C_AT_MOST_ONE, u - 1), C(u - 1) * H(u - 1) * P[u] >= 0),
)

some_light = general.given(r < q)
EQ_49 = some_light.chain(
    "eq-49",
    L_23,
    at_most(a * m[q] * C(q) * (xi + (K - r) * lam), L_23),
    at_most(a * m[q] * (1 - P[q]), eq(xi, 1 - (K - r) * lam), at(C_AT_MOST_ONE, q - 1), peel(C(q))),
    at_most(2 * a * m[q] * (1 - m[q]), at(EQ_48, q)),
)
EQ_50 = some_light.claim("eq-50", L_lower >= a * (1 - m[q]) * m[q], NODE_BOUND)
EQ_51 = general.claim(
    "eq-51", L_23 / L_lower <= 2, have(2 * L_lower >= L_23, by_cases(r < q, [EQ_49, EQ_50], [L_23]))
)

some_heavy = general.given(q < K)
EQ_52 = some_heavy.chain(
    "eq-52",
    L_24,
    at_most(
        a * m[q + 1] * lam * (q - r) * (1 - P[q + 1]),
        at(C_TIMES_H, q),
        L_24,
        peel(C(q + 1)),
        a * m[q + 1] * lam * (C(q) * H(q)) * (1 - P[q + 1]) <= a * m[q + 1] * lam * (q - r) * (1 - P[q + 1]),
    ),
    at_most(
        2 * a * m[q + 1] * (1 - m[q + 1]),
        at(EQ_48, q + 1),
        lam * (q - r) <= 1,
        lam * (q - r) * (1 - P[q + 1]) <= 2 * (1 - m[q + 1]),
    ),
)
EQ_53 = some_heavy.claim("eq-53", L_lower >= a * (1 - m[q + 1]) * m[q + 1], NODE_BOUND)
EQ_54 = general.claim(
    "eq-54", L_24 / L_lower <= 2, have(2 * L_lower >= L_24, by_cases(q < K, [EQ_52, EQ_53], [L_24]))
)
