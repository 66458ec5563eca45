"""The plan for a placement that is given."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import lcm

from hetcdc_exact._least_load.least import PROGRAM_BUDGET
from hetcdc_exact._least_load.placed.search import placed_lower
from hetcdc_exact._schemes import by_name as schemes
from hetcdc_exact._schemes.placed.design import PlacedDesign
from hetcdc_exact._schemes.shared.rounding import function_counts
from hetcdc_exact.assignment import listed_shares, weights
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.schedule._builder import Plan
from hetcdc_exact.schedule._placement import read_placement, require_no_other_scheme

MAX_PLACED_FUNCTIONS = 10**9
"""With a million files and 60 pieces, every count of symbols then fits in 64 bits."""
_ROUNDED_FUNCTIONS = 1_000_000
"""The default Q, where w is exact only past that limit. It moves each share by less than a millionth."""
_MOST_PIECES = 60
"""A multiple of 1 to 6, as for the scheme `best`."""


@dataclass(frozen=True, repr=False)
class PlacedPlan(Plan):
    """A plan whose files were placed by the user. Its m is read off that placement."""

    _design: PlacedDesign = field(compare=False)

    @cached_property
    def lower_bound(self) -> Fraction:
        """A certified bound on the load of any scheme for this placement, and w as it was rounded."""
        shares = tuple(Fraction(count, self.functions) for count in self.function_counts)
        return placed_lower(self._design.placement, shares, PROGRAM_BUDGET)

    @property
    def _may_choose_files(self) -> bool:
        return False

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a user of a very large plan should know."""
        by_symbol = "The plan is so large that each symbol is counted and listed as a message of its own."
        return (by_symbol,) * self._design.by_symbol


def refuse_beside_placement(m: object, files: object, scheme: object) -> None:
    """Refuse the arguments of `plan` that would place the files in another way."""
    if m is not None:
        raise InputError("give either m or a placement, not both: m is read off the placement")
    if files is not None:
        raise InputError("the number of files is read off the placement, so leave it out")
    require_no_other_scheme(scheme)


def placed_plan(source: object, w: object, functions: int | None, pieces: int | None) -> Plan:
    """Return the plan with the lowest load that is found for a placement, in any form that `plan` takes."""
    if functions and functions > MAX_PLACED_FUNCTIONS:
        raise LimitError(f"a plan for a given placement can have at most {MAX_PLACED_FUNCTIONS:,} functions")
    given = read_placement(source)
    placement = given.placement
    m, N = placement.allocation.m, placement.files
    shares = listed_shares(weights(placement.allocation, given.assignment(w)))
    if functions is None:
        own = given.schedule.functions if given.schedule and shares == given.own_w else None
        functions = own or lcm(*(share.denominator for share in shares))
        if functions > MAX_PLACED_FUNCTIONS:
            functions = _ROUNDED_FUNCTIONS
    counts = function_counts(m, shares, functions)
    if pieces is None:
        anything_to_send = any(count and m_k < 1 for count, m_k in zip(counts, m, strict=True))
        pieces = schemes.usual_pieces(m, N, counts) if anything_to_send else 1
    design = PlacedDesign(placement, counts, min(pieces, _MOST_PIECES))
    return PlacedPlan(
        m=m,
        w=shares,
        files=N,
        functions=functions,
        file_counts=placement.file_counts,
        function_counts=tuple(counts),
        exact=False,
        scheme="best",
        design=design.description,
        pieces=design.pieces,
        groups=(tuple(k + 1 for k, count in enumerate(counts) if count),),
        _design=design,
    )
