"""A picture of a plan: who maps which files and, if they are few, the messages. Floats only place ink."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from math import log10
from typing import TYPE_CHECKING

from hetcdc_exact._numbers.text import decimal_text, short_text
from hetcdc_exact._schemes.shared.design import Part, Transmission, consecutive
from hetcdc_exact._schemes.xu_tao import PaperDesign
from hetcdc_exact._support import progress
from hetcdc_exact._support.files import FilePath
from hetcdc_exact._support.plotting import (
    BLUE,
    ORANGE,
    check_plot_path,
    default_settings,
    drawable,
    empty_figure,
    save_figure,
)
from hetcdc_exact._support.quoting import printable
from hetcdc_exact.errors import InputError, InputTypeError, LimitError
from hetcdc_exact.schedule._builder import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_MESSAGES = 24  # With a line each, they fill a page; the paper's example has 19.
_MOST_TALKERS = 8  # With more nodes, a line has no room for what its message holds.
_MOST_NUMBERED = 30  # Up to this many files, each is a cell with its number under it.
_MOST_LABELLED = 40  # Up to this many nodes, each row has its own labels.
_WIDEST_NAME = 24  # characters; a longer name would squeeze the files aside.
_MOST_BARS = 150  # A row with more ranges than this is shaded, since bars would be thinner than a pixel.
_MOST_RANGES = 3_000_000  # Listing these takes about half a minute.
_SHADES = 600  # the strips into which a shaded row is cut


@default_settings()
def plot_plan(plan: Plan, path: FilePath | None = None, *, names: Sequence[str] | None = None) -> Figure:
    """Draw who maps which files, a row for each node. It needs matplotlib, the `plot` extra.

    In the paper's scheme, a node's compulsory files (the first step of the allocation) and its optional ones
    (the second) have different colours. Up to 24 messages among up to 8 nodes are drawn too.

    Args:
        plan: A plan of any scheme.
        path: Where to save the picture, as PNG, SVG or PDF by its ending.
        names: A name for each node. One of over 24 characters loses its middle. Characters that the font
            lacks are drawn as boxes, with one `UserWarning`.

    Raises:
        InputError: If matplotlib is missing, or the file cannot be written.
        LimitError: If the nodes' files make up more than 3,000,000 ranges.

    Examples:
        >>> from hetcdc_exact.schedule import plan
        >>> figure = plot_plan(plan("1/4,2/3,2/3"), "plan.png")
    """
    if not isinstance(plan, Plan):
        raise InputTypeError(f"plot_plan draws a Plan, not a {type(plan).__name__}")
    K = len(plan.m)
    if names is not None and len(names) != K:
        raise InputError(f"there are {K} nodes, but {len(names)} names")
    if path is not None:
        check_plot_path(path)
    messages = list(islice(plan.transmissions(), _MOST_MESSAGES + 1)) if K <= _MOST_TALKERS else []
    heights = [1.3 + min(0.34 * K, 2.2 + 0.11 * K, 8)]
    if 0 < len(messages) <= _MOST_MESSAGES:
        heights.append(0.9 + 0.27 * len(messages))
    figure = empty_figure((9, sum(heights) + 0.3))
    panels = [
        part.add_subplot() for part in figure.subfigures(len(heights), 1, False, height_ratios=heights).flat
    ]
    draw_placement(panels[0], plan, names)
    if len(panels) > 1:
        _draw_messages(panels[1], plan, messages)
    sizes = f"{_count(plan.files)} files, {_count(plan.functions)} functions"
    load = plan.load if plan.load.denominator < 10**6 else f"≈{decimal_text(plan.load, 4)}"
    figure.suptitle(f"{plan.scheme}: {sizes}, load {load}", fontsize=11)
    if path is not None:
        save_figure(figure, path)
    return figure


def draw_placement(panel: Axes, plan: Plan, names: Sequence[str] | None = None) -> None:
    """Fill each node's row where it maps the files. The x-axis runs from 0 to 1, over the N files."""
    from matplotlib.patches import Patch

    K, N, listed = len(plan.m), plan.files, 0
    design = plan._design
    batches = consecutive(design.counts.batches) if isinstance(design, PaperDesign) else None
    for k in range(1, K + 1):
        progress.report("drawing the nodes' files", k - 1, K)
        held = plan.maps(k)
        if (listed := listed + len(held)) > _MOST_RANGES:
            raise LimitError(
                f"the nodes' files make up more than {_MOST_RANGES:,} ranges, which is the limit for a "
                "figure; plan with fewer files"
            )
        panel.broken_barh([(0, 1)], (k - 0.4, 0.8), color="0.94", linewidth=0, zorder=0)
        _fill(panel, k, held, N, ORANGE if batches else BLUE)
        if batches:
            _fill(panel, k, [batches[k - 1]], N, BLUE)
    keys = [("compulsory (first step)", BLUE), ("optional (second step)", ORANGE)] if batches else []
    patches = [Patch(color=colour, label=label) for label, colour in keys or [("mapped", BLUE)]]
    if panel.images:
        patches.append(
            Patch(color=ORANGE if batches else BLUE, alpha=0.35, label="paler: some of those files")
        )
    panel.legend(
        handles=patches, loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderaxespad=0.1
    )
    panel.set(xlim=(0, 1), ylim=(K + 0.5, 0.5), ylabel="node")
    panel.spines[:].set_visible(False)
    _label_files(panel, N)
    _label_nodes(panel, plan, names)


