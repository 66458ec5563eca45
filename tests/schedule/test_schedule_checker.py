"""The checker at scale, beside the runner, and as a command. Its quick tests are in checker/."""

import ast
import random
from pathlib import Path

import pytest

from hetcdc_exact.schedule import Message, Node, Schedule, check_schedule, run_schedule
from hetcdc_exact.schedule import _checker as checker


def one_way(files, symbols):
    """Node 1 maps everything and sends these sets of files; node 2 maps nothing and reduces."""
    nodes = [Node(range(1, files + 1), []), Node([], [1])]
    messages = [Message(1, [[(1, n) for n in symbol] for symbol in symbols])]
    return Schedule(files=files, functions=1, nodes=nodes, messages=messages)


def test_a_long_ring_with_no_place_to_start_peeling():
    chain = [[n, n + 1] for n in range(1, 20_000)]
    assert check_schedule(one_way(20_000, [*chain, [1, 2, 3]]))
    assert check_schedule(one_way(20_000, [*chain, [1, 20_000]])).problems[0].count == 20_000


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
