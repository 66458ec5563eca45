"""``hetcdc check``: whether anyone's schedule, or a certificate of the least load, is correct."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from fractions import Fraction
from itertools import groupby
from typing import Annotated, NoReturn

import typer

from hetcdc_exact import schedule as schedules
from hetcdc_exact._least_load.least import SCHEDULE_BUDGET, certified_lower
from hetcdc_exact._numbers.text import decimal_text
from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact._support.files import file_label
from hetcdc_exact.cli._configuration import ClusterInput, configure
from hetcdc_exact.cli._interval import CERTIFIED, LEMMA_1, from_below
from hetcdc_exact.cli._nodes import MOST_ROWS, counted, equal_runs, node_ranges
from hetcdc_exact.cli._options import COUNT_FIRST, CapacityOption, ReplicationOption
from hetcdc_exact.cli._report import Output, Rounded, Table, TableCell
from hetcdc_exact.cli._streams import tell, write_out
from hetcdc_exact.cli._traffic import traffic_data, traffic_lines
from hetcdc_exact.errors import InputError
from hetcdc_exact.schedule import Problem, Schedule, from_file, read_document

EXAMPLES = (
    "hetcdc check schedule.json",
    "hetcdc check schedule.json --m 1/5,1/3,1/3,1/2 --w 1/8,1/4,1/6,11/24",
    "hetcdc check certificate.json",
    "hetcdc check --schema 2 > schedule.schema.json",
)
_MOST_LINES = 24


def command(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="FILE",
            show_default=False,
            help="The schedule or certificate to test. Give - to read standard input.",
        ),
    ] = None,
    m: Annotated[
        str | None,
        typer.Option(
            "--m",
            metavar="LIST",
            help=f"Also test that no node maps more than this share of the files. {COUNT_FIRST}",
        ),
    ] = None,
    w: Annotated[
        str | None,
        typer.Option(
            "--w",
            metavar="LIST|NAME",
            help="With --m: also test that each node reduces this share of the functions, rounded to a "
            "whole number. Give a list, or a rule such as even.",
        ),
    ] = None,
    cluster: Annotated[
        str | None,
        typer.Option(
            "--cluster",
            metavar="FILE",
            help="In place of --m and --w: a CSV or JSON file that lists the nodes.",
        ),
    ] = None,
    capacity: CapacityOption = None,
    replication: ReplicationOption = None,
    schema: Annotated[
        bool,
        typer.Option(
            "--schema",
            help="Print the JSON Schema of a schedule file, and test nothing. `--schema 2` prints that of "
            "format 2, in which a message may name its receivers.",
        ),
    ] = False,
) -> Output:
    """Test whether a schedule file, or a certificate file, is correct.

    A schedule lists the files that each node maps, the functions that it reduces, and the XORs that it sends.
    It may come from `hetcdc plan -o` or from your own code. It is valid if every sender has what it sends,
    every function is reduced, and every node can decode the values that it needs. With --m, its load is also
    compared with the paper's scheme and with lower bounds, which may show that no scheme does better.

    A certificate comes from `hetcdc optimum --certificate`. It has a lower and an upper bound on the least
    load of any scheme, with the evidence for them. Both bounds are worked out again from that evidence.

    The exit status is 1 if the file is not valid, and 2 if it cannot be read as a schedule or a certificate.
    """
    if schema:
        _print_schema(file or "")
    if file is None:
        raise InputError("give a schedule file, such as one that `hetcdc plan -o schedule.json` writes")
    budgets = any(source is not None for source in (cluster, m, capacity, replication))
    if w is not None and not budgets:
        raise InputError("--w needs --m")
    config = configure(cluster, m, w, capacity, replication, full_nodes=True) if budgets else None
    with collector_paused():
        document = read_document(file)
        if isinstance(document, dict) and str(document.get("format")).startswith("hetcdc-optimum/"):
            from hetcdc_exact.cli._least_load_report import certificate_report

            return certificate_report(document, file_label(file), config)
        schedule = from_file(document, file_label(file), lambda text: tell(f"warning: {text}"))
    verdict = schedules.check_schedule(
        schedule, m=config.allocation if config else None, w=config.given_w if config else None
    )
    loads = list(_loads(verdict))
    rows: list[list[TableCell]] = [[label, x.value, x] for _, label, x in loads]
    certified = _certified_bound(schedule, config) if config and verdict.valid else None
    if certified is not None:
        rows.append([CERTIFIED, certified, from_below(certified)])
    numbers = Table(["quantity", "exact", "decimal"], rows)
    blocks: list[Table | str] = [_headline(schedule), *_verdict(verdict, budgets), numbers]
    blocks += [*_remarks(schedule, verdict, budgets, certified), *_traffic(schedule, verdict)]
    data: dict[str, object] = {
        "valid": verdict.valid,
        "problems": [asdict(problem) | {"count": Fraction(problem.count)} for problem in verdict.problems],
        "nodes": len(schedule.nodes),
        "files": Fraction(schedule.files),
        "functions": Fraction(schedule.functions),
        "pieces": schedule.pieces,
        "symbols": Fraction(schedule.symbol_count),
        **traffic_data(verdict),
    }
    for key, _, number in loads:
        data |= {key: number.value, f"{key}_decimal": number}
    if config and verdict.lower_bound:
        data |= {"m": config.m, "w": verdict.w, "lower_bound_exact": verdict.lower_bound.exact}
    optimality: dict[str, TableCell] = {}
    if config:
        optimality = {"certified_lower_bound": certified, "proved_optimal": verdict.load == certified}
        data |= optimality
        data["certified_lower_bound_decimal"] = None if certified is None else from_below(certified)
    return Output(data, blocks, _csv(verdict, loads, optimality), failed=not verdict.valid)


def _print_schema(wanted: str) -> NoReturn:
    version = re.fullmatch("(?:hetcdc-schedule/)?([0-9]{1,9})", wanted)
    schema = schedules.json_schema(int(version[1]) if version else 1)
    write_out([json.dumps(schema, indent=2), "\n"], utf8=True)
    raise typer.Exit


def _loads(verdict: schedules.Report) -> Iterator[tuple[str, str, Rounded]]:
    yield "load", "load of this schedule", Rounded(verdict.load)
    if verdict.ideal_load is not None:
        yield "ideal_load", "the paper's scheme (Theorem 1)", Rounded(verdict.ideal_load)
    if bound := verdict.lower_bound:
        yield "lower_bound", LEMMA_1 if bound.exact else "Lemma 1, at least", from_below(bound.value)


def _certified_bound(schedule: Schedule, config: ClusterInput) -> Fraction | None:
    """Bound the load of any scheme with this m, and with a valid schedule's own shares of the functions.

    There is no bound if a function has several reducers. It is the one that ``hetcdc plan`` shows.
    """
    counts = [len(node.reduces) for node in schedule.nodes]
    if sum(counts) != schedule.functions:
        return None
    shares = [Fraction(count, schedule.functions) for count in counts]
    return certified_lower(config.allocation, shares, budget=SCHEDULE_BUDGET)


def _headline(schedule: Schedule) -> str:
    counts = {"node": len(schedule.nodes), "file": schedule.files, "function": schedule.functions}
    counts |= {"message": len(schedule.messages), "symbol": schedule.symbol_count}
    pieces = f"; each value in {schedule.pieces:,} pieces" * (schedule.pieces > 1)
    return ", ".join(counted(count, noun) for noun, count in counts.items()) + pieces


def _verdict(verdict: schedules.Report, budgets: bool) -> list[str]:
    if verdict.valid:
        within = ", within the file budgets" * budgets
        return [f"Valid: every reducer can decode all that it needs{within}."]
    lines, total = [], 0
    for _, group in groupby(verdict.problems, lambda problem: (problem.kind, problem.node)):
        problems = list(group)
        total += problems[0].count
        lines += [f"- {problem.text}" for problem in problems[:2]]
        if (more := problems[0].count - len(problems[:2])) > 0:
            lines.append(
                f"- and {more:,} more like this" + (f" at node {k}" if (k := problems[0].node) else "")
            )
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = ["- and more; --json and --csv give examples for every node"]
    return [f"Not valid: {counted(total, 'problem')}.", "\n".join(lines)]


def _remarks(
    schedule: Schedule, verdict: schedules.Report, budgets: bool, certified: Fraction | None
) -> Iterator[str]:
    if verdict.load == certified:
        yield "Optimal: no scheme sends less with this m and these shares of the functions."
    elif certified:
        above = decimal_text(100 * (verdict.load / certified - 1), 2, rounding="up")
        yield f"The load is at most {above}% above the least of any scheme."
    if certified is not None:
        yield (
            "No scheme goes below either lower bound. The first is the paper's. The certified one was "
            "found by a search, and confirmed in exact arithmetic."
        )
    if budgets and verdict.w is None:
        yield "Theorem 1 and the lower bounds do not apply: they need exactly one reducer for each function."
    elif (
        verdict.valid
        and verdict.w
        and any((share * schedule.functions).denominator > 1 for share in verdict.w)
    ):
        yield (
            "This schedule rounds w to whole numbers of functions. Theorem 1 and Lemma 1 are for w as given, "
            "so it may go below them."
            + " The certified bound is for the rounded w."
            * (certified is not None)
        )


def _traffic(schedule: Schedule, verdict: schedules.Report) -> list[Table | str]:
    K, shares = len(schedule.nodes), list(zip(verdict.sent, verdict.received, strict=True))
    runs = equal_runs(shares) if K > 8 else [range(k, k + 1) for k in range(K)]
    rows: list[list[TableCell]] = []
    for run in runs:
        sent, received = shares[run[0]]
        rows.append([node_ranges(run), sent, Rounded(sent), received, Rounded(received)])
    lacked = sum(len(node.reduces) * (schedule.files - len(node.maps)) for node in schedule.nodes)
    uncoded = Fraction(lacked, schedule.files * schedule.functions) if verdict.valid else None
    lines = list(traffic_lines(verdict, uncoded, sum(bool(node.maps) for node in schedule.nodes)))
    if len(rows) > MOST_ROWS:
        return ["\n".join([*lines, "--json gives what each node sends and receives."])]
    return [Table(["node", "sends", "decimal", "receives", "decimal"], rows), "\n".join(lines)]


def _csv(
    verdict: schedules.Report, loads: Sequence[tuple[str, str, Rounded]], optimality: dict[str, TableCell]
) -> Table:
    """A row for each problem, or one row for a valid schedule; every row repeats the verdict."""
    names = [field.name for field in fields(Problem)]
    head: list[TableCell] = [verdict.valid, *(number.value for _, _, number in loads)]
    faults = [[getattr(problem, name) for name in names] for problem in verdict.problems]
    costs = {"message_count": verdict.message_count, "group_count": verdict.group_count}
    tail: list[TableCell] = [*costs.values(), max(verdict.sent), *optimality.values()]
    rows = [head + fault + tail for fault in faults or [[None] * len(names)]]
    return Table(["valid", *(key for key, _, _ in loads), *names, *costs, "most_sent", *optimality], rows)
