"""Bounds and plans for a placement that is given, judged by checkers that know nothing of the search."""

import json
import pickle
from collections import Counter
from fractions import Fraction as F
from itertools import combinations, permutations
from random import Random

import pytest

from hetcdc_exact import InputError, LimitError, least_load
from hetcdc_exact._least_load.certificate import certificate_text, confirm
from hetcdc_exact._least_load.checker.placement_chain import PlacementChain
from hetcdc_exact._least_load.placed import delivery, moves, search
from hetcdc_exact._schemes.placed import design
from hetcdc_exact._solvers.linear import SolverError
from hetcdc_exact.schedule import check_schedule, plan, run_schedule
from tests.least_load.checker.test_placement_evidence import value

PAPER = ["1/5", "1/3", "1/3", "1/2"], ["1/8", "1/4", "1/6", "11/24"]


def awkward(seed, most_nodes=6):
    """Return each file's nodes, and w. The copies vary, and a node often maps or reduces all or nothing."""
    rng = Random(seed)
    K = rng.randint(2, most_nodes)
    used = rng.sample(range(1, K + 1), rng.randint(K - 1, K))
    everywhere = set(rng.sample(used, rng.random() < 0.2))
    holders = {}
    for n in range(1, rng.randint(1, 25) + 1):
        fresh = everywhere | set(rng.sample(used, rng.randint(1, len(used))))
        holders[n] = holders[n - 1] if n > 1 and rng.random() < 0.3 else fresh
    shares = [rng.randint(0, 3) for _ in range(K)]
    shares[rng.randrange(K)] += 1
    idle = set(range(1, K + 1)).difference(*holders.values())
    return holders | {"-": idle}, [F(share, sum(shares)) for share in shares]


def assert_sound(holders, w, **options):
    least, built = least_load(placement=holders, w=w), plan(placement=holders, w=w, **options)
    found = confirm(json.loads(certificate_text(least)))
    assert (found.lower, found.upper, found.problems) == (least.lower, least.upper, ())
    schedule = built.to_schedule(receivers=True)
    for k, node in enumerate(schedule.nodes, 1):
        assert list(node.maps) == [n for n, nodes in holders.items() if k in nodes and n != "-"]
    report = check_schedule(schedule)
    assert report.valid
    for figure in ("load", "sent", "received", "message_count", "group_count"):
        assert getattr(report, figure) == getattr(built, figure), figure
    assert max(least.lower, built.lower_bound) <= built.load <= built.uncoded_load
    return least, built


@pytest.mark.parametrize("seed", range(30))
def test_small_placements(seed):
    least, built = assert_sound(*awkward(seed, 5))
    assert least.upper <= built.load <= least.upper * F(21, 20)


@pytest.mark.parametrize("seed", range(100, 115))
@pytest.mark.parametrize("most_moves", [0, 300, 10**6])
def test_the_methods_for_large_placements_on_small_ones(seed, most_moves, monkeypatch):
    monkeypatch.setattr(delivery, "_MOST_OWED", 7 * 7 if seed % 2 else 10**6)
    monkeypatch.setattr(delivery, "_MOST_MOVES", most_moves)
    monkeypatch.setattr(delivery, "program_size", lambda _: 10**9)
    monkeypatch.setattr(moves, "_MOST_STEPS", 30)
    monkeypatch.setattr(search, "entropy_size", lambda *_: 10**9)
    monkeypatch.setattr(design, "_MOST_VISITS", 0 if seed % 3 else 10**9)
    assert_sound(*awkward(seed, 7), pieces=1 + seed % 4)


def test_trimmed_files_stay_with_their_holders(monkeypatch):
    monkeypatch.setattr(delivery, "_MOST_OWED", 12 * 80)
    monkeypatch.setattr(moves, "_MOST_STEPS", 50)
    rng = Random(0)
    holders = {n: rng.sample(range(1, 13), rng.randint(3, 7)) for n in range(1, 301)}
    least, built = assert_sound(holders, "even")
    assert "at most 2 of its holders" in built.design and "at most 2 of its holders" in least.notes[0]
    assert least.upper < built.uncoded_load * F(3, 5)


def test_without_a_solver_the_bounds_are_still_found(monkeypatch):
    def fail(_):
        raise SolverError("it is missing")

    holders = [[1, 2, 3]] * 3 + [[1, 4], [2, 4], [3, 4]]
    for module in (moves, search):
        monkeypatch.setattr(module, "solve", fail)
    least = least_load(placement=holders)
    assert least.lower == F(1, 6) and F(3, 16) <= least.upper < F(3, 16) + F(1, 1000)
    assert "it is missing" in least.notes[0]


def test_a_budget_of_0_solves_nothing():
    least = least_load(placement=[[1, 2, 3]] * 3 + [[1, 4], [2, 4], [3, 4]], budget=0)
    assert least.upper <= F(1, 4) and least.notes == ("With a budget of 0, no program is solved.",)


@pytest.mark.parametrize(("K", "r"), [(2, 1), (2, 2), (5, 2), (6, 3), (12, 2), (70, 69)])
def test_every_set_of_one_size_gives_the_known_optimum(K, r):
    holders = list(combinations(range(1, K + 1), r))
    least = least_load(placement=holders)
    assert least.lower == least.upper == (1 - F(r, K)) / r
    assert plan(placement=holders).load == least.upper or r > 12


