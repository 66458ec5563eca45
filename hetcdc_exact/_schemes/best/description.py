"""What a best plan is, in words."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from hetcdc_exact._numbers.text import short_text
from hetcdc_exact._schemes.best.layout import Layout

_MOST_KINDS = 3
"""More kinds of team than this are summed up, to keep the description to a few lines."""


def described(teams: Sequence[tuple[Sequence[int], Sequence[Layout]]]) -> str:
    """Say on how many nodes the files are, and how they were placed."""
    if len(teams) == 1:
        return _of_team(teams[0][1], "of the nodes")
    kinds = Counter((len(nodes), _of_team(layouts, "of them")) for nodes, layouts in teams)
    heading = f"{len(teams)} teams that each map every file"
    if len(kinds) > _MOST_KINDS:
        layouts = [layout for _, own in teams for layout in own]
        methods = dict.fromkeys("in a lattice" if "lattice" in x.method else x.method for x in layouts)
        return (
            f"{heading}, of {_span(len(nodes) for nodes, _ in teams)} nodes each. A team has each file on "
            f"{_copies(layouts)} of its nodes, {', or '.join(methods)}"
        )
    sentences = (
        f"{f'{count} teams have {size} nodes each' if count > 1 else f'One team has {size} nodes'}: {text}"
        for (size, text), count in kinds.items()
    )
    return ". ".join([heading, *sentences])


def _of_team(layouts: Sequence[Layout], nodes: str) -> str:
    """Such as "each file on 3 of them, by a linear program", where `nodes` is "of them"."""
    alike = defaultdict(list)
    for layout in layouts:
        alike[layout.method].append(layout)
    return "; ".join(
        f"{'each file' if len(alike) == 1 else _files(own)} on {_copies(own)} {nodes}, {method}"
        for method, own in alike.items()
    )


def _files(layouts: Sequence[Layout]) -> str:
    files = sum(layout.files for layout in layouts)
    return "1 file" if files == 1 else f"{f'{files:,}' if files < 10**15 else short_text(files)} files"


def _copies(layouts: Sequence[Layout]) -> str:
    return _span(count for layout in layouts for count in layout.copies)


def _span(numbers: Iterable[int]) -> str:
    """The least and the greatest, as "2 to 5", or as "2" if they are equal."""
    ordered = sorted(numbers)
    return " to ".join(map(str, dict.fromkeys([ordered[0], ordered[-1]])))