def _fill(panel: Axes, row: int, held: Sequence[range], N: int, colour: str) -> None:
    ends = [((files.start - 1) / N, (files.stop - 1) / N) for files in held]
    if len(ends) <= _MOST_BARS:
        bars = [(a, b - a) for a, b in ends]
        panel.broken_barh(bars, (row - 0.4, 0.8), color=colour, linewidth=0, snap=False)
        return
    import numpy as np
    from matplotlib.colors import to_rgba

    # The share of the files mapped up to each point rises along each range, and is flat between them.
    edges = np.array(ends)
    reached = np.cumsum(np.diff(edges, axis=1, prepend=edges[:, :1]).ravel())
    shares = np.diff(np.interp(np.linspace(0, 1, _SHADES + 1), edges.ravel(), reached)) * _SHADES
    strips = np.tile(to_rgba(colour), (1, _SHADES, 1))
    strips[0, :, 3] = shares.clip(0, 1)
    panel.imshow(strips, extent=(0, 1, row + 0.4, row - 0.4), aspect="auto", zorder=0.5)


def _label_files(panel: Axes, N: int) -> None:
    if N <= _MOST_NUMBERED:
        panel.set_xticks([(n + 0.5) / N for n in range(N)], [str(n + 1) for n in range(N)])
        panel.tick_params(axis="x", length=0)
        for n in range(1, N):
            panel.axvline(n / N, color="white", linewidth=2)
    else:
        files = [1, *(N * quarter // 4 for quarter in range(1, 5))]
        panel.set_xticks([(2 * n - 1) / (2 * N) for n in files], [_count(n) for n in files])
    panel.set_xlabel("file")


def _label_nodes(panel: Axes, plan: Plan, names: Sequence[str] | None) -> None:
    K = len(plan.m)
    nodes = range(1, K + 1, -(-K // _MOST_LABELLED))
    size = 10 if K <= 12 else 8
    labels = _named_labels(nodes, names) if names else [str(k) for k in nodes]
    panel.set_yticks(nodes, labels, fontsize=size, parse_math=False)
    panel.tick_params(axis="y", length=0)
    for k in nodes:
        counts = f"maps {_count(plan.file_counts[k - 1])}, reduces {_count(plan.function_counts[k - 1])}"
        panel.text(1.01, k, counts, va="center", fontsize=size - 1)


def _named_labels(nodes: range, names: Sequence[str]) -> list[str]:
    wanted = [f"{_shortened(printable(names[k - 1]))}  {k}" for k in nodes]
    labels = [drawable(label) for label in wanted]
    if labels != wanted:
        warnings.warn(
            "the figure's font lacks some characters of the nodes' names, so they are drawn as boxes; "
            "each row still has its node's number",
            stacklevel=1,
        )
    return labels


def _shortened(name: str) -> str:
    """Cut out the middle of a long name, since machines' names often differ only at one end."""
    half = _WIDEST_NAME // 2
    return name if len(name) <= _WIDEST_NAME else f"{name[:half]}…{name[1 - half :]}"


def _draw_messages(panel: Axes, plan: Plan, messages: Sequence[Transmission]) -> None:
    """A line for each message, across a column for each node, and beside it what the message holds."""
    K, rows = len(plan.m), range(1, len(messages) + 1)
    receivers = [[part.receiver for part in sent.parts] for sent in messages]
    if sum(plan.w) > 1:  # A function has several reducers, and a part names only one of them.
        receivers = [list(message.receivers or ()) for message in plan.to_schedule(receivers=True).messages]
    heard = [(k, row) for row, nodes in enumerate(receivers, 1) for k in nodes]
    for row, sent in enumerate(messages, 1):
        nodes = [sent.sender, *receivers[row - 1]]
        panel.plot([min(nodes), max(nodes)], [row, row], color="0.3", linewidth=1)
        panel.text(K + 0.6, row, _contents(sent, plan.pieces, 95 - 5 * K), va="center", fontsize=9)
    panel.plot([sent.sender for sent in messages], rows, "s", color="black", label="sender")
    panel.plot(*zip(*heard, strict=True), "o", color="black", markerfacecolor="white", label="receiver")
    panel.vlines(range(1, K + 1), 0.4, len(rows) + 0.6, color="0.85", linewidth=0.8, zorder=0)
    panel.set(xlim=(0.5, 19), ylim=(len(rows) + 0.6, 0.4), yticks=rows, ylabel="message")
    panel.set_xticks(range(1, K + 1))
    panel.set_xlabel("node", loc="left")
    panel.tick_params(length=0)
    panel.spines[:].set_visible(False)
    panel.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, borderaxespad=0.1)
    key = "v(q; n): the value of function q in file n" + f", in {plan.pieces} pieces" * (plan.pieces > 1)
    panel.set_title(key, loc="right", fontsize=9)


def _contents(sent: Transmission, pieces: int, room: int) -> str:
    """The XOR that is sent, or only its size if that would take more than ``room`` characters."""
    text = "  ⊕  ".join(_part(part, pieces) for part in sent.parts)
    if len(text) <= room:
        return text
    kind = f"the XOR of {len(sent.parts)} parts" if len(sent.parts) > 1 else "one part"
    return f"{kind}, of length {_count(sent.length)}"


def _part(part: Part, pieces: int) -> str:
    def span(numbers: range) -> str:
        first, last = short_text(numbers.start), short_text(numbers.stop - 1)
        return first if numbers.stop - numbers.start == 1 else f"{first}–{last}"

    values = f"v({span(part.functions)}; {span(part.files)})"
    if part.span is None or part.length == pieces * replace(part, span=None).length:
        return values
    return f"{values}, piece{'s' * (part.length > 1)} {span(part.span)}"


def _count(number: int) -> str:
    if number < 10**9:
        return f"{number:,}"
    exponent = int(log10(number))
    return f"≈{number / 10**exponent:.2f}e{exponent}"
