"""Read sets of nodes, and the ranges that sums and quantifiers run through.

::

    range = index "," sum "," sum | index "=" sum ".." sum | index "in" set | "real" index
          | ["non-empty"] index ("within" | "strictly within") set
    set   = one {("union" | "without") one}
    one   = "[" sum [":" sum] "]" | "{" [sum {"," sum}] "}" | "{" range ":" formula "}" | name
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

from hetcdc_exact._logic import subsets
from hetcdc_exact._logic.evaluation.symbols import over_subsets
from hetcdc_exact._logic.printing.sets import makes_set
from hetcdc_exact._logic.trusted.expressions import ONE, RELATIONS, ZERO, Expr, Symbol, as_index, variable
from hetcdc_exact._logic.trusted.terms import If, Sum, all_of, eq, substitute, subterms
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._prove.parser import scripts
from hetcdc_exact._prove.parser.forms import TRUE, Range, as_whole, choose, each_member_in, either, negation
from hetcdc_exact._prove.parser.layout import Mark
from hetcdc_exact._prove.parser.tokens import AS_INDEX, Token, bracket_at, implied, outside_brackets, until
from hetcdc_exact.errors import InputError

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser.grammar import Parser

_INCLUSIONS = ("within", "strictly within")
_STOPS = {*_INCLUSIONS, "=", "!=", "<=", "<", ">", ">=", "in", "not in"}  # where a relation's left side ends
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
    if not of_sets and p.peek(place) not in _INCLUSIONS:
        return None
    left, sign, right = read_set(p), _inclusion(p) or p.expect("=", "!="), read_set(p)
    same = p.built(sign, lambda: eq(left.number(), right.number()))
    if of_sets:
        return same if sign.text == "=" else negation(same)
    inside = p.built(sign, left.within, right)
    return inside if sign.text == "within" else all_of(inside, negation(same))


def _inclusion(p: Parser) -> Token | None:
    """Take a sign of inclusion, if one comes next. Authors differ on whether ⊂ allows equal sets."""
    sign = p.take(*_INCLUSIONS)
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
    if _is_set_as_number(p):
        return NodeSet.of(p.whole())
    if not starts_set(p):
        hint = f"; a set of your own needs 'for {start.text} within [K]:' first" * (start.kind == "name")
        raise p.error(start, f"expected a set, such as [r], [r + 1:K] or {{1, K}}{hint}")
    if isinstance(meaning := p.names.meanings(start.text)[0], NodeSet):
        p.advance()
        return meaning
    return NodeSet.of(p.named())


def _is_set_as_number(p: Parser) -> bool:
    """Whether a set comes next as a claim may print it: as sums of powers of 2, or by its name for them."""
    for meaning in p.names.meanings(p.next.text)[:1]:
        body = meaning.body if isinstance(meaning, Symbol) else None
        return body is not None and body.op == "-" and body.args[1].data is subsets.subset_count
    return (p.next.text, p.peek(1)) == ("2", "^")


def _selection(p: Parser) -> NodeSet:
    def selected(over: Range) -> NodeSet:
        p.expect(":", "|")
        conditions = [c for c in (over.condition, p.part(p.formula, "f")) if c is not TRUE]
        return NodeSet(over.low, over.high, substitute(all_of(*conditions), {over.index: _NODE}))

    with p.names.scope():
        return selected(read_range(p))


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


def starts_range(p: Parser) -> bool:
    """Whether a range comes next, and no term."""
    p.split_word()
    is_new = p.next.kind == "name" and not p.names.meanings(p.next.text)
    return p.next.text == "non-empty" or p.peek(1) in ("=", "in", *_INCLUSIONS, *[","] * is_new)


def read_range(p: Parser, upper: Callable[[], Expr] | None = None) -> Range:
    """Read a range, and bring its index into scope. ``upper`` reads a limit that is written elsewhere."""
    real, non_empty, name = p.take("real"), p.take("non-empty"), index_name(p)
    index = index_variable(name, integer=not real)
    if real:
        found = Range(index, ZERO, ZERO)
    elif inclusion := _inclusion(p):
        ground = read_set(p)
        size = ground.high if ground.is_prefix else K
        p.names.bind(name.text, own := NodeSet.of(index, size))
        found = Range(index, ONE if non_empty else ZERO, as_index(subsets.subsets_of(size)[1]))
        if ground.is_prefix:
            return found if inclusion.text == "within" else replace(found, high=as_index(found.high - 1))
        conditions = [
            own.within(ground),
            *[negation(eq(index, ground.number()))] * (inclusion.text != "within"),
        ]
        return replace(found, condition=all_of(*conditions))
    elif non_empty:
        raise p.unexpected("'within'")
    elif p.take("in"):
        found = read_set(p).range(index)
    elif p.next.text not in (("=",) if upper else ("=", ",")):
        raise _not_a_range(p, name, under_operator=upper is not None)
    else:
        separator = ".." if p.expect(",", "=").text == "=" else ","
        low = p.whole()
        if upper is None:
            p.expect(separator)
        found = Range(index, low, (upper or p.whole)())
    p.names.bind(name.text, index)
    return found


def _not_a_range(p: Parser, index: Token, *, under_operator: bool) -> InputError:
    """The error for a range such as k > r, which does not say where it starts and ends."""
    written = [index, *until(p.ahead, (":", ","))]
    name, bound = p.typed([index]), p.typed(written[2:]) if written[2:] else ""
    member, without = (r"\in", r"\setminus \{%s\}") if p.is_latex else ("in", "without {%s}")
    sets = {
        ">": f"[{bound} + 1:K]",
        ">=": f"[{bound}:K]",
        "<": f"[{bound} - 1]",
        "<=": f"[{bound}]",
        "!=": f"[K] {without % bound}",
    }
    nodes = sets.get(p.next.text) if written[1:] else "[K]"
    offers = {"those nodes": p.replaced(written, f"{name} {member} {nodes}")} if nodes else {}
    if under_operator and p.next.text in ("<", "<=", "!=") and bound.isalpha() and not p.names.knows(bound):
        operator = p.behind[-len("s_{i") :]
        outer = f"{p.typed(operator[:1])}_{{{bound} {member} [K]}} {p.typed(operator[:-1])}"
        offers = {"all such pairs": p.replaced([*operator, *written], f"{outer}{name} {member} {nodes}")}
    advice = f"write it as {name} {member} [K] or {name} {member} [r + 1:K], say"
    return p.doubt(index, f"{p.quoted(written)} is not a range with both its ends; {advice}", offers)


def index_name(p: Parser) -> Token:
    if p.next.kind != "name" or not p.names.is_free(p.next.text):
        reason = f"expected an index of its own, as in Sum(k, 1, K, m[k]), not {p.quoted([p.next])}"
        if p.next.kind == "number":
            reason += "; write a range as k in [1:K]"
        elif p.peek(1) in ("<", "<=", ">", ">="):
            reason += "; give a condition on the cluster with --given"
        raise p.error(p.next, reason.replace(", not ''", ""))
    return p.advance()


def index_variable(name: Token, *, integer: bool = True) -> Expr:
    return variable(name.text.removeprefix(AS_INDEX), integer=integer)


class Scripts(NamedTuple):
    """What stands under and over a paper's sum."""

    range: Range
    is_bare: bool  # It gives no range, so that all the nodes are taken.


