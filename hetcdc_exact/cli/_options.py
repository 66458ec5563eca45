"""The options that commands share, added to a command's own by ``with_shared_options``."""

import inspect
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, TypeVar

import typer

from hetcdc_exact import __version__
from hetcdc_exact._support.files import FilePath, atomic_writer, check_writable, file_label
from hetcdc_exact._support.limits import MAX_DECIMAL_PLACES
from hetcdc_exact.cli._configuration import ClusterInput, ClusterWithFullNodes, configure
from hetcdc_exact.cli._progress import showing_progress
from hetcdc_exact.cli._report import DEFAULT_DIGITS, Format, Markup, Output, Style
from hetcdc_exact.cli._streams import tell, write_out
from hetcdc_exact.cli.render import render
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.rational import to_integer

CHECK_FAILED = 1

_Command = TypeVar("_Command", bound=Callable[..., Output])
_WRITING_HTML: set[Callable[..., Output]] = set()
_SUFFIXES: dict[str, Format] = {"json": "json", "csv": "csv", "tex": "latex", "md": "markdown"}
_SUFFIXES |= {"latex": "latex", "markdown": "markdown", "html": "html", "htm": "html"}
_FORMAT_NAMES = {"terminal": "plain text", "latex": "LaTeX", "markdown": "Markdown"}
# Endings that promise a kind of file which no flag writes. Any other ending, such as .log, promises nothing.
_FOREIGN = {
    *("xls", "xlsx", "xlsm", "ods", "doc", "docx", "odt", "rtf", "pptx", "pdf", "xml", "tsv"),
    *("png", "svg", "jpg", "jpeg", "eps", "zip", "gz", "parquet", "pkl", "npy", "npz", "mat", "h5"),
    *("yaml", "yml", "toml", "jsonl", "bz2", "xz", "zst", "tar", "tgz", "7z"),
}
COUNT_FIRST = "The count comes first: 6x1/3 is six nodes with 1/3 each."
_M_HELP = f"The share of the files that each node maps, such as 1/5,1/3,0.5 or 2x1/6,6x1/3. {COUNT_FIRST}"
_W_HELP = (
    "The share of the functions that each node reduces: a list that adds up to 1, or a rule. The rules are "
    "even (equal shares), computation (in proportion to m), shuffle (the paper's rule that favours "
    "large nodes more strongly), optimal (the best for the paper's scheme) and woolsey (the rule of Woolsey "
    "et al.). `optimum` and `plan --scheme best` also take best, which searches for the w with "
    "the least load. The default is FILE's w, or else even."
)
_FILE_HELP = "In place of --m: a CSV or JSON file that lists the nodes. Give - to read standard input."


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"hetcdc-exact {__version__}")
        raise typer.Exit


Version = Annotated[
    bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
]
CapacityOption = Annotated[
    str | None,
    typer.Option(
        "--capacity",
        metavar="LIST",
        help="In place of --m: each machine's size, in any unit. The count comes first: 4x16,2x48 is four "
        "machines of size 16 and two of size 48.",
    ),
]
PlacementOption = Annotated[
    str | None,
    typer.Option(
        "--placement",
        metavar="FILE",
        help="In place of --m: where the files are. A schedule file, or a CSV with the columns file and node "
        "and a row for each copy. If the nodes have names, --w also takes a=1/3,b=2/3.",
    ),
]
ReplicationOption = Annotated[
    str | None,
    typer.Option(
        "--replication",
        metavar="R",
        help="With capacities: how many nodes map each file, on average. A node's m is then R times its "
        "share of the total capacity.",
    ),
]
Lemma1BudgetOption = Annotated[
    str,
    typer.Option(
        "--budget",
        metavar="STEPS",
        help="Limit the work on the paper's lower bound (Lemma 1). The default takes a few seconds at most. "
        "Raise it if the output says that the budget ran out.",
    ),
]


def _annotated(name: str, annotation: Any, default: object = None) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _option(name: str, kind: Any, default: object, *flags: str, **settings: Any) -> inspect.Parameter:
    info = (typer.Option if flags else typer.Argument)(*flags, show_default=False, **settings)
    return _annotated(name, Annotated[kind, info], default)


_CONFIGURATION = [
    _option("file", str | None, None, metavar="FILE", help=_FILE_HELP),
    _option("m", str | None, None, "--m", metavar="LIST", help=_M_HELP),
    _annotated("capacity", CapacityOption),
    _annotated("replication", ReplicationOption),
    _option("w", str | None, None, "--w", metavar="LIST|NAME", help=_W_HELP),
]
_FORMATS = [
    _option("json", bool, False, "--json", help="Write one JSON object."),
    _option("csv", bool, False, "--csv", help="Write CSV."),
    _option("latex", bool, False, "--latex", help="Write LaTeX, which needs the booktabs package."),
    _option("markdown", bool, False, "--markdown", help="Write Markdown."),
]
_DIGITS = _option(
    "digits",
    str,
    str(DEFAULT_DIGITS),
    "--digits",
    metavar="D",
    help=f"Show decimals to this many places (default {DEFAULT_DIGITS}).",
)
_QUIET = _option("quiet", bool, False, "--quiet", "-q", help="Show no progress.")


