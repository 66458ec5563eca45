"""Assertions whose failure shows the configuration, expected and actual, and the command behind expected."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from math import isfinite
from numbers import Integral, Rational, Real
from typing import Any

from hetcdc_exact._numbers.text import decimal_text, list_text, quoted, short_text
from hetcdc_exact.assignment import function_assignment
from hetcdc_exact.cluster import Cluster, allocate
from hetcdc_exact.errors import InputError
from hetcdc_exact.load import communication_load
from hetcdc_exact.rational import Number, Vector, to_fraction, to_integer
from hetcdc_exact.schedule import AnySchedule, as_schedule, check_schedule
from hetcdc_exact.sizes import min_files, min_functions
from hetcdc_exact.testing._excess import excess_lines

TOLERANCE = 1e-9
"""The relative error allowed in a floating-point result, unless another is given."""

_MOST_PROBLEMS = 6
NODES_IN_FULL = 12
"""Up to this many nodes, a message or a test's id lists every node."""
_LONGEST_LINE = 400


def assert_load(actual: object, m: Cluster, w: Vector, *, tolerance: float = TOLERANCE) -> None:
    """Assert that `actual` is Theorem 1's load: exactly, or within a relative `tolerance` if it is a float.

    Args:
        actual: The result of the code under test.
        m: The share of the files that each node maps.
        w: The share of the functions that each node reduces, or an assignment's name, such as `even`.
        tolerance: The relative error allowed in a floating-point result.

    Raises:
        AssertionError: If it is wrong. The message shows the expected and the actual result.

    Examples:
        >>> assert_load(Fraction(1, 3), "3x2/3", "even")
        Traceback (most recent call last):
        AssertionError: the load is wrong
          m         2/3,2/3,2/3
          w         1/3,1/3,1/3
          expected  1/4 = 0.250000000000
          actual    1/3 = 0.333333333333
          oracle    hetcdc load --m 2/3,2/3,2/3 --w 1/3,1/3,1/3
    """
    __tracebackhide__ = True
    m = allocate(m)
    w = function_assignment(m, w)
    if rows := _difference(actual, communication_load(m, w), tolerance):
        raise failure("the load is wrong", m.m, w, rows, "load")


def assert_min_files(actual: object, m: Cluster, *, tolerance: float = TOLERANCE) -> None:
    """Assert that `actual` is the least N: exactly, or within a relative `tolerance` if it is a float.

    Args:
        actual: The result of the code under test.
        m: The share of the files that each node maps.
        tolerance: The relative error allowed in a floating-point result.

    Raises:
        AssertionError: If it is wrong. The message shows the expected and the actual result.

    Examples:
        >>> assert_min_files(39930, "1/5,1/3,1/3,1/2")
    """
    __tracebackhide__ = True
    m = allocate(m)
    if rows := _difference(actual, min_files(m), tolerance):
        raise failure("the least N is wrong", m.m, None, rows, "sizes")


def assert_min_functions(actual: object, m: Cluster, w: Vector, *, tolerance: float = TOLERANCE) -> None:
    """Assert that `actual` is the least Q: exactly, or within a relative `tolerance` if it is a float.

    Args:
        actual: The result of the code under test.
        m: The share of the files that each node maps.
        w: The share of the functions that each node reduces, or an assignment's name, such as `even`.
        tolerance: The relative error allowed in a floating-point result.

    Raises:
        AssertionError: If it is wrong. The message shows the expected and the actual result.

    Examples:
        >>> assert_min_functions(20, "1/5,1/3,1/3,1/2", "shuffle")
    """
    __tracebackhide__ = True
    m = allocate(m)
    w = function_assignment(m, w)
    if rows := _difference(actual, min_functions(m, w), tolerance):
        raise failure("the least Q is wrong", m.m, w, rows, "sizes")


