"""A result is never lost because progress or a warning could not be shown."""

import errno
import io
import json
import os
import subprocess
import sys
from contextlib import redirect_stderr

import pytest

from hetcdc_exact.cli import main

# Each writes to standard error before it writes its last file, which is named last.
COMMANDS = [
    "load --m 3x2/3 --json -o result.xlsx",
    "sizes --m 3x2/3 --json -o result.xlsx",
    "optimum --m 3x2/3 --coq least --certificate result.json",
    "plan --m 3x2/3 -o result.xlsx",
    "compare --m 3x2/3 --csv -o result.xlsx",
    "sweep --m 1,2 --figure sweep.svg -o result.csv",
    "reproduce --points points.csv -o result.json",
    "search corollary-2 --budget 100 --workers 1 -o result.json",
    "prove L_A>=0 --json -o result.xlsx",
    "verify total-below-nodes --coq replay -o result.json",
    "check {stored}/format-1-pieces.json --json -o result.xlsx",
]


class Full(io.StringIO):
    refused = False

    def write(self, text):
        self.refused = True
        raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[0])
def test_every_command_writes_its_file(command, stored, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arguments = [word.format(stored=stored) for word in command.split()]
    with redirect_stderr(Full()) as stream:
        assert main(arguments) == 0
    assert stream.refused and (tmp_path / arguments[-1]).stat().st_size


def run_with_stderr(fault, *arguments):
    """Run ``hetcdc`` with a standard error that has this fault, and return its status."""
    command = [sys.executable, "-m", "hetcdc_exact", *arguments]
    if fault != "no reader":
        return subprocess.call(["sh", "-c", f'exec "$@" {fault}', "sh", *command])
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        return subprocess.call(command, stdout=pipe, stderr=pipe)


@pytest.mark.parametrize("fault", ["no reader", "2>&-", "2>/dev/full", "2</dev/null"])
def test_the_status_is_that_of_the_work(fault, tmp_path):
    path = tmp_path / "warned-of.xlsx"
    assert run_with_stderr(fault, "load", "--m", "3x2/3", "--json", "-o", path) == 0
    assert json.loads(path.read_text())["load"] == "1/4"
    assert run_with_stderr(fault, "load", "--no-such-flag") == 2
