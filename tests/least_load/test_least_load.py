"""``least_load`` against known optima, real schedules, and a solver that misbehaves."""

import copy
import pickle
import random
import subprocess
import sys
from fractions import Fraction as F
from itertools import combinations, pairwise
from pathlib import Path

import pytest

from benchmarks.optimum import EXAMPLE, KNOWN, certified, cluster, different_nodes, shannon_bound
from hetcdc_exact import (
    InputError,
    LimitError,
    certified_lower_bound,
    communication_load,
    homogeneous_optimum,
    least_load,
    lower_bound,
    uncoded_load,
)
from hetcdc_exact._least_load import checker
from hetcdc_exact._least_load.least import certified_lower, least_load_beside
from hetcdc_exact._solvers import highs, linear
from hetcdc_exact.baselines import baseline, baseline_schedule
from hetcdc_exact.schedule import check_schedule, plan

LEAST = F(7337, 14280)


def assert_within_the_paper(least, m, w):
    assert certified_lower_bound(m, w).value <= least.lower <= least.upper <= communication_load(m, w)
    assert least.exact or least.notes


@pytest.mark.parametrize(("m", "w", "lower", "upper"), KNOWN)
def test_known_values(m, w, lower, upper):
    least = least_load(m, w, budget=3000)
    assert (least.lower, least.upper, least.exact) == (F(lower), F(upper), lower == upper)
    assert least.paper_load == communication_load(m, w)


@pytest.mark.parametrize(
    ("K", "m"),
    [(2, "1/2"), (3, "1/2"), (4, "3/4"), (7, "2/5"), (30, "0.11"), (900, "0.0301"), (3, "0.999999999")],
)
def test_equal_nodes_give_the_optimum_of_li_et_al(K, m):
    least = least_load([m] * K, "even")
    assert least.lower == least.upper == homogeneous_optimum(K, m)


def three_nodes(parts):
    grid = [F(x, parts) for x in range(1, parts)]
    return [m for m in combinations(grid, 3) if sum(m) >= 1]


@pytest.mark.parametrize("parts", [6, pytest.param(13, marks=pytest.mark.slow)])
def test_three_nodes_give_the_optimum_of_kiamari_et_al(parts):
    for m in three_nodes(parts):
        least = least_load(m, "even")
        assert least.lower == least.upper == baseline("kiamari", m).load, m


@pytest.mark.parametrize(
    ("m", "w"),
    [
        ("3/5,2/3,11/15", "even"),
        ("1/2,1/4,0,3/4", "1/2,0,1/4,1/4"),
        ("2x1/4,3x1/2", "computation"),
        pytest.param(*EXAMPLE, marks=pytest.mark.slow),
        pytest.param("6x1/6,6x1/3", "computation", marks=pytest.mark.slow),
        pytest.param("6x1/6,6x1/3", "even", marks=pytest.mark.slow),
    ],
)
def test_a_real_schedule_attains_the_upper_bound(m, w):
    report = check_schedule(plan(m, w, scheme="best").to_schedule(), m=m, w=w)
    assert report.valid
    assert report.load == least_load(m, w).upper


def lower_bound_for(schedule):
    """The bound for the shares that a schedule really has, after any rounding."""
    m = [F(len(node.maps), schedule.files) for node in schedule.nodes]
    return certified_lower(m, [F(len(node.reduces), schedule.functions) for node in schedule.nodes])


@pytest.mark.parametrize(
    ("scheme", "m"),
    [
        ("li", "4x1/2"),
        ("kiamari", "3/5,2/3,11/15"),
        ("woolsey", "2x1/2,3x1/3"),
        ("xu-tao", "1/4,1/2,1/2,3/4"),
    ],
)
def test_no_schedule_of_another_scheme_beats_the_lower_bound(scheme, m):
    schedule = plan(m, files=24).to_schedule() if scheme == "xu-tao" else baseline_schedule(scheme, m)
    report = check_schedule(schedule)
    assert report.valid
    assert 0 < lower_bound_for(schedule) <= report.load


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["xu-tao", "best"])
def test_no_plan_for_a_random_cluster_beats_the_lower_bound(scheme):
    rng = random.Random(scheme)
    for _ in range(12):
        m = [F(rng.randint(4, 11), 12) for _ in range(rng.randint(3, 5))]
        schedule = plan(m, "computation", files=24, functions=12, scheme=scheme).to_schedule()
        report = check_schedule(schedule)
        assert report.valid
        assert lower_bound_for(schedule) <= report.load


@pytest.mark.slow
def test_reference_clusters_stay_within_the_paper(vectors):
    for vector in vectors:
        m, w = vector["m"], vector["w"]
        assert_within_the_paper(least_load(m, w, budget=2000), m, w)


