"""The verdict that a proof earns. Part of the trusted checker.

A claim is judged from the verdicts of the claims that it uses, so a circle of claims never gets one.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from hetcdc_exact._logic.trusted import kernel
from hetcdc_exact._logic.trusted.domain import obligations
from hetcdc_exact._logic.trusted.expressions import Expr, Symbol
from hetcdc_exact._logic.trusted.polynomials import Rejected
from hetcdc_exact._logic.trusted.terms import all_of, implies

K = Symbol("K", integer=True, value=lambda case: len(case.m), reads="K")[()]
"""The number of nodes."""


class Verdict(StrEnum):
    """What is known of a claim, and on what evidence."""

    PROVED = "proved"
    COMPUTED = "computed"
    PROVED_SMALL = "proved-small"
    SEARCHED = "searched"
    REFUTED = "refuted"
    DEFINITION = "definition"
    ASSUMED = "assumed"
    UNKNOWN = "unknown"

    def __repr__(self) -> str:
        return repr(self.value)


FIRM: Mapping[str, Verdict] = {
    "proof": Verdict.PROVED,
    "definition": Verdict.DEFINITION,
    "assumed": Verdict.ASSUMED,
}
"""The kinds of claim that a proof may rest on, and the verdict of each that passes."""


class Stated(Protocol):
    """A claim, as the checker sees it."""

    @property
    def formula(self) -> Expr: ...
    @property
    def kind(self) -> str: ...
    @property
    def up_to(self) -> int | None: ...


class Judged(Protocol):
    """A claim that has its verdict."""

    @property
    def id(self) -> str: ...
    @property
    def verdict(self) -> Verdict: ...
    @property
    def assumptions(self) -> tuple[str, ...]: ...
    @property
    def up_to(self) -> int | None: ...


@dataclass(frozen=True)
class Standing:
    """A verdict, with what it rests on and how far it reaches."""

    verdict: Verdict
    depends_on: tuple[str, ...]
    assumptions: tuple[str, ...]
    up_to: int | None = None
    reason: str = ""


def required(claim: Stated) -> list[Expr]:
    """What must be proved of a claim: its statement, if a proof is offered, and that it makes sense."""
    statement = claim.formula if claim.up_to is None else implies(claim.up_to >= K, claim.formula)
    return [*([statement] if claim.kind == "proof" else []), all_of(*obligations(claim.formula))]


def rests_on(claim: Stated, theorems: Sequence[kernel.Theorem], cited: Collection[Expr]) -> frozenset[Expr]:
    """The cited statements that the theorems use. Raises ``Rejected`` unless they prove what is required."""
    proved = kernel.theorems(*theorems)
    if [t.formula for t in proved] != required(claim):
        raise Rejected("the proof is of something else")
    used = frozenset[Expr]().union(*(t.hypotheses for t in proved))
    if not used <= set(cited):
        raise Rejected("the proof has a hypothesis that is not a cited claim")
    return used


def earned(claim: Stated, below: Sequence[Judged], fewest_nodes: int | None) -> Standing:
    """The verdict on a claim whose proof was accepted, from those of the claims that it rests on.

    ``fewest_nodes`` is the size of the smallest configuration seen to meet its hypotheses. Without one among
    the sizes that the proof covers, the proof might be of nothing.
    """
    assumed = {r.id for r in below if r.verdict == Verdict.ASSUMED}.union(*(r.assumptions for r in below))
    support = tuple(r.id for r in below), tuple(sorted(assumed))
    weak = (Verdict.SEARCHED, Verdict.PROVED_SMALL) if claim.kind == "proof" else ()
    for r in below:
        if r.verdict not in (*FIRM.values(), *weak):
            return Standing(Verdict.UNKNOWN, *support, reason=f"it rests on {r.id}, which is {r.verdict}")
    if fewest_nodes is None:
        return Standing(Verdict.UNKNOWN, *support, reason="no configuration met its hypotheses")
    for r in below:
        if r.verdict == Verdict.SEARCHED:
            return Standing(Verdict.SEARCHED, *support, reason=f"it rests on {r.id}, which is only searched")
    up_to = min((n for n in (claim.up_to, *(r.up_to for r in below)) if n is not None), default=None)
    if up_to is None or claim.kind != "proof":  # only a proof shows the statement for few nodes
        return Standing(FIRM[claim.kind], *support)
    if fewest_nodes > up_to:
        reason = f"its proof covers K up to {up_to}, and no such configuration met its hypotheses"
        return Standing(Verdict.SEARCHED, *support, reason=reason)
    return Standing(Verdict.PROVED_SMALL, *support, up_to)