def _output_option(*, html: bool) -> inspect.Parameter:
    endings = ".json, .csv, .tex, .md, " + ".html, " * html + ".txt"
    text = f"Write to a file. Its ending ({endings}) chooses the format, unless a flag such as --csv does."
    return _option("output", str | None, None, "-o", "--output", metavar="FILE", help=text)


def writes_html(command: _Command) -> _Command:
    """Mark a command that can write a web page, as one ``Markup`` block, when ``-o`` names one."""
    _WRITING_HTML.add(command)
    return command


def with_shared_options(command: Callable[..., Output]) -> Callable[..., None]:
    """Wrap a command for Typer, and write out the report that it returns.

    A parameter of type ``ClusterInput`` stands for FILE, ``--m``, ``--capacity``, ``--replication`` and
    ``--w``, and one of type ``Style`` receives the format and ``--digits``. Every command gets the format
    flags, ``--digits`` and ``-q``, and ``-o`` unless it has a parameter ``output`` of its own, for a JSON
    file. ``-o`` may not name an input: ``file`` or ``cluster``. If the command has a parameter
    ``placement``, and it is given, the cluster is read off that.
    """
    parameters = inspect.signature(command, eval_str=True).parameters.values()
    configured = [p.name for p in parameters if p.annotation in (ClusterInput, ClusterWithFullNodes)]
    full_nodes = any(p.annotation == ClusterWithFullNodes for p in parameters)
    styled = [p.name for p in parameters if p.annotation is Style]
    own = [p.replace(kind=p.KEYWORD_ONLY) for p in parameters if p.name not in configured + styled]
    owns_output = any(p.name == "output" for p in own)

    def run(**values: Any) -> None:
        del values["version"]
        _check_output(values["output"], [values.get("file"), values.get("cluster")])
        if owns_output and values["output"]:
            check_ending(values["output"], "this command's -o", "json")
        output = None if owns_output else values.pop("output")
        flags = [p.name for p in _FORMATS if values.pop(p.name)]
        style = _style(flags, values.pop("digits"), output, html=command in _WRITING_HTML)
        with showing_progress(quiet=values.pop("quiet")):
            for name in configured:
                given = {p.name: values.pop(p.name) for p in _CONFIGURATION}
                if (placement := values.get("placement")) is None:
                    values[name] = configure(**given, full_nodes=full_nodes)
                else:
                    from hetcdc_exact.cli._placement_input import configure_placement

                    values[name] = configure_placement(placement, {"output": output} | given | values)
            report = command(**values, **dict.fromkeys(styled, style))
        if style.format == "html" and not all(isinstance(block, Markup) for block in report.blocks):
            style = replace(style, format="terminal")
            check_ending(output or "", "with these options, -o", "terminal")
        if output in (None, "-"):
            write_out(render(report, style, color=True), utf8=style.format != "terminal")
        else:
            with atomic_writer(output) as file:
                file.writelines(piece.encode(errors="backslashreplace") for piece in render(report, style))
            if report.verdict:
                tell(f"{report.verdict}\nwrote {file_label(output)}")
        if report.failed:
            raise typer.Exit(CHECK_FAILED)

    shown = [*(_CONFIGURATION if configured else []), *own, *_FORMATS, _DIGITS]
    shown += [] if owns_output else [_output_option(html=command in _WRITING_HTML)]
    shown += [_QUIET, _annotated("version", Version, False)]
    run.__doc__ = command.__doc__
    run.__annotations__ = {p.name: p.annotation for p in shown}
    run.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    return run


def check_ending(path: FilePath, option: str, written: Format) -> None:
    """Warn if a file's name promises another format than the one that ``option`` writes."""
    ending = _ending(path)
    if _SUFFIXES.get(ending) != written and ending in _FOREIGN | _SUFFIXES.keys():
        name = _FORMAT_NAMES.get(written, written.upper())
        tell(f"warning: {file_label(path)} is not what .{ending} promises: {option} writes {name}")


def _check_output(output: FilePath | None, inputs: list[FilePath | None]) -> None:
    if output is None or os.fspath(output) == "-":
        return
    check_writable(output)
    for path in (given for given in inputs if given):
        if os.path.isfile(output) and os.path.isfile(path) and os.path.samefile(path, output):
            raise InputError(f"-o would overwrite the input file {file_label(path)}")


def _style(formats: list[Any], digits: str, output: str | None, *, html: bool) -> Style:
    if len(formats) > 1:
        raise InputError(f"--{formats[0]} and --{formats[1]} cannot go together; choose one format")
    places = to_integer(digits, "--digits")
    if places > MAX_DECIMAL_PLACES:
        raise LimitError(f"--digits is more than {MAX_DECIMAL_PLACES:,}, which is the limit")
    format = formats[0] if formats else _SUFFIXES.get(_ending(output), "terminal")
    if format == "html" and not html:
        format = "terminal"
    if output:
        check_ending(output, f"--{format}" if formats else "with no flag such as --csv, -o", format)
    return Style(format, places)


def _ending(path: FilePath | None) -> str:
    """Return what follows the last point of a file's name, or "" if it has none."""
    _, point, ending = os.path.basename(path or "").lower().rpartition(".")
    return ending if point else ""
