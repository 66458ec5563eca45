"""A node that maps every file: the least load and `check` take it, and the paper's formulas do not."""

import json
from fractions import Fraction as F

import pytest

import hetcdc_exact
from hetcdc_exact import InputError, least_load
from hetcdc_exact._least_load.certificate import certificate_text, confirm
from hetcdc_exact._least_load.checker import EvidenceError, upper_value
from hetcdc_exact._least_load.evidence import ClosedForm
from hetcdc_exact.assignment import weights
from hetcdc_exact.cluster import allocate_with_full_nodes
from hetcdc_exact.schedule import check_schedule, plan


@pytest.mark.parametrize(
    ("m", "w", "least"),
    [
        ("1,1", "even", F(0)),
        ("1,0", "0,1", F(1)),
        ("1,0", "1,0", F(0)),
        ("1/4,1,1/2", "even", F(1, 3)),
        # A server that reduces nothing, and three caches: Maddah-Ali and Niesen's rate 1, over three users.
        ("3x1/3,1", "3x1/3,0", F(1, 3)),
    ],
)
def test_the_least_load_is_found_and_its_certificate_reads_back(m, w, least):
    found = least_load(m, w)
    assert (found.lower, found.upper, found.paper_load) == (least, least, None)
    document = json.loads(certificate_text(found))
    assert document["format"] == "hetcdc-optimum/3"
    assert confirm(document)[2:5] == (least, least, ())


def test_with_no_program_the_upper_bound_is_the_uncoded_load():
    found = least_load("1,1/2,1/4,1/3", "1/10,2/10,3/10,4/10", budget=0)
    assert (found.upper, found.upper_method) == (F(1, 10) + F(9, 40) + F(4, 15), "uncoded")
    assert found.lower == F(7, 24)  # Lemma 1, for nodes 3 and 4


@pytest.mark.slow
@pytest.mark.parametrize("w", ["even", "computation"])
def test_a_large_cluster_with_a_full_node_gets_confirmed_bounds(w):
    m = [F(k, 900) for k in range(1, 61)] + [1]
    found = least_load(m, w, budget=9_000)
    assert 0 < found.lower <= found.upper < least_load(m, w, budget=0).upper
    assert confirm(json.loads(certificate_text(found)))[2:5] == (found.lower, found.upper, ())


@pytest.mark.parametrize("m", ["1/2,1", allocate_with_full_nodes("1/2,1")], ids=["text", "allocation"])
@pytest.mark.parametrize("name", ["communication_load", "lower_bound", "function_assignment", "uncoded_load"])
def test_the_papers_formulas_refuse_it(name, m):
    with pytest.raises(InputError, match=r"node 2 is 1;.*below 1 for the paper's formulas"):
        getattr(hetcdc_exact, name)(m, "even")


def test_theorem_1_is_no_evidence_there():
    allocation = allocate_with_full_nodes("1/2,1")
    with pytest.raises(EvidenceError, match="below 1"):
        upper_value(allocation, "even", weights(allocation, "even"), ClosedForm("theorem-1"))


@pytest.mark.parametrize("w", ["shuffle", "optimal", "woolsey"])
def test_an_assignment_that_divides_by_the_rest_is_refused(w):
    with pytest.raises(InputError, match="node 2 has m = 1"):
        least_load("1/2,1,1/2", w)


def test_more_than_every_file_is_still_refused():
    with pytest.raises(InputError, match=r"node 1 .* at most 1$"):
        least_load([1 + F(1, 10**30), F(1, 2)], "even")


def test_a_schedule_is_checked_against_such_a_cluster(cli, tmp_path):
    report = check_schedule(plan("3x2/3"), m="2/3,2/3,1", w="even")
    assert (report.valid, report.ideal_load, report.lower_bound.value) == (True, None, F(1, 9))
    cli("plan", "--m", "3x2/3", "-o", tmp_path / "s.json")
    data = cli("check", tmp_path / "s.json", "--m", "2/3,2/3,1", "--json").json
    assert (data["valid"], data["certified_lower_bound"], data["proved_optimal"]) == (True, "1/9", False)


def test_the_command_line_takes_it_in_optimum_and_check_alone(cli, tmp_path):
    cluster, certificate = ("--m", "1,1/2,1/4"), tmp_path / "least.json"
    assert cli("optimum", *cluster, "--certificate", certificate, "--json").json["upper"] == "1/3"
    assert cli("check", certificate, *cluster, "--json").json["valid"]
    for command in ("load", "sizes", "plan", "compare"):
        assert "below 1 for the paper's formulas" in cli(command, *cluster).err


def test_coq_is_refused_with_the_cause_if_no_program_is_solved(cli, tmp_path):
    done = cli("optimum", "--m", "1,1/2,1/4", "--budget", 0, "--coq", tmp_path / "project")
    assert done.code == 2 and "needs an XOR scheme" in done.err and not (tmp_path / "project").exists()
