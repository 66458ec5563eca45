"""The reconstructed formulas, each against a witness that does not know it."""

import pickle
import random
from fractions import Fraction as F
from itertools import combinations_with_replacement, product
from math import comb, lcm, prod

import pytest
from sympy import GF
from sympy.polys.matrices import DomainMatrix

from hetcdc_exact import InputError, LimitError, communication_load, function_assignment, lower_bound
from hetcdc_exact.baselines import (
    BASELINES,
    NotApplicableError,
    baseline,
    baseline_schedule,
    count_cascaded_load,
    search_placements,
    why_not_applicable,
)
from hetcdc_exact.schedule import Message, Node, Schedule, check_schedule, run_schedule

LATTICES = [
    *(x for r in (2, 3) for x in combinations_with_replacement((2, 3, 4), r)),
    *[(2, 7), (2, 2, 2, 2), (2, 2, 2, 3), (2, 2, 2, 2, 2), (6, 3, 3), (6, 2, 2, 2)],
]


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


@pytest.mark.parametrize("x", [(2, 2), (2, 4), (2, 3, 3), (2, 2, 2, 3)], ids=str)
def test_cascaded_xor_rounds_decode(x):
    """Send the last round uncoded, so that the checker can judge the rest; then take off its saving."""
    m = [F(1, size) for size in x for _ in range(size)]
    groups = [range(sum(x[:i]) + 1, sum(x[: i + 1]) + 1) for i in range(len(x))]
    points = dict(enumerate(map(set, product(*groups)), 1))
    messages, last_round = [], 0
    for q, n in product(points, repeat=2):
        if not points[q] & points[n]:
            messages.append(Message(min(points[n]), [[(q, n)]]))
            last_round += 1
        elif q < n:
            messages.append(Message(min(points[q] & points[n]), [[(q, n), (n, q)]]))
    planes = [[n for n in points if k in points[n]] for k in range(1, len(m) + 1)]
    X, r = len(points), len(x)
    nodes = [Node(plane, plane) for plane in planes]
    report = check_schedule(Schedule(files=X, functions=X, nodes=nodes, messages=messages), m=m)
    assert report.valid
    assert report.load - F(last_round, X * X) * (1 - F(r, 2 * r - 1)) == baseline("woolsey-cascaded", m).load


@pytest.mark.parametrize("r", [2, 3, 4])
def test_cascaded_last_round_has_combinations_of_full_rank(r):
    """2r nodes (i, side) and 2^r values in 2r − 1 pieces. A node sends 2^(r−1) combinations of its own."""
    field, draw = GF(65521), random.Random(r)
    nodes = list(product(range(r), (0, 1)))
    pieces = list(product(product((0, 1), repeat=r), range(2 * r - 1)))
    sent = {
        (i, side): [
            {piece: draw.randrange(65521) if piece[0][i] == side else 0 for piece in pieces}
            for _ in range(2 ** (r - 1))
        ]
        for i, side in nodes
    }
    for i, side in nodes:
        unknown = [piece for piece in pieces if piece[0][i] != side]
        heard = [
            [row[piece] for piece in unknown] for node in nodes if node != (i, side) for row in sent[node]
        ]
        assert DomainMatrix.from_list(heard, field).rank() == len(unknown) == len(heard)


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
def test_an_invalid_cluster_is_an_error_and_not_a_reason(name):
    with pytest.raises(InputError, match="sums to 3/4"):
        why_not_applicable(name, "3x1/4")


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda: baseline("lee", "2x1/2"), InputError, "the schemes are li, kiamari"),
        (lambda: baseline(None, "2x1/2"), TypeError, "string"),
        (lambda: baseline_schedule("woolsey-cascaded", "14x1/2"), LimitError, "10,000,000 terms"),
        (lambda: baseline_schedule("li", "60x1/2"), LimitError, "2,000,000"),
        (lambda: baseline_schedule("woolsey", "80x1/2"), LimitError, "2,000,000"),
        (lambda: baseline_schedule("kiamari", "0.5,0.5,1e-9"), LimitError, "2,000,000"),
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
