"""The search itself: cut a budget into climbs, run them somewhere, and keep the best."""

import multiprocessing
import pickle
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from dataclasses import dataclass
from fractions import Fraction

from hetcdc_exact._logic.trusted.expressions import Expr
from hetcdc_exact._numbers.text import Displayed, decimal_text, quoted
from hetcdc_exact._support.cores import usable_cores
from hetcdc_exact._support.limits import MAX_NODES
from hetcdc_exact._worst_case import executors
from hetcdc_exact._worst_case.classes import Witness, with_shares
from hetcdc_exact._worst_case.climb import Candidate, Climb, Task
from hetcdc_exact._worst_case.problem import Bound, Inequality, Objective, Quantity, Screen
from hetcdc_exact._worst_case.simplify import complexity
from hetcdc_exact._worst_case.space import Space
from hetcdc_exact._worst_case.targets import find_target
from hetcdc_exact.errors import InputError, InputTypeError, LimitError
from hetcdc_exact.rational import Number, to_fraction, to_integer

# These two refuse a slip of the keyboard. They are far above what a search needs.
MAX_BUDGET = 10**12
MAX_WORKERS = 256
_WINDOWS_WORKERS = 61  # A process pool there refuses more.


@dataclass(frozen=True)
class _Defaults:
    """The settings for one kind of target.

    ``climb_steps`` is the length of each climb. Longer climbs get nearer to a local maximum, and shorter ones
    try more starting points.
    """

    budget: int
    max_nodes: int
    climb_steps: int


# An id, or a function with a screen. A step is a cheap estimate, so it affords many steps and many nodes.
SCREENED = _Defaults(budget=400_000, max_nodes=10_000, climb_steps=5000)
# A function with no screen. Every step is exact, and costs more with each node.
UNSCREENED = _Defaults(budget=20_000, max_nodes=12, climb_steps=1000)
# A statement in the notation. It is estimated, but more slowly than an id.
STATEMENT = _Defaults(budget=20_000, max_nodes=10_000, climb_steps=2500)
_LONG_CLIMB = 12_500  # for a statement with no estimate, where one cluster can take a hundred steps


@dataclass(frozen=True, repr=False)
class SearchResult(Displayed):
    """The worst case that a search found. The true worst case may be worse."""

    ratio: Fraction
    """The exact ratio at ``witness``."""
    witness: Witness
    held: bool | None
    """Whether ``ratio`` is within the bound, or None if there is no bound. True is evidence, not proof."""
    cases: int
    """The steps whose cluster met the hypotheses."""
    steps: int
    """The steps of the budget that were taken."""
    budget: int
    complete: bool
    """False if the search was interrupted, or is still running."""

    def _shown(self) -> dict[str, object]:
        return {"ratio": self.ratio, "decimal": self.decimal} | super()._shown()

    @property
    def decimal(self) -> str:
        """``ratio`` to six places, rounded down."""
        return decimal_text(self.ratio, 6, rounding="down")


def search(
    target: str | Expr | Quantity | Inequality,
    *,
    given: Sequence[Expr] = (),
    bound: Number | None = None,
    screen: Screen | None = None,
    vary_w: bool = False,
    min_nodes: int = 2,
    max_nodes: int | None = None,
    budget: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[SearchResult], object] | None = None,
) -> SearchResult:
    """Search the clusters m for the largest value of a ratio.

    Ctrl-C returns the best result so far, with ``complete`` False.

    Args:
        target: One of ``SEARCH_IDS``; a ratio or an inequality in ``hetcdc_exact.proofs.notation``; an
            ``Inequality``; or a function of m (a tuple of ``Fraction``, ascending) that returns a
            ``Fraction`` or an ``int``, or None where its hypotheses do not hold. The ratio of an inequality
            is left/right, or 1 + left - right where a side is not positive.
        given: Hypotheses, for a target in the notation.
        bound: The constant that the ratio should not exceed. It takes the place of an id's own.
        screen: A fast estimate of your function from a tuple of ``NodeClass``. It steers the search, which
            can then afford thousands of nodes. The result is still exact.
        vary_w: Search assignments too. Your function then takes m and w.
        min_nodes: The least K.
        max_nodes: The largest K: by default 12 for a function with no screen, and else 10,000. A statement
            that is costly on large clusters has a lower limit of its own, such as 200 with ``L_star``.
        budget: The steps to take: by default 400,000 for an id or with a screen, and else 20,000. A step
            tries one cluster, but a costly statement takes several for each.
        seed: With the arguments above it fixes the result, wherever the search runs.
        workers: A number of local processes, by default one for each core. The search runs in this process
            if it is 1, if the target cannot be pickled, or if this process may not start others.
        executor: Any ``concurrent.futures`` executor, in place of local processes.
        progress: Called with the best result so far, each time a part of the work ends.

    Raises:
        InputError: If an argument is not valid, no cluster met the hypotheses, or the workers were lost.

    Examples:
        >>> result = search("remark-1", max_nodes=50, budget=500)
        >>> result.ratio, str(result.witness), result.held
        (Fraction(3, 2), '3x2/3', True)
    """
    defaults = SCREENED if isinstance(target, str) or screen else UNSCREENED
    hypotheses: list[Expr] = [given] if isinstance(given, Expr) else list(given)
    if isinstance(target, Expr):
        defaults = STATEMENT
    elif hypotheses:
        raise InputError("given is for a ratio or an inequality in the notation")
    least = to_integer(min_nodes, "the least number of nodes", least=2)
    most = max(least, defaults.max_nodes) if max_nodes is None else max_nodes
    most = _count(most, "the largest number of nodes", least, MAX_NODES)
    problem = _problem(target, hypotheses, bound, screen, Space(least, most, vary_w))
    budget = _count(defaults.budget if budget is None else budget, "the budget", 1, MAX_BUDGET)
    seed = to_integer(seed, "the seed")
    starts = range(0, budget, _LONG_CLIMB if problem.metered and not problem.screen else defaults.climb_steps)
    tasks = (Task(problem, seed, i, min(starts.step, budget - start)) for i, start in enumerate(starts))
    totals = _Totals(problem, budget, progress)
    try:
        if executor is not None:
            if workers is not None:
                raise InputError("give a number of workers or an executor, not both")
            executors.run_on(executor, tasks, totals.add)
        elif (processes := min(_processes(problem, workers), len(starts))) > 1:
            executors.run_in_pool(processes, tasks, totals.add)
        else:
            executors.run_here(tasks, totals.add)
    except KeyboardInterrupt:
        totals.interrupted = True
    except (BrokenExecutor, CancelledError) as error:
        kept = f" The worst case so far was {totals.result().witness!r}." if totals.best else ""
        raise InputError(
            f"the workers stopped after {totals.steps:,} of {budget:,} steps: one was killed, the cluster "
            f"was lost, or they could not load the function to search.{kept}"
        ) from error
    return totals.result()


