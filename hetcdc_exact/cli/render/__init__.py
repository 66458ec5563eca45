"""Write a report in the format that the user asked for."""

from collections.abc import Iterator

from hetcdc_exact.cli.render.data import csv_lines, json_pieces
from hetcdc_exact.cli.render.documents import latex_block, markdown_block
from hetcdc_exact.cli.report import Report, Style, Table

__all__ = ["render"]


def render(report: Report, style: Style, *, color: bool = False) -> Iterator[str]:
    """Generate the text of a report in pieces. ``color`` allows styles if standard output is a terminal."""
    if style.format == "json":
        yield from json_pieces(report.data, style.digits)
        yield "\n"
    elif style.format == "csv":
        tables = (block for block in report.blocks if isinstance(block, Table))
        yield from csv_lines(report.csv or next(tables, Table([], [])), style.digits)
    elif style.format == "terminal":
        from hetcdc_exact.cli.render.terminal import terminal_text

        yield terminal_text(report.blocks, style.digits, color=color)
    else:
        write = latex_block if style.format == "latex" else markdown_block
        yield "\n\n".join(write(block, style.digits) for block in report.blocks) + "\n"
