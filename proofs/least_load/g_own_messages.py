"""What a chain gains from the message of each node that it reveals.

``two-states`` says nothing of the message of the node k that joins F. But only k can send the files that it
alone maps, so its message holds their values for every node outside F and k. To see that, know the files of
all the other nodes. Their messages then add nothing, and each of them still decodes its values.
"""

from __future__ import annotations

from hetcdc_exact._logic.subsets import absent, digit, first_nodes, with_member, within
from hetcdc_exact._logic.tactics.steps import at, by_cases, by_induction, have, peel
from hetcdc_exact._logic.trusted.expressions import Expr
from hetcdc_exact._logic.trusted.terms import If, Sum, all_of, eq, for_all

from ..mathematics.sets import (
    ADDED,
    BITS,
    ENDS,
    NEXT_PREFIX,
    PREFIX,
    by_membership,
    is_set,
)
from ..mathematics.sums import by_adding_members, h, has_members, only_term, subset_where, z
from ..mathematics.sums import x as other
from ..paper.section_2_model import SHARES, SMALL_CASES, K, j, k, u, w
from ..paper_appendix.b_lemma_1 import L_star
from .a_placement import F, all_sets, more, part, unmapped
from .b_entropy import W, reduced
from .c_inequalities import (
    BOUNDS_LOAD,
    KNOWING_MORE,
    NODE_DECODES,
    OWN_MESSAGE,
    WITHOUT_NODE,
    X_SIGN,
    g,
    gained,
    one_more,
    x,
)

part = part.using(ENDS)
nodes = part.each(k, 1, K)

# ---- All the nodes but one --------------------------------------------------------------------------------


def _is_other(node: Expr) -> Expr:
    return If(eq(node, k), 0, 1)


_up_to_h = nodes.each(h, 0, K)
others = _up_to_h.define(
    "other-nodes",
    "other_nodes",
    subset_where(_is_other),
    title="The nodes up to h, but for node k",
)
_ALL_BUT_ONE = _up_to_h.claim(
    "other-nodes-within",
    has_members(lambda size: others[k, size], _is_other),
    by_adding_members(lambda size: others[k, size], _is_other),
)
_others = others[k, K]
OTHERS = nodes.claim(
    "other-nodes-members",
    all_of(is_set(_others), for_all(z, 1, K, eq(digit[_others, z], _is_other(z)))),
    at(_ALL_BUT_ONE, k, K),
)
nodes = nodes.using(OTHERS)
sole = nodes.define(
    "sole-files", "sole_files", unmapped[_others], title="The share of the files that only node k maps"
)

# ---- Every known node decodes -----------------------------------------------------------------------------


def _undecoded(reducers: Expr, last: Expr) -> Expr:
    """The share of the functions of the nodes up to ``last`` that are in F, and not among ``reducers``."""
    return Sum(z, 1, last, digit[F, z] * (1 - digit[reducers, z]) * w[z])


def _all_decode(last: Expr) -> Expr:
    return for_all(W, *all_sets, g[F, W] >= unmapped[F] * _undecoded(W, last))


_with_u = with_member[W, u]
ALL_DECODE = (
    part.on(*SMALL_CASES[:4])
    .each(F, *all_sets)
    .each(u, 0, K)
    .claim(
        "known-nodes-decode",
        _all_decode(u),
        by_induction(
            u,
            peel(_undecoded(W, u)),
            at(_all_decode(u - 1), W),
            by_membership(
                u,
                F,
                [
                    by_membership(
                        u,
                        W,
                        [eq(_undecoded(W, u), _undecoded(W, u - 1))],
                        [
                            at(ADDED, W, u),
                            at(_all_decode(u - 1), _with_u),
                            eq(_undecoded(_with_u, u - 1), _undecoded(W, u - 1)),
                            eq(_undecoded(W, u), _undecoded(_with_u, u - 1) + w[u]),
                            at(NODE_DECODES, F, W, u),
                        ],
                    )
                ],
                [eq(_undecoded(W, u), _undecoded(W, u - 1))],
            ),
            base=[at(X_SIGN, F, W), g],
        ),
        title="The messages hold all that the nodes of F still have to decode",
    )
)

# ---- One node's message -----------------------------------------------------------------------------------

one_more = one_more.using(OTHERS)
_for_the_rest = Sum(z, 1, K, digit[_others, z] * (1 - digit[F, z]) * w[z])
_only_k = Sum(j, 1, K, x[j, _others, F])
own_term = sole[k] * (1 - reduced(more))
"""The values of the files that only k maps, for the nodes outside F and k."""
OWN_FILES = one_more.claim(
    "own-files-message",
    x[k, F, F] >= own_term,
    at(OTHERS, k),
    have(within(F, _others, K), at(BITS, F, z), by_cases(eq(z, k), [eq(digit[F, z], digit[F, k])])),
    at(KNOWING_MORE, F, _others, F, F, k),
    have(
        eq(g[_others, F], x[k, _others, F]),
        only_term(_only_k, k, at(OWN_MESSAGE, _others, F, other)),
        g,
    ),
    at(ALL_DECODE, _others, K, F),
    have(
        eq(_for_the_rest, 1 - reduced(more)),
        at(ADDED, F, k),
        have(
            for_all(z, 1, K, eq(digit[_others, z] * (1 - digit[F, z]) * w[z], w[z] - digit[more, z] * w[z])),
            by_cases(eq(z, k)),
        ),
        eq(_for_the_rest, Sum(z, 1, K, w[z]) - reduced(more)),
        SHARES,
    ),
    sole,
    title="A node's message holds the values of the files that it alone maps, for all who still lack them",
)
CHAIN_STEP = one_more.claim(
    "chain-step",
    g[F, F] >= own_term + gained,
    at(WITHOUT_NODE, F, k),
    at(OWN_FILES, F, k),
    title="The messages hold node k's own files for the rest, what k decodes, and all that is then left",
)

# ---- The nodes join in the order of their numbers ---------------------------------------------------------

_known, _before = first_nodes[u], first_nodes[u - 1]
_links = Sum(k, 1, u, w[k] * unmapped[first_nodes[k]] + sole[k] * (1 - reduced(first_nodes[k])))
part.using(PREFIX, OTHERS).each(u, 0, K).claim(
    "chain-bound-with-own-messages",
    L_star >= _links + g[_known, _known],
    by_induction(
        u,
        at(PREFIX, u - 1),
        absent(u, _before),
        at(NEXT_PREFIX, u),
        at(CHAIN_STEP, _before, u),
        peel(_links),
        base=[BOUNDS_LOAD],
    ),
    title="Each node in turn decodes its values, and sends those of the files that it alone maps",
)
