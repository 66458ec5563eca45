"""The problem: take whole numbers of items so as to maximise (room − their size)·(base + their gain)."""

from collections.abc import Sequence
from typing import NamedTuple


class Item(NamedTuple):
    """A class of equal nodes. Its size (m) and its gain (w) are positive."""

    size: int
    gain: int
    copies: int


class Problem(NamedTuple):
    """The items are in descending order of gain/size."""

    items: Sequence[Item]
    room: int
    base: int

    def state(self, taken: Sequence[int]) -> tuple[int, int]:
        """Return the two factors of the objective."""
        pairs = list(zip(self.items, taken, strict=True))
        return self.room - sum(i.size * n for i, n in pairs), self.base + sum(i.gain * n for i, n in pairs)

    def value(self, taken: Sequence[int]) -> int:
        room, gain = self.state(taken)
        return room * gain

    def greedy(self) -> tuple[list[int], int]:
        """Take whole items up to the maximum of the relaxation, in which items may be cut.

        Return the numbers taken, and the index of the first class that is not taken whole.
        """
        taken = [0] * len(self.items)
        room, gained = self.room, self.base
        for index, (size, gain, copies) in enumerate(self.items):
            taken[index] = count = max(0, min(copies, (room * gain - gained * size) // (2 * size * gain)))
            if count < copies:
                return taken, index
            room, gained = room - size * count, gained + gain * count
        return taken, len(taken)

    def step_cost(self) -> int:
        """Return the steps that one candidate is charged: 1, unless the numbers are long."""
        gain = max([self.base, *(item.gain for item in self.items)])
        a, b = self.room.bit_length(), gain.bit_length()
        return 1 + (a + 64) * (b + 64) // 200_000


class Solution(NamedTuple):
    """The best numbers found, their value, and a value that no others exceed."""

    taken: list[int]
    value: int
    upper: int
