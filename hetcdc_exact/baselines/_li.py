"""Li, Maddah-Ali, Yu and Avestimehr's optimum for a homogeneous cluster (a reconstruction).

With r = Km whole, there is a batch of files for every set of r nodes, and every set of r + 1 nodes exchanges
XORs: L = (1 − r/K)/r. Between whole r the files are split between the two neighbouring schemes.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations
from math import comb, floor, gcd, lcm

from hetcdc_exact.baselines._model import NotApplicableError, Scheme, Shares, exchange, require_small
from hetcdc_exact.load import homogeneous_optimum
from hetcdc_exact.schedule._model import Message, Node, Schedule

NAME = "li"


def scheme(m: Shares) -> Scheme:
    """The load, and the least N that makes every batch whole."""
    K = len(m)
    for k, m_k in enumerate(m, 1):
        if m_k != m[0]:
            raise NotApplicableError(NAME, f"it needs equal loads, and nodes 1 and {k} differ")
    return Scheme(
        name=NAME,
        m=m,
        w=(Fraction(1, K),) * K,
        load=homogeneous_optimum(K, m[0]),
        min_files=lcm(*(share.denominator for share in _batch_shares(m).values())),
        min_functions=K,
    )


def schedule(m: Shares) -> Schedule:
    """The scheme at its least N and Q. Node k reduces function k."""
    K, N = len(m), scheme(m).min_files
    sizes = {r: int(share * N) for r, share in _batch_shares(m).items()}
    pieces = lcm(*(r // gcd(r, size) for r, size in sizes.items() if r < K))
    require_small("this schedule", pieces * K * N)
    nodes = range(1, K + 1)
    maps: dict[int, list[int]] = {k: [] for k in nodes}
    messages: list[Message] = []
    next_file = 1
    for r, size in sizes.items():
        batches = {}
        for holders in combinations(nodes, r):
            batches[holders] = range(next_file, next_file + size)
            next_file += size
            for k in holders:
                maps[k] += batches[holders]
        for group in combinations(nodes, r + 1):
            wanted = {k: [(k, n) for n in batches[group[:i] + group[i + 1 :]]] for i, k in enumerate(group)}
            messages += exchange(wanted, pieces)
    return Schedule(
        files=N, functions=K, pieces=pieces, nodes=[Node(maps[k], [k]) for k in nodes], messages=messages
    )


def _batch_shares(m: Shares) -> dict[int, Fraction]:
    """For each whole r in use, the share of all files that one set of r nodes holds."""
    K, total = len(m), len(m) * m[0]
    r = floor(total)
    parts = {r: r + 1 - total, r + 1: total - r}
    return {copies: part / comb(K, copies) for copies, part in parts.items() if part}
