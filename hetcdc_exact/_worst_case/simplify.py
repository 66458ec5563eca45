"""Turn the cluster that a search stumbled on into one that a reader can copy."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import takewhile
from math import lcm

from hetcdc_exact._worst_case import meter
from hetcdc_exact._worst_case.classes import Classes, NodeClass, node_count
from hetcdc_exact._worst_case.space import Space

_TRIES = 600
"""The most variants that are scored for one witness. More would give simpler witnesses, and slower climbs."""
_EASY_BITS = 20
"""Lemma 1's bound is a subset-sum problem, which is quick when the common denominator has this many bits."""
_GRID_FACTORS = (1, 2, 3, 4, 5, 6, 10, 12, 20, 60, 100, 360, 1000, 10_000)
"""Round multiples of K, or of a load's denominator, are tried as the common denominator of all loads."""
_BITS_PER_DIGIT = 3
"""A decimal digit is about this many bits, which puts the lengths of sizes and of fractions on one scale."""


def complexity(classes: Classes) -> tuple[int, ...]:
    """Return a key that sorts simpler clusters first.

    It prefers a small common denominator, then few classes, then few digits, then few nodes.
    """
    common = lcm(*(group.m.denominator for group in classes)).bit_length()
    digits = common
    for nodes, m, w in classes:
        digits += _BITS_PER_DIGIT * len(str(nodes).rstrip("0")) + (m.numerator * m.denominator).bit_length()
        digits += (w.numerator * w.denominator).bit_length() if w else 0
    return common > _EASY_BITS, len(classes), digits, node_count(classes)


def simplified(space: Space, classes: Classes, good_enough: Callable[[Classes], bool], until: int) -> Classes:
    """Return a simpler cluster for which ``good_enough`` is true, or the same one.

    It moves to the simplest such variant again and again. It stops when there is none, when the tries run
    out, or when the meter is past ``until``.
    """
    tried: set[Classes] = set()
    while True:
        now = complexity(classes)
        affordable = takewhile(lambda _: meter.reading() <= until, _variants(classes))
        variants = {variant: complexity(variant) for variant in map(space.admit, affordable) if variant}
        for variant in sorted(variants, key=variants.__getitem__):
            if variants[variant] >= now or len(tried) == _TRIES or meter.reading() > until:
                return classes
            if variant not in tried:
                tried.add(variant)
                if good_enough(variant):
                    classes = variant
                    break
        else:
            return classes


def _variants(classes: Classes) -> Iterator[list[NodeClass]]:
    """Yield clusters near this one that may be simpler. Some are not valid.

    In each, all loads are rounded to one denominator, or one class is dropped, is merged with a neighbour, or
    has one of its numbers rounded.
    """
    for base in (node_count(classes), max(classes).m.denominator, classes[0].m.denominator):
        for d in (base * factor for factor in _GRID_FACTORS if base * factor < 1 << _EASY_BITS):
            for rounded in (round, int):
                yield [
                    NodeClass(nodes, Fraction(min(rounded(m * d), d - 1), d), w) for nodes, m, w in classes
                ]
    for i, (nodes, m, w) in enumerate(classes):
        others = [*classes[:i], *classes[i + 1 :]]
        yield others
        for neighbour in others[max(i - 1, 0) : i + 1]:
            yield [*others, neighbour._replace(nodes=nodes)]
        for load in _roundings(m):
            yield [*others, NodeClass(nodes, load, w)]
        for weight in _roundings(w) if w else ():
            yield [*others, NodeClass(nodes, m, weight)]
        for size in (nodes - 1, *(round(nodes, -places) for places in range(1, len(str(nodes))))):
            yield [*others, NodeClass(size, m, w)]
            if others:
                *rest, largest = sorted(others)
                yield [*rest, largest._replace(nodes=largest.nodes + nodes - size), NodeClass(size, m, w)]


def _roundings(value: Fraction) -> list[Fraction]:
    """Return fractions near the value, with ever smaller denominators."""
    limits = (value.denominator >> shift for shift in range(1, value.denominator.bit_length()))
    return list(dict.fromkeys(value.limit_denominator(limit) for limit in limits))
