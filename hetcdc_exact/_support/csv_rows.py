"""The rows of a CSV file, as spreadsheets save it and as people type it. Their meaning is the caller's."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from hetcdc_exact.errors import InputError, LimitError

TITLE_ROWS = 50
"""The header must be among so many rows that are not blank."""
# Among delimiters that split the header equally well the first wins, so that a lone column may hold 0,5.
_DELIMITERS = ";\t|,"
_INVISIBLE = "\ufeff\u200b"
"""A byte-order mark and a space of no width, which are left where files were joined or text was pasted."""
_HEAD = 2**18
"""The characters that are searched for a header."""
_FENCE = re.compile(r"^```\w*+[ \r]*+$", re.MULTILINE)
_JSON = re.compile(r"(?:\s|//[^\n]*+|/\*.*?\*/)*+(?:\{|\[\s*+[\[\]{\"'0-9./tfnNI-])", re.DOTALL)


class Row(NamedTuple):
    line: int
    """The line on which it ends."""
    cells: list[str]
    """Trimmed. A blank line has none."""


def unfenced(text: str, label: str) -> str:
    """Drop the marks of a Markdown code block, and refuse a file that has nothing else."""
    text = _FENCE.sub("", text) if "```" in text else text
    if not text.strip():
        raise InputError(f"{label} is empty")
    return text


def is_json(text: str) -> bool:
    """Whether the text begins as JSON does, and so is no table."""
    return bool(_JSON.match(text))


@lru_cache(maxsize=256)
def heading_letters(heading: str) -> str:
    """Return a heading without its case, punctuation and unit: ``M_k (%)`` gives ``mk``."""
    return re.sub(r"\([^()]*+\)|[\W_]", "", unicodedata.normalize("NFKC", heading[:100]).lower())


@dataclass
class CsvText:
    """A file's text, which ``label`` names in messages.

    ``is_value`` and ``is_heading`` tell whether a cell may be one of the table's values or headings. A row
    with such a cell is never dropped as a comment.
    """

    text: str
    label: str
    is_value: Callable[[str], object]
    is_heading: Callable[[str], object]

    def __post_init__(self) -> None:
        self.text = self.text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")

    def delimiter(self, is_header: Callable[[list[str]], object]) -> str | None:
        """Return the delimiter that splits a header into the most cells, if there is a header."""
        for delimiters in (_DELIMITERS, " "):
            widths = {}
            for delimiter in delimiters:
                with suppress(InputError):
                    filled = (cells for _, cells in self.rows(delimiter, _HEAD) if any(cells))
                    for cells in islice(filled, TITLE_ROWS):
                        spelled = delimiter != " " or (self.is_heading(cells[0]) and "=" not in cells)
                        if spelled and is_header(cells):
                            widths[delimiter] = len(cells)
                            break
            if widths:
                return max(widths, key=widths.__getitem__)
        return None

    def rows(self, delimiter: str, characters: int | None = None) -> Iterator[Row]:
        """Generate the rows that are not comments, from the whole text or its first ``characters``."""
        text = self.text[:characters]
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        line, marked = 0, any(mark in text for mark in _INVISIBLE)
        try:
            for raw in reader:
                several_lines, line = reader.line_num > line + 1, reader.line_num
                cells = list(map(str.strip, raw))
                if marked:
                    cells = [cell.strip(_INVISIBLE) for cell in cells]
                if several_lines and any(self._holds_rows(cell, delimiter) for cell in cells if "\n" in cell):
                    raise csv.Error("a quotation mark is left open above it")
                if not any(cells):
                    yield Row(line, [] if self._is_blank(line) else cells)
                elif not self._is_comment(cells, delimiter):
                    yield Row(line, cells)
        except csv.Error as error:
            if "limit" in str(error):
                raise LimitError(
                    f"{self.label}, line {reader.line_num}: a cell is longer than the limit of "
                    f"{csv.field_size_limit():,} characters; is a quotation mark left open?"
                ) from None
            raise InputError(f"{self.label}, line {reader.line_num}: not valid CSV ({error})") from None

    def _is_blank(self, line: int) -> bool:
        return not self._lines[line - 1].strip(" \u00a0")

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    def _holds_rows(self, cell: str, delimiter: str) -> bool:
        """Notice an open quotation mark, which would swallow the rows after it without a sign."""
        lines = (line.split(delimiter) for line in cell.split("\n"))
        return any(self.is_value(piece) for pieces in lines if len(pieces) > 1 for piece in pieces)

    def _is_comment(self, cells: list[str], delimiter: str) -> bool:
        if delimiter == "|" and all(re.fullmatch("[-:]*", cell) for cell in cells):
            return True
        if not cells[0].startswith(("# ", "//")):
            return cells[0] == "#" and not any(cells[1:])
        return not any(self.is_value(cell) or self.is_heading(cell) for cell in cells[1:])
