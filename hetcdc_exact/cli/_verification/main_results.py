"""A main result in the report: its statement, its proof in words, and what it rests on.

The words are fixed, but whether they are called a proof, or shown at all, is up to the run's verdicts.
"""

from collections.abc import Iterator, Sequence

from hetcdc_exact._logic.claim import TRUE
from hetcdc_exact._logic.coq.main_statements import IN_MAIN
from hetcdc_exact._logic.printing.latex import latex_lines
from hetcdc_exact._logic.verifier import Result, Verdict
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._verification.accounts import Account
from hetcdc_exact.cli._verification.findings import Findings
from hetcdc_exact.cli._verification.pages import Pages

_LONGEST_STATEMENT = (
    200  # characters, which is two or three lines; a longer one is left to the list of claims
)
_LEADS = {Verdict.PROVED: "Proof.", Verdict.COMPUTED: "Computation."}


def beneath(findings: Findings, ids: Sequence[str]) -> list[str]:
    """The claims that the proofs of these use, at any depth."""
    found = dict.fromkeys(ids)
    pending = list(found)
    for id in pending:
        new = [used for used in findings.results[id].depends_on if used not in found]
        found |= dict.fromkeys(new)
        pending += new
    return pending[len(ids) :]


def weakest(findings: Findings, account: Account) -> Result:
    """The claim whose verdict stands for the whole result: one that is in doubt, or else one with a star."""
    results = (findings.results[id] for id in account.claims)
    return max(results, key=lambda r: (not r.ok, not _lead(findings, r), bool(r.assumptions)))


def main_result(pages: Pages, account: Account, others: Sequence[Account]) -> Iterator[str]:
    """One result. ``others`` are those that it may be said to use."""
    findings, writer = pages.findings, pages.writer
    results = [findings.results[id] for id in account.claims]
    doubted = [result for result in results if not _lead(findings, result)]
    yield pages.heading(
        3, account.name, beside=pages.verdict(weakest(findings, account)), anchor=account.anchor
    )
    yield writer.quoted(pages.paragraphs(account.statement))
    if doubted:
        verdicts = "; ".join(f"{pages.link(result.id)} is {pages.verdict(result)}" for result in doubted)
        yield writer.paragraph(f"{writer.strong('This run did not confirm it:')} {verdicts}.")
    else:
        yield from pages.paragraphs(account.proof, _lead(findings, results[0]))
    claim = findings.claim(results[0])
    if claim.formula is not TRUE and len(results[0].statement) <= _LONGEST_STATEMENT:
        yield writer.remark(f"The formula that was checked is the claim {pages.link(claim.id)}:")
        yield writer.statement(latex_lines(claim.formula))
        also = [f"Also checked: {pages.links(account.claims[1:])}."] if account.claims[1:] else []
    else:
        also = [f"Part II has the formulas that were checked: {pages.links(account.claims)}."]
    yield writer.remark(" ".join([*also, *_foundations(pages, account, others)]))
    yield from pages.paragraphs(account.related, "Related work.")


def _lead(findings: Findings, result: Result) -> str:
    """What the words may be called, given a claim's verdict, or "" if they may not be shown."""
    if not result.ok:
        return ""
    claim = findings.claim(result)
    if (result.verdict == Verdict.SEARCHED and claim.coq) or claim.from_scheme:
        return "Proof (which only Coq checks, so this run did not)."
    return _LEADS.get(result.verdict, "")


def _foundations(pages: Pages, account: Account, others: Sequence[Account]) -> Iterator[str]:
    findings, writer = pages.findings, pages.writer
    used = beneath(findings, account.claims)
    if used:
        named = [writer.link(a.anchor, writer.text(a.name)) for a in others if set(a.claims) & set(used)]
        among = f", among them: {'; '.join(named)}" if named else ""
        yield f"It rests on {counted(len(used), 'other claim')}{among}."
    if premises := [id for id in used if findings.results[id].verdict == Verdict.ASSUMED]:
        yield f"Premises: {pages.links(sorted(premises))}."
    elif findings.results[account.claims[0]].verdict == Verdict.ASSUMED:
        yield "The checker takes it as a premise."
    elif used:
        yield "It needs no premise."
    if names := [writer.code(name) for id in account.claims for name in IN_MAIN.get(id, ())]:
        yield f"Coq's {writer.code('Main.v')} states it as: {', '.join(names)}."
