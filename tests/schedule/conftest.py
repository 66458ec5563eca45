import json
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def stored():
    """The folder of schedule files that every release must open. Never edit them; add new ones."""
    return Path(__file__).parent / "data"


@pytest.fixture
def document(stored):
    """Li et al.'s scheme for three nodes, each value in two pieces, as a dictionary to be edited."""
    return json.loads((stored / "format-1-pieces.json").read_text())
