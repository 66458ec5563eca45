"""Read the ranges that sums and quantifiers run through.

::

    range = index "," sum "," sum | index "=" sum ".." sum | index "in" set | "real" index
          | ["non-empty"] index ("within" | "strictly within") set
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from hetcdc_exact._logic import subsets
from hetcdc_exact._logic.trusted.expressions import ONE, ZERO, Expr, as_index, variable
from hetcdc_exact._logic.trusted.terms import all_of, eq, subterms
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._prove.parser import scripts, sets
from hetcdc_exact._prove.parser.forms import TRUE, Range, negation
from hetcdc_exact._prove.parser.tokens import AS_INDEX, Token, until
from hetcdc_exact.errors import InputError

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser.grammar import Parser


def starts_range(p: Parser) -> bool:
    """Whether a range comes next, and no term."""
    p.split_word()
    is_new = p.next.kind == "name" and not p.names.meanings(p.next.text)
    return p.next.text == "non-empty" or p.peek(1) in ("=", "in", *sets.INCLUSIONS, *[","] * is_new)


def read_range(p: Parser, upper: Callable[[], Expr] | None = None) -> Range:
    """Read a range, and bring its index into scope. ``upper`` reads a limit that is written elsewhere."""
    real, non_empty, name = p.take("real"), p.take("non-empty"), index_name(p)
    index = index_variable(name, integer=not real)
    if real:
        found = Range(index, ZERO, ZERO)
    elif inclusion := sets.inclusion(p):
        ground = sets.read_set(p)
        size = ground.high if ground.is_prefix else K
        p.names.bind(name.text, own := sets.NodeSet.of(index, size))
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
        found = sets.read_set(p).range(index)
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
