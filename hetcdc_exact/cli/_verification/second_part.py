"""Part II of the report, for looking up: one table of notation, the equations by number, and every claim."""

from collections import defaultdict
from collections.abc import Iterator

from hetcdc_exact._logic.claim import CATEGORIES, TRUE
from hetcdc_exact._logic.printing.glossary import Meaning
from hetcdc_exact._logic.printing.latex import latex, latex_lines
from hetcdc_exact._logic.verifier import Result
from hetcdc_exact._numbers.text import decimal_text
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._report import Rounded
from hetcdc_exact.cli._verification.findings import slack_cell, witness_text
from hetcdc_exact.cli._verification.markup import Entry
from hetcdc_exact.cli._verification.pages import Pages

_HOW_TO_READ = r"""
Each claim has its id, its verdict, its statement as the checker read it, and the claims that its proof uses
directly. An id that ends in a point and a number is one relation of a chain, and the id without them joins
the chain's two ends. The cases are the configurations that met a claim's hypotheses, and the slack is the
least amount by which an inequality held on them, rounded down if it is a decimal. For cases marked $\dagger$,
some symbol had the stand-in that the table below gives.

$[n]$ is the set of the numbers 1 to $n$. An empty sum is 0, and an empty product is 1. A maximum over a range
is never below 0. $\mathbf{1}[c]$ is 1 if the condition $c$ holds, and else 0. $\operatorname{last}(\dots)$ is
the last index in the range that meets the condition, or else the one before the range.
"""


def all_claims(pages: Pages) -> Iterator[str]:
    findings, writer = pages.findings, pages.writer
    results = [findings.results[id] for id in findings.book.CLAIMS if id in findings.results]
    yield pages.heading(1, "Every claim")
    yield pages.heading(2, "Notation")
    yield from pages.paragraphs(_HOW_TO_READ)
    meanings = findings.glossary.table(*map(findings.claim, results))
    if meanings:
        yield writer.table(
            {"symbol": 0.18, "means": 0.6, "defined in": 0.22}, [_row(pages, m) for m in meanings]
        )
    if numbers := {int(number) for result in results for number in result.equations if number.isdigit()}:
        yield pages.heading(2, "Equations by number")
        yield writer.remark(" ".join(pages.equation(str(number)) for number in sorted(numbers)))
    parts: dict[str, list[Result]] = defaultdict(list)
    users: dict[str, list[str]] = defaultdict(list)
    for result in results:
        parts[result.part].append(result)
        for id in result.depends_on:
            users[id].append(result.id)
    for part, listed in parts.items():
        yield pages.heading(2, f"Section {part}" if part.startswith(("II", "IV")) else part)
        yield from (writer.claim(_entry(pages, result, users[result.id])) for result in listed)


def _row(pages: Pages, meaning: Meaning) -> list[str]:
    writer, claim, note = pages.writer, meaning.claim, meaning.term.data.note
    said = [writer.prose(f"{meaning.words}.")] if meaning.words else []
    is_listed = claim is not None and claim.id in pages.findings.results
    if meaning.formula is not None and not is_listed:
        said.append(f"{writer.math(latex(meaning.formula))}.")
    if note:
        said.append(writer.prose(f"In evaluation, {note}."))
    return [writer.math(latex(meaning.term)), " ".join(said), pages.link(claim.id) if claim else ""]


def _entry(pages: Pages, result: Result, used_by: list[str]) -> Entry:
    writer, claim = pages.writer, pages.findings.claim(result)
    is_named_so = result.id.startswith("eq-")
    numbers = [f"({n})" for n in result.equations if not (is_named_so and n.isdigit() and n in result.id)]
    words = [CATEGORIES[claim.category]] if claim.category else []
    return Entry(
        result,
        label=" ".join([pages.verdict(result), *numbers]),
        words=" ".join(writer.prose(f"{sentence}.") for sentence in (*words, result.title) if sentence),
        statement=[] if claim.formula is TRUE else latex_lines(claim.formula),
        evidence=" ".join(_evidence(pages, result)),
        uses=list(map(pages.link, result.depends_on)),
        used_by=list(map(pages.link, used_by)),
        symbols=[
            writer.link(meaning.claim.id, writer.math(latex(meaning.term)))
            for meaning in pages.findings.glossary.of(claim, deep=False)
            if meaning.claim and meaning.claim is not claim and meaning.claim.id in pages.findings.results
        ],
    )


def _evidence(pages: Pages, result: Result) -> Iterator[str]:
    """What ``Findings.evidence`` says, in few enough words to be said of hundreds of claims."""
    writer, claim = pages.writer, pages.findings.claim(result)
    if result.witness:
        yield writer.prose(f"Witness: {witness_text(result.witness)}.")
    elif result.reason:
        yield writer.text(f"Evidence: {result.reason}.")
    elif result.cases:
        slack = slack_cell(result)
        shown = decimal_text(slack.value, rounding="down") if isinstance(slack, Rounded) else slack
        dagger = writer.math(r"\dagger") if claim.stand_in_notes else ""
        yield (
            counted(result.cases, "case")
            + dagger
            + writer.text("." if slack is None else f", slack {shown}.")
        )
    if claim.coq:
        yield f"This run checked no proof of it. The Coq file {writer.code(claim.coq)} holds one."
    if result.corrected:
        yield pages.correction(result)
