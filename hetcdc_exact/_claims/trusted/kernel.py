"""The rules of inference. Part of the trusted checker.

A ``Theorem`` can be made only by the functions here, so whatever builds proofs needs no trust.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import InitVar, dataclass
from typing import ParamSpec

from hetcdc_exact._claims.trusted.laws import LAWS
from hetcdc_exact._claims.trusted.polynomials import Certificate, Rejected, check_certificate
from hetcdc_exact._claims.trusted.terms import FORMULAS, Expr, bind, body_at, build, implies

_P = ParamSpec("_P")
_KEY = object()


@dataclass(frozen=True, eq=False, slots=True)
class Theorem:
    """``formula`` holds whenever all of ``hypotheses`` do."""

    key: InitVar[object]
    formula: Expr
    hypotheses: frozenset[Expr]
    premises: tuple[Theorem, ...] = ()
    certificate: Certificate | None = None

    def __post_init__(self, key: object) -> None:
        if key is not _KEY:
            raise Rejected("only a rule of inference makes a theorem")
        if self.formula.op not in FORMULAS or self.formula.loose:
            raise Rejected(f"{self.formula!r} is not a formula")

    def polynomial_steps(self) -> Iterator[Theorem]:
        """Each step of the proof that rests on a certificate."""
        seen, pending = {self}, [self]
        while pending:
            step = pending.pop()
            if step.certificate is not None:
                yield step
            pending.extend(p for p in dict.fromkeys(step.premises) if p not in seen)
            seen.update(step.premises)


def _derive(formula: Expr, premises: Sequence[Theorem], certificate: Certificate | None = None) -> Theorem:
    hypotheses = frozenset().union(*(p.hypotheses for p in premises))
    return Theorem(_KEY, formula, hypotheses, tuple(premises), certificate)


def assume(formula: Expr) -> Theorem:
    """A formula holds under the hypothesis that it holds."""
    return Theorem(_KEY, formula, frozenset([formula]))


def discharge(hypothesis: Expr, theorem: Theorem) -> Theorem:
    """Turn a hypothesis into an implication."""
    return Theorem(_KEY, implies(hypothesis, theorem.formula), theorem.hypotheses - {hypothesis}, (theorem,))


def apply(implication: Theorem, premise: Theorem) -> Theorem:
    """Modus ponens."""
    if implication.formula.op != "implies" or implication.formula.args[0] is not premise.formula:
        raise Rejected(f"{premise.formula!r} is not the hypothesis of {implication.formula!r}")
    return _derive(implication.formula.args[1], (implication, premise))


def conjoin(parts: Sequence[Theorem]) -> Theorem:
    """Join theorems by "and"."""
    return _derive(build("and", *(p.formula for p in parts)), parts)


def conjuncts(theorem: Theorem) -> list[Theorem]:
    """Take a conjunction apart."""
    if theorem.formula.op != "and":
        raise Rejected(f"{theorem.formula!r} is not a conjunction")
    return [_derive(part, (theorem,)) for part in theorem.formula.args]


def specialise(theorem: Theorem, value: Expr) -> Theorem:
    """What holds for all values in a range holds for ``value``, if that is in the range."""
    formula = theorem.formula
    if formula.op not in ("all", "every"):
        raise Rejected(f"{formula!r} is not universal")
    in_range = (formula.args[0] <= value, value <= formula.args[1]) if formula.op == "all" else ()
    return _derive(implies(*in_range, body_at(formula, value)), (theorem,))


def generalise(goal: Expr, var: Expr, theorem: Theorem) -> Theorem:
    """What holds for a variable of which only its range was assumed holds throughout that range."""
    if goal.op not in ("all", "every"):
        raise Rejected(f"{goal!r} is not universal")
    in_range = {goal.args[0] <= var, var <= goal.args[1]} if goal.op == "all" else set()
    hypotheses = theorem.hypotheses - in_range
    if any(var in e.free for e in (goal, *hypotheses)):
        raise Rejected(f"{var!r} is not arbitrary")
    if bind(goal.op, var, *goal.args[:-1], theorem.formula).args != goal.args:
        raise Rejected(f"{theorem.formula!r} is not the body of {goal!r}")
    return Theorem(_KEY, goal, hypotheses, (theorem,))


def arithmetic(goal: Expr, premises: Sequence[Theorem], certificate: Certificate) -> Theorem:
    """A relation that follows from others by a certificate."""
    check_certificate(goal, tuple(p.formula for p in premises), certificate)
    return _derive(goal, premises, certificate)


def law(schema: Callable[_P, Expr], *args: _P.args, **kwargs: _P.kwargs) -> Theorem:
    """An instance of one of the laws."""
    if schema not in LAWS:
        raise Rejected("that is not one of the laws")
    return _derive(schema(*args, **kwargs), ())
