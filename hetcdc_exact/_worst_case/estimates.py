"""Estimates of the paper's symbols on classes of equal nodes.

They are floats, or for a statement with roots, logarithms or real powers, mpmath's numbers of 50 digits.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from math import e as euler
from typing import Any

import mpmath

from hetcdc_exact._worst_case import screens
from hetcdc_exact._worst_case.certified import MOST_SUBSETS
from hetcdc_exact._worst_case.classes import Classes, total_load

SCALARS = frozenset(
    ["K", "S", "r", "xi", "e", "L_A", "L_Com", "L_Shu", "L_Even", "L_Opt", "L_Hom", "L_lower", "L_star"]
)
SEQUENCES = frozenset(["m", "w", "l", "P", "w_Com", "w_Shu", "w_Opt"])
FUNCTIONS = frozenset(["s", "ln", "real_power"])
"""The symbols that ``Estimates`` has under their own names. A sequence has one entry for each class."""

_PRECISE = mpmath.mp.clone()
_PRECISE.dps = 50
_LONGEST_LOOP = 64  # A longer run of equal nodes is cut into this many blocks, with one node for each.
_MOST_WORK = 1_000_000  # in one estimate, which then takes under a second
# A power can be huge enough to stall the search. Past these limits, the cluster gets no estimate.
_LONGEST_FRACTION = 4096  # bits in a power of a Fraction
_HIGHEST_EXPONENT = 100_000  # a whole exponent; this allows K itself at the largest K
_LARGEST_LOGARITHM = 1000  # of a real power, or minus that
_SAME_SHARE = 1e-12  # shares that differ by less are equal but for rounding

_Turns = list[tuple[int, int]]  # the indices that a loop takes, each with how many it stands for


def precise_quotient(above: int, below: int) -> Any:
    """A quotient to 50 digits."""
    return _PRECISE.mpf(above) / below


class Estimates:
    """The paper's symbols on one cluster, each worked out when it is first asked for.

    ``quotient`` divides two integers, and so sets the kind of number: float, mpmath's or ``Fraction``.
    ``shares`` returns the w of each class, if a formula gives it.

    The methods ``each_class``, ``class_ends``, ``each_node`` and ``each_subset`` plan a loop over the indices
    from ``low`` to ``high``, whose body has ``size`` parts. Each returns pairs of an index to evaluate and
    the number of indices that it stands for.
    """

    def __init__(
        self, classes: Classes, quotient: screens.Quotient, shares: Callable[[Estimates], list[float]] | None
    ) -> None:
        self.classes, self.quotient, self._shares = classes, quotient, shares
        self.ends = list(accumulate(group.nodes for group in classes))
        self.K = self.ends[-1]
        self.m = [quotient(*group.m.as_integer_ratio()) for group in classes]
        self.values: dict[Any, Any] = {}  # what the compiled functions have found, as in a ``Case``
        self.shared: dict[Any, Any] = {}
        self.work = 0
        """The parts of expressions that loops have evaluated."""

    def value(self, above: Any, below: int) -> Any:
        """Return the number above/below. The compiled functions keep each value as such a pair."""
        return self.quotient(above, below) if isinstance(above, int) else above / below

    def place(self, node: int) -> int:
        """Return the position, from 0, of the class that holds this node. Nodes count from 1."""
        if not 1 <= node <= self.K:
            raise ValueError("there is no such node")
        return bisect_left(self.ends, node)

    def _runs(self, low: int, high: int) -> Iterator[tuple[int, int]]:
        """Yield the first and last node of each stretch of this range that lies in one class."""
        for end in (*self.ends, high):
            if low <= min(end, high):
                yield low, min(end, high)
                low = end + 1

    def _counted(self, turns: _Turns, size: int) -> _Turns:
        """Add a loop to ``work`` and return its turns. Raise ``OverflowError`` if the work is too much."""
        self.work += len(turns) * size
        if self.work > _MOST_WORK:
            raise OverflowError
        return turns

    def each_class(self, low: int, high: int, size: int) -> _Turns:
        """Take one node of each class, for a body that has the same value at equal nodes."""
        return self._counted([(last, last - first + 1) for first, last in self._runs(low, high)], size)

    def class_ends(self, low: int, high: int, size: int) -> _Turns:
        """Take the first, middle and last node of each class, for a "for all" that depends on k itself."""
        chosen = ({first, (first + last) // 2, last} for first, last in self._runs(low, high))
        return self._counted([(k, 1) for nodes in chosen for k in sorted(nodes)], size)

    def each_node(self, low: int, high: int, size: int) -> _Turns:
        """Take every node, or in a long class, the middle node of each of ``_LONGEST_LOOP`` blocks."""
        turns = []
        for first, last in self._runs(low, high):
            blocks = min(count := last - first + 1, _LONGEST_LOOP)
            cuts = [first + count * n // blocks for n in range(blocks + 1)]
            turns += [((start + stop - 1) // 2, stop - start) for start, stop in pairwise(cuts)]
        return self._counted(turns, size)

    def each_subset(self, low: int, high: int, size: int) -> _Turns:
        """Take every subset of the nodes, by its number."""
        if high - low >= MOST_SUBSETS:
            raise OverflowError
        return self._counted([(subset, 1) for subset in range(low, high + 1)], size)

    def whole_power(self, base: Any, exponent: int) -> Any:
        bits = base.denominator.bit_length() + base.numerator.bit_length() if type(base) is Fraction else 0
        if abs(exponent) > _HIGHEST_EXPONENT or abs(exponent) * bits > _LONGEST_FRACTION:
            raise OverflowError
        return base**exponent

    def ln(self, x: Any) -> Any:
        if x <= 0:
            raise ValueError("the logarithm is not defined")
        return _PRECISE.log(_precise(x))

    def real_power(self, base: Any, exponent: Any) -> Any:
        if base == 0 and exponent > 0:
            return base
        if abs(size := self.ln(base) * _precise(exponent)) > _LARGEST_LOGARITHM:
            raise OverflowError
        return _PRECISE.exp(size)

    @property
    def e(self) -> Any:
        return +_PRECISE.e if self.quotient is precise_quotient else self.quotient(*euler.as_integer_ratio())

    def total(self, values: Sequence[float]) -> float:
        """Return the sum over the nodes, given a value for each class, or for each of the first few."""
        return sum(group.nodes * x for group, x in zip(self.classes, values, strict=False))

    @cached_property
    def w(self) -> list[float]:
        if self._shares:
            return self._shares(self)
        weights = [
            self.quotient(*(1 if group.w is None else group.w).as_integer_ratio()) for group in self.classes
        ]
        total = self.total(weights)
        return [x / total for x in weights]

    @cached_property
    def S(self) -> float:
        return self.quotient(*total_load(self.classes))

    @cached_property
    def _split(self) -> screens.Split:
        return screens.split(self.classes, self.quotient)

    @cached_property
    def _low(self) -> int:
        """The number of LowCL classes, which come first."""
        return len(self.classes) - len(self._split.high)

    @cached_property
    def r(self) -> int:
        return self.ends[self._low - 1] if self._low else 0

    @cached_property
    def xi(self) -> float:
        return self.total(self.m[: self._low])

    @cached_property
    def l(self) -> list[float]:
        return self.m[: self._low] + [self._split.level] * len(self._split.high)

    @cached_property
    def _odds(self) -> list[float]:
        """P/(1 − P) for each class."""
        return [self.quotient(0, 1)] * self._low + [x for _, _, x in self._split.high]

    @cached_property
    def P(self) -> list[float]:
        return [x / (1 + x) for x in self._odds]

    @cached_property
    def w_Com(self) -> list[float]:
        return [m / self.S for m in self.m]

    @cached_property
    def w_Shu(self) -> list[float]:
        total = self.total(self._odds)
        return [x / total for x in self._odds]

    @cached_property
    def w_Opt(self) -> list[float]:
        """The shares at which the paper's scheme sends least.

        Each candidate is shuffle-aware on the classes from some HighCL class on, and 0 before it. With no
        HighCL node, all of w goes to the strongest nodes.
        """
        firsts = range(self._low, len(self.classes))
        options = [[0 * x if n < first else x for n, x in enumerate(self._odds)] for first in firsts]
        options = options or [[self.quotient(int(m == self.m[-1]), 1) for m in self.m]]
        return min(([x / self.total(option) for x in option] for option in options), key=self._load)

    def s(self, place: int) -> int:
        """Return the HighCL node that comes at this place, from 1, in descending order of w(1 − P)/P."""
        for n in sorted(range(self._low, len(self.classes)), key=lambda n: -self.w[n] / self._odds[n]):
            if 1 <= place <= self.classes[n].nodes:
                return self.ends[n] - self.classes[n].nodes + place
            place -= self.classes[n].nodes
        raise ValueError("there is no such node")

    def _load(self, w: Sequence[float]) -> float:
        """Return Theorem 1's load, given the w of one node in each class."""
        ranked = sorted(zip(w[self._low :], self._split.high, strict=True), key=lambda p: -p[0] / p[1][2])
        level = self._split.level
        costed = screens.in_order([group for _, group in ranked], level, 1 - level)
        unicast = self.total([x * (1 - m) for x, m in zip(w, self.m[: self._low], strict=False)])
        return unicast + sum(x * group.cost for (x, _), group in zip(ranked, costed, strict=True))

    @cached_property
    def L_A(self) -> float:
        return self._load(self.w)

    @cached_property
    def L_Com(self) -> float:
        return self._load(self.w_Com)

    @cached_property
    def L_Shu(self) -> float:
        return self._load(self.w_Shu)

    @cached_property
    def L_Even(self) -> float:
        return self._load([self.quotient(1, self.K)] * len(self.classes))

    @cached_property
    def L_Opt(self) -> float:
        return self._load(self.w_Opt)

    @cached_property
    def L_star(self) -> float:
        """L_lower, as L_star has no estimate of its own. Set this attribute to try L_A, its other limit."""
        return self.L_lower

    @cached_property
    def L_Hom(self) -> float:
        return screens.envelope(self.K, *total_load(self.classes), self.quotient)

    @cached_property
    def L_lower(self) -> float:
        """Lemma 1's bound, from the best of a few greedy sets of nodes. It may be too small."""
        if all(abs(x - y) < _SAME_SHARE for x, y in zip(self.w, self.w_Com, strict=True)):
            return screens.proportional_bound(self.classes) / self.S
        items = [(group.nodes, m, w) for group, m, w in zip(self.classes, self.m, self.w, strict=True) if w]
        items.sort(key=lambda item: item[1] / item[2])
        return max(_greedy(items[n : n + 1] + items[:n] + items[n + 1 :]) for n in range(len(items)))


def _precise(value: Any) -> Any:
    """Return a number as one of mpmath's, with 50 digits."""
    return value if hasattr(value, "_mpf_") else precise_quotient(*value.as_integer_ratio())


def _greedy(items: Sequence[tuple[int, float, float]]) -> float:
    """Return (1 − m(T))·w(T) for a set T that is chosen greedily from classes given as (nodes, m, w).

    From each class in turn, T takes the number of nodes that raises that product most.
    """
    free: float = 1
    share: float = 0
    for nodes, m, w in items:
        taken = min(nodes, max(int(not share), int((free / m - share / w + 1) / 2))) if m else nodes
        free, share = free - taken * m, share + taken * w
    return free * share
