"""Write a report in the format that the user asked for."""

from collections.abc import Iterator
from typing import assert_never

from hetcdc_exact._support.limits import MAX_VECTOR_DIGITS
from hetcdc_exact.cli._report import Markup, Output, Rounded, Style, Table
from hetcdc_exact.cli.render._data import csv_lines, json_pieces
from hetcdc_exact.cli.render._documents import latex_block, markdown_block
from hetcdc_exact.cli.render._wrapping import paragraph_text
from hetcdc_exact.errors import LimitError

__all__ = ["paragraph_text", "render"]


def render(report: Output, style: Style, *, color: bool = False) -> Iterator[str]:
    """Generate the text of a report in pieces. ``color`` allows styles if standard output is a terminal."""
    tables = [block for block in report.blocks if isinstance(block, Table)]
    if style.format == "csv":
        tables = [report.csv or [*tables, Table([], [])][0]]
    if style.format != "json":
        decimals = sum(isinstance(cell, Rounded) for table in tables for row in table.rows for cell in row)
        if decimals * style.digits > MAX_VECTOR_DIGITS:
            raise LimitError(
                f"the output would pass the limit of {MAX_VECTOR_DIGITS:,} digits; lower --digits"
            )
    if style.format == "json":
        yield from json_pieces(report.data, style.digits)
        yield "\n"
    elif style.format == "csv":
        yield from csv_lines(tables[0], style.digits)
    elif style.format == "terminal":
        from hetcdc_exact.cli.render._terminal import terminal_text

        yield terminal_text(
            [b for b in report.blocks if not isinstance(b, Markup)], style.digits, color=color
        )
    elif style.format == "html":
        # Only a command that writes its own page gets this format.
        yield "\n".join(block.source + "\n" for block in report.blocks if isinstance(block, Markup))
    elif style.format == "latex" or style.format == "markdown":
        write = latex_block if style.format == "latex" else markdown_block
        for place, block in enumerate(report.blocks):
            if style.format == "latex" and isinstance(block, Table) and block is not tables[0]:
                yield "\n\\medskip"
            text = block.source if isinstance(block, Markup) else write(block, style.digits)
            yield ("\n" if place else "") + text + "\n"
    else:
        assert_never(style.format)
