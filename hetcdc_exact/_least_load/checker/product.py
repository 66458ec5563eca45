"""The load of a placement in product form: a set's share of the files is the product of its nodes' factors x.

In a group G of s + 1 nodes, node k then wants y_k·∏_G x, where y = w/x, and the group costs
max(max y, Σy/s)·∏_G x. No set is ever listed: sums over sets are built up one node at a time. A few large
nodes may have no factor, and be named instead.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from hetcdc_exact._least_load.checker.common import (
    Setting,
    require,
    require_distinct,
    require_steps,
    whole_weights,
)
from hetcdc_exact._least_load.evidence import Kind, ProductDesign
from hetcdc_exact.errors import LimitError

_MOST_BITS = 256
_MOST_KINDS, _MOST_NAMED = 100, 6
_DECIMALS = 10**15


class _Groups(NamedTuple):
    """The groups of some named nodes and ``size`` others. Wants are given over the product of the factors."""

    size: int
    scale: int
    """One of the others wants its y times this."""
    named: list[int]
    """What each named node wants."""

    @property
    def senders(self) -> int:
        return self.size + len(self.named) - 1


def product_load(setting: Setting, design: ProductDesign) -> Fraction:
    """Return the load, rounded up to 15 decimals."""
    m, shares = setting.m, setting.shares
    x, named = design.factors, _named_nodes(design, len(m))
    largest = max(s for _, s in design.kinds)
    kinds = {(held, s + 1) for held, s in design.kinds}
    kinds |= {(held | {k}, s) for held, s in design.kinds for k in named - held}
    kinds |= {(held | {k}, s) for k, (held, _), s in design.moves}
    words = 1 + largest * max(x).bit_length() // 8192
    require_steps(
        len(x)
        * (
            4 * (largest + 2)
            + largest * bool(design.moves)
            + design.grid * largest * (largest + len(kinds)) // 2
            + len(kinds)
        )
        * words
    )
    scale, unit = _placed(m, design)
    wanted = _after_moves(design, named, scale)

    weights, w_unit = whole_weights(shares)
    fine = max(1, *x) << 64
    nodes = sorted((-(-w * fine // factor), factor) for w, factor in zip(weights, x, strict=True) if factor)
    groups = [
        _Groups(
            s,
            scale.get((held, s - 1), 0),
            [weights[k] * fine * wanted[k].get((held - {k}, s), 0) for k in held],
        )
        for held, s in kinds
    ]
    coded = sum(map(Fraction, _costs(nodes, groups, design.grid), (g.senders for g in groups))) / (
        unit * fine
    )
    unicast = sum(w for k, w in enumerate(weights) if not x[k] and k not in named)
    return Fraction(ceil((coded + unicast) * w_unit * _DECIMALS), _DECIMALS)


def _named_nodes(design: ProductDesign, K: int) -> frozenset[int]:
    """Confirm that the design is well formed and within the limits. Return the nodes that it names."""
    x, kinds = design.factors, design.kinds
    require(len(x) == K, "there must be one factor for each node")
    require(
        min([design.grid, *x, *(share.numerator for share in kinds.values())]) >= 0, "a number is negative"
    )
    named = frozenset(k for held, _ in kinds for k in held)
    if max(len(kinds), len(design.moves)) > _MOST_KINDS or len(named) > _MOST_NAMED:
        raise LimitError(
            f"a product form is past the limit of {_MOST_KINDS} sizes or moves, or {_MOST_NAMED} named nodes"
        )
    if max([*x, *(share.denominator for share in kinds.values())]).bit_length() > _MOST_BITS:
        raise LimitError(f"a factor or a share has more than {_MOST_BITS} bits, which is the limit")
    require_distinct(list(named), K)
    require(not any(x[k] for k in named), "a node is named and has a factor too")
    most = K - x.count(0)
    require(kinds and all(int(not held) <= s <= most for held, s in kinds), "no set has one of the sizes")
    require(sum(kinds.values()) == 1, "the placement's shares do not sum to 1")
    for (k, kind, s), part in design.moves.items():
        require(kind in kinds and k in named - kind[0], "a move is for no named node that lacks those files")
        require(int(not kind[0]) <= s < kind[1], "a move is not to smaller sets")
        require(part >= 0, "a number is negative")
        if part.denominator.bit_length() > _MOST_BITS:
            raise LimitError(f"a move's part has more than {_MOST_BITS} bits, which is the limit")
    return named


def _placed(m: Sequence[Fraction], design: ProductDesign) -> tuple[Mapping[Kind, int], int]:
    """Confirm the budgets. A set has its product times its kind's scale, over the unit: return these two.

    The scales are rounded up, which overstates both what is mapped and what is sent.
    """
    largest = max(s for _, s in design.kinds)
    sums = _symmetric_sums(design.factors, largest)
    unit = max(sums) << 64
    scale = {
        (held, s): -(-share.numerator * unit // (share.denominator * sums[s]))
        for (held, s), share in design.kinds.items()
    }
    by_size = [sum(number for (_, size), number in scale.items() if size == s) for s in range(largest + 1)]
    for k, (factor, m_k) in enumerate(zip(design.factors, m, strict=True)):
        others, mapped = 1, 0  # The sum over the sets of s − 1 nodes that lack this one.
        for s in range(1, largest + 1):
            mapped += by_size[s] * factor * others
            others = sums[s] - factor * others
        require(mapped * m_k.denominator <= m_k.numerator * unit, f"node {k + 1} maps more than its m")
    for k in {k for held, _ in design.kinds for k in held}:
        share = sum(share for (held, _), share in design.kinds.items() if k in held)
        require(share <= m[k], f"node {k + 1} maps more than its m")
    return scale, unit


def _after_moves(
    design: ProductDesign, named: frozenset[int], scale: Mapping[Kind, int]
) -> dict[int, dict[Kind, int]]:
    """Return, for each named node, the scales of what it wants from each kind of set.

    The product form on some size can be handed down to subsets so that it is exactly that on a smaller size
    (Efron's theorem on sums of independent coins, and Strassen's on couplings).
    """
    wanted = {k: dict(scale) for k in named}
    left = {(k, kind): Fraction(1) for k, kind, _ in design.moves}
    sums = _symmetric_sums(design.factors, max((size for _, (_, size) in left), default=0))
    for (k, (held, size), s), part in design.moves.items():
        left[k, (held, size)] -= part
        require(left[k, (held, size)] >= 0, "more values are moved than are wanted")
        moved = part * scale[held, size]
        wanted[k][held, size] -= floor(moved)
        wanted[k][held, s] = wanted[k].get((held, s), 0) + ceil(moved * sums[size] / sums[s])
    return wanted


def _symmetric_sums(factors: Sequence[int], largest: int) -> list[int]:
    """Return, at s, the sum over the sets of s nodes of their products."""
    sums = [1] + [0] * largest
    for factor in factors:
        sums[1:] = [without + factor * rest for without, rest in zip(sums[1:], sums, strict=False)]
    return sums


def _costs(nodes: list[tuple[int, int]], groups: Sequence[_Groups], grid: int) -> list[int]:
    """Bound the cost of each kind of group, times its senders, given each node's (y, x) in ascending order.

    Beside its named nodes, a group is its last member, whose y is the greatest, and some earlier ones. The y
    of an earlier one is spread on the two nearest points of a grid, with no smaller a mean. The cost is
    convex and rising in it, so this can only raise the total. With no grid, they want as much as the last.
    """
    costs = [0 if g.size else max(g.senders * max(g.named), sum(g.named)) for g in groups]
    lowest, highest = (nodes[0][0], nodes[-1][0]) if nodes else (0, 0)
    step = (highest - lowest) // max(1, grid) + 1
    # At [s][j], the products of the sets of s earlier nodes whose y add up to s·lowest + j·step.
    products = [[int(s == 0)] + [0] * (s * grid) for s in range(max(g.size for g in groups))]
    for y, factor in nodes:
        for i, g in enumerate(groups):
            if g.size:
                longest = g.senders * max([g.scale * y, *g.named])
                least = g.scale * (y + (g.size - 1) * (lowest if grid else y)) + sum(g.named)
                rise, sets = g.scale * step, products[g.size - 1]
                costs[i] += factor * sum(p * max(longest, least + j * rise) for j, p in enumerate(sets) if p)
        point, rest = divmod(y - lowest, step) if grid else (0, 0)
        above = -(-factor * rest // step)
        for s in range(len(products) - 1, 0, -1):
            fewer, more = products[s - 1], products[s]
            for j, part in ((point, factor - above), (point + 1, above)):
                if part:
                    stop = j + len(fewer)
                    more[j:stop] = [p + part * q for p, q in zip(more[j:stop], fewer, strict=True)]
    return costs
