"""Workers whose values have any lengths: every valid schedule runs, and packing costs little."""

import json
import random
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest

from hetcdc_exact import InputError
from hetcdc_exact.schedule import (
    Message,
    Node,
    Schedule,
    Worker,
    check_schedule,
    plan,
    run_schedule,
    schedule_from_dict,
)

STORED = Path(__file__).parent / "data"


def random_values(schedule, rng, lengths=(0, 0, 1, 2, 5, 127, 128, 300)):
    """Q values for each file. Bytes of 0 and 1 are likely, since they look like padding and its mark."""
    return [
        [bytes(rng.choices([0, 0, 1, 128, 255], k=rng.choice(lengths))) for _ in range(schedule.functions)]
        for _ in range(schedule.files)
    ]


def workers_for(schedule, values):
    """Each worker has a copy of the schedule, and only its own files."""
    nodes = enumerate(schedule.nodes, 1)
    return [Worker(schedule, k, {n: values[n - 1] for n in node.maps}.pop) for k, node in nodes]


def shuffle(schedule, values):
    workers = workers_for(schedule, values)
    air = {number: payload for worker in workers for number, payload in worker.encode().items()}
    for worker, node in zip(workers, schedule.nodes, strict=True):
        decoded = dict(worker.decode({number: air[number] for number in worker.incoming}))
        assert decoded == {q: [file[q - 1] for file in values] for q in node.reduces}
    return air


@pytest.mark.parametrize("receivers", [False, True])
@pytest.mark.parametrize(
    ("m", "scheme", "files"),
    [
        ("5/6,0,1/4,2/3", "xu-tao", 24),
        ("3/5,2/3,11/15", "best", 20),
        ("1/7,2/7,3/7,4/7,6/7", "best", 21),
        ("4x1/2", "li", None),
        ("4x1/2", "woolsey-cascaded", None),
        ("1/2,1/2", "uncoded", None),
    ],
)
def test_a_planned_schedule_carries_values_of_any_lengths(m, scheme, files, receivers):
    schedule = plan(m, scheme=scheme, files=files).to_schedule(receivers=receivers)
    shuffle(schedule, random_values(schedule, random.Random(1)))
    shuffle(schedule, random_values(schedule, random.Random(1), [0]))


@pytest.mark.filterwarnings("ignore:.*unknown key")
@pytest.mark.parametrize("name", ["format-1-elimination", "format-1-pieces", "format-2-groups"])
def test_a_stored_schedule_carries_them_too(name):
    schedule = schedule_from_dict(json.loads((STORED / f"{name}.json").read_text()))
    shuffle(schedule, random_values(schedule, random.Random(2)))


def random_schedule(rng):
    """Unicasts for all that is needed, merged at random, with some noise and some symbols left out."""
    K, N, Q, pieces = rng.randint(2, 5), rng.randint(1, 4), rng.randint(1, 4), rng.randint(1, 3)
    holders = {n: rng.sample(range(1, K + 1), rng.randint(max(1, K - 2), K)) for n in range(1, N + 1)}
    reducers = {q: rng.sample(range(1, K + 1), rng.choice([1, 1, 1, 2])) for q in range(1, Q + 1)}
    symbols = {k: [] for k in range(1, K + 1)}
    for term in [(q, n, p) for q in reducers for n in holders for p in range(1, pieces + 1)]:
        needed = set(reducers[term[0]]) - set(holders[term[1]])
        for _ in range(rng.choice([1] * 12 + [0, 2, 2]) if needed else rng.random() < 0.05):
            sent = symbols[rng.choice(holders[term[1]])]
            if sent and rng.random() < 0.4:
                rng.choice(sent).append(term)
            else:
                sent.append([term])
    messages = []
    for k, sent in symbols.items():
        cut = rng.randint(0, len(sent))
        hearers = [j for j in symbols if rng.random() < 0.95]
        messages += [Message(k, sent[:cut]), Message(k, [*sent[cut:], []], hearers)]
    nodes = [
        Node([n for n in holders if k in holders[n]], [q for q in reducers if k in reducers[q]])
        for k in symbols
    ]
    return Schedule(files=N, functions=Q, pieces=pieces, nodes=nodes, messages=messages)


def test_any_schedule_runs_just_if_the_checker_finds_it_valid():
    rng, valid = random.Random(3), 0
    for _ in range(600):
        schedule = random_schedule(rng)
        run = run_schedule(schedule, inputs=random_values(schedule, rng), map_function=list)
        assert run.correct == check_schedule(schedule).valid, schedule.messages
        assert run.correct or "cannot decode" in run.failure
        valid += run.correct
    assert 150 < valid < 500


