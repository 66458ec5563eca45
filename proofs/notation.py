"""The words in which to state an inequality of your own for ``check``.

Nodes are numbered from 1 in ascending order of m, as in the paper. Combine terms with ``+ - * / **``,
and compare them with ``<= < >= >`` or ``eq``. A constant is an integer, a ``Fraction`` or a string such as
``"1/3"``.
"""

from hetcdc_exact._claims.tactics.steps import at, by_cases, by_induction, have, peel, split
from hetcdc_exact._claims.trusted.terms import If, Product, Sum, all_of, eq, for_all, implies

from ._api import claim
from .paper.section_2_model import K, S, e, i, j, k, m, mean, w
from .paper.section_3b1_allocation import P, l, r, xi
from .paper.section_3c1_theorem_1 import L_A
from .paper.section_3c2_remark_1 import HOMOGENEOUS, L_Hom
from .paper.section_4ab_theorems_2_3 import COMPUTATION_AWARE, SHUFFLE_AWARE, L_Com, L_Shu
from .paper_appendix.b_lemma_1 import L_lower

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
