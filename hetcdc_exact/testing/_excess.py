"""Where a valid schedule sends more than the paper's scheme does."""

from collections import defaultdict
from fractions import Fraction

from hetcdc_exact.cluster import Cluster
from hetcdc_exact.errors import LimitError
from hetcdc_exact.rational import Vector
from hetcdc_exact.schedule import Schedule, plan

_Receivers = tuple[int, ...]


def excess_lines(schedule: Schedule, m: Cluster, w: Vector) -> list[str]:
    """Name each sender and set of receivers with more traffic than in the paper's scheme, the worst first.

    Receivers that get no more in all are left out, since it does no harm to choose another sender. The list
    is empty if the paper's scheme is not exact at the schedule's N and Q.
    """
    try:
        paper = plan(m, w, files=schedule.files, functions=schedule.functions)
        if not paper.exact:
            return []
        due = _traffic(paper.to_schedule())
    except LimitError:
        return []
    found = []
    for receivers, by_sender in _traffic(schedule).items():
        if sum(by_sender.values()) > sum(due[receivers].values()):
            found += [(sent, due[receivers][k], k, receivers) for k, sent in by_sender.items()]
    return [
        f"node {sender} sends {sent} value{'s' * (sent != 1)} {_to(receivers)}; "
        f"the paper's scheme sends {right}"
        for sent, right, sender, receivers in sorted(found, key=lambda group: group[1] - group[0])
        if sent > right
    ]


def _traffic(schedule: Schedule) -> dict[_Receivers, dict[int, Fraction]]:
    """For each set of nodes, and each sender, the length in values of the symbols that just those nodes need.

    Symbols are counted one by one, so it does not matter how they are packed into messages.
    """
    held = [set(node.maps) for node in schedule.nodes]
    reducers = defaultdict(list)
    for k, node in enumerate(schedule.nodes, 1):
        for function in node.reduces:
            reducers[function].append(k)
    traffic: dict[_Receivers, dict[int, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for message in schedule.messages:
        for symbol in message.symbols:
            needing = {
                k for function, file, *_ in symbol for k in reducers[function] if file not in held[k - 1]
            }
            traffic[tuple(sorted(needing))][message.sender] += Fraction(1, schedule.pieces)
    return traffic


def _to(receivers: _Receivers) -> str:
    if not receivers:
        return "that no node needs"
    return f"to node{'s' * (len(receivers) > 1)} {', '.join(map(str, receivers))}"
