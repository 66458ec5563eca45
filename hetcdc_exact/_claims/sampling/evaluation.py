"""Evaluate statements exactly on a configuration. This shares no logic with the proof checker."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import prod
from typing import Any, TypeAlias

from hetcdc_exact._claims.sampling import enclosures
from hetcdc_exact._claims.sampling.cases import Case
from hetcdc_exact._claims.sampling.enclosures import Enclosure, Undecided, Value, divide, ends
from hetcdc_exact._claims.sampling.enclosures import TooLarge as TooLarge
from hetcdc_exact._claims.sampling.enclosures import Undefined as Undefined
from hetcdc_exact._claims.subsets import subset_count
from hetcdc_exact._claims.trusted.terms import (
    POWER,
    RELATIONS,
    Expr,
    Symbol,
    abstract,
    logarithm,
    real_power,
    subterms,
)
from hetcdc_exact.errors import InputError, LimitError

_REALS = (
    Fraction(-1, 2),
    0,
    Fraction(1, 3),
    1,
    Fraction(3, 2),
    2,
    Fraction(7, 2),
)  # "for every real x" tries these

_Values: TypeAlias = tuple[Any, ...]  # of the bound variables, innermost first
_Code: TypeAlias = Callable[[Case, _Values], Any]
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": divide}
_FUNCTIONS: dict[Symbol, Callable[..., Value]] = {
    real_power: enclosures.real_power,
    logarithm: enclosures.natural_log,
}
_LONGEST_RANGE = 100_000
_ORDERS: dict[str, Any] = {"<=": operator.le, "<": operator.lt, "=": operator.eq}


@dataclass(frozen=True, slots=True)
class Instance:
    """One relation of a statement, at indices where the hypotheses hold."""

    source: Expr
    left: Value
    right: Value
    indices: tuple[tuple[str, Any], ...]

    @property
    def relation(self) -> str:
        """One of <=, < and =."""
        return self.source.op

    @property
    def slack(self) -> Value:
        """The right side less the left."""
        return self.right - self.left

    @property
    def holds(self) -> bool | None:
        """None if the sides are irrational and agree to within their bounds."""
        try:
            return _compare(self.relation, self.left, self.right)
        except Undecided:
            return None


def _compare(relation: str, left: Value, right: Value) -> bool:
    if type(left) is not Enclosure and type(right) is not Enclosure:
        return bool(_ORDERS[relation](left, right))
    low, high = ends(right - left)
    if low <= 0 <= high and low != high:
        raise Undecided
    return bool(_ORDERS[relation](0, low))


@cache
def symbols(e: Expr) -> frozenset[Symbol]:
    """The symbols in an expression, and in their definitions."""
    own = {part.data for part in subterms(e) if part.op == "app"}
    return frozenset(own).union(*(symbols(s.body) for s in own if s.body is not None))


def stand_ins(e: Expr) -> list[Symbol]:
    """The symbols in an expression whose evaluated value only stands in for the real one, by name."""
    return sorted((s for s in symbols(e) if s.note), key=lambda s: s.name)


@cache
def reads(e: Expr) -> str:
    """How much of a case the value can depend on: "K" alone, "m", or "w" too."""
    return max((s.reads for s in symbols(e) if s.value is not None), key="Kmw".index, default="K")


@cache
def over_subsets(e: Expr) -> bool:
    """Whether evaluating the expression may run through subsets."""
    return any(part.data is subset_count for part in subterms(e))


@cache
def _range(e: Expr) -> Callable[[Case, _Values], Iterable[Any]]:
    if e.op == "every":
        return lambda case, values: _REALS
    low, high = map(_code, e.args[:2])
    limited = over_subsets(e.args[1])

    def indices(case: Case, values: _Values) -> range:
        first, last = low(case, values), high(case, values)
        if last - first >= (case.most_subsets if limited else _LONGEST_RANGE):
            raise TooLarge
        return range(first, last + 1)

    return indices


@cache
def _meaning(symbol: Symbol) -> _Code:
    if (library := symbol.value) is not None:
        return lambda case, values: library(case, *values)
    if (function := _FUNCTIONS.get(symbol)) is not None:
        return lambda case, values: function(*values)
    if (body := symbol.body) is None:
        raise TypeError(f"{symbol.name} has neither a value nor a definition")
    for depth, param in enumerate(symbol.params):
        body = abstract(body, param, depth)
    return _code(body)


def _remembered(e: Expr, key: object, arguments: _Code, compute: _Code, *, passed: bool) -> _Code:
    """Compute once per case for each tuple of arguments."""
    store = operator.attrgetter("values" if reads(e) == "w" else "shared")

    def run(case: Case, values: _Values) -> Any:
        args, known = arguments(case, values), store(case)
        if (found := known.get((key, args))) is None:
            found = known[key, args] = compute(case, args if passed else values)
        return found

    return run


def _largest(terms: Iterable[Value]) -> Value:
    best: Value = 0
    for value in terms:
        best = value if _compare("<", best, value) else best
    return best


@cache
def _code(e: Expr) -> _Code:
    """Turn an expression into a function of a case and of the bound variables."""
    if e.op == "const":
        number = int(e.data) if e.integer else e.data
        return lambda case, values: number
    if e.op == "bound":
        depth = e.data[0]
        return lambda case, values: values[depth]
    if e.op == "var":
        raise TypeError(f"the variable {e!r} is not bound by a sum or by for_all")
    parts = [_code(a) for a in e.args]
    if e.op == "app":
        return _remembered(
            e, e.data, lambda c, v: tuple([p(c, v) for p in parts]), _meaning(e.data), passed=True
        )
    if e.op == "and":
        return lambda case, values: all(p(case, values) for p in parts)
    if e.op == "if":
        return lambda case, values: parts[1 if parts[0](case, values) else 2](case, values)
    if e.op == "implies":
        return lambda case, values: not parts[0](case, values) or parts[1](case, values)
    if e.op in RELATIONS:
        return lambda case, values: _compare(e.op, parts[0](case, values), parts[1](case, values))
    compute = _operation(e, parts)
    if e.op in _OPERATORS and (e.loose or e.integer):
        return compute
    depths = [d for d in range(e.loose.bit_length()) if e.loose >> d & 1]
    return _remembered(e, e, lambda case, values: tuple([values[d] for d in depths]), compute, passed=False)


def _operation(e: Expr, parts: list[_Code]) -> _Code:
    if e.op in _OPERATORS:
        operation: Any = _OPERATORS[e.op]
        left, right = parts
        return lambda case, values: operation(left(case, values), right(case, values))
    if e.op == "product" and e.data == POWER:
        return lambda c, v: enclosures.whole_power(parts[2](c, (0, *v)), parts[1](c, v))
    indices, body = _range(e), parts[-1]
    if e.op == "last":
        return lambda c, v: max((k for k in indices(c, v) if body(c, (k, *v))), default=parts[0](c, v) - 1)
    combine: Any = {"sum": sum, "product": prod, "max": _largest, "all": all, "every": all}[e.op]
    return lambda case, values: combine(body(case, (k, *values)) for k in indices(case, values))


def _walk(e: Expr, case: Case, values: _Values, names: tuple[str, ...]) -> Iterator[Instance]:
    if e.op in RELATIONS:
        left, right = (_code(side)(case, values) for side in e.args)
        yield Instance(e, left, right, tuple(zip(names, reversed(values), strict=True)))
    elif e.op == "and":
        for part in e.args:
            yield from _walk(part, case, values, names)
    elif e.op == "implies":
        if _code(e.args[0])(case, values):
            yield from _walk(e.args[1], case, values, names)
    else:
        for k in _range(e)(case, values):
            yield from _walk(e.args[-1], case, (k, *values), (*names, e.data))


@contextmanager
def _defined() -> Iterator[None]:
    try:
        yield
    except ZeroDivisionError:
        raise Undefined("it divides by zero") from None
    except InputError as error:  # the library has no such value for this case
        raise error if isinstance(error, LimitError) else Undefined(str(error)) from None


def instances(statement: Expr, case: Case) -> list[Instance]:
    """Each relation that the statement asserts of the case: none if its hypotheses are not met."""
    with _defined():
        return list(_walk(statement, case, (), ()))


def value_of(e: Expr, case: Case) -> Any:
    """The value of a term, or the truth of a formula."""
    with _defined():
        return _code(e)(case, ())
