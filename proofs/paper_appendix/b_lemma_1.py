"""Appendix B: the cut-set bound, equations (28) to (30), and Lemma 1, equation (23).

For a set Psi of nodes (the paper's T) there are four random variables:

====  ==========================================================================
A     the values of Psi's functions, on the files that some node of Psi maps
B     the values of Psi's functions, on the other files
Y     the values of all functions, on the files that some node of Psi maps
X     all the messages
====  ==========================================================================

Their joint entropies are unknowns, tied together only by the named premises, which coq/converse/ proves
of every scheme and then of the least load. On real configurations they are evaluated for the uncoded shuffle
on the paper's file allocation.
"""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from itertools import combinations
from math import prod

from hetcdc_exact import lower_bound, uncoded_load
from hetcdc_exact._logic.claim import at_least, at_most, equals
from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.evaluator import value_of
from hetcdc_exact._logic.subsets import member, subsets_of
from hetcdc_exact._logic.tactics.steps import at, have
from hetcdc_exact._logic.trusted.expressions import ZERO, Expr, Symbol
from hetcdc_exact._logic.trusted.terms import If, Max, Sum, all_of, eq

from ..mathematics.sums import SOME_SUBSET
from ..paper.section_2_model import SHARES, SIZES, K, N, Psi, Q, T, k, m, model, w

part = model.section("Appendix B").using(SIZES)
cuts = part.each(Psi, *subsets_of(K))

STAND_IN = "the uncoded shuffle stands in for the best scheme, which is not known"
L_star = Symbol("L_star", value=lambda case: uncoded_load(case.allocation, case.w), reads="w", note=STAND_IN)[
    ()
]
"""The least load of any scheme for m and w."""

cut_m = Sum(k, 1, K, If(member(k, Psi), m[k], 0))
cut_w = Sum(k, 1, K, If(member(k, Psi), w[k], 0))


def _unmapped(case: Case, cut: int) -> Fraction:
    """The share of the files that no node of the cut maps."""
    inside = [n for n in range(len(case.m)) if cut >> n & 1]
    owned = sum((case.allocation.batch_sizes[n] for n in inside), Fraction(0))
    return prod((1 - case.allocation.surplus_ratios[n] for n in inside), start=1 - owned)


def _uncoded_entropy(letters: str, case: Case, cut: int) -> Fraction:
    """Each variable of the uncoded shuffle is a set of independent values, so an entropy counts a union."""
    if (key := ("cells", cut)) not in case.values:
        cells = dict.fromkeys(
            ("AY", "AYX", "BX", "Y", "YX", "X"), Fraction(0)
        )  # by the variables that hold them
        outside, bits = _unmapped(case, cut), value_of(Q * N * T, case)
        for n, (load, share) in enumerate(zip(case.m, case.w, strict=True)):
            lacked = _unmapped(case, cut | 1 << n)  # by the cut and by the reducer n
            held, sent, far = ("AY", "AYX", "BX") if cut >> n & 1 else ("Y", "YX", "X")
            cells[sent] += share * (1 - load - lacked) * bits
            cells[held] += share * (load + lacked - outside) * bits
            cells[far] += share * lacked * bits
        case.values[key] = cells
    return sum((size for held, size in case.values[key].items() if set(held) & set(letters)), Fraction(0))


_JOINT = {
    frozenset(group): Symbol(
        f"H_{''.join(group)}",
        (Psi,),
        value=partial(_uncoded_entropy, "".join(group)),
        reads="w",
        note=STAND_IN,
    )
    for count in range(1, 5)
    for group in combinations("ABYX", count)
}
covered = Symbol("covered", (Psi,), value=lambda case, cut: 1 - _unmapped(case, cut))[Psi]
"""The share of the files that some node of Psi maps."""


def H(of: str, given: str = "") -> Expr:
    """The joint entropy of the variables with these letters, given others."""
    return _JOINT[frozenset(of + given)][Psi] - H(given) if given else _JOINT[frozenset(of)][Psi]


def I(left: str, right: str, given: str = "") -> Expr:
    """Conditional mutual information."""
    return H(left, given) - H(left, right + given)


