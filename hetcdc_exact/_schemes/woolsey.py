"""Woolsey, Chen and Ji's lattice scheme with one reducer for each function (a reconstruction).

The nodes form r = Σm groups, and group i has x_i nodes, each with m = 1/x_i. A point of the lattice is a
choice of one node from each group; there is one file per point, mapped by the nodes chosen.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import partial
from itertools import product
from math import lcm, prod

from hetcdc_exact._numbers.text import short_text
from hetcdc_exact._schemes.shared.construction import Construction
from hetcdc_exact._schemes.shared.delivery import count_messages
from hetcdc_exact._schemes.shared.exchanges import Batches, by_counting, by_formula, pieces_needed
from hetcdc_exact._schemes.shared.scheme import NotApplicableError, Scheme, Shares
from hetcdc_exact._schemes.shared.whole_batches import require_few_batches, require_files, spread

NAME = "woolsey"


def formula(m: Shares) -> Scheme:
    """With Z = Σ x_i/(x_i − 1) and Y = lcm(x_i − 1): L = r/((r − 1)Z), N = ∏x_i and Q = YZ."""
    x = [len(group) for group in lattice_groups(m, NAME)]
    r, Z, Y = len(x), sum((Fraction(x_i, x_i - 1) for x_i in x), Fraction()), lcm(*(x_i - 1 for x_i in x))
    return Scheme(
        name=NAME,
        m=m,
        w=tuple(m_k / (1 - m_k) / Z for m_k in m),
        load=r / ((r - 1) * Z),
        min_files=prod(x),
        min_functions=int(Y * Z),
    )


def construct(scheme: Scheme, N: int, Q: int, most_pieces: int | None) -> Construction:
    """At each point, a node gets the files that differ from the point in its own group alone.

    At the least N and Q that is Y values for every node, and the point's other nodes hold them all.
    """
    groups = lattice_groups(scheme.m, NAME)
    axis = {k: i for i, group in enumerate(groups) for k in group}
    axes, others = [axis[k] for k in range(len(axis))], len(groups) - 1
    if N % scheme.min_files == Q % scheme.min_functions == 0:
        values = int(scheme.w[groups[0][0]] * Q) * (len(groups[0]) - 1) * N // scheme.min_files
        pieces = pieces_needed({others: values})
        if pieces <= (most_pieces or pieces):
            wanted, points = values * pieces, scheme.min_files
            ends = [[wanted * j // (len(axis) - 1) for j in range(1, len(axis))] for axis in groups]
            each = count_messages(ends, [wanted // others] * len(groups)).messages
            place = partial(_batches, scheme, N)
            return by_formula(scheme, N, Q, pieces, place, axes, messages=each * points, groups=points)
    require_files(scheme, scheme.min_files, N)
    return by_counting(scheme, _batches(scheme, N), Q, others, most_pieces, axes)


def lattice_groups(m: Shares, name: str) -> list[list[int]]:
    """The nodes, indexed from 0, in the groups of the lattice."""
    alike = defaultdict(list)
    for k, m_k in enumerate(m):
        if m_k.numerator != 1:
            raise NotApplicableError(name, f"every m must be 1/x for a whole x, and node {k + 1}'s is not")
        alike[m_k.denominator].append(k)
    groups = []
    for x, nodes in alike.items():
        if len(nodes) % x:
            have = "is 1 such node" if len(nodes) == 1 else f"are {len(nodes)} such nodes"
            size = short_text(x)
            raise NotApplicableError(
                name, f"nodes of load 1/{size} must form groups of {size}, and there {have}"
            )
        groups += [nodes[start : start + x] for start in range(0, len(nodes), x)]
    if len(groups) < 2:
        raise NotApplicableError(name, "it needs at least 2 groups, and the loads sum to 1")
    return groups


def _batches(scheme: Scheme, N: int) -> Batches:
    require_few_batches(scheme, scheme.min_files)
    points = (tuple(sorted(point)) for point in product(*lattice_groups(scheme.m, NAME)))
    return spread(scheme, dict.fromkeys(points, Fraction(1, scheme.min_files)), N)
