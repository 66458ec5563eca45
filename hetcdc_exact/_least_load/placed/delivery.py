"""The search for a cheap way to send a given placement's values. Both a bound and a plan start from it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import comb
from typing import NamedTuple

import numpy as np

from hetcdc_exact._least_load.checker.placement_xor import PlacementXor
from hetcdc_exact._least_load.placed.moves import approximate_moves, exact_moves, program_size
from hetcdc_exact._least_load.placed.network import Array, Network, with_moves, without_moves
from hetcdc_exact._least_load.placed.senders import Batch, owed_by_senders, trimmed, trims, untrimmed
from hetcdc_exact._placement.model import Placement
from hetcdc_exact._solvers.linear import SolverError
from hetcdc_exact._support.progress import report

_MOST_OWED = 4_100_000
"""Sets of senders times nodes. It holds all the pairs of 200 nodes, and is within the checker's steps."""
_MOST_SLOTS = 8_000_000
"""The members of all the groups together. The arrays for so many take about half a gigabyte."""
_MOST_MOVES = 3_000_000
"""Enough for every set of three among 50 nodes."""
_MOVES_PER_BUDGET = 100
"""The approximate method takes a program this much larger than HiGHS does in the same time."""
_SPARSEST = 8
"""Files are not trimmed to a size that has more sets than this for each file. Hardly any would be coded."""
_FILE_PARTS = 600
"""An approximate move is rounded to so many parts of a file, which costs under 0.01%."""
_LEAST_W = 1e-30
"""A smaller w is raised to this in the search, so that dividing by it is safe."""


class Delivery(NamedTuple):
    """Each file's senders, the groups that they make, and what moves between those."""

    batches: Sequence[Batch]
    network: Network
    moves: Sequence[Array]
    """In files, for each of each level's targets."""
    exact: bool
    """Whether the moves are the program's optimum, in fractions."""
    load: float
    """An estimate, times the number of files."""

    @property
    def most_senders(self) -> int:
        return max(int(batch.senders.shape[1]) for batch in self.batches)

    @property
    def is_trimmed(self) -> bool:
        return any(batch.senders.shape != batch.holders.shape for batch in self.batches)


def best_delivery(placement: Placement, w: Sequence[int], *, budget: int, exact_size: int) -> Delivery:
    """Return the cheapest delivery that is found. ``w`` is in any unit.

    ``budget`` bounds the program that chooses the moves. One of up to ``exact_size`` is solved exactly.
    """
    K, total = placement.nodes, sum(w)
    shares = np.array([max(w_k / total, _LEAST_W) if w_k else 0 for w_k in w])
    uncoded = float(shares @ (placement.files - np.array(placement.file_counts)))
    best: Delivery | None = None
    for batches in _choices_of_senders(placement, shares):
        if (owing := owed_by_senders(batches, K, _MOST_OWED // K)) is None:
            continue
        most_moves = min(_MOST_MOVES, _MOVES_PER_BUDGET * budget)
        linked = with_moves(owing, shares > 0, most_moves)
        if (network := linked or without_moves(owing, shares > 0, _MOST_SLOTS)) is None:
            continue
        moves, exact = _chosen_moves(network, w, shares, exact_size)
        held = network.moved(moves, np.full(K, _FILE_PARTS))[1]
        load = network.load(held * shares[network.members]) / _FILE_PARTS
        if best is None or load < best.load:
            best = Delivery(batches, network, moves, exact, load)
        # Fewer senders gain nothing where moves can leave them out, or if even perfect XORs would send more.
        if linked or best.load * (max(owing) - 1) <= uncoded:
            break
    assert best is not None  # The last choice is one sender for each file, which always fits.
    return best


def _choices_of_senders(placement: Placement, shares: Array) -> Iterator[list[Batch]]:
    """Generate all the holders as senders, and then fewer and fewer."""
    batches = untrimmed(placement)
    yield batches
    K, copies = placement.nodes, batches[-1].holders.shape[1]
    most_sets, largest = min(_SPARSEST * placement.files, _MOST_OWED // K), 1
    while largest + 1 < copies and comb(K, largest + 1) <= most_sets:
        largest += 1
    for size in range(min(max(largest, 2), copies - 1), 0, -1):
        report("choosing each file's senders", largest - size + 1, largest + 1)
        yield trimmed(batches, size, shares)


def _chosen_moves(
    network: Network, w: Sequence[int], shares: Array, exact_size: int
) -> tuple[list[Array], bool]:
    """Return the moves, and whether they are exactly optimal."""
    if not network.move_count or not network.files.any():
        return network.no_moves(), False
    if program_size(network) <= exact_size:
        with suppress(SolverError):
            return exact_moves(network, w), True
    return approximate_moves(network, shares), False


def as_evidence(delivery: Delivery, placement: Placement) -> PlacementXor:
    """Write a delivery down for the checker."""
    network, moves, parts = delivery.network, delivery.moves, 1
    if not delivery.exact:
        parts = _FILE_PARTS
        moves = network.moved(moves, np.full(placement.nodes, parts))[0]
    listed = {(k, T, S): Fraction(amount, parts) for k, T, S, amount in network.listed(moves)}
    return PlacementXor(trims(delivery.batches), listed)
