"""A file is written whatever its name is, with a warning if its ending promises another format."""

import json

import pytest

from hetcdc_exact.cli._report import Output, Style
from hetcdc_exact.cli.render import render

CLUSTER = ("--m", "1/2,1/2")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("flags", "name", "holds"),
    [
        ("", "x.xlsx", "plain text"),
        ("", "x.yaml", "plain text"),
        ("", "x.html", "plain text"),
        ("--csv", "c.tsv", "CSV"),
        ("--csv", "X.XLS", "CSV"),
        ("--json", "x.csv", "JSON"),
        ("--latex", "x.md", "LaTeX"),
    ],
)
def test_a_misleading_ending_gets_a_warning(flags, name, holds, cli, tmp_path):
    run = cli("load", *CLUSTER, *flags.split(), "-o", name)
    assert run.code == 0
    assert run.err.startswith(f"warning: {name} is not what ") and run.err.endswith(f"writes {holds}\n")
    assert (tmp_path / name).read_text() == cli("load", *CLUSTER, *flags.split()).out


@pytest.mark.parametrize("line", ["plan -o p.json.gz", "plan -o x.csv", "optimum --certificate x.tex"])
def test_an_option_that_always_writes_json_warns_too(line, cli, tmp_path):
    run = cli(*line.split(), *CLUSTER)
    assert run.code == 0 and "writes JSON" in run.err
    assert json.loads((tmp_path / line.split()[-1]).read_text())["format"].startswith("hetcdc-")


@pytest.mark.parametrize(
    "options",
    [
        "-o r.result",
        "-o x.txt",
        "-o json",
        "-o run-0.5",
        "-o tmp.Xa3kQ9",
        "--json -o x.bin",
        "--csv -o x.CSV",
    ],
)
def test_other_names_are_written_in_silence(options, cli, tmp_path):
    *flags, _, name = options.split()
    assert cli("load", *CLUSTER, *options.split()).err == ""
    assert (tmp_path / name).read_text() == cli("load", *CLUSTER, *flags).out


@pytest.mark.parametrize("name", ["report.html", "claims.json"])
def test_verify_says_what_it_found_and_wrote(cli, tmp_path, name):
    run = cli("verify", "total-below-nodes", "eq-26-as-printed", "-o", tmp_path / name, "-q")
    *named, checked, _, wrote = run.err.splitlines()
    assert named == ["total-below-nodes: proved", "eq-26-as-printed: refuted"]
    assert checked.endswith("claims checked, none failed:")
    assert (run.code, run.out, wrote) == (0, "", f"wrote {tmp_path / name}")


def test_only_the_help_of_verify_offers_html(cli):
    assert ".html," in cli("verify", "--help").out and ".html" not in cli("load", "--help").out


def test_a_format_with_no_writer_is_not_taken_for_markdown():
    with pytest.raises(AssertionError, match="yaml"):
        list(render(Output({}, ["text"]), Style("yaml")))
