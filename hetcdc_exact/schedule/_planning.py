"""From a request to a `Plan`: check the arguments, and have the scheme that was asked for design it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from hetcdc_exact._schemes import by_name as schemes
from hetcdc_exact._schemes.compared import BASELINES
from hetcdc_exact._schemes.shared.rounding import file_budgets, function_counts
from hetcdc_exact._schemes.xu_tao import paper_design
from hetcdc_exact.assignment import function_assignment, is_best
from hetcdc_exact.cluster import Allocation, Cluster, allocate
from hetcdc_exact.errors import InputTypeError, LimitError
from hetcdc_exact.rational import Number, Vector, to_integer
from hetcdc_exact.schedule._builder import Plan
from hetcdc_exact.sizes import min_functions

if TYPE_CHECKING:
    from hetcdc_exact.schedule._placement import AnyPlacement

MAX_PLAN_NODES = 500
"""The work on every design grows with the square of the number of nodes, or faster."""


def plan(
    m: Cluster | None = None,
    w: Vector | Mapping[Any, Number] | None = None,
    *,
    placement: AnyPlacement | None = None,
    files: Number | None = None,
    functions: Number | None = None,
    scheme: str | None = None,
    pieces: Number | None = None,
) -> Plan:
    """Make a scheme concrete: which files each node maps, which functions it reduces, and every message.

    At a multiple of the least N and Q, the paper's scheme has Theorem 1's load. Otherwise files and functions
    are rounded to whole ones: every file is still mapped, and node k maps at most ⌊m_k·N⌋ of them.

    Args:
        m: each node's share of the files.
        w: each node's share of the functions, or the name of an assignment. The baselines and `xu-tao-NAME`
            bring their own. With the scheme `best`, `"best"` searches for w too, in whole functions.
            By default it is even, or the schedule's own if the placement is a schedule.
        placement: in place of m, files and scheme: where the files are, in any form that `least_load` takes.
            They stay there, and `lower_bound` is for that placement. Named files are numbered in the order
            in which they are given, and named nodes in sorted order, with n2 before n10.
        files: N. By default, the least at which the scheme is exact; for `best`, the least that is found for
            its lowest load, or about 1,000,000 if the nodes are of many kinds.
        functions: Q. By default, the least at which w is exact; for the best w, at most 1,000, or 20
            for each node.
        scheme: `xu-tao` for the paper's, which is the default; `best` for the lowest load that can be found;
            or another name that `compare` lists.
        pieces: the most pieces into which a value may be cut.

    Raises:
        InputError: if an argument is not valid, the scheme does not apply, or the budgets cannot cover N. In
            the last case, the message names the nearest N that works.
        LimitError: past 500 nodes, or if the exact scheme has more than 1,200,000 sub-batches.

    Examples:
        >>> m, w = ["1/5", "1/3", "1/3", "1/2"], ["1/8", "1/4", "1/6", "11/24"]
        >>> plan(m, w)
        <Plan: 4 nodes, 39930 files, 24 functions, load 4171/7260 (exact)>
        >>> plan(m, w, files=100).file_counts
        (20, 33, 33, 50)
        >>> plan(placement=[[1, 2], [2, 3], [1, 3]])
        <Plan: 3 nodes, 3 files, 3 functions, load 1/6 (best)>
    """
    N, Q, most = (
        None if count is None else to_integer(count, f"the number of {noun}", least=1)
        for noun, count in (("files", files), ("functions", functions), ("pieces", pieces))
    )
    if placement is not None:
        from hetcdc_exact.schedule._placed_plan import placed_plan, refuse_beside_placement

        refuse_beside_placement(m, files, scheme)
        return placed_plan(placement, w, Q, most)
    if m is None:
        raise InputTypeError("give m, the share of the files that each node maps, or a placement")
    name, assignment = schemes.parse_scheme(schemes.PAPER if scheme is None else scheme)
    allocation, w = allocate(m), "even" if w is None else w
    loads = allocation.m
    if len(loads) > MAX_PLAN_NODES:
        raise LimitError(f"a plan can have at most {MAX_PLAN_NODES} nodes, not {len(loads):,}")
    if name == "best" and is_best(w):
        return _plan_with_best_w(allocation, N, Q, most)
    shares = function_assignment(allocation, assignment if assignment and not is_best(w) else w)
    counts: Sequence[int]
    if name in BASELINES:
        proposal, built = schemes.baseline_design(name, loads, N, Q, most)
        shares, Q, counts, exact = built.w, built.functions, built.function_counts, built.exact
    else:
        least = min_functions(allocation, shares)
        Q = Q or least
        counts = function_counts(loads, shares, Q)
        if name == "best":
            proposal = schemes.best_design(allocation, N, counts, most)
        elif name == "uncoded":
            proposal = schemes.uncoded_design(loads, N, counts)
        else:
            proposal = paper_design(allocation, N, counts)
        exact = proposal.exact and Q % least == 0 and name != "best"
    groups = (tuple(sorted(k + 1 for k in group if counts[k])) for group in proposal.groups)
    return Plan(
        m=loads,
        w=shares,
        files=proposal.files,
        functions=Q,
        file_counts=tuple(proposal.design.file_counts),
        function_counts=tuple(counts),
        exact=exact,
        scheme=f"{name}-{assignment}" if assignment else name,
        design=proposal.description,
        pieces=proposal.design.pieces,
        groups=tuple(sorted(filter(None, groups))),
        _design=proposal.design,
    )


def _plan_with_best_w(allocation: Allocation, N: int | None, Q: int | None, pieces: int | None) -> Plan:
    """Build the best plan for each assignment that may win, and return the one that sends least."""
    from hetcdc_exact._least_load.least import certified_lower
    from hetcdc_exact._schemes.best.assignments import counts_to_try

    # With few files, rounding down changes the nodes' shares, and with them the best w.
    usable = allocate([Fraction(M, N) for M in file_budgets(allocation.m, N)]) if N else allocation
    plans: list[Plan] = []
    for counts in counts_to_try(usable, allocation, Q):
        w = tuple(Fraction(count, sum(counts)) for count in counts)
        if plans and (w in (p.w for p in plans) or certified_lower(usable, w) >= min(p.load for p in plans)):
            continue
        plans.append(plan(allocation, w, files=N, functions=sum(counts), scheme="best", pieces=pieces))
    return min(plans, key=lambda built: built.load)
