"""A delivery for a given placement, in whole pieces of values. Every file stays where it is.

The search of ``_least_load/placed`` chooses the groups, and what moves between them. Here the moves are
rounded, and each group becomes an ``Exchange``. Nodes count from 0, except in what a plan asks for.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from hetcdc_exact._least_load.least import PROGRAM_BUDGET
from hetcdc_exact._least_load.placed.delivery import Delivery, best_delivery
from hetcdc_exact._least_load.placed.network import Array, Level
from hetcdc_exact._least_load.placed.senders import senders_of_files
from hetcdc_exact._placement.model import NodeSet, Placement
from hetcdc_exact._schemes.placed.counting import group_costs, traffic_by_symbol
from hetcdc_exact._schemes.shared.construction import joined
from hetcdc_exact._schemes.shared.delivery import Block, Exchange, turns_in_order
from hetcdc_exact._schemes.shared.design import Part, Transmission, consecutive
from hetcdc_exact._schemes.shared.traffic import Tally, Traffic
from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact._support.progress import report

_EXACT_SIZE = 5_000
"""HiGHS solves a program of this size at once, and its vertex often needs no rounding."""
_MOST_VISITS = 4_000_000
"""The most work that is spent on counting messages one by one. It takes about five seconds."""
_VISITS_PER_SLOT = 8
"""Each member of a group costs as much as so many blocks of files."""
_USUAL_CUTS = (1, 2, 3, 4, 6, 12)
"""A large plan tries only these numbers of pieces, and the most that are allowed."""
_WORTH_A_CUT = Fraction(1, 500)
"""Where each symbol is a message, more pieces must save this part of the load."""


class PlacedDesign:
    """The ``Design`` for a placement, in which node k reduces ``functions[k]`` functions."""

    def __init__(self, placement: Placement, functions: Sequence[int], most_pieces: int) -> None:
        self.placement, self.file_counts = placement, placement.file_counts
        self._functions = consecutive(functions)
        with collector_paused():
            self._delivery = best_delivery(
                placement, functions, budget=PROGRAM_BUDGET, exact_size=_EXACT_SIZE
            )
        network, reduced = self._delivery.network, np.array(functions, np.int64)
        self.by_symbol = _visits(self._delivery, placement) > _MOST_VISITS
        """Whether the messages are too many to visit. To count them, each symbol is then a message."""
        self.pieces, moves = _best_cut(self._delivery, reduced, most_pieces, large=self.by_symbol)
        self._moves, self._held = network.moved(moves, reduced * self.pieces)
        self.symbol_count = _symbols(network.levels, self._held)

    @property
    def description(self) -> str:
        delivery = self._delivery
        senders = f", each file sent by at most {delivery.most_senders} of its holders" * delivery.is_trimmed
        return f"the given placement, with XORs in groups{senders}"

    def maps(self, node: int) -> tuple[range, ...]:
        return joined(range(n, n + 1) for n in self._mapped[node - 1])

    def transmissions(self) -> Iterator[Transmission]:
        for exchange in self._exchanges():
            for sender, blocks in exchange.messages():
                for cut in _symbols_of(blocks) if self.by_symbol else [blocks]:
                    parts = (
                        Part(k + 1, self._functions[k], files, range(start + 1, stop + 1))
                        for k, (files, start, stop) in cut
                    )
                    yield Transmission(sender + 1, tuple(parts))

    @cached_property
    def traffic(self) -> Traffic:
        if self.by_symbol:
            levels = self._delivery.network.levels
            groups = [(_rotated(level.groups), _rotated(level.of(self._held))) for level in levels]
            return traffic_by_symbol(groups, self.placement.nodes)
        tally, done = Tally(), 0
        with collector_paused():
            for exchange in self._exchanges():
                tally.add_exchanges([exchange])
                done += sum(exchange.turns)
                report("counting messages", done, self.symbol_count)
        return tally.total(self.placement.nodes)

    def _exchanges(self) -> Iterator[Exchange]:
        """Go from the largest groups down, so that each slot has all that is handed to it."""
        handed: dict[int, list[Block]] = defaultdict(list)
        for level, moved in zip(self._delivery.network.levels, self._moves, strict=True):
            moves = _moves_by_slot(level, moved)
            slots = _rotated(level.of(np.arange(level.slots.stop)))
            for members, own_slots in zip(_rotated(level.groups), slots, strict=True):
                group, wants = sorted(members.tolist()), {}
                for k, slot in zip(members.tolist(), own_slots.tolist(), strict=True):
                    senders = tuple(j for j in group if j != k)
                    wants[k] = self._owed(k, senders) + handed.pop(slot, [])
                    for target, length in moves.get(slot, ()):
                        handed[target] += _taken(wants[k], length)
                lengths = [sum(block.stop - block.start for block in blocks) for blocks in wants.values()]
                if any(lengths):
                    yield Exchange(wants, turns_in_order(lengths))

    def _owed(self, k: int, senders: NodeSet) -> list[Block]:
        """Return node k's values of the files that have these senders, and that it does not map."""
        per_file = len(self._functions[k]) * self.pieces
        runs = self._runs.get(senders, ()) if per_file else ()
        return [Block(files, 0, per_file * len(files)) for files, holders in runs if k not in holders]

    @cached_property
    def _runs(self) -> dict[NodeSet, list[tuple[range, NodeSet]]]:
        """For each set of senders, its runs of consecutive files with the same holders."""
        runs: dict[NodeSet, list[tuple[range, NodeSet]]] = defaultdict(list)
        with collector_paused():
            for n, senders in senders_of_files(self._delivery.batches):
                own, holders = runs[senders], self.placement.holders[n]
                continues = own and own[-1][0].stop == n + 1 and own[-1][1] == holders
                first = own.pop()[0].start if continues else n + 1
                own.append((range(first, n + 2), holders))
        return runs

    @cached_property
    def _mapped(self) -> list[list[int]]:
        mapped: list[list[int]] = [[] for _ in range(self.placement.nodes)]
        for n, holders in enumerate(self.placement.holders, 1):
            for k in holders:
                mapped[k].append(n)
        return mapped


