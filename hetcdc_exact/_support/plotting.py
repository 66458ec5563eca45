"""What every plot shares: matplotlib on demand, colour-blind-safe styles, and saving a file whole.

A function that draws is decorated with ``default_settings()``. Floats appear here only to place ink.
Importing this module does not import matplotlib.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BytesIO
from typing import TYPE_CHECKING, Any

from hetcdc_exact._support.files import FilePath, check_writable, file_label, write_atomically
from hetcdc_exact.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")

# Okabe and Ito's palette. Each colour has a dash pattern of its own, so that a grey print still reads.
BLUE, ORANGE = "#0072B2", "#E69F00"
_STYLES: tuple[tuple[str, Any], ...] = (
    ("#D55E00", "solid"),
    (BLUE, (0, (5, 2))),
    ("#009E73", (0, (6, 1.5, 1, 1.5))),
    ("#000000", (0, (1, 1.3))),
    ("#CC79A7", (0, (5, 1.5, 1, 1.5, 1, 1.5))),
    (ORANGE, (0, (2.5, 1.5))),
    ("#56B4E9", (0, (10, 2))),
    ("#777777", (0, (2, 1, 2, 4))),
)
# Without a date in the file, the same figure is the same bytes on every run.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


class MissingExtraError(InputError, ImportError):
    """matplotlib is not installed. The message says what to install."""


def check_plot_path(path: FilePath) -> str:
    """Return the format that a file's name asks for, or say why no plot can be saved under that name.

    Call it before any long computation.
    """
    extension = os.path.splitext(path)[1].lower().removeprefix(".")
    if extension not in FORMATS:
        raise InputError(f"cannot save a plot as {file_label(path)}: the name must end in .png, .svg or .pdf")
    _figure_class()
    return extension


def check_figures(figures: Sequence[str], others: Sequence[str | None]) -> None:
    """Refuse, before anything is computed or written, a plot that cannot be made or a file named twice."""
    for figure in figures:
        check_plot_path(figure)
        check_writable(figure)
    seen = set()
    for path in [*figures, *others]:
        if path and path != "-":
            if (real := os.path.realpath(path)) in seen:
                raise InputError(f"{file_label(path)} is named twice, and one use would overwrite the other")
            seen.add(real)


@contextmanager
def default_settings() -> Iterator[None]:
    """Draw with matplotlib's own defaults, whatever a matplotlibrc says, and then restore the settings.

    A setting such as ``text.usetex`` would otherwise change a figure, or keep it from being drawn.
    """
    _figure_class()
    from matplotlib import style

    # Publishers refuse the Type 3 fonts that matplotlib embeds by default.
    with style.context(["default", {"svg.hashsalt": "hetcdc", "pdf.fonttype": 42}]):
        yield


def drawable(text: str) -> str:
    """Return the text, with a box in place of each character that the figure's font lacks."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font = get_font(findfont(FontProperties()))
    return "".join(character if font.get_char_index(ord(character)) else "□" for character in text)


def empty_figure(size: tuple[float, float]) -> Figure:
    """Return a figure of ``size`` inches. It needs no display, and no pyplot."""
    return _figure_class()(figsize=size, layout="constrained")


def new_figure(*, panels: int = 1, size: tuple[float, float] = (6.4, 4.4)) -> tuple[Figure, list[Axes]]:
    """Return a figure of ``size`` inches and its panels for curves, side by side."""
    figure = empty_figure(size)
    axes = [figure.add_subplot(1, panels, index + 1) for index in range(panels)]
    for panel in axes:
        panel.grid(color="0.9", linewidth=0.6)
        panel.set_axisbelow(True)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def line_style(index: int) -> dict[str, Any]:
    """Return keyword arguments for ``Axes.plot``: one of eight lines that differ in colour and dashes."""
    colour, dashes = _STYLES[index % len(_STYLES)]
    return {"color": colour, "linestyle": dashes, "linewidth": 1.6}


def save_figure(figure: Figure, path: FilePath) -> None:
    """Save as PNG, SVG or PDF, by the name's ending. If that fails, an earlier file is left as it was."""
    extension = check_plot_path(path)
    image = BytesIO()
    with default_settings():
        figure.savefig(image, format=extension, dpi=120, metadata=_METADATA[extension])
    write_atomically(path, image.getvalue())


def _figure_class() -> type[Figure]:
    try:
        _import_matplotlib()
        from matplotlib.figure import Figure
    except UnicodeDecodeError as error:
        raise InputError("matplotlib cannot be loaded: its matplotlibrc is not UTF-8") from error
    except ImportError as error:
        absent = isinstance(error, ModuleNotFoundError) and (error.name or "").startswith("matplotlib")
        why = "is not installed: pip install matplotlib" if absent else f"cannot be loaded: {error}"
        raise MissingExtraError(f"plots need matplotlib, which {why}") from error
    return Figure


def _import_matplotlib() -> None:
    """Import it even if MPLBACKEND names a backend that is not installed. Saving a file needs none."""
    if "matplotlib" in sys.modules or not (backend := os.environ.get("MPLBACKEND")):
        return
    del os.environ["MPLBACKEND"]
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):  # The rest of the program still gets the backend that it asked for.
        matplotlib.rcParams["backend"] = backend
