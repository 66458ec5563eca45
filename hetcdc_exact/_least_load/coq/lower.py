"""Write the evidence for a lower bound as Coq data, and estimate the steps that checking it takes.

Coq can check a sum of inequalities, in EntropyChecker.v, and a weighted bound, in WeightedChecker.v. Both
take whole numbers, so m and w are multiplied by ``parts``, and multipliers and prices by a ``scale`` too.
docs/evidence/entropy.md and docs/evidence/weighted.md state the bounds, and terms.py explains steps.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from math import comb, lcm, prod

from hetcdc_exact._least_load.coq.terms import (
    BITS_PER_COUNT,
    LOWER_SCALINGS,
    READING_STEPS,
    STEPS_PER_RUN,
    Nodes,
    Work,
    by_runs,
    common_denominator,
    index,
    integer,
    integers,
    rows,
    runs,
    unknown_method,
)
from hetcdc_exact._least_load.evidence import (
    ClosedForm,
    Counts,
    CutBound,
    EntropyBound,
    Pool,
    Step,
    WeightedBound,
)

_Members = Sequence[Sequence[int]]
"""The nodes of each pool."""
_FINAL_PRODUCTS = 8
"""The number of long products that the estimate allows for comparing the result with the stated bound."""
_LOOKUP_STEPS = 50
"""The steps that the estimate allows for each comparison of counts, in adding up the inequalities."""
_BINOMIAL_STEPS = 100
"""The steps for the binomials of a pool of n nodes are taken to be this plus n³."""
_SIZE_BITS = 32
"""The bits that are allowed for a number of nodes, where it multiplies a price."""


def lower_evidence(nodes: Nodes, evidence: object, method: str, lower: Fraction, work: Work) -> str:
    """Write the evidence in Coq's type ``lower_evidence``, and add the steps of its check to ``work``.

    ``lower`` is the bound that it must prove. Lemma 1 and two of the formulas are special cases of the
    weighted bound, and are written as such. Raise ``LimitError``, naming the ``method``, if Coq has no
    checker for the evidence.
    """
    if isinstance(evidence, EntropyBound):
        return _inequalities(_as_short_as(evidence.pools, nodes), evidence, lower, work)
    if isinstance(evidence, WeightedBound):
        return _weighted(nodes, [pool.nodes for pool in evidence.pools], evidence.prices, lower, work)
    if isinstance(evidence, CutBound):
        share = Fraction(sum(nodes.w[k] for k in evidence.nodes), nodes.parts)
        return _weighted(nodes, [evidence.nodes], [share], lower, work)
    if evidence == ClosedForm("near-uncoded"):
        return _priced_by_w(nodes, Fraction(1), Fraction(1, 2), lower, work)
    if evidence == ClosedForm("closed-form"):
        # At these prices all sets of r nodes cost the same, and so does the cheapest of r + 1.
        r = sum(nodes.m) // nodes.parts
        but_least = Fraction(sum(sorted(nodes.w)[r + 1 :]), nodes.parts)
        return _priced_by_w(nodes, Fraction(1, r), but_least / (r * (r + 1)), lower, work)
    raise unknown_method("lower", method)


def _priced_by_w(nodes: Nodes, factor: Fraction, constant: Fraction, lower: Fraction, work: Work) -> str:
    """Write the weighted bound on all the nodes, in which node k has the price factor·w_k + constant."""
    alike: dict[int, list[int]] = {}
    for k, w in enumerate(nodes.w):
        alike.setdefault(w, []).append(k)
    prices = [factor * w / nodes.parts + constant for w in alike]
    return _weighted(nodes, list(alike.values()), prices, lower, work)


def _pool_runs(nodes: Nodes, pools: _Members) -> list[tuple[int, str]]:
    """Return the ``runs`` of the nodes' pool indices. A node in no pool gets the index after the last."""
    pool_of = {k: c for c, members in enumerate(pools) for k in members}
    return runs(index(pool_of.get(k, len(pools))) for k in range(len(nodes.m)))


def _weights(nodes: Nodes, pools: _Members, pick: Callable[[Iterable[int]], int]) -> list[int]:
    """Return the least or the greatest w in each pool, times ``parts``. ``pick`` is ``min`` or ``max``."""
    return [pick([nodes.w[k] for k in members] or [0]) for members in pools]


