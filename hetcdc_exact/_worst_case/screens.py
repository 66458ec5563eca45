"""Floating-point estimates of the paper's ratios, whose cost hardly grows with the size of a class.

They only steer the search. Hypotheses are still tested exactly, and no library function such as ``pow`` is
used, since its last bit can differ between machines.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import truediv
from typing import NamedTuple, TypeAlias

from hetcdc_exact._worst_case.classes import Classes, node_count, total_load

HIGH_MEAN = Fraction(11, 20)
"""From this mean load on, Corollary 1 uses the shuffle-aware assignment."""
HEAVY = Fraction(1, 5)
"""Lemma 2 splits the HighCL nodes at this load."""

_GRID = 1 << 14
"""Subset sums are rounded to multiples of 1/_GRID. A finer grid is more accurate, and slower."""
_CLOSE_ENOUGH = 1e-6
"""σ(1 − σ) is at most 1/4. Within this distance of that, no better subset sum is looked for."""
Quotient: TypeAlias = Callable[[int, int], float]


class _High(NamedTuple):
    """A class of HighCL nodes."""

    nodes: int
    m: float
    x: float
    """P/(1 − P)."""
    cost: float
    """The sum over the class of what multiplies w_k in (20)."""
    before: float
    after: float
    """The product of 1 − P_i before the class, and up to its end."""


class _Estimate(NamedTuple):
    """The parts of the paper's load, with the HighCL classes in ascending order of m."""

    unicast: float
    """Σ m_k(1 − m_k) over the LowCL nodes."""
    level: float
    high: list[_High]

    def computation_aware(self) -> float:
        """Σm times Theorem 2's load."""
        total = self.unicast
        for group in self.high:
            total += group.m * group.cost
        return total


class Split(NamedTuple):
    """A cluster, split into its LowCL and HighCL nodes."""

    unicast: float
    """Σ m_k(1 − m_k) over the LowCL nodes."""
    level: float
    """l, the batch of a HighCL node."""
    rest: float
    """1 − l."""
    high: list[tuple[int, float, float]]
    """The nodes, m and x of each HighCL class."""


def estimate(classes: Classes) -> _Estimate:
    """Split the cluster, and work out what each HighCL class adds to the load."""
    unicast, l, rest, high = split(classes)
    return _Estimate(unicast, l, in_order(high, l, rest))


def split(classes: Classes, quotient: Quotient = truediv) -> Split:
    """Split the classes into LowCL and HighCL. ``quotient`` makes a number of two integers."""
    K, r, unicast = node_count(classes), 0, quotient(0, 1)
    rest, scale = 1, 1  # 1 − ξ
    for first, (nodes, m, _) in enumerate(classes):  # noqa: B007
        n, d = m.as_integer_ratio()
        if (K - r) * n * scale > rest * d:
            break
        r, rest, scale = r + nodes, rest * d - nodes * n * scale, scale * d
        unicast += quotient(nodes * n * (d - n), d * d)
    else:
        return Split(unicast, quotient(0, 1), quotient(1, 1), [])
    scale *= K - r
    high = []
    for nodes, m, _ in classes[first:]:
        n, d = m.as_integer_ratio()
        high.append((nodes, quotient(n, d), quotient(n * scale - rest * d, scale * (d - n))))
    return Split(unicast, quotient(rest, scale), quotient(scale - rest, scale), high)


def in_order(groups: Sequence[tuple[int, float, float]], l: float, bracket: float) -> list[_High]:
    """Work out what each HighCL class adds to the load (20), if the classes come in this order.

    Each class is given as (nodes, m, x). ``l`` is the batch of a HighCL node, and ``bracket`` is 1 − l.
    """
    high = []
    Q: float = 1
    for nodes, m, x in groups:
        q = 1 / (1 + x)
        power, plain, weighted = _geometric(q, nodes)
        high.append(_High(nodes, m, x, Q * q * (bracket * plain + l * x * weighted), Q, Q * power))
        Q, bracket = Q * power, bracket + nodes * l * x
    return high


