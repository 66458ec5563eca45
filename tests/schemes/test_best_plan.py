import copy
import csv
import io
import json
import pickle
import random
import re
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F

import pytest

from hetcdc_exact import InputError, LimitError, least_load
from hetcdc_exact._schemes.best import options, search
from hetcdc_exact._schemes.best.lattice import lattice_layouts, lattice_options
from hetcdc_exact._schemes.best.layout import Team, TeamDesign
from hetcdc_exact._schemes.best.linear_program import with_best_delivery
from hetcdc_exact._schemes.best.subsets import subset_layout
from hetcdc_exact._schemes.best.unicast import UnicastLayout
from hetcdc_exact._support.progress import listening
from hetcdc_exact.baselines import baseline, compare
from hetcdc_exact.schedule import check_schedule, plan, run_schedule

EXAMPLE = "1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24"
slow = pytest.mark.slow


def best(m, w="even", **sizes):
    return plan(m, w, scheme="best", **sizes)


def confirmed(result):
    """The plan, once the checker agrees with all that it says about itself."""
    schedule = result.to_schedule(receivers=True)
    cascaded = result.scheme == "woolsey-cascaded"
    assert check_schedule(schedule, m=result.m, w=None if cascaded else result.w).valid
    assert (schedule.load, schedule.pieces) == (result.load, result.pieces)
    assert tuple(len(node.maps) for node in schedule.nodes) == result.file_counts
    assert (schedule.sent, schedule.message_count, schedule.group_count) == (
        result.sent,
        result.message_count,
        result.group_count,
    )
    assert all(symbol for message in schedule.messages for symbol in message.symbols)
    return result


@pytest.mark.parametrize(
    ("m", "w", "files", "at_most"),
    [
        (*EXAMPLE, 3570, "7337/14280"),
        ("4x1/18,4x1/9,2x2/9,2x4/9", "computation", 512, "0.37"),
        ("12x1/4", "even", 16, "3/8"),
        pytest.param("6x1/6,6x1/3", "computation", 1620, "13/54", marks=slow),
        pytest.param("16x1/56,12x1/28,6x1/14,6x1/7", "computation", 2048, "0.465", marks=slow),
        pytest.param("25x1/5", "even", 3125, "1/5", marks=slow),
        pytest.param("16x3/16", "even", 560, "13/48", marks=slow),
    ],
)
def test_known_loads_are_met_by_checked_schedules(m, w, files, at_most):
    assert confirmed(best(m, w, files=files)).load <= F(at_most)


@pytest.mark.parametrize(
    ("m", "w", "files"),
    [("3/5,2/3,11/15", "even", 15), pytest.param("6x1/6,6x1/2", "even", 1440, marks=slow)],
)
def test_without_n_the_program_s_optimum_is_reached_with_few_files(m, w, files):
    result = confirmed(best(m, w))
    assert result.load == least_load(m, w).upper and result.files <= files


def test_a_best_plan_runs_on_bytes_and_survives_pickling():
    result = best("8x1/4,2x1/2", "computation", files=21, pieces=2)
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert twin == result and twin.to_schedule() == result.to_schedule()
    run = run_schedule(result)
    assert run.correct and run.load == result.load >= result.lower_bound


def test_pieces_are_capped_and_whole_values_cost_more():
    whole, cut = confirmed(best("3x2/3", files=3, pieces=1)), best("3x2/3", files=3)
    assert (whole.pieces, whole.load, cut.pieces, cut.load) == (1, F(2, 9), 2, F(1, 6))
    assert best("3x2/3", pieces=1).load == F(1, 6)


def test_values_are_cut_no_finer_than_can_be_run():
    m, sizes = "0.75,0.76,0.77,0.78", {"files": 4, "functions": 1_000_000}
    assert (best(m, **sizes).pieces, best(m, pieces=3, **sizes).pieces) == (1, 3)


