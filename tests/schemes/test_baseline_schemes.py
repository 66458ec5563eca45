"""The reconstructed formulas, each against a witness that does not know it."""

import pickle
import random
import re
from dataclasses import replace
from fractions import Fraction as F
from itertools import combinations_with_replacement, product
from math import comb, lcm, prod

import pytest

from hetcdc_exact import InputError, LimitError, communication_load, function_assignment, lower_bound
from hetcdc_exact._schemes.compared import ENTRIES
from hetcdc_exact.assignment import ASSIGNMENTS
from hetcdc_exact.baselines import (
    BASELINES,
    NotApplicableError,
    baseline,
    baseline_schedule,
    count_cascaded_load,
    search_placements,
    why_not_applicable,
)
from hetcdc_exact.schedule import Schedule, check_schedule, plan, run_schedule

LATTICES = [
    *(x for r in (2, 3) for x in combinations_with_replacement((2, 3, 4), r)),
    *[(2, 7), (2, 2, 2, 2), (2, 2, 2, 3), (2, 2, 2, 2, 2), (6, 3, 3), (6, 2, 2, 2)],
]
LARGE_CASCADES = [(6, 3, 3), (6, 2, 2, 2), (2, 2, 2, 2, 2)]
"""The two clusters of Table I, and five groups."""


def lattice(x):
    m = [F(1, size) for size in x for _ in range(size)]
    random.Random(prod(x)).shuffle(m)
    return m


def three_nodes(denominator):
    """Every cluster of three nodes with this least common denominator, in a scrambled order."""
    scramble = random.Random(denominator)
    for sizes in combinations_with_replacement(range(denominator), 3):
        m = [F(size, denominator) for size in scramble.sample(sizes, 3)]
        if sum(m) >= 1 and lcm(*(m_k.denominator for m_k in m)) == denominator:
            yield m


def assert_schedule_confirms(name, m):
    scheme, schedule = baseline(name, m), baseline_schedule(name, m)
    report = check_schedule(schedule, m=m, w=scheme.w)
    assert report.valid, (m, report.problems)
    assert report.load == scheme.load >= lower_bound(m, scheme.w), m
    assert (schedule.files, schedule.functions) == (scheme.min_files, scheme.min_functions)
    assert [F(len(node.maps), schedule.files) for node in schedule.nodes] == m
    assert tuple(F(len(node.reduces), schedule.functions) for node in schedule.nodes) == scheme.w


@pytest.mark.parametrize(("K", "r"), [(K, r) for K in range(2, 9) for r in range(1, K)] + [(12, 3), (12, 4)])
def test_li_at_whole_r(K, r):
    scheme = baseline("li", [F(r, K)] * K)
    assert (scheme.load, scheme.min_files, scheme.min_functions) == ((1 - F(r, K)) / r, comb(K, r), K)
    assert_schedule_confirms("li", [F(r, K)] * K)


@pytest.mark.parametrize("K", range(2, 6))
def test_li_between_whole_r(K):
    for whole, part in product(range(1, K), (F(1, 2), F(1, 3), F(3, 4))):
        assert_schedule_confirms("li", [(whole + part) / K] * K)


@pytest.mark.parametrize("denominator", range(2, 13))
def test_kiamari_schedule(denominator):
    for m in three_nodes(denominator):
        assert_schedule_confirms("kiamari", m)


@pytest.mark.parametrize("denominator", range(2, 11))
def test_kiamari_formula_and_least_n_against_every_placement(denominator):
    for m in three_nodes(denominator):
        scheme = baseline("kiamari", m)
        best = {N: search_placements(m, files=N).load for N in (denominator, 2 * denominator)}
        assert min(best.values()) == scheme.load <= communication_load(m, "even"), m
        assert min(N for N in best if best[N] == scheme.load) == scheme.min_files, m


def test_the_placement_found_fits_the_cluster():
    found = search_placements("6/12,7/12,7/12")
    assert (found.files, found.load) == (12, F(1, 3))
    held = [found.only[k] + sum(found.all_but) - found.all_but[k] + found.everywhere for k in range(3)]
    assert held == [6, 7, 7]


