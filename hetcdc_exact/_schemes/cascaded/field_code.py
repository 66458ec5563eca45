"""The cascaded scheme's last round: linear combinations over GF(2^b), written as XORs of bit pieces.

There are r pairs of nodes, and one value at each of the 2^r corners, a corner being a choice of one node from
each pair. Those r nodes hold the value, and the other r want it. A value is cut into 2r − 1 packets, and each
node sends 2^(r−1) combinations of the packets that it holds. It then hears as many equations as it has
unknowns.

A node's determinant is not the zero polynomial, since its equations can be matched to its unknowns. A
coefficient occurs, to the first power, in at most 2r − 1 determinants, so any field of 2r or more elements
has coefficients that suit all the nodes. A packet is an element of that field, b pieces long, and multiplying
it by a constant is a b × b matrix over GF(2).
"""

from __future__ import annotations

from functools import cache
from itertools import product
from random import Random

from hetcdc_exact.errors import LimitError

MAX_REDUCERS = 6
"""The largest r for which coefficients are sought."""

Row = tuple[tuple[int, int], ...]
"""One symbol: the XOR of these (corner, piece), each indexed from 0."""


def pieces_per_value(r: int) -> int:
    """2r − 1 packets of b pieces."""
    return (2 * r - 1) * _field_bits(r)


@cache
def bit_rows(r: int) -> tuple[tuple[Row, ...], ...]:
    """The symbols that each of the 2r nodes sends, pair by pair. Corners are in lexicographic order."""
    if r > MAX_REDUCERS:
        raise LimitError(f"the cascaded scheme is written out for at most {MAX_REDUCERS} groups, not {r:,}")
    corners = list(product((0, 1), repeat=r))
    held = [[c for c, corner in enumerate(corners) if corner[i] == side] for i in range(r) for side in (0, 1)]
    pieces, draw = pieces_per_value(r), Random(r)
    masks = [sum((2**pieces - 1) << c * pieces for c in own) for own in held]
    while True:
        sent = [[row for _ in own for row in _combination(own, r, draw)] for own in held]
        heard = ([row & ~masks[k] for j in range(2 * r) if j != k for row in sent[j]] for k in range(2 * r))
        # Every symbol is to be of use to all the other nodes, so that a box is one multicast group.
        shared = all(
            row & ~masks[k] for j, own in enumerate(sent) for row in own for k in range(2 * r) if k != j
        )
        if shared and all(map(_independent, heard)):
            return tuple(tuple(_terms(row, pieces) for row in own) for own in sent)


def _terms(mask: int, pieces: int) -> Row:
    """A bit mask over all the pieces, corner by corner, as a list of (corner, piece)."""
    return tuple(divmod(i, pieces) for i in range(mask.bit_length()) if mask >> i & 1)


def _field_bits(r: int) -> int:
    """The least b for which GF(2^b) has 2r elements."""
    return (2 * r - 1).bit_length()


def _combination(corners: list[int], r: int, draw: Random) -> list[int]:
    """A random combination of the packets at these corners, as b masks over all the pieces."""
    b, packets = _field_bits(r), 2 * r - 1
    modulus = 1 << b | 0b11  # x^b + x + 1, which is irreducible for b = 2, 3 and 4.
    rows = [0] * b
    for corner, packet in product(corners, range(packets)):
        column = int(draw.random() * 2**b)
        for power in range(b):
            for bit in range(b):
                rows[bit] |= (column >> bit & 1) << (corner * packets + packet) * b + power
            column <<= 1
            if column >> b:
                column ^= modulus
    return rows


def _independent(rows: list[int]) -> bool:
    pivots: dict[int, int] = {}
    for row in rows:
        while (top := row.bit_length()) in pivots:
            row ^= pivots[top]
        if not row:
            return False
        pivots[top] = row
    return True
