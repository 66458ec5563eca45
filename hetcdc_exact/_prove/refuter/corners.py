"""The *corners*: extreme clusters, at which a false statement often fails. They precede any random one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from hetcdc_exact._least_load.few_nodes import LINEAR_FORMS
from hetcdc_exact._logic.evaluation.cases import landmarks
from hetcdc_exact._logic.evaluation.symbols import over_subsets
from hetcdc_exact._worst_case.classes import Classes, NodeClass
from hetcdc_exact._worst_case.statement_space import is_cluster
from hetcdc_exact._worst_case.statements import Statement

_NEAR_ONE = Fraction(999, 1000)
# Simple values of m come first, since they make readable witnesses, and then ones ever nearer to 0 and 1.
_LOADS = tuple(map(Fraction, ("1/2", "2/3", "0", "1/3", "9/10", "1/10", "99/100", "1/1000", "0.999999")))
_SIZES = (2, 3, 4, 5, 10, 30, 100, 1000, 10_000)  # each tiny K, and then one or two of each magnitude
_TINY = 3  # clusters of up to this many nodes go first, with the sizes that a constant suggests
_CONSTANTS = 6  # how many of the statement's constants are used, the largest; each adds many corners


def corners(statement: Statement) -> Iterator[Classes]:
    """Yield clusters of one or two classes, mostly from the smallest to the largest.

    They have an m of 0 or near 1, a sum of m of exactly 1, all of w on one class, or values made from the
    statement's own constants. A size that a constant suggests is tried however large it is: a sum from 50 to
    K has no terms below K = 50.
    """
    constants = statement.constants[-_CONSTANTS:]
    suggested = {int(c * times) + step for c in constants for times in (1, 2) for step in (0, 1, 2) if c > 2}
    suggested = set() if over_subsets(statement.formula) else suggested
    usual = {n for n in (*_SIZES, *statement.sizes[:2]) if n <= statement.most_nodes} | {*statement.sizes[:1]}
    sizes = [n for n in statement.sizes if n in usual or n in suggested]
    for nodes in sorted(sizes, key=lambda n: (n > _TINY and n not in suggested, n)):
        loads = [Fraction(1, nodes), *_LOADS, Fraction(2, nodes), *_values(constants, nodes)]
        for shape in _shapes(nodes, dict.fromkeys(loads), statement.equal_nodes):
            for weights in _weights(shape, constants) if statement.free_w else [[None] * len(shape)]:
                corner = tuple(NodeClass(*group, w) for group, w in zip(shape, weights, strict=True))
                if is_cluster(corner):
                    yield corner


def coded_clusters(statement: Statement) -> Iterator[Classes]:
    """Yield clusters for a statement about L_star.

    At most corners, L_star equals Lemma 1's bound or the paper's load. These are chosen to tell the three
    apart.
    """
    share = Fraction(1) if statement.free_w else None
    # For few nodes, L_star is the greatest of some linear forms. A wrong formula may miss just one of them.
    if max(statement.sizes) in LINEAR_FORMS:
        for form in LINEAR_FORMS[max(statement.sizes)]:
            yield tuple(NodeClass(nodes, m, share) for m, nodes in Counter(form.example).items())
    # Equal nodes, where L_star is the homogeneous optimum. The sizes only give a spread of small and large.
    for nodes, copies in (3, 2), (4, 2), (10, 2), (10, 5), (40, 2), (40, 6):
        yield (NodeClass(nodes, Fraction(copies, nodes), share),)
    # Many LowCL nodes, for which the paper's scheme codes nothing, so that others may beat it.
    for weak, strong in (6, 3), (30, 4), (100, 10):
        for load in Fraction(1, 3), Fraction(9, 10):
            yield NodeClass(weak, Fraction(1, weak + strong), share), NodeClass(strong, load, share)
    for case in landmarks():
        shares = case.w if statement.free_w else [None] * len(case.m)
        yield tuple(
            NodeClass(nodes, m, w) for (m, w), nodes in Counter(zip(case.m, shares, strict=True)).items()
        )


def _values(constants: Iterable[Fraction], nodes: int) -> Iterator[Fraction]:
    """Yield the values of m that the statement's constants suggest, such as c and 1 - c, or 1/c if c > 1."""
    for c in constants:
        if c < 1:
            yield from (c, 1 - c, (1 + c) / 2, c / 2, 1 - c / 2)
        elif c > 1:
            yield from (1 / c, 1 - 1 / c, c / nodes, (c + 1) / nodes)


def _shapes(nodes: int, loads: Iterable[Fraction], equal: bool) -> Iterator[list[tuple[int, Fraction]]]:
    """Yield clusters of this many nodes, as lists of (count, m). Some are not valid.

    For each value of m, all nodes have it. Then, unless the nodes must be ``equal``, one node has it, or all
    but one or two, and the rest share another value.
    """
    for load in loads:
        yield [(nodes, load)]
        for few in dict.fromkeys(() if equal else (1, nodes - 1, nodes - 2)):
            if 0 < few < nodes:
                filling = (1 - few * load) / (nodes - few)
                for other in (filling, load, Fraction(1, 2), _NEAR_ONE):
                    yield sorted([(few, load), (nodes - few, other)], key=lambda group: group[1])


def _weights(shape: Sequence[tuple[int, Fraction]], constants: Iterable[Fraction]) -> list[list[Fraction]]:
    """Return the assignments to try on a shape, each as one relative weight for each class.

    They are even w, all of w on either class, and w in proportion to m. Two nodes also try the constants.
    """
    if len(shape) == 1:
        return [[Fraction(1)]]
    pairs: list[tuple[Fraction | int, Fraction | int]] = [(1, 1), (1, 0), (0, 1), (shape[0][1], shape[1][1])]
    pairs += [
        pair
        for c in constants
        if c < 1 and sum(n for n, _ in shape) == 2
        for pair in ((c, 1 - c), (1 - c, c))
    ]
    return [[Fraction(x) for x in pair] for pair in pairs]