def _visits(delivery: Delivery, placement: Placement) -> int:
    """Estimate the work of making every message. Each run of like files is a block for each node."""
    runs = 1 + sum(before != after for before, after in pairwise(placement.holders))
    blocks = (placement.files if delivery.is_trimmed else runs) * placement.nodes
    return blocks + _VISITS_PER_SLOT * len(delivery.network.files)


def _best_cut(delivery: Delivery, reduced: Array, most: int, *, large: bool) -> tuple[int, Sequence[Array]]:
    """Return the fewest pieces that give the lowest load, and the moves to round to them.

    If the pieces are very coarse, the rounded moves can be worse than none.
    """
    network, tried = delivery.network, []
    choices = [network.no_moves(), delivery.moves] if network.move_count else [delivery.moves]
    for pieces in range(1, most + 1):
        for moves in choices if not large or pieces in (*_USUAL_CUTS, most) else ():
            symbols = _symbols(network.levels, network.moved(moves, reduced * pieces)[1])
            tried.append((Fraction(symbols, pieces), pieces, moves))
    enough = min(load for load, _, _ in tried) * (1 + _WORTH_A_CUT * large)
    return next((pieces, moves) for load, pieces, moves in tried if load <= enough)


def _symbols(levels: Sequence[Level], held: Array) -> int:
    return sum(int(group_costs(level.of(held)).sum()) for level in levels)


def _rotated(rows: Array) -> Array:
    """Start each group at another member. The first members send most, so this spreads the sending."""
    count, size = rows.shape
    return np.take_along_axis(rows, (np.arange(count)[:, None] + np.arange(size)) % size, axis=1)


def _moves_by_slot(level: Level, moved: Array) -> dict[int, list[tuple[int, int]]]:
    """Return, for each slot, the slots to which it hands pieces down, and how many."""
    rows, columns = np.nonzero(moved)
    entries = level.sources[rows], level.targets[rows, columns], moved[rows, columns]
    moves = defaultdict(list)
    for source, target, length in np.column_stack(entries).tolist():
        moves[source].append((target, length))
    return moves


def _taken(blocks: list[Block], length: int) -> list[Block]:
    """Remove so many pieces from the end of ``blocks``, and return them."""
    taken = []
    while length:
        files, start, stop = blocks.pop()
        cut = max(start, stop - length)
        taken.append(Block(files, cut, stop))
        if start < cut:
            blocks.append(Block(files, start, cut))
        length -= stop - cut
    return taken


def _symbols_of(blocks: Sequence[tuple[int, Block]]) -> Iterator[list[tuple[int, Block]]]:
    """Cut a message, which is a block for each receiver, into messages of one symbol."""
    for i in range(max(block.stop - block.start for _, block in blocks)):
        yield [
            (k, Block(files, start + i, start + i + 1))
            for k, (files, start, stop) in blocks
            if start + i < stop
        ]