@pytest.mark.slow
def test_three_states_lose_nothing_against_all_shannon_inequalities():
    m, w = different_nodes(3, 0)
    assert shannon_bound(m, w) == pytest.approx(float(least_load(m, w).lower), abs=1e-8)


def test_the_placement_meets_the_budgets_in_the_callers_order():
    m = [F(1, 2), F(1, 4), F(9, 10), F(1, 4)]
    least = least_load(m, "1/4,1/4,1/4,1/4")
    assert least.classes == ((0,), (1, 3), (2,))
    assert sum(least.placement.values()) == 1
    for c, nodes in enumerate(least.classes):
        assert sum(t[c] * share for t, share in least.placement.items()) <= len(nodes) * m[nodes[0]]
    assert least.upper == least_load(sorted(m), "even").upper


def test_nothing_can_be_coded_when_m_sums_to_one():
    m = [F(k, 20100) for k in range(1, 201)]
    least = least_load(m, "even")
    assert least.lower == least.upper == uncoded_load(m, "even")


@pytest.mark.parametrize("tiny", [F(1, 10**9), pytest.param(F(1, 10**400), marks=pytest.mark.slow)])
def test_badly_scaled_loads_are_exact(tiny):
    for m in ([tiny, 1 - tiny], [tiny, 1 - tiny, F(1, 2)], [1 - tiny] * 3, [F(1, 2), F(1, 2), tiny]):
        for w in ("even", "computation"):
            least = certified(m, w)
            assert least.exact
            assert_within_the_paper(least, m, w)


