import ast
import random
from fractions import Fraction as F
from pathlib import Path

import pytest

from hetcdc_exact import InputError, LimitError
from hetcdc_exact.schedule import Message, Node, Schedule, check_schedule, run_schedule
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


def test_a_long_ring_with_no_place_to_start_peeling():
    chain = [[n, n + 1] for n in range(1, 20_000)]
    assert check_schedule(one_way(20_000, [*chain, [1, 2, 3]]))
    assert check_schedule(one_way(20_000, [*chain, [1, 20_000]])).problems[0].count == 20_000


def test_elimination_past_its_limit_is_refused(monkeypatch):
    monkeypatch.setattr(gf2, "MAX_ELIMINATION_BITS", 100)
    with pytest.raises(LimitError, match="elimination over 20 linked unknowns"):
        check_schedule(one_way(20, [range(1, 21), range(1, 20)]))


def spanned(symbols):
    """Every XOR of the symbols, by brute force."""
    span = {frozenset()}
    for symbol in symbols:
        span |= {vector ^ symbol for vector in span}
    return span


def test_checker_and_runner_agree_with_brute_force_on_random_schedules():
    rng = random.Random(4)
    verdicts = []
    for _ in range(600):
        N, Q, pieces = rng.choice([(5, 1, 1), (3, 2, 1), (3, 1, 2), (7, 1, 1)])
        terms = [(q, n, p) for q in range(1, Q + 1) for n in range(1, N + 1) for p in range(1, pieces + 1)]
        symbols = [rng.choices(terms, k=rng.randint(1, 4)) for _ in range(rng.randint(3, 9))]
        nodes = [Node(range(1, N + 1), range(1, Q + 1))]
        nodes += [Node(rng.sample(range(1, N + 1), rng.randint(0, 2)), [rng.randint(1, Q)]) for _ in range(2)]
        schedule = Schedule(files=N, functions=Q, pieces=pieces, nodes=nodes, messages=[Message(1, symbols)])
        expected = {}
        for k, node in enumerate(nodes, 1):
            span = spanned(
                frozenset(t for t in s if t[1] not in node.maps and s.count(t) % 2) for s in symbols
            )
            lost = [t for t in terms if t[0] in node.reduces and t[1] not in node.maps and {t} not in span]
            expected |= {(k, *t): len(lost) for t in lost[: checker.EXAMPLES]}
        problems = check_schedule(schedule).problems
        assert {(p.node, p.function, p.file, p.piece): p.count for p in problems} == expected
        assert run_schedule(schedule).correct == (not expected)
        verdicts.append(not expected)
    assert 100 < sum(verdicts) < 500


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


def test_the_checker_imports_nothing_that_knows_the_scheme():
    imported = set()
    for name in ("_checker", "_decoding", "_diagnosis", "_gf2", "_model"):
        for node in ast.walk(ast.parse(Path(checker.__file__).with_name(f"{name}.py").read_text())):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    ours = {name.removeprefix("hetcdc_exact.") for name in imported if name.startswith("hetcdc_exact")}
    assert ours == {
        "errors",
        "_support.collector",
        "_numbers.text",
        *(f"schedule._{name}" for name in ("decoding", "diagnosis", "gf2", "model")),
    }


@pytest.mark.parametrize(("capacity", "kinds"), [("3x8", []), ("8,7,8", ["over-budget"])])
def test_the_command_takes_budgets_as_capacities(cli, stored, capacity, kinds):
    run = cli("check", stored / "format-1-pieces.json", "--capacity", capacity, "--replication", 2, "--json")
    assert [problem["kind"] for problem in run.json["problems"]] == kinds


def test_the_command_knows_a_certificate_by_its_format(cli, tmp_path):
    path = tmp_path / "least.json"
    assert cli("optimum", "--m", "3x2/3", "--certificate", path).code == 0
    run = cli("check", "-", "--json", stdin=path.read_bytes())
    assert (run.code, run.json["valid"], run.json["lower"]) == (0, True, "1/6")
    assert cli("check", path, "--m", "3x1/2").code == 1
