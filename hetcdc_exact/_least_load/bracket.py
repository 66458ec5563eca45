"""The best bounds so far on one cluster's least load. Each has the value that the checker gives it."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Generic, Literal, NamedTuple, TypeAlias, TypeVar

from hetcdc_exact._least_load.checker import EvidenceError, lower_value, upper_value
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
Side: TypeAlias = Literal["lower", "upper"]
Finder: TypeAlias = Callable[[], tuple[E, float | None]]
"""Finds evidence, and returns it with the value that the solver expects of it, if there is one."""

MAX_BUDGET = 500_000
_LONG_STEP = 8_000
"""A program of this size takes about a second."""
PRECISION = Fraction(1, 10**7)
"""The solver's tolerance on each row can add up to about this."""


class Confirmed(NamedTuple, Generic[E]):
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
        self.pooling = Pooling(allocation, self.cluster[2])
        self.budget, self._progress = budget, progress
        self.for_coq = False
        """Whether to leave out the evidence of format 3, which could displace some that Coq can replay."""
        self.refining = False
        """Whether programs are being solved once more, past the solver's tolerance."""
        self.lower: Confirmed[LowerEvidence] = Confirmed(Fraction(0), "trivial", CutBound(()))
        self.upper: Confirmed[UpperEvidence] = Confirmed(Fraction(1), "trivial", ClosedForm("trivial"))
        self.paper_load: Fraction | None = None
        self.failures: list[str] = []
        self._next: dict[Side, int] = {}
        self._strongest: dict[str, int | None] = {}

    @property
    def closed(self) -> bool:
        return self.lower.value == self.upper.value

    @property
    def imprecise(self) -> bool:
        """Whether the bounds differ by so little that rounding, or the solver's tolerance, may be why."""
        return not self.closed and self.upper.value < self.lower.value + PRECISION

    @property
    def settled(self) -> bool:
        """Whether no further program is worth solving, as at most the rounding of a placement is left."""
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
        """Whether a program of this size is within the budget. If not, a note may name the size."""
        if self.budget < size <= MAX_BUDGET and not self.refining:
            self._next[side] = min(size, self._next.get(side, size))
        return size <= self.budget

    def leave_out(self, what: str, size: int | None) -> None:
        """Record that one of the strongest programs is too large, with its size if that is known."""
        if not self.refining:
            self._strongest[what] = size if size and size <= MAX_BUDGET else None

    def solve(self, program: LinearProgram) -> Vertex:
        vertex = solve(program)
        return refined(vertex) if self.refining else vertex

    def lift_lower(self, method: str, find: Finder[LowerEvidence], size: int = 0) -> bool:
        """Keep what ``find`` finds if it is better. Return whether it was all that the solver promised."""
        found, whole = self._confirmed("lower", method, find, lower_value, size)
        if found and found.value > self.lower.value:
            self.lower = found
        return whole

    def cut_upper(
        self, method: str, find: Finder[UpperEvidence], size: int = 0, *, ties: bool = True
    ) -> bool:
        """Do the same for the upper bound. With ``ties``, an equal one takes the place of the last."""
        found, whole = self._confirmed("upper", method, find, upper_value, size)
        if found and (found.value < self.upper.value or (ties and found.value == self.upper.value)):
            self.upper = found
        return whole

    def _confirmed(
        self, side: Side, method: str, find: Finder[E], check: Callable[..., Fraction], size: int
    ) -> tuple[Confirmed[E] | None, bool]:
        what = f"{side} bound ({method})"
        if self._progress and max(size, 10 * len(self.pooling.classes)) >= _LONG_STEP:
            self._progress(what + (f", a program of size {size:,}" if size else ""))
        try:
            evidence, expected = find()
            value = check(*self.cluster, evidence)
        except (SolverError, EvidenceError, LimitError) as error:
            self.failures.append(f"The {what} is left out: {error}.")
            return None, False
        # The weighted program has no fixed size: it leaves out sizes of set, so it may expect a little more.
        allowed = PRECISION + (0 if size else abs(expected or 0) / 1000)
        if repaired := expected is not None and abs(value - Fraction(expected)) > allowed:
            self.failures.append(f"The {what} is weaker than the solver reported: its point needed repair.")
        return Confirmed(value, method, evidence), not repaired

    def notes(self) -> Iterator[str]:
        """Say why the bounds do not meet, and why Theorem 1's load is missing."""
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
                "rounded "
                "to a few different values."
            )
        if self.failures:
            return "Both bounds hold, so you can quote the interval."
        return "A larger budget will not narrow it. Both bounds hold, so you can quote the interval."

    def _budgets_needed(self) -> Iterator[str]:
        for side, size in sorted(self._next.items(), key=lambda item: item[1]):
            if size not in self._strongest.values():
                need = f"the next program for the {side} bound needs a budget of {size:,}"
                yield f"It may gain nothing, but {need}."
        for what, needed in self._strongest.items():
            if needed:
                yield f"The program of {what} needs a budget of {needed:,}."
        if not self._next and (beyond := [what for what, needed in self._strongest.items() if not needed]):
            yield f"Programs past any budget: {'; '.join(beyond)}."
