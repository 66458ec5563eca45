"""What a search maximises, and the bound that it is compared with."""

import numbers
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from hetcdc_exact._logic.evaluation.enclosures import e_bounds
from hetcdc_exact._numbers.text import fraction_text, quoted
from hetcdc_exact._worst_case.classes import Classes, Witness, with_shares
from hetcdc_exact._worst_case.space import Space
from hetcdc_exact.errors import InputError, InputTypeError
from hetcdc_exact.rational import to_fraction

Quantity: TypeAlias = Callable[..., Any]
"""A function of m, or of m and w, that returns an exact number, or None outside its hypotheses."""
Screen: TypeAlias = Callable[[Classes], float | None]


_FIRST_TERMS = 8
"""Terms of the series for e with which a comparison starts. They are doubled until they decide it."""


@dataclass(frozen=True)
class Bound:
    """The constant ``rational`` + ``times_e``·e, where ``times_e`` ≥ 0."""

    rational: Fraction
    times_e: int = 0
    strict: bool = False

    def holds(self, ratio: Fraction) -> bool:
        """Return whether the ratio is within the bound. The comparison is exact, even with e."""
        if not self.times_e:
            return ratio < self.rational if self.strict else ratio <= self.rational
        rest, terms = (ratio - self.rational) / self.times_e, _FIRST_TERMS
        while (e := e_bounds(terms)).low < rest < e.high:  # e is irrational, so this ends.
            terms *= 2
        return rest <= e.low

    def __str__(self) -> str:
        if not self.times_e:
            return fraction_text(self.rational)
        return (f"{self.rational} + " if self.rational else "") + f"{self.times_e}e"


@dataclass(frozen=True)
class Inequality:
    """The claim ``left`` ≤ ``right``, or ``left`` < ``right`` if it is ``strict``.

    Each side is a function like a ratio's. The search maximises left/right, and compares it with 1. Where
    ``right`` is not positive it takes 1 + left − right, which is above 1 in just the same cases.
    """

    left: Quantity
    right: Quantity
    _: KW_ONLY
    strict: bool = False

    def __post_init__(self) -> None:
        for side in (self.left, self.right):
            if not callable(side):
                raise InputTypeError(f"each side of an inequality must be a function, not {quoted(side)}")

    def __call__(self, *cluster: tuple[Fraction, ...]) -> Fraction | None:
        if (left := exact_value(self.left(*cluster), "the left side")) is None:
            return None
        if (right := exact_value(self.right(*cluster), "the right side")) is None:
            return None
        return left / right if right > 0 else 1 + left - right


class InexactError(InputTypeError):
    """A user's function returned something other than an exact number."""


def exact_value(value: object, what: str) -> Fraction | None:
    """Return what a user's function gave as a ``Fraction``, or None for None. Refuse a float or a bool."""
    if value is None:
        return None
    if isinstance(value, bool):
        raise InexactError(f"{what} returned {value}, not a number; give a claim as Inequality(left, right)")
    if not isinstance(value, numbers.Rational):
        raise InexactError(
            f"{what} returned {quoted(value)}, which is not exact; it must return a Fraction, an int or "
            "None. A floating-point estimate can be given as screen"
        )
    return to_fraction(value, what)


@dataclass(frozen=True)
class Objective:
    """What a search maximises (``ratio``, estimated by ``screen``), over which clusters, and its bound."""

    ratio: Quantity
    screen: Screen | None
    bound: Bound | None
    space: Space
    metered: bool = False
    """Whether its functions charge their work to the meter, as a statement's do."""

    def exact(self, classes: Classes) -> Fraction | None:
        """Return the ratio, or None outside its hypotheses."""
        witness = Witness(with_shares(classes))
        cluster = (witness.m, witness.w) if self.space.vary_w else (witness.m,)
        try:
            return exact_value(self.ratio(*cluster), "the ratio")
        except InputError:
            raise
        except Exception as error:
            error.add_note(f"The search was at {witness!r}. Return None for a cluster that it should skip.")
            raise

    def breaks_bound(self, ratio: Fraction) -> bool:
        return self.bound is not None and not self.bound.holds(ratio)
