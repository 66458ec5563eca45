"""Find certificates: non-negative combinations of products of premises and squares."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement
from math import comb
from typing import Any, TypeAlias

from sympy.polys.domains import QQ

from hetcdc_exact._claims.tactics.simplex import Vector, cancel
from hetcdc_exact._claims.trusted.polynomials import Certificate, Polynomial, Summand, Translation, atoms
from hetcdc_exact._claims.trusted.terms import ONE, ZERO, Expr, opposites, term

Found: TypeAlias = tuple[tuple[Expr, ...], Certificate]  # the premises used, and the certificate over them
_Shape: TypeAlias = tuple[tuple[int, ...], Expr]  # a summand's factors and multiplier
_Candidate: TypeAlias = tuple[Vector, str, tuple[int, ...], Expr]  # its value and sign, then its shape


@cache
def monomials(relation: Expr) -> tuple[Vector, str]:
    """A relation as ``0 op polynomial``, with monomials that mean the same in every step."""
    translation = Translation([relation])
    polynomial, op = translation.relation(relation)
    named = {
        frozenset((a, n) for a, n in zip(translation.atoms, powers, strict=False) if n): c
        for powers, c in polynomial.items()
    }
    return named, op


def _fraction(value: Any) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def _solve(candidates: Sequence[_Candidate]) -> list[Summand] | None:
    """Weigh the candidates so that they cancel."""
    for vector, op, factors, multiplier in reversed(candidates):
        if not vector and op == "<":
            return [Summand(Fraction(1), factors, multiplier)]
    equations = [c for c in candidates if c[1] == "="]
    columns = [c[0] for c in candidates] + [{m: -x for m, x in c[0].items()} for c in equations]
    sources = [*candidates, *equations]
    weights = cancel(columns, [c[1] == "<" for c in sources])
    if weights is None:
        return None
    return [Summand(_fraction(x if j < len(candidates) else -x), *sources[j][2:]) for j, x in weights.items()]


def _trim(
    goal: Expr,
    premises: Sequence[Expr],
    summands: Sequence[Summand],
    rewrites: Sequence[Expr] = (),
    signs: Sequence[Expr] = (),
) -> Found:
    """Keep only what the certificate uses, so that a claim depends on nothing more."""
    used = [premises[n] for n in sorted({n for s in summands for n in s.factors}) if n < len(premises)]
    by_atom = {e.args[0]: e for e in rewrites} | {ONE / e.args[1]: e for e in signs}
    reached = dict.fromkeys([goal, *used, *(s.multiplier for s in summands)])
    pending = list(reached)
    helpers: dict[Expr, None] = {}
    while pending:
        for atom in atoms(pending.pop()):
            if atom in by_atom and by_atom[atom] not in helpers:
                helpers[by_atom[atom]] = None
                pending.append(by_atom[atom])
    kept = tuple(dict.fromkeys([*used, *helpers]))
    place = {e: n for n, e in enumerate(kept)}
    moved = [
        replace(s, factors=tuple(place[premises[n]] if n < len(premises) else len(kept) for n in s.factors))
        for s in summands
    ]
    return kept, Certificate(
        tuple(moved),
        tuple(place[e] for e in helpers if e.op == "="),
        tuple(place[e] for e in helpers if e.op == "<"),
    )


@cache
def linear(goal: Expr, premises: tuple[Expr, ...]) -> Found | None:
    """A certificate for an inequality that multiplies no premises."""
    candidates = [(*monomials(e), (n,), ONE) for n, e in enumerate([*premises, *opposites(goal)])]
    summands = _solve([({frozenset(): QQ.one}, "<", (), ONE), *candidates])
    return None if summands is None else _trim(goal, premises, summands)


def identity(goal: Expr, rewrites: Sequence[Expr], signs: Sequence[Expr]) -> Found | None:
    """A certificate for an equation whose sides are one rational function after rewriting."""
    kept, certificate = _trim(goal, (), (), rewrites, signs)
    translation = Translation([goal, *kept], (e for e in kept if e.op == "="), (e.args[1] for e in signs))
    return None if translation.relation(goal)[0] else (kept, certificate)


class Products:
    """The search for a certificate among products of premises, smallest families first."""

    def __init__(self, goal: Expr, premises: Sequence[Expr], rewrites: Sequence[Expr], signs: Sequence[Expr]):
        self._problem = goal, premises, rewrites, signs
        self._translation = Translation([goal, *premises, *rewrites], rewrites, (e.args[1] for e in signs))
        self._goal = len(premises)
        self._relations: dict[int, tuple[Polynomial, str]] = {}
        for n, e in enumerate([*premises, *opposites(goal)]):
            p, op = self._translation.relation(e)
            trivial = p.is_ground and (p.LC > 0 if op == "<" else p.LC >= 0 if op == "<=" else not p)
            if n == self._goal or not (trivial or (p, op) in self._relations.values()):
                self._relations[n] = p, op
        self._variables = {n: _variables(p) for n, (p, _) in self._relations.items()}
        self._products: dict[tuple[int, ...], Polynomial] = {(): self._translation.ring.one}

    def search(self, budget: int) -> Found | None:
        """Try families of at most ``budget`` products."""
        goal, premises, rewrites, signs = self._problem
        for family in self._families(budget):
            if (summands := _solve([self._candidate(*s) for s in family])) is not None:
                return _trim(goal, premises, summands, rewrites, signs)
        return None

    def _candidate(self, factors: tuple[int, ...], multiplier: Expr) -> _Candidate:
        ops = {self._relations[n][1] for n in factors}
        p, op = self._product(factors), "=" if "=" in ops else "<=" if "<=" in ops else "<"
        if multiplier is not ONE:
            base = self._translation.numerator(multiplier)
            p, op = (p * base, op) if op == "=" else (p * base * base, "<=")
        return p, op, factors, multiplier

    def _product(self, factors: tuple[int, ...]) -> Polynomial:
        if factors not in self._products:
            self._products[factors] = self._product(factors[:-1]) * self._relations[factors[-1]][0]
        return self._products[factors]

    def _within(self, variables: frozenset[int]) -> list[int]:
        return [n for n, own in self._variables.items() if own <= variables]

    def _families(self, budget: int) -> Iterator[list[_Shape]]:
        singles = _monomials(list(self._relations), 1)
        yield singles
        wanted = self._variables[self._goal]
        near = wanted.union(*(own for own in self._variables.values() if own & wanted))
        pools = [self._within(wanted), self._within(near), list(self._relations)]
        common, rest = self._divide_out()
        if common:
            left = [n for n in self._within(_variables(rest)) if n != self._goal]
            for pool, degree in (([n for n in self._relations if n != self._goal], 1), (left, 2), (left, 3)):
                if comb(len(pool) + degree, degree) <= budget:
                    family = _monomials(pool, degree) + self._squares(rest)
                    yield [*singles, *((common + factors, base) for factors, base in family)]
        extras = self._squares(-self._relations[self._goal][0]) + [
            ((n,), self._translation.atoms[v])
            for n, (_, op) in self._relations.items()
            if op == "="
            for v in sorted(wanted)
        ]
        top = max((sum(powers) for powers in self._relations[self._goal][0]), default=0)
        plans = {
            (tuple(pool), d)
            for pool in pools
            for d in range(2, max(3, top + 1) + 1)
            if d <= 3 or pool is pools[0]
        }
        for size, pool_, degree in sorted((comb(len(p) + d, d), p, d) for p, d in plans):
            if size <= budget:
                yield [*singles, *extras, *_monomials(pool_, degree)[len(pool_) + 1 :]]

    def _divide_out(self) -> tuple[tuple[int, ...], Polynomial]:
        """Premises that are factors of the goal, and what is left of it."""
        rest, common = -self._relations[self._goal][0], []
        for n, (p, op) in self._relations.items():
            while (
                n != self._goal
                and op != "="
                and rest
                and self._variables[n]
                and self._variables[n] <= _variables(rest)
            ):
                quotient, remainder = rest.div(p)
                if remainder:
                    break
                rest = quotient
                common.append(n)
        return tuple(common), rest

    def _squares(self, target: Polynomial) -> list[_Shape]:
        """Squares that may help: those that complete a quadratic, or else of atoms and their differences."""
        names = self._translation.atoms
        present = sorted(_variables(target))
        bases = [names[v] for v in present] + [names[a] - names[b] for a, b in combinations(present[:4], 2)]
        if all(sum(powers) <= 2 for powers in target):
            for v in present:
                x = self._translation.ring.gens[v]
                if (lead := target.coeff(x * x)) > 0:
                    slope = target.diff(x)
                    target -= (slope * slope).quo_ground(4 * lead)
                    parts = ((term(_fraction(c)), powers) for powers, c in slope.items())
                    bases.append(sum((c * names[p.index(1)] if any(p) else c for c, p in parts), ZERO))
        return [((), base) for base in bases]


def _variables(p: Polynomial) -> frozenset[int]:
    return frozenset(v for powers in p for v, n in enumerate(powers) if n)


def _monomials(pool: Sequence[int], degree: int) -> list[_Shape]:
    return [(c, ONE) for d in range(degree + 1) for c in combinations_with_replacement(pool, d)]
