"""Terms as polynomials and back: multiplying out, cancelling, and factoring."""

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
_MOST_FACTORED = 60, 12  # monomials and degree: sympy's time grows quickly beyond these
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
        if pairs > _MOST_PAIRS:
            raise TooLarge("a polynomial is too large")
        if pairs > 20:
            self._work.spend(pairs // 20)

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
    """The sum of some terms, in halves, so that a long one does not nest deeply."""
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    return total(terms[: (len(terms) + 1) // 2]) + total(terms[(len(terms) + 1) // 2 :])


def monomials_of(work: Allowance, e: Expr, rewrites: Sequence[Expr] = ()) -> Monomials:
    """A term multiplied out. Each reciprocal stays an atom."""
    translation = PaidTranslation(work, [e, *rewrites], rewrites)
    return list(terms_of(translation.numerator(e), translation.atoms))


def two_sides(monomials: Monomials) -> tuple[Expr, Expr]:
    """What a polynomial takes away, and what it adds. Equal polynomials give the same terms."""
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
    """What a term or relation divides by, other than numbers."""
    return [a.args[1] for a in atoms(e) if a.op == "/" and a.args[1].op != "const"]


def factored(work: Allowance, e: Expr) -> tuple[Expr, list[Monomials], list[Monomials]] | None:
    """A term as a number, times irreducible factors, over others. None if it is zero or too large."""
    translation = PaidTranslation(work, [e], (), denominators(e))
    above, below = translation.fraction(e)
    number, powers = translation.ring.domain.one, Counter[Polynomial]()
    for p, sign in ((above, 1), *((p, -1) for p in below)):
        if not p or len(p) > _MOST_FACTORED[0] or max(map(sum, p)) > _MOST_FACTORED[1]:
            return None
        work.spend(20 + len(p) * len(translation.atoms))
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
    """A term or relation with ``new`` for ``old``, except inside its atoms."""
    if e is old:
        return new
    return build(e.op, *(replaced(a, old, new) for a in e.args)) if e.op in (*ARITHMETIC, *RELATIONS) else e


def solved(work: Allowance, equation: Expr) -> Iterator[Expr]:
    """The equation solved for each atom that it holds just once, times a number."""
    monomials = monomials_of(work, equation.args[0] - equation.args[1])
    for place, (c, factors) in enumerate(monomials):
        rest = [
            (term(-d.data / c.data), others) for d, others in (*monomials[:place], *monomials[place + 1 :])
        ]
        if len(factors) == 1 and factors[0].op != "/" and factors[0] not in atoms(value := as_term(rest)):
            yield build("=", factors[0], value)
