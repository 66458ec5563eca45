r"""Read a product, and decide whether two factors that stand side by side are multiplied.

They are multiplied only in the forms that ``_is_listed`` accepts and docs/prove.md lists. Everything else is
refused, with a text for each reading.

A sum with no brackets, such as ``\sum_k m_k``, is read here too, because it ends somewhere within the product
that follows it.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

from hetcdc_exact._logic.trusted.expressions import Expr
from hetcdc_exact._prove.parser import calls, ranges
from hetcdc_exact._prove.parser.brackets import has_terms, holds_sum, is_invisible, is_label
from hetcdc_exact._prove.parser.forms import not_negative
from hetcdc_exact._prove.parser.layout import GAP, Mark
from hetcdc_exact._prove.parser.numbers import operate
from hetcdc_exact._prove.parser.rows import parts_relations, rest_of_row, turns_round
from hetcdc_exact._prove.parser.tokens import (
    KEYWORDS,
    OPENING,
    RELATIONS,
    Token,
    bracket_at,
    implied,
    until,
    words_outside_brackets,
)
from hetcdc_exact.errors import InputError

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser.grammar import Parser

LARGE_OPERATORS = ("sum", "product", "max", "min")
_PLAIN_LETTERS = ("K", "N", "Q", "T", "a", "e")  # which nobody writes as a function
_NEVER_OWN_ARGUMENT = ("S", "xi")  # S(K) may be a function's value, but nobody means one by S(S - 1)
_AFTER_PRODUCT = {"+", "-", ",", ":", "|", "⇒", *RELATIONS, *KEYWORDS}
_NUMERIC_FRACTION = re.compile(r"\{? ?frac (?:\d\d|(?:\d+|\{ \d+ \}) (?:\d|\{ \d+ \}))|\d+ / \d")


class Factor(NamedTuple):
    sign: Token  # the * or / before it
    value: Expr
    tokens: Sequence[Token]


class _Shape(Enum):
    """How a factor is written, which decides what may follow it."""

    NUMBER = auto()  # 2
    CLOSED = auto()  # (1 - m_k), \frac{1}{K}, \sqrt{K}, |S|, 2^K
    LETTER = auto()  # K, an index, m_k, S^2
    QUANTITY = auto()  # L_A, \xi, S, \log(K): a bracket after it may be an argument


def multiplied(p: Parser, found: Sequence[Factor]) -> Expr:
    return reduce(lambda left, f: operate(p, f.sign, left, f.value), found[1:], found[0].value)


def factors(p: Parser) -> list[Factor]:
    """Read a product."""
    start, found = p.next, list[Factor]()
    sign: Token | None = implied("*", start.start)
    while sign:
        p.split_word()
        if at_large_operator(p):
            return [*found, *large_operator(p, sign, is_enclosed=sign.text == "/")]
        mark = len(p.behind)
        value = p.signed(is_enclosed=sign.text == "/")
        found.append(Factor(sign, value, p.behind[mark:]))
        if not (sign := p.take("*", "/")) and starts_factor(p):
            _require_product(p, found[-1])
            sign = implied("*", p.next.start)
        if sign or len(found) > 1:
            p.of_sort(value, "t", found[-1].tokens[0])
    return found


def starts_factor(p: Parser) -> bool:
    """Whether another factor follows, with no sign before it."""
    word = p.next.text
    is_value = p.next.kind in ("name", "number") and word not in KEYWORDS
    return is_value or word in OPENING or (word == "|" and not p.within_bars)


def rest_of_product(p: Parser) -> Sequence[Token]:
    """The tokens up to the end of this product."""
    return until(p.ahead, _AFTER_PRODUCT - (set() if p.within_bars else {"|"})) or p.ahead[:1]


def _require_product(p: Parser, left: Factor) -> None:
    """Refuse the text, unless the next factor can only multiply the last."""
    p.split_word()
    gap = p.before(p.next)
    may_be_row = Mark.LINE in gap or (not p.touches() and turns_round(p.behind, p.ahead))
    if gap & GAP or (may_be_row and parts_relations(p, p.behind, p.ahead)):
        raise _set_apart(p, left)
    if not _is_listed(p, left):
        raise _not_listed(p, left)
    if left.sign.text == "/":
        rest = rest_of_product(p)
        divisor = p.typed([*left.tokens, *rest]) if p.pasted else f"{p.typed(left.tokens)}*{p.typed(rest)}"
        offers = {
            "that it divides too": p.replaced([*left.tokens, *rest], f"({divisor})"),
            "that it multiplies": p.joined(p.previous, p.next, p.times),
        }
        raise p.doubt(p.next, "is this factor under the /? Put brackets around what is", offers)
    if not p.pasted:
        raise p.error(p.next, f"expected an operator, not {p.quoted(p.ahead[:1])}; a product needs *")


def _is_listed(p: Parser, left: Factor) -> bool:
    """Whether the next factor may follow this one with no sign between."""
    shape, written = _shape(p, left.tokens), _unsigned(left.tokens)
    if is_label(p, written) or written[-1].text.endswith(".") or _may_join_script(p, written):
        return False
    if shape is _Shape.NUMBER and (_may_be_mixed(p) or _is_exponent_of_ten(p)):
        return False
    if p.next.kind == "name":
        return True
    if p.next.text == "|":
        return p.peek(1) not in ("+", "-")  # |2|S|-1| has two readings
    if p.next.text not in OPENING:
        return False
    bracket = bracket_at(p.ahead)
    has_power = p.peek(len(bracket)) == "^"
    if is_invisible(p, p.next):
        return bracket[1].kind == "name" if len(bracket) > 1 else False
    if shape is _Shape.LETTER:
        return holds_sum(bracket) or (has_power and len(bracket) > len("(K)"))
    if shape is _Shape.QUANTITY:
        return _recurs_in_sum(written, bracket)
    return has_power or not is_label(p, bracket)


def _recurs_in_sum(left: Sequence[Token], bracket: Sequence[Token]) -> bool:
    r"""Whether S or \xi stands before a sum that has the same symbol, as in \xi(1 - \xi)."""
    symbol = left[0].text
    is_bare = len(left) == 1 and symbol in _NEVER_OWN_ARGUMENT
    return is_bare and has_terms(bracket) and any(token.text == symbol for token in bracket)


def _unsigned(tokens: Sequence[Token]) -> Sequence[Token]:
    return _unsigned(tokens[1:]) if tokens[0].text in ("+", "-") else tokens


def _shape(p: Parser, tokens: Sequence[Token]) -> _Shape:
    first, *rest = tokens = _unsigned(tokens)
    outside = words_outside_brackets(tokens)
    if first.text.startswith("L_") or tokens[-1].text.startswith("L_") or first.text in calls.LOGARITHMS:
        return _Shape.QUANTITY
    if is_invisible(p, first) and "^" not in outside and len(rest) > 1:
        return _shape(p, rest[:-1])
    if first.kind == "number":
        return _Shape.CLOSED if rest else _Shape.NUMBER
    if first.kind == "sign" or first.text in calls.FUNCTION_NAMES:
        return _Shape.CLOSED
    meaning = p.names.meanings(first.text)[0]
    if p.names.is_own(first.text):  # An index or a constant, unlike a formula, has no argument.
        is_plain = isinstance(meaning, Expr) and meaning.op in ("var", "const")
    else:
        is_plain = first.text in _PLAIN_LETTERS
    return _Shape.LETTER if is_plain or rest else _Shape.QUANTITY


def _may_join_script(p: Parser, left: Sequence[Token]) -> bool:
    """Whether the next name may be the rest of a script that has no braces, as in e^2K, K^-2S and m_2k."""
    if p.next.kind != "name" or not p.touches() or p.is_command(p.next) or len(left) < len("K^2"):
        return False
    if left[-2].text == "-":
        return left[-3].text == "^"
    if left[-2].text == "^":
        return p.peek(1) != "_" and (left[0].kind == "number" or left[0].text == "e")
    meanings = p.names.meanings(p.next.text)
    return left[-2].text == "_" and any(isinstance(m, Expr) and m.op == "var" for m in meanings[:1])


def _may_be_mixed(p: Parser) -> bool:
    """Whether the last number and a fraction that comes next may be one mixed number."""
    following = " ".join(token.text for token in p.ahead[: len("{f{1}{2}")])
    is_after_one = p.previous.text == "1" and p.next.text == "frac"  # Nobody multiplies by 1.
    return is_after_one or bool(_NUMERIC_FRACTION.match(following))


def _is_exponent_of_ten(p: Parser) -> bool:
    r"""Whether the e-3 of 1e−3 or of 1\mathrm{e}-3 comes next."""
    is_spelt_apart = p.previous.end != p.next.start or p.text.startswith("e−", p.next.start)
    return is_spelt_apart and bool(re.match(r"e\}?[-−]\d", p.text[p.next.start :])) and p.next.text == "e"


def _set_apart(p: Parser, left: Factor) -> InputError:
    """The error for a factor that layout parts from the one before."""
    rest = rest_of_row(p, p.ahead) or p.ahead[:1]
    offers = {"a product": p.joined(p.previous, p.next, p.times)}
    if parts_relations(p, p.behind, p.ahead):
        offers["two relations"] = p.joined(p.previous, p.next, " and ")
    else:
        offers["a remark, which is no part of the statement"] = p.replaced(rest, "")
    reason = f"{p.quoted([*left.tokens, *rest])} has a gap, across which no product is implied"
    return p.doubt(
        p.next, f'{reason}; join two relations by "and", and give a condition with --given', offers
    )


def _not_listed(p: Parser, left: Factor) -> InputError:
    """The error for two factors side by side, with what else they may mean."""
    written, shape = _unsigned(left.tokens), _shape(p, left.tokens)
    right = bracket_at(p.ahead) if p.next.text in OPENING else p.ahead[:1]
    offers = {"a product": p.joined(p.previous, p.next, p.times)}
    if p.next.text == "[" and len(right) > len("[]"):  # Square brackets by themselves may be a whole part.
        offers["a product"] = p.replaced(right, f"{p.times.lstrip()}({p.typed(right[1:-1])})")
    if shape is _Shape.NUMBER and _may_be_mixed(p):
        right = right if p.next.text == "{" else _fraction(p.ahead)
        mixed = f"({p.typed(written)} + {p.typed(right)})"
        offers["a mixed number"] = p.replaced([*written, *right], mixed)
    elif shape is _Shape.NUMBER and _is_exponent_of_ten(p):
        right = p.ahead[: len("e-3")]
        offers["a power of ten"] = p.replaced([*written, *right], f"({p.typed(written)}*10^(-{p.peek(2)}))")
    elif _may_join_script(p, written):
        script = [*written[-2 if written[-2].text == "-" else -1 :], p.next]
        offers["one script"] = p.replaced(script, f"{{{p.typed(script)}}}")
    elif written[-1].text.endswith(".") and parts_relations(p, p.behind, p.ahead):
        offers["two relations"] = p.joined(p.previous, p.next, " and ")
    elif is_label(p, written) or written[-1].text.endswith("."):
        offers["the equation's number"] = p.replaced(written, "")
    elif [token.text for token in right] == ["{", ",", "}"]:
        offers = {"a decimal point": p.replaced(right, "."), "thousands": p.replaced(right, "")}
    elif p.next.kind == "number" and shape is _Shape.NUMBER:
        offers["one number"] = p.joined(p.previous, p.next, "")
    elif p.next.kind == "number":
        base = p.typed(written) if len(written) == 1 else f"({p.typed(written)})"
        exponent = f"{{{p.typed(right)}}}" if p.is_latex else p.typed(right)
        offers["a power"] = p.replaced([*written, *right], f"{base}^{exponent}")
    elif written[0].text in calls.LOGARITHMS and not is_label(p, right):
        offers["one argument"] = p.bracketed([*written[1:], *right])
    elif p.next.text in OPENING and shape in (_Shape.LETTER, _Shape.QUANTITY):
        offers["that the bracket only names this cluster, or the equation"] = p.replaced(right, "")
        reason = f"may be a product, or {p.quoted(written)} at another argument, which cannot be stated"
        return p.doubt(written[0], f"{p.quoted([*written, *right])} {reason}", offers)
    elif p.next.text in OPENING:
        offers["the equation's number"] = p.replaced(right, "")
    else:
        return p.doubt(p.next, f"a product of {p.quoted(written)} and what follows needs *", offers)
    return p.two_ways([*written, *right], offers)


def _fraction(tokens: Sequence[Token]) -> Sequence[Token]:
    r"""The tokens of the \frac{1}{2}, \frac12 or 1/2 with which these begin."""
    if tokens[0].kind == "number":
        return tokens[: len("1/2")]
    if tokens[1].text.isdigit() and len(tokens[1].text) > 1:
        return tokens[:2]
    end = 1
    for _ in ("numerator", "denominator"):
        end += len(bracket_at(tokens[end:])) if tokens[end:] and tokens[end].text == "{" else 1
    return tokens[:end]


def at_large_operator(p: Parser) -> bool:
    """Whether a paper's sum comes next, and not sum(k = 1..K: ...) or max(a, b)."""
    if not p.pasted or p.next.text not in LARGE_OPERATORS:
        return False
    has_range = p.peek(3) in ("=", ",", "in", "within", "strictly within") or p.peek(2) == "non-empty"
    is_call = p.next.text in ("max", "min") or (p.peek(1) == "(" and has_range)
    return p.peek(1) == "_" or not is_call


