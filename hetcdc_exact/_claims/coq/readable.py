"""Formulas as Coq text for people, in the notation of Notions.v."""

from __future__ import annotations

import textwrap
from itertools import chain, count

from hetcdc_exact._claims.coq.forms import FOLD_NAMES, R, Z, natural_sort
from hetcdc_exact._claims.coq.names import Names, identifier, numeral
from hetcdc_exact._claims.subsets import digit, subset_count
from hetcdc_exact._claims.trusted.terms import FOLDS, ONE, POWER, RELATIONS, ZERO, Expr

WIDTH = 110
# Coq's levels: an operand of a higher level than its place allows is put in brackets.
_ATOM, _CALL, _POWER, _RELATION, _AND, _ARROW, _OPEN = 0, 10, 30, 70, 80, 99, 200
_LEVELS = {"+": 50, "-": 50, "*": 40, "/": 40}


def wrapped(text: str, indent: int, hanging: int = 2) -> str:
    """Text broken into lines at its spaces."""
    first, rest = " " * indent, " " * (indent + hanging)
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def comment(text: str) -> str:
    """A comment that no text can end early, or leave open."""
    plain = "".join(c if c.isprintable() else " " for c in text).replace('"', "'")
    return wrapped(f"(** {plain.replace('(*', '( *').replace('*)', '* )')} *)", 0, 4)


def _set_size(e: Expr) -> Expr | None:
    """n, if a binder runs over the subsets of [n]."""
    low, high = e.args[:2]
    runs = low is ZERO and high.op == "-" and high.args[1] is ONE and high.args[0].data is subset_count
    return high.args[0].args[0] if runs else None


