"""A placement as the user gives it: a CSV or a schedule file, a `Schedule`, or Python's own values."""

import os
import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._placement.copies import from_holders
from hetcdc_exact._placement.model import Placement, check_limits
from hetcdc_exact._placement.shares import shares_for
from hetcdc_exact._placement.table import decoded, parse_table
from hetcdc_exact._schemes.by_name import parse_scheme
from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact._support.csv_rows import is_json, unfenced
from hetcdc_exact._support.files import FilePath, file_label, read_bytes
from hetcdc_exact._support.limits import MAX_SCHEDULE_BYTES
from hetcdc_exact.errors import InputError
from hetcdc_exact.schedule._builder import Plan
from hetcdc_exact.schedule._model import Schedule
from hetcdc_exact.schedule._storage import from_file, parse_document, schedule_from_dict


class GivenPlacement(NamedTuple):
    placement: Placement
    schedule: Schedule | None = None
    """The schedule that it was taken from, if any."""
    w: tuple[Fraction, ...] | str | None = None
    """The assignment, if it has been read already."""

    @property
    def own_w(self) -> tuple[Fraction, ...] | None:
        """The schedule's shares of the functions, if it has exactly one reducer for each."""
        if self.schedule is None:
            return None
        reduced, Q = [node.reduces for node in self.schedule.nodes], self.schedule.functions
        if not sum(map(len, reduced)) == len(set().union(*reduced)) == Q:
            return None
        return tuple(Fraction(len(functions), Q) for functions in reduced)

    def assignment(self, w: object) -> tuple[Fraction, ...] | str:
        """Read w. If it is None, it is the schedule's own, or even if there is no schedule."""
        if self.w is not None:
            return self.w
        if w is not None:
            return shares_for(self.placement, w)
        if self.schedule is None:
            return "even"
        if (own := self.own_w) is None:
            raise InputError("the schedule does not have exactly one reducer for each function, so give w")
        return own


AnyPlacement: TypeAlias = (
    FilePath | GivenPlacement | Schedule | Plan | Mapping[Any, Any] | Iterable[Iterable[int | str]]
)


def require_no_other_scheme(scheme: object) -> None:
    """Refuse a scheme that would place the files in its own way."""
    if scheme is not None and parse_scheme(scheme) != ("best", None):
        raise InputError(
            f"the scheme {quoted(scheme)} places the files itself, so it cannot go with a placement that is "
            "given; leave it out, or give best"
        )


def read_placement(source: object) -> GivenPlacement:
    """Read and check a placement. The content of a file decides whether it is a schedule or a table."""
    if isinstance(source, GivenPlacement):
        return source
    with collector_paused():
        if isinstance(source, str | os.PathLike):
            return _from_file(source)
        if isinstance(source, Plan):
            source = source.to_schedule()
        if isinstance(source, Mapping) and isinstance(source.get("format"), str):
            source = schedule_from_dict(source)
        if isinstance(source, Schedule):
            return _from_schedule(source, "the schedule")
        return GivenPlacement(from_holders(source))


def _from_file(path: FilePath) -> GivenPlacement:
    label = file_label(path)
    text = unfenced(decoded(read_bytes(path, limit=MAX_SCHEDULE_BYTES), label), label)
    if not is_json(text):
        return GivenPlacement(parse_table(text, label))
    document = parse_document(text, label)
    if not isinstance(document, dict) or not document.keys() & {"files", "messages"}:
        raise InputError(
            f"{label} is JSON, but no schedule. A placement is a schedule file, or a CSV with the columns "
            "file and node"
        )
    return _from_schedule(from_file(document, label, lambda text: warnings.warn(text, stacklevel=1)), label)


def _from_schedule(schedule: Schedule, label: str) -> GivenPlacement:
    K = len(schedule.nodes)
    check_limits(label, nodes=K, files=schedule.files, copies=sum(len(node.maps) for node in schedule.nodes))
    if K < 2:
        raise InputError(f"{label} has one node; a cluster needs at least 2")
    holders: list[list[int]] = [[] for _ in range(schedule.files)]
    for k, node in enumerate(schedule.nodes):
        for n in node.maps:
            holders[n - 1].append(k)
    if [] in holders:
        raise InputError(f"{label}: no node maps file {holders.index([]) + 1}")
    return GivenPlacement(Placement(K, [tuple(nodes) for nodes in holders]), schedule)
