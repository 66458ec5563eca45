"""Read sets of nodes, and relations between them.

::

    set = one {("union" | "without") one}
    one = "[" sum [":" sum] "]" | "{" [sum {"," sum}] "}" | "{" range ":" formula "}" | name
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from typing import TYPE_CHECKING

from hetcdc_exact._logic import subsets
from hetcdc_exact._logic.evaluation.symbols import over_subsets
from hetcdc_exact._logic.printing.sets import makes_set
from hetcdc_exact._logic.trusted.expressions import ONE, RELATIONS, ZERO, Expr, Symbol, variable
from hetcdc_exact._logic.trusted.terms import If, Sum, all_of, eq, substitute
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._prove.parser import ranges
from hetcdc_exact._prove.parser.forms import TRUE, Range, as_whole, choose, each_member_in, either, negation
from hetcdc_exact._prove.parser.layout import Mark
from hetcdc_exact._prove.parser.tokens import Token, bracket_at, implied, outside_brackets

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser.grammar import Parser

INCLUSIONS = ("within", "strictly within")
_STOPS = {*INCLUSIONS, "=", "!=", "<=", "<", ">", ">=", "in", "not in"}  # where a relation's left side ends
_STOPS |= {",", ":", "|", "if", "else", "and", "or", "exactly when", "⇒"}  # or shows that there is none
_NODE = variable("a node")  # no text can spell it


@dataclass(frozen=True)
class NodeSet:
    """The nodes from ``low`` to ``high`` that meet a condition on ``_NODE``.

    The checker holds a set as a whole number, ``held``. A set that is only summed over never needs one.
    """

    low: Expr
    high: Expr
    condition: Expr = TRUE
    held: Expr | None = None
    may_skip: bool = False  # It lists a member that need not be a node, as {1, 3} does.

    @classmethod
    def of(cls, number: Expr, high: Expr = K) -> NodeSet:
        """The subset of [high] that a number stands for."""
        return cls(ONE, high, subsets.member(_NODE, number), number)

    def range(self, index: Expr) -> Range:
        return Range(index, self.low, self.high, substitute(self.condition, {_NODE: index}), self.may_skip)

    def has(self, node: Expr) -> Expr:
        """The formula which says that a node is a member."""
        condition = self.range(node).condition
        if self.held is not None and self.condition is not TRUE:
            return condition
        return all_of(self.low <= node, node <= self.high, *[condition] * (condition is not TRUE))

    def number(self) -> Expr:
        if self.held is not None:
            return self.held
        condition = self.condition if self.low is ONE else self.has(_NODE)
        condition = condition if condition.op in RELATIONS else choose(condition, ONE, ZERO) > 0
        return Sum(_NODE, 1, self.high, If(condition, subsets.subset_count[_NODE - 1], 0))

    def size(self) -> Expr:
        if self.held is None or self.condition is TRUE:
            return self.range(_NODE).sum(ONE)
        return subsets.member_count[self.held, self.high]

    def within(self, other: NodeSet) -> Expr:
        """The formula which says that every member belongs to the other set."""
        own = self.number()
        if other.is_prefix:
            return all_of(own >= 0, own <= subsets.subsets_of(other.high)[1])
        return each_member_in(own, other.number())

    @property
    def is_prefix(self) -> bool:
        return self.low is ONE and self.condition is TRUE


def starts_set(p: Parser, distance: int = 0) -> bool:
    """Whether the token so far ahead can only begin a set."""
    word = p.peek(distance)
    if word == "{":
        return not p.pasted
    meanings = p.names.meanings(word)
    return any(
        isinstance(m, NodeSet) or (isinstance(m, Symbol) and makes_set(m[m.params])) for m in meanings[:1]
    )


def looks_like_set(p: Parser) -> bool:
    r"""Whether the next bracket is a set such as [r] or \{1, K\}, where it could also group a number."""
    if p.next.text == "{":
        return p.is_command(p.next) or not p.is_latex
    return p.next.text == "[" and (
        len(bracket := bracket_at(p.ahead)) == len("[r]") or ":" in [t.text for t in bracket]
    )


def set_relation(p: Parser) -> Expr | None:
    """A relation between two sets, if that is what comes next."""
    place = next((n for n in outside_brackets(p.ahead) if p.peek(n) in _STOPS), 0)
    has_union = any(p.peek(n) == "union" for n in outside_brackets(p.ahead[:place]))
    of_sets = p.peek(place) in ("=", "!=") and (starts_set(p) or starts_set(p, place + 1) or has_union)
    if not of_sets and p.peek(place) not in INCLUSIONS:
        return None
    left, sign, right = read_set(p), inclusion(p) or p.expect("=", "!="), read_set(p)
    same = p.built(sign, lambda: eq(left.number(), right.number()))
    if of_sets:
        return same if sign.text == "=" else negation(same)
    inside = p.built(sign, left.within, right)
    return inside if sign.text == "within" else all_of(inside, negation(same))


def inclusion(p: Parser) -> Token | None:
    """Take a sign of inclusion, if one comes next. Authors differ on whether ⊂ allows equal sets."""
    sign = p.take(*INCLUSIONS)
    if sign and (typed := p.typed([sign])) in ("⊂", r"\subset"):
        loose, strict = ("⊆", "⊊") if typed == "⊂" else (r"\subseteq", r"\subsetneq")
        offers = {"any subset": p.replaced([sign], loose), "a proper subset": p.replaced([sign], strict)}
        raise p.two_ways([sign], offers)
    return sign


def _set_operator(p: Parser) -> Token | None:
    r"""Take the sign between two sets, if one comes next. In LaTeX, the \ of [K] \ T looked like a space."""
    if Mark.BACKSLASH in p.before(p.next) and (p.next.text in ("[", "{") or starts_set(p)):
        return implied("without", p.next.start)
    return p.take("union", "+", "without", "-")


def read_set(p: Parser) -> NodeSet:
    with p.nested():
        found = _one_set(p)
        while sign := _set_operator(p):
            combine = _union if sign.text in ("union", "+") else _without
            other = _one_set(p)
            may_skip = found.may_skip or (other.may_skip and combine is _union)
            found = replace(p.built(sign, combine, found, other), may_skip=may_skip)
            p.check_size(sign, found.condition)
        return found


def _union(left: NodeSet, right: NodeSet) -> NodeSet:
    added = right.held
    if added is not None and added.data is subsets.with_member and added.args[0] is subsets.listed():
        return NodeSet.of(subsets.with_member[left.number(), added.args[1]])
    return NodeSet(ONE, K, either(left.has(_NODE), right.has(_NODE)))


def _without(left: NodeSet, right: NodeSet) -> NodeSet:
    kept = [left.condition] * (left.condition is not TRUE)
    return NodeSet(left.low, left.high, all_of(*kept, negation(right.has(_NODE))))


def _one_set(p: Parser) -> NodeSet:
    start = p.next
    if p.take("["):
        first = p.whole()
        last = p.whole() if p.take(":", "..") else None
        p.expect("]")
        return NodeSet(ONE, first, held=subsets.first_nodes[first]) if last is None else NodeSet(first, last)
    if p.take("{"):
        found = _selection(p) if p.peek(1) in ("=", "in") else _listed(p)
        p.expect("}")
        return found
    if p.take("emptyset", "varnothing", "∅"):
        return NodeSet.of(subsets.listed())
    if start.text in ("sum", "last"):  # as they are printed: a set's binary digits, or the last of some sets
        if not over_subsets(number := as_whole(p.primary())):
            raise p.error(start, "expected a set, not a number")
        return NodeSet.of(number)
    if (start.text, p.peek(1)) == ("2", "^"):  # A claim may print a set as a sum of powers of 2.
        return NodeSet.of(p.whole())
    if not starts_set(p):
        hint = f"; a set of your own needs 'for {start.text} within [K]:' first" * (start.kind == "name")
        raise p.error(start, f"expected a set, such as [r], [r + 1:K] or {{1, K}}{hint}")
    if isinstance(meaning := p.names.meanings(start.text)[0], NodeSet):
        p.advance()
        return meaning
    return NodeSet.of(p.named())


def _selection(p: Parser) -> NodeSet:
    def selected(over: Range) -> NodeSet:
        p.expect(":", "|")
        conditions = [c for c in (over.condition, p.part(p.formula, "f")) if c is not TRUE]
        return NodeSet(over.low, over.high, substitute(all_of(*conditions), {over.index: _NODE}))

    with p.names.scope():
        return selected(ranges.read_range(p))


def _listed(p: Parser) -> NodeSet:
    """Members, one by one. As in the paper, {T, k} is T with k added."""
    start, sets, members = p.next, list[NodeSet](), list[Expr]()
    while p.next.text != "}":
        if sets or members:
            p.expect(",")
        if starts_set(p):
            sets.append(read_set(p))
        else:
            members.append(p.whole())
    if not members:
        return reduce(_union, sets) if sets else NodeSet.of(subsets.listed())
    is_one_of = p.built(start, reduce, either, [eq(_NODE, node) for node in members])
    found = reduce(_union, sets, NodeSet(ONE, K, is_one_of, p.built(start, subsets.listed, *members)))
    are_nodes = all(node is K or node.op == "var" or node.data in (1, 2) for node in members)
    return replace(found, may_skip=not are_nodes)
