"""The search for the best w: its answers, its bound for every w, and the commands that take or refuse it."""

import json
import random
from contextlib import suppress
from fractions import Fraction as F

import pytest

from hetcdc_exact import InputError, LimitError, communication_load, function_assignment, least_load
from hetcdc_exact._least_load.best_w import regions, work
from hetcdc_exact._least_load.certificate import certificate_text, confirm
from hetcdc_exact._solvers.linear import SolverError
from hetcdc_exact._support.progress import listening
from hetcdc_exact.assignment import ASSIGNMENTS
from hetcdc_exact.schedule import check_schedule, plan
from tests.least_load.checker.listing import awkward_cluster, normalised

EXAMPLE = "1/5,1/3,1/3,1/2"


def assert_confirmed(best):
    found = confirm(json.loads(certificate_text(best)))
    assert (found.lower, found.upper, found.every_w, found.problems) == (best.lower, best.upper, True, ())


def assert_no_name_is_better(m, best, budget):
    for name in ASSIGNMENTS:
        with suppress(InputError):
            assert best.upper <= least_load(m, name, budget=budget).upper


@pytest.mark.parametrize(
    ("m", "load", "w"),
    [
        ("3/5,2/3,11/15", "4/27", "0,4/9,5/9"),
        ("0.8,0.3,0.6,0.4", "2/15", "2/3,0,1/3,0"),
        ("0.2,0.3,0.4,0.5,0.6", "2/9", "0,0,0,4/9,5/9"),
        ("1/5,1/2,0,3/10", "1/2", "0,1,0,0"),
        ("0,1,1/2", "0", "0,1,0"),
        ("0.731,0.619,0.907", "25017/362000", "93/362,0,269/362"),
    ],
)
def test_exact_answers(m, load, w):
    best = least_load(m, "best")
    assert (best.lower, best.upper, best.every_w) == (F(load), F(load), True)
    assert best.w == tuple(map(F, w.split(",")))
    assert_confirmed(best)


def test_the_papers_example_is_within_one_percent_and_shows_progress():
    stages = []
    with listening(lambda stage, done, total: stages.append(done < total)):
        best = least_load(EXAMPLE, " Best ", budget=1_000)
    assert (best.upper, sorted(best.w)) == (F(26, 55), [0, 0, F(3, 11), F(8, 11)])
    assert best.upper / F(101, 100) < best.lower < best.upper
    assert best.notes == ("A larger budget may narrow the gap.",)
    assert stages and all(stages)
    assert_confirmed(best)


def assert_true_for_every_w(seed, budget):
    rng = random.Random(seed)
    m, w = awkward_cluster(rng)
    m = tuple(min(m_k, F(9, 10)) for m_k in m) if sum(m) > 2 else m
    best = least_load(m, "best", budget=budget)
    assert_confirmed(best)
    assert least_load(m, best.w, budget=budget).upper == best.upper
    near = normalised([w_k + F(rng.randint(0, 3), 100) for w_k in best.w])
    assert all(best.lower <= least_load(m, other, budget=budget).upper for other in (w, near))
    assert_no_name_is_better(m, best, budget)


@pytest.mark.parametrize("seed", range(3))
def test_no_w_goes_below_the_bound(seed):
    assert_true_for_every_w(seed, 800)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3, 15))
def test_no_w_goes_below_the_bound_on_more_clusters(seed):
    assert_true_for_every_w(seed, 1_500)


@pytest.mark.slow
def test_five_nearly_equal_nodes_need_all_the_inequalities_and_reach_one_percent():
    best = least_load("0.40,0.41,0.42,0.43,0.44", "best")
    assert best.upper < best.lower * F(101, 100)
    assert_confirmed(best)


def test_many_nodes_get_a_good_w_and_a_bound_that_is_called_weak():
    best = least_load("6x1/6,6x1/3", "best", budget=3_000)
    assert (best.lower, best.upper, best.w) == (F(1, 6), F(2, 9), (0,) * 6 + (F(1, 6),) * 6)
    assert "can be far too low" in best.notes[0]
    assert_confirmed(best)


@pytest.mark.parametrize("budget", [0, 600])
def test_different_nodes_never_do_worse_than_a_named_assignment(budget):
    m = [F(7 * k % 23, 90) for k in range(9)] + [F(4, 5)]
    best = least_load(m, "best", budget=budget)
    assert 0 < best.lower < best.upper <= communication_load(m, "optimal")
    assert_no_name_is_better(m, best, budget)


def test_many_copies_are_exact_on_a_large_cluster():
    best = least_load([1 - F(k % 37 + 1, 2_000) for k in range(90)], "best")
    assert (best.exact, best.w.count(0)) == (True, 1)


def test_a_note_names_the_budget_that_regions_need():
    assert least_load(EXAMPLE, "best", budget=287).notes[-1].endswith("a budget of at least 288.")
    assert least_load(EXAMPLE, "best", budget=288).lower_method == "regions of w"
    with pytest.raises(LimitError, match="budget"):
        least_load(EXAMPLE, "best", budget=10**6)


