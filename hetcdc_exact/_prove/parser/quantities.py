"""Read a named quantity, with what follows its name: indices, or the arguments of a load."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hetcdc_exact._logic.evaluation.symbols import reads
from hetcdc_exact._logic.printing.sets import set_places
from hetcdc_exact._logic.trusted.expressions import Expr, Symbol, term
from hetcdc_exact._logic.trusted.terms import eq, for_all
from hetcdc_exact._prove.parser import scripts, sets
from hetcdc_exact._prove.parser.brackets import has_terms
from hetcdc_exact._prove.parser.names import Meaning, OwnSequence
from hetcdc_exact._prove.parser.tokens import OPENING, Token, bracket_at, outside_brackets
from hetcdc_exact.errors import InputError

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser.grammar import Parser

# The hypothesis that w is one of the named assignments, and Theorem 1's load there.
_ASSIGNMENTS = {
    "w_Com": ("COMPUTATION_AWARE", "L_Com"),
    "w_Shu": ("SHUFFLE_AWARE", "L_Shu"),
    "w_Even": ("EVEN", "L_Even"),
    "w_Opt": ("OPTIMAL", "L_Opt"),
}


def named(p: Parser) -> Expr:
    """What a name stands for, at its indices if it takes any."""
    name = p.advance()
    if not (meanings := p.names.meanings(name.text)):
        raise p.error(
            name, f"{p.quoted([name])} is not known; {p.names.advice(name.text, p.is_command(name))}"
        )
    _refuse_look_alike(p, name)
    sequences = [meaning for meaning in meanings if isinstance(meaning, Symbol | OwnSequence)]
    single = next((meaning for meaning in meanings if isinstance(meaning, Expr | sets.NodeSet)), None)
    # In a paper, a [...] is a product. Only a bracket that touches the name holds its index.
    touches = p.touches() or single is None or not p.pasted
    if sequences and (p.next.text == "_" or (p.next.text == "[" and touches)):
        if p.is_latex and single is not None and p.next.text == "[" and has_terms(bracket_at(p.ahead)):
            raise _index_or_factor(p, name)
        found = _indexed(p, name, sequences)
    elif isinstance(single, sets.NodeSet):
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
            indices.append(sets.read_set(p).number())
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
