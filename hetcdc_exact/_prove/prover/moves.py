"""The moves on one relation, in the order in which they are tried, for each level of effort.

Each level is a generator that yields one attempt after another: a theorem, or None. The first theorem ends
it. A costly move gets only a share of the work that is left, so that it cannot starve the moves after it.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice

from hetcdc_exact._logic.evaluation.symbols import written
from hetcdc_exact._logic.tactics import rules, structure
from hetcdc_exact._logic.tactics.context import Context, apply_all
from hetcdc_exact._logic.tactics.prover import split_cases
from hetcdc_exact._logic.trusted import laws, real_laws
from hetcdc_exact._logic.trusted.expressions import Expr, euler, real_power
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.polynomials import atoms
from hetcdc_exact._logic.trusted.terms import opposites
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._prove.prover import bounds, folds, induction, pieces, powers, small_clusters
from hetcdc_exact._prove.prover.interface import Prover
from hetcdc_exact._prove.prover.patterns import in_order, unknowns
from hetcdc_exact._prove.prover.survey import Survey, SurveyOfMoments
from hetcdc_exact._prove.prover.work import EVERYTHING, HALF, QUARTER, QUICK, THIRD, THOROUGH

_MOST_SPLITS = 3  # conditions of known bounds on which a proof by cases is tried; each adds two subgoals
# A survey's reach is how many atoms it takes in besides the goal's own. More atoms bring more facts, but they
# also make the linear program larger. So the thorough level tries a short reach before a long one.
_QUICK_REACH = 8
_THOROUGH_REACH = 4
_MOMENT_REACHES = (0, 3, 10)

Ways = Iterator[Theorem | None]


def direct(prover: Prover, context: Context, goal: Expr) -> Ways:
    """Yield the cheapest attempts.

    They use the facts about the goal's own atoms, follow chains of known relations, and compare the matching
    parts of the two sides.
    """
    here, near = partial(prover.directly, context), Survey(prover, context, goal)
    yield context.plainly(goal)
    yield powers.by_definition(prover, context, goal)
    if goal is (euler[()] > 0):
        yield rules.conjuncts(rules.law(real_laws.log_values))[1]
    if structure.is_sign(goal) and goal.args[1].op in ("*", "/", "product", "max"):
        yield structure.sign(goal, here)
    yield near.identity() if goal.op == "=" else near.linearly()
    yield bounds.by_chain(prover, context, goal)
    if structure.is_sign(goal):
        yield structure.sign(goal, here)
    yield folds.against_one(goal, here)
    yield pieces.by_pieces(prover, context, goal)
    for condition in near.own_splits():
        yield split_cases(context, goal, condition, prover.directly, prover.directly)
        break
    if goal.op != "=":
        yield near.certify(0)
    yield from structure.alike(goal, here)
    if goal.op == "=":
        yield structure.discharged(
            rules.law(laws.antisymmetry, *goal.args), partial(prover.near_facts, context)
        )
        return
    yield near.certify(1)
    if any(a.data is real_power for a in atoms(goal)):
        yield powers.by_inverse(prover, context, goal)
    yield bounds.by_factoring(prover, context, goal, prover.directly)


def quick(prover: Prover, context: Context, goal: Expr) -> Ways:
    """Yield attempts that also use facts about related atoms, and that multiply sums out."""
    if goal.op == "=":
        yield SurveyOfMoments(prover, context, goal).identity()
        yield _both_ways(prover, context, goal, QUICK)
        return
    linked, near = Survey(prover, context, goal, reach=_QUICK_REACH), SurveyOfMoments(prover, context, goal)
    yield prover.work.share(THIRD, lambda: near.certify(0))
    yield prover.work.share(THIRD, lambda: linked.certify(0))
    yield prover.work.share(THIRD, lambda: near.certify(1))
    for condition in near.own_splits():
        yield split_cases(context, goal, condition, prover.quickly, prover.quickly)
        break


def _both_ways(prover: Prover, context: Context, goal: Expr, effort: int) -> Theorem | None:
    """Prove a = b by proving a <= b and b <= a."""
    left, right = goal.args
    up = prover.prove(context, left <= right, effort)
    down = up and prover.prove(context, right <= left, effort)
    return apply_all(rules.law(laws.antisymmetry, left, right), up, down) if up and down else None


def thorough(prover: Prover, context: Context, goal: Expr) -> Ways:
    """Yield attempts that change the goal.

    They write a small cluster out node by node, replace one term by a bound or by its definition, take
    logarithms, or use facts that are further from the goal.
    """
    quickly, again = partial(prover.in_part, QUARTER, QUICK), partial(prover.prove, effort=THOROUGH)
    if any(a.op == "if" for a in atoms(goal)) and not small_clusters.has_few_nodes(context):
        for condition in islice(Survey(prover, context, goal).own_splits(), 1):
            yield prover.work.share(HALF, partial(split_cases, context, goal, condition, again, again))
    if small_clusters.has_few_nodes(context):
        in_full = partial(small_clusters.written_out, prover, prove=prover.quickly)
        yield prover.work.share(HALF, partial(pieces.by_pieces, prover, context, goal, in_full))
        yield from bounds.by_each_value(prover, context, goal, partial(prover.in_part, HALF, THOROUGH))
        yield prover.work.share(HALF, partial(in_full, context, goal))
    yield _first(prover, THIRD, bounds.by_replacing(prover, context, goal, prover.directly))
    yield from structure.alike(goal, partial(quickly, context))
    if any(a.op in ("sum", "product") for a in atoms(goal)):
        yield _first(prover, QUARTER, induction.by_induction(prover, context, goal, prover.directly))
    if goal.op == "=":
        yield _first(prover, THIRD, bounds.by_replacing(prover, context, goal, prover.quickly))
        yield prover.work.share(THIRD, partial(_both_ways, prover, context, goal, THOROUGH))
        return
    if any(a.data is real_power or a.op == "product" for a in atoms(goal)):
        yield powers.by_inverse(prover, context, goal, partial(quickly, context))
    yield from bounds.by_each_value(prover, context, goal, partial(prover.in_part, HALF, THOROUGH))
    yield bounds.by_factoring(prover, context, goal, quickly)
    own, near, far = [SurveyOfMoments(prover, context, goal, reach) for reach in _MOMENT_REACHES]
    for survey in (near, Survey(prover, context, goal, reach=_THOROUGH_REACH), far):
        yield from (prover.work.share(THIRD, partial(survey.certify, degree)) for degree in (0, 1))
    yield _first(prover, THIRD, bounds.by_replacing(prover, context, goal, prover.quickly))
    for survey in (Survey(prover, context, goal), own, far):
        yield prover.work.share(THIRD, partial(survey.certify, 2))


def everything(prover: Prover, context: Context, goal: Expr) -> Ways:
    """Yield the costliest attempts.

    They split into cases, use induction, compare the two sides term by term, or replace a second term.
    """
    thoroughly, near = partial(prover.prove, effort=THOROUGH), SurveyOfMoments(prover, context, goal)
    lookup = prover.lookup(context)
    blocking = [c for a in in_order(unknowns(goal)) if not a.integer for c in lookup.open_conditions(a)]
    blocking = sorted(dict.fromkeys(blocking), key=blocking.count, reverse=True)[:_MOST_SPLITS]
    conditions = dict.fromkeys([*near.own_splits(), *blocking, *prover.book.model.splits(goal, near.indices)])
    open_ = [c for c in conditions if not any(map(context.plainly, (c, *opposites(c))))]

    def by_inverse() -> Ways:
        if goal.op != "=" and any(a.data is real_power for a in atoms(goal)):
            yield powers.by_inverse(prover, context, goal, partial(prover.in_part, HALF, THOROUGH, context))

    def by_cases(effort: int) -> Ways:
        for condition in open_:
            again = partial(prover.prove, effort=effort)
            yield prover.work.share(THIRD, partial(split_cases, context, goal, condition, again, again))

    for ways in (
        by_cases(QUICK),
        induction.by_induction(prover, context, goal, prover.quickly),
        _as_one_sum(prover, near) if goal.op != "=" else iter(()),
        by_inverse(),
        by_cases(THOROUGH),
        bounds.by_replacing(prover, context, goal, thoroughly),
        structure.alike(goal, partial(prover.in_part, HALF, THOROUGH, context)),
        induction.by_induction(prover, context, goal, thoroughly),
    ):
        yield _first(prover, HALF, ways)


def _as_one_sum(prover: Prover, survey: Survey) -> Ways:
    """Write the goal's slack as one sum over the nodes, and try to prove that no term is negative."""
    goal, (total, loads) = survey.goal, prover.book.model.total_of_loads.args
    sums = {a: a for a in atoms(goal) if a.op == "sum" and a.args[:2] == loads.args[:2]}
    if not sums:
        return
    inside, shares = survey.place.range(*loads.args[:2]), prover.book.model.shares
    each = partial(prover.in_part, HALF, EVERYTHING, inside.place.context)
    weights = [1 / K, *([shares[inside.k]] if shares in written(goal) else [])]
    ways = (folds.as_one_sum(goal, inside, s, w) for s in (sums | {total: loads}, sums) for w in weights)
    for body in dict.fromkeys(ways):
        if (found := inside.summed(body, goal.op == "<", each, 0).derive()) is not None:
            yield prover.quickly(survey.context.add(found), goal)


def _first(prover: Prover, parts: int, ways: Ways) -> Theorem | None:
    """Return the first proof that these attempts give within 1/``parts`` of the work, or None."""
    return prover.work.share(parts, lambda: next(filter(None, ways), None))
