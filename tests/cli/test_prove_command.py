"""``hetcdc prove``."""

import shlex
from fractions import Fraction

import pytest


def test_a_proof_names_its_facts_and_assumptions(cli):
    run = cli("prove", "L_Hom > 0")
    assert run.code == 0
    assert (
        run.out.startswith("proved: 0 < L_Hom") and "envelope-positive" in run.out and "li-optimum" in run.out
    )
    data = cli("prove", "L_Hom > 0", "--json").json
    assert (data["verdict"], data["witness"], data["assumptions"]) == ("proved", None, ["li-optimum"])


def test_the_command_of_a_witness_shows_it(cli):
    run = cli("prove", "L_A <= 0.95", "--given", "S >= 4", "--json")
    assert (run.code, run.json["verdict"]) == (1, "refuted")
    assert sum(map(Fraction, run.json["witness"]["m"])) >= 4
    shown = cli(*shlex.split(run.json["witness"]["command"])[1:], "--json").json
    assert Fraction(shown["load"]) > Fraction("0.95")


@pytest.mark.parametrize(
    ("statement", "says"),
    [("Product(k,1,K,k)^2 >= K^K + K - 2", "searched"), ("1/(S - 1) > 0", "not always defined")],
)
def test_anything_short_of_a_proof_fails(cli, statement, says, tmp_path):
    run = cli("prove", statement, "--budget", "100", "--coq", tmp_path / "coq")
    assert run.code == 1 and says in run.out and "no proof to write" in run.out
    assert not (tmp_path / "coq").exists()


def test_a_proof_is_written_for_coq(cli, tmp_path):
    folder = tmp_path / "my proofs, in a folder whose name is longer than a line of the terminal"
    run = cli("prove", "m[1] <= m[K]", "--coq", folder)
    assert run.code == 0 and shlex.split(run.out.splitlines()[-1]) == ["make", "-C", str(folder)]
    assert "your_claim" in (folder / "Statements.v").read_text("utf-8")


@pytest.mark.parametrize("statement", ["L_Com <= 1/2", "L_Even <= 1/2", "L_Opt <= 1/2", "L_Shu <= 1/2"])
def test_the_command_shows_the_load_that_the_statement_names(cli, statement):
    command = cli("prove", statement, "--given", "S > 1", "--json").json["witness"]["command"]
    assert Fraction(cli(*shlex.split(command)[1:], "--json").json["load"]) > Fraction(1, 2)


@pytest.mark.parametrize("command", ["prove", "search"])
def test_a_hypothesis_is_shown_as_it_was_read_where_that_differs(cli, command):
    given = ["--given", r"m_K \ge 1/K \cdot S", "--given", "K<=3"]
    assert cli(command, "m[1] <= 1", *given, "--budget", 50).out.splitlines()[1:5] == [
        r"given: m_K \ge 1/K \cdot S",
        "  read as: 1/K*S <= m[K]",
        "given: K<=3",
        "",
    ]


def test_a_doubtful_number_is_warned_of(cli):
    run = cli("prove", "L_A <= 2e-1")
    assert run.code == 1 and "warning: 2e-1 is read as" in run.err


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["L_A <="], "the statement, at character 7"),
        (["L_A <= 1", "--given", "K"], "--given, at character 1"),
        (["L_A <= 1", "--budget", "1e10"], "limit"),
    ],
)
def test_bad_input(cli, arguments, says):
    run = cli("prove", *arguments)
    assert (run.code, run.out) == (2, "") and says in run.err