def _geometric(q: float, n: int) -> tuple[float, float, float]:
    """Return q^n, and the sums of q^j and of j·q^j over j < n.

    They are built by doubling n, since their closed forms lose all their digits when q is near 1.
    """
    power, plain, weighted, done = q, 0 * q + 1, 0 * q, 1  # in q's own kind of number
    for bit in bin(n)[3:]:  # the binary digits after the first
        weighted += power * (weighted + done * plain)
        plain += power * plain
        power, done = power * power, 2 * done
        if bit == "1":
            power, plain, weighted, done = power * q, plain + power, weighted + done * power, done + 1
    return power, plain, weighted


def proportional_bound(classes: Classes) -> float:
    """Σm times the bound (32): the largest σ(1 − σ) over the subset sums σ of m."""
    loads = [(nodes, m.numerator / m.denominator) for nodes, m, _ in classes if m]
    best = below = 0.0
    for nodes, m in loads:
        taken = min(nodes, int((0.5 - below) / m))
        for total in (m, below + taken * m, below + min(taken + 1, nodes) * m):
            best = max(best, total * (1 - total))
        below += taken * m
    # Below 2/9 no subset sum is in [1/3, 2/3], and the best is one node or all the small ones, as tried.
    if not 2 / 9 <= best < 0.25 - _CLOSE_ENOUGH:
        return best
    # Bit i of ``sums`` is set if some subset has a sum of about i/_GRID. The one nearest to 1/2 is wanted.
    sums, middle = 1, _GRID // 2
    for nodes, m in loads:
        part, left = 1, min(nodes, int(1 / m))
        while left > 0:
            sums |= sums << round(min(part, left) * m * _GRID) & (1 << _GRID) - 1
            left, part = left - part, 2 * part
    above = sums >> middle
    gap = middle + 1 - (sums & (2 << middle) - 1).bit_length()
    gap = min(gap, (above & -above).bit_length() - 1) if above else gap
    return max(best, 0.25 - gap * gap / (_GRID * _GRID))


def envelope(K: int, total: int, scale: int, quotient: Quotient = truediv) -> float:
    """Return L*_Hom, the least load of K equal nodes whose Σm is ``total``/``scale``."""
    whole, part = divmod(total, scale)
    below, above = quotient((scale - part) * (K - whole), whole), quotient(part * (K - whole - 1), whole + 1)
    return (below + above) / (K * scale)


def has_high_mean(classes: Classes) -> bool:
    total, scale = total_load(classes)
    return total * HIGH_MEAN.denominator >= HIGH_MEAN.numerator * node_count(classes) * scale


def shuffle_aware_gap(classes: Classes) -> float | None:
    """Estimate L_A / L*_Hom with shuffle-aware w. Return None if there is no HighCL node."""
    load = odds = 0.0
    for group in estimate(classes).high:
        load, odds = load + group.x * group.cost, odds + group.x * group.nodes
    return load / odds / envelope(node_count(classes), *total_load(classes)) if odds else None


def corollary_1(classes: Classes) -> float | None:
    """Estimate L_A / L*_Hom, with the assignment that Corollary 1 takes at this mean load."""
    if has_high_mean(classes):
        return shuffle_aware_gap(classes)
    total, scale = total_load(classes)
    load = estimate(classes).computation_aware() * (scale / total)
    return load / envelope(node_count(classes), total, scale)


def corollary_2(classes: Classes) -> float:
    """Estimate L_A / L_Lower, with computation-aware w."""
    return estimate(classes).computation_aware() / proportional_bound(classes)


def lemma_2(classes: Classes, *, second: bool) -> float | None:
    """Estimate the ratio that ``targets._lemma_2`` gives exactly."""
    _, l, high = estimate(classes)
    if sum(group.nodes for group in high) < 2:
        return None
    heavy_count = sum(group.m >= HEAVY for group in classes[-len(high) :])
    light, heavy = high[: len(high) - heavy_count], high[len(high) - heavy_count :]
    part = _Estimate(0.0, l, heavy if second else light).computation_aware()
    if second and heavy:
        for group in light:
            part -= heavy[0].m * heavy[0].before / (1 + heavy[0].x) * l * group.nodes * (1 + group.x)
    elif light and not second:
        part -= light[-1].m * light[-1].after * (1 - l * sum(group.nodes for group in light))
    return part / proportional_bound(classes)
