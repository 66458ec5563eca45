"""Statements as plain text."""

from __future__ import annotations

from fractions import Fraction

from hetcdc_exact._logic.printing.printer import (
    ATOM,
    POWER,
    PRODUCT,
    SUM,
    Form,
    Line,
    Names,
    Printer,
    constant,
)
from hetcdc_exact._logic.subsets import subset_count
from hetcdc_exact._logic.trusted.expressions import (
    ARITHMETIC,
    AS_POWER,
    BINDERS,
    ZERO,
    Expr,
    logarithm,
    real_power,
)

_WORDS = {
    **{op: f"%s {op} %s" for op in ("=", "!=", "<", "<=", "in", "not in", "union")},
    "and": " and ",
    "or": " or ",
    "iff": "%s exactly when %s",
    "true": "true",
    "if": "if %s: %s",
    "for": "for %s: ",
    "each": "each of these holds:",
    "real": "real %s",
    "range": "%s = %s..%s",
    "subset": "%s within %s",
    "proper": "%s strictly within %s",
    "non-empty": "non-empty %s",
    "up to": "[%s]",
    "empty": "{}",
    "listed": "{%s}",
    "selection": "{%s: %s}",
    "set +": "%s + %s",
    "set -": "%s - %s",
    "size": "|%s|",
    "indicator": "(1 if %s else 0)",
}


def text(e: Expr) -> str:
    """An expression in ASCII, close to the way it is written in Python."""
    return _Plain(e).line()


def text_lines(statement: Expr) -> list[Line]:
    """A statement in ASCII, with each conjunction among its conclusions as a list."""
    return _Plain(statement).lines()


Expr.show = staticmethod(text)  # type: ignore[method-assign]


class _Plain(Printer):
    WORDS = _WORDS

    def number(self, e: Expr, names: Names) -> Form:
        if e.op == "const":
            shown = constant(e.data)
            return shown, SUM if "/" in shown or "-" in shown else ATOM
        if e.op in ARITHMETIC:
            return self._arithmetic(e, names)
        if e.op == "product" and e.data == AS_POWER:
            return f"{self.show(e.args[2], ('', *names), ATOM)}^{self.show(e.args[1], names, ATOM)}", POWER
        if e.op in BINDERS:
            inner = self.enter(e, names)
            return f"{e.op}({self.span(e, inner)}: {self.show(e.args[2], inner)})", ATOM
        if e.op == "if" and e.args[0].op == "<=" and e.args[0].args in (e.args[1:], e.args[:0:-1]):
            first, second = (self.show(a, names) for a in e.args[0].args)
            return f"{'min' if e.args[0].args == e.args[1:] else 'max'}({first}, {second})", ATOM
        if e.op == "if":
            condition, then, otherwise = (self.show(a, names) for a in e.args)
            return f"({then} if {condition} else {otherwise})", ATOM
        if e.data is subset_count:
            return f"2^{self.show(e.args[0], names, ATOM)}", POWER
        if e.data is logarithm or (e.data is real_power and e.args[1].data == Fraction(1, 2)):
            return f"{'ln' if e.data is logarithm else 'sqrt'}({self.show(e.args[0], names)})", ATOM
        if e.data is real_power:
            return "^".join(self.show(a, names, ATOM) for a in e.args), POWER
        return e.data.name + (f"[{', '.join(self.indices(e, names))}]" if e.args else ""), ATOM

    def _arithmetic(self, e: Expr, names: Names) -> Form:
        left, right = e.args
        if e.op == "*" and left is right:
            return f"{self.show(left, names, ATOM)}^2", POWER
        if e.op == "-" and left is ZERO:
            return f"-{self.show(right, names, PRODUCT)}", SUM
        own, sign = (SUM, f" {e.op} ") if e.op in "+-" else (PRODUCT, e.op)
        return self.show(left, names, own) + sign + self.show(right, names, own + (e.op in "-/")), own
