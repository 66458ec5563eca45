"""Lower bounds on what the paper's scheme sends once it is rounded, so that a sure loser need not be built.

Both rest on one fact. If a node lacks a file that is optional to h nodes of its group, it gets that file's
values in a message with at most h + 1 parts. A message is as long as its longest part, and so at least as
long as their mean. Each such value therefore costs at least 1/(h + 1) of a symbol.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from hetcdc_exact._schemes.xu_tao_placement import Counts, Group, Partitions, split_batches

_MOST_SPLIT = 3
"""The most partitions that are split into sub-batches for the finer bound: those into one or two groups.
If the first bound leaves more in doubt, files have many copies, and the finer one seldom settles it."""


def sure_to_send_more(counts: Counts, rival: Fraction) -> bool:
    """Whether every grouping that `best_placement` could choose needs over `rival` symbols of multicasts."""
    doubtful = [partition for partition in Partitions(counts) if bound_by_budgets(counts, partition) <= rival]
    if len(doubtful) > _MOST_SPLIT:
        return False
    for partition in doubtful:
        groups = split_batches(counts, partition)
        if groups is not None and sum(bound_by_sub_batches(counts, group) for group in groups) <= rival:
            return False
    return True


def bound_by_budgets(counts: Counts, partition: Sequence[Sequence[int]]) -> int:
    """The fewest symbols that these groups could be sent, wherever their optional files lie.

    Say a node lacks L files, and the others in its group have C optional files in all. The h of those L files
    add up to at most C. As 1/(h + 1) is convex, their costs add up to at least L²/(L + C) for each function.
    """
    files, symbols = sum(counts.batches), 0
    for nodes in partition:
        optional = {k: counts.budgets[k] - counts.batches[k] for k in nodes}
        in_all = sum(optional.values())
        for k in nodes:
            if lacked := files - counts.budgets[k]:
                symbols += counts.functions[k] * lacked**2 // (lacked + in_all - optional[k])
    return symbols


def bound_by_sub_batches(counts: Counts, group: Group) -> int:
    """The fewest symbols that a group could be sent, from the h of each of its sub-batches."""
    kind = np.int64 if sum(counts.batches) * sum(counts.functions) < 1 << 63 else object
    holders, wanted = np.zeros(len(group.sizes), np.intp), np.zeros(len(group.sizes), kind)
    for j, k in enumerate(group.nodes):
        held = (group.holders & 1 << j).astype(bool)
        holders += held
        wanted[~held & (group.owners != k)] += counts.functions[k]
    wanted *= group.sizes.astype(kind)
    return sum(int(wanted[holders == h].sum()) // (h + 1) for h in range(int(holders.max()) + 1))
