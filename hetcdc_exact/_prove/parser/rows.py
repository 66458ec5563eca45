r"""Turn the rows of a display into one formula.

A row either goes on with the one above, as ``&\le c`` does, or states a relation of its own. The hard case is
a row that starts with a minus sign, which can do either. Its alignment decides, or else it is refused.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from hetcdc_exact._prove.parser.layout import GAP, LABEL, Mark
from hetcdc_exact._prove.parser.source import Source
from hetcdc_exact._prove.parser.tokens import (
    OPENING,
    RELATIONS,
    Token,
    bracket_at,
    implied,
    outside_brackets,
    until,
    words_outside_brackets,
)

_PUNCTUATION = (".", ",", ";")
_CONNECTIVES = ("and", "or", "⇒", "exactly when", "if", "else", "for", ":", ",")
_ANY_RELATION = (*RELATIONS, "in", "not in", "within", "strictly within")
_INFIX = (*_ANY_RELATION, "*", "/", "^", "and", "or", "⇒", ":", "union", "without")
_BEFORE_OPERAND = (*_INFIX, *_CONNECTIVES, "+", "-", "_", *OPENING)
_NUMBER = re.compile(rf"\({LABEL}\)")
_LEADER = re.compile(r"\S\S|\S\s+\S\s+\S")  # two dashes that touch, or three
_DASHED_NUMBER = re.compile(rf"(?P<dashes>(?:[-–−]\s*)+)\((?P<label>{LABEL})\)")


def arranged(source: Source, tokens: list[Token]) -> list[Token]:
    """The statements with "and" between them, each without punctuation and with its quantifier first."""
    _refuse_dashed_number(source, tokens)
    statements = _statements(source, tokens)
    for place, statement in enumerate(statements):
        _refuse_doubtful_and(source, statement)
        if len(statements) > 1:
            _refuse_connective_between_rows(source, statement, statements[place - 1 if place else 1])
    if len(statements) == 1:
        return _with_quantifier_first(statements[0])
    found: list[Token] = []
    for statement in statements:
        start, end = statement[0].start, statement[-1].end
        found += [implied("and", start), implied("(", start)]
        found += [*_with_quantifier_first(statement), implied(")", end)]
    return found[1:]


def _at_same_depth(tokens: Sequence[Token]) -> list[Token]:
    """The last tokens, back to where their bracket or their relation starts, less those in other brackets."""
    found, depth = list[Token](), 0
    for token in reversed(tokens):
        depth += (token.text in OPENING.values()) - (token.text in OPENING)
        if depth < 0 or (depth == 0 and token.text in _CONNECTIVES):
            break
        if depth == 0:
            found.append(token)
    return found[::-1]


def rest_of_row(source: Source, tokens: Sequence[Token]) -> Sequence[Token]:
    """The first tokens, up to where their row, their bracket or their relation ends."""
    return until(tokens[: _row_length(source, tokens)], _CONNECTIVES)


def parts_relations(source: Source, earlier: Sequence[Token], later: Sequence[Token]) -> bool:
    """Whether the text would be two relations if it were cut between these two runs of tokens."""
    has_earlier = any(token.text in _ANY_RELATION for token in _at_same_depth(earlier))
    return has_earlier and not {*_ANY_RELATION}.isdisjoint(words_outside_brackets(rest_of_row(source, later)))


def turns_round(earlier: Sequence[Token], later: Sequence[Token]) -> bool:
    """Whether the relations on the two sides of a cut point opposite ways, as those of a chain do not."""
    ways = {token.text[0] for token in (*_at_same_depth(earlier), *until(later, _CONNECTIVES))}
    return {"<", ">"} <= ways


def _statements(source: Source, tokens: list[Token]) -> list[list[Token]]:
    found, outside = [tokens[:1]], set(outside_brackets(tokens))
    for place, token in enumerate(tokens[1:], 1):
        is_new_row = Mark.ROW in source.before(token) and place in outside
        if is_new_row and _starts_statement(source, found[-1], tokens[place:]):
            found.append([])
        elif token.text == "-":
            _refuse_minus_after_sign_or_number(source, found[-1], tokens[place:])
            _refuse_doubtful_minus(source, found[-1], tokens[place:])
        found[-1].append(token)
    return found


def _starts_statement(source: Source, earlier: list[Token], later: list[Token]) -> bool:
    """Whether the row with which ``later`` begins says something of its own."""
    last, first = earlier[-1].text, later[0].text
    if first == "for":  # A quantifier with no formula after it belongs to the row above.
        return not {":", ","}.isdisjoint(words_outside_brackets(later[: _row_length(source, later) - 1]))
    if first in _INFIX or first in OPENING.values() or first in _PUNCTUATION:
        return False
    if last in _PUNCTUATION:
        return True
    if last in _BEFORE_OPERAND:
        return False
    if first in ("+", "-"):
        return parts_relations(source, earlier, later) and _is_aligned(source, rest_of_row(source, later))
    row = later[: _row_length(source, later)]
    is_aside = first == "(" and len(bracket_at(later)) == len(_without_punctuation(row))
    if is_aside and {*_CONNECTIVES}.isdisjoint(words_outside_brackets(row[1:])):
        return False  # (K > 2) may be a condition on the row above.
    is_named_formula = len(row) == 1 and len(first) > 1
    return is_named_formula or any(token.text in _ANY_RELATION for token in row)


def _row_length(source: Source, tokens: Sequence[Token]) -> int:
    return next((n for n, token in enumerate(tokens) if n and Mark.ROW in source.before(token)), len(tokens))


def _is_aligned(source: Source, tokens: Sequence[Token]) -> bool:
    """Whether there is an & beside the first relation, so that all before it is in the left column."""
    for place in outside_brackets(tokens):
        if tokens[place].text in _ANY_RELATION:
            return any(Mark.COLUMN in source.before(token) for token in tokens[place : place + 2])
    return False


def _refuse_doubtful_minus(source: Source, earlier: list[Token], later: list[Token]) -> None:
    r"""In ``a \le b \quad -c \le d``, the minus sign may subtract c, or start a second relation."""
    last, minus, gap = earlier[-1], later[0], source.before(later[0])
    if last.text in _BEFORE_OPERAND or not gap & (GAP | Mark.LINE):
        return
    if Mark.ROW in gap:
        subtracts = Mark.COLUMN in gap and _is_aligned(source, earlier)
    else:  # with as much space on each side
        subtracts = len(later) > 1 and gap & (GAP | Mark.LINE) == source.before(later[1]) & (GAP | Mark.LINE)
    if not subtracts and parts_relations(source, earlier, later):
        offers = {
            "two relations": source.joined(last, minus, " and "),
            "a subtraction": source.joined(last, minus, " "),
        }
        raise source.doubt(minus, "this minus sign may subtract, or start another relation", offers)


def _refuse_minus_after_sign_or_number(source: Source, earlier: list[Token], later: list[Token]) -> None:
    """Refuse a minus sign that may repeat the one before, be part of ±, or follow the equation's number."""
    last, minus, gap = earlier[-1], later[0], source.before(later[0])
    if last.text == "-" and Mark.ROW in gap:  # Some styles repeat the sign after a break.
        offers = {"one minus sign": source.replaced([last], ""), "two": source.joined(last, minus, " ")}
        raise source.two_ways([last, minus], offers)
    is_spaced = minus.end < later[1].start if later[1:] else True
    if last.text == "+" and last.end == minus.start and is_spaced:
        offers = {"a subtraction": source.replaced([last, minus], "-")}
        raise source.doubt(last, "'+-' may stand for ±; state each of the two bounds", offers)
    follows_number = _NUMBER.fullmatch(source.page.text[earlier[0].start : last.end].replace(" ", ""))
    if follows_number and (gap & GAP or (last.end < minus.start and not is_spaced)):
        offers = {
            "the equation's number": source.replaced(earlier, ""),
            "a term": source.replaced(earlier, source.typed(earlier[1:-1])),
        }
        raise source.two_ways(earlier, offers)


