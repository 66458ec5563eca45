"""Facts about the set operations, by induction on the largest possible member."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from hetcdc_exact._logic.subsets import (
    absent,
    digit,
    first_nodes,
    member,
    member_count,
    nonempty_subsets_of,
    subset_count,
    subsets_of,
    with_member,
    within,
)
from hetcdc_exact._logic.tactics.steps import Step, at, by_cases, by_induction, have, peel
from hetcdc_exact._logic.trusted.expressions import Expr, variable
from hetcdc_exact._logic.trusted.terms import If, Sum, all_of, eq, for_all, implies

from ..paper.section_2_model import K, Psi, k
from .sums import DIGITS, DOUBLING, SOME_SUBSET, at_least_term, h, part, z

Phi = variable("Phi")
NOBODY, EVERYONE = first_nodes[0], first_nodes[K]
_half = subset_count[h - 1]
_DOUBLES = have(eq(subset_count[h], 2 * _half), DOUBLING)


def is_set(subset: Expr, size: Expr = K) -> Expr:
    """The formula which says that a number stands for a subset of [size]."""
    return all_of(subset >= 0, subset <= subset_count[size] - 1)


def sum_over(subset: Expr, value: Callable[[Expr], Expr]) -> Expr:
    """The sum of a value over the members of a set of nodes."""
    return Sum(z, 1, K, digit[subset, z] * value(z))


def _by_last_member(steps: Callable[[Expr], Sequence[Step]]) -> Step:
    """Split on whether Psi has the member h. ``steps`` is given Psi without it, a subset of [h - 1]."""
    lower, upper = ([at(DIGITS, h, rest), *steps(rest)] for rest in (Psi, Psi - _half))
    return by_cases(Psi < _half, lower, upper)


def _for_each_set(formula: Callable[[Expr], Expr], size: Expr) -> Expr:
    return for_all(Psi, *subsets_of(size), formula(size))


def _is_bit(size: Expr) -> Expr:
    return for_all(z, 1, size, all_of(digit[Psi, z] >= 0, digit[Psi, z] <= 1))


sets = part.each(h, 0, K).each(Psi, *subsets_of(h))
BITS_WITHIN = sets.claim(
    "membership-of-subsets",
    _is_bit(h),
    by_induction(
        h,
        _DOUBLES,
        _by_last_member(
            lambda rest: [at(_for_each_set(_is_bit, h - 1), rest), by_cases(z < h, otherwise=[eq(z, h)])]
        ),
    ),
)
node_sets = part.each(Psi, *subsets_of(K))
BITS = node_sets.claim("membership", _is_bit(K), at(BITS_WITHIN, K, Psi, z))


def by_membership(
    node: Expr, subset: Expr, inside: Sequence[Step] = (), outside: Sequence[Step] = ()
) -> Step:
    """Prove the goal when a node is in a set of nodes, and when it is not."""
    is_bit = at(BITS, subset, node)
    return by_cases(
        member(node, subset),
        [have(eq(digit[subset, node], 1), is_bit), *inside],
        [have(absent(node, subset), is_bit), *outside],
    )


# ---- A set is determined by its members -------------------------------------------------------------------


def _from_members(subset: Expr, size: Expr) -> Expr:
    return Sum(z, 1, size, digit[subset, z] * subset_count[z - 1])


def _expands(size: Expr) -> Expr:
    return eq(_from_members(Psi, size), Psi)


_EXPANSION = sets.claim(
    "set-from-members",
    _expands(h),
    by_induction(
        h,
        _DOUBLES,
        _by_last_member(
            lambda rest: [
                at(_for_each_set(_expands, h - 1), rest),
                eq(_from_members(Psi, h - 1), _from_members(rest, h - 1)),
                peel(_from_members(Psi, h)),
            ]
        ),
        base=[DOUBLING],
    ),
)
SAME_SET = (
    sets.each(Phi, *subsets_of(h))
    .given(for_all(z, 1, h, eq(digit[Psi, z], digit[Phi, z])))
    .claim(
        "same-members",
        eq(Psi, Phi),
        eq(_from_members(Psi, h), _from_members(Phi, h)),
        at(_EXPANSION, h, Psi),
        at(_EXPANSION, h, Phi),
    )
)
SOME_MEMBER = part.each(Psi, *nonempty_subsets_of(K)).claim(
    "some-member",
    member_count[Psi, K] >= 1,
    member_count[Psi, K],
    at(BITS, Psi),
    by_cases(
        member_count[Psi, K] >= 1,
        otherwise=[
            have(for_all(k, 1, K, absent(k, Psi)), at_least_term(Sum(z, 1, K, digit[Psi, z]), k)),
            eq(_from_members(Psi, K), 0),
            at(_EXPANSION, K, Psi),
        ],
    ),
)

# ---- The first n nodes ------------------------------------------------------------------------------------


def _is_prefix(size: Expr) -> Expr:
    members = for_all(z, 1, size, eq(digit[first_nodes[k], z], If(z <= k, 1, 0)))
    return all_of(is_set(first_nodes[k], size), members)


_own = for_all(h, 0, K, for_all(z, 1, h, eq(digit[subset_count[h] - 1, z], 1)))
_FULL = part.claim(
    "all-members",
    _own,
    by_induction(
        h,
        _DOUBLES,
        at(SOME_SUBSET, h - 1),
        at(DIGITS, h, _half - 1),
        by_cases(z < h, otherwise=[eq(z, h)]),
    ),
)
_PREFIX = (
    part.each(k, 0, K)
    .each(h, k, K)
    .claim(
        "first-nodes-within",
        _is_prefix(h),
        by_induction(
            h,
            _DOUBLES,
            at(DIGITS, h, first_nodes[k]),
            have(_is_prefix(h).args[1], by_cases(z < h, otherwise=[eq(z, h)])),
            base=[first_nodes[k], at(SOME_SUBSET, k), at(_FULL, k)],
        ),
    )
)
PREFIX = part.each(k, 0, K).claim("first-nodes", _is_prefix(K), at(_PREFIX, k, K))
ENDS = part.claim(
    "no-node-and-every-node",
    all_of(
        is_set(NOBODY),
        is_set(EVERYONE),
        for_all(z, 1, K, all_of(absent(z, NOBODY), eq(digit[EVERYONE, z], 1))),
    ),
    at(PREFIX, 0),
    at(PREFIX, K),
)
NEXT_PREFIX = part.each(k, 1, K).claim(
    "next-first-nodes",
    eq(with_member[first_nodes[k - 1], k], first_nodes[k]),
    have(absent(k, first_nodes[k - 1]), at(PREFIX, k - 1)),
    have(eq(subset_count[k], 2 * subset_count[k - 1]), DOUBLING),
    with_member,
    first_nodes,
)

# ---- One more member --------------------------------------------------------------------------------------

_bit = subset_count[k - 1]


def _has_one_more(larger: Expr, size: Expr) -> Expr:
    return for_all(z, 1, size, eq(digit[larger, z], If(eq(z, k), 1, digit[Psi, z])))


def _adds(size: Expr) -> Expr:
    return implies(absent(k, Psi), all_of(is_set(Psi + _bit, size), _has_one_more(Psi + _bit, size)))


_ADDED = (
    part.each(k, 1, K)
    .each(h, k, K)
    .each(Psi, *subsets_of(h))
    .claim(
        "added-member-within",
        _adds(h),
        by_induction(
            h,
            _DOUBLES,
            _by_last_member(
                lambda rest: [
                    eq(digit[Psi, k], digit[rest, k]),
                    at(_for_each_set(_adds, h - 1), rest),
                    at(DIGITS, h, rest + _bit),
                    have(_has_one_more(Psi + _bit, h), by_cases(z < h, otherwise=[eq(z, h)])),
                ]
            ),
            base=[
                have(eq(subset_count[k], 2 * _bit), DOUBLING),
                have(Psi < _bit, by_cases(Psi < _bit, otherwise=[at(DIGITS, k, Psi - _bit)])),
                at(DIGITS, k, Psi),
                have(_has_one_more(Psi + _bit, k), by_cases(z < k, otherwise=[eq(z, k)])),
            ],
        ),
    )
)
_larger = with_member[Psi, k]
ADDED = node_sets.each(k, 1, K).claim(
    "added-member",
    all_of(is_set(_larger), _has_one_more(_larger, K)),
    at(BITS, Psi, k),
    by_cases(
        member(k, Psi),
        [
            eq(digit[Psi, k], 1),
            have(eq(_larger, Psi), with_member),
            have(_has_one_more(_larger, K), by_cases(eq(z, k))),
        ],
        [absent(k, Psi), have(eq(_larger, Psi + _bit), with_member), at(_ADDED, k, K, Psi)],
    ),
)
GROWS = node_sets.each(k, 1, K).claim(
    "added-member-includes",
    all_of(is_set(_larger), member(k, _larger), within(Psi, _larger, K)),
    at(ADDED, Psi, k),
    at(BITS, Psi),
)
