"""``hetcdc load`` and ``hetcdc sizes``, and the layer that every command shares."""

import csv
import io
import os
import shlex
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction as F
from importlib import import_module

import pytest

import hetcdc_exact as h
from hetcdc_exact.cli import main
from hetcdc_exact.cli._commands import COMMANDS

EXAMPLE = ["--m", "1/5,1/3,1/3,1/2", "--w", "1/8,1/4,1/6,11/24"]
NAMED = "name,m\n=1+1,1/2\n[red]x,1/2\na_b&c,1/2\n\x1b[31m|y,1/2\n"
FORMATS = [[], ["--json"], ["--csv"], ["--latex"], ["--markdown"]]


def test_load_as_json(cli):
    result = cli("load", *EXAMPLE, "--json", "--breakdown").json
    assert result["m"] == ["1/5", "1/3", "1/3", "1/2"] and result["w"] == ["1/8", "1/4", "1/6", "11/24"]
    assert (result["load"], result["lower_bound"], result["lower_bound_exact"]) == (
        "4171/7260",
        "11/48",
        True,
    )
    assert (result["lower_bound_nodes"], result["low_nodes"]) == ([4], [1])
    assert result["breakdown"]["by_receivers"][0] == {"nodes": [1], "load": "1/10"}


def test_sizes_as_json(cli):
    result = cli("sizes", *EXAMPLE, "--files", "100,000", "--functions", 48, "--json")
    assert (result.json["min_files"], result.json["min_functions"], result.code) == ("39930", "24", 1)
    assert result.json["given_files"] == {
        "value": "100000",
        "fits": False,
        "below": "79860",
        "above": "119790",
    }
    assert result.json["given_functions"]["fits"] is True


@pytest.mark.parametrize("options", FORMATS)
def test_every_format_gives_the_answer(cli, options):
    load, sizes = cli("load", *EXAMPLE, "--breakdown", *options), cli("sizes", *EXAMPLE, *options)
    assert "4171/7260" in load.out and "689/1452" in load.out and "39930" in sizes.out
    assert (load.code, load.err, sizes.code, sizes.err) == (0, "", 0, "")


@pytest.mark.parametrize("name", ["even", "computation", "shuffle", "optimal", "woolsey"])
def test_named_assignments(cli, name):
    m = EXAMPLE[1]
    assert F(cli("load", "--m", m, "--w", name, "--json").json["load"]) == h.communication_load(m, name)
    assert int(cli("sizes", "--m", m, "--w", name, "--json").json["min_functions"]) == h.min_functions(
        m, name
    )


def test_json_output_is_a_valid_input(cli):
    first = cli("load", "-", "--w", "computation", "--json", stdin=NAMED)
    second = cli("load", "-", "--json", stdin=first.out)
    assert second.json == first.json | {"assignment": "given"} and second.err == ""


def test_load_points_to_the_optimum_unless_it_is_the_least(cli):
    assert "hetcdc optimum" in cli("load", *EXAMPLE).out
    assert "hetcdc optimum" not in cli("load", "--m", "0,1/2,1/2", "--w", "1,0,0").out


