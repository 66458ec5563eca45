"""A ready test class for someone else's implementation of the scheme."""

from __future__ import annotations

import re
import shlex
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from time import monotonic
from typing import Any

import pytest
from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis.strategies import SearchStrategy

from hetcdc_exact._numbers.text import list_text, quoted
from hetcdc_exact._support import regimes
from hetcdc_exact.errors import InputError, InputTypeError
from hetcdc_exact.load import communication_load
from hetcdc_exact.rational import to_integer
from hetcdc_exact.schedule import as_schedule
from hetcdc_exact.strategies import SIZED_REGIMES, Configuration, configurations
from hetcdc_exact.testing import _assertions as assertions
from hetcdc_exact.testing._cases import CASES, case
from hetcdc_exact.testing._simplest import simpler_than

_PLUGIN = "pytest_hetcdc_exact"
_MOST_FUNCTIONS = 12
_PAIRS, _PAIRS_WITH_FILES = 30, 8
"""How many small m, and as many w, are paired to find a simpler failure. Building a schedule is slower."""
_SIMPLIFYING_SECONDS = 20
"""Very slow code keeps the failure that it has by then. Whether a test fails never depends on this."""
_COMMANDS = {"load": "load", "min_files": "sizes", "min_functions": "sizes"}


def conformance_suite(
    *,
    load: Callable[[list[Fraction], list[Fraction]], Any] | None = None,
    min_files: Callable[[list[Fraction]], Any] | None = None,
    min_functions: Callable[[list[Fraction], list[Fraction]], Any] | None = None,
    placement: Callable[[list[Fraction], int], Any] | None = None,
    schedule: Callable[[list[Fraction], list[Fraction], int, int], Any] | None = None,
    tolerance: float = assertions.TOLERANCE,
    same_load: bool = True,
    examples: int = 100,
    max_nodes: int = 12,
    max_files: int = 300,
) -> type:
    """A pytest class with one test for each function given. Bind it to a name that starts with ``Test``.

    Each test tries random configurations, the named `CASES`, and some from every regime, and judges the
    results by the matching `assert_*` function. m and w are lists of `Fraction`, with the nodes in any order.

    Args:
        load: Called as `load(m, w)`; it must return Theorem 1's load.
        min_files: Called as `min_files(m)`; it must return the least N.
        min_functions: Called as `min_functions(m, w)`; it must return the least Q.
        placement: Called as `placement(m, N)`; it must return each node's files.
        schedule: Called as `schedule(m, w, N, Q)`; it must return a valid schedule within m and w.
        tolerance: The relative error allowed in a floating-point result.
        same_load: Whether a schedule must have Theorem 1's load. Pass False for another scheme.
        examples: The number of random configurations. Each regime adds a twentieth as many, and two.
        max_nodes: The largest K. Lower it if your code takes 2^K steps.
        max_files: The largest N for a placement or a schedule.

    Raises:
        InputError: If no function is given, or an option is out of range.

    Examples:
        >>> from hetcdc_exact import communication_load
        >>> TestLoad = conformance_suite(load=communication_load)
        >>> [name for name in dir(TestLoad) if name.startswith("test")]
        ['test_load']
    """
    assertions.check_tolerance(tolerance)
    options = _Options(
        tolerance,
        same_load,
        to_integer(examples, "examples", least=1),
        to_integer(max_nodes, "max_nodes", least=2),
        to_integer(max_files, "max_files", least=2),
    )
    functions: dict[str, Callable[..., Any] | None] = {
        "load": load,
        "min_files": min_files,
        "min_functions": min_functions,
        "placement": placement,
        "schedule": schedule,
    }
    tests = {}
    for kind, function in functions.items():
        if function is not None:
            if not callable(function):
                raise InputTypeError(f"{kind} must be a function, not {quoted(function)}")
            tests[f"test_{kind}"] = _test(_Subject(kind, function, options))
    if not tests:
        raise InputError(f"give at least one function to test: {', '.join(functions)}")
    # The class belongs to the caller's module, since pytest can be set to pass over imported tests.
    return type("TestConformance", (), {**tests, "__module__": sys._getframe(1).f_globals.get("__name__")})


