"""Verify the paper's claims from Python, and check statements of your own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from hetcdc_exact._claims.claim import Claim
from hetcdc_exact._claims.tactics.steps import Ending, Step, Tactic, by_cases
from hetcdc_exact._claims.trusted.terms import FORMULAS, Expr, Symbol, eq, implies
from hetcdc_exact._claims.verifier import DEFAULT_CASES, Result, Verdict, Verifier
from hetcdc_exact._text import quoted
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.rational import to_integer

from ._book import CLAIMS, select
from .paper.section_2_model import K, S

MAX_CASES = 1000
_SMALL_K = 4

_ALWAYS_KNOWN = """
    model-loads model-assignment e-bounds total-below-nodes r-range xi-range batch-sign batch-at-most
    batches-sum-to-one surplus-range surplus-means-high envelope-positive lower-bound-positive
    theorem-2 theorem-3 tight-corollary-1 tight-corollary-2 computation-aware-gap shuffle-aware-gap
"""


def new_verifier(seed: int | str, cases: int | str) -> Verifier:
    """A verifier that draws ``cases`` configurations from each regime."""
    count = to_integer(cases, "cases", least=1)
    if count > MAX_CASES:
        raise LimitError(f"cases is more than {MAX_CASES:,}, which is the limit")
    return Verifier(to_integer(seed, "seed"), count)


_shared_verifier = lru_cache(maxsize=2)(new_verifier)


def verify(*claims: str | int, seed: int = 0, cases: int = DEFAULT_CASES) -> dict[str, Result]:
    """Check claims, picked by id or by equation number, or else all of them. Returns the results by id.

    Each proof is checked, and each statement is evaluated on ``cases`` configurations per regime.

    >>> verify("theorem-2")["theorem-2"].verdict
    'proved'
    >>> verify(26)["eq-26-as-printed"].witness
    Witness(m=(2/3, 2/3), w=(1/2, 1/2), detail='it says 4 < 4')
    """
    chosen = [found for name in claims for found in select(name)] if claims else CLAIMS.values()
    verifier = new_verifier(seed, cases)
    return {each.id: verifier.result(each) for each in chosen}


def claim(id: str) -> Claim:
    """The claim with this id, to cite in a proof."""
    found = select(id)
    if len(found) > 1:
        raise InputError(f"equation {id} has several claims; cite one of {', '.join(c.id for c in found)}")
    return found[0]


def check(
    statement: Expr, *, given: Sequence[Expr] = (), by: Sequence[Step] = (), seed: int = 0, cases: int = 10
) -> Result:
    """Decide what can be said of your own statement, written with ``hetcdc_exact.proofs.notation``.

    It is ``refuted`` if a configuration contradicts it, and ``proved`` if the checker finds a proof for
    every K, with the help of the steps ``by``. Otherwise it is ``proved-small`` if there is a proof for K up
    to 4, or else ``searched``. It is ``unknown`` if no configuration met the hypotheses ``given``, or if it
    divides by zero.

    >>> from hetcdc_exact.proofs.notation import COMPUTATION_AWARE, L_A, L_lower
    >>> check(L_A / L_lower <= 10, given=[COMPUTATION_AWARE]).verdict
    'proved'
    >>> check(L_A <= "1/2").verdict
    'refuted'
    """
    hypotheses = [given] if isinstance(given, Expr) else list(given)
    for formula in (*hypotheses, statement):
        if not isinstance(formula, Expr) or formula.op not in FORMULAS:
            raise TypeError(
                f"expected a formula such as a <= b, not {quoted(formula)}; write eq(a, b) for a = b"
            )
    steps = list(by) if isinstance(by, Sequence) and not isinstance(by, str) else [by]
    for step in steps:
        if not isinstance(step, Claim | Expr | Symbol | Tactic | Ending):
            raise TypeError(f"{quoted(step)} is not a step of a proof; cite a claim as claim(id)")
    known: tuple[Step, ...] = (*(CLAIMS[id] for id in _ALWAYS_KNOWN.split()), S)
    general = Claim("your-claim", implies(*hypotheses, statement), steps=(*known, *steps))
    verifier = _shared_verifier(seed, cases)
    result = verifier.result(general)
    if result.verdict != Verdict.SEARCHED:
        return result
    small = verifier.result(replace(general, steps=(*known, *_each_size(2)), up_to=_SMALL_K))
    return small if small.verdict == Verdict.PROVED_SMALL else result


def _each_size(nodes: int) -> list[Step]:
    """Take K = ``nodes`` and each larger small K in turn, so that every sum is written out."""
    this: list[Step] = [eq(K, nodes)]
    return this if nodes == _SMALL_K else [by_cases(nodes >= K, this, _each_size(nodes + 1))]
