"""``hetcdc search``: the worst case of a bound, or of the user's own ratio or inequality."""

import re
from contextlib import ExitStack
from typing import Annotated

import typer

from hetcdc_exact._numbers.text import decimal_text
from hetcdc_exact._support import progress
from hetcdc_exact._worst_case.engine import SCREENED
from hetcdc_exact._worst_case.executors import dask_executor
from hetcdc_exact._worst_case.problem import Bound
from hetcdc_exact._worst_case.targets import TARGETS, Target, find_target
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._own_search import TEXT_BUDGET, OwnSearch, outcome_text
from hetcdc_exact.cli._progress import showing_progress
from hetcdc_exact.cli._report import Formula, Output, Rounded, Table, TableCell
from hetcdc_exact.cli._statements import Given, Let
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import to_fraction, to_integer
from hetcdc_exact.search import SearchResult, search

EXAMPLES = (
    "hetcdc search corollary-2",
    "hetcdc search corollary-1 --nodes 12 --budget 20000 --seed 7 --json",
    'hetcdc search "L_Com / L_Hom" --given "mean <= 1/3"',
    'hetcdc search "L_A <= L_Opt" --given "w[k] ~ m[k]^2" --max-nodes 50',
    "hetcdc search corollary-2 --budget 1e7 --scheduler tcp://HOST:8786",
)


def command(
    name: Annotated[
        str,
        typer.Argument(
            metavar="ID|TEXT",
            help="One of the ids above, or your own ratio or inequality, written as for prove.",
            show_default=False,
        ),
    ],
    given: Given = None,
    let: Let = None,
    budget: Annotated[
        str | None,
        typer.Option(
            "--budget",
            metavar="STEPS",
            help=f"How much work to spend; a step tries about one cluster (default {SCREENED.budget} for an "
            f"id, and {TEXT_BUDGET} for your own text).",
        ),
    ] = None,
    seed: Annotated[
        str, typer.Option("--seed", metavar="N", help="Another seed tries other random clusters.")
    ] = "0",
    nodes: Annotated[
        str | None, typer.Option("--nodes", metavar="K", help="Try only clusters of exactly K nodes.")
    ] = None,
    max_nodes: Annotated[
        str | None,
        typer.Option(
            "--max-nodes",
            metavar="K",
            help=f"Try only clusters of at most K nodes (default {SCREENED.max_nodes}).",
        ),
    ] = None,
    bound: Annotated[
        str | None, typer.Option("--bound", metavar="C", help="Report whether the ratio ever exceeds C.")
    ] = None,
    workers: Annotated[
        str | None,
        typer.Option(
            "--workers", metavar="N", help="Use N processes on this machine (default: one per core)."
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            "--scheduler", metavar="ADDRESS", help="Use the workers of the running Dask scheduler at ADDRESS."
        ),
    ] = None,
) -> Output:
    """Find the cluster at which a ratio is largest, to see how tight a bound is.

    It reports the largest ratio that it met, exactly, and the cluster that has it. A larger one may exist:
    a search is evidence, not proof. The exit status is 1 if the ratio breaks its bound. For a text of your
    own, it also suggests a prove command, with a simple constant just above the ratio.

    The same seed and budget give the same answer on any number of workers. Ctrl-C stops the search and
    reports the largest ratio so far.

    These bounds have ids. L_A is the load of the paper's scheme, L_Lower is Lemma 1's lower bound, and L*_Hom
    is the least load of equal nodes. L^1_A,2 and L^2_A,2 are the two parts of L_A that Lemma 2 bounds.

    \b
    """
    own = None if _is_id(name, bool(let)) else OwnSearch(name, given or [], let or [])
    target = None if own else find_target(name)
    if target and given:
        raise InputError("an id has its own hypotheses; --given is for a ratio or an inequality of your own")
    budget = budget if budget is not None else str(TEXT_BUDGET if own else SCREENED.budget)
    if nodes is not None and max_nodes is not None:
        raise InputError("--nodes and --max-nodes cannot go together")
    if workers is not None and scheduler is not None:
        raise InputError("--workers and --scheduler cannot go together; a cluster has its own workers")
    least = _whole(nodes, "--nodes", 2)
    most = least or _whole(max_nodes, "--max-nodes", 2)
    steps, number = to_integer(budget, "--budget", least=1), to_integer(seed, "--seed")
    constant = None if bound is None else to_fraction(bound, "--bound")
    if own and most and not least:
        own.warn_if_fewer_nodes(most)
    with ExitStack() as stack:
        executor = None
        if scheduler is not None:
            executor, present = stack.enter_context(dask_executor(scheduler))
            if not present:
                tell("The cluster has no workers yet; waiting for one.")
        stack.enter_context(showing_progress(at_once=True))
        result = search(
            own.reading.statement if own else name,
            given=own.reading.hypotheses if own else (),
            bound=constant,
            min_nodes=least or 2,
            max_nodes=most,
            budget=steps,
            seed=number,
            workers=_whole(workers, "--workers", 1),
            executor=executor,
            progress=lambda so_far: progress.report(_status(so_far), so_far.steps, steps),
        )
    if not result.complete:
        tell(f"Interrupted after {result.steps:,} of {steps:,} steps; this is the worst case so far.")
    if own:
        sizes = [f"K = {least}"] if least else [f"K <= {most}"] if most else []
        return own.report(result, constant, number, sizes)
    assert target is not None
    compared = target.bound if constant is None else Bound(constant)
    return _report(name.strip().lower(), target, compared, number, result)


