"""Which large nodes should be servers, and in what grids the others should stand.

A *server* is a large node that maps a block of files, and sends every message about them. The small nodes
that it serves, the *members*, stand in a *grid*: g axes with q *places* on each. One XOR then serves a node
of each axis. server.py describes that design.

Every shape of grid gets a *price*, an estimate of its load in floats. Only the cheapest few are built and
counted exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from hetcdc_exact._schemes.best.layout import Team
from hetcdc_exact._schemes.best.server import ServerLayout
from hetcdc_exact._schemes.best.table import Array

_MOST_SERVERS = 8
"""With more large nodes than this, they fill an axis of a lattice, which the search tries anyway."""
_BUILT = 4
"""The price leaves out only the luck of where the files' points lie, so the best shape is among the first."""
_MOST_PLACES = 1_000
"""Twice the most nodes in a plan. On longer axes, most messages would have one receiver."""
_LEFT_OUT = (0, 1 / 16, 1 / 4, 1 / 2)
"""A grid's weakest member limits its batches, so these shares of the weakest nodes are left out in turn."""


class _Shape(NamedTuple):
    price: float
    """The values sent for the servers' blocks, over N·Q."""
    rest: float
    """The same for unicasting the files that are left."""
    axes: int
    places: int
    batches: tuple[tuple[int, int], ...]
    """Each server, and the size of its batches."""
    members: Sequence[int]


def large_nodes(team: Team) -> list[int]:
    """The few nodes, strongest first, that map half the files or twice as many as the median node."""
    order = sorted(range(len(team.budgets)), key=lambda k: (-team.budgets[k], team.functions[k]))
    least = max(1, min(team.files // 2, 2 * team.budgets[order[len(order) // 2]]))
    return [k for k in order[:_MOST_SERVERS] if team.budgets[k] >= least]


def server_layouts(team: Team, most_points: int | None = None) -> Iterator[list[ServerLayout]]:
    """The most promising choices, each with a layout for every server. They may leave files out.

    First come the best if those files are unicast, and then the best if coding halves their cost.
    """
    large = large_nodes(team)
    shapes = [x for n in range(1, len(large) + 1) for x in _shapes(team, large[:n], most_points)]
    chosen = sorted(shapes, key=lambda x: x.price + x.rest)[:_BUILT]
    chosen += sorted(shapes, key=lambda x: x.price + x.rest / 2)[:_BUILT]
    return (_built(team, shape) for i, shape in enumerate(chosen) if shape not in chosen[:i])


def _shapes(team: Team, servers: Sequence[int], most_points: int | None) -> Iterator[_Shape]:
    """Yield each shape of grid in which all these servers get files, with its price.

    If `most_points` is given, a shape is skipped if its grids have more points than that in all.
    """
    N, budgets, Q = team.files, team.budgets, max(1, sum(team.functions))
    m, w = np.array([M / N for M in budgets]), np.array([W / Q for W in team.functions])
    small = [k for k, M in enumerate(budgets) if M and team.functions[k] and k not in servers]
    small.sort(key=lambda k: -team.functions[k])
    ranked = sorted(budgets[k] for k in small)
    for least in sorted({ranked[int(len(ranked) * share)] for share in _LEFT_OUT} if ranked else ()):
        members = [k for k in small if budgets[k] >= least]
        inside = np.array(members)
        for axes, q in _grids(len(members), N, -(-N // least)):
            points = q ** (axes - 1)
            if most_points and -(-len(members) // (axes * q)) * points * q > most_points:
                continue
            # The members' copies must leave room for one copy of every file.
            left = min(N // points, min(least, (sum(budgets) - N) // len(members)) * q // points)
            batches, own = [], np.zeros(len(m))
            for k in servers:
                batches.append((k, size := min(left, budgets[k] // points)))
                own[k], left = size * points / N, left - size
            if not size:
                continue
            served = own.sum()
            own[inside] = served / q
            rest = np.maximum(0, 1 - served - (m - own))
            unicast = np.maximum(0, served - own - np.maximum(0, m - own - (1 - served)))
            unicast[inside] = 0
            coded = served * (q - 1) * float(w[inside] @ np.resize(_chances(axes, q), len(inside)))
            yield _Shape(coded + float(w @ unicast), float(w @ rest), axes, q, tuple(batches), members)


def _grids(members: int, files: int, places: int) -> Iterator[tuple[int, int]]:
    """Yield each (g, q) worth trying: a grid of g axes with q places on each, which needs q^(g−1) files.

    A member maps 1/q of the served files. `places` is the least q at which every member has room for 1/q of
    all the files. It only helps to set the largest q that is tried.
    """
    for axes in range(2, members + 1):
        if 1 << axes - 1 > files:
            return
        # A longer axis than the members and their budgets ask for may fit more files, but twice is enough.
        for q in range(2, 1 + min(_MOST_PLACES, 2 * max(-(-members // axes), places))):
            if q ** (axes - 1) > files:
                break
            yield axes, q


@cache
def _chances(axes: int, q: int) -> Array:
    """For the i-th node dealt to a grid, the chance that it is the first such node at a random point."""
    place, axis = np.divmod(np.arange(min(axes * q, _MOST_PLACES)), axes)
    return np.asarray((1 - (place + 1) / q) ** axis * (1 - place / q) ** (axes - 1 - axis) / q)


def _built(team: Team, shape: _Shape) -> list[ServerLayout]:
    """A layout for each server of the shape.

    The members are dealt to the axes in turn, so that nodes with long parts meet in the same messages.
    """
    _, _, axes, q, batches, members = shape
    size, points = axes * q, q ** (axes - 1)
    grids = [[members[i : i + size][j::axes] for j in range(axes)] for i in range(0, len(members), size)]
    # Room goes first to the files that no server takes, since those cost the most to send.
    rest = team.files - points * sum(batch for _, batch in batches)
    room = {
        k: max(0, M - rest - points * dict(batches).get(k, 0))
        for k, M in enumerate(team.budgets)
        if k not in members and team.functions[k]
    }
    layouts = []
    for server, batch in batches:
        outsiders = {k: min(spare, batch * points) for k, spare in room.items() if k != server}
        room = {k: spare - outsiders.get(k, 0) for k, spare in room.items()}
        layouts.append(ServerLayout(server, grids, q, batch, outsiders, team.functions))
    return layouts
