"""A cluster as a few classes of equal nodes. A single node is a class of one."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from hetcdc_exact._numbers.text import Displayed, runs_text


class NodeClass(NamedTuple):
    """``nodes`` equal nodes, each with load ``m``. ``w`` is None unless the search varies the assignment."""

    nodes: int
    m: Fraction
    w: Fraction | None = None


Classes: TypeAlias = tuple[NodeClass, ...]
"""By ascending m. Inside the search, w is a relative weight; ``with_shares`` scales it to sum to 1."""


def node_count(classes: Iterable[NodeClass]) -> int:
    return sum([group.nodes for group in classes])


def total_load(classes: Iterable[NodeClass]) -> tuple[int, int]:
    """Return Σm as a numerator and a denominator, not in lowest terms."""
    total, scale = 0, 1
    for nodes, m, _ in classes:
        n, d = m.as_integer_ratio()
        total, scale = total * d + nodes * n * scale, scale * d
    return total, scale


def with_shares(classes: Classes) -> Classes:
    """Return the classes with their weights scaled so that w adds up to 1 over all nodes."""
    if classes[0].w is None:
        return classes
    total = sum(nodes * (w or 0) for nodes, _, w in classes)
    return tuple(NodeClass(nodes, m, Fraction(w or 0) / total) for nodes, m, w in classes)


@dataclass(frozen=True, repr=False)
class Witness(Displayed):
    """The cluster at which a ratio was found. ``str`` gives m as the command line reads it."""

    classes: tuple[NodeClass, ...]
    """The classes of equal nodes, by ascending m."""

    @property
    def nodes(self) -> int:
        """K, the number of nodes."""
        return node_count(self.classes)

    @property
    def m(self) -> tuple[Fraction, ...]:
        """The load of every node, in ascending order."""
        return tuple([m for nodes, m, _ in self.classes for _ in range(nodes)])

    @property
    def w(self) -> tuple[Fraction, ...] | None:
        """The share of every node, if the search varied the assignment."""
        return tuple([w for nodes, _, w in self.classes if w is not None for _ in range(nodes)]) or None

    def __str__(self) -> str:
        return runs_text((nodes, m) for nodes, m, _ in self.classes)

    def __repr__(self) -> str:
        return f"Witness({', '.join(f'{name}={text!r}' for name, text in self._shown().items())})"

    def _shown(self) -> dict[str, object]:
        shares = runs_text((nodes, w) for nodes, _, w in self.classes if w is not None)
        return {"m": str(self), "w": shares} if shares else {"m": str(self)}
