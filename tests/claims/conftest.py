import pytest
from hetcdc_exact.proofs._book import CLAIMS

from hetcdc_exact._claims.verifier import Verifier, find_proofs


@pytest.fixture(scope="session")
def verifier():
    """One verifier, so that each claim is checked once however many tests ask about it."""
    return Verifier()


@pytest.fixture
def verify_cli(cli, verifier, monkeypatch):
    """``hetcdc verify``, reusing the verdicts of that verifier."""
    monkeypatch.setattr("hetcdc_exact.proofs._api.new_verifier", lambda seed, cases: verifier)
    return lambda *arguments: cli("verify", *arguments)


@pytest.fixture(scope="session")
def proofs():
    """The theorems behind each claim: its statement, and that its denominators are positive."""
    kinds = ("proof", "definition", "assumed")
    return {id: find_proofs(claim) for id, claim in CLAIMS.items() if claim.kind in kinds}


@pytest.fixture(scope="session")
def polynomial_steps(proofs):
    """Each distinct step that rests on a certificate, as (goal, premises, certificate)."""
    steps = (
        step for theorems in proofs.values() for theorem in theorems for step in theorem.polynomial_steps()
    )
    return list(
        dict.fromkeys((s.formula, tuple(p.formula for p in s.premises), s.certificate) for s in steps)
    )
