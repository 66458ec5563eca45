"""Which schemes to try within a budget."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from math import ceil, comb, floor

from hetcdc_exact._least_load.bracket import MAX_BUDGET, Bracket
from hetcdc_exact._least_load.checker import EvidenceError, upper_value
from hetcdc_exact._least_load.evidence import ClosedForm, Pool, UpperEvidence, XorDesign
from hetcdc_exact._least_load.local import local_design, rotated_design
from hetcdc_exact._least_load.pools import MOST_POOLS, rough_lower
from hetcdc_exact._least_load.xor import design_at, design_program, design_size, widest_range
from hetcdc_exact.errors import LimitError

# A search that is not one program has the size of a program that takes about as long.
_LOCAL = {150: 6_000, 500: 20_000, 1_500: 100_000}
"""The size of a local search that keeps so many kinds of set."""
_MOST_LOCAL_POOLS = 8
"""With more pools, a set has more neighbours than a search can keep."""
_ROTATED = {(3, 100): 2_000, (4, 300): 8_000, (5, 500): 16_000, (6, 700): 28_000, (8, 1_500): 120_000}
"""The size of a search with nodes in turns, for so many pools and kinds of set."""
_MANY_COPIES, _FEW_LEVELS = 50, 4
"""With this many copies, the likely counts of more pools than this outnumber the sets that a search keeps."""
_MOST_LARGE, _SIZE_PER_LARGE = 5, 2_000
"""Each further large node doubles the kinds of set."""
_REACH = 5
"""The most small nodes that a move in the product form drops. Split nodes serve where more would gain."""
_BESIDE_LARGE = ((1, 2_000), (2, 12_000))
"""For so many pools of split nodes beside the large ones, the size of the program. A third gains nothing."""
_ENTRIES_PER_SIZE = 130
"""An entry of a table is a set and a node outside it. The default budget covers all the planner's."""
_MOST_ENTRIES = 4_400_000
"""The checker takes no more."""
_SPELLED_OUT_ENTRIES = 12_000
"""A table this small is stored as a plain XOR scheme, whose placement can be shown."""
_QUICK_ENTRIES = 1_000_000
"""A larger table is not worth its seconds and megabytes where the gap is under a ten-thousandth."""
_STAND_IN_BUDGETS = (200, 1_500, 5_000, 30_000, 120_000, 480_000)
"""Neither of two programs on merged or split nodes implies the other, so each budget here has its own."""
_MOST_SPLIT_POOLS = 6


