"""The verdicts of one run, as data and as the pieces that its reports share."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from types import ModuleType

from hetcdc_exact._claims.sampling.evidence import Witness
from hetcdc_exact._claims.verifier import Result, Verdict
from hetcdc_exact._text import runs_text
from hetcdc_exact.cli._nodes import counted, equal_runs
from hetcdc_exact.cli._report import Cell, Colored, Rounded, Table

STAR = "* rests on named assumptions."
_COLORS = {Verdict.PROVED: "green", Verdict.COMPUTED: "green", Verdict.REFUTED: "yellow"}
_COPIED = """
    id equations statement title part depends_on assumptions cases slack slack_exact corrected reason ok
"""


def verdict_cell(result: Result) -> Colored:
    """The verdict, starred if it rests on an assumption."""
    color = _COLORS.get(result.verdict, "") if result.ok else "bold red"
    return Colored(result.verdict.value + "*" * bool(result.assumptions), color)


def list_text(values: Sequence[Fraction]) -> str:
    """A vector as the command line takes it."""
    runs = equal_runs(values) if len(values) > 4 else [range(n, n + 1) for n in range(len(values))]
    return runs_text((len(run), values[run[0]]) for run in runs)


def witness_text(witness: Witness) -> str:
    where = f"for m = {list_text(witness.m)} and w = {list_text(witness.w)}, " if witness.m else ""
    return where + witness.detail


def slack_cell(result: Result) -> Cell:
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
        witness = result.witness and {
            "m": result.witness.m,
            "w": result.witness.w,
            "detail": result.witness.detail,
        }
        return {name: getattr(result, name) for name in _COPIED.split()} | {
            "verdict": result.verdict.value,
            "witness": witness,
            "from_paper": result.part != self.book.BEYOND,
        }

    def long_table(self) -> Table:
        def row(r: Result) -> list[Cell]:
            head: list[Cell] = [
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
        parts: dict[str, list[list[Cell]]] = {}
        for r in self.results.values():
            numbers = " ".join(f"({number})" for number in r.equations)
            row: list[Cell] = [r.id, numbers, verdict_cell(r), r.cases, slack_cell(r), r.statement]
            parts.setdefault(r.part, []).append(row if statements else row[:-1])
        columns = ["equation", "verdict", "cases", "least slack", *(["statement"] if statements else [])]
        return (Table([part, *columns], rows) for part, rows in parts.items())
