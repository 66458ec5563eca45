"""Verdicts as a full report, for Markdown and LaTeX."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import starmap

from hetcdc_exact import __version__
from hetcdc_exact._claims.verifier import Verdict
from hetcdc_exact.cli._report import Cell, Style, Table
from hetcdc_exact.cli._verification.findings import Findings, verdict_cell, witness_text

_LATEX_ROWS = 40  # a tabular cannot break across pages


def blocks(findings: Findings, style: Style) -> list[Table | str]:
    return [*_overview(findings), *_report(findings, style)]


def _overview(findings: Findings) -> list[Table | str]:
    def table(heading: str, ids: Sequence[str]) -> Table:
        results = (findings.results[id] for id in ids)
        rows: list[list[Cell]] = [[r.id, verdict_cell(r), r.title or r.statement] for r in results]
        return Table([heading, "verdict", "says (* rests on the assumptions below)"], rows)

    groups = {"the paper": findings.book.MAIN_RESULTS, "beyond the paper": findings.book.SHARPER_RESULTS}
    heading = (
        'Claims of F. Xu and M. Tao, "Heterogeneous Coded Distributed Computing: Joint Design of File '
        f'Allocation and Function Assignment", checked by hetcdc-exact {__version__} with seed '
        f"{findings.seed}."
    )
    return [
        f"{heading}\n{findings.counts()}. Slacks that are shown as decimals are rounded down.",
        *findings.failures(),
        *starmap(table, ({"claim": findings.chosen} if findings.chosen else groups).items()),
    ]


def _report(findings: Findings, style: Style) -> Iterator[Table]:
    refuted: list[list[Cell]] = [
        [r.id, f"{r.title}. Witness: {witness_text(r.witness)}. Corrected by {r.corrected}."]
        for r in findings.having(Verdict.REFUTED)
        if r.witness
    ]
    assumed: list[list[Cell]] = [[r.id, r.title] for r in findings.having(Verdict.ASSUMED)]
    for title, rows in (("assumed", assumed), ("refuted", refuted)):
        if rows:
            yield Table([title, "says"], rows)
    for table in findings.listing(statements=style.format == "markdown"):
        size = _LATEX_ROWS if style.format == "latex" else len(table.rows)
        yield from (replace(table, rows=table.rows[n : n + size]) for n in range(0, len(table.rows), size))
