"""The checker finds exactly the faults that a plain reading of the system model finds."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import chain, product

import pytest

from hetcdc_exact.schedule import Message, Node, Schedule, check_schedule, schedule_from_dict
from hetcdc_exact.schedule._decoding import listen
from hetcdc_exact.schedule._gf2 import determined
from hetcdc_exact.schedule._model import node_masks

LISTED = 5  # faults of one kind at one node


def every_xor(equations):
    span = {frozenset()}
    for equation in equations:
        if equation not in span:
            span |= {vector ^ equation for vector in span}
    return span


def lost_pieces(schedule, k):
    """What node k needs and is not the XOR of any symbols that it hears, once it removes its own files."""
    node = schedule.nodes[k - 1]
    heard = [s for m in schedule.messages if m.receivers is None or k in m.receivers for s in m.symbols]
    known = every_xor(frozenset(t for t in s if t[1] not in node.maps and s.count(t) % 2) for s in heard)
    wanted = product(node.reduces, range(1, schedule.files + 1), range(1, schedule.pieces + 1))
    return [term for term in wanted if term[1] not in node.maps and {term} not in known]


def faults(schedule):
    """Each fault as (kind, node, function, file, piece, how many of that kind at that node)."""
    nodes = dict(enumerate(schedule.nodes, 1))
    files, functions = range(1, schedule.files + 1), range(1, schedule.functions + 1)
    kinds = {
        ("file-not-mapped", None): [
            (None, n, None) for n in files if all(n not in x.maps for x in nodes.values())
        ],
        ("function-not-reduced", None): [
            (q, None, None) for q in functions if all(q not in x.reduces for x in nodes.values())
        ],
    }
    for k, node in nodes.items():
        sent = [term for m in schedule.messages if m.sender == k for symbol in m.symbols for term in symbol]
        kinds["sender-lacks-file", k] = [term for term in sent if term[1] not in node.maps]
    for k in nodes:
        kinds["undecodable", k] = lost_pieces(schedule, k)
    return [(*kind, *term, len(terms)) for kind, terms in kinds.items() for term in terms[:LISTED]]


def needs(node, term):
    return term[0] in node.reduces and term[1] not in node.maps


def receivers(schedule, message):
    """The nodes besides its sender that a message lists, or else those that it serves."""
    terms = list(chain(*message.symbols))
    served = [k for k, node in enumerate(schedule.nodes, 1) if any(needs(node, term) for term in terms)]
    return set(served if message.receivers is None else message.receivers) - {message.sender}


def groups(schedule):
    """The sets of two or more nodes that are a sender and its receivers."""
    found = {frozenset([message.sender, *receivers(schedule, message)]) for message in schedule.messages}
    return {group for group in found if len(group) > 1}


def agreed_verdict(schedule):
    """Whether the schedule is valid. Fails if the checker says anything else than brute force."""
    report, expected = check_schedule(schedule), faults(schedule)
    found = [(p.kind, p.node, p.function, p.file, p.piece, p.count) for p in report.problems]
    assert Counter(found) == Counter(expected), (schedule.nodes, schedule.messages)
    assert report.valid is bool(report) is (not expected)
    values = schedule.files * schedule.functions * schedule.pieces
    senders = [message.sender for message in schedule.messages for _ in message.symbols]
    assert report.load == Fraction(len(senders), values)
    assert report.sent == tuple(Fraction(senders.count(k + 1), values) for k in range(len(schedule.nodes)))
    heard = [k for m in schedule.messages for k in [*receivers(schedule, m)] * len(m.symbols)]
    assert report.received == tuple(Fraction(heard.count(k + 1), values) for k in range(len(schedule.nodes)))
    assert (report.message_count, report.group_count) == (len(schedule.messages), len(groups(schedule)))
    return report.valid


# No two nodes are alike. Node 3 reduces nothing, and nodes 2 and 4 share a function. Node 4 hears no symbol
# with one unknown in it, so it needs elimination.
UNEVEN = Schedule(
    files=4,
    functions=3,
    nodes=[Node([2, 1, 3], [3, 1]), Node([4, 2, 3], [2]), Node([1, 2, 3, 4], []), Node([4], [2])],
    messages=[
        Message(3, [[(2, 1), (1, 4), (2, 2)], [(2, 1), (2, 2), (2, 3)]], receivers=[1, 2, 4]),
        Message(2, [[(3, 4), (1, 3)]], receivers=[1]),
        Message(1, [[(2, 3), (2, 1)]]),
    ],
)


def with_one_changed(items, changes):
    """The list with one item dropped, or replaced by one of `changes(item)`, at each position in turn."""
    for position, item in enumerate(items):
        for new in chain([()], ([change] for change in changes(item))):
            yield [*items[:position], *new, *items[position + 1 :]]


def corruptions(schedule):
    """Every schedule that differs from this one in a single number, term, symbol or message."""
    nodes = range(1, len(schedule.nodes) + 1)

    def terms(term):
        for place, count in enumerate((schedule.functions, schedule.files, schedule.pieces)):
            others = (other for other in range(1, count + 1) if other != term[place])
            yield from ((*term[:place], other, *term[place + 1 :]) for other in others)

    def symbols(symbol):
        yield from with_one_changed(symbol, terms)
        yield from ([*symbol, term] for term in symbol)

    def messages(message):
        yield from (replace(message, symbols=new) for new in with_one_changed(message.symbols, symbols))
        yield from (replace(message, sender=k) for k in nodes if k != message.sender)
        yield from (replace(message, receivers=set(message.receivers or nodes) ^ {k}) for k in nodes)

    for new in with_one_changed(schedule.messages, messages):
        yield replace(schedule, messages=new)
    for position, node in enumerate(schedule.nodes):
        changed = [replace(node, maps=set(node.maps) ^ {n}) for n in range(1, schedule.files + 1)]
        changed += [replace(node, reduces=set(node.reduces) ^ {q}) for q in range(1, schedule.functions + 1)]
        for new in changed:
            yield replace(schedule, nodes=[*schedule.nodes[:position], new, *schedule.nodes[position + 1 :]])
    for count in ("files", "functions", "pieces"):
        yield replace(schedule, **{count: getattr(schedule, count) + 1})


def test_every_corruption_of_a_schedule_on_uneven_nodes():
    assert agreed_verdict(UNEVEN)
    verdicts = list(map(agreed_verdict, corruptions(UNEVEN)))
    assert verdicts.count(False) > 60 and verdicts.count(True) > 10


def test_every_corruption_of_a_schedule_in_pieces(document):
    schedule = schedule_from_dict(document)
    assert agreed_verdict(schedule)
    assert list(map(agreed_verdict, corruptions(schedule))).count(False) > 60


def random_schedule(rng):
    """Random XORs from random nodes, mostly of files that they map."""
    files, functions, pieces = rng.choice([(4, 1, 1), (3, 2, 1), (2, 1, 2), (2, 3, 1), (7, 1, 1)])

    def some(count, least):
        return rng.sample(range(1, count + 1), rng.randint(least, count))

    nodes = [Node(some(files, 1), some(functions, 0)) for _ in range(rng.randint(2, 4))]
    messages = []
    for _ in range(rng.randint(2, 7)):
        sender = rng.randint(1, len(nodes))
        held = nodes[sender - 1].maps if rng.random() < 0.9 else range(1, files + 1)
        terms = list(product(range(1, functions + 1), held, range(1, pieces + 1)))
        symbols = [rng.choices(terms, k=rng.randint(0, 3)) for _ in range(rng.randint(0, 4))]
        messages.append(Message(sender, symbols, some(len(nodes), 0) if rng.random() < 0.3 else None))
    return Schedule(files=files, functions=functions, pieces=pieces, nodes=nodes, messages=messages)


@pytest.mark.parametrize("seed", range(5))
def test_random_schedules(seed):
    rng = random.Random(seed)
    assert 4 < sum(agreed_verdict(random_schedule(rng)) for _ in range(50)) < 40


def test_the_first_round_finds_what_one_symbol_gives_a_node_and_whether_a_sender_lacks_a_file():
    """Elimination would make up for a first round that found too little, but only at a great cost in time."""
    rng = random.Random(5)
    for schedule in (random_schedule(rng) for _ in range(60)):
        expected = set()
        for message, (k, node) in product(schedule.messages, enumerate(schedule.nodes, 1)):
            for symbol in message.symbols if message.receivers is None or k in message.receivers else ():
                unknown = [term for term in symbol if term[1] not in node.maps]
                if len(unknown) == 1 and needs(node, unknown[0]):
                    expected.add((k, *unknown[0]))
        holders = node_masks(node.maps for node in schedule.nodes)
        reducers = node_masks(node.reduces for node in schedule.nodes)
        learned, senders_hold = listen(schedule, holders, reducers)
        masks = {(q, n, p): mask for (q, p), by_file in learned.items() for n, mask in by_file.items()}
        assert {(k, *term) for term in masks for k in range(1, 6) if masks[term] >> k - 1 & 1} == expected
        assert senders_hold == all(fault[0] != "sender-lacks-file" for fault in faults(schedule))


@pytest.mark.parametrize("seed", range(4))
def test_elimination_finds_exactly_the_unknowns_that_some_xor_isolates(seed):
    rng = random.Random(seed)
    for _ in range(100):
        unknowns = range(rng.randint(4, 10))
        sizes = rng.choice([(0, 1, 2, 3), (2, 2, 2, 3), (2, 3, 4), (3, 4)])
        equations = [rng.sample(unknowns, rng.choice(sizes)) for _ in range(rng.randint(1, 9))]
        known = every_xor(map(frozenset, equations))
        assert determined(equations) == {unknown for unknown in unknowns if {unknown} in known}, equations
