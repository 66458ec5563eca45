"""Statements as plain text."""

from __future__ import annotations

from fractions import Fraction
from itertools import chain, count

from hetcdc_exact._claims.subsets import digit, subset_count
from hetcdc_exact._claims.trusted.terms import (
    BINDERS,
    ONE,
    POWER,
    RELATIONS,
    ZERO,
    Expr,
    logarithm,
    real_power,
)
from hetcdc_exact._text import fraction_text

_LEVELS = {"+": 1, "-": 1, "*": 2, "/": 2}


def text(e: Expr) -> str:
    """An expression in ASCII, close to the way it is written in Python."""
    return _Printer({v.data[0] for v in e.free}).show(e, (), -2)


Expr.show = staticmethod(text)  # type: ignore[method-assign]


def _constant(value: Fraction) -> str:
    """The paper writes its thresholds as decimals; those of up to four places are shown so."""
    if value > 0 and value.denominator >= 5 and 10**4 % value.denominator == 0:
        whole, part = divmod(int(value * 10**4), 10**4)
        return f"{fraction_text(Fraction(whole))}.{part:04}".rstrip("0")
    return fraction_text(value)


def _subset_size(binder: Expr) -> Expr | None:
    """n, if the binder runs over the subsets of [n]."""
    low, high = binder.args[:2]
    if low is ZERO and high.op == "-" and high.args[1] is ONE and high.args[0].data is subset_count:
        return high.args[0].args[0]
    return None


class _Printer:
    def __init__(self, taken: set[str]) -> None:
        self.taken = taken

    def show(self, e: Expr, names: tuple[str, ...], level: int = 0) -> str:
        shown, own = self._form(e, names)
        return f"({shown})" if own < level else shown

    def _form(self, e: Expr, names: tuple[str, ...]) -> tuple[str, int]:
        if e.op == "const":
            shown = _constant(e.data)
            return shown, 1 if "/" in shown or "-" in shown else 4
        if e.op == "var":
            return e.data[0], 4
        if e.op == "bound":
            return (names[e.data[0]] if e.data[0] < len(names) else "?"), 4
        if e.op in BINDERS:
            return self._binder(e, names)
        if e.op in _LEVELS:
            left, right = e.args
            if e.op == "*" and left is right:
                return f"{self.show(left, names, 4)}^2", 3
            if e.op == "-" and left is ZERO:
                return f"-{self.show(right, names, 2)}", 1
            own = _LEVELS[e.op]
            sign = f" {e.op} " if own == 1 else e.op
            return self.show(left, names, own) + sign + self.show(right, names, own + (e.op in "-/")), own
        parts = [self.show(a, names, -1 if e.op == "and" else -2) for a in e.args]
        if e.op == "app":
            if e.data is subset_count:
                return f"2^{self.show(e.args[0], names, 4)}", 3
            if e.data is logarithm or (e.data is real_power and e.args[1].data == Fraction(1, 2)):
                return f"{'ln' if e.data is logarithm else 'sqrt'}({parts[0]})", 4
            if e.data is real_power:
                return "^".join(self.show(a, names, 4) for a in e.args), 3
            return e.data.name + (f"[{', '.join(parts)}]" if parts else ""), 4
        if e.op in RELATIONS:
            if e.op == "<" and e.args[0] is ZERO and e.args[1].data is digit:
                subset, j = (self.show(a, names) for a in e.args[1].args)
                return f"{j} in {subset}", 0
            return f" {e.op} ".join(parts), 0
        if e.op == "if":
            return f"({parts[1]} if {parts[0]} else {parts[2]})", 4
        if e.op == "and":
            return " and ".join(parts) or "true", -1
        return f"if {self.show(e.args[0], names, -1)}: {parts[1]}", -2

    def _binder(self, e: Expr, names: tuple[str, ...]) -> tuple[str, int]:
        body = e.args[-1]
        size = None if e.op == "every" else _subset_size(e)
        wanted = [e.data] if e.data and not e.data.startswith("_") else []
        spare = ("Psi", "Phi") if size is not None else ("k", "i", "j", "t")
        name = next(
            n for n in chain(wanted, spare, (f"k{c}" for c in count(1))) if n not in {*names, *self.taken}
        )
        inner = (name, *names)
        if e.op == "every":
            return f"for real {name}: {self.show(body, inner, -2)}", -2
        if e.op == "product" and e.data == POWER:
            return f"{self.show(body, inner, 4)}^{self.show(e.args[1], names, 4)}", 3
        if size is not None:
            span = f"{name} within [{self.show(size, names)}]"
        else:
            span = f"{name} = {self.show(e.args[0], names)}..{self.show(e.args[1], names)}"
        if e.op == "all":
            return f"for {span}: {self.show(body, inner, -2)}", -2
        return f"{e.op}({span}: {self.show(body, inner)})", 4
