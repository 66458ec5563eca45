"""Write numbers and lists in Coq's syntax, and refuse a project that Coq would take too long to check.

The work of that check, the *replay*, is estimated in *steps*. Coq's integers are lists of bits, and a step is
the work for one pair of bits in a product. The estimates are rough. One that is too low lets a slow replay
through, and one that is too high refuses a quick one. Neither can make a proof wrong. docs/optimum-coq.md
says what can be replayed.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from math import lcm
from typing import NamedTuple, TypeVar

from hetcdc_exact.errors import LimitError

T = TypeVar("T")

MAX_BITS = 20_000
"""The most bits in one number. Coq nests a term for each bit, and overflows a stack of 8 MiB by 34,000."""
MAX_STEPS = 14 * 10**9
"""The most steps for both bounds together.

They take about 200 seconds, which leaves time to compile the library within five minutes.
"""
READING_STEPS = 1_000
"""The steps that Coq takes to parse, type and compile one bit of a number."""
BITS_PER_COUNT = 3
"""Reading a small number, such as a set's count of nodes from one pool, costs as much as this many bits."""
STEPS_PER_RUN = 10
"""Coq looks up a node by going through the ``runs`` of equal nodes, at about this many steps for each."""
LOWER_SCALINGS, UPPER_SCALINGS = 3, 2
"""How many times the check of each bound spends ``Nodes.scaling_steps``."""
_MOST_ROWS = 1_000
"""The most items in one written list. Coq parses a list by recursion, so a long one needs a deep stack."""
_SHORT_BITS = 64
"""A number of up to this many bits is written in decimal, which is easier for people to read."""
_SIMPLER = "--budget 0 gives the wider bounds that need no program"


class Nodes(NamedTuple):
    """A cluster, with m and w in whole multiples of 1/``parts``, as Coq rounds them."""

    parts: int
    m: Sequence[int]
    w: Sequence[int]
    scaling_steps: int
    """The steps that Coq takes to look up every node's m or w, and to multiply it by ``parts``."""


def refusal(reason: str) -> LimitError:
    """Return the error which tells the user that no project is written, and why."""
    return LimitError(f"no Coq project is written, as {reason}")


def unknown_method(side: str, method: str) -> LimitError:
    """Return the error for evidence that only the Python checker takes."""
    return refusal(f"Coq has no checker for the {side} bound's method ({method}); {_SIMPLER}")


class Work:
    """A running total of the steps that the replay is estimated to take."""

    def __init__(self) -> None:
        self.steps = 0

    def add(self, side: str, steps: int) -> None:
        """Add steps for the "lower" or the "upper" bound. Raise ``LimitError`` past ``MAX_STEPS``."""
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise refusal(
                f"the {side} bound takes the replay to about {self.steps:,} steps, "
                f"and the limit is {MAX_STEPS:,}; {_SIMPLER}"
            )


def common_denominator(numbers: Iterable[Fraction], what: str) -> int:
    """Return the numbers' least common denominator.

    Raise ``LimitError`` as soon as it is over ``MAX_BITS`` long. ``what`` names the numbers in that error.
    """
    unit = 1
    for denominator in {x.denominator for x in numbers}:
        if (unit := lcm(unit, denominator)).bit_length() > MAX_BITS:
            raise refusal(f"the common denominator of {what} is past the limit of {MAX_BITS:,} bits")
    return unit


def integer(n: int) -> str:
    """Write an integer for Coq. A long one is in hexadecimal, which Coq reads in linear time.

    >>> integer(-12), integer(2**68)
    ('(-12)', '0x100000000000000000')
    """
    if n.bit_length() > MAX_BITS:
        raise refusal(f"a number of the evidence is past the limit of {MAX_BITS:,} bits")
    text = hex(n) if n.bit_length() > _SHORT_BITS else str(n)
    return f"({text})" if n < 0 else text


def fraction(x: Fraction) -> str:
    """Write a fraction in Coq's type Q of rational numbers."""
    return f"({integer(x.numerator)} # {integer(x.denominator)})"


def index(n: int) -> str:
    """Write a pool's index in Coq's type nat of natural numbers."""
    return f"{n}%nat"


def integers(numbers: Iterable[int]) -> str:
    """Write a Coq list of integers, on one line."""
    return f"[{'; '.join(map(integer, numbers))}]"


def rows(items: Iterable[str]) -> str:
    """Write a Coq list with a line for each item. A long one is written as several, joined by ``concat``."""
    lines = list(items)
    if len(lines) > _MOST_ROWS:
        return f"(concat {rows(rows(lines[i : i + _MOST_ROWS]) for i in range(0, len(lines), _MOST_ROWS))})"
    return "[" + ";".join(f"\n    {line}" for line in lines) + "]"


def runs(values: Iterable[T]) -> list[tuple[int, T]]:
    """Return a pair for each run of equal neighbours: the position of its end, from 1, and its value.

    >>> runs("aaab")
    [(3, 'a'), (4, 'b')]
    """
    found, last = [], 0
    for value, run in groupby(values):
        last += len(list(run))
        found.append((last, value))
    return found


def by_runs(values: Sequence[tuple[int, str]]) -> str:
    """Write a Coq function that gives each node its run's value. ``values`` is as ``runs`` returns it."""
    return f"by_runs {rows(f'({last}, {term})' for last, term in values[:-1])} {values[-1][1]}"