@pytest.mark.parametrize(("slack", "answer"), [(0, "unsat"), ("1/1000000", "sat")])
def test_no_real_placement_beats_kiamari_formula(slack, answer):
    z3 = pytest.importorskip("z3")
    only, all_but, everywhere, coded = (
        z3.Reals("a b c"),
        z3.Reals("bc ac ab"),
        z3.Real("abc"),
        z3.Real("coded"),
    )
    m = [only[k] + sum(all_but) - all_but[k] + everywhere for k in range(3)]
    S, cost = sum(m), 2 * sum(only) + coded
    solver = z3.Solver()
    solver.add(*(s >= 0 for s in [*only, *all_but, everywhere]), sum(only) + sum(all_but) + everywhere == 1)
    solver.add(2 * coded >= sum(all_but), *(coded >= s for s in all_but))
    terms = [(7 - 3 * S) / 2, 3 - m[0] - S, (3 - S) / 2, 1 - m[0]]
    solver.add(z3.Or([cost < term + z3.RealVal(slack) for term in terms]))
    assert str(solver.check()) == answer


@pytest.mark.parametrize("x", LATTICES, ids=str)
def test_woolsey_schedule(x):
    m = lattice(x)
    assert_schedule_confirms("woolsey", m)
    scheme = baseline("woolsey", m)
    assert scheme.w == function_assignment(m, "woolsey")
    assert scheme.min_functions == lcm(*(w_k.denominator for w_k in scheme.w))


@pytest.mark.parametrize(
    ("name", "m"), [("li", "4x3/5"), ("kiamari", "3/5,2/3,11/15"), ("woolsey", "4x1/2,3x1/3")]
)
def test_schedules_run_on_bytes_and_need_every_message(name, m):
    schedule = baseline_schedule(name, m)
    assert run_schedule(schedule).correct
    sizes = {"files": schedule.files, "functions": schedule.functions, "pieces": schedule.pieces}
    assert not check_schedule(Schedule(nodes=schedule.nodes, messages=schedule.messages[1:], **sizes)).valid


@pytest.mark.parametrize("x", LATTICES, ids=str)
def test_cascaded_formula_against_the_count(x):
    scheme = baseline("woolsey-cascaded", lattice(x))
    assert scheme.load == count_cascaded_load(lattice(x))
    assert sum(scheme.w) == scheme.reducers == len(x)


@pytest.mark.parametrize(
    "x",
    [(2, 2), (2, 4), (3, 3), (2, 2, 3), *(pytest.param(x, marks=pytest.mark.slow) for x in LARGE_CASCADES)],
    ids=str,
)
def test_cascaded_schedule(x):
    m = lattice(x)
    scheme, schedule = baseline("woolsey-cascaded", m), baseline_schedule("woolsey-cascaded", m)
    report = check_schedule(schedule, m=m)
    assert report.valid and report.load == scheme.load
    assert (schedule.files, schedule.functions) == (scheme.min_files, scheme.min_functions)
    assert tuple(F(len(node.reduces), schedule.functions) for node in schedule.nodes) == scheme.w
    assert not check_schedule(replace(schedule, messages=schedule.messages[:-1]))


@pytest.mark.parametrize(("m", "N", "Q"), [("2x1/2,3x1/3", 12, 18), ("6x1/2", 8, 16)])
def test_cascaded_runs_on_bytes_within_its_groups_at_multiples(m, N, Q):
    schedule = plan(m, scheme="woolsey-cascaded", files=N, functions=Q).to_schedule(receivers=True)
    run = run_schedule(schedule)
    assert check_schedule(schedule, m=m) and run.correct
    assert run.load == baseline("woolsey-cascaded", m).load


@pytest.mark.parametrize("name", ["li", "kiamari", "woolsey"])
def test_any_n_and_q_give_a_valid_schedule_with_the_counted_load(name):
    rng, valid = random.Random(name), 0
    for _ in range(50):
        K = rng.randint(2, 5)
        m = {
            "li": [F(rng.randint(4, 4 * K - 1), 4 * K)] * K,
            "kiamari": [F(rng.randint(2, 11), 12) for _ in range(3)],
            "woolsey": lattice(rng.choices([2, 3], k=rng.randint(2, 3))),
        }[name]
        N, Q, most = rng.randint(1, 50), rng.randint(1, 8), rng.choice([None, 1, 2])
        try:
            planned = plan(m, scheme=name, files=N, functions=Q, pieces=most)
        except InputError as error:
            assert re.search("cannot cover|one per batch|sums to", str(error))
            continue
        schedule = planned.to_schedule(receivers=True)
        report = check_schedule(schedule, m=m, w=planned.w)
        assert report.valid and report.load == planned.load, (m, N, Q)
        assert (schedule.files, schedule.functions) == (N, Q) and schedule.pieces <= (most or K * K)
        valid += 1
    assert valid > 30


