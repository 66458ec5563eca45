"""What text can say and the checker's language has no word for, written in the words that it has."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, reduce

from hetcdc_exact._logic.printing.sets import bounded_set
from hetcdc_exact._logic.subsets import digit, first_nodes, subset_count
from hetcdc_exact._logic.trusted.expressions import AS_POWER, ONE, RELATIONS, ZERO, Expr, term
from hetcdc_exact._logic.trusted.terms import (
    If,
    Last,
    Max,
    Product,
    Sum,
    all_of,
    body_at,
    eq,
    for_all,
    for_reals,
    fresh,
    implies,
    opposites,
    substitute,
    subterms,
)
from hetcdc_exact._logic.trusted.verdicts import K

TRUE = all_of()
_SHARES = frozenset(["m", "w", "l", "P", "xi", "w_Com", "w_Shu", "w_Opt"])  # each lies from 0 to 1
_NOT_NEGATIVE = _SHARES | {*["K", "S", "r", "q", "e", "N", "Q", "T", "V", "x", "y", "a"]}


def differs(left: Expr, right: Expr) -> Expr:
    """left != right"""
    return If(eq(left, right), 0, 1) > 0


def negation(formula: Expr) -> Expr:
    """The formula that holds just where this one fails."""
    if formula.op in RELATIONS:
        return differs(*formula.args) if formula.op == "=" else opposites(formula)[0]
    return choose(formula, ONE, ZERO) <= 0


def either(first: Expr, second: Expr) -> Expr:
    """first or second"""
    return implies(negation(first), second)


def exactly_when(first: Expr, second: Expr) -> Expr:
    """Both formulas hold, or neither does."""
    return eq(conditional(first, ONE, ZERO), conditional(second, ONE, ZERO))


def each_member_in(smaller: Expr, larger: Expr) -> Expr:
    """The formula which says that one set lies within another."""
    z = fresh(smaller, larger, name="z")
    return for_all(z, 1, K, digit[smaller, z] <= digit[larger, z])


def choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    """``If``, under any condition. The checker's own takes a single relation."""
    if condition.op == "<" and condition.args[0] is ZERO and condition.args[1].op == "if":
        inner, *values = condition.args[1].args
        if values == [ZERO, ONE]:  # as ``differs`` makes
            return If(inner, otherwise, then)
    if condition.op in RELATIONS:
        return If(condition, then, otherwise)
    if condition.op == "and":
        if len(condition.args) == 2 and (found := bounded_set(*condition.args)):
            return choose(each_member_in(found[0], first_nodes[found[1]]), then, otherwise)
        return reduce(lambda inner, part: choose(part, inner, otherwise), reversed(condition.args), then)
    if condition.op == "implies":
        given, conclusion = condition.args
        return choose(given, choose(conclusion, then, otherwise), then)
    if condition.op == "every":
        raise TypeError("a statement about every real number cannot be a condition")
    k = fresh(condition)
    low, high, _ = condition.args
    return If(Product(k, low, high, choose(body_at(condition, k), ONE, ZERO)) > 0, then, otherwise)


def conditional(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    """``choose``, but that (1 if k in T else 0) is the whole number that the checker has for it."""
    asks_membership = condition.op == "<" and condition.args[0] is ZERO and condition.args[1].data is digit
    if asks_membership and then is ONE and otherwise is ZERO:
        return condition.args[1]
    return choose(condition, then, otherwise)


def as_whole(e: Expr) -> Expr:
    """A term that must be a whole number, in which 2^n is then the number of subsets of [n]."""
    powers = (p for p in subterms(e) if p.data == AS_POWER and p.args[2] is term(2))
    return e if e.integer else substitute(e, {p: subset_count[p.args[1]] for p in powers})


@cache
def not_negative(e: Expr) -> bool:
    """Whether its form shows that a term is at least 0."""
    if e.op in ("const", "app"):
        return bool(e.data >= 0) if e.op == "const" else e.data.name in _NOT_NEGATIVE
    if e.op == "-":
        return e.args[0] is ONE and e.args[1].op == "app" and e.args[1].data.name in _SHARES
    if e.op == "max" or (e.op == "*" and e.args[0] is e.args[1]):
        return True
    values = e.args[-1:] if e.op in ("sum", "product") else e.args[-2:]
    return e.op in ("+", "*", "/", "if", "sum", "product") and all(map(not_negative, values))


@cache
def _is_zero(e: Expr) -> bool:
    """Whether its form shows that a term is 0."""
    if e.op == "if":  # Nothing is a member of the empty set, which is held as 0.
        low, high = e.args[0].args
        return e.args[0].op == "<" and low is ZERO and _is_zero(high) and _is_zero(e.args[2])
    if e.op in ("*", "/", "sum"):
        return any(map(_is_zero, {"*": e.args, "/": e.args[:1], "sum": e.args[2:]}[e.op]))
    return e is ZERO or (e.op == "-" and e.args[0] is e.args[1]) or (e.data is digit and e.args[0] is ZERO)


@dataclass(frozen=True)
class Range:
    """What an index runs through: the values from ``low`` to ``high`` that meet the condition.

    A set is held as a whole number, so the subsets of [n] are a range too. A real index has no limits.
    """

    index: Expr
    low: Expr
    high: Expr
    condition: Expr = TRUE
    may_skip: bool = False  # It is a list such as {1, 3}, from which a member that is no node drops out.

    def for_all(self, formula: Expr) -> Expr:
        if not self.index.integer:
            return for_reals(self.index, formula)
        conditions = [] if self.condition is TRUE else [self.condition]
        return for_all(self.index, self.low, self.high, implies(*conditions, formula))

    def _fold(self, fold: Callable[..., Expr], body: Expr, neutral: Expr) -> Expr:
        return fold(self.index, self.low, self.high, choose(self.condition, body, neutral))

    def sum(self, body: Expr) -> Expr:
        return self._fold(Sum, body, ZERO)

    def product(self, body: Expr) -> Expr:
        return self._fold(Product, body, ONE)

    def last(self, formula: Expr) -> Expr:
        """The last index that meets the formula, or ``low`` - 1."""
        wanted = formula if self.condition is TRUE else all_of(self.condition, formula)
        wanted = wanted if wanted.op in ("<", "<=") else choose(wanted, ONE, ZERO) > 0
        return Last(self.index, self.low, self.high, wanted)

    def largest(self, body: Expr) -> Expr:
        """The largest value, or 0 if the range is empty.

        The checker's ``Max`` is never below 0. Where that may matter, it is taken of the gain over one value.
        """
        if not_negative(body) or (self.condition is TRUE and _is_zero(self._at(body, self.low))):
            return self._fold(Max, body, ZERO)
        return self._from_one_value(body, lambda one: one + self._fold(Max, body - one, ZERO))

    def smallest(self, body: Expr) -> Expr:
        """The smallest value, or 0 if the range is empty."""
        return self._from_one_value(body, lambda one: one - self._fold(Max, one - body, ZERO))

    def _at(self, body: Expr, value: Expr) -> Expr:
        return substitute(body, {self.index: value})

    def _from_one_value(self, body: Expr, extreme: Callable[[Expr], Expr]) -> Expr:
        some = self.low if self.condition is TRUE else self.last(TRUE)
        value = extreme(self._at(body, some))
        if some is ONE and self.high is K:
            return value
        return If(self.low <= (self.high if self.condition is TRUE else some), value, ZERO)
