import copy
import gc
import json
import random
from fractions import Fraction as F

import numpy as np
import pytest

from hetcdc_exact import InputError, LimitError
from hetcdc_exact.schedule import (
    Message,
    Node,
    Schedule,
    _storage,
    check_schedule,
    json_schema,
    plan,
    read_schedule,
    schedule_from_dict,
    schedule_to_dict,
    write_schedule,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*unknown key")

jsonschema = pytest.importorskip("jsonschema")
SCHEMA = jsonschema.Draft202012Validator(json_schema())
STORED = {
    "format-1-pieces.json": F(1, 6),
    "format-1-elimination.json": F(3, 4),
    "format-1-planned.json": F(13, 36),
}


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "schedule.json"
        path.unlink(missing_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_schedule(path)

    return read


@pytest.mark.parametrize(("name", "load"), STORED.items())
def test_stored_files_of_format_1_still_open(stored, tmp_path, name, load):
    schedule = read_schedule(stored / name)
    assert check_schedule(schedule) and schedule.load == load
    SCHEMA.validate(json.loads((stored / name).read_text()))
    write_schedule(schedule, tmp_path / "copy.json")
    assert read_schedule(tmp_path / "copy.json") == schedule == schedule_from_dict(schedule_to_dict(schedule))


def test_what_is_written_follows_the_schema():
    SCHEMA.check_schema(json_schema())
    SCHEMA.validate(schedule_to_dict(plan("1/4,2/3,2/3", files=24).to_schedule()))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encodings(read, document, encoding):
    text = json.dumps(document, indent=1).replace("\n", "\r\n")
    assert read(text.encode(encoding)) == schedule_from_dict(document)


def test_programs_may_pass_arrays_sets_and_generators():
    schedule = Schedule(
        files=np.int64(2),
        functions=1,
        nodes=(node for node in [Node({1, 2}, []), Node(np.array([2]), range(1, 2))]),
        messages=[Message(np.int8(1), np.array([[[1, 1]]]))],
    )
    assert schedule_to_dict(schedule)["messages"] == [{"sender": 1, "symbols": [[[1, 1]]]}]
    assert check_schedule(schedule) and hash(schedule) == hash(schedule_from_dict(schedule_to_dict(schedule)))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"hetcdc-schedule/1"', '"hetcdc-schedule/3"', "reads only"),
        ('"format"', '"Format"', 'no key "format"; it should be'),
        ('"files": 3', '"files": 0', '"files" must be at least 1'),
        ('"files": 3', '"files": 3.0', "must be an integer, not 3.0; write 3"),
        ('"files": 3', '"files": "3"', "must be an integer, not '3'"),
        ('"files": 3', '"files": true', "must be an integer, not True"),
        ('"files": 3', '"files": NaN', "must be an integer"),
        ('"files": 3', '"files": 1e999999999', "must be an integer"),
        ('"files": 3', '"files": 10000000000000000', "past the limit"),
        pytest.param('"files": 3', '"files": ' + "9" * 5000, "more digits than the limit", id="digits"),
        ('"files": 3', '"files": 3, "files": 4', "'files' twice"),
        (
            '"maps": [1, 2]',
            '"maps": [0, 1]',
            'node 1, "maps": file 0 is not between 1 and 3; counting starts at 1',
        ),
        ('"maps": [1, 2]', '"maps": [1, 1]', "file 1 is listed more than once"),
        ('"maps": [1, 2]', '"maps": "12"', "must be a list"),
        ('"maps": [2, 3]', '"map": [2, 3]', 'node 2 has no key "maps"'),
        ('"sender": 3', '"sender": 4', "message 3: sender 4 is not between 1 and 3"),
        ("[3, 2, 2]", "[3, 2, 3]", "message 2, symbol 1: piece 3 is not between 1 and 2"),
        ("[3, 2, 2]", "[3, 2]", r"a term is \[function, file, piece\], but this one has length 2"),
        ("[[[2, 1, 1], [3, 2, 1]]]", "[[2, 1, 1], [3, 2, 1]]", "a symbol is a list of terms"),
        ("]]]}]}", "]]]}]", "not valid JSON"),
    ],
)
def test_a_malformed_file_is_refused_with_the_cause(read, document, old, new, cause):
    with pytest.raises(InputError, match=rf"schedule\.json.*{cause}"):
        read(json.dumps(document).replace(old, new))
    assert gc.isenabled()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("[]", "must be an object"),
        (b"\xff\x80", "not UTF-8"),
        ("[" * 100_000, "nested more"),
    ],
    ids=["empty", "list", "binary", "deep"],
)
def test_what_is_no_schedule_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize("limit", ["MAX_SCHEDULE_BYTES", "MAX_CONTAINERS"])
def test_an_oversized_file_is_neither_read_nor_written(monkeypatch, tmp_path, document, limit):
    path, schedule = tmp_path / "schedule.json", schedule_from_dict(document)
    write_schedule(schedule, path)
    before = path.read_bytes()
    monkeypatch.setattr(_storage, limit, 20)
    with pytest.raises(LimitError, match="which is the limit"):
        read_schedule(path)
    with pytest.raises(LimitError, match="which is the limit"):
        write_schedule(plan("3x2/3").to_schedule(), path)
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


def slots(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from slots(value[key])


def test_fuzzed_documents_are_judged_or_refused_in_step_with_the_schema(document):
    rng = random.Random(1)
    junk = [
        None,
        True,
        -1,
        0,
        1,
        2,
        3,
        4,
        10**15,
        10**99,
        1.5,
        "",
        "1",
        [],
        [1],
        [1, 2],
        [[1, 1, 1]],
        {},
        {"a": 1},
    ]
    accepted = 0
    for _ in range(800):
        fuzzed = copy.deepcopy(document)
        for _ in range(rng.randint(1, 2)):
            parent, key = rng.choice(list(slots(fuzzed)))
            if rng.random() < 0.2:
                del parent[key]
            else:
                parent[key] = copy.deepcopy(rng.choice(junk))
        try:
            check_schedule(fuzzed)
        except InputError as error:
            # A schema cannot say that an index stays within its count.
            assert "is not between 1 and" in str(error) or not SCHEMA.is_valid(fuzzed)
        else:
            accepted += 1
            SCHEMA.validate(fuzzed)
    assert accepted > 50


def test_fuzzed_bytes_are_judged_or_refused_in_one_printable_line(read, document):
    rng = random.Random(2)
    original = json.dumps(document).encode()
    accepted = 0
    for _ in range(600):
        start = rng.randrange(len(original))
        noise = rng.choice(
            [b"", rng.randbytes(2), bytes(rng.choices(b'[]{},:"-0123e.\\', k=rng.randint(1, 3)))]
        )
        try:
            check_schedule(read(original[:start] + noise + original[start + rng.choice([0, 1, 3, 999]) :]))
            accepted += 1
        except InputError as error:
            assert str(error).isprintable() and len(str(error)) < 400
    assert 20 < accepted < 300
