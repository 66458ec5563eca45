"""Each kind of fault is found, and placed."""

from fractions import Fraction as F
from itertools import product

import pytest

from hetcdc_exact import InputError, LimitError
from hetcdc_exact.schedule import Message, Node, Schedule, check_schedule
from hetcdc_exact.schedule import _checker as checker
from hetcdc_exact.schedule import _gf2 as gf2


def located(report):
    return [(p.kind, p.node, p.function, p.file, p.piece, p.message, p.symbol) for p in report.problems]


def one_way(files, symbols):
    """Node 1 maps everything and sends these sets of files; node 2 maps nothing and reduces."""
    nodes = [Node(range(1, files + 1), []), Node([], [1])]
    messages = [Message(1, [[(1, n) for n in symbol] for symbol in symbols])]
    return Schedule(files=files, functions=1, nodes=nodes, messages=messages)


def test_a_correct_schedule_is_valid(document):
    report = check_schedule(document)
    assert report and report.valid and report.problems == () and report.load == F(1, 6)
    assert report.ideal_load is report.lower_bound is None


def test_a_dropped_message_names_each_node_that_misses_it(document):
    del document["messages"][1]
    report = check_schedule(document)
    assert not report
    assert located(report) == [
        ("undecodable", 1, 1, 3, 1, None, None),
        ("undecodable", 3, 3, 2, 2, None, None),
    ]
    assert (
        str(report.problems[0]) == "node 1 cannot decode function 1, file 3, piece 1: no message carries it"
    )


def test_a_sender_must_hold_what_it_sends(document):
    document["messages"][2]["sender"] = 1
    assert located(check_schedule(document)) == [("sender-lacks-file", 1, 1, 3, 2, 3, 1)]


@pytest.mark.parametrize("sender", range(1, 7))
def test_one_file_that_the_sender_alone_lacks_is_found_in_any_term_of_any_symbol_of_any_message(sender):
    nodes = [Node([1] if k == sender else [1, 2], [] if k == sender else [1]) for k in range(1, 7)]
    places = range(1, 4)
    for message, symbol, term in product(places, repeat=3):
        symbols = [
            [[(1, 2 if (a, b, c) == (message, symbol, term) else 1) for c in places] for b in places]
            for a in places
        ]
        schedule = Schedule(files=2, functions=1, nodes=nodes, messages=[Message(sender, s) for s in symbols])
        assert located(check_schedule(schedule)) == [("sender-lacks-file", sender, 1, 2, 1, message, symbol)]


def test_the_first_pieces_that_are_lost_are_listed_however_many_come_before_them():
    messages = [Message(1, [[(1, n)] for n in range(1, 9)])]
    schedule = Schedule(
        files=20, functions=2, nodes=[Node(range(1, 21), []), Node([], [1, 2])], messages=messages
    )
    listed = [(p.function, p.file, p.count) for p in check_schedule(schedule).problems]
    assert listed == [(1, n, 32) for n in range(9, 14)]


def test_a_lost_piece_is_placed_at_its_symbol_or_at_the_message_that_the_node_does_not_hear():
    nodes = [Node([1, 2, 3], []), Node([], [1])]
    first = Message(1, [[(1, 3)], [(1, 3)]])
    mixed = Message(1, [[(1, 3)], [(1, 1), (1, 2)]])
    for messages, place in (([first, mixed], (2, 2)), ([mixed, first, Message(1, [[(1, 2)]], [1])], (3, 1))):
        problem = check_schedule(Schedule(files=3, functions=1, nodes=nodes, messages=messages)).problems[0]
        assert (problem.file, problem.message, problem.symbol) == (1, *place)


def test_a_piece_that_is_never_sent_is_placed_at_the_term_that_no_node_needs(document):
    document["messages"][0]["symbols"][0][0] = [2, 2, 1]
    lost = check_schedule(document).problems[0]
    assert (lost.node, lost.message, lost.symbol) == (2, 1, 1) and lost.text.endswith("which no node needs")


def test_interference_names_the_message_and_the_other_term(document):
    document["messages"][1]["symbols"][0].append([2, 3, 1])
    report = check_schedule(document)
    assert located(report) == [("undecodable", 1, 1, 3, 1, 2, 1)]
    assert "message 2, symbol 1 mixes it with function 2, file 3, piece 1" in report.problems[0].text


def test_a_term_listed_twice_cancels():
    assert "cancels itself" in check_schedule(one_way(1, [[1, 1]])).problems[0].text
    assert check_schedule(one_way(2, [[1, 1, 2], [1, 1, 1]]))


def test_every_function_is_reduced_and_every_file_mapped(document):
    document["functions"] = 4
    assert located(check_schedule(document)) == [("function-not-reduced", None, 4, None, None, None, None)]
    document["functions"], document["files"] = 3, 4
    assert located(check_schedule(document))[0] == ("file-not-mapped", None, None, 4, None, None, None)


