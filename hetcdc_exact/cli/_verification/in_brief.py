"""What ``hetcdc verify ID`` prints: the answer in one screen, and how to get the rest."""

from collections.abc import Sequence

from hetcdc_exact._logic.claim import CATEGORIES, TRUE
from hetcdc_exact._logic.printing.plain import text, text_lines
from hetcdc_exact._logic.verifier import Result, Verdict
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._verification.findings import Findings, place_text, witness_text
from hetcdc_exact.cli.render import paragraph_text

_SCREEN_LINES, _SCREEN_COLUMNS = 24, 80
"""The classic terminal. What is shown does not depend on the real one, so that it is the same in a file."""
_MOST_NAMED_PREMISES = 3
"""More ids than this take lines that the statement needs."""
_TOO_LONG = "Its formula is too long for one screen: --all shows it."


def one_claim(findings: Findings, result: Result) -> list[str]:
    """Return the paragraphs on one claim. Its symbols, and then its formula, give way if they do not fit."""
    claim = findings.claim(result)
    opening, statement = heading_lines(findings, result), statement_lines(findings, result)
    meanings = findings.glossary.of(claim, deep=False)
    symbols = [f"- {text(m.term)}: {m.words}." for m in meanings if m.words and m.claim is not claim]
    closing = ["\n".join([*findings.evidence(result), *_trust(findings, result)]), _the_rest([result])]
    choices = [[*statement, "Symbols:", *symbols]] if symbols else []
    for formula in [*choices, statement, [_TOO_LONG]]:
        paragraphs = [part for part in ("\n".join(opening), "\n".join(formula), *closing) if part]
        if _height(paragraphs) <= _SCREEN_LINES:
            break
    return paragraphs


def several_claims(findings: Findings, results: Sequence[Result]) -> list[str]:
    """Return a short paragraph on each claim, such as each step of one equation."""

    def paragraph(result: Result) -> str:
        witness = [f"Witness: {witness_text(result.witness)}."] if result.witness else []
        lines = [*heading_lines(findings, result), *statement_lines(findings, result), *witness]
        premises = [f"Its proof takes on trust: {', '.join(result.assumptions)}."] * bool(result.assumptions)
        return "\n".join([*lines, *findings.correction(result), *premises])

    return [*map(paragraph, results), _the_rest(results)]


def heading_lines(findings: Findings, result: Result) -> list[str]:
    """Return a claim's id and verdict, and what it says in words."""
    category = findings.claim(result).category
    lines = [f"{result.id}: {result.verdict} ({place_text(result)})"]
    lines += [f"{CATEGORIES[category]}."] if category else []
    if sentence := findings.sentence(result):
        # The sentence for a refuted claim says what is wrong with it, and is not itself what was refuted.
        is_refutation = result.ok and result.verdict == Verdict.REFUTED
        lines.append(f"Finding: {sentence}" if is_refutation else sentence)
    return lines


def statement_lines(findings: Findings, result: Result) -> list[str]:
    """Return a claim's formula, with a line for each of its parts. A claim in words alone has none."""
    formula = findings.claim(result).formula
    return [
        f"{'  ' * (depth - 1)}- {shown}" if depth else f"Statement: {shown}"
        for depth, shown in (() if formula is TRUE else text_lines(formula))
    ]


def _trust(findings: Findings, result: Result) -> list[str]:
    """Say which premises this run took on trust, and that Coq can check them."""
    premises = result.assumptions
    if not result.ok or not (premises or findings.claim(result).from_scheme):
        return []
    if premises:
        named = f" ({', '.join(premises)})" if len(premises) <= _MOST_NAMED_PREMISES else ""
        lead = f"The proof takes {counted(len(premises), 'premise')} on trust{named}."
    else:
        lead = "This run takes it on trust."
    them = "them" if len(premises) > 1 else "it"
    return [
        f"{lead} Coq proves {them}, but this run used no Coq: `hetcdc verify --coq DIR`, then `make -C DIR`, "
        "checks that."
    ]


def _the_rest(results: Sequence[Result]) -> str:
    uses = "the proof uses" if len(results) == 1 else "the proofs use"
    return (
        f"Add --all for every symbol and all that {uses}, or -o report.html for a page with the "
        "formulas typeset."
    )


def _height(paragraphs: Sequence[str]) -> int:
    """Count the lines that these paragraphs take on the screen, with a blank one between each two."""
    return len("\n\n".join(paragraph_text(each, _SCREEN_COLUMNS) for each in paragraphs).splitlines())
