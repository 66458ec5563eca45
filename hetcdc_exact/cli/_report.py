"""What a command returns: its result, described once for every output format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

Format: TypeAlias = Literal["terminal", "json", "csv", "latex", "markdown", "html"]
DEFAULT_DIGITS = 6


@dataclass(frozen=True)
class Style:
    """How the user asked for the result to be written."""

    format: Format = "terminal"
    digits: int = DEFAULT_DIGITS


@dataclass(frozen=True)
class Rounded:
    """A rational shown as a decimal, to ``--digits`` places unless ``digits`` is given."""

    value: Fraction | int
    digits: int | None = None
    rounding: Literal["nearest", "down", "up"] = "nearest"


@dataclass(frozen=True)
class Formula:
    """Text of our own that has a LaTeX form, which is set in math mode and not escaped."""

    text: str
    latex: str


@dataclass(frozen=True)
class Colored:
    """Text with a Rich style, such as ``green``, in a terminal."""

    text: str
    style: str


TableCell: TypeAlias = str | bool | int | Fraction | Rounded | Formula | Colored | None
"""Any ``str`` is shown as plain text in every format. Rationals are whole in JSON and CSV, and elsewhere
abbreviated when they are huge."""


@dataclass(frozen=True)
class Table:
    columns: Sequence[str | Formula]
    rows: Sequence[Sequence[TableCell]]
    title: str = ""


@dataclass(frozen=True)
class Markup:
    """LaTeX, Markdown or HTML of our own, which is written as it is."""

    source: str


@dataclass(frozen=True)
class Output:
    data: Mapping[str, object]
    """The JSON object. A ``Fraction`` or a ``Rounded`` becomes a string, and an ``int`` stays a number: give
    N and Q as ``Fraction``."""
    blocks: Sequence[Table | Markup | str] = ()
    """Tables and paragraphs, for the terminal, Markdown and LaTeX (where paragraphs become comments)."""
    csv: Table | None = None
    """The one table of the CSV output; by default the first of ``blocks``."""
    failed: bool = False
    """Whether a check failed, which makes the exit status 1."""
    verdict: str = ""
    """What was found, in brief. If ``-o`` takes the result to a file, this is still said on the screen."""