def test_each_kind_of_fault_alone_makes_a_schedule_invalid():
    def report(files, nodes, messages=()):
        return check_schedule(Schedule(files=files, functions=1, nodes=nodes, messages=messages))

    alone = {
        "function-not-reduced": report(1, [Node([1], [])]),
        "undecodable": report(1, [Node([1], []), Node([], [1])]),
        "sender-lacks-file": report(1, [Node([1], [1]), Node([], [])], [Message(2, [[(1, 1)]])]),
    }
    for kind, found in alone.items():
        assert [problem.kind for problem in found.problems] == [kind] and not found.valid


@pytest.mark.parametrize("count", [33, 65, 130])
def test_the_last_of_many_nodes_counts_like_the_first(count):
    nodes = [Node([1], []), *[Node([], [])] * (count - 2), Node([2], [1])]
    for sender, receivers, kinds in (
        (1, [count], []),
        (1, range(1, count), ["undecodable"]),
        (count, None, ["sender-lacks-file"]),
    ):
        schedule = Schedule(
            files=2, functions=1, nodes=nodes, messages=[Message(sender, [[(1, 1)]], receivers)]
        )
        assert [(p.kind, p.node) for p in check_schedule(schedule).problems] == [
            (kind, count) for kind in kinds
        ]


def test_the_last_of_many_nodes_may_send_what_it_maps():
    nodes = [Node([], [1]), *[Node([], [])] * 128, Node([1], [])]
    assert check_schedule(Schedule(files=1, functions=1, nodes=nodes, messages=[Message(130, [[(1, 1)]])]))


def test_a_group_has_each_node_that_needs_a_term_even_if_no_node_maps_its_file():
    nodes = [Node([], [1]), Node([], [])]
    assert Schedule(files=1, functions=1, nodes=nodes, messages=[Message(2, [[(1, 1)]])]).group_count == 1


def test_every_reducer_of_a_shared_function_must_decode(document):
    document["nodes"][1]["reduces"].append(1)
    assert {(p.node, p.function, p.file) for p in check_schedule(document).problems} == {(2, 1, 1)}
    document["messages"].append({"sender": 1, "symbols": [[[1, 1, 1]], [[1, 1, 2]]]})
    report = check_schedule(document, m="3x2/3")
    assert report.valid and report.ideal_load is None


def test_huge_counts_in_a_tiny_file_are_counted_not_listed(document):
    document.update(files=10**15, functions=10**15, pieces=10**15)
    problems = check_schedule(document).problems
    assert len(problems) == 5 * checker.EXAMPLES
    assert problems[0].count == 10**15 - 3 and problems[-1].count == (10**15 - 2) * 10**15 - 2


@pytest.mark.filterwarnings("ignore:.*unknown key")
def test_elimination_decodes_what_peeling_cannot(stored):
    assert check_schedule(stored / "format-1-elimination.json")
    assert not check_schedule(one_way(3, [[1, 2], [2, 3], [1, 3]]))  # Independent over the reals only.


def test_elimination_past_its_limit_is_refused(monkeypatch):
    monkeypatch.setattr(gf2, "MAX_ELIMINATION_BITS", 100)
    with pytest.raises(LimitError, match="elimination over 20 linked unknowns"):
        check_schedule(one_way(20, [range(1, 21), range(1, 20)]))


@pytest.mark.parametrize(
    ("equations", "bits"),
    [
        ([[1], [1, 2], [2, 3], [3, 4]], 0),
        ([[3, 4], [2, 3], [1, 2], [1]], 0),
        ([[1, 2, 3, 4]], 0),
        ([[1, 2], [3, 4]], 0),
        ([[1, 2], [2, 3], [3, 4], [4, 1]], 4),
        ([[1, 2, 3, 4], [2, 3, 4], [3, 4]], 4),
        ([[3, 4], [1, 2, 3, 4], [2, 3, 4]], 4),
        ([[2, 3, 4, 5], [1], [1, 4, 5], [3, 4, 5]], 5),
        ([[1, 2, 3, 4], [4, 3, 2, 1]], 12),
    ],
)
def test_the_limit_counts_unknowns_times_free_variables_and_peeling_needs_none(monkeypatch, equations, bits):
    assert gf2.MAX_ELIMINATION_BITS == 10**9
    solved = gf2.determined(equations)
    monkeypatch.setattr(gf2, "MAX_ELIMINATION_BITS", bits)
    assert gf2.determined(equations) == solved
    if bits:
        monkeypatch.setattr(gf2, "MAX_ELIMINATION_BITS", bits - 1)
        with pytest.raises(LimitError):
            gf2.determined(equations)


def test_budgets_and_the_loads_beside_them(document):
    report = check_schedule(document, m="3x2/3", w="even")
    assert (report.valid, report.ideal_load, report.lower_bound.value) == (True, F(1, 4), F(1, 9))
    assert check_schedule(document, m="3x2/3") == report
    report = check_schedule(document, m="2/3,0.66,0.9", w="2/3,1/6,1/6")
    assert [(p.kind, p.node) for p in report.problems] == [("over-budget", 2), ("wrong-share", 1)]


@pytest.mark.parametrize(("budgets", "cause"), [({"w": "even"}, "without m"), ({"m": "4x1/2"}, "has 3")])
def test_budgets_that_do_not_fit_are_refused(document, budgets, cause):
    with pytest.raises(InputError, match=cause):
        check_schedule(document, **budgets)
