"""The choice among assignments, by the confirmed load of the scheme that ``least_load`` finds for each."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction

from hetcdc_exact._least_load.bracket import PRECISION, Bracket
from hetcdc_exact._least_load.lower_search import raise_cheaply
from hetcdc_exact._least_load.search import cut_alone, refine_upper
from hetcdc_exact.cluster import Allocation
from hetcdc_exact.errors import InputError


class Contest:
    """The assignments that were tried on one cluster, each with a confirmed scheme."""

    def __init__(self, allocation: Allocation, budget: int, progress: Callable[[str], object] | None) -> None:
        self._allocation, self._budget, self._progress = allocation, budget, progress
        self._entries: list[Bracket] = []

    @property
    def winner(self) -> Bracket:
        """The assignment with the least load. Of equal ones, it is the first."""
        return min(self._entries, key=lambda bracket: bracket.upper.value)

    def enter(self, assignments: Iterable[tuple[Fraction, ...] | str], lower: Fraction) -> None:
        """Find a scheme for each that may win, until one meets ``lower``, which no assignment goes below."""
        for w in assignments:
            if self._entries and self.winner.upper.value == lower:
                return
            # Not every name has a meaning for every cluster, and some give a w that is too long.
            with suppress(InputError):
                self._enter(Bracket(self._allocation, w, self._budget, self._progress_for(w)))

    def _enter(self, bracket: Bracket) -> None:
        if any(bracket.cluster[2] == other.cluster[2] for other in self._entries):
            return
        raise_cheaply(bracket)
        if not self._entries or bracket.lower.value < self.winner.upper.value:
            bracket.start_from_paper()
            cut_alone(bracket)
            self._entries.append(bracket)

    def _progress_for(self, w: tuple[Fraction, ...] | str) -> Callable[[str], object] | None:
        progress, name = (
            self._progress,
            f"{w} w" if isinstance(w, str) else f"trial w {len(self._entries) + 1}",
        )
        return progress and (lambda step: progress(f"{step}, for {name}"))

    def settle(self, lower: Fraction) -> None:
        """Solve again, past the solver's tolerance, for each assignment that the tolerance may hold back."""
        for bracket in self._entries:
            least = self.winner.upper.value
            if (
                self._budget
                and lower < least
                and not bracket.settled
                and bracket.upper.value < least + PRECISION
            ):
                refine_upper(bracket)
