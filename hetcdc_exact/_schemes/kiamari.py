"""Kiamari, Wang and Avestimehr's optimum for three nodes with the even assignment (a reconstruction).

A file at one node costs two unicasts. A file at two nodes is wanted by the third, and two such values travel
in one XOR whenever different nodes want them. Nodes are indexed from 0 in this module.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import lcm

from hetcdc_exact._numbers.text import Displayed, short_text
from hetcdc_exact._schemes.shared.construction import Construction
from hetcdc_exact._schemes.shared.exchanges import Batches, by_counting
from hetcdc_exact._schemes.shared.rounding import file_budgets
from hetcdc_exact._schemes.shared.scheme import NotApplicableError, Scheme, Shares
from hetcdc_exact.errors import InputError, LimitError

NAME = "kiamari"
MAX_SEARCH_FILES = 200
"""The largest N at which every placement is tried."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Placement(Displayed):
    """How many files lie at each set of the three nodes.

    `only[k]` files are at the node of index k alone, `all_but[k]` at the other two, and `everywhere` at
    all three.
    """

    only: tuple[int, ...]
    all_but: tuple[int, ...]
    everywhere: int

    @property
    def files(self) -> int:
        """N."""
        return sum(self.only) + sum(self.all_but) + self.everywhere

    @property
    def load(self) -> Fraction:
        """3L = 2(s_1 + s_2 + s_3) + max((s_12 + s_13 + s_23)/2, s_12, s_13, s_23), in shares of N."""
        return Fraction(_halves_sent(self.only, self.all_but), 6 * self.files)


def formula(m: Shares) -> Scheme:
    """3L = max((7 − 3S)/2, 3 − m_1 − S, (3 − S)/2, 1 − m_1), with S = Σm and m_1 the smallest load."""
    _require_three(m)
    S, m_1 = sum(m, Fraction()), min(m)
    N = lcm(*(m_k.denominator for m_k in m))
    # A lone file at two nodes has no partner for its XOR. Doubling N gives it one, unless an m_k is 0.
    lone_pair = (S - 1) * N == 1 and m_1 > 0
    return Scheme(
        name=NAME,
        m=m,
        w=(Fraction(1, 3),) * 3,
        load=max((7 - 3 * S) / 2, 3 - m_1 - S, (3 - S) / 2, 1 - m_1) / 3,
        min_files=2 * N if lone_pair else N,
        min_functions=3,
    )


def construct(scheme: Scheme, N: int, Q: int, most_pieces: int | None) -> Construction:
    """The placement for the budgets ⌊m_k·N⌋, with values halved if that saves a symbol."""
    placement = _balanced_placement(file_budgets(scheme.m, N), N)
    sets = [(0,), (1,), (2,), (1, 2), (0, 2), (0, 1), (0, 1, 2)]
    counts = [*placement.only, *placement.all_but, placement.everywhere]
    batches: Batches = {holders: count for holders, count in zip(sets, counts, strict=True) if count}
    return by_counting(scheme, batches, Q, 2, most_pieces, range(3))


def search(m: Shares, N: int) -> Placement:
    """The cheapest of all placements of N whole files that fit m. It never sees the formula."""
    _require_three(m)
    if N > MAX_SEARCH_FILES:
        raise LimitError(f"the search over placements is limited to {MAX_SEARCH_FILES} files")
    if any((m_k * N).denominator != 1 for m_k in m):
        least = short_text(lcm(*(m_k.denominator for m_k in m)))
        raise InputError(f"every m_k·N must be whole, so N must be a multiple of {least}, not {N}")
    a, b, c = (int(m_k * N) for m_k in m)
    best = None
    for all_but in product(
        range(min(b, c, N - a) + 1), range(min(a, c, N - b) + 1), range(min(a, b, N - c) + 1)
    ):
        bc, ac, ab = all_but
        everywhere, odd = divmod(a + b + c - N - ab - ac - bc, 2)
        only = (a - ab - ac - everywhere, b - ab - bc - everywhere, c - ac - bc - everywhere)
        if not odd and min(everywhere, *only) >= 0:
            candidate = (_halves_sent(only, all_but), only, all_but, everywhere)
            if best is None or candidate < best:
                best = candidate
    assert best is not None  # Σm ≥ 1 and every m_k < 1, so some placement exists.
    return Placement(only=best[1], all_but=best[2], everywhere=best[3])


def _require_three(m: Shares) -> None:
    if len(m) != 3:
        raise NotApplicableError(NAME, f"it needs exactly 3 nodes, not {len(m)}")


def _halves_sent(only: tuple[int, ...], all_but: tuple[int, ...]) -> int:
    """The half values that a `Placement` sends, with one function at each node."""
    return 4 * sum(only) + max(sum(all_but), 2 * max(all_but))


def _balanced_placement(sizes: list[int], N: int) -> Placement:
    """As few files as possible at one node, and the three kinds of pair as equal as the sizes allow."""
    spare = sum(sizes) - N
    if spare >= N:
        return Placement(only=(0, 0, 0), all_but=tuple(N - size for size in sizes), everywhere=spare - N)
    all_but = [max(0, spare - size) for size in sizes]
    left = spare
    for done, k in enumerate(sorted(range(3), key=lambda k: -all_but[k])):
        all_but[k] = max(all_but[k], left // (3 - done))
        left -= all_but[k]
    only = tuple(size - spare + absent for size, absent in zip(sizes, all_but, strict=True))
    return Placement(only=only, all_but=tuple(all_but), everywhere=0)
