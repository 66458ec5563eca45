"""Estimate the two sides of a statement on classes of equal nodes. This only steers the search.

The functions come from the compiler that writes the exact ones, with three changes: symbols are estimated,
a loop takes one turn for each class where it can, and numbers that nearly agree count as equal.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from hetcdc_exact._logic.cost import parts
from hetcdc_exact._logic.evaluation.compiler import Writer, constant
from hetcdc_exact._logic.evaluation.enclosures import TooLarge, Undefined
from hetcdc_exact._logic.evaluation.source import Term
from hetcdc_exact._logic.evaluation.symbols import definition, over_subsets, written
from hetcdc_exact._logic.subsets import digit, subset_count
from hetcdc_exact._logic.trusted.expressions import AS_POWER, BINDERS, Expr, Symbol, logarithm, real_power
from hetcdc_exact._logic.trusted.terms import subterms
from hetcdc_exact._worst_case.estimates import FUNCTIONS, SCALARS, SEQUENCES, Estimates

TIE = 1e-11
"""Estimates this close, for their size, may be equal. It leaves five of a float's 16 digits for rounding."""
TOO_LARGE = (OverflowError, TooLarge)
NO_ESTIMATE = (ArithmeticError, ValueError, Undefined, TooLarge)


def _own_estimate(symbol: Symbol) -> Callable[..., Any] | None:
    """Return the function that estimates a symbol from an ``Estimates`` and its indices, or None."""
    name = symbol.name
    if name in SCALARS and not symbol.params:
        return lambda cluster: getattr(cluster, name)
    if name in SEQUENCES:
        return lambda cluster, node: getattr(cluster, name)[cluster.place(node)]
    if name in FUNCTIONS:
        return getattr(Estimates, name)  # type: ignore[no-any-return]
    return symbol.value if symbol in (digit, subset_count) else None


def _unfolded(e: Expr) -> list[Expr]:
    """Return ``e``, and the definition of each symbol in it that has no estimate of its own, at any depth."""
    defined = (s for s in written(e) if s.body is not None and _own_estimate(s) is None)
    return [e, *(part for symbol in defined for part in _unfolded(definition(symbol)))]


def is_real(e: Expr) -> bool:
    """Return whether ``e`` has a root, a logarithm or a real power, and so may be irrational."""
    return not written(e).isdisjoint([logarithm, real_power])


def can_estimate(e: Expr) -> bool:
    """Whether all its symbols have estimates."""
    return all(s.body is not None or _own_estimate(s) for part in _unfolded(e) for s in written(part))


@cache
def varies_within_class(e: Expr, depth: int = 0) -> bool:
    """Return whether the body of a loop may have different values at two equal nodes.

    k*w[k] may, and m[k]*w[k] cannot. ``depth`` counts the loops between ``e`` and the one that is meant.
    """
    if not e.loose >> depth & 1:
        return False
    if e.op == "app" and len(e.args) == 1 and e.args[0].op == "bound":
        if _own_estimate(e.data) is None and e.data.body is not None:
            return varies_within_class(definition(e.data))
        return e.data.name not in SEQUENCES
    body = len(e.args) - 1 if e.op in BINDERS else None
    return e.op == "bound" or any(varies_within_class(a, depth + (n == body)) for n, a in enumerate(e.args))


def by_classes(e: Expr) -> bool:
    """Return whether each sum can take one turn for each class, so that a large K costs no more."""
    binders = (p for part in _unfolded(e) for p in subterms(part) if p.op in BINDERS and p.op != "every")
    return not any(
        over_subsets(p.args[1]) or (p.op != "all" and varies_within_class(p.args[2])) for p in binders
    )


def holds(op: str, left: Any, right: Any) -> bool:
    """Whether a relation seems to hold."""
    margin = TIE * (abs(left) + abs(right))
    if op == "<":
        return bool(left < right - margin)
    return bool(left <= right + margin and (op != "=" or right <= left + margin))


class _EstimateWriter(Writer):
    """Writes the Python source of an estimate. In that source, ``case`` is an ``Estimates``."""

    def known_value(self, symbol: Symbol) -> str | None:
        estimate = _own_estimate(symbol)
        return estimate and constant(estimate)

    def compared(self, op: str, left: Term, right: Term) -> str:
        if left.below == right.below == "1":
            return super().compared(op, left, right)
        return f"{constant(holds)}({op!r}, case.value({left}), case.value({right}))"

    def power(self, base: Term, exponent: str) -> str:
        return f"pair(case.whole_power(case.value({base}), {exponent}))"

    def loop_head(self, e: Expr, index: Term, low: str, high: str) -> str:
        if over_subsets(e.args[1]):
            turns = "each_subset"
        elif not varies_within_class(e.args[2]):
            turns = "each_class"
        else:
            turns = "class_ends" if e.op == "all" else "each_node"
        return f"for {index.above}, {index.above}n in case.{turns}({low}, {high}, {parts(e.args[2])})"

    def repeated(self, e: Expr, index: Term, value: Term) -> Term:
        if e.op == "product" and e.data != AS_POWER:
            return self.assign(self.power(value, f"{index.above}n"), whole=False)
        return value._replace(above=f"({value.above}*{index.above}n)") if e.op == "sum" else value


def value(e: Expr, cluster: Estimates) -> Any:
    """The estimate of a term, or 1 if a formula seems to hold, and else 0."""
    return cluster.value(*_EstimateWriter.evaluate(e, cluster))


def relations(e: Expr, cluster: Estimates) -> list[tuple[str, Any, Any]]:
    """Each relation that a formula asserts there, with its two sides."""
    return [
        (source.op, cluster.value(left, left_below), cluster.value(right, right_below))
        for (source, _), left, left_below, right, right_below, _ in _EstimateWriter.rows(e, cluster)
    ]


def excess(op: str, left: Any, right: Any) -> Any:
    """Return the ratio of a relation's sides: above 1 exactly if left > right, or for "=", if they differ."""
    if op == "=":
        return 1 + abs(left - right)
    return left / right if left > 0 and right > 0 else 1 + left - right


def shortfall(formula: Expr, cluster: Estimates) -> float:
    """Return how far a formula is from holding: 0 if it seems to, and up to 1 for each failing relation."""
    failing = ((a, b) for op, a, b in relations(formula, cluster) if not holds(op, a, b))
    return float(sum(abs(a - b) / (abs(a) + abs(b) + 1) + TIE for a, b in failing))
