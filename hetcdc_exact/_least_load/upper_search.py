"""Choose which searches for a scheme to run within the budget. Each scheme's load is an upper bound.

The strongest search is the XOR program on the cluster's own classes, which ``cut_on_classes`` runs. If that
is too large, ``cut_past_classes`` tries the methods for large clusters. docs/internals/least-load.md gives
the order of the whole search.

The *size* of a program is about its number of variables, and is what the budget limits. A search that is not
one program is given the size of a program that takes about as long. ``sizes``, in the plural, is another
thing: the numbers of nodes that may map a file. The constants here decide how long the search takes and how
low its bound gets. None of them can make a bound wrong.
"""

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

_LOCAL = {150: 6_000, 500: 20_000, 1_500: 100_000}
"""The local searches to try. A key is how many sets the search keeps, and its value is the search's size."""
_MOST_LOCAL_POOLS = 8
"""The most classes for a local search. With more, a set has more neighbours than the search can keep."""
_LOCAL_NODES_PER_CLASS = 2
"""A local search needs this many nodes in a class on average, as it saves work by treating them alike."""
_ROTATED = {(3, 100): 2_000, (4, 300): 8_000, (5, 500): 16_000, (6, 700): 28_000, (8, 1_500): 120_000}
"""The searches with nodes in turns. A key is how many pools and sets one has, and its value is its size."""
_ROTATED_NODES_PER_POOL = 1.5
"""Nodes in turns are tried only with this many nodes to a pool. With fewer, pooling saves little work."""
_MANY_COPIES, _FEW_LEVELS = 50, 4
"""If Σm is over ``_MANY_COPIES``, nodes in turns get at most ``_FEW_LEVELS`` pools.

With more pools, the sets that a good placement may use outnumber those that a search keeps.
"""
_MOST_LARGE, _SIZE_PER_LARGE = 5, 2_000
"""The most large nodes that are set apart, and what each adds to the size of the product form.

Each further one doubles the number of ways in which the large nodes can share a file.
"""
_FEW_NODES = 2 * _MOST_LARGE
"""No node is set apart from the product form unless more nodes than this map files.

The others are treated as a crowd of like nodes, so they should outnumber those that are set apart.
"""
_LEAST_PRODUCT_COPIES = 1.001
"""The least Σm for the product form. Below it, the fit has little room to spare, and XOR gains little."""
_PRODUCT_COPIES_PER_SIZE = 12
"""The product form has the size K·(1 + Σm/12), as its work grows with both the nodes and the copies."""
_REACH = 5
"""In the product form, a large node's values may be sent in a group with up to this many fewer small nodes.

Where dropping more would gain, ``_beside_large`` serves.
"""
_BESIDE_LARGE = ((1, 2_000), (2, 12_000))
"""The programs of ``_beside_large``: a number of pools of split nodes, and a size. A third gains nothing."""
_ENTRIES_PER_SIZE = 130
"""So many entries of a table count as one unit of size. An entry is a set of nodes and a node outside it.

At this rate the default budget covers every table that ``hetcdc plan`` would try.
"""
_SMALL_TABLE_SIZE = 6_000
"""A table's size is at least this, or its number of entries if that is less. Even a small fit takes time."""
_FEW_CLASSES = 6
"""No table is tried with this many classes or fewer, as programs on their counts serve them better."""
_MOST_TABLE_NODES = 256
"""The most nodes for a table. The checker takes no more."""
_MOST_ENTRIES = 4_400_000
"""The entries of the largest table that is tried. The checker takes no more."""
_SPELLED_OUT_ENTRIES = 12_000
"""A table with at most this many entries is stored as a plain XOR scheme, whose placement can be shown."""
_QUICK_ENTRIES = 1_000_000
"""A table with more entries takes seconds and megabytes, so it is tried only if the gap is wide enough."""
_WIDE_GAP = Fraction(10_001, 10_000)
"""The gap is wide enough for such a table if the upper bound is over this many times the lower."""
_FLOAT_ERROR = 1e-9
"""Σm is added up in floats. If it is this near to a whole number, a table takes it to be that number."""
_STAND_IN_BUDGETS = (200, 1_500, 5_000, 30_000, 120_000, 480_000)
"""The budgets at which ``cut_on_stand_ins`` chooses its programs.

A larger program on other pools may give a worse bound. So these steps are fixed, and a search runs all those
within its budget. That way a larger budget never loses what a smaller one found.
"""
_MOST_SPLIT_POOLS = 6
"""The most pools of split nodes. More would follow the nodes' w/m more closely, in a much larger program."""
_COARSE_POOLS = 2
"""A program on this many pools or fewer is tried even if it leaves out likely sizes of set, as a fallback."""
_FIRST_TRY_DIVISOR = 8
"""The first XOR program gets the budget divided by this, so that little is lost if it does not suffice."""
_LARGER_BUDGETS = (1.1, 1.25, 1.5, 2, 4, 8, 16)
"""The multiples of the budget at which to look for a wider XOR program, whose size a note may name.

The first steps are small, so that the note names a budget near the least one that makes a difference.
"""
_MOST_RANGES = 8
"""The most ranges of sizes that ``_ranges`` generates.

A range grows at its two ends alternately. So a smaller budget can give one that sticks out of ours only if it
stops within the last few steps.
"""


