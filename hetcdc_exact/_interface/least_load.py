"""The public ``least_load``. Its placement may be a schedule, which ``_least_load`` knows nothing of."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from hetcdc_exact._least_load import least
from hetcdc_exact._least_load.least import PROGRAM_BUDGET, LeastLoad
from hetcdc_exact.cluster import Cluster
from hetcdc_exact.errors import InputError, InputTypeError
from hetcdc_exact.rational import Number, Vector

if TYPE_CHECKING:
    from hetcdc_exact.schedule import AnyPlacement


def least_load(
    m: Cluster | None = None,
    w: Vector | Mapping[Any, Number] | None = None,
    *,
    placement: "AnyPlacement | None" = None,
    budget: int = PROGRAM_BUDGET,
    progress: Callable[[str], object] | None = None,
) -> LeastLoad:
    """Return bounds on L*(m, w), the least load of any scheme. Both are confirmed in exact arithmetic.

    L*(m, w) is the infimum of the load over all numbers of files and functions, and all valid schemes in
    which node k maps at most the share m_k of the files and reduces the share w_k of the functions. Where
    Σm = r is whole and w is near enough to proportional to m, L* = (1 − Σ w_k·m_k)/r.

    Args:
        m: the computation loads. A node may map every file, though the paper's formulas do not allow it.
        w: the function assignment, or the name of one. With ``"best"``, the w with the least load is
            searched for too: the result's ``w`` is the best found, and ``lower`` holds for every w.
            By default it is even, or the schedule's own if the placement is a schedule.
        placement: in place of m, where the files are. The bounds are then for that placement only. It is a
            `Schedule`, the path of a schedule file or of a CSV, a mapping from each file to its nodes, or a
            list of each file's nodes. Files and nodes are numbers from 1, or names; w may then also be a
            mapping from each node to its share, and may not be ``"best"``.
        budget: the size of the largest linear program to solve; with 0, none is. It also bounds how many
            are solved for ``"best"``.
        progress: called with a line of text as each long step begins.

    Raises:
        InputError: if m, w or the placement is not valid, or the budget is negative.
        LimitError: if the budget is over 500,000, or a placement has over 200 nodes or 1,000,000 files.

    Examples:
        >>> least_load(["1/5", "1/3", "1/3", "1/2"], ["1/8", "1/4", "1/6", "11/24"])
        LeastLoad(
            lower=7337/14280 (~0.513796),
            upper=7337/14280 (~0.513796),
            exact=True,
            paper_load=4171/7260 (~0.574518),
        )
        >>> best = least_load("3/5,2/3,11/15", "best")
        >>> best.exact, str(best.upper), [str(w_k) for w_k in best.w]
        (True, '4/27', ['0', '4/9', '5/9'])
        >>> least_load(placement={"a": [1, 2], "b": [1, 3], "c": [2, 3], "d": [3]})
        LeastLoad(lower=7/24, upper=7/24, exact=True, paper_load=None)
    """
    if progress is not None and not callable(progress):
        raise InputTypeError("progress must be a function that takes a line of text, or None")
    if placement is None:
        if m is None:
            raise InputTypeError("give m, the share of the files that each node maps, or a placement")
        return least.least_load(m, "even" if w is None else w, budget=budget, progress=progress)
    if m is not None:
        raise InputError("give either m or a placement, not both: m is read off the placement")
    from hetcdc_exact._least_load.placed.search import placed_least_load
    from hetcdc_exact.schedule import read_placement

    size, given = least.checked_budget(budget), read_placement(placement)
    return placed_least_load(given.placement, given.assignment(w), size, progress)
