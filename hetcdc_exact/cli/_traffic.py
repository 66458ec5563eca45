"""What a schedule costs besides its load, as ``plan`` and ``check`` both show it."""

from collections.abc import Iterator
from fractions import Fraction

from hetcdc_exact._numbers.text import decimal_text, short_text
from hetcdc_exact.schedule import Plan, Report


def traffic_data(result: Plan | Report) -> dict[str, object]:
    counts = {"message_count": Fraction(result.message_count), "group_count": Fraction(result.group_count)}
    return {**counts, "sent": result.sent, "received": result.received}


def traffic_lines(result: Plan | Report, uncoded_load: Fraction | None, senders: int) -> Iterator[str]:
    """The counts, and a warning if coding loses where each node has a link of its own.

    Unicasts are balanced if the `senders`, the nodes that map any file, share the uncoded load equally.
    """
    messages, groups = _counted(result.message_count, "message"), _counted(result.group_count, "group")
    most = max(sent := result.sent)
    if not most:
        return
    share = decimal_text(100 * most / result.load, 1)
    yield f"{messages} in {groups}; the busiest node sends {share}% of the load."
    if uncoded_load and most > (balanced := uncoded_load / senders):
        ratio = decimal_text(most / balanced, 2, rounding="up")
        yield (
            f"Node {sent.index(most) + 1} sends more than with balanced unicasts, in which the nodes share "
            "the uncoded load equally. If each node has its own link and sending sets the pace, the shuffle "
            f"is slower than with those: it takes {ratio} times as long. On one shared link, only the load "
            "counts."
        )


def _counted(count: int, noun: str) -> str:
    return f"{f'{count:,}' if count < 10**15 else short_text(count)} {noun}{'s' * (count != 1)}"
