"""The load of a placement that lists the files at every set of some sizes. See docs/evidence/table.md."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from math import comb
from operator import mul

from hetcdc_exact._least_load.checker.common import Setting, require, require_steps, whole_weights
from hetcdc_exact._least_load.evidence import TableDesign
from hetcdc_exact.errors import LimitError

_MOST_NODES = 256
_MOST_FILES = 10**18
_NODES_PER_STEP = 16
"""One step pays for looking up a set of so many nodes."""


def table_load(setting: Setting, design: TableDesign) -> Fraction:
    """Confirm the budgets, and return what all the groups send."""
    K = len(setting.m)
    total = _all_files(design, K)
    w, w_unit = whole_weights(setting.shares)
    mapped, sent = [0] * K, Fraction(0)
    for s, files in design.files.items():
        files_at = dict(zip(combinations(range(K), s), files, strict=True))
        for nodes, count in files_at.items():
            for k in nodes:
                mapped[k] += count
        sent += _sent_by_groups(files_at, s, w)
    for k, m_k in enumerate(setting.m):
        require(mapped[k] <= m_k * total, f"node {k + 1} maps more than its m")
    return sent * w_unit / total


def _all_files(design: TableDesign, K: int) -> int:
    """Confirm that the table is complete and within the limits. Return its number of files."""
    if K > _MOST_NODES:
        raise LimitError(f"a table is for {K:,} nodes, and the limit is {_MOST_NODES}")
    steps = 0
    for s, files in design.files.items():
        require(1 <= s <= K and len(files) == comb(K, s), f"the table does not list each set of {s:,} nodes")
        require(min(files) >= 0, "a number is negative")
        # A set is stored once, and looked up for each node outside it.
        steps += len(files) * (1 + K - s) * (1 + s // _NODES_PER_STEP)
    require_steps(steps)
    total = sum(map(sum, design.files.values()))
    require(total, "the table has no files")
    if total > _MOST_FILES:
        raise LimitError(f"a table has more than {_MOST_FILES:,} files, which is the limit")
    return total


def _sent_by_groups(files_at: Mapping[tuple[int, ...], int], s: int, w: Sequence[int]) -> Fraction:
    """Add up, over the groups of s + 1 nodes, the greater of the longest want and the sum of wants over s.

    A member wants its w times the files at the rest of its group.
    """
    sent = 0  # Times s, to keep it whole.
    for group, group_w in zip(combinations(range(len(w)), s + 1), combinations(w, s + 1), strict=True):
        # The first subset of a group lacks its last member, the second its last but one, and so on.
        wants = list(map(mul, reversed(group_w), map(files_at.__getitem__, combinations(group, s))))
        sent += max(s * max(wants), sum(wants))
    return Fraction(sent, s)
