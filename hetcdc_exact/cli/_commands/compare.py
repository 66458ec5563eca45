"""``hetcdc compare``: the paper's scheme beside the others."""

from fractions import Fraction
from functools import lru_cache
from typing import Annotated

import typer

from hetcdc_exact._numbers.factors import factorize
from hetcdc_exact._numbers.text import short_text
from hetcdc_exact._support.limits import DEFAULT_BUDGET
from hetcdc_exact.baselines import Comparison, Scheme, compare
from hetcdc_exact.cli._configuration import ClusterInput
from hetcdc_exact.cli._factored import factored
from hetcdc_exact.cli._interval import from_below, outwards
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._options import Lemma1BudgetOption
from hetcdc_exact.cli._progress import announce
from hetcdc_exact.cli._report import Formula, Output, Rounded, Style, Table, TableCell
from hetcdc_exact.rational import to_integer

EXAMPLES = (
    "hetcdc compare --m 3/5,2/3,11/15",
    "hetcdc compare --m 6x1/6,6x1/3 --w woolsey --latex",
    "hetcdc compare --m 6x1/6,6x1/3 --w computation --files 1620",
    "hetcdc compare cluster.csv --json",
)
_MARKS = {"homogeneous-cluster": "equal nodes", "other-w": "another w", "several-reducers": "{} reducers"}
_ROWS = (
    "No scheme goes below Lemma 1's bound, or below the least load, for your m and w. The rows xu-tao-* are "
    "the paper's scheme, with the w that each name ends in."
)
_SIZE_COLUMNS = "N and Q are the least numbers of files and functions that a scheme needs."
_PLAN_COLUMNS = (
    "Q is a plan's number of functions. The plan cuts each value into that row's number of pieces."
)
# Longer numbers are left to JSON and CSV, so that a table fits in 80 columns.
_LONG_DENOMINATOR = 10**6
_LONG_COUNT = 10**16
_WIDEST_COUNT = 20
_MOST_FACTORED_BITS = 50_000


def command(
    config: ClusterInput,
    style: Style,
    files: Annotated[
        str | None, typer.Option("--files", metavar="N", help="Round every scheme to this many files.")
    ] = None,
    functions: Annotated[
        str | None,
        typer.Option(
            "--functions",
            metavar="Q",
            help="With --files: the number of functions. By default, each scheme gets the least that it "
            "needs.",
        ),
    ] = None,
    budget: Lemma1BudgetOption = str(DEFAULT_BUDGET),
) -> Output:
    """List the loads of the paper's scheme and of other schemes, on your cluster.

    Each row gives a scheme's load, and the least numbers of files N and functions Q that it needs. The rows
    xu-tao-* are the paper's scheme, under each rule for w. The rows li, kiamari and woolsey are earlier
    schemes, named for their first authors. The top rows say how low any scheme could go.

    Some rows solve a slightly different problem, such as one with another w, and so may go lower still. The
    last column says what differs.

    With --files, each scheme is rounded to your number of files. A row named best is added, for the best plan
    that `hetcdc plan` finds.
    """
    steps = to_integer(budget, "--budget")
    result = compare(
        config.allocation, config.w, files=files, functions=functions, budget=steps, progress=announce
    )
    if style.format == "json":
        return Output(_data(result, config))
    if style.format == "csv":
        return Output({}, csv=_whole_table(result))
    heading = (
        f"{counted(len(config.m), 'node')}, sum of m = {short_text(config.allocation.total, 60)}, "
        f"{config.assignment_text}"
    )
    if result.plans:
        heading += f", N = {short_text(result.plans['uncoded'].files)}"
    return Output({}, [heading, _short_table(result), *_notes(result)])


def _data(result: Comparison, config: ClusterInput) -> dict[str, object]:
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
                **_planned(result, name),
            }
            for name, scheme in result.schemes.items()
        ],
        "left_out": [{"name": name, "reason": reason} for name, reason in result.left_out.items()],
        "least_load": {key: getattr(result.least_load, key) for key in ("lower", "upper", "exact")},
    }


def _planned(result: Comparison, name: str) -> dict[str, TableCell]:
    """The sizes of a scheme's plan, if there is one."""
    if (plan := result.plans.get(name)) is None:
        return {}
    return {"files": Fraction(plan.files), "functions": Fraction(plan.functions), "pieces": plan.pieces}


def _least(result: Comparison) -> tuple[Rounded, Rounded]:
    return outwards(result.least_load.lower, result.least_load.upper)


