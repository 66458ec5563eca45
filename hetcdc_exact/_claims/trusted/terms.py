"""The language of claims: terms and formulas. Part of the trusted checker.

Expressions are interned, so two of them are the same object exactly when they have the same form. A bound
variable is stored as the distance to its binder, which makes capture impossible and names irrelevant.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, Literal, TypeAlias
from zlib import crc32

from hetcdc_exact.rational import to_fraction

ARITHMETIC = ("+", "-", "*", "/")
RELATIONS = ("<=", "<", "=")
FOLDS = ("sum", "product", "max")
BINDERS = (*FOLDS, "last", "all", "every")
FORMULAS = (*RELATIONS, "and", "implies", "all", "every")

Number: TypeAlias = "Expr | int | Fraction | str"


class Expr:
    """A term or a formula. Build one with operators and the functions of this module."""

    __slots__ = ("args", "data", "free", "integer", "key", "loose", "op")
    op: str
    args: tuple[Expr, ...]
    data: Any
    free: frozenset[Expr]  # the named variables in it
    loose: int  # bit d is set if it mentions the variable of the d-th binder around it
    integer: bool  # its form shows that it is a whole number
    key: int  # orders expressions in the same way on every run

    def __add__(self, other: Number) -> Expr:
        return build("+", self, term(other))

    def __radd__(self, other: Number) -> Expr:
        return build("+", term(other), self)

    def __sub__(self, other: Number) -> Expr:
        return build("-", self, term(other))

    def __rsub__(self, other: Number) -> Expr:
        return build("-", term(other), self)

    def __mul__(self, other: Number) -> Expr:
        return build("*", self, term(other))

    def __rmul__(self, other: Number) -> Expr:
        return build("*", term(other), self)

    def __truediv__(self, other: Number) -> Expr:
        return build("/", self, term(other))

    def __rtruediv__(self, other: Number) -> Expr:
        return build("/", term(other), self)

    def __neg__(self) -> Expr:
        return 0 - self

    def __pow__(self, exponent: Number) -> Expr:
        """A product of ``exponent`` equal factors."""
        if isinstance(exponent, int) and exponent < 0:
            raise ValueError("an exponent must not be negative: divide instead")
        return self * self if exponent == 2 else build("product", term(1), term(exponent), self)

    def __le__(self, other: Number) -> Expr:
        return build("<=", self, term(other))

    def __lt__(self, other: Number) -> Expr:
        return build("<", self, term(other))

    def __ge__(self, other: Number) -> Expr:
        return build("<=", term(other), self)

    def __gt__(self, other: Number) -> Expr:
        return build("<", term(other), self)

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value in Python: write all_of(a <= b, b <= c) for a chain")

    def __repr__(self) -> str:
        from hetcdc_exact._claims.printing.plain import text

        return text(self)


@dataclass(frozen=True, eq=False)
class Symbol:
    """A named quantity or sequence. With a ``body`` it abbreviates that term; without, it is primitive.

    ``where`` is the condition under which it may be used in a statement. ``value`` takes a case and the
    arguments and returns the library's value, which evaluation uses in place of the body; ``reads`` says
    how much of the case that takes (K alone, m, or w too), and ``note`` that it stands in for the real value.
    """

    name: str
    params: tuple[Expr, ...] = ()
    body: Expr | None = None
    where: Expr | None = None
    integer: bool = False
    value: Callable[..., Any] | None = None
    reads: Literal["K", "m", "w"] = "m"
    note: str = ""

    def __post_init__(self) -> None:
        if any(p.op != "var" for p in self.params) or len(set(self.params)) < len(self.params):
            raise TypeError(f"the parameters of {self.name} must be distinct variables")
        if any(
            e is not None and (e.loose or not e.free <= set(self.params)) for e in (self.body, self.where)
        ):
            raise TypeError(f"the definition of {self.name} uses a variable that is not a parameter")
        if self.body is not None and self.integer and not self.body.integer:
            raise TypeError(f"the definition of {self.name} is not a whole number")

    def __getitem__(self, args: Number | tuple[Number, ...]) -> Expr:
        return build("app", *map(term, args if isinstance(args, tuple) else (args,)), data=self)


_interned: dict[tuple[Any, ...], Expr] = {}


def _intern(op: str, args: tuple[Expr, ...], data: Any) -> Expr:
    found = _interned.get((op, data, *args))
    if found is not None:
        return found
    e = Expr()
    e.op, e.args, e.data = op, args, data
    e.free = frozenset([e]) if op == "var" else frozenset().union(*(a.free for a in args))
    e.loose = 1 << data[0] if op == "bound" else 0
    for position, a in enumerate(args, 1):
        e.loose |= a.loose >> 1 if op in BINDERS and position == len(args) else a.loose
    if op == "const":
        e.integer = data.denominator == 1
    elif op in ("var", "bound"):
        e.integer = data[1]
    elif op == "app":
        e.integer = data.integer
    else:
        e.integer = op == "last" or (
            op in ("+", "-", "*", "if", "sum") and args[-2].integer and args[-1].integer
        )
    label = data.name if op == "app" else hash(data) if op == "const" else data
    e.key = hash((crc32(f"{op}{label}".encode()), *(a.key for a in args)))
    return _interned.setdefault((op, data, *args), e)


def build(op: str, *args: Expr, data: Any = None) -> Expr:
    """Make a node, checking the sorts of its parts and putting indices in a normal form."""
    for position, a in enumerate(args, 1):
        is_body = op in ("last", "all", "every") and position == len(args)
        if (a.op in FORMULAS) != (op in ("and", "implies") or is_body or (op, position) == ("if", 1)):
            raise TypeError(f"{op!r} cannot take {a!r}: a number and a formula are mixed up")
    if (op == "if" and args[0].op not in RELATIONS) or (op == "last" and args[2].op not in ("<=", "<")):
        raise TypeError("a condition must be a single relation")
    if op == "app":
        if len(args) != len(data.params):
            raise TypeError(f"{data.name} takes {len(data.params)} indices, not {len(args)}")
        args = tuple(as_index(a) if p.integer else a for a, p in zip(args, data.params, strict=True))
    elif op in BINDERS and op != "every":
        args = (as_index(args[0]), as_index(args[1]), args[2])
    return _intern(op, args, data)


def term(value: Number) -> Expr:
    """The expression for a number; an expression is returned as it is."""
    if isinstance(value, Expr):
        return value
    return _intern("const", (), Fraction(value) if type(value) is int else to_fraction(value))


ZERO, ONE = term(0), term(1)


@cache
def linear_parts(e: Expr) -> dict[Expr, int]:
    """A whole-number term as ``{part: multiple}``, with the constant under ``ONE``."""
    if e.op == "const":
        return {ONE: int(e.data)} if e.data else {}
    if e.op in ("+", "-"):
        total = dict(linear_parts(e.args[0]))
        for part, c in linear_parts(e.args[1]).items():
            total[part] = total.get(part, 0) + (c if e.op == "+" else -c)
        return {part: c for part, c in total.items() if c}
    if e.op == "*" and e.args[0].op == "const" and e.args[0].data:
        return {part: c * int(e.args[0].data) for part, c in linear_parts(e.args[1]).items()}
    return {e: 1}


@cache
def as_index(e: Expr) -> Expr:
    """Normalise an index, so that m[k + 1 - 1] is m[k]."""
    if not e.integer:
        raise TypeError(f"the index {e!r} is not a whole number")
    total = ZERO
    for part, c in sorted(linear_parts(e).items(), key=lambda pc: (pc[0] is ONE, pc[1] < 0, pc[0].key)):
        size = term(abs(c)) if part is ONE else part if abs(c) == 1 else abs(c) * part
        total = total - size if c < 0 else size if total is ZERO else total + size
    return total


def _descend(e: Expr, change: Callable[[Expr, int], Expr], depth: int) -> Expr:
    inner = len(e.args) - 1 if e.op in BINDERS else -1
    return build(e.op, *(change(a, depth + (n == inner)) for n, a in enumerate(e.args)), data=e.data)


@cache
def _fill(e: Expr, value: Expr, depth: int) -> Expr:
    if not e.loose >> depth & 1:
        return e
    return value if e.op == "bound" else _descend(e, lambda a, d: _fill(a, value, d), depth)


@cache
def abstract(e: Expr, var: Expr, depth: int) -> Expr:
    """``e`` with a named variable turned into the variable of the binder ``depth`` levels out."""
    if var not in e.free:
        return e
    if e is var:
        return _intern("bound", (), (depth, var.integer))
    return _descend(e, lambda a, d: abstract(a, var, d), depth)


def body_at(binder: Expr, value: Expr) -> Expr:
    """The body of a sum, product or quantifier with ``value`` for its variable."""
    if binder.op not in BINDERS or binder.loose or value.loose or not (value.integer or binder.op == "every"):
        raise TypeError(f"cannot put {value!r} for the variable of {binder!r}")
    return _fill(binder.args[-1], value, 0)


def substitute(e: Expr, values: dict[Expr, Expr]) -> Expr:
    """Replace whole subterms, all at once."""
    if e in values:
        return values[e]
    return build(e.op, *(substitute(a, values) for a in e.args), data=e.data) if e.args else e


def bind(op: str, var: Expr, *parts: Expr) -> Expr:
    """Make a binder from its variable, its limits (``every`` has none) and its body."""
    if var.op != "var" or var.integer == (op == "every") or any(p.loose for p in parts):
        raise TypeError(f"{var!r} cannot be the variable of {op!r}")
    name = var.data[0] if op in ("all", "every") else None
    return build(op, *parts[:-1], abstract(parts[-1], var, 0), data=name)


def variable(name: str, *, integer: bool = True) -> Expr:
    """A variable for a sum, a product or ``for_all`` to bind."""
    return _intern("var", (), (name, integer))


def fresh(*avoid: Expr, name: str = "_", integer: bool = True) -> Expr:
    """A variable that occurs in none of the given expressions."""
    while any(variable(name, integer=integer) in e.free for e in avoid):
        name += "'"
    return variable(name, integer=integer)


def subterms(e: Expr) -> Iterator[Expr]:
    """Each distinct part of an expression, itself first."""
    seen, pending = {e}, [e]
    while pending:
        yield (part := pending.pop())
        pending.extend(a for a in part.args if a not in seen)
        seen.update(part.args)


def eq(left: Number, right: Number) -> Expr:
    """The formula left = right. (Python's ``==`` compares the forms of two expressions.)"""
    return build("=", term(left), term(right))


def all_of(*formulas: Expr) -> Expr:
    """The conjunction of formulas."""
    return formulas[0] if len(formulas) == 1 else build("and", *formulas)


def implies(*formulas: Expr) -> Expr:
    """The last formula holds if all the others do."""
    return formulas[0] if len(formulas) == 1 else build("implies", formulas[0], implies(*formulas[1:]))


def opposites(relation: Expr) -> tuple[Expr, ...]:
    """The relations of which exactly one holds when ``relation`` fails."""
    left, right = relation.args
    return {"<=": (right < left,), "<": (right <= left,), "=": (left < right, right < left)}[relation.op]


def for_all(var: Expr, low: Number, high: Number, formula: Expr) -> Expr:
    """The formula holds for each whole ``var`` from ``low`` to ``high``."""
    return bind("all", var, term(low), term(high), formula)


def for_reals(*parts: Expr) -> Expr:
    """The last part, a formula, holds for all real values of the variables before it."""
    return parts[0] if len(parts) == 1 else bind("every", parts[0], for_reals(*parts[1:]))


def Sum(var: Expr, low: Number, high: Number, body: Number) -> Expr:
    """The sum over ``var`` from ``low`` to ``high``; 0 if the range is empty."""
    return bind("sum", var, term(low), term(high), term(body))


def Product(var: Expr, low: Number, high: Number, body: Number) -> Expr:
    """The product over ``var`` from ``low`` to ``high``; 1 if the range is empty."""
    return bind("product", var, term(low), term(high), term(body))


def Max(var: Expr, low: Number, high: Number, body: Number) -> Expr:
    """The largest of 0 and the values of ``body`` over the range."""
    return bind("max", var, term(low), term(high), term(body))


def Last(var: Expr, low: Number, high: Number, condition: Expr) -> Expr:
    """The last index in the range that meets an inequality, or ``low - 1`` if none does."""
    return bind("last", var, term(low), term(high), condition)


def If(condition: Expr, then: Number, otherwise: Number) -> Expr:
    """One of two values, by a relation."""
    return build("if", condition, term(then), term(otherwise))
