"""What a plan says that it sends, which is counted without its messages, against those messages."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F
from math import comb

import pytest

from hetcdc_exact._schemes import xu_tao_placement
from hetcdc_exact._schemes.best import symmetric_routes
from hetcdc_exact._schemes.best.lattice import lattice_layouts, lattice_options
from hetcdc_exact._schemes.best.layout import Team, TeamDesign
from hetcdc_exact._schemes.best.subsets import subset_layout
from hetcdc_exact._schemes.best.symmetric import SymmetricLayout
from hetcdc_exact._schemes.best.unicast import UnicastLayout
from hetcdc_exact._schemes.shared.design import Proposal, preferred
from hetcdc_exact.schedule import check_schedule, plan


def listed(design):
    sent, received, groups, count = Counter(), Counter(), set(), 0
    for count, message in enumerate(design.transmissions(), 1):  # noqa: B007
        sent[message.sender - 1] += message.length
        received.update({part.receiver - 1: message.length for part in message.parts})
        groups.add(frozenset([message.sender, *(part.receiver for part in message.parts)]))
    nodes = range(len(design.file_counts))
    return tuple(sent[k] for k in nodes), tuple(received[k] for k in nodes), count, len(groups)


def alone(layouts, functions, pieces):
    return TeamDesign([(range(len(functions)), layouts)], functions, pieces)


@pytest.mark.parametrize(
    ("scheme", "m", "sizes"),
    [
        ("xu-tao", "1/4,5/8,5/8", {}),
        ("xu-tao", "0,0.1,4x0.4,3x0.6", {"files": 61, "functions": 7}),
        ("uncoded", "0,0.2,0.5,0.7,0.9", {"files": 23, "functions": 9}),
        ("best", "0.2,0.3,0.4,0.5,0.6", {"files": 23, "functions": 7}),
        ("li", "5x1/2", {}),
        ("li", "4x1/3", {}),
        ("li", "3x5/6", {}),
        ("li", "5x1/2", {"files": 47, "functions": 7}),
        ("kiamari", "3/5,2/3,11/15", {"files": 31}),
        ("woolsey", "1/3,1/2,1/4,1/3,1/4,1/2,1/4,1/3,1/4", {}),
        ("woolsey", "2x1/2,3x1/3", {"files": 17, "functions": 8}),
        ("woolsey-cascaded", "1/3,1/2,1/3,1/2,1/3", {"files": 12}),
        ("woolsey-cascaded", "1/2,1/3,1/2,1/3,1/2,1/2,1/3", {}),
    ],
)
def test_every_scheme_counts_what_the_checker_finds(scheme, m, sizes):
    result = plan(m, scheme=scheme, **sizes)
    for receivers in (False, True):
        report = check_schedule(result.to_schedule(receivers=receivers))
        assert report.valid and sum(result.sent) == result.load
        assert (report.sent, report.message_count) == (result.sent, result.message_count)
        assert (report.received, report.group_count) == (result.received, result.group_count)
    received = Counter()
    for message in result.to_schedule(receivers=True).messages:
        received.update(dict.fromkeys(message.receivers, len(message.symbols)))
    assert result._design.traffic.received == tuple(received[k + 1] for k in range(len(result.m)))
    assert sum(result.received) >= result.uncoded_load


@pytest.mark.parametrize(
    ("m", "files", "functions"),
    [("0.1,4x0.4,3x0.6", 300, 7), ("0.1,3x0.4,0.6", 10**30 + 1, 10**25), ("0,60x0.99", 100, 61)],
)
def test_the_paper_s_scheme_is_counted_in_short_and_long_numbers(monkeypatch, m, files, functions):
    monkeypatch.setattr(xu_tao_placement, "_CHUNK", 50)
    design = plan(m, files=files, functions=functions)._design
    assert design.traffic == listed(design) and sum(design.traffic.sent) == design.symbol_count


def test_a_plan_too_large_to_list_is_counted():
    result = plan("200x1/4", scheme="li")
    assert (result.group_count, result.message_count) == (comb(200, 51), 51 * comb(200, 51))
    assert set(result.sent) == {result.load / 200}
    assert set(result.received) == {result.uncoded_load / 200}


@pytest.mark.parametrize("scale", [1, 10**30])
@pytest.mark.parametrize("budgets", [(9, 0, 14, 15, 20, 11, 13, 30), (40, 10, 9, 12, 13, 8, 20, 11, 7)])
def test_tables_are_counted_in_short_and_long_numbers(budgets, scale):
    team = Team(40, budgets, tuple(scale * (k % 3) + k % 2 for k in range(len(budgets))), 2)
    layouts = [x for _, axes in lattice_options(team) for x in lattice_layouts(team, axes)]
    assert layouts
    for layout in [*layouts, subset_layout(team, 3, 60_000)]:
        design = alone([layout], team.functions, 2)
        assert design.traffic == listed(design)
        copies = Counter(n for k in range(len(budgets)) for files in layout.maps(k) for n in files)
        assert layout.copies == (min(copies.values()), max(copies.values()))


@pytest.mark.parametrize("limit", [None, "_MOST_LISTED", "_MOST_ENDS"])
@pytest.mark.parametrize("seed", range(4))
def test_equal_nodes_are_counted_by_kind_however_finely_they_are_cut(monkeypatch, seed, limit):
    if limit:
        monkeypatch.setattr(symmetric_routes, limit, 0)
    choose = random.Random(seed)
    sizes = {(2, 2): choose.randint(2, 3), (1, 2): choose.randint(1, 2), (2, 0): 1}
    kinds = [(2, 2), (1, 2), (2, 1), (1, 1)]
    moves = {(c, t, i): F(choose.randint(0, 4), 3) for c in (0, 1) for t in kinds for i in (0, 1)}
    layout = SymmetricLayout([(0, 2, 3, 6), (1, 4, 5)], [2, 3], sizes, moves)
    functions = (2, 3, 2, 2, 3, 3, 2)
    design = alone([layout, UnicastLayout(Team(3, (1, 0, 2, 1, 0, 1, 1), functions, 1))], functions, 2)
    assert design.traffic == listed(design)
    N = layout.files + 3
    shell = plan("7x6/7", [F(W, 17) for W in functions], files=N, scheme="uncoded")
    assert check_schedule(replace(shell, pieces=2, file_counts=tuple(design.file_counts), _design=design))


def test_of_equal_loads_the_less_busy_node_wins_and_then_fewer_groups():
    def proposal(budgets, functions):
        return Proposal(alone([UnicastLayout(Team(2, budgets, functions, 1))], functions, 1), 2, "")

    one_sender, two_senders = proposal((2, 0, 0, 0), (0, 0, 1, 1)), proposal((1, 1, 0, 0), (0, 0, 1, 1))
    one_receiver = proposal((1, 1, 0, 0), (0, 0, 0, 2))
    assert preferred([one_sender, two_senders]) is two_senders
    assert preferred([one_sender, two_senders, one_receiver]) is one_receiver


def test_senders_that_could_stand_in_for_each_other_share_the_work():
    result = plan("3x0.9,0.1", "0,0,0,1", files=600, scheme="best")
    assert max(result.sent) == result.load / 3


def test_both_commands_show_the_cost_and_warn_of_a_busy_node(cli, tmp_path):
    request = "plan", "--m", "0.9,4x1/4", "--files", 20, "-o", tmp_path / "s.json"
    planned, checked = cli(*request, "--json").json, cli("check", tmp_path / "s.json", "--json").json
    assert all(planned[key] == checked[key] for key in ("message_count", "group_count", "sent", "received"))
    assert sum(map(F, planned["sent"])) == F(planned["load"])
    for out in (cli(*request).out, cli("check", tmp_path / "s.json").out):
        assert f"{planned['message_count']} messages in {planned['group_count']} groups" in out
        assert "sends more than with balanced unicasts" in out and "slower" in out
    assert "slower" not in cli("plan", "--m", "3x2/3").out
