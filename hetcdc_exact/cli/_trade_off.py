"""What each N buys: the load of the paper's scheme and of the best plan, over a ladder of N."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from hetcdc_exact._numbers.text import short_text
from hetcdc_exact._schemes.shared.rounding import covers
from hetcdc_exact._support.files import file_label
from hetcdc_exact._support.plotting import default_settings, line_style, new_figure, save_figure
from hetcdc_exact.cli._configuration import ClusterInput
from hetcdc_exact.cli._interval import CERTIFIED, from_below
from hetcdc_exact.cli._progress import announce
from hetcdc_exact.cli._report import Rounded, Table, TableCell
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.errors import LimitError
from hetcdc_exact.schedule import plan
from hetcdc_exact.sizes import min_files

ROUNDED_W = (
    "This Q rounds w, as it does not split exactly into those shares. The lower bound is for the rounded w, "
    "and Theorem 1's load is for w as given."
)
_COLUMNS = (
    "The best plan is the schedule with the lowest load that the planner finds. The column best / bound "
    "divides its load by the lower bound below, so near 1 there is little left to gain. The column pieces "
    "says into how many pieces that plan cuts each value."
)
_DECADES = 6
"""The ladder ends at this power of ten, though the least N of either scheme may lie beyond."""
_RUNGS = 8
"""Each N takes a search of some seconds, and this many show the curve."""
_MOST_DRAWN = 10**40
"""A larger N would squeeze the rest of the axis into a sliver."""
_KEYS = ("files", "xu_tao", "xu_tao_decimal", "best", "best_decimal", "lower_bound", "pieces", "design")


class Rung(NamedTuple):
    files: int
    paper: Fraction
    best: Fraction
    pieces: int
    design: str


@dataclass(frozen=True)
class TradeOff:
    nodes: int
    functions: int
    rungs: Sequence[Rung]
    paper_load: Fraction
    lower_bound: Fraction
    rounds_w: bool
    notes: Sequence[str]

    def data(self) -> dict[str, object]:
        rungs = [dict(zip(_KEYS, row, strict=True)) for row in self.long_table().rows]
        limits = {"paper_load": self.paper_load, "lower_bound": self.lower_bound}
        return {"functions": Fraction(self.functions), **limits, "rows": rungs, "notes": self.notes}

    def long_table(self) -> Table:
        rows: list[list[TableCell]] = [
            [Fraction(N), paper, Rounded(paper), best, Rounded(best), self.lower_bound, pieces, design]
            for N, paper, best, pieces, design in self.rungs
        ]
        return Table(_KEYS, rows)

    def blocks(self) -> list[Table | str]:
        rows: list[list[TableCell]] = [
            [N, Rounded(paper), Rounded(best), Rounded(best / self.lower_bound, 3), pieces]
            for N, paper, best, pieces, _ in self.rungs
        ]
        limits: list[list[TableCell]] = [
            ["Theorem 1's load", self.paper_load, Rounded(self.paper_load)],
            [CERTIFIED, self.lower_bound, from_below(self.lower_bound)],
        ]
        return [
            Table(
                ["N", "paper's scheme", "best plan", "best / bound", "pieces"],
                rows,
                f"The load at each N, with Q = {short_text(self.functions)}",
            ),
            _COLUMNS,
            Table(["quantity", "exact", "decimal"], limits),
            *[ROUNDED_W] * self.rounds_w,
            *self.notes,
            "`hetcdc plan --scheme best --files N` builds a row's best plan.",
        ]

    @default_settings()
    def draw(self, paths: Sequence[str]) -> None:
        figure, (panel,) = new_figure()
        drawn = [rung for rung in self.rungs if rung.files <= _MOST_DRAWN]
        N = [float(rung.files) for rung in drawn]
        curves = {"Paper's scheme": [x.paper for x in drawn], "Best plan": [x.best for x in drawn]}
        for i, (label, loads) in enumerate(curves.items()):
            panel.plot(N, list(map(float, loads)), label=label, marker="os"[i], markersize=4, **line_style(i))
        theorem = "Theorem 1" + ", w not rounded" * self.rounds_w
        for i, label, load in ((7, theorem, self.paper_load), (3, "Lower bound", self.lower_bound)):
            panel.axhline(float(load), label=label, zorder=1.5, **line_style(i))
        panel.set(xscale="log", xlabel="Files $N$", ylabel="Communication load $L$")
        panel.set_title(f"$K$ = {self.nodes}, $Q$ = {short_text(self.functions, 20)}")
        panel.set_ylim(bottom=0)
        figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize=8, handlelength=3.5)
        for path in paths:
            save_figure(figure, path)
            tell(f"wrote {file_label(path)}")


def trade_off(config: ClusterInput, files: int | None, functions: int | None) -> TradeOff:
    """Plan both schemes along the ladder, at the least N of each, and at the user's own."""
    m, w = config.allocation, config.w
    announce("planning without a limit on N")
    unlimited = plan(m, w, functions=functions, scheme="best")
    sizes = {unlimited.files, *_ladder(config.m, unlimited.files, min_files(m))}
    if files and covers(config.m, files):
        sizes.add(files)
    with suppress(LimitError):
        sizes.add(plan(m, w, functions=functions).files)
    rungs = []
    for i, N in enumerate(sorted(sizes), 1):
        announce(f"planning N = {short_text(N)} ({i} of {len(sizes)})")
        paper = plan(m, w, files=N, functions=functions)
        best = plan(m, w, files=N, functions=functions, scheme="best")
        rungs.append(Rung(N, paper.load, best.load, best.pieces, best.design))
    assert unlimited.lower_bound is not None
    Q = unlimited.functions
    rounds_w = any((share * Q).denominator > 1 for share in unlimited.w)
    return TradeOff(
        len(config.m), Q, rungs, unlimited.ideal_load, unlimited.lower_bound, rounds_w, unlimited.notes
    )


def _ladder(m: Sequence[Fraction], best: int, paper: int) -> Iterator[int]:
    """Round N from about K up to the two least N, closer together while the best plan still gains.

    Each is moved to a nearby N that wastes no budget, if there is one.
    """
    step = lcm(*(load.denominator for load in m))
    powers = [10**power for power in range(_DECADES + 1)]
    for digits in ((1, 2, 5), (1, 3), (1,)):
        marks = {power * digit for power in powers for digit in digits}
        marks = {mark for mark in marks if len(m) <= mark <= min(powers[-1], 4 * best // 5)}
        if len(marks) <= _RUNGS:
            break
    for mark in marks | {power for power in powers if 2 * best <= power < paper}:
        N = (mark + step // 2) // step * step if 3 * step <= 4 * mark else mark
        if covers(m, N):
            yield N