@pytest.mark.parametrize(("name", "m"), [("li", "5x1/2"), ("kiamari", "3x1/2"), ("woolsey", "4x1/2,3x1/3")])
def test_multiples_give_the_formula_and_a_large_n_comes_close(name, m):
    scheme = baseline(name, m)
    planned = plan(m, scheme=name, files=2 * scheme.min_files, functions=3 * scheme.min_functions)
    assert planned.exact and check_schedule(planned).load == scheme.load
    rounded = plan(m, scheme=name, files=10**9 + 1)
    assert not rounded.exact and 0 <= rounded.load - scheme.load < F(1, 10**7)


@pytest.mark.parametrize(
    ("name", "m", "reason"),
    [
        ("li", "1/2,1/2,1/3", "nodes 1 and 3 differ"),
        ("kiamari", "1/2,1/2", "exactly 3 nodes, not 2"),
        ("woolsey", "1/2,2/3,1/2", "node 2's is not"),
        ("woolsey", "4x1/2,0", "node 5's is not"),
        ("woolsey", "2x1/2,4x1/3", "groups of 3, and there are 4"),
        ("woolsey", "4x1/2,1e-5000", "there is 1 such node"),
        ("woolsey-cascaded", "3x1/3", "at least 2 groups"),
    ],
)
def test_a_scheme_says_why_it_does_not_apply(name, m, reason):
    assert reason in why_not_applicable(name, m)
    with pytest.raises(NotApplicableError, match=f'"{name}" does not apply: .*{reason}') as caught:
        baseline(name, m)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize("name", BASELINES)
def test_an_entry_names_the_assignment_of_its_formula(name):
    clusters = [m for m in ("3x2/3", "3/5,2/3,11/15", "2x1/2,3x1/3") if not why_not_applicable(name, m)]
    assert clusters, "add a cluster to which this scheme applies"
    for m in clusters:
        named = [w for w in ASSIGNMENTS if function_assignment(m, w) == baseline(name, m).w]
        assert ENTRIES[name].assignment in named or (
            ENTRIES[name].assignment not in ASSIGNMENTS and not named
        )


@pytest.mark.parametrize("name", BASELINES)
def test_an_invalid_cluster_is_an_error_and_not_a_reason(name):
    with pytest.raises(InputError, match="sums to 3/4"):
        why_not_applicable(name, "3x1/4")


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda: baseline("lee", "2x1/2"), InputError, "the schemes are li, kiamari"),
        (lambda: baseline(None, "2x1/2"), TypeError, "string"),
        (lambda: baseline_schedule("woolsey-cascaded", "14x1/2"), LimitError, "10,000,000"),
        (lambda: baseline_schedule("li", "60x1/2"), LimitError, "2,000,000"),
        (lambda: baseline_schedule("woolsey", "80x1/2"), LimitError, "2,000,000"),
        (lambda: baseline_schedule("kiamari", "0.5,0.5,1e-9"), LimitError, "2,000,000"),
        (lambda: plan("12x1/4", scheme="li", files=100), NotApplicableError, "at least 220 files"),
        (lambda: plan("30x1/2", scheme="li", files=10**9), LimitError, "155117520 batches"),
        (lambda: plan("4x1/2", scheme="woolsey-cascaded", files=6), NotApplicableError, "multiples of 4"),
        (lambda: plan("4x1/2", scheme="woolsey-cascaded", pieces=5), NotApplicableError, "6 pieces"),
        (lambda: count_cascaded_load("80x1/2"), LimitError, "2,000,000"),
        (lambda: search_placements("0.5,0.5,1e-9"), LimitError, "200 files"),
        (lambda: search_placements("3x1/2", files=3), InputError, "multiple of 2"),
        (lambda: search_placements("3x1/2", files=0), InputError, "at least 1"),
        (lambda: search_placements("4x1/2", files=2), NotApplicableError, "3 nodes"),
    ],
)
def test_refusals(call, error, text):
    with pytest.raises(error, match=text):
        call()