def large_operator(p: Parser, sign: Token, *, is_enclosed: bool) -> list[Factor]:
    """A sum with no brackets, and the factors after it. It ends with the last one that has its index.

    ``is_enclosed`` says that it divides or is an exponent, so that it matters where even a sum ends.
    """
    mark, name = len(p.behind), p.advance()
    with p.nested(), p.names.scope():
        scripts = ranges.read_scripts(p)
        heading = p.behind[mark:]
        p.take("*")
        p.summand = p.next
        found = factors(p)
    over = scripts.range
    end = max((n for n, factor in enumerate(found, 1) if over.index in factor.value.free), default=1)
    body = p.of_sort(multiplied(p, found[:end]), "t", name)
    if scripts.is_bare:
        ranges.require_node_index(p, heading, over.index, body)
    ranges.require_nodes(p, name, over, body)
    inside, rest = [token for factor in found[:end] for token in factor.tokens], found[end:]
    if rest and (is_enclosed or not _clearly_ends(heading, found[end - 1], rest)):
        whole, is_implied = [*heading, *inside], rest[0].sign.start == rest[0].sign.end
        offers = {
            "that it ends before": p.replaced(whole, f"({p.typed(whole)}){p.times.rstrip() * is_implied}"),
            "that it takes that in": p.bracketed([*inside, *rest[-1].tokens]),
        }
        reason = f"does {p.quoted(heading)} take in {p.quoted(rest[0].tokens)}?"
        raise p.doubt(rest[0].tokens[0], reason, offers)
    _refuse_power_of_call(p, heading, found[0].tokens)
    value = p.check_size(name, p.built(name, calls.BINDERS[name.text][0], over, body))
    return [Factor(sign, value, [*heading, *inside]), *rest]


