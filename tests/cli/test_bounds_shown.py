"""A decimal that is called a bound is one, and every lower bound says which it is."""

import csv
import io
import re
from fractions import Fraction

import pytest

# L* is 1/6 for the first, which rounds up to 0.17, and 1/3 for the second, which rounds down to 0.33.
CLUSTERS = ["3x2/3", "3x5/9"]
BELOW = re.compile(r"lower(?!_bound_upper)|Lemma 1(?!, at most)|goes below|at least|, from")
ABOVE = re.compile(r"upper|at most|, to")


@pytest.fixture(params=CLUSTERS)
def commands(request, cli, tmp_path):
    cluster, schedule, certificate = ("--m", request.param), tmp_path / "s.json", tmp_path / "c.json"
    return [
        ("load", *cluster),
        ("compare", *cluster),
        ("optimum", *cluster, "--certificate", certificate),
        ("check", certificate),
        ("plan", *cluster, "--scheme", "best", "-o", schedule),
        ("check", schedule, *cluster),
    ]


def bounds_hold(triples):
    """Check each (label, exact, decimal) whose label names a bound, and count those."""
    count = 0
    for label, exact, decimal in triples:
        if below := BELOW.search(label) or ABOVE.search(label):
            sign = 1 if below.re is BELOW else -1
            assert sign * (Fraction(exact) - Fraction(decimal)) >= 0, (label, exact, decimal)
            count += 1
    return count


def test_no_json_key_makes_a_false_bound(cli, commands):
    for command in commands:
        data = cli(*command, "--json", "--digits", 2).json
        twins = [(key, data[key], data[f"{key}_decimal"]) for key in data if f"{key}_decimal" in data]
        assert bounds_hold(twins) or command[0] == "compare", command


def test_no_row_makes_a_false_bound_or_leaves_its_source_unsaid(cli, commands):
    for command in commands:
        triples = []
        for line in cli(*command, "--digits", 2).out.splitlines():
            label, *cells = re.split(r"  +", line.strip())
            if len(cells) == 2 and re.fullmatch(r"[\d./]+", "".join(cells)):
                triples.append((label, *sorted(cells, key=lambda cell: "." in cell)))
                assert "lower bound" not in label or label.endswith(("(Lemma 1)", "(certified)"))
        assert bounds_hold(triples) or command[0] == "optimum", command


def test_no_column_of_a_sweep_makes_a_false_bound(cli):
    run = cli("sweep", "--m", "1,1,1", "--w", "even", "--least-load", "--csv", "--digits", 2)
    rows = list(csv.DictReader(io.StringIO(run.out)))
    twins = [(key, row[key], row[f"{key}_decimal"]) for row in rows for key in row if f"{key}_decimal" in row]
    assert bounds_hold(twins) == 2 * len(rows)


def planned_and_checked(cli, path, planned, checked):
    plan = cli("plan", *planned.split(), "-o", path, "--json").json
    return plan, cli("check", path, *checked.split(), "--json").json, cli("check", path, *checked.split()).out


@pytest.mark.parametrize(("scheme", "optimal"), [("best", True), ("xu-tao", False)])
def test_check_says_when_a_schedule_is_optimal(cli, tmp_path, scheme, optimal):
    _, data, text = planned_and_checked(cli, tmp_path / "s.json", f"--m 3x2/3 --scheme {scheme}", "--m 3x2/3")
    assert (data["lower_bound"], data["certified_lower_bound"]) == ("1/9", "1/6")
    assert data["proved_optimal"] is optimal and ("Optimal" in text) is optimal
    assert optimal or "at most 50.00% above" in text


def test_the_certified_bound_is_for_the_shares_that_the_schedule_has(cli, tmp_path):
    cluster = "--m 1/2,2/3,5/6 --w 1/7,2/7,4/7"
    plan, data, text = planned_and_checked(cli, tmp_path / "s.json", f"{cluster} --functions 2", cluster)
    assert data["certified_lower_bound"] == plan["lower_bound"]
    assert plan["lower_bound"] != cli("optimum", *cluster.split(), "--json").json["lower"]
    assert "rounded w" in " ".join(text.split())


@pytest.mark.parametrize(
    ("planned", "checked"),
    [
        ("--m 3x2/3 --scheme best", "--m 1/2,3/4,3/4"),  # over a budget
        ("--m 4x1/2 --scheme woolsey-cascaded", "--m 4x1/2"),  # several reducers
    ],
)
def test_a_schedule_outside_the_model_is_never_called_optimal(cli, tmp_path, planned, checked):
    _, data, text = planned_and_checked(cli, tmp_path / "s.json", planned, checked)
    assert (data["certified_lower_bound"], data["proved_optimal"]) == (None, False) and "Optimal" not in text
