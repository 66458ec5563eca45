"""The checker's verdict on a schedule, with its load set beside Theorem 1 and the lower bound."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeAlias

from hetcdc_exact._numbers.text import Displayed, quoted
from hetcdc_exact._support.files import FilePath
from hetcdc_exact.assignment import listed_shares, weights
from hetcdc_exact.bounds import LowerBound, best_cut
from hetcdc_exact.cluster import Cluster, allocate_with_full_nodes, has_full_node
from hetcdc_exact.errors import InputError, InputTypeError
from hetcdc_exact.load import communication_load
from hetcdc_exact.rational import Vector
from hetcdc_exact.schedule._builder import Plan
from hetcdc_exact.schedule._checker import (
    Problem,
    file_budget_problems,
    find_problems,
    function_share_problems,
)
from hetcdc_exact.schedule._model import Schedule
from hetcdc_exact.schedule._storage import read_schedule, schedule_from_dict

AnySchedule: TypeAlias = Schedule | Plan | Mapping[str, Any] | FilePath


@dataclass(frozen=True, kw_only=True, repr=False)
class Report(Displayed):
    """What `check_schedule` found. It is true when the schedule is valid."""

    problems: tuple[Problem, ...]
    load: Fraction
    """The schedule's communication load: symbols / (pieces · Q · N)."""
    w: tuple[Fraction, ...] | None = None
    """The assignment at which the next two were computed. All three are None without m."""
    ideal_load: Fraction | None = None
    """Theorem 1's load L_A(m, w). It is also None if some m is 1, which the paper does not allow."""
    lower_bound: LowerBound | None = None
    """Lemma 1's bound for m and w."""
    sent: tuple[Fraction, ...] = ()
    """The part of the load that each node sends."""
    message_count: int = 0
    group_count: int = 0
    """How many different sets of nodes are the sender and the receivers of a message."""
    received: tuple[Fraction, ...] = ()
    """For each node, the total length of the messages of which it is a receiver, as a load."""

    @property
    def valid(self) -> bool:
        """Whether the schedule computes every function, within the budgets if any were given."""
        return not self.problems

    def __bool__(self) -> bool:
        return self.valid

    def _shown(self) -> dict[str, object]:
        shown = {"valid": self.valid, "load": self.load, "ideal_load": self.ideal_load}
        shown["lower_bound"] = self.lower_bound.value if self.lower_bound else None
        known = {name: value for name, value in shown.items() if value is not None}
        return known | {"problems": tuple(problem.text for problem in self.problems)}


def check_schedule(schedule: AnySchedule, *, m: Cluster | None = None, w: Vector | None = None) -> Report:
    """Judge any XOR schedule, in exact arithmetic and with no knowledge of its scheme.

    It is valid if every file is mapped, every function is reduced, senders hold what they send, and every
    reducer can decode all that it needs over GF(2).

    Args:
        schedule: a `Schedule`, a `Plan`, a dictionary in the shape of the file, or a path.
        m: if given, node k may map at most ⌊m_k·N⌋ files.
        w: if given too, node k must reduce w_k·Q functions, rounded up or down. Otherwise the schedule's own
            shares stand for w.

    Raises:
        InputError: if the schedule is malformed, or m and w do not suit it. A wrong schedule is no error.
        LimitError: if it is too large to read, or to decode.

    Examples:
        >>> from hetcdc_exact.schedule import plan
        >>> check_schedule(plan("3x2/3"), m="3x2/3")
        Report(valid=True, load=1/4, ideal_load=1/4, lower_bound=1/9, problems=())
    """
    if m is None and w is not None:
        raise InputError("w was given without m; give both, or m alone")
    allocation = None if m is None else allocate_with_full_nodes(m)
    shares = None if allocation is None or w is None else listed_shares(weights(allocation, w))
    schedule = as_schedule(schedule)
    if allocation and len(allocation.m) != len(schedule.nodes):
        raise InputError(f"m has {len(allocation.m):,} nodes but the schedule has {len(schedule.nodes):,}")
    problems = find_problems(schedule)
    if allocation:
        problems += file_budget_problems(schedule, allocation.m)
    if shares:
        problems += function_share_problems(schedule, shares)
    report = Report(
        problems=tuple(problems),
        load=schedule.load,
        sent=schedule.sent,
        received=schedule.received,
        message_count=schedule.message_count,
        group_count=schedule.group_count,
    )
    if allocation and (shares := shares or _own_shares(schedule)):
        ideal = None if has_full_node(allocation) else communication_load(allocation, shares)
        bound = best_cut(allocation, weights(allocation, shares))
        return replace(report, w=shares, ideal_load=ideal, lower_bound=bound)
    return report


def as_schedule(value: AnySchedule) -> Schedule:
    """A schedule, from any of the forms that `check_schedule` takes."""
    if isinstance(value, Schedule):
        return value
    if isinstance(value, Plan):
        return value.to_schedule()
    if isinstance(value, Mapping):
        return schedule_from_dict(value)
    if isinstance(value, str | os.PathLike):
        return read_schedule(value)
    raise InputTypeError(f"a schedule is a Schedule, a Plan, a dictionary or a path, not {quoted(value)}")


def _own_shares(schedule: Schedule) -> tuple[Fraction, ...] | None:
    """The schedule's w, if each function has exactly one reducer, as the paper's model asks."""
    reduced = [q for node in schedule.nodes for q in node.reduces]
    if not len(reduced) == len(set(reduced)) == schedule.functions:
        return None
    return tuple(Fraction(len(node.reduces), schedule.functions) for node in schedule.nodes)
