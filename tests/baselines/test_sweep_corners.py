"""The least load along a whole profile, against `least_load`, published optima and its own formats."""

import csv
import pickle
import random
from fractions import Fraction as F

import pytest

from hetcdc_exact import InputError, homogeneous_optimum, least_load
from hetcdc_exact._least_load import curve_search
from hetcdc_exact._least_load.checker import EvidenceError
from hetcdc_exact._support.progress import listening
from hetcdc_exact.baselines import FIGURE_2_PROFILES, Corner, baseline, plot_sweep, sweep
from hetcdc_exact.rational import parse_list

THREE_NODES = [["1/7", "2/3"], ["1/5", "7/15"], ["1/4", "1/3"]]


def curve_of(profile, w, **limits):
    (curve,) = sweep(profile, assignments=w, corners=True, **limits).corners.values()
    return curve


def by_replication(profile, corners):
    return " ".join(f"({scale * sum(parse_list(profile))}, {load})" for scale, load in corners)


def random_scales(curve, number):
    rng, first, last = random.Random(0), curve.upper[0].scale, curve.upper[-1].scale
    return [first + (last - first) * F(rng.randint(1, 996), 997) for _ in range(number)]


def test_five_nodes_have_six_inner_corners():
    curve = curve_of("1,2,3,4,5", "even")
    assert curve.exact and not curve.stopped_early
    assert by_replication("1,2,3,4,5", curve.upper) == (
        "(1, 4/5) (15/11, 34/55) (15/8, 2/5) (2, 53/150) (15/7, 23/70) (5/2, 5/18) (45/17, 22/85) (3, 6/25)"
    )


def test_exact_corners_do_not_make_the_segment_between_them_exact():
    curve = curve_of("4x1,2x3", "even")
    assert by_replication("4x1,2x3", curve.upper) == "(1, 5/6) (2, 1/3) (3, 2/9) (10/3, 11/54)"
    assert all(curve.at(scale) == (load, load) for scale, load in curve.upper)
    between = least_load("4x1/4,2x3/4", "even")
    assert curve.at("1/4") == (between.lower, between.upper) == (F(13, 48), F(5, 18))


@pytest.mark.parametrize(
    ("profile", "w"),
    [
        ("7,3", "computation"),
        ("1/1000,1", "even"),
        ("5,0,2,0,1", "even"),
        ("5,0,2,0,1", "computation"),
        ("13,11,12,9", "even"),
        ("13,11,12,9", "computation"),
        ("1,2,1,90,3", "computation"),
        ("6,10,10,15", "1/8,1/4,1/6,11/24"),
        ("0,1,1", "0,1/2,1/2"),
        ("1e-400,1,2", "even"),
    ],
)
def test_the_curves_agree_with_the_least_load_at_random_scales_and_both_ends(profile, w):
    curve, p = curve_of(profile, w), parse_list(profile)
    assert (curve.lower[0].scale, curve.lower[-1].scale) == (1 / sum(p), 1 / max(p))
    for t in [1 / sum(p), *random_scales(curve, 3), 1 / max(p)]:
        (lower, upper), least = curve.at(t), least_load([t * entry for entry in p], w)
        assert lower <= least.lower <= least.upper <= upper
        assert upper - lower <= 2 * (least.upper - least.lower) + (0 if curve.exact else upper / 10_000)


def test_three_nodes_follow_kiamari_and_equal_nodes_follow_li():
    curve = curve_of("9,10,11", "even")
    for t in random_scales(curve, 20):
        assert curve.at(t) == (baseline("kiamari", [9 * t, 10 * t, 11 * t]).load,) * 2
    equal = sweep("12x1", corners=True).corners
    expected = tuple((F(r, 12), (1 - F(r, 12)) / r) for r in range(1, 13))
    assert equal["even"].lower == equal["computation"].upper == expected


def test_work_that_runs_out_leaves_true_bounds_and_reports_its_progress(monkeypatch, cli):
    monkeypatch.setattr(curve_search, "QUICK_WORK", 2_000)
    reports = []
    with listening(lambda *report: reports.append(report)):
        curve = curve_of("40x1", "even")
    assert curve.stopped_early and not curve.exact and len(curve.upper) < 20
    assert any("under even w" in stage and 0 < done < total for stage, done, total in reports)
    for t in random_scales(curve, 20):
        assert curve.at(t)[0] <= homogeneous_optimum(40, t) <= curve.at(t)[1]
    assert "limit on work" in " ".join(cli("sweep", "--m", "40x1", "--w", "even", "--corners").out.split())


