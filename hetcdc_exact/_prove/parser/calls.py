"""Read what follows a name: a function's arguments, a sum's range, indices, or a load's assignment."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import reduce
from typing import TYPE_CHECKING

from hetcdc_exact._logic.evaluation.symbols import reads
from hetcdc_exact._logic.printing.sets import set_places
from hetcdc_exact._logic.trusted.expressions import FORMULAS, ONE, Expr, Symbol, logarithm, term
from hetcdc_exact._logic.trusted.terms import If, all_of, eq, for_all, implies
from hetcdc_exact._prove.parser import products, ranges, scripts
from hetcdc_exact._prove.parser.brackets import has_terms, prints_no_brackets
from hetcdc_exact._prove.parser.forms import Range, conditional
from hetcdc_exact._prove.parser.names import Meaning, OwnSequence
from hetcdc_exact._prove.parser.numbers import operate
from hetcdc_exact._prove.parser.tokens import OPENING, Token, bracket_at, outside_brackets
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
    "min": ("tt+", "min(a, b)", lambda *terms: reduce(lambda a, b: If(a <= b, a, b), terms)),
    "max": ("tt+", "max(a, b)", lambda *terms: reduce(lambda a, b: If(a <= b, b, a), terms)),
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
# The hypothesis that w is one of the named assignments, and Theorem 1's load there.
_ASSIGNMENTS = {
    "w_Com": ("COMPUTATION_AWARE", "L_Com"),
    "w_Shu": ("SHUFFLE_AWARE", "L_Shu"),
    "w_Even": ("EVEN", "L_Even"),
    "w_Opt": ("OPTIMAL", "L_Opt"),
}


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


def named(p: Parser) -> Expr:
    """What a name stands for, at its indices if it takes any."""
    name = p.advance()
    if not (meanings := p.names.meanings(name.text)):
        raise p.error(
            name, f"{p.quoted([name])} is not known; {p.names.advice(name.text, p.is_command(name))}"
        )
    _refuse_look_alike(p, name)
    sequences = [meaning for meaning in meanings if isinstance(meaning, Symbol | OwnSequence)]
    single = next((meaning for meaning in meanings if isinstance(meaning, Expr | ranges.NodeSet)), None)
    # In a paper, a [...] is a product. Only a bracket that touches the name holds its index.
    touches = p.touches() or single is None or not p.pasted
    if sequences and (p.next.text == "_" or (p.next.text == "[" and touches)):
        if p.is_latex and single is not None and p.next.text == "[" and has_terms(bracket_at(p.ahead)):
            raise _index_or_factor(p, name)
        found = _indexed(p, name, sequences)
    elif isinstance(single, ranges.NodeSet):
        raise p.error(
            name, f"{name.text} is a set; write |{name.text}| for its size, or Sum(k in {name.text}, ...)"
        )
    elif single is None:
        raise p.error(name, f"{name.text} needs an index, as in Sum(k, 1, K, {name.text}[k])")
    elif name.text.startswith("L_") and (at_assignment := _load(p, name, single)) is not None:
        return at_assignment
    else:
        found = single
    if reads(found) == "w":
        p.plain_w.append(name.text)
    return found


def _refuse_look_alike(p: Parser, name: Token) -> None:
    r"""A macro such as \S, or a set such as \mathcal{S}, is not the notation's number S."""
    if len(name.text) > 1 or p.names.is_own(name.text):
        return
    is_macro = p.text[name.start : name.end] == f"\\{name.text}"
    if is_macro or (p.page.is_calligraphic(name.start) and p.next.text != "_"):
        reason = f"{p.quoted([name])} is not known; a set of your own needs 'for T within [K]:' or --let"
        reason = (
            f"{p.quoted([name])} is not known; write out what the macro stands for" if is_macro else reason
        )
        raise p.doubt(name, reason, {f"the notation's {name.text}": p.replaced([name], f" {name.text}")})


