"""``hetcdc search``."""

import csv
import shlex
import subprocess
import sys
from fractions import Fraction

import pytest

from hetcdc_exact.search import SEARCH_IDS

QUICK = ("--budget", 300, "--max-nodes", 12)


@pytest.mark.parametrize("name", SEARCH_IDS)
def test_every_bound_holds_and_is_in_the_help(cli, name):
    run = cli("search", name, *QUICK, "--json")
    assert run.code == 0 and run.json["held"] is True and run.json["cases"] > 0
    assert "%  worst ratio" in run.err
    assert f"  {name} " in cli("search", "--help").out


def test_the_witness_can_be_given_to_load(cli):
    answer = cli("search", "corollary-2", *QUICK, "--json").json
    listed = cli("search", "corollary-2", *QUICK).out.splitlines()[-1]
    load = cli("load", "--m", listed, "--w", answer["witness"]["assignment"], "--json").json
    assert load["m"] == answer["witness"]["m"]
    assert Fraction(answer["ratio"]) == Fraction(load["load"]) / Fraction(load["lower_bound"])


def test_a_broken_bound_fails_the_run(cli):
    run = cli("search", "remark-1", *QUICK, "--bound", "1.4", "--quiet")
    assert (run.code, run.err) == (1, "") and "The bound 7/5 is broken" in run.out
    assert cli("search", "remark-1", *QUICK, "--bound", "3/2").code == 0


def test_a_fixed_number_of_nodes_as_csv(cli):
    (row,) = csv.DictReader(cli("search", "remark-1", "--nodes", 4, "--budget", 50, "--csv").out.splitlines())
    assert (row["m"], row["ratio"], row["nodes"]) == ("4x3/4", "13/9", "4")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing"], "the ids are"),
        (["remark-1", "--budget", "0"], "--budget"),
        (["remark-1", "--seed", "x"], "--seed"),
        (["remark-1", "--bound", "e"], "--bound"),
        (["remark-1", "--nodes", "1"], "--nodes"),
        (["remark-1", "--nodes", "1e9"], "limit"),
        (["remark-1", "--nodes", "3", "--max-nodes", "4"], "cannot go together"),
        (["remark-1", "--workers", "2", "--scheduler", ""], "cannot go together"),
        (["remark-1", "--scheduler", ""], "address is empty"),
    ],
)
def test_bad_input(cli, arguments, message):
    run = cli("search", *arguments)
    assert (run.code, run.out) == (2, "") and message in run.err


def test_nothing_heavy_is_imported():
    code = "import sys, hetcdc_exact.cli._commands.search; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"sympy", "hypothesis", "pytest", "matplotlib", "distributed"}


@pytest.mark.parametrize("sizes", [("--nodes", 201), ("--given", "K > 200")])
def test_the_least_load_is_not_searched_past_its_limit(cli, sizes):
    run = cli("search", "L_A/L_star", *sizes)
    assert run.code == 2 and "201 nodes" in run.err and "the limit is 200" in run.err


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        (["L_A/L_star", "--max-nodes", 201], "up to 200 nodes are tried, not 201, since that is the limit"),
        (["Sum(k, 1, K, k*w[k])", "--max-nodes", 500], "up to 30 nodes are tried, not 500"),
        (["L_A/L_star", "--max-nodes", 200], ""),
        (["L_A/L_star", "--max-nodes", 201, "--given", "K <= 3"], ""),
        (["L_A", "--max-nodes", 5000], ""),
    ],
)
def test_a_lower_limit_on_nodes_is_not_silent(cli, arguments, warning):
    run = cli("search", *arguments, "--budget", 5, "--quiet")
    assert run.code == 0 and warning in run.err and bool(run.err) == bool(warning)


@pytest.mark.parametrize(("flag", "kept"), [("--max-nodes", "K <= 4"), ("--nodes", "K = 4")])
def test_the_suggested_statement_keeps_the_limit_on_nodes(cli, flag, kept):
    command = shlex.split(cli("search", "S", "--given", "EVEN", flag, 4, *QUICK[:2], "--json").json["prove"])
    assert command[2:] == ["S <= 4", "--given", "EVEN", "--given", kept]
    assert cli(*command[1:], "--json").json["verdict"] == "proved"
