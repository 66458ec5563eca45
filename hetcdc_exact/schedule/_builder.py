"""A plan: the schedule of a scheme for a given N and Q, with files held as ranges."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain, zip_longest

from hetcdc_exact._numbers.text import decimal_text, short_text
from hetcdc_exact._schemes import by_name as schemes
from hetcdc_exact._schemes.compared import Construction
from hetcdc_exact._schemes.shared.design import MAX_ENTRIES, Design, Part, Transmission, consecutive
from hetcdc_exact._schemes.shared.rounding import spare_copies_note
from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.load import communication_load
from hetcdc_exact.schedule._model import Message, Node, Schedule, Term

_LONG_DENOMINATOR = 10_000
"""From here on, a printed plan has a decimal beside its load. Users' doctests may hold the shorter form."""


@dataclass(frozen=True, repr=False)
class Plan:
    """A scheme made concrete by `plan`. It holds files as ranges, so it stays small however large N is.

    Nodes, files and functions count from 1.

    Examples:
        >>> from hetcdc_exact.schedule import plan
        >>> small = plan("1/4,5/8,5/8", "1/2,1/4,1/4")
        >>> small.load, small.message_count, small.group_count, small.maps(1)
        (Fraction(219, 400), 7, 4, (range(1, 51),))
    """

    m: tuple[Fraction, ...]
    w: tuple[Fraction, ...]
    files: int
    functions: int
    file_counts: tuple[int, ...]
    """How many files each node maps: at most ⌊m_k·N⌋, and in the paper's scheme just that."""
    function_counts: tuple[int, ...]
    """How many functions each node reduces: w_k·Q, rounded up or down."""
    exact: bool
    """Whether nothing was rounded or grouped, so that this is the named scheme to the letter. It is false for
    `best`, which has no formula to follow."""
    scheme: str
    """The name of the scheme."""
    design: str
    """In words, how the files are placed and the values sent."""
    pieces: int
    """Into how many pieces a value is cut. A symbol is the size of one."""
    groups: tuple[tuple[int, ...], ...]
    """The sets of reducing nodes that share multicasts. The paper's exact scheme has at most one."""
    _design: Design = field(compare=False)

    @property
    def symbol_count(self) -> int:
        """How many symbols are sent in all."""
        return self._design.symbol_count

    @property
    def load(self) -> Fraction:
        """This schedule's communication load: symbols / (pieces · Q · N)."""
        return Fraction(self.symbol_count, self.pieces * self.functions * self.files)

    @property
    def sent(self) -> tuple[Fraction, ...]:
        """The part of the load that each node sends. These add up to `load`.

        Examples:
            >>> from hetcdc_exact.schedule import plan
            >>> [str(share) for share in plan("1/4,5/8,5/8", "1/2,1/4,1/4").sent]
            ['3/50', '39/160', '39/160']
        """
        whole = self.pieces * self.functions * self.files
        return tuple(Fraction(symbols, whole) for symbols in self._design.traffic.sent)

    @property
    def received(self) -> tuple[Fraction, ...]:
        """For each node, the total length of the messages of which it is a receiver, padding included.

        These add up to the load if each receiver must be sent its own copy of a multicast. That is never
        less than `uncoded_load`.

        Examples:
            >>> from hetcdc_exact.schedule import plan
            >>> [str(share) for share in plan("1/4,5/8,5/8", "1/2,1/4,1/4").received]
            ['3/8', '3/32', '3/32']
        """
        whole = self.pieces * self.functions * self.files
        return tuple(Fraction(symbols, whole) for symbols in self._design.traffic.received)

    @property
    def message_count(self) -> int:
        """How many messages `transmissions` gives. They are counted without being made."""
        return self._design.traffic.messages

    @property
    def group_count(self) -> int:
        """How many different sets of nodes are the sender and the receivers of a message."""
        return self._design.traffic.groups

    @property
    def ideal_load(self) -> Fraction:
        """Theorem 1's load L_A(m, w), with w scaled to sum to 1. Other schemes can send less."""
        total = sum(self.w)
        return communication_load(self.m, [share / total for share in self.w])

    @cached_property
    def lower_bound(self) -> Fraction | None:
        """A certified bound on the load of any scheme for m, and for w as it was rounded to Q functions.

        It is None for `woolsey-cascaded`, which gives a function several reducers.
        """
        from hetcdc_exact._least_load.least import SCHEDULE_BUDGET, certified_lower

        shares = [Fraction(count, self.functions) for count in self.function_counts]
        return None if self._cascaded else certified_lower(self.m, shares, budget=SCHEDULE_BUDGET)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Why the load may be further from `lower_bound` than it need be. Most plans have none."""
        found = [spare_copies_note(self.m, self.files), None if self._cascaded else _solver_note(self.scheme)]
        return tuple(filter(None, found))

    @property
    def uncoded_load(self) -> Fraction:
        """The load if every missing value of this placement were unicast: Σ W_k·(N − M_k) / (Q · N)."""
        return Fraction(self._needs, self.functions * self.files)

    @property
    def single_copy_load(self) -> Fraction:
        """The load if each file were mapped only once, and values were unicast: Σ w_k·(1 − m_k/Σm).

        The nodes then map in proportion to their m, and reduce the same whole functions as in this plan.

        Examples:
            >>> from hetcdc_exact.schedule import plan
            >>> plan("4x1/2").single_copy_load
            Fraction(3, 4)
        """
        copies = sum(self.m, Fraction())
        lacked = (W * (1 - m_k / copies) for m_k, W in zip(self.m, self.function_counts, strict=True))
        return sum(lacked, Fraction()) / self.functions

    def maps(self, node: int) -> tuple[range, ...]:
        """The files that a node maps, as ascending ranges that do not touch.

        Raises:
            InputError: if there is no such node.
            LimitError: if the plan has too many batches of files to list.
        """
        return self._design.maps(self._known(node))

    def reduces(self, node: int) -> Sequence[int]:
        """The functions that a node reduces: a range, except in `woolsey-cascaded`."""
        if self._cascaded:
            return tuple(chain.from_iterable(self._cascaded.reduces(self._known(node))))
        return self._reduces[self._known(node) - 1]

    def transmissions(self) -> Iterator[Transmission]:
        """Every non-empty message. The paper's scheme gives them by sender, with the unicasts first."""
        return self._design.transmissions()

    def to_schedule(self, *, receivers: bool = False) -> Schedule:
        """The plan written out term by term, to check, run or save.

        Args:
            receivers: whether each message lists the nodes that it is for, and so is saved in format 2.

        Raises:
            LimitError: past 10,000,000 terms, mapped files and functions together.

        Examples:
            >>> from hetcdc_exact.schedule import plan
            >>> plan("2x1/2").to_schedule(receivers=True).messages[0]
            Message(sender=1, symbols=(((2, 1, 1),),), receivers=(2,))
        """
        terms = self._cascaded.term_count if self._cascaded else self.pieces * self._needs
        entries = terms + sum(self.file_counts) + self.functions
        if entries > MAX_ENTRIES:
            raise LimitError(
                f"written out, this schedule has {short_text(entries)} entries (terms, mapped files and "
                f"functions), and the limit is {MAX_ENTRIES:,}; {size_advice(self, entries, MAX_ENTRIES)}"
            )
        nodes = [
            Node([n for files in self.maps(k) for n in files], self.reduces(k))
            for k in range(1, len(self.m) + 1)
        ]
        with collector_paused():
            return Schedule(
                files=self.files,
                functions=self.functions,
                pieces=self.pieces,
                nodes=nodes,
                messages=self._messages(nodes, receivers),  # type: ignore[arg-type]
            )

    def __repr__(self) -> str:
        kind = (
            ("exact" if self.exact else "rounded") if self.scheme.startswith(schemes.PAPER) else self.scheme
        )
        decimal = f", ~{decimal_text(self.load)}" if self.load.denominator >= _LONG_DENOMINATOR else ""
        return (
            f"<Plan: {len(self.m)} nodes, {short_text(self.files)} files, {short_text(self.functions)} "
            f"functions, load {short_text(self.load)} ({kind}{decimal})>"
        )

    @cached_property
    def _reduces(self) -> tuple[range, ...]:
        return consecutive(self.function_counts)

    @property
    def _cascaded(self) -> Construction | None:
        design = self._design
        return design if isinstance(design, Construction) and design.scheme.reducers > 1 else None

    @property
    def _may_choose_files(self) -> bool:
        return True

    @property
    def _needs(self) -> int:
        return sum(W * (self.files - M) for M, W in zip(self.file_counts, self.function_counts, strict=True))

    def _known(self, node: int) -> int:
        if not 1 <= node <= len(self.m):
            raise InputError(f"node {node} is not between 1 and {len(self.m)}")
        return node

    def _messages(self, nodes: Sequence[Node], listed: bool) -> Iterator[Message]:
        # A cascaded part names one of its receivers, and is also for its function's other reducers.
        roles = [(set(node.maps), set(node.reduces)) for node in nodes] if listed and self._cascaded else []
        for sent in self.transmissions():
            streams = (_terms(part, self.pieces) for part in sent.parts)
            symbols = [tuple(filter(None, terms)) for terms in zip_longest(*streams)]
            receivers = {part.receiver for part in sent.parts}
            for k, (maps, reduces) in enumerate(roles, 1):
                if any(q in reduces and n not in maps for symbol in symbols for q, n, _ in symbol):
                    receivers.add(k)
            yield Message(sent.sender, symbols, sorted(receivers) if listed else None)


