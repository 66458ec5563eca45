"""The clusters that are drawn for a statement, which are made to meet its hypotheses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import lcm
from random import Random

from hetcdc_exact._logic.evaluation.symbols import reads, written
from hetcdc_exact._logic.trusted.expressions import FORMULAS, RELATIONS, Expr, real_power
from hetcdc_exact._logic.trusted.terms import implies, subterms
from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._worst_case import estimator, meter
from hetcdc_exact._worst_case.classes import Classes, NodeClass, node_count, with_shares
from hetcdc_exact._worst_case.problem import Bound, Objective
from hetcdc_exact._worst_case.space import Space
from hetcdc_exact._worst_case.statements import USUAL_NODES, Statement
from hetcdc_exact.errors import InputError, InputTypeError, LimitError

LEAST_LOAD_NODES = 200
"""The largest K in a search with L_star. Past it, the interval for L_star widens, and shows nothing more."""

# A drawn cluster is moved towards the hypotheses. More moves meet narrower hypotheses, and leave fewer steps
# for the climb. The second limit is for statements that cost several steps for each move.
_DESCENT_MOVES, _DESCENT_STEPS = 150, 600
_SOLVED_NODES = 16  # the largest K at which an equation in L_A or the like is solved; exact loads grow long
_SLOPE_STEP = Fraction(1, 10**6)  # any step gives a linear equation's slope; a small one keeps m in range
_EXACT_PARTS_PER_STEP = 100  # of the budget, where an equation is evaluated in fractions and not in floats
# If w takes n-th roots of m, each m is made an n-th power, so that w is rational. Its denominator is then an
# n-th power too, so n is limited, and so are the digits of that denominator.
_HIGHEST_ROOT, _POWER_DIGITS = 6, 8
_COARSEST_ROOT = 10  # the root of a short m may still have a denominator this large, so that it stays near m


def objective(target: Expr, given: Sequence[Expr], bound: Bound | None, least: int, most: int) -> Objective:
    """Return what to maximise for a target in the notation, with K from ``least`` to ``most``.

    That is the value of a term, or the ratio of an inequality's two sides.
    """
    for hypothesis in given:
        if not isinstance(hypothesis, Expr) or hypothesis.op not in FORMULAS:
            raise InputTypeError(f"a hypothesis is a formula such as a <= b, not {quoted(hypothesis)}")
    statement = Statement(implies(*given, target if target.op in FORMULAS else target <= 1))
    if target.op in FORMULAS:
        if bound:
            raise InputError("an inequality takes no bound; put the constant into its right side")
        if (kinds := set(_asserted(statement.conclusion))) not in ({"<"}, {"<="}):
            raise InputError(
                "search takes inequalities that are all strict or all not; prove takes any statement"
            )
        bound = Bound(Fraction(1), strict=kinds == {"<"})
    if statement.stand_ins:
        raise InputError(
            f"{statement.stand_ins[0]} has no known value for a cluster, so it cannot be searched"
        )
    if statement.sizes and (
        statement.sizes[-1] < min(least, USUAL_NODES) or most < statement.sizes[0] <= USUAL_NODES
    ):
        raise InputError(f"the hypotheses allow no K from {least:,} to {most:,}")
    estimated = statement.can_estimate and not statement.has_least_load
    most = min(most, LEAST_LOAD_NODES) if statement.has_least_load else most
    space = space_for(statement, least, most)
    if statement.has_least_load and space.least_nodes > LEAST_LOAD_NODES:
        raise LimitError(
            f"this search needs {space.least_nodes:,} nodes or more, and with L_star the limit is "
            f"{LEAST_LOAD_NODES}"
        )
    return Objective(statement.ratio, statement.score if estimated else None, bound, space, metered=True)


def _asserted(e: Expr) -> Iterator[str]:
    """Yield the operator, such as "<=", of each relation that a conclusion asserts."""
    if e.op in RELATIONS:
        yield e.op
    else:
        for part in e.args if e.op == "and" else e.args[-1:]:
            yield from _asserted(part)


def space_for(statement: Statement, least: int, most: int) -> Space:
    """The clusters to visit, with K in this range as far as the hypotheses allow."""
    if sizes := statement.sizes:
        least, most = max(least, sizes[0]), min(most, sizes[-1] if sizes[-1] < USUAL_NODES else most)
    most = max(least, min(most, statement.most_nodes))
    if not statement.can_estimate:
        return Space(least, most, statement.free_w)
    return StatementSpace(least, most, statement.free_w, statement=statement)


def is_cluster(classes: Classes) -> bool:
    """Whether the classes are a valid cluster, in ascending order of m."""
    loads = [group.m for group in classes]
    in_range = all(group.nodes > 0 and 0 <= group.m < 1 and (group.w or 0) >= 0 for group in classes)
    has_work = any(group.w != 0 for group in classes)
    return in_range and has_work and loads == sorted(loads) and sum(n * m for n, m, _ in classes) >= 1


@dataclass(frozen=True)
class StatementSpace(Space):
    """Moves as in any space, after which each cluster is adjusted to the hypotheses."""

    statement: Statement = field(kw_only=True)

    def admit(self, classes: list[NodeClass]) -> Classes | None:
        if self.statement.equal_nodes and classes:
            classes = [group._replace(m=classes[-1].m) for group in classes]
        admitted = super().admit(classes)
        return admitted and self.adjusted(admitted)

    def draw(self, rng: Random) -> Classes:
        """Return a random cluster, after moving it as near to the hypotheses as a short walk gets."""
        best = super().draw(rng)
        distance, until = self.statement.distance(best), meter.reading() + _DESCENT_STEPS
        for _ in range(_DESCENT_MOVES):
            if not distance or meter.reading() > until:
                break
            moved = self.moved(rng, best)
            if moved and (nearer := self.statement.distance(moved)) <= distance:
                best, distance = moved, nearer
        return best

    @cached_property
    def _equations(self) -> list[Expr]:
        """The hypotheses that are equations and may be solved for one m or w.

        One between whole numbers, such as r = 2, is left out, since it changes only in jumps.
        """
        equations = (h for h in self.statement.conditions if h.op == "=" and not estimator.is_real(h))
        unfit = (
            ("K", "w")
            if self.statement.share is not None and estimator.is_real(self.statement.share)
            else ("K",)
        )
        return [h for h in equations if reads(h) not in unfit and not all(side.integer for side in h.args)]

    @cached_property
    def _root(self) -> int:
        """The least n such that the formula for w is rational when each m is an n-th power."""
        powers = () if self.statement.share is None else subterms(self.statement.share)
        exponents = (p.args[1] for p in powers if p.data is real_power)
        return lcm(*(exponent.data.denominator for exponent in exponents if exponent.op == "const"))

    def adjusted(self, classes: Classes) -> Classes:
        """Return the cluster, changed to meet the hypotheses that a random one would almost never meet.

        Each equation, such as S = 2, is solved for the m or w of one class, if it is linear in that. If the
        formula for w takes roots of m, each m is first moved to where its root is rational.
        """
        if 1 < self._root <= _HIGHEST_ROOT:
            powers = tuple(group._replace(m=_near_power(group.m, self._root)) for group in classes)
            classes = powers if is_cluster(powers) else classes
        for equation in self._equations:
            classes = next(self._solutions(equation, classes), classes)
        return classes

    def _solutions(self, equation: Expr, classes: Classes) -> Iterator[Classes]:
        """Yield clusters that meet the equation exactly, each by changing the m or the w of one class."""
        difference = equation.args[0] - equation.args[1]

        def gap(candidate: Classes) -> Fraction:
            """Return the equation's left side minus its right side at this cluster."""
            cluster = self.statement.estimates(candidate, Fraction)
            try:
                return Fraction(estimator.value(difference, cluster))
            finally:
                meter.charge(1 + cluster.work // _EXACT_PARTS_PER_STEP + cluster.K * of_loads)

        of_loads = any(symbol.name.startswith(("L_", "w_Opt")) for symbol in written(equation))
        on_w = self.statement.free_w and reads(equation) == "w"
        if (of_loads or (reads(equation) == "w" and not on_w)) and node_count(classes) > _SOLVED_NODES:
            return
        change, step = _with_share if on_w else _with_load, _SLOPE_STEP
        with suppress(*estimator.NO_ESTIMATE):
            if not (here := gap(classes)):
                yield classes
            for place in reversed(range(len(classes))):
                with suppress(*estimator.NO_ESTIMATE):
                    now = Fraction(with_shares(classes)[place].w or 0) if on_w else classes[place].m
                    slope = (gap(change(classes, place, now + step)) - here) / step
                    solved = change(classes, place, now - here / slope)
                    if is_cluster(solved) and not gap(solved):
                        yield solved


def _near_power(m: Fraction, degree: int) -> Fraction:
    """Return x**degree for a short fraction x that is near m's root, so that the result's root is exact."""
    longest = min(max(m.denominator, _COARSEST_ROOT), 10 ** (_POWER_DIGITS // degree))
    return Fraction(float(m) ** (1 / degree)).limit_denominator(longest) ** degree


def _with_load(classes: Classes, place: int, load: Fraction) -> Classes:
    return tuple(group._replace(m=load) if n == place else group for n, group in enumerate(classes))


def _with_share(classes: Classes, place: int, share: Fraction) -> Classes:
    """Give each node of one class this share of w, and scale the others so that w still adds up to 1."""
    others = sum(group.nodes * (group.w or 0) for n, group in enumerate(classes) if n != place)
    scale = (1 - classes[place].nodes * share) / others
    return tuple(g._replace(w=share if n == place else (g.w or 0) * scale) for n, g in enumerate(classes))
