"""Named configurations: the paper's own, and small ones at which implementations tend to go wrong."""

from collections.abc import Mapping
from types import MappingProxyType

from hetcdc_exact.assignment import function_assignment
from hetcdc_exact.cluster import allocate
from hetcdc_exact.strategies import Configuration


def case(m: str, w: str = "even") -> Configuration:
    allocation = allocate(m)
    return Configuration(allocation.m, function_assignment(allocation, w))


CASES: Mapping[str, Configuration] = MappingProxyType(
    {
        "two-nodes": case("1/2,2/3"),
        "all-low": case("1/6,1/3,1/2", "1/2,1/3,1/6"),
        "no-low": case("1/2,2/3,5/6", "1/6,1/3,1/2"),
        "one-high": case("1/4,1/4,3/4", "1/4,1/4,1/2"),
        "homogeneous": case("3x2/3"),
        "unsorted": case("2/3,1/5,3/5", "1/6,1/2,1/3"),
        "low-above-average": case("1/10,2/5,3/4"),
        "at-level": case("1/7,2/7,9/14,11/21"),
        "order-reversed": case("1/2,5/9,2/3", "1/12,1/6,3/4"),
        "zero-load": case("0,3/4,2/3", "1/2,1/4,1/4"),
        "zero-share": case("1/2,2/3,2/3", "1/2,0,1/2"),
        "estimate-too-small": case("3/5,2/3,11/15", "computation"),
        "paper-example": case("1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24"),
        "paper-example-shuffle": case("1/5,1/3,1/3,1/2", "shuffle"),
        "twelve-nodes": case("6x1/6,6x1/3", "shuffle"),
    }
)
"""Configurations by name. Later releases may add to them."""