def _solver_note(scheme: str) -> str | None:
    from hetcdc_exact._solvers.highs import SolverMissingError, loaded

    try:
        loaded()
    except SolverMissingError as error:
        worse = "a better plan and a higher lower bound" if scheme == "best" else "a higher lower bound"
        return f"No linear program was solved: {error}. With it, there may be {worse}."
    return None


def size_advice(large: Plan, size: int, limit: int) -> str:
    """Name N and Q, and say which to lower so that `size`, which grows with their product, fits `limit`."""
    N, Q, K = large.files, large.functions, len(large.m)
    cut = f", in {short_text(large.pieces)} pieces a value" * (large.pieces > 1)
    ways = []
    if size <= limit * large.pieces:
        ways.append(f"--pieces {limit * large.pieces // size}")
    if Q * limit // size >= K:
        ways.append(f"--functions {_round(Q * limit // size)}, which rounds w")
    if N * limit // size >= K and large._may_choose_files:
        ways.append(f"--files {_round(N * limit // size)}")
    fewer_files = "--files" if large._may_choose_files else "a placement of fewer files"
    advice = "try " + ", or ".join(ways) if ways else f"lower both, with {fewer_files} and --functions"
    return f"it has N = {_grouped(N)} files and Q = {_grouped(Q)} functions{cut}: {advice}"


def _grouped(count: int) -> str:
    return f"{count:,}" if count < 10**15 else short_text(count)


def _round(most: int) -> int:
    """A number with one or two significant digits, a little under `most` to leave room for rounding."""
    most -= most // 20
    unit = 10 ** max(0, len(str(most)) - 2)
    return int(most // unit * unit)


def _terms(part: Part, pieces: int) -> Iterable[Term]:
    if part.span is None:
        return ((q, n, 1) for q in part.functions for n in part.files)
    q, n, row = part.functions.start, part.files.start, len(part.files) * pieces
    positions = range(part.span.start - 1, part.span.stop - 1)
    return ((q + i // row, n + i % row // pieces, 1 + i % pieces) for i in positions)
