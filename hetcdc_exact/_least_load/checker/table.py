"""The load of a placement that lists the number of files at every set of nodes of some sizes."""

from fractions import Fraction
from itertools import combinations
from math import comb
from operator import mul

from hetcdc_exact._least_load.checker.common import Setting, require, require_steps, whole_weights
from hetcdc_exact._least_load.evidence import TableDesign
from hetcdc_exact.errors import LimitError

_MOST_NODES = 256
_MOST_FILES = 10**18


def table_load(setting: Setting, design: TableDesign) -> Fraction:
    """Add up, over the groups of s + 1 nodes, the greater of the longest want and the sum of wants over s."""
    m, shares = setting.m, setting.shares
    K = len(m)
    if K > _MOST_NODES:
        raise LimitError(f"a table is for {K:,} nodes, and the limit is {_MOST_NODES}")
    for s, files in design.files.items():
        require(1 <= s <= K and len(files) == comb(K, s), f"the table does not list each set of {s:,} nodes")
        require(min(files) >= 0, "a number is negative")
    require_steps(sum(len(files) * (K - s + 1) * (1 + s // 16) for s, files in design.files.items()))
    total = sum(map(sum, design.files.values()))
    require(total, "the table has no files")
    if total > _MOST_FILES:
        raise LimitError(f"a table has more than {_MOST_FILES:,} files, which is the limit")
    weights, unit = whole_weights(shares)
    mapped, sent = [0] * K, Fraction(0)
    for s, files in design.files.items():
        at = dict(zip(combinations(range(K), s), files, strict=True))
        for nodes, count in at.items():
            for k in nodes:
                mapped[k] += count
        length = 0
        for group, w in zip(combinations(range(K), s + 1), combinations(weights, s + 1), strict=True):
            # The first subset of a group lacks its last member, and so on.
            wants = list(map(mul, reversed(w), map(at.__getitem__, combinations(group, s))))
            length += max(s * max(wants), sum(wants))
        sent += Fraction(length, s)
    for k, m_k in enumerate(m):
        require(mapped[k] <= m_k * total, f"node {k + 1} maps more than its m")
    return sent * unit / total
