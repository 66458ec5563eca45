"""The least load of two, three and four nodes with even w: the greatest of a few linear forms in m.

proofs/coq/Main.v has the same forms, in the same order, and Coq proves them.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple


class LinearForm(NamedTuple):
    """constant − per_total·S − per_least·m₁ − per_second·m₂, where m₁ ≤ m₂ ≤ … and S is their sum."""

    constant: Fraction
    per_total: Fraction
    per_least: Fraction
    per_second: Fraction
    example: tuple[Fraction, ...]
    """An m at which this form alone is the greatest."""

    def at(self, m: Sequence[Fraction]) -> Fraction:
        """Its value for these shares, which must ascend."""
        return self.constant - self.per_total * sum(m) - self.per_least * m[0] - self.per_second * m[1]


def _form(constant: str, S: str = "0", m1: str = "0", m2: str = "0", *, example: str) -> LinearForm:
    return LinearForm(
        Fraction(constant), Fraction(S), Fraction(m1), Fraction(m2), tuple(map(Fraction, example.split(",")))
    )


LINEAR_FORMS = {
    2: (_form("1", S="1/2", example="1/3,5/6"),),
    3: (
        _form("7/6", S="1/2", example="0.2,0.3,0.5"),
        _form("1/2", S="1/6", example="0.6,0.7,0.8"),
        _form("1", S="1/3", m1="1/3", example="0.1,0.7,0.9"),
        _form("1/3", m1="1/3", example="0.4,0.8,0.9"),
    ),
    4: (
        _form("5/4", S="1/2", example="0.1,0.2,0.3,0.4"),
        _form("7/12", S="1/6", example="0.5,0.5,0.6,0.7"),
        _form("1/3", S="1/12", example="0.8,0.8,0.8,0.9"),
        _form("9/8", S="3/8", m1="3/8", example="0.1,0.4,0.5,0.6"),
        _form("5/8", S="1/8", m1="3/8", example="0.1,0.6,0.7,0.8"),
        _form("1/4", m1="1/4", example="0.4,0.7,0.8,0.9"),
        _form("1", S="1/4", m1="1/2", m2="1/4", example="0.1,0.2,0.6,0.9"),
        _form("1/2", m1="1/2", m2="1/4", example="0.2,0.3,0.8,0.9"),
        _form("13/24", S="1/8", m1="1/8", example="0.4,0.5,0.6,0.8"),
        _form("1/2", S="1/12", m1="1/6", m2="1/12", example="0.4,0.5,0.7,0.9"),
    ),
}
"""The forms for each number of nodes."""
