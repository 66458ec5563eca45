"""Progress is shown only for long work, and never on standard output."""

import sys

import pytest

from hetcdc_exact._support import progress
from hetcdc_exact.cli import _progress
from hetcdc_exact.cli._commands import COMMANDS


def work(monkeypatch, seconds, **options):
    """Report once for each of these readings of the clock."""
    monkeypatch.setattr(_progress, "monotonic", iter([0, *seconds]).__next__)
    with _progress.showing_progress(**options):
        for done in range(len(seconds)):
            progress.report("fitting [red]", done, len(seconds))


def test_short_or_quiet_work_shows_nothing(monkeypatch, capsys):
    work(monkeypatch, [0.1, 1.9])
    work(monkeypatch, [10, 20], quiet=True)
    progress.report("nobody listens", 1, 2)
    assert capsys.readouterr() == ("", "")


def test_a_log_gets_a_line_every_two_seconds(monkeypatch, capsys):
    work(monkeypatch, [1, 2.5, 3, 5])
    assert capsys.readouterr() == ("", " 25%  fitting [red]\n 75%  fitting [red]\n")


def test_a_terminal_gets_a_bar(monkeypatch, capsys):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    work(monkeypatch, [0, 1], at_once=True)
    out, err = capsys.readouterr()
    assert not out and "fitting [red]" in err and "━" in err and "50%" in err


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_takes_q(cli, command):
    assert "-q, --quiet" in cli(command, "--help").out


@pytest.mark.parametrize(
    "command",
    [
        "compare --m 13x1/2 --files 2",
        "sizes --m 1/2,1/2,1/2 --trade-off",
        "search corollary-2 --budget 200 --workers 1",
    ],
)
def test_q_silences_progress_and_changes_no_result(cli, command):
    loud, quiet = cli(*command.split()), cli(*command.split(), "-q")
    assert loud.err and not quiet.err
    assert (quiet.code, quiet.out) == (0, loud.out)
