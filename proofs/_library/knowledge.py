"""What the automatic prover is told: the claims that it may cite, and the terms that its moves use."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cache

from hetcdc_exact import communication_load, homogeneous_optimum
from hetcdc_exact._least_load.few_nodes import LINEAR_FORMS
from hetcdc_exact._logic.claim import Claim
from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.trusted.expressions import Expr, Symbol, term
from hetcdc_exact._logic.trusted.terms import subterms
from hetcdc_exact._prove.prover.relevance import Book, Model, support

from ..paper.section_2_model import K, S, m, w
from ..paper.section_3b1_allocation import r
from ..paper.section_3b3_order import s
from ..paper_appendix.b_lemma_1 import L_star
from ..sharper.even_least_load import FORMULAS
from .book import CLAIMS

_BACKGROUND = """
    model-loads total-below-nodes r-range surplus-means-high high-means-surplus no-surplus-all-low
    equal-nodes-computation-aware equal-nodes-shuffle-aware
"""
_KNOWN_TO_STEPS = """
    model-assignment e-bounds xi-range batch-sign batch-at-most batches-sum-to-one surplus-range
    envelope-positive lower-bound-positive theorem-2-load theorem-3-load tight-corollary-1
    tight-corollary-2 computation-aware-gap shuffle-aware-gap
"""
_MEANINGS = {
    m: "model-loads model-order",
    w: "model-assignment",
    r.data: "low-filled high-unfilled",
    s: "node-listed-once order-descends",
}


def _best_known(case: Case) -> Fraction:
    """The least load where a claim gives it. Elsewhere Theorem 1's load, which meets every bound on it."""
    nodes = len(case.m)
    if len(set(case.w)) == 1 and nodes in LINEAR_FORMS:
        return max(form.at(case.m) for form in LINEAR_FORMS[nodes])
    if len(set(case.w)) == len(set(case.m)) == 1:
        return homogeneous_optimum(nodes, case.m[0])
    return communication_load(case.allocation, case.w)


_BEST_KNOWN = Symbol("best_known", value=_best_known, reads="w")[()]


@cache
def whole_book() -> Book:
    """Every claim."""
    return _book_of(set(CLAIMS.values()))


def book_without(hidden: Claim) -> Book:
    """Every claim but this one, those that say the same, and those whose proofs cite any of them."""
    return _book_of({c for c in CLAIMS.values() if all(d.formula is not hidden.formula for d in support(c))})


def _book_of(claims: Collection[Claim]) -> Book:
    def named(ids: str) -> list[Claim]:
        return [CLAIMS[id] for id in ids.split() if CLAIMS[id] in claims]

    model = Model(
        total_of_loads=CLAIMS["total-load"].formula,
        shares=w,
        known=(*named(_BACKGROUND), *named(_KNOWN_TO_STEPS), S),
        splits=_splits,
        stand_ins={L_star.data: _BEST_KNOWN},
        landmarks=(r, r + 1, K - 1, term(2)),
        meanings={symbol: named(ids) for symbol, ids in _MEANINGS.items()},
        formulas={nodes: claim for nodes, claim in FORMULAS.items() if claim in claims},
    )
    return Book((c for c in CLAIMS.values() if c in claims), named(_BACKGROUND), model)


def _splits(goal: Expr, indices: Sequence[Expr]) -> list[Expr]:
    """The paper's own cases: whether a node is LowCL, and whether there are nodes of each kind.

    Before them, for a product of loads, whether one is 0.
    """
    has_loads = any(part.op == "product" and part.args[2].data is m for part in subterms(goal))
    return [*[m[1] > 0] * has_loads, *(index <= r for index in indices[:2]), r < K, r >= 1]
