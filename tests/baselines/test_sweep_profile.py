"""Sweeping a user's own profile, and the shared plotting pieces."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F

import pytest

from hetcdc_exact import communication_load, homogeneous_optimum
from hetcdc_exact._support.plotting import line_style, new_figure, save_figure
from hetcdc_exact.baselines import plot_sweep, sweep


@pytest.mark.parametrize("profile", ["1,2,4", "4x100,2x300", "0,1e-30,3e-30", "1,1", "1/1000,1"])
def test_default_scales_are_admissible_and_span_the_range(profile):
    result = sweep(profile)
    p, scales = result.profile, result.scales
    step = scales[1] - scales[0]
    assert 50 <= len(scales) <= 125
    assert scales[0] - step < 1 / sum(p) <= scales[0]
    assert scales[-1] < 1 / max(p) <= scales[-1] + step
    assert ("kiamari" in result.curves) == (len(p) == 3)
    m = [scales[20] * entry for entry in p]
    assert result.curves["shuffle"][20] == communication_load(m, "shuffle")
    assert result.curves["homogeneous"][20] == homogeneous_optimum(len(m), result.averages[20])
    assert result.averages[20] == sum(m) / len(m)


@pytest.mark.parametrize(
    ("limits", "scales"),
    [
        ({"start": "0.35", "stop": "0.45", "step": "0.05"}, ["0.35", "0.4", "0.45"]),
        ({"start": "0.35", "stop": "0.44", "step": "0.05"}, ["0.35", "0.4"]),
        ({"start": "1/3", "step": "1/12"}, ["1/3", "5/12"]),
        ({"stop": "0.4", "step": "0.05"}, ["0.35", "0.4"]),
        ({"start": "0.4", "stop": "0.4"}, ["0.4"]),
        ({"stop": "1/3"}, ["1/3"]),
    ],
)
def test_chosen_scales(limits, scales):
    assert sweep([1, 2], **limits).scales == tuple(map(F, scales))


def test_json_from_a_file_has_a_gap_where_shuffle_aware_is_undefined(cli):
    data = cli("sweep", "-", "--step", "0.1", "--w", "shuffle, optimal", "--json", stdin="m\n1\n2\n2\n").json
    assert (data["scales"], data["averages"]) == (["1/5", "3/10", "2/5"], ["1/3", "1/2", "2/3"])
    assert list(data["curves"]) == ["shuffle", "optimal", "kiamari", "homogeneous"]
    assert (data["curves"]["shuffle"][0], data["curves"]["optimal"][0]) == (None, "3/5")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "give one profile"),
        (["1,2,3"], "put --profile before it"),
        (["--profile", "1,-2"], "node 2 is -2"),
        (["--profile", "0,0,1"], "at least 2 nodes above 0"),
        (["--profile", "1,2", "--from", "0.3"], "at least 1/3"),
        (["--profile", "1,2", "--to", "0.5"], "below 1/2"),
        (["--profile", "1,2", "--from", "0.45", "--to", "0.4"], "below the first"),
        (["--profile", "1,2", "--step", "0"], "above 0"),
        (["--profile", "1,2", "--step", "1"], "smaller step"),
        (["--profile", "1,2", "--step", "1e-900"], "is 10,000"),
        (["--profile", "1,2", "--step", "1e-4", "--least-load"], "the limit is 1,000"),
        (["--profile", "50000x1"], "is 10;"),
        (["--profile", "1,2", "--w", "1/2,1/2"], "by name"),
        (["p.csv", "-o", "p.csv"], "named twice"),
    ],
)
def test_bad_input(cli, arguments, cause):
    run = cli("sweep", *arguments)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


def test_the_plot_is_against_the_true_average_and_is_the_same_file_each_time(cli, tmp_path):
    pytest.importorskip("matplotlib")
    figure = plot_sweep(sweep("1,2,2", step="0.1"), tmp_path / "python.svg")
    assert list(figure.axes[0].get_lines()[0].get_xdata()) == [1 / 3, 1 / 2, 2 / 3]
    assert cli("sweep", "--profile", "1,2,2", "--step", "0.1", "--figure", tmp_path / "cli.svg").code == 0
    assert (tmp_path / "python.svg").read_bytes() == (tmp_path / "cli.svg").read_bytes()


def test_a_failed_drawing_leaves_the_earlier_file(tmp_path):
    pytest.importorskip("matplotlib")
    (tmp_path / "f.png").write_text("earlier")
    figure, (panel,) = new_figure()
    panel.set_title(r"$\nosuchsymbol$")
    with pytest.raises(ValueError, match="nosuchsymbol"):
        save_figure(figure, tmp_path / "f.png")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("key", ["color", "linestyle"])
def test_styles_differ_in_colour_and_in_dashes(key):
    assert len({line_style(index)[key] for index in range(8)}) == 8


def test_the_tables_need_neither_matplotlib_nor_sympy():
    code = (
        "import sys; from hetcdc_exact.cli import main; main(['reproduce', '--json']);"
        "sys.exit(any(name in sys.modules for name in ('matplotlib', 'sympy')))"
    )
    assert subprocess.run([sys.executable, "-c", code], stdout=subprocess.DEVNULL).returncode == 0


def test_capacities_are_a_profile(cli):
    data = cli("sweep", "--capacity", "2x2,4", "--replication", "1.5", "--json").json
    assert data["profile"] == ["3/8", "3/8", "3/4"]


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["--capacity", "2x16,64"], ""),
        (["-"], "name,capacity (GB),count\nsmall,16,2\nbig,64,1\n"),
        (["-"], '{"capacity": [16, 16, 64]}'),
        (["-"], "capacity,m\n1,16\n1,16\n1,64\n"),
    ],
)
def test_capacities_need_no_replication(cli, arguments, text):
    assert cli("sweep", *arguments, "--step", "0.002", "--json", stdin=text).json["profile"] == [
        "16",
        "16",
        "64",
    ]


def test_a_file_of_capacities_warns_once(cli):
    assert cli("sweep", "-", "--step", "0.1", stdin='{"capacity": [1, 2], "rack": 1}').err.count("rack") == 1


def test_every_format_shows_the_replication(cli):
    arguments = "sweep", "--profile", "1,2,4", "--from", "0.19", "--to", "0.19", "--w", "even"
    assert cli(*arguments, "--json").json["replications"] == ["133/100"]
    header, row = cli(*arguments, "--csv").out.splitlines()
    assert header == (
        "nodes,scale,average,even,kiamari,homogeneous,scale_decimal,average_decimal,even_decimal,"
        "kiamari_decimal,homogeneous_decimal,replication,replication_decimal"
    )
    assert row.endswith(",133/100,1.330000")
    for flag in ([], ["--markdown"], ["--latex"]):
        shown = cli(*arguments, "--least-load", *flag).out
        assert shown.count("sum m") == shown.count("1.33") == 2


def test_the_band_is_kiamaris_optimum_under_even_w_and_never_above_the_scheme(cli):
    result = sweep("1,2,2", step="0.1", assignments=["even", "shuffle"], least_load=True)
    assert result.least_loads["even"] == tuple((load, load) for load in result.curves["kiamari"])
    first, *bands = result.least_loads["shuffle"]
    assert first is None
    assert all(
        0 < low <= high <= x for (low, high), x in zip(bands, result.curves["shuffle"][1:], strict=True)
    )
    arguments = "sweep", "--profile", "1,2,2", "--step", "0.1", "--w", "shuffle"
    plain, banded = (cli(*arguments, *flag, "--csv").out.splitlines() for flag in ([], ["--least-load"]))
    for old, line in zip(plain, banded, strict=True):  # The band comes before the replication's two columns.
        assert line.split(",")[:-6] + line.split(",")[-2:] == old.split(",")
    assert banded[2].split(",")[-6:-4] == list(map(str, bands[0]))
    assert cli(*arguments, "--least-load", "--json").json["least_loads"]["shuffle"][1] == list(
        map(str, bands[0])
    )


def test_the_band_is_drawn_between_its_ends():
    pytest.importorskip("matplotlib")
    ends = {"even": ((F(1, 4), F(1, 2)), (F(1, 8), F(3, 8)))}
    figure = plot_sweep(replace(sweep("1,2,2", start="0.3", step="0.1"), least_loads=ends))
    (band,) = figure.axes[0].collections
    assert {y for _, y in band.get_paths()[0].vertices} == {1 / 8, 1 / 4, 3 / 8, 1 / 2}
    assert "Least load" in figure.legends[0].get_texts()[-1].get_text()
