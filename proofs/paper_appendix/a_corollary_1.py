"""Appendix A: Corollary 1, equations (24) to (27). Lemma 1, equation (23), is in ``b_lemma_1``."""

from __future__ import annotations

from hetcdc_exact._logic.claim import above, at_least, at_most, below, equals
from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.subsets import subset_count
from hetcdc_exact._logic.tactics.steps import at, by_cases, have, peel
from hetcdc_exact._logic.trusted.expressions import Expr, term
from hetcdc_exact._logic.trusted.terms import Max, Sum, all_of, eq, for_all, implies

from ..mathematics.sums import SOME_SUBSET, scale_maximum
from ..paper.section_2_model import BOOK, E_BOUNDS, SORTED, K, Psi, S, e, k, m, mean
from ..paper.section_3b1_allocation import (
    ALL_LOW,
    HIGH_SURPLUS,
    TOTAL_SPLIT,
    P,
    allocated,
    high_total,
    lam,
    r,
    xi,
)
from ..paper.section_3c1_theorem_1 import L_A
from ..paper.section_3c2_remark_1 import ENVELOPE, HOM_POSITIVE, LI, S_BELOW_K, WHOLE, L_Hom, whole
from ..paper.section_4ab_theorems_2_3 import (
    COMPUTATION_AWARE,
    SHU_LOAD,
    SHUFFLE_AWARE,
    C,
    H,
    L_Shu,
    bracket_22,
    odds,
    shuffle_aware,
)
from .b_lemma_1 import L_lower, best_cut, cut_m, cut_w
from .c1_trial_sets import CUT_SHARE, NODE_BOUND, WHOLE_CLUSTER, a, bounded
from .c2_low_part import LAST_LOW
from .c4_corollary_2 import GAP_TO_BOUND

part = allocated.section("Appendix A").using(S_BELOW_K, HOM_POSITIVE)
computation = bounded.section("Appendix A").using(S_BELOW_K, HOM_POSITIVE)
shuffle_aware = shuffle_aware.section("Appendix A").using(S_BELOW_K, HOM_POSITIVE)

# ---- A. The average load is below 0.55 --------------------------------------------------------------------

_REMARK = computation.claim(
    "corollary-2-remark",
    L_A / L_lower <= 16 + 70 * e,
    GAP_TO_BOUND,
    title="The paper says that Corollary 2 also bounds the ratio to L_lower. As L_lower <= L_star, its "
    "statement does not; its proof in Appendix C does",
    category="unstated",
)
weak = computation.given(mean < "0.55")
_proper = 0, subset_count[K] - 2  # (24) takes its maximum over the proper subsets
_with_w = Max(Psi, *_proper, (1 - cut_m) * cut_w)
_with_share = Max(Psi, *_proper, (1 - cut_m) * (cut_m / S))
_with_m = Max(Psi, *_proper, (1 - cut_m) * cut_m)
_PROPER = computation.claim(
    "proper-subsets-suffice",
    eq(L_lower, _with_w),
    at(SOME_SUBSET, K),
    WHOLE_CLUSTER,
    _with_w >= 0,
    peel(best_cut),
    L_lower,
)
EQ_24 = weak.chain(
    "eq-24",
    L_lower / L_Hom,
    at_most(_with_w / ((1 - mean) / (K * mean)), ENVELOPE, _PROPER, _with_w >= 0, number="24a"),
    equals(_with_share / ((1 - mean) / S), have(eq(_with_w, _with_share), CUT_SHARE, a)),
    equals(
        _with_m / (1 - mean),
        at(SOME_SUBSET, K),
        scale_maximum(_with_m, a),
        have(eq(_with_share, Max(Psi, *_proper, a * ((1 - cut_m) * cut_m))), a),
        a,
    ),
    at_most(term("1/4") / (1 - mean), _with_m <= "1/4", number="24b"),
    below("5/9"),
)
GAP_WEAK = weak.chain(
    "gap-below-0.55",
    L_A / L_Hom,
    equals(L_A / L_lower * (L_lower / L_Hom)),
    below(
        (16 + 70 * e) * "5/9",
        _REMARK,
        EQ_24,
        E_BOUNDS,
        L_lower / L_Hom > 0,
        L_A / L_lower * (L_lower / L_Hom) <= (16 + 70 * e) * (L_lower / L_Hom),
    ),
    below(115, E_BOUNDS),
)