def _others(*letters: str) -> list[str]:
    rest = [c for c in "ABYX" if c not in letters]
    return ["".join(group) for count in range(len(rest) + 1) for group in combinations(rest, count)]


SHANNON = cuts.assumed(
    "shannon",
    "Shannon's inequalities: conditional entropy and conditional mutual information are never negative",
    all_of(
        *(H(c, _others(c)[-1]) >= ZERO for c in "ABYX"),
        *(I(c, d, given) >= ZERO for c, d in combinations("ABYX", 2) for given in _others(c, d)),
    ),
)
VALUES = cuts.assumed(
    "independent-values",
    "For independent and uniform values, a set of them has T bits of entropy for each. (29) takes the "
    "values to be such without saying so, which it may, as a scheme must decode all values",
    all_of(
        eq(H("Y"), Q * covered * N * T),
        eq(H("AY"), Q * covered * N * T),
        eq(H("B"), cut_w * Q * (1 - covered) * N * T),
        eq(H("BY"), (Q * covered + cut_w * Q * (1 - covered)) * N * T),
    ),
    category="unstated",
)
UNION = cuts.assumed("union-bound", "A set of nodes maps at most the sum of their m", covered <= cut_m)
LENGTHS = cuts.assumed(
    "message-lengths",
    "The entropy of the messages is at most their total length",
    H("X") <= L_star * Q * N * T,
)
EQ_28 = cuts.assumed(
    "eq-28", "In a valid scheme each node can decode all that it needs", eq(H("AB", "YX"), 0)
)

learnt = cuts.define(
    "mutual-information",
    "I_ABX",
    H("ABY") + H("XY") - H("ABXY") - H("Y"),
    title="The mutual information between the values of Psi's functions and the messages, given Y",
)[Psi]

cuts = cuts.using(at(SHANNON, Psi), at(VALUES, Psi))
_needed = cut_w * Q * (1 - cut_m) * N * T

EQ_29 = cuts.chain(
    "eq-29",
    H("AB", "Y"),  # the first equality only splits the values into A and B
    equals(H("B", "Y")),
    equals(H("B"), number="29a"),
    at_least(
        _needed,
        at(UNION, Psi),
        have(cut_w >= 0, SHARES),
        _needed <= cut_w * Q * (1 - covered) * N * T,
        number="29b",
    ),
)
EQ_30 = cuts.chain(
    "eq-30",
    _needed,
    at_most(H("AB", "Y") - H("AB", "YX"), at(EQ_29, Psi), at(EQ_28, Psi)),
    equals(learnt, learnt),
    equals(H("X", "Y") - H("X", "ABY"), learnt),
    at_most(H("X")),
)
part.each(Psi, *subsets_of(K)).assumed(
    "eq-30.5",
    "The last equality of (30) takes the messages to be incompressible. Nothing rests on it: Lemma 1 "
    "needs only <=",
    eq(H("X"), L_star * Q * N * T),
    category="unstated",
    from_scheme=False,
)

# ---- (23): Lemma 1 ----------------------------------------------------------------------------------------

best_cut = Max(Psi, *subsets_of(K), (1 - cut_m) * cut_w)
L_lower = part.define(
    "eq-23",
    "L_lower",
    best_cut,
    title="Lemma 1's lower bound: the best that any one set of nodes gives",
    library=lambda case: lower_bound(case.allocation, case.w),
)[()]
"""Lemma 1's lower bound, for the assignment w."""

_EACH_CUT = part.each(Psi, *subsets_of(K)).claim(
    "cut-bound", (1 - cut_m) * cut_w <= L_star, at(EQ_30, Psi), at(LENGTHS, Psi), Q * N * T > 0
)
_LENGTH_SIGN = cuts.claim("total-length-sign", L_star * Q * N * T >= 0, at(LENGTHS, Psi))
LEMMA_1 = part.claim(
    "lemma-1",
    L_star >= L_lower,
    have(L_star >= 0, at(SOME_SUBSET, K), at(_LENGTH_SIGN, 0), Q * N * T > 0),
    _EACH_CUT,
    best_cut <= L_star,
    L_lower,
    title="No scheme has a load below L_lower",
    equations=["23"],
)
