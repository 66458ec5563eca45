"""Xu and Tao's scheme (Section III-B) for a given N and Q, with files held as ranges."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import product, zip_longest

from hetcdc_exact._text import short_text
from hetcdc_exact.assignment import function_assignment
from hetcdc_exact.cluster import Cluster, allocate
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.load import communication_load
from hetcdc_exact.rational import Number, Vector, to_integer
from hetcdc_exact.schedule._designs.model import Part, Transmission, consecutive
from hetcdc_exact.schedule._model import Message, Node, Schedule
from hetcdc_exact.schedule._placement import MAX_SUB_BATCHES, Counts, Group, Grouping, best_placement, place
from hetcdc_exact.schedule._rounding import batch_counts, file_budgets, function_counts
from hetcdc_exact.sizes import min_files, min_functions

MAX_PLAN_NODES = 500
MAX_ENTRIES = 10_000_000
"""The most terms, mapped files and functions, taken together, that a plan will write out."""


@dataclass(frozen=True, repr=False)
class Plan:
    """The scheme made concrete by `plan`. Nodes, files and functions count from 1."""

    m: tuple[Fraction, ...]
    w: tuple[Fraction, ...]
    files: int
    functions: int
    file_counts: tuple[int, ...]
    """How many files each node maps: ⌊m_k·N⌋."""
    function_counts: tuple[int, ...]
    """How many functions each node reduces: w_k·Q, rounded up or down."""
    exact: bool
    """Whether nothing was rounded or grouped, so that this is the paper's scheme to the letter."""
    _batches: tuple[range, ...] = field(compare=False)
    _placement: Grouping = field(compare=False)

    @cached_property
    def symbol_count(self) -> int:
        """How many symbols are sent in all."""
        return self._placement.symbols + sum(self._needs(k) for k in self._low_nodes)

    @property
    def load(self) -> Fraction:
        """This schedule's communication load."""
        return Fraction(self.symbol_count, self.functions * self.files)

    @property
    def ideal_load(self) -> Fraction:
        """Theorem 1's load L_A(m, w), which needs a multiple of the least N and of the least Q."""
        return communication_load(self.m, self.w)

    @property
    def uncoded_load(self) -> Fraction:
        """The load if every missing value of this same placement were unicast."""
        return Fraction(self._term_count, self.functions * self.files)

    @property
    def groups(self) -> tuple[tuple[int, ...], ...]:
        """The sets of reducing HighCL nodes that share multicasts. The paper's scheme has at most one."""
        groups = (sorted(k + 1 for k in g.nodes if self.function_counts[k]) for g in self._placement.groups)
        return tuple(sorted(tuple(group) for group in groups if group))

    def maps(self, node: int) -> tuple[range, ...]:
        """The files that a node maps, as ascending ranges that do not touch."""
        k = self._position(node)
        group = next((group for group in self._placement.groups if k in group.nodes), None)
        merged: list[range] = []
        for owner, batch in enumerate(self._batches):
            held = [batch] if owner == k and batch else []
            if owner != k and group:
                held = [
                    files for holders, files in self._sub_batches(group, owner).items() if holders >> k & 1
                ]
            for files in held:
                start = merged.pop().start if merged and merged[-1].stop == files.start else files.start
                merged.append(range(start, files.stop))
        return tuple(merged)

    def reduces(self, node: int) -> range:
        """The functions that a node reduces."""
        return self._reduces[self._position(node)]

    def transmissions(self) -> Iterator[Transmission]:
        """Every non-empty message, by sender: the unicasts to LowCL nodes, then the multicasts."""
        for owner, batch in enumerate(self._batches):
            for k in self._low_nodes:
                if k != owner and batch and self._reduces[k]:
                    yield Transmission(owner + 1, (Part(k + 1, self._reduces[k], batch),))
            for group in self._placement.groups:
                sub_batches = self._sub_batches(group, owner)
                receivers = sorted(k for k in group.nodes if self._reduces[k])
                for audience in sorted(group.message_lengths(owner, self.function_counts)):
                    parts = (
                        Part(k + 1, self._reduces[k], sub_batches[audience ^ 1 << k])
                        for k in receivers
                        if audience >> k & 1 and audience ^ 1 << k in sub_batches
                    )
                    yield Transmission(owner + 1, tuple(parts))

    def to_schedule(self) -> Schedule:
        """The plan written out term by term, to check, run or save. Refused past 10,000,000 entries."""
        entries = self._term_count + sum(self.file_counts) + self.functions
        if entries > MAX_ENTRIES:
            raise LimitError(
                f"written out, this schedule has {short_text(entries)} entries (terms, mapped files and "
                f"functions), and the limit is {MAX_ENTRIES:,}; plan it with fewer files or functions"
            )
        nodes = range(1, len(self.m) + 1)
        return Schedule(
            files=self.files,
            functions=self.functions,
            nodes=[Node([n for files in self.maps(k) for n in files], self.reduces(k)) for k in nodes],
            messages=map(_message, self.transmissions()),  # type: ignore[arg-type]
        )

    def __repr__(self) -> str:
        return (
            f"<Plan: {len(self.m)} nodes, {short_text(self.files)} files, {short_text(self.functions)} "
            f"functions, load {short_text(self.load)} ({'exact' if self.exact else 'rounded'})>"
        )

    @cached_property
    def _reduces(self) -> tuple[range, ...]:
        return consecutive(self.function_counts, 1)

    @cached_property
    def _low_nodes(self) -> list[int]:
        high = {k for group in self._placement.groups for k in group.nodes}
        return [k for k in range(len(self.m)) if k not in high]

    @property
    def _term_count(self) -> int:
        return sum(map(self._needs, range(len(self.m))))

    def _needs(self, k: int) -> int:
        return self.function_counts[k] * (self.files - self.file_counts[k])

    def _position(self, node: int) -> int:
        if not 1 <= node <= len(self.m):
            raise InputError(f"node {node} is not between 1 and {len(self.m)}")
        return node - 1

    def _sub_batches(self, group: Group, owner: int) -> dict[int, range]:
        split = group.splits[owner]
        order = sorted(split)
        ranges = consecutive([split[holders] for holders in order], self._batches[owner].start)
        return dict(zip(order, ranges, strict=True))


