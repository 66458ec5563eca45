"""Turn terms into polynomials and back, in order to multiply them out, cancel and factor them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import mul

from hetcdc_exact._logic.tactics.certificates import terms_of
from hetcdc_exact._logic.trusted.expressions import ARITHMETIC, ONE, RELATIONS, ZERO, Expr, build, term
from hetcdc_exact._logic.trusted.polynomials import Polynomial, Translation, atoms
from hetcdc_exact._prove.prover.work import Allowance, OutOfWork

_MOST_PAIRS = 20_000  # of monomials in one multiplication, which takes about a twentieth of a second
_PAIRS_PER_UNIT = 20  # of work; a multiplication with no more pairs than this is free
# The time that sympy takes to factor a polynomial grows quickly, and it cannot be stopped. So a polynomial
# with more monomials, or a higher degree, is left whole.
_MOST_FACTORED_MONOMIALS, _HIGHEST_FACTORED_DEGREE = 60, 12
_FACTORING_WORK = 20  # for each call of sympy, besides a charge for the polynomial's size

Monomials = list[tuple[Expr, list[Expr]]]
"""A polynomial, as the coefficient and the atoms of each monomial."""


class TooLarge(OutOfWork):
    """A polynomial is too large to work with."""


class PaidTranslation(Translation):
    """The checker's translation into polynomials, which pays for each operation before it is done."""

    def __init__(
        self,
        work: Allowance,
        used: Iterable[Expr],
        rewrites: Iterable[Expr] = (),
        positive: Iterable[Expr] = (),
    ) -> None:
        super().__init__(used, rewrites, positive)
        self._work = work

    def _pay(self, pairs: int) -> None:
        """Pay for a multiplication of this many pairs of monomials, or raise ``TooLarge``."""
        if pairs > _MOST_PAIRS:
            raise TooLarge("a polynomial is too large")
        if pairs > _PAIRS_PER_UNIT:
            self._work.spend(pairs // _PAIRS_PER_UNIT)

    def _translate(self, e: Expr) -> tuple[Polynomial, Counter[Polynomial]]:
        if e.op == "*":
            self._pay(len(self.numerator(e.args[0])) * len(self.numerator(e.args[1])))
        return super()._translate(e)

    def _expand(self, factors: Counter[Polynomial], start: Polynomial) -> Polynomial:
        for factor in factors.elements():
            self._pay(len(start) * len(factor))
            start = start * factor
        return start

    def fraction(self, e: Expr) -> tuple[Polynomial, list[Polynomial]]:
        """A term's numerator, and the factors of its denominator."""
        above, below = self._quotient(e)
        return above, list(below.elements())


def times(factors: Sequence[Expr]) -> Expr:
    """The product of some terms."""
    return reduce(mul, factors) if factors else ONE


def total(terms: Sequence[Expr]) -> Expr:
    """Return the sum of some terms. It is built from two halves, so that a long one does not nest deeply."""
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    return total(terms[: (len(terms) + 1) // 2]) + total(terms[(len(terms) + 1) // 2 :])


def monomials_of(work: Allowance, e: Expr, rewrites: Sequence[Expr] = ()) -> Monomials:
    """Multiply a term out, after ``rewrites`` have replaced its atoms. Each reciprocal stays an atom."""
    translation = PaidTranslation(work, [e, *rewrites], rewrites)
    return list(terms_of(translation.numerator(e), translation.atoms))


def two_sides(monomials: Monomials) -> tuple[Expr, Expr]:
    """Return terms (a, b) with positive coefficients, such that the polynomial is b - a.

    Equal polynomials give the same two terms, in whatever order their monomials come.
    """
    sides: tuple[list[Expr], list[Expr]] = [], []
    for c, factors in monomials:
        size = [] if abs(c.data) == 1 else [term(abs(c.data))]
        sides[c.data > 0].append(times([*size, *sorted(factors, key=lambda a: a.key)]))
    taken, added = (total(sorted(side, key=lambda a: a.key)) for side in sides)
    return taken, added


def as_term(monomials: Monomials) -> Expr:
    """A polynomial as a term."""
    taken, added = two_sides(monomials)
    return added if taken is ZERO else added - taken


def denominators(e: Expr) -> list[Expr]:
    """Return the terms that ``e`` divides by, other than numbers."""
    return [a.args[1] for a in atoms(e) if a.op == "/" and a.args[1].op != "const"]


def factored(work: Allowance, e: Expr) -> tuple[Expr, list[Monomials], list[Monomials]] | None:
    """Return a term as (a number, the irreducible factors above the line, those below it).

    A repeated factor is listed once for each time. The result is None if the term is zero or too large.
    """
    translation = PaidTranslation(work, [e], (), denominators(e))
    above, below = translation.fraction(e)
    number, powers = translation.ring.domain.one, Counter[Polynomial]()
    for p, sign in ((above, 1), *((p, -1) for p in below)):
        if not p or len(p) > _MOST_FACTORED_MONOMIALS or max(map(sum, p)) > _HIGHEST_FACTORED_DEGREE:
            return None
        work.spend(_FACTORING_WORK + len(p) * len(translation.atoms))
        content, factors = p.factor_list()
        number *= content**sign
        for factor, power in factors:
            powers[factor] += sign * power
    up, down = (
        [list(terms_of(p, translation.atoms)) for p in side.elements()] for side in (+powers, -powers)
    )
    return next(terms_of(translation.ring(number), ()))[0], up, down


def negated(monomials: Monomials) -> Monomials:
    """Minus a polynomial."""
    return [(term(-c.data), factors) for c, factors in monomials]


def replaced(e: Expr, old: Expr, new: Expr) -> Expr:
    """Return ``e`` with ``new`` in the place of ``old``, except inside atoms such as sums."""
    if e is old:
        return new
    return build(e.op, *(replaced(a, old, new) for a in e.args)) if e.op in (*ARITHMETIC, *RELATIONS) else e


def solved(work: Allowance, equation: Expr) -> Iterator[Expr]:
    """Yield the equation solved for each atom that occurs only once, multiplied by a number.

    So 2*x + y*z = 1 gives x = 1/2 - y*z/2, and nothing for y or z.
    """
    monomials = monomials_of(work, equation.args[0] - equation.args[1])
    for place, (c, factors) in enumerate(monomials):
        rest = [
            (term(-d.data / c.data), others) for d, others in (*monomials[:place], *monomials[place + 1 :])
        ]
        if len(factors) == 1 and factors[0].op != "/" and factors[0] not in atoms(value := as_term(rest)):
            yield build("=", factors[0], value)
