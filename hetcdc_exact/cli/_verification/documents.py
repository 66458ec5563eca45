"""Verdicts as a document: the whole report in LaTeX, Markdown or HTML, or bare tables."""

from dataclasses import replace

from hetcdc_exact import __version__
from hetcdc_exact._logic.verifier import Result, Verdict
from hetcdc_exact.cli._report import Markup, Output, Style, Table, TableCell
from hetcdc_exact.cli._verification import first_part, second_part
from hetcdc_exact.cli._verification.as_latex import LatexWriter, also_for_input
from hetcdc_exact.cli._verification.as_markdown import MarkdownWriter
from hetcdc_exact.cli._verification.findings import Findings, verdict_cell, witness_text
from hetcdc_exact.cli._verification.markup import Writer
from hetcdc_exact.cli._verification.pages import Pages
from hetcdc_exact.cli.render import render

# A tabular cannot break across pages, so it has at most this many rows: of one line each, or of sentences.
_LATEX_ROWS, _LATEX_SENTENCES = 40, 9
_SAYS = "says (* rests on the assumptions below)"


def _subject(findings: Findings) -> str:
    return (
        'Claims of F. Xu and M. Tao, "Heterogeneous Coded Distributed Computing: Joint Design of File '
        f'Allocation and Function Assignment" (2019), checked by hetcdc-exact {__version__} with seed '
        f"{findings.seed}."
    )


def _overview(findings: Findings) -> dict[str, list[Result]]:
    chosen = [findings.results[id] for id in findings.chosen]
    groups = {"claim": chosen} if chosen else findings.main_results()
    groups |= {"assumed": findings.having(Verdict.ASSUMED)} | findings.errata()
    return {heading: results for heading, results in groups.items() if results}


def tables(findings: Findings, style: Style) -> list[Table | str]:
    """The verdicts and witnesses, to paste into another document."""

    def row(r: Result) -> list[TableCell]:
        witness = [f"Witness: {witness_text(r.witness)}."] if r.witness else []
        return [
            r.id,
            verdict_cell(r),
            " ".join([f"{r.title or r.statement}.", *witness, *findings.correction(r)]),
        ]

    def cut(table: Table, most: int) -> list[Table]:
        size = most if style.format == "latex" else len(table.rows)
        return [replace(table, rows=table.rows[n : n + size]) for n in range(0, len(table.rows), size)]

    counts = f"{findings.counts()}. Slacks that are shown as decimals are rounded down."
    found: list[Table | str] = [
        f"{_subject(findings)}\n{counts}",
        *findings.unchecked(),
        *findings.failures(),
    ]
    for name, results in _overview(findings).items():
        found += cut(Table([name, "verdict", _SAYS], list(map(row, results))), _LATEX_SENTENCES)
    for table in findings.listing(statements=style.format == "markdown"):
        found += cut(table, _LATEX_ROWS)
    return found


def document(findings: Findings, style: Style) -> Markup:
    """The report: what a referee needs, and then every claim."""
    writer = _writer(style)
    pages = Pages(findings, writer)
    opening = [writer.paragraph(writer.text(_subject(findings))), *first_part.verdict(pages)]
    rest = [*first_part.details(pages), *second_part.all_claims(pages)]
    source = writer.document("Verification report", [*opening, writer.contents(pages.headings), *rest])
    if style.format == "latex":
        source = also_for_input(source, "".join(render(Output({}, tables(findings, style)), style)))
    return Markup(source)


def _writer(style: Style) -> Writer:
    if style.format == "html":
        from hetcdc_exact.cli._verification.as_html import HtmlWriter  # it loads latex2mathml

        return HtmlWriter()
    return LatexWriter() if style.format == "latex" else MarkdownWriter()