computation.given(eq(m[1], "1/2"), S >= K - 1).claim(
    "no-constant-gap-near-one",
    L_lower / L_Hom >= (K - 1) / 4,
    WHOLE,
    whole + 1 > K - 1,
    eq(whole, K - 1),
    have(eq(L_Hom, (K - S) / (K * (K - 1))), LI),
    have(L_lower >= 1 / (4 * S), at(NODE_BOUND, 1), a),
    have(L_lower >= 1 / (4 * K), 1 / (4 * K) <= 1 / (4 * S)),
    have(L_Hom <= 1 / (K * (K - 1))),
    L_lower / L_Hom >= 1 / (4 * K) / (1 / (K * (K - 1))),
    eq(1 / (4 * K) / (1 / (K * (K - 1))), (K - 1) / 4),
    title="As the average load tends to 1, no constant bounds the computation-aware gap",
    examples=[Case(f"1/2,{count}x99/100", "computation") for count in (3, 9, 40)],
)

# ---- B. The average load is at least 0.55 -----------------------------------------------------------------

n = K - r
_free = Sum(k, r + 1, K, 1 - m[k])
_inverses = Sum(k, r + 1, K, 1 / (1 - m[k]))
some_high = part.given(r < K)
_FREE = some_high.claim(
    "high-free-total",
    all_of(_free > 0, eq(_free, n - high_total)),
    eq(_free, Sum(k, r + 1, K, 1) - high_total),
)
_c = n / _free
_MEANS = some_high.using(_FREE).claim(
    "arithmetic-harmonic-means",
    _inverses >= n**2 / _free,
    have(
        for_all(k, r + 1, K, 2 * _c - _c * _c * (1 - m[k]) <= 1 / (1 - m[k])),
        (1 - _c * (1 - m[k])) ** 2 >= 0,
        (1 - _c * (1 - m[k])) ** 2 / (1 - m[k]) >= 0,
        eq(1 / (1 - m[k]) - (2 * _c - _c * _c * (1 - m[k])), (1 - _c * (1 - m[k])) ** 2 / (1 - m[k])),
    ),
    Sum(k, r + 1, K, 2 * _c) - _c * _c * _free <= _inverses,
    eq(Sum(k, r + 1, K, 2 * _c) - _c * _c * _free, n**2 / _free),
)
_below = (
    Sum(k, r + 1, K, 1 / (1 - P[k]) - 1),
    H(K) - n,
    (1 - lam) * _inverses - K + r,
    (1 - lam) * (n**2 / _free) - K + r,
    (1 - lam) * (n**2 / (n - high_total)) - K + r,
    (1 - lam) * n**2 - n * (n - high_total),
    n * (n - 1 + xi - n + high_total),
)
_SAME = shuffle_aware.claim(
    "odds-rewritten",
    all_of(*(eq(d, odds) for d in _below[:3])),
    eq(_below[0], odds),
    eq(_below[0], H(K) - Sum(k, r + 1, K, 1)),
    have(eq(H(K), (1 - lam) * _inverses), HIGH_SURPLUS),
)
_SMALLER = shuffle_aware.using(_FREE).claim(
    "odds-bound-rewritten",
    all_of(
        *(eq(d, n * (S - 1) / (n - high_total)) for d in _below[3:5]),
        *(eq(d, n * (S - 1)) for d in _below[5:]),
    ),
    TOTAL_SPLIT,
    lam,
)
_POSITIVE = shuffle_aware.using(_FREE).claim(
    "odds-bound-positive",
    all_of(*(d > 0 for d in _below)),
    _SAME,
    _SMALLER,
    n * (S - 1) > 0,
    n * (S - 1) / (n - high_total) > 0,
)
STRICT = shuffle_aware.claim(
    "shuffle-load-below-bound",
    1 / odds > L_A,
    lam * C(K) * H(K) > 0,
    xi * C(K) >= 0,
    bracket_22 < 1,
    SHU_LOAD,
    L_Shu,
)
bound_25 = (n - high_total) / (n * (S - 1))
EQ_25 = shuffle_aware.using(_FREE, _POSITIVE).chain(
    "eq-25",
    L_A,
    at_most(1 / odds, STRICT),
    equals(1 / _below[0], _SAME),
    equals(1 / _below[1], _SAME),
    equals(1 / _below[2], _SAME),
    at_most(1 / _below[3], _MEANS, _below[3] <= _below[2], number="25a"),
    equals(1 / _below[4]),
    equals((n - high_total) / _below[5]),
    equals((n - high_total) / _below[6], lam),
    equals(bound_25, TOTAL_SPLIT, number="25b"),
)
ODDS_BOUND = shuffle_aware.using(_FREE, _POSITIVE).claim(
    "odds-bound", 1 / odds <= bound_25, *(BOOK[f"eq-25.{step}"] for step in range(2, 10))
)