command.__doc__ = (command.__doc__ or "").rstrip(" ") + "".join(
    f"    {name:<19}{target.formula} <= {target.bound}{target.scope and ', '}{target.scope}\n"
    for name, target in TARGETS.items()
)


def _is_id(text: str, has_own_names: bool) -> bool:
    """Whether it is an id, or a slip for one: a word in lower case that is no name of the notation."""
    word = text.strip().lower()
    is_word = re.fullmatch(r"[a-z]{3}[a-z\d ._-]*|", word) and not re.match(r"mean\b|lam\b|floor_", word)
    return word in TARGETS or (bool(is_word) and not has_own_names)


def _whole(text: str | None, flag: str, least: int) -> int | None:
    return None if text is None else to_integer(text, flag, least=least)


def _status(result: SearchResult) -> str:
    ratio = decimal_text(result.ratio, 4, rounding="down")
    return f"worst ratio {ratio} at {counted(result.witness.nodes, 'node')}"


def _report(name: str, target: Target, bound: Bound, seed: int, result: SearchResult) -> Output:
    witness, ratio = result.witness, Rounded(result.ratio, rounding="down")
    assignment = target.assignment(witness.classes)
    data = {
        "id": name,
        "ratio": result.ratio,
        "ratio_decimal": ratio,
        "bound": str(bound),
        "held": result.held,
        "witness": {
            "m": witness.m,
            "assignment": assignment,
            "nodes": witness.nodes,
            "classes": [{"nodes": group.nodes, "m": group.m} for group in witness.classes],
        },
        "seed": seed,
        "budget": result.budget,
        "steps": result.steps,
        "cases": result.cases,
        "complete": result.complete,
    }
    verdict = outcome_text(result, f"The bound {bound}", seed)
    blocks: list[Table | str] = [
        f"{name}: {target.formula} <= {bound}",
        Table(["quantity", "exact", "decimal"], [["worst ratio", result.ratio, ratio]]),
        Table(["nodes", Formula("m", "m_k")], [[group.nodes, group.m] for group in witness.classes]),
        verdict,
        f"To see the cluster, give this list to `hetcdc load --w {assignment} --m`:\n{witness}",
    ]
    row: dict[str, TableCell] = {
        "id": name,
        "ratio": result.ratio,
        "ratio_decimal": ratio,
        "bound": str(bound),
    }
    row |= {"held": result.held, "m": str(witness), "assignment": assignment, "nodes": witness.nodes}
    row |= {"seed": seed, "budget": result.budget, "steps": result.steps, "cases": result.cases}
    row |= {"complete": result.complete}
    return Output(data, blocks, Table(list(row), [list(row.values())]), failed=not result.held)