def test_mirrored_pairs_allow_no_coding():
    least = least_load(placement=[[k, k + 1] for k in range(1, 30, 2)], w="computation")
    assert least.lower == least.upper == F(28, 30)


@pytest.mark.parametrize("seed", range(5))
def test_the_search_finds_the_best_chain(seed):
    rng = Random(seed)
    holders = [rng.sample(range(1, 6), rng.randint(2, 3)) for _ in range(12)]
    counts = Counter(tuple(sorted(k - 1 for k in nodes)) for nodes in holders)
    w = tuple(F(x, 31) for x in rng.sample([1, 2, 4, 8, 16], 5))
    orders = (order for length in range(5) for order in permutations(range(5), length))
    best = max(value(counts, w, PlacementChain(order)) for order in orders)
    assert least_load(placement=holders, w=w, budget=0).lower == best


@pytest.mark.slow
def test_twenty_nodes_with_three_random_copies():
    rng = Random(1)
    holders = [rng.sample(range(1, 21), 3) for _ in range(10_000)]
    least = least_load(placement=holders)
    assert least.upper <= least.lower * F(103, 100)
    assert plan(placement=holders).load <= least.upper * F(105, 100)


def test_a_schedule_brings_its_own_w_and_functions():
    schedule = plan(*PAPER, files=120, functions=48).to_schedule()
    least, built = least_load(placement=schedule), plan(placement=schedule)
    assert least.w == built.w == tuple(map(F, PAPER[1])) and built.functions == 48
    assert least_load(*PAPER).lower <= least.lower <= least.upper <= built.load < schedule.load
    assert built.to_schedule().nodes == schedule.nodes and run_schedule(built).correct
    assert least_load(placement=schedule, w="even").w == (F(1, 4),) * 4
    assert pickle.loads(pickle.dumps((least, built))) == (least, built)


def test_a_w_that_no_q_makes_exact_is_rounded():
    w = [F(1, 10**40 + 1), F(1, 3), F(2, 3) - F(1, 10**40 + 1)]
    holders = [[1, 2], [2, 3], [1, 3], [1, 2, 3], [2]]
    assert plan(placement=holders, w=w).function_counts == (0, 333_333, 666_667)
    least = least_load(placement=holders, w=w)
    assert not confirm(json.loads(certificate_text(least))).problems


def test_names_are_numbered_and_take_shares():
    holders = {"b": ["n10", "n2"], "a": ["n2", "n1"]}
    built = plan(placement=holders, w={"n10": "1/2", "n1": 0, "n2": "1/2"})
    assert built.w == (0, F(1, 2), F(1, 2))
    assert [built.maps(k) for k in (1, 2, 3)] == [(range(2, 3),), (range(1, 3),), (range(1, 2),)]


@pytest.mark.parametrize("function", [least_load, plan])
@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({}, "give m"),
        ({"m": "2x1/2", "placement": [[1], [2]]}, "not both"),
        ({"placement": [[1], [2]], "w": "best"}, "chooses the placement"),
        ({"placement": [[1], [2]], "w": [1]}, "2 nodes but w has 1"),
        ({"placement": [[1], [2]], "w": [1, 1]}, "sums to 2"),
        ({"placement": [[1], [2]], "w": {1: 1}}, "no share for '2'"),
        ({"placement": [[1], [2]], "w": {1: 1, 2: 0, 3: 0}}, "'3' is not a node"),
        ({"placement": [["b"], ["a"]], "w": [1, 0]}, "order is in doubt"),
        ({"placement": 3}, "a placement is a path"),
        ({"placement": {(1,), (2,)}}, "a placement is a path"),
        ({"placement": []}, "no files"),
        ({"placement": [[1]]}, "one node"),
        ({"placement": [1, 2]}, "nodes are a list"),
        ({"placement": ["ab", "bc"]}, "nodes are a list"),
        ({"placement": [[1], []]}, "entry 2: no node maps"),
        ({"placement": [[0, 1]]}, "count from 1"),
        ({"placement": [[1, 3]]}, "no node 2"),
        ({"placement": [[1, 2, 1]]}, "given again"),
        ({"placement": [[1, 2.0]]}, "a number from 1 or a name"),
        ({"placement": [[True, 2]]}, "a number from 1 or a name"),
        ({"placement": [["a", "a "]]}, "case or spaces"),
        ({"placement": {1: [1], "1": [2]}}, "given again"),
        ({"placement": [range(1, 10**9)]}, "more than 200 nodes"),
    ],
)
def test_what_is_refused(function, arguments, reason):
    with pytest.raises(InputError, match=reason):
        function(**arguments)


def test_what_a_plan_refuses():
    for options, reason in (({"files": 2}, "read off"), ({"scheme": "xu-tao"}, "places the files itself")):
        with pytest.raises(InputError, match=reason):
            plan(placement=[[1], [2]], **options)
    with pytest.raises(LimitError, match="1,000,000,000 functions"):
        plan(placement=[[1], [2]], functions=10**9 + 1)
    with pytest.raises(LimitError, match=r"try --functions \d+, which rounds w$"):
        plan(placement=[[1], [2]] * 50, functions=10**6, pieces=1).to_schedule()
