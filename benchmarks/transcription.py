"""The paper's formulas written directly in ``Fraction``: a yardstick for speed, and the tests' witness."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from math import lcm, prod

Vector = Sequence[Fraction]


def first_step(m: Vector) -> tuple[list[Fraction], list[Fraction], int]:
    """Return l, P and r for ascending m: equations (7) to (9)."""
    K, l, r, filled = len(m), [], 0, Fraction(0)
    for k in range(K):
        a = (1 - filled) / (K - k)
        l.append(min(m[k], a))
        filled += l[k]
        if m[k] <= a:
            r = k + 1
    return l, [(m[k] - l[k]) / (1 - l[k]) for k in range(K)], r


def theorem_1(m: Vector, w: Vector) -> Fraction:
    """Equation (15). Its inner product and inner sum are carried from term to term, not computed afresh."""
    K = len(m)
    order = sorted(range(K), key=m.__getitem__)
    m, w = [m[k] for k in order], [w[k] for k in order]
    _, P, r = first_step(m)
    xi = sum(m[:r], Fraction(0))
    load = sum((w[k] * (1 - m[k]) for k in range(r)), Fraction(0))
    s = sorted(range(r, K), key=lambda k: w[k] * (1 - P[k]) / P[k], reverse=True)
    product, inverses = Fraction(1), Fraction(0)
    for k, node in enumerate(s, 1):
        product *= 1 - P[node]
        load += w[node] * product * (xi + (K - r - k) * (1 - xi) / (K - r) + (1 - xi) / (K - r) * inverses)
        inverses += 1 / (1 - P[node])
    return load


def least_files(m: Vector) -> int:
    """The LCM of the denominators of every sub-batch (10). Sets with a LowCL node are empty, and left out."""
    l, P, r = first_step(sorted(m))
    rest = [1 - P_i for P_i in P]
    N = 1
    for k in range(len(m)):
        others = [i for i in range(r, len(m)) if i != k]
        for size in range(len(others) + 1):
            for shared in combinations(others, size):
                N = lcm(N, prod((P[i] if i in shared else rest[i] for i in others), start=l[k]).denominator)
    return N


def lemma_1(m: Vector, w: Vector) -> Fraction:
    """Equation (23), over every set of nodes."""
    sets = (T for size in range(1, len(m) + 1) for T in combinations(range(len(m)), size))
    return max((Fraction(1) - sum(m[k] for k in T)) * sum(w[k] for k in T) for T in sets)
