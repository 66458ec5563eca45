"""Coq accepts every proof, and rejects what is false, tampered with, forged or assumed."""

import re
import shutil

import pytest
from hetcdc_exact.proofs._library.book import CLAIMS
from hetcdc_exact.proofs.notation import K, S, by_cases, eq, implies, m

from hetcdc_exact._logic.claim import Claim
from hetcdc_exact._logic.coq import selection
from hetcdc_exact._logic.coq.names import Names
from hetcdc_exact._logic.trusted import kernel
from hetcdc_exact._logic.trusted.expressions import logarithm
from hetcdc_exact._logic.trusted.polynomials import Certificate
from tests.logic.coq.referee import AXIOMS, axioms, block, check_by_hand, proved, run, statements_in

pytestmark = pytest.mark.slow

BATCH_SIGN = "for k from 1 to K, 0 <= l k /\\ l k < 1."
FALSE_SIGN = "for k from 1 to K, 0 <= l k /\\ l k < 1 / 9."

# test_referee.py tampers in more ways with a tiny project. Here each needs few files to be built again.
TAMPERING = [
    ("MainProofs.v", r":= Gaps\.corollary_2_with_3", ":= Gaps.corollary_2", 'File "./AuditAll.v"'),
    ("Main.v", r"corollary_2_with 3\.", "corollary_2_with 2.", 'File "./Gaps.v"'),
]


def test_the_whole_replay(tmp_path, cli, make):
    """One test, since the project takes minutes to build. The docs' script builds it, and make goes on."""
    written = cli("verify", "--coq", tmp_path / "replay", "--json")
    assert written.code == 0
    status, output = check_by_hand(tmp_path)
    assert (status, axioms(output)) == (0, AXIOMS), output
    folder = tmp_path / "clean"
    assert proved(output) == statements_in((folder / "Main.v").read_text("utf-8"))
    assert {"theorem_1_for_every_T", "lemma_2", "paper_example_by_15"} <= proved(output)

    shutil.copy(tmp_path / "replay" / "Makefile", folder)
    status, output = make(folder, "reuse")
    assert (status, axioms(output)) == (0, AXIOMS), output
    (folder / "Mine.v").write_text(block("coq.md", "Require Hetcdc.Statements"))
    status, output = run(folder, "coqc -Q . Hetcdc Mine.v")
    assert (status, set() < axioms(output) <= AXIOMS) == (0, True), output

    statements, audit = ((folder / name).read_text() for name in ("Statements.v", "Audit.v"))
    results = {result["id"]: result for result in written.json["claims"]}
    assumed = {id.replace("-", "_").replace(".", "_") for id, c in CLAIMS.items() if c.kind == "assumed"}
    names = Names(CLAIMS.values())
    for id, claim in CLAIMS.items():
        name = names.claim(claim)
        if claim.kind == "proof" or claim.coq:
            assert f"@Statements.{name} q :=" in audit
        if claim.kind == "proof":
            statement = re.search(rf"\nDefinition {name} : Prop :=\n  model\s+->([^.]*)", statements)[1]
            listed = {re.sub(r"[-.]", "_", a) for a in results[id]["assumptions"]}
            assert assumed.intersection(re.findall(r"\w+", statement)) == listed
        if claim.from_scheme:
            assert f"@Statements.{name} q" in audit.split("Proof.")[0]

    for file, pattern, replacement, reason in TAMPERING:
        path = folder / file
        original = path.read_bytes()
        edit(path, pattern, replacement)
        assert_rejected(make(folder, "reuse"), reason)
        path.write_bytes(original)


@pytest.fixture(scope="module")
def checked(tmp_path_factory, write, make):
    folder = tmp_path_factory.mktemp("checked")
    write(folder, "batch-sign")
    status, output = make(folder)
    assert status == 0, output
    assert "Coq has checked every theorem of Statements.v." in output
    return folder


@pytest.fixture
def project(checked, tmp_path):
    """A small project that Coq has accepted, so that only what a test changes is compiled again."""
    return shutil.copytree(checked, tmp_path / "project")


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text("utf-8"), count=1, flags=re.DOTALL)
    assert count
    path.write_text(text, "utf-8")


