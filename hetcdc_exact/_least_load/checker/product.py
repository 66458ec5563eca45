"""The load of a placement in product form. docs/evidence/product.md has the proof, whose names are used here.

Most nodes have a *factor* x. A few large ones have none, and are *named* instead. A *kind* of set is some
named nodes H and a size s: it stands for every set that is H and s nodes with a factor. Within a kind, the
share of the files at a set is the product of its factors, times the kind's *scale* σ.

This file confirms the placement and the moves. product_groups.py adds up what the groups send.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from hetcdc_exact._least_load.checker.common import (
    Setting,
    common_multiple,
    require,
    require_distinct,
    require_steps,
    step_cost,
    whole_weights,
)
from hetcdc_exact._least_load.checker.product_groups import Groups, Member, sent_by_groups
from hetcdc_exact._least_load.evidence import Kind, ProductDesign
from hetcdc_exact.errors import LimitError

_MOST_BITS = 256
_MOST_KINDS, _MOST_NAMED = 100, 6
_SPARE_BITS = 64
"""σ and y are rounded up to whole numbers with so many bits to spare, which loses far less than a decimal."""
_DECIMALS = 10**15
_PRODUCT_BITS_PER_STEP = 8_192
"""One step pays for multiplying a number of this length by a factor."""


class _Scales(NamedTuple):
    """Each kind's σ as a whole number, which is at least σ times ``unit``."""

    of: Mapping[Kind, int]
    of_size: Sequence[int]
    """At s, the sum over the kinds of that size."""
    unit: int


