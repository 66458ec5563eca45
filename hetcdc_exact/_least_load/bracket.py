"""The best lower and upper bound so far on one cluster's least load.

Every search hands its evidence to a ``Bracket``. The checker works out which bound that evidence proves, and
the bracket keeps it if it is better. So a search that errs can only fail to help.
docs/internals/least-load.md says which searches run, and when.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from hetcdc_exact._least_load.checker import EvidenceError, lower_value, upper_value
from hetcdc_exact._least_load.checker.kinds import Side
from hetcdc_exact._least_load.evidence import (
    ClosedForm,
    CutBound,
    LowerEvidence,
    ProductDesign,
    TableDesign,
    UpperEvidence,
)
from hetcdc_exact._least_load.pools import Pooling
from hetcdc_exact._solvers.linear import LinearProgram, SolverError, Vertex, refined, solve
from hetcdc_exact.assignment import weights
from hetcdc_exact.cluster import Allocation, has_full_node
from hetcdc_exact.errors import LimitError

E = TypeVar("E")
Finder: TypeAlias = Callable[[], tuple[E, float | None]]
"""A search. It returns evidence, and the bound that the solver expects it to prove, or None if unknown."""

MAX_BUDGET = 500_000
"""The largest budget that a user may give. No note suggests a program that is larger."""
_LONG_STEP = 8_000
"""A step of this size or more is announced as progress. Such a program takes about a second."""
_SIZE_PER_CLASS = 10
"""In deciding what to announce, a step has at least this size for each class, as it must go through them."""
PRECISION = Fraction(1, 10**7)
"""A gap below this may be due to the solver alone: its tolerances on the rows can add up to about this."""
_UNSIZED_SLACK = 1000
"""A search with no size may prove one part in this many less than it expected, without a note on that.

