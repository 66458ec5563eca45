"""The schemes that Xu and Tao compare with, and the paper's Tables I and II and Figures 1 and 2.

The four schemes' formulas are reconstructions. Each is confirmed by a schedule that the checker accepts.
"""

from hetcdc_exact._least_load.checker.curve import Corner
from hetcdc_exact._schemes.compared import BASELINES, NotApplicableError, Scheme
from hetcdc_exact._schemes.kiamari import Placement
from hetcdc_exact.baselines._compare import Comparison, compare
from hetcdc_exact.baselines._corners import LeastLoadCurve
from hetcdc_exact.baselines._figure_1 import plot_figure_1
from hetcdc_exact.baselines._figure_2 import (
    FIGURE_2_PROFILES,
    Crossing,
    figure_2_crossing,
    figure_2_sweeps,
    plot_figure_2,
    plot_sweep,
)
from hetcdc_exact.baselines._schemes import (
    baseline,
    baseline_schedule,
    count_cascaded_load,
    search_placements,
    why_not_applicable,
)
from hetcdc_exact.baselines._sweep import Sweep, sweep
from hetcdc_exact.baselines._tables import Cell, table_cells

__all__ = [
    "BASELINES",
    "FIGURE_2_PROFILES",
    "Cell",
    "Comparison",
    "Corner",
    "Crossing",
    "LeastLoadCurve",
    "NotApplicableError",
    "Placement",
    "Scheme",
    "Sweep",
    "baseline",
    "baseline_schedule",
    "compare",
    "count_cascaded_load",
    "figure_2_crossing",
    "figure_2_sweeps",
    "plot_figure_1",
    "plot_figure_2",
    "plot_sweep",
    "search_placements",
    "sweep",
    "table_cells",
    "why_not_applicable",
]
