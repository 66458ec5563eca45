import csv
import html
import io
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from hetcdc_exact.proofs._library import book
from hetcdc_exact.proofs._library.book import CLAIMS, LEAST_LOAD_RESULTS, MAIN_RESULTS, SHARPER_RESULTS
from hetcdc_exact.proofs.paper.section_3c1_theorem_1 import L_A
from markdown_it import MarkdownIt

from hetcdc_exact import communication_load, homogeneous_optimum
from hetcdc_exact.cli._verification.accounts import sentences
from hetcdc_exact.cli._verification.findings import Findings
from hetcdc_exact.cli._verification.in_brief import one_claim
from hetcdc_exact.cli.render import paragraph_text

EXAMPLE = "1/5,1/3,1/3,1/2"


def test_the_summary_has_the_main_results_and_progress_goes_to_standard_error(verify_cli):
    run = verify_cli()
    lines = run.out.splitlines()
    assert run.code == 0
    assert "the paper's main results hold" in lines[-2]
    assert max(map(len, lines)) <= 80
    assert all(id in run.out for id in (*MAIN_RESULTS, "eq-26-as-printed"))
    assert "0%  checking" in run.err


def test_each_finding_is_a_sentence_followed_by_its_id(verify_cli):
    summary = " ".join(verify_cli().out.split())
    errata = [id for id, claim in CLAIMS.items() if claim.category]
    assert set(sentences()) == {*MAIN_RESULTS, *SHARPER_RESULTS, *LEAST_LOAD_RESULTS, *errata}
    assert [id for id, sentence in sentences().items() if f"- {sentence} [{id}]" not in summary] == []
    assert "[lemma-1]* " in summary and "[lemma-2] " in summary


def test_the_summary_does_not_state_a_finding_that_failed(verify_cli, monkeypatch):
    monkeypatch.setitem(CLAIMS, "lemma-2", replace(CLAIMS["lemma-2"], formula=L_A <= "1/2"))
    run = verify_cli()
    summary = " ".join(run.out.split())
    assert run.code == 1 and sentences()["lemma-2"] not in summary
    assert "The paper's main results, NOT all proved" in summary and "main results hold" not in summary
    assert "failed its check, with the verdict refuted. [lemma-2]" in summary


def test_every_claim_is_answered_in_one_screen(verifier):
    results = {id: verifier.result(claim) for id, claim in CLAIMS.items()}
    findings = Findings(book, results, [], verifier.seed)
    for id, result in results.items():
        lines = "\n\n".join(paragraph_text(part, 80) for part in one_claim(findings, result)).splitlines()
        assert len(lines) <= 24 and lines[0].startswith(f"{id}: {result.verdict}"), id


def test_one_claim_says_what_it_takes_on_trust_and_how_to_get_the_rest(verify_cli):
    out = verify_cli("corollary-1").out
    assert len(out.splitlines()) <= 24 and "L_A/L_Hom < 115" in out and "\n- L_Hom: " in out
    assert all(words in " ".join(out.split()) for words in ("on trust (li-optimum)", "no Coq", "Add --all"))


def test_a_formula_that_is_left_out_comes_with_all(verify_cli):
    assert "too long for one screen" in verify_cli("theorem-1").out
    assert "Statement: " in verify_cli("theorem-1", "--all").out


def test_json_is_closed_under_dependencies(verify_cli):
    claims = {claim["id"]: claim for claim in verify_cli("corollary-2", "--json").json["claims"]}
    assert next(iter(claims)) == "corollary-2"
    assert {"lemma-1", "lemma-2", "eq-63.4"} <= claims.keys()
    for claim in claims.values():
        assert {"id", "equations", "statement", "verdict", "depends_on", "witness"} <= claim.keys()
        assert set(claim["depends_on"]) <= claims.keys()


@pytest.mark.parametrize("name", ["26", "(26)", "Eq. 26", "equation (26)"])
def test_an_equation_number_picks_its_claims(name, verify_cli):
    data = verify_cli(name, "--json").json
    refuted = [claim for claim in data["claims"] if claim["verdict"] == "refuted"]
    assert {"eq-26.1", "eq-26.4", "eq-26-as-printed"} <= set(data["selected"])
    assert [(c["witness"]["m"], c["corrected"]) for c in refuted] == [(["2/3", "2/3"], "eq-26.3")]


def test_a_lettered_equation_picks_one_link(verify_cli):
    assert verify_cli("25a", "--json").json["selected"] == ["eq-25.5"]


