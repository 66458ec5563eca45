"""`compare`, in Python and on the command line."""

import copy
import csv
import io
import pickle
from fractions import Fraction as F

import pytest

from hetcdc_exact import LimitError, communication_load
from hetcdc_exact.baselines import _paper_rows, compare, figure_2_sweeps, sweep
from hetcdc_exact.schedule import check_schedule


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


@pytest.mark.parametrize(
    ("m", "shown"), [("4x1/18,4x1/9,2x2/9,2x4/9", " 917697061125000 "), ("12x1/6,12x1/3", " 24 · 23^23 ")]
)
def test_a_long_n_is_whole_or_factored(cli, m, shown):
    assert shown in cli("compare", "--m", m, "--w", "computation").out


@pytest.mark.parametrize(("asked", "kept"), [(1000, ["xu-tao-shuffle"]), (5, [])])
def test_without_gmpy2_costly_rows_are_announced_or_left_out(cli, monkeypatch, asked, kept):
    monkeypatch.setenv("HETCDC_NO_GMPY2", "1")
    for limit, digits in {"SLOW_DIGITS": 1, "MAX_DIGITS": 5, "MAX_ASKED_DIGITS": asked}.items():
        monkeypatch.setattr(_paper_rows, limit, digits)
    run = cli("compare", "--m", "50/101,60/103,70/107", "--w", "shuffle", "--json")
    names = [row["name"] for row in run.json["schemes"]]
    assert [name for name in names if "xu-tao" in name] == kept and {"uncoded", "li"} < set(names)
    assert sum("pip install gmpy2" in row["reason"] for row in run.json["left_out"]) == 5 - len(kept)
    assert [line.split(",")[0] for line in run.err.splitlines()] == [f"computing {name}" for name in kept]


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_results_and_their_mappings_pickle_copy_and_stay_read_only(clone):
    for result, field in [
        (compare("3/5,2/3,11/15"), "schemes"),
        (compare("4x1/2", files=8), "plans"),
        (sweep("1,2,4", step="0.02"), "curves"),
        (figure_2_sweeps()[1], "curves"),
    ]:
        assert clone(result) == result
        mapping = clone(getattr(result, field))
        assert list(mapping.items()) == list(getattr(result, field).items())
        with pytest.raises(TypeError):
            mapping["mine"] = None


def test_at_a_given_n_every_row_is_a_checked_schedule():
    result = compare("2x1/2,3x1/3", "woolsey", files=18)
    assert list(result.plans) == list(result.schemes) and set(result.left_out) == {"kiamari"}
    for name, scheme in result.schemes.items():
        report = check_schedule(result.plans[name], m=scheme.m)
        assert report.valid and report.load == scheme.load and result.plans[name].files == 18, name
    assert next(iter(result.schemes)) == "best"


def test_the_command_at_a_given_n_and_q(cli):
    arguments = "compare", "--m", "6x1/2", "--files", "10", "--functions", "9"
    data = cli(*arguments, "--json").json
    row = next(row for row in data["schemes"] if row["name"] == "xu-tao-even")
    assert (row["files"], row["functions"], row["min_files"]) == ("10", "9", "18750")
    assert row["load"] == cli("plan", *arguments[1:], "--json").json["load"]
    assert {"name": "li", "reason": "it needs at least 20 files, one per batch"} in data["left_out"]
    assert "rounds w" in cli(*arguments).out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--files", "100"], "nearest N that works is 99"),
        (["--functions", "3"], "goes with a number of files"),
    ],
)
def test_sizes_that_suit_no_scheme_are_an_error(cli, flags, cause):
    run = cli("compare", "--m", "3x1/3", *flags)
    assert (run.code, run.out) == (2, "") and cause in run.err


def test_the_least_load_is_a_row_after_the_released_ones(cli):
    arguments = "compare", "--m", "1/5,1/3,1/3,1/2", "--w", "1/8,1/4,1/6,11/24"
    least = {"lower": "7337/14280", "upper": "7337/14280", "exact": True}
    assert cli(*arguments, "--json").json["least_load"] == least
    rows = [line.split(",")[:2] for line in cli(*arguments, "--csv").out.splitlines()]
    assert [row[0] for row in rows[1:3]] == ["lower-bound", "xu-tao-given"]
    assert rows[-2:] == [["least-load-lower", "7337/14280"], ["least-load-upper", "7337/14280"]]
    assert "least load 0.513796 7337/14280" in " ".join(cli(*arguments).out.split())


def test_an_interval_is_rounded_outwards_and_survives_pickling(cli):
    text = " ".join(cli("compare", "--m", "6x1/6,6x1/3", "--digits", 2).out.split())
    assert "least load, from 0.26 82/315 least load, to 0.27 19/72" in text
    result = compare("3/5,2/3,11/15")
    assert result.least_load.upper == result.schemes["kiamari"].load
    assert pickle.loads(pickle.dumps(result)).least_load == result.least_load
