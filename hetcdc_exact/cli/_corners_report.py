"""The corners of the least load along a profile, as tables and sentences."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Literal, TypeAlias

from hetcdc_exact._numbers.text import decimal_text, short_text
from hetcdc_exact.baselines import Corner, LeastLoadCurve, Sweep
from hetcdc_exact.cli._report import Rounded, Table, TableCell

Rounding: TypeAlias = Literal["nearest", "down", "up"]

_MOST_STRETCHES = 6
"""A sentence lists no more than this many stretches on which the curves meet."""
_GAP_PLACES = 2


def corners_data(result: Sweep) -> dict[str, object]:
    return {name: {"lower": curve.lower, "upper": curve.upper} for name, curve in result.corners.items()}


def corners_csv(result: Sweep) -> Table:
    """Return a row for each corner of each curve."""
    total = sum(result.profile, Fraction())
    rows: list[list[TableCell]] = []
    for name, curve in result.corners.items():
        for bound, corners in (("lower", curve.lower), ("upper", curve.upper)):
            rounding: Rounding = "down" if bound == "lower" else "up"
            for scale, load in corners:
                decimals = Rounded(scale), Rounded(scale * total), Rounded(load, rounding=rounding)
                rows.append([name, bound, scale, scale * total, load, *decimals])
    values = ("scale", "replication", "load")
    return Table(["assignment", "bound", *values, *(f"{name}_decimal" for name in values)], rows)


def corners_blocks(result: Sweep) -> Iterator[Table | str]:
    """Generate one table for an exact curve and two for any other, each with what it shows."""
    total = sum(result.profile, Fraction())
    for name, curve in result.corners.items():
        subject = f"The least load under {name} w"
        if curve.exact:
            yield _table(curve.upper, total, "nearest", subject)
            yield "Exact: from each row to the next, the least load is a straight line."
        else:
            yield _table(curve.lower, total, "down", f"{subject} is at least")
            yield _table(curve.upper, total, "up", f"{subject} is at most")
            yield " ".join(_gap_sentences(curve, total))
    yield from result.notes


def _table(corners: Sequence[Corner], total: Fraction, rounding: Rounding, title: str) -> Table:
    rows: list[list[TableCell]] = [
        [scale, scale * total, Rounded(scale * total), load, Rounded(load, rounding=rounding)]
        for scale, load in corners
    ]
    return Table(["scale", "sum of m", "decimal", "load", "decimal"], rows, title)


def _gap_sentences(curve: LeastLoadCurve, total: Fraction) -> Iterator[str]:
    # Between these scales both curves are straight, so their ratio is extreme at one of them.
    bounds = {scale: curve.at(scale) for scale, _ in sorted(curve.lower + curve.upper)}
    widest = max(1 - lower / upper for lower, upper in bounds.values() if upper)
    yield "Each bound is a straight line from one row to the next."
    yield f"The lower is within {decimal_text(100 * widest, _GAP_PLACES, rounding='up')}% of the upper."
    meeting = {scale for scale, (lower, upper) in bounds.items() if lower == upper}
    stretches: list[tuple[Fraction, Fraction]] = []
    for low, high in pairwise(bounds):
        if {low, high} <= meeting:
            continues = stretches and stretches[-1][1] == low
            stretches.append((stretches.pop()[0] if continues else low, high))
    if stretches:
        spans = [f"from {short_text(a * total)} to {short_text(b * total)}" for a, b in stretches]
        if len(spans) > _MOST_STRETCHES:
            spans[_MOST_STRETCHES:] = ["on further stretches"]
        yield f"They meet, and so are exact, for a sum of m {', and '.join(spans)}."
    if curve.stopped_early:
        yield "The search reached its limit on work; a shorter range (--from, --to) may give closer bounds."
