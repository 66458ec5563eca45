"""Format 2 with its multicast groups, and the keys that a format does not know."""

import json
import random
from dataclasses import replace
from fractions import Fraction as F

import pytest

from hetcdc_exact import InputError
from hetcdc_exact.schedule import (
    Message,
    Node,
    Schedule,
    check_schedule,
    json_schema,
    read_schedule,
    run_schedule,
    schedule_from_dict,
    schedule_to_dict,
    write_schedule,
)

jsonschema = pytest.importorskip("jsonschema")
SCHEMA = jsonschema.Draft202012Validator(json_schema(2))


@pytest.fixture
def grouped(stored):
    return json.loads((stored / "format-2-groups.json").read_text())


def test_the_stored_file_opens_runs_and_is_written_back(stored, grouped, tmp_path):
    schedule = read_schedule(stored / "format-2-groups.json")
    assert [message.receivers for message in schedule.messages] == [(2, 3), (1, 2, 3), None]
    assert check_schedule(schedule) and run_schedule(schedule).correct and schedule.load == F(1, 6)
    SCHEMA.check_schema(json_schema(2))
    SCHEMA.validate(grouped)
    write_schedule(schedule, tmp_path / "copy.json")
    assert json.loads((tmp_path / "copy.json").read_text()) == schedule_to_dict(schedule) == grouped


def test_without_receivers_format_1_is_written(grouped, document):
    for message in grouped["messages"]:
        message["receivers"] = None
    SCHEMA.validate(grouped)
    assert schedule_to_dict(schedule_from_dict(grouped)) == document


def test_a_wrong_group_is_named_by_the_checker_the_runner_and_the_command(stored, cli):
    path = stored / "format-2-wrong-group.json"
    (problem,) = check_schedule(path).problems
    assert (problem.kind, problem.node, problem.message, problem.symbol) == ("undecodable", 3, 1, 1)
    assert problem.text.endswith("message 1, symbol 1 carries it, but its receivers [2] leave out node 3")
    assert run_schedule(read_schedule(path)).failure.endswith("not among the receivers of message 1")
    run = cli("check", path, "--json")
    assert (run.code, run.err, run.json["problems"][0]["text"]) == (1, "", problem.text)


def test_a_wrong_group_is_traced_through_elimination():
    """Only the fourth message is both unheard and of any use, and it does not carry file 1."""
    symbols = [([1, 2, 3], [2]), ([2, 4], [2]), ([1, 2, 3], []), ([3, 4], [1])]
    messages = [Message(1, [[(1, n) for n in files]], group) for files, group in symbols]
    schedule = Schedule(
        files=4, functions=1, nodes=[Node([1, 2, 3, 4], []), Node([], [1])], messages=messages
    )
    first = check_schedule(schedule).problems[0]
    assert (first.file, first.message) == (1, 4) and "receivers [1] leave out node 2" in first.text


def test_a_node_decodes_as_if_the_messages_for_others_were_never_sent():
    rng = random.Random(7)
    terms = [(1, n) for n in range(1, 5)]
    verdicts = []
    for _ in range(200):
        nodes = [
            Node(range(1, 5), []),
            *(Node(rng.sample(range(1, 5), rng.randint(0, 2)), [1]) for _ in "ab"),
        ]
        groups = [None, [2], [3], [2, 3], [1, 2, 3], []]
        messages = [
            Message(1, [rng.choices(terms, k=rng.randint(1, 3))], rng.choice(groups)) for _ in range(11)
        ]
        schedule = Schedule(files=4, functions=1, nodes=nodes, messages=messages)
        expected = []
        for k in (2, 3):
            heard = [Message(1, m.symbols) for m in messages if m.receivers is None or k in m.receivers]
            problems = check_schedule(replace(schedule, messages=heard)).problems
            expected += [(k, p.file, p.count) for p in problems if p.node == k]
        assert [(p.node, p.file, p.count) for p in check_schedule(schedule).problems] == expected
        assert run_schedule(schedule).correct == (not expected)
        verdicts.append(not expected)
    assert 30 < sum(verdicts) < 170


@pytest.mark.parametrize(
    ("receivers", "cause"),
    [
        ([0], "counting starts at 1"),
        ([4], "node 4 is not between 1 and 3"),
        ([2, 2], "node 2 is listed more than once"),
        (2, "must be a list"),
        ("all", "must be a list"),
        ([True], "must be an integer"),
    ],
)
def test_malformed_receivers_are_refused(grouped, receivers, cause):
    grouped["messages"][1]["receivers"] = receivers
    with pytest.raises(InputError, match=f'message 2, "receivers".*{cause}'):
        schedule_from_dict(grouped)


STRAY_KEYS = [
    (lambda d: d, "field", "the schedule has the unknown key 'field'"),
    (lambda d: d, "Pieces", "'Pieces' (did you mean \"pieces\"?)"),
    (lambda d: d["nodes"][1], "reduce", "node 2 has the unknown key 'reduce' (did you mean \"reduces\"?)"),
    (lambda d: d["messages"][2], "coefficients", "message 3 has the unknown key 'coefficients'"),
    (lambda d: d["messages"][0], "recievers", "message 1 has the unknown key 'recievers' ("),
]


@pytest.mark.parametrize(("record", "key", "text"), STRAY_KEYS)
def test_format_1_warns_of_an_unknown_key_and_format_2_refuses_it(cli, document, grouped, record, key, text):
    record(document)[key] = record(grouped)[key] = [1]
    with pytest.warns(UserWarning) as caught:
        assert check_schedule(document)
    assert len(caught) == 1 and text in str(caught[0].message) and caught[0].filename == __file__
    run = cli("check", "-", stdin=json.dumps(document))
    assert run.code == 0 and run.err.startswith("warning: standard input: ") and text in run.err
    run = cli("check", "-", stdin=json.dumps(grouped))
    assert (run.code, run.out) == (2, "") and text in run.err and not SCHEMA.is_valid(grouped)


def test_receivers_in_format_1_are_ignored_with_one_warning_that_names_format_2(document, tmp_path):
    for message in document["messages"]:
        message["receivers"] = []
    (tmp_path / "old.json").write_text(json.dumps(document))
    with pytest.warns(UserWarning, match="old.json: message 1 and 2 more .* needs the format .*/2") as caught:
        assert check_schedule(tmp_path / "old.json")
    assert len(caught) == 1


@pytest.mark.parametrize(("key", "typo"), [("pieces", "peices"), ("sender", "sendr"), ("format", "Format")])
def test_a_misspelt_key_is_named_even_if_the_file_is_then_refused(cli, document, key, typo):
    run = cli("check", "-", stdin=json.dumps(document).replace(key, typo))
    assert run.code == 2 and f"'{typo}'" in run.err


def test_a_flood_of_unknown_keys_is_a_screenful(cli, document):
    document.update({f"\x1b[31m{i}": 0 for i in range(1000)})
    err = cli("check", "-", stdin=json.dumps(document)).err
    assert len(err.splitlines()) == 21 and "980 more" in err and "\x1b" not in err


def test_each_schema_is_published(cli):
    assert cli("check", "--schema", "2").json == cli("check", "--schema", "hetcdc-schedule/2").json
    assert cli("check", "--schema", "2").json == json_schema(2) != json_schema()
    assert "versions 1 and 2, not 3" in cli("check", "--schema", "3").err
