"""The least load under the even assignment: never below that of equal nodes, and a formula for few nodes.

The formulas are premises here, since the checker's language has no schemes. coq/few_nodes/ proves them.
"""

from __future__ import annotations

from fractions import Fraction

from hetcdc_exact._least_load.few_nodes import LINEAR_FORMS, LinearForm
from hetcdc_exact._logic.claim import Claim
from hetcdc_exact._logic.subsets import digit, member_count
from hetcdc_exact._logic.tactics.steps import at, by_cases, have
from hetcdc_exact._logic.trusted.expressions import Expr, term
from hetcdc_exact._logic.trusted.terms import Sum, all_of, eq, implies
from hetcdc_exact._worst_case.certified import CertifiedCase

from ..basics.even_assignment import EVEN
from ..least_load.b_entropy import reduced
from ..least_load.e_closed_forms import WEIGHTED_BOUND, budget, by_prices, cost, priced
from ..mathematics.sets import ENDS, SOME_MEMBER, sum_over
from ..mathematics.sums import z
from ..paper.section_2_model import BEYOND, K, Psi, S, k, m, model
from ..paper.section_3c2_remark_1 import HOMOGENEOUS, LI, WHOLE, L_Hom, whole
from ..paper_appendix.b_lemma_1 import L_star

part = model.section(BEYOND)

# ---- Unequal nodes never beat equal ones ------------------------------------------------------------------
#
# By the weighted bound, a file on n nodes costs at least 1/n - 1/K. At a whole n, that is on or above the
# line through n = floor(S) and n = floor(S) + 1. The mean of n is at most S, where that line is L_Hom.

_holders = member_count[Psi, K]
_slope = 1 / (whole * (whole + 1))
_at_zero = 1 / whole + 1 / (whole + 1) - 1 / K
_not_between = (_holders - whole) * (_holders - whole - 1)


def _price(_: Expr) -> Expr:
    return _slope


part.given(EVEN).using(ENDS, SOME_MEMBER, WHOLE).claim(
    "equal-nodes-are-best",
    L_star >= L_Hom,
    have(
        priced(cost, _price, _at_zero),
        at(SOME_MEMBER, Psi),
        have(eq(Sum(z, 1, K, digit[Psi, z]), _holders), member_count),
        have(eq(reduced(Psi), _holders / K), eq(reduced(Psi), Sum(z, 1, K, digit[Psi, z]) / K)),
        have(
            eq(sum_over(Psi, _price), _holders * _slope),
            eq(sum_over(Psi, _price), Sum(z, 1, K, digit[Psi, z]) * _slope),
        ),
        have(_not_between >= 0, by_cases(_holders <= whole)),
        _not_between / (_holders * whole * (whole + 1)) >= 0,
        eq(cost + sum_over(Psi, _price), _at_zero + _not_between / (_holders * whole * (whole + 1))),
    ),
    _slope >= 0,
    *by_prices(cost, _price, _at_zero),
    have(eq(budget(_price), S * _slope), eq(budget(_price), Sum(k, 1, K, m[k]) * _slope), S),
    have(eq(L_Hom, _at_zero - S * _slope), LI),
    WEIGHTED_BOUND,
    title="With even w, no cluster has a smaller least load than equal nodes with the same total m",
)

# ---- Where the least load is known ------------------------------------------------------------------------
#
# These are evaluated with the certified L_star of ``least_load``, since no other scheme can stand in for it.

part.given(HOMOGENEOUS).on(CertifiedCase("3x1/2"), CertifiedCase("4x3/4")).assumed(
    "equal-nodes-least-load",
    "L_Hom is the least load of equal nodes with even w",
    eq(L_star, L_Hom),
)


def _value(form: LinearForm) -> Expr:
    value = term(form.constant)
    for rate, share in ((form.per_total, S), (form.per_least, m[1]), (form.per_second, m[2])):
        if rate:
            value -= _times(rate, share)
    return value


def _times(rate: Fraction, share: Expr) -> Expr:
    return (share if rate.numerator == 1 else rate.numerator * share) / rate.denominator


def _greatest_form(id: str, nodes: int, title: str) -> Claim:
    """L_star is at least each form, and if it is above all but the last, then it is at most that."""
    *others, last = values = [_value(form) for form in LINEAR_FORMS[nodes]]
    attained = implies(*(L_star > value for value in others), L_star <= last)
    scope = part.given(eq(K, nodes), EVEN).on(*(CertifiedCase(form.example) for form in LINEAR_FORMS[nodes]))
    return scope.assumed(id, title, all_of(*(L_star >= value for value in values), attained))


FORMULAS = {
    2: _greatest_form("two-node-formula", 2, "With even w, the least load of two nodes is 1 - S/2"),
    3: _greatest_form(
        "three-node-formula",
        3,
        "With even w, the least load of three nodes is the greatest of four linear forms",
    ),
    4: _greatest_form(
        "four-node-formula",
        4,
        "With even w, the least load of four nodes is the greatest of ten linear forms",
    ),
}
"""The claim for each number of nodes."""
