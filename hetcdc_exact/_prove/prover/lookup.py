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

_UNPROVED_CONDITION = 20  # is added to a fact's price for each condition whose proof may yet fail
_MOST_OPEN_INDICES = 2  # of a rule, for which every choice of nodes is tried: enough for the ends of a run
_SCAN_WORK, _TERM_WORK = 40, 4  # for one pass through the rules, and for each term that they are matched with
_NEW_ATOM_WORK = 200  # for each atom that a fact may bring in, since many more rules must then be matched
_SIDE_WORK = 15  # for finding the rules that have a given term as one side


class Lookup:
    """The rules of the book and of the context's own facts, as they apply in one context.

    ``prove_condition`` proves a condition of a rule, once a certificate uses that rule.
    """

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
        """Yield the rules that have at most ``new`` symbols besides these, the context's own first."""
        yield from (rule for rule in self._own if len(rule.symbols - symbols) <= new)
        yield from self.book.rules_about(symbols, new)

    def about(self, terms: Set[Expr], new: int = 0, touching: Set[Expr] | None = None) -> list[Fact]:
        """Return the facts whose atoms are among these terms, but for at most ``new`` others.

        If ``touching`` is given, each fact must also mention one of those terms.
        """
        found: dict[Expr, Fact] = {}
        indexed = tuple(in_order(a for a in terms if a.args))
        symbols = frozenset[Symbol]().union(*map(written, terms))
        self.work.spend(_SCAN_WORK + _TERM_WORK * len(terms) + _NEW_ATOM_WORK * new)
        for rule in self._candidates(symbols, new):
            for values in matches(rule, indexed) if rule.variables else ({},):
                if len(values) == len(rule.variables):
                    own = unknowns(relation := filled_in(rule.relation, values))
                    near = len(own - terms) <= new and (touching is None or own & touching)
                    if near and relation not in found and (fact := self._fact(rule, values)):
                        found[relation] = fact
        return list(found.values())

    def bounds(self, term: Expr, indices: Sequence[Expr] = (), near: Set[Expr] = frozenset()) -> list[Fact]:
        """Return the facts that have the term as one side, such as L_lower <= L_star for L_star.

        A variable that the term does not fix is read from the terms ``near``, or tried at each of
        ``indices``.
        """
        facts = (self._fact(rule, values) for rule, values in self._with_side(term, indices, near))
        return list({fact.formula: fact for fact in reversed([*filter(None, facts)])}.values())[::-1]

    def open_conditions(self, term: Expr) -> Iterator[Expr]:
        """Yield conditions on which a proof by cases may help.

        Each is the only unmet condition of a rule that bounds the term, and holds on some samples but not on
        all.
        """
        for rule, values in self._with_side(term, (), frozenset()):
            unmet = [c for c in (filled_in(c, values) for c in rule.conditions) if self._is_met(c) is None]
            if len(unmet) == 1 and unmet[0].op in RELATIONS and self.samples.divide(self.context, unmet[0]):
                yield unmet[0]

    def _with_side(
        self, term: Expr, indices: Sequence[Expr], near: Set[Expr]
    ) -> Iterator[tuple[Rule, Values]]:
        """Yield each rule that has the term as one side, with values for its variables as in ``bounds``."""
        self.work.spend(_SIDE_WORK)
        indexed = tuple(in_order(a for a in near if a.args))
        for rule in (*self._own, *self.book.rules_with_side(term)):
            for side in rule.relation.args:
                if side.op == term.op and (start := match(side, term, {})) is not None:
                    rest = [v for v in rule.variables if v not in start]
                    read = matches(rule, indexed, tuple(start.items())) if rest else []
                    yield from ((rule, values) for values in read if len(values) == len(rule.variables))
                    if len(rest) <= _MOST_OPEN_INDICES and all(v.integer for v in rest):
                        for chosen in product(indices, repeat=len(rest)):
                            yield rule, start | dict(zip(rest, chosen, strict=True))

    def _is_met(self, condition: Expr) -> bool | None:
        """Return True if the condition is proved, False if it only holds on the samples, and else None."""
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
        """Return the rule at these values, or None if a condition is not met or it only says x = x."""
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
        """Prove ``relation``, the rule at these values. Return None if a condition cannot be proved."""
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
