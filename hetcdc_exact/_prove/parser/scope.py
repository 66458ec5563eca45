"""How far a quantifier, an arrow or a chain of relations reaches, and the texts that leave that in doubt."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from hetcdc_exact._logic.trusted.expressions import ONE, Expr
from hetcdc_exact._logic.trusted.terms import all_of
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._prove.parser import ranges
from hetcdc_exact._prove.parser.forms import TRUE, Range
from hetcdc_exact._prove.parser.layout import Mark
from hetcdc_exact._prove.parser.tokens import RELATIONS, Token, outside_brackets, until

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser.grammar import Parser


def quantified(p: Parser) -> Expr:
    """What follows "for": a range and a formula."""
    mark, word = len(p.behind) - 1, p.previous
    with p.nested(), p.names.scope():
        over = ranges.read_range(p)
        heading = p.behind[mark:]
        colon, mark = p.expect(":", ","), len(p.behind)
        formula = p.part(p.formula, "f")
    ranges.require_nodes(p, word, over, formula)
    body = p.behind[mark:]
    outside = [body[place] for place in outside_brackets(body)]
    arrow = next((token for token in outside if token.text == "⇒"), None)
    if (
        arrow
        and body[0].text not in ("for", "if")
        and over.index in formula.args[0].free - formula.args[1].free
    ):
        cut = body.index(arrow)
        quantifier, premise, conclusion = p.typed(heading), p.typed(body[:cut]), p.typed(body[cut:])
        offers = {
            "that the premise holds for all": f"({quantifier}: {premise}) {conclusion}",
            "that one is enough": f"{quantifier}: ({premise} {conclusion})",
        }
        whole = {meaning: p.replaced([*heading, *body], new) for meaning, new in offers.items()}
        raise p.doubt(arrow, f"does {p.quoted(heading)} reach past this arrow?", whole)
    was_last = colon.start == colon.end
    if was_last and formula.op == "and" and any(token.text == "and" for token in outside):
        return p.check_size(word, _over_its_parts(over, formula))
    return p.check_size(word, p.built(word, over.for_all, formula))


def _over_its_parts(over: Range, conjunction: Expr) -> Expr:
    """Return "for all" of the conjunction, leaving outside it the parts that do not use the index.

    In "S > 1 and m_k < 1/2 for k in [r]", S > 1 is then claimed even if the range is empty. If the range is
    all the nodes, or no part uses the index, the conjunction stays whole.
    """
    inside = [part for part in conjunction.args if over.index in part.free]
    is_never_empty = over.low is ONE and over.high is K and over.condition is TRUE
    if is_never_empty or not inside:
        return over.for_all(conjunction)
    outside = [part for part in conjunction.args if over.index not in part.free]
    return all_of(*outside, over.for_all(all_of(*inside)))


def refuse_second_arrow(p: Parser, premise: Sequence[Token]) -> None:
    """To a logician, A ⇒ B ⇒ C says that A and B give C. In a derivation it says that each gives the next."""
    middle = until(p.ahead, ("⇒", ":"))
    if middle and p.peek(len(middle)) == "⇒":
        rest = until(p.ahead, ())
        both = f"({p.typed([*premise, *middle])}) and ({p.typed(rest)})"
        offers = {
            "that each gives the next": p.replaced([*premise, *rest], both),
            "that the first two give the last": p.bracketed(rest),
        }
        raise p.doubt(p.ahead[len(middle)], "a chain of arrows can be read in two ways", offers)


def refuse_doubtful_link(p: Parser, chain: Sequence[Token]) -> None:
    """Refuse the relation that comes next, if it is not clear what stands on its left."""
    sign = p.next
    if sign.text == "!=" and p.is_latex and p.touches() and p.text[sign.start] == "!":
        offers = {"that they differ": p.replaced([sign], r" \ne ")}
        raise p.doubt(sign, "in LaTeX, != is a factorial and =; write n! as Product(k, 1, n, k)", offers)
    places = [place for place in outside_brackets(chain) if chain[place].text in RELATIONS]
    earlier = {chain[place].text[0] for place in places}
    turns_round = {"<": ">", ">": "<"}.get(sign.text[0]) in earlier and p.before(sign) & (
        Mark.ROW | Mark.LINE
    )
    if turns_round or (sign.text == "!=" and "!" in earlier):
        sides = {"the first": chain[: places[0]], "the latest": chain[places[-1] + 1 :]}
        offers = {
            f"{which} of them": p.joined(p.previous, sign, f" and {p.typed(side)} ")
            for which, side in sides.items()
        }
        raise p.doubt(sign, f"which of the earlier sides does {p.quoted([sign])} speak of?", offers)