def _refuse_doubtful_and(source: Source, statement: list[Token]) -> None:
    """In "A or B, and C", the comma or a break may overrule that "and" binds more tightly than "or"."""
    if {"or", "⇒"}.isdisjoint(words_outside_brackets(statement)):
        return
    for place in outside_brackets(statement[:-1]):
        word, last = statement[place], statement[place - 1]
        if place > 1 and word.text == "and" and (last.text == "," or Mark.ROW in source.before(word)):
            first, second = statement[: place - (last.text == ",")], statement[place + 1 :]
            two = f"({source.typed(first)}) and ({source.typed(_without_punctuation(second))})"
            offers = {
                "two statements": source.replaced(statement, two),
                "that it joins only its neighbours": source.joined(first[-1], word, " "),
            }
            raise source.doubt(word, 'how much does this "and" join?', offers)


def _refuse_connective_between_rows(source: Source, statement: list[Token], other: list[Token]) -> None:
    """An arrow or an "or" that starts or ends a row may speak of one row on each side, or of several."""
    for place in outside_brackets(statement):
        word = statement[place]
        if word.text in ("or", "⇒") and any(
            Mark.ROW in source.before(t) for t in statement[place : place + 2]
        ):
            first, second = sorted((statement, other), key=lambda tokens: tokens[0].start)
            offers = {
                "the other rows too": source.joined(_without_punctuation(first)[-1], second[0], " and "),
                "only its neighbours": source.bracketed(_without_punctuation(statement)),
            }
            raise source.doubt(word, f"which rows does {source.quoted([word])} speak of?", offers)


