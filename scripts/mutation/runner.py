"""Runs tests against mutants, each in a forked process that ends at the first failure.

mutmut's own runner leaves out decorated functions and constants, which is most of the laws. This one collects
the tests once and notes which lines each reaches. For a mutant it then forks, swaps the code of one function,
and runs only the tests that reach the faulty statement. For a fault that takes effect on import, such as
in a constant, it imports the package afresh.
"""

from __future__ import annotations

import gc
import importlib
import os
import pickle
import resource
import signal
import sys
import time
import traceback
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.machinery import SourceFileLoader
from types import CodeType, FunctionType
from typing import Any, NoReturn

import coverage
import pytest
from hypothesis import Phase, settings

from scripts.mutation.mutants import ROOT, Mutant

SURVIVED = ""
"""The outcome of a mutant that no test caught. Any other outcome names what caught it."""
Record = Callable[[Mutant, str], None]

_SLOWDOWN, _GRACE_SECONDS = 4, 0.5  # a test that needs this much more CPU time than usual is taken to hang
_IMPORT_SECONDS = 5
_MEMORY_BYTES = 3 << 30  # a mutant may build a list or a number without end
_SLOW_IMPORTS = ("hypothesis.strategies", "numpy", "sympy")
_OPTIONS = ("-p", "no:cacheprovider", "--assert=plain", "-qq", "--no-header")


class RunError(Exception):
    """The run itself went wrong, so it says nothing of the mutants."""


def run(mutants: Sequence[Mutant], sources: Mapping[str, str], tests: Sequence[str], record: Record) -> None:
    """Call `record` with each mutant and its outcome. `sources` has the text of each mutated file."""
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    for name in _SLOW_IMPORTS:
        importlib.import_module(name)
    gc.freeze()
    left = _in_child(lambda: _pytest(tests, _Swapper(mutants, sources, record)))
    if left is None:
        raise RunError("the tests could not be run")
    for mutant in left.mutants:
        record(mutant, _outcome(_import_afresh, mutant, sources[mutant.file], tests, left.seconds))


_reply_to = -1  # in a forked process, the pipe to its parent


def _reply(result: object) -> NoReturn:
    """End this forked process at once, and give `result` to its parent."""
    sys.stdout.flush()
    with os.fdopen(_reply_to, "wb") as pipe:
        pickle.dump(result, pipe)
    os._exit(0)


def _in_child(work: Callable[[], object]) -> Any:
    """What `work` returns or replies in a forked process, or None if that is killed."""
    global _reply_to
    reading, writing = os.pipe()
    sys.stdout.flush()
    if not (child := os.fork()):
        _reply_to = writing
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
        try:
            _reply(work())
        except RunError as error:
            _reply(error)
        except BaseException:
            _reply(RunError(traceback.format_exc()))
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        data = pipe.read()
    os.waitpid(child, 0)
    result = pickle.loads(data) if data else None
    if isinstance(result, RunError):
        raise result
    return result


def _outcome(attempt: Callable[..., str], *arguments: object) -> str:
    outcome = _in_child(lambda: attempt(*arguments))
    return "the time limit" if outcome is None else str(outcome)


def _pytest(tests: Sequence[str], plugin: object) -> NoReturn:
    pytest.main([*_OPTIONS, "--capture=no", *tests], plugins=[plugin])
    raise RunError(f"pytest could not collect {' '.join(tests)}")


class _FirstFailure:
    """A pytest plugin that replies with the name of the first test to fail, before any report is made."""

    def pytest_collection(self) -> None:
        settings.register_profile("unshrunk", settings(), phases=(Phase.explicit, Phase.generate))
        settings.load_profile("unshrunk")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> None:
        if call.excinfo is not None:
            _reply(item.nodeid)

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(self) -> tuple[str, str, str]:
        return "", "", ""  # no row of dots

    def run_tests(self, items: Sequence[pytest.Item], seconds: Mapping[str, float]) -> str:
        for item, following in zip(items, [*items[1:], None], strict=False):
            signal.setitimer(signal.ITIMER_PROF, _SLOWDOWN * seconds.get(item.nodeid, 0) + _GRACE_SECONDS)
            item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
        return SURVIVED


@dataclass(frozen=True)
class _Left:
    """The mutants that need a new import, and the usual CPU time of each test."""

    mutants: list[Mutant]
    seconds: dict[str, float]