def test_the_search_is_not_trusted(monkeypatch):
    monkeypatch.setattr(curve_search, "thinned", lambda lines, upper, total: ([upper[0], upper[-1]], upper))
    with pytest.raises(EvidenceError, match="not beneath any one bound"):
        curve_of("1,2,4", "even")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("profile", "w", "limits", "widest"),
    [
        ("6x1,6x2", "computation", {}, F(1, 100)),
        (FIGURE_2_PROFILES[12], "even", {"stop": "0.3"}, F(1, 50)),
        (range(10, 70), "computation", {"start": "3/2370", "stop": "5/2370"}, F(1, 100)),
    ],
)
def test_larger_clusters_have_two_close_curves_with_few_corners(profile, w, limits, widest):
    result = sweep(profile, assignments=w, corners=True, **limits)
    curve = result.corners[w]
    assert max(len(curve.lower), len(curve.upper)) <= 30
    for t, _ in curve.lower + curve.upper:
        lower, upper = curve.at(t)
        assert (1 - widest) * upper <= lower <= upper
    for t in random_scales(curve, 3):
        (lower, upper), least = curve.at(t), least_load([t * x for x in result.profile], w, budget=5_000)
        assert lower <= least.upper and least.lower <= upper


def test_a_chosen_range_is_a_part_of_the_whole_curve():
    curve = curve_of("1,2,4", "even", start="0.18", stop="0.25")
    assert curve.upper == (Corner(F(9, 50), F(161, 300)), (F(1, 5), F(7, 15)), (F(1, 4), F(1, 3)))
    assert pickle.loads(pickle.dumps(curve)) == curve
    for outside in ("0.179", "0.251"):
        with pytest.raises(InputError, match="runs from 9/50 to 1/4"):
            curve.at(outside)


def test_json_adds_the_corners_and_says_which_assignment_has_none(cli):
    plain, full = (cli("sweep", "--profile", "1,2,4", *flag, "--json").json for flag in ([], ["--corners"]))
    assert plain.items() < full.items()
    assert list(full["corners"]) == ["even", "computation"]
    assert full["corners"]["even"] == {"lower": THREE_NODES, "upper": THREE_NODES}
    assert [note.split(":")[0] for note in full["notes"]] == ["The shuffle assignment has no such curve"]


def test_csv_has_a_row_for_each_corner_with_its_decimal_rounded_outwards(cli):
    run = cli("sweep", "--profile", "1,2,4", "--w", "even,woolsey", "--corners", "--csv")
    rows = list(csv.DictReader(run.out.splitlines()))
    assert [[row["scale"], row["load"]] for row in rows] == THREE_NODES * 2
    assert [(row["bound"], row["replication"], row["load_decimal"]) for row in rows[1::3]] == [
        ("lower", "7/5", "0.466666"),
        ("upper", "7/5", "0.466667"),
    ]
    assert "woolsey assignment has no such curve" in run.err


@pytest.mark.parametrize("flag", [[], ["--markdown"], ["--latex"]])
def test_the_documents_tell_one_curve_from_two(cli, flag):
    def words(profile, *more):
        return " ".join(cli("sweep", "--m", profile, "--w", "even", "--corners", *flag, *more).out.split())

    exact, apart = words("1,2,4"), words("4x1,2x3", "--from", "0.15")
    assert "Exact" in exact and "7/15" in exact and "at least" not in exact
    assert "Exact" not in apart and "at least" in apart and "at most" in apart and "within 2.50" in apart
    assert "from 3/2 to 2, and from 3 to 10/3" in apart
    assert "kiamari" not in exact and "kiamari" in words("1,2,4", "--step", "0.05")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["1,2,4", "--w", "shuffle,optimal"], "The optimal assignment has no such curve"),
        (["1,2,4", "--w", "1/2,1/2"], "m has 3 nodes but w has 2"),
        (["1,2,4", "--w", "even,1/2"], "by name"),
        (["1,2,4", "--to", "0.2501"], "at most 1/4"),
        (["1,2,4", "--from", "0.25"], "below 1/4"),
        (["1,2,4", "--from", "0.2", "--to", "0.2"], "need a range"),
        (["1,2,4", "--least-load", "--csv"], "one table"),
        (["10001x1"], "the limit for corners is 10,000"),
        (["1e-1000,1"], "1,000 digits"),
        (["1e1000,1"], "1,000 digits"),
    ],
)
def test_bad_input(cli, arguments, cause):
    run = cli("sweep", "--corners", "--profile", *arguments)
    assert (run.code, run.out) == (2, "") and cause in run.err


def test_each_corner_is_drawn_at_its_average_load():
    pytest.importorskip("matplotlib")
    result = sweep("4x1,2x3", assignments="even", corners=True, step="0.1")
    drawn = {line.get_label(): line.get_xydata().tolist() for line in plot_sweep(result).axes[0].get_lines()}
    curve = result.corners["even"]
    for ending, corners in (("at least", curve.lower), ("at most", curve.upper)):
        expected = [[float(scale * F(10, 6)), float(load)] for scale, load in corners]
        assert drawn[f"Least load of any scheme (even w), {ending}"] == expected
