"""A proof followed for the user's own cluster."""

from hetcdc_exact._logic.claim import Claim
from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.enclosures import Enclosure, Value
from hetcdc_exact._logic.evaluation.evidence import index_text
from hetcdc_exact._logic.evaluation.trace import Trace, TracedStep, check_size, follow
from hetcdc_exact._logic.printing.plain import text
from hetcdc_exact._logic.verifier import Result, Verifier
from hetcdc_exact._numbers.text import decimal_text, fraction_text, short_text
from hetcdc_exact.assignment import function_assignment
from hetcdc_exact.cli._configuration import ClusterInput
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._report import Colored, Output, Style, Table, TableCell

_WIDEST = 14  # an exact value that is longer is rounded in a table
_NAMES = {"computation": "the computation-aware", "shuffle": "the shuffle-aware", "even": "the even"}


def trace_of(claim: Claim, config: ClusterInput, verifier: Verifier) -> Trace:
    """Follow the claim with the user's w, or else with the first of the paper's that it applies to."""
    given = config.given_w
    check_size(config.m, () if given is None or isinstance(given, str) else given)
    case = Case(config.allocation, config.w)
    return follow(claim, case.with_assignments() if given is None else [case], verifier)


def _exact(value: Value) -> object:
    return (
        {"at_least": value.low, "at_most": value.high}
        if isinstance(value, Enclosure)
        else fraction_text(value)
    )


def _cell(value: Value, digits: int) -> str:
    if isinstance(value, Enclosure):
        return "~" + decimal_text((value.low + value.high) / 2, min(digits, 30))
    whole = fraction_text(value)
    return whole if len(whole) <= _WIDEST else "~" + decimal_text(value, digits)


def _step_data(step: TracedStep) -> dict[str, object]:
    data: dict[str, object] = {"id": step.claim.id, "note": step.note or None}
    if (found := step.instance) is None:
        return data | dict.fromkeys(["relation", "left", "right", "slack", "holds", "at"])
    sides = {"left": found.left, "right": found.right, "slack": found.slack}
    data |= {"relation": found.relation} | {name: _exact(value) for name, value in sides.items()}
    return data | {"holds": found.holds, "at": {name: index_text(value) for name, value in found.indices}}


def _row(step: TracedStep, marks: list[str], digits: int) -> list[TableCell]:
    name = step.claim.id + (f" [{marks.index(step.note) + 1}]" if step.note else "")
    if (found := step.instance) is None:
        return [name, None, None, None, None]
    relation = Colored(f"not {found.relation}", "bold red") if found.holds is False else found.relation
    slack = None if found.relation == "=" and found.holds is not False else _cell(found.slack, digits)
    return [name, _cell(found.left, digits), relation, _cell(found.right, digits), slack]


def _csv_row(step: TracedStep) -> list[TableCell]:
    if (found := step.instance) is None:
        return [step.claim.id, None, None, None, None, None, step.note]
    sides = [
        f"{fraction_text(v.low)} to {fraction_text(v.high)}" if isinstance(v, Enclosure) else v
        for v in (found.left, found.right, found.slack)
    ]
    return [
        step.claim.id,
        sides[0],
        "equals" if found.relation == "=" else found.relation,
        *sides[1:],
        found.holds,
        step.note,
    ]


def report(trace: Trace, result: Result, data: dict[str, object], style: Style, *, failed: bool) -> Output:
    case, branch = trace.case, [text(condition) for condition in trace.branch]
    allocation = case.allocation
    names = (name for name in _NAMES if name != "shuffle" or allocation.total > 1)
    assignment = " and ".join(
        _NAMES[name] for name in names if function_assignment(allocation, name) == case.w
    )
    broken = any(step.instance is not None and step.instance.holds is False for step in trace.steps)
    marks = list(dict.fromkeys(step.note for step in trace.steps if step.note))
    blocks: list[Table | str] = [
        f"{result.id}: {result.verdict}\n"
        f"{counted(len(case.m), 'node')} in ascending order of m, with {assignment or 'your'} assignment. "
        f"Their m add up to S = {short_text(allocation.total)}. The first r = {allocation.r} have no room "
        f"for extra files, and the m of those add up to xi = {short_text(allocation.xi)}."
        + (f"\nThe proof has cases, and this cluster is in the case: {'; '.join(branch)}" if branch else ""),
        Table(
            ["step", "left", "", "right", "slack"], [_row(step, marks, style.digits) for step in trace.steps]
        ),
        "\n".join(
            [
                "Each row is a step of the proof, with the values of its two sides on this cluster. The "
                "slack is the room that it has to spare. A step that is about each node is shown for the "
                "node with the least slack. `hetcdc verify STEP` shows a step's formula.",
                "A value marked ~ is rounded. --json and --csv give it exactly, or between two fractions "
                "if it involves the number e.",
                *(f"[{n}] {mark[0].upper()}{mark[1:]}." for n, mark in enumerate(marks, 1)),
            ]
        ),
    ]
    steps = [_step_data(step) for step in trace.steps]
    return Output(
        data | {"trace": {"m": case.m, "w": case.w, "branch": branch, "steps": steps}},
        blocks,
        Table(
            ["step", "left", "relation", "right", "slack", "holds", "note"],
            [_csv_row(step) for step in trace.steps],
        ),
        failed or (broken and result.corrected is None),
    )
