"""Loads as sympy expressions. This module imports sympy, so ``import hetcdc_exact`` does not load it."""

from __future__ import annotations

import sympy

from hetcdc_exact._least_load.few_nodes import LINEAR_FORMS
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.rational import to_integer

__all__ = ["homogeneous_load_expression", "least_load_expression", "load_expression"]

MAX_NODES = 100


def load_expression(nodes: int, r: int) -> sympy.Expr:
    """Theorem 1's load (15) for K = ``nodes`` with r LowCL nodes, in the symbols m1, ..., mK and w1, ..., wK.

    Nodes 1 to r are the LowCL ones. The others must be numbered in the order s, by descending w(1 − P)/P;
    for the computation-aware and the shuffle-aware assignment, that is by ascending m.

    Args:
        nodes: K, the number of nodes.
        r: The number of LowCL nodes.

    Raises:
        InputError: If r is above K, or K is past its limit.

    Examples:
        >>> load_expression(2, 2)
        w1*(1 - m1) + w2*(1 - m2)
        >>> values = "1/5 1/3 1/3 1/2 1/8 1/4 1/6 11/24".split()
        >>> load_expression(4, 1).subs(zip(sympy.symbols("m1:5 w1:5"), map(sympy.Rational, values)))
        4171/7260
    """
    K, r = to_integer(nodes, "nodes", least=2), to_integer(r, "r")
    if K > MAX_NODES:
        raise LimitError(f"an expression can have at most {MAX_NODES} nodes")
    if r > K:
        raise InputError(f"r must be at most the number of nodes, {K}")
    m, w = (sympy.symbols(f"{letter}1:{K + 1}") for letter in "mw")
    terms = [w[k] * (1 - m[k]) for k in range(r)]
    xi, missed, inverses = sympy.Add(*m[:r]), sympy.Integer(1), sympy.Integer(0)
    for k in range(r, K):
        l = (1 - xi) / (K - r)
        missed *= (1 - m[k]) / (1 - l)
        terms.append(w[k] * missed * (xi + (K - k - 1) * l + l * inverses))
        inverses += (1 - l) / (1 - m[k])
    return sympy.Add(*terms)


def homogeneous_load_expression() -> sympy.Expr:
    """Remark 1's load, (17) and (18), for K equal nodes and even w, in the symbols K and m, for 1/K <= m < 1.

    Examples:
        >>> K, m = sympy.symbols("K m")
        >>> load = homogeneous_load_expression()
        >>> load.subs({K: 3, m: sympy.Rational(2, 3)}), load.subs({K: 3, m: sympy.Rational(1, 3)})
        (1/4, 2/3)
    """
    K, m = sympy.symbols("K m")
    coded = (1 - m) / (K * m - 1) * (1 - (K * (1 - m) / (K - 1)) ** (K - 1))
    return sympy.Piecewise(((K - 1) / K, sympy.Eq(K * m, 1)), (coded, True))


def least_load_expression(nodes: int) -> sympy.Expr:
    """L*, the least load of any scheme, for 2, 3 or 4 nodes with even w, in the symbols m1 <= m2 <= ...

    It is the greatest of one, four or ten linear forms, and is proved in Coq. It holds where the shares
    ascend, lie from 0 to 1 and add up to at least 1. So sort m before you substitute it.

    Args:
        nodes: K, the number of nodes.

    Raises:
        InputError: If K is not 2, 3 or 4.

    Examples:
        >>> least_load_expression(2)
        -m1/2 - m2/2 + 1
        >>> m = map(sympy.Rational, ["1/5", "1/3", "1/3", "1/2"])
        >>> least_load_expression(4).subs(zip(sympy.symbols("m1:5"), m))
        17/30
    """
    K = to_integer(nodes, "nodes", least=2)
    if K not in LINEAR_FORMS:
        raise InputError(
            "a formula for the least load is known here only for 2, 3 and 4 nodes; "
            "least_load gives certified bounds for a cluster of any size"
        )
    m = sympy.symbols(f"m1:{K + 1}")
    total = sympy.Add(*m)
    forms = (
        form.constant - form.per_total * total - form.per_least * m[0] - form.per_second * m[1]
        for form in LINEAR_FORMS[K]
    )
    return sympy.Max(*forms)
