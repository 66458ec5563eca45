"""The report of ``hetcdc search TEXT``: the worst case, and the ``prove`` command to try next."""

import shlex
from fractions import Fraction
from typing import TYPE_CHECKING

from hetcdc_exact._logic.evaluation.enclosures import Enclosure, ends
from hetcdc_exact._logic.trusted.expressions import FORMULAS, Expr
from hetcdc_exact._logic.trusted.terms import implies
from hetcdc_exact._numbers.text import fraction_text, list_text
from hetcdc_exact._solvers import highs
from hetcdc_exact._support.limits import MAX_NODES
from hetcdc_exact._worst_case.assignments import shown_shares
from hetcdc_exact._worst_case.constants import conjecture, missing_hypotheses
from hetcdc_exact.cli._nodes import counted
from hetcdc_exact.cli._report import Formula, Output, Rounded, Table, TableCell
from hetcdc_exact.cli._statements import (
    assignment_text,
    given_lines,
    hypothesis_texts,
    read,
    witness_commands,
)
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.search import SearchResult

if TYPE_CHECKING:
    from hetcdc_exact._worst_case.statements import Statement

TEXT_BUDGET = 100_000
"""A step costs about three times what an id's does, so the search takes about as long."""


class OwnSearch:
    """A ratio or an inequality of the user's own, as it was typed and as it is read."""

    def __init__(self, text: str, given: list[str], let: list[str]) -> None:
        self.reading, self._let = read(text, given, let, may_be_term=True), let
        self._given = hypothesis_texts(self.reading, given)
        self._given_lines = given_lines(self.reading, given)

    def warn_if_fewer_nodes(self, most: int) -> None:
        """Tell the user if the search will stop short of the ``--max-nodes`` that was asked for."""
        from hetcdc_exact._worst_case.statement_space import LEAST_LOAD_NODES, objective

        if most > MAX_NODES:  # The search refuses that.
            return
        reached = objective(self.reading.statement, self.reading.hypotheses, None, 2, most).space.most_nodes
        statement = self._statement()
        if reached < most and any(nodes > reached for nodes in statement.sizes):
            reason = "this text takes too long to evaluate on more"
            if statement.has_least_load and reached == LEAST_LOAD_NODES:
                reason = "that is the limit with L_star"
            tell(f"warning: only clusters of up to {reached:,} nodes are tried, not {most:,}, since {reason}")

    def _statement(self) -> "Statement":
        """The text with its hypotheses. A ratio is compared with 1, so that it is a relation too."""
        from hetcdc_exact._worst_case.statements import Statement  # An id's search needs no mpmath.

        target = self.reading.statement
        return Statement(implies(*self.reading.hypotheses, target if target.op in FORMULAS else target <= 1))

    def report(self, result: SearchResult, bound: Fraction | None, seed: int, sizes: list[str]) -> Output:
        """``sizes`` is what ``--nodes`` or ``--max-nodes`` asked for, as a hypothesis on K."""
        target, statement = self.reading.statement, self._statement()
        is_inequality = target.op in FORMULAS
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
            "\n".join([repr(target), *self._given_lines]),
            Table(["quantity", "exact", "decimal"], [[title, result.ratio, ratio]]),
            Table(columns, [group[: len(columns)] for group in witness.classes]),
            outcome_text(result, "The inequality" if is_inequality else f"The bound {limit}", seed),
            "\n".join(["To see the cluster:", *commands]),
            f"To try to prove a simple constant just above the worst ratio:\n{prove}",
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


def outcome_text(result: SearchResult, subject: str, seed: int) -> str:
    """The sentences that say what a search has shown. ``subject`` names the bound, as in "The bound 2"."""
    tried = f"{counted(result.cases, 'case')} that the search tried (seed {seed})"
    if result.held is None:
        return f"The cluster above is the worst found in the {tried}. A worse one may exist."
    if result.held:
        return (
            f"{subject} held in the {tried}. The cluster above is the worst found. "
            "A search is evidence, not proof."
        )
    return f"{subject} is broken by the cluster above."