def assert_rejected(made, *reasons):
    status, output = made
    assert status != 0
    assert "No fault found" not in output
    for reason in reasons:
        assert reason in output


def test_a_false_statement_is_rejected(project, make):
    edit(project / "Statements.v", re.escape(BATCH_SIGN), lambda _: FALSE_SIGN)
    assert_rejected(make(project, "reuse"), 'File "./Audit.v"', "batch_sign")
    edit(project / "Theorems.v", re.escape(BATCH_SIGN), lambda _: FALSE_SIGN)
    assert_rejected(make(project, "reuse"), 'File "./Theorems.v"', "batch_sign")


def test_a_tampered_certificate_is_rejected(project, make):
    edit(project / "Steps1.v", r"Summand \(Qmake z1 p1\)", "Summand (Qmake 1001 1000)")
    assert_rejected(make(project, "reuse"), 'File "./Steps1.v"', "check")


def test_a_forged_step_is_rejected(project, make):
    edit(project / "Steps1.v", r"\(induction_up ", "(induction_down ")
    assert_rejected(make(project, "reuse"), 'File "./Steps1.v"', "has type")


def test_a_step_that_a_faulty_checker_lets_through_is_rejected(project, monkeypatch, verifier, write, make):
    """This holds on every sampled configuration, and fails for a larger one."""
    loads = CLAIMS["model-loads"]
    claim = Claim("too-good", K <= 1000, steps=(loads,))
    search = selection.find_proofs
    with monkeypatch.context() as faulty:
        faulty.setattr(kernel, "check_certificate", lambda *_: None)
        two = kernel.conjuncts(kernel.assume(loads.formula))[0]
        forged = [kernel.arithmetic(claim.formula, [two], Certificate()), kernel.conjoin([])]
    for module in ("coq.selection", "verifier"):
        name = f"hetcdc_exact._logic.{module}.find_proofs"
        monkeypatch.setattr(name, lambda c: forged if c is claim else search(c))
    assert verifier.result(claim).verdict == "proved"
    write(project, "batch-sign", claim)
    assert_rejected(make(project, "reuse"), 'File "./Steps1.v"', "check")


@pytest.mark.parametrize(
    ("before", "proof", "reason"),
    [
        ("", "Admitted.", "batch_sign"),
        ("Axiom sig_not_dec : False.", "destruct sig_not_dec. Qed.", "Theorems.sig_not_dec"),
        (
            "End Paper. Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking."
            " Section Paper. Context {quantities : Quantities}.",
            "destruct (loop O). Qed.",
            "assumed to be guarded",
        ),
        ("Hypothesis extra : False.", "destruct extra. Qed.", 'File "./Audit.v"'),
    ],
    ids=["admitted", "an axiom with a standard name", "an endless proof", "a further hypothesis"],
)
def test_nothing_may_be_taken_for_granted(project, make, before, proof, reason):
    edit(project / "Theorems.v", r"(Theorem batch_sign :.*?Proof\.).*?Qed\.", rf"{before}\n\1 {proof}")
    assert_rejected(make(project, "reuse"), reason)
    assert not (project / "Audit.log").exists()


def test_statements_of_a_users_own(project, verifier, write, make):
    loads = CLAIMS["model-loads"]
    sizes = by_cases(K <= 2, [eq(K, 2)], [eq(K, 3)])
    small = Claim("small", implies(K <= 3, m[1] + m[2] + m[K] >= S), steps=(loads, S, sizes), up_to=3)
    powers = Claim("powers", S ** "1/2" + logarithm[S] < logarithm[S] + S ** "1/2" + 1, steps=(loads,))
    above = Claim("above", implies(K <= 3, m[1] + m[2] + m[K] >= 1), steps=(loads, small))
    assert [verifier.result(c).verdict for c in (small, above, powers)] == ["proved-small"] * 2 + ["proved"]
    write(project, above, powers)
    assert "Definition above : Prop :=\n  model -> K <= 3 ->" in (project / "Statements.v").read_text()
    status, output = make(project, "reuse")
    assert status == 0, output
    assert "classic" in axioms(output)
