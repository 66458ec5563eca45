"""A failure shows the simplest case, and says where to look."""

import re
from dataclasses import replace

import pytest

from hetcdc_exact import communication_load, min_files
from hetcdc_exact.schedule import Message, plan
from hetcdc_exact.testing import assert_schedule, conformance_suite


@pytest.mark.slow
def test_a_bug_without_failing_neighbours_is_shown_on_three_nodes(request):
    suite = conformance_suite(min_functions=lambda m, w: max(share.denominator for share in w))
    with pytest.raises(AssertionError, match=r"m +1/2,1/2,1/2\n +w +1/15,1/10,5/6\n"):
        suite().test_min_functions(request)


def test_a_simpler_case_is_shown_only_if_it_fails(request):
    suite = conformance_suite(min_files=lambda m: min_files(m) if len(m) < 3 else 0, max_nodes=3)
    with pytest.raises(AssertionError, match=r"m +[\d/]+,[\d/]+,[\d/]+\n"):
        suite().test_min_files(request)


def too_much(schedule, m):
    with pytest.raises(AssertionError, match="its load is wrong") as caught:
        assert_schedule(schedule, m=m, w="even", load=communication_load(m, "even"))
    return re.findall(r"node \d sends .*", str(caught.value))


def test_an_xor_that_is_left_as_unicasts_is_named():
    schedule = plan("3x2/3").to_schedule()
    coded = next(message for message in schedule.messages if len(message.symbols[0]) == 2)
    split = Message(coded.sender, [[term] for symbol in coded.symbols for term in symbol])
    messages = [split if message is coded else message for message in schedule.messages]
    assert sorted(too_much(replace(schedule, messages=messages), "3x2/3")) == [
        f"node {coded.sender} sends 2 values to node {k}; the paper's scheme sends 1"
        for k in {1, 2, 3} - {coded.sender}
    ]


def test_a_needless_symbol_is_named_however_the_others_are_packed():
    m = "1/4,1/2,3/4"
    schedule = plan(m).to_schedule()
    singles = [Message(sent.sender, [symbol]) for sent in schedule.messages for symbol in sent.symbols]
    own = schedule.nodes[2]
    needless = Message(3, [[(own.reduces[0], own.maps[0])]])
    assert too_much(replace(schedule, messages=[*singles, needless]), m) == [
        "node 3 sends 1 value that no node needs; the paper's scheme sends 0"
    ]


def test_no_group_is_blamed_for_a_lower_load():
    assert too_much(plan("3x2/3", scheme="best").to_schedule(), "3x2/3") == []
