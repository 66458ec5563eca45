"""What ``hetcdc plan`` says of a plan for a placement that is given."""

from collections.abc import Iterator
from math import lcm

from hetcdc_exact._numbers.text import decimal_text
from hetcdc_exact.cli._placement_input import PlacementInput
from hetcdc_exact.schedule import Plan

PLACED_BOUND = "lower bound for this placement"


def placement_remarks(config: PlacementInput, result: Plan) -> Iterator[str]:
    """Say how good the plan is, in words that claim nothing about other placements."""
    if result.load == result.lower_bound:
        yield "The load meets the lower bound: no scheme sends less with this placement and assignment."
    elif result.lower_bound:
        above = decimal_text(100 * (result.load / result.lower_bound - 1), 2, rounding="up")
        yield f"The load is {above}% above the lower bound for this placement."
    if any((share * result.functions).denominator > 1 for share in result.w):
        yield "This Q rounds w, and the lower bound is for the rounded w."
    if (schedule := config.given.schedule) and result.w == config.given.own_w:
        yield (
            f"The given schedule's load is {decimal_text(schedule.load)}. `hetcdc optimum --placement` "
            "checks it, and says where it loses."
        )


def least_exact_functions(result: Plan) -> int:
    """Return the least Q at which w is exact. The default Q differs for a schedule, or a very long w."""
    return lcm(*(share.denominator for share in result.w))
