"""A statement in the notation, taken apart for the search: estimates of it, and its exact value."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from operator import truediv
from typing import Any

from hetcdc_exact._logic.cost import MAX_PARTS, loop_steps, parts
from hetcdc_exact._logic.evaluation.enclosures import TooLarge, Undecided, Undefined, ends
from hetcdc_exact._logic.evaluation.evaluator import Instance, rows
from hetcdc_exact._logic.evaluation.pairs import number
from hetcdc_exact._logic.evaluation.symbols import over_subsets, reads, stand_ins
from hetcdc_exact._logic.trusted.expressions import FORMULAS, ONE, ZERO, Expr, build
from hetcdc_exact._logic.trusted.terms import subterms
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._support.limits import MAX_NODES
from hetcdc_exact._worst_case import estimator, meter
from hetcdc_exact._worst_case.certified import LEAST_LOAD, MOST_SUBSETS, CertifiedCase
from hetcdc_exact._worst_case.classes import Classes, NodeClass
from hetcdc_exact._worst_case.estimates import Estimates, precise_quotient
from hetcdc_exact._worst_case.estimator import NO_ESTIMATE, TIE, TOO_LARGE
from hetcdc_exact.errors import InputError, InputTypeError, LimitError

MAX_LOOP = 20_000
"""The most turns that a statement's loops may take on ``_LOOP_NODES`` nodes: enough for four nested sums."""
_LOOP_NODES = 10
EXACT_STEPS = 20_000
"""The most that one exact value may cost: a few seconds, which is enough for 10,000 nodes."""
USUAL_NODES = 10_000
"""The default limit on K. Hypotheses that allow this many nodes are taken to set no limit."""

# The values of K at which hypotheses such as K <= 5 are tested: each small one, and two large ones.
_PROBED_SIZES = (*range(2, 101), 1000, USUAL_NODES)
# These limit K where one cluster costs more with each node. A higher limit would reach larger clusters, but
# the budget would then pay for fewer of them.
_LOOPED_NODES = 30  # where an estimate takes a turn for each node, as in the sum of k*w[k]
_LOOPED_TURNS = 1000  # the most turns of such an estimate: a double sum on _LOOPED_NODES nodes
_EXACT_NODES = 12  # where there is no estimate, so that every cluster is evaluated exactly
_LIMITS_ON_K = (MAX_NODES, 10_000, 1000, 300, 100, _LOOPED_NODES, 10, 5)  # the first affordable one is taken
_LOWEST_LIMIT = 3  # if none of those is affordable

_SHARE_ERROR = 100 * TIE  # that rounding may leave in the sum of w, which adds up many estimates
# What an estimate is charged. A *part* is one operator or operand that is evaluated in floats.
_PARTS_PER_STEP = 1000
_PARTS_PER_CLASS = 40  # for estimating the paper's loads
_SLOW_NUMBERS = 4  # how many times as long mpmath's numbers take


def _conjuncts(e: Expr) -> Iterator[Expr]:
    """Yield the parts of an "and", at any depth. Any other formula is its own only part."""
    if e.op == "and":
        for part in e.args:
            yield from _conjuncts(part)
    else:
        yield e


def _each_equals(hypothesis: Expr, name: str) -> Expr | None:
    """If the hypothesis reads "for all k: name[k] = x", return x, with k still bound. Else return None."""
    if hypothesis.op == "all" and hypothesis.args[1] is K and (body := hypothesis.args[2]).op == "=":
        for side, other in (body.args, body.args[::-1]):
            if side.op == "app" and side.data.name == name and side.args[0].op == "bound":
                return other
    return None


