"""Which number is which file, where a placement's files have names."""

from hetcdc_exact._placement.model import Placement
from hetcdc_exact.cli._nodes import MOST_ROWS, counted
from hetcdc_exact.cli._report import Table, TableCell

_FIRST_FILES = 5
"""Of many files, so many are enough to show the rule."""
FILE_ORDER = "The files are numbered in the order in which the placement first names them."


def file_name_blocks(placement: Placement) -> list[Table | str]:
    """List the files' numbers and names: all of them if they are few."""
    if not (names := placement.file_names):
        return []
    shown = names if len(names) <= MOST_ROWS else names[:_FIRST_FILES]
    table = Table(["file", "name"], [[n, name] for n, name in enumerate(shown, 1)])
    if more := len(names) - len(shown):
        return [table, f"... and {counted(more, 'more file')}; --json lists them all.\n{FILE_ORDER}"]
    return [table]


def file_name_rows(placement: Placement) -> list[list[TableCell]]:
    """Do the same for the CSV of a plan, whose columns are quantity, node, name, exact and decimal."""
    return [["file", None, name, n, None] for n, name in enumerate(placement.file_names or (), 1)]
