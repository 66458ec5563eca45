"""The grammar of formulas and terms. ``sets`` has that of sets, and ``calls`` that of functions.

::

    formula  = "for" range ":" formula | "if" either ":" formula | either ["exactly when" either]
    either   = both {"or" both}
    both     = chain {"and" chain}
    chain    = sum {("<=" | "<" | "=" | "!=" | ">" | ">=") sum} | sum ["not"] "in" set | set "within" set
    sum      = product {("+" | "-") product}
    product  = signed {("*" | "/") signed}
    signed   = ("-" | "+") signed | primary ["^" signed]
    primary  = number | name [indices] | function "(" arguments ")" | "|" (sum | set) "|"
             | "(" formula ["if" either "else" sum] ")"

In text that is pasted from a paper, some factors may also stand side by side, and a sum needs no brackets:
``products`` has those rules.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable

from hetcdc_exact._logic.cost import MAX_PARTS, parts
from hetcdc_exact._logic.subsets import digit
from hetcdc_exact._logic.trusted.expressions import FORMULAS, ZERO, Expr
from hetcdc_exact._logic.trusted.terms import all_of, eq, implies
from hetcdc_exact._prove.parser import (
    brackets,
    calls,
    forms,
    products,
    quantities,
    scope,
    scripts,
    sets,
)
from hetcdc_exact._prove.parser.cursor import Cursor
from hetcdc_exact._prove.parser.names import Names
from hetcdc_exact._prove.parser.numbers import operate, read_number
from hetcdc_exact._prove.parser.tokens import (
    KEYWORDS,
    OPENING,
    Token,
    declared_indices,
    has_symbols_of_a_paper,
    token,
)
from hetcdc_exact.errors import LimitError

_RELATIONS: dict[str, Callable[[Expr, Expr], Expr]] = {
    "<=": operator.le,
    "<": operator.lt,
    "=": eq,
    "!=": forms.differs,
    ">": operator.gt,
    ">=": operator.ge,
}


class Parser(Cursor):
    """Reads one text."""

    def __init__(self, text: str, names: Names, what: str) -> None:
        super().__init__(text, what)
        self.names, self.within_bars = names, False
        indices = declared_indices(text)
        self.cut_into_tokens({index for index in indices if names.needs_telling_apart(index)})
        self._restore_own_l()
        subscripted = (t.text for t in self.ahead if re.match(r"[A-Za-z]+_", t.text))
        has_subscripts = any(not names.knows(word) and word not in indices for word in subscripted)
        self.pasted = self.is_latex or has_symbols_of_a_paper(text) or has_subscripts
        self.summand: Token | None = None
        """The token with which the body of the latest large operator starts."""
        self.warnings: list[str] = []
        self.assignments: dict[Expr, str] = {}
        """The hypotheses on w that loads such as L_lower(m, w_Com) have asked for, with their names."""
        self.plain_w: list[str] = []
        """The names that were used of w itself."""

    def _restore_own_l(self) -> None:
        """L* is the least load, unless the user has named something L."""
        for place, each in reversed([*enumerate(self.ahead)]):
            if self.names.is_own("L") and re.fullmatch(r"L\s*\*", self.text[each.start : each.end]):
                self.ahead[place : place + 1] = token("L", each.start), token("*", each.end - 1)

    def finish(self) -> None:
        if self.next.kind != "end":
            raise self.unexpected("the end")

    def of_sort(self, e: Expr, sort: str, place: Token) -> Expr:
        """``e``, if it is a term (t) or a formula (f), as wanted."""
        if (e.op in FORMULAS) != (sort == "f"):
            wanted = "a relation, such as a <= b" if sort == "f" else "a number here, not a relation"
            raise self.error(place, f"expected {wanted}")
        return e

    def part(self, rule: Callable[[], Expr], sort: str) -> Expr:
        start = self.next
        return self.of_sort(rule(), sort, start)

    def whole(self, rule: Callable[[], Expr] | None = None) -> Expr:
        start = self.next
        if not (e := forms.as_whole(self.part(rule or self.addition, "t"))).integer:
            raise self.error(start, f"the index {e!r} is not a whole number")
        return e

    def check_size(self, place: Token, e: Expr) -> Expr:
        """Refuse an expression that has grown past the limit, as short text can by repeating its parts."""
        if parts(e) > MAX_PARTS:
            raise self.error(place, f"it has more than {MAX_PARTS:,} parts, which is the limit", LimitError)
        return e

    def formula(self) -> Expr:
        """A formula, or a term if no relation follows."""
        mark, start = len(self.behind), self.next
        if self.take("for"):
            return scope.quantified(self)
        if self.take("if"):
            first = self.part(self.either, "f")
            self.expect(":", ",")
        else:
            first = self.either()
            if sign := self.take("exactly when"):
                sides = self.of_sort(first, "f", start), self.part(self.either, "f")
                return self.built(sign, forms.exactly_when, *sides)
            if not self.take("⇒"):
                return first
            scope.refuse_second_arrow(self, self.behind[mark:-1])
        with self.nested():
            return self.built(start, implies, self.of_sort(first, "f", start), self.part(self.formula, "f"))

    def either(self) -> Expr:
        start = self.next
        *others, found = self._joined(self._both, "or")
        for option in reversed(others):
            found = self.check_size(start, self.built(start, forms.either, option, found))
        return found

    def _both(self) -> Expr:
        return self.built(self.next, all_of, *self._joined(self.chain, "and"))

    def _joined(self, rule: Callable[[], Expr], word: str) -> list[Expr]:
        start, found = self.next, [rule()]
        while self.take(word):
            self.of_sort(found[0], "f", start)
            found.append(self.part(rule, "f"))
        return found

    def chain(self) -> Expr:
        if (of_sets := sets.set_relation(self)) is not None:
            return of_sets
        mark = len(self.behind)
        start, left, links = self.next, self.addition(), []
        if sign := self.take("in", "not in"):
            nodes = sets.read_set(self)
            if not self.of_sort(left, "t", start).integer and nodes.condition is forms.TRUE:
                raise self.error(start, "a set holds whole numbers; for an interval, write a <= x <= b")
            inside = self.built(sign, nodes.has, left)
            if sign.text == "in":
                return inside
            return eq(inside.args[1], 0) if inside.args[-1].data is digit else forms.negation(inside)
        while self.next.text in _RELATIONS:
            scope.refuse_doubtful_link(self, self.behind[mark:])
            sign = self.advance()
            right = self.part(self.addition, "t")
            links.append(self.built(sign, _RELATIONS[sign.text], self.of_sort(left, "t", start), right))
            left = right
        return self.built(start, all_of, *links) if links else left

    def addition(self) -> Expr:
        start, left = self.next, self.product()
        while sign := self.take("+", "-"):
            left = operate(self, sign, self.of_sort(left, "t", start), self.part(self.product, "t"))
        return left

    def product(self) -> Expr:
        return products.multiplied(self, products.factors(self))

    def signed(self, *, is_enclosed: bool = False) -> Expr:
        """``is_enclosed`` says that it divides or is an exponent, so that it matters where it ends."""
        with self.nested():
            if sign := self.take("+", "-"):
                self.split_word()
                if products.at_large_operator(self):
                    found = products.large_operator(self, sign._replace(text="*"), is_enclosed=is_enclosed)
                    operand = products.multiplied(self, found)
                else:
                    start = self.next
                    operand = self.of_sort(self.signed(is_enclosed=is_enclosed), "t", start)
                return operand if sign.text == "+" else operate(self, sign, ZERO, operand)
            mark, start = len(self.behind), self.next
            if start.text in OPENING and not (self.behind and scripts.opens_script(self)):
                brackets.require_grouping(self)
            base = self.check_size(start, self.primary())  # |x| and x^2 hold x more than once
            if self.next.text != "^":
                return base
            scripts.refuse_doubtful_base(self, self.behind[mark:])
            sign = self.advance()
            return operate(self, sign, self.of_sort(base, "t", start), scripts.exponent(self))

    def primary(self) -> Expr:
        self.split_word()
        start = self.next
        if self.take(*OPENING):
            return self._bracketed(start)
        if self.take("|"):
            return self._between_bars(start)
        if self.take("true"):
            return forms.TRUE
        if start.kind == "number":
            return read_number(self)
        if start.kind != "name" or start.text in KEYWORDS:
            raise self.unexpected("a number or a name")
        return calls.call(self) if start.text in calls.FUNCTION_NAMES else self.named()

    def named(self) -> Expr:
        return quantities.named(self)

    def _bracketed(self, opening: Token) -> Expr:
        before, self.within_bars = self.within_bars, False
        inner = self.formula()
        if self.take("if"):
            condition = self.part(self.either, "f")
            self.expect("else")
            values = self.of_sort(inner, "t", opening), self.part(self.addition, "t")
            inner = self.check_size(opening, self.built(opening, forms.conditional, condition, *values))
        self.expect(OPENING[opening.text])
        self.within_bars = before
        return inner

    def _between_bars(self, opening: Token) -> Expr:
        before, self.within_bars = self.within_bars, True
        if sets.starts_set(self) or sets.looks_like_set(self):
            found = sets.read_set(self).size()
        else:
            found = self.built(opening, calls.absolute, self.part(self.addition, "t"))
        self.expect("|")
        self.within_bars = before
        return found

    def split_word(self) -> None:
        """In pasted text, take the first name off a run of letters such as am_k."""
        if self.pasted and self.next.kind == "name" and not self.is_command(self.next):
            self.ahead[:1] = scripts.split(self, self.next)
