"""Linear programs with named rows and variables, and HiGHS to solve them. Nothing here is trusted."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import isfinite
from typing import Any, NamedTuple, TypeAlias

from hetcdc_exact._optimum.elimination import solve_equations

Name: TypeAlias = Any
Terms: TypeAlias = Mapping[Name, Fraction | int]

_EXACT_STEPS = 400_000
_ITERATIONS = 100_000
_SIMPLEX_ROWS = 2_500
"""Past this many rows, the interior-point method and a crossover reach a vertex sooner."""


class SolverError(Exception):
    """HiGHS gave no usable answer. The message is the reason."""


class Row(NamedTuple):
    terms: Terms
    bound: Fraction | int
    equal: bool


@dataclass
class LinearProgram:
    """Minimise the sum of ``costs`` over variables that are at least 0, subject to ``rows``."""

    costs: dict[Name, Fraction | int] = field(default_factory=dict)
    rows: dict[Name, Row] = field(default_factory=dict)
    whole: set[Name] = field(default_factory=set)
    """The variables that must be whole numbers."""

    def require(
        self, name: Hashable, terms: Terms, bound: Fraction | int = 0, *, equal: bool = False
    ) -> None:
        """Add the row ``terms`` ≥ ``bound``, or ``terms`` = ``bound``."""
        self.rows[name] = Row(terms, bound, equal)


@dataclass(frozen=True)
class Vertex:
    """What HiGHS found. Values that are 0 are left out."""

    program: LinearProgram
    objective: float
    values: dict[Name, float]
    multipliers: dict[Name, float]
    basic: list[Name]
    tight: list[Name]

    def primal(self) -> dict[Name, Fraction]:
        """Return the exact values of the variables, or rounded ones if those take too much work."""
        rows = [self.program.rows[name] for name in self.tight]
        equations = [({j: x for j, x in row.terms.items() if j in self.values}, row.bound) for row in rows]
        return (equations and solve_equations(equations, _EXACT_STEPS)) or _rounded(self.values)

    def dual(self) -> dict[Name, Fraction]:
        """Return the exact multipliers of the rows, or rounded ones if those take too much work."""
        columns: dict[Name, dict[Name, Fraction | int]] = {j: {} for j in self.basic}
        for name in self.multipliers:
            for j, x in self.program.rows[name].terms.items():
                if j in columns:
                    columns[j][name] = x
        equations = [(terms, self.program.costs.get(j, 0)) for j, terms in columns.items()]
        return solve_equations(equations, _EXACT_STEPS) or _rounded(self.multipliers)


def _rounded(values: Mapping[Name, float]) -> dict[Name, Fraction]:
    return {name: Fraction(round(x * 10**18), 10**18) for name, x in values.items()}


def solve(program: LinearProgram, *, branches: int = 200) -> Vertex:
    """Solve a program on one thread, within limits on work and none on time, so that runs agree.

    With whole variables, the best point within ``branches`` nodes of the search is returned, in ``values``.
    """
    try:
        import highspy
    except ImportError as error:
        raise SolverError(f"HiGHS cannot be imported ({error})") from None
    columns = {name: j for j, name in enumerate(program.costs)}
    starts, indices, entries = [0], [], []
    for row in program.rows.values():
        indices += [columns.setdefault(name, len(columns)) for name in row.terms]
        entries += map(float, row.terms.values())
        starts.append(len(indices))
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(columns), len(program.rows)
    lp.col_cost_ = [float(program.costs.get(name, 0)) for name in columns]
    lp.col_lower_, lp.col_upper_ = [0.0] * len(columns), [highspy.kHighsInf] * len(columns)
    lp.row_lower_ = [float(row.bound) for row in program.rows.values()]
    lp.row_upper_ = [float(row.bound) if row.equal else highspy.kHighsInf for row in program.rows.values()]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = starts, indices, entries
    if program.whole:
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if name in program.whole else kinds.kContinuous for name in columns]
    highs = highspy.Highs()
    settings = {
        "output_flag": False,
        "parallel": "off",
        "small_matrix_value": 1e-12,
        "primal_feasibility_tolerance": 1e-9,
        "dual_feasibility_tolerance": 1e-9,
        "simplex_iteration_limit": _ITERATIONS,
        "ipm_iteration_limit": 200,
        "mip_max_nodes": branches,
        "solver": "ipm" if len(program.rows) > _SIMPLEX_ROWS and not program.whole else "choose",
    }
    for option, setting in settings.items():
        highs.setOptionValue(option, setting)
    highs.passModel(lp)
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if status != highspy.HighsModelStatus.kOptimal and not (program.whole and feasible):
        raise SolverError(f"HiGHS stopped with the status '{highs.modelStatusToString(status).lower()}'")
    solution, basis = highs.getSolution(), highs.getBasis()
    values, multipliers = list(solution.col_value), [] if program.whole else list(solution.row_dual)
    if not all(map(isfinite, values + multipliers)):
        raise SolverError("HiGHS returned a value that is not a number")
    basic = highspy.HighsBasisStatus.kBasic
    statuses = (basis.col_status, basis.row_status) if basis.valid else ((), ())
    return Vertex(
        program,
        info.objective_function_value,
        {name: x for name, x in zip(columns, values, strict=True) if x},
        {name: y for name, y in zip(program.rows, multipliers, strict=False) if y},
        [name for name, kind in zip(columns, statuses[0], strict=False) if kind == basic],
        [name for name, kind in zip(program.rows, statuses[1], strict=False) if kind != basic],
    )
