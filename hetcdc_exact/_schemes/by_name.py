"""The schemes that a plan can follow, by name."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import lcm

from hetcdc_exact._numbers.text import fraction_text, quoted
from hetcdc_exact._schemes.best.layout import Team, TeamDesign
from hetcdc_exact._schemes.best.unicast import UnicastLayout
from hetcdc_exact._schemes.compared import (
    BASELINES,
    ENTRIES,
    Construction,
    NotApplicableError,
    construct,
    formula,
)
from hetcdc_exact._schemes.shared.design import MAX_ENTRIES, MAX_RUN_PIECES, Proposal, preferred
from hetcdc_exact._schemes.shared.rounding import covers, file_budgets, function_counts
from hetcdc_exact._schemes.xu_tao import paper_design, paper_is_sure_to_lose
from hetcdc_exact.assignment import ASSIGNMENTS
from hetcdc_exact.cluster import Allocation
from hetcdc_exact.errors import InputError, InputTypeError, LimitError

PAPER = "xu-tao"
SCHEMES = (PAPER, "best", *BASELINES, "uncoded")
USUAL_PIECES = 12
"""A group of g nodes shares its sending evenly in g − 1 pieces, and 12 is a multiple of 1 to 4, and of 6."""
_MOST_PIECES = 60
"""A multiple of 1 to 6. Finer cuts save less than a sixtieth of a value in each group."""
_DEFAULT_FILES = 1_000_000
"""Enough to fill the largest table that the search builds."""


def parse_scheme(scheme: object) -> tuple[str, str | None]:
    """One of `SCHEMES`, and the assignment that a name such as `xu-tao-shuffle` fixes."""
    if not isinstance(scheme, str):
        raise InputTypeError(f"a scheme's name is a string, not {quoted(scheme)}")
    name = scheme.strip().lower()
    if name in SCHEMES:
        return name, None
    if name.startswith(f"{PAPER}-") and (assignment := name[len(PAPER) + 1 :]) in (*ASSIGNMENTS, "given"):
        return PAPER, None if assignment == "given" else assignment
    raise InputError(
        f"there is no scheme {quoted(scheme)}; the schemes are {', '.join(SCHEMES)}, and {PAPER}-NAME for "
        "the assignment of that name"
    )


def baseline_design(
    name: str, m: tuple[Fraction, ...], files: int | None, functions: int | None, pieces: int | None
) -> tuple[Proposal, Construction]:
    """One of `BASELINES` as a proposal, and its construction, which has the w and Q that it brings."""
    if name == "li" and len(set(m)) > 1:
        alike = f"{len(m)}x{fraction_text(sum(m, Fraction()) / len(m))}"
        raise NotApplicableError(name, f"it needs equal loads; the equivalent homogeneous cluster is {alike}")
    built = construct(name, m, files, functions, pieces=pieces)
    return Proposal(built, built.files, ENTRIES[name].title, [range(len(m))], built.exact), built


def uncoded_design(m: Sequence[Fraction], files: int | None, functions: Sequence[int]) -> Proposal:
    """Each node maps all that it may, and is unicast the rest. `functions` has each node's number of them."""
    step = lcm(*(load.denominator for load in m))
    N = files or step
    layout = UnicastLayout(Team(N, tuple(file_budgets(m, N)), tuple(functions), 1))
    return Proposal(TeamDesign([(range(len(m)), [layout])], functions, 1), N, "unicasts", exact=N % step == 0)


def best_design(
    allocation: Allocation, files: int | None, functions: Sequence[int], pieces: int | None
) -> Proposal:
    """The cheapest of our own designs, the paper's scheme, and the baselines that reduce these functions."""
    m, Q = allocation.m, sum(functions)
    proposals = [_own_design(m, files, functions, pieces)]
    for name in BASELINES:
        with suppress(NotApplicableError, LimitError):
            scheme = formula(name, m)
            if scheme.reducers == 1 and function_counts(m, scheme.w, Q) == list(functions):
                proposals.append(baseline_design(name, m, files, Q, pieces)[0])
    least = min(proposal.values_per_file for proposal in proposals) / Q
    with suppress(LimitError):
        if not paper_is_sure_to_lose(allocation, files, functions, least):
            proposals.append(paper_design(allocation, files, functions))
    return preferred(proposals)


def _own_design(
    m: Sequence[Fraction], files: int | None, functions: Sequence[int], pieces: int | None
) -> Proposal:
    """The best of the designs in `best/`. With no `files`, it chooses N too."""
    from hetcdc_exact._schemes.best.least_files import least_load_design
    from hetcdc_exact._schemes.best.search import searched_design

    most = min(pieces or USUAL_PIECES, _MOST_PIECES)
    if files is None and (proposal := least_load_design(m, functions, most)):
        return proposal
    N = files or _default_files(m)
    most = most if pieces else usual_pieces(m, N, functions)
    return searched_design(Team(N, tuple(file_budgets(m, N)), tuple(functions), most))


def usual_pieces(m: Sequence[Fraction], files: int, functions: Sequence[int]) -> int:
    """Cut no finer than can be written out and run, unless the plan is too large for that in any case."""
    job, Q = Team(files, tuple(file_budgets(m, files)), tuple(functions), 1), sum(functions)
    runnable = min(MAX_RUN_PIECES // (files * Q), (MAX_ENTRIES - sum(job.budgets) - Q) // job.missing_values)
    return min(runnable, USUAL_PIECES) if runnable > 0 else USUAL_PIECES


def _default_files(m: Sequence[Fraction]) -> int:
    """An N at which more files would buy little, and which the budgets cover."""
    step = lcm(*(load.denominator for load in m))
    exact = -(-_DEFAULT_FILES // step) * step
    return _DEFAULT_FILES if covers(m, _DEFAULT_FILES) and exact > 2 * _DEFAULT_FILES else exact
