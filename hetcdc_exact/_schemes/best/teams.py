"""Ways to split the nodes into teams that can each map every file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from hetcdc_exact._schemes.best.lattice import lattice_fits, tight_axes
from hetcdc_exact._schemes.best.layout import Team

Partition = list[list[int]]

_MOST_AXES = 12
"""The most axes of one team. A lattice of more needs thousands of files, even with two nodes on each."""


def partitions(job: Team) -> Iterator[Partition]:
    """First all nodes as one team. Teams list their nodes by strength, so that equal teams look the same."""

    def strength(k: int) -> tuple[int, int]:
        return job.budgets[k], job.functions[k]

    order = sorted(range(len(job.budgets)), key=strength)
    seen = set()
    for partition in _splits(job, order):
        teams = [sorted(nodes, key=lambda k: (strength(k), k)) for nodes in partition if nodes]
        kind = tuple(sorted(tuple(map(strength, nodes)) for nodes in teams))
        if kind not in seen and all(sum(job.budgets[k] for k in nodes) >= job.files for nodes in teams):
            seen.add(kind)
            yield teams


def _splits(job: Team, order: list[int]) -> Iterator[Partition]:
    """Partitions of the nodes, given weakest first. Some repeat, or have a team too weak for every file."""
    # A group wastes least when its nodes want alike for each file that they hold.
    by_want = sorted(
        order, key=lambda k: Fraction(job.functions[k] * (job.files - job.budgets[k]), job.budgets[k] + 1)
    )
    most = sum(job.budgets) // job.files
    for count in _team_counts(1, most):
        dealt: Partition = [[] for _ in range(count)]
        held = [0] * count
        for k in reversed(order):
            i = held.index(min(held))
            dealt[i].append(k)
            held[i] += job.budgets[k]
        yield dealt
        yield _equal_runs(job, order, count)
        yield _equal_runs(job, by_want, count)
    for nodes in (order, order[::-1]):
        axes = tight_axes(job, nodes)
        for size in range(2, min(_MOST_AXES + 1, len(axes))):
            teams = [[k for axis in axes[i : i + size] for k in axis] for i in range(0, len(axes), size)]
            yield teams
            yield [*teams[:-2], teams[-2] + teams[-1]]
        yield from _lattices(job, axes)


def _lattices(job: Team, axes: Partition) -> Iterator[Partition]:
    """Give each team in turn as many axes as N allows."""
    runs: list[Partition] = [[]]
    for axis in axes:
        if runs[-1] and not lattice_fits([*map(len, runs[-1]), len(axis)], job.files):
            runs.append([])
        runs[-1].append(axis)
    teams = [[k for axis in run for k in axis] for run in runs]
    yield teams
    yield [*teams[:-2], [k for nodes in teams[-2:] for k in nodes]]


def _equal_runs(job: Team, order: Sequence[int], count: int) -> Partition:
    """Cut the nodes, in this order, into teams with about the same room."""
    teams: Partition = [[] for _ in range(count)]
    before, total = 0, sum(job.budgets)
    for k in order:
        teams[min(count - 1, (2 * before + job.budgets[k]) * count // (2 * total))].append(k)
        before += job.budgets[k]
    return teams


def _team_counts(first: int, last: int) -> Iterator[int]:
    """Every count up to 8, and then steps of an eighth, since counts that close give nearly the same load."""
    while first <= last:
        yield first
        first += 1 + first // 8