@dataclass(frozen=True)
class _Options:
    tolerance: float
    same_load: bool
    examples: int
    max_nodes: int
    max_files: int


class _MismatchError(Exception):
    """A failed configuration. All failures have this one type, so that Hypothesis shrinks across them."""

    def __init__(self, config: Configuration, error: AssertionError) -> None:
        self.config, self.error = config, error


@dataclass
class _Subject:
    """One function under test."""

    kind: str
    function: Callable[..., Any]
    options: _Options

    @property
    def needs_files(self) -> bool:
        return self.kind in ("placement", "schedule")

    @property
    def needs_w(self) -> bool:
        return self.kind not in ("min_files", "placement")

    def search(self) -> None:
        """Raise the simplest mismatch that can be found, if there is any."""
        try:
            self._find_mismatch()
        except _MismatchError as mismatch:
            self._try_simpler(mismatch.config)
            raise

    def _try_simpler(self, failed: Configuration) -> None:
        deadline = monotonic() + _SIMPLIFYING_SECONDS
        pairs = _PAIRS_WITH_FILES if self.needs_files else _PAIRS
        for config in simpler_than(failed, pairs=pairs, vary_w=self.needs_w, far=not self.needs_files):
            if monotonic() > deadline:
                return
            if not self.needs_files or config.files <= self.options.max_files:
                self.check(config)

    def _find_mismatch(self) -> None:
        # Random cases come first, since only Hypothesis can shrink a case of many nodes.
        strategies = self._strategies()
        self._explore(next(strategies), self.options.examples)
        for config in CASES.values():
            small = config.files <= self.options.max_files and config.functions <= 3 * _MOST_FUNCTIONS
            if len(config.m) <= self.options.max_nodes and (small or not self.needs_files):
                self.check(config)
        for strategy in strategies:
            self._explore(strategy, 2 + self.options.examples // 20)

    def check(self, config: Configuration) -> None:
        try:
            if self.needs_files:
                # Twice the least sizes catch code that ignores its N or Q.
                for scale in (1, 2) if 2 * config.files <= self.options.max_files else (1,):
                    self._check_concrete(config, scale * config.files, scale * config.functions)
            else:
                self._check_number(config)
        except AssertionError as error:
            raise _MismatchError(config, error) from None

    def _strategies(self) -> Iterator[SearchStrategy[Configuration]]:
        most = self.options.max_nodes
        if not self.needs_files:
            yield configurations(max_nodes=min(most, 8))
            for name, regime in regimes.TABLE.items():
                if regime.least_nodes <= most:
                    yield configurations(regime=name, max_nodes=min(most, max(8, regime.least_nodes)))
            if most > 8:
                yield configurations(min_nodes=9, max_nodes=most)
            return
        for name in SIZED_REGIMES:
            try:
                yield configurations(
                    regime=name,
                    max_nodes=min(most, 6),
                    max_files=self.options.max_files,
                    max_functions=_MOST_FUNCTIONS,
                )
            except InputError:
                continue  # This regime needs more nodes or files than the user allows.

    def _explore(self, strategy: SearchStrategy[Configuration], examples: int) -> None:
        @settings(
            max_examples=examples,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate, Phase.shrink],
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
        @given(strategy)
        def holds(config: Configuration) -> None:
            if not (_is_extreme(config) and self._uses_floats):
                self.check(config)

        holds()

    @cached_property
    def _uses_floats(self) -> bool:
        probe = CASES["two-nodes"]
        try:
            return self.kind == "load" and assertions.is_floating(self._call(probe))
        except AssertionError:
            return False

    def _call(self, config: Configuration, *sizes: int) -> Any:
        try:
            return self.function(list(config.m), *([list(config.w)] if self.needs_w else []), *sizes)
        except Exception as error:
            raise self._failure(
                "your function raised an error", config, sizes, "a result", repr(error)
            ) from error

    def _failure(
        self, headline: str, config: Configuration, sizes: tuple[int, ...], expected: str, actual: str
    ) -> AssertionError:
        rows = [(", ".join("NQ"[: len(sizes)]), ", ".join(map(str, sizes)))] if sizes else []
        rows += [("expected", expected), ("actual", actual)]
        flags = [f"--{flag} {size}" for flag, size in zip(("files", "functions"), sizes, strict=False)]
        command = " ".join([_COMMANDS.get(self.kind, "plan"), *flags])
        return assertions.failure(headline, config.m, config.w if self.needs_w else None, rows, command)

    def _check_number(self, config: Configuration) -> None:
        result, tolerance = self._call(config), self.options.tolerance
        if self.kind == "load":
            assertions.assert_load(result, config.m, config.w, tolerance=tolerance)
        elif self.kind == "min_files":
            assertions.assert_min_files(result, config.m, tolerance=tolerance)
        else:
            assertions.assert_min_functions(result, config.m, config.w, tolerance=tolerance)

    def _check_concrete(self, config: Configuration, N: int, Q: int) -> None:
        if self.kind == "placement":
            assertions.assert_placement(self._call(config, N), config.m, N)
            return
        try:
            schedule = as_schedule(self._call(config, N, Q))
        except InputError as error:
            raise self._failure(
                "the schedule is malformed", config, (N, Q), "a schedule", str(error)
            ) from None
        due, found = (len(config.m), N, Q), (len(schedule.nodes), schedule.files, schedule.functions)
        if found != due:
            raise self._failure("the schedule's K, N and Q are wrong", config, (N, Q), str(due), str(found))
        load = communication_load(config.m, config.w) if self.options.same_load else None
        assertions.assert_schedule(schedule, m=config.m, w=config.w, load=load)


def _is_extreme(config: Configuration) -> bool:
    """Whether some load is so near 0 or 1 that floats lose it, through no fault of the formula."""
    return any(0 < min(load, 1 - load) <= regimes.TINY for load in config.m)


def _test(subject: _Subject) -> Callable[..., None]:
    def test(self: object, request: pytest.FixtureRequest) -> None:
        __tracebackhide__ = True
        chosen = request.config.getoption("--hetcdc-case", None)
        try:
            if chosen:
                subject.check(case(*chosen.split(":", 1)))
            else:
                subject.search()
            return
        except _MismatchError as mismatch:
            config, error = mismatch.config, mismatch.error
        lists = (config.m, config.w) if subject.needs_w else (config.m,)
        text = ":".join(list_text(values, in_full=assertions.NODES_IN_FULL) for values in lists)
        raise AssertionError(f"{error}\n  {'rerun':<10}{_rerun_command(request, text)}") from error.__cause__

    return test


def _rerun_command(request: pytest.FixtureRequest, configuration: str) -> str:
    """The command that runs this one test on one configuration, from where pytest was started."""
    path, start = request.node.path, request.config.invocation_params.dir
    place = (path.relative_to(start) if path.is_relative_to(start) else path).as_posix()
    test = _shell_word(f"{place}::{request.node.nodeid.partition('::')[2]}")
    plugin = "" if request.config.pluginmanager.has_plugin(_PLUGIN) else f" -p {_PLUGIN}"
    return f"python -m pytest{plugin} {test} --hetcdc-case={configuration}"


def _shell_word(text: str) -> str:
    """Quote a word in the way that sh and cmd.exe share. The latter takes single quotes for text."""
    if re.fullmatch(r"[\w./:-]+", text):
        return text
    return shlex.quote(text) if sys.platform != "win32" and re.search(r'["$`\\!]', text) else f'"{text}"'
