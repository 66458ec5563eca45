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
_SUBJECT = r"""
The paper is about MapReduce on $K$ unequal machines, or nodes. Node $k$ maps the share $m_k$ of the input
files, and reduces the share $w_k$ of the output functions. The list $w$ is called the assignment, and the
paper has two rules for it, the computation-aware and the shuffle-aware. It is even if all its shares are
equal. Mapping a file gives one intermediate value for each function. The load is the share of these values
that the nodes must send each other. Below, $L_A$ is the load of the paper's scheme, and
$L^{\ast}$ is the least load of any scheme. $L_{\mathrm{Lower}}$ is the paper's lower bound on $L^{\ast}$, and
$L^{\ast}_{\mathrm{Hom}}$ is the least load of equal nodes. A number in brackets is an equation of the paper.
"""
_MEANINGS = {
    Verdict.PROVED: "Derived for any number of nodes and all inputs that meet its conditions, and true on "
    "each sample.",
    Verdict.COMPUTED: "It is about particular numbers, and exact arithmetic confirms it.",
    Verdict.PROVED_SMALL: "Derived up to a stated number of nodes. For more, no counterexample was found.",
    Verdict.SEARCHED: "True on each sample. This run checked no proof of it.",
    Verdict.REFUTED: "False. A witness, an input on which it fails, shows that in exact arithmetic.",
    Verdict.DEFINITION: "Says what a symbol means. Most only name a formula. The others are taken on trust.",
    Verdict.ASSUMED: "A premise, which this run takes on trust. A star marks a verdict that rests on one.",
    Verdict.UNKNOWN: "Neither proved nor refuted, which fails the run.",
}
_METHOD = """
Each statement that was checked is called a claim. A claim about all clusters is written as a formula, with
the steps of its proof. In this run, a small Python program, the checker, went through those steps in exact
arithmetic. The formula was also tried on sample clusters, of which at least one had to meet its conditions.

Two things are left to the reader. One is to confirm that each formula says what the paper says. The other is
to check the proofs in words below, which no program checked. Some take a shorter route than the formal ones.
"""
_COQ = """
The proof assistant Coq can check the main results independently. This run did not run Coq. To do so, write
the files with `hetcdc verify --coq DIR`, and then run `make -C DIR`. Among them, `Model.v` defines a scheme
as the paper's Section II does: it may use any code, linear or not, and must decode whatever the values are.
The shares $m$ and $w$ are rational. `Main.v` states the main results for such schemes, with no premise.

Some results below name statements of `Main.v`. Taken together, those say all that the result says. To believe
such a result, one need only read those two files, and trust Coq with its standard library. The manual's page
`docs/coq.md` has a short script that runs the check with no Makefile.
"""
_PREMISES = """
The checker can reason about numbers, but not about schemes or entropy. So it takes the facts below on trust,
and they are called premises. The last column says whether Coq proves each from the definition of a scheme.
"""
_ERRATA = {
    "false-as-printed": "These are the paper's errors. A witness is an input on which the statement fails.",
    "unstated": "These are no errors. The paper leaves something unsaid, which is supplied here.",
    "our-reading": "These are no errors either. Where one is refuted, it is a guess that a reader might "
    "make, and the paper does not make it.",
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
    yield from pages.paragraphs(_SUBJECT)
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
            yield "No proof of a main result uses a false statement."


def _star(pages: Pages) -> str:
    findings = pages.findings
    if not (premises := {id for result in findings.results.values() for id in result.assumptions}):
        return ""
    said = " A star marks a proof that uses premises: facts that this run takes on trust."
    if all(findings.book.CLAIMS[id].from_scheme for id in premises):
        said += (
            " Each is proved in Coq, a proof assistant, from the definition of a scheme. This run did not "
            "run Coq. To run it, use `hetcdc verify --coq DIR` and then `make -C DIR`."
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
    yield from pages.paragraphs("Read these with the paper open. Part II has a table of the notation.")
    for category, name in CATEGORIES.items():
        if results := errata.get(name):
            yield from pages.paragraphs(_ERRATA[category], f"{name}.")
            yield _table(pages, results, list(map(described, results)))
    if not findings.chosen:
        yield from pages.paragraphs(
            "These small slips were found by reading, and not by the checker. What is meant is plain in "
            "each.",
            "Slips.",
        )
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