def sort_values(files, functions, record, rng):
    """Each file has 20 records for each function on average, by random keys."""
    keys = [rng.choices(range(functions), k=20 * functions) for _ in range(files)]
    return [[rng.randbytes(record * file.count(q)) for q in range(functions)] for file in keys]


@pytest.mark.parametrize(
    ("m", "scheme"), [("10x3/10", "li"), pytest.param("6x1/5,4x3/10", "best", marks=pytest.mark.slow)]
)
def test_a_sort_sends_within_five_percent_of_the_load_times_the_data(m, scheme):
    job = plan(m, "computation", scheme=scheme, files=600, functions=40)
    run = run_schedule(job, inputs=sort_values(600, 40, 100, random.Random(4)), map_function=list)
    assert run.correct and run.data_bytes == 600 * 40 * 20 * 100 and run.bits_sent == 8 * run.bytes_sent
    assert 1 < run.bytes_sent / (job.load * run.data_bytes) < F(105, 100)
    assert abs(run.uncoded_bytes / (job.uncoded_load * run.data_bytes) - 1) < F(1, 200)
    assert run.load == job.load == F(run.bits_sent, 600 * 40 * run.value_bits)


def test_one_huge_value_pads_no_other():
    schedule = plan("3x2/3", scheme="li", files=30).to_schedule()
    values = [[b"x"] * 3 for _ in range(30)]
    lacked = next(n for n in range(1, 31) if n not in schedule.nodes[0].maps)
    values[lacked - 1][schedule.nodes[0].reduces[0] - 1] = bytes(100_000)
    assert 100_000 < sum(map(len, shuffle(schedule, values).values())) < 100_100


def test_the_uncoded_bytes_are_those_that_the_reducers_lack():
    run = run_schedule(plan("1/2,1/2"), inputs=[[b"a", b"bb"], [b"cccc", b"dddddddd"]], map_function=list)
    assert (run.data_bytes, run.uncoded_bytes) == (15, 6)


@pytest.mark.parametrize("value_size", [None, 2])
def test_a_buffer_that_is_refilled_gives_each_value(value_size):
    def refill(n):
        buffer = bytearray(2)
        for q in (1, 2):
            buffer[:] = q, n
            yield buffer

    schedule = plan("1/2,1/2").to_schedule()
    first, second = (Worker(schedule, k, refill, value_size=value_size) for k in (1, 2))
    arrays = {number: np.frombuffer(payload, np.uint8) for number, payload in second.encode().items()}
    assert dict(first.decode(arrays)) == {1: [b"\1\1", b"\1\2"]}
    assert run_schedule(schedule, inputs=[1, 2], map_function=refill, reduce_function=lambda q, v: v).outputs[
        0
    ] == [
        b"\1\1",
        b"\1\2",
    ]


@pytest.mark.parametrize("value_size", [None, 1])
@pytest.mark.parametrize(
    ("received", "cause"),
    [
        ({}, "was not given message 2"),
        ({2: None}, "message 2 must be bytes, not NoneType"),
        ({2: "c"}, "message 2 must be bytes, not str"),
        ({2: 1}, "message 2 must be bytes, not int"),
        ([b"c"], "needs a dictionary"),
        ({2: b""}, "message 2"),
    ],
)
def test_a_wrong_argument_of_decode_is_refused_at_the_call(received, cause, value_size):
    worker = Worker(plan("1/2,1/2").to_schedule(), 1, lambda n: [b"a", b"b"], value_size=value_size)
    with pytest.raises(InputError, match=cause):
        worker.decode(received)


@pytest.mark.parametrize("scheme", ["li", "woolsey-cascaded"])
def test_a_message_that_is_missing_or_has_another_length_is_named(scheme):
    schedule = plan("4x1/2", scheme=scheme).to_schedule(receivers=True)
    values = random_values(schedule, random.Random(5))
    air, worker = shuffle(schedule, values), workers_for(schedule, values)[0]
    for number in worker.incoming:
        for changed in (air[number][:-1], air[number] + b"\0", b"\xff" * 20):
            with pytest.raises(InputError, match=f"cannot unpack message {number}:"):
                worker.decode(air | {number: changed})
        with pytest.raises(InputError, match="was not given message"):
            worker.decode({other: air[other] for other in air if other != number})


def test_a_node_that_maps_a_file_to_values_of_other_lengths_is_noticed():
    schedule = plan("3x2/3", scheme="li").to_schedule()
    air = shuffle(schedule, random_values(schedule, random.Random(6), [40]))
    other = workers_for(schedule, random_values(schedule, random.Random(6), [400]))[0]
    with pytest.raises(InputError, match="other values for a file that both nodes map"):
        other.decode(air)
