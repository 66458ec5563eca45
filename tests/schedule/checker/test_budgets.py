"""Each node's files and functions are held to m and w, to the last one."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import product

import pytest

from hetcdc_exact import InputError, certified_lower_bound, communication_load
from hetcdc_exact.schedule import Message, Node, Schedule, check_schedule, plan, schedule_from_dict

M, W = (F(3, 4), F(1, 2), F(2, 3)), (F(1, 2), F(1, 5), F(3, 10))


def silent(files, functions, maps, reduces):
    """A schedule with no message, whose nodes map and reduce so many files and functions."""
    nodes = [Node(range(1, a + 1), range(1, b + 1)) for a, b in zip(maps, reduces, strict=True)]
    return Schedule(files=files, functions=functions, nodes=nodes, messages=[])


def blamed(kind, report):
    return [problem.node for problem in report.problems if problem.kind == kind]


def test_a_node_may_map_its_budget_rounded_down_and_not_one_file_more():
    budgets = (7, 5, 6)  # of 10 files: 7.5, 5 and 6.67
    for extra in product((-1, 0, 1), repeat=3):
        schedule = silent(10, 1, [a + b for a, b in zip(budgets, extra, strict=True)], (0, 0, 1))
        expected = [k for k in (1, 2, 3) if extra[k - 1] > 0]
        assert blamed("over-budget", check_schedule(schedule, m=M)) == expected


@pytest.mark.parametrize(("k", "allowed"), [(1, {4}), (2, {1, 2}), (3, {2, 3})])  # of 8: 4, 1.6 and 2.4
def test_a_node_reduces_its_share_rounded_either_way_and_no_more_or_fewer(k, allowed):
    for count in range(7):
        reduces = [4, 2, 2]
        reduces[k - 1] = count
        report = check_schedule(silent(1, 8, (0, 0, 0), reduces), m=M, w=W)
        assert blamed("wrong-share", report) == ([] if count in allowed else [k])


def test_a_node_with_no_share_reduces_nothing():
    report = check_schedule(silent(1, 8, (0, 0, 0), (4, 1, 4)), m=M, w="1/2,0,1/2")
    assert blamed("wrong-share", report) == [2]


def test_no_float_decides_a_budget_a_share_or_a_load():
    tiny, half = F(1, 10**400), F(1, 2)
    schedule = silent(2, 4, (1, 1), (3, 1))
    assert blamed("over-budget", check_schedule(schedule, m=(half - tiny, half + tiny))) == [1]
    for shift, wrong in ((tiny, []), (0, [1, 2]), (-tiny, [1, 2])):
        report = check_schedule(schedule, m="2x1/2", w=(half + shift, half - shift))
        assert blamed("wrong-share", report) == wrong
    huge = replace(schedule, files=10**15 - 1, pieces=10**15 - 3, messages=[Message(2, [[]])])
    assert huge.load == huge.sent[1] == F(1, 4 * (10**15 - 1) * (10**15 - 3))


def test_a_wrong_share_says_what_is_due():
    report = check_schedule(silent(1, 8, (0, 0, 0), (5, 3, 3)), m=M, w=W)
    assert [problem.text for problem in report.problems if problem.kind == "wrong-share"] == [
        "node 1 reduces 5 of the 8 functions, but w gives it 4",
        "node 2 reduces 3 of the 8 functions, but w gives it 1 or 2",
    ]


def test_faults_of_every_kind_are_reported_together_and_each_alone_makes_it_invalid(document):
    assert not check_schedule(document, m="2/3,2/3,1/2")
    assert not check_schedule(document, m="3x2/3", w="2/3,1/6,1/6")
    del document["messages"][0]
    report = check_schedule(document, m="2/3,2/3,1/2", w="2/3,1/6,1/6")
    assert [p.kind for p in report.problems] == ["undecodable", "undecodable", "over-budget", "wrong-share"]
    assert [p.count for p in report.problems] == [1, 1, 1, 1]


@pytest.mark.parametrize("m", ["2x2/3", "4x2/3"])
def test_m_must_have_the_nodes_of_the_schedule(document, m):
    with pytest.raises(InputError, match="the schedule has 3"):
        check_schedule(document, m=m)


def reducing(*functions):
    return Schedule(files=1, functions=4, nodes=[Node([], own) for own in functions], messages=[])


def test_the_loads_beside_the_verdict_are_for_the_given_w_or_else_the_schedules_own():
    schedule = reducing([2], [], [1, 3, 4])
    for given, w in ((W, W), (None, (F(1, 4), F(0), F(3, 4)))):
        report = check_schedule(schedule, m=M, w=given)
        assert (report.w, report.ideal_load) == (w, communication_load(M, w))
        assert report.lower_bound == certified_lower_bound(M, w)
    assert check_schedule(schedule).w is None


@pytest.mark.parametrize("functions", [([1], [2], [3]), ([1], [1], [3, 4]), ([1, 2], [2], [3, 4])])
def test_a_schedule_has_no_w_of_its_own_unless_each_function_has_one_reducer(functions):
    assert check_schedule(reducing(*functions), m=M).w is None


def test_theorem_1_gives_no_load_if_a_node_maps_everything():
    report = check_schedule(reducing([1], [2], [3, 4]), m="1/2,1/2,1")
    assert report.ideal_load is None and report.lower_bound is not None


def test_every_form_of_a_schedule_gets_the_same_report(document, stored):
    path = stored / "format-1-pieces.json"
    report = check_schedule(schedule_from_dict(document))
    assert report == check_schedule(document) == check_schedule(path) == check_schedule(str(path))
    assert check_schedule(plan("2x1/2")).load == F(1, 2)
    with pytest.raises(InputError, match="a dictionary or a path"):
        check_schedule(3)


def test_a_report_cannot_be_changed(document):
    del document["messages"][0]
    report = check_schedule(document)
    for part, field in ((report, "problems"), (report.problems[0], "kind")):
        with pytest.raises(AttributeError):
            setattr(part, field, ())
