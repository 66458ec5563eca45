"""Write a Coq project that ``make`` checks."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from hetcdc_exact._logic.claim import Claim
from hetcdc_exact._logic.coq.audit import audit_file
from hetcdc_exact._logic.coq.names import LIBRARY
from hetcdc_exact._logic.coq.selection import Selection
from hetcdc_exact._logic.coq.statements import statements_file, theorems_file
from hetcdc_exact._logic.trusted.expressions import logarithm, real_power
from hetcdc_exact._logic.verifier import Verifier
from hetcdc_exact._support.coq_project import Promise, with_hand_written, write_project
from hetcdc_exact._support.files import FilePath

MAIN = Promise("Main", "MainProofs")


@contextmanager
def _deep_recursion() -> Iterator[None]:
    """The replay follows a derivation by recursion, and a derivation is far deeper than any term."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, 100_000))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


def _modules(selection: Selection, with_main: bool) -> dict[str, str]:
    return {
        "Statements": statements_file(selection),
        **{
            name: (LIBRARY / f"{name}.v").read_text("utf-8")
            for name in ("Folds", "Laws", "Certificates", "Soundness", "Meanings")
        },
        **{f"Steps{n}": file.text() for n, file in enumerate(selection.proof_files, 1)},
        "Theorems": theorems_file(selection),
        **{name: file.proofs for name, file in reversed(selection.direct.items())},
        "Audit": audit_file(selection, with_main=with_main),
    }


def export(
    directory: FilePath,
    claims: Iterable[Claim],
    verifier: Verifier,
    book: Iterable[Claim],
    *,
    with_main: bool = False,
) -> list[str]:
    """Write those of the claims that have a proof, and all that they rest on. Returns the ids of them all.

    ``book`` is every claim of the paper, from which come the model and the claims about abbreviations.
    ``with_main`` adds Model.v, Main.v and their proofs, which need the whole book among the claims.
    """
    with _deep_recursion():
        selection = Selection(verifier, book)
        selection.add(claims)
        modules = with_hand_written(_modules(selection, with_main), *(MAIN if with_main else ()))
    # The standard library's logarithm, and so its real power, rests on the excluded middle too.
    classical = with_main or not selection.symbols.keys().isdisjoint([logarithm, real_power])
    success = "Coq has checked every theorem of Statements.v."
    if with_main:
        success += " It has proved their premises, and every statement of Main.v, from Model.v."
    write_project(
        directory, modules, classical=classical, success=success, promise=MAIN if with_main else None
    )
    return [s.claim.id for s in selection.statements.values() if not s.sense]
