"""Part I of the report, which is all that a referee needs: the verdict, the errata and the main results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hetcdc_exact._logic.claim import CATEGORIES, TRUE
from hetcdc_exact._logic.printing.latex import latex
from hetcdc_exact._logic.verifier import Result, Verdict
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._verification import accounts
from hetcdc_exact.cli._verification.findings import Findings, witness_text
from hetcdc_exact.cli._verification.main_results import beneath, main_result, weakest
from hetcdc_exact.cli._verification.pages import Pages

_CHAPTERS = {"paper": "The paper's results", "beyond": "Results beyond the paper"}
_MEANINGS = {
    Verdict.PROVED: "Derived for every $K$ and every admissible input, and true on each case tried.",
    Verdict.COMPUTED: "A statement about given numbers, evaluated exactly.",
    Verdict.PROVED_SMALL: "Derived for every $K$ up to a stated size, and searched beyond it.",
    Verdict.SEARCHED: "True on each case tried. This run checked no proof of it.",
    Verdict.REFUTED: "False, with a witness that is evaluated exactly.",
    Verdict.DEFINITION: "Says what a symbol means. Most are abbreviations; the others are taken on trust.",
    Verdict.ASSUMED: "A premise, which this run takes on trust. A star marks a verdict that rests on one.",
    Verdict.UNKNOWN: "Neither proved nor refuted, which fails the run.",
}
_METHOD = """
A general claim is a formula with the steps of its proof. A small checker, written in Python, derived it again
in exact arithmetic from the claims that it cites. The formula was also evaluated exactly on a sample of
clusters, its cases, of which at least one had to meet its hypotheses. That a formula says what the paper says
is for a reader to confirm. The proofs in words are for a reader to check, and no program checked them. Some
take a shorter route than the formal ones.
"""
_COQ = """
This run did not run Coq. `hetcdc verify --coq DIR` writes out a project, and `make -C DIR` has Coq check it.
There `Model.v` defines a scheme as Section II does, with any code, linear or not, that decodes whatever the
values are; $m$ and $w$ are rational. `Main.v` states the main results about such schemes, with no premise.
Where a result below names statements of `Main.v`, they say between them all that the result says.
For those one need trust only Coq with its standard library, and read only those two files. The manual's
page `docs/coq.md` has a short script that checks them with no Makefile.
"""
_PREMISES = """
The checker's language has no schemes and no entropy, so it takes the premises below on trust. The last column
says which of them the Coq project proves from the definition of a scheme.
"""
_ERRATA = {
    "false-as-printed": "These are the paper's errors.",
    "unstated": "These are no errors. The paper leaves something unsaid, which is supplied here.",
    "our-reading": "These are no errors either, since the paper does not say them.",
}


def verdict(pages: Pages) -> Iterator[str]:
    """The first page: the outcome in a few sentences, and a line for each main result."""
    findings, writer = pages.findings, pages.writer
    yield pages.heading(1, "The verdict and the main results")
    yield pages.heading(2, "Verdict")
    if findings.chosen:
        yield writer.paragraph(
            f"This report has only {pages.links(findings.chosen)}, and what "
            f"{'they rest' if findings.chosen[1:] else 'it rests'} on. It is no verdict on the whole paper."
        )
    else:
        yield writer.paragraph(" ".join(_on_the_paper(pages)))
    yield writer.paragraph(writer.text(findings.counts().replace("\n", " ") + ".") + _star(pages))
    yield from (writer.paragraph(writer.strong(writer.text(failure))) for failure in findings.failures())
    if chosen := [findings.results[id] for id in findings.chosen]:
        yield _table(pages, chosen, [_says(pages, result) for result in chosen])
        return
    for title, chapter in _chapters(findings).items():
        rows = [
            [
                writer.link(a.anchor, writer.text(a.name)),
                pages.verdict(weakest(findings, a)),
                pages.inline(a.summary),
            ]
            for a in chapter.accounts
        ]
        yield writer.table({title.lower(): 0.27, "verdict": 0.11, "says": 0.62}, rows)


def _chapters(findings: Findings) -> dict[str, accounts.Chapter]:
    """The results in words whose claims this run has, under their headings."""
    found = {}
    for name, title in _CHAPTERS.items():
        whole = accounts.chapter(name)
        if present := [a for a in whole.accounts if findings.results.keys() >= set(a.claims)]:
            found[title] = replace(whole, accounts=present)
    return found


def _on_the_paper(pages: Pages) -> Iterator[str]:
    findings, writer = pages.findings, pages.writer
    main = list(findings.book.MAIN_RESULTS)
    if doubted := [id for id in main if findings.results[id].verdict != Verdict.PROVED]:
        yield writer.strong("This run did not prove all of the paper's main results.")
        yield f"Not proved: {pages.links(doubted)}."
    else:
        yield writer.strong("The paper's main results hold.")
        yield "Each theorem, lemma and corollary is proved for any number of nodes, with its own constants."
    errors = findings.errata().get(CATEGORIES["false-as-printed"], [])
    if false := [result.id for result in errors if result.verdict == Verdict.REFUTED]:
        yield f"We found {counted(len(false), 'statement')} false as printed: {pages.links(false)}."
        if not doubted and set(false).isdisjoint(beneath(findings, main)):
            yield "No proof of a main result uses what is false."


def _star(pages: Pages) -> str:
    findings = pages.findings
    if not (premises := {id for result in findings.results.values() for id in result.assumptions}):
        return ""
    said = " A star marks a verdict that rests on premises, which this run takes on trust."
    if all(findings.book.CLAIMS[id].from_scheme for id in premises):
        said += (
            " Each is proved in Coq from the definition of a scheme. This run did not run Coq: "
            "`hetcdc verify --coq DIR` and then `make -C DIR` do."
        )
    return pages.writer.sentence(said)


def _table(pages: Pages, results: Sequence[Result], sources: Sequence[str]) -> str:
    rows = [[pages.link(r.id), pages.verdict(r), said] for r, said in zip(results, sources, strict=True)]
    return pages.writer.table({"claim": 0.25, "verdict": 0.12, "says": 0.63}, rows)


def _says(pages: Pages, result: Result) -> str:
    formula, writer = pages.findings.claim(result).formula, pages.writer
    return (
        writer.prose(f"{result.title}.") if result.title or formula is TRUE else writer.math(latex(formula))
    )


def details(pages: Pages) -> Iterator[str]:
    """The rest of the part, which follows the contents."""
    yield from _errata(pages)
    yield from _method(pages)
    chapters = _chapters(pages.findings)
    everything = [account for chapter in chapters.values() for account in chapter.accounts]
    for title, chapter in chapters.items():
        yield pages.heading(2, title)
        yield from pages.paragraphs(chapter.setting)
        for account in chapter.accounts:
            yield from main_result(pages, account, everything)


def _errata(pages: Pages) -> Iterator[str]:
    findings, writer, notes = pages.findings, pages.writer, accounts.errata_notes()

    def described(result: Result) -> str:
        found = [_says(pages, result)]
        if result.witness:
            found.append(writer.prose(f"Witness: {witness_text(result.witness)}."))
        if result.ok and result.id in notes and pages.confirms(notes[result.id]):
            found.append(pages.inline(notes[result.id]))
        if result.corrected:
            found.append(pages.correction(result))
        return " ".join(found)

    errata = findings.errata()
    if not errata:
        return
    yield pages.heading(2, "Errata")
    for category, name in CATEGORIES.items():
        if results := errata.get(name):
            yield from pages.paragraphs(_ERRATA[category], f"{name}.")
            yield _table(pages, results, list(map(described, results)))
    if not findings.chosen:
        yield from pages.paragraphs("These were found by reading, and their meaning is plain.", "Slips.")
        slips = [
            [pages.inline(x) for x in slip] for slip in accounts.slips().items() if pages.confirms(slip[1])
        ]
        yield writer.table({"where": 0.25, "what": 0.75}, slips)


def _method(pages: Pages) -> Iterator[str]:
    findings, writer = pages.findings, pages.writer
    yield pages.heading(2, "What was checked")
    yield from pages.paragraphs(_METHOD)
    rows = [
        [writer.text(verdict.value), str(len(results)), pages.inline(meaning)]
        for verdict, meaning in _MEANINGS.items()
        if (results := findings.having(verdict))
    ]
    yield writer.table({"verdict": 0.12, "claims": 0.09, "means": 0.79}, rows)
    yield from pages.paragraphs(_COQ)
    if premises := findings.having(Verdict.ASSUMED):
        yield from pages.paragraphs(_PREMISES)
        rows = [
            [pages.link(r.id), _says(pages, r), "yes" if findings.claim(r).from_scheme else "no"]
            for r in premises
        ]
        yield writer.table({"premise": 0.24, "says": 0.67, "in Coq": 0.09}, rows)
