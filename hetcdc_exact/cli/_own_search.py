"""The report of ``hetcdc search TEXT``: the worst case, and the ``prove`` command to try next."""

import shlex
from fractions import Fraction

from hetcdc_exact._logic.evaluation.enclosures import Enclosure, ends
from hetcdc_exact._logic.trusted.expressions import FORMULAS, Expr
from hetcdc_exact._logic.trusted.terms import implies
from hetcdc_exact._numbers.text import fraction_text, list_text
from hetcdc_exact._solvers import highs
from hetcdc_exact._worst_case.assignments import shown_shares
from hetcdc_exact._worst_case.constants import conjecture, missing_hypotheses
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._report import Formula, Output, Rounded, Table, TableCell
from hetcdc_exact.cli._statements import assignment_text, hypothesis_texts, read, witness_commands
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.search import SearchResult

TEXT_BUDGET = 100_000
"""A step costs about three times what an id's does, so the search takes about as long."""


class OwnSearch:
    """A ratio or an inequality of the user's own, as it was typed and as it is read."""

    def __init__(self, text: str, given: list[str], let: list[str]) -> None:
        self.reading, self._let = read(text, given, let, may_be_term=True), let
        self._given = hypothesis_texts(self.reading, given)

    def report(self, result: SearchResult, bound: Fraction | None, seed: int, sizes: list[str]) -> Output:
        """``sizes`` is what ``--nodes`` or ``--max-nodes`` asked for, as a hypothesis on K."""
        from hetcdc_exact._worst_case.statements import Statement  # An id's search needs no mpmath.

        target, hypotheses = self.reading.statement, self.reading.hypotheses
        is_inequality = target.op in FORMULAS
        statement = Statement(implies(*hypotheses, target if is_inequality else target <= 1))
        if statement.has_least_load:
            try:
                highs.loaded()
            except highs.SolverMissingError as error:
                tell(f"warning: {error}, so the intervals for L_star were wide")
        witness = result.witness
        case = statement.case(witness.m, witness.w)
        case.steps = None  # The search has shown that it is affordable.
        sides = [side for found in statement.instances(case) for side in (found.left, found.right)]
        exact = not any(isinstance(side, Enclosure) and side.low != side.high for side in sides)
        shares = shown_shares(statement.formula, case.m, case.w)
        commands = witness_commands(statement.formula, case.m, shares)
        assignment = assignment_text(statement.formula, case.m, shares)
        prove = self._prove_command(
            conjecture(target, result.ratio, all(ends(side)[0] > 0 for side in sides)), sizes
        )
        ratio = Rounded(result.ratio, rounding="down")
        limit = "1" if is_inequality else None if bound is None else fraction_text(bound)
        about: dict[str, TableCell] = {
            "statement": repr(target),
            "ratio": result.ratio,
            "ratio_decimal": ratio,
        }
        about |= {"ratio_exact": exact, "bound": limit, "held": result.held, "prove": prove}
        effort: dict[str, TableCell] = {"seed": seed, "budget": result.budget, "steps": result.steps}
        effort |= {"cases": result.cases, "complete": result.complete}
        shown = {
            "m": case.m,
            "w": shares,
            "assignment": assignment,
            "nodes": witness.nodes,
            "classes": [{"nodes": group.nodes, "m": group.m} for group in witness.classes],
            "command": commands[0],
            "commands": commands,
        }
        title = "worst ratio" if exact else "worst ratio, at least"
        columns: list[str | Formula] = [
            "nodes",
            Formula("m", "m_k"),
            *[Formula("w", "w_k")] * bool(witness.w),
        ]
        blocks: list[Table | str] = [
            "\n".join([repr(target), *(f"given: {text}" for text in self._given)]),
            Table(["quantity", "exact", "decimal"], [[title, result.ratio, ratio]]),
            Table(columns, [group[: len(columns)] for group in witness.classes]),
            _verdict(result, "The inequality" if is_inequality else f"The bound {limit}", seed),
            "\n".join(["To see the cluster:", *commands]),
            f"To try a simple constant just above the worst ratio:\n{prove}",
        ]
        where: dict[str, TableCell] = {
            "m": list_text(case.m),
            "assignment": assignment,
            "nodes": witness.nodes,
        }
        row = about | where | effort
        data = {"id": None, **about, "given": self._given, "witness": shown, **effort}
        return Output(data, blocks, Table(list(row), [list(row.values())]), failed=result.held is False)

    def _prove_command(self, claim: Expr, sizes: list[str]) -> str:
        needed = missing_hypotheses(self.reading.statement, self.reading.hypotheses)
        words = [word for text in self._let for word in ("--let", " ".join(text.split()))]
        words += [word for text in (*map(repr, needed), *self._given, *sizes) for word in ("--given", text)]
        text = repr(claim)
        return shlex.join(["hetcdc", "prove", *([*words, "--", text] if text[0] == "-" else [text, *words])])


def _verdict(result: SearchResult, subject: str, seed: int) -> str:
    tried = f"{counted(result.cases, 'case')} (seed {seed})"
    if result.held is None:
        return f"That is the largest value in {tried}. The true one may be larger."
    if result.held:
        return f"{subject} held: no counterexample in {tried}. A search is evidence, not proof."
    return f"{subject} is broken by this cluster."
