"""Read a function with its arguments, or a sum or a quantifier that is written like one."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from hetcdc_exact._logic.trusted.expressions import FORMULAS, ONE, Expr, logarithm
from hetcdc_exact._logic.trusted.terms import If, all_of, eq, implies
from hetcdc_exact._prove.parser import products, ranges, scripts
from hetcdc_exact._prove.parser.brackets import prints_no_brackets
from hetcdc_exact._prove.parser.forms import Range, conditional
from hetcdc_exact._prove.parser.numbers import operate
from hetcdc_exact._prove.parser.tokens import OPENING, Token
from hetcdc_exact.errors import InputError

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser.grammar import Parser

# How each binder joins its values, and the sort of its body: t a term, f a formula.
BINDERS: dict[str, tuple[Callable[[Range, Expr], Expr], str]] = {
    **dict.fromkeys(["sum", "Sum"], (Range.sum, "t")),
    **dict.fromkeys(["product", "Product"], (Range.product, "t")),
    **dict.fromkeys(["max", "Max"], (Range.largest, "t")),
    **dict.fromkeys(["min", "Min"], (Range.smallest, "t")),
    "last": (Range.last, "f"),
    "for_all": (Range.for_all, "f"),
}
# The sorts that each function takes, as a pattern, and how to write it. The notation has those with no rule.
_FUNCTIONS: dict[str, tuple[str, str, Callable[..., Expr] | None]] = {
    "eq": ("tt", "eq(a, b)", eq),
    "all_of": ("f+", "all_of(a <= b, c <= d)", all_of),
    "implies": ("ff+", "implies(a <= b, c <= d)", implies),
    "If": ("ftt", "If(a <= b, c, d)", conditional),
    "min": ("tt+", "min(a, b)", lambda *terms: _in_pairs(lambda a, b: If(a <= b, a, b), terms)),
    "max": ("tt+", "max(a, b)", lambda *terms: _in_pairs(lambda a, b: If(a <= b, b, a), terms)),
    "abs": ("t", "abs(a)", lambda a: absolute(a)),
    "ln": ("t", "ln(a)", logarithm.__getitem__),
    "log2": ("t", "log2(a)", lambda a: logarithm[a] / logarithm[2]),
    "log10": ("t", "log10(a)", lambda a: logarithm[a] / logarithm[10]),
    "sqrt": ("t", "sqrt(a)", None),
    "log": ("tt?", "log(a) or log(a, base)", None),
    "exp": ("t", "exp(a)", None),
}
FUNCTION_NAMES = (*BINDERS, *_FUNCTIONS, "frac")
LOGARITHMS = ("log", "ln", "log2", "log10")


def _in_pairs(join: Callable[[Expr, Expr], Expr], terms: Sequence[Expr]) -> Expr:
    """Join the two halves. A conditional names each term twice, so one long chain would be far too large."""
    half = (len(terms) + 1) // 2
    return join(_in_pairs(join, terms[:half]), _in_pairs(join, terms[half:])) if terms[1:] else terms[0]


def absolute(a: Expr) -> Expr:
    return If(a >= 0, a, -a)


def call(p: Parser) -> Expr:
    """A function with its arguments, or a binder with its range and body, in brackets."""
    mark, name = len(p.behind), p.advance()
    if name.text == "frac":
        return operate(p, name._replace(text="/"), scripts.argument(p), scripts.argument(p))
    base = scripts.script(p) if name.text == "log" and p.take("_") else None
    if name.text == "sqrt" and p.take("["):
        degree = operate(p, name._replace(text="/"), ONE, p.part(p.addition, "t"))
        p.expect("]")
        return operate(p, name._replace(text="^"), scripts.script(p), degree)
    takes_one_term = _FUNCTIONS.get(name.text, "f")[0] in ("t", "tt?")
    if takes_one_term and p.next.text == "^":
        raise _power_of_function(p, p.behind[mark:])
    if p.pasted and p.next.text not in OPENING and takes_one_term:
        arguments = [_bare_argument(p, name)]
    else:
        first, closing = len(p.behind), OPENING[p.expect(*OPENING).text]
        if name.text in BINDERS and (name.text not in _FUNCTIONS or ranges.starts_range(p)):
            found = binder(p, name, *BINDERS[name.text])
            p.expect(closing)
            return found
        arguments = [p.formula()]
        while p.take(","):
            arguments.append(p.formula())
        p.expect(closing)
        if takes_one_term and name.text != "sqrt" and prints_no_brackets(p, p.behind[first:]):
            _require_end(p, name, p.behind[first:])
    arguments += [] if base is None else [base]
    sorts, usage, rule = _FUNCTIONS[name.text]
    if not re.fullmatch(sorts, "".join("tf"[a.op in FORMULAS] for a in arguments)):
        raise p.error(name, f"write it as {usage}")
    return p.built(name, rule or p.names.notation[name.text], *arguments)


def _bare_argument(p: Parser, name: Token) -> Expr:
    r"""The K of \log K."""
    if name.text == "sqrt" and p.is_command(name):
        scripts.require_one_character(p)
    if products.at_large_operator(p):
        offers = {"all of the product that follows": p.bracketed(products.rest_of_product(p))}
        raise p.doubt(name, f"put brackets around the argument of {p.quoted([name])}", offers)
    mark, start = len(p.behind), p.next
    found = p.of_sort(p.signed(is_enclosed=True), "t", start)
    _require_end(p, name, p.behind[mark:])
    return found


def _require_end(p: Parser, name: Token, argument: Sequence[Token]) -> None:
    """Refuse a factor after an argument with no printed brackets, since the argument may take it in."""
    is_tex_root = name.text == "sqrt" and p.is_command(name)  # Its bar shows where it ends.
    has_sign = p.next.text in ("*", "/")
    following = p.peek(has_sign)
    if is_tex_root:
        is_clear = has_sign or following in FUNCTION_NAMES
    else:
        is_clear = following in LOGARITHMS or following == name.text
    if (has_sign or products.starts_factor(p)) and not is_clear:
        opening, closing = "{}" if is_tex_root else "()"
        times, longer = "" if has_sign else p.times, [*argument, *products.rest_of_product(p)]
        offers = {
            "the shorter": p.replaced(argument, opening + p.typed(argument) + closing + times),
            "the longer": p.replaced(longer, opening + p.typed(longer) + closing),
        }
        raise p.doubt(name, f"put brackets around the argument of {p.quoted([name])}", offers)


def _power_of_function(p: Parser, function: Sequence[Token]) -> InputError:
    r"""The error for \log^2 K."""
    p.advance()
    mark = len(p.behind)
    scripts.script(p)
    power, mark = p.behind[mark:], len(p.behind)
    p.primary()
    name, argument = p.typed(function), p.typed(p.behind[mark:])
    whole = [*function, *p.behind[mark:]]
    offers = {"a power of its value": p.replaced(whole, f"({name} {argument})^{p.typed(power)}")}
    if p.typed(power).strip("{}") in ("2", "²"):
        offers["the function applied twice"] = p.replaced(whole, f"{name}({name} {argument})")
    offers = {meaning: text.replace("^²", "²") for meaning, text in offers.items()}
    return p.doubt(function[0], f"in {p.quoted(whole)}, write the power after the argument", offers)


def binder(p: Parser, name: Token, join: Callable[[Range, Expr], Expr], sort: str) -> Expr:
    """A range and a body."""
    with p.nested(), p.names.scope():
        over = ranges.read_range(p)
        p.expect(":", ",")
        body = p.part(p.formula, sort)
    ranges.require_nodes(p, name, over, body)
    return p.check_size(name, p.built(name, join, over, body))
