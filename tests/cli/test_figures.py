"""A figure file depends on no setting of matplotlib, and any name can stand in it."""

import os
import subprocess
import sys

import pytest

from hetcdc_exact.schedule import plan, plot_plan

SETTINGS = {"text.usetex": True, "font.size": 30, "savefig.bbox": "tight", "axes.facecolor": "black"}


@pytest.mark.parametrize(
    "command",
    [
        "plan --m 2x1/2 --figure",
        pytest.param("sweep --m 1,2 --figure", marks=pytest.mark.slow),
        pytest.param("sizes --m 2x1/2 --trade-off --figure", marks=pytest.mark.slow),
        pytest.param("reproduce --figure-1", marks=pytest.mark.slow),
        pytest.param("reproduce --figure-2", marks=pytest.mark.slow),
    ],
)
def test_settings_change_no_figure_and_are_left_as_they_were(cli, tmp_path, command):
    import matplotlib

    usual, other = tmp_path / "usual.svg", tmp_path / "other.svg"
    assert cli(*command.split(), usual).code == 0
    with matplotlib.rc_context(SETTINGS):
        assert cli(*command.split(), other).code == 0
        assert all(matplotlib.rcParams[key] == value for key, value in SETTINGS.items())
    assert usual.read_bytes() == other.read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["module://not_installed.backend_inline", "no-such-backend", "tkagg"])
def test_the_environment_changes_no_figure(cli, tmp_path, backend):
    arguments = ["plan", "-q", "--m", "2x1/2", "--figure"]
    cli(*arguments, tmp_path / "usual.png")
    (tmp_path / "matplotlibrc").write_text("".join(f"{key}: {value}\n" for key, value in SETTINGS.items()))
    command = [sys.executable, "-m", "hetcdc_exact", *arguments, "other.png"]
    environment = os.environ | {"MPLBACKEND": backend}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "wrote other.png\n")
    assert (tmp_path / "usual.png").read_bytes() == (tmp_path / "other.png").read_bytes()


def test_names_that_the_font_lacks_get_one_plain_warning(cli, tmp_path):
    run = cli("plan", "-", "--figure", tmp_path / "plan.pdf", stdin="name,m\n节点甲,1/2\n节点乙,1/2\n")
    warning, wrote = run.err.splitlines()
    assert run.code == 0 and warning.startswith("warning: the figure's font") and wrote.startswith("wrote")


def test_a_long_name_is_marked_and_keeps_both_ends(recwarn):
    names = ["compute-europe-west-rack-12-node-07", "Ωμέγα-Жук-$é$".ljust(24, "x")]
    labels = plot_plan(plan("2x1/2"), names=names).axes[0].get_yticklabels()
    assert [label.get_text() for label in labels] == ["compute-euro…-12-node-07  1", f"{names[1]}  2"]
    assert not [warning for warning in recwarn if "font" in str(warning.message)]