def test_the_tree_has_each_claim_once(verify_cli):
    short, whole = (verify_cli("corollary-2", *flags).out for flags in ((), ["--all"]))
    assert whole.count("-lemma-2 ") == 1
    assert "eq-63.4" not in short
    assert "eq-63.4" in whole


def test_reports_have_every_claim(verify_cli, tmp_path):
    rows = list(csv.DictReader(io.StringIO(verify_cli("--csv").out)))
    assert [row["id"] for row in rows] == list(CLAIMS)
    for name in ("report.md", "report.tex"):
        assert verify_cli("-o", tmp_path / name, "--tables").code == 0
        text = (tmp_path / name).read_text(encoding="utf-8")
        assert [id for id in CLAIMS if id not in text] == []
    assert text.count(r"\toprule") == text.count(r"\bottomrule") > 10
    assert "documentclass" not in text


def test_a_statement_comes_with_its_symbols(verify_cli):
    out = verify_cli("theorem-2-load", "--all").out
    assert "Statement: if (for k = 1..K: w[k] = w_Com[k]): L_A = L_Com\nSymbols:\n- L_A: " in out
    assert all(f"\n- {name}: " in out for name in ("L_Com", "w_Com[k]", "P[k]", "s[i]", "xi", "l[k]", "K"))
    assert "\n    for k = 1..K: w_Com[k] = m[k]/S\n" in out


def test_a_witness_names_a_set_as_a_set(verify_cli):
    assert (
        "Psi = {2} it says"
        in verify_cli("message-load-as-printed", "--json").json["claims"][0]["witness"]["detail"]
    )
    steps = verify_cli("lemma-1", "--m", EXAMPLE, "--json").json["trace"]["steps"]
    shown = [step["at"]["Psi"] for step in steps if "Psi" in step["at"]]
    assert shown
    assert all(re.fullmatch(r"\{[1-4, ]*\}", subset) for subset in shown)


def test_only_what_is_false_as_printed_is_called_so(verify_cli):
    summary = " ".join(verify_cli().out.split())
    false, others = summary.split("False as printed in the paper:")[1].split("Left unsaid")
    assert "eq-26-as-printed" in false
    assert "eq-9-as-printed" in others
    assert "Corrected by eq-26.3" in verify_cli("eq-26-as-printed").out
    assert "Corrected" not in verify_cli("eq-9-as-printed").out
    assert verify_cli("eq-9-as-printed", "--json").json["claims"][0]["category"] == "unstated"


def test_a_proof_that_only_coq_can_check_is_not_called_checked(verify_cli, monkeypatch):
    claim = replace(CLAIMS["theorem-2"], kind="search", steps=(), coq="ByHand.v")
    monkeypatch.setitem(CLAIMS, "theorem-2", claim)
    out = " ".join(verify_cli("theorem-2").out.split())
    assert out.startswith("theorem-2: searched")
    assert "checked no proof of it. The Coq file ByHand.v" in out


def test_markdown_leaves_the_formulas_alone(verify_cli):
    out = verify_cli("theorem-1", "theorem-2", "--markdown").out
    formulas = re.findall(r"\$[^$\n]+\$", out)
    page = html.unescape(MarkdownIt().render(out))
    assert len(formulas) > 300
    assert [formula for formula in formulas if formula not in page] == []
    assert r"L_{A} = L_{\mathrm{Com}}$" in page


def test_writing_a_coq_project_does_not_claim_that_coq_ran(verify_cli, tmp_path):
    run = verify_cli("total-below-nodes", "table-1", "--coq", tmp_path / "replay", "--json")
    assert (run.code, run.json["selected"]) == (0, ["total-below-nodes", "table-1"])
    assert "Coq has not checked it yet" in run.err
    assert "no proof to replay: 1 computed" in run.err
    assert (tmp_path / "replay" / "Makefile").is_file()


def test_a_starred_result_says_what_coq_proves_and_that_it_did_not_run(verify_cli, tmp_path):
    run = verify_cli("lemma-1", "--all", "--coq", tmp_path)
    out = " ".join(run.out.split())
    assert "Coq proves these premises from the definition of a scheme" in out
    assert "as lemma_1. This run used no Coq: `hetcdc verify --coq DIR`, then `make -C DIR`" in out
    assert "the premises are hypotheses in this project" in run.err
    assert "Coq proves this premise" in verify_cli("shannon", "--all").out
    assert "Coq" not in verify_cli("eq-30.5").out + verify_cli("level").out
    claims = {claim["id"]: claim for claim in verify_cli("lemma-1", "--json").json["claims"]}
    assert [(claims[id]["in_main"], claims[id]["from_scheme"]) for id in ("lemma-1", "shannon")] == [
        ("lemma_1", False),
        (None, True),
    ]


