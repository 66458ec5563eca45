"""The function assignment w for a given placement, whose nodes may have names."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._placement.copies import label_of
from hetcdc_exact._placement.model import Placement
from hetcdc_exact.assignment import assignment_name, is_best
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import to_fraction, to_vector

_NAMES_SHOWN = 6


def shares_for(placement: Placement, w: Any) -> tuple[Fraction, ...] | str:
    """Read w: the name of an assignment, a list, or each node's share as a mapping or as ``a=1/3,b=2/3``."""
    if is_best(w):
        raise InputError(
            'w: "best" chooses the placement together with w, so it cannot go with a placement that is '
            "given. Give w as a list, or as a name such as computation or shuffle"
        )
    if isinstance(w, Mapping):
        return _by_node(placement, [(label_of(node, "w"), share) for node, share in w.items()])
    if isinstance(w, str) and "=" in w:
        entries = [entry.rpartition("=") for entry in w.split(",")]
        return _by_node(placement, [(node.strip(), share) for node, _, share in entries])
    if name := assignment_name(w):
        return name
    shares = to_vector(w, "w")
    if len(shares) != placement.nodes:
        raise InputError(f"the placement has {placement.nodes:,} nodes but w has {len(shares):,}")
    _require_clear_order(placement, shares)
    return shares


def _by_node(placement: Placement, entries: Sequence[tuple[str, object]]) -> tuple[Fraction, ...]:
    names = placement.node_names or [str(k + 1) for k in range(placement.nodes)]
    shares: dict[str, Fraction] = {}
    for node, share in entries:
        if node not in names:
            raise InputError(f"w: {quoted(node)} is not a node of the placement, which has {_some(names)}")
        if node in shares:
            raise InputError(f"w gives the node {quoted(node)} twice")
        shares[node] = to_fraction(share, f"w of the node {quoted(node)}")
    if missing := [node for node in names if node not in shares]:
        raise InputError(f"w has no share for {_some(missing)}; give 0 to a node that reduces nothing")
    return tuple(shares[node] for node in names)


def _require_clear_order(placement: Placement, shares: Sequence[Fraction]) -> None:
    """Refuse a list for named nodes, if it matters whether they are sorted or taken as they first appear."""
    names, first_seen = placement.node_names, placement.first_seen
    if names and first_seen and any(shares[k] != share for k, share in zip(first_seen, shares, strict=True)):
        raise InputError(
            f"w is a list, but the nodes have names, and their order is in doubt: sorted, they are "
            f"{_some(names)}; as they first appear, {_some([names[k] for k in first_seen])}. Give each share "
            f"with its node, as {quoted(f'{names[0]}=1/4,{names[1]}=1/8,...', 100)}"
        )


def _some(names: Sequence[str]) -> str:
    return ", ".join([quoted(name) for name in names[:_NAMES_SHOWN]] + ["..."] * (len(names) > _NAMES_SHOWN))
