"""The budget of one search for a proof. Every loop of the search pays from it, so every search ends."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from hetcdc_exact._logic.tactics.prover import NoProof
from hetcdc_exact._support import progress

PRODUCTS_PER_STEP = 40
"""The units of work in one step of the user's budget. They take about as long as trying one cluster."""

DIRECT, QUICK, THOROUGH, EVERYTHING = range(4)
"""How hard to try. Each level starts with the one before it; ``moves`` has a function for each."""

HALF, THIRD, QUARTER = 2, 3, 4
"""Values of ``parts`` for ``Allowance.share``. A move gets less if many others come after it."""

_T = TypeVar("_T")


class OutOfWork(NoProof):
    """The budget is used up, or the part of it that one move was given."""


class Allowance:
    """The work that is left. Its unit is the time that it takes to multiply two small facts."""

    def __init__(self, steps: int) -> None:
        self.steps, self.left = steps, steps * PRODUCTS_PER_STEP
        self.failed: set[tuple[object, ...]] = set()  # problems that are not worth a second try
        self.missing_solver = ""  # why HiGHS cannot be loaded, if it cannot
        self.cut_short = 0  # how many moves have run out of their share
        self._reserved = 0

    @property
    def available(self) -> int:
        """What the current move may still spend."""
        return self.left - self._reserved

    def spend(self, amount: int) -> None:
        """Pay for work, or raise ``OutOfWork``."""
        self.left -= amount
        if self.left < self._reserved:
            raise OutOfWork("the search for a proof used up its budget")
        progress.report("looking for a proof", self.steps - self.left // PRODUCTS_PER_STEP, self.steps)

    def share(self, parts: int, move: Callable[[], _T | None]) -> _T | None:
        """Run a move with 1/``parts`` of the work that is left. Return None if that share runs out."""
        return self._within(self.available // parts, move)

    def leaving(self, parts: int, move: Callable[[], _T | None]) -> _T | None:
        """Run a move, but keep 1/``parts`` of the work back. Return None if the rest runs out."""
        return self._within(self.available * (parts - 1) // parts, move)

    def _within(self, amount: int, move: Callable[[], _T | None]) -> _T | None:
        """Run a move that may spend ``amount``.

        If it runs out, return None, unless the caller's own share has run out too: then ``OutOfWork`` passes
        on.
        """
        outer, self._reserved = self._reserved, self.left - amount
        try:
            return move()
        except OutOfWork:
            if self.left < outer:
                raise
            self.cut_short += 1
            return None
        finally:
            self._reserved = outer
