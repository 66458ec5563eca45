"""The ``hetcdc-optimum`` formats. In a file, nodes and pools count from 1, and every rational is text.

Each format is the one before it with more kinds of evidence, and format 3 also allows a node that maps every
file, and a placement in place of m. A certificate is written in the earliest format that can hold it, so that
older releases can read it.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from hetcdc_exact._least_load.checker import EvidenceError
from hetcdc_exact._least_load.checker.common import Setting
from hetcdc_exact._least_load.checker.kinds import KINDS, EvidenceKind, Side, kind_of
from hetcdc_exact._least_load.checker.placement_stored import read_placement, write_placement
from hetcdc_exact._least_load.fields import MOST_DIGITS, Field
from hetcdc_exact._least_load.least import LeastLoad
from hetcdc_exact._numbers.text import fraction_text, quoted, short_text
from hetcdc_exact._placement.model import FileCounts, allocation_of
from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact._support.limits import MAX_FILE_BYTES, MAX_NODES, MAX_NUMBER_DIGITS, MAX_SCHEDULE_BYTES
from hetcdc_exact.assignment import ASSIGNMENTS, assignment_name, listed_shares, weights
from hetcdc_exact.cluster import Allocation, allocate_with_full_nodes, has_full_node
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.rational import to_vector

FORMATS = {1: "hetcdc-optimum/1", 2: "hetcdc-optimum/2", 3: "hetcdc-optimum/3"}
_FULL_NODES_FORMAT = 3
"""The first format in which an m may be 1."""
_PLACEMENT_FORMAT = 3


def stated_w(allocation: Allocation, w: tuple[Fraction, ...] | str) -> tuple[Fraction, ...] | str:
    """Return the shares; or their name if they are too long to list, as they can have millions of digits."""
    shares = weights(allocation, w)
    bits = shares.total.numerator.bit_length() + shares.total.denominator.bit_length()
    short = bits <= min(MAX_NUMBER_DIGITS, 10**7 // len(allocation.m))
    return listed_shares(shares) if short else w


def certificate_text(least: LeastLoad) -> str:
    """Write the evidence for both bounds, with one entry on each line, and confirm it as it will be read.

    A named w is written out if it is short, and if the evidence then gives the same bounds to the last digit.
    With a placement it stays a name, since trying both ways could double a long check.
    What could not be read back raises ``LimitError``.
    """
    allocation, w, _, _ = least._evidence
    if isinstance(w, str) and not least._given and not isinstance(listed := stated_w(allocation, w), str):
        with suppress(LimitError):
            text = _text(least, listed)
            if not _read_back(text).problems:
                return text
    text = _text(least, w)
    if problems := _read_back(text).problems:
        raise AssertionError(f"{problems[0]}; please report this input as a bug")
    return text


def _text(least: LeastLoad, w: tuple[Fraction, ...] | str) -> str:
    allocation, _, lower, upper = least._evidence
    below, above = kind_of("lower", lower), kind_of("upper", upper)
    given = least._given
    document = {
        "format": FORMATS[max(below.first_format, above.first_format, _first_format(allocation))],
        **(write_placement(given.counts, given.nodes) if given else {"m": allocation.m}),
        "w": w,
        "lower": least.lower,
        "upper": least.upper,
        "lower_evidence": {"kind": below.name} | below.write(lower),
        "upper_evidence": {"kind": above.name} | above.write(upper),
    }
    limit = MAX_SCHEDULE_BYTES if given else MAX_FILE_BYTES
    if len(text := _laid_out(document, "") + "\n") > limit:
        raise LimitError(f"the certificate would be larger than {limit >> 20} MiB, which is the limit")
    return text


def _read_back(text: str) -> "Confirmation":
    try:
        with collector_paused():
            return _confirm(Field(json.loads(text), ""), try_names=False)
    except LimitError as error:
        raise LimitError(f"the certificate is not written, as it could not be read back: {error}") from None


def _first_format(allocation: Allocation) -> int:
    return _FULL_NODES_FORMAT if has_full_node(allocation) else 1


def _laid_out(value: Any, indent: str) -> str:
    inner = indent + "  "
    if type(value) is int:  # A placement can have a million, and ``json.dumps`` is slow to start.
        return str(value)
    if value and isinstance(value, dict):
        lines = [f'{inner}"{key}": {_laid_out(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if value and isinstance(value, list) and isinstance(value[0], dict):
        return (
            "[\n" + ",\n".join(inner + json.dumps(x, default=fraction_text) for x in value) + f"\n{indent}]"
        )
    return json.dumps(value, default=fraction_text)


class Confirmation(NamedTuple):
    """What a certificate shows. A bound is None unless its evidence gives exactly the stated value."""

    allocation: Allocation
    w: tuple[Fraction, ...] | str
    lower: Fraction | None
    upper: Fraction | None
    problems: tuple[str, ...]
    every_w: bool
    """Whether ``lower`` is confirmed for every function assignment. ``upper`` is always for ``w``."""
    placement: FileCounts | None = None
    """If there is one, both bounds are for this placement alone, and ``lower`` is no bound for its m."""


def confirm(document: object, label: str = "the certificate") -> Confirmation:
    """Check a parsed certificate. One that is malformed or past a limit raises ``InputError``."""
    try:
        return _confirm(Field(document, ""), try_names=True)
    except InputError as error:
        raise type(error)(f"{label}: {error}") from None


def _confirm(top: Field, *, try_names: bool) -> Confirmation:
    """With ``try_names``, a bound that rounds w may also be the one that it gives with w under its name."""
    version = _version(top["format"].text())
    allocation, placement = _cluster(top, version)
    if version < _first_format(allocation):
        raise InputError(f"a node maps every file, which needs the format {FORMATS[_FULL_NODES_FORMAT]}")
    w = assignment_name(top["w"].value) or to_vector([x.text() for x in top["w"].items(MAX_NODES)], "w")
    setting = Setting(allocation, w, weights(allocation, w), placement)
    bounds = [_stated_bound(top, side, version, placed=placement is not None) for side in ("lower", "upper")]
    values, problems = {}, []
    for bound in bounds:
        try:
            values[bound.kind.side] = _confirmed_value(bound, setting, try_names=try_names)
        except EvidenceError as error:
            problems.append(str(error))
    every_w = bounds[0].kind.every_w and "lower" in values
    lower, upper = values.get("lower"), values.get("upper")
    return Confirmation(allocation, w, lower, upper, tuple(problems), every_w, placement)


def _cluster(top: Field, version: int) -> tuple[Allocation, FileCounts | None]:
    """Read m, or a placement that gives it. A certificate with both is refused."""
    shared = ("format", "w", "lower", "upper", "lower_evidence", "upper_evidence")
    if "placement" not in top.value:
        top.only(*shared, "m")
        return allocate_with_full_nodes([x.text() for x in top["m"].items(MAX_NODES)]), None
    if version < _PLACEMENT_FORMAT:
        raise InputError(f"it has a placement, which needs the format {FORMATS[_PLACEMENT_FORMAT]}")
    top.only(*shared, "nodes", "placement")
    placement, nodes = read_placement(top)
    return allocation_of(placement, nodes), placement


def _version(name: str) -> int:
    for version, known in FORMATS.items():
        if name == known:
            return version
    *earlier, last = FORMATS.values()
    raise InputError(f"the format is {quoted(name)}, and this version reads {', '.join(earlier)} and {last}")


class _StatedBound(NamedTuple):
    kind: EvidenceKind[Any]
    evidence: object
    claim: Fraction | str
    """A closed form can be too long to read back quickly, so a long claim stays text."""

    def is_claimed(self, value: Fraction) -> bool:
        return self.claim == (fraction_text(value) if isinstance(self.claim, str) else value)


def _stated_bound(top: Field, side: Side, version: int, *, placed: bool) -> _StatedBound:
    """Read one bound and its evidence. Refuse a kind that the format lacks, and keys that the kind lacks."""
    evidence, claim = top[f"{side}_evidence"], top[side]
    fitting = (kind for kind in KINDS if kind.for_placement == placed)
    allowed = {kind.name: kind for kind in fitting if kind.side == side and kind.first_format <= version}
    kind = allowed[evidence["kind"].one_of(allowed)]
    evidence.only("kind", *kind.keys)
    long = len(claim.text()) > MOST_DIGITS
    return _StatedBound(kind, kind.read(evidence), claim.text() if long else claim.number())


def _confirmed_value(bound: _StatedBound, setting: Setting, *, try_names: bool) -> Fraction:
    """Return the claimed value if the evidence gives exactly that, and otherwise raise ``EvidenceError``."""
    kind, evidence, claim = bound
    try:
        value = kind.check(setting, evidence)
    except EvidenceError as error:
        raise EvidenceError(f"the {kind.side} bound's evidence fails: {error}") from None
    if bound.is_claimed(value):
        return value
    # A stored certificate may list a w whose bound was rounded under its name. Either rounding is sound.
    for named in _under_its_names(setting) if try_names and kind.rounds_w else ():
        if bound.is_claimed(other := kind.check(named, evidence)):
            return other
    stated = quoted(claim) if isinstance(claim, str) else short_text(claim, 80)
    raise EvidenceError(
        f"the {kind.side} bound is stated as {stated}, but its evidence gives {short_text(value, 80)}"
    )


def _under_its_names(setting: Setting) -> Iterator[Setting]:
    """If w is a list, generate the same setting for each named assignment that is exactly that list."""
    if isinstance(setting.w, str):
        return
    for name in ASSIGNMENTS:
        try:
            shares = weights(setting.allocation, name)
        except InputError:  # The assignment is not defined for this m, or is past a limit.
            continue
        if shares != setting.shares and all(shares.share(k) == w_k for k, w_k in enumerate(setting.w)):
            yield setting._replace(w=name, shares=shares)
