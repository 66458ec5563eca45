"""A file with no header: one list on a line, or a number on each line."""

import re
from collections.abc import Sequence

from hetcdc_exact._lists import SPREADSHEET_ERROR, check_commas, plain, with_decimal_point
from hetcdc_exact._text import quoted
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.cli.readers._columns import some
from hetcdc_exact.cli.readers._summaries import warn_of_unlabelled
from hetcdc_exact.cli.readers._table import ClusterFile
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import check_node_count, parse_list, to_fraction

_COMMENT = re.compile(r"#++\s|#\Z")


def parse_bare_list(text: str, label: str, size: str) -> ClusterFile:
    """Read the nodes' sizes, which ``size`` names, from a file that holds nothing else."""
    every = [plain(line) if "\t" not in line else line for line in text.split("\n")]
    filled = {
        n: line for n, line in enumerate(every, 1) if line.strip() and not _COMMENT.match(line.lstrip())
    }
    marked = [n for n, line in filled.items() if line.lstrip().startswith("#")]
    for n in marked:
        if error := SPREADSHEET_ERROR.match(filled[n].lstrip()):
            to_fraction(error[0], f"{label}, line {n}")
        del filled[n]
    check_node_count(len(filled), label)
    lines, places = list(filled.values()), [f"{label}, line {n}" for n in filled]
    items = [with_decimal_point(line.strip().rstrip(",;").replace(" %", "%")) for line in lines]
    lone = all(re.fullmatch(r"[^,;\s]*+", item) for item in items)
    if not (lines and (len(lines) == 1 or lone) and re.match(r"(?:m\s*=\s*)?\W*\d", "".join(lines[:2]))):
        raise InputError(
            f"{label} has no column named {size}; it starts {quoted(text.strip())}. "
            f"Put a header such as {size},w,name above the rows (w and name are optional)"
        )
    if marked:
        tell(f"warning: {label}: taking {_lines(marked)} for a comment, since it starts with #")
    if len(lines) == 1:
        if re.search(r"\A *+\t|\t *+\t\s*+\S", lines[0]):
            raise InputError(f"{places[0]} has an empty cell between its tabs")
        sizes = parse_list(lines[0], f"{label}: {size}")
    else:
        for item, place in zip(items, places, strict=True):
            if not item.strip("\"'"):
                raise InputError(f"{place}: {size} is empty")
        check_commas([line.strip("\"', \t") for line in lines], lambda row: f"{places[row]}: {size}")
        sizes = parse_list(",".join(items), f"{label}: {size}")
        warn_of_gaps([n for n in range(min(filled), max(filled)) if not every[n - 1].strip()], label)
        warn_of_two_columns(lines, label)
        warn_of_unlabelled(sizes, [""] * len(sizes), places[-1])
    first = re.match(r"\s*+[\"']?([0-9]++)[\"']?(?:[,;\s]|\Z)", lines[0] if len(lines) == 1 else items[0])
    if first and (first[1] == "0" or (len(items) > 2 and all("." in item for item in items[1:]))):
        tell(
            f"warning: {places[0]}: {quoted(first[1])} is taken as a node, though pandas writes the number "
            f"of a column or a row there. Put the heading {size} above the nodes"
        )
    return ClusterFile(sizes, None, None)


def warn_of_gaps(lines: Sequence[int], label: str) -> None:
    """Name the empty lines among the nodes: that is how a spreadsheet saves a missing value."""
    if lines:
        tell(f"warning: {label}: skipping the empty {_lines(lines)}; is a node missing there?")


def warn_of_two_columns(cells: Sequence[str], label: str) -> None:
    """Warn where a lone column such as ``0,1``, ``1,2``, ``2,4`` may be an index or a count, and a value."""
    pairs = [re.fullmatch(r"([0-9]++),[0-9]++", cell.strip()) for cell in cells]
    if all(pairs) and (doubtful := next((pair[0] for pair in pairs if pair and pair[1] != "0"), None)):
        tell(
            f"warning: {label}: reading {quoted(doubtful)} as one decimal. "
            "If these are two columns, give each a heading"
        )


def _lines(numbers: Sequence[int]) -> str:
    return f"line{'s' * (len(numbers) > 1)} {some([str(n) for n in numbers[:6]])}"
