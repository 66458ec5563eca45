"""What ``prove`` and ``search`` share: reading a statement, and the commands that show its witness."""

import shlex
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from importlib import import_module
from typing import TYPE_CHECKING, Annotated

import typer

from hetcdc_exact._logic.evaluation.symbols import stand_ins
from hetcdc_exact._logic.trusted.expressions import Expr
from hetcdc_exact._numbers.text import list_text
from hetcdc_exact._worst_case.assignments import named_assignments, speaks_of_w
from hetcdc_exact.assignment import function_assignment
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.errors import InputError

if TYPE_CHECKING:
    from hetcdc_exact._prove.parser import Reading

Given = Annotated[
    list[str] | None,
    typer.Option(
        "--given",
        metavar="H",
        help="Count only the clusters that meet this hypothesis, such as 'S >= 2'. May be repeated.",
        show_default=False,
    ),
]
Let = Annotated[
    list[str] | None,
    typer.Option(
        "--let",
        metavar="'NAME = ...'",
        help="Define a name of your own, such as 'v[k] = m[k]^2'. May be repeated.",
        show_default=False,
    ),
]


def read(
    text: str, given: Sequence[str] | None, let: Sequence[str] | None, *, may_be_term: bool = False
) -> "Reading":
    """Read the texts, and pass on any warning about them."""
    api = import_module("hetcdc_exact.proofs._library.api")
    reading: Reading = api.read(text, given or (), let or (), may_be_term=may_be_term)
    for warning in reading.warnings:
        tell(f"warning: {warning}")
    return reading


def hypothesis_texts(reading: "Reading", given: Sequence[str] | None) -> list[str]:
    """Each hypothesis as it was typed, after any that a load asked for."""
    asked_for = reading.hypotheses[: len(reading.hypotheses) - len(given or ())]
    return [*map(repr, asked_for), *(" ".join(text.split()) for text in given or ())]


def given_lines(reading: "Reading", given: Sequence[str] | None) -> list[str]:
    """The lines that show each hypothesis as it was typed, and as it was read if more than spaces differ."""
    lines = []
    for typed, hypothesis in zip(hypothesis_texts(reading, given), reading.hypotheses, strict=True):
        lines.append(f"given: {typed}")
        if typed.replace(" ", "") != repr(hypothesis).replace(" ", ""):
            lines.append(f"  read as: {hypothesis!r}")
    return lines


def _compared(formula: Expr) -> list[str]:
    """The named assignments whose loads or shares the conclusion has."""
    return _compared(formula.args[1]) if formula.op == "implies" else named_assignments(formula)


def assignment_text(formula: Expr, m: Sequence[Fraction], w: Sequence[Fraction]) -> str:
    """What --w takes for these shares: a name if they have one, and first a name that the statement uses."""
    usual = ["even", "computation", "shuffle"]
    for name in dict.fromkeys([*_compared(formula), *usual, *named_assignments(formula)]):
        with suppress(InputError):
            if function_assignment(m, name) == tuple(w):
                return name
    return list_text(w)


def witness_commands(formula: Expr, m: Sequence[Fraction], w: Sequence[Fraction]) -> list[str]:
    """One command for each assignment whose load the statement compares, its own w first."""
    own = assignment_text(formula, m, w)
    names = [name for name in _compared(formula) if name != "shuffle" or sum(m) > 1]
    if speaks_of_w(formula) or not names:
        names.insert(0, own)
    shown = [("optimum", own)] * bool(stand_ins(formula)) + [("load", name) for name in dict.fromkeys(names)]
    return [shlex.join(["hetcdc", command, "--m", list_text(m), "--w", name]) for command, name in shown]
