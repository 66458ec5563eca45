"""Which of a file's holders take part in sending it.

All of them do, if that is possible. But XOR needs several files at each set of nodes, and a million files on
200 nodes leave half the sets of three empty. So each file can be *trimmed* to fewer *senders*, which are
chosen to fill the smaller sets evenly. The file stays on all its holders, and those need nothing of it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from hetcdc_exact._least_load.placed.network import Array, Sets, distinct
from hetcdc_exact._placement.model import NodeSet, Placement

_MOST_CHOICES = 10
"""The subsets that a file chooses from: all those of five holders. More would even out little more."""
_ALL_CHOICES = 4_000_000
"""The same for all the files together, which bounds the time and the memory."""
_ROUNDS, _TURNS = 3, 500
"""Each file chooses so many times, and the files take so many turns. Those of one turn choose at once."""
_LEAST_W = 1e-3
"""In the choice of senders, a node's w counts as at least this part of the greatest."""


class Batch(NamedTuple):
    """Files that have the same number of copies. Each array has a row for each file."""

    files: Array
    """Their numbers, from 0."""
    holders: Array
    senders: Array


def untrimmed(placement: Placement) -> list[Batch]:
    """Return the placement's files, with every holder as a sender."""
    by_copies = defaultdict(list)
    for n, holders in enumerate(placement.holders):
        by_copies[len(holders)].append(n)
    batches = []
    for _, files in sorted(by_copies.items()):
        rows = np.array([placement.holders[n] for n in files], np.uint8)
        batches.append(Batch(np.array(files), rows, rows))
    return batches


def trimmed(batches: Sequence[Batch], size: int, w: Array) -> list[Batch]:
    """Leave each file at most ``size`` senders.

    The members of a group get equal amounts if each set's files are in proportion to the product of its w.
    So each file in turn joins the set that has the fewest files against that product.
    """
    random = np.random.default_rng(0)
    free = [batch for batch in batches if batch.holders.shape[1] > size]
    fixed = [batch.holders for batch in batches if batch.holders.shape[1] == size]
    count = sum(len(batch.files) for batch in free)
    width = min(comb(free[-1].holders.shape[1], size), _MOST_CHOICES, _ALL_CHOICES // count)
    offered = np.concatenate([_choices(batch.holders, size, width, random) for batch in free])
    sets, places = distinct(np.concatenate([offered.reshape(-1, size), *fixed]))
    choices = places[: count * width].reshape(count, width)
    files = np.bincount(places[count * width :], minlength=len(sets))
    fair = np.log(np.maximum(w / w.max(), _LEAST_W))[sets].sum(1)

    chosen = np.zeros(count, np.int64)
    turns = np.array_split(random.permutation(count), min(count, _TURNS))
    for done in range(_ROUNDS):
        for turn in turns:
            if done:
                np.subtract.at(files, chosen[turn], 1)
            options = choices[turn]
            emptiest = (np.log(files[options] + 0.5) - fair[options]).argmin(1)
            chosen[turn] = options[np.arange(len(turn)), emptiest]
            np.add.at(files, chosen[turn], 1)
    senders = np.split(sets[chosen], np.cumsum([len(batch.files) for batch in free])[:-1])
    kept = [batch for batch in batches if batch.holders.shape[1] <= size]
    return kept + [batch._replace(senders=rows) for batch, rows in zip(free, senders, strict=True)]


def _choices(holders: Array, size: int, width: int, random: np.random.Generator) -> Array:
    """Return ``width`` subsets of each file's holders: all that there are, or else random ones."""
    copies = holders.shape[1]
    if comb(copies, size) <= width:
        return holders[:, np.resize(list(combinations(range(copies), size)), (width, size))]
    drawn = [np.sort(random.permuted(holders, axis=1)[:, :size], axis=1) for _ in range(width)]
    return np.stack(drawn, axis=1)


def owed_by_senders(batches: Sequence[Batch], nodes: int, most_sets: int) -> dict[int, Sets] | None:
    """Return the sets of senders by size, with what they owe; or None if there are over ``most_sets``."""
    owing = {}
    for size in {batch.senders.shape[1] for batch in batches}:
        alike = [batch for batch in batches if batch.senders.shape[1] == size]
        sets, places = distinct(np.concatenate([batch.senders for batch in alike]))
        most_sets -= len(sets)
        if most_sets < 0:
            return None
        owed = np.repeat(np.bincount(places)[:, None], nodes, axis=1)
        by_batch = np.split(places, np.cumsum([len(batch.files) for batch in alike])[:-1])
        for batch, rows in zip(alike, by_batch, strict=True):
            np.subtract.at(owed.ravel(), (rows[:, None] * nodes + batch.holders).ravel(), 1)
        owing[size] = Sets(sets, owed)
    return owing


def senders_of_files(batches: Sequence[Batch]) -> Iterator[tuple[int, NodeSet]]:
    """Generate each file's number, from 0, with its senders."""
    for batch in batches:
        yield from zip(batch.files.tolist(), _as_sets(batch.senders), strict=True)


def trims(batches: Sequence[Batch]) -> Counter[tuple[NodeSet, NodeSet]]:
    """Count the trimmed files, by their holders and their senders."""
    counts: Counter[tuple[NodeSet, NodeSet]] = Counter()
    for _, holders, senders in batches:
        if senders.shape != holders.shape:
            order = np.lexsort(
                holders.T[::-1]
            )  # In this order they are easier to read, and quicker to check.
            counts.update(zip(_as_sets(holders[order]), _as_sets(senders[order]), strict=True))
    return counts


def _as_sets(rows: Array) -> Iterator[NodeSet]:
    return zip(*rows.T.tolist(), strict=True)
