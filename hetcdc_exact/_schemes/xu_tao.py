"""Xu and Tao's scheme (Section III-B) for a given N and Q, with files held as ranges."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from hetcdc_exact._schemes.shared.construction import joined
from hetcdc_exact._schemes.shared.design import MAX_SUB_BATCHES, Part, Proposal, Transmission, consecutive
from hetcdc_exact._schemes.shared.rounding import batch_counts, file_budgets
from hetcdc_exact._schemes.shared.traffic import Tally, Traffic
from hetcdc_exact.cluster import Allocation
from hetcdc_exact.errors import LimitError
from hetcdc_exact.load import communication_load
from hetcdc_exact.sizes import min_files

if TYPE_CHECKING:
    from hetcdc_exact._schemes.xu_tao_placement import Counts, Group, Grouping


@dataclass(frozen=True)
class PaperDesign:
    counts: Counts
    grouping: Grouping
    pieces: int = 1

    @property
    def file_counts(self) -> Sequence[int]:
        return self.counts.budgets

    @cached_property
    def symbol_count(self) -> int:
        return self.grouping.symbols + self.counts.unicast_symbols()

    @cached_property
    def traffic(self) -> Traffic:
        functions, unicasts = self.counts.functions, Tally()
        for owner, batch in enumerate(self.counts.batches):
            for k in (k for k in self._low_nodes if k != owner and batch and functions[k]):
                unicasts.add_unicast(owner, k, batch * functions[k])
        return self.grouping.traffic(functions, unicasts)

    def maps(self, node: int) -> tuple[range, ...]:
        k = node - 1
        group = next((group for group in self.grouping.groups if k in group.nodes), None)
        held: list[range] = []
        for owner, batch in enumerate(self._batches):
            if owner == k:
                held.append(batch)
            elif group:
                bit = 1 << group.nodes.index(k)
                held += (files for nodes, files in self._sub_batches(group, owner).items() if nodes & bit)
        return joined(held)

    def transmissions(self) -> Iterator[Transmission]:
        """Every non-empty message, by sender: the unicasts to LowCL nodes, then the multicasts."""
        reduces = consecutive(self.counts.functions)
        for owner, batch in enumerate(self._batches):
            for k in self._low_nodes:
                if k != owner and batch and reduces[k]:
                    yield Transmission(owner + 1, (Part(k + 1, reduces[k], batch),))
            for group in self.grouping.groups:
                sub_batches = self._sub_batches(group, owner)
                receivers = [(1 << j, k) for j, k in enumerate(group.nodes) if reduces[k] and k != owner]
                audiences = {nodes | bit for nodes in sub_batches for bit, _ in receivers if not nodes & bit}
                for audience in sorted(audiences):
                    parts = (
                        Part(k + 1, reduces[k], sub_batches[audience ^ bit])
                        for bit, k in receivers
                        if audience & bit and audience ^ bit in sub_batches
                    )
                    yield Transmission(owner + 1, tuple(parts))

    @cached_property
    def _batches(self) -> tuple[range, ...]:
        return consecutive(self.counts.batches)

    @cached_property
    def _low_nodes(self) -> list[int]:
        high = {k for group in self.grouping.groups for k in group.nodes}
        return [k for k in range(len(self.file_counts)) if k not in high]

    def _sub_batches(self, group: Group, owner: int) -> dict[int, range]:
        split = group.split(owner)
        return dict(zip(split, consecutive(list(split.values()), self._batches[owner].start), strict=True))


def paper_design(allocation: Allocation, files: int | None, functions: Sequence[int]) -> Proposal:
    """The scheme for N `files`, by default the least. It is `exact` if no file was rounded or grouped."""
    # This loads NumPy, which a program that only checks schedules does not need.
    from hetcdc_exact._schemes.xu_tao_placement import best_placement, place

    counts, is_exact = _counts(allocation, files, functions)
    exact = place(counts, [counts.high_nodes()]) if is_exact else None
    grouping = exact or best_placement(counts)
    design, groups = PaperDesign(counts, grouping), [group.nodes for group in grouping.groups]
    return Proposal(design, sum(counts.batches), "Xu and Tao's scheme", groups, exact is not None)


def paper_is_sure_to_lose(
    allocation: Allocation, files: int | None, functions: Sequence[int], load: Fraction
) -> bool:
    """Whether `paper_design` is proved to have a higher load than this, without building it."""
    from hetcdc_exact._schemes.xu_tao_bound import sure_to_send_more

    (counts, is_exact), Q = _counts(allocation, files, functions), sum(functions)
    if is_exact:
        return communication_load(allocation, [Fraction(W, Q) for W in functions]) > load
    return sure_to_send_more(counts, load * Q * sum(counts.batches) - counts.unicast_symbols())


def _counts(allocation: Allocation, files: int | None, functions: Sequence[int]) -> tuple[Counts, bool]:
    """The nodes' whole numbers at N `files`, and whether the scheme can be built there unrounded."""
    from hetcdc_exact._schemes.xu_tao_placement import Counts

    least = min_files(allocation)
    N = files or least
    budgets = file_budgets(allocation.m, N)
    counts = Counts(budgets, batch_counts(budgets, N), functions)
    if N % least:
        return counts, False
    high = counts.high_nodes()
    sub_batches = sum(1 << len(high) - (k in high) for k, size in enumerate(counts.batches) if size)
    if sub_batches > MAX_SUB_BATCHES and files is None:
        raise LimitError(
            f"with {len(high)} HighCL nodes, the exact scheme has more than {MAX_SUB_BATCHES:,} "
            "sub-batches, which is the limit; give a number of files to get a rounded plan"
        )
    return counts, sub_batches <= MAX_SUB_BATCHES
