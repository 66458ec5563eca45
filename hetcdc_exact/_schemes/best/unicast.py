"""The layout without coding: the nodes take files in turn, and every missing value is unicast."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heapreplace
from itertools import accumulate, pairwise

from hetcdc_exact._schemes.best.layout import Team
from hetcdc_exact._schemes.shared.delivery import Block, Exchange, unicast
from hetcdc_exact._schemes.shared.traffic import Tally


@dataclass(frozen=True)
class UnicastLayout:
    team: Team
    method = "with unicasts"

    @property
    def copies(self) -> tuple[int, int]:
        return sum(self.file_counts) // self.files, -(-sum(self.file_counts) // self.files)

    @property
    def files(self) -> int:
        return self.team.files

    @property
    def file_counts(self) -> tuple[int, ...]:
        return self.team.budgets

    def symbols(self, pieces: int) -> int:
        return pieces * self.team.missing_values

    def maps(self, node: int) -> list[range]:
        start = sum(self.file_counts[:node]) % self.files
        stop = start + self.file_counts[node]
        return [range(start, min(stop, self.files)), range(stop - self.files)]

    def exchanges(self, pieces: int) -> Iterator[Exchange]:
        return (unicast(*message) for message in self._messages(pieces))

    def add_traffic(self, tally: Tally, pieces: int) -> None:
        for sender, receiver, block in self._messages(pieces):
            tally.add_unicast(sender, receiver, block.stop)

    def _messages(self, pieces: int) -> Iterator[tuple[int, int, Block]]:
        """Senders, receivers and values. Of the nodes that hold them, the least busy so far sends."""
        starts = [start % self.files for start in accumulate(self.file_counts, initial=0)]
        sent = [0] * len(self.file_counts)
        for first, stop in pairwise(sorted({*starts, self.files})):
            holds = [
                (first - start) % self.files < M for start, M in zip(starts, self.file_counts, strict=False)
            ]
            holders = sorted((sent[k], k) for k, held in enumerate(holds) if held)
            for k, W in enumerate(self.team.functions):
                if W and not holds[k]:
                    sender, length = holders[0][1], pieces * W * (stop - first)
                    sent[sender] += length
                    heapreplace(holders, (sent[sender], sender))
                    yield sender, k, Block(range(first, stop), 0, length)
