"""``hetcdc verify``: which of the paper's claims hold, and on what evidence."""

import shlex
from collections import Counter
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Annotated

import typer

from hetcdc_exact._logic.claim import Claim
from hetcdc_exact._logic.verifier import DEFAULT_CASES, Verifier
from hetcdc_exact._support import progress
from hetcdc_exact._support.collector import collector_paused
from hetcdc_exact.cli._configuration import configure
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._options import COUNT_FIRST, CapacityOption, ReplicationOption, writes_html
from hetcdc_exact.cli._progress import showing_progress
from hetcdc_exact.cli._report import Markup, Output, Style, Table
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.cli._verification import documents, following, screen
from hetcdc_exact.cli._verification.findings import Findings
from hetcdc_exact.errors import InputError

EXAMPLES = (
    "hetcdc verify",
    "hetcdc verify corollary-2",
    "hetcdc verify corollary-2 --all",
    "hetcdc verify 26",
    "hetcdc verify corollary-1 --m 1/5,1/3,1/3,1/2",
    "hetcdc verify -o report.tex",
    "hetcdc verify -o report.html",
    "hetcdc verify --coq replay",
)
_DOCUMENTS = ("latex", "markdown")


@writes_html
@collector_paused(for_good=True)
def command(
    style: Style,
    ids: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="ID",
            help="The claims to check: ids such as theorem-1, or equation numbers such as 26.",
            show_default=False,
        ),
    ] = None,
    m: Annotated[
        str | None,
        typer.Option(
            "--m",
            metavar="LIST",
            help="Show each step of the proof in numbers, for nodes that map these shares of the files. "
            f"{COUNT_FIRST}",
        ),
    ] = None,
    w: Annotated[
        str | None,
        typer.Option(
            "--w",
            metavar="LIST|NAME",
            help="With --m: the nodes' shares of the functions, as a list or a rule such as even. The "
            "default is the rule that the claim is about.",
        ),
    ] = None,
    cluster: Annotated[
        str | None,
        typer.Option(
            "--cluster",
            metavar="FILE",
            help="In place of --m and --w: a CSV or JSON file that lists the nodes.",
        ),
    ] = None,
    capacity: CapacityOption = None,
    replication: ReplicationOption = None,
    everything: Annotated[
        bool,
        typer.Option(
            "--all", help="List every claim. With an ID, show its symbols and all that its proof uses."
        ),
    ] = False,
    tables: Annotated[
        bool,
        typer.Option(
            "--tables", help="In LaTeX or Markdown, write only tables, to paste into a document of your own."
        ),
    ] = False,
    coq: Annotated[
        str | None,
        typer.Option(
            "--coq",
            metavar="DIR",
            help="Also write the proofs into this folder, for Coq to check with `make -C DIR`.",
        ),
    ] = None,
    seed: Annotated[
        str,
        typer.Option(
            "--seed", metavar="N", help="The seed for the random clusters on which claims are tried."
        ),
    ] = "0",
    cases: Annotated[
        str,
        typer.Option(
            "--cases",
            metavar="N",
            help="How many random clusters to try from each family, such as the family of equal nodes.",
        ),
    ] = str(DEFAULT_CASES),
) -> Output:
    """Say which of the paper's claims hold.

    A claim is a theorem, an equation or a remark of the paper, or a result of this project. Each proof is
    checked again, and each statement is also tried on sample clusters. With no ID, you get a summary of all
    the claims. With an ID, you get that claim's statement and verdict. `-o report.html` writes a report for a
    referee, with the main proofs in words.

    Some proofs use premises: facts that this command takes on trust, such as Shannon's inequalities. The
    proof assistant Coq can check those too, but this command does not run it. `--coq DIR` writes the files
    for Coq. With no ID, they include the definition of a scheme, the main results stated for such schemes,
    and the proofs of the premises that those results use.

    The exit status is 1 if a claim fails its check. A known error of the paper is expected to be refuted, so
    that is no failure.
    """
    if tables and style.format not in _DOCUMENTS:
        raise InputError("--tables goes with --latex or --markdown, or with -o FILE.tex or FILE.md")
    if coq == "":
        raise InputError("--coq needs the name of a folder")
    book, api = (import_module(f"hetcdc_exact.proofs.{name}") for name in ("_library.book", "_library.api"))
    chosen: list[Claim] = list(dict.fromkeys(claim for name in ids or () for claim in book.select(name)))
    verifier = api.new_verifier(seed, cases)
    trace = None
    if any(given is not None for given in (cluster, m, w, capacity, replication)):
        if len(chosen) > 1 and len(ids or ()) == 1:  # an equation is followed as a whole
            chosen = [claim for claim in chosen if claim.id == f"eq-{claim.equations[0]}"] or chosen
        if len(chosen) != 1:
            raise InputError("name one claim to follow for your cluster, such as corollary-1")
        trace = following.trace_of(chosen[0], configure(cluster, m, w, capacity, replication), verifier)
    claims = chosen or list(book.CLAIMS.values())
    with showing_progress(at_once=not chosen):
        progress.report(stage := f"checking {counted(len(claims), 'claim')}", 0, 1)
        verifier.prepare(claims, partial(progress.report, stage))
    results = {claim.id: verifier.result(claim) for claim in claims}
    pending = list(results.values())
    for result in pending:  # what they rest on, and what corrects them
        for id in (*result.depends_on, *filter(None, [result.corrected])):
            if id not in results:
                results[id] = verifier.result(book.CLAIMS[id])
                pending.append(results[id])
    findings = Findings(book, results, [claim.id for claim in chosen], verifier.seed)
    failed = not findings.ok
    if coq is not None:
        _write_project(coq, claims, verifier, findings)
    if trace is not None:
        return following.report(trace, results[chosen[0].id], findings.data(), style, failed=failed)
    blocks: Sequence[Table | Markup | str] = ()
    if style.format == "terminal":
        blocks = screen.blocks(findings, everything)
    elif style.format in (*_DOCUMENTS, "html"):
        blocks = documents.tables(findings, style) if tables else [documents.document(findings, style)]
    return Output(findings.data(), blocks, findings.long_table(), failed, _verdict(findings))


def _verdict(findings: Findings) -> str:
    """The verdict of each claim that was named, a count of all that were checked, and any failure."""
    named = [f"{id}: {findings.results[id].verdict}" for id in findings.chosen]
    return "\n".join([*named, findings.counts(), *findings.failures()])


def _write_project(folder: str, claims: Sequence[Claim], verifier: Verifier, findings: Findings) -> None:
    from hetcdc_exact._logic.coq.project import export

    whole = not findings.chosen
    written = set(export(folder, claims, verifier, findings.book.CLAIMS.values(), with_main=whole))
    tell(
        f"wrote {counted(len(written), 'claim')} as a Coq project{', with Model.v and Main.v' * whole}. "
        f"Coq has not checked it yet: run make -C {shlex.quote(folder)}"
    )
    if not whole and any(findings.results[claim.id].assumptions for claim in claims):
        tell("the premises are hypotheses in this project: with no ID, --coq also writes their proofs")
    if left := Counter(findings.results[claim.id].verdict for claim in claims if claim.id not in written):
        tell(f"left out, as they have no proof to replay: {', '.join(f'{n} {v}' for v, n in left.items())}")
