"""The checker counts on every index being in range and listed once, and on no key being misread."""

import json
from dataclasses import replace
from unittest.mock import ANY

import pytest

from hetcdc_exact import InputError, LimitError
from hetcdc_exact.schedule import Message, Node, Schedule, _storage, check_schedule, schedule_from_dict

# The counts all differ, so that no index can be held to the wrong one.
BASE = Schedule(files=4, functions=3, pieces=2, nodes=[Node([], [])] * 5, messages=[])


def sending(*terms, schedule=BASE):
    return replace(schedule, messages=[Message(1, [terms])])


def lazily(*terms, schedule=BASE):
    """A symbol that is no list or tuple is read by other code."""
    return replace(schedule, messages=[Message(1, [iter(terms)])])


PLACES = {
    "maps": (4, lambda n: replace(BASE, nodes=[Node([2, n], [])]).nodes[0].maps[1]),
    "reduces": (3, lambda q: replace(BASE, nodes=[Node([], [q, 2])]).nodes[0].reduces[0]),
    "sender": (5, lambda k: replace(BASE, messages=[Message(k, [])]).messages[0].sender),
    "receivers": (5, lambda k: replace(BASE, messages=[Message(1, [], [2, k])]).messages[0].receivers[1]),
}


@pytest.mark.parametrize("place", PLACES)
def test_an_index_is_a_whole_number_from_1_to_its_count(place):
    count, stored = PLACES[place]
    assert (stored(1), stored(count)) == (1, count)
    for wrong in (-1, 0, count + 1, True, 1.0, "1"):
        with pytest.raises(InputError):
            stored(wrong)


@pytest.mark.parametrize("read", [sending, lazily])
@pytest.mark.parametrize(("place", "count"), [(0, 3), (1, 4), (2, 2)])
@pytest.mark.parametrize("others", [(1, 1, 1), (3, 4, 2)])
def test_so_is_each_part_of_a_term(read, place, count, others):
    def term(index):
        return (*others[:place], index, *others[place + 1 :])

    assert read(term(1), term(count)).messages[0].symbols == ((term(1), term(count)),)
    for wrong in (-1, 0, count + 1, True, 1.0):
        for terms in ([term(wrong)], [term(wrong), term(1)], [term(1), term(wrong)]):
            with pytest.raises(InputError, match="message 1, symbol 1"):
                read(*terms)


@pytest.mark.parametrize("read", [sending, lazily])
def test_a_term_may_leave_out_its_piece_only_if_there_is_one(read):
    whole = replace(BASE, pieces=1)
    assert read([3, 4], (2, 3, 1), schedule=whole).messages[0].symbols == (((3, 4, 1), (2, 3, 1)),)
    for schedule, term in ((BASE, (1, 1)), (whole, (1,)), (whole, (1, 1, 1, 1)), (whole, ())):
        with pytest.raises(
            InputError, match=rf"{'piece' if schedule is BASE else 'file'}\], .* length {len(term)}"
        ):
            read(term, schedule=schedule)
    with pytest.raises(InputError, match="must be an integer"):
        read((1.0, 1.0, 1.0))


@pytest.mark.parametrize("read", [sending, lazily])
@pytest.mark.parametrize("term", [{3, 1, 2}, frozenset({3, 1, 2}), {1: 0, 3: 0, 2: 0}, b"\1\1\1", "111", 1])
def test_a_term_has_its_parts_in_an_order(read, term):
    with pytest.raises(InputError, match="a symbol is a list of terms"):
        read(term)


def test_plain_lists_and_tuples_are_read_by_the_quick_code(monkeypatch):
    monkeypatch.delattr(Schedule, "_term")
    symbols = [[[1, 1, 1]], ((3, 4, 2),)]
    assert replace(BASE, messages=[Message(1, symbols)]).symbol_count == 2
    assert sending((3, 4), schedule=replace(BASE, pieces=1)).messages[0].symbols == (((3, 4, 1),),)


def test_no_symbol_is_lost_on_the_way_in():
    symbols = [[(1, 1, 1), (2, 2, 2)], [], [(3, 4, 1)]]
    for given in (symbols, map(iter, symbols)):
        (message,) = replace(BASE, messages=[Message(2, given, [3])]).messages
        assert message == Message(2, tuple(map(tuple, symbols)), (3,))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"nodes": [Node([1, 2, 1], [])]}, 'node 1, "maps": file 1 is listed more than once'),
        ({"nodes": [Node([], [2, 2])]}, 'node 1, "reduces": function 2 is listed more than once'),
        ({"messages": [Message(1, [], [3, 3])]}, 'message 1, "receivers": node 3 is listed more than once'),
        ({"nodes": [Node([5], [])]}, '^node 1, "maps": file 5 is not between 1 and 4'),
        ({"messages": [Message(0, [])]}, "sender 0 is not between 1 and 5; counting starts at 1"),
        ({"messages": [Message(-1, [])]}, "sender -1 is not between 1 and 5$"),
        ({"messages": [Message(6, [])]}, "sender 6 is not between 1 and 5$"),
        ({"messages": [Message(1, [[(4, 1, 1)]])]}, ": function 4 is not"),
        ({"messages": [Message(1, [[(1, 5, 1)]])]}, ": file 5 is not"),
        ({"messages": [Message(1, [[(1, 1, 3)]])]}, ": piece 3 is not"),
        ({"messages": [Message(1, [{(1, 1, 1): 2}])]}, "symbol 1 must be a list"),
        ({"messages": [Message(1, 3)]}, '"symbols" must be a list'),
        ({"messages": [(1, [])]}, "must be a Message"),
        ({"messages": None}, '^"messages" must be a list'),
        ({"nodes": "ab"}, '^"nodes" must be a list'),
        ({"nodes": [([], [])]}, "must be a Node"),
        ({"nodes": []}, "at least one node"),
        ({"files": 4.0}, "not 4.0; write 4$"),
        ({"files": 1e15}, "; write 1000000000000000$"),
        ({"files": 1e16}, r"not 1e\+16$"),
        ({"files": 4.5}, "not 4.5$"),
        ({"files": "4"}, "not '4'$"),
    ],
)
def test_what_is_malformed_is_named(fields, cause):
    with pytest.raises(InputError, match=cause):
        replace(BASE, **fields)


