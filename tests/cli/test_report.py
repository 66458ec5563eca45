"""The report of ``hetcdc verify``, in Markdown and LaTeX, and what it says when a claim fails."""

import html
import re
import subprocess
import unicodedata
from dataclasses import replace

import pytest
from hetcdc_exact.proofs._library import book
from hetcdc_exact.proofs._library.book import CLAIMS
from markdown_it import MarkdownIt

from hetcdc_exact._logic.verifier import Verdict
from hetcdc_exact.cli._report import Style
from hetcdc_exact.cli._verification.as_markdown import MarkdownWriter
from hetcdc_exact.cli._verification.documents import document
from hetcdc_exact.cli._verification.findings import Findings


@pytest.fixture(scope="module")
def results(verifier):
    return {id: verifier.result(claim) for id, claim in CLAIMS.items()}


def markdown(results, changed=None, **changes):
    """The report of a run in which one claim got another result."""
    if changed:
        results = results | {changed: replace(results[changed], **changes)}
    return document(Findings(book, results, [], 0), Style("markdown")).source


def account(report, id):
    return report.split(f'<a name="result-{id}">')[1].split("<a name=")[0]


def test_the_verdict_errata_and_proofs_come_before_the_other_claims(results):
    first, second = markdown(results).split('<a name="section-II">')
    assert "The paper's main results hold." in first
    assert "This run did not run Coq" in first
    assert all(f"](#{r.id}) | refuted |" in first for r in results.values() if r.verdict == "refuted")
    assert re.findall(r"</a>\d\.\d+ ((?:Theorem|Remark|Lemma|Corollary) \d): proved", first) == [
        *("Theorem 1", "Remark 1", "Theorem 2", "Theorem 3"),
        *("Corollary 1", "Lemma 1", "Corollary 2", "Lemma 2"),
    ]
    assert "[shannon](#shannon)" in account(first, "lemma-1")
    assert "It needs no premise." in account(first, "lemma-2")
    assert "(2019)" in first and "**Related work.** Yu, Li" in account(first, "weighted-bound")
    assert "Related work" not in account(first, "lemma-2")
    assert "only Coq checks" in account(first, "least-files")
    assert [id for id in CLAIMS if second.count(f'<a name="{id}">') != 1] == []
    assert second.count("| The number of nodes. |") == second.count("The number of nodes.") == 1


def test_markdown_leaves_the_formulas_of_the_first_part_alone(results):
    first = markdown(results).split('<a name="section-II">')[0]
    page = html.unescape(MarkdownIt().enable("table").render(first))
    formulas = re.findall(r"\$[^$\n]+\$", first.replace("$$", "$"))
    assert len(formulas) > 400
    assert [formula for formula in formulas if formula not in page] == []


@pytest.mark.parametrize("ids", [(), ("theorem-3",), ("26",), ("table-1",)])
def test_every_link_has_one_target(ids, verify_cli):
    report = verify_cli(*ids, "--markdown").out
    targets = re.findall(r'<a name="(.*?)">', report)
    assert len(targets) == len(set(targets))
    assert set() < set(re.findall(r"\]\(#(.*?)\)", report)) <= set(targets)
    assert ("main results hold" in report) == (not ids)


@pytest.mark.parametrize(
    "changes",
    [
        {"verdict": Verdict.REFUTED, "ok": False},
        {"verdict": Verdict.UNKNOWN, "ok": False},
        {"verdict": Verdict.SEARCHED},
        {"verdict": Verdict.PROVED_SMALL},
    ],
)
def test_words_are_called_a_proof_only_if_the_run_proved_the_claim(changes, results):
    report = markdown(results, "lemma-2", **changes)
    assert "main results hold" not in report
    assert "Not proved: [lemma-2]" in report
    assert "did not confirm" in account(report, "lemma-2")
    assert "Proof" not in account(report, "lemma-2")
    assert "**Proof.**" in account(report, "theorem-3")


