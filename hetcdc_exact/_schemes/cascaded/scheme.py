"""Woolsey, Chen and Ji's cascaded scheme (a reconstruction), with r reducers for each function.

Files and functions both lie at the points of the lattice of `woolsey`, so the value (q, n) is wanted by the
nodes of q that are not in n. If q and n share a node, that node sends (q, n) XOR (n, q). Otherwise the 2r
nodes of q and n exchange linear combinations, which are the subject of `field_code`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, combinations, product
from math import comb, prod

from hetcdc_exact._numbers.text import short_text
from hetcdc_exact._schemes.cascaded.field_code import bit_rows, pieces_per_value
from hetcdc_exact._schemes.shared.construction import Construction, joined
from hetcdc_exact._schemes.shared.design import Part, Transmission
from hetcdc_exact._schemes.shared.exchanges import NodeSet
from hetcdc_exact._schemes.shared.scheme import NotApplicableError, Scheme, Shares, require_small
from hetcdc_exact._schemes.shared.traffic import Traffic
from hetcdc_exact._schemes.shared.whole_batches import require_few_batches
from hetcdc_exact._schemes.woolsey import lattice_groups

NAME = "woolsey-cascaded"


def formula(m: Shares) -> Scheme:
    """N = Q = X = ∏x_i and L = (X − 1)/(2X) + ∏(x_i − 1)/(X(4r − 2))."""
    x = [len(group) for group in lattice_groups(m, NAME)]
    r, X = len(x), prod(x)
    return Scheme(
        name=NAME,
        m=m,
        w=m,
        load=Fraction(X - 1, 2 * X) + Fraction(prod(x_i - 1 for x_i in x), X * (4 * r - 2)),
        min_files=X,
        min_functions=X,
        reducers=r,
    )


def construct(scheme: Scheme, N: int, Q: int, most_pieces: int | None) -> Construction:
    """The scheme at multiples of X. It is not rounded: each XOR pairs a function's point with a file's."""
    X, pieces = scheme.min_files, pieces_per_value(scheme.reducers)
    if N % X or Q % X:
        raise NotApplicableError(NAME, f"it needs N and Q to be multiples of {short_text(X)}")
    if most_pieces is not None and most_pieces < pieces:
        raise NotApplicableError(NAME, f"it cuts a value into {pieces:,} pieces")
    return _Cascade(
        scheme=scheme,
        files=N,
        functions=Q,
        pieces=pieces,
        file_counts=tuple(int(m_k * N) for m_k in scheme.m),
        function_counts=tuple(int(m_k * Q) for m_k in scheme.m),
        symbol_count=int(scheme.load * pieces * Q * N),
    )


@dataclass(frozen=True, kw_only=True)
class _Cascade(Construction):
    @property
    def term_count(self) -> int:
        r, X = self.scheme.reducers, self.scheme.min_files
        apart = prod(len(group) - 1 for group in self._groups)
        # In the last round, a piece may occur in every symbol of each of the r nodes that hold it.
        uses = (r << r - 1) * self.pieces // (2 * r - 1)
        return self.pieces * self.functions * self.files // X * (X - 1 - apart + apart * uses)

    @cached_property
    def traffic(self) -> Traffic:
        """Two points that share nodes make one message, from the lowest of these, to the nodes that differ.

        In the last round, each node of a box sends 2^(r−1) combinations, of b messages each, to all the rest.
        """
        r, x = self.scheme.reducers, [len(group) for group in self._groups]
        size = self.files * self.functions // self.scheme.min_files**2
        groups = boxes = prod(comb(x_i, 2) for x_i in x)
        rows = (self.pieces << r - 1) // (2 * r - 1)
        sent, messages = [0] * len(self.scheme.m), boxes * 2 * r * rows
        received = [0] * len(sent)
        for axis in self._groups:
            # A node gets the XOR of a point that has it and one that lacks it, if they share another node.
            points = self.scheme.min_files // len(axis)
            apart = prod(len(g) - 1 for g in self._groups if g is not axis)
            xors, own_boxes = points * (len(axis) - 1) * (points - apart), 2 * boxes // len(axis)
            for k in axis:
                # On every other axis, the two points differ, or share one of the nodes above k.
                others = [(len(g), sum(j > k for j in g)) for g in self._groups if g is not axis]
                pairs = (prod(n * (n - 1) + above for n, above in others) - prod(a for _, a in others)) // 2
                groups += prod(comb(n, 2) + (a > 0) for n, a in others) - all(a for _, a in others)
                messages += pairs
                sent[k] = size * (pairs * self.pieces + own_boxes * rows)
                received[k] = size * (xors * self.pieces + own_boxes * (2 * r - 1) * rows)
        return Traffic(tuple(sent), tuple(received), messages, groups)

    def maps(self, node: int) -> tuple[range, ...]:
        return joined(self._at(point, self.files) for point in self._points if node - 1 in point)

    def reduces(self, node: int) -> tuple[range, ...]:
        return joined(self._at(point, self.functions) for point in self._points if node - 1 in point)

    def transmissions(self) -> Iterator[Transmission]:
        """A part names one of the nodes that want it."""
        rows = bit_rows(self.scheme.reducers)
        size = self.files * self.functions // self.scheme.min_files**2
        whole = range(1, self.pieces * size + 1)
        for first, second in combinations(self._points, 2):
            if shared := set(first) & set(second):
                parts = self._part(first, second, whole), self._part(second, first, whole)
                yield Transmission(min(shared) + 1, parts)
        for pairs in product(*(combinations(group, 2) for group in self._groups)):
            corners = list(product(*pairs))
            stretches = [
                [self._part(opposite, corner, whole[p * size : (p + 1) * size]) for p in range(self.pieces)]
                for opposite, corner in zip(reversed(corners), corners, strict=True)
            ]
            for sender, own in zip(chain(*pairs), rows, strict=True):
                for row in own:
                    yield Transmission(sender + 1, tuple(stretches[corner][p] for corner, p in row))

    def _part(self, reducers: NodeSet, holders: NodeSet, span: range) -> Part:
        """Some pieces of the values with their functions at one point, and their files at another."""
        receiver = min(set(reducers) - set(holders)) + 1
        return Part(receiver, self._at(reducers, self.functions), self._at(holders, self.files), span)

    def _at(self, point: NodeSet, total: int) -> range:
        """The files or the functions at a point, of `total` in all."""
        size = total // self.scheme.min_files
        return range(self._points[point] * size + 1, (self._points[point] + 1) * size + 1)

    @cached_property
    def _groups(self) -> list[list[int]]:
        return lattice_groups(self.scheme.m, NAME)

    @cached_property
    def _points(self) -> dict[NodeSet, int]:
        require_few_batches(self.scheme, self.scheme.min_files)
        return {point: i for i, point in enumerate(product(*self._groups))}


def counted_load(m: Shares) -> Fraction:
    """The cascaded load, from a walk over every intermediate value. It never sees the formula.

    In the last round, each of the 2r nodes sends equally many combinations, and as few as will give every
    node as many equations, from the others, as it has unknowns.
    """
    groups = lattice_groups(m, NAME)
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
