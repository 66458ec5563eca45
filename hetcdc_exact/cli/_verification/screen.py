"""Verdicts in a terminal: a summary of the whole paper, or one claim with the tree of its proof."""

from collections.abc import Iterator
from itertools import zip_longest
from textwrap import shorten

from hetcdc_exact._claims.sampling.evaluation import stand_ins
from hetcdc_exact._claims.verifier import Result, Verdict
from hetcdc_exact._text import decimal_text
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._report import Cell, Rounded, Table
from hetcdc_exact.cli._verification.findings import (
    STAR,
    Findings,
    list_text,
    slack_cell,
    verdict_cell,
    witness_text,
)

_LONGEST_STATEMENT = 700


def blocks(findings: Findings, everything: bool) -> list[Table | str]:
    chosen = [findings.results[id] for id in findings.chosen]
    if not chosen:
        return [*(findings.listing(statements=False) if everything else ()), *_summary(findings)]
    tree = _tree(findings, chosen[0], everything) if len(chosen) == 1 else []
    return [*(_details(findings, result, everything) for result in chosen), *tree, *findings.failures()]


def _summary(findings: Findings) -> list[Table | str]:
    main, sharper = (
        [findings.results[id] for id in ids]
        for ids in (findings.book.MAIN_RESULTS, findings.book.SHARPER_RESULTS)
    )
    refuted = findings.having(Verdict.REFUTED)
    sharper += [r for r in refuted if r.part == findings.book.BEYOND]

    def cells(result: Result | None) -> list[Cell]:
        return [None, None] if result is None else [result.id, verdict_cell(result)]

    rows = [cells(left) + cells(right) for left, right in zip_longest(main, sharper)]
    errata: list[list[Cell]] = [
        [
            r.id,
            list_text(r.witness.m) if len(r.witness.m) < 8 else f"{len(r.witness.m)} nodes",
            r.corrected,
        ]
        for r in refuted
        if r.part != findings.book.BEYOND and r.witness
    ]
    return [
        findings.counts(),
        Table(["the paper", "verdict", "beyond the paper", "verdict"], rows),
        Table(["refuted", "witness m", "corrected by"], errata),
        f"{STAR} `hetcdc verify ID` shows any claim in full.",
        *findings.failures(),
    ]


def _details(findings: Findings, result: Result, everything: bool) -> str:
    numbers = "".join(f", equation ({number})" for number in result.equations)
    lines = [f"{result.id}: {result.verdict} ({result.part}{numbers})"]
    lines += [f"{result.title}."] if result.title else []
    if result.statement != result.title:
        long = len(result.statement) > _LONGEST_STATEMENT and not everything
        shown = (
            shorten(result.statement, 200, placeholder=" ... (--all shows the rest)")
            if long
            else result.statement
        )
        lines.append(f"Statement: {shown}")
    if result.witness:
        lines.append(f"Witness: {witness_text(result.witness)}.")
    elif result.reason:
        lines.append(f"Evidence: {result.reason}.")
    elif result.cases:
        slack = slack_cell(result)
        gap = (
            f"at least {decimal_text(slack.value, rounding='down')}" if isinstance(slack, Rounded) else slack
        )
        lines.append(
            f"Its hypotheses were met by {counted(result.cases, 'configuration')}"
            + ("." if gap is None else f"; the least slack was {gap}.")
        )
    notes = {symbol.note for symbol in stand_ins(findings.book.CLAIMS[result.id].formula)}
    lines += [f"For these figures, {note}." for note in sorted(notes)]
    if result.corrected:
        lines.append(
            f"Corrected by {result.corrected}, which is {findings.results[result.corrected].verdict}."
        )
    lines += [f"Assumes {name}: {findings.results[name].title}." for name in result.assumptions]
    return "\n".join(lines)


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
    rows: list[list[Cell]] = []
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
    note = f"{STAR} Each claim is listed once. Decimals are rounded down."
    if not everything:
        note += " --all adds the links of each chain, the supporting lemmas and the definitions."
    return [Table(["proof", "verdict", "cases", "least slack"], rows), note]