def _whole_table(result: Comparison) -> Table:
    bound, remark = from_below(result.lower_bound.value), "Lemma 1"
    if not result.lower_bound.exact:
        remark += ": valid, but the budget ran out before it was proved the best"
    rows: list[list[TableCell]] = [["lower-bound", bound.value, bound, None, None, None, remark]]
    for name, s in result.schemes.items():
        differences = " ".join(result.differences(name))
        rows.append([name, s.load, Rounded(s.load), s.min_files, s.min_functions, differences, None])
    rows += ([name, None, None, None, None, None, reason] for name, reason in result.left_out.items())
    ends = zip(("least-load-lower", "least-load-upper"), _least(result), strict=True)
    rows += ([name, end.value, end, None, None, None, None] for name, end in ends)
    sizes = list(_planned(result, "uncoded"))
    rows = [[*row, *map(_planned(result, str(row[0])).get, sizes)] for row in rows]
    columns = ["name", "load", "load_decimal", "min_files", "min_functions", "differences", "note"]
    return Table([*columns, *sizes], rows)


def _short_table(result: Comparison) -> Table:
    def exact(load: Fraction) -> TableCell:
        return load if load.denominator < _LONG_DENOMINATOR else None

    def marks(scheme: Scheme) -> str:
        return ", ".join(_MARKS[key].format(scheme.reducers) for key in result.differences(scheme.name))

    bounds = {"Lemma 1's bound": from_below(result.lower_bound.value)}
    if result.least_load.exact:
        bounds["least load"] = Rounded(result.least_load.lower)
    else:
        bounds["least load, from"], bounds["least load, to"] = _least(result)
    rows: list[list[TableCell]] = [
        [label, x, exact(Fraction(x.value)), None, None, None] for label, x in bounds.items()
    ]
    rows += (
        [name, Rounded(s.load), exact(s.load), *_sizes(result, name), marks(s)]
        for name, s in result.schemes.items()
    )
    N, Q = Formula("N", "N"), Formula("Q", "Q")
    sizes: list[str | Formula] = [Q, "pieces"] if result.plans else [N, Q]
    return Table(["scheme", "load", "exact", *sizes, "differs by"], rows)


def _sizes(result: Comparison, name: str) -> list[TableCell]:
    if plan := result.plans.get(name):
        return [_count(plan.functions), plan.pieces]
    return [_count(result.schemes[name].min_files), _count(result.schemes[name].min_functions)]


@lru_cache(maxsize=16)
def _count(value: int) -> TableCell:
    """N or Q: whole if it is short, else factored or whole if that fits, else with an exponent."""
    if value < _LONG_COUNT:
        return value
    factors = factorize({value: 1}) if value.bit_length() <= _MOST_FACTORED_BITS else None
    if factors and len((product := factored(factors)).text) <= _WIDEST_COUNT:
        return product
    return value if value < 10**_WIDEST_COUNT else Rounded(value, 3)


def _notes(result: Comparison) -> list[str]:
    schemes = result.schemes.values()
    found = {key for name in result.schemes for key in result.differences(name)}
    average = short_text(sum(result.m, Fraction()) / len(result.m))
    lines = [_ROWS, _PLAN_COLUMNS if result.plans else _SIZE_COLUMNS]
    if found:
        lines.append(
            'A row with an entry under "differs by" solves another problem, so it may go below the bounds.'
        )
    if "other-w" in found:
        lines.append("- another w: the row shares out the functions in another way than yours.")
    if "homogeneous-cluster" in found:
        lines.append(f"- equal nodes: every node has the average of your m, which is {average}.")
    if "several-reducers" in found:
        lines.append("- reducers: that many nodes reduce each function, instead of one.")
    if (own := result.plans.get("uncoded")) and own.functions % result.schemes["uncoded"].min_functions:
        lines.append(
            "This Q rounds w, as it does not split exactly into those shares. The bounds are for w as "
            "given, and a plan may go below them."
        )
    least = result.least_load
    if not least.exact:
        lines.append(
            'The least load is certified to lie between the rows "from" and "to". `hetcdc optimum` searches '
            "for longer, and may narrow that range."
        )
    if result.plans:
        lines.append("The least load allows any number of files, so it may be out of reach with yours.")
    if not result.lower_bound.exact:
        lines.append("The work budget ran out: Lemma 1's bound is valid, but a larger --budget may raise it.")
    denominator = max(
        x.denominator
        for x in (result.lower_bound.value, least.lower, least.upper, *(s.load for s in schemes))
    )
    counts = [size for name in result.schemes for size in _sizes(result, name)]
    if denominator >= _LONG_DENOMINATOR or any(isinstance(count, Rounded) for count in counts):
        lines.append("Long numbers are left out or rounded here; --json and --csv give them whole.")
    names_by_reason: dict[str, list[str]] = {}
    for name, reason in result.left_out.items():
        names_by_reason.setdefault(reason, []).append(name)
    absent = [f"No row for {' or '.join(names)}: {reason}." for reason, names in names_by_reason.items()]
    return ["\n".join(part) for part in (lines, absent) if part]
