"""Subsets of [n] as the whole numbers below 2^n: j belongs to a subset when its j-th binary digit is 1."""

from __future__ import annotations

from hetcdc_exact._claims.trusted.terms import Expr, Number, Symbol, variable

_n, _j = variable("n"), variable("j")

subset_count = Symbol("two_to", (_n,), integer=True, value=lambda _, n: 1 << n, reads="K")
digit = Symbol("digit", (_n, _j), integer=True, value=lambda _, subset, j: subset >> (j - 1) & 1, reads="K")


def member(j: Number, subset: Expr) -> Expr:
    """The formula "j is in the subset"."""
    return digit[subset, j] > 0


def subsets_of(n: Number) -> tuple[int, Expr]:
    """The range over which a variable runs through all subsets of [n]."""
    return 0, subset_count[n] - 1