class Two:
    """An integer of another library."""

    def __index__(self):
        return 2


@pytest.mark.parametrize("count", ["files", "functions", "pieces"])
def test_a_count_is_from_1_to_the_limit(count):
    for given, stored in ((1, 1), (Two(), 2), (10**15, 10**15)):
        assert getattr(replace(BASE, **{count: given}), count) == stored
    with pytest.raises(InputError, match="at least 1"):
        replace(BASE, **{count: 0})
    with pytest.raises(LimitError):
        replace(BASE, **{count: 10**15 + 1})


def test_the_number_of_nodes_is_limited():
    assert len(replace(BASE, nodes=[Node([], [])] * 4096).nodes) == 4096
    with pytest.raises(LimitError):
        replace(BASE, nodes=[Node([], [])] * 4097)


def test_a_schedule_cannot_be_changed_once_it_is_found_well_formed():
    schedule = sending((1, 1, 1))
    for part, field in ((schedule, "files"), (schedule.nodes[0], "maps"), (schedule.messages[0], "sender")):
        with pytest.raises(AttributeError):
            setattr(part, field, 0)


@pytest.mark.parametrize(
    ("record", "subject"),
    [
        (lambda d: d, "the schedule"),
        (lambda d: d["nodes"][0], "node 1"),
        (lambda d: d["nodes"][2], "node 3"),
        (lambda d: d["messages"][0], "message 1"),
        (lambda d: d["messages"][2], "message 3"),
    ],
)
@pytest.mark.parametrize("first", [True, False])
def test_an_unknown_key_is_never_passed_over_in_silence(document, record, subject, first):
    """It might have changed the meaning, as `receivers` does."""
    fields, known = record(document), dict(record(document))
    fields.clear()
    fields.update({"field": 2} | known if first else known | {"field": 2})
    with pytest.warns(UserWarning, match=f"^{subject} has the unknown key 'field'; it is ignored$"):
        schedule_from_dict(document)
    with pytest.raises(InputError, match=f"^{subject} has the unknown key 'field';"):
        schedule_from_dict(document | {"format": "hetcdc-schedule/2"})


@pytest.mark.filterwarnings("error")
def test_receivers_count_in_format_2_and_are_warned_of_in_format_1(document):
    assert check_schedule(document)
    for message in document["messages"]:
        message["receivers"] = []
    assert not check_schedule(document | {"format": "hetcdc-schedule/2"})
    with pytest.warns(UserWarning, match="message 1 and 2 more have .* needs the format .hetcdc-schedule/2"):
        assert check_schedule(document)


@pytest.mark.parametrize("count", [20, 21])
def test_unknown_keys_past_twenty_are_counted(document, count):
    with pytest.warns(UserWarning) as caught:
        schedule_from_dict(document | dict.fromkeys(range(count)))
    assert len(caught) == count and ("1 more unknown" in str(caught[-1].message)) == (count == 21)


@pytest.mark.parametrize(
    "fields", [{"nodes": 3}, {"messages": [3]}, {"format": "hetcdc-schedule/3"}, {"format": ANY}]
)
def test_a_file_of_another_shape_is_refused(document, fields):
    with pytest.raises(InputError):
        schedule_from_dict(document | fields)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"files": 3', '"files": 4, "files": 3', "'files' twice"),
        ('"sender": 3', '"sender": 1, "sender": 3', "'sender' twice"),
        ('"maps": [2, 3], ', "", 'node 2 has no key "maps"$'),
        ('"sender": 1, ', "", 'message 1 has no key "sender"$'),
        ('"symbols"', '"Symbols"', "message 1 has no key .symbols.; it has 'Symbols'$"),
        ('"format"', '"Format"', 'no key "format"; it should be "hetcdc-schedule/1" or .*; it has .Format.$'),
        ('"functions": 3, ', "", 'the schedule has no key "functions"$'),
        ('"pieces": 2,', "", "piece 2 is not between 1 and 1$"),
        ('"hetcdc-schedule/1"', '["hetcdc-schedule/1"]', "reads only"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*unknown key")
def test_a_file_that_says_a_thing_twice_or_not_at_all_is_refused(document, tmp_path, old, new, cause):
    (tmp_path / "s.json").write_text(json.dumps(document).replace(old, new))
    with pytest.raises(InputError, match=cause):
        check_schedule(tmp_path / "s.json")


@pytest.mark.parametrize("text", ["", " \n"])
def test_an_empty_file_is_refused(tmp_path, text):
    (tmp_path / "s.json").write_text(text)
    with pytest.raises(InputError, match="is empty"):
        check_schedule(tmp_path / "s.json")


def test_the_size_of_a_file_is_limited(monkeypatch, tmp_path):
    assert (_storage.MAX_SCHEDULE_BYTES, _storage.MAX_CONTAINERS) == (256 * 2**20, 25_000_000)
    monkeypatch.setattr(_storage, "MAX_CONTAINERS", 3)
    (tmp_path / "s.json").write_text("[[], {}, {}]")
    with pytest.raises(LimitError, match="more than 3 lists and objects"):
        check_schedule(tmp_path / "s.json")