class Statement:
    """Hypotheses and a conclusion. Every estimate and exact value is charged to the meter."""

    def __init__(self, formula: Expr) -> None:
        if formula.op not in FORMULAS or formula.free:
            raise InputTypeError(
                "search needs a formula such as a <= b, with each index bound by a sum or for_all"
            )
        if parts(formula) > MAX_PARTS:
            raise LimitError(f"the statement has more than {MAX_PARTS:,} parts, which is the limit")
        if loop_steps(formula, _LOOP_NODES) > MAX_LOOP:
            raise LimitError(
                f"on {_LOOP_NODES} nodes, its sums and products take more than {MAX_LOOP:,} steps, "
                "which is the limit"
            )
        self.formula = self.conclusion = formula
        self.hypotheses: list[Expr] = []
        while self.conclusion.op == "implies":
            self.hypotheses += _conjuncts(self.conclusion.args[0])
            self.conclusion = self.conclusion.args[1]
        self.can_estimate = estimator.can_estimate(formula)
        unknown = {symbol.name for symbol in stand_ins(formula)}
        self.has_least_load = LEAST_LOAD in unknown
        self.stand_ins = sorted(unknown - {LEAST_LOAD})
        """The symbols that have no value but that of some scheme, such as entropies."""
        shares = ((h, _each_equals(h, "w")) for h in self.hypotheses if h.args and h.args[0] is ONE)
        fixing, share = next(((h, s) for h, s in shares if s is not None and reads(s) != "w"), (None, None))
        self.share = share
        """The formula for w[k], if a hypothesis gives one."""
        self.conditions = [h for h in self.hypotheses if h is not fixing]
        self.free_w = share is None and reads(formula) == "w"
        loads = (_each_equals(h, "m") for h in self.hypotheses)
        self.equal_nodes = any(load is not None and not load.loose for load in loads)
        self.constants = sorted({abs(part.data) for part in subterms(formula) if part.op == "const"} - {0})
        self.not_assignment = False
        """Whether the formula for w has given shares that are negative or do not add up to 1."""
        self._quotient = precise_quotient if estimator.is_real(formula) else truediv
        self._node_by_node = share is not None and estimator.varies_within_class(share)

    def __reduce__(self) -> tuple[type[Statement], tuple[Expr]]:
        return Statement, (self.formula,)

    @cached_property
    def _each_share(self) -> Expr:
        """A formula whose left sides are the shares."""
        assert self.share is not None
        return build("all", ONE, K, build("<=", self.share, ZERO), data="k")

    def _shares(self, cluster: Estimates) -> list[float]:
        """Return the w of each class, from the formula that a hypothesis gives for it."""
        return [share for _, share, _ in estimator.relations(self._each_share, cluster)]

    def estimates(self, classes: Classes, quotient: Any = None) -> Estimates:
        """Return the estimates of the paper's symbols here. ``quotient`` picks the kind of number."""
        if self._node_by_node:
            classes = tuple(group._replace(nodes=1) for group in classes for _ in range(group.nodes))
        return Estimates(classes, quotient or self._quotient, None if self.share is None else self._shares)

    def pay_for(self, cluster: Estimates) -> None:
        """Charge the meter for the estimates that were made on this cluster."""
        factor = 1 if cluster.quotient is truediv else _SLOW_NUMBERS
        work = parts(self.formula) + cluster.work + _PARTS_PER_CLASS * len(cluster.classes)
        meter.charge(factor * (1 + work // _PARTS_PER_STEP))

    def _off_assignment(self, cluster: Estimates) -> float:
        """Return how far the formula for w is from shares that are not negative and add up to 1."""
        if self.share is None:
            return 0
        error = abs(cluster.total(cluster.w) - 1) - min(0, *cluster.w)
        self.not_assignment |= bool(error > _SHARE_ERROR)
        return float(error) if error > _SHARE_ERROR else 0

    def distance(self, classes: Classes) -> float:
        """How far the cluster is from meeting the hypotheses."""
        cluster, total = self.estimates(classes), 0.0
        for hypothesis in self.conditions:
            try:
                total += estimator.shortfall(hypothesis, cluster)
            except NO_ESTIMATE:
                total += 1
        if self.conditions:
            self.pay_for(cluster)
        return total

    def score(
        self, classes: Classes, undefined: float | None = None, *, at_top: bool = False
    ) -> float | None:
        """An estimate that is above 1 where the statement fails, or None outside its hypotheses.

        L_star is taken to be as small as it may be, or with ``at_top``, as large.
        """
        cluster = self.estimates(classes)
        try:
            if at_top:
                cluster.L_star = cluster.L_A
            if all(estimator.value(h, cluster) for h in self.conditions) and not self._off_assignment(
                cluster
            ):
                scores = [estimator.excess(*found) for found in estimator.relations(self.conclusion, cluster)]
                return float(max(scores)) if scores else None
        except TOO_LARGE:
            return None
        except NO_ESTIMATE:
            return undefined
        finally:
            self.pay_for(cluster)
        return None

    def case(
        self, m: tuple[Fraction, ...], w: tuple[Fraction, ...] | None = None, steps: int = EXACT_STEPS
    ) -> CertifiedCase:
        """Return the cluster ready for exact evaluation, which may take at most ``steps`` steps.

        If a hypothesis gives a formula for w, that takes the place of ``w``. Raise ``InputError`` if the
        formula is not defined here or is irrational.
        """
        case = CertifiedCase(m, w or "even", steps)
        if self.share is None:
            return case
        try:
            shares = [row[1:3] for row in rows(self._each_share, case)]
            values = {pair: ends(number(*pair)) for pair in dict.fromkeys(shares)}
        except (Undefined, Undecided) as error:
            raise InputError(f"the assignment is not defined: {error}") from None
        if any(low != high for low, high in values.values()):
            raise InputError("the formula for w gives irrational shares")
        return CertifiedCase(case.allocation, [values[pair][0] for pair in shares], steps)

    def instances(self, case: CertifiedCase) -> list[Instance]:
        """Return the relations that the statement asserts of this case, with exact sides and no repeats."""
        found = []
        # A row starts with its relation, and then has a numerator and a denominator for each side.
        for row in {row[:5]: row for row in rows(self.formula, case)}.values():
            for side in row[1:3], row[3:5]:
                case.spend(*side)
            found.append(Instance.of(row))
        return found

    def ratio(self, *cluster: Any) -> Fraction | None:
        """Return the exact value that ``score`` estimates, for the arguments m and perhaps w.

        Where a side is known only within bounds, the result is a rational that is at most the true ratio. It
        is None outside the hypotheses, or if the value cannot be had.
        """
        try:
            found = self.instances(self.case(*cluster))
        except Undefined as error:
            raise InputError(f"the statement is not defined: {error}") from None
        except (TooLarge, Undecided):
            return None
        return max(
            (estimator.excess(i.relation, ends(i.left)[0], ends(i.right)[1]) for i in found), default=None
        )

    def holds_of_size(self, formula: Expr, nodes: int) -> bool:
        """Whether a formula that reads only K seems to hold for this many nodes."""
        try:
            return bool(
                estimator.value(formula, Estimates((NodeClass(nodes, Fraction(1, 2)),), self._quotient, None))
            )
        except NO_ESTIMATE:
            return False

    @cached_property
    def sizes(self) -> list[int]:
        """Some values of K that the hypotheses allow, in ascending order.

        Only ``_PROBED_SIZES`` and the values near the statement's constants are tested.
        """
        near = {int(c) + step for c in self.constants for step in (-1, 0, 1, 2)}
        tried = sorted(n for n in {*_PROBED_SIZES, *near} if 2 <= n <= MAX_NODES)
        on_size = [h for h in self.hypotheses if self.can_estimate and reads(h) == "K"]
        return [nodes for nodes in tried if all(self.holds_of_size(h, nodes) for h in on_size)]

    @cached_property
    def most_nodes(self) -> int:
        """The largest K at which the statement is worth estimating many times."""
        if over_subsets(self.formula):
            return MOST_SUBSETS.bit_length() - 1
        if not self.can_estimate:
            return _EXACT_NODES
        by_classes = estimator.by_classes(self.formula) and not self._node_by_node
        steps = 2 * MAX_NODES if by_classes else _LOOPED_TURNS
        affordable = (n for n in _LIMITS_ON_K if loop_steps(self.formula, n) <= steps)
        return next((n for n in affordable if by_classes or n <= _LOOPED_NODES), _LOWEST_LIMIT)