def cut_on_classes(bracket: Bracket) -> bool:
    """Solve the XOR program with a pool for each class, on as many sizes of set as the budget allows.

    Return True if no other search for a scheme is needed: either the program covered every set of nodes, or
    its scheme meets the lower bound.
    """
    pools = _classes(bracket)
    if not pools:
        bracket.leave_out("XOR over all sets", None)
        return False
    every = range(1, sum(pool.size for pool in pools if pool.m) + 1)
    if not bracket.fits("upper", size := design_size(pools)):
        bracket.leave_out("XOR over all sets", size)
    # A small program often meets the lower bound already, and a small table does where no program is small.
    if (first := widest_range(pools, bracket.budget // _FIRST_TRY_DIVISOR)) and _xor(
        bracket, "XOR", pools, first
    ):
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
    """Replace an upper bound from a formula by an XOR scheme, whose placement can be shown to the user.

    ``sizes`` are the numbers of nodes that map a file in the formula's scheme. Nothing changes if the program
    for those sizes is over the budget.
    """
    pools = _classes(bracket)
    if not pools or isinstance(bracket.upper.evidence, XorDesign):
        return
    largest = min(sizes[-1], sum(pool.size for pool in pools if pool.m))
    if design_size(pools, largest, sizes[0]) <= bracket.budget:
        _xor(bracket, "XOR", pools, range(sizes[0], largest + 1))


def _classes(bracket: Bracket) -> Sequence[Pool]:
    """Return a pool for each class, or no pools if there are more than ``MOST_POOLS`` classes."""
    pooling = bracket.pooling
    return pooling.weaker(pooling.groupings[-1]) if len(pooling.classes) <= MOST_POOLS else ()


def _ranges(bracket: Bracket, pools: Sequence[Pool]) -> Iterator[range]:
    """Generate the ranges of sizes of set for which to solve the XOR program, from the widest down.

    The first is the widest within the budget, and the others are what slightly smaller budgets would give.
    This also tells the bracket which budget would allow a wider range.
    """
    budget, widest = bracket.budget, widest_range(pools, bracket.budget)
    for more in _LARGER_BUDGETS:
        if (wider := widest_range(pools, min(MAX_BUDGET, ceil(budget * more)))) != widest:
            bracket.fits("upper", design_size(pools, wider[-1], wider[0]))
            break
    for _ in range(_MOST_RANGES):
        if not (sizes := widest_range(pools, budget)):
            return
        yield sizes
        budget = design_size(pools, sizes[-1], sizes[0]) - 1


def cut_past_classes(bracket: Bracket) -> None:
    """Try the methods for a cluster whose XOR program on all sets is over the budget."""
    _local(bracket)
    with suppress(EvidenceError, LimitError):
        if not bracket.closed:
            upper_value(*bracket.cluster, closed := ClosedForm("closed-form"))
            bracket.cut_upper("closed form", lambda: (closed, None), ties=False)
    _product(bracket)
    _rotated(bracket)
    _beside_large(bracket)
    _tables(bracket, _SPELLED_OUT_ENTRIES, _QUICK_ENTRIES)
    if bracket.upper.value > bracket.lower.value * _WIDE_GAP:
        _tables(bracket, _QUICK_ENTRIES, _MOST_ENTRIES)
    cut_on_stand_ins(bracket)


def _local(bracket: Bracket) -> None:
    """Try the local searches of local.py, which suit a few classes with many nodes in each."""
    classes = len(bracket.pooling.classes)
    if not 1 < classes <= min(_MOST_LOCAL_POOLS, len(bracket.cluster[0].m) // _LOCAL_NODES_PER_CLASS):
        return
    for sets, size in _LOCAL.items():
        if not bracket.closed and bracket.fits("upper", size):
            bracket.cut_upper("XOR", partial(local_design, _classes(bracket), sets), size, ties=False)


def _product(bracket: Bracket) -> None:
    """Try the product form on all the nodes, and then with the largest one, two and so on set apart.

    A node that is set apart gets no factor, and a small program places its files. See product.py.
    """

    def find(apart: int, reach: int) -> tuple[UpperEvidence, None]:
        from hetcdc_exact._least_load.product import product_design

        return product_design(m, bracket.pooling.rough_w, large[:apart], reach), None

    m, classes, copies = bracket.cluster[0].m, bracket.pooling.classes, bracket.pooling.copies
    if len(classes) == 1 or copies < _LEAST_PRODUCT_COPIES:
        return
    large = [k for c in bracket.pooling.large for k in c.nodes][:_MOST_LARGE]
    for apart in range(len(large) + 1 if sum(len(c.nodes) for c in classes if c.m) > _FEW_NODES else 1):
        size = len(m) + len(m) * ceil(copies) // _PRODUCT_COPIES_PER_SIZE + _SIZE_PER_LARGE * apart
        if not (bracket.settled if apart else bracket.closed) and bracket.fits("upper", size):
            bracket.cut_upper("product form", partial(find, apart, 0), size, ties=False)
            if apart == len(large) > 0 and not bracket.settled:
                bracket.cut_upper("product form", partial(find, apart, _REACH), size, ties=False)


def _beside_large(bracket: Bracket) -> None:
    """Try the XOR program with the large nodes as they are, and the others split by ``Pooling.split``.

    The files that a large node lacks are best put on many small nodes, and sent in far smaller groups. So the
    program needs many sizes of set, which it can afford only on very few pools.
    """
    large = bracket.pooling.large[:_MOST_LARGE]
    # With no more small classes than pools to split them into, splitting would save nothing.
    if not large or len(bracket.pooling.classes) <= len(large) + max(count for count, _ in _BESIDE_LARGE):
        return
    for count, budget in _BESIDE_LARGE:
        pools = bracket.pooling.split(count, large)
        if bracket.settled or not (sizes := widest_range(pools, budget)):
            continue
        if rough_lower(pools) < bracket.upper.value and bracket.fits("upper", budget):
            _xor(bracket, "XOR, on split nodes", pools, sizes, ties=False)


def _rotated(bracket: Bracket) -> None:
    """Try the schemes in which the nodes take turns. They suit many different nodes with even w."""

    def find(w: Fraction, levels: int, sets: int) -> tuple[UpperEvidence, None]:
        return rotated_design(m, w, levels, sets), None

    pooling, m = bracket.pooling, bracket.cluster[0].m
    for (levels, sets), size in _ROTATED.items():
        if bracket.settled or len(pooling.classes) <= levels or len(m) < _ROTATED_NODES_PER_POOL * levels:
            return
        if pooling.copies > _MANY_COPIES and levels > _FEW_LEVELS:
            return
        w = pooling.weaker(pooling.groupings[0])[0].w
        # The scheme cannot beat w·(K/Σm − 1), the bound for equal nodes that all have the greatest w.
        if w * (len(m) / pooling.copies - 1) < bracket.upper.value and bracket.fits("upper", size):
            bracket.cut_upper("XOR, on nodes in turns", partial(find, w, levels, sets), size, ties=False)


def _tables(bracket: Bracket, fewest: int, most: int) -> None:
    """Try the tables of table.py that have more than ``fewest`` entries, and at most ``most``.

    The first puts each file on about Σm nodes. The later ones use fewer copies, and so leave room unused.
    """

    def find(largest: int, small: bool) -> tuple[UpperEvidence, None]:
        from hetcdc_exact._least_load.table import spelled_out, table_design

        nodes = sorted(c._replace(nodes=(k,)) for c in classes for k in c.nodes)
        table = table_design(m, [node.w for node in nodes], largest)
        return spelled_out(pooling.weaker([[node] for node in nodes]), table) if small else table, None

    pooling, m = bracket.pooling, bracket.cluster[0].m
    classes, K, copies = pooling.classes, len(m), pooling.copies
    if len(classes) <= _FEW_CLASSES or K > _MOST_TABLE_NODES:
        return
    needs = sum(len(c.nodes) * c.w * (1 - c.m) for c in classes)
    for largest in range(min(K - 1, ceil(copies - _FLOAT_ERROR)), 1, -1):
        # A message serves at most ``largest`` nodes, so the load is at least the uncoded load over that.
        if bracket.closed or needs / largest > bracket.upper.value:
            return
        smallest = min(largest, floor(copies + _FLOAT_ERROR))
        entries = sum(comb(K, s) * (K - s) for s in range(smallest, largest + 1))
        size = max(entries // _ENTRIES_PER_SIZE, min(entries, _SMALL_TABLE_SIZE))
        if fewest < entries <= most and bracket.fits("upper", size):
            small = entries <= _SPELLED_OUT_ENTRIES and K <= MOST_POOLS
            bracket.cut_upper("XOR" if small else "table", partial(find, largest, small), size, ties=False)


def cut_on_stand_ins(bracket: Bracket) -> None:
    """Solve the XOR program for simpler clusters, whose schemes the real nodes can run too.

    Such a *stand-in* has fewer pools than the cluster has classes. It comes from merging similar classes, or
    from splitting each node into tiny equal parts. The search goes through ``_STAND_IN_BUDGETS``, and stops
    at one that is enough for the likely sets of the real classes.
    """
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
            # Each of the two methods gets half of the budget.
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
    """Return the finest of the ``choices`` of pools whose program fits ``budget``, and its sizes of set.

    The choices come with ever more pools. Return None if none fits.
    """
    best = None
    for pools in choices:
        sizes = widest_range(pools, budget)
        if sizes and (len(pools) <= _COARSE_POOLS or _takes_likely_sets(bracket, pools, sizes)):
            best = pools, sizes
        elif best:
            break
    return best


def _takes_likely_sets(bracket: Bracket, pools: Sequence[Pool], sizes: range) -> bool:
    """Return whether ``sizes`` has all the sizes of set that a good scheme is likely to use.

    Those are 1 to ⌈Σm⌉ + 1, as far as the pools have so many nodes that map files.
    """
    largest = min(ceil(bracket.pooling.copies) + 1, sum(pool.size for pool in pools if pool.m))
    return 1 in sizes and largest in sizes


def _xor(bracket: Bracket, method: str, pools: Sequence[Pool], sizes: range, *, ties: bool = True) -> bool:
    """Solve the XOR program in which the number of nodes that map a file is in ``sizes``.

    Offer its scheme to the bracket under the name ``method``, and return what ``cut_upper`` returns.
    """

    def find() -> tuple[UpperEvidence, float]:
        vertex = bracket.solve(design_program(pools, sizes[-1], sizes[0]))
        return design_at(pools, vertex), vertex.objective

    return bracket.cut_upper(method, find, design_size(pools, sizes[-1], sizes[0]), ties=ties)
