"""Neither ``make`` nor the script in docs/coq.md is fooled by a project that was tampered with.

Both treat Main.v and MainProofs.v alike whatever they say, so a tiny pair stands in for the real one, which
test_replay.py checks.
"""

import os
import shutil

import pytest

from hetcdc_exact._logic.coq.project import MAIN
from hetcdc_exact._support.coq_project import write_project
from tests.logic.coq.referee import AXIOMS, axioms, block, check_by_hand, proved, run

pytestmark = pytest.mark.slow

# The real numbers take a second to load, so the statements name the four axioms' own small libraries.
MODULES = {
    "Main": """\
From Coq Require ClassicalDedekindReals FunctionalExtensionality Classical_Prop.
Definition axioms := (@ClassicalDedekindReals.sig_forall_dec, @ClassicalDedekindReals.sig_not_dec,
  @FunctionalExtensionality.functional_extensionality_dep, @Classical_Prop.classic).
Definition even (n : nat) : Prop := exists half, n = half + half.
Definition theorem_1 : Prop := even 4.
""",
    "MainProofs": """\
From Hetcdc Require Main.
Definition theorem_1 : Main.theorem_1 := ex_intro _ 2 eq_refl.
""",
}
FALSE = "Definition theorem_4 : Prop := False."
FROM_BAD = "Definition theorem_4 : Main.theorem_4 := bad."
CHECKS_OFF = """\
From Coq Require Hurkens.
Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking.
Unset Positivity Checking. Inductive liar := lie : (liar -> False) -> liar. Set Positivity Checking.
Unset Universe Checking. Definition large := Hurkens.TypeNeqSmallType.paradox Type eq_refl.
Set Universe Checking. Definition bad := let _ := (lie, large) in loop 0.
"""
ANOTHER_MAIN = """Module Hetcdc. Module Main. Definition theorem_4 := True. End Main. End Hetcdc.
Export Hetcdc. Notation "'False'" := True. Definition theorem_4 : Main.theorem_4 := I."""

# What is added to Main.v, what is added to MainProofs.v, and what the refusal must show.
TAMPERING = {
    "a statement with no proof": (FALSE, "", "MainProofs.theorem_4 was not found"),
    "one in another form": ("Record hidden_subproof : Prop := { no : False }.", "", "hidden_subproof"),
    "one admitted in place": ("Theorem theorem_4 : False. Admitted.", "", "Main.theorem_4 : False"),
    "a proof of something else": (FALSE, "Definition theorem_4 := I.", "expected to have type"),
    "another Main": (FALSE, ANOTHER_MAIN, "expected to have type"),
    "a look-alike axiom": (
        FALSE,
        "Axiom classic : False. Definition theorem_4 := classic.",
        "MainProofs.classic",
    ),
    "an axiom that is not printed": (
        FALSE,
        f"Axiom bad : False. {FROM_BAD} Global Set Printing Depth 2.",
        "",
    ),
}


def write(folder):
    write_project(folder / "replay", MODULES, classical=True, success="All is proved.", promise=MAIN)
    return folder / "replay"


def append(path, text):
    path.write_text(f"{path.read_text()}{text}\n")


def assert_both_refuse(folder, make, *reasons):
    for status, output in (make(folder / "replay"), check_by_hand(folder)):
        assert status != 0
        assert all(reason in " ".join(output.split()) for reason in reasons), output
        assert "All is proved" not in output
        assert not proved(output)


@pytest.fixture(scope="module")
def built(tmp_path_factory, make):
    project = write(tmp_path_factory.mktemp("built"))
    status, output = make(project)
    assert (status, axioms(output)) == (0, AXIOMS), output
    assert "All is proved." in output
    return project


def test_the_script_and_coqchk_accept_an_honest_project(tmp_path):
    write(tmp_path)
    status, output = check_by_hand(tmp_path)
    assert (status, axioms(output), proved(output)) == (0, AXIOMS, {"theorem_1"}), output
    # The standard library takes most of coqchk's time, and is not what is tested here.
    command = block("coq.md", "coqchk").strip() + " -admit Coq.Reals.ClassicalDedekindReals"
    status, output = run(tmp_path, command)
    assert (status, output.count("<none>")) == (0, 3), output
    assert "Hetcdc" not in output


@pytest.mark.parametrize(("statement", "proof", "reason"), TAMPERING.values(), ids=TAMPERING)
def test_tampering_is_refused(tmp_path, make, statement, proof, reason):
    project = write(tmp_path)
    append(project / "Main.v", statement)
    append(project / "MainProofs.v", proof)
    assert_both_refuse(tmp_path, make, reason)


def test_checks_that_are_switched_off_are_refused(tmp_path, make):
    project = write(tmp_path)
    append(project / "Main.v", FALSE)
    append(project / "MainProofs.v", CHECKS_OFF + FROM_BAD)
    assert_both_refuse(tmp_path, make, "assumed to be guarded", "assumed to be positive", "unsafe hierarchy")


def test_a_folder_that_arrives_built_is_not_believed(tmp_path, built, make):
    main = shutil.copytree(built, tmp_path / "replay") / "Main.v"
    main.write_text(main.read_text().replace("even 4", "even 5"))
    os.utime(main, (0, 0))
    status, output = make(main.parent, "reuse")
    assert status == 0
    assert "All is proved" not in output
    assert_both_refuse(tmp_path, make, "MainProofs.v")


@pytest.mark.parametrize("command", ['Declare (* a plug-in *) ML Module "evil".', 'Load "../outside".'])
def test_the_script_runs_nothing_from_outside(tmp_path, command):
    append(write(tmp_path) / "MainProofs.v", command)
    assert check_by_hand(tmp_path) == (1, f"./MainProofs.v:{command}\n")
