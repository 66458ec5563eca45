"""The four schemes that Xu and Tao compare with: each one's formula, and its schedule at a given N and Q."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from hetcdc_exact._numbers.text import quoted
from hetcdc_exact._schemes import kiamari, li, woolsey
from hetcdc_exact._schemes.cascaded import scheme as cascaded
from hetcdc_exact._schemes.shared.construction import Construction
from hetcdc_exact._schemes.shared.scheme import NotApplicableError, Scheme, Shares
from hetcdc_exact.errors import InputError, InputTypeError

__all__ = ["BASELINES", "ENTRIES", "Construction", "NotApplicableError", "Scheme", "construct", "formula"]


class Entry(NamedTuple):
    """All that the rest of the package knows of a baseline."""

    formula: Callable[[Shares], Scheme]
    """Given m, its load, its w and its least N and Q, or a `NotApplicableError`."""
    construct: Callable[[Scheme, int, int, int | None], Construction]
    """Given that result, N, Q and the most pieces of a value, its schedule."""
    title: str
    """What a plan calls its design."""
    assignment: str
    """The name of the w in its formula: one of `ASSIGNMENTS`, or a new word if the w is its own."""


ENTRIES = {
    li.NAME: Entry(li.formula, li.construct, "Li et al.'s scheme", "even"),
    kiamari.NAME: Entry(kiamari.formula, kiamari.construct, "Kiamari et al.'s scheme", "even"),
    woolsey.NAME: Entry(woolsey.formula, woolsey.construct, "Woolsey et al.'s lattice", "woolsey"),
    cascaded.NAME: Entry(
        cascaded.formula, cascaded.construct, "Woolsey et al.'s cascaded lattice", "cascaded"
    ),
}

BASELINES = tuple(ENTRIES)
"""The names of the schemes that Xu and Tao compare with."""


def formula(name: str, m: Shares) -> Scheme:
    """The load, the assignment and the least N and Q of one of `BASELINES`."""
    if not isinstance(name, str):
        raise InputTypeError(f"a scheme's name is a string, not {quoted(name)}")
    if name not in ENTRIES:
        raise InputError(f"there is no scheme {quoted(name)}; the schemes are {', '.join(BASELINES)}")
    return ENTRIES[name].formula(m)


def construct(
    name: str, m: Shares, files: int | None = None, functions: int | None = None, *, pieces: int | None = None
) -> Construction:
    """One of `BASELINES` at N `files` and Q `functions`, by default the least that it needs.

    A value is cut into at most `pieces` pieces. `NotApplicableError` is raised if the scheme is not defined
    for m, or cannot be rounded to these sizes.
    """
    scheme = formula(name, m)
    N, Q = files or scheme.min_files, functions or scheme.min_functions
    return ENTRIES[name].construct(scheme, N, Q, pieces)
