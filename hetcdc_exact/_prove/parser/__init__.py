"""Read a statement from text, with its hypotheses and the user's own names. Text is never evaluated.

A text passes through ``layout``, which blanks what only says how to typeset it, ``tokens``, which gives each
word one spelling, ``rows``, which joins the rows of a display, and ``grammar``. At any stage, a text with two
readings raises a ``Doubt``, which holds a rewritten text for each. ``read`` offers those that it can read.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from hetcdc_exact._logic.trusted.expressions import Expr, Symbol, variable
from hetcdc_exact._logic.trusted.terms import Sum, all_of, eq, for_all, implies
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._prove.parser import calls, quantities, ranges, sets
from hetcdc_exact._prove.parser.grammar import Parser
from hetcdc_exact._prove.parser.names import Meaning, Names, OwnSequence
from hetcdc_exact._prove.parser.source import Doubt
from hetcdc_exact._prove.parser.tokens import OPENING, bracket_at, token
from hetcdc_exact._support.quoting import printable
from hetcdc_exact.errors import InputError

_MOST_DOUBTS = 10  # of one kind that an offered text settles, each at the cost of reading it again


class Reading(NamedTuple):
    """What the texts say."""

    statement: Expr
    hypotheses: list[Expr]
    """One for each text that was given, after any that a load such as L_lower(m, w_Com) asks for."""
    warnings: list[str]


def parse(text: str, notation: Mapping[str, Any], symbols: Iterable[Symbol] = ()) -> Expr:
    """The formula that the text states, in the names of ``notation``. A mistake raises ``InputError``."""
    reading = read(text, (), (), notation, symbols)
    return implies(*reading.hypotheses, reading.statement)


def read(
    statement: str,
    given: Sequence[str],
    definitions: Sequence[str],
    notation: Mapping[str, Any],
    symbols: Iterable[Symbol],
    *,
    may_be_term: bool = False,
) -> Reading:
    """Read the texts of one command. ``symbols`` are known by name too, unless the user hides them."""
    known = [*symbols]

    def read_with(old: str = "", new: str = "") -> Reading:
        """Read the texts, with one of them in place of another."""
        first, hypotheses, own = (
            [new if text == old else text for text in texts] for texts in ([statement], given, definitions)
        )
        return _read(first[0], hypotheses, own, Names(notation, known, calls.FUNCTION_NAMES), may_be_term)

    try:
        return read_with()
    except Doubt as doubt:
        raise _with_offers(doubt, read_with) from None


def _with_offers(doubt: Doubt, read_with: Callable[[str, str], Reading]) -> InputError:
    """The error, followed by each of its offers that makes sense."""
    lines = [str(doubt)]
    for meaning, offer in doubt.offers.items():
        if text := _tried(offer, meaning, lambda new: read_with(doubt.text, new)):
            lines += [f"If you mean {meaning}:", f"  {printable(text)}"]
    return InputError("\n".join(lines))


def _tried(offer: str, meaning: str, read_in_place: Callable[[str], Reading]) -> str | None:
    """An offered text, with later doubts of the same kind settled the same way. None if it has a mistake."""
    for _ in range(_MOST_DOUBTS):
        try:
            read_in_place(offer)
            break
        except Doubt as doubt:
            if doubt.text != offer or meaning not in doubt.offers:
                break
            if doubt.offers[meaning] == offer:
                return None
            offer = doubt.offers[meaning]
        except InputError:
            return None
    return offer


def _read(
    statement: str, given: Sequence[str], definitions: Sequence[str], names: Names, may_be_term: bool
) -> Reading:
    parsers: list[Parser] = []

    def start(text: str, what: str) -> Parser:
        parsers.append(Parser(text, names, what))
        return parsers[-1]

    for text in definitions:
        _define(start(text, "--let"))
    p = start(statement, "the statement")
    first, said = p.next, p.formula()
    p.finish()
    if not may_be_term:
        p.of_sort(said, "f", first)
    hypotheses = [_hypothesis(start(text, "--given")) for text in given]
    warnings = [warning for p in parsers for warning in p.warnings]
    return Reading(said, [*_asked_for(parsers, hypotheses), *hypotheses], warnings)


def _parameters(p: Parser) -> list[Expr]:
    """Read the [k] or _k after the name on the left of a definition, and bring the indices into scope."""
    opened = p.take("_", "[")
    if opened is None:
        return []
    bracket = opened if opened.text == "[" else p.take("{")
    found = [ranges.index_name(p).text]
    while bracket and p.take(","):
        found.append(ranges.index_name(p).text)
    if bracket:
        p.expect(OPENING[bracket.text])
    for name in found:
        p.names.bind(name, variable(name))
    return list(map(variable, found))


def _split_subscript(p: Parser) -> str | None:
    """If a definition starts with a word such as v_k, replace that token by the three tokens v, _ and k.

    Returns the whole word, "v_k". Returns None if nothing was split, or if the index is not part of the word,
    as in v_{k}.
    """
    name = p.next
    found = re.fullmatch(r"([A-Za-z]+)_([A-Za-z]|[1-9]\d*|)", name.text)
    if not found or p.names.knows(name.text) or p.peek(1) == "[":
        return None
    head, script = found.groups()
    is_index = script in ("", "i", "j", "k")
    names_entry = head in ("m", "w", "l", "P") and (script.isdigit() or script in ("K", "r", "q"))
    if names_entry or (is_index and head in ("m", "l", "P")):
        raise p.error(name, f"{head} belongs to the cluster; to say something of it, use --given")
    is_index |= script.islower() and not p.names.meanings(script) and _mentions(p, script)
    if not is_index or not (p.names.is_free(head) or head == "w"):
        return None
    words = [(head, 0), ("_", len(head)), (script, len(head) + 1)]
    p.ahead[:1] = (token(word, name.start + place) for word, place in words if word)
    return name.text if script else None


def _mentions(p: Parser, letter: str) -> bool:
    """Whether the right side of a definition has this letter as a subscript or by itself."""
    return any(re.search(rf"^{letter}$|_{letter}", each.text) for each in p.ahead[1:])


def _define(p: Parser) -> None:
    """Read one definition, ``name = ...`` or ``name[k] = ...``, and add the name to ``p.names``.

    The right side may be a number, a formula or a set.
    """
    plain_name = _split_subscript(p)
    name = p.next
    if name.text == "w":
        raise p.error(name, 'to fix the assignment, write --given "w[k] = ..." or --given "w[k] ~ ..."')
    if name.kind != "name" or not p.names.is_free(name.text) or p.peek(1) not in ("=", "[", "_"):
        raise p.error(name, 'expected a new name and its formula, such as "T = S - 1" or "v[k] = m[k]^2"')
    p.advance()
    meaning: Meaning
    with p.names.scope():
        parameters = _parameters(p)
        p.expect("=")
        is_one_bracket = p.next.text in OPENING and len(bracket_at(p.ahead)) == len(p.ahead) - 1
        is_set = is_one_bracket and (sets.looks_like_set(p) or (p.next.text == "[" and not p.pasted))
        if not parameters and (is_set or sets.starts_set(p)):
            meaning = sets.read_set(p)
        else:
            body = p.check_size(name, p.formula())
            meaning = OwnSequence(tuple(parameters), body) if parameters else body
    p.finish()
    if plain_name and isinstance(meaning, OwnSequence) and meaning.params[0] not in meaning.body.free:
        p.names.bind(plain_name, meaning.body)  # With no k in its formula, v_k also names a number.
    p.names.bind(name.text, meaning)
    p.plain_w.clear()  # It counts where the name is used.


def _hypothesis(p: Parser) -> Expr:
    """A formula, or an assignment: ``w = w_Com``, ``w[k] = ...``, or in proportion, ``w[k] ~ ...``."""
    p.split_word()
    start, words = p.next, [p.peek(n) for n in range(6) if p.peek(n) not in ("_", "[", "]", "{", "}")]
    has_new_index = words[1].isalpha() and not p.names.meanings(words[1])
    if words[0] == "w" and p.peek(1) == "=":
        del p.ahead[:2]
        found = quantities.assignment(p, p.advance())
    elif words[0] == "w" and has_new_index and words[2] in ("=", "~"):
        p.advance()
        with p.names.scope():
            (k,), sign, share = _parameters(p), p.expect("=", "~"), p.part(p.addition, "t")
        total, w = Sum(k, 1, K, share), p.names.notation["w"]
        found = for_all(k, 1, K, eq(w[k], share if sign.text == "=" else share / total))
        found = found if sign.text == "=" else all_of(total > 0, found)
    else:
        found = p.formula()
    p.finish()
    p.plain_w += ["w"] * (words[0] == "w")
    return p.of_sort(found, "f", start)


def _asked_for(parsers: Sequence[Parser], hypotheses: Sequence[Expr]) -> list[Expr]:
    """The hypothesis on w that a load has asked for. A statement has one w, so there is at most one."""
    asked = {formula: name for p in parsers for formula, name in p.assignments.items()}
    if len(asked) > 1:
        raise InputError(
            f"a statement has one w, and this names both {' and '.join([*asked.values()][:2])}; "
            "compare with the loads L_Com, L_Shu, L_Even and L_Opt, which do not depend on it"
        )
    new = [formula for formula in asked if formula not in hypotheses]
    if new and (plain := [name for p in parsers for name in p.plain_w]):
        name = asked[new[0]]
        raise InputError(
            f"a statement has one w, and this has both {name} and {plain[0]} for any w; "
            f'if w is {name} throughout, add --given "w = {name}"'
        )
    return new
