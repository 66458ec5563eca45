"""Figure 2: its profiles, its exact points, the crossing that Section IV-C reads from it, and the drawing."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from math import ceil, nan
from typing import TYPE_CHECKING, Any

from hetcdc_exact._numbers.text import Displayed
from hetcdc_exact._schemes.shared.scheme import Shares
from hetcdc_exact._support.files import FilePath
from hetcdc_exact._support.frozen import FrozenDict
from hetcdc_exact._support.plotting import default_settings, line_style, new_figure, save_figure
from hetcdc_exact.baselines._sweep import SMALL_CLUSTER_BUDGET, Sweep, sweep, with_least_loads
from hetcdc_exact.errors import LimitError
from hetcdc_exact.load import communication_load, homogeneous_optimum
from hetcdc_exact.rational import parse_list, to_integer

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FIGURE_2_PROFILES: Mapping[int, Shares] = FrozenDict(
    {3: parse_list("0.9,1,1.1"), 12: parse_list("0.7,0.8,0.9,0.9,0.9,1,1,1.05,1.1,1.1,1.15,1.15")}
)
"""Section IV-C's profiles, by K. The second sums to 11.75, so its scale is not its average load."""

MAX_CROSSING_DIGITS = 100

# Each curve keeps its line style, which is its position here, in every plot.
_LABELS = {
    "shuffle": "Shuffle-aware assignment",
    "computation": "Computation-aware assignment",
    "even": "Even assignment",
    "homogeneous": "Homogeneous optimum at the true average",
    "kiamari": "Kiamari et al. (optimum for even assignment)",
    "homogeneous_at_scale": "Homogeneous optimum at the axis value",
    "optimal": "Optimal assignment",
    "woolsey": "Woolsey et al.'s assignment",
    "given": "Given assignment",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Crossing(Displayed):
    """Two scales between which the shuffle-aware load falls below the homogeneous optimum."""

    low: Fraction
    """A scale at which the shuffle-aware load is not the smaller."""
    high: Fraction
    """A scale at which it is."""
    average_low: Fraction
    """The true average load Σm/K at `low`."""
    average_high: Fraction
    """The true average load at `high`."""


def figure_2_crossing(*, true_average: bool, digits: int = 2) -> Crossing:
    """Bracket the last crossing of Figure 2 for K = 12 by neighbouring decimals.

    Args:
        true_average: Whether the homogeneous optimum is taken at the cluster's true average load, or at the
            figure's axis value.
        digits: The places of the two decimals.

    Raises:
        LimitError: If too many digits are asked for.

    Examples:
        >>> figure_2_crossing(true_average=False)
        Crossing(
            low=37/50,
            high=3/4,
            average_low=1739/2400 (~0.724583),
            average_high=47/64,
        )
        >>> figure_2_crossing(true_average=True).high
        Fraction(7, 10)
    """
    places = to_integer(digits, "digits", least=1)
    if places > MAX_CROSSING_DIGITS:
        raise LimitError(f"the crossing is bracketed to at most {MAX_CROSSING_DIGITS} digits")
    p = FIGURE_2_PROFILES[12]
    mean = sum(p, Fraction()) / len(p)

    def is_below(t: Fraction) -> bool:
        optimum = homogeneous_optimum(len(p), t * mean if true_average else t)
        return communication_load([t * entry for entry in p], "shuffle") < optimum

    high = 1 / max(p)
    for place in range(1, places + 1):
        unit = Fraction(1, 10**place)
        low = (ceil(high / unit) - 1) * unit
        while is_below(low):
            low, high = low - unit, low
    return Crossing(low=low, high=high, average_low=low * mean, average_high=high * mean)


def figure_2_sweeps(
    *, least_load: bool = False, progress: Callable[[str], None] | None = None
) -> tuple[Sweep, Sweep]:
    """The exact points of Figure 2 for K = 3 and K = 12, at every admissible multiple of 1/100.

    K = 12 has a further curve, `homogeneous_at_scale`: the optimum taken at the axis value.

    Args:
        least_load: Add the band of `sweep`, for the shuffle-aware assignment alone, since all three would
            overlap.
        progress: Called with a line of text before each step that may take seconds.

    Examples:
        >>> [len(result.profile) for result in figure_2_sweeps()]
        [3, 12]
    """
    small, large = (sweep(profile, step="1/100") for profile in FIGURE_2_PROFILES.values())
    if least_load:
        small, large = (
            with_least_loads(s, {"shuffle": "shuffle"}, SMALL_CLUSTER_BUDGET, progress)
            for s in (small, large)
        )
    at_scale = tuple(homogeneous_optimum(len(large.profile), t) for t in large.scales)
    return small, replace(large, curves=FrozenDict({**large.curves, "homogeneous_at_scale": at_scale}))


@default_settings()
def plot_figure_2(path: FilePath | None = None, *, sweeps: tuple[Sweep, Sweep] | None = None) -> Figure:
    """Redraw Figure 2, the loads of two profiles as they are scaled. It needs matplotlib.

    Args:
        path: Where to save the picture, as PNG, SVG or PDF by its ending.
        sweeps: A result of `figure_2_sweeps`, such as one with the least load.

    Raises:
        InputError: If matplotlib is missing, or the file cannot be written.

    Examples:
        >>> [panel.get_title() for panel in plot_figure_2().axes]
        ['$K$ = 3', '$K$ = 12']
    """
    figure, panels = new_figure(panels=2, size=(9, 4.6))
    sweeps = sweeps or figure_2_sweeps()
    for panel, result in zip(panels, sweeps, strict=True):
        _draw(panel, result, result.scales)
        _label(panel, result, r"$\bar{m}$, the factor that scales the profile")
        panel.set_ylim(0, 0.95)

    close_up = panels[1].inset_axes((0.4, 0.4, 0.56, 0.52))
    _draw(close_up, sweeps[1], sweeps[1].scales)
    close_up.set(xlim=(0.66, 0.8), xticks=(0.7, 0.75, 0.8))
    close_up.set(ylim=(0.015, 0.052), yticks=(0.02, 0.03, 0.04, 0.05))
    close_up.tick_params(labelsize=8)
    close_up.set_title("Close-up of the crossing", fontsize=8)
    for true_average in (True, False):
        t = figure_2_crossing(true_average=true_average, digits=6).low
        point = float(t), float(communication_load([t * entry for entry in sweeps[1].profile], "shuffle"))
        close_up.plot(*point, "o", color="black", markerfacecolor="none")
        close_up.annotate(f"{point[0]:.3f}", point, (-24, -14), textcoords="offset points", fontsize=8)
    return _finish(figure, panels, path, columns=3)


@default_settings()
def plot_sweep(result: Sweep, path: FilePath | None = None) -> Figure:
    """Draw a sweep against the true average load, with Σm along the top. It needs matplotlib.

    Args:
        result: What `sweep` returned.
        path: Where to save the picture, as PNG, SVG or PDF by its ending.

    Raises:
        InputError: If matplotlib is missing, or the file cannot be written.

    Examples:
        >>> figure = plot_sweep(sweep([1, 2, 2]), "sweep.png")
    """
    figure, panels = new_figure(size=(6.8, 5))
    _draw(panels[0], result, result.averages)
    _label(panels[0], result, r"Average computation load $\bar{m}$")
    _draw_corners(panels[0], result)
    K: Any = len(result.profile)  # matplotlib multiplies arrays by it.
    top = panels[0].secondary_xaxis("top", functions=(lambda average: average * K, lambda total: total / K))
    top.set(xlabel=r"Replication $\Sigma m$", zorder=3)  # The grid must not cut through its line.
    panels[0].set_ylim(bottom=0)
    return _finish(figure, panels, path, columns=2)


def _draw(panel: Axes, result: Sweep, positions: Shares) -> None:
    x = [float(position) for position in positions]
    for name, loads in result.curves.items():
        y = [nan if load is None else float(load) for load in loads]
        style = line_style(list(_LABELS).index(name))
        if name == "kiamari":  # It often lies beneath the homogeneous optimum.
            style |= {"linewidth": 3.2, "alpha": 0.6}
        panel.plot(x, y, label=_LABELS[name], marker="o" if len(x) < 10 else None, markersize=3, **style)
    for name, band in result.least_loads.items():
        lower, upper = ([nan if ends is None else float(ends[side]) for ends in band] for side in (0, 1))
        colour = line_style(list(_LABELS).index(name))["color"]
        label = f"Least load of any scheme ({name} w)"
        # The edge keeps the band in sight where its ends meet.
        panel.fill_between(x, lower, upper, label=label, color=colour, alpha=0.35, linewidth=1.6, zorder=1)


def _draw_corners(panel: Axes, result: Sweep) -> None:
    """Draw each curve of the least load with a dot at each corner, and shade any gap between two curves."""
    mean = sum(result.profile, Fraction()) / len(result.profile)
    for name, curve in result.corners.items():
        colour = line_style(list(_LABELS).index(name))["color"]
        bounds = {"": (curve.upper, "o")}
        if not curve.exact:
            bounds = {", at most": (curve.upper, "v"), ", at least": (curve.lower, "^")}
            outline = [(float(scale * mean), float(load)) for scale, load in curve.upper + curve.lower[::-1]]
            panel.fill(*zip(*outline, strict=True), color=colour, alpha=0.25, linewidth=0)
        for ending, (corners, marker) in bounds.items():
            x, y = [float(scale * mean) for scale, _ in corners], [float(load) for _, load in corners]
            label = f"Least load of any scheme ({name} w){ending}"
            panel.plot(
                x, y, label=label, color=colour, linewidth=1, marker=marker, markersize=4, clip_on=False
            )


def _label(panel: Axes, result: Sweep, x_label: str) -> None:
    panel.set(title=f"$K$ = {len(result.profile):,}", xlabel=x_label, ylabel="Communication load $L$")


def _finish(figure: Figure, panels: list[Axes], path: FilePath | None, *, columns: int) -> Figure:
    drawn = [line for panel in panels for line in panel.get_lines()], panels[0].collections
    lines = {str(line.get_label()): line for line in chain(*drawn)}
    figure.legend(
        lines.values(),
        lines,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=8,
        handlelength=3.5,
    )
    if path is not None:
        save_figure(figure, path)
    return figure
