"""The order s lists each HighCL node once, so a sum or product along s is one over the nodes."""

from __future__ import annotations

from collections.abc import Callable

from hetcdc_exact._claims.tactics.steps import Step, at, by_cases, by_induction, have, peel, split
from hetcdc_exact._claims.trusted.terms import (
    ONE,
    ZERO,
    Expr,
    If,
    Number,
    Product,
    Sum,
    eq,
    for_all,
    implies,
)

from ..mathematics.sums import differ_at, h
from ..paper.section_2_model import BEYOND, K, i, j, k, u
from ..paper.section_3b1_allocation import r
from ..paper.section_3b3_messages import S_DESCENDS, S_TIES, n, ordered, s, y

part = ordered.section(BEYOND)


def listed(top: Number, node: Number) -> Expr:
    """How many of s[1], ..., s[top] are this node."""
    return Sum(i, 1, top, If(eq(s[i], node), 1, 0))


_ties_rise = for_all(k, 1, n, for_all(h, k + 1, n, implies(y[s[k]] <= y[s[h]], s[k] < s[h])))
NOT_YET = part.each(u, 1, n).claim(
    "order-repeats-no-node",
    eq(listed(u - 1, s[u]), 0),
    have(
        _ties_rise,
        by_induction(
            h,
            at(S_DESCENDS, k, h - 1),
            at(S_DESCENDS, h - 1, h),
            at(S_TIES, h),
            s[k] < s[h - 1],
            base=[at(S_TIES, k + 1)],
        ),
    ),
    have(
        for_all(i, 1, u - 1, eq(If(eq(s[i], s[u]), 1, 0), 0)),
        by_cases(eq(s[i], s[u]), [eq(y[s[i]], y[s[u]]), at(_ties_rise, i, u)]),
    ),
    eq(listed(u - 1, s[u]), Sum(i, 1, u - 1, 0)),
)
AT_MOST_ONCE = part.each(j, r + 1, K).claim(
    "order-lists-at-most-once",
    listed(n, j) <= 1,
    have(
        for_all(h, 0, n, listed(h, j) <= 1),
        by_induction(h, by_cases(eq(s[h], j), [at(NOT_YET, h), eq(listed(h - 1, j), listed(h - 1, s[h]))])),
    ),
    at(for_all(h, 0, n, listed(h, j) <= 1), n),
)


def by_node(
    op: Callable[[Expr, Number, Number, Number], Expr], value: Callable[[Expr], Expr], top: Expr
) -> Step:
    """Prove that a ``Sum`` of values, or a ``Product`` of 1 + value, along s is one over the listed nodes."""

    def unit(e: Expr) -> Expr:
        return e if op is Sum else 1 + e

    def nodes(end: Expr) -> Expr:
        return op(j, r + 1, K, unit(listed(end, j) * value(j)))

    def law(end: Expr) -> Expr:
        return eq(op(i, 1, end, unit(value(s[i]))), nodes(end))

    none, new = int(op is Product), unit(value(s[h]))
    each = for_all(h, 0, n, law(h))
    step = [
        at(NOT_YET, h),
        have(eq(listed(h, s[h]), 1), peel(listed(h, s[h]))),
        have(
            eq(nodes(h), nodes(h - 1) + new if op is Sum else nodes(h - 1) * new),
            have(for_all(j, r + 1, s[h] - 1, eq(listed(h, j), listed(h - 1, j))), peel(listed(h, j))),
            have(for_all(j, s[h] + 1, K, eq(listed(h, j), listed(h - 1, j))), peel(listed(h, j))),
            *differ_at(nodes(h), nodes(h - 1), s[h]),
        ),
    ]
    base = [eq(nodes(ZERO), op(j, r + 1, K, none)), eq(nodes(ZERO), none), eq(law(ZERO).args[0], none)]
    return have(law(top), have(each, by_induction(h, *step, base=base)), at(each, top))


_missing = Sum(k, r + 1, K, 1 - listed(n, k))
ONCE = part.each(u, r + 1, K).claim(
    "order-lists-once",
    eq(listed(n, u), 1),
    by_node(Sum, lambda _: ONE, n),
    eq(_missing, Sum(j, r + 1, K, 1) - Sum(j, r + 1, K, listed(n, j) * 1)),
    eq(_missing, 0),
    AT_MOST_ONCE,
    Sum(k, r + 1, u - 1, 1 - listed(n, k)) >= 0,
    Sum(k, u + 1, K, 1 - listed(n, k)) >= 0,
    split(_missing, u),
    peel(Sum(k, r + 1, u, 1 - listed(n, k))),
    at(AT_MOST_ONCE, u),
)