def _refuse_dashed_number(source: Source, tokens: list[Token]) -> None:
    """In ``a <= b ---(1)``, the dashes may only lead to the equation's number."""
    for found in _DASHED_NUMBER.finditer(source.page.text):
        earlier = [token for token in tokens if token.start < found.start()]
        number = [token for token in tokens if found.start() <= token.start < found.end()]
        later = [token for token in tokens if token.start >= found.end() and token.text not in _PUNCTUATION]
        ends_row = not later or source.before(later[0]) & (GAP | Mark.LINE)
        if not (earlier and number and ends_row) or earlier[-1].text in _BEFORE_OPERAND:
            continue
        if source.before(number[0]) & (GAP | Mark.LINE) or _LEADER.search(found["dashes"]):
            offers = {
                "the equation's number": source.replaced(number, ""),
                "a term": source.replaced(number, found["dashes"] + found["label"]),
            }
            raise source.two_ways(number, offers)


def _without_punctuation(tokens: list[Token]) -> list[Token]:
    """Drop the comma or full stop that ends a sentence, even from a number such as "1."."""
    while len(tokens) > 1 and tokens[-1].text in _PUNCTUATION:
        tokens = tokens[:-1]
    if tokens and (last := tokens[-1]).kind == "number" and last.text.endswith("."):
        return [*tokens[:-1], last._replace(text=last.text[:-1], end=last.end - 1)]
    return tokens


def _with_quantifier_first(tokens: list[Token]) -> list[Token]:
    """Turn ``a <= b, for k in [K]`` into ``for k in [K]: a <= b``."""
    tokens = _without_punctuation(tokens)
    tokens = [t for t, after in pairwise(tokens) if t.text != "," or after.text != "and"] + tokens[-1:]
    place = next((n for n in reversed([*outside_brackets(tokens)]) if tokens[n].text in ("for", ":")), 0)
    if not place or tokens[place].text != "for" or tokens[place - 1].text in (":", "and", "or", "⇒"):
        return tokens
    return [*tokens[place:], implied(":", tokens[-1].end), *_with_quantifier_first(tokens[:place])]
