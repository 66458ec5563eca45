"""``hetcdc prove``: whether the user's own inequality holds."""

import re
import shlex
from importlib import import_module
from typing import Annotated

import typer

from hetcdc_exact._logic.verifier import DEFAULT_CASES, Result, Verdict
from hetcdc_exact._numbers.text import list_text
from hetcdc_exact._prove import DEFAULT_BUDGET
from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._report import Output, Table, TableCell
from hetcdc_exact.cli._statements import Given, Let, given_lines, read, witness_commands

EXAMPLES = (
    'hetcdc prove "L_A <= 9 * L_star" --given COMPUTATION_AWARE',
    'hetcdc prove "L_A <= L_Com" --given "w[k] ~ m[k]^2"',
    'hetcdc prove "S^2 <= K * M" --let "M = Sum(k, 1, K, m[k]^2)" --json',
    r"hetcdc prove 'L^* \ge (1 - m_K) w_K'",
)


@collector_paused(for_good=True)
def command(
    statement: Annotated[
        str,
        typer.Argument(
            metavar="STATEMENT", help="An inequality or an equation, in quotes.", show_default=False
        ),
    ],
    given: Given = None,
    let: Let = None,
    budget: Annotated[
        str,
        typer.Option(
            "--budget", metavar="STEPS", help="How much work to spend. Raise it if the verdict is 'searched'."
        ),
    ] = str(DEFAULT_BUDGET),
    seed: Annotated[
        str, typer.Option("--seed", metavar="N", help="Another seed tries other random clusters.")
    ] = "0",
    coq: Annotated[
        str | None,
        typer.Option(
            "--coq", metavar="DIR", help="Write the proof into DIR, for the Coq proof assistant to check."
        ),
    ] = None,
) -> Output:
    """Prove your own statement for every cluster, or find a cluster on which it fails.

    The answer starts with a verdict and with the statement as it was read. 'proved' means true for every
    cluster, and only then is the exit status 0. 'refuted' comes with a cluster on which it is false.
    'proved-small' means proved for up to 4 nodes. 'searched' and 'unknown' mean that it was not settled.

    Nodes count from 1, in ascending order of m. Numbers such as 1/3 and 0.95 are exact. You can paste LaTeX,
    in single quotes. Put -- before a statement that starts with a minus sign.

    \b
    The cluster:
      K           the number of nodes
      m[k], w[k]  node k's share of the files, and of the functions
      S, mean     the sum of all m[k], and their mean
      l[k], P[k]  node k first takes the share l of the files as its own, and
                  then maps the share P of the other nodes' own files
      r, xi       how many nodes the first step fills, and their total m
      s[k]        the kth of the unfilled nodes, by descending w(1 - P)/P
      q           the last unfilled node with m < 1/5, or else r
    Loads, which measure the traffic of the shuffle:
      L_A         of the paper's scheme, at w
      L_star      the least of any scheme, at w
      L_lower     Lemma 1's lower bound on L_star
      L_Com, L_Shu, L_Even, L_Opt   L_A with computation-aware, shuffle-aware,
                  even or optimal w; the shares are w_Com[k], w_Shu[k], w_Opt[k]
      L_Hom       the least load of K equal nodes with the same S
    Hypotheses for --given, besides any relation:
      COMPUTATION_AWARE, SHUFFLE_AWARE, EVEN, OPTIMAL   w is that assignment
      HOMOGENEOUS   all nodes have the same m, and w is even
      w[k] = ...    your own w; with ~ in place of =, it is scaled to sum to 1
    Operators:
      arithmetic  + - * / ^  e  sqrt  log  log2  exp  min  max  abs
      ranges      Sum(k, 1, K, ...), and likewise Product and for_all
      sets        for T within [K]: ...  Sum(k in T, ...)  max(k in T: ...)  |T|
      logic       <= < = != > >=, also in chains  and  or  implies(a, b)
    """
    api, book = (import_module(f"hetcdc_exact.proofs._library.{n}") for n in ("api", "book"))
    reading = read(statement, given, let)
    verifier = api.shared_verifier(seed, DEFAULT_CASES)
    decision = api.settle(reading.statement, reading.hypotheses, (), verifier, budget)
    result: Result = decision.result
    heading = [f"{result.verdict}: {reading.statement!r}", *given_lines(reading, given)]
    blocks: list[Table | str] = ["\n".join(heading), _explanation(result, bool(reading.hypotheses))]
    if result.verdict in (Verdict.PROVED, Verdict.PROVED_SMALL):
        for title, ids in (("fact used", result.depends_on), ("premise", result.assumptions)):
            rows = [[id, book.CLAIMS[id].title or repr(book.CLAIMS[id].formula)] for id in ids]
            blocks += [Table([title, "says"], rows)] if rows else []
        if result.assumptions and all(book.CLAIMS[id].from_scheme for id in result.assumptions):
            blocks.append(
                "The Coq proof assistant proves each premise from the definition of a scheme, for rational m "
                "and w. This run did not use Coq. To check those proofs yourself, run "
                "`hetcdc verify --coq DIR` and then `make -C DIR`."
            )
    witness = None
    if found := result.witness:
        commands = witness_commands(decision.claim.formula, found.m, found.w)
        witness = {"m": found.m, "w": found.w, "detail": found.detail}
        witness |= {"command": commands[0], "commands": commands}
        blocks.append("\n".join(["To see the cluster:", *commands]))
    if coq is not None and result.ok:
        from hetcdc_exact._logic.coq.project import export

        export(coq, [decision.claim], verifier, book.CLAIMS.values())
        blocks.append(f"The proof is written. To have Coq check it:\nmake -C {shlex.quote(coq)}")
    elif coq is not None:
        blocks.append("There is no proof to write for Coq.")
    data = {"statement": result.statement, "verdict": result.verdict.value, "witness": witness}
    data |= {
        name: getattr(result, name) for name in ("assumptions", "depends_on", "cases", "up_to", "reason")
    }
    row: dict[str, TableCell] = {"statement": result.statement, "verdict": result.verdict.value}
    row |= {"assumptions": " ".join(result.assumptions), "depends_on": " ".join(result.depends_on)}
    for name in ("m", "w"):
        row[name] = list_text(getattr(result.witness, name)) if result.witness else None
    return Output(data, blocks, Table(list(row), [list(row.values())]), result.verdict != Verdict.PROVED)


