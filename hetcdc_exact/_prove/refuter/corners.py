"""The clusters at which a false statement most often fails, to be tried before any random one."""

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
_LOADS = tuple(map(Fraction, ("1/2", "2/3", "0", "1/3", "9/10", "1/10", "99/100", "1/1000", "0.999999")))
_SIZES = (2, 3, 4, 5, 10, 30, 100, 1000, 10_000)
_CONSTANTS = 6  # of the statement's own, the largest; each multiplies the corners


def corners(statement: Statement) -> Iterator[Classes]:
    """Zeros, loads near 1, a total of just 1, w on one class, and the statement's own constants.

    A size that a constant suggests is tried however large it is, as a sum from 50 to K is empty before.
    """
    constants = statement.constants[-_CONSTANTS:]
    suggested = {int(c * times) + step for c in constants for times in (1, 2) for step in (0, 1, 2) if c > 2}
    suggested = set() if over_subsets(statement.formula) else suggested
    usual = {n for n in (*_SIZES, *statement.sizes[:2]) if n <= statement.most_nodes} | {*statement.sizes[:1]}
    sizes = [n for n in statement.sizes if n in usual or n in suggested]
    for nodes in sorted(sizes, key=lambda n: (n > 3 and n not in suggested, n)):
        loads = [Fraction(1, nodes), *_LOADS, Fraction(2, nodes), *_values(constants, nodes)]
        for shape in _shapes(nodes, dict.fromkeys(loads), statement.equal_nodes):
            for weights in _weights(shape, constants) if statement.free_w else [[None] * len(shape)]:
                corner = tuple(NodeClass(*group, w) for group, w in zip(shape, weights, strict=True))
                if is_cluster(corner):
                    yield corner


def coded_clusters(statement: Statement) -> Iterator[Classes]:
    """Clusters where L_star lies strictly between Lemma 1 and the paper's load, as at few corners it does."""
    share = Fraction(1) if statement.free_w else None
    if (
        max(statement.sizes) in LINEAR_FORMS
    ):  # A wrong formula for few nodes may fail only where one form rules.
        for form in LINEAR_FORMS[max(statement.sizes)]:
            yield tuple(NodeClass(nodes, m, share) for m, nodes in Counter(form.example).items())
    for nodes, copies in (3, 2), (4, 2), (10, 2), (10, 5), (40, 2), (40, 6):
        yield (NodeClass(nodes, Fraction(copies, nodes), share),)
    for weak, strong in (6, 3), (30, 4), (100, 10):  # The paper's scheme codes nothing for LowCL nodes.
        for load in Fraction(1, 3), Fraction(9, 10):
            yield NodeClass(weak, Fraction(1, weak + strong), share), NodeClass(strong, load, share)
    for case in landmarks():
        shares = case.w if statement.free_w else [None] * len(case.m)
        yield tuple(
            NodeClass(nodes, m, w) for (m, w), nodes in Counter(zip(case.m, shares, strict=True)).items()
        )


def _values(constants: Iterable[Fraction], nodes: int) -> Iterator[Fraction]:
    for c in constants:
        if c < 1:
            yield from (c, 1 - c, (1 + c) / 2, c / 2, 1 - c / 2)
        elif c > 1:
            yield from (1 / c, 1 - 1 / c, c / nodes, (c + 1) / nodes)


def _shapes(nodes: int, loads: Iterable[Fraction], equal: bool) -> Iterator[list[tuple[int, Fraction]]]:
    for load in loads:
        yield [(nodes, load)]
        for few in dict.fromkeys(() if equal else (1, nodes - 1, nodes - 2)):
            if 0 < few < nodes:
                filling = (1 - few * load) / (nodes - few)
                for other in (filling, load, Fraction(1, 2), _NEAR_ONE):
                    yield sorted([(few, load), (nodes - few, other)], key=lambda group: group[1])


def _weights(shape: Sequence[tuple[int, Fraction]], constants: Iterable[Fraction]) -> list[list[Fraction]]:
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
