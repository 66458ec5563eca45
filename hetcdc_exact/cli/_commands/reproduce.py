"""``hetcdc reproduce``: the paper's Tables I and II and Figures 1 and 2."""

from collections.abc import Sequence
from typing import Annotated

import typer

from hetcdc_exact import baselines
from hetcdc_exact._numbers.text import fraction_text
from hetcdc_exact._support.files import check_writable, file_label, write_atomically
from hetcdc_exact._support.plotting import check_figures, save_figure
from hetcdc_exact.cli._commands.sweep import LeastLoadOption, points_table
from hetcdc_exact.cli._options import check_ending
from hetcdc_exact.cli._progress import announce
from hetcdc_exact.cli._report import Colored, Output, Rounded, Style, Table, TableCell
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.cli.render import render
from hetcdc_exact.errors import InputError

EXAMPLES = (
    "hetcdc reproduce",
    "hetcdc reproduce --figure-1 figure-1.pdf --figure figure-2.pdf",
    "hetcdc reproduce --points figure-2.csv",
    "hetcdc reproduce --latex -o tables.tex",
)
_CROSSING_DIGITS = 4
_READINGS = {"axis": "the axis value", "true_average": "the true average"}
_TABLES = (
    "Each row is one cell of the paper's tables, as printed there and as computed here. The rows xu-tao-* "
    "are the paper's scheme, and the others are earlier schemes.\n"
    "m1 is 6x1/6,6x1/3: six nodes with m = 1/6 and six with 1/3. m2 is 6x1/6,6x1/2.\n"
    "The paper writes 3423740047332 as 12*11^11."
)
_CROSSINGS = (
    "With enough map work, the paper's scheme with the shuffle-aware w sends less than equal nodes with even "
    "w can. Each row encloses the point where that begins. There are two rows because the figure's axis is "
    "not quite the true average of m: each node's m is the number on the axis times a weight, and the 12 "
    "weights add up to only 11.75. The equal nodes have the m on the axis in the first row, and the true "
    "average in the second."
)


def command(
    context: typer.Context,
    style: Style,
    figure_1: Annotated[
        str | None,
        typer.Option(
            "--figure-1",
            metavar="FILE",
            help="Draw Figure 1, which shows who maps which files, in a .png, .svg or .pdf file.",
        ),
    ] = None,
    figure: Annotated[
        list[str] | None,
        typer.Option(
            "--figure",
            "--figure-2",
            metavar="FILE",
            help="Draw Figure 2, which shows how the load falls as the nodes map more, in a .png, .svg or "
            ".pdf file. Repeat the option for several files.",
        ),
    ] = None,
    points: Annotated[
        str | None, typer.Option("--points", metavar="FILE", help="Write Figure 2's exact points as CSV.")
    ] = None,
    least_load: LeastLoadOption = False,
) -> Output:
    """Recompute the paper's Tables I and II, and redraw its Figures 1 and 2.

    Table I has the loads of several schemes, and Table II the least numbers of files N and functions Q that
    they need. Each cell is shown as the paper prints it, and as it is computed here. A load agrees if it
    rounds to the printed decimal. An N or a Q agrees if it is equal.

    The exit status is 1 if any cell does not agree.
    """
    if points == "-":
        raise InputError("--points needs a file name, since the tables go to standard output")
    if least_load and not figure and points is None:
        raise InputError("--least-load adds to Figure 2; give --figure or --points with it")
    figures = [*(figure or []), *([] if figure_1 is None else [figure_1])]
    check_figures(figures, [points, context.params["output"]])
    if points is not None:
        check_writable(points)
        check_ending(points, "--points", "csv")
    cells = baselines.table_cells()
    crossings = {
        reading: baselines.figure_2_crossing(true_average=reading == "true_average", digits=_CROSSING_DIGITS)
        for reading in _READINGS
    }
    wanted = figure or points is not None
    sweeps = baselines.figure_2_sweeps(least_load=least_load, progress=announce) if wanted else None
    if sweeps and points is not None:
        table = points_table(sweeps)
        write_atomically(points, "".join(render(Output({}, csv=table), Style("csv", style.digits))))
        tell(f"wrote {file_label(points)}")
    if figure:
        drawing = baselines.plot_figure_2(sweeps=sweeps)
        for path in figure:
            save_figure(drawing, path)
            tell(f"wrote {file_label(path)}")
    if figure_1 is not None:
        baselines.plot_figure_1(figure_1)
        tell(f"wrote {file_label(figure_1)}")

    wrong = [cell for cell in cells if not cell.agrees]
    for cell in wrong:
        tell(
            f"mismatch: Table {cell.table}, {cell.row}, {cell.column}: "
            f"printed {cell.printed}, computed {fraction_text(cell.computed)}"
        )
    keys = ("table", "row", "column", "printed", "computed", "agrees")
    records = [{key: getattr(cell, key) for key in keys} for cell in cells]
    ends = ("low", "high", "average_low", "average_high")
    data = {
        "agrees": not wrong,
        "cells": records,
        "crossings": {name: {end: getattr(found, end) for end in ends} for name, found in crossings.items()},
    }
    verdict = f"Mismatch with the paper in {len(wrong)} of {len(cells)} cells."
    blocks: list[Table | str] = [
        _loads([cell for cell in cells if cell.table == "I"]),
        _sizes([cell for cell in cells if cell.table == "II"]),
        _TABLES,
        _crossings(crossings),
        _CROSSINGS,
        verdict if wrong else f"All {len(cells)} cells agree with the paper.",
    ]
    if style.format == "terminal" and not figures:
        blocks.append("To draw the figures, add --figure-1 figure-1.png --figure figure-2.png.")
    whole = Table(keys, [list(record.values()) for record in records])
    return Output(data, blocks, csv=whole, failed=bool(wrong))


def _agreement(cell: baselines.Cell) -> TableCell:
    return Colored("yes", "green") if cell.agrees else Colored("NO", "bold red")


def _loads(cells: Sequence[baselines.Cell]) -> Table:
    rows: list[list[TableCell]] = [
        [cell.scheme, cell.cluster, cell.printed, Rounded(cell.computed), _agreement(cell)] for cell in cells
    ]
    return Table(
        ["scheme", "m", "printed", "computed", "agrees"], rows, "Table I: communication load, K = 12"
    )


def _sizes(cells: Sequence[baselines.Cell]) -> Table:
    rows: list[list[TableCell]] = [
        [cell.scheme, cell.cluster, cell.quantity, int(cell.printed), cell.computed, _agreement(cell)]
        for cell in cells
    ]
    title = "Table II: least numbers of files N and functions Q"
    return Table(["scheme", "m", "least", "printed", "computed", "agrees"], rows, title)


def _crossings(crossings: dict[str, baselines.Crossing]) -> Table:
    rows: list[list[TableCell]] = [
        [
            _READINGS[reading],
            Rounded(found.low, _CROSSING_DIGITS),
            Rounded(found.high, _CROSSING_DIGITS),
            Rounded(found.average_low, _CROSSING_DIGITS, "down"),
            Rounded(found.average_high, _CROSSING_DIGITS, "up"),
        ]
        for reading, found in crossings.items()
    ]
    title = "Figure 2, K = 12: where shuffle-aware falls below the homogeneous optimum"
    return Table(["optimum taken at", "axis from", "to", "true average from", "to"], rows, title)