def _clearly_ends(heading: Sequence[Token], last: Factor, rest: Sequence[Factor]) -> bool:
    """Whether the factors after the last with the index stand outside, or may as well."""
    operator, following = heading[0].text, rest[0]
    if operator == "sum":
        return True
    if operator in ("max", "min"):
        return all(not_negative(f.value) or f.tokens[0].text in LARGE_OPERATORS for f in rest)
    if following.tokens[0].text in LARGE_OPERATORS and _index(following.tokens) == _index(heading):
        return following.sign.text == "*" or following.tokens[0].text == operator
    is_typed_dot = following.sign.text == "*" and following.sign.end > following.sign.start
    return is_typed_dot and last.tokens[0].text in ("(", "[")


def _index(heading: Sequence[Token]) -> str:
    """The index of a large operator."""
    has_script = len(heading) > 1 and heading[1].text == "_"
    return next(token.text for token in heading[1:] if token.kind == "name") if has_script else "k"


def _refuse_power_of_call(p: Parser, heading: Sequence[Token], first: Sequence[Token]) -> None:
    r"""To a programmer, sum(m_k)^2 is the square of the sum, though \sum (m_k)^2 is the sum of squares."""
    is_word = p.text[heading[0].start].isascii() and not p.is_command(heading[0])
    if is_word and first[0].text == "(" and "^" in words_outside_brackets(first):
        offers = {
            "a power of the whole": p.bracketed([*heading, *bracket_at(first)]),
            "a power of each term": p.bracketed(first),
        }
        raise p.two_ways([*heading, *first], offers)