def test_an_achievable_load_is_followed_for_more_nodes_than_its_messages_can_be_listed(verify_cli):
    steps = verify_cli("theorem-2", "--m", "20x1/5,20x1/2", "--json").json["trace"]["steps"]
    assert [step["holds"] for step in steps if step["id"] == "theorem-2"] == [True, True]


def test_capacities_stand_for_m(verify_cli):
    trace = verify_cli("theorem-2", "--capacity", "1,2,3", "--replication", "3/2", "--json").json["trace"]
    assert trace["m"] == ["1/4", "1/2", "3/4"]


def test_a_broken_claim_fails_the_run(verify_cli, monkeypatch):
    monkeypatch.setitem(CLAIMS, "theorem-2", replace(CLAIMS["theorem-2"], formula=L_A <= "1/2"))
    run = verify_cli("theorem-2")
    assert run.code == 1
    assert "FAILED: theorem-2 is refuted" in run.out


@pytest.mark.parametrize(
    ("m", "assignment", "condition", "taken", "not_taken"),
    [
        (EXAMPLE, "computation", "r <= K - 2", "eq-63", "eq-25.5"),
        ("1/2,1/4,1/4", "computation", "0.1 <= m[K]", "eq-34", "eq-40"),
        ("20x1/20", "computation", "m[K] < 0.1", "eq-37", "eq-34"),
        ("0.1,0.2,0.9", "computation", "K - 2 < r", "eq-45", "eq-63"),
        ("12x0.15", "computation", "0.9 < sum(k = r + 1..q: m[k])", "eq-61", "eq-59"),
        ("0.9,0.1,0.7,0.9", "shuffle", "0.55 <= S/K", "eq-25.5", "eq-24"),
    ],
)
def test_following_corollary_1(m, assignment, condition, taken, not_taken, verify_cli):
    run = verify_cli("corollary-1", "--m", m, "--json")
    trace = run.json["trace"]
    steps = {step["id"]: step for step in trace["steps"]}
    loads = [Fraction(x) for x in trace["m"]]
    ratio = communication_load(m, assignment) / homogeneous_optimum(len(loads), sum(loads) / len(loads))
    assert run.code == 0
    assert condition in trace["branch"]
    assert taken in steps
    assert not_taken not in steps
    assert [Fraction(steps["corollary-1"][side]) for side in ("left", "slack")] == [ratio, 115 - ratio]
    assert all(step["holds"] is not False for step in steps.values())


def test_following_says_what_it_rounds_and_what_stands_in(verify_cli):
    out = " ".join(verify_cli("corollary-2", "--m", "8x0.3").out.split())
    assert "marked ~ is rounded" in out
    assert "uncoded shuffle stands in" in out
    assert "more than 64 subsets is not evaluated" in out


def test_following_an_erratum_shows_it_fail(verify_cli):
    run = verify_cli("eq-26-as-printed", "--m", "3x0.7")
    assert (run.code, "not <" in run.out) == (0, True)


def test_following_a_cluster_from_a_file(verify_cli, tmp_path):
    (tmp_path / "cluster.csv").write_text("m,w\n1/2,11/24\n1/5,1/8\n1/3,1/4\n1/3,1/6\n")
    rows = csv.DictReader(
        io.StringIO(verify_cli("lemma-1", "--cluster", tmp_path / "cluster.csv", "--csv").out)
    )
    assert [row["left"] for row in rows if row["step"] == "lemma-1"] == ["11/48"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["corollary-3"], "did you mean"),
        (["99"], "no equation (99)"),
        (["--m", EXAMPLE], "name one claim"),
        (["corollary-1", "--m", "201x1/2"], "at most 200 nodes"),
        (["corollary-1", "--m", "1/5,1/5"], "2/5"),
        (["corollary-2", "--m", EXAMPLE, "--w", "even"], "does not meet the hypotheses"),
        (["table-1", "--m", EXAMPLE], "not a statement about every cluster"),
        (["--tables"], "goes with --latex"),
        (["--coq", ""], "name of a folder"),
        (["--seed", "x"], "seed"),
        (["--cases", "1001"], "limit"),
    ],
)
def test_bad_input(arguments, message, cli):
    run = cli("verify", *arguments)
    assert (run.code, run.out) == (2, "")
    assert message in run.err
