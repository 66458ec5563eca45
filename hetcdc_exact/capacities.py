"""From the machines' sizes to m."""

from fractions import Fraction
from math import ceil, floor

from hetcdc_exact._numbers.integers import ratio_sum
from hetcdc_exact._numbers.text import short_text
from hetcdc_exact._support.limits import MAX_VECTOR_DIGITS, check_size
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import Number, Vector, to_fraction, to_vector

__all__ = ["loads_from_capacities"]


def loads_from_capacities(
    capacities: Vector, replication: Number, *, full_nodes: bool = False
) -> tuple[Fraction, ...]:
    """Return the m in proportion to the machines' sizes, as ``--capacity`` and ``--replication`` do.

    With the capacities c and the replication R, node k maps the share m_k = R·c_k/Σc of the files.

    Args:
        capacities: Each node's size, in any unit.
        replication: The number of nodes that map a file, on average. It is at least 1, and need not be whole.
        full_nodes: Let a node map every file. `least_load` takes such an m, but the paper's formulas do not.

    Raises:
        InputError: If a capacity is negative, or the replication is below 1 or too large for some node. The
            message then names the largest replication that works.

    Examples:
        >>> [str(m_k) for m_k in loads_from_capacities([8, 16, 16], 2)]
        ['2/5', '4/5', '4/5']
    """
    sizes, R = to_vector(capacities, "capacity"), to_fraction(replication, "the replication")
    if R < 1:
        raise InputError(
            f"the replication is {short_text(R)}; it must be at least 1, so that every file is mapped"
        )
    for node, size in enumerate(sizes, 1):
        if size < 0:
            raise InputError(f"the capacity of node {node} is {short_text(size)}; it must be at least 0")
    if sum(size > 0 for size in sizes) < 2:
        raise InputError("no replication works: a cluster needs at least 2 nodes with a capacity above 0")
    total = ratio_sum((size.as_integer_ratio() for size in sizes), "the sum of the capacities")
    largest = max(sizes)
    limit = total / largest  # At this replication, the largest node maps every file.
    if limit < R or (limit == R and not full_nodes):
        too_many = "more than every file" if full_nodes else "every file or more"
        whole, within = (floor(limit), "at most") if full_nodes else (ceil(limit) - 1, "below")
        raise InputError(
            f"a replication of {short_text(R)} gives node {sizes.index(largest) + 1} {too_many} "
            f"(m = {short_text(R / limit)}). The largest whole replication that works is {whole}; "
            f"a fractional one must be {within} {short_text(limit)}"
        )
    scale, distinct = R / total, set(sizes)
    bits = scale.numerator.bit_length() + scale.denominator.bit_length()
    check_size(bits * len(distinct), "the vector m", limit=MAX_VECTOR_DIGITS)
    loads = {size: size * scale for size in distinct}
    return tuple(loads[size] for size in sizes)
