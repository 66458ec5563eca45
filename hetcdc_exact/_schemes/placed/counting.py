"""What ``shared/delivery.py`` works out for one group, for a million groups at once.

Each array has a row for each group, and a column for each member in the order in which they send.
"""

from collections.abc import Sequence

import numpy as np

from hetcdc_exact._least_load.placed.network import Array, distinct
from hetcdc_exact._schemes.shared.traffic import Traffic

_NOBODY = 255
"""It fills the row of a set that has fewer nodes than its group. No node has this number."""


def group_costs(wanted: Array) -> Array:
    """Return the symbols that each group sends, as ``group_cost`` does."""
    costs: Array = np.maximum(wanted.max(1), -(-wanted.sum(1) // (wanted.shape[1] - 1)))
    return costs


def traffic_by_symbol(levels: Sequence[tuple[Array, Array]], nodes: int) -> Traffic:
    """Return the traffic if each symbol is a message. A level is its groups' members, and what they want."""
    sent, received = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    widest = max(members.shape[1] for members, _ in levels)
    sets = []
    for members, wanted in levels:
        costs = group_costs(wanted)[:, None]
        ends = np.minimum(np.cumsum(costs - wanted, axis=1), costs)  # The turns of ``turns_in_order``.
        turns = np.diff(ends, axis=1, prepend=0)
        np.add.at(sent, members.ravel(), turns.ravel())
        np.add.at(received, members.ravel(), wanted.ravel())
        rows = _sets_in_messages(members, wanted, ends - turns, ends)
        sets.append(np.pad(rows, [(0, 0), (0, widest - rows.shape[1])], constant_values=_NOBODY))
    groups = len(distinct(np.concatenate(sets))[0])
    return Traffic(tuple(sent.tolist()), tuple(received.tolist()), int(sent.sum()), groups)


def _sets_in_messages(members: Array, wanted: Array, starts: Array, ends: Array) -> Array:
    """Return each set of nodes that is the sender and the receivers of some symbol.

    Time counts a group's symbols, and a member sends from its start to its end. The set changes only where a
    turn begins, or where a member has been served.
    """
    served = wanted + (ends - starts) * (wanted > starts)
    found = []
    for time in np.hstack([starts, served]).T[:, :, None]:
        takes_part = (time < served) | ((starts <= time) & (time < ends))
        rows = np.where(takes_part, members, _NOBODY)[time[:, 0] < ends[:, -1]]
        found.append(np.sort(rows, axis=1))
    return distinct(np.concatenate(found))[0]
