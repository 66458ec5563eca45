"""Is the shuffle-aware assignment the best one? The paper does not claim so, and it is not."""

from __future__ import annotations

from hetcdc_exact import communication_load
from hetcdc_exact._claims.sampling.cases import PAPER_EXAMPLE, Case
from hetcdc_exact._claims.trusted.terms import Symbol

from ..paper.section_3c1_theorem_1 import L_A
from ..paper.section_4ab_theorems_2_3 import L_Shu, surplus
from .key_lemma import BEYOND, part

L_Opt = Symbol("L_Opt", value=lambda case: communication_load(case.allocation, "optimal"))[()]
"""Theorem 1's load for ``w = "optimal"``."""

surplus.section(BEYOND).erratum(
    "shuffle-aware-is-optimal",
    "The conjecture, which the paper does not make, that the shuffle-aware assignment has the least load",
    L_Shu <= L_A,
    witness=Case(PAPER_EXAMPLE[0], "optimal"),
    corrected=part.searched(
        "optimal-assignment",
        "No assignment has a smaller load than the one that is called optimal",
        L_Opt <= L_A,
    ),
)
