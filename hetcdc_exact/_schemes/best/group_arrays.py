"""The senders and messages of many groups at once: `shared.delivery` in arrays.

A group is a column. `members` has its nodes, padded with their number K, and `wanted` and `turns` have the
pieces that each wants and the symbols that each sends. Numbers too long for 64 bits come as Python integers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from hetcdc_exact._schemes.shared.traffic import Tally

Array: TypeAlias = np.ndarray[Any, Any]


def balanced_turns(members: Array, wanted: Array, sent: Array, rounds: int) -> Array:
    """Who sends how much. Where a group has a choice, its least busy members send all that they may.

    `sent` has what each node, and the padding, has sent so far. It is brought up to date `rounds` times.
    """
    nodes = len(sent) - 1
    real = members < nodes
    cost = np.maximum(wanted.max(axis=0), -(-wanted.sum(axis=0) // (real.sum(axis=0) - 1)))
    most = (cost - wanted) * real
    turns = np.maximum(0, most - (most.sum(axis=0) - cost))  # What the others cannot take over.
    sent += _by_node(members, turns, nodes)
    left = cost - turns.sum(axis=0)
    undecided = np.flatnonzero(left)
    for lot in range(min(rounds, len(undecided))):
        groups = undecided[lot::rounds]
        rank = np.argsort(np.argsort(sent, kind="stable"))
        rows = np.argsort(rank[members[:, groups]], axis=0, kind="stable")
        room = most[rows, groups] - turns[rows, groups]
        taken = np.minimum(room, np.maximum(0, left[groups] - np.cumsum(room, axis=0) + room))
        turns[rows, groups] += taken
        sent += _by_node(members[rows, groups], taken, nodes)
    return np.asarray(turns)


def add_groups(
    tally: Tally, members: Array, wanted: Array, turns: Array, ends: Sequence[tuple[Array, Array]], nodes: int
) -> None:
    """Add the traffic of these groups, counted as `count_messages` does.

    For each row, `ends` has the group and the place at which each block but the last ends.
    """
    starts = np.cumsum(turns, axis=0) - turns
    rows, groups = np.nonzero(turns)
    beginnings = [(groups, starts[rows, groups])]
    for row, (groups, places) in enumerate(ends):
        beginnings.append((groups, places + turns[row, groups] * (places > starts[row, groups])))
    groups, times = map(np.concatenate, zip(*beginnings, strict=True))
    if not len(times):
        return
    # One sort orders the messages by group and time, and shows which of them begin together.
    period = int(turns.sum(axis=0).max()) + 1
    kind = np.int64 if period * members.shape[1] < 1 << 63 else object
    keys = np.sort(groups.astype(kind) * period + times.astype(kind), kind="stable")
    keys = keys[np.append(True, keys[1:] != keys[:-1])]
    groups, times = (keys // period).astype(np.intp), keys % period
    served, stops = wanted + turns * (wanted > starts), starts + turns
    present = (times < served[:, groups]) | ((starts[:, groups] <= times) & (times < stops[:, groups]))
    changed = np.append(True, (np.diff(groups) > 0) | (present[:, 1:] != present[:, :-1]).any(axis=0))
    bits = np.array([1 << k for k in range(nodes)] + [0], np.int64 if nodes < 63 else object)
    sets = bits[np.where(present[:, changed], members[:, groups[changed]], nodes)].sum(axis=0)
    tally.groups.update(sets.tolist())
    tally.messages += len(keys)
    tally.sent.update(dict(enumerate(_by_node(members, turns, nodes)[:nodes].tolist())))
    # A member is padded from when it is served until the next message begins, or the group's last one ends.
    origins = np.arange(members.shape[1]).astype(kind) * period
    following = np.append(keys, period * members.shape[1])[keys.searchsorted(origins + served.astype(kind))]
    padding = np.minimum(following - origins, stops[-1]).astype(wanted.dtype) - served
    tally.received.update(dict(enumerate(_by_node(members, wanted + padding, nodes)[:nodes].tolist())))


def _by_node(members: Array, amounts: Array, nodes: int) -> Array:
    totals = np.zeros(nodes + 1, amounts.dtype)
    np.add.at(totals, members.ravel(), amounts.ravel())
    return totals