def _pricing(nodes: Nodes, pools: _Members, weights: list[int], prices: list[int]) -> str:
    """Write the record that both checkers take: each node's pool, and each pool's size, w and price."""
    return (
        f"{{| parts := {integer(nodes.parts)};\n"
        f"     pool_of := {by_runs(_pool_runs(nodes, pools))};\n"
        f"     sizes := {integers(map(len, pools))};\n"
        f"     weights := {integers(weights)};\n"
        f"     prices := {integers(prices)} |}}"
    )


def _pricing_steps(nodes: Nodes, pools: _Members, scale: int, lower: Fraction) -> int:
    """Estimate the steps that Coq spends on the record of ``_pricing``.

    It looks up each node twice for each pool, scales its m and w, and multiplies out the prices.
    """
    lookups = 2 * len(pools) * len(nodes.m) * (STEPS_PER_RUN * len(_pool_runs(nodes, pools)) + len(pools))
    parts_bits, bits = nodes.parts.bit_length(), (scale * nodes.parts).bit_length()
    products = bits * (
        len(pools) * (READING_STEPS + parts_bits)
        + _FINAL_PRODUCTS * (lower.denominator.bit_length() + parts_bits)
    )
    return LOWER_SCALINGS * nodes.scaling_steps + lookups + products


