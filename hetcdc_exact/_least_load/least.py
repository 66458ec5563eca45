"""The least load of any scheme, L*(m, w)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from hetcdc_exact._numbers.text import Displayed
from hetcdc_exact.assignment import assignment_name, is_best, listed_shares, weights
from hetcdc_exact.cluster import Allocation, Cluster, allocate_with_full_nodes
from hetcdc_exact.errors import LimitError
from hetcdc_exact.rational import Vector, to_integer, to_vector

if TYPE_CHECKING:
    from hetcdc_exact._least_load.bracket import Bracket
    from hetcdc_exact._least_load.evidence import LowerEvidence, UpperEvidence
    from hetcdc_exact._placement.model import Placement

PROGRAM_BUDGET = 30_000
"""The size of the largest program that is solved by default: about its rows or its variables."""
SCHEDULE_BUDGET = 10_000
"""For the bound that is set beside a schedule. It then takes less time than a best plan does."""
QUICK_BUDGET = 1_500


@dataclass(frozen=True, repr=False)
class LeastLoad(Displayed):
    """L*(m, w), certified to lie from ``lower`` to ``upper``."""

    lower: Fraction
    """No scheme has a smaller load: with this w, or with any w if ``every_w`` is true."""
    upper: Fraction
    """A scheme has this load, for suitable numbers of files and functions."""
    paper_load: Fraction | None
    """Theorem 1's load, or None: if it is too long, if some m is 1, or if the placement was given."""
    lower_method: str
    upper_method: str
    classes: tuple[tuple[int, ...], ...]
    """The nodes, counted from 0, that ``placement`` treats alike."""
    placement: Mapping[tuple[int, ...], Fraction] | None
    """The placement that attains ``upper``. A key gives a number of nodes for each class, and its value the
    share of the files that exactly such a set maps, spread evenly over all those sets. It is None unless
    the upper bound is an XOR scheme on classes: ``allocate`` gives the paper's placement, and a certificate
    holds any other."""
    parts: tuple[tuple[int, ...], ...] | None = field(repr=False)
    """If nodes are split, how many members of its class each node in ``classes`` acts as."""
    notes: tuple[str, ...]
    """Why the bounds do not meet."""
    _evidence: "tuple[Allocation, tuple[Fraction, ...] | str, LowerEvidence, UpperEvidence]" = field(
        repr=False, compare=False
    )
    every_w: bool = False
    """Whether ``lower`` holds for every function assignment, as it does for ``"best"``."""
    _given: "Placement | None" = field(default=None, repr=False, compare=False)
    """If the placement was given, both bounds are for it alone."""

    @property
    def exact(self) -> bool:
        """Whether the bounds meet, so that both are L*."""
        return self.lower == self.upper

    @property
    def w(self) -> tuple[Fraction, ...]:
        """The function assignment of ``upper`` and ``paper_load``. For ``"best"``, it is the one found."""
        allocation, w, _, _ = self._evidence
        return listed_shares(weights(allocation, w))

    def _shown(self) -> dict[str, object]:
        names = ("lower", "upper", "exact", "paper_load", *["every_w"] * self.every_w)
        return {name: getattr(self, name) for name in names}


def least_load(
    m: Cluster, w: Vector, *, budget: int = PROGRAM_BUDGET, progress: Callable[[str], object] | None = None
) -> LeastLoad:
    """Return bounds on L*(m, w), over all placements. The public function of this name describes them."""
    if is_best(w):
        from hetcdc_exact._least_load.best_w.search import best_assignment

        found = best_assignment(allocate_with_full_nodes(m), checked_budget(budget), progress)
        return _result(found.bracket, found.notes, every_w=True)
    bracket = _start(m, w, budget, progress)
    bracket.start_from_paper()
    return _finish(bracket)


def least_load_for_coq(m: Cluster, w: Vector, *, budget: int, progress: Callable[[str], object]) -> LeastLoad:
    """Return bounds as ``least_load`` does, but from no evidence of the format ``hetcdc-optimum/3``.

    Coq cannot check that evidence, so it must not take the place of a bound that Coq could prove.
    """
    bracket = _start(m, w, budget, progress)
    bracket.for_coq = True
    bracket.start_from_paper()
    return _finish(bracket)


def least_load_beside(
    m: Cluster, w: Vector, paper_load: Fraction | None, *, budget: int = QUICK_BUDGET
) -> LeastLoad:
    """Do the same for a caller that already has Theorem 1's load, or goes without it."""
    bracket = _start(m, w, budget, None)
    if paper_load is not None:
        bracket.start_from_paper(paper_load)
    return _finish(bracket)


def _finish(bracket: "Bracket") -> LeastLoad:
    from hetcdc_exact._least_load.search import close

    close(bracket)
    return _result(bracket, tuple(bracket.notes()))


def _result(bracket: "Bracket", notes: tuple[str, ...], *, every_w: bool = False) -> LeastLoad:
    from hetcdc_exact._least_load.evidence import XorDesign

    allocation, w, _ = bracket.cluster
    lower, upper = bracket.lower, bracket.upper
    if lower.value > upper.value:
        raise AssertionError("the lower bound is above the upper one; please report this input as a bug")
    design = upper.evidence if isinstance(upper.evidence, XorDesign) else None
    pools = design.pools if design else ()
    return LeastLoad(
        lower.value,
        upper.value,
        bracket.paper_load,
        lower.method,
        upper.method,
        tuple(pool.nodes for pool in pools),
        dict(design.placement) if design else None,
        tuple(pool.parts for pool in pools if pool.parts) or None,
        notes,
        (allocation, w, lower.evidence, upper.evidence),
        every_w,
    )


def certified_lower(m: Cluster, w: Vector, *, budget: int = QUICK_BUDGET) -> Fraction:
    """Return the lower bound alone."""
    from hetcdc_exact._least_load.known_ranges import known_formula, lift_by_formula
    from hetcdc_exact._least_load.lower_search import raise_cheaply, raise_fully

    bracket = _start(m, w, budget, None)
    raise_cheaply(bracket)
    if formula := known_formula(bracket):
        lift_by_formula(bracket, formula)
    else:
        raise_fully(bracket)
    return bracket.lower.value


def _start(m: Cluster, w: Vector, budget: int, progress: Callable[[str], object] | None) -> "Bracket":
    from hetcdc_exact._least_load.bracket import Bracket

    allocation, given = allocate_with_full_nodes(m), assignment_name(w) or to_vector(w, "w")
    return Bracket(allocation, given, checked_budget(budget), progress)


def checked_budget(budget: int) -> int:
    from hetcdc_exact._least_load.bracket import MAX_BUDGET

    if (budget := to_integer(budget, "budget")) > MAX_BUDGET:
        raise LimitError(f"the budget is more than {MAX_BUDGET:,}, which is the limit")
    return budget
