"""The one call into HiGHS. It has limits on work and none on time, so every run gives the same answer.

A linear program stops after so many pivots or interior steps. One with whole variables stops after so many
turns of its search, which are counted here: HiGHS's own limit is on finished nodes, and a dive that raises a
variable by one at a time finishes none. The searches that its heuristics start cannot be counted, so each
whole variable is also kept near its fractional optimum, which bounds the depth of their dives.
"""

import warnings
from collections.abc import Collection, Mapping, Sequence
from importlib import import_module
from itertools import accumulate, count
from math import isfinite
from threading import Event, Thread
from typing import Any, NamedTuple

from hetcdc_exact._support.memory import ran_out

_SIMPLEX_ROWS = 2_500
"""Past this many rows, the interior-point method and a crossover reach a vertex sooner."""
_TURNS_PER_BRANCH = 10
"""A search that makes headway asks whether to stop about three times for each node."""
_REACH = 1_000
"""How far a whole variable may go from its fractional optimum. A dive that long takes under a second."""
_SMALLEST, _LARGEST = 1e-12, 1e15
"""HiGHS takes an entry of the matrix that is this small for 0, and refuses one that is this large."""
_SETTINGS = {
    "output_flag": False,
    "threads": 1,
    "small_matrix_value": _SMALLEST,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "ipm_iteration_limit": 200,
}


class SolverError(Exception):
    """HiGHS gave no usable answer. The message is the reason."""


class SolverMissingError(SolverError):
    """HiGHS cannot be loaded, so every program will fail. A user should be told."""


class SolverRangeError(SolverError):
    """The program has an entry that is too small or too large for HiGHS, which would solve another one."""


class Numeric(NamedTuple):
    """A program in floats. A row is its coefficients by column; bounds are pairs of a least and a most."""

    costs: Sequence[float]
    column_bounds: Sequence[tuple[float, float]]
    rows: Sequence[Mapping[int, float]]
    row_bounds: Sequence[tuple[float, float]]


class Answer(NamedTuple):
    objective: float
    values: list[float]
    multipliers: list[float]
    basic_columns: list[bool]
    basic_rows: list[bool]


def loaded() -> Any:
    """Return the module of HiGHS, or raise ``SolverMissingError``."""
    try:
        return import_module("highspy")
    except Exception as error:  # A broken library can raise anything as it loads.
        if ran_out(error):
            raise
        raise SolverMissingError(f"HiGHS cannot be imported ({error})") from None


def minimise(
    model: Numeric,
    *,
    whole: Collection[int] = (),
    branches: int = 0,
    start: Sequence[bool] | None = None,
    pivots: int = 50_000,
    drop_small: bool = False,
) -> Answer:
    """Solve ``model``, or raise ``SolverError``.

    Args:
        whole: the integer columns. The best point within ``branches`` nodes of the search is returned.
        start: the columns that begin as basic.
        pivots: the most steps of the simplex method.
        drop_small: whether tiny entries may be taken for 0, because the caller mends the answer.
    """
    highspy = loaded()
    smallest = 0 if drop_small else _SMALLEST
    if not all(smallest < abs(x) < _LARGEST for row in model.rows for x in row.values() if x):
        raise SolverRangeError(f"HiGHS takes only coefficients from {_SMALLEST:g} to {_LARGEST:g}")
    limits = {"mip_max_nodes": branches, "simplex_iteration_limit": pivots}
    try:
        if whole:
            model = _near(model, whole, _solved(highspy, model, (), None, limits).values)
        return _solved(highspy, model, whole, start, limits)
    except SolverError:
        raise
    except Exception as error:  # Whatever goes wrong in the solver costs only this one bound.
        if ran_out(error):
            raise
        # Callers pass over a program that has no answer. This is a fault, so the user must hear of it.
        warnings.warn(
            f"HiGHS failed with {error!r}. Results stay valid, but may be weaker; try a newer highspy",
            stacklevel=1,
        )
        raise SolverError(f"HiGHS failed with {error!r}") from error


def _near(model: Numeric, whole: Collection[int], centre: Sequence[float]) -> Numeric:
    bounds = list(model.column_bounds)
    for j in whole:
        bounds[j] = max(bounds[j][0], round(centre[j]) - _REACH), min(bounds[j][1], round(centre[j]) + _REACH)
    return model._replace(column_bounds=bounds)


def _solved(
    highspy: Any, model: Numeric, whole: Collection[int], start: Sequence[bool] | None, limits: dict[str, int]
) -> Answer:
    highs, statuses = highspy.Highs(), highspy.HighsBasisStatus
    large = len(model.rows) > _SIMPLEX_ROWS
    method = "ipm" if large and not whole and start is None else "choose"
    for option, setting in (limits | _SETTINGS | {"solver": method}).items():
        highs.setOptionValue(option, setting)
    if highs.passModel(_lp(highspy, model, whole)) == highspy.HighsStatus.kError:
        raise SolverRangeError("HiGHS refused the program's numbers")
    if start is not None:
        basis = highspy.HighsBasis()
        basis.col_status = [statuses.kBasic if basic else statuses.kLower for basic in start]
        basis.row_status = [statuses.kLower] * len(model.rows)
        highs.setBasis(basis)
    highs.HandleUserInterrupt = large or bool(whole)
    if whole:
        turns, most = count(), _TURNS_PER_BRANCH * (limits["mip_max_nodes"] + 1)
        highs.cbMipInterrupt.subscribe(lambda event: next(turns) > most and event.interrupt())
    _run(highs)
    status, info = highs.getModelStatus(), highs.getInfo()
    feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if status != highspy.HighsModelStatus.kOptimal and not (whole and feasible):
        raise SolverError(f"HiGHS stopped with the status '{highs.modelStatusToString(status).lower()}'")
    solution, basis = highs.getSolution(), highs.getBasis()
    answer = Answer(
        info.objective_function_value,
        list(solution.col_value),
        [] if whole else list(solution.row_dual),
        [kind == statuses.kBasic for kind in basis.col_status] if basis.valid else [],
        [kind == statuses.kBasic for kind in basis.row_status] if basis.valid else [],
    )
    if not all(map(isfinite, [answer.objective, *answer.values, *answer.multipliers])):
        raise SolverError("HiGHS returned a value that is not a number")
    return answer


def _run(highs: Any) -> None:
    """Run on a thread of its own, which leaves Ctrl-C working, and the caller's own use of HiGHS alone."""
    done = Event()
    errors: list[Exception] = []

    def run() -> None:
        try:
            highs.run()
        except Exception as error:
            errors.append(error)
        finally:
            done.set()

    try:
        Thread(target=run).start()
    except RuntimeError:  # Some versions of Python start no thread once the main one has ended.
        run()
    try:
        done.wait()
    finally:
        highs.cancelSolve()
        done.wait()
    if errors:
        raise errors[0]


def _lp(highspy: Any, model: Numeric, whole: Collection[int]) -> Any:
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(model.costs), len(model.rows)
    lp.col_cost_ = model.costs
    lp.col_lower_, lp.col_upper_ = ([bounds[end] for bounds in model.column_bounds] for end in (0, 1))
    lp.row_lower_, lp.row_upper_ = ([bounds[end] for bounds in model.row_bounds] for end in (0, 1))
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = [0, *accumulate(map(len, model.rows))]
    lp.a_matrix_.index_ = [j for row in model.rows for j in row]
    lp.a_matrix_.value_ = [x for row in model.rows for x in row.values()]
    if whole:
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if j in whole else kinds.kContinuous for j in range(lp.num_col_)]
    return lp