def test_the_cutting_ends_where_the_certificate_would_be_too_large(monkeypatch):
    monkeypatch.setattr(regions, "_MOST_STEPS", 1_500)
    assert least_load(EXAMPLE, "best").notes == ("The certificate cannot hold more regions of w.",)


@pytest.mark.parametrize(("solved", "method"), [(0, "formula for every w"), (4, "regions of w")])
def test_a_solver_that_fails_leaves_true_bounds(monkeypatch, solved, method):
    solve, left = work.solve, [None] * solved

    def failing(program):
        if ("weights",) in program.rows and (not left or left.pop()):
            raise SolverError("it broke")
        return solve(program)

    monkeypatch.setattr(work, "solve", failing)
    best = least_load(EXAMPLE, "best", budget=1_000)
    assert (best.lower_method, best.upper) == (method, F(26, 55))
    assert "it broke" in best.notes[0]
    assert_confirmed(best)


def test_a_given_w_is_reported_and_is_not_for_every_w():
    least = least_load("3x2/3", "even")
    assert (least.w, least.every_w) == ((F(1, 3),) * 3, False)


def test_the_command_says_which_w_and_who_is_busiest(cli):
    arguments = "optimum", "--m", "0.8,0.3,0.6,0.4", "--w", "best"
    data = cli(*arguments, "--json").json
    assert (data["w"], data["assignment"], data["every_w"]) == (["2/3", "0", "1/3", "0"], "best", True)
    assert (data["busiest"]["nodes"], data["busiest"]["share"]) == ([1], "2/3")
    assert "gets 66.7% of the functions, 2.67 times an even share" in cli(*arguments).out
    assert 'w,"nodes 2, 4",0,' in cli(*arguments, "--csv").out


@pytest.mark.parametrize(
    ("name", "text"),
    [("c.json", '{"m": ["3/5", "2/3", "11/15"], "w": "best"}'), ("c.csv", "m,w\n3/5,best\n2/3,\n11/15,\n")],
)
def test_a_cluster_file_may_ask_for_it(cli, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert cli("optimum", tmp_path / name, "--json").json["lower"] == "4/27"


def test_check_keeps_a_bound_for_every_w_apart_from_one_for_a_single_w(cli, tmp_path):
    m, every, single = "3/5,2/3,11/15", tmp_path / "every.json", tmp_path / "single.json"
    cli("optimum", "--m", m, "--w", "best", "--certificate", every)
    cli("optimum", "--m", m, "--w", "0,4/9,5/9", "--certificate", single)

    def checked(file, *w):
        return cli("check", file, "--m", m, *w, "--json").json

    for w in ((), ("--w", "best"), ("--w", "0,4/9,5/9")):
        assert (checked(every, *w)["every_w"], checked(every, *w)["w"]) == (True, ["0", "4/9", "5/9"])
    assert checked(single)["every_w"] is False
    assert "every w" not in cli("check", single).out
    assert "but not its upper one" in checked(every, "--w", "even")["problems"][0]["text"]
    assert "is for one w" in checked(single, "--w", "best")["problems"][0]["text"]


@pytest.mark.parametrize(
    "command", ["load", "sizes", "compare", "sweep", "plan", "plan --scheme li", "plan --scheme xu-tao-even"]
)
def test_other_commands_say_where_it_works(cli, command):
    run = cli(*command.split(), "--m", "3x2/3", "--w", "best")
    assert run.code == 2
    assert "only `optimum`" in run.err and '"optimal"' in run.err


def test_other_functions_and_coq_refuse_it(cli, tmp_path):
    for function in (communication_load, function_assignment, lambda m, w: plan(m, w, scheme="xu-tao-even")):
        with pytest.raises(InputError, match="only `optimum`"):
            function("3x2/3", "best")
    run = cli("optimum", "--m", "3x2/3", "--w", "best", "--coq", tmp_path / "proof")
    assert (run.code, "cannot prove a bound for every w" in run.err) == (2, True)
    assert not (tmp_path / "proof").exists()


def test_the_plan_attains_the_least_load():
    built = plan(EXAMPLE, "best", scheme="best")
    assert (built.load, built.functions) == (F(26, 55), 11)
    assert check_schedule(built.to_schedule(), m=EXAMPLE, w=built.w).valid


@pytest.mark.parametrize(("files", "functions"), [(7, 1), (11, 3)])
def test_the_plan_keeps_to_the_given_sizes_and_beats_the_named_assignments(files, functions):
    m, sizes = "0.58,0.13,0.44,0.31", {"files": files, "functions": functions}
    built = plan(m, "best", scheme="best", **sizes)
    assert (built.files, built.functions, sum(built.function_counts)) == (files, functions, functions)
    assert check_schedule(built.to_schedule(), m=m, w=built.w).valid
    assert all(built.load <= plan(m, name, scheme="best", **sizes).load for name in ASSIGNMENTS)


def test_the_plan_rounds_a_w_that_would_need_many_functions(cli):
    m = "0.7311,0.619,0.9072"
    assert max(w_k.denominator for w_k in least_load(m, "best").w) > 1_000
    data = cli("plan", "--m", m, "--w", "best", "--scheme", "best", "--files", "10000", "--json").json
    assert (int(data["functions"]) <= 1_000, data["assignment"]) == (True, "best")
