"""The least load along a whole profile, as the corners of two curves."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from hetcdc_exact._least_load.checker.curve import Corner
from hetcdc_exact._least_load.polylines import load_at
from hetcdc_exact._numbers.text import Displayed, short_text
from hetcdc_exact._schemes.shared.scheme import Shares
from hetcdc_exact._support.frozen import FrozenDict
from hetcdc_exact.assignment import listed_shares, weights
from hetcdc_exact.cluster import allocate
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.rational import Number, to_fraction

MAX_CORNER_NODES = 10_000
"""With more nodes, the work of a curve pays for too few scales to give it any shape."""
MAX_CORNER_DIGITS = 1_000
"""Digits in the profile, written as whole numbers. The limit on work counts programs, not digits."""
_FIXED = ("even", "computation", "given")
"""The assignments whose shares are the same at every scale, whatever the profile."""
_QUICK_NODES = 4
"""A curve for no more nodes than this takes under a second."""


@dataclass(frozen=True, kw_only=True, repr=False)
class LeastLoadCurve(Displayed):
    """Certified bounds on the least load L* at every scale of a range. `sweep` finds them.

    Each bound is its corners, ``(scale, load)`` by ascending scale, with straight segments between them.

    Examples:
        >>> from hetcdc_exact.baselines import sweep
        >>> curve = sweep([1, 2, 4], assignments=["even"], corners=True).corners["even"]
        >>> curve.exact, [str(corner.load) for corner in curve.upper]
        (True, ['2/3', '7/15', '1/3'])
        >>> curve.at("0.22")
        (Fraction(31, 75), Fraction(31, 75))
    """

    lower: tuple[Corner, ...]
    """No scheme goes below this curve."""
    upper: tuple[Corner, ...]
    """At each scale, some scheme has at most this curve's load."""
    stopped_early: bool
    """Whether the search reached its limit on work. A shorter range of scales may then have closer bounds."""

    @property
    def exact(self) -> bool:
        """Whether the two curves are the same, so that both are L*."""
        return self.lower == self.upper

    def at(self, scale: Number) -> tuple[Fraction, Fraction]:
        """Return the lower and the upper bound at a scale.

        Raises:
            InputError: If the scale is outside the curves' range.
        """
        t, first, last = to_fraction(scale, "the scale"), self.upper[0].scale, self.upper[-1].scale
        if not first <= t <= last:
            raise InputError(
                f"the scale is {short_text(t)}; the curve runs from {short_text(first)} to {short_text(last)}"
            )
        return load_at(self.lower, t), load_at(self.upper, t)


def check_profile_size(profile: Shares) -> None:
    """Refuse a profile that is too large for a curve."""
    if len(profile) > MAX_CORNER_NODES:
        raise LimitError(
            f"the profile has {len(profile):,} nodes, and the limit for corners is {MAX_CORNER_NODES:,}"
        )
    unit, beyond = 1, 10**MAX_CORNER_DIGITS
    for entry in set(profile):
        unit = lcm(unit, entry.denominator)
        if unit >= beyond:
            break
    if max(unit, unit * max(profile)) >= beyond:
        raise LimitError(
            f"over their common denominator, the profile's numbers have more than {MAX_CORNER_DIGITS:,} "
            "digits, which is the limit for corners; round them"
        )


def without_curve(names: Mapping[str, object]) -> tuple[str, ...]:
    """Return a sentence for each of these assignments that has no curve. Refuse them if none has one."""
    reasons = tuple(
        f"The {name} assignment has no such curve: its shares can change with the scale, "
        "so the least load under it need not be convex, or straight between corners."
        for name in names
        if name not in _FIXED
    )
    if len(reasons) == len(names):
        raise InputError(
            "corners need an assignment that stays the same at every scale: even, computation or a list of "
            f"shares. {' '.join(reasons)} --least-load (least_load=True) gives bounds at single scales"
        )
    return reasons


def least_load_curves(
    profile: Shares,
    assignments: Mapping[str, Shares | str],
    start: Fraction,
    stop: Fraction,
    progress: Callable[[str], None] | None,
) -> Mapping[str, LeastLoadCurve]:
    """Return the curve from ``start`` to ``stop`` for each of the assignments that has one."""
    from hetcdc_exact._least_load.curve_search import trace

    first = allocate([start * entry for entry in profile])
    shares = {name: listed_shares(weights(first, w)) for name, w in assignments.items() if name in _FIXED}
    curves: dict[Shares, LeastLoadCurve] = {}
    for name, w in shares.items():
        if w not in curves:  # Among equal nodes, the even and the computation-aware shares are the same.
            stage = f"tracing the least load under {name} w"
            if progress and len(profile) > _QUICK_NODES:
                progress(stage)
            lower, upper, stopped = trace(profile, w, start, stop, stage)
            curves[w] = LeastLoadCurve(lower=lower, upper=upper, stopped_early=stopped)
    return FrozenDict({name: curves[w] for name, w in shares.items()})
