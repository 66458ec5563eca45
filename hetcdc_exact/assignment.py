"""Function assignments w: the share of the Q output functions that each node reduces."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from hetcdc_exact._numbers.integers import Ratio, ratio_sum, small_lcm
from hetcdc_exact._numbers.rounded_decimals import rounding_hint
from hetcdc_exact._numbers.text import quoted, short_text
from hetcdc_exact._support.limits import MAX_VECTOR_DIGITS, check_size
from hetcdc_exact.cluster import Allocation, Cluster, allocate, has_full_node, missed_ratios
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import Vector, to_vector

__all__ = ["ASSIGNMENTS", "function_assignment"]


class Weights(NamedTuple):
    """An assignment as w_k = ratios[k]/total, which stays small where the w_k themselves are huge.

    The ratios are whole numbers unless their denominators are unrelated.
    """

    ratios: list[Ratio]
    total: Fraction

    def share(self, node: int) -> Fraction:
        return Fraction(*self.ratios[node]) / self.total


def _shuffle_aware(allocation: Allocation) -> list[Ratio]:
    require_surplus(allocation)
    odds = [(0, 1)] * len(allocation.m)
    missed = missed_ratios(allocation)
    # P/(1 − P) is (m − l)/(1 − m). Leaving out the denominator of l, which all share, keeps the terms short.
    l_d = (allocation.batch_sizes[allocation.order[-1]]).denominator
    known = {(n, d): (Fraction(d - n, n) * l_d).as_integer_ratio() for n, d in set(missed)}
    for k, ratio in zip(allocation.order[allocation.r :], missed, strict=True):
        odds[k] = known[ratio]
    return odds


def _optimal(allocation: Allocation) -> list[Ratio]:
    from hetcdc_exact.optimal import optimal_ratios

    return optimal_ratios(allocation)


_RULES: dict[str, Callable[[Allocation], list[Ratio]]] = {
    "even": lambda allocation: [(1, 1)] * len(allocation.m),
    "computation": lambda allocation: [m_k.as_integer_ratio() for m_k in allocation.m],
    "shuffle": _shuffle_aware,
    "optimal": _optimal,
    "woolsey": lambda allocation: [(m.numerator, m.denominator - m.numerator) for m in allocation.m],
}
ASSIGNMENTS = tuple(_RULES)
"""The names that may stand for w."""
BEST = "best"
"""The word that asks for a search over all assignments. It is no rule, so it is not in ``ASSIGNMENTS``."""
_DIVIDE_BY_THE_REST = ("shuffle", "optimal", "woolsey")
"""The rules that are not defined if some node maps every file."""


def function_assignment(m: Cluster, w: Vector) -> tuple[Fraction, ...]:
    """Return the assignment that ``w`` names, or ``w`` itself once it is checked.

    - `even`: w_k = 1/K.
    - `computation`: w_k ∝ m_k, equation (19).
    - `shuffle`: w_k ∝ P_k/(1 − P_k), equation (21). It needs Σm > 1.
    - `optimal`: the least load under Theorem 1. Another scheme may do better with another w.
    - `woolsey`: w_k ∝ m_k/(1 − m_k), as Woolsey, Chen and Ji assign functions.

    Args:
        m: The share of the files that each node maps.
        w: One of those names, or the share of the functions that each node reduces.

    Raises:
        InputError: If m is not a valid cluster, the name is unknown, or the shares do not sum to 1.

    Examples:
        >>> [str(w_k) for w_k in function_assignment("1/5,1/3,1/3,1/2", "shuffle")]
        ['0', '3/20', '3/20', '7/10']
    """
    return listed_shares(weights(allocate(m), w))


def listed_shares(shares: Weights) -> tuple[Fraction, ...]:
    """Return the w_k themselves, unless they have too many digits in all."""
    ratios, total = shares
    bits = total.numerator.bit_length() + total.denominator.bit_length()
    known = dict.fromkeys(ratios, total)
    check_size(sum(bits + n.bit_length() for n, _ in known if n), "the vector w", limit=MAX_VECTOR_DIGITS)
    known = {ratio: Fraction(*ratio) / total for ratio in known}
    return tuple([known[ratio] for ratio in ratios])


def is_best(w: object) -> bool:
    """Whether ``w`` asks for the search for the best assignment."""
    return isinstance(w, str) and w.strip().lower() == BEST


def assignment_name(w: object) -> str | None:
    """Return the name that ``w`` spells (``Shuffle-aware`` is ``shuffle``), or None if it is not a word."""
    if not isinstance(w, str):
        return None
    if is_best(w):
        raise InputError(
            'w: "best" is a search for the w at which any scheme sends least, and only `optimum` '
            "(least_load in Python) and `plan --scheme best` take it. Here, give the w that they find, or "
            '"optimal" for the w at which the paper\'s scheme sends least'
        )
    word = w.strip().lower()
    if not word[:1].isalpha() or any(c.isdigit() for c in word):
        return None
    name = word.removesuffix("aware").rstrip("-_ ")
    if name not in _RULES:
        raise InputError(f"w: {quoted(w)} is not a list of numbers, nor one of {', '.join(ASSIGNMENTS)}")
    return name


def require_surplus(allocation: Allocation) -> None:
    """Refuse a cluster for which the shuffle-aware assignment is not defined."""
    if allocation.r == len(allocation.m):
        raise InputError(
            "the shuffle-aware assignment needs m to sum to more than 1, and it sums to exactly 1"
        )


def weights(allocation: Allocation, w: Vector) -> Weights:
    """Check ``w``, a vector or a name, and return it as weights."""
    if name := assignment_name(w):
        if name in _DIVIDE_BY_THE_REST and has_full_node(allocation):
            raise InputError(
                f"the {name} assignment divides by 1 - m, and node {allocation.m.index(1) + 1} has m = 1; "
                "give w as numbers, or use even or computation"
            )
        return _scaled(_RULES[name](allocation))
    shares = to_vector(w, "w")
    if len(shares) != len(allocation.m):
        raise InputError(f"m has {len(allocation.m):,} nodes but w has {len(shares):,}")
    ratios = [share.as_integer_ratio() for share in shares]
    if min(ratios)[0] < 0:
        k = next(k for k, share in enumerate(shares) if share < 0)
        raise InputError(f"w of node {k + 1} is {short_text(shares[k])}; it must be at least 0")
    scale = small_lcm([d for _, d in ratios])
    result = _scaled(ratios, scale)
    if result.total != (scale or 1):
        raise InputError(
            f"w sums to {short_text(result.total / (scale or 1))}; it must sum to exactly 1"
            + rounding_hint(shares, exactly=True)
        )
    return result


def _scaled(ratios: list[Ratio], scale: int | None = None) -> Weights:
    scale = scale or small_lcm([d for _, d in ratios])
    if scale is None:
        return Weights(ratios, ratio_sum(ratios, "the sum of w"))
    if scale.bit_length() > 256:
        distinct = set(ratios)
        check_size(scale.bit_length() * len(distinct), "the vector w", limit=MAX_VECTOR_DIGITS)
        known = {(n, d): n * (scale // d) for n, d in distinct}
        whole = [known[ratio] for ratio in ratios]
    else:
        whole = [n * (scale // d) for n, d in ratios]
    return Weights([(n, 1) for n in whole], Fraction(sum(whole)))
