"""Moves that replace one part of a goal by a known bound on it, or by its factors."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import inf

from hetcdc_exact._logic.cost import parts
from hetcdc_exact._logic.tactics import rules, structure
from hetcdc_exact._logic.tactics.context import Context, by_formula, linearly
from hetcdc_exact._logic.tactics.prover import Continuation
from hetcdc_exact._logic.tactics.structure import discharged
from hetcdc_exact._logic.trusted import laws
from hetcdc_exact._logic.trusted.expressions import ONE, ZERO, Expr, as_index, build, euler
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.terms import substitute, subterms
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._prove.prover.algebra import as_term, denominators, factored, negated, replaced, times
from hetcdc_exact._prove.prover.certify import Fact, certify
from hetcdc_exact._prove.prover.interface import Prover
from hetcdc_exact._prove.prover.patterns import in_order, unknowns
from hetcdc_exact._prove.prover.work import THIRD, THOROUGH

_LONGEST_CHAIN = 40  # terms that are visited from one side: the paper's longest chain has ten
_MOST_REPLACEMENTS = 8  # that are tried for one goal, since each leads to a subgoal of its own
_MOST_INDICES = 8  # nodes at which a set in a bound may start or end; every pair of them is tried


def by_chain(prover: Prover, context: Context, goal: Expr) -> Theorem | None:
    """Prove a <= z by a chain a <= b <= ... <= z of known relations, and likewise for < and =."""
    lookup, links = prover.lookup(context), dict[Expr, Fact]()
    for way in (0, 1):
        reached = [goal.args[way]]
        for term in reached:
            for fact in lookup.bounds(term, near=unknowns(goal)) if term.op != "const" else ():
                e = fact.formula
                if term in e.args and (e.op == "=" or (e.args[way] is term and goal.op != "=")):
                    other = e.args[e.args[0] is term]
                    if other not in reached and len(reached) < _LONGEST_CHAIN:
                        reached.append(other)
                    links[e] = fact
        if goal.args[1 - way] in reached:
            facts = [fact for e, fact in links.items() if set(e.args) <= set(reached)]
            if goal.op != "=":
                return certify(goal, facts, (), (), 0, prover.work)
            return linearly(goal, by_formula(*filter(None, (fact.derive() for fact in facts))))
        if goal.args[0].op != "const":
            break
    return None


def _pieces(e: Expr) -> set[Expr]:
    """Return the symbols, folds and conditionals that occur anywhere in ``e``."""
    return {part for part in subterms(e) if part.op in ("app", "sum", "product", "max", "if")}


def _indices(prover: Prover, context: Context, goal: Expr) -> list[Expr]:
    """Return the nodes worth trying in a rule.

    They are 1, K, those that the goal or a hypothesis names, and the model's landmarks, such as r.
    """
    pieces = in_order(p for e in (goal, *prover.given(context)) if e.op != "all" for p in _pieces(e))
    named = (x for p in pieces if p.op != "if" for x in p.args[:2] if x.integer and not x.loose)
    return list(dict.fromkeys(map(as_index, [ONE, K, *named, *prover.book.model.landmarks])))[:_MOST_INDICES]


def by_replacing(
    prover: Prover, context: Context, goal: Expr, prove: Continuation
) -> Iterator[Theorem | None]:
    """Yield attempts that replace one side or one atom of the goal by a bound on it, or by an equal term.

    A replacement is tried only if the new goal still holds on the samples. This is how definitions are
    unfolded, and how a set of nodes is chosen in a bound that holds for every set, such as Lemma 1.
    """
    lookup, indices = prover.lookup(context), _indices(prover, context, goal)
    familiar = set[Expr]().union(*map(_pieces, (goal, *prover.given(context))))
    options: dict[Expr, tuple[tuple[float, ...], Expr, Fact]] = {}
    whole = [*goal.args, *in_order(unknowns(goal))]
    compound = [part for part in subterms(goal) if part.op == "+" and not part.loose and part not in whole]
    for old in dict.fromkeys([*whole, *compound]):
        if old.op in ("const", "var") or old.integer or old.data in (*prover.book.everyday, euler):
            continue
        for fact in lookup.bounds(old, indices if not old.args else (), unknowns(goal)):
            e = fact.formula
            new = e.args[e.args[0] is old]
            if old not in e.args or old in subterms(new) or (goal.op == "=" and e.op != "="):
                continue
            if old in compound and (e.op != "=" or parts(new) >= parts(old)):
                continue
            changed = substitute(goal, {old: new}) if e.op == "=" else replaced(goal, old, new)
            # Prefer a new term that brings in few parts which the goal and its hypotheses do not have.
            # An equal term is worth trying if it is a definition, or if the goal has most of its parts.
            strange = len(_pieces(new) - familiar) - len(_pieces(new) & familiar) / 2
            rank = (-inf if old in compound else strange, fact.cost, parts(new))
            if changed not in options and (e.op != "=" or e.args[0] is old or strange <= 0):
                options[changed] = rank, old, fact
    tried = 0
    for changed, (_, old, fact) in sorted(options.items(), key=lambda option: option[1][0]):
        steps = [goal.args[0] <= changed.args[0], changed.args[1] <= goal.args[1]]
        wanted = [
            changed,
            *(d > 0 for d in denominators(changed)),
            *(steps if fact.formula.op != "=" else ()),
        ]
        if tried < _MOST_REPLACEMENTS and all(prover.samples.allow(context, e, goal) for e in wanted):
            tried += 1
            # Putting one name for another, as L_lower for L_star, leaves the goal as hard as it was.
            renamed = not any(side.args for side in fact.formula.args)
            then = partial(prover.prove, effort=THOROUGH) if renamed and prove is prover.quickly else prove
            yield prover.work.share(
                THIRD, partial(_replacing, prover, context, goal, changed, old, fact, then)
            )


def _replacing(
    prover: Prover, context: Context, goal: Expr, changed: Expr, old: Expr, fact: Fact, prove: Continuation
) -> Theorem | None:
    """Prove ``changed``, which is the goal with ``old`` replaced as ``fact`` allows, and from it the goal."""
    if (known := fact.derive()) is None:
        return None
    if known.formula.op == "=":
        new = known.formula.args[known.formula.args[0] is old]
        same = partial(linearly, facts=by_formula(known))
        left, right = (discharged(rules.law(laws.replacement, side, old, new), same) for side in goal.args)
        found = left and right and prove(context, changed)
        return structure.carried(found, left, right) if found and left and right else None
    inner = context.add(known)
    steps = [
        prover.directly(inner, e) for e in (goal.args[0] <= changed.args[0], changed.args[1] <= goal.args[1])
    ]
    found = prove(context, changed) if all(steps) else None
    return found and linearly(goal, by_formula(found, *filter(None, steps)))


def by_factoring(prover: Prover, context: Context, goal: Expr, prove: Continuation) -> Theorem | None:
    """Factor the difference of the two sides, and find the sign of each factor."""
    slack = goal.args[1] - goal.args[0]
    if (found := factored(prover.work, slack)) is None or len(found[1]) + len(found[2]) < 2:
        return None
    number, signs = found[0].data, dict[Expr, Theorem]()
    sides: list[list[Expr]] = [[], []]
    for side, polynomials in enumerate(found[1:]):
        for place, p in enumerate(polynomials):
            op = "<" if side else goal.op
            if op == "<=" and polynomials.count(p) % 2 == 0:  # each pair is a square
                sides[side] += [as_term(p) * as_term(p)] * (polynomials[:place].count(p) % 2)
                continue
            for sign, factor in ((1, as_term(p)), (-1, as_term(negated(p)))):
                if theorem := prove(context, build(op, ZERO, factor)):
                    signs[theorem.formula], number = theorem, number * sign
                    sides[side].append(factor)
                    break
            else:
                return None
    if number < 0:
        return None

    def signed(e: Expr) -> Theorem | None:
        return signs.get(e) or context.plainly(e) or structure.sign(e, signed)

    whole = signed(build(goal.op, ZERO, times(sides[0]) / times(sides[1])))
    same = prover.from_facts(
        context, build("=", slack, number * (times(sides[0]) / times(sides[1]))), [], signs
    )
    return whole and same and linearly(goal, by_formula(whole, same))


def by_each_value(
    prover: Prover, context: Context, goal: Expr, prove: Continuation
) -> Iterator[Theorem | None]:
    """Yield attempts for a goal that holds a maximum.

    The goal is rearranged to "maximum <= bound". That is proved for each value that the maximum is taken
    over.
    """
    for atom in in_order(unknowns(goal)):
        defined = atom.op == "app" and atom.data.body is not None and atom.data.body.op == "max"
        if not (defined or atom.op == "max") or any(atom in unknowns(d) for d in denominators(goal)):
            continue
        at_zero, at_one = (replaced(goal.args[1] - goal.args[0], atom, x) for x in (ZERO, ONE))
        alone = goal.args[0] is atom and atom not in unknowns(goal.args[1])
        bound = goal.args[1] if alone else at_zero / (at_zero - at_one)
        slope = prover.directly(context, at_zero - at_one > 0)
        if slope is None:
            continue
        known = [rules.law(laws.definition, atom)] if defined else []
        maximum = known[0].formula.args[1] if defined else atom
        found = discharged(
            rules.law(laws.least_bound, maximum, bound, goal.op == "<"), partial(prove, context)
        )
        yield found and prover.from_facts(context, goal, [found, *known], by_formula(slope))