def cut_on_classes(bracket: Bracket) -> bool:
    """Solve the XOR program on the classes. Return whether it took in every set, and so every scheme."""
    pools = _classes(bracket)
    if not pools:
        bracket.leave_out("XOR over all sets", None)
        return False
    every = range(1, sum(pool.size for pool in pools if pool.m) + 1)
    if not bracket.fits("upper", size := design_size(pools)):
        bracket.leave_out("XOR over all sets", size)
    # A small program often meets the lower bound already, and a small table does where no program is small.
    if (first := widest_range(pools, bracket.budget // 8)) and _xor(bracket, "XOR", pools, first):
        solved = [first]
    else:
        solved = []
    if size > bracket.budget and not bracket.refining:
        _tables(bracket, 0, _SPELLED_OUT_ENTRIES)
    for sizes in [every] * (size <= bracket.budget) + list(_ranges(bracket, pools)):
        if bracket.closed and isinstance(bracket.upper.evidence, XorDesign):
            return True
        implied = any(sizes[0] in wider and sizes[-1] in wider for wider in solved)
        if not implied and _xor(bracket, "XOR", pools, sizes):
            solved.append(sizes)
    return every in solved


def spell_out(bracket: Bracket, sizes: range) -> None:
    """Put an XOR scheme in the place of a formula, if its program fits, so that the placement can be shown.

    ``sizes`` are the numbers of nodes that map a file in the formula's scheme.
    """
    pools = _classes(bracket)
    if not pools or isinstance(bracket.upper.evidence, XorDesign):
        return
    largest = min(sizes[-1], sum(pool.size for pool in pools if pool.m))
    if design_size(pools, largest, sizes[0]) <= bracket.budget:
        _xor(bracket, "XOR", pools, range(sizes[0], largest + 1))


def _classes(bracket: Bracket) -> Sequence[Pool]:
    pooling = bracket.pooling
    return pooling.weaker(pooling.groupings[-1]) if len(pooling.classes) <= MOST_POOLS else ()


def _ranges(bracket: Bracket, pools: Sequence[Pool]) -> Iterator[range]:
    """Generate the range of sizes that this budget allows, and those that some smaller budgets would."""
    budget, widest = bracket.budget, widest_range(pools, bracket.budget)
    for more in (1.1, 1.25, 1.5, 2, 4, 8, 16):
        if (wider := widest_range(pools, min(MAX_BUDGET, ceil(budget * more)))) != widest:
            bracket.fits("upper", design_size(pools, wider[-1], wider[0]))
            break
    # The range grows at both ends by turns, so only the last few steps can have gone another way.
    for _ in range(8):
        if not (sizes := widest_range(pools, budget)):
            return
        yield sizes
        budget = design_size(pools, sizes[-1], sizes[0]) - 1


def cut_past_classes(bracket: Bracket) -> None:
    """Try the schemes for clusters whose XOR program is too large."""
    _local(bracket)
    with suppress(EvidenceError, LimitError):
        if not bracket.closed:
            upper_value(*bracket.cluster, closed := ClosedForm("closed-form"))
            bracket.cut_upper("closed form", lambda: (closed, None), ties=False)
    _product(bracket)
    _rotated(bracket)
    _beside_large(bracket)
    _tables(bracket, _SPELLED_OUT_ENTRIES, _QUICK_ENTRIES)
    if bracket.upper.value > bracket.lower.value * Fraction(10_001, 10_000):
        _tables(bracket, _QUICK_ENTRIES, _MOST_ENTRIES)
    cut_on_stand_ins(bracket)


def _local(bracket: Bracket) -> None:
    classes = len(bracket.pooling.classes)
    if not 1 < classes <= min(_MOST_LOCAL_POOLS, len(bracket.cluster[0].m) // 2):
        return
    for sets, size in _LOCAL.items():
        if not bracket.closed and bracket.fits("upper", size):
            bracket.cut_upper("XOR", partial(local_design, _classes(bracket), sets), size, ties=False)


def _product(bracket: Bracket) -> None:
    """Try the product form on all the nodes, and then with the largest one, two and so on set apart."""

    def find(apart: int, reach: int) -> tuple[UpperEvidence, None]:
        from hetcdc_exact._least_load.product import product_design

        return product_design(m, bracket.pooling.rough_w, large[:apart], reach), None

    m, classes, copies = bracket.cluster[0].m, bracket.pooling.classes, bracket.pooling.copies
    # With next to no spare copies, the fit has no room for its margin, and coding gains nothing.
    if len(classes) == 1 or copies < 1.001:
        return
    large = [k for c in bracket.pooling.large for k in c.nodes][:_MOST_LARGE]
    for apart in range(len(large) + 1 if sum(len(c.nodes) for c in classes if c.m) > 2 * _MOST_LARGE else 1):
        size = len(m) * (12 + ceil(copies)) // 12 + _SIZE_PER_LARGE * apart
        if not (bracket.settled if apart else bracket.closed) and bracket.fits("upper", size):
            bracket.cut_upper("product form", partial(find, apart, 0), size, ties=False)
            if apart == len(large) > 0 and not bracket.settled:
                bracket.cut_upper("product form", partial(find, apart, _REACH), size, ties=False)


def _beside_large(bracket: Bracket) -> None:
    """Keep the large nodes whole, and split the others.

    The files that a large node lacks are best put on many small ones, and sent in far smaller groups. Only a
    program on very few pools can take in so many sizes of set.
    """
    large = bracket.pooling.large[:_MOST_LARGE]
    if not large or len(bracket.pooling.classes) <= len(large) + 2:
        return
    for count, budget in _BESIDE_LARGE:
        pools = bracket.pooling.split(count, large)
        if bracket.settled or not (sizes := widest_range(pools, budget)):
            continue
        if rough_lower(pools) < bracket.upper.value and bracket.fits("upper", budget):
            _xor(bracket, "XOR, on split nodes", pools, sizes, ties=False)


def _rotated(bracket: Bracket) -> None:
    def find(w: Fraction, levels: int, sets: int) -> tuple[UpperEvidence, None]:
        return rotated_design(m, w, levels, sets), None

    pooling, m = bracket.pooling, bracket.cluster[0].m
    for (levels, sets), size in _ROTATED.items():
        if bracket.settled or len(pooling.classes) <= levels or len(m) < 1.5 * levels:
            return
        if pooling.copies > _MANY_COPIES and levels > _FEW_LEVELS:
            return
        w = pooling.weaker(pooling.groupings[0])[0].w
        # It cannot beat equal nodes that all have the greatest w.
        if w * (len(m) / pooling.copies - 1) < bracket.upper.value and bracket.fits("upper", size):
            bracket.cut_upper("XOR, on nodes in turns", partial(find, w, levels, sets), size, ties=False)


def _tables(bracket: Bracket, fewest: int, most: int) -> None:
    """Try the tables that have over ``fewest`` entries, up to ``most``."""

    def find(largest: int, small: bool) -> tuple[UpperEvidence, None]:
        from hetcdc_exact._least_load.table import spelled_out, table_design

        nodes = sorted(c._replace(nodes=(k,)) for c in classes for k in c.nodes)
        table = table_design(m, [node.w for node in nodes], largest)
        return spelled_out(pooling.weaker([[node] for node in nodes]), table) if small else table, None

    pooling, m = bracket.pooling, bracket.cluster[0].m
    classes, K, copies = pooling.classes, len(m), pooling.copies
    # A few classes are better served by programs on their counts.
    if len(classes) <= 6 or K > 256:
        return
    needs = sum(len(c.nodes) * c.w * (1 - c.m) for c in classes)
    for largest in range(min(K - 1, ceil(copies - 1e-9)), 1, -1):
        # No symbol serves more nodes than hold a file.
        if bracket.closed or needs / largest > bracket.upper.value:
            return
        entries = sum(comb(K, s) * (K - s) for s in range(min(largest, floor(copies + 1e-9)), largest + 1))
        size = max(entries // _ENTRIES_PER_SIZE, min(entries, 6_000))
        if fewest < entries <= most and bracket.fits("upper", size):
            small = entries <= _SPELLED_OUT_ENTRIES and K <= MOST_POOLS
            bracket.cut_upper("XOR" if small else "table", partial(find, largest, small), size, ties=False)


def cut_on_stand_ins(bracket: Bracket) -> None:
    """Solve on merged classes and on split nodes, at each budget too small for the classes' likely sets."""
    pooling, classes = bracket.pooling, _classes(bracket)
    merged = min(len(pooling.classes) - 1, len(pooling.groupings))
    weaker = cache(lambda i: pooling.weaker(pooling.groupings[i]))
    split = cache(pooling.split)
    tried = set()
    for budget in _STAND_IN_BUDGETS:
        if bracket.settled or (
            classes and _takes_likely_sets(bracket, classes, widest_range(classes, budget))
        ):
            return
        for method, choices in (
            ("XOR, on merged classes", map(weaker, range(merged))),
            ("XOR, on split nodes", map(split, range(1, _MOST_SPLIT_POOLS + 1))),
        ):
            if not (finest := _finest(bracket, choices, budget // 2)):
                continue
            pools, sizes = finest
            key = method, len(pools), sizes
            if (
                key not in tried
                and rough_lower(pools) < bracket.upper.value
                and bracket.fits("upper", budget)
            ):
                tried.add(key)
                _xor(bracket, method, pools, sizes)
        if budget > bracket.budget:
            return


def _finest(
    bracket: Bracket, choices: Iterable[Sequence[Pool]], budget: int
) -> tuple[Sequence[Pool], range] | None:
    """Return the last of ever finer choices that fits, with its sizes of set."""
    best = None
    for pools in choices:
        sizes = widest_range(pools, budget)
        if sizes and (len(pools) <= 2 or _takes_likely_sets(bracket, pools, sizes)):
            best = pools, sizes
        elif best:
            break
    return best


def _takes_likely_sets(bracket: Bracket, pools: Sequence[Pool], sizes: range) -> bool:
    largest = min(ceil(bracket.pooling.copies) + 1, sum(pool.size for pool in pools if pool.m))
    return 1 in sizes and largest in sizes


def _xor(bracket: Bracket, method: str, pools: Sequence[Pool], sizes: range, *, ties: bool = True) -> bool:
    def find() -> tuple[UpperEvidence, float]:
        vertex = bracket.solve(design_program(pools, sizes[-1], sizes[0]))
        return design_at(pools, vertex), vertex.objective

    return bracket.cut_upper(method, find, design_size(pools, sizes[-1], sizes[0]), ties=ties)
