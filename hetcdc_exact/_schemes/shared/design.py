"""What every design gives a plan: who maps and reduces what, and the messages, all as ranges."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Protocol

from hetcdc_exact._schemes.shared.traffic import Traffic

MAX_ENTRIES = 10_000_000
"""The most terms, mapped files and functions, taken together, that a plan will write out."""
MAX_SUB_BATCHES = 1_200_000
"""Enough for the exact scheme on 17 HighCL nodes, which has 17·2^16, and few enough to plan in seconds."""
MAX_RUN_PIECES = 5_000_000
"""The most pieces of intermediate values, N·Q·pieces, in a run."""


@dataclass(frozen=True, slots=True)
class Part:
    """What one receiver gets from a transmission: the values of these functions in these files."""

    receiver: int
    functions: range
    files: range
    span: range | None = None
    """Which pieces of those values, numbered from 1 in the order of their layout. None stands for all of
    them, in a plan that does not cut its values."""

    @property
    def length(self) -> int:
        """The number of pieces; a value that is not cut is one piece."""
        if self.span is not None:
            return self.span.stop - self.span.start
        return (self.functions.stop - self.functions.start) * (self.files.stop - self.files.start)


@dataclass(frozen=True, slots=True)
class Transmission:
    """The XOR (4) of its parts, each padded with zeros to the longest. With one part, it is a unicast.

    A part's values are laid out function by function, within a function file by file, and within a file
    piece by piece.
    """

    sender: int
    parts: tuple[Part, ...]

    @property
    def length(self) -> int:
        """The number of symbols, each the size of one piece."""
        return max(part.length for part in self.parts)


class Design(Protocol):
    """A schedule that is counted, but not written out. Nodes, files and functions count from 1."""

    @property
    def pieces(self) -> int: ...

    @property
    def symbol_count(self) -> int: ...

    @property
    def file_counts(self) -> Sequence[int]: ...

    @property
    def traffic(self) -> Traffic:
        """What `transmissions` would add up to."""

    def maps(self, node: int) -> tuple[range, ...]: ...

    def transmissions(self) -> Iterator[Transmission]: ...


@dataclass(frozen=True)
class Proposal:
    """A design for some number of files, and what a plan says about it."""

    design: Design
    files: int
    description: str
    groups: Iterable[Iterable[int]] = ()
    """The sets of nodes, counted from 0, that share multicasts."""
    exact: bool = False

    @property
    def values_per_file(self) -> Fraction:
        """The values sent for each file, which is the load times Q."""
        return Fraction(self.design.symbol_count, self.design.pieces * self.files)


def preferred(proposals: Sequence[Proposal]) -> Proposal:
    """The lowest load; then the fewest files, the least from the busiest node, and the fewest groups."""

    def load(proposal: Proposal) -> tuple[Fraction, int]:
        return proposal.values_per_file, proposal.files

    least = min(map(load, proposals))
    tied = [proposal for proposal in proposals if load(proposal) == least]
    return tied[0] if len(tied) == 1 else min(tied, key=lambda proposal: side_costs(proposal.design))


def side_costs(design: Design) -> tuple[Fraction, int, int]:
    """What decides between equal loads: what the busiest node sends, then the groups, then the pieces."""
    return Fraction(max(design.traffic.sent), design.pieces), design.traffic.groups, design.pieces


def consecutive(sizes: Sequence[int], start: int = 1) -> tuple[range, ...]:
    """Ranges of these sizes, one after another."""
    return tuple(range(first, stop) for first, stop in pairwise(accumulate(sizes, initial=start)))
