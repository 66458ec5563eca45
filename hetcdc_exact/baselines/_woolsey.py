"""Woolsey, Chen and Ji's two lattice schemes (reconstructions).

The nodes form r = Σm groups, and group i has x_i nodes, each with m = 1/x_i. A point of the lattice is a
choice of one node from each group; there is one file per point, mapped by the nodes chosen.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from itertools import count, islice, product
from math import gcd, lcm, prod

from hetcdc_exact._text import short_text
from hetcdc_exact.baselines._model import NotApplicableError, Scheme, Shares, exchange, require_small
from hetcdc_exact.schedule._model import Message, Node, Schedule

SINGLE = "woolsey"
CASCADED = "woolsey-cascaded"


def single_scheme(m: Shares) -> Scheme:
    """One reducer per function.

    With Z = Σ x_i/(x_i − 1) and Y = lcm(x_i − 1): L = r/((r − 1)Z), N = ∏x_i and Q = YZ.
    """
    x = [len(group) for group in _groups(m, SINGLE)]
    r, Z, Y = len(x), sum((Fraction(x_i, x_i - 1) for x_i in x), Fraction()), lcm(*(x_i - 1 for x_i in x))
    return Scheme(
        name=SINGLE,
        m=m,
        w=tuple(m_k / (1 - m_k) / Z for m_k in m),
        load=r / ((r - 1) * Z),
        min_files=prod(x),
        min_functions=int(Y * Z),
    )


def single_schedule(m: Shares) -> Schedule:
    """The single-reducer scheme at its least N and Q.

    At each point, a node wants its functions' values in the files that differ from the point in its own group
    alone. That is Y values for every node, and the point's other nodes hold them all.
    """
    scheme, groups = single_scheme(m), _groups(m, SINGLE)
    r, Y = len(groups), lcm(*(len(group) - 1 for group in groups))
    pieces = (r - 1) // gcd(r - 1, Y)
    require_small("this schedule", pieces * scheme.min_functions * scheme.min_files)
    numbers = count(1)
    reduces = {k: list(islice(numbers, int(w_k * scheme.min_functions))) for k, w_k in enumerate(scheme.w, 1)}
    file_at = {point: n for n, point in enumerate(product(*groups), 1)}
    maps = defaultdict(list)
    messages: list[Message] = []
    for point, n in file_at.items():
        wanted = {}
        for i, k in enumerate(point):
            maps[k].append(n)
            files = [file_at[(*point[:i], other, *point[i + 1 :])] for other in groups[i] if other != k]
            wanted[k] = list(product(reduces[k], files))
        messages += exchange(wanted, pieces)
    return Schedule(
        files=scheme.min_files,
        functions=scheme.min_functions,
        pieces=pieces,
        nodes=[Node(maps[k], functions) for k, functions in reduces.items()],
        messages=messages,
    )


def cascaded_scheme(m: Shares) -> Scheme:
    """r reducers per function: N = Q = X = ∏x_i and L = (X − 1)/(2X) + ∏(x_i − 1)/(X(4r − 2))."""
    x = [len(group) for group in _groups(m, CASCADED)]
    r, X = len(x), prod(x)
    return Scheme(
        name=CASCADED,
        m=m,
        w=m,
        load=Fraction(X - 1, 2 * X) + Fraction(prod(x_i - 1 for x_i in x), X * (4 * r - 2)),
        min_files=X,
        min_functions=X,
        reducers=r,
    )


def cascaded_count(m: Shares) -> Fraction:
    """The cascaded load, from a walk over every intermediate value. It never sees the formula.

    Functions are points of the lattice too, so the value (q, n) is wanted by the nodes of q that are not in
    n. If q and n share a node, that node sends (q, n) XOR (n, q). Otherwise the value belongs to the 2r nodes
    of q and n together. Each of those sends equally many linear combinations, and as few as will give every
    node as many equations, from the others, as it has unknowns.
    """
    groups = _groups(m, CASCADED)
    X = prod(map(len, groups))
    require_small("this lattice", X * X)
    points = [sum(1 << k for k in point) for point in product(*groups)]
    xors = 0
    wanted_within: dict[int, list[int]] = defaultdict(list)
    for q, n in product(points, repeat=2):
        if not q & n:
            wanted_within[q | n].append(q)
        elif q < n:
            xors += 1
    sent = Fraction(xors)
    for members, wanters in wanted_within.items():
        nodes = [k for k in range(members.bit_length()) if members >> k & 1]
        unknowns = max(sum(q >> k & 1 for q in wanters) for k in nodes)
        sent += len(nodes) * Fraction(unknowns, len(nodes) - 1)
    return sent / (X * X)


def _groups(m: Shares, name: str) -> list[list[int]]:
    """The nodes, counted from 1, in the groups of the lattice."""
    alike = defaultdict(list)
    for k, m_k in enumerate(m, 1):
        if m_k.numerator != 1:
            raise NotApplicableError(name, f"every load must be 1/x for a whole x, and node {k}'s is not")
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
