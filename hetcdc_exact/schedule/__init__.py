"""Concrete schedules: build the scheme's, run one on real bytes, and check anyone's.

Nodes, files, functions and pieces count from 1 here, as they do in the schedule file.

Examples:
    >>> schedule = plan(["1/2", "1/2", "3/4"], "even", files=20, functions=3).to_schedule()
    >>> check_schedule(schedule).valid and run_schedule(schedule).correct
    True
"""

from hetcdc_exact._schemes.shared.design import Part, Transmission
from hetcdc_exact.schedule._builder import Plan
from hetcdc_exact.schedule._checker import Problem
from hetcdc_exact.schedule._drawing import plot_plan
from hetcdc_exact.schedule._model import Message, Node, Schedule
from hetcdc_exact.schedule._planning import plan
from hetcdc_exact.schedule._report import Report, check_schedule
from hetcdc_exact.schedule._runner import Run, run_schedule
from hetcdc_exact.schedule._storage import (
    json_schema,
    read_schedule,
    schedule_from_dict,
    schedule_to_dict,
    write_schedule,
)
from hetcdc_exact.schedule._worker import Worker

# isort: split
# For the rest of the package. What ``__all__`` does not list is not public.
from hetcdc_exact.schedule._drawing import draw_placement as draw_placement
from hetcdc_exact.schedule._placement import AnyPlacement as AnyPlacement
from hetcdc_exact.schedule._placement import GivenPlacement as GivenPlacement
from hetcdc_exact.schedule._placement import read_placement as read_placement
from hetcdc_exact.schedule._placement import require_no_other_scheme as require_no_other_scheme
from hetcdc_exact.schedule._report import AnySchedule as AnySchedule
from hetcdc_exact.schedule._report import as_schedule as as_schedule
from hetcdc_exact.schedule._storage import from_file as from_file
from hetcdc_exact.schedule._storage import read_document as read_document

__all__ = [
    "Message",
    "Node",
    "Part",
    "Plan",
    "Problem",
    "Report",
    "Run",
    "Schedule",
    "Transmission",
    "Worker",
    "check_schedule",
    "json_schema",
    "plan",
    "plot_plan",
    "read_schedule",
    "run_schedule",
    "schedule_from_dict",
    "schedule_to_dict",
    "write_schedule",
]
