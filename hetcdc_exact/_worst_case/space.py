"""The clusters that a search may visit, and the random moves between them.

Nothing here knows which ratio is being searched. Random numbers meet only the four basic operations, which
IEEE 754 fixes to the last bit, so a seed gives the same walk on every machine.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from hetcdc_exact._worst_case.classes import Classes, NodeClass, node_count, total_load

MAX_CLASSES = 12
"""More classes would reach more clusters, but each slows every estimate and lengthens the witness."""
_MAX_DENOMINATOR = 10**9  # of a load; ``admit`` sorts loads by 64 bits, which is exact below 2^32
_ZERO, _ONE = Fraction(0), Fraction(1)

# The numbers below shape the random choices. None decides a result: each trades how often the search tries
# one kind of cluster or move against the others. Changing any of them changes the answer for a seed.
_SINGLE_NODES_CHANCE = 0.3  # that a climb starts from single nodes, and not from classes of any size
_MOST_SINGLE_NODES, _MOST_FIRST_CLASSES = 8, 5  # in those two kinds of start; moves can add more
_LARGEST_FIRST_WEIGHT = 16  # so at the start, one node's w is at most this many times another's
_SIMPLE_LOAD_CHANCE = 0.4  # that a new m is a simple fraction, and not one near 0 or 1
_SIMPLE_DENOMINATOR = 12  # the largest denominator of such a fraction
_SMALL_LOAD_CHANCE = 0.7  # that any other new m is near 0, and not near 1
_SMALLEST_LOAD_FACTOR = 4  # it may be about this many times below 1/K, so that LowCL nodes occur
_LARGEST_STEP, _STEP_SCALES = 4, 10  # a step is halved 0 to 9 times, so that both leaps and fine moves occur
_FINEST_ROUNDING = 0.002  # the relative precision of a moved number; finer would give longer fractions
_LAST_MOVE_CHANCE = 0.6  # that no further move is added; several at once can follow a narrow ridge
_SPLIT_STEP_FACTOR = 4  # a class that is split off moves this much further, so that it differs from the rest
_NONZERO_WEIGHT_CHANCE = 0.9  # that a move scales a weight, and does not set it to 0
_MOVE_TRIES = 100  # at finding a valid neighbour, before the climb starts from a new cluster


@dataclass(frozen=True)
class Space:
    """The clusters with K in this range. With ``vary_w``, each class has a weight for w too."""

    least_nodes: int
    most_nodes: int
    vary_w: bool = False
    homogeneous: bool = False
    """Only equal nodes, with Σm a whole number."""

    def admit(self, classes: list[NodeClass]) -> Classes | None:
        """Sort and merge the classes, and fit K into its range. Return None if that is no valid cluster."""
        classes = [group for group in classes if group.nodes > 0]
        if not classes:
            return None
        K = node_count(classes)
        if (fitted := min(max(K, self.least_nodes), self.most_nodes)) != K:
            classes = _resized(classes, K, fitted)
        total, scale = total_load(classes)
        if self.homogeneous:
            whole = (2 * total + scale) // (2 * scale)
            return (NodeClass(fitted, Fraction(whole, fitted)),) if 1 <= whole < fitted else None
        if total < scale or (self.vary_w and not any(group.w for group in classes)):
            return None
        merged: dict[tuple[int, Fraction | None], NodeClass] = {}
        for group in classes:
            n, d = group.m.as_integer_ratio()
            if not 0 <= n < d <= _MAX_DENOMINATOR:
                return None
            key = (n << 64) // d, group.w  # With such denominators, it compares exactly as m does.
            merged[key] = group._replace(nodes=group.nodes + merged[key].nodes) if key in merged else group
        return tuple([merged[key] for key in sorted(merged)]) if len(merged) <= MAX_CLASSES else None

    def draw(self, rng: Random) -> Classes:
        """Return a random cluster: a few single nodes, or a few classes whose sizes span every scale."""
        while True:
            if rng.random() < _SINGLE_NODES_CHANCE:
                sizes = [1] * rng.randint(2, min(self.most_nodes, _MOST_SINGLE_NODES))
            else:
                sizes = [_any_scale(rng, self.most_nodes) for _ in range(rng.randint(1, _MOST_FIRST_CLASSES))]
            K = max(sum(sizes), self.least_nodes)
            classes = [NodeClass(size, _any_load(rng, K), self._any_weight(rng)) for size in sizes]
            if cluster := self.admit(classes):
                return cluster

    def neighbour(self, rng: Random, classes: Classes) -> Classes:
        """Return a cluster that is a move or a few away, or a fresh one if moves lead nowhere."""
        return self.moved(rng, classes) or self.draw(rng)

    def moved(self, rng: Random, classes: Classes) -> Classes | None:
        """Return a cluster that is a move or a few away, or None if moves lead nowhere."""
        moves = _MOVES_WITH_W if self.vary_w else _MOVES
        for _ in range(_MOVE_TRIES):
            changed = list(classes)
            step = _LARGEST_STEP * rng.random() / (1 << rng.randrange(_STEP_SCALES))
            while True:
                rng.choice(moves)(rng, changed, rng.randrange(len(changed)), step)
                if rng.random() < _LAST_MOVE_CHANCE:
                    break
            if (cluster := self.admit(changed)) and cluster != classes:
                return cluster
        return None

    def _any_weight(self, rng: Random) -> Fraction | None:
        return Fraction(_any_scale(rng, _LARGEST_FIRST_WEIGHT)) if self.vary_w else None


def _resized(classes: list[NodeClass], K: int, wanted: int) -> list[NodeClass]:
    """Scale the sizes to ``wanted`` nodes in all, rounding their running sum."""
    resized, before, placed = [], 0, 0
    for nodes, m, w in classes:
        before += nodes
        if size := (2 * before * wanted + K) // (2 * K) - placed:
            resized.append(NodeClass(size, m, w))
            placed += size
    return resized


def _any_scale(rng: Random, most: int) -> int:
    """Return a number from 1 to ``most``, each binary length being equally likely."""
    low = 1 << rng.randrange(most.bit_length())
    return rng.randint(low, min(2 * low - 1, most))


def _any_load(rng: Random, K: int) -> Fraction:
    """Return a random m for a cluster of K nodes: a simple fraction, or one near 0 or near 1."""
    if rng.random() < _SIMPLE_LOAD_CHANCE:
        return Fraction(rng.randrange(d := rng.randint(2, _SIMPLE_DENOMINATOR)), d)
    small = Fraction(1, 1 + _any_scale(rng, _SMALLEST_LOAD_FACTOR * (K + 1)))
    return small if rng.random() < _SMALL_LOAD_CHANCE else 1 - small


def _factor(rng: Random, step: float) -> float:
    """Return a random factor between 1/(1 + step) and 1 + step."""
    factor = 1 + step * rng.random()
    return factor if rng.random() < 0.5 else 1 / factor


def _near(odds: float, step: float) -> tuple[int, int]:
    """Return small whole numbers whose quotient is within about ``step`` of ``odds``, in relative terms."""
    smaller = min(odds, 1 / odds)
    a = 1 + int(2 * smaller / max(step, _FINEST_ROUNDING))
    b = round(a / smaller)
    return (a, b) if odds <= 1 else (b, a)


def _scaled_load(m: Fraction, factor: float, step: float) -> Fraction:
    """Return m with m/(1 − m) multiplied by about ``factor``. That treats loads near 0 and near 1 alike."""
    n, d = m.as_integer_ratio()
    if not 0 < n < d:
        return m
    a, b = _near(n / (d - n) * factor, step)
    return Fraction(a, a + b)


def _scaled_size(rng: Random, nodes: int, factor: float) -> int:
    """Return nodes·factor, rounded up or down at random, so that small classes can change too."""
    return int(nodes * factor + rng.random())


def _nudge_load(rng: Random, classes: list[NodeClass], i: int, step: float) -> None:
    nodes, m, w = classes[i]
    classes[i] = NodeClass(nodes, _scaled_load(m, _factor(rng, step), step), w)


def _redraw_load(rng: Random, classes: list[NodeClass], i: int, step: float) -> None:
    classes[i] = classes[i]._replace(m=_any_load(rng, node_count(classes)))


def _load_to_edge(rng: Random, classes: list[NodeClass], i: int, step: float) -> None:
    """Move the m of class i to where the formulas change case.

    It becomes 0, 1/K, the m of another class, or the value that makes Σm a whole number.
    """
    nodes, m, w = classes[i]
    edge = rng.randrange(4)
    if edge == 3 and nodes:
        total = Fraction(*total_load(classes))
        m += (rng.choice([1, round(total)]) - total) / nodes
    elif edge < 3:
        m = (_ZERO, Fraction(1, max(2, node_count(classes))), rng.choice(classes).m)[edge]
    classes[i] = NodeClass(nodes, m, w)


def _resize(rng: Random, classes: list[NodeClass], i: int, step: float) -> None:
    """Change the size of a class, and half of the time keep its sum of m about the same."""
    nodes, m, w = classes[i]
    size = _scaled_size(rng, nodes, _factor(rng, step))
    if size == nodes:
        size = max(0, size + rng.choice((-1, 1)))
    if size and nodes and rng.random() < 0.5:
        m = _scaled_load(m, nodes / size, step)
    classes[i] = NodeClass(size, m, w)


def _transfer(rng: Random, classes: list[NodeClass], i: int, step: float) -> None:
    """Move some nodes from class i to a random class."""
    moved = min(classes[i].nodes, 1 + int(classes[i].nodes * step * rng.random()))
    classes[i] = classes[i]._replace(nodes=classes[i].nodes - moved)
    j = rng.randrange(len(classes))
    classes[j] = classes[j]._replace(nodes=classes[j].nodes + moved)


def _split(rng: Random, classes: list[NodeClass], i: int, step: float) -> None:
    """Split some nodes off class i as a new class, and change their m or w."""
    nodes, m, w = classes[i]
    if nodes:
        size = _any_scale(rng, nodes)
        classes[i] = NodeClass(nodes - size, m, w)
        classes.append(NodeClass(size, m, w))
        rng.choice((_nudge_load, _redraw_load) if w is None else _OWN_VALUES)(
            rng, classes, -1, _SPLIT_STEP_FACTOR * step
        )


def _rescale(rng: Random, classes: list[NodeClass], i: int, step: float) -> None:
    """Change the size of every class. The first i + 1 keep their sum of m about the same."""
    factor = _factor(rng, step)
    for j, (nodes, m, w) in enumerate(classes):
        load = _scaled_load(m, 1 / factor, step) if j <= i else m
        classes[j] = NodeClass(_scaled_size(rng, nodes, factor), load, w)


def _nudge_weight(rng: Random, classes: list[NodeClass], i: int, step: float) -> None:
    w = _ZERO
    if rng.random() < _NONZERO_WEIGHT_CHANCE:
        scaled = float(classes[i].w or _ONE) * _factor(rng, step)
        w = Fraction(*_near(min(max(scaled, 1 / _MAX_DENOMINATOR), _MAX_DENOMINATOR), step))
    classes[i] = classes[i]._replace(w=w)


_Move = Callable[[Random, list[NodeClass], int, float], None]
"""A move changes the list of classes in place. It takes the position of a class, and the size of the step."""
_OWN_VALUES: list[_Move] = [_nudge_load, _redraw_load, _nudge_weight]
# A move that is listed several times is chosen that much more often. Small changes get the most turns.
_MOVES: list[_Move] = [
    *[_nudge_load] * 4,
    *[_resize, _transfer] * 2,
    *[_redraw_load, _load_to_edge, _split, _rescale],
]
_MOVES_WITH_W: list[_Move] = [*_MOVES, *[_nudge_weight] * 5]
