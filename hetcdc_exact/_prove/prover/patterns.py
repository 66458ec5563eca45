"""Cut claims into rules, and match a rule against the terms of a goal.

A *rule* is one relation of a claim, with the variables and conditions around it. "For all k in 1..K: m[k] <
1" gives the rule m[?0] < 1, with the conditions 1 <= ?0 and ?0 <= K. A variable whose name starts with "?" is
a *wildcard*. Matching m[?0] against the term m[r] gives it the value r.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from typing import TypeAlias

from hetcdc_exact._logic.evaluation.symbols import written
from hetcdc_exact._logic.trusted.expressions import RELATIONS, Expr, Symbol, as_index, linear_parts, variable
from hetcdc_exact._logic.trusted.polynomials import atoms
from hetcdc_exact._logic.trusted.terms import body_at, substitute

Values: TypeAlias = dict[Expr, Expr]
"""The value of each wildcard."""
_MOST_INSTANCES = 24  # of one rule, since one with several wildcards matches each combination of terms


@cache
def unknowns(e: Expr) -> frozenset[Expr]:
    """The atoms of a relation, other than reciprocals."""
    return frozenset(a for a in atoms(e) if a.op != "/")


def in_order(terms: Iterable[Expr]) -> list[Expr]:
    """Terms in an order that is the same on every run."""
    return sorted(terms, key=lambda e: e.key)


@cache
def _wildcards(e: Expr) -> frozenset[Expr]:
    return frozenset(v for v in e.free if v.data[0].startswith("?"))


@dataclass(frozen=True, eq=False)
class Rule:
    """One relation of ``formula``.

    ``path`` lists the steps from the formula down to the relation. Each is the variable of a "for all", the
    condition of an "if", or the position of a part of an "and".
    """

    formula: Expr
    path: tuple[Expr | int, ...]
    relation: Expr

    @cached_property
    def variables(self) -> list[Expr]:
        """The variables that an instance needs values for."""
        return [step for step in self.path if isinstance(step, Expr) and step.op == "var"]

    @cached_property
    def conditions(self) -> list[Expr]:
        """What an instance must meet."""
        return [step for step in self.path if isinstance(step, Expr) and step.op != "var"]

    @cached_property
    def patterns(self) -> list[Expr]:
        """The atoms that hold wildcards. Those with the most come first, as one match then fixes more."""
        found = (a for a in in_order(unknowns(self.relation)) if _wildcards(a) and a.args)
        return sorted(found, key=lambda a: -len(_wildcards(a)))

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        """The symbols of its relation."""
        return written(self.relation)


@cache
def rules_of(formula: Expr) -> list[Rule]:
    """Return a rule for each relation that a formula states."""

    def walk(e: Expr, path: tuple[Expr | int, ...]) -> Iterator[Rule]:
        if e.op in RELATIONS:
            yield Rule(formula, path, e)
        elif e.op == "and":
            for place, part in enumerate(e.args):
                yield from walk(part, (*path, place))
        elif e.op == "implies":
            yield from walk(e.args[1], (*path, e.args[0]))
        else:
            var = variable(f"?{len(path)}", integer=e.op == "all")
            limits = (e.args[0] <= var, var <= e.args[1]) if e.op == "all" else ()
            yield from walk(body_at(e, var), (*path, var, *limits))

    return list(walk(formula, ()))


def filled_in(pattern: Expr, values: Values) -> Expr:
    """Return the pattern with each wildcard that has a value replaced by it."""
    return _substituted(
        pattern, tuple([(v, values[v]) for v in in_order(_wildcards(pattern)) if v in values])
    )


@cache
def _substituted(pattern: Expr, values: tuple[tuple[Expr, Expr], ...]) -> Expr:
    return substitute(pattern, dict(values)) if values else pattern


def match(pattern: Expr, target: Expr, values: Values) -> Values | None:
    """Extend ``values`` so that the pattern becomes the target. Return None if that cannot be done.

    An index is solved for: m[?0 + 1] matches m[K] with ?0 = K - 1.
    """
    if not (open_ := _wildcards(pattern) - values.keys()):
        filled = filled_in(pattern, values)
        same = filled is target or (
            filled.integer and target.integer and as_index(filled) is as_index(target)
        )
        return values if same else None
    if not (target.loose or pattern.loose) and (target.integer or not pattern.integer):
        if pattern.op == "var":
            return values | {pattern: as_index(target) if pattern.integer else target}
        if pattern.integer and len(open_) == 1:
            (var,), known = open_, filled_in(pattern, values)
            if (sign := linear_parts(known).get(var)) in (1, -1) and var not in (
                value := as_index(sign * (target - known) + var)
            ).free:
                return values | {var: value}
    if pattern.op != target.op or pattern.data != target.data or len(pattern.args) != len(target.args):
        return None
    found: Values | None = values
    for part, other in zip(pattern.args, target.args, strict=True):
        if found is not None:
            found = match(part, other, found)
    return found


@cache
def matches(rule: Rule, terms: tuple[Expr, ...], start: tuple[tuple[Expr, Expr], ...] = ()) -> list[Values]:
    """Return the ways to give values to the rule's variables so that its atoms are among these terms.

    Each way extends the values ``start``, and some leave variables open.
    """
    found = [dict(start)]
    for pattern, term in product(rule.patterns, terms):
        if pattern.op == term.op and pattern.data == term.data:
            for values in [v for v in found if not _wildcards(pattern) <= v.keys()]:
                more = match(pattern, term, values)
                if more is not None and more not in found and len(found) < _MOST_INSTANCES:
                    found.append(more)
    return found
