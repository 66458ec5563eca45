"""What a statement does on real configurations: how often it applies, how tight it is, where it fails."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from hetcdc_exact._claims.sampling.cases import Case
from hetcdc_exact._claims.sampling.enclosures import Enclosure, Undecided, Value, ends
from hetcdc_exact._claims.sampling.evaluation import Instance, TooLarge, Undefined, instances
from hetcdc_exact._claims.trusted.terms import Expr
from hetcdc_exact._text import Displayed, decimal_text, fraction_text


@dataclass(frozen=True, repr=False)
class Witness(Displayed):
    """A configuration on which a statement fails, with nodes in ascending order, and what fails there."""

    m: tuple[Fraction, ...]
    w: tuple[Fraction, ...]
    detail: str


@dataclass
class Evidence:
    """The outcome of evaluating one statement on some cases, up to the first that fails."""

    cases: int = 0  # that met the hypotheses
    fewest_nodes: int | None = None  # among those
    undecided: int = 0  # of those, the ones with irrational sides that agree to within their bounds
    slack: Value | None = None
    failure: Case | None = None
    detail: str = ""
    undefined: bool = False


def value_text(value: Value) -> str:
    """A rational in full, or an irrational number between decimals that enclose it."""
    if not isinstance(value, Enclosure):
        return fraction_text(value)
    return f"[{decimal_text(value.low, 12, rounding='down')}, {decimal_text(value.high, 12, rounding='up')}]"


def _failure_text(instance: Instance) -> str:
    where = ", ".join(f"{name} = {value}" for name, value in instance.indices)
    says = f"it says {value_text(instance.left)} {instance.relation} {value_text(instance.right)}"
    return f"at {where} {says}" if where else says


def slacks(found: Iterable[Instance]) -> Iterator[tuple[Value, Instance]]:
    """By how much each inequality holds."""
    return ((i.slack, i) for i in found if i.relation != "=")


def least_end(value: Value) -> Fraction | int:
    """What a value is at least."""
    return ends(value)[0] if isinstance(value, Enclosure) else value


def gather(statement: Expr, cases: Iterable[Case]) -> Evidence:
    """Evaluate a statement on each case."""
    evidence = Evidence()
    for case in cases:
        try:
            found = instances(statement, case)
        except (TooLarge, Undecided):
            continue
        except Undefined as error:
            evidence.failure, evidence.detail, evidence.undefined = case, str(error), True
            break
        verdicts = [instance.holds for instance in found]
        evidence.cases += bool(found)
        if found:
            evidence.fewest_nodes = min(len(case.m), evidence.fewest_nodes or len(case.m))
        evidence.undecided += None in verdicts
        if False in verdicts:
            evidence.failure, evidence.detail = case, _failure_text(found[verdicts.index(False)])
            break
        if evidence.slack != 0:
            gaps = [gap for gap, _ in slacks(found)]
            evidence.slack = min(
                gaps if evidence.slack is None else [*gaps, evidence.slack], key=least_end, default=None
            )
    return evidence
