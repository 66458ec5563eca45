"""Whole numbers of files and functions from the fractions m and w."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import compress, count, repeat
from math import ceil, lcm
from operator import floordiv, ge

from hetcdc_exact._numbers.text import decimal_text, short_text
from hetcdc_exact.errors import InputError

_SEARCH_STEPS = 15_000_000
"""How many budgets the search for the nearest workable N may compute in each direction."""
_NOTE_STEPS = 100_000
"""The same for a better N, which is only advice: a few hundredths of a second."""


def apportion(total: int, weights: Sequence[int]) -> list[int]:
    """Split `total` in proportion to `weights` by largest remainders; ties go to the earlier weight.

    >>> apportion(10, [1, 1, 1]), apportion(10, [1, 0, 5])
    ([4, 3, 3], [2, 0, 8])
    """
    whole = sum(weights)
    parts = [total * weight // whole for weight in weights]
    if left := total - sum(parts):
        remainders = [total * weight % whole for weight in weights]
        for i in sorted(range(len(weights)), key=remainders.__getitem__, reverse=True)[:left]:
            parts[i] += 1
    return parts


def function_counts(m: Sequence[Fraction], w: Sequence[Fraction], functions: int) -> list[int]:
    """W_k: each w_k·Q rounded up or down so that they sum to Q. Ties go to the stronger node."""
    order = sorted(range(len(m)), key=m.__getitem__, reverse=True)
    scale = lcm(*(share.denominator for share in w))
    counts = dict(zip(order, apportion(functions, [int(w[k] * scale) for k in order]), strict=True))
    return [counts[k] for k in range(len(m))]


def file_budgets(m: Sequence[Fraction], files: int) -> list[int]:
    """M_k = ⌊m_k·N⌋, or an error that names a workable N if these cannot cover the files."""
    budgets = _floors(m, files)
    if sum(budgets) < files:
        raise InputError(
            f"the nodes' budgets floor(m_k * N) add up to {short_text(sum(budgets))}, which cannot cover "
            f"N = {short_text(files)}; {_advice(m, files)}"
        )
    return budgets


def covers(m: Sequence[Fraction], files: int) -> bool:
    """Whether the budgets ⌊m_k·N⌋ add up to N."""
    return sum(_floors(m, files)) >= files


def spare_copies_note(m: Sequence[Fraction], files: int) -> str | None:
    """Say so if the floors in the budgets lose over half of the (Σm − 1)·N copies that make coding possible.

    >>> print(spare_copies_note([Fraction(2, 5)] * 3, 6))  # doctest: +NORMALIZE_WHITESPACE
    Rounding each m_k*N down leaves no spare copies of files, so nothing can be coded. N = 8 keeps at least
    half of them, and multiples of N = 5 keep all.
    """
    surplus = sum(m, Fraction(-1))

    def loses(N: int) -> bool:
        return 2 * (sum(_floors(m, N)) - N) < surplus * N

    if not loses(files):
        return None
    # The floors lose fewer than K copies, so every N from 2K/(Σm − 1) on keeps half.
    step, sure = lcm(*(load.denominator for load in m)), ceil(2 * len(m) / surplus)
    nearby = range(files + 1, files + _NOTE_STEPS // len(m))
    better = next((N for N in nearby if not loses(N)), min(sure, -(-files // step) * step))
    spare = sum(_floors(m, files)) - files
    left = "no spare copies of files, so nothing can be coded"
    if spare:
        left = (
            f"only {spare:,} of the {decimal_text(surplus * files, 1)} spare copies of files that coding uses"
        )
    return (
        f"Rounding each m_k*N down leaves {left}. N = {short_text(better)} keeps at least half of them, and "
        f"multiples of N = {short_text(step)} keep all."
    )


def batch_counts(budgets: Sequence[int], files: int) -> list[int]:
    """The first step (7) in whole files: share them out as equally as the budgets allow."""
    counts = [0] * len(budgets)
    for done, k in enumerate(sorted(range(len(budgets)), key=budgets.__getitem__)):
        counts[k] = min(budgets[k], files // (len(budgets) - done))
        files -= counts[k]
    return counts


def _floors(m: Sequence[Fraction], files: int) -> list[int]:
    return [load.numerator * files // load.denominator for load in m]


def _advice(m: Sequence[Fraction], files: int) -> str:
    """Words that name an N near `files` which the budgets cover."""
    # Every multiple of the common denominator works. If Σm = 1, nothing else does.
    step = lcm(*(load.denominator for load in m))
    candidates = [n for n in (files // step * step, (files // step + 1) * step) if n]
    if surplus := sum(m, Fraction(-1)):
        reach = _SEARCH_STEPS // sum(1 + load.denominator.bit_length() // 128 for load in m)
        above = _first_working(m, files, 1, reach)
        below = _first_working(m, files, -1, min(files - 1, above - files if above else reach))
        if not above and not below:
            # Flooring loses less than K files in all, so every N from (K − 1)/surplus on works.
            candidates.append(ceil((len(m) - 1) / surplus))
            whole_for_one = {-(-files // load.denominator) * load.denominator for load in m}
            candidates += (n for n in whole_for_one if covers(m, n))
            far = min(candidates, key=lambda n: abs(n - files))
            return f"no N within {reach:,} of it works, but N = {short_text(far)} does"
        candidates = [n for n in (below, above) if n]
    gap = min(abs(n - files) for n in candidates)
    nearest = [short_text(n) for n in candidates if abs(n - files) == gap]
    return f"the nearest N that works is {' or '.join(nearest)}"


def _first_working(m: Sequence[Fraction], files: int, direction: int, reach: int) -> int | None:
    """The first N that the budgets cover, going up to `reach` steps up or down from `files`."""
    # Each budget's change from its value at `files`. Chained iterators are several times faster than a loop.
    changes = [
        map(floordiv, count(n * files % d, n * direction), repeat(d))
        for n, d in map(Fraction.as_integer_ratio, m)
    ]
    shortfalls = count(files - sum(_floors(m, files)), direction)
    covered = map(ge, map(sum, zip(*changes, strict=False)), shortfalls)
    distance = next(compress(range(reach + 1), covered), None)
    return None if distance is None else files + direction * distance
