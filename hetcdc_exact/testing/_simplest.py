"""Small configurations in order of simplicity, to try in place of one that failed.

Hypothesis shrinks by small steps, and stops where no single step still fails. A bug that needs the
denominators 6, 10 and 15 has no failing neighbours, but a list of all the small cases finds it.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, islice, pairwise, product, takewhile
from math import gcd, lcm

from hetcdc_exact.strategies import Configuration

_Vector = tuple[Fraction, ...]

_MOST_NODES = 4  # With more, the simplest few thousand vectors are all alike.
_LARGEST_DENOMINATOR = 36  # Past this, a case is no longer easy to work by hand.
_MOST_VECTORS = 5_000  # This reaches every w of three nodes in thirtieths, in under a second.


def simpler_than(failed: Configuration, *, pairs: int, vary_w: bool, far: bool) -> Iterator[Configuration]:
    """Yield configurations with fewer nodes, or as many and smaller denominators, the simplest first.

    Args:
        pairs: how many of the simplest m are each paired with as many of the simplest w.
        vary_w: whether w matters. If not, it is even.
        far: whether to add many more m with the even w, and many more w with the simplest m.
    """

    def size(config: Configuration) -> tuple[int, int]:
        return len(config.m), _denominator(config.m) + vary_w * _denominator(config.w)

    most = _MOST_VECTORS if far else pairs
    for nodes in range(2, min(len(failed.m), _MOST_NODES) + 1):
        loads = list(islice(_loads(nodes), max(pairs, most // 5)))
        shares = list(islice(_shares(nodes), most if vary_w else 1))
        chosen = [*product(loads[:pairs], shares[:pairs]), *product(loads[pairs:], shares[:1])]
        chosen += product(loads[:1], shares[pairs:])
        configs = sorted((Configuration(m, w) for m, w in chosen), key=size)
        yield from takewhile(lambda config: size(config) < size(failed), configs)


def _denominator(vector: _Vector) -> int:
    return lcm(*(x.denominator for x in vector))


def _loads(nodes: int) -> Iterator[_Vector]:
    """Every m without zeros, by its common denominator."""
    for whole in range(2, _LARGEST_DENOMINATOR + 1):
        for parts in product(range(1, whole), repeat=nodes):
            if sum(parts) >= whole and gcd(whole, *parts) == 1:
                yield tuple(Fraction(part, whole) for part in parts)


def _shares(nodes: int) -> Iterator[_Vector]:
    """Every w without zeros, by its common denominator. The first is the even one."""
    for whole in range(nodes, _LARGEST_DENOMINATOR + 1):
        for cuts in combinations(range(1, whole), nodes - 1):
            if gcd(whole, *cuts) == 1:
                yield tuple(Fraction(b - a, whole) for a, b in pairwise([0, *cuts, whole]))
