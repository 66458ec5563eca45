"""Both bounds on the least load of a given placement. Each has the value that the checker gives it."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from hetcdc_exact._least_load.bracket import MAX_BUDGET, PRECISION, Confirmed
from hetcdc_exact._least_load.checker.common import EvidenceError, Setting, whole_weights
from hetcdc_exact._least_load.checker.kinds import Side, kind_of
from hetcdc_exact._least_load.checker.placement_entropy import PlacementEntropy
from hetcdc_exact._least_load.entropy import entropy_bound_at, entropy_program, entropy_size
from hetcdc_exact._least_load.evidence import Pool
from hetcdc_exact._least_load.least import LeastLoad
from hetcdc_exact._least_load.lower_search import STATE_METHODS
from hetcdc_exact._least_load.placed.chain import best_chain
from hetcdc_exact._least_load.placed.delivery import Delivery, as_evidence, best_delivery
from hetcdc_exact._least_load.placed.moves import exact_moves, program_size
from hetcdc_exact._placement.model import Placement
from hetcdc_exact._solvers.linear import SolverError, refined, solve
from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact.assignment import weights
from hetcdc_exact.errors import LimitError

_LONG_WORK = 100_000
"""With this many nodes times sets, a bound takes about a second."""


class _Bounds:
    """The best bounds so far for one placement, and why a program was left out."""

    def __init__(self, placement: Placement, w: tuple[Fraction, ...] | str, budget: int) -> None:
        self.placement, self.budget = placement, budget
        self.setting = Setting(placement.allocation, w, weights(placement.allocation, w), placement.counts)
        self.w = whole_weights(self.setting.shares).numbers
        self.best: dict[Side, Confirmed[Any]] = {}
        self.notes: list[str] = []

    @property
    def gap(self) -> Fraction:
        return self.best["upper"].value - self.best["lower"].value

    def offer(self, side: Side, method: str, evidence: object) -> None:
        """Keep the evidence if it gives a better bound."""
        value = kind_of(side, evidence).check(self.setting, evidence)
        known = self.best.get(side)
        if known is None or (value > known.value if side == "lower" else value < known.value):
            self.best[side] = Confirmed(value, method, evidence)

    def attempt(self, side: Side, method: str, find: Callable[[], object]) -> None:
        """Do the same for evidence that a solver may fail to find."""
        try:
            self.offer(side, method, find())
        except (SolverError, EvidenceError, LimitError) as error:
            self.notes.append(f"One {side} bound ({method}) is left out: {error}.")

    def raise_by_chain(self) -> None:
        total = sum(self.w)
        chain = best_chain(self.placement.counts, np.array([w_k / total for w_k in self.w]))
        self.offer("lower", "chain" if chain.nodes or chain.parts else "weighted", chain)

    def raise_by_entropies(self, states: int, *, refine: bool = False) -> None:
        if self.entropy_size(states) <= self.budget:
            self.attempt("lower", STATE_METHODS[states], partial(self._inequalities, states, refine))

    def entropy_size(self, states: int) -> int:
        return entropy_size([1] * self.placement.nodes, states)

    def _inequalities(self, states: int, refine: bool) -> PlacementEntropy:
        """Return the strongest sum of inequalities between messages that holds for this placement.

        It comes from the linear program of entropy.py, with a pool for each node. That program is free to
        place the files, so each set's share of them is fixed here at the given one.
        """
        K, total = self.placement.nodes, sum(self.w)
        pools = [Pool((k,), Fraction(1), Fraction(w_k, total)) for k, w_k in enumerate(self.w)]
        program = entropy_program(pools, states)
        for holders, files in self.placement.counts.items():
            share = "placement", tuple(int(k in holders) for k in range(K))
            program.require(share, {share: 1}, Fraction(files, self.placement.files))
        vertex = solve(program)
        return PlacementEntropy(entropy_bound_at(pools, refined(vertex) if refine else vertex).multipliers)


def placed_lower(placement: Placement, w: tuple[Fraction, ...], budget: int) -> Fraction:
    """Return the lower bound alone."""
    bounds = _Bounds(placement, w, budget)
    bounds.raise_by_chain()
    bounds.raise_by_entropies(3 if bounds.entropy_size(3) <= budget else 2)
    return bounds.best["lower"].value


def placed_least_load(
    placement: Placement, w: tuple[Fraction, ...] | str, budget: int, progress: Callable[[str], object] | None
) -> LeastLoad:
    """Return bounds on the least load of any scheme that leaves the files where they are."""
    long = placement.nodes * len(placement.counts) >= _LONG_WORK
    announce = progress if progress and long else lambda _: None
    with collector_paused():
        bounds = _Bounds(placement, w, budget)
        announce("lower bound (chain)")
        bounds.raise_by_chain()
        announce("upper bound (XOR)")
        delivery = best_delivery(placement, bounds.w, budget=budget, exact_size=budget)
        bounds.attempt("upper", "XOR", partial(as_evidence, delivery, placement))
        if "upper" not in bounds.best:  # The exact moves are too long for the checker, so they are rounded.
            bounds.offer("upper", "XOR", as_evidence(delivery._replace(exact=False), placement))
    for states in STATE_METHODS:
        if bounds.gap > PRECISION:
            bounds.raise_by_entropies(states)
    if 0 < bounds.gap <= PRECISION:
        _refine(bounds, delivery)
    if bounds.gap < 0:
        raise AssertionError("the lower bound is above the upper one; please report this input as a bug")
    lower, upper = bounds.best["lower"], bounds.best["upper"]
    return LeastLoad(
        lower=lower.value,
        upper=upper.value,
        paper_load=None,
        lower_method=lower.method,
        upper_method=upper.method,
        classes=(),
        placement=None,
        parts=None,
        notes=tuple(_notes(bounds, delivery)) if bounds.gap else (),
        _evidence=(placement.allocation, w, lower.evidence, upper.evidence),
        _given=placement,
    )


def _refine(bounds: _Bounds, delivery: Delivery) -> None:
    """Solve the programs once more, past the solver's tolerance."""

    def scheme() -> object:
        moves = exact_moves(delivery.network, bounds.w, refine=True)
        return as_evidence(delivery._replace(moves=moves), bounds.placement)

    if delivery.exact:
        bounds.attempt("upper", "XOR", scheme)
    for states in STATE_METHODS:
        if bounds.gap:
            bounds.raise_by_entropies(states, refine=True)


def _notes(bounds: _Bounds, delivery: Delivery) -> Iterator[str]:
    """Say why the bounds do not meet."""
    yield from dict.fromkeys(bounds.notes)
    if not bounds.budget:
        yield "With a budget of 0, no program is solved."
        return
    if bounds.gap <= PRECISION:
        yield "The gap is below the solver's precision."
        return
    if delivery.is_trimmed:
        yield (
            f"To keep the groups few, each file is sent by at most {delivery.most_senders} of its holders. "
            "A better scheme may use them all."
        )
    elif not delivery.network.move_count and delivery.most_senders > 1:
        yield "The sets are too many for this budget to move values to smaller groups, which may send less."
    sizes = {f"the program of {name}": bounds.entropy_size(states) for states, name in STATE_METHODS.items()}
    if delivery.network.move_count:
        sizes["solving the XOR program exactly"] = program_size(delivery.network)
    if left_out := {what: size for what, size in sizes.items() if bounds.budget < size <= MAX_BUDGET}:
        what = min(left_out, key=left_out.__getitem__)
        yield f"It may gain little, but {what} needs a budget of {left_out[what]:,}."
    elif max(sizes.values()) <= bounds.budget and not bounds.notes:
        yield "The strongest programs were solved, and a gap is left between them."