def test_sizes_of_many_digits_are_counted_exactly():
    result = best(*EXAMPLE, files=3570 * 10**400 + 1, functions=24 * 10**30)
    assert 0 <= result.load - F(7337, 14280) < F(1, 10**300)
    messages = list(result.transmissions())
    assert (sum(x.length for x in messages), len(messages)) == (result.symbol_count, result.message_count)


def random_team(seed):
    choose = random.Random(seed)
    N, K = choose.randint(20, 90), choose.randint(7, 11)
    budgets = [choose.choice([0, N // 4, N // 3, N // 2, N // 2, 2 * N // 3]) for _ in range(K)]
    functions = [1, *(choose.randint(0, 2) for _ in range(K - 1))]
    return Team(N, tuple(budgets), tuple(functions), choose.randint(1, 3))


@pytest.mark.parametrize("seed", [0, 1, 2, *(pytest.param(seed, marks=slow) for seed in range(3, 25))])
def test_every_table_of_a_ragged_team_decodes_whether_or_not_it_wins(seed):
    team = random_team(seed)
    K, Q = len(team.budgets), sum(team.functions)
    layouts = [layout for _, axes in lattice_options(team) for layout in lattice_layouts(team, axes)]
    layouts = [*layouts[:3], *filter(None, [subset_layout(team, 3, 100_000)])]
    assert layouts
    shell = plan(
        [F(M, team.files) for M in team.budgets],
        [F(W, Q) for W in team.functions],
        functions=Q,
        files=team.files,
        scheme="uncoded",
    )
    for layout in layouts:
        rest = team.left_by(layout)
        design = TeamDesign(
            [(range(K), [layout, *[UnicastLayout(rest)] * (rest.files > 0)])], team.functions, team.pieces
        )
        confirmed(replace(shell, pieces=team.pieces, file_counts=tuple(design.file_counts), _design=design))


@slow
@pytest.mark.parametrize("seed", range(6))
def test_best_is_valid_and_never_behind_on_ragged_clusters(seed):
    team = random_team(seed)
    m, w = [F(M, team.files) for M in team.budgets], [F(W, sum(team.functions)) for W in team.functions]
    sizes = {"files": team.files + seed, "functions": 5 + seed}
    assert confirmed(best(m, w, pieces=team.pieces, **sizes)).load <= plan(m, w, **sizes).load


@slow
def test_another_process_writes_the_same_schedule(cli, tmp_path):
    arguments = [
        "plan",
        "--m",
        "0.1,0.15,0.2,0.22,0.25,0.3,0.31,0.33,0.4,0.45",
        "--files",
        "200",
        "--scheme",
        "best",
    ]
    cli(*arguments, "-o", tmp_path / "here.json")
    subprocess.run(
        [sys.executable, "-m", "hetcdc_exact", *arguments, "-o", tmp_path / "there.json"], check=True
    )
    assert (tmp_path / "here.json").read_bytes() == (tmp_path / "there.json").read_bytes()


def test_every_scheme_that_compare_lists_is_planned_at_its_load():
    schemes = compare("4x1/2").schemes
    assert {"li", "woolsey", "woolsey-cascaded", "uncoded", "xu-tao-shuffle"} <= set(schemes)
    for name, scheme in schemes.items():
        result = confirmed(plan("4x1/2", scheme=name))
        assert (result.scheme, result.load, result.w) == (name, scheme.load, scheme.w)
    assert confirmed(plan("3/5,2/3,11/15", scheme="kiamari")).load == F(1, 6)


def test_best_is_no_worse_than_a_baseline_too_large_to_list():
    li = baseline("li", "40x1/4")
    result = best("40x1/4")
    assert (result.load, result.files) == (li.load, li.min_files)
    with pytest.raises(LimitError, match="batches"):
        result.maps(1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--scheme", "bets"], "the schemes are xu-tao, best, li"),
        (["--scheme", "li"], "the equivalent homogeneous cluster is 3x5/9"),
        (["--scheme", "kiamari", "--w", "computation"], "brings the even assignment"),
        (["--scheme", "best", "--pieces", "0"], "the number of pieces"),
        (["--receivers"], "needs -o FILE"),
    ],
)
def test_bad_requests_are_refused(cli, arguments, cause):
    result = cli("plan", "--m", "1/3,2/3,2/3", *arguments)
    assert (result.code, result.out) == (2, "") and cause in result.err


def test_a_scheme_is_named_by_a_string():
    with pytest.raises(InputError, match="is a string"):
        plan("3x2/3", scheme=3)


@pytest.mark.parametrize("action", [["-o", "x.json"], ["--run"]])
def test_a_huge_q_is_named_with_a_number_that_works(cli, monkeypatch, tmp_path, action):
    monkeypatch.chdir(tmp_path)
    m = "0.5001,0.5003,0.6007"
    refused = cli("plan", "--m", m, "--w", "shuffle", "--files", 20, *action)
    assert refused.code == 2 and f"Q = {plan(m, 'shuffle', files=20).functions:,}" in refused.err
    Q = int(refused.err.partition("--functions ")[2].split(",")[0])
    limit = 5 * 10**6 // 20 if "--run" in action else 10**7 // 10
    assert limit // 2 < Q < limit


def test_the_command_reports_lists_and_writes_a_best_plan(cli, tmp_path):
    request = "plan", "--m", "3x2/3", "--scheme", "best"
    data = cli(*request, "--list", "--run", "--json", "--receivers", "-o", tmp_path / "s.json").json
    assert [data[key] for key in ("scheme", "load", "lower_bound", "pieces")] == ["best", "1/6", "1/6", 2]
    assert data["measured_load"] == "1/6" and data["messages"][0]["parts"][0]["span"] == ["1", "1"]
    assert json.loads((tmp_path / "s.json").read_text())["format"] == "hetcdc-schedule/2"
    rows = list(csv.DictReader(io.StringIO(cli(*request, "--list", "--csv").out)))
    assert {row["last_piece"] for row in rows} == {"1", "2"}


def test_the_default_scheme_names_theorem_1_and_points_to_best(cli):
    out = cli("plan", "--m", "3x2/3", "--files", 10).out
    assert "Theorem 1" in out and "--scheme best" in out and "ideal" not in out
    assert cli("plan", "--m", "3x2/3", "--json").json["lower_bound"] == "1/6"


def test_the_trade_off_is_what_plan_gives_down_to_the_bound(cli, tmp_path):
    assert "--trade-off" in cli("sizes", "--m", "3x2/3").out
    m, picture = "3/5,2/3,11/15", tmp_path / "load.svg"
    curves = cli("sizes", "--m", m, "--files", 7, "--figure", picture, "--json").json["trade_off"]
    loads = {int(row["files"]): (F(row["xu_tao"]), F(row["best"])) for row in curves["rows"]}
    assert loads[7] == (plan(m, files=7).load, best(m, files=7).load)
    assert loads[150] == (F(curves["paper_load"]), F(curves["lower_bound"]))
    assert picture.read_text().startswith("<?xml")


@slow
def test_a_program_improves_the_delivery_of_a_sparse_placement():
    team = Team(40, (8, 10, 12, 14, 16, 18, 20, 22), (1,) * 8, 12)
    table = subset_layout(team, 3, 1_000_000)
    (routed,) = with_best_delivery(table, team.functions, 5_000)
    assert routed.file_counts == table.file_counts and routed.symbols(12) < table.symbols(12)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("m", "w", "files"), [("4x3/4,0", "4x0,1", 8), ("2x0.99,3/4,0.9,0.99", "3x0,1,0", 13)]
)
def test_a_fit_that_diverges_leaves_the_other_designs(m, w, files):
    result = best(m, w, files=files)
    report = check_schedule(result, m=m, w=w)
    assert report.valid and report.load == result.load


@pytest.mark.parametrize("command", ["plan --scheme best", "sizes --trade-off"])
def test_figures_for_two_assignments_are_told_apart(cli, command):
    words = [*command.split(), "--m", "1/4,1/2,1/2", "--functions"]
    assert "This Q rounds w" in cli(*words, 1).out and "rounds w" not in cli(*words, 3).out


def capacities(sizes, replication):
    return [F(size) * F(replication) / sum(sizes) for size in sizes]


@slow
def test_cutting_values_never_loses_to_sending_them_whole():
    m, sizes = capacities([17, 20, 21, 31, 37, 42, 49, 56, 87, 95], 4), {"files": 52, "functions": 10}
    assert best(m, **sizes).load <= best(m, pieces=1, **sizes).load


@slow
def test_ten_million_files_do_not_hold_up_the_solver():
    result = best(capacities([18, 25, 27, 42, 67, 73, 82], "2.5"), files=10**7, functions=7)
    assert result.load < F(1001, 1000) * least_load(result.m, "even").upper


def test_many_teams_share_one_budget_and_report_their_progress(monkeypatch):
    monkeypatch.setattr(search, "_MOST_STEPS", 2_000_000)
    monkeypatch.setattr(options, "_FINAL_STEPS", 0)
    monkeypatch.setattr(options, "_MOST_VARIABLES", 0)
    job, reports = Team(10**4, tuple(range(3_000, 6_000, 75)), (1,) * 40, 1), []
    searcher = search._Search(job, {})
    searcher._best_teams()
    assert 0 < searcher.steps < 2 * search._MOST_STEPS
    with listening(lambda stage, done, total: reports.append(done / total)):
        search.searched_design(job.only(range(5))._replace(files=9_000, pieces=2))
    assert reports == sorted(reports) and reports[0] < reports[-1] < 1


@pytest.mark.parametrize("files", [13, pytest.param(47, marks=slow)])
def test_the_design_says_on_how_many_nodes_the_files_are(files):
    result = best("0.95,9x0.2", files=files, pieces=1)
    copies = Counter(n for k in range(1, 11) for held in result.maps(k) for n in held).values()
    said = [int(n) for span in re.findall(r"on (\d+)(?: to (\d+))? of", result.design) for n in span if n]
    assert min(said) <= min(copies) and max(said) == max(copies)


def test_teams_are_described_as_teams():
    text = best("12x1/2", files=4, pieces=2).design
    assert re.match(r"\d teams that each map every file\. (One team has|\d teams have) \d+ nodes", text)


@pytest.mark.parametrize("command", ["plan --scheme best", "plan --scheme li", "sizes --trade-off"])
def test_a_solver_that_cannot_load_is_named(cli, monkeypatch, command):
    monkeypatch.setitem(sys.modules, "highspy", None)
    result = cli(*command.split(), "--m", "2x1/2", "--files", 6)
    assert result.code == 0 and "HiGHS cannot be imported" in " ".join(result.out.split())


def test_rounding_that_leaves_no_spare_copies_names_an_n_that_does(cli):
    m = capacities([18, 25, 27, 42, 67, 73, 82], "1.2")
    (note,) = best(m, files=20, functions=7).notes
    better = best(m, files=int(re.search(r"N = (\d+) keeps", note)[1]), functions=7)
    assert "no spare copies" in note and not better.notes and better.load < better.uncoded_load
    assert "no spare copies" in cli("plan", "--m", "3x2/5", "--files", 6).out


@pytest.mark.parametrize("command", ["plan --scheme best", "optimum", "compare", "sizes"])
def test_the_optimal_assignment_is_optimal_for_one_scheme(cli, command):
    out = cli(*command.split(), "--m", "1/3,2/3,2/3", "--w", "optimal").out
    assert "optimal for the paper's scheme only" in " ".join(out.split())
