"""What a plan gains and pays against the real alternative, in which each file is mapped only once."""

from fractions import Fraction

from hetcdc_exact._numbers.text import decimal_text
from hetcdc_exact.schedule import Plan

_DIGITS = 4
"""The places of a load in a sentence. The table above it has more."""


def worth_it_text(result: Plan) -> str:
    """A few lines on the map work, and on the traffic with and without multicasts."""
    copies, single = Fraction(sum(result.file_counts), result.files), result.single_copy_load
    if copies == 1:
        return _one_copy_text(result)
    shared = _traffic_text(result.load, single)
    if sum(result.function_counts) > result.functions:
        # With one copy, each value is lacked by one of its reducers at least, and one multicast serves all.
        shared = f"{_traffic_text(result.load, Fraction(1))}, as one copy can multicast each value too"
    separate = _traffic_text(sum(result.received, Fraction()), single)
    return "\n".join(
        [
            "Is it worth it? This plan, against mapping each file only once:",
            f"- Map work: {_compared(copies, Fraction(1))}.",
            f"- Traffic on one shared link, where a multicast counts once: {shared}.",
            f"- Traffic if each receiver must be sent its own copy: {separate}. {_unicast_text(result)}",
        ]
    )


def _one_copy_text(result: Plan) -> str:
    text = (
        "Is it worth it? This plan maps each file only once, so there is no extra map work, and coding saves "
        "nothing, on one shared link or if each receiver must be sent its own copy."
    )
    if result.load == result.single_copy_load:
        return text
    return (
        f"{text} Its load differs from that of one copy of each file because the nodes do not map in exact "
        "proportion to their m."
    )


def _unicast_text(result: Plan) -> str:
    """Say that coding is of no use without multicasts. A node must still receive all that it lacks."""
    received, uncoded = sum(result.received), result.uncoded_load
    unicasts = "the same" if received == uncoded else f"less ({decimal_text(uncoded, _DIGITS)})"
    text = f"Coding saves nothing there: with the same files on each node, plain unicasts send {unicasts}."
    return text + " The saving comes from the extra copies alone." * (received < result.single_copy_load)


def _traffic_text(load: Fraction, other: Fraction) -> str:
    if load == other:
        return f"the same ({decimal_text(load, _DIGITS)})"
    return f"{_compared(load, other)} ({decimal_text(load, _DIGITS)} against {decimal_text(other, _DIGITS)})"


def _compared(ours: Fraction, other: Fraction) -> str:
    """One amount beside another that differs from it, rounded so that the plan is never flattered."""
    if not ours:
        return "none"
    if not other:
        return "more"
    if ours > other:
        return f"{decimal_text(ours / other, 2, rounding='up').rstrip('0').rstrip('.')} times as much"
    saved = 100 * (1 - ours / other)
    return f"{decimal_text(saved, 0, rounding='down')}% less" if saved >= 1 else "less, by under 1%"
