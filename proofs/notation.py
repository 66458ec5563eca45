"""The words in which to state an inequality of your own for ``check``.

Nodes are numbered from 1 in ascending order of m, as in the paper. Combine terms with ``+ - * / **``,
and compare them with ``<= < >= >`` or ``eq``. A constant is an integer, a ``Fraction`` or a string such as
``"1/3"``.
"""

from hetcdc_exact.claims.tactics.steps import at, by_cases, by_induction, have, peel, split
from hetcdc_exact.claims.terms import If, Product, Sum, all_of, eq, for_all, implies

from .allocation import P, l, r, xi
from .api import claim
from .appendix_b import L_lower
from .assignments import COMPUTATION_AWARE, SHUFFLE_AWARE, L_Com, L_Shu
from .homogeneous import HOMOGENEOUS, L_Hom
from .model import K, S, e, i, j, k, m, mean, w
from .shuffle import L_A

__all__ = [
    "COMPUTATION_AWARE",
    "HOMOGENEOUS",
    "L_A",
    "SHUFFLE_AWARE",
    "If",
    "K",
    "L_Com",
    "L_Hom",
    "L_Shu",
    "L_lower",
    "P",
    "Product",
    "S",
    "Sum",
    "all_of",
    "at",
    "by_cases",
    "by_induction",
    "claim",
    "e",
    "eq",
    "for_all",
    "have",
    "i",
    "implies",
    "j",
    "k",
    "l",
    "m",
    "mean",
    "peel",
    "r",
    "split",
    "w",
    "xi",
]