def _as_short_as(pools: Sequence[Pool], nodes: Nodes) -> Nodes:
    """Return the cluster with m rounded up and w rounded down to the pools' own common denominator.

    Shorter numbers make the check faster. The cluster is returned as it is if that denominator is no shorter,
    or if the rounding would give some pool more m than the evidence allows for.
    """
    parts = lcm(*(x.denominator for pool in pools for x in (pool.m, pool.w)))
    m = [-(-x * parts // nodes.parts) for x in nodes.m]
    if parts >= nodes.parts or any(sum(m[k] for k in p.nodes) > p.size * p.m * parts for p in pools):
        return nodes
    # The dividend is then about as long as the divisor, which at least halves the work.
    return Nodes(parts, m, [x * parts // nodes.parts for x in nodes.w], nodes.scaling_steps // 2)


def _inequalities(nodes: Nodes, bound: EntropyBound, lower: Fraction, work: Work) -> str:
    """Write a sum of inequalities, with its prices and its multipliers as whole numbers."""
    pools = [pool.nodes for pool in bound.pools]
    sizes = tuple(map(len, pools))
    times = {step: y / _instances(step, sizes) for step, y in bound.multipliers.items()}
    prices = [price * nodes.parts for price in bound.prices]
    scale = common_denominator([*times.values(), *prices], "the lower bound's multipliers")

    steps = _summing_steps(times, sizes, scale.bit_length(), nodes.parts.bit_length())
    work.add("lower", steps + _pricing_steps(nodes, pools, scale, lower))
    pricing = _pricing(nodes, pools, _weights(nodes, pools, min), [int(x * scale) for x in prices])
    listed = rows(_step(step, int(y * scale)) for step, y in times.items())
    return f"Inequalities\n  {pricing}\n  {integer(scale)} {listed}"


def _summing_steps(steps: Collection[Step], sizes: Counts, scale_bits: int, parts_bits: int) -> int:
    """Estimate Coq's steps to read the inequalities, add them up, and try the counts of every set.

    The argument ``steps`` is the inequalities, as ``Step`` objects. The last two are the lengths of ``scale``
    and ``parts``.
    """
    decoding = [step for step in steps if step.sender is None]
    reading = len(steps) * (scale_bits + 2 * BITS_PER_COUNT * len(sizes)) * READING_STEPS
    # Each term is compared with the unknowns whose F has the same parities.
    terms = 2 * len(steps) + 2 * len(sizes) * len(decoding)
    states = len({(step.mapping, step.reducing) for step in steps})
    adding = _LOOKUP_STEPS * terms * len(sizes) * (len(sizes) + (states >> len(sizes)))
    adding += len(decoding) * scale_bits * parts_bits
    # Each count that a set can have is tried against each F at which a node decodes.
    pairs = prod(n + 1 for n in sizes) * len({step.mapping for step in decoding})
    binomials = sum(_BINOMIAL_STEPS + n**3 for n in sizes)
    return reading + adding + pairs * (binomials + (scale_bits + parts_bits) * sum(sizes) // 2)


def _instances(step: Step, sizes: Counts) -> int:
    """Return how many inequalities between actual nodes a ``Step`` stands for.

    Our evidence takes their mean and Coq takes their sum, so the multiplier must be divided by this.
    """
    rule, f, u, c, sender = step
    states = prod(map(comb, sizes, f)) * prod(map(comb, f, u))
    joiners = sizes[c] - f[c] - (c == sender) if rule == "maps" else f[c] - u[c]
    return states * joiners * (1 if sender is None else sizes[sender] - f[sender])


def _step(step: Step, times: int) -> str:
    """Write one inequality, and how many times the sum takes it."""
    rule = "Decodes" if step.sender is None else f"({step.rule.capitalize()} {step.sender})"
    return f"Step {integer(times)} {rule} {integers(step.mapping)} {integers(step.reducing)} {step.joins}"


def _weighted(nodes: Nodes, pools: _Members, prices: Sequence[Fraction], lower: Fraction, work: Work) -> str:
    """Write the weighted bound for the nodes of these pools, with a price for each pool.

    The checker must see that no set's cost plus price is too low. The ranges of ``_ranges`` let it do so for
    many sizes of set at once.
    """
    # Scaled by parts·scale, the prices are whole, and so is what each set must cost with its price.
    mapped = [sum(nodes.m[k] for k in members) for members in pools]
    least = lower * nodes.parts + sum(x * files for x, files in zip(prices, mapped, strict=True))
    scale = common_denominator([least, *(x * nodes.parts for x in prices)], "the lower bound's prices")
    bits = (scale * nodes.parts).bit_length()
    work.add("lower", _pricing_steps(nodes, pools, scale, lower))

    whole, weights = [int(x * nodes.parts * scale) for x in prices], _weights(nodes, pools, max)
    share = scale * sum(nodes.w[k] for members in pools for k in members)
    outsiders = int(sum(map(len, pools)) < len(nodes.m))
    terms = [(x, w * scale, len(members)) for x, w, members in zip(whole, weights, pools, strict=True)]
    ranges = []
    for largest, threshold in _ranges(terms, share, int(least * scale), outsiders):
        work.add("lower", bits * (READING_STEPS + len(pools) * (_SIZE_BITS + nodes.parts.bit_length())))
        ranges.append(f"({largest}, {integer(threshold)})")
    return (
        f"Weighted\n  {_pricing(nodes, pools, weights, whole)}\n  {integer(scale)} {outsiders} {rows(ranges)}"
    )


def _ranges(
    pools: Sequence[tuple[int, int, int]], share: int, least: int, outsiders: int
) -> Iterator[tuple[int, int]]:
    """Cut the sizes of set into ranges, each of which ``range_holds`` in WeightedChecker.v can confirm.

    Generate the largest size of each range, in ascending order, and its threshold. A range that does not hold
    is halved. Each of the ``pools`` is a price, a w and a number of nodes, ``share`` is the w of all their
    nodes, and ``least`` is what every set's cost plus price must reach.

    With senders = largest + outsiders, a node's *slope* is price·senders − w. A range holds if share plus the
    slopes of a set's nodes is at least senders·least, for every set with a size in the range. The cheapest
    set takes the least slopes. The threshold tells Coq where it stops: it is the slope of the last node
    taken, or 0 if neither end of the range is what stops it.
    """
    waiting = [(1 - outsiders, sum(n for _, _, n in pools))]
    while waiting:
        smallest, largest = waiting.pop()
        senders, cost, size, threshold = largest + outsiders, share, 0, 0
        for slope, n in sorted((price * senders - w, n) for price, w, n in pools):
            if (taken := min(n, (largest if slope < 0 else smallest) - size)) > 0:
                cost, size = cost + slope * taken, size + taken
                threshold = slope if slope >= 0 or size == largest else 0
        if cost >= senders * least:
            yield largest, threshold
        elif smallest == largest:
            raise AssertionError("the prices do not give the lower bound; please report this input as a bug")
        else:
            middle = (smallest + largest) // 2
            waiting += [(middle + 1, largest), (smallest, middle)]
