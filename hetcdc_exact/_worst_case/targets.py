"""The bounds that can be searched by name, each with its exact ratio."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction
from functools import partial
from math import prod

from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._worst_case import screens
from hetcdc_exact._worst_case.classes import Classes
from hetcdc_exact._worst_case.problem import Bound, Screen
from hetcdc_exact.bounds import lower_bound
from hetcdc_exact.cluster import Allocation, Cluster, allocate
from hetcdc_exact.errors import InputError
from hetcdc_exact.load import communication_load, homogeneous_optimum

_LIKENESS = 0.8
"""How alike, from 0 to 1, a mistyped id must be to be offered. Below that, all the ids are listed."""


@dataclass(frozen=True)
class Target:
    """A named bound: the claim that ``ratio``, which is printed as ``formula``, is at most ``bound``."""

    formula: str
    bound: Bound
    ratio: Callable[[Cluster], Fraction | None]
    screen: Screen
    assignment: Callable[[Classes], str]
    """The name of the w that the ratio uses at a cluster."""
    scope: str = ""
    """The clusters or the assignment that the bound is for, in words for ``--help``."""
    homogeneous: bool = False
    """Whether only equal nodes, with a whole sum of m, are searched."""


def _gap_to_homogeneous(allocation: Allocation, w: str) -> Fraction:
    """Return the paper's load at w, over the least load of K equal nodes with the same sum of m."""
    K = len(allocation.m)
    return communication_load(allocation, w) / homogeneous_optimum(K, allocation.total / K)


def _corollary_1(m: Cluster) -> Fraction:
    """Return L_A / L*_Hom, with the assignment that Corollary 1 takes at this mean load."""
    allocation = allocate(m)
    high_mean = allocation.total >= screens.HIGH_MEAN * len(allocation.m)
    return _gap_to_homogeneous(allocation, "shuffle" if high_mean else "computation")


def _corollary_2(m: Cluster) -> Fraction:
    """Return L_A / L_Lower, with computation-aware w."""
    allocation = allocate(m)
    return communication_load(allocation, "computation") / lower_bound(allocation, "computation")


def _shuffle_aware_gap(m: Cluster) -> Fraction | None:
    """Return L_A / L*_Hom with shuffle-aware w, or None if Σm = 1, where that w is not defined."""
    allocation = allocate(m)
    return _gap_to_homogeneous(allocation, "shuffle") if allocation.total > 1 else None


def _remark_1(m: Cluster) -> Fraction | None:
    """Return L_A / L*_Hom with even w, or None if Σm < 2."""
    allocation = allocate(m)
    return _gap_to_homogeneous(allocation, "even") if allocation.total >= 2 else None


def _lemma_2(m: Cluster, *, second: bool) -> Fraction | None:
    """Return one part of the load over L_Lower, or None if there are fewer than two HighCL nodes.

    After (47), the paper splits the HighCL nodes' load into L¹, for the nodes with m below 1/5, and L², for
    the rest. ``second`` chooses L². Node q is the last of the first group. If node q or q + 1 does not exist,
    a term about it is 0.
    """
    allocation = allocate(m)
    m, P, high = allocation.m, allocation.surplus_ratios, allocation.order[allocation.r :]
    if len(high) < 2:
        return None
    light = [k for k in high if m[k] < screens.HEAVY]
    heavy = high[len(light) :]
    if not (heavy if second else light):
        return Fraction(0)
    l = allocation.batch_sizes[high[0]]
    missed = Counter(1 - P[k] for k in light)
    Q = prod(q**count for q, count in missed.items())
    part = _first_terms(allocation, len(light))
    if second:
        inverses = sum(count / q for q, count in missed.items())
        part = _first_terms(allocation, len(high)) - part - m[heavy[0]] * Q * (1 - P[heavy[0]]) * l * inverses
    else:
        part -= m[light[-1]] * Q * (allocation.xi + len(heavy) * l)
    return part / allocation.total / lower_bound(allocation, "computation")


def _first_terms(allocation: Allocation, count: int) -> Fraction:
    """Return Σm times the first ``count`` terms of (39), as the load when only those nodes reduce."""
    if not count:
        return Fraction(0)
    chosen = set(allocation.order[allocation.r : allocation.r + count])
    loads = [m_k if k in chosen else Fraction(0) for k, m_k in enumerate(allocation.m)]
    total = sum(loads, Fraction(0))
    return total * communication_load(allocation, [m_k / total for m_k in loads])


_COROLLARY_1 = Target(
    "L_A / L*_Hom",
    Bound(Fraction(115)),
    _corollary_1,
    screens.corollary_1,
    lambda classes: "shuffle" if screens.has_high_mean(classes) else "computation",
)
_COROLLARY_2 = Target(
    "L_A / L_Lower", Bound(Fraction(16), 70), _corollary_2, screens.corollary_2, lambda _: "computation"
)


def _lemma_2_target(power: int, times_e: int) -> Target:
    """Return the target that Lemma 2's part 1 or 2, over L_Lower, is at most ``times_e``·e."""
    ratio, screen = partial(_lemma_2, second=power == 2), partial(screens.lemma_2, second=power == 2)
    return Target(
        f"L^{power}_A,2 / L_Lower", Bound(Fraction(0), times_e), ratio, screen, lambda _: "computation"
    )


_TWO = Bound(Fraction(2))

TARGETS = {
    "corollary-1": _COROLLARY_1,
    "sharp-corollary-1": replace(_COROLLARY_1, bound=Bound(Fraction(40, 9))),
    "tight-corollary-1": replace(_COROLLARY_1, bound=Bound(Fraction(29, 9))),
    "corollary-2": _COROLLARY_2,
    "sharp-corollary-2": replace(_COROLLARY_2, bound=Bound(Fraction(9))),
    "tight-corollary-2": replace(_COROLLARY_2, bound=Bound(Fraction(8))),
    # On equal nodes the shuffle-aware assignment is the even one.
    "remark-1": Target(
        "L_A / L*_Hom",
        _TWO,
        _remark_1,
        screens.shuffle_aware_gap,
        lambda _: "even",
        "equal nodes",
        homogeneous=True,
    ),
    "shuffle-aware-gap": Target(
        "L_A / L*_Hom",
        _TWO,
        _shuffle_aware_gap,
        screens.shuffle_aware_gap,
        lambda _: "shuffle",
        "shuffle-aware w",
    ),
    "lemma-2-first": _lemma_2_target(1, 20),
    "lemma-2-second": _lemma_2_target(2, 50),
}


def find_target(name: str) -> Target:
    """Return the target with this id, or raise an ``InputError`` that suggests the nearest ids."""
    key = name.strip().lower()
    if key in TARGETS:
        return TARGETS[key]
    close = [known for known in TARGETS if key and known.startswith(key)] or get_close_matches(
        key, TARGETS, 1, _LIKENESS
    )
    hint = f"did you mean {' or '.join(close)}?" if close else f"the ids are {', '.join(TARGETS)}"
    raise InputError(f"{quoted(name)} is not a bound that can be searched; {hint}")
