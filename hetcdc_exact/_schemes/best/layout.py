"""The designs of the best plan, in common terms, and how they are joined into one schedule.

A *team* is some nodes that map every file between them, and shuffle among themselves. A *layout* places files
on a team, and sorts what each node lacks into *groups*: sets of nodes in which all the others hold what one
wants. Nodes and files count from 0 within a layout.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple, Protocol

from hetcdc_exact._schemes.shared.construction import joined
from hetcdc_exact._schemes.shared.delivery import Exchange
from hetcdc_exact._schemes.shared.design import MAX_SUB_BATCHES, Part, Transmission, consecutive
from hetcdc_exact._schemes.shared.rounding import apportion
from hetcdc_exact._schemes.shared.traffic import Tally, Traffic
from hetcdc_exact.errors import LimitError


class Team(NamedTuple):
    """A task: the number of files, and for each node the most that it may map and its number of functions."""

    files: int
    budgets: tuple[int, ...]
    functions: tuple[int, ...]
    pieces: int
    """The most pieces into which a value may be cut."""

    def only(self, nodes: Sequence[int]) -> Team:
        """The same files, for these nodes alone."""
        budgets, functions = (tuple(counts[k] for k in nodes) for counts in (self.budgets, self.functions))
        return self._replace(budgets=budgets, functions=functions)

    def left_by(self, *layouts: Layout) -> Team:
        """The files and budgets that layouts of fewer files leave over."""
        files = self.files - sum(layout.files for layout in layouts)
        counts = zip(self.budgets, *(layout.file_counts for layout in layouts), strict=True)
        return self._replace(files=files, budgets=tuple(min(files, M - sum(used)) for M, *used in counts))

    def one_repeat(self, files: int, repeats: int, groups: Sequence[Sequence[int]]) -> Team:
        """The task of one of `repeats` layouts of `files` files, once these groups take all other files."""
        budgets = list(self.budgets)
        weights = [sum(budgets[k] for k in group) for group in groups]
        for group, rest in zip(groups, apportion(self.files - repeats * files, weights), strict=True):
            for k, taken in zip(group, apportion(rest, [budgets[k] for k in group]), strict=True):
                budgets[k] = min(files, (budgets[k] - taken) // repeats)
        return self._replace(files=files, budgets=tuple(budgets))

    @property
    def missing_values(self) -> int:
        """How many values the nodes lack, if each maps all that it may."""
        return sum(W * (self.files - M) for M, W in zip(self.budgets, self.functions, strict=True))


class Layout(Protocol):
    @property
    def method(self) -> str:
        """How the files are placed or sent, as a phrase such as ``by a linear program``."""

    @property
    def copies(self) -> tuple[int, int]:
        """The fewest and the most nodes that map one file."""

    @property
    def files(self) -> int: ...

    @property
    def file_counts(self) -> Sequence[int]: ...

    def symbols(self, pieces: int) -> int: ...

    def maps(self, node: int) -> Iterable[range]: ...

    def exchanges(self, pieces: int) -> Iterator[Exchange]: ...

    def add_traffic(self, tally: Tally, pieces: int) -> None:
        """Add what the messages of `exchanges` come to, without making them."""


Teams = Sequence[tuple[Sequence[int], Sequence[Layout]]]
"""For each team, its nodes, and layouts that take the files one after another."""


def require_listable(batches: int) -> None:
    if batches > MAX_SUB_BATCHES:
        raise LimitError(
            f"this plan has more than {MAX_SUB_BATCHES:,} batches of files, which is the limit for listing "
            "them; plan it with fewer files"
        )


def cheapest_pieces(layouts: Sequence[Layout], most: int) -> tuple[Fraction, int]:
    """The least that these layouts send, in whole values, and the fewest pieces that achieve it."""
    return min(
        (Fraction(sum(x.symbols(pieces) for x in layouts), pieces), pieces) for pieces in range(1, most + 1)
    )


@dataclass(frozen=True)
class TeamDesign:
    """Teams side by side, as the `Design` of a plan."""

    teams: Teams
    functions: Sequence[int]
    pieces: int

    @cached_property
    def symbol_count(self) -> int:
        return sum(layout.symbols(self.pieces) for _, layouts in self.teams for layout in layouts)

    @cached_property
    def file_counts(self) -> list[int]:
        counts = [0] * len(self.functions)
        for nodes, layout, _ in self._layouts():
            for k, count in zip(nodes, layout.file_counts, strict=True):
                counts[k] += count
        return counts

    @cached_property
    def traffic(self) -> Traffic:
        sent, received = [0] * len(self.functions), [0] * len(self.functions)
        messages = groups = 0
        counted: dict[tuple[int, ...], Traffic] = {}  # Equal teams have the very same layouts.
        for nodes, layouts in self.teams:
            if (key := tuple(map(id, layouts))) not in counted:
                tally = Tally()
                for layout in layouts:
                    layout.add_traffic(tally, self.pieces)
                counted[key] = tally.total(len(nodes))
            for i, k in enumerate(nodes):
                sent[k], received[k] = counted[key].sent[i], counted[key].received[i]
            messages, groups = messages + counted[key].messages, groups + counted[key].groups
        return Traffic(tuple(sent), tuple(received), messages, groups)

    def maps(self, node: int) -> tuple[range, ...]:
        held = (
            range(first + files.start, first + files.stop)
            for nodes, layout, first in self._layouts()
            if node - 1 in nodes
            for files in layout.maps(nodes.index(node - 1))
        )
        return joined(sorted(held, key=lambda files: files.start))

    def transmissions(self) -> Iterator[Transmission]:
        reduces = consecutive(self.functions)
        for nodes, layout, first in self._layouts():
            for exchange in layout.exchanges(self.pieces):
                for sender, blocks in exchange.messages():
                    parts = (
                        Part(
                            nodes[k] + 1,
                            reduces[nodes[k]],
                            range(first + files.start, first + files.stop),
                            range(start + 1, stop + 1),
                        )
                        for k, (files, start, stop) in blocks
                    )
                    yield Transmission(nodes[sender] + 1, tuple(parts))

    def _layouts(self) -> Iterator[tuple[Sequence[int], Layout, int]]:
        """Each layout, with the nodes of its team and the number of its first file."""
        for nodes, layouts in self.teams:
            for layout, first in zip(
                layouts, accumulate((x.files for x in layouts), initial=1), strict=False
            ):
                yield nodes, layout, first