def assert_placement(actual: Iterable[Iterable[Hashable]], m: Cluster, files: int) -> None:
    """Assert that `actual` is the paper's allocation (10) of N `files`.

    Files may bear any labels. What must agree is how many files each exact set of nodes maps.

    Args:
        actual: For each node, the files that it maps.
        m: The share of the files that each node maps.
        files: N.

    Raises:
        AssertionError: If it is wrong. The message names a file, a node or a set of nodes.
        InputError: If N is not a multiple of the least N.

    Examples:
        >>> assert_placement(["ab", "cd"], "1/2,1/2", 4)
    """
    __tracebackhide__ = True
    allocation, N = allocate(m), to_integer(files, "the number of files", least=1)
    if N % (least := min_files(allocation)):
        raise InputError(f"the paper's placement needs N to be a multiple of {short_text(least)}")

    def wrong(what: str, expected: object, found: object) -> AssertionError:
        rows = [("N", str(N)), ("expected", str(expected)), ("actual", str(found))]
        return failure(f"the placement is wrong: {what}", allocation.m, None, rows, f"plan --files {N}")

    try:
        held = [set(labels) for labels in actual]
    except TypeError:
        raise wrong("its type", "a collection of files for each node", quoted(actual)) from None
    if len(held) != len(allocation.m):
        raise wrong("the number of nodes", len(allocation.m), len(held))
    labels = set().union(*held)
    if len(labels) != N and (numbering := _numbering(labels, N)):
        span = f"files {numbering[0]} to {numbering[-1]}"
        for k, mapped in enumerate(held, 1):
            if strays := [n for n in mapped if n not in numbering]:
                raise wrong(
                    f"node {k} maps file {strays[0]}, which does not exist", span, f"{len(labels)} files"
                )
        missed = next(n for n in numbering if n not in labels)
        raise wrong(f"no node maps file {missed}", f"{span} are all mapped", f"{len(labels)} of them are")
    for k, (mapped, load) in enumerate(zip(held, allocation.m, strict=True), 1):
        if len(mapped) != load * N:
            raise wrong(f"the number of files that node {k} maps", load * N, len(mapped))
    found = Counter(tuple(k for k, mapped in enumerate(held) if label in mapped) for label in labels)
    due: Counter[tuple[int, ...]] = Counter()
    for part in allocation.sub_batches():
        due[tuple(sorted((part.owner, *part.shared_with)))] += int(part.size * N)
    for nodes in sorted(due | found):
        if found[nodes] != due[nodes]:
            names = ", ".join(str(k + 1) for k in nodes[:20]) + ", ..." * (len(nodes) > 20)
            raise wrong(f"the number of files at exactly the nodes {{{names}}}", due[nodes], found[nodes])


def _numbering(labels: set[Any], N: int) -> range | None:
    """The numbers that the N files seem to bear, from 0 or from 1, if their labels are whole numbers."""
    if not all(isinstance(label, Integral) for label in labels):
        return None
    from_0, from_1 = (sum(start <= label < start + N for label in labels) for start in (0, 1))
    if 2 * max(from_0, from_1) <= len(labels):  # Most are outside both, so they are names.
        return None
    return range(N) if from_0 >= from_1 else range(1, N + 1)


def assert_schedule(
    actual: AnySchedule, *, m: Cluster | None = None, w: Vector | None = None, load: Number | None = None
) -> None:
    """Assert that a schedule of any scheme is valid. Each keyword adds a check.

    Warnings of keys that are ignored are passed on.

    Args:
        actual: A schedule in any form that `check_schedule` accepts.
        m: No node may map more than its share of the files.
        w: The shares of the functions that the nodes must reduce.
        load: The load that it must have.

    Raises:
        AssertionError: If a check fails. The message lists the problems. If `load` is Theorem 1's and the
            schedule sends more, it lists the groups of nodes that send too much.
        InputError: If the schedule is not well formed.

    Examples:
        >>> from hetcdc_exact.schedule import plan
        >>> assert_schedule(plan("3x2/3"), m="3x2/3", load="1/4")
    """
    __tracebackhide__ = True
    schedule = as_schedule(actual)
    m = None if m is None else allocate(m)
    report = check_schedule(schedule, m=m, w=w)
    rows = [("N, Q", f"{schedule.files}, {schedule.functions}")]
    if report.problems:
        headline = "the schedule is not valid"
        rows += [("expected", "no problems")]
        rows += _listed("actual", [problem.text for problem in report.problems])
    elif load is not None and (difference := _difference(report.load, to_fraction(load, "load"), 0)):
        headline = "the schedule is valid, but its load is wrong"
        rows += difference
        if m and report.w and report.load > to_fraction(load, "load") == report.ideal_load:
            rows += _listed("too much", excess_lines(schedule, m, report.w))
    else:
        return
    command = f"plan --files {schedule.files} --functions {schedule.functions}"
    raise failure(headline, m.m if m else None, report.w, rows, command)


