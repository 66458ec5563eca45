"""What the export writes, and what it leaves alone. None of this needs Coq."""

import os
import re

import pytest
from hetcdc_exact.proofs._library.book import CLAIMS

from hetcdc_exact import InputError
from hetcdc_exact._logic.claim import TRUE, Claim
from hetcdc_exact._logic.coq.main_statements import IN_MAIN
from hetcdc_exact._logic.coq.names import Names, words
from hetcdc_exact._logic.coq.selection import FROM_MEANINGS, unfolding
from hetcdc_exact._logic.tactics import steps
from hetcdc_exact._support.coq_project import HAND_WRITTEN, required_modules
from tests.logic.coq.referee import DOCS, statements_in

STATEMENTS = statements_in((HAND_WRITTEN / "Main.v").read_text("utf-8"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_theorem_takes_the_model_and_the_assumptions_that_verify_lists(tmp_path, write, verifier):
    written = write(tmp_path / "new" / "folder", "lemma-1", "eq-9-as-printed")
    text = (tmp_path / "new" / "folder" / "Statements.v").read_text()
    result = verifier.result(CLAIMS["lemma-1"])
    hypotheses, conclusion = re.search(
        r"(?s)\nDefinition lemma_1 : Prop :=(.*?)->\n([^>]*?)\.\n", text
    ).groups()
    assert "shannon" in result.assumptions
    assert words(hypotheses) == ["model", *(id.replace("-", "_") for id in result.assumptions)]
    assert conclusion.strip() == "L_lower <= L_star"
    assert {"lemma-1", *(id for id in result.depends_on if CLAIMS[id].kind == "proof")} <= set(written)
    assert "eq-9-as-printed" not in written
    assert "From Hetcdc" not in text


def test_the_abbreviations_that_a_claim_uses_are_shown_to_be_well_defined(tmp_path, write):
    write(tmp_path, "low-surplus")
    text = (tmp_path / "Statements.v").read_text()
    assert "Definition P (k : Z) : R := (m k - l k) / (1 - l k)." in text
    assert re.search(r"Definition surplus_ratio_defined : Prop :=[^.]*0 < 1 - l k", text)
    assert "Definition low_surplus_defined" in text
    assert "L_A" not in text


def test_every_definition_is_the_model_or_has_a_proof_in_coq():
    stated = [c for c in CLAIMS.values() if c.kind == "definition" and c.formula is not TRUE]
    trusted = {c.id for c in stated if not unfolding(c.formula) and not c.id.startswith("model-")}
    assert trusted == FROM_MEANINGS.keys()


def test_each_claim_is_called_by_its_id():
    names = Names(CLAIMS.values())
    others = {id: names.claim(c) for id, c in CLAIMS.items() if names.claim(c) != re.sub(r"[-.]", "_", id)}
    assert set(others) == {id + end for id in ("theorem-2", "theorem-3", "remark-1") for end in ("", "-load")}
    assert (others["theorem-2-load"], others["theorem-2"]) == ("theorem_2", "theorem_2_achieved")


def test_the_hand_written_files_admit_nothing():
    sources = [path.read_text("utf-8") for path in HAND_WRITTEN.rglob("*.v")]
    assert len(sources) > 20
    assert {"Admitted", "admit", "Axiom", "Parameter", "Conjecture", "Unset"}.isdisjoint(
        words(" ".join(sources))
    )


def test_the_hand_written_files_have_no_word_that_the_referees_script_refuses():
    assert not [
        path for path in HAND_WRITTEN.rglob("*.v") if {"ML", "Load"} & set(words(path.read_text("utf-8")))
    ]


def test_the_hand_written_files_have_different_names():
    """A project is one flat folder."""
    names = [path.stem for path in HAND_WRITTEN.rglob("*.v")]
    assert len(names) == len(set(names))


def test_a_referee_reads_two_short_files_that_load_nothing_else():
    model, main = ((HAND_WRITTEN / name).read_text("utf-8") for name in ("Model.v", "Main.v"))
    lines = (model + main).splitlines()
    assert len(lines) <= 500
    assert max(map(len, lines)) <= 100
    assert (required_modules(model), required_modules(main)) == ([], ["Model"])


def test_main_states_each_claim_that_verify_says_it_does():
    assert IN_MAIN.keys() <= CLAIMS.keys()
    assert {name for names in IN_MAIN.values() for name in names} <= STATEMENTS


def test_each_statement_of_main_has_a_proof_listed_and_is_in_the_docs():
    listed = re.findall(r"(?m)^Definition (\w+)", (HAND_WRITTEN / "results" / "MainProofs.v").read_text())
    assert set(listed) == STATEMENTS
    assert set(re.findall(r"`(\w+)`", (DOCS / "coq.md").read_text("utf-8"))) >= STATEMENTS


def test_nothing_rests_on_a_premise_that_coq_does_not_prove():
    cited = {c for claim in CLAIMS.values() for c in steps.cited(claim.steps) if isinstance(c, Claim)}
    unproved = [c for c in CLAIMS.values() if c.kind == "assumed" and not c.from_scheme]
    assert [c.id for c in unproved] == ["eq-30.5"]
    assert cited.isdisjoint(unproved)


def test_some_claims_are_written_without_the_model(tmp_path, write):
    write(tmp_path, "level")
    assert {"Model.v", "Main.v"}.isdisjoint(contents(tmp_path))
    assert "Main.v" not in (tmp_path / "Makefile").read_text()


def test_writing_again_replaces_only_its_own_files(tmp_path, write):
    (tmp_path / "notes.txt").write_text("mine")
    write(tmp_path, "level")
    first = contents(tmp_path)
    mine = {"Copy.v": first["Statements.v"], "Audit.log": b"Axioms:"}
    for name, content in (mine | {"Steps9.v": first["Steps1.v"], "Steps9.vo": b""}).items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "_CoqProject").write_bytes(first["_CoqProject"] + b"Steps9.v\nnotes.txt\n")
    os.utime(tmp_path / "Laws.v", (0, 0))
    write(tmp_path, "level")
    assert contents(tmp_path) == first | mine
    assert first["notes.txt"] == b"mine"
    assert (tmp_path / "Laws.v").stat().st_mtime == 0


@pytest.mark.parametrize(
    "name", ["Makefile", "GNUmakefile", "Statements.v", "_CoqProject", "Audit.log", "AuditAll.v"]
)
def test_a_file_of_the_users_is_never_overwritten(tmp_path, write, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"^[^:]*{name} was not written by hetcdc"):
        write(tmp_path, "level")
    assert contents(tmp_path) == {name: b"mine"}


def test_a_failed_write_leaves_the_earlier_project(tmp_path, write, monkeypatch):
    write(tmp_path, "level")
    before, original = contents(tmp_path), type(tmp_path).write_bytes

    def fill_up(path, data):
        if path.name == "Theorems.v":
            raise OSError(28, "No space left on device")
        return original(path, data)

    monkeypatch.setattr(type(tmp_path), "write_bytes", fill_up)
    with pytest.raises(InputError, match="no space left"):
        write(tmp_path, "level-step")
    assert contents(tmp_path) == before


def test_refusals(tmp_path, write):
    with pytest.raises(InputError, match="nothing for Coq to check"):
        write(tmp_path / "none", "eq-9-as-printed", "eq-1")
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match=r"cannot write the folder .*file"):
        write(tmp_path / "file", "level")
    assert contents(tmp_path) == {"file": b"mine"}
