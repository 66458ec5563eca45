"""Figure 1: the two-step file allocation, on the four nodes of the paper's example (Section III-A)."""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING

from hetcdc_exact._support.files import FilePath
from hetcdc_exact._support.plotting import BLUE, ORANGE, default_settings, empty_figure, save_figure
from hetcdc_exact.cluster import Allocation, allocate
from hetcdc_exact.schedule import draw_placement, plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_M, _W = "1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24"


@default_settings()
def plot_figure_1(path: FilePath | None = None) -> Figure:
    """Redraw Figure 1, the two-step file allocation of the paper's example. It needs matplotlib.

    Args:
        path: Where to save the picture, as PNG, SVG or PDF by its ending.

    Raises:
        InputError: If matplotlib is missing, or the file cannot be written.

    Examples:
        >>> len(plot_figure_1("figure-1.png").axes)
        3
    """
    allocation = allocate(_M)
    figure = empty_figure((9, 7.8))
    first, second, result = figure.subplots(3, height_ratios=(0.9, 2, 1.7), gridspec_kw={"hspace": 0.09})
    _draw_batches(first, allocation)
    _draw_sub_batches(second, allocation)
    draw_placement(result, plan(allocation, _W))
    titles = {
        first: "First step: the files are shared out as evenly as m allows, a batch to each node",
        second: "Second step: each batch is cut into sub-batches, one for each set of nodes that map it too",
        result: f"The result, at the least N, for m = {_M.replace(',', ', ')}",
    }
    for panel, title in titles.items():
        panel.set_title(title, loc="left", fontsize=11, pad=22 if panel is result else 8)
    if path is not None:
        save_figure(figure, path)
    return figure


def _draw_batches(panel: Axes, allocation: Allocation) -> None:
    sizes = allocation.batch_sizes
    for k, (size, end) in enumerate(zip(sizes, accumulate(sizes), strict=True), 1):
        panel.barh(0, float(size), 1, float(end - size), color=BLUE, edgecolor="white", linewidth=2)
        text = f"batch $\\mathcal{{N}}_{k}$\nto node {k}\n$l_{k}$ = {size}"
        panel.text(float(end - size / 2), 0, text, ha="center", va="center", color="white")
    panel.set_xlim(0, 1)
    panel.set_axis_off()


def _draw_sub_batches(panel: Axes, allocation: Allocation) -> None:
    """The first node's batch, a column for each sub-batch. Their sizes differ too much to draw to scale."""
    parts = [part for part in allocation.sub_batches() if part.owner == 0]
    parts.sort(key=lambda part: (len(part.shared_with), sorted(part.shared_with)))
    labels = []
    for column, part in enumerate(parts):
        for k in range(len(allocation.m)):
            colour = BLUE if k == part.owner else ORANGE if k in part.shared_with else "0.94"
            panel.barh(k + 1, 0.96, 0.8, column - 0.48, color=colour)
        others = ",".join(str(k + 1) for k in sorted(part.shared_with))
        name = rf"\{{{others}\}}" if others else r"\emptyset"
        labels.append(f"$\\mathcal{{N}}_1^{{{name}}}$\n{part.size}")
    for k, ratio in enumerate(allocation.surplus_ratios, 1):
        panel.text(len(parts) - 0.42, k, f"$P_{k}$ = {ratio}", va="center", fontsize=9)
    panel.set_xticks(range(len(parts)), labels)
    panel.set(xlim=(-0.5, len(parts) - 0.5), ylim=(len(allocation.m) + 0.5, 0.5), ylabel="node")
    panel.set_yticks(range(1, len(allocation.m) + 1))
    panel.set_xlabel(
        "the sub-batches of batch $\\mathcal{N}_1$, each with its share of all files (not to scale)"
    )
    panel.tick_params(length=0)
    panel.spines[:].set_visible(False)