def _listed(label: str, lines: list[str]) -> list[tuple[str, str]]:
    """The first few lines as rows of a failure, under one label."""
    shown = lines[:_MOST_PROBLEMS] + ["and more"] * (len(lines) > _MOST_PROBLEMS)
    return [("" if i else label, line) for i, line in enumerate(shown)]


def is_floating(value: object) -> bool:
    """Whether a result is of a type that rounds: a float of Python, NumPy, mpmath or sympy, or a Decimal."""
    return isinstance(value, Real | Decimal) and not isinstance(value, Rational)


def _whole_list(vector: Sequence[Fraction]) -> str | None:
    """The list, unless it is too long to read."""
    bits = sum(x.numerator.bit_length() + x.denominator.bit_length() for x, _ in groupby(vector))
    if bits >= 4 * _LONGEST_LINE:
        return None
    return text if len(text := list_text(vector, in_full=NODES_IN_FULL)) <= _LONGEST_LINE else None


def failure(
    headline: str,
    m: Sequence[Fraction] | None,
    w: Sequence[Fraction] | None,
    rows: Sequence[tuple[str, str]],
    command: str,
) -> AssertionError:
    """The error for a mismatch. `command` is the part of the ``hetcdc`` command line before m and w."""
    lines, options = [], []
    for name, vector in (("m", m), ("w", w)):
        if vector:
            text = _whole_list(vector)
            start = ",".join(short_text(value) for value in vector[:4])
            lines.append((name, text or f"{start},... ({len(vector):,} nodes)"))
            options.append(f"--{name} {text or 'LIST'}")
    for label, text in rows:
        lines.append((label, text if len(text) <= _LONGEST_LINE else f"{text[:_LONGEST_LINE]}..."))
    lines += [("oracle", " ".join(["hetcdc", command, *options]))] if m else []
    return AssertionError(headline + "".join(f"\n  {label:<10}{text}" for label, text in lines))


def check_tolerance(tolerance: float) -> None:
    if not 0 <= tolerance < 1:
        raise InputError(f"tolerance is a relative error, at least 0 and below 1, not {quoted(tolerance)}")


def _difference(actual: Any, expected: Fraction | int, tolerance: float) -> list[tuple[str, str]]:
    """The lines that show how `actual` differs from `expected`; none if it does not."""
    check_tolerance(tolerance)
    if is_floating(actual):
        if isfinite(actual) and abs(Fraction(float(actual)) - expected) <= Fraction(tolerance) * expected:
            return []
        found = f"{actual} (a float; the relative tolerance is {tolerance})"
    else:
        try:
            value = to_fraction(actual)
        except InputError:
            found = f"{quoted(actual)}, which is not a number"
        else:
            if value == expected:
                return []
            found = _number(value)
            if abs(value - expected) * 10**9 < expected:
                found += f" (off by {decimal_text(value - expected, 3)}; exact results must be equal)"
    return [("expected", _number(expected)), ("actual", found)]


def _number(value: Fraction | int) -> str:
    return short_text(value, 200) + ("" if value.denominator == 1 else f" = {decimal_text(value, 12)}")