The weighted bound is such a search. Its program leaves out some sizes of set, so it may expect too much.
"""


class Confirmed(NamedTuple, Generic[E]):
    """A bound that the checker has confirmed, the name of the method that found it, and its evidence."""

    value: Fraction
    method: str
    evidence: E


class Bracket:
    """Two confirmed bounds, and a record of the programs that failed or did not fit the budget."""

    def __init__(
        self,
        allocation: Allocation,
        w: tuple[Fraction, ...] | str,
        budget: int,
        progress: Callable[[str], object] | None = None,
    ) -> None:
        self.cluster = allocation, w, weights(allocation, w)
        """The checker's first three arguments: the nodes' m, w as it was given, and each node's share."""
        self.pooling = Pooling(allocation, self.cluster[2])
        self.budget, self._progress = budget, progress
        self.for_coq = False
        """Whether to leave out the evidence of format 3, which could displace some that Coq can replay."""
        self.refining = False
        """Whether programs are being solved once more, past the solver's tolerance."""
        self.lower: Confirmed[LowerEvidence] = Confirmed(Fraction(0), "trivial", CutBound(()))
        self.upper: Confirmed[UpperEvidence] = Confirmed(Fraction(1), "trivial", ClosedForm("trivial"))
        self.paper_load: Fraction | None = None
        """The load of the paper's scheme, or None if that is not defined or could not be computed."""
        self.failures: list[str] = []
        """A sentence for the user on each search that failed or fell short."""
        self._next: dict[Side, int] = {}
        """For each bound, the least budget at which one more search would run."""
        self._strongest: dict[str, int | None] = {}
        """The strongest programs that were left out, each with its size, or None if no budget will do."""

    @property
    def closed(self) -> bool:
        """Whether the bounds are equal, so that the least load is known exactly."""
        return self.lower.value == self.upper.value

    @property
    def imprecise(self) -> bool:
        """Whether the bounds differ by so little that rounding, or the solver's tolerance, may be why."""
        return not self.closed and self.upper.value < self.lower.value + PRECISION

    @property
    def settled(self) -> bool:
        """Whether no further program is worth solving.

        That is so if the bounds are equal. It is also so if they differ by under ``PRECISION`` and the upper
        one comes from a rounded placement, since the rounding alone may cost that much.
        """
        rounded = isinstance(self.upper.evidence, ProductDesign | TableDesign)
        return self.closed or (rounded and self.imprecise)

    def start_from_paper(self, load: Fraction | None = None) -> None:
        """Take Theorem 1's load as the upper bound. It is computed unless it is given.

        The paper's scheme is not defined if a node maps every file. The uncoded load then takes its place.
        """
        if has_full_node(self.cluster[0]):
            self.cut_upper("uncoded", lambda: (ClosedForm("uncoded"), None))
            return
        scheme = ClosedForm("theorem-1")
        if load is None:
            self.cut_upper("Theorem 1", lambda: (scheme, None))
        else:
            self.upper = Confirmed(load, "Theorem 1", scheme)
        self.paper_load = self.upper.value if self.upper.evidence is scheme else None

    def fits(self, side: Side, size: int) -> bool:
        """Return whether a program of this size is within the budget.

        If it is not, remember the size, so that a note can tell the user which budget to try next.
        """
        if self.budget < size <= MAX_BUDGET and not self.refining:
            self._next[side] = min(size, self._next.get(side, size))
        return size <= self.budget

    def leave_out(self, what: str, size: int | None) -> None:
        """Record that one of the strongest programs is too large, with its size if that is known."""
        if not self.refining:
            self._strongest[what] = size if size and size <= MAX_BUDGET else None

    def solve(self, program: LinearProgram) -> Vertex:
        """Solve a linear program, to a higher precision if ``refining`` is set."""
        vertex = solve(program)
        return refined(vertex) if self.refining else vertex

    def lift_lower(self, method: str, find: Finder[LowerEvidence], size: int = 0) -> bool:
        """Run the search ``find``, check its evidence, and keep the lower bound if it is higher than ours.

        ``method`` is the name that the user sees, and ``size`` is the search's size, or 0 if it has none.
        Return False if the search failed, or proved less than the solver expected. True does not mean that
        the bound rose.
        """
        found, whole = self._confirmed("lower", method, find, lower_value, size)
        if found and found.value > self.lower.value:
            self.lower = found
        return whole

    def cut_upper(
        self, method: str, find: Finder[UpperEvidence], size: int = 0, *, ties: bool = True
    ) -> bool:
        """Run the search ``find``, check its evidence, and keep the upper bound if it is lower than ours.

        With ``ties``, an equal bound replaces ours too. The rest is as in ``lift_lower``.
        """
        found, whole = self._confirmed("upper", method, find, upper_value, size)
        if found and (found.value < self.upper.value or (ties and found.value == self.upper.value)):
            self.upper = found
        return whole

    def _confirmed(
        self, side: Side, method: str, find: Finder[E], check: Callable[..., Fraction], size: int
    ) -> tuple[Confirmed[E] | None, bool]:
        """Run ``find``, and let ``check`` work out the bound that its evidence proves.

        Return that bound, or None if either failed, and whether it is what the solver expected.
        """
        what = f"{side} bound ({method})"
        if self._progress and max(size, _SIZE_PER_CLASS * len(self.pooling.classes)) >= _LONG_STEP:
            self._progress(what + (f", a program of size {size:,}" if size else ""))
        try:
            evidence, expected = find()
            value = check(*self.cluster, evidence)
        except (SolverError, EvidenceError, LimitError) as error:
            self.failures.append(f"The {what} is left out: {error}.")
            return None, False
        allowed = PRECISION + (0 if size else abs(expected or 0) / _UNSIZED_SLACK)
        if repaired := expected is not None and abs(value - Fraction(expected)) > allowed:
            self.failures.append(f"The {what} is weaker than the solver reported: its point needed repair.")
        return Confirmed(value, method, evidence), not repaired

    def notes(self) -> Iterator[str]:
        """Generate sentences for the user on why the bounds do not meet, or Theorem 1's load is missing."""
        if has_full_node(self.cluster[0]):
            yield "The paper's scheme is left out: it is not defined if a node maps every file."
        if not self.closed or self.paper_load is None:
            yield from dict.fromkeys(self.failures)
        if self.closed:
            return
        if self.for_coq:
            yield "Without --coq, more kinds of evidence are tried, and the bounds may be closer."
        if not self.budget:
            yield "With a budget of 0, no program is solved."
        elif self.settled:
            yield "The gap is no more than rounding the placement may cost."
        else:
            yield from self._budgets_needed()
            if self.imprecise:
                yield "The gap is below the solver's precision."
            elif not self.failures and not self._strongest:
                yield "The strongest programs were solved, and a gap is left between them."
        yield self._advice()

    def _advice(self) -> str:
        """Say what the user can do about a gap that is too wide."""
        if not self.budget:
            return "For closer bounds, run again with the default budget."
        if self.settled or self.imprecise:
            return "Both bounds hold, so you can quote the interval."
        if self._next or any(self._strongest.values()):
            return (
                "If the gap is too wide, run again with a budget named above (--budget). That takes longer."
            )
        if self._strongest:
            return (
                "A larger budget will not help. If the gap is too wide, try a cluster whose sizes are "
                "rounded to a few different values."
            )
        if self.failures:
            return "Both bounds hold, so you can quote the interval."
        return "A larger budget will not narrow it. Both bounds hold, so you can quote the interval."

    def _budgets_needed(self) -> Iterator[str]:
        """Generate the sentences that say at which budgets more programs would run."""
        for side, size in sorted(self._next.items(), key=lambda item: item[1]):
            if size not in self._strongest.values():
                need = f"the next program for the {side} bound needs a budget of {size:,}"
                yield f"It may gain nothing, but {need}."
        for what, needed in self._strongest.items():
            if needed:
                yield f"The program of {what} needs a budget of {needed:,}."
        if not self._next and (beyond := [what for what, needed in self._strongest.items() if not needed]):
            yield f"Programs past any budget: {'; '.join(beyond)}."
