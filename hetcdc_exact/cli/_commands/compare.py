"""``hetcdc compare``: the paper's scheme beside the others."""

from fractions import Fraction
from functools import lru_cache
from typing import Annotated

import typer

from hetcdc_exact._factors import factorize
from hetcdc_exact._limits import DEFAULT_BUDGET
from hetcdc_exact._text import short_text
from hetcdc_exact.baselines import Comparison, Scheme, compare
from hetcdc_exact.cli._configuration import Configuration
from hetcdc_exact.cli._factored import factored
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._report import Cell, Formula, Report, Rounded, Style, Table
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.rational import to_integer

EXAMPLES = (
    "hetcdc compare --m 3/5,2/3,11/15",
    "hetcdc compare --m 6x1/6,6x1/3 --w woolsey --latex",
    "hetcdc compare cluster.csv --json",
)
_MARKS = {"homogeneous-cluster": "equal nodes", "other-w": "another w", "several-reducers": "{} reducers"}
# Longer numbers are left to JSON and CSV, so that a table fits in 80 columns.
_LONG_DENOMINATOR = 10**6
_LONG_COUNT = 10**16
_WIDEST_FACTORS = 20
_LONGEST_FACTORED = 4096


def command(
    config: Configuration,
    style: Style,
    budget: Annotated[
        str, typer.Option("--budget", metavar="STEPS", help="Work allowed for the lower bound.")
    ] = str(DEFAULT_BUDGET),
) -> Report:
    """Every applicable scheme and assignment, with its load and its least N and Q.

    The rows xu-tao-* are the paper's scheme under each assignment. The others are the schemes of Li et al.,
    Kiamari et al. and Woolsey et al. A row is marked if it solves a problem other than your m and w, and the
    lower bound does not apply to it. Without w, functions are assigned evenly.
    """
    result = compare(config.allocation, config.w, budget=to_integer(budget, "--budget"), progress=tell)
    if style.format == "json":
        return Report(_data(result, config))
    if style.format == "csv":
        return Report({}, csv=_whole_table(result))
    heading = (
        f"{counted(len(config.m), 'node')}, sum of m = {short_text(config.allocation.total, 60)}, "
        f"{config.assignment} function assignment"
    )
    return Report({}, [heading, _short_table(result), *_notes(result)])


def _data(result: Comparison, config: Configuration) -> dict[str, object]:
    return {
        "m": result.m,
        "w": result.w,
        "assignment": config.assignment,
        "names": config.names,
        "lower_bound": result.lower_bound.value,
        "lower_bound_exact": result.lower_bound.exact,
        "lower_bound_upper": result.lower_bound.upper,
        "schemes": [
            {
                "name": name,
                "load": scheme.load,
                "load_decimal": Rounded(scheme.load),
                "min_files": Fraction(scheme.min_files),
                "min_functions": Fraction(scheme.min_functions),
                "w": scheme.w,
                "reducers": scheme.reducers,
                "differences": result.differences(name),
            }
            for name, scheme in result.schemes.items()
        ],
        "left_out": [{"name": name, "reason": reason} for name, reason in result.left_out.items()],
    }


def _bound(result: Comparison) -> Rounded:
    return Rounded(result.lower_bound.value, rounding="nearest" if result.lower_bound.exact else "down")


def _whole_table(result: Comparison) -> Table:
    bound = _bound(result)
    remark = (
        None if result.lower_bound.exact else "valid, but the budget ran out before it was proved the best"
    )
    rows: list[list[Cell]] = [["lower-bound", bound.value, bound, None, None, None, remark]]
    for name, s in result.schemes.items():
        differences = " ".join(result.differences(name))
        rows.append([name, s.load, Rounded(s.load), s.min_files, s.min_functions, differences, None])
    rows += ([name, None, None, None, None, None, reason] for name, reason in result.left_out.items())
    return Table(["name", "load", "load_decimal", "min_files", "min_functions", "differences", "note"], rows)


def _short_table(result: Comparison) -> Table:
    def exact(load: Fraction) -> Cell:
        return load if load.denominator < _LONG_DENOMINATOR else None

    def marks(scheme: Scheme) -> str:
        return ", ".join(_MARKS[key].format(scheme.reducers) for key in result.differences(scheme.name))

    bound = _bound(result)
    rows: list[list[Cell]] = [["lower bound", bound, exact(result.lower_bound.value), None, None, None]]
    rows += (
        [name, Rounded(s.load), exact(s.load), _count(s.min_files), _count(s.min_functions), marks(s)]
        for name, s in result.schemes.items()
    )
    return Table(["scheme", "load", "exact", Formula("N", "N"), Formula("Q", "Q"), "differs by"], rows)


@lru_cache(maxsize=16)
def _count(value: int) -> Cell:
    """N or Q: whole if it is short, else factored if that is short, else with an exponent."""
    if value < _LONG_COUNT:
        return value
    factors = factorize({value: 1}) if value.bit_length() <= _LONGEST_FACTORED else None
    if factors and len((product := factored(factors)).text) <= _WIDEST_FACTORS:
        return product
    return Rounded(value, 3)


def _notes(result: Comparison) -> list[str]:
    schemes = result.schemes.values()
    found = {key for name in result.schemes for key in result.differences(name)}
    average = short_text(sum(result.m, Fraction()) / len(result.m))
    lines = []
    if found:
        lines.append("A marked row solves another problem, to which the lower bound does not apply.")
    if "homogeneous-cluster" in found:
        lines.append(f"Equal nodes: every node has the average load, {average}.")
    if "several-reducers" in found:
        lines.append("Reducers: that many nodes reduce each function, instead of one.")
    if not result.lower_bound.exact:
        lines.append("The work budget ran out: the lower bound is valid, but a larger --budget may raise it.")
    denominator = max(result.lower_bound.value.denominator, *(s.load.denominator for s in schemes))
    counts = [_count(size) for s in schemes for size in (s.min_files, s.min_functions)]
    if denominator >= _LONG_DENOMINATOR or any(isinstance(count, Rounded) for count in counts):
        lines.append("Long numbers are left out or rounded here; --json and --csv give them whole.")
    names_by_reason: dict[str, list[str]] = {}
    for name, reason in result.left_out.items():
        names_by_reason.setdefault(reason, []).append(name)
    absent = [f"No row for {' or '.join(names)}: {reason}." for reason, names in names_by_reason.items()]
    return ["\n".join(part) for part in (lines, absent) if part]
