"""Verdicts in a terminal: a summary of the whole paper, or one claim with the tree of its proof."""

from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest

from hetcdc_exact._logic.claim import CATEGORIES, TRUE
from hetcdc_exact._logic.coq.main_statements import IN_MAIN
from hetcdc_exact._logic.printing.plain import text, text_lines
from hetcdc_exact._logic.verifier import Result
from hetcdc_exact.cli._report import Table, TableCell
from hetcdc_exact.cli._verification.findings import (
    LOWER_BOUNDS,
    STAR,
    Findings,
    place_text,
    slack_cell,
    verdict_cell,
)

_NO_COQ = "This run used no Coq: `hetcdc verify --coq DIR`, then `make -C DIR`"


def blocks(findings: Findings, everything: bool) -> list[Table | str]:
    chosen = [findings.results[id] for id in findings.chosen]
    if not chosen:
        return [*(findings.listing(statements=False) if everything else ()), *_summary(findings)]
    if len(chosen) == 1:
        shown: list[Table | str] = [
            _details(findings, chosen[0], _symbols(findings, chosen)),
            *_tree(findings, chosen[0], everything),
        ]
    else:  # the steps of an equation share their symbols
        shown = [*(_details(findings, result) for result in chosen), "\n".join(_symbols(findings, chosen))]
    return [*(block for block in shown if block), *findings.failures()]


def _summary(findings: Findings) -> list[Table | str]:
    def cells(result: Result | None) -> list[TableCell]:
        return [None, None] if result is None else [result.id, verdict_cell(result)]

    main = findings.main_results()
    bounds = groupby(main.pop(LOWER_BOUNDS), lambda result: verdict_cell(result).text)
    listed = "; ".join(f"{', '.join(r.id for r in same)} ({verdict})" for verdict, same in bounds)
    rows = [cells(left) + cells(right) for left, right in zip_longest(*main.values())]
    errata = [
        f"{heading.partition(', which')[0]}: {', '.join(r.id for r in found)}."
        for heading, found in findings.errata().items()
    ]
    only_in_coq = ", ".join(r.id for r in findings.results.values() if findings.claim(r).coq)
    also = f", and {only_in_coq}, which is only searched here" if only_in_coq else ""
    return [
        findings.counts(),
        Table([word for heading in main for word in (heading, "verdict")], rows),
        "\n".join(
            [
                f"{LOWER_BOUNDS.capitalize()}: {listed}.",
                *errata,
                f"{STAR} {_NO_COQ}, checks them{also}. `hetcdc verify ID` shows any claim.",
            ]
        ),
        *findings.failures(),
    ]


def _details(findings: Findings, result: Result, symbols: Sequence[str] = ()) -> str:
    claim = findings.claim(result)
    lines = [f"{result.id}: {result.verdict} ({place_text(result)})"]
    lines += [f"{CATEGORIES[claim.category]}."] if claim.category else []
    lines += [f"{result.title}."] if result.title else []
    if claim.formula is not TRUE:
        for depth, shown in text_lines(claim.formula):
            lines.append(f"{'  ' * (depth - 1)}- {shown}" if depth else f"Statement: {shown}")
    lines += [*symbols, *findings.evidence(result)]
    lines += [f"Assumes {name}: {findings.results[name].title}." for name in result.assumptions]
    return "\n".join([*lines, *_in_coq(findings, result)])


def _in_coq(findings: Findings, result: Result) -> list[str]:
    """What Coq adds to the verdict, and how to check it."""
    added = []
    if result.assumptions or findings.claim(result).from_scheme:
        premises = "these premises" if len(result.assumptions) > 1 else "this premise"
        added.append(f"Coq proves {premises} from the definition of a scheme, for rational m and w.")
    if result.id in IN_MAIN:
        added.append(f"Main.v states the result for real schemes, as {' and '.join(IN_MAIN[result.id])}.")
    return [" ".join([*added, f"{_NO_COQ}, checks this."])] if added and result.ok else []


def _symbols(findings: Findings, results: Sequence[Result]) -> list[str]:
    """A list of the symbols in these statements, and of those in their definitions."""
    claims, lines = [findings.claim(result) for result in results], []
    for meaning in findings.glossary.of(*claims):
        formula = [] if meaning.formula is None or meaning.claim in claims else [text(meaning.formula)]
        if said := [f"{meaning.words}."] * bool(meaning.words and [meaning.claim] != claims) + formula:
            lines += [f"- {text(meaning.term)}: {said[0]}", *(f"    {more}" for more in said[1:])]
    return ["Symbols:", *lines] if lines else []


def _below(findings: Findings, result: Result, everything: bool, seen: set[str]) -> Iterator[Result]:
    """The claims to show under one, looking through those that are left out."""
    for id in result.depends_on:
        if id not in seen:
            seen.add(id)
            claim, is_link = findings.book.CLAIMS[id], id.startswith(f"{result.id}.")
            if everything or not (
                claim.supporting
                or claim.kind == "definition"
                or (is_link and result.id not in findings.chosen)
            ):
                yield findings.results[id]
            else:
                yield from _below(findings, findings.results[id], everything, seen)


def _tree(findings: Findings, root: Result, everything: bool) -> list[Table | str]:
    rows: list[list[TableCell]] = []
    seen = {root.id}

    def add(result: Result, lead: str, indent: str) -> None:
        rows.append([lead + result.id, verdict_cell(result), result.cases, slack_cell(result)])
        below = list(_below(findings, result, everything, seen))
        for child in below:
            last = child is below[-1]
            add(child, indent + ("`-" if last else "|-"), indent + ("  " if last else "| "))

    add(root, "", "")
    if len(rows) == 1:
        return []
    note = f"{STAR} " * bool(root.assumptions) + "Each claim is listed once. Decimals are rounded down."
    if not everything:
        note += " --all adds the links of each chain, the supporting lemmas and the definitions."
    return [Table(["proof", "verdict", "cases", "least slack"], rows), note]