def _explanation(result: Result, has_hypotheses: bool) -> str:
    """The sentences that say what the verdict means."""
    note = f" Note: {result.reason}." if result.reason else ""
    if result.verdict == Verdict.PROVED:
        resting = "The proof assumes nothing beyond the paper's model."
        if result.assumptions:
            resting = "The proof rests on the premises below, which the checker accepts without proof."
        clusters = "every cluster that meets the hypotheses" if has_hypotheses else "every cluster"
        return f"It is true for {clusters}, with any number of nodes. {resting}{note}"
    if result.verdict == Verdict.REFUTED and result.witness:
        nodes, detail = counted(len(result.witness.m), "node"), result.witness.detail
        has_interval = re.search(r"\[-?\d[^]]*, ", detail)
        legend = " A pair in square brackets stands for a number between the two." if has_interval else ""
        return f"It is false. On a cluster of {nodes}, {detail}.{legend}"
    held = f"held for {counted(result.cases, 'choice')} of m and w, which is evidence, not proof"
    if result.verdict == Verdict.PROVED_SMALL:
        return f"It is proved only for clusters of up to {result.up_to} nodes. It also {held}.{note}"
    if result.verdict == Verdict.SEARCHED:
        return f"It is neither proved nor refuted. It {held}.{note} A larger --budget may settle it."
    return f"It is neither proved nor refuted, because {result.reason}."
