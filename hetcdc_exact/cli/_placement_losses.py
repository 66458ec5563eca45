"""Where a schedule loses against the least load: in its delivery, or in its placement.

Three loads lie in order: the schedule's, the least for its placement, and the least for any placement with
the same m. The first difference is lost in the delivery, and the second in the placement. The last two loads
are only known within intervals, and so are both losses.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from hetcdc_exact._least_load.least import LeastLoad
from hetcdc_exact.cli._interval import outwards
from hetcdc_exact.cli._placement_input import PlacementInput
from hetcdc_exact.cli._progress import announce
from hetcdc_exact.cli._report import Rounded, Table, TableCell
from hetcdc_exact.schedule import check_schedule

_LABELS = {
    "load": "the schedule's load",
    "this_placement": "the least for its placement",
    "any_placement": "the least for any placement",
    "delivery_loss": "lost in the delivery",
    "placement_loss": "lost in the placement",
}


class Interval(NamedTuple):
    lower: Fraction
    upper: Fraction


class Losses(NamedTuple):
    load: Interval
    this_placement: Interval
    any_placement: Interval
    delivery_loss: Interval
    placement_loss: Interval

    def numbers(self) -> dict[str, tuple[Rounded, Rounded]]:
        return {key: outwards(*interval) for key, interval in self._asdict().items()}

    def blocks(self) -> list[Table | str]:
        rows: list[list[TableCell]] = [[_LABELS[key], *ends] for key, ends in self.numbers().items()]
        return [Table(["with the same m and w", "from", "to"], rows), "\n".join(self._verdicts())]

    def _verdicts(self) -> Iterator[str]:
        """Say only what holds wherever in their intervals the two losses lie."""
        delivery, placement = self.delivery_loss, self.placement_loss
        if not delivery.upper:
            yield "The delivery is optimal: no scheme sends less with this placement."
        elif delivery.lower:
            yield "Other messages, with the same placement, send less."
        else:
            yield "The bounds do not show whether other messages could send less."
        if not placement.upper:
            yield "The placement is optimal: no other with this m allows a lower load."
        elif placement.lower:
            yield "Another placement, with the same m, allows a lower load."
        else:
            yield "The bounds do not show whether another placement allows a lower load."
        if delivery.lower > placement.upper > 0:
            yield "More is lost in the delivery than in the placement."
        elif placement.lower > delivery.upper > 0:
            yield "More is lost in the placement than in the delivery."


def why_not_compared(config: PlacementInput, least: LeastLoad) -> str | None:
    """Say why a schedule's load cannot be set beside the bounds, if that is so."""
    assert config.given.schedule is not None
    if config.given.own_w != least.w:
        return "The schedule's own load is left out, since it is for another assignment of the functions."
    announce("checking the schedule")
    if not check_schedule(config.given.schedule).valid:
        return "The schedule's own load is left out, since it is not valid; `hetcdc check` says why."
    return None


def losses(load: Fraction, placed: LeastLoad, anywhere: LeastLoad) -> Losses:
    """Split a valid schedule's loss. Each of the three loads also bounds the ones next to it."""
    this = Interval(max(placed.lower, anywhere.lower), min(placed.upper, load))
    best = Interval(anywhere.lower, min(anywhere.upper, this.upper))
    return Losses(
        Interval(load, load),
        this,
        best,
        delivery_loss=Interval(load - this.upper, load - this.lower),
        placement_loss=Interval(max(Fraction(0), this.lower - best.upper), this.upper - best.lower),
    )