def _index_or_factor(p: Parser, name: Token) -> InputError:
    """The error for a[K - 1] in LaTeX, since the paper has both a number a and a sequence a."""
    bracket = bracket_at(p.ahead)
    offers = {
        "an index": p.replaced(bracket, f"_{{{p.typed(bracket[1:-1])}}}"),
        "a product": p.joined(name, p.next, p.times),
    }
    return p.two_ways([name, *bracket], offers)


def _indexed(p: Parser, name: Token, sequences: list[Symbol | OwnSequence]) -> Expr:
    if p.take("_") and p.next.text != "{":
        closing, count = "", 1
    else:
        scripts.refuse_label_as_script(p)
        closing = OPENING[p.advance().text]
        count = 1 + sum(p.peek(n) == "," for n in outside_brackets(p.ahead))
    if (sequence := next((s for s in sequences if len(s.params) == count), None)) is None:
        wanted = len(sequences[0].params)
        raise p.error(
            name, f"{name.text} takes {wanted} {'index' if wanted == 1 else 'indices'}, not {count}"
        )
    of_sets = set_places(sequence) if isinstance(sequence, Symbol) else (False,) * count
    indices: list[Expr] = []
    for parameter, is_set in zip(sequence.params, of_sets, strict=True):
        if indices:
            p.expect(",")
        if is_set:
            indices.append(ranges.read_set(p).number())
        else:
            indices.append(p.part(p.addition, "t") if closing else scripts.script(p))
            if parameter.integer and not indices[-1].integer:
                raise p.error(name, f"the index {indices[-1]!r} is not a whole number")
    if closing:
        p.expect(closing)
    return p.check_size(name, p.built(name, sequence.__getitem__, tuple(indices)))


def _is_assignment(p: Parser, word: str) -> bool:
    own = p.names.meanings(word)[:1]
    return word in _ASSIGNMENTS or any(isinstance(m, OwnSequence) and len(m.params) == 1 for m in own)


def _load(p: Parser, name: Token, load: Expr) -> Expr | None:
    """Read the (m, w) after a load. Returns None unless it names another assignment than w."""
    first = p.peek(1)
    is_argument = first in ("m", "w") or (first, name.text) == ("mean", "L_Hom") or _is_assignment(p, first)
    if p.next.text != "(" or not is_argument or p.peek(2) not in (",", ")", "("):
        return None
    mark = len(p.behind)
    p.advance()
    chosen = None if p.take("m", "mean") and not p.take(",") else p.advance()
    if p.take("("):
        p.expect("m")
        p.expect(")")
    p.expect(")")
    if chosen is None and name.text == "L_star":
        arguments = p.behind[mark:]
        reason = f"{p.quoted([name, *arguments])} may be the least over every w, which cannot be stated"
        raise p.doubt(name, reason, {"the least load at w": p.replaced(arguments, "(m, w)")})
    if chosen is None or (chosen.text == "w" and (first == "m" or reads(load) == "w")):
        return None
    if reads(load) != "w":
        raise p.error(name, f"{name.text} does not depend on the assignment")
    if name.text == "L_A" and chosen.text in _ASSIGNMENTS:
        found: Expr = p.names.notation[_ASSIGNMENTS[chosen.text][1]]
        return found
    p.assignments[assignment(p, chosen)] = chosen.text
    return load


def assignment(p: Parser, name: Token) -> Expr:
    """The hypothesis that w is the assignment with this name."""
    notation = p.names.notation
    if name.text in _ASSIGNMENTS:
        found: Expr = notation[_ASSIGNMENTS[name.text][0]]
        return found
    if not _is_assignment(p, name.text):
        raise p.error(name, f'expected {", ".join(_ASSIGNMENTS)}, or a name from --let "v[k] = ..."')
    own: Meaning = p.names.meanings(name.text)[0]
    assert isinstance(own, OwnSequence)
    k = notation["k"]
    return for_all(k, term(1), notation["K"], eq(notation["w"][k], own[(k,)]))
