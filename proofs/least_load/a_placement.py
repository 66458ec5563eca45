"""Where any scheme puts the files, and the files that a set of nodes leaves unmapped.

On real configurations these statements are evaluated for the paper's file allocation.
"""

from __future__ import annotations

from fractions import Fraction

from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.subsets import absent, digit, nonempty_subsets_of, subsets_of, with_member
from hetcdc_exact._logic.tactics.steps import at, have, peel, split
from hetcdc_exact._logic.trusted.expressions import ONE, Expr, Symbol, variable
from hetcdc_exact._logic.trusted.laws import over
from hetcdc_exact._logic.trusted.terms import Product, Sum, all_of, body_at, eq, for_all, substitute

from ..mathematics.sets import ADDED, BITS, ENDS, GROWS, NOBODY, by_membership
from ..mathematics.sums import differ_at, z
from ..paper.section_2_model import BEYOND, SMALL_CASES, K, Psi, k, m, model

F = variable("F")
all_sets, holder_sets = subsets_of(K), nonempty_subsets_of(K)
part = model.section(BEYOND).on(*SMALL_CASES)


def placed_by_owner(case: Case) -> list[tuple[int, int, Fraction]]:
    """The paper's sub-batches as (owner, set of all holders, share of the files). Owners count from 0."""
    return [
        (batch.owner, sum(1 << n for n in (batch.owner, *batch.shared_with)), batch.size)
        for batch in case.allocation.sub_batches()
    ]


placed = Symbol(
    "placed",
    (Psi,),
    value=lambda case, nodes: sum(size for _, holders, size in placed_by_owner(case) if holders == nodes),
    note="the paper's file allocation stands in for that of the best scheme",
)
"""placed[Psi], the share of the files that exactly the nodes Psi map, in a limit of schemes whose loads tend
to L_star."""


def over_files(value: Expr) -> Expr:
    """The mean over all files of a value that depends on the set Psi of the nodes that map the file."""
    return Sum(Psi, *holder_sets, placed[Psi] * value)


PLACEMENT = part.assumed(
    "placement",
    "Each file is mapped by some set of nodes, and node k maps at most the share m[k] of them",
    all_of(
        for_all(Psi, *holder_sets, placed[Psi] >= 0),
        eq(Sum(Psi, *holder_sets, placed[Psi]), 1),
        for_all(k, 1, K, over_files(digit[Psi, k]) <= m[k]),
    ),
)

pairs = part.each(F, *all_sets).each(Psi, *all_sets)
_apart = Product(z, 1, K, 1 - digit[F, z] * digit[Psi, z])
apart = pairs.define("sets-apart", "apart", _apart, title="1 if F and Psi have no node in common, else 0")
unmapped = part.each(F, *all_sets).define(
    "unmapped-files",
    "unmapped",
    over_files(apart[F, Psi]),
    title="The share of the files that no node of F maps",
)

APART_RANGE = pairs.claim(
    "sets-apart-range",
    all_of(apart[F, Psi] >= 0, apart[F, Psi] <= 1),
    have(
        for_all(z, 1, K, all_of(1 - digit[F, z] * digit[Psi, z] >= 0, 1 - digit[F, z] * digit[Psi, z] <= 1)),
        at(BITS, F, z),
        at(BITS, Psi, z),
    ),
    _apart >= 0,
    _apart <= Product(z, 1, K, 1),
    apart,
)
more = with_member[F, k]
"""F with the node k."""
ONE_MORE_APART = (
    pairs.each(k, 1, K)
    .given(absent(k, F))
    .using(GROWS)
    .claim(
        "sets-apart-with-node",
        eq(apart[more, Psi], apart[F, Psi] * (1 - digit[Psi, k])),
        at(ADDED, F, k),
        eq(digit[more, k], 1),
        *differ_at(substitute(_apart, {F: more}), _apart, k),
        apart,
    )
)
NO_COMMON_NODE = pairs.each(k, 1, K).claim(
    "sets-apart-share-no-node",
    eq(apart[F, Psi] * digit[F, k] * digit[Psi, k], 0),
    by_membership(k, F, [by_membership(k, Psi, [split(_apart, k), peel(over(_apart, ONE, k)), apart])]),
)

NOBODY_APART = (
    part.using(ENDS)
    .each(Psi, *all_sets)
    .claim(
        "nobody-is-apart",
        eq(apart[NOBODY, Psi], 1),
        eq(substitute(_apart, {F: NOBODY}), Product(z, 1, K, 1)),
        apart,
    )
)
ALL_UNMAPPED = part.using(ENDS).claim(
    "nobody-maps-nothing",
    eq(unmapped[NOBODY], 1),
    NOBODY_APART,
    eq(over_files(apart[NOBODY, Psi]), Sum(Psi, *holder_sets, placed[Psi])),
    PLACEMENT,
    unmapped,
)
_taken = over_files(apart[F, Psi] * digit[Psi, k])
UNMAPPED_FALLS = (
    part.each(F, *all_sets)
    .each(k, 1, K)
    .given(absent(k, F))
    .using(GROWS)
    .claim(
        "unmapped-with-node",
        all_of(eq(unmapped[more], unmapped[F] - _taken), _taken >= 0, _taken <= m[k]),
        have(
            eq(unmapped[more], unmapped[F] - _taken),
            have(
                for_all(Psi, *holder_sets, eq(apart[more, Psi], apart[F, Psi] * (1 - digit[Psi, k]))),
                at(ONE_MORE_APART, F, Psi, k),
            ),
            eq(over_files(apart[more, Psi]), over_files(apart[F, Psi]) - _taken),
            unmapped,
        ),
        PLACEMENT,
        have(
            for_all(
                Psi,
                *holder_sets,
                all_of(body_at(_taken, Psi) >= 0, body_at(_taken, Psi) <= placed[Psi] * digit[Psi, k]),
            ),
            at(APART_RANGE, F, Psi),
            at(BITS, Psi, k),
            placed[Psi] * digit[Psi, k] * (1 - apart[F, Psi]) >= 0,
        ),
        _taken <= over_files(digit[Psi, k]),
        title="One more node maps the unmapped files that it holds, and those are at most its share m",
    )
)
