"""The four compared schemes, by name."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from hetcdc_exact._text import quoted
from hetcdc_exact.baselines import _kiamari, _li, _woolsey
from hetcdc_exact.baselines._kiamari import Placement
from hetcdc_exact.baselines._model import NotApplicableError, Scheme, Shares
from hetcdc_exact.cluster import Cluster, allocate
from hetcdc_exact.errors import InputError, InputTypeError
from hetcdc_exact.rational import to_integer
from hetcdc_exact.schedule._model import Schedule

_SCHEMES: dict[str, tuple[Callable[[Shares], Scheme], Callable[[Shares], Schedule] | None]] = {
    _li.NAME: (_li.scheme, _li.schedule),
    _kiamari.NAME: (_kiamari.scheme, _kiamari.schedule),
    _woolsey.SINGLE: (_woolsey.single_scheme, _woolsey.single_schedule),
    _woolsey.CASCADED: (_woolsey.cascaded_scheme, None),
}

BASELINES = tuple(_SCHEMES)
"""The names of the schemes that Xu and Tao compare with."""


def baseline(name: str, m: Cluster) -> Scheme:
    """The exact load, assignment and least N and Q of one of `BASELINES`.

    Raises `NotApplicableError` if the scheme is not defined for m.

    >>> scheme = baseline("kiamari", ["3/5", "2/3", "11/15"])
    >>> scheme.load, scheme.min_files, scheme.min_functions
    (Fraction(1, 6), 15, 3)
    """
    return _SCHEMES[_known(name)][0](allocate(m).m)


def why_not_applicable(name: str, m: Cluster) -> str | None:
    """Why one of `BASELINES` is not defined for m, or None if it is.

    >>> why_not_applicable("kiamari", ["1/2"] * 4)
    'it needs exactly 3 nodes, not 4'
    >>> why_not_applicable("woolsey", ["1/2"] * 4) is None
    True
    """
    try:
        baseline(name, m)
    except NotApplicableError as error:
        return error.reason
    return None


def baseline_schedule(name: str, m: Cluster) -> Schedule:
    """Every XOR of the scheme `li`, `kiamari` or `woolsey`, at its least N and Q.

    >>> baseline_schedule("li", ["2/3"] * 3)
    <Schedule: 3 nodes, 3 files, 3 functions, 3 messages, 3 symbols, load 1/6>
    """
    build = _SCHEMES[_known(name)][1]
    if build is None:
        raise InputError(
            f'the scheme "{name}" sends linear combinations, which an XOR schedule cannot hold; '
            "count_cascaded_load confirms its load instead"
        )
    return build(allocate(m).m)


def search_placements(m: Cluster, *, files: int | None = None) -> Placement:
    """The cheapest way to place N files on three nodes with the even assignment, by trying every one.

    This is the witness for Kiamari et al.'s formula. `files` is N, by default the least that the scheme
    needs.

    >>> search_placements(["1/2"] * 3).load, search_placements(["1/2"] * 3, files=2).load
    (Fraction(5, 12), Fraction(1, 2))
    """
    loads = allocate(m).m
    N = (
        _kiamari.scheme(loads).min_files
        if files is None
        else to_integer(files, "the number of files", least=1)
    )
    return _kiamari.search(loads, N)


def count_cascaded_load(m: Cluster) -> Fraction:
    """The load of `woolsey-cascaded`, counted over every intermediate value: the witness for its formula.

    >>> count_cascaded_load(["1/6"] * 6 + ["1/3"] * 6)
    Fraction(19, 36)
    """
    return _woolsey.cascaded_count(allocate(m).m)


def _known(name: str) -> str:
    if not isinstance(name, str):
        raise InputTypeError(f"a scheme's name is a string, not {quoted(name)}")
    if name not in _SCHEMES:
        raise InputError(f"there is no scheme {quoted(name)}; the schemes are {', '.join(BASELINES)}")
    return name
