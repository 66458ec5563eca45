"""`compare`, in Python and on the command line."""

import csv
import io
from fractions import Fraction as F

import pytest

from hetcdc_exact import LimitError, communication_load
from hetcdc_exact.baselines import _paper_rows, compare


def test_against_the_reference_vectors(vectors):
    for vector in vectors:
        result = compare(vector["m"], vector["w"])
        own = result.schemes["xu-tao-given"]
        found = (own.load, own.min_files, own.min_functions, result.lower_bound.value)
        assert found == tuple(F(vector[key]) for key in ("load", "min_files", "min_functions", "lower_bound"))
        assert result.schemes["xu-tao-optimal"].load == F(vector["optimal_load"])
        for name, scheme in result.schemes.items():
            assert all((m_k * scheme.min_files).denominator == 1 for m_k in scheme.m), name
            assert all((w_k * scheme.min_functions).denominator == 1 for w_k in scheme.w), name
            if not result.differences(name):
                assert result.lower_bound.value <= scheme.load <= result.schemes["uncoded"].load, name
            if name.startswith("xu-tao"):
                assert scheme.load == communication_load(vector["m"], scheme.w), name


@pytest.mark.parametrize(
    ("m", "w", "unmarked"),
    [
        ("3/5,2/3,11/15", "even", {"xu-tao-even", "kiamari"}),
        ("3/5,2/3,11/15", "3x1/3", {"xu-tao-given", "xu-tao-even", "kiamari"}),
        ("3/5,2/3,11/15", "computation", {"xu-tao-computation"}),
        ("6x1/6,6x1/3", "woolsey", {"xu-tao-woolsey", "woolsey"}),
        ("4x1/2", "1,0,0,0", {"xu-tao-given"}),
    ],
)
def test_only_rows_that_solve_the_same_problem_are_unmarked_and_they_come_first(m, w, unmarked):
    result = compare(m, w)
    same = [name for name in result.schemes if not result.differences(name)]
    assert set(same) == unmarked | {"uncoded"}
    assert same == list(result.schemes)[: len(same)]


def test_on_equal_nodes_only_the_cascaded_scheme_differs():
    result = compare("4x1/2")
    assert [name for name in result.schemes if result.differences(name)] == ["woolsey-cascaded"]


def test_every_scheme_has_a_row_or_a_reason():
    result = compare("1/2,1/4,1/4")
    assert set(result.left_out) == {"xu-tao-shuffle", "woolsey", "woolsey-cascaded"}
    assert len(result.schemes) + len(result.left_out) == 10


def test_one_result_past_a_limit_leaves_the_other_rows(monkeypatch):
    def limited(m, w):
        if w == "woolsey":
            raise LimitError("too many digits")
        return communication_load(m, w)

    monkeypatch.setattr(_paper_rows, "communication_load", limited)
    result = compare("3x2/3")
    assert result.left_out["xu-tao-woolsey"] == "too many digits"
    assert "xu-tao-optimal" in result.schemes


def test_json(cli):
    data = cli("compare", "--m", "6x1/6,6x1/3", "--json").json
    rows = {row["name"]: row for row in data["schemes"]}
    keys = ("load", "min_files", "min_functions", "differences")
    assert [rows["woolsey"][key] for key in keys] == ["5/14", "54", "42", ["other-w"]]
    assert [rows["woolsey-cascaded"][key] for key in keys] == ["19/36", "54", "54", ["several-reducers"]]
    assert [rows["li"][key] for key in keys] == ["1/4", "220", "12", ["homogeneous-cluster"]]
    assert [rows["uncoded"][key] for key in keys] == ["3/4", "6", "12", []]
    assert (data["lower_bound"], data["lower_bound_exact"]) == ("1/8", True)
    assert data["left_out"] == [{"name": "kiamari", "reason": "it needs exactly 3 nodes, not 12"}]


def test_csv_from_a_file_is_exact(cli):
    run = cli("compare", "-", "--csv", stdin="m,w\n1/5,1/8\n1/3,1/4\n1/3,1/6\n1/2,11/24\n")
    rows = {row["name"]: row for row in csv.DictReader(io.StringIO(run.out))}
    assert (rows["xu-tao-given"]["load"], rows["xu-tao-given"]["min_files"]) == ("4171/7260", "39930")
    assert (rows["lower-bound"]["load"], rows["xu-tao-optimal"]["load"]) == ("11/48", "1/2")
    assert "3 nodes" in rows["kiamari"]["note"]


def test_latex_keeps_the_marks_inside_the_table(cli):
    out = cli("compare", "--m", "4x1/2", "--latex").out
    assert "2 reducers" in out[out.index(r"\midrule") : out.index(r"\bottomrule")]


def test_huge_sizes_fit_the_terminal_and_stay_whole_in_json(cli):
    text = cli("compare", "--m", "1000x1/10,1000x1/4").out
    assert max(map(len, text.splitlines())) <= 80
    assert "rounded here" in text
    sizes = [
        row["min_files"] for row in cli("compare", "--m", "1000x1/10,1000x1/4", "--json").json["schemes"]
    ]
    assert max(map(len, sizes)) > 4300


def test_a_bound_that_is_not_exact_says_so_in_every_format(cli):
    m = ",".join(f"{k}/1009" for k in range(20, 200, 7))
    arguments = ("compare", "--m", m, "--w", "computation", "--budget", "0")
    assert cli(*arguments, "--json").json["lower_bound_exact"] is False
    assert all("budget ran out" in cli(*arguments, *flag).out for flag in ([], ["--csv"], ["--latex"]))


@pytest.mark.parametrize(("w", "cause"), [("shuffle", "more than 1"), ("1/2,1/3", "sums to 5/6")])
def test_the_users_own_assignment_must_be_valid(cli, w, cause):
    run = cli("compare", "--m", "1/2,1/2", "--w", w)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err
