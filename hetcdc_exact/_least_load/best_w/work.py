"""The limit on the work of a search that solves many programs."""

from hetcdc_exact._solvers.linear import LinearProgram, Vertex, solve

_SQUARE_ROWS = 1_000
"""A program of n rows takes about as long as n + n²/1000 rows of small programs do."""


class Work:
    """Counts the programs that are solved, by their sizes, so that every run stops at the same one."""

    def __init__(self, limit: int) -> None:
        self.limit, self.done = limit, 0

    @property
    def left(self) -> bool:
        return self.done < self.limit

    def solve(self, program: LinearProgram) -> Vertex:
        """Solve a program, or raise ``SolverError``. It counts either way."""
        rows = len(program.rows)
        self.done += rows + rows * rows // _SQUARE_ROWS
        return solve(program)