_second = (n - high_total) * S / (n * (S - 1) * (1 - S / K))
_third = K * (K - S) * S / (n * (S - 1) * (K - S))
bound_26 = K * S / (n * (S - 1))
_LOW_FREE = part.claim("low-free-total", xi <= r, xi, Sum(k, 1, r, m[k]) <= Sum(k, 1, r, 1))
shuffle_aware.using(_FREE).chain(
    "eq-26",
    L_A / L_Hom,
    at_most(bound_25 / ((1 - mean) / S), EQ_25, ENVELOPE, (1 - mean) / S <= L_Hom),
    equals(_second),
    at_most(
        _third,
        eq(_second, K * (n - high_total) * S / (n * (S - 1) * (K - S))),
        TOTAL_SPLIT,
        _LOW_FREE,
        K * (n - high_total) * S <= K * (K - S) * S,
    ),
    equals(bound_26),
    title="(26) with <= for its third relation",
)
STRICT_26 = shuffle_aware.using(_FREE).claim(
    "eq-26-strict",
    L_A / L_Hom < bound_26,
    STRICT,
    ODDS_BOUND,
    have((1 - mean) / S <= L_Hom, ENVELOPE),
    L_A / L_Hom < bound_25 / L_Hom,
    bound_25 / L_Hom <= bound_25 / ((1 - mean) / S),
    *(BOOK[f"eq-26.{step}"] for step in (2, 3, 4)),
    title="The conclusion of (26) is strict all the same, because the first relation of (25) is",
)
shuffle_aware.given(mean >= "0.55").erratum(
    "eq-26-as-printed",
    "The third relation of (26) is printed as <, and is an equality whenever r = 0",
    _second < _third,
    witness=Case("2/3,2/3", "shuffle"),
    corrected=BOOK["eq-26.3"],
)

strong = part.given(mean >= "0.55")
_TOTAL = strong.claim("strong-total", all_of(S >= "0.55" * K, S > 1))
SOME_HIGH = strong.using(_TOTAL).claim(
    "strong-has-high-node",
    r < K,
    by_cases(r < K, otherwise=[eq(r, K), ALL_LOW]),
    title="From an average load of 0.55, some node is HighCL",
)
strong = strong.using(_TOTAL, SOME_HIGH)
EQ_27 = strong.chain(
    "eq-27",
    xi,
    at_least("0.55" * K - high_total, TOTAL_SPLIT),
    above("0.55" * K - n, _FREE),
    equals(r - "0.45" * K),
)
_XI = strong.given(r >= 1).chain(
    "low-total-by-last",
    xi,
    at_most(r * m[r], have(Sum(k, 1, r, m[k]) <= Sum(k, 1, r, m[r]), SORTED), xi),
    at_most(r / (K - r + 1), LAST_LOW),
)
_XI_HALF = strong.chain(
    "low-total-half", xi, at_most(r / (K - r + 1), by_cases(r >= 1, [_XI], [eq(r, 0), xi])), at_most(r / 2)
)
_FEW_LOW = strong.claim(
    "few-low-nodes", r < "0.9" * K, EQ_27, _XI_HALF, title="Fewer than nine tenths of the nodes are LowCL"
)

GAP_STRONG = (
    shuffle_aware.given(mean >= "0.55")
    .using(_TOTAL)
    .chain(
        "gap-from-0.55",
        L_A / L_Hom,
        below(bound_26, STRICT_26),
        below(
            K / (K - "0.9" * K) * (1 + 1 / (S - 1)),
            _FEW_LOW,
            eq(K / (K - "0.9" * K), 10),
            K / n < 10,
            eq(bound_26, K / n * (1 + 1 / (S - 1))),
            K / n * (1 + 1 / (S - 1)) < K / (K - "0.9" * K) * (1 + 1 / (S - 1)),
        ),
        at_most(10 * (1 + 1 / (2 * mean - 1)), 2 * mean <= S, 1 / (2 * mean - 1) >= 1 / (S - 1)),
        below(115),
    )
)


def corollary_1(constant: str | int) -> Expr:
    """Corollary 1's statement with a given constant."""
    within = L_A / L_Hom < constant
    return all_of(
        implies(COMPUTATION_AWARE, mean < "0.55", within), implies(SHUFFLE_AWARE, mean >= "0.55", within)
    )


COROLLARY_1 = part.claim(
    "corollary-1",
    corollary_1(115),
    GAP_WEAK,
    GAP_STRONG,
    title="With w_Com below an average load of 0.55, and w_Shu from there, the load is within 115 of L_Hom",
)
