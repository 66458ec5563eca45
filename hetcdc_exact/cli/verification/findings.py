"""Verdicts as a summary, as proof trees, as a full report, and as data."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import zip_longest
from textwrap import shorten
from types import ModuleType

from hetcdc_exact import __version__
from hetcdc_exact.claims.evaluation import symbols
from hetcdc_exact.claims.evidence import Witness
from hetcdc_exact.claims.verdicts import Result, Verdict, Verifier
from hetcdc_exact.cli.nodes import counted, equal_runs
from hetcdc_exact.cli.report import Cell, Colored, Rounded, Style, Table
from hetcdc_exact.text import decimal_text, fraction_text

_LATEX_ROWS = 40  # a tabular cannot break across pages
_LONGEST_STATEMENT = 700
_COPIED = """
    id equations statement title part depends_on assumptions cases slack slack_exact corrected reason ok
"""


def verdict_cell(result: Result) -> Colored:
    color = {Verdict.PROVED: "green", Verdict.COMPUTED: "green", Verdict.REFUTED: "yellow"}.get(
        result.verdict, ""
    )
    return Colored(result.verdict.value, color if result.ok else "bold red")


def _list_text(values: Sequence[Fraction]) -> str:
    """A vector as the command line takes it."""
    runs = equal_runs(values) if len(values) > 4 else [range(n, n + 1) for n in range(len(values))]
    return ",".join((f"{len(run)}x" if len(run) > 1 else "") + fraction_text(values[run[0]]) for run in runs)


def _witness_text(witness: Witness) -> str:
    where = f"for m = {_list_text(witness.m)} and w = {_list_text(witness.w)}, " if witness.m else ""
    return where + witness.detail


def _slack_cell(result: Result) -> Cell:
    if result.slack is None or (result.slack_exact and result.slack.denominator < 10**6):
        return result.slack
    return Rounded(result.slack, rounding="down")


@dataclass(frozen=True)
class Findings:
    """The results for the chosen claims (all, if none is chosen) and for those that they rest on."""

    book: ModuleType
    results: dict[str, Result]
    chosen: list[str]
    verifier: Verifier

    def data(self) -> dict[str, object]:
        counts = Counter(result.verdict.value for result in self.results.values())
        return {
            "claims": [self._claim_data(result) for result in self.results.values()],
            "selected": self.chosen or list(self.results),
            "counts": {verdict.value: counts[verdict.value] for verdict in Verdict},
            "ok": all(result.ok for result in self.results.values()),
            "seed": self.verifier.seed,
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
                _witness_text(r.witness) if r.witness else None,
            ]

        columns = ["id", "part", "equations", "verdict", "cases", "slack", "slack_exact"]
        return Table(
            [*columns, "statement", "depends_on", "witness"], [row(r) for r in self.results.values()]
        )

    def blocks(self, style: Style, everything: bool) -> list[Table | str]:
        if style.format != "terminal":
            return [*self._overview(), *self._report(style)]
        if len(self.chosen) == 1:
            result = self.results[self.chosen[0]]
            return [self._details(result, everything), *self._tree(result, everything), *self._failures()]
        if self.chosen:
            return [*(self._details(self.results[id], everything) for id in self.chosen), *self._failures()]
        return [
            *(self._listing(self.results.values(), statements=False) if everything else ()),
            *self._summary(),
        ]

    # ---- The whole paper ----------------------------------------------------------------------------------

    def _counts(self) -> str:
        counts = Counter(result.verdict for result in self.results.values())
        listed = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
        failed = sum(not result.ok for result in self.results.values())
        return f"{counted(len(self.results), 'claim')} checked, {failed or 'none'} failed:\n{listed}"

    def _having(self, verdict: Verdict) -> list[Result]:
        return [result for result in self.results.values() if result.verdict == verdict]

    def _summary(self) -> list[Table | str]:
        main, sharper = (
            [self.results[id] for id in ids] for ids in (self.book.MAIN_RESULTS, self.book.SHARPER_RESULTS)
        )
        refuted = self._having(Verdict.REFUTED)
        sharper += [r for r in refuted if r.part == self.book.BEYOND]

        def cells(result: Result | None) -> list[Cell]:
            if result is None:
                return [None, None]
            cell = verdict_cell(result)
            return [result.id, Colored(cell.text + "*" * bool(result.assumptions), cell.style)]

        rows = [cells(left) + cells(right) for left, right in zip_longest(main, sharper)]
        errata: list[list[Cell]] = [
            [
                r.id,
                _list_text(r.witness.m) if len(r.witness.m) < 8 else f"{len(r.witness.m)} nodes",
                r.corrected,
            ]
            for r in refuted
            if r.part != self.book.BEYOND and r.witness
        ]
        return [
            self._counts(),
            Table(["the paper", "verdict", "beyond the paper", "verdict"], rows),
            Table(["refuted", "witness m", "corrected by"], errata),
            "* rests on named assumptions. `hetcdc verify ID` shows any claim in full.",
            *self._failures(),
        ]

    def _failures(self) -> list[str]:
        return [
            f"FAILED: {r.id} is {r.verdict}: {_witness_text(r.witness) if r.witness else r.reason}"
            for r in self.results.values()
            if not r.ok
        ]

    # ---- One claim ----------------------------------------------------------------------------------------

    def _details(self, result: Result, everything: bool) -> str:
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
            lines.append(f"Witness: {_witness_text(result.witness)}.")
        elif result.reason:
            lines.append(f"Evidence: {result.reason}.")
        elif result.cases:
            slack = _slack_cell(result)
            gap = (
                f"at least {decimal_text(slack.value, rounding='down')}"
                if isinstance(slack, Rounded)
                else slack
            )
            lines.append(
                f"Its hypotheses were met by {counted(result.cases, 'configuration')}"
                + ("." if gap is None else f"; the least slack was {gap}.")
            )
        notes = {symbol.note for symbol in symbols(self.book.CLAIMS[result.id].formula) if symbol.note}
        lines += [f"For these figures, {note}." for note in sorted(notes)]
        if result.corrected:
            lines.append(
                f"Corrected by {result.corrected}, which is {self.results[result.corrected].verdict}."
            )
        lines += [f"Assumes {name}: {self.results[name].title}." for name in result.assumptions]
        return "\n".join(lines)

    def _below(self, result: Result, everything: bool, seen: set[str]) -> Iterator[Result]:
        """The claims to show under one, looking through those that are left out."""
        for id in result.depends_on:
            if id not in seen:
                seen.add(id)
                claim, is_link = self.book.CLAIMS[id], id.startswith(f"{result.id}.")
                if everything or not (
                    claim.supporting
                    or claim.kind == "definition"
                    or (is_link and result.id not in self.chosen)
                ):
                    yield self.results[id]
                else:
                    yield from self._below(self.results[id], everything, seen)

    def _tree(self, root: Result, everything: bool) -> list[Table | str]:
        rows: list[list[Cell]] = []
        seen = {root.id}

        def add(result: Result, lead: str, indent: str) -> None:
            rows.append([lead + result.id, verdict_cell(result), result.cases, _slack_cell(result)])
            below = list(self._below(result, everything, seen))
            for child in below:
                last = child is below[-1]
                add(child, indent + ("`-" if last else "|-"), indent + ("  " if last else "| "))

        add(root, "", "")
        if len(rows) == 1:
            return []
        note = "Each claim is listed once. Decimals are rounded down."
        if not everything:
            note += " --all adds the links of each chain, the supporting lemmas and the definitions."
        return [Table(["proof", "verdict", "cases", "least slack"], rows), note]

    # ---- Documents ----------------------------------------------------------------------------------------

    def _overview(self) -> list[Table | str]:
        ids = self.chosen or [*self.book.MAIN_RESULTS, *self.book.SHARPER_RESULTS]
        rows: list[list[Cell]] = [[id, verdict_cell(self.results[id]), self.results[id].title] for id in ids]
        heading = (
            'Claims of F. Xu and M. Tao, "Heterogeneous Coded Distributed Computing: Joint Design of File '
            f'Allocation and Function Assignment", checked by hetcdc-exact {__version__} with seed '
            f"{self.verifier.seed}."
        )
        return [
            f"{heading}\n{self._counts()}.",
            *self._failures(),
            Table(["claim", "verdict", "says"], rows, "Results"),
        ]

    def _report(self, style: Style) -> Iterator[Table]:
        refuted: list[list[Cell]] = [
            [r.id, f"{r.title}. Witness: {_witness_text(r.witness)}. Corrected by {r.corrected}."]
            for r in self._having(Verdict.REFUTED)
            if r.witness
        ]
        assumed: list[list[Cell]] = [[r.id, r.title] for r in self._having(Verdict.ASSUMED)]
        for title, rows in (("Refuted", refuted), ("Assumed", assumed)):
            if rows:
                yield Table([title.lower(), "says"], rows, title)
        for table in self._listing(self.results.values(), statements=style.format == "markdown"):
            size = _LATEX_ROWS if style.format == "latex" else len(table.rows)
            yield from (
                replace(table, rows=table.rows[n : n + size]) for n in range(0, len(table.rows), size)
            )

    def _listing(self, results: Iterable[Result], *, statements: bool) -> Iterator[Table]:
        parts: dict[str, list[list[Cell]]] = {}
        for r in results:
            numbers = " ".join(f"({number})" for number in r.equations)
            row = [
                r.id,
                numbers,
                verdict_cell(r),
                r.cases,
                _slack_cell(r),
                *([r.statement] if statements else []),
            ]
            parts.setdefault(r.part, []).append(row)
        columns = [
            "claim",
            "equation",
            "verdict",
            "cases",
            "least slack",
            *(["statement"] if statements else []),
        ]
        return (Table(columns, rows, part) for part, rows in parts.items())
