"""Find the known results that speak of some given terms, and offer them as facts.

The results are the claims of the book, and what the context itself knows. ``patterns`` does the matching.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set
from functools import cache, partial
from itertools import product

from hetcdc_exact._logic.evaluation.symbols import written
from hetcdc_exact._logic.tactics import rules
from hetcdc_exact._logic.tactics.context import Context
from hetcdc_exact._logic.tactics.prover import Continuation
from hetcdc_exact._logic.trusted.expressions import RELATIONS, Expr, Symbol
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._prove.prover.certify import Fact
from hetcdc_exact._prove.prover.patterns import (
    Rule,
    Values,
    filled_in,
    in_order,
    match,
    matches,
    rules_of,
    unknowns,
)
from hetcdc_exact._prove.prover.relevance import Book
from hetcdc_exact._prove.prover.samples import Samples
from hetcdc_exact._prove.prover.work import Allowance

_UNPROVED_CONDITION = 20  # the price of a fact whose condition may yet fail


class Lookup:
    """The rules of the book and of one context's own facts."""

    def __init__(
        self, book: Book, samples: Samples, work: Allowance, context: Context, prove_condition: Continuation
    ) -> None:
        self.book, self.samples, self.work = book, samples, work
        self.context, self._prove_condition = context, prove_condition
        own = (e for e in context.known if e.op in (*RELATIONS, "all", "every"))
        self._own = [rule for e in own for rule in rules_of(e)]
        self._facts: dict[tuple[object, ...], Fact | None] = {}
        self._met: dict[Expr, bool | None] = {}

    def _candidates(self, symbols: frozenset[Symbol], new: int) -> Iterator[Rule]:
        yield from (rule for rule in self._own if len(rule.symbols - symbols) <= new)
        yield from self.book.rules_about(symbols, new)

    def about(self, terms: Set[Expr], new: int = 0, touching: Set[Expr] | None = None) -> list[Fact]:
        """The facts that have at most ``new`` unknowns besides these, and one of those ``touching``."""
        found: dict[Expr, Fact] = {}
        indexed = tuple(in_order(a for a in terms if a.args))
        symbols = frozenset[Symbol]().union(*map(written, terms))
        self.work.spend(40 + 4 * len(terms) + 200 * new)
        for rule in self._candidates(symbols, new):
            for values in matches(rule, indexed) if rule.variables else ({},):
                if len(values) == len(rule.variables):
                    own = unknowns(relation := filled_in(rule.relation, values))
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
            unmet = [c for c in (filled_in(c, values) for c in rule.conditions) if self._is_met(c) is None]
            if len(unmet) == 1 and unmet[0].op in RELATIONS and self.samples.divide(self.context, unmet[0]):
                yield unmet[0]

    def _with_side(
        self, term: Expr, indices: Sequence[Expr], near: Set[Expr]
    ) -> Iterator[tuple[Rule, Values]]:
        self.work.spend(15)
        indexed = tuple(in_order(a for a in near if a.args))
        for rule in (*self._own, *self.book.rules_with_side(term)):
            for side in rule.relation.args:
                if side.op == term.op and (start := match(side, term, {})) is not None:
                    rest = [v for v in rule.variables if v not in start]
                    read = matches(rule, indexed, tuple(start.items())) if rest else []
                    yield from ((rule, values) for values in read if len(values) == len(rule.variables))
                    if len(rest) <= 2 and all(v.integer for v in rest):
                        for chosen in product(indices, repeat=len(rest)):
                            yield rule, start | dict(zip(rest, chosen, strict=True))

    def _is_met(self, condition: Expr) -> bool | None:
        """True if it plainly holds, False if it only seems to, and None otherwise."""
        if condition not in self._met:
            samples, context = self.samples, self.context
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
            relation, cost, guessed = filled_in(rule.relation, values), self._price(rule), False
            for condition in rule.conditions:
                if (met := self._is_met(filled_in(condition, values))) is None:
                    self._facts[key] = None
                    return None
                cost, guessed = cost + (0 if met else _UNPROVED_CONDITION), guessed or not met
            derive: Callable[[], Theorem | None] = cache(partial(self._derive, rule, values, relation))
            self._facts[key] = (
                None if relation.args[0] is relation.args[1] else Fact(relation, derive, cost, guessed)
            )
        return self._facts[key]

    def _price(self, rule: Rule) -> float:
        return 0 if rule.formula in self.context.known else self.book.price(rule.formula)

    def _derive(self, rule: Rule, values: Values, relation: Expr) -> Theorem | None:
        theorem = self.context.known.get(rule.formula) or rules.assume(rule.formula)
        for step in rule.path:
            if isinstance(step, int):
                theorem = rules.conjuncts(theorem)[step]
            elif step.op == "var":
                theorem = rules.specialise(theorem, values[step])
            elif premise := self._prove_condition(self.context, theorem.formula.args[0]):
                theorem = rules.apply(theorem, premise)
            else:
                return None
        return theorem if theorem.formula is relation else None
