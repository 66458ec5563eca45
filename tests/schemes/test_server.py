"""Large nodes as caching servers."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F

import pytest

from hetcdc_exact._schemes.best import server
from hetcdc_exact._schemes.best.layout import Team, TeamDesign
from hetcdc_exact._schemes.best.server_choice import server_layouts
from hetcdc_exact._schemes.best.unicast import UnicastLayout
from hetcdc_exact.schedule import check_schedule, plan

slow = pytest.mark.slow


def textbook(budgets, N):
    """The values that the best plain array sends for one function a node. Other files are unicast."""
    large, small = budgets[0], budgets[1:]
    costs = []
    for g in range(2, 8):
        for q in range(-(-len(small) // g), 60):
            copies = min(large // q ** (g - 1), min(small) // q ** (g - 2))
            rest = N - copies * q ** (g - 1)
            room = [large - (N - rest), *(M - copies * q ** (g - 2) for M in small)]
            if copies and sum(room) >= rest:
                costs.append(copies * q ** (g - 1) * (q - 1) + sum(max(0, rest - spare) for spare in room))
    return min(costs)


def whole(team, layouts):
    rest = team.left_by(*layouts)
    layouts = [*layouts, *[UnicastLayout(rest)] * (rest.files > 0)]
    return TeamDesign([(range(len(team.budgets)), layouts)], team.functions, 1)


@pytest.mark.parametrize("seed", range(12))
def test_no_plain_array_beats_the_chosen_one(seed):
    choose = random.Random(seed)
    N, count = choose.choice([100, 700, 5_000, 10**6, 10**12]), choose.randint(9, 60)
    budgets = (N * choose.randint(50, 99) // 100, *[N * choose.randint(2, 6) // count] * count)
    team = Team(N, budgets, (1,) * (count + 1), 1)
    assert min(whole(team, x).symbol_count for x in server_layouts(team)) <= textbook(budgets, N)


@pytest.mark.parametrize("seed", range(8))
def test_every_choice_decodes_and_is_counted_without_its_points(monkeypatch, seed):
    monkeypatch.setattr(server, "MOST_LISTED_POINTS", 0)
    choose = random.Random(seed)
    N, large = choose.randint(20, 45), choose.randint(1, 3)
    budgets = [N * choose.randint(5, 9) // 10 for _ in range(large)]
    budgets += [N // choose.choice([3, 4, 4, 5, 99]) for _ in range(choose.randint(6, 11))]
    choose.shuffle(budgets)
    team = Team(N, tuple(budgets), tuple(choose.choice([0, 1, 1, 1, 2]) for _ in budgets), 1)
    Q = sum(team.functions)
    shares = [F(M, N) for M in budgets], [F(W, Q) for W in team.functions]
    shell = plan(*shares, files=N, functions=Q, scheme="uncoded")
    choices = list(server_layouts(team))
    assert choices
    for layouts in choices[:3]:
        design = whole(team, layouts)
        result = replace(shell, file_counts=tuple(design.file_counts), _design=design)
        report = check_schedule(result, m=shell.m, w=shell.w)
        assert report.valid and (report.load, report.sent) == (result.load, result.sent)
        assert report.received == result.received
        assert (report.message_count, report.group_count) == (result.message_count, result.group_count)
        copies = Counter(n for k in range(len(budgets)) for files in layouts[0].maps(k) for n in files)
        assert layouts[0].copies[0] <= min(copies.values()) <= max(copies.values()) == layouts[0].copies[1]


@pytest.mark.parametrize(("files", "array"), [(1250, "0.356"), pytest.param(210, "74/205", marks=slow)])
def test_one_large_node_among_forty_beats_the_textbook(files, array):
    m = "20/21,40x8/105"
    result = plan(m, files=files, functions=41, scheme="best")
    assert result.load <= F(array) and "placement delivery array" in result.design
    report = check_schedule(result, m=m, w="even")
    assert report.valid and (report.load, report.group_count) == (result.load, result.group_count)
