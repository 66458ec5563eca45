"""Hunt for a counterexample: first among extreme clusters, and then by the worst-case search.

A cluster's *score* is a floating-point estimate that is above 1 where the statement seems to fail. It only
says where to look. A cluster counts once the statement fails there in exact arithmetic. Both kinds of work
are charged to ``_worst_case.meter``, which is how the budget bounds them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import count, product

from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.enclosures import TooLarge
from hetcdc_exact._logic.evaluation.evidence import Evidence, gather
from hetcdc_exact._logic.trusted.expressions import Expr
from hetcdc_exact._prove.refuter.corners import coded_clusters, corners
from hetcdc_exact._support.progress import report
from hetcdc_exact._worst_case import meter
from hetcdc_exact._worst_case.certified import NODES_PER_STEP
from hetcdc_exact._worst_case.classes import Classes, NodeClass, Witness, node_count, with_shares
from hetcdc_exact._worst_case.climb import Task, climb
from hetcdc_exact._worst_case.estimator import TIE
from hetcdc_exact._worst_case.problem import Objective
from hetcdc_exact._worst_case.simplify import simplified
from hetcdc_exact._worst_case.statement_space import StatementSpace, space_for
from hetcdc_exact._worst_case.statements import EXACT_STEPS, Statement
from hetcdc_exact.errors import InputError

# The climbs take these (most nodes, steps) in turn. Small clusters come first, since they are cheap and make
# readable witnesses. A larger range of K has more to explore, and gets more steps.
_CLIMBS = ((6, 400), (40, 800), (10_000, 2000), (500, 1500))
# Where the two sides seem equal, only exact values can tell. A true statement may have ties everywhere, so
# only this many are evaluated, and only up to this K, since exact values cost more with each node.
_TIES, _TIED_NODES = 25, 200
_SIMPLIFYING = 2000  # the most steps for making one witness simple: a few hundred tries in each pass
_PASSES = 3  # of dropping nodes and then shortening numbers, since each can make room for the other
_SIMPLIFYING_PARTS = 3  # it gets at most one part in so many of the steps left; confirming needs the rest
_SHRINKINGS = (Fraction(1, 10), Fraction(1, 2), Fraction(4, 5))  # of a class's size, the boldest first
RESERVE = 6000
"""Steps beyond the budget, with which a cluster that is found at its very end is still confirmed."""


class Refuter:
    """One hunt, which takes at most ``steps`` steps and the reserve. It can be resumed after each turn."""

    def __init__(self, statement: Expr, seed: int, steps: int) -> None:
        self.subject, self.seed, self.budget = Statement(statement), seed, steps
        self.counterexample: Case | None = None
        self.examples: list[Case] = []
        """Configurations that met the hypotheses, or at which the statement is not defined."""
        self.most_nodes = 0
        """The largest K at which the hypotheses seemed to be met."""
        self.refusal = ""
        """Why the last cluster that could not be evaluated was refused."""
        self.unconfirmed = ""
        """A cluster at which it seems to fail, and why that could not be confirmed."""
        self._spent = self._turn_start = self._turn_end = self._next_program = 0
        self._ties, self._climbs = _TIES, count()
        self._searchable = self.subject.can_estimate and bool(self.subject.sizes)
        self._corners = self._each_corner()
        self._evaluated: set[Classes] = set()

    @contextmanager
    def _turn(self, most: int) -> Iterator[None]:
        """Start a turn of at most ``most`` steps, and add what it spends to the total when it ends."""
        self._turn_start = meter.reading()
        self._turn_end = self._turn_start + min(most, self.budget - self._spent)
        try:
            yield
        finally:
            self._spent += meter.reading() - self._turn_start

    def _steps_taken(self) -> int:
        return self._spent + meter.reading() - self._turn_start

    def _goes_on(self) -> bool:
        """Return whether this turn has steps left, and there is still something to look for."""
        return self._searchable and not self.counterexample and meter.reading() < self._turn_end

    def try_corners(self, most: int) -> bool:
        """Spend at most this many steps on the corners. Return whether a counterexample is known."""
        with self._turn(most):
            while self._goes_on() and (corner := next(self._corners, None)):
                self._look_at(corner)
        return self.counterexample is not None

    def _each_corner(self) -> Iterator[Classes]:
        """Yield each corner once, adjusted to the hypotheses where that can be done."""
        space, tried = StatementSpace(2, 2, statement=self.subject), set()
        for corner in coded_clusters(self.subject) if self.subject.has_least_load else ():
            self._next_program = 0
            yield corner
        for corner in corners(self.subject):
            if corner not in tried:
                tried.add(corner)
                yield space.adjusted(corner)

    def climb(self, most: int) -> bool:
        """Spend at most this many steps on climbs. Return whether a counterexample is known."""
        with self._turn(most):
            while self._goes_on():
                number = next(self._climbs)
                nodes, steps = _CLIMBS[number % len(_CLIMBS)]
                space = space_for(self.subject, 2, max(nodes, 2 * self.subject.sizes[0]))
                problem = Objective(lambda *_: None, self._look_at, None, space, metered=True)
                task = Task(problem, self.seed, number, min(steps, self._turn_end - meter.reading()))
                if climb(task, lambda: bool(self.counterexample)).interrupted and not self.counterexample:
                    raise KeyboardInterrupt  # A climb swallows it.
        return self.counterexample is not None

    def _scores(self, classes: Classes, undefined: float | None = None) -> list[float | None]:
        """Return the cluster's score in a list. With L_star, return one for each end of its range.

        A score is None outside the hypotheses, and ``undefined`` where the statement has no value.
        """
        ends = (False, True) if self.subject.has_least_load else (False,)
        return [self.subject.score(classes, undefined, at_top=end) for end in ends]

    def _surely_fails(self, classes: Classes) -> bool:
        """Return whether every score is above 1 by more than rounding could explain."""
        return all(score is not None and score > 1 + TIE for score in self._scores(classes))

    def _look_at(self, classes: Classes) -> float | None:
        """Return the cluster's score, or None to skip it. A likely counterexample is evaluated exactly."""
        report("looking for a counterexample", self._steps_taken(), self.budget)
        if self.counterexample:
            return None
        scores = self._scores(classes, undefined=1)
        if (score := max((s for s in scores if s is not None), default=None)) is None:
            return None
        self.most_nodes = max(self.most_nodes, node_count(classes))
        if min(s or 0 for s in scores) > 1 + TIE:
            if not self._fails(self._simplest(classes, self._surely_fails)):
                self._confirm(classes)
        elif self.subject.has_least_load and score > 1 - TIE:
            self._try_program(classes)
        elif score > 1 - TIE and self._ties and node_count(classes) <= _TIED_NODES:
            self._ties -= 1
            self._fails(classes)
        elif not self.examples:
            self._fails(classes)
        return score

    def _confirm(self, classes: Classes) -> None:
        """Evaluate exactly a cluster that seems to fail. If that is refused, say why in ``unconfirmed``."""
        before, self.refusal = self.refusal, ""
        if not self._fails(classes) and self.refusal and not self.unconfirmed and self._surely_fails(classes):
            self.unconfirmed = f"{Witness(classes)}, where {self.refusal}"
        self.refusal = self.refusal or before

    def _try_program(self, classes: Classes) -> None:
        """Evaluate the cluster with L_star's certified interval, unless that was done too recently.

        The interval needs a linear program. After each, the hunt goes on for half as many steps as that took,
        so the programs get at most about two steps in three.
        """
        if (before := meter.reading()) >= self._next_program:
            if self._fails(classes):
                self._simplest(classes, self._fails)
            self._next_program = meter.reading() + (meter.reading() - before) // 2

    def _fails(self, classes: Classes) -> bool:
        """Evaluate the statement exactly, and return whether it fails. Record the cluster either way.

        A cluster that was evaluated before, or that costs too much, gives False.
        """
        steps = min(self.budget + RESERVE - self._steps_taken(), EXACT_STEPS)
        if classes in self._evaluated or node_count(classes) > NODES_PER_STEP * steps:
            return False
        cluster, evidence = Witness(with_shares(classes)), Evidence()
        with suppress(TooLarge):
            try:
                case = self.subject.case(cluster.m, cluster.w, steps)
                evidence = gather(self.subject.formula, [case])
            except InputError as error:
                self.refusal = str(error)
                return False
            case.steps = None  # It is paid for.
            self._evaluated.add(classes)
            if evidence.failure and not evidence.undefined:
                self.counterexample = case
            elif evidence.cases or evidence.undefined:
                self.examples.append(case)
        return evidence.failure is not None and not evidence.undefined

    def _simplest(self, classes: Classes, fails: Callable[[Classes], bool]) -> Classes:
        """Return a cluster with fewer nodes and shorter numbers for which ``fails`` is still true."""
        until = meter.reading() + min(
            _SIMPLIFYING, (self.budget + RESERVE - self._steps_taken()) // _SIMPLIFYING_PARTS
        )
        space = space_for(self.subject, 2, node_count(classes))
        for _ in range(_PASSES):
            while meter.reading() < until:
                options = (
                    c for c in map(space.admit, _with_fewer_nodes(classes)) if c and meter.reading() < until
                )
                if not (
                    smaller := next(
                        (c for c in options if node_count(c) < node_count(classes) and fails(c)), None
                    )
                ):
                    break
                classes = smaller
            classes = simplified(space, classes, fails, until)
        return classes


def _with_fewer_nodes(classes: Classes) -> Iterator[list[NodeClass]]:
    """Yield the cluster with one class made smaller, or with all of them.

    Where all shrink, the first ``kept`` classes get a larger m, so that their sum of m stays the same.
    """
    for share, kept in product(_SHRINKINGS, range(len(classes) + 1)):
        scaled = [NodeClass(max(1, int(n * share)), m, w) for n, m, w in classes]
        pairs = enumerate(zip(classes, scaled, strict=True))
        yield [new._replace(m=old.m * old.nodes / new.nodes) if n < kept else new for n, (old, new) in pairs]
        if kept < len(classes):
            yield [*classes[:kept], scaled[kept], *classes[kept + 1 :]]