@pytest.mark.parametrize("digits", [100, pytest.param(3000, marks=pytest.mark.slow)])
def test_long_denominators_cost_at_most_a_rounding(digits):
    m = [F(10**digits // part, 10**digits + 7 * part) for part in (2, 3, 4)]
    least = certified(m, "computation")
    assert least.upper - least.lower <= (0 if digits == 100 else F(1, 10**15))


@pytest.mark.parametrize("K", [60, pytest.param(1000, marks=pytest.mark.slow)])
def test_many_different_nodes_get_a_narrow_interval(K):
    m = [F(K + k, K * K // 2) for k in range(K)]
    least = least_load(m, "computation", budget=1500)
    assert (least.lower_method, least.upper_method) == ("weighted", "product form")
    assert least.upper / least.lower < 1 + F(1, K)
    assert "needs a budget of" in least.notes[0]


@pytest.mark.slow
def test_the_most_nodes():
    least = certified("100000x0.3", "even")
    assert least.lower == least.upper == homogeneous_optimum(100_000, "0.3")


def test_without_a_budget_the_bounds_are_the_papers():
    least = least_load(*EXAMPLE, budget=0)
    assert (least.upper, least.placement) == (communication_load(*EXAMPLE), None)
    assert lower_bound(*EXAMPLE) <= least.lower < LEAST
    assert least_load("4x3/4", "even", budget=0).lower == lower_bound("4x3/4", "even")
    assert "budget" in least.notes[0]


def test_the_budget_that_a_note_names_is_enough():
    *sizes, advice = least_load(*EXAMPLE, budget=200).notes
    needed = [int(note.rstrip(".").split()[-1]) for note in sizes]
    assert "run again with a budget named above" in advice
    assert least_load(*EXAMPLE, budget=max(needed)).exact


def test_the_next_budget_that_a_note_names_narrows_the_interval():
    m = "4x1/20,4x1/10,4x1/5,4x2/5"
    least = least_load(m, "even", budget=400)
    note = next(note for note in least.notes if "lower bound needs" in note)
    assert least_load(m, "even", budget=note.rstrip(".").split()[-1].replace(",", "")).lower > least.lower


@pytest.mark.slow
@pytest.mark.parametrize("w", ["even", "computation"])
def test_a_larger_budget_gives_no_worse_a_bound(w):
    m = cluster([*range(5, 15), 22], "7/2")
    results = [least_load(m, w, budget=budget) for budget in (0, 100, 250, 700, 1500, 2100)]
    for smaller, larger in pairwise(results):
        assert smaller.lower <= larger.lower <= larger.upper <= smaller.upper


def test_a_program_that_fails_gives_way_to_a_smaller_one(monkeypatch):
    def only_small(model, **options):
        if len(model.rows) > 900:
            raise highs.SolverError("too large")
        return highs.minimise(model, **options)

    m = "4x1/20,4x1/10,4x1/5,4x2/5"
    small = least_load(m, "even", budget=700)
    monkeypatch.setattr(linear, "minimise", only_small)
    large = least_load(m, "even", budget=2900)
    assert small.lower_method == "two states, on merged classes"
    assert small.lower <= large.lower <= large.upper <= small.upper
    assert "too large" in large.notes[0]


@pytest.mark.slow
def test_a_table_that_meets_the_lower_bound_ends_the_search():
    steps = []
    least = least_load(cluster(range(6, 18), 4), "computation", progress=steps.append)
    assert (least.exact, steps) == (True, [])
    assert sum(least.placement.values()) == 1


@pytest.mark.parametrize("K", [20, 100])
def test_the_closed_form_is_exact_for_many_different_nodes(K):
    m = cluster(range(K // 2, 3 * K // 2), 3)
    least = certified(m, "computation")
    assert least.lower == least.upper == (1 - sum(x * x for x in m) / 3) / 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("capacities", "copies", "w", "most"),
    [
        (range(20, 60), 5, "even", 1.1),
        (range(20, 60), "9/2", "shuffle", 1.03),
        ([8] * 40 + [16] * 30 + [32] * 20 + [48] * 10, 5, "even", 1.1),
        ([300, 330, *range(20, 60)], 5, "computation", 1.03),
        ([0, 0, 1, *range(100, 130), 900], 4, "computation", 1.03),
    ],
)
def test_the_gap_on_clusters_too_large_for_the_programs(capacities, copies, w, most):
    least = certified(cluster(capacities, copies), w)
    assert least.upper / least.lower < most


def test_a_schedule_that_decodes_from_two_messages_together_beats_every_xor_scheme(cli):
    m, w = "1/4,1/4,1/2,3/4", "1/7,2/7,1/7,3/7"
    run = cli("check", Path(__file__).parent / "data" / "beats-xor.json", "--m", m, "--w", w, "--json")
    least = least_load(m, w)
    assert run.json["valid"]
    assert (F(run.json["load"]), least.lower, least.upper) == (F(23, 70), F(23, 70), F(1, 3))


def test_a_load_past_the_digit_limit_still_leaves_an_interval(monkeypatch):
    def too_long(*cluster):
        raise LimitError("the load would take too many digits")

    monkeypatch.setattr(checker.formulas, "communication_load", too_long)
    least = least_load(*EXAMPLE)
    assert (least.lower, least.upper, least.paper_load) == (LEAST, LEAST, None)
    assert "too many digits" in least.notes[0]
    assert least_load_beside(*EXAMPLE, F(3, 5), budget=0).upper == F(3, 5)


@pytest.mark.parametrize("fault", ["missing", "crash", "out of iterations", "noise", "garbage", "zeros"])
def test_a_faulty_solver_only_widens_the_interval(monkeypatch, fault):
    rng = random.Random(0)

    def spoiled(model, **options):
        answer = highs.minimise(model, **options)
        change = {"noise": lambda x: x + rng.gauss(0, 1e-5), "garbage": lambda x: rng.uniform(-9, 9)}.get(
            fault, lambda x: 0.0
        )
        values, multipliers = [*map(change, answer.values)], [*map(change, answer.multipliers)]
        return highs.Answer(answer.objective, values, multipliers, [], [])

    if fault == "missing":
        monkeypatch.setitem(sys.modules, "highspy", None)
    elif fault == "crash":
        monkeypatch.setattr("highspy.Highs.run", lambda self: 1 / 0)
    elif fault == "out of iterations":
        monkeypatch.setitem(highs._SETTINGS, "simplex_iteration_limit", 1)
    else:
        monkeypatch.setattr(linear, "minimise", spoiled)
    least = certified(*EXAMPLE)
    assert least.lower < LEAST < least.upper
    assert_within_the_paper(least, *EXAMPLE)
    reason = {"missing": "imported", "crash": "failed", "out of iterations": "iteration limit"}.get(
        fault, "repair"
    )
    assert reason in " ".join(least.notes)


def test_rounded_floats_are_repaired_when_the_exact_vertex_is_too_costly(monkeypatch):
    monkeypatch.setattr(linear, "_EXACT_STEPS", 0)
    least = certified(*EXAMPLE)
    assert LEAST - F(1, 10**12) < least.lower <= LEAST <= least.upper < LEAST + F(1, 10**12)
    assert not least.exact


def test_results_pickle_copy_and_repeat():
    least = least_load(iter(["1/2", "1/3", "2/3"]), iter(["1/2", "1/4", "1/4"]))
    assert pickle.loads(pickle.dumps(least)) == copy.deepcopy(least) == least
    assert least == least_load("1/2,1/3,2/3", "1/2,1/4,1/4")


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"budget": -1}, "at least 0"), ({"budget": 10**9}, "limit"), ({"progress": True}, "function")],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        least_load(*EXAMPLE, **options)


def test_checking_a_certificate_loads_no_solver_and_no_program():
    code = "import sys, hetcdc_exact._least_load.certificate; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"highspy", "numpy"} & set(loaded)
    ours = {name.split(".")[2] for name in loaded if name.startswith("hetcdc_exact._least_load.")}
    assert ours == {"certificate", "checker", "evidence", "fields", "least", "stored"}
