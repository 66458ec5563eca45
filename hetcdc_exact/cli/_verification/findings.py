"""The verdicts of one run, as data and as the pieces that its reports share."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType

from hetcdc_exact._logic.claim import CATEGORIES, Claim
from hetcdc_exact._logic.coq.main_statements import IN_MAIN
from hetcdc_exact._logic.evaluation.evidence import Witness
from hetcdc_exact._logic.printing.glossary import Glossary
from hetcdc_exact._logic.verifier import Result, Verdict
from hetcdc_exact._numbers.text import decimal_text, list_text
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._report import Colored, Rounded, Table, TableCell
from hetcdc_exact.cli._verification import accounts

STAR = "A star marks a proof that uses premises, which Coq proves from the definition of a scheme."
LOWER_BOUNDS = "bounds on every scheme"
_COLORS = {Verdict.PROVED: "green", Verdict.COMPUTED: "green", Verdict.REFUTED: "yellow"}
_COPIED = """
    id equations statement title part depends_on assumptions cases slack slack_exact corrected reason ok
"""


def verdict_cell(result: Result) -> Colored:
    """The verdict, starred if it rests on a premise."""
    color = _COLORS.get(result.verdict, "") if result.ok else "bold red"
    return Colored(result.verdict.value + "*" * bool(result.assumptions), color)


def witness_text(witness: Witness) -> str:
    where = f"for m = {list_text(witness.m)} and w = {list_text(witness.w)}, " if witness.m else ""
    return where + witness.detail


def place_text(result: Result) -> str:
    return result.part + "".join(f", equation ({number})" for number in result.equations)


def slack_cell(result: Result) -> TableCell:
    if result.slack is None or (result.slack_exact and result.slack.denominator < 10**6):
        return result.slack
    return Rounded(result.slack, rounding="down")


@dataclass(frozen=True)
class Findings:
    """The results for the chosen claims (all, if none is chosen) and for those that they rest on."""

    book: ModuleType
    results: dict[str, Result]
    chosen: list[str]
    seed: int

    @property
    def ok(self) -> bool:
        return all(result.ok for result in self.results.values())

    @cached_property
    def glossary(self) -> Glossary:
        return Glossary(self.book.CLAIMS.values())

    def claim(self, result: Result) -> Claim:
        return self.book.CLAIMS[result.id]  # type: ignore[no-any-return]

    def main_results(self) -> dict[str, list[Result]]:
        """The paper's main results, and ours."""
        groups = {
            "the paper": self.book.MAIN_RESULTS,
            "beyond the paper": self.book.SHARPER_RESULTS,
            LOWER_BOUNDS: self.book.LEAST_LOAD_RESULTS,
        }
        return {heading: [self.results[id] for id in ids] for heading, ids in groups.items()}

    def errata(self) -> dict[str, list[Result]]:
        """The claims that differ from the paper's text, under the way in which they do."""
        groups = {
            heading: [r for r in self.results.values() if self.claim(r).category == category]
            for category, heading in CATEGORIES.items()
        }
        return {heading: results for heading, results in groups.items() if results}

    def sentence(self, result: Result) -> str:
        """What a claim says: its plain sentence if it has one and passed its check, or else its title."""
        if result.ok and result.id in accounts.sentences():
            return accounts.sentences()[result.id]
        return f"{result.title}." if result.title else ""

    def correction(self, result: Result) -> list[str]:
        """Where to find the true statement. Only what is false as printed is said to be corrected."""
        if result.corrected is None:
            return []
        lead = "Corrected by" if self.claim(result).category == "false-as-printed" else "See"
        return [f"{lead} {result.corrected}, which is {self.results[result.corrected].verdict}."]

    def evidence(self, result: Result) -> list[str]:
        """Sentences that say what this run found of a claim, and what it did not check."""
        claim, found = self.claim(result), []
        if result.witness:
            found.append(f"Witness: {witness_text(result.witness)}.")
        elif result.reason:
            found.append(f"Evidence: {result.reason}.")
        elif result.cases:
            slack = slack_cell(result)
            gap = (
                f"at least {decimal_text(slack.value, rounding='down')}"
                if isinstance(slack, Rounded)
                else slack
            )
            found.append(
                f"It was tried on {counted(result.cases, 'sample cluster')} that met its conditions"
                + ("." if gap is None else f". The least slack, or room to spare, was {gap}.")
            )
        found += [f"In those trials, {note}." for note in claim.stand_in_notes]
        if claim.coq:
            found.append(
                f"This run only evaluated it, and checked no proof of it. The Coq file {claim.coq} holds a "
                f"proof for every K: `hetcdc verify {claim.id} --coq DIR` writes it out, and `make -C DIR` "
                "checks it."
            )
        return found + self.correction(result)

    def unchecked(self) -> list[str]:
        """Which claims have a proof that only Coq can check."""
        ids = [r.id for r in self.results.values() if self.claim(r).coq]
        return [f"Only searched here; their Coq proofs were not run: {', '.join(ids)}."] if ids else []

    def data(self) -> dict[str, object]:
        counts = Counter(result.verdict.value for result in self.results.values())
        return {
            "claims": [self._claim_data(result) for result in self.results.values()],
            "selected": self.chosen or list(self.results),
            "counts": {verdict.value: counts[verdict.value] for verdict in Verdict},
            "ok": self.ok,
            "seed": self.seed,
        }

    def _claim_data(self, result: Result) -> dict[str, object]:
        claim = self.claim(result)
        witness = result.witness and {
            "m": result.witness.m,
            "w": result.witness.w,
            "detail": result.witness.detail,
        }
        return {name: getattr(result, name) for name in _COPIED.split()} | {
            "verdict": result.verdict.value,
            "witness": witness,
            "from_paper": result.part != self.book.BEYOND and claim.category != "our-reading",
            "category": claim.category or None,
            "coq": claim.coq or None,
            "from_scheme": claim.from_scheme,
            "in_main": IN_MAIN[claim.id][0] if claim.id in IN_MAIN else None,
        }

    def long_table(self) -> Table:
        def row(r: Result) -> list[TableCell]:
            head: list[TableCell] = [
                r.id,
                r.part,
                " ".join(r.equations),
                r.verdict.value,
                r.cases,
                r.slack,
                r.slack_exact,
            ]
            return [
                *head,
                r.statement,
                " ".join(r.depends_on),
                witness_text(r.witness) if r.witness else None,
            ]

        columns = ["id", "part", "equations", "verdict", "cases", "slack", "slack_exact"]
        return Table(
            [*columns, "statement", "depends_on", "witness"], [row(r) for r in self.results.values()]
        )

    def counts(self) -> str:
        counts = Counter(result.verdict for result in self.results.values())
        listed = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
        failed = sum(not result.ok for result in self.results.values())
        return f"{counted(len(self.results), 'claim')} checked, {failed or 'none'} failed:\n{listed}"

    def having(self, verdict: Verdict) -> list[Result]:
        return [result for result in self.results.values() if result.verdict == verdict]

    def failures(self) -> list[str]:
        return [
            f"FAILED: {r.id} is {r.verdict}: {witness_text(r.witness) if r.witness else r.reason}"
            for r in self.results.values()
            if not r.ok
        ]

    def listing(self, *, statements: bool) -> Iterator[Table]:
        """A table for each part of the paper, headed by its name."""
        parts: dict[str, list[list[TableCell]]] = {}
        for r in self.results.values():
            numbers = " ".join(f"({number})" for number in r.equations)
            row: list[TableCell] = [r.id, numbers, verdict_cell(r), r.cases, slack_cell(r), r.statement]
            parts.setdefault(r.part, []).append(row if statements else row[:-1])
        columns = ["equation", "verdict", "cases", "least slack", *(["statement"] if statements else [])]
        return (Table([part, *columns], rows) for part, rows in parts.items())