def plan(
    m: Cluster, w: Vector = "even", *, files: Number | None = None, functions: Number | None = None
) -> Plan:
    """The scheme's schedule for N `files` and Q `functions`; by default the least at which it is exact.

    For any other N and Q, files and functions are rounded to whole ones. Every file is then still mapped,
    and node k maps ⌊m_k·N⌋ of them. If that cannot cover N, the error names the nearest N that works.

    >>> m, w = ["1/5", "1/3", "1/3", "1/2"], ["1/8", "1/4", "1/6", "11/24"]
    >>> plan(m, w)
    <Plan: 4 nodes, 39930 files, 24 functions, load 4171/7260 (exact)>
    >>> plan(m, w, files=100).file_counts
    (20, 33, 33, 50)
    """
    allocation = allocate(m)
    loads, shares = allocation.m, function_assignment(allocation, w)
    if len(loads) > MAX_PLAN_NODES:
        raise LimitError(f"a plan can have at most {MAX_PLAN_NODES} nodes, not {len(loads):,}")
    least_files, least_functions = min_files(allocation), min_functions(allocation, shares)
    N = least_files if files is None else to_integer(files, "the number of files", least=1)
    Q = least_functions if functions is None else to_integer(functions, "the number of functions", least=1)
    budgets = file_budgets(loads, N)
    counts = Counts(budgets, batch_counts(budgets, N), function_counts(loads, shares, Q))

    placement = None
    if N % least_files == 0:
        high = counts.high_nodes()
        sub_batches = sum(1 << len(high) - (k in high) for k, size in enumerate(counts.batches) if size)
        if sub_batches <= MAX_SUB_BATCHES:
            placement = place(counts, [high])
        elif files is None:
            raise LimitError(
                f"with {len(high)} HighCL nodes, the exact scheme has more than {MAX_SUB_BATCHES:,} "
                "sub-batches, which is the limit; give a number of files to get a rounded plan"
            )
    return Plan(
        m=loads,
        w=shares,
        files=N,
        functions=Q,
        file_counts=tuple(budgets),
        function_counts=tuple(counts.functions),
        exact=placement is not None and Q % least_functions == 0,
        _batches=consecutive(counts.batches, 1),
        _placement=placement or best_placement(counts),
    )


def _message(transmission: Transmission) -> Message:
    streams = (product(part.functions, part.files) for part in transmission.parts)
    return Message(transmission.sender, [tuple(filter(None, terms)) for terms in zip_longest(*streams)])
