"""Find the instances of known results that speak of given terms, by matching their form.

A claim is cut into *rules*: each is one relation, with the variables and conditions around it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import product
from typing import TYPE_CHECKING, TypeAlias

from hetcdc_exact._logic.evaluation.symbols import written
from hetcdc_exact._logic.tactics import rules
from hetcdc_exact._logic.tactics.context import Context
from hetcdc_exact._logic.trusted.expressions import RELATIONS, Expr, Symbol, as_index, linear_parts, variable
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.polynomials import atoms
from hetcdc_exact._logic.trusted.terms import body_at, substitute
from hetcdc_exact._prove.prover.certify import Fact
from hetcdc_exact._prove.prover.work import QUICK

if TYPE_CHECKING:
    from hetcdc_exact._prove.prover.proof_search import Prover

Values: TypeAlias = dict[Expr, Expr]
_MOST_INSTANCES = 24  # of one rule, for one set of terms
_UNPROVED_CONDITION = 20  # the price of a fact whose condition may yet fail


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
    """One relation of ``formula``. ``path`` leads to it: a variable, a condition, or a place among "and"s."""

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
        """The atoms from which the variables can be read, the most telling first."""
        found = (a for a in in_order(unknowns(self.relation)) if _wildcards(a) and a.args)
        return sorted(found, key=lambda a: -len(_wildcards(a)))

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        """The symbols of its relation."""
        return written(self.relation)


@cache
def rules_of(formula: Expr) -> list[Rule]:
    """Each relation that a formula states."""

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


def _filled(pattern: Expr, values: Values) -> Expr:
    return _substituted(
        pattern, tuple([(v, values[v]) for v in in_order(_wildcards(pattern)) if v in values])
    )


@cache
def _substituted(pattern: Expr, values: tuple[tuple[Expr, Expr], ...]) -> Expr:
    return substitute(pattern, dict(values)) if values else pattern


def match(pattern: Expr, target: Expr, values: Values) -> Values | None:
    """The values, extended so that the pattern becomes the target. An index is solved for."""
    if not (open_ := _wildcards(pattern) - values.keys()):
        filled = _filled(pattern, values)
        same = filled is target or (
            filled.integer and target.integer and as_index(filled) is as_index(target)
        )
        return values if same else None
    if not (target.loose or pattern.loose) and (target.integer or not pattern.integer):
        if pattern.op == "var":
            return values | {pattern: as_index(target) if pattern.integer else target}
        if pattern.integer and len(open_) == 1:
            (var,), known = open_, _filled(pattern, values)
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
def _instances(
    rule: Rule, terms: tuple[Expr, ...], start: tuple[tuple[Expr, Expr], ...] = ()
) -> list[Values]:
    """Values for some or all of the variables, at which the rule speaks of these terms."""
    found = [dict(start)]
    for pattern, term in product(rule.patterns, terms):
        if pattern.op == term.op and pattern.data == term.data:
            for values in [v for v in found if not _wildcards(pattern) <= v.keys()]:
                more = match(pattern, term, values)
                if more is not None and more not in found and len(found) < _MOST_INSTANCES:
                    found.append(more)
    return found


class Lookup:
    """The rules of the book and of one context's own facts."""

    def __init__(self, prover: Prover, context: Context) -> None:
        self.prover, self.context = prover, context
        own = (e for e in context.known if e.op in (*RELATIONS, "all", "every"))
        self._own = [rule for e in own for rule in rules_of(e)]
        self._facts: dict[tuple[object, ...], Fact | None] = {}
        self._met: dict[Expr, bool | None] = {}

    def _candidates(self, symbols: frozenset[Symbol], new: int) -> Iterator[Rule]:
        yield from (rule for rule in self._own if len(rule.symbols - symbols) <= new)
        yield from self.prover.book.rules_about(symbols, new)

    def about(self, terms: Set[Expr], new: int = 0, touching: Set[Expr] | None = None) -> list[Fact]:
        """The facts that have at most ``new`` unknowns besides these, and one of those ``touching``."""
        found: dict[Expr, Fact] = {}
        indexed = tuple(in_order(a for a in terms if a.args))
        symbols = frozenset[Symbol]().union(*map(written, terms))
        self.prover.work.spend(40 + 4 * len(terms) + 200 * new)
        for rule in self._candidates(symbols, new):
            for values in _instances(rule, indexed) if rule.variables else ({},):
                if len(values) == len(rule.variables):
                    own = unknowns(relation := _filled(rule.relation, values))
                    near = len(own - terms) <= new and (touching is None or own & touching)
                    if near and relation not in found and (fact := self._fact(rule, values)):
                        found[relation] = fact
        return list(found.values())

    def bounds(self, term: Expr, indices: Sequence[Expr] = (), near: Set[Expr] = frozenset()) -> list[Fact]:
        """The facts that have the term as one side. Variables that it leaves open are read from the terms
        ``near``, or else run through ``indices``."""
        facts = (self._fact(rule, values) for rule, values in self._with_side(term, indices, near))
        return list({fact.formula: fact for fact in reversed([*filter(None, facts)])}.values())[::-1]

    def open_conditions(self, term: Expr) -> Iterator[Expr]:
        """The relations that alone keep a rule from bounding the term, and that hold on some clusters."""
        for rule, values in self._with_side(term, (), frozenset()):
            unmet = [c for c in (_filled(c, values) for c in rule.conditions) if self._is_met(c) is None]
            if (
                len(unmet) == 1
                and unmet[0].op in RELATIONS
                and self.prover.samples.divide(self.context, unmet[0])
            ):
                yield unmet[0]

    def _with_side(
        self, term: Expr, indices: Sequence[Expr], near: Set[Expr]
    ) -> Iterator[tuple[Rule, Values]]:
        self.prover.work.spend(15)
        indexed = tuple(in_order(a for a in near if a.args))
        for rule in (*self._own, *self.prover.book.rules_with_side(term)):
            for side in rule.relation.args:
                if side.op == term.op and (start := match(side, term, {})) is not None:
                    rest = [v for v in rule.variables if v not in start]
                    read = _instances(rule, indexed, tuple(start.items())) if rest else []
                    yield from ((rule, values) for values in read if len(values) == len(rule.variables))
                    if len(rest) <= 2 and all(v.integer for v in rest):
                        for chosen in product(indices, repeat=len(rest)):
                            yield rule, start | dict(zip(rest, chosen, strict=True))

    def _is_met(self, condition: Expr) -> bool | None:
        """True if it plainly holds, False if it only seems to, and None otherwise."""
        if condition not in self._met:
            samples, context = self.prover.samples, self.context
            if context.recall(condition):
                self._met[condition] = True
            elif samples.refute(context, condition):
                self._met[condition] = None
            else:
                plain = context.plainly(condition) is not None
                self._met[condition] = plain or (False if samples.support(context, condition) else None)
        return self._met[condition]

    def _fact(self, rule: Rule, values: Values) -> Fact | None:
        if (key := (rule, *[values[v] for v in rule.variables])) not in self._facts:
            relation, cost, guessed = _filled(rule.relation, values), self._price(rule), False
            for condition in rule.conditions:
                if (met := self._is_met(_filled(condition, values))) is None:
                    self._facts[key] = None
                    return None
                cost, guessed = cost + (0 if met else _UNPROVED_CONDITION), guessed or not met
            derive: Callable[[], Theorem | None] = cache(partial(self._derive, rule, values, relation))
            self._facts[key] = (
                None if relation.args[0] is relation.args[1] else Fact(relation, derive, cost, guessed)
            )
        return self._facts[key]

    def _price(self, rule: Rule) -> float:
        return 0 if rule.formula in self.context.known else self.prover.book.price(rule.formula)

    def _derive(self, rule: Rule, values: Values, relation: Expr) -> Theorem | None:
        theorem = self.context.known.get(rule.formula) or rules.assume(rule.formula)
        for step in rule.path:
            if isinstance(step, int):
                theorem = rules.conjuncts(theorem)[step]
            elif step.op == "var":
                theorem = rules.specialise(theorem, values[step])
            elif premise := self.prover.in_part(6, QUICK, self.context, theorem.formula.args[0]):
                theorem = rules.apply(theorem, premise)
            else:
                return None
        return theorem if theorem.formula is relation else None
