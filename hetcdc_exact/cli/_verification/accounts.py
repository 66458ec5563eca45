"""The main results in words, read from ``proofs/in_words``."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any


@dataclass(frozen=True)
class Account:
    """A result as a paper would state it, and its proof in words."""

    name: str
    claims: list[str]
    """The claims that it states, the chief one first."""
    summary: str
    statement: str
    proof: str
    related: str = ""
    """Other authors' work that bears on the result."""

    @property
    def anchor(self) -> str:
        return f"result-{self.claims[0]}"


@dataclass(frozen=True)
class Chapter:
    setting: str
    accounts: list[Account]


@cache
def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((files("hetcdc_exact.proofs") / "in_words" / f"{name}.toml").read_text("utf-8"))


def chapter(name: str) -> Chapter:
    """The results of the paper (``"paper"``), or ours (``"beyond"``)."""
    data = _read(name)
    return Chapter(data["setting"], [Account(**each) for each in data["result"]])


def sentences() -> dict[str, str]:
    """What was found, in one plain sentence, by the id of each main result and each erratum."""
    return _read("findings")


def errata_notes() -> dict[str, str]:
    """What to do about an erratum, by its id."""
    return dict(_read("errata")["notes"])


def slips() -> dict[str, str]:
    """What is amiss at a place of the paper, where no claim is refuted."""
    return {slip["where"]: slip["says"] for slip in _read("errata")["slip"]}
