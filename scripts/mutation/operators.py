"""The kinds of fault that are tried: mutmut's operators, and a few that matter most in a checker.

Each operator takes a node of a libcst syntax tree, and yields faulty versions of it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import libcst as cst
from mutmut.mutation.mutators import mutation_operators

# mutmut's other operators change the case of a string, or put None for a value, which only makes code crash.
_FROM_MUTMUT = {
    "number",
    "string.wrap",
    "name",
    "assignment.augmented",
    "operator.unary",
    "keyword",
    "operator",
    "if_expression",
}
_PAIRS = (("any", "all"), ("min", "max"), ("floor", "ceil"))
_OPPOSITE = {**dict(_PAIRS), **{second: first for first, second in _PAIRS}}
# Any other call would only crash without one of its arguments.
_ANY_NUMBER_OF_ARGUMENTS = ("min", "max", "gcd", "lcm", "implies", "all_of", "fresh", "theorems", "_all_are")
_HALVES: dict[type, tuple[type[cst.BaseCompOp], ...]] = {
    cst.Equal: (cst.LessThanEqual, cst.GreaterThanEqual),
    cst.NotEqual: (cst.LessThan, cst.GreaterThan),
}


def faulty_versions(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    """Everything that some operator makes of the node."""
    for node_type, name, operator in mutation_operators:
        if name in _FROM_MUTMUT and isinstance(node, node_type):
            yield from operator(node)
    for own in (_opposite_function, _one_less, _weaker_condition, _dropped_step, _dropped_item, _short_loop):
        yield from own(node)


def _opposite_function(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    """`any` for `all`, `min` for `max`, `floor` for `ceil`, and the reverse."""
    if isinstance(node, cst.Call) and isinstance(node.func, cst.Name) and node.func.value in _OPPOSITE:
        yield node.with_changes(func=cst.Name(_OPPOSITE[node.func.value]))


def _one_less(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    """mutmut only adds 1 to a number."""
    if isinstance(node, cst.Integer):
        yield cst.parse_expression(f"({node.evaluated_value - 1})")


def _weaker_condition(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    """Half of an `and`, of an `or`, of `a < b < c` or of an `==`."""
    if isinstance(node, cst.BooleanOperation):
        for half in (node.left, node.right):
            yield half.with_changes(lpar=[*node.lpar, *half.lpar], rpar=[*half.rpar, *node.rpar])
    elif isinstance(node, cst.Comparison) and len(node.comparisons) > 1:
        yield node.with_changes(comparisons=node.comparisons[:-1])
        yield node.with_changes(left=node.comparisons[0].comparator, comparisons=node.comparisons[1:])
    elif isinstance(node, cst.ComparisonTarget) and not isinstance(node.comparator, cst.SimpleString):
        for operator in _HALVES.get(type(node.operator), ()):
            yield node.with_changes(operator=operator())


def _dropped_step(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    """A guard that never fires, a filter that lets everything pass, or a statement left out."""
    if isinstance(node, cst.If):
        yield node.with_changes(test=cst.Name("False"))
    elif isinstance(node, cst.CompIf):
        yield node.with_changes(test=cst.Name("True"))
    elif isinstance(node, cst.AugAssign) or (isinstance(node, cst.Expr) and isinstance(node.value, cst.Call)):
        yield cst.Pass()


def _dropped_item(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    """One argument left out, such as a hypothesis of a law; or one part of a list like `[a, *rest]`."""
    if isinstance(node, cst.Call) and getattr(node.func, "value", None) in _ANY_NUMBER_OF_ARGUMENTS:
        field = "args"
    elif isinstance(node, cst.Tuple | cst.List | cst.Set) and cst.StarredElement in map(type, node.elements):
        field = "elements"
    else:
        return
    items = getattr(node, field)
    if sum(not getattr(item, "keyword", None) for item in items) > 1:
        for dropped in items:
            yield node.with_changes(**{field: [item for item in items if item is not dropped]})


def _short_loop(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    """A loop that skips its first or its last item."""
    if isinstance(node, cst.For | cst.CompFor):
        items = cst.Module([]).code_for_node(node.iter)
        for cut in ("1:", ":-1"):
            yield node.with_changes(iter=cst.parse_expression(f"list(({items}))[{cut}]"))


def is_message(node: Any) -> bool:
    """Whether the node is text for a reader: an f-string, or a string with a space in it."""
    is_text = isinstance(node, cst.SimpleString) and " " in node.value
    return is_text or isinstance(node, cst.FormattedString | cst.ConcatenatedString)
