"""``hetcdc sweep``: the loads of one profile over a range of scales."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated

import typer

from hetcdc_exact._support.files import file_label
from hetcdc_exact._support.plotting import check_figures, save_figure
from hetcdc_exact.baselines import Sweep, plot_sweep, sweep
from hetcdc_exact.cli._configuration import given_cluster
from hetcdc_exact.cli._corners_report import corners_blocks, corners_csv, corners_data
from hetcdc_exact.cli._interval import outwards
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._options import CapacityOption, ReplicationOption
from hetcdc_exact.cli._progress import announce
from hetcdc_exact.cli._report import Formula, Output, Rounded, Style, Table, TableCell
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.errors import InputError

EXAMPLES = (
    "hetcdc sweep --profile 0.9,1,1.1",
    "hetcdc sweep --profile 4x1,2x3 --figure sweep.pdf -o sweep.csv",
    "hetcdc sweep --profile 1,2,4 --from 0.15 --to 0.24 --step 0.01",
    "hetcdc sweep --profile 4x1,2x3 --w even --least-load --figure sweep.png",
    "hetcdc sweep --capacity 4x16,2x48 --corners --figure curve.png",
    "hetcdc sweep cluster.csv --w shuffle,optimal",
)
_SUM = Formula("sum m", r"\sum m")
_MOST_SCALE_PLACES, _MOST_SUM_PLACES = 12, 4
"""With this heading and so few places of Σm, the default table fits in 80 columns."""
FigureOption = Annotated[
    list[str] | None,
    typer.Option(
        "--figure",
        metavar="FILE",
        help="Draw the curves in a .png, .svg or .pdf file. Repeat the option for several files.",
    ),
]
LeastLoadOption = Annotated[
    bool,
    typer.Option(
        "--least-load",
        help="At each point of the curves, add a lower and an upper bound on the least load of any scheme. "
        "This takes longer.",
    ),
]


def command(
    context: typer.Context,
    style: Style,
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="FILE",
            help="In place of --profile: a CSV or JSON file of nodes. Their m or capacity is the profile.",
        ),
    ] = None,
    profile: Annotated[
        str | None,
        typer.Option(
            "--profile",
            "--m",
            metavar="LIST",
            help="The nodes' relative sizes, in any unit. The count comes first: 4x1,2x3 is four nodes of "
            "size 1 and two of size 3.",
        ),
    ] = None,
    capacity: CapacityOption = None,
    replication: ReplicationOption = None,
    start: Annotated[str | None, typer.Option("--from", metavar="T", help="The first scale.")] = None,
    stop: Annotated[str | None, typer.Option("--to", metavar="T", help="The last scale.")] = None,
    step: Annotated[
        str | None, typer.Option("--step", metavar="T", help="The step from one scale to the next.")
    ] = None,
    w: Annotated[
        str,
        typer.Option(
            "--w",
            metavar="NAMES",
            help="The rules for sharing out the functions, separated by commas: even, computation, "
            "shuffle, optimal or woolsey. `hetcdc load --help` explains them. With --corners, you may give "
            "a list of shares instead.",
        ),
    ] = "even,computation,shuffle",
    least_load: LeastLoadOption = False,
    corners: Annotated[
        bool,
        typer.Option(
            "--corners",
            help="Find the least load of any scheme at all scales at once. It is given as straight lines, "
            "by the points where they meet.",
        ),
    ] = False,
    figure: FigureOption = None,
) -> Output:
    """Show how the load falls as every node maps more files.

    You give a profile: the nodes' relative sizes. Each row multiplies it by a scale to get m, the nodes'
    shares of the files. The profile 1,2,4 at the scale 0.2 is m = 0.2,0.4,0.8. By default, the scales run
    from where each file is mapped once to where the largest node would map every file.

    Each rule for w gets a column, with the load of the paper's scheme, as in its Figure 2. The column
    homogeneous is the least load of equal nodes with the same average m. For three nodes, the column kiamari
    is the least load of any scheme with even w.

    --capacity gives a profile too, and needs no --replication here. If you add one, the scale 1 is the
    cluster with that replication.
    """
    if file is None and profile is None and capacity is None:
        raise InputError("give one profile: --profile 0.9,1,1.1, or a CSV or JSON file")
    if corners and least_load and style.format == "csv":
        raise InputError("a CSV file holds one table, so give either --corners or --least-load")
    check_figures(figure or [], [file, context.params["output"]])
    entries = given_cluster(file, profile, capacity, replication, flag="--profile").m
    result = sweep(
        entries,
        start=start,
        stop=stop,
        step=step,
        assignments=w,
        least_load=least_load,
        corners=corners,
        progress=announce,
    )
    if figure:
        drawing = plot_sweep(result)
        for path in figure:
            save_figure(drawing, path)
            tell(f"wrote {file_label(path)}")
    if style.format == "json":
        return Output(_data(result))
    if style.format == "csv":
        for note in result.notes:
            tell(f"note: {note}")
        return Output({}, csv=corners_csv(result) if corners else points_table([result]))
    heading = f"{counted(len(result.profile), 'node')}, m = scale * profile"
    if corners and step is None and not least_load:
        return Output({}, [heading, *corners_blocks(result)])
    tables: list[Table | str] = [_short_table(result), _columns_text(result)]
    if least_load:
        tables += [_band_table(result), 'For each w, the least load lies between "from" and "to".']
    return Output({}, [f"{heading}; --json and --csv give exact values", *tables, *corners_blocks(result)])


def _data(result: Sweep) -> dict[str, object]:
    data: dict[str, object] = {
        "profile": result.profile,
        "scales": result.scales,
        "replications": result.replications,
        "averages": result.averages,
        "curves": result.curves,
    }
    if result.least_loads:
        data["least_loads"] = result.least_loads
    if result.corners:
        data |= {"corners": corners_data(result), "notes": result.notes}
    return data


def points_table(sweeps: Sequence[Sweep]) -> Table:
    """A row for each scale of each sweep: every value exactly, then as a decimal; then the least loads.

    The replication comes last, so that the columns of earlier releases keep their places.
    """
    names = ["scale", "average", *dict.fromkeys(name for result in sweeps for name in result.curves)]
    rows: list[list[TableCell]] = []
    for result in sweeps:
        columns = {"scale": result.scales, "average": result.averages, **result.curves}
        for i, copies in enumerate(result.replications):
            values = [columns[name][i] if name in columns else None for name in names]
            ends = _ends(result, i)
            decimals = [None if x is None else Rounded(x) for x in values]
            band_cells = [*(x and x.value for x in ends), *ends]
            rows.append([len(result.profile), *values, *decimals, *band_cells, copies, Rounded(copies)])
    bands = [f"least_{name}_{end}" for name in sweeps[0].least_loads for end in ("lower", "upper")]
    parts = names, bands, ["replication"]
    headings = (name + ending for part in parts for ending in ("", "_decimal") for name in part)
    return Table(["nodes", *headings], rows)


def _ends(result: Sweep, i: int) -> list[Rounded | None]:
    """Both ends of each band at one scale."""
    bands = (band[i] for band in result.least_loads.values())
    return [end for ends in bands for end in (outwards(*ends) if ends else (None, None))]


def _places(values: Sequence[Fraction], most: int) -> int | None:
    """Return the fewest decimal places, from 1 to ``most``, that show all these values exactly."""
    return next((n for n in range(1, most + 1) if all(10**n % x.denominator == 0 for x in values)), None)


def _leading_cells(result: Sweep) -> list[list[TableCell]]:
    """Return each row's scale and Σm. Scales are exact: decimals if they are all short, or else fractions."""
    places = _places(result.scales, _MOST_SCALE_PLACES)
    replications = result.replications
    sum_places = _places(replications, _MOST_SUM_PLACES) or _MOST_SUM_PLACES
    return [
        [Rounded(t, places) if places and t < 10**12 else t, Rounded(copies, sum_places)]
        for t, copies in zip(result.scales, replications, strict=True)
    ]


