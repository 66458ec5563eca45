"""Tables and paragraphs for a terminal. Text wraps; a number is never cut or folded."""

from collections.abc import Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text

from hetcdc_exact._support.quoting import printable
from hetcdc_exact.cli._report import Colored, Table, TableCell
from hetcdc_exact.cli.render._cells import cell_text, is_number, number_columns
from hetcdc_exact.cli.render._wrapping import paragraph_text

_RULE_UNDER_HEADER = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
_GAP = 2
_LONGEST_WORD = 24


def terminal_text(blocks: Sequence[Table | str], digits: int, *, color: bool) -> str:
    console = Console(highlight=False, markup=False, emoji=False, force_terminal=None if color else False)
    texts = []
    for block in blocks:
        with console.capture() as capture:
            if isinstance(block, str):
                console.print(Text(paragraph_text(block, console.width)), soft_wrap=True)
            else:
                _print_table(console, block, digits)
        texts.append("".join(line.rstrip() + "\n" for line in capture.get().rstrip().split("\n")))
    return "\n".join(texts)


def _print_table(console: Console, table: Table, digits: int) -> None:
    def text(cell: TableCell) -> Text:
        return Text(printable(cell_text(cell, digits)), cell.style if isinstance(cell, Colored) else "")

    if table.title:
        console.print(Text(printable(table.title), "bold"))
    headings = [text(heading) for heading in table.columns]
    rows = [[text(cell) for cell in row] for row in table.rows]
    widths = _widths(table, headings, rows, console.width)
    if widths is None:
        _print_records(console, headings, rows)
        return
    # Rich's releases disagree on whether a column's width includes its padding, so the cells carry it.
    grid = RichTable(box=_RULE_UNDER_HEADER, show_edge=False, padding=0)
    pads = [_GAP - 1] * (len(widths) - 1) + [0]
    for heading, width, pad, numeric in zip(headings, widths, pads, number_columns(table), strict=True):
        padded = Padding(heading, (0, pad, 0, 0))
        grid.add_column(padded, justify="right" if numeric else "left", width=width + pad, overflow="fold")
    for row in rows:
        grid.add_row(*(Padding(cell, (0, pad, 0, 0)) for cell, pad in zip(row, pads, strict=True)))
    console.print(grid)


def _widths(table: Table, headings: list[Text], rows: list[list[Text]], room: int) -> list[int] | None:
    """Share out the width, narrowing the widest text first. Return None if the numbers cannot fit."""

    def narrowest(cell: TableCell, text: Text) -> int:
        if is_number(cell):
            return text.cell_len
        return min(_LONGEST_WORD, max(map(cell_len, text.plain.split()), default=0))

    pairs = list(zip([table.columns, *table.rows], [headings, *rows], strict=True))
    columns = range(len(headings))
    least = [max(1, *(narrowest(cells[i], texts[i]) for cells, texts in pairs)) for i in columns]
    widths = [min(room, max(1, *(texts[i].cell_len for _, texts in pairs))) for i in columns]
    room -= _GAP * (len(headings) - 1)
    if sum(least) > room:
        return None
    while sum(widths) > room:
        widths[max(columns, key=lambda i: widths[i] - least[i])] -= 1
    return widths


def _print_records(console: Console, headings: list[Text], rows: list[list[Text]]) -> None:
    """Print each row as a paragraph, with a line for each cell."""
    width = max(heading.cell_len for heading in headings)
    for row in rows:
        for heading, cell in zip(headings, row, strict=True):
            if cell.plain:
                console.print(heading + " " * (width + _GAP - heading.cell_len) + cell, soft_wrap=True)
        console.print()
