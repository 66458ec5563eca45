"""The call into HiGHS: its limits on work, and the failures that it names."""

import subprocess
import sys
from math import inf

import pytest

from hetcdc_exact._solvers import highs
from hetcdc_exact._solvers.highs import Numeric, SolverError, SolverMissingError, SolverRangeError, minimise


def at_least_one(coefficient):
    return Numeric([1, 1], [(0, inf)] * 2, [{0: coefficient, 1: 1}], [(1, inf)])


@pytest.mark.parametrize("coefficient", [1e-12, -1e-20, 1e15, float("nan")])
def test_an_entry_that_highs_would_drop_or_refuse_is_an_error(coefficient):
    with pytest.raises(SolverRangeError, match="coefficients"):
        minimise(at_least_one(coefficient))


def test_a_caller_may_allow_tiny_entries_to_be_dropped():
    assert minimise(at_least_one(1e-20), drop_small=True).values == [0, 1]


@pytest.mark.parametrize("error", ["ImportError", "OSError"])
def test_a_library_that_cannot_load_is_named(monkeypatch, tmp_path, error):
    (tmp_path / "highspy.py").write_text(f"raise {error}('no libhighs')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "highspy", raising=False)
    with pytest.raises(SolverMissingError, match="no libhighs"):
        minimise(at_least_one(1))


def test_a_whole_variable_stays_near_its_fractional_optimum():
    # y is x/5000 + 1/2, so x must go from 0 to 2500 before y is whole.
    model = Numeric([1, 0], [(0, inf)] * 2, [{0: -1, 1: 5000}], [(2500, 2500)])
    assert minimise(model, whole={1}, branches=9).values == [2500, 1]
    with pytest.raises(SolverError, match="infeasible"):
        minimise(model, whole={0, 1}, branches=9)


def test_the_turns_of_a_search_are_counted(monkeypatch):
    weights = [101, 157, 211, 251, 307, 359]
    model = Numeric([1] * 6, [(0, inf)] * 6, [dict(enumerate(weights))], [(5_021, 5_021)])
    assert minimise(model, whole=range(6), branches=10_000).objective > 0
    monkeypatch.setattr(highs, "_TURNS_PER_BRANCH", -1)
    with pytest.raises(SolverError, match=r"stopped with the status .*interrupt"):
        minimise(model, whole=range(6), branches=10_000)


def test_the_least_load_is_found_in_a_thread_that_outlives_the_main_one():
    code = """
import threading
def late():
    threading.main_thread().join()
    from hetcdc_exact import least_load
    print(least_load("1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24"))
threading.Thread(target=late).start()
"""
    assert "exact=True" in subprocess.check_output([sys.executable, "-c", code], text=True)


def test_the_planner_does_not_hide_a_fault_of_the_library(cli, monkeypatch):
    monkeypatch.setattr("highspy.Highs.run", lambda self: self.newer_method())
    run = cli("plan", "--m", "1/5,1/3,1/3,1/2", "--scheme", "best", "--files", 99)
    (warning,) = run.err.splitlines()
    assert run.code == 0 and warning.startswith("warning: HiGHS failed with") and "newer_method" in warning