def test_digits_are_never_cut(cli):
    digits = "0." + str(4171 * 10**200 // 7260)[:190]
    assert digits in cli("load", *EXAMPLE, "--digits", 200).out


def test_huge_results_are_whole_in_data_and_short_in_a_terminal(cli):
    m = "1000x0.333,1000x0.501"
    load, N = h.communication_load(m, "even"), h.min_files(m)
    terms = cli("load", "--m", m, "--json").json["load"].split("/")
    assert len(terms[1]) > 4300 and [int(Decimal(term)) for term in terms] == [
        load.numerator,
        load.denominator,
    ]
    assert int(Decimal(cli("sizes", "--m", m, "--json").json["min_files"])) == N
    assert h.fraction_text(N) in cli("sizes", "--m", m, "--csv").out
    for command in ("load", "sizes"):
        text = cli(command, "--m", m).out
        assert "digits)" in text and max(map(len, text.splitlines())) <= 80


def test_a_long_cluster_is_cut_short_in_a_terminal(cli):
    text = cli("load", "--m", ",".join(f"0.{n}" for n in range(100, 400))).out
    assert "290 more nodes" in text and len(text.splitlines()) < 40


def test_a_rounded_decimal_is_pointed_out(cli):
    assert "1/3 for 0.333" in cli("sizes", "--m", "0.2,0.333,0.333,0.5").out
    assert cli("sizes", "--m", "0.25,0.35,0.5", "--json").json["hint"] is None


def test_an_interval_says_that_it_is_one(cli):
    hard = ["--m", ",".join(f"0.0{n**7}" for n in range(11, 31)), "--w", "computation"]
    hard[1] += ",0.9"
    rough, exact = cli("load", *hard, "--budget", 5, "--json"), cli("load", *hard, "--json").json
    assert rough.json["lower_bound_exact"] is False and "budget" in rough.err and exact["lower_bound_exact"]
    assert F(rough.json["lower_bound"]) <= F(exact["lower_bound"]) <= F(rough.json["lower_bound_upper"])
    for options in FORMATS[:1] + FORMATS[3:]:
        assert "Lemma 1, at least" in cli("load", *hard, "--budget", 5, *options).out


def test_names_stay_text(cli):
    terminal, table, latex, markdown = (cli("load", "-", *f, stdin=NAMED).out for f in [[], *FORMATS[2:]])
    assert all(name in terminal for name in ("=1+1", "[red]x", "a_b&c", r"\x1b[31m"))
    assert [row[2] for row in csv.reader(io.StringIO(table)) if row[0] == "m"][:3] == [
        "'=1+1",
        "[red]x",
        "a_b&c",
    ]
    assert r"a\_b\&c" in latex and "{[}red{]}x" in latex
    assert r"\[red\]x" in markdown and r"\|y" in markdown
    assert "\x1b" not in terminal + table + latex + markdown


@pytest.mark.parametrize(
    "line, message",
    [
        ("load", "give a cluster"),
        ("load --m 1/2,1/3 --json", "sums to 5/6"),
        ("load --m 1/2, 1/2", "needs quotes"),
        ("load 1/2,1/2", "put --m before it"),
        ("load missing.csv", "cannot read missing.csv"),
        ("load --m 1/2,1/2 --json --csv", "choose one format"),
        ("load --m 1/2,1/2 --digits -1", "--digits must be"),
        ("load --m 1/2,1/2 --digits 1e9", "limit"),
        ("load --m 99x1/2 --digits 1e6 --csv", "limit"),
        ("load --m 30x1/2 --breakdown", "limit"),
        ("sizes --m 1/2,1/2 --files 0", "--files must be"),
        ("sizes --m 1/2,1/2 --w shuffle", "more than 1"),
        ("load --nonsense", "No such option"),
        ("lod", "No such command"),
    ],
)
def test_bad_input_exits_with_2(cli, line, message):
    result = cli(*shlex.split(line))
    assert (result.code, result.out) == (2, "") and message in result.err


def test_output_files(cli, tmp_path):
    source, target = tmp_path / "cluster.csv", tmp_path / "load.tex"
    source.write_text(NAMED)
    assert cli("load", source, "-o", target).out == "" and r"\toprule" in target.read_text()
    assert cli("load", "--m", "1/2", "-o", target).code == 2 and r"\toprule" in target.read_text()
    assert "overwrite" in cli("load", source, "-o", source).err and source.read_text() == NAMED


def test_an_unwritable_output_is_refused_before_the_work(cli, tmp_path):
    for target in (tmp_path, tmp_path / "missing" / "load.json"):
        result = cli("load", "--m", "1/2", "-o", target)
        assert result.code == 2 and "cannot write" in result.err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_examples_and_fits_a_terminal(cli, name):
    text = cli(name, "--help").out
    assert f"hetcdc {name}" in text.partition("Examples:")[2] and max(map(len, text.splitlines())) <= 80


def test_help_lists_each_command_once_under_its_question(cli):
    sections = cli("--help").out.split("\n\n")
    asked = {lines[0]: lines[1:] for lines in map(str.splitlines, sections) if lines[0].endswith("?")}
    listed = [(line.split()[0], question) for question, lines in asked.items() for line in lines]
    assert [name for name, _ in listed] == list(COMMANDS)
    assert len({question for name, question in listed if name in ("verify", "check", "prove")}) == 3


@pytest.mark.parametrize("name", ["load", "sweep", "check", "verify"])
def test_help_says_that_the_count_comes_first_for_m_and_for_capacities(cli, name):
    assert " ".join(cli(name, "--help").out.split()).count("The count comes first") == 2


@pytest.mark.parametrize("name", ["load", "sizes"])
def test_the_examples_in_help_run(cli, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cluster.csv").write_text("m\n0.6\n0.6\n")
    for example in import_module(f"hetcdc_exact.cli._commands.{name}").EXAMPLES:
        assert cli(*shlex.split(example)[1:]).code == 0


def test_version(cli):
    assert cli("--version").out == cli("load", "--version").out == f"hetcdc-exact {h.__version__}\n"


def test_nothing_heavy_is_imported():
    code = (
        "import sys, hetcdc_exact.cli as c\n"
        "for name in ('load', 'sizes'): assert c.main([name, '--m', '6x1/6,6x1/3', '--w', 'optimal']) == 0\n"
        "heavy = {'sympy', 'hypothesis', 'pytest', 'matplotlib', 'numpy', 'gmpy2', 'highspy'}\n"
        "assert not heavy & set(sys.modules)"
    )
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, env=environment, check=False)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_closed_pipe_is_not_an_error():
    command = [sys.executable, "-m", "hetcdc_exact", "load", "--m", "5000x1/2", "--csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("stream, m", [("stdin", "-"), ("stdout", "--m=1/2,1/2"), ("stderr", "--m=1/2")])
def test_a_closed_stream_is_no_crash(stream, m, capsys):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, stream, None)
        assert main(["load", m]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and ("it is closed" in printed.err or stream == "stderr")


@pytest.mark.parametrize("start", [["-m", "hetcdc_exact", "--version"], ["hetcdc"], ["other.py"]])
def test_ctrl_c_during_start_up_silences_only_the_command(start, tmp_path):
    # The interrupt comes as the package, while it is being imported, asks for decimal.
    (tmp_path / "decimal.py").write_text("raise KeyboardInterrupt")
    for script in ("hetcdc", "other.py"):
        (tmp_path / script).write_text("from hetcdc_exact.cli import main")
    environment = os.environ | {"PYTHONPATH": os.path.dirname(h.__path__[0])}
    done = subprocess.run([sys.executable, *start], cwd=tmp_path, env=environment, capture_output=True)
    assert done.returncode != 0 and (b"KeyboardInterrupt" in done.stderr) == (start == ["other.py"])
