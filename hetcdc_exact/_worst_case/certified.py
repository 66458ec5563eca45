"""Evaluate a statement's symbols exactly on one cluster, and charge the work to the meter.

A value that cannot be had exactly, such as a logarithm or often L_star, is an interval that surely holds it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from hetcdc_exact._least_load.least import QUICK_BUDGET, least_load
from hetcdc_exact._logic.evaluation import closed_forms
from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.enclosures import Enclosure, TooLarge, Value
from hetcdc_exact._support.progress import listening
from hetcdc_exact._worst_case import meter
from hetcdc_exact.bounds import certified_lower_bound
from hetcdc_exact.cluster import Cluster
from hetcdc_exact.rational import Vector

LEAST_LOAD = "L_star"
MOST_SUBSETS = 256
"""The longest loop over sets of nodes. That allows 8 nodes, and each node more would double the work."""

# What things cost, from their times against that of an estimate. A step is a hundred of these units.
_UNITS_PER_STEP = 100
_CASE_UNITS, _NODE_UNITS = 300, 25  # for the paper's formulas: once, and for each node
NODES_PER_STEP = _UNITS_PER_STEP // _NODE_UNITS
_SQUARED_BITS_PER_UNIT = 20_000_000  # multiplying two numbers of n bits is charged as n²
_BOUNDS_UNITS, _BOUNDS_FACTOR = 50, 60  # an operation on intervals, which reduces its fractions each time
_FUNCTION_UNITS = 1000  # a logarithm or a real power
_PROGRAM_UNITS, _DOUBLINGS = 3000, 4  # least_load on one class; each class more doubles it, up to 4 times
_KNAPSACK_STEPS = 300_000  # a tenth of the library's default, since an interval serves here too


def _least_load(case: CertifiedCase) -> Value:
    """Return L_star, or its certified interval from a quick search."""
    case.pay(_PROGRAM_UNITS << min(len(set(zip(case.m, case.w, strict=True))) - 1, _DOUBLINGS))
    with listening(None):
        found = least_load(case.allocation, case.w, budget=QUICK_BUDGET)
    return found.lower if found.exact else Enclosure(found.lower, found.upper)


def _lower_bound(case: CertifiedCase) -> Value:
    """Return Lemma 1's bound, or an interval for it if the best set of nodes was not found in time."""
    found = certified_lower_bound(case.allocation, case.w, budget=_KNAPSACK_STEPS)
    if found.exact:
        return found.value
    case.pay(_KNAPSACK_STEPS // 2)
    return Enclosure(found.value, found.upper)


def _paid(function: Callable[..., Value]) -> Callable[..., Value]:
    """Wrap a function of numbers so that it takes the case first, and charges it for each call."""

    def call(case: CertifiedCase, *arguments: Value) -> Value:
        case.pay(_FUNCTION_UNITS)
        return function(*arguments)

    return call


class CertifiedCase(Case):
    """A cluster with its w, on which L_star is the certified interval from ``least_load``.

    A plain ``Case`` uses the load of some scheme in place of L_star, which could refute a true statement.
    Evaluation is charged to the meter, and raises ``TooLarge`` once it has taken more than ``steps``.
    """

    most_subsets = MOST_SUBSETS
    replaced: ClassVar[Mapping[str, Callable[..., Any]]] = {
        LEAST_LOAD: _least_load,
        "L_lower": _lower_bound,
        "e": lambda _: closed_forms.E,
        "ln": _paid(closed_forms.natural_log),
        "real_power": _paid(closed_forms.real_power),
    }

    def __init__(self, m: Cluster, w: Vector = "even", steps: int | None = None) -> None:
        super().__init__(m, w)
        self.steps, self._units = steps, 0
        self.pay(_CASE_UNITS + _NODE_UNITS * len(self.m))

    def pay(self, units: int) -> None:
        """Charge this many units of work. Raise ``TooLarge`` if that is past the case's steps."""
        before, self._units = self._units // _UNITS_PER_STEP, self._units + units
        if (now := self._units // _UNITS_PER_STEP) > before:
            if self.steps is not None and now > self.steps:
                raise TooLarge
            meter.charge(now - before)

    def spend(self, above: Any, below: int) -> None:
        """Pay for the operation that gave the value above/below, according to the length of its numbers."""
        if isinstance(above, Enclosure):
            bits = above.low.numerator.bit_length() + above.low.denominator.bit_length()
            self.pay(_BOUNDS_UNITS + _BOUNDS_FACTOR * bits * bits // _SQUARED_BITS_PER_UNIT)
        else:
            bits = max(above.bit_length(), below.bit_length())
            self.pay(1 + bits * bits // _SQUARED_BITS_PER_UNIT)