class Writer:
    """Writes expressions whose named variables are ``params``."""

    def __init__(self, names: Names, params: tuple[Expr, ...] = ()) -> None:
        self._names = names
        self.params: dict[Expr, str] = {}
        for param in params:
            self.params[param] = self._fresh([identifier(param.data[0])], ())

    def _fresh(self, wanted: list[str], bound: tuple[str, ...]) -> str:
        spare = chain(wanted, (wanted[0] + "'" * n for n in count(1)))
        return next(
            n for n in spare if n not in self._names.taken and n not in (*bound, *self.params.values())
        )

    def _variable(self, e: Expr, bound: tuple[str, ...]) -> str:
        if e.op in ("all", "every") and e.data and not e.data.startswith("_"):
            return self._fresh([identifier(e.data)], bound)
        return self._fresh(
            ["x"] if e.op == "every" else ["Psi", "Phi"] if _set_size(e) is not None else [*"kijt"], bound
        )

    def lines(self, e: Expr, indent: int, bound: tuple[str, ...] = ()) -> str:
        """A formula, with a line for each hypothesis and each conjunct unless it fits on one."""
        flat = self.show(e, bound)
        if indent + len(flat) < WIDTH or e.op in RELATIONS:
            return wrapped(flat, indent)
        if e.op == "and":
            return " /\\\n".join(self._operand(part, indent, bound, _AND - 1) for part in e.args)
        if e.op == "implies":
            return (
                f"{self._operand(e.args[0], indent, bound, _AND)} ->\n{self.lines(e.args[1], indent, bound)}"
            )
        start, inner = self._quantifier(e, bound)
        return f"{wrapped(start, indent)}\n{self.lines(e.args[-1], indent, inner)}"

    def _operand(self, e: Expr, indent: int, bound: tuple[str, ...], level: int) -> str:
        if self._form(e, bound, R)[1] <= level:
            return self.lines(e, indent, bound)
        return f"{' ' * indent}({self.lines(e, indent + 1, bound).lstrip()})"

    def show(self, e: Expr, bound: tuple[str, ...] = (), level: int = _OPEN, sort: str = R) -> str:
        """A formula, or a term of the given sort, on one line."""
        text, own = self._form(e, bound, sort)
        return f"({text})" if own > level else text

    def _quantifier(self, e: Expr, bound: tuple[str, ...]) -> tuple[str, tuple[str, ...]]:
        name = self._variable(e, bound)
        if e.op == "every":
            start = f"forall {name} : R,"
        elif (size := _set_size(e)) is not None:
            start = f"for {name} within {self.show(size, bound, _RELATION, Z)},"
        else:
            low, high = (self.show(limit, bound, _RELATION) for limit in e.args[:2])
            start = f"for {name} from {low} to {high},"
        return start, (name, *bound)

    def _relation(self, e: Expr, bound: tuple[str, ...], mark: str = "") -> str:
        if e.op == "<" and e.args[0] is ZERO and e.args[1].data is digit:
            subset, j = (self.show(a, bound, _RELATION - 1, Z) for a in e.args[1].args)
            return f"{j} \\in{mark} {subset}"
        left, right = (self.show(side, bound, _RELATION - 1) for side in e.args)
        if e.op == "=" and not mark and e.args[0].integer and e.args[0].op in ("app", "bound", "var", "last"):
            left = f"IZR {self.show(e.args[0], bound, _ATOM, Z)}"  # or Coq would look for an equation in Z
        return f"{left} {e.op}{mark} {right}"

    def _fold(self, e: Expr, bound: tuple[str, ...], sort: str) -> tuple[str, int]:
        if e.data == POWER:
            base = self.show(e.args[2], ("_", *bound), _CALL)
            return f"{base} ** {self.show(e.args[1], bound, _CALL, Z)}", _POWER
        inner = (self._variable(e, bound), *bound)
        if e.op == "last":
            head, body = "last", f"({self._relation(e.args[2], inner, '?')})%R"
        elif sort == Z:
            head, body = "sumZ", f"({self.show(e.args[2], inner, sort=Z)})%Z"
        else:
            head, body = FOLD_NAMES[e.op], self.show(e.args[2], inner)
        low, high = (self.show(limit, bound, _ATOM, Z) for limit in e.args[:2])
        return f"{head} {low} {high} (fun {inner[0]} => {body})", _CALL

    def _form(self, e: Expr, bound: tuple[str, ...], sort: str) -> tuple[str, int]:
        if e.op == "const":
            top = numeral(e.data.numerator)
            return (top, _ATOM) if e.integer else (f"{top} / {numeral(e.data.denominator)}", _LEVELS["/"])
        if e.op in ("var", "bound"):
            return self.params[e] if e.op == "var" else bound[e.data[0]], _ATOM
        if e.op in _LEVELS:
            level = _LEVELS[e.op]
            left, right = (
                self.show(e.args[0], bound, level, sort),
                self.show(e.args[1], bound, level - 1, sort),
            )
            return f"{left} {e.op} {right}", level
        if e.op == "app":
            args = (
                self.show(a, bound, _ATOM, natural_sort(p))
                for a, p in zip(e.args, e.data.params, strict=True)
            )
            return " ".join([self._names.symbol(e.data), *args]), _CALL if e.args else _ATOM
        if e.op in (*FOLDS, "last"):
            return self._fold(e, bound, sort)
        if e.op == "if":
            test = self._relation(e.args[0], bound, "?")
            if sort == Z:
                return (
                    f"chooseZ ({test})%R {' '.join(self.show(a, bound, _ATOM, Z) for a in e.args[1:])}",
                    _CALL,
                )
            then, otherwise = self.show(e.args[1], bound, _ARROW), self.show(e.args[2], bound)
            return f"If {test} then {then} else {otherwise}", _OPEN
        if e.op in RELATIONS:
            return self._relation(e, bound), _RELATION
        if e.op == "and":
            return " /\\ ".join(self.show(part, bound, _AND - 1) for part in e.args) or "True", _AND
        if e.op == "implies":
            return f"{self.show(e.args[0], bound, _AND)} -> {self.show(e.args[1], bound)}", _ARROW
        start, inner = self._quantifier(e, bound)
        return f"{start} {self.show(e.args[-1], inner)}", _OPEN
