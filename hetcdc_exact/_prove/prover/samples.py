"""Try a subgoal on a few small clusters before any work is spent on it.

Most subgoals that a move proposes are false, and floats show that at once. They only steer the search: a
wrong answer here can cost a proof, and can never give one.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from random import Random
from typing import Any

from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.enclosures import Undefined
from hetcdc_exact._logic.tactics.context import Context
from hetcdc_exact._logic.trusted.expressions import RELATIONS, Expr, Symbol, euler, logarithm, real_power
from hetcdc_exact._prove.prover.relevance import Book
from hetcdc_exact._prove.prover.work import Allowance
from hetcdc_exact.errors import InputError

_TIE = 1e-12  # numbers this close, for their size, are taken to be equal
_LOOSE_TIE = 1e-10  # and these meet = and <=, since a false alarm would cost a proof
_LARGEST_CONSTANT = 10**8  # beside a larger number, a difference of 1 comes near to being taken for a tie
_SIMPLE_DENOMINATOR = 1000  # a constant very near such a fraction could be taken for it, so it is not sampled
_LONGEST_RANGE = 70  # that is evaluated: enough for the 64 subsets of six nodes
_TRIED = 60  # points for one relation; more would expose more false subgoals, but every subgoal pays for them
_TRIED_FOR_FORMULA = _TRIED // 3  # fewer for a "for all" or an "and", which holds many relations
_TRIED_WITH_INDEX = _TRIED // 2  # points that are kept when a new index multiplies their number
_EXTREME_PARTS = 3  # one in so many of the points tried is from the front of the list; the rest give variety
_MARGIN = Fraction(1, 200)  # the least distance of an m from 0 and from 1; nearer, floats lose digits
_MOST_NODES = 30  # on which a double sum is still quick
_TRIAL_WORK = 10  # for trying one formula on the points
_TERMS_PER_UNIT, _POINTS_PER_UNIT = 6, 4  # of work: in evaluating a fold, and in testing a hypothesis

# The random clusters, as (K, the largest m in sixtieths). Most are tiny, and so quick to evaluate. A low
# limit on m gives a sum of m near 1, and a high one gives many copies of each file.
_DENOMINATOR = 60
_RANDOM_SHAPES = ((2, 59), (3, 59), (3, 30), (4, 59), (2, 59), (5, 24), (4, 40), (6, 59), (3, 59), (8, 14))
_FUNCTIONS: dict[Symbol, Callable[..., float]] = {
    euler: lambda: math.e,
    logarithm: math.log,
    real_power: math.pow,
}
_FOLDS: dict[str, Callable[[Iterator[Any]], Any]] = {
    "sum": math.fsum,
    "product": math.prod,
    "max": lambda terms: max([0.0, *terms]),
    "all": all,
}


class _NoValue(Exception):
    """Floats cannot tell."""


_NO_VALUE = (_NoValue, Undefined, InputError, ArithmeticError, ValueError, TypeError, IndexError)


@cache
def _clusters() -> list[Case]:
    """Return the sample clusters, which are the same on every run. Four extreme ones come first.

    Some have a sum of m of exactly 1, some have equal nodes, and some a node with m = 0. Each comes with the
    paper's assignments, and with one or two random ones.
    """
    random, found = Random(0), []
    for nodes, most in _RANDOM_SHAPES:
        for _ in range(2):
            m = [Fraction(random.randint(1, most), _DENOMINATOR) for _ in range(nodes)]
            found.append([x / min(sum(m), 1) for x in m])
    listed = ("2x1/2", "3x2/3", "2x9/10", "0,1/2,1/2", "0,9/10,19/20", "12x1/12", "12x3/20", "12x1/13,1/2")
    cases = []
    for even in (*map(Case, found), *map(Case, listed)):
        cases += even.with_assignments()
        # Tiny clusters are cheap to evaluate, so they get a second random assignment.
        for _ in range(2 if len(even.m) < 4 else 1):
            # Cubes make the shares very uneven, and the added 1 keeps them from all being 0.
            weights = [random.randint(0, 3) ** 3 + Fraction(not n) for n in range(len(even.m))]
            random.shuffle(weights)
            cases.append(Case(even.m, [x / sum(weights) for x in weights]))
    random.shuffle(cases)
    corners = [
        Case("0,1/2,1/2", "0,0,1"),
        Case("2x1/2"),
        Case("0,9/10,9/10", "1,0,0"),
        Case("0,1/3,2/3", "computation"),
    ]
    return [*corners, *cases]


@cache
def _constant(e: Expr) -> float:
    """Return a constant as a float.

    Raise ``_NoValue`` if it is so large, or so near a simple fraction, that a tie could hide a real
    difference.
    """
    distance = abs(e.data - e.data.limit_denominator(_SIMPLE_DENOMINATOR))
    if abs(e.data) > _LARGEST_CONSTANT or 0 < distance * _LARGEST_CONSTANT < 1:
        raise _NoValue
    return float(e.data)


def _difference(a: float, b: float) -> float:
    """Return a - b, or exactly 0 if they agree up to rounding."""
    return 0.0 if abs(a - b) <= _TIE * abs(a) else a - b


_ARITHMETIC: dict[str, Callable[[float, float], Any]] = {
    "+": lambda a, b: _difference(a, -b),
    "-": _difference,
    "*": operator.mul,
    "/": operator.truediv,
    "<=": lambda a, b: a <= b or math.isclose(a, b, rel_tol=_LOOSE_TIE, abs_tol=_TIE),
    "<": lambda a, b: _difference(a, b) < 0,
    "=": lambda a, b: math.isclose(a, b, rel_tol=_LOOSE_TIE, abs_tol=_TIE),
}


@dataclass
class _Point:
    """A cluster, and a value for each free index."""

    case: Case
    work: Allowance
    stand_ins: Mapping[Symbol, Expr]
    indices: dict[Expr, float] = field(default_factory=dict)
    shared: dict[Any, Any] = field(default_factory=dict)  # the values that do not depend on the indices
    _values: dict[Any, Any] = field(default_factory=dict)

    def value(self, e: Expr, bound: tuple[float, ...] = (), names: dict[Expr, float] | None = None) -> Any:
        """Return the value of a term as a float, or of a formula as a bool.

        ``bound`` holds the indices of the folds around ``e``, the innermost first. Inside a symbol's
        definition, ``names`` gives the values of its parameters, and takes the place of the point's own
        indices.
        """
        if e.op in _ARITHMETIC:
            return _ARITHMETIC[e.op](self.value(e.args[0], bound, names), self.value(e.args[1], bound, names))
        if e.op == "const":
            return _constant(e)
        if e.op == "bound":
            return bound[e.data[0]]
        if e.op == "var":
            if (found := (self.indices if names is None else names).get(e)) is None:
                raise _NoValue
            return found
        if e.op == "app":
            return self._symbol(e.data, tuple([self.value(a, bound, names) for a in e.args]))
        if e.op == "if":
            return self.value(e.args[1 if self.value(e.args[0], bound, names) else 2], bound, names)
        if e.op == "and":
            return all(self.value(part, bound, names) for part in e.args)
        if e.op == "implies":
            return not self.value(e.args[0], bound, names) or self.value(e.args[1], bound, names)
        if e.loose or (e.free and names is not None):
            return self._binder(e, bound, names)
        kept = self._values if e.free else self.shared
        if e not in kept:
            kept[e] = self._binder(e, bound, names)
        return kept[e]

    def _binder(self, e: Expr, bound: tuple[float, ...], names: dict[Expr, float] | None) -> Any:
        """Evaluate a fold or a "for all" by running through its range."""
        if e.op == "every":
            raise _NoValue
        low, high = (round(self.value(limit, bound, names)) for limit in e.args[:2])
        if high - low > _LONGEST_RANGE:
            raise _NoValue
        self.work.spend(max(high - low, 0) // _TERMS_PER_UNIT)
        terms = (self.value(e.args[2], (k, *bound), names) for k in range(low, high + 1))
        if e.op == "last":
            return max((k for k, met in enumerate(terms, low) if met), default=low - 1)
        return _FOLDS[e.op](terms)

    def _symbol(self, symbol: Symbol, args: tuple[float, ...]) -> float:
        """Return the value of a symbol at these arguments, such as m at 3."""
        if symbol in _FUNCTIONS:
            return _FUNCTIONS[symbol](*args)
        if (key := (symbol, args)) not in self.shared:
            if symbol in self.stand_ins:
                return float(self.value(self.stand_ins[symbol]))
            if symbol.note or (symbol.value is None and symbol.body is None):
                raise _NoValue
            if symbol.value is not None:
                exact = (
                    round(x) if p.integer else Fraction(x) for x, p in zip(args, symbol.params, strict=True)
                )
                found = symbol.value(self.case, *exact)
                self.shared[key] = float(getattr(found, "low", found))
            elif symbol.body is not None:
                self.shared[key] = self.value(symbol.body, (), dict(zip(symbol.params, args, strict=True)))
        result: float = self.shared[key]
        return result

    def holds(self, formula: Expr) -> bool | None:
        """Return whether the formula holds here, or None if floats cannot tell."""
        with suppress(*_NO_VALUE):
            return bool(self.value(formula))
        return None

    def with_index(self, index: Expr) -> Iterator[_Point]:
        """Yield a copy of this point for each value of a new index, from 0 to K + 1."""
        for value in range(len(self.case.m) + 2):
            yield replace(self, indices=self.indices | {index: value}, _values={})


class Samples:
    """Tries formulas on those sample points that meet the hypotheses of a context."""

    def __init__(self, book: Book, work: Allowance) -> None:
        self._book, self._work = book, work
        self._all: list[_Point] = []
        self._points: dict[tuple[Expr, ...], list[_Point]] = {}
        self._answers: dict[tuple[Context, Expr], tuple[bool, bool]] = {}
        self.add(_clusters())

    def add(self, cases: Iterable[Case]) -> None:
        """Use these clusters too, unless they are large or have loads on which floats lose their digits."""
        cases = [case for case in cases if all(x == 0 or _MARGIN < x < 1 - _MARGIN for x in case.m)]
        self._all[:0] = [
            _Point(case, self._work, self._book.model.stand_ins)
            for case in cases
            if len(case.m) <= _MOST_NODES
        ]
        self._points, self._answers = {(): self._all}, {}

    def _meeting(self, hypotheses: tuple[Expr, ...]) -> list[_Point]:
        """Return the points at which all these hypotheses hold."""
        if hypotheses not in self._points:
            points, last = self._meeting(hypotheses[:-1]), hypotheses[-1]
            for index in sorted(last.free, key=lambda index: index.key):
                if points and index not in points[0].indices:
                    points = [
                        new for point in _some(points, _TRIED_WITH_INDEX) for new in point.with_index(index)
                    ]
            self._work.spend(len(points) // _POINTS_PER_UNIT)
            self._points[hypotheses] = [point for point in points if point.holds(last)]
        return self._points[hypotheses]

    def _outcomes(self, context: Context, formula: Expr) -> tuple[bool, bool]:
        """Whether the formula was seen to hold, and whether it was seen to fail."""
        if (key := (context, formula)) not in self._answers:
            own = tuple([e for e in context.known if e in context.hypotheses and e not in self._book.claims])
            points, seen = self._meeting(own), set()
            for point in _some(points, _TRIED if formula.op in RELATIONS else _TRIED_FOR_FORMULA):
                seen.add(point.holds(formula))
                if {True, False} <= seen:
                    break
            self._work.spend(_TRIAL_WORK)
            self._answers[key] = True in seen, False in seen
        return self._answers[key]

    def refute(self, context: Context, formula: Expr) -> bool:
        """Return whether the formula fails at some point."""
        return self._outcomes(context, formula)[1]

    def support(self, context: Context, formula: Expr) -> bool:
        """Return whether the formula holds at some point and fails at none."""
        return self._outcomes(context, formula) == (True, False)

    def allow(self, context: Context, formula: Expr, goal: Expr) -> bool:
        """Return whether the formula is worth trying as a step towards the goal.

        It must fail nowhere. If the goal holds at some point, it must too, which rules out a division by
        zero.
        """
        if self.support(context, goal):
            return self.support(context, formula)
        return not self.refute(context, formula)

    def divide(self, context: Context, formula: Expr) -> bool:
        """Return whether the formula holds at some points and fails at others."""
        return all(self._outcomes(context, formula))

    def estimate(self, constant: Expr) -> float | None:
        """The value of a term that does not depend on the cluster."""
        with suppress(*_NO_VALUE):
            return float(self._all[0].value(constant))
        return None


def _some(points: list[_Point], count: int) -> list[_Point]:
    """Return up to about ``count`` points: the first, which are extreme, and a spread of the rest."""
    first = count // _EXTREME_PARTS
    return points[:first] + points[first :: len(points) // (count - first) + 1]
