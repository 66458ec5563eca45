"""What `plan` says that a user gains and pays, against one copy of each file."""

import csv
from fractions import Fraction as F

import pytest

from hetcdc_exact.cli._worth_it import _compared, worth_it_text
from hetcdc_exact.schedule import check_schedule, plan


def test_one_copy_is_the_load_of_a_schedule_that_maps_in_proportion():
    result = plan("0.2,0.9,0,0.5", "1/2,1/8,1/8,1/4", files=50, functions=8)
    alternative = plan("2/16,9/16,0,5/16", result.w, scheme="uncoded")
    report = check_schedule(alternative)
    assert report.valid and sum(alternative.file_counts) == alternative.files
    assert result.single_copy_load == report.load == F(101, 128)


def test_one_copy_has_the_plan_s_whole_functions():
    result = plan("1/4,3/4", "1/2,1/2", functions=3)
    assert result.function_counts == (1, 2) and result.single_copy_load == result.load == F(5, 12)


def test_every_format_has_the_new_figures(cli):
    request = "plan", "--m", "1/4,5/8,5/8", "--w", "1/2,1/4,1/4"
    data = cli(*request, "--json").json
    assert data["received"] == ["3/8", "3/32", "3/32"]
    assert data["single_copy_load"] == "17/24" and "single_copy_load_decimal" in data
    rows = list(csv.DictReader(cli(*request, "--csv").out.splitlines()))
    assert [row["exact"] for row in rows if row["quantity"] == "received"] == data["received"]
    assert [row["exact"] for row in rows if row["quantity"] == "single_copy_load"] == ["17/24"]
    out = cli(*request).out
    assert "0.060000  0.375000" in out and "Is it worth it?" in out


def test_the_saving_without_multicasts_is_not_put_down_to_coding():
    _, work, shared, separate = worth_it_text(plan("4x1/2", scheme="li")).splitlines()
    assert "2 times as much" in work and "66% less (0.2500 against 0.7500)" in shared
    assert "33% less (0.5000 against 0.7500). Coding saves nothing" in separate
    assert "unicasts send the same" in separate and "extra copies alone" in separate


def test_padding_can_cost_more_than_one_copy():
    result = plan("6x0.3", "25/30,5x1/30", files=3000)
    assert sum(result.received) > result.single_copy_load > result.load
    *_, shared, separate = worth_it_text(result).splitlines()
    assert "% less" in shared and "times as much" in separate
    assert "unicasts send less (0.7000)" in separate and "The saving" not in separate


@pytest.mark.parametrize(("m", "files", "differs"), [("1/6,1/3,1/2", 6, False), ("0.3,0.3,0.55", 4, True)])
def test_with_one_copy_there_is_nothing_to_weigh(m, files, differs):
    text = worth_it_text(plan(m, "1/2,1/2,0", files=files))
    assert "no extra map work, and coding saves nothing" in text and ("differs" in text) is differs


def test_several_reducers_could_share_a_multicast_of_the_one_copy():
    *_, shared, separate = worth_it_text(plan("4x1/2", scheme="woolsey-cascaded")).splitlines()
    assert "(0.4167 against 1.0000)" in shared and "(1.0000 against 1.5000)" in separate


@pytest.mark.parametrize(
    ("ours", "other", "text"),
    [
        (0, 1, "none"),
        (1, 0, "more"),
        (1, 10**6, "99% less"),
        (999, 1000, "less, by under 1%"),
        (1001, 1000, "1.01 times as much"),
        (10, 1, "10 times as much"),
    ],
)
def test_rounding_never_flatters_the_plan(ours, other, text):
    assert _compared(F(ours), F(other)) == text