def _count(value: object, what: str, least: int, most: int) -> int:
    """Return the value as an int from ``least`` to ``most``, or raise an error that names ``what``."""
    if (number := to_integer(value, what, least=least)) > most:
        raise LimitError(f"{what} is more than {most:,}, which is the limit")
    return number


def _problem(
    target: object, hypotheses: list[Expr], bound: Number | None, screen: Screen | None, space: Space
) -> Objective:
    """Check the arguments of ``search``, and return what is to be maximised for this kind of target."""
    given = None if bound is None else Bound(to_fraction(bound, "the bound"))
    if isinstance(target, str):
        if screen or space.vary_w:
            raise InputError("screen and vary_w are for a ratio of your own, not for an id")
        known = find_target(target)
        space = Space(space.least_nodes, space.most_nodes, homogeneous=known.homogeneous)
        return Objective(known.ratio, known.screen, given or known.bound, space)
    if isinstance(target, Expr):
        from hetcdc_exact._worst_case.statement_space import objective  # It brings in mpmath.

        if screen or space.vary_w:
            raise InputError("screen and vary_w are for a function, not for a statement")
        return objective(target, hypotheses, given, space.least_nodes, space.most_nodes)
    if not callable(target):
        raise InputTypeError(
            f"search needs an id, a statement, a function or an Inequality, not {quoted(target)}"
        )
    if screen is not None and not callable(screen):
        raise InputTypeError(f"screen must be a function, not {quoted(screen)}")
    if isinstance(target, Inequality):
        if given:
            raise InputError("an Inequality takes no bound; put the constant into its right side")
        given = Bound(Fraction(1), strict=target.strict)
    return Objective(target, screen, given, space)


def _processes(problem: Objective, workers: int | None) -> int:
    """Return how many local processes to use. It is 1 if the problem cannot be sent to another."""
    wanted = min(usable_cores(), MAX_WORKERS) if workers is None else workers
    wanted = _count(wanted, "the number of workers", 1, MAX_WORKERS)
    if multiprocessing.current_process().daemon:  # such as a worker of multiprocessing.Pool
        return 1
    try:
        pickle.dumps(problem)
    except (pickle.PicklingError, AttributeError, TypeError, RecursionError):
        return 1
    return min(wanted, _WINDOWS_WORKERS) if sys.platform == "win32" else wanted


class _Totals:
    """Adds up climbs, to the same result in whatever order they end."""

    def __init__(
        self, problem: Objective, budget: int, progress: Callable[[SearchResult], object] | None
    ) -> None:
        self.problem, self.budget, self.progress = problem, budget, progress
        self.best: Candidate | None = None
        self.refusal: tuple[int, str] | None = None
        self.steps = self.cases = 0
        self.interrupted = False

    def add(self, outcome: Climb) -> None:
        if outcome.candidate:
            self.best = min(self.best or outcome.candidate, outcome.candidate, key=_rank)
        if outcome.refusal:
            refusal = outcome.number, outcome.refusal
            self.refusal = min(self.refusal or refusal, refusal)
        self.steps += outcome.steps
        self.cases += outcome.cases
        self.interrupted |= outcome.interrupted
        if self.progress and self.best and not self.interrupted:
            self.progress(self.result())

    def result(self) -> SearchResult:
        if self.best is None:
            if self.interrupted:
                raise KeyboardInterrupt
            reason = f"; the first was refused with: {self.refusal[1]}" if self.refusal else ""
            tried = (
                f"clusters tried in {self.steps:,} steps"
                if self.problem.metered
                else f"{self.steps:,} clusters tried"
            )
            raise InputError(f"none of the {tried} met the hypotheses, so nothing was shown{reason}")
        ratio, classes = self.best
        held = self.problem.bound.holds(ratio) if self.problem.bound else None
        complete = self.steps == self.budget and not self.interrupted
        witness = Witness(with_shares(classes))
        return SearchResult(ratio, witness, held, self.cases, self.steps, self.budget, complete)


def _rank(candidate: Candidate) -> tuple[object, ...]:
    """Return a key that sorts the best candidate first: the largest ratio, and then the simplest cluster."""
    return -candidate.ratio, complexity(candidate.classes), candidate.classes
