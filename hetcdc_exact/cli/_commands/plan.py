"""``hetcdc plan``: a concrete schedule for the scheme."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import Annotated

import typer

from hetcdc_exact._files import file_label
from hetcdc_exact._text import decimal_text, short_text
from hetcdc_exact.cli._configuration import Configuration
from hetcdc_exact.cli._nodes import MOST_ROWS, counted, equal_runs, node_ranges
from hetcdc_exact.cli._report import Cell, Report, Rounded, Style, Table
from hetcdc_exact.errors import InputError
from hetcdc_exact.schedule import Plan, Run, plan, run_schedule, write_schedule
from hetcdc_exact.sizes import min_files, min_functions

EXAMPLES = (
    "hetcdc plan --m 1/5,1/3,1/3,1/2 --w 1/8,1/4,1/6,11/24 -o schedule.json",
    "hetcdc plan --m 6x1/6,6x1/3 --w shuffle --files 10000 --functions 114",
    "hetcdc plan --m 1/4,2/3,2/3 --list --run",
)


def command(
    config: Configuration,
    style: Style,
    files: Annotated[
        str | None, typer.Option("--files", metavar="N", help="Input files (default: the least exact N).")
    ] = None,
    functions: Annotated[
        str | None,
        typer.Option("--functions", metavar="Q", help="Output functions (default: the least exact Q)."),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write the schedule file, for `check`."),
    ] = None,
    listed: Annotated[
        bool, typer.Option("--list", help="List each node's files and every message, as ranges.")
    ] = False,
    run: Annotated[
        bool, typer.Option("--run", help="Execute it on real bytes, and count the bits sent.")
    ] = False,
) -> Report:
    """Which files each node maps, which functions it reduces, and every message.

    At a multiple of the least N and Q, the load is exactly Theorem 1's. For any other N and Q, files and
    functions are rounded to whole ones, and the load shown is that schedule's own. Without w, functions are
    assigned evenly.
    """
    if output == "-":
        raise InputError("-o needs a file name, since standard output carries the summary")
    result = plan(config.allocation, config.w, files=files, functions=functions)
    ran = run_schedule(result) if run else None
    if output is not None:
        write_schedule(result.to_schedule(), output)
    failed = ran is not None and not (ran.correct and ran.load == result.load)
    loads = [
        ("load", "load of this schedule", result.load),
        ("ideal_load", "ideal load (Theorem 1)", result.ideal_load),
        ("uncoded_load", "uncoded load", result.uncoded_load),
        *([("measured_load", "load measured on bytes", ran.load)] if ran else []),
    ]
    if style.format == "json":
        data = _data(config, result, ran, listed) | {"output": output}
        for key, _, value in loads:
            data |= {key: value, f"{key}_decimal": Rounded(value)}
        return Report(data, failed=failed)
    if style.format == "csv":
        return Report(
            {}, csv=_parts_table(result) if listed else _long_table(config, result, loads), failed=failed
        )
    blocks: list[Table | str] = [
        f"{counted(len(result.m), 'node')}, N = {short_text(result.files)}, "
        f"Q = {short_text(result.functions)}, {config.assignment} function assignment",
        *_node_blocks(config, result, listed),
        *(_message_blocks(result) if listed else []),
        Table(
            ["quantity", "exact", "decimal"], [[label, value, Rounded(value)] for _, label, value in loads]
        ),
        "\n".join(_remarks(config, result, ran, output)),
    ]
    return Report({}, blocks, failed=failed)


def _remarks(config: Configuration, result: Plan, ran: Run | None, output: str | None) -> Iterator[str]:
    if result.exact:
        yield "Nothing was rounded: this is the paper's scheme exactly."
    else:
        N, Q = min_files(config.allocation), min_functions(config.allocation, config.w)
        yield f"The load is {decimal_text(result.load / result.ideal_load, 3)} times the ideal."
        if result.files % N or result.functions % Q:
            yield f"The exact scheme needs multiples of N = {short_text(N)} and Q = {short_text(Q)}."
    if len(result.groups) > 1:
        yield f"Multicasts stay within {len(result.groups)} groups of nodes, to keep sub-batches large."
    if ran and ran.correct:
        yield f"The run sent {ran.bits_sent:,} bits, and every result matches the centralised one."
    elif ran:
        yield f"The run failed: {ran.failure}. Please report this input as a bug."
    if output is not None:
        yield f"Wrote {counted(result.symbol_count, 'symbol')} to {file_label(output)}."


def _ends(numbers: range) -> list[Fraction]:
    return [Fraction(numbers.start), Fraction(numbers.stop - 1)]


def _spans(ranges: Sequence[range], most: int = 6) -> str:
    ends = [dict.fromkeys(map(short_text, _ends(numbers))) for numbers in ranges[:most] if numbers]
    return ", ".join(["-".join(pair) for pair in ends] + ["..."] * (len(ranges) > most)) or "none"


def _data(config: Configuration, result: Plan, ran: Run | None, listed: bool) -> dict[str, object]:
    data: dict[str, object] = {
        "m": result.m,
        "w": result.w,
        "assignment": config.assignment,
        "names": config.names,
        "files": Fraction(result.files),
        "functions": Fraction(result.functions),
        "exact": result.exact,
        "file_counts": [Fraction(count) for count in result.file_counts],
        "function_counts": [Fraction(count) for count in result.function_counts],
        "groups": result.groups,
        "symbols": Fraction(result.symbol_count),
    }
    if ran:
        data["run"] = {"correct": ran.correct, "bits_sent": ran.bits_sent, "value_bits": ran.value_bits}
    if listed:
        data["nodes"] = (
            {
                "maps": [_ends(files) for files in result.maps(k)],
                "reduces": [_ends(functions) for functions in [result.reduces(k)] if functions],
            }
            for k in range(1, len(result.m) + 1)
        )
        data["messages"] = (
            {
                "sender": message.sender,
                "parts": [
                    {
                        "receiver": part.receiver,
                        "functions": _ends(part.functions),
                        "files": _ends(part.files),
                    }
                    for part in message.parts
                ],
            }
            for message in result.transmissions()
        )
    return data


def _long_table(config: Configuration, result: Plan, loads: list[tuple[str, str, Fraction]]) -> Table:
    names = config.names or ("",) * len(result.m)
    rows: list[list[Cell]] = [[key, None, None, value, Rounded(value)] for key, _, value in loads]
    totals = {"files": result.files, "functions": result.functions, "symbols": result.symbol_count}
    rows += ([key, None, None, count, None] for key, count in totals.items())
    for key, counts in (("file_count", result.file_counts), ("function_count", result.function_counts)):
        rows += ([key, k + 1, names[k], count, None] for k, count in enumerate(counts))
    return Table(["quantity", "node", "name", "exact", "decimal"], rows)


def _parts_table(result: Plan) -> Table:
    columns = ["message", "sender", "receiver", "first_function", "last_function", "first_file", "last_file"]
    rows: list[list[Cell]] = [
        [i, message.sender, part.receiver, *_ends(part.functions), *_ends(part.files)]
        for i, message in enumerate(result.transmissions(), 1)
        for part in message.parts
    ]
    return Table(columns, rows)


def _node_blocks(config: Configuration, result: Plan, listed: bool) -> list[Table | str]:
    K, names = len(result.m), config.names
    keys = list(zip(result.file_counts, result.function_counts, names or [None] * K, strict=True))
    runs = equal_runs(keys) if K > 8 and not listed else [range(k, k + 1) for k in range(K)]
    shown = runs if len(runs) <= MOST_ROWS else runs[:10]
    rows: list[list[Cell]] = []
    for run in shown:
        k = run[0]
        rows.append([node_ranges(run), *([names[k]] if names else []), *keys[k][:2]])
        if listed:
            rows[-1] += [_spans(result.maps(k + 1)), _spans([result.reduces(k + 1)])]
    columns = ["node", *(["name"] if names else []), "files", "functions", *(["maps", "reduces"] * listed)]
    left = K - shown[-1].stop
    return [
        Table(columns, rows),
        *([f"... and {counted(left, 'more node')}; --json lists them all."] * (left > 0)),
    ]


def _message_blocks(result: Plan) -> list[Table | str]:
    messages = list(islice(result.transmissions(), MOST_ROWS + 1))
    rows: list[list[Cell]] = []
    for i, message in enumerate(messages[:MOST_ROWS], 1):
        heads: list[Cell] = [i, message.sender, message.length]
        for part in message.parts:
            rows.append([*heads, part.receiver, _spans([part.functions]), _spans([part.files])])
            heads = [None] * 3
    table = Table(["message", "sender", "symbols", "receiver", "functions", "files"], rows)
    return [table, *(["... and more; --json and --csv list them all."] * (len(messages) > MOST_ROWS))]
