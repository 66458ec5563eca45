"""The lines that the docs give a referee, read from the docs themselves."""

import re
import subprocess
from pathlib import Path

DOCS = Path(__file__).parents[3] / "docs"
AXIOMS = {"sig_forall_dec", "sig_not_dec", "functional_extensionality_dep", "classic"}


def block(page, start):
    """The one block of code on a page that starts with these words."""
    blocks = re.findall(r"(?ms)^```\w+\n(.*?)^```$", (DOCS / page).read_text("utf-8"))
    (found,) = (text for text in blocks if text.startswith(start))
    return found


def run(folder, command):
    """The exit status of a shell command, and all that it printed."""
    done = subprocess.run(
        ["sh", "-c", command], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    return done.returncode, done.stdout


def check_by_hand(folder, page="coq.md"):
    """Save the script in a folder, and run it there as the page does."""
    (folder / "check.sh").write_text(block("coq.md", "set -e"))
    return run(folder, block(page, "sh check.sh"))


def axioms(output):
    return set(re.findall(r"(?m)^(\S+)(?: :|\n  :)", output))


def proved(output):
    return set(re.findall(r"(?m)^proved: (\S+)$", output))


def statements_in(text):
    """The statements of a file of ours, found with no help from Coq."""
    return set(re.findall(r"(?m)^Definition (\w+) : Prop :=", text))