def _short_table(result: Sweep) -> Table:
    columns = {"average": result.averages, **result.curves}
    if columns["average"] == result.scales:
        del columns["average"]
    rows: list[list[TableCell]] = [
        [*leading, *(None if x is None else Rounded(x) for x in values)]
        for leading, values in zip(_leading_cells(result), zip(*columns.values(), strict=True), strict=True)
    ]
    return Table(["scale", _SUM, *columns], rows)


def _columns_text(result: Sweep) -> str:
    """Say what the columns of the short table are."""
    sentences = [
        "Each row is one cluster. Its sum of m is the number of nodes that map a file, on average.",
        "A column named for a rule for w has the load of the paper's scheme under that rule.",
    ]
    if "kiamari" in result.curves:
        sentences.append("The column kiamari is the least load of any scheme with even w.")
    if "homogeneous" in result.curves:
        sentences.append("The column homogeneous is the least load of equal nodes with the same average m.")
    return " ".join(sentences)


def _band_table(result: Sweep) -> Table:
    headings = [heading for name in result.least_loads for heading in (f"{name} from", "to")]
    rows = [[*leading, *_ends(result, i)] for i, leading in enumerate(_leading_cells(result))]
    return Table(["scale", _SUM, *headings], rows, "The least load of any scheme")