def product_load(setting: Setting, design: ProductDesign) -> Fraction:
    """Return the load, rounded up to 15 decimals."""
    x, named = design.factors, frozenset(k for held, _ in design.kinds for k in held)
    _require_short(design, named)
    _require_placement(design, named, len(setting.m))
    _require_moves(design, named)
    group_kinds = _group_kinds(design, named)
    _require_affordable(design, len(group_kinds))

    e = _symmetric_sums(x, max(s for _, s in design.kinds))
    scales = _scales(design, e, max(e) << _SPARE_BITS)
    _require_budgets(setting.m, design, named, e, scales)
    wanted = {k: _after_moves(k, design, e, scales) for k in named}

    # From here on, w is counted in `w_unit`, y in `w_unit/fine`, and σ in `1/scales.unit`.
    w, w_unit = whole_weights(setting.shares)
    fine = max(1, *x) << _SPARE_BITS
    members = [Member(y=-(-w_k * fine // x_k), x=x_k) for w_k, x_k in zip(w, x, strict=True) if x_k]
    groups = [
        Groups(
            size=s,
            scale=scales.of.get((held, s - 1), 0),
            named_wants=[w[k] * fine * wanted[k].get((held - {k}, s), 0) for k in held],
        )
        for held, s in group_kinds
    ]
    coded = sent_by_groups(members, groups, design.grid) / (scales.unit * fine)
    # A node that is not named and has no factor maps nothing. Each of its values is sent on its own.
    uncoded = sum(w_k for k, w_k in enumerate(w) if not x[k] and k not in named)
    return Fraction(ceil((coded + uncoded) * w_unit * _DECIMALS), _DECIMALS)


def _require_short(design: ProductDesign, named: frozenset[int]) -> None:
    if max(len(design.kinds), len(design.moves)) > _MOST_KINDS or len(named) > _MOST_NAMED:
        raise LimitError(
            f"a product form is past the limit of {_MOST_KINDS} sizes or moves, or {_MOST_NAMED} named nodes"
        )
    denominators = [x.denominator for x in (*design.kinds.values(), *design.moves.values())]
    if any(number.bit_length() > _MOST_BITS for number in (*design.factors, *denominators)):
        raise LimitError(f"a factor, a share or a part has more than {_MOST_BITS} bits, which is the limit")


def _require_placement(design: ProductDesign, named: frozenset[int], K: int) -> None:
    """Confirm that every file is placed, at a set of nodes that exists and is not empty."""
    x, kinds = design.factors, design.kinds
    require(len(x) == K, "there must be one factor for each node")
    require(min(design.grid, *x) >= 0 and all(share >= 0 for share in kinds.values()), "a number is negative")
    require_distinct(list(named), K)
    require(not any(x[k] for k in named), "a node is named and has a factor too")
    with_factor = K - x.count(0)
    exist = all(_smallest_size(held) <= s <= with_factor for held, s in kinds)
    require(kinds and exist, "no set has one of the sizes")
    require(sum(kinds.values()) == 1, "the placement's shares do not sum to 1")


def _require_moves(design: ProductDesign, named: frozenset[int]) -> None:
    """Confirm that each move hands some of a named node's missing values down to smaller sets."""
    for (k, (held, size), s), part in design.moves.items():
        lacks = (held, size) in design.kinds and k in named - held
        require(lacks, "a move is for no named node that lacks those files")
        require(_smallest_size(held) <= s < size, "a move is not to smaller sets")
        require(part >= 0, "a number is negative")


def _smallest_size(held: frozenset[int]) -> int:
    """Return the fewest nodes with a factor that a set with these named nodes needs, not to be empty."""
    return 0 if held else 1


def _group_kinds(design: ProductDesign, named: frozenset[int]) -> set[Kind]:
    """Return the kinds of group: a set that holds some values, and one more node that wants them."""
    kinds = {(held, s + 1) for held, s in design.kinds}
    kinds |= {(held | {k}, s) for held, s in design.kinds for k in named - held}
    return kinds | {(held | {k}, s) for k, (held, _), s in design.moves}


def _require_affordable(design: ProductDesign, group_kinds: int) -> None:
    largest = max(s for _, s in design.kinds)
    for_placement = 4 * (largest + 2) + largest * bool(design.moves)
    for_groups = group_kinds + design.grid * largest * (largest + group_kinds) // 2
    words = 1 + largest * max(design.factors).bit_length() // _PRODUCT_BITS_PER_STEP
    require_steps(len(design.factors) * (for_placement + for_groups) * words)


def _symmetric_sums(factors: Sequence[int], largest: int) -> list[int]:
    """Return e: at s, the sum over the sets of s nodes of the products of their factors."""
    e = [1] + [0] * largest
    for factor in factors:
        e[1:] = [without + factor * rest for without, rest in zip(e[1:], e, strict=False)]
    return e


def _scales(design: ProductDesign, e: Sequence[int], unit: int) -> _Scales:
    """Return each kind's scale σ = share/e[s], rounded up to a multiple of 1/``unit``.

    ``e`` comes from ``_symmetric_sums``. Rounding up is safe: it overstates what is mapped and what is sent.
    """
    of = {(held, s): ceil(share * unit / e[s]) for (held, s), share in design.kinds.items()}
    of_size = [sum(scale for (_, size), scale in of.items() if size == s) for s in range(len(e))]
    return _Scales(of, of_size, unit)


def _require_budgets(
    m: Sequence[Fraction], design: ProductDesign, named: frozenset[int], e: Sequence[int], rounded: _Scales
) -> None:
    """Confirm that no node maps more than its m."""
    for k in named:
        mapped = sum(share for (held, _), share in design.kinds.items() if k in held)
        require(mapped <= m[k], f"node {k + 1} maps more than its m")
    doubtful = [k for k, x_k in enumerate(design.factors) if not _maps_at_most(m[k], x_k, e, rounded)]
    if not doubtful:
        return
    # A node that meets its m exactly fails by the rounding alone. With this unit, nothing is rounded.
    unit = common_multiple(share.denominator * e[s] for (_, s), share in design.kinds.items())
    exact = _scales(design, e, unit)
    for done, k in enumerate(doubtful, 1):
        require_steps(done * len(e) * step_cost(unit.bit_length()))
        require(_maps_at_most(m[k], design.factors[k], e, exact), f"node {k + 1} maps more than its m")


def _maps_at_most(m_k: Fraction, x_k: int, e: Sequence[int], scales: _Scales) -> bool:
    """Whether a node with the factor x_k keeps to m_k. It maps Σ σ·x_k·(e_{s−1} of the other nodes)."""
    mapped, others = 0, 1
    for s in range(1, len(e)):
        mapped += scales.of_size[s] * x_k * others
        others = e[s] - x_k * others  # The sets of s nodes, less those that have this one.
    return mapped * m_k.denominator <= m_k.numerator * scales.unit


def _after_moves(k: int, design: ProductDesign, e: Sequence[int], scales: _Scales) -> dict[Kind, int]:
    """Return σ_k: for each kind of set, the scale of what the named node k wants from it.

    By the coupling in the proof, values in product form on one size can be handed down to subsets so that
    they are in product form on a smaller size. Their total stays, so σ is multiplied by e_size/e_s.
    """
    wanted, left = dict(scales.of), dict.fromkeys(design.kinds, Fraction(1))
    for (node, (held, size), s), part in design.moves.items():
        if node == k:
            left[held, size] -= part
            require(left[held, size] >= 0, "more values are moved than are wanted")
            moved = part * scales.of[held, size]
            wanted[held, size] -= floor(moved)
            wanted[held, s] = wanted.get((held, s), 0) + ceil(moved * e[size] / e[s])
    return wanted
