"""Whole numbers of files and functions from the fractions m and w."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, lcm

from hetcdc_exact.errors import InputError
from hetcdc_exact.text import short_text

_SEARCH_STEPS = 2_000_000
"""How many budgets the search for the nearest workable N may compute."""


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
    # Every multiple of the common denominator works. If Σm = 1, nothing else does.
    step = lcm(*(load.denominator for load in m))
    candidates = [n for n in (files // step * step, (files // step + 1) * step) if n]
    if surplus := sum(m, Fraction(-1)):
        reach = _SEARCH_STEPS // (2 * len(m))
        for distance in range(1, reach + 1):
            if found := [
                n for n in (files - distance, files + distance) if n > 0 and sum(_floors(m, n)) >= n
            ]:
                candidates = found
                break
        else:
            # Flooring loses less than K files in all, so every N from (K − 1)/surplus on works.
            candidates.append(ceil((len(m) - 1) / surplus))
            whole_for_one = {-(-files // load.denominator) * load.denominator for load in m}
            candidates += (n for n in whole_for_one if sum(_floors(m, n)) >= n)
            far = min(candidates, key=lambda n: abs(n - files))
            return f"no N within {reach:,} of it works, but N = {short_text(far)} does"
    gap = min(abs(n - files) for n in candidates)
    return "the nearest N that works is " + " or ".join(
        short_text(n) for n in candidates if abs(n - files) == gap
    )
