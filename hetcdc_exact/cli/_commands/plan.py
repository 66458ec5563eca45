"""``hetcdc plan``: a concrete schedule for a scheme."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Annotated

import typer

from hetcdc_exact._numbers.text import decimal_text, short_text
from hetcdc_exact._schemes.by_name import PAPER, SCHEMES, USUAL_PIECES, parse_scheme, usual_pieces
from hetcdc_exact._schemes.compared import ENTRIES, formula
from hetcdc_exact._schemes.shared.rounding import spare_copies_note
from hetcdc_exact._support.files import file_label
from hetcdc_exact._support.plotting import check_figures
from hetcdc_exact.assignment import ASSIGNMENTS, BEST, function_assignment
from hetcdc_exact.cli._best_w_report import busiest_text
from hetcdc_exact.cli._configuration import ClusterInput
from hetcdc_exact.cli._interval import CERTIFIED, from_below
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._options import PlacementOption
from hetcdc_exact.cli._placement_input import PlacementInput
from hetcdc_exact.cli._placement_names import FILE_ORDER, file_name_blocks, file_name_rows
from hetcdc_exact.cli._placement_plan import PLACED_BOUND, least_exact_functions, placement_remarks
from hetcdc_exact.cli._plan_tables import listed_data, message_blocks, node_blocks, parts_table
from hetcdc_exact.cli._report import Output, Rounded, Style, Table, TableCell
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.cli._trade_off import ROUNDED_W
from hetcdc_exact.cli._traffic import traffic_data, traffic_lines
from hetcdc_exact.cli._worth_it import worth_it_text
from hetcdc_exact.errors import InputError
from hetcdc_exact.schedule import Plan, Run, plan, plot_plan, run_schedule, write_schedule
from hetcdc_exact.sizes import min_files, min_functions

EXAMPLES = (
    "hetcdc plan --m 1/5,1/3,1/3,1/2 --w 1/8,1/4,1/6,11/24 -o schedule.json",
    "hetcdc plan --m 6x1/6,6x1/3 --w shuffle --files 10000 --functions 114",
    "hetcdc plan --m 6x1/6,6x1/3 --w computation --scheme best --files 1620",
    "hetcdc plan --m 0.2,0.3,0.4,0.5,0.6 --w best --scheme best --functions 18",
    "hetcdc plan --placement copies.csv --functions 40 -o schedule.json",
    "hetcdc plan --m 1/4,2/3,2/3 --list --run",
)
_MANY_FUNCTIONS = 10_000
"""A default Q above this is more likely an accident of w's denominators than the user's job."""


def command(
    config: ClusterInput,
    style: Style,
    placement: PlacementOption = None,
    scheme: Annotated[
        str | None,
        typer.Option(
            "--scheme",
            metavar="NAME",
            show_default=False,
            help=f"The scheme to follow: one of {', '.join(SCHEMES)}. The default is {PAPER}, the paper's. "
            "best searches for the lowest load, and uncoded sends no XORs. The others are earlier schemes.",
        ),
    ] = None,
    files: Annotated[
        str | None,
        typer.Option(
            "--files",
            metavar="N",
            help="The number of input files. The default is the least at which the scheme needs no "
            "rounding. For --scheme best, it is the least that the search finds for its lowest load, or "
            "about 1,000,000 if many of the nodes differ.",
        ),
    ] = None,
    functions: Annotated[
        str | None,
        typer.Option(
            "--functions",
            metavar="Q",
            help="The number of output functions. The default is the least that splits exactly into the "
            "shares w.",
        ),
    ] = None,
    pieces: Annotated[
        str | None,
        typer.Option(
            "--pieces",
            metavar="P",
            help="Cut each intermediate value into at most this many pieces. Pieces let several nodes "
            "share the sending of one value, which can lower the load.",
        ),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE",
            help="Write the whole schedule to this JSON file, which `hetcdc check` can test.",
        ),
    ] = None,
    receivers: Annotated[
        bool,
        typer.Option(
            "--receivers",
            help="With -o: also name each message's receivers in the file, which is then in format 2.",
        ),
    ] = False,
    listed: Annotated[
        bool,
        typer.Option(
            "--list",
            help="Also list each node's files and every message. With --csv, only the messages are listed.",
        ),
    ] = False,
    run: Annotated[
        bool,
        typer.Option(
            "--run",
            help="Try the schedule out: run it on test data, check the results, and count the bits sent.",
        ),
    ] = False,
    figure: Annotated[
        str | None,
        typer.Option(
            "--figure", metavar="FILE", help="Draw who maps which files, in a .png, .svg or .pdf file."
        ),
    ] = None,
) -> Output:
    """Make a schedule: which files each node maps, which functions it reduces, and every message that it
    sends.

    By default the schedule follows the paper's scheme. That scheme has exactly the load of `hetcdc load` if
    the numbers of files and functions are multiples of those that `hetcdc sizes` gives. For any other numbers
    it is rounded, and the load that is shown is the rounded schedule's own.

    `--scheme best` searches for the schedule with the lowest load. Add `--w best` to let it share out the
    functions too. With --placement, every file stays where it is, and only the messages are planned.
    """
    if output == "-":
        raise InputError("-o needs a file name, since standard output carries the summary")
    if receivers and output is None:
        raise InputError("--receivers is for the schedule file, so it needs -o FILE")
    check_figures([] if figure is None else [figure], [output])
    if isinstance(config, PlacementInput):
        assignment, placed = config.assignment, config.given.placement
        result = plan(placement=config.given, functions=functions, pieces=pieces)
    else:
        assignment, placed = _assignment(config, PAPER if scheme is None else scheme), None
        m, w = config.allocation, config.w
        result = plan(m, w, files=files, functions=functions, scheme=scheme, pieces=pieces)
    ran = run_schedule(result) if run else None
    if output is not None:
        write_schedule(result.to_schedule(receivers=receivers), output)
    if figure is not None:
        plot_plan(result, figure, names=config.names)
        tell(f"wrote {file_label(figure)}")
    failed = ran is not None and not (ran.correct and ran.load == result.load)
    bounded = style.format == "json" or not result.scheme.startswith(PAPER)
    figures = [
        ("load", "load of this schedule", result.load),
        ("lower_bound", PLACED_BOUND if placed else CERTIFIED, result.lower_bound if bounded else None),
        ("ideal_load", "Theorem 1's load", result.ideal_load if sum(result.w) == 1 and not placed else None),
        ("uncoded_load", "uncoded load", result.uncoded_load),
        ("single_copy_load", "one copy of each file", result.single_copy_load),
        *([("measured_load", "load measured on bytes", ran.load)] if ran else []),
    ]
    notes = result.notes if bounded else tuple(filter(None, [spare_copies_note(result.m, result.files)]))
    if style.format == "json":
        data = _data(config, result, ran, listed) | {
            "assignment": assignment,
            "output": output,
            "notes": notes,
            "given_placement": placement is not None,
            "file_names": placed.file_names if placed else None,
        }
        for key, _, value in figures:
            data |= {key: value, f"{key}_decimal": None if value is None else _decimal(key, value)}
        return Output(data, failed=failed)
    loads = [(key, label, value) for key, label, value in figures if value is not None]
    if style.format == "csv":
        for note in (*notes, FILE_ORDER) if listed and placed and placed.file_names else notes:
            tell(f"note: {note}")
        return Output(
            {}, csv=parts_table(result) if listed else _long_table(config, result, loads), failed=failed
        )
    remarks = _remarks(config, result, functions is None, pieces is None)
    traffic = traffic_lines(result, result.uncoded_load, sum(map(bool, result.file_counts)))
    heading = config if placed else replace(config, given_w=assignment)
    blocks: list[Table | str] = [
        f"{counted(len(result.m), 'node')}, N = {short_text(result.files)}, "
        f"Q = {short_text(result.functions)}, {heading.assignment_text}",
        *node_blocks(config, result, listed),
        *(file_name_blocks(placed) if placed else []),
        *(message_blocks(result) if listed else []),
        Table(["quantity", "exact", "decimal"], [[label, x, _decimal(key, x)] for key, label, x in loads]),
        "\n".join([*remarks, *notes, *traffic, *_outcomes(result, ran, output)]),
        worth_it_text(result),
    ]
    return Output({}, blocks, failed=failed)


def _decimal(key: str, load: Fraction) -> Rounded:
    return from_below(load) if key == "lower_bound" else Rounded(load)


def _assignment(config: ClusterInput, scheme: str) -> str:
    """The name of the assignment in use. A scheme that brings its own is refused if the user gave another."""
    name, own = parse_scheme(scheme)
    if name in ENTRIES:
        own = ENTRIES[name].assignment
    if own is None:
        return config.assignment
    if config.given_w is not None:
        cluster = config.allocation
        shares = function_assignment(cluster, own) if own in ASSIGNMENTS else formula(name, cluster.m).w
        if shares != function_assignment(cluster, config.w):
            raise InputError(f'the scheme "{scheme}" brings the {own} assignment; leave out w, which differs')
    return own


def _remarks(config: ClusterInput, result: Plan, least_functions: bool, uncapped: bool) -> Iterator[str]:
    if result.scheme.startswith(PAPER):
        yield from _paper_remarks(config, result)
    elif isinstance(config, PlacementInput):
        yield from _design_remarks(result)
        yield from placement_remarks(config, result)
        least_functions &= result.functions == least_exact_functions(result)
    else:
        yield from _design_remarks(result)
        if result.load == result.lower_bound:
            yield "The load meets the lower bound: no scheme sends less with this assignment."
        elif result.lower_bound:
            above = decimal_text(100 * (result.load / result.lower_bound - 1), 2, rounding="up")
            yield f"The load is {above}% above the lower bound."
        if result.scheme == "best" and uncapped and result.load != result.lower_bound:
            most = usual_pieces(result.m, result.files, result.function_counts)
            if result.pieces <= most < min(sum(result.m), USUAL_PIECES):
                yield f"--pieces {USUAL_PIECES} may send less, but would be too large to run."
        if result.lower_bound and any((share * result.functions).denominator > 1 for share in result.w):
            yield ROUNDED_W
        if result.scheme != "best" and not result.exact:
            yield "The scheme was rounded to this N, Q and number of pieces."
    if config.w == BEST:
        yield "The lower bound is for this w. `hetcdc optimum --w best` gives one for every w."
        yield busiest_text(max(result.w), sum(map(bool, result.w)), len(result.w))
    elif least_functions and result.functions > _MANY_FUNCTIONS:
        yield (
            "This Q is the least that splits exactly into the shares w. If your job has fewer functions, "
            "give their number with --functions, and w is rounded to fit."
        )


def _design_remarks(result: Plan) -> Iterator[str]:
    yield f"Design: {result.design}."
    yield f"Values are cut into {result.pieces:,} pieces." if result.pieces > 1 else "Values are not cut."


def _paper_remarks(config: ClusterInput, result: Plan) -> Iterator[str]:
    if result.exact:
        yield "Nothing was rounded: this is the paper's scheme exactly."
    else:
        N, Q = min_files(config.allocation), min_functions(config.allocation, result.w)
        yield f"The load is {decimal_text(result.load / result.ideal_load, 3)} times Theorem 1's."
        if result.files % N or result.functions % Q:
            yield (
                "The scheme was rounded to whole files and functions. To avoid that, it needs multiples of "
                f"N = {short_text(N)} and Q = {short_text(Q)}."
            )
    if len(result.groups) > 1:
        yield (
            f"The nodes are split into {len(result.groups)} sets, and each XOR serves nodes of one set "
            "only. That keeps the files from being divided too finely for this N."
        )
    yield "`--scheme best` looks for a schedule with a lower load."


def _outcomes(result: Plan, ran: Run | None, output: str | None) -> Iterator[str]:
    if ran and ran.correct:
        yield f"The run sent {ran.bits_sent:,} bits, and every result matches that of a single machine."
    elif ran:
        yield f"The run failed: {ran.failure}. Please report this input as a bug."
    if output is not None:
        yield f"Wrote {counted(result.symbol_count, 'symbol')} to {file_label(output)}."


def _data(config: ClusterInput, result: Plan, ran: Run | None, listed: bool) -> dict[str, object]:
    data: dict[str, object] = {
        "m": result.m,
        "w": result.w,
        "scheme": result.scheme,
        "design": result.design,
        "pieces": result.pieces,
        "names": config.names,
        "files": Fraction(result.files),
        "functions": Fraction(result.functions),
        "exact": result.exact,
        "file_counts": [Fraction(count) for count in result.file_counts],
        "function_counts": [Fraction(count) for count in result.function_counts],
        "groups": result.groups,
        "symbols": Fraction(result.symbol_count),
        **traffic_data(result),
    }
    if ran:
        data["run"] = {"correct": ran.correct, "bits_sent": ran.bits_sent, "value_bits": ran.value_bits}
    return data | (listed_data(result) if listed else {})


def _long_table(config: ClusterInput, result: Plan, loads: list[tuple[str, str, Fraction]]) -> Table:
    names = config.names or ("",) * len(result.m)
    rows: list[list[TableCell]] = [[key, None, None, x, _decimal(key, x)] for key, _, x in loads]
    totals = {"files": result.files, "functions": result.functions, "symbols": result.symbol_count}
    totals |= {} if result.scheme.startswith(PAPER) else {"pieces": result.pieces}
    rows += ([key, None, None, count, None] for key, count in totals.items())
    for key, counts in (("file_count", result.file_counts), ("function_count", result.function_counts)):
        rows += ([key, k + 1, names[k], count, None] for k, count in enumerate(counts))
    for key, shares in (("sent", result.sent), ("received", result.received)):
        rows += ([key, k + 1, names[k], share, Rounded(share)] for k, share in enumerate(shares))
    rows += ([key, None, None, getattr(result, key), None] for key in ("message_count", "group_count"))
    if isinstance(config, PlacementInput):
        rows += file_name_rows(config.given.placement)
    return Table(["quantity", "node", "name", "exact", "decimal"], rows)
