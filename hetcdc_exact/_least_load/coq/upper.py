"""Write the evidence for an upper bound as Coq data, and estimate the steps that checking it takes.

Coq can check an XOR scheme, in XorChecker.v, and the paper's scheme, in PaperChecker.v. terms.py explains
steps, and docs/optimum-coq.md the whole replay.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby

from hetcdc_exact._least_load.coq.terms import (
    BITS_PER_COUNT,
    READING_STEPS,
    UPPER_SCALINGS,
    Nodes,
    Work,
    common_denominator,
    fraction,
    index,
    integer,
    integers,
    refusal,
    rows,
    unknown_method,
)
from hetcdc_exact._least_load.evidence import ClosedForm, Pool, XorDesign
from hetcdc_exact.cluster import Allocation

_PRODUCTS_PER_NODE = 4
"""The number of long products that the estimates allow for each node."""
_COMPARISON_STEPS = 100
"""The steps that the estimate for the paper's scheme allows for each pair of nodes, besides products."""


def upper_evidence(allocation: Allocation, nodes: Nodes, evidence: object, method: str, work: Work) -> str:
    """Write the evidence in Coq's type ``upper_evidence``, and add the steps of its check to ``work``.

    Raise ``LimitError``, naming the ``method``, if Coq has no checker for it.
    """
    if isinstance(evidence, XorDesign):
        return _design(nodes, evidence, work)
    if evidence == ClosedForm("theorem-1"):
        return _paper(allocation, nodes, work)
    if evidence == ClosedForm("uncoded"):
        raise refusal("Coq needs an XOR scheme where a node maps every file, and this budget found none")
    raise unknown_method("upper", method)


def _design(nodes: Nodes, design: XorDesign, work: Work) -> str:
    """Write an XOR scheme in whole numbers.

    The pools' m and w are in units of 1/node_unit, and the placement in units of 1/file_unit. The moves and
    sends are in units of the product of those two.
    """
    pools = design.pools
    node_unit = common_denominator((x for pool in pools for x in (pool.m, pool.w)), "the pools' m and w")
    lengths = [x * node_unit for x in (*design.moves.values(), *design.sends.values())]
    file_unit = common_denominator([*design.placement.values(), *lengths], "the scheme's amounts")
    unit = file_unit * node_unit

    entries = len(design.placement) + len(lengths)
    bits = unit.bit_length()
    steps = entries * (bits + BITS_PER_COUNT * len(pools)) * READING_STEPS
    steps += len(design.placement) * len(pools) * file_unit.bit_length() * node_unit.bit_length() // 2
    steps += _PRODUCTS_PER_NODE * len(nodes.m) * node_unit.bit_length() * nodes.parts.bit_length()
    steps += 2 * bits**2
    work.add("upper", steps + UPPER_SCALINGS * nodes.scaling_steps)

    fields = {
        "node_unit": integer(node_unit),
        "file_unit": integer(file_unit),
        "pool_sizes": integers(pool.size for pool in pools),
        "pool_m": integers(int(pool.m * node_unit) for pool in pools),
        "pool_w": integers(int(pool.w * node_unit) for pool in pools),
        "roles": _roles(len(nodes.m), pools),
        "placement": rows(
            f"({integer(int(x * file_unit))}, {integers(t)})" for t, x in design.placement.items()
        ),
        "moves": rows(
            f"({integer(int(x * unit))}, ({index(c)}, {integers(t)}, {index(i)}))"
            for (c, t, i), x in design.moves.items()
        ),
        "sends": rows(
            f"({integer(int(x * unit))}, ({integers(g)}, {index(j)}))" for (g, j), x in design.sends.items()
        ),
    }
    return "Xor {|" + ";".join(f"\n  {name} := {term}" for name, term in fields.items()) + " |}"


def _roles(K: int, pools: Sequence[Pool]) -> str:
    """Write a list that gives, for each node, its pools and how many members of each it acts as."""
    roles: list[list[str]] = [[] for _ in range(K)]
    for c, pool in enumerate(pools):
        for k, number in zip(pool.nodes, pool.parts or [1] * len(pool.nodes), strict=True):
            roles[k].append(f"({index(c)}, {integer(number)})")
    repeated = (f"repeat [{'; '.join(role)}] (Z.to_nat {len(list(run))})" for role, run in groupby(roles))
    return f"concat {rows(repeated)}"


def _paper(allocation: Allocation, nodes: Nodes, work: Work) -> str:
    """Write the evidence for the paper's scheme: the sizes l of the batches, and an order of the nodes.

    The nodes whose surplus ratio P is 0 come first, and the others follow by falling w(1 − P)/P.
    """
    m, batches, K = allocation.m, allocation.batch_sizes, len(nodes.m)

    def rank(k: int) -> tuple[bool, Fraction]:
        surplus = m[k] - batches[k]
        return (True, -nodes.w[k] * (1 - m[k]) / surplus) if surplus else (False, surplus)

    # Each pair of nodes is compared, and each node reduces fractions that have a factor 1 − P for every node.
    unit_bits = common_denominator([*m, *batches], "m and l").bit_length()
    factor_bits = sum(((1 - x) / (1 - l)).denominator.bit_length() for x, l in zip(m, batches, strict=True))
    node_bits = 2 * unit_bits + nodes.parts.bit_length()
    steps = (
        K * K * (_COMPARISON_STEPS + node_bits**2) + _PRODUCTS_PER_NODE * K * (factor_bits + node_bits) ** 2
    )
    work.add("upper", steps + UPPER_SCALINGS * nodes.scaling_steps)
    return f"Paper {rows(map(fraction, batches))}\n  {integers(k + 1 for k in sorted(range(K), key=rank))}"
