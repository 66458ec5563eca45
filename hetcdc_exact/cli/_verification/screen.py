"""Verdicts in a terminal: the choice of what to show, and the long form of a claim that ``--all`` gives."""

from collections.abc import Sequence

from hetcdc_exact._logic.coq.main_statements import IN_MAIN
from hetcdc_exact._logic.printing.plain import text
from hetcdc_exact._logic.verifier import Result
from hetcdc_exact.cli._report import Table, TableCell
from hetcdc_exact.cli._verification.findings import (
    STAR,
    Findings,
    slack_cell,
    verdict_cell,
)
from hetcdc_exact.cli._verification.in_brief import heading_lines, one_claim, several_claims, statement_lines
from hetcdc_exact.cli._verification.summary import summary

_NO_COQ = "This run used no Coq: `hetcdc verify --coq DIR`, then `make -C DIR`"
_TREE = (
    "Under each claim are those that its proof uses, if they are not listed elsewhere. Its cases are the "
    "sample clusters that met its conditions. Its least slack is the least room that an inequality had to "
    "spare on them, rounded down if it is a decimal."
)


def blocks(findings: Findings, everything: bool) -> list[Table | str]:
    """Return what the terminal shows. ``everything`` is the flag ``--all``."""
    chosen = [findings.results[id] for id in findings.chosen]
    if not chosen:
        return [*(findings.listing(statements=False) if everything else ()), *summary(findings)]
    shown: Sequence[Table | str]
    if not everything:
        shown = several_claims(findings, chosen) if chosen[1:] else one_claim(findings, chosen[0])
    elif len(chosen) == 1:
        shown = [_details(findings, chosen[0], _symbols(findings, chosen)), *_tree(findings, chosen)]
    else:  # the steps of an equation share their symbols
        details = [_details(findings, result) for result in chosen]
        shown = [*details, "\n".join(_symbols(findings, chosen)), *_tree(findings, chosen)]
    return [*(block for block in shown if block), *findings.failures()]


def _details(findings: Findings, result: Result, symbols: Sequence[str] = ()) -> str:
    lines = heading_lines(findings, result)
    if result.title and f"{result.title}." not in lines:
        lines.append(f"In the paper's terms: {result.title}.")
    lines += [*statement_lines(findings, result), *symbols, *findings.evidence(result)]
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


def _tree(findings: Findings, roots: Sequence[Result]) -> list[Table | str]:
    """Return a table of all that the proofs of these claims use, each claim under the first that uses it."""
    rows: list[list[TableCell]] = []
    seen = {root.id for root in roots}

    def add(result: Result, lead: str, indent: str) -> None:
        rows.append([lead + result.id, verdict_cell(result), result.cases, slack_cell(result)])
        below = [findings.results[id] for id in result.depends_on if id not in seen]
        seen.update(result.depends_on)
        for child in below:
            last = child is below[-1]
            add(child, indent + ("`-" if last else "|-"), indent + ("  " if last else "| "))

    for root in roots:
        add(root, "", "")
    if len(rows) == len(roots):
        return []
    note = _TREE + f" {STAR}" * any(root.assumptions for root in roots)
    return [Table(["proof", "verdict", "cases", "least slack"], rows), note]