class _Swapper(_FirstFailure):
    """Tries every mutant that is inside a function, in place of pytest's loop over the tests."""

    def __init__(self, mutants: Sequence[Mutant], sources: Mapping[str, str], record: Record) -> None:
        self.mutants, self.sources, self.record = mutants, sources, record
        self.files = {str(ROOT / file): file for file in sources}
        self.imports = self._start_tracing()

    def pytest_runtestloop(self, session: pytest.Session) -> None:
        self.imports.stop()
        on_import = {
            file: set(self.imports.get_data().lines(path) or ()) for path, file in self.files.items()
        }
        if session.testsfailed or not session.items:
            return
        self.functions = {
            (self.files[f.__code__.co_filename], f.__code__.co_qualname): f
            for f in gc.get_objects()
            if type(f) is FunctionType and f.__code__.co_filename in self.files
        }
        self.caches = [
            value
            for name, module in list(sys.modules.items())
            if name.startswith("hetcdc_exact")
            for value in vars(module).values()
            if hasattr(type(value), "cache_clear")
        ]
        self._forget()
        gc.freeze()
        survey = _in_child(lambda: self._survey(session.items))
        if not isinstance(survey, tuple):
            _reply(RunError(f"{survey} fails with no fault put in"))
        reaching, seconds = survey
        items = {item.nodeid: item for item in session.items}
        catches: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        left = []
        for mutant in self.mutants:
            tests = {test for line in mutant.lines for test in reaching[mutant.file].get(line, ())}
            # First the tests that have caught the most in this function for their cost, then the quickest.
            caught = catches[mutant.file, mutant.scope]
            order = sorted(tests, key=lambda test: (-caught[test] / seconds[test], seconds[test], test))
            swappable = mutant.in_function and (mutant.file, mutant.scope) in self.functions
            outcome = SURVIVED
            if swappable and order:
                outcome = _outcome(self._swap_and_test, mutant, [items[test] for test in order], seconds)
                caught[outcome] += 1
            if outcome == SURVIVED and (not swappable or on_import[mutant.file].intersection(mutant.lines)):
                left.append(mutant)
            else:
                self.record(mutant, outcome)
        _reply(_Left(left, seconds))

    def _start_tracing(self) -> coverage.Coverage:
        tracer = coverage.Coverage(data_file=None, config_file=False, include=list(self.files))
        tracer.set_option("run:disable_warnings", ["no-data-collected"])
        tracer.start()
        return tracer

    def _forget(self) -> None:
        """Empty the package's caches, which would answer in place of the code under test."""
        for cached in self.caches:
            cached.cache_clear()

    def _survey(self, items: Sequence[pytest.Item]) -> tuple[dict[str, Any], dict[str, float]]:
        """Run the tests with no fault. Returns the tests that reach each line, by file, and their times."""
        tracer, seconds = self._start_tracing(), {}
        for item, following in zip(items, [*items[1:], None], strict=True):
            self._forget()
            tracer.switch_context(item.nodeid)
            start = time.process_time()
            item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
            seconds[item.nodeid] = (
                time.process_time() - start + time.get_clock_info("process_time").resolution
            )
        tracer.stop()
        data = tracer.get_data()
        return {file: dict(data.contexts_by_lineno(path)) for path, file in self.files.items()}, seconds

    def _swap_and_test(self, mutant: Mutant, items: list[pytest.Item], seconds: dict[str, float]) -> str:
        module = compile(mutant.apply(self.sources[mutant.file]), str(ROOT / mutant.file), "exec")
        faulty = next(code for code in _nested_code(module) if code.co_qualname == mutant.scope)
        self.functions[mutant.file, mutant.scope].__code__ = faulty
        return self.run_tests(items, seconds)


def _nested_code(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested_code(constant)


class _Importer(_FirstFailure):
    """Runs all the tests, quickest first, after the faulty file has been imported."""

    def __init__(self, seconds: Mapping[str, float]) -> None:
        self.seconds = seconds

    @pytest.hookimpl(tryfirst=True)
    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            _reply(f"the import of {report.nodeid}")

    def pytest_runtestloop(self, session: pytest.Session) -> None:
        items = sorted(session.items, key=lambda item: self.seconds.get(item.nodeid, 0))
        _reply(self.run_tests(items, self.seconds))


def _import_afresh(mutant: Mutant, source: str, tests: Sequence[str], seconds: Mapping[str, float]) -> str:
    path = str(ROOT / mutant.file)
    faulty = compile(mutant.apply(source), path, "exec")
    usual = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        return faulty if loader.path == path else usual(loader, name)

    SourceFileLoader.get_code = get_code  # type: ignore[method-assign,assignment]
    signal.setitimer(signal.ITIMER_PROF, _IMPORT_SECONDS)
    try:
        importlib.import_module(mutant.file.removesuffix(".py").removesuffix("/__init__").replace("/", "."))
    except Exception:
        return "its own import"
    _pytest(tests, _Importer(seconds))
