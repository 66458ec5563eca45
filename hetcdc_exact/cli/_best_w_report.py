"""What the report on a least load adds for ``--w best``: the w that was found, and who is busiest."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from hetcdc_exact._least_load.least import LeastLoad
from hetcdc_exact._numbers.text import decimal_text
from hetcdc_exact.assignment import weights
from hetcdc_exact.cli._nodes import counted, node_ranges
from hetcdc_exact.cli._report import Rounded, Table, TableCell
from hetcdc_exact.cluster import Allocation, has_full_node
from hetcdc_exact.errors import LimitError
from hetcdc_exact.load import communication_load

_MOST_SHARES = 20
"""A terminal shows so many different shares. --json has them all."""
_MOST_RANGES = 8
"""A cell of the table shows so many ranges of nodes."""


def paper_at_its_best(allocation: Allocation) -> Fraction | None:
    """Return Theorem 1's least load over all w, unless it is not defined or has too many digits."""
    try:
        return None if has_full_node(allocation) else communication_load(allocation, "optimal")
    except LimitError:
        return None


def _by_share(least: LeastLoad) -> Iterator[tuple[Fraction, list[int]]]:
    """Generate each different w_k with its nodes, from the greatest down.

    The shares are worked out one at a time, since those of a named assignment can be very long.
    """
    shares, nodes = weights(*least._evidence[:2]), defaultdict(list)
    for k, ratio in enumerate(shares.ratios):
        nodes[Fraction(*ratio)].append(k)
    for weight in sorted(nodes, reverse=True):
        yield weight / shares.total, nodes[weight]


def busiest_data(least: LeastLoad) -> dict[str, object]:
    """Return the greatest share of the functions, and the nodes that have it."""
    share, nodes = next(_by_share(least))
    return {"nodes": [k + 1 for k in nodes], "share": share, "share_decimal": Rounded(share)}


def reducer_rows(least: LeastLoad, most: int) -> Iterator[list[TableCell]]:
    """Generate a row for each different w_k, which names its nodes in at most so many ranges."""
    for share, nodes in _by_share(least):
        yield [f"node{'s' * (len(nodes) > 1)} {node_ranges(nodes, most=most)}", share, Rounded(share)]


def reducer_blocks(least: LeastLoad) -> Iterator[Table | str]:
    """Show the w, and say what the busiest reducer gets."""
    ratios = weights(*least._evidence[:2]).ratios
    yield Table(["reducer", "w", "decimal"], list(islice(reducer_rows(least, _MOST_RANGES), _MOST_SHARES)))
    if (more := len(set(ratios)) - _MOST_SHARES) > 0:
        yield f"... and {counted(more, 'more row')}; --json and --csv list them all."
    share, _ = next(_by_share(least))
    yield busiest_text(share, sum(bool(n) for n, _ in ratios), len(ratios))


def busiest_text(share: Fraction, reducers: int, K: int) -> str:
    """Say what it costs to leave the greatest ``share`` to one node, and all to so many of the K."""
    idle = f" Only {reducers:,} of the {K:,} nodes {'reduces' if reducers == 1 else 'reduce'} any."
    return (
        f"The busiest reducer gets {decimal_text(100 * share, 1)}% of the functions, "
        f"{decimal_text(K * share, 2)} times an even share.{idle * (reducers < K)}\n"
        "The load counts only what is sent, and not the time that reducing takes."
    )
