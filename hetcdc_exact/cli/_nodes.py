"""Nodes as people read them: counted from 1, in ranges, and with equal neighbours in one row."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby

MOST_ROWS = 40


def node_ranges(nodes: Iterable[int], *, most: int = 12) -> str:
    """Write ascending indices as node numbers.

    >>> node_ranges([0, 1, 2, 5, 7, 8])
    '1-3, 6, 8, 9'
    """
    parts: list[str] = []
    for _, group in groupby(enumerate(nodes), lambda pair: pair[1] - pair[0]):
        run = [node + 1 for _, node in group]
        parts += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else map(str, run)
    return ", ".join(parts[:most] + ["..."] * (len(parts) > most))


def equal_runs(keys: Sequence[Hashable]) -> list[range]:
    """Split the nodes into runs of neighbours with equal keys."""
    starts = [k for k in range(len(keys)) if k == 0 or keys[k] != keys[k - 1]]
    return [range(start, stop) for start, stop in zip(starts, [*starts[1:], len(keys)], strict=True)]


def counted(count: int, noun: str) -> str:
    """Write ``1 node`` or ``1,200 nodes``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
