"""What a move may ask of the search that calls it.

The search calls the moves, and a move needs the search to prove its subgoals. So that their imports form no
circle, the moves know only this protocol. ``proof_search.ProofSearch`` implements it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

from hetcdc_exact._logic.tactics.context import Context
from hetcdc_exact._logic.tactics.prover import Continuation
from hetcdc_exact._logic.trusted.expressions import Expr
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._prove.prover.certify import Fact
from hetcdc_exact._prove.prover.lookup import Lookup
from hetcdc_exact._prove.prover.relevance import Book
from hetcdc_exact._prove.prover.samples import Samples
from hetcdc_exact._prove.prover.work import Allowance


class Prover(Protocol):
    """A search for a proof, as its moves see it.

    A method that proves a goal returns None if it finds no proof, and raises ``OutOfWork`` if the work runs
    out first.
    """

    book: Book
    """The claims that a proof may cite."""
    work: Allowance
    """The work that is left. Every move pays from it."""
    samples: Samples
    """Small clusters on which a subgoal can be tried in floats."""
    directly: Continuation
    """``prove`` with the effort ``DIRECT``, as a function of a context and a goal."""
    quickly: Continuation
    """``prove`` with the effort ``QUICK``."""

    # ---- Proving a subgoal with every move -----------------------------------------------------------------

    def prove(self, context: Context, goal: Expr, effort: int) -> Theorem | None:
        """Prove the goal with the moves of this level of effort and of the levels below it."""

    def in_part(self, parts: int, effort: int, context: Context, goal: Expr) -> Theorem | None:
        """Call ``prove`` with 1/``parts`` of the work that is left. Return None if that share runs out."""

    # ---- Proving a subgoal by algebra ----------------------------------------------------------------------

    def near_facts(self, context: Context, goal: Expr) -> Theorem | None:
        """Prove an inequality from the known facts about its own atoms, with no other move."""

    def from_facts(
        self,
        context: Context,
        goal: Expr,
        theorems: Sequence[Theorem],
        signs: Mapping[Expr, Theorem] = {},
        effort: int = 1,
    ) -> Theorem | None:
        """Prove a relation from these theorems alone, multiplying up to ``effort`` + 1 of them at a time.

        Each denominator is shown to be positive, unless ``signs`` already has a theorem that says so.
        """

    def by_rewriting(self, context: Context, goal: Expr, rewrites: Sequence[Fact]) -> Theorem | None:
        """Prove an equation whose sides become the same fraction once ``rewrites`` replace its atoms."""

    # ---- Finding facts -------------------------------------------------------------------------------------

    def given(self, context: Context) -> list[Expr]:
        """Return what the context knows beyond the claims with which every search starts."""

    def lookup(self, context: Context) -> Lookup:
        """Return the object that finds the known results which apply in this context."""

    def with_ranges(self, context: Context, e: Expr) -> Context:
        """Return the context with the known limits of each index in ``e`` added, such as r <= q <= K."""

    def guesses(
        self, context: Context, *formulas: Expr, by: Callable[[Expr], Theorem | None] | None = None
    ) -> list[Fact]:
        """Return, as facts, those of the formulas that hold on the sample clusters.

        Such a fact is proved only if a certificate uses it: with ``by`` if that is given, or else directly. A
        formula that no sample can test is proved at once, and is left out if that fails.
        """
