"""What all the groups of a product form send, with no group listed. See docs/evidence/product.md.

Write x(G) for the product of the factors in a group G. A member with a factor wants σ·y·x(G), where y = w/x,
and a named member wants a fixed multiple of x(G). A group of n + 1 members sends the greater of its longest
want and 1/n of all its wants. So all that matters of a group is x(G), its greatest y and the sum of its y.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple


class Member(NamedTuple):
    """A node that has a factor."""

    y: int
    x: int


class Groups(NamedTuple):
    """All the groups that have certain named nodes, and ``size`` nodes with a factor."""

    size: int
    scale: int
    """σ of the sets that a member with a factor leaves behind: that member wants scale·y·x(G)."""
    named_wants: Sequence[int]
    """What each named member wants, over x(G)."""

    @property
    def others(self) -> int:
        """n, the number of members less one."""
        return self.size + len(self.named_wants) - 1


def sent_by_groups(members: Sequence[Member], kinds: Sequence[Groups], grid: int) -> Fraction:
    """Return at least what all these groups send.

    The members are taken in ascending y. Each group is counted at its last member, whose y is its greatest.
    """
    # These are n times what is sent, to keep them whole. A group of named nodes alone has x(G) = 1.
    sent = [0 if g.size else max(g.others * max(g.named_wants), sum(g.named_wants)) for g in kinds]
    if members:
        earlier = _EarlierSets(members, max(g.size for g in kinds) - 1, grid)
        for last in sorted(members):
            for i, groups in enumerate(kinds):
                if groups.size:
                    sent[i] += earlier.sent_with(last, groups)
            earlier.add(last)
    return sum((Fraction(total, g.others) for total, g in zip(sent, kinds, strict=True)), Fraction(0))


class _EarlierSets:
    """The sets of the members so far, by their size and the sum of their y.

    To keep those sums few, each y is spread over the two nearest of the points lowest + j·step, with no
    smaller a mean. What a group sends is convex and rising in y, so this can only raise the total.
    """

    def __init__(self, members: Sequence[Member], largest: int, grid: int) -> None:
        self._grid, self._lowest = grid, min(members).y
        self._step = (max(members).y - self._lowest) // max(1, grid) + 1
        self._products = [[int(s == 0)] + [0] * (s * grid) for s in range(largest + 1)]
        """At [s][j]: the sum of x(S) over the sets S of s members whose y add up to s·lowest + j·step."""

    def sent_with(self, last: Member, groups: Groups) -> int:
        """Return n times what is sent in those of the groups that end with ``last``."""
        longest = groups.others * max([groups.scale * last.y, *groups.named_wants])
        # With no grid, every earlier member counts with the y of the last, which is no smaller than its own.
        sum_of_y = last.y + (groups.size - 1) * (self._lowest if self._grid else last.y)
        all_wants, rise = groups.scale * sum_of_y + sum(groups.named_wants), groups.scale * self._step
        products = self._products[groups.size - 1]
        return last.x * sum(p * max(longest, all_wants + j * rise) for j, p in enumerate(products) if p)

    def add(self, member: Member) -> None:
        """Take in the sets that have this member. Its factor is split between the points around its y."""
        point, rest = divmod(member.y - self._lowest, self._step) if self._grid else (0, 0)
        above = -(-member.x * rest // self._step)
        for s in range(len(self._products) - 1, 0, -1):  # From the top, so that no set gets the member twice.
            fewer, more = self._products[s - 1], self._products[s]
            for j, part in ((point, member.x - above), (point + 1, above)):
                if part:
                    stop = j + len(fewer)
                    more[j:stop] = [p + part * q for p, q in zip(more[j:stop], fewer, strict=True)]