def test_one_failed_claim_stands_for_a_result_of_several(results):
    report = markdown(results, "shuffle-aware-gap", verdict=Verdict.UNKNOWN, ok=False)
    assert re.search(r"\(#result-tight-corollary-1\) \| \S*unknown.*FAILED", report)
    assert "Proof" not in account(report, "tight-corollary-1")


def test_an_erratum_loses_a_note_that_the_run_does_not_support(results):
    assert "stays strict" in markdown(results)
    assert "stays strict" not in markdown(results, "eq-26-strict", verdict=Verdict.UNKNOWN, ok=False)


def test_a_premise_that_coq_does_not_prove_is_not_said_to_be(results, monkeypatch):
    assert "Each is proved in Coq" in markdown(results)
    monkeypatch.setitem(CLAIMS, "shannon", replace(CLAIMS["shannon"], from_scheme=False))
    report = markdown(results)
    assert "Each is proved in Coq" not in report
    assert re.search(r"\| \[shannon\].*\| no \|", report)


@pytest.mark.parametrize(
    ("title", "typeset"),
    [
        ("s[K - r]", "$s_{K - r}$"),
        ("m[s[i - 1] + 1] <= 1 - xi", r"$m_{s_{i - 1} + 1}$ ≤ 1 − $\xi$"),
        ("m[t_Opt - 1]", r"$m_{t_{\mathrm{Opt}} - 1}$"),
        ("L* and t^3", r"$L^{\ast}$ and ${t}^{3}$"),
        ("(1 + 1/c)^c", "(1 + 1/$c$)${}^{c}$"),
        ("2^(h - 1)", "${2}^{h - 1}$"),
        ("m[2*3 % 5]", r"$m$\[2\*3 % 5\]"),
    ],
)
def test_a_symbol_in_a_title_loses_nothing(title, typeset):
    assert MarkdownWriter().prose(title) == typeset


def pdflatex(folder, name):
    """Compile once, and return the text of each page."""
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", f"{name}.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    text = subprocess.check_output(["pdftotext", "-layout", f"{name}.pdf", "-"], cwd=folder, text=True)
    return unicodedata.normalize("NFKC", text).split("\f")[:-1]


@pytest.mark.slow
def test_the_latex_report_is_short_and_right_after_one_run(verify_cli, tmp_path):
    assert verify_cli("-o", tmp_path / "report.tex").code == 0
    for run in (1, 2):
        pages = pdflatex(tmp_path, "report")
        log = (tmp_path / "report.log").read_text(errors="replace").replace("\n", "")
        assert re.findall(r"Overfull|Missing character|referenced but does not exist|undefined", log) == []
        (second_part,) = (n for n, page in enumerate(pages) if "Part II: Every claim" in page)
        assert second_part <= 16
        assert len(pages) <= 90
        whole = "".join(pages).replace(" :", ":")
        assert [id for id in CLAIMS if f"{id}:" not in whole] == []
        assert "??" not in whole
        assert ("A second run of pdflatex adds the page numbers" in whole) == (run == 1)
    assert re.search(rf"Every claim[ .]+{second_part + 1}\b", whole)


@pytest.mark.slow
def test_under_input_the_same_file_gives_the_tables_with_booktabs_alone(verify_cli, tmp_path):
    found = []
    for flags in ([], ["--tables"]):
        assert verify_cli("-o", tmp_path / "t.tex", *flags).code == 0
        (tmp_path / "host.tex").write_text(
            r"\documentclass{article}\usepackage{booktabs}"
            r"\begin{document}Before.\par\input{t}\par After.\end{document}"
        )
        found.append(" ".join(" ".join(pdflatex(tmp_path, "host")).split()))
        log = (tmp_path / "host.log").read_text(errors="replace")
        assert "incomplete" not in log and "too high" not in log
    assert found[0] == found[1]
    assert found[0].startswith("Before.") and "corollary-2 proved*" in found[0] and "After." in found[0]