def _names_node(index: Expr, body: Expr) -> bool:
    """Whether the index picks a node somewhere in the body, as in m[k] and m[k + 1]."""
    entries = (part for part in subterms(body) if part.op == "app" and part.args)
    return any(index in entry.args[0].free and entry.data.params[0].integer for entry in entries)


def require_nodes(p: Parser, place: Token, over: Range, body: Expr) -> None:
    """A set holds only nodes, so "for n in {2, 3}: S^n > 1" would say nothing of n = 3 where K = 2."""
    if over.may_skip and not _names_node(over.index, body):
        reason = "a listed set holds only nodes; for other numbers, write a range such as n = 2..3"
        raise p.error(place, reason)


def require_node_index(p: Parser, heading: Sequence[Token], index: Expr, body: Expr) -> None:
    r"""An index with no range runs through the nodes, so refuse \max_x x(1 - x) and \sum m_i."""
    is_named = len(heading) > 1
    if _names_node(index, body) or (repr(index) in ("i", "j", "k") and (is_named or index in body.free)):
        return
    names = [repr(index)] if is_named or not body.free else sorted(map(repr, body.free))
    operator = p.typed(heading[:1])
    offers = {f"the nodes {n} = 1..K": p.replaced(heading, f"{operator}_{{{n}=1}}^{{K}}") for n in names}
    raise p.doubt(heading[0], f"{p.quoted(heading)} does not say what its index runs through", offers)


def read_scripts(p: Parser) -> Scripts:
    """The range of a paper's sum: _{k=1}^K, _{k \\in T, k != i}, or over all nodes, _k or nothing."""
    closed: list[Token] = []

    def upper() -> Expr:
        closed.append(p.expect("}"))
        p.expect("^")
        return p.whole(lambda: scripts.upper_limit(p))

    name = "k"
    if p.take("_"):
        braced = p.take("{")
        if braced and p.peek(1) != "}":
            found = read_range(p, upper)
            while not closed and p.take(","):
                conditions = [c for c in (found.condition, p.part(p.chain, "f")) if c is not TRUE]
                found = replace(found, condition=all_of(*conditions))
            if not closed:
                p.expect("}")
            return Scripts(found, is_bare=False)
        if not braced:
            p.split_word()
        name = index_name(p).text
        if braced:
            p.expect("}")
    p.names.bind(name, variable(name))
    return Scripts(Range(variable(name), ONE, K), is_bare=True)
