"""Turn what the prover and the refuter found into a verdict, with the reason for it.

The verifier gives the verdict. This module can only weaken it, from "searched" to "unknown". It does so if no
cluster reached some part of the statement, if floats suggest a failure that could not be confirmed, or if a
symbol has no value to test with.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from operator import truediv

from hetcdc_exact._logic.claim import Claim
from hetcdc_exact._logic.cost import loop_steps
from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.enclosures import TooLarge, Undecided, Undefined
from hetcdc_exact._logic.evaluation.evaluator import rows
from hetcdc_exact._logic.evaluation.evidence import gather
from hetcdc_exact._logic.evaluation.symbols import over_subsets, reads
from hetcdc_exact._logic.trusted.expressions import BINDERS, RELATIONS, Expr
from hetcdc_exact._logic.trusted.terms import opposites, subterms
from hetcdc_exact._logic.verifier import Result, Verdict, Verifier
from hetcdc_exact._prove.refuter.hunt import RESERVE, Refuter
from hetcdc_exact._support.progress import report
from hetcdc_exact._worst_case import estimator, meter
from hetcdc_exact._worst_case.assignments import named_assignments, shown_shares
from hetcdc_exact._worst_case.certified import CertifiedCase
from hetcdc_exact._worst_case.classes import NodeClass
from hetcdc_exact._worst_case.estimates import Estimates
from hetcdc_exact._worst_case.statements import USUAL_NODES, Statement
from hetcdc_exact.errors import InputError

_SAMPLED_NODES = 16  # about the most in the verifier's own sample
_CHEAP_LOOP = 1000  # turns of a statement's loops on so many nodes, with which that sample takes a moment
_BRIEF_STEPS = RESERVE // 10  # for a look at a few clusters, where no verdict rests on how many were seen
_STEPS_PER_CLUSTER = RESERVE // 4  # so that one costly cluster cannot use up the whole reserve
_FEW_NODES = 4  # on which it is cheap to see why a statement was never evaluated
_HYPOTHESES = {"computation": "COMPUTATION_AWARE", "even": "EVEN"}
_FAR = 10**18  # a number of nodes beyond any limit that a sum is likely to have


def judge(claim: Claim, refuter: Refuter, verifier: Verifier) -> tuple[Claim, Result]:
    """Return the claim, now with the clusters on which it was evaluated, and the verifier's result for it."""
    statement = refuter.subject
    claim = replace(
        claim, examples=(refuter.counterexample,) if refuter.counterexample else (*refuter.examples,)
    )
    undecided = 0
    if _is_costly(statement):
        claim, undecided = _with_paid_sample(claim, refuter, verifier)
    result = verifier.result(claim)
    if result.verdict == Verdict.REFUTED and (found := result.witness):
        shares = shown_shares(statement.formula, found.m, found.w)
        return claim, replace(result, witness=replace(found, w=shares))
    notes = [result.reason]
    if result.verdict == Verdict.UNKNOWN and not result.cases and not result.witness:
        notes = [_why_untested(statement, verifier.cases_for(replace(claim, sampled=True))) or result.reason]
    if undecided and statement.has_least_load and result.verdict != Verdict.PROVED:
        notes = [
            f"the certified interval for L_star does not decide it on {undecided:,} of the clusters tried"
        ]
    if result.verdict == Verdict.SEARCHED and (doubt := _doubt(refuter)):
        result, notes = replace(result, verdict=Verdict.UNKNOWN), [doubt]
    if result.verdict == Verdict.SEARCHED and (hypothesis := _helpful_hypothesis(statement.formula)):
        notes.append(f"more is known under the hypothesis {hypothesis}, which here leaves out no cluster")
    if statement.not_assignment:
        notes.append(
            "clusters where the formula for w is negative or does not add up to 1 are left out, "
            "and w[k] ~ ... would scale it"
        )
    elif refuter.refusal and not refuter.unconfirmed and result.verdict != Verdict.PROVED:
        notes.append(f"some clusters could not be tried, as {refuter.refusal}")
    return claim, replace(result, reason="; ".join(filter(None, notes)))


def _is_costly(statement: Statement) -> bool:
    """Return whether the verifier's sample must be evaluated here, where the work is counted.

    The verifier does not count its work, which matters for long loops and subsets. For L_star it would also
    use the load of some scheme, in place of the certified interval.
    """
    if statement.stand_ins:
        return False
    long_loops = loop_steps(statement.formula, _SAMPLED_NODES) > _CHEAP_LOOP
    return statement.has_least_load or long_loops or over_subsets(statement.formula)


def _with_paid_sample(claim: Claim, refuter: Refuter, verifier: Verifier) -> tuple[Claim, int]:
    """Evaluate the statement on as much of the verifier's sample as the reserve pays for.

    Return the claim with those clusters as its only examples, and the number on which the bounds on the two
    sides overlapped, so that nothing was decided.
    """
    decided: list[Case] = []
    undecided: list[Case] = []
    statement, start = refuter.subject, meter.reading()
    is_proof = claim.kind == "proof" and claim.up_to is None  # A proof needs only a few clusters.
    enough = min(refuter.budget, _BRIEF_STEPS if is_proof else RESERVE)
    for drawn in verifier.cases_for(claim):
        report("evaluating it on a sample", spent := meter.reading() - start, RESERVE)
        is_over = spent >= (enough if decided else RESERVE)
        if drawn not in claim.examples and (is_over or len(drawn.m) > statement.most_nodes):
            continue
        with suppress(TooLarge):
            case = (
                drawn
                if isinstance(drawn, CertifiedCase)
                else CertifiedCase(drawn.m, drawn.w, _STEPS_PER_CLUSTER)
            )
            evidence = gather(claim.formula, [case])
            case.steps = None
            if evidence.failure:  # As "computed", its witness is not shrunk, which would cost more steps.
                return replace(claim, kind="computed", examples=(case,)), 0
            if evidence.cases:
                (undecided if evidence.undecided else decided).append(case)
    kept = decided or undecided if statement.has_least_load else decided + undecided
    return replace(claim, examples=tuple(kept), sampled=False), len(undecided)


def _why_untested(statement: Statement, cases: Iterable[Case]) -> str:
    """Return a sentence that says why the statement cannot be evaluated, or "" if it can be.

    It is for a statement that no cluster tested. After "", the cause is that none met the hypotheses.
    """
    start = meter.reading()
    for drawn in (case for case in cases if len(case.m) <= _FEW_NODES):
        if meter.reading() - start > _BRIEF_STEPS:
            break
        try:
            rows(statement.formula, statement.case(drawn.m, drawn.w, RESERVE))
        except TooLarge:
            return "no cluster could test it: its exact values have too many digits, or take too much work"
        except Undecided:
            return "no cluster could test it: the bounds on its irrational parts are too wide to evaluate it"
        except (Undefined, InputError):
            continue
    return ""


def _helpful_hypothesis(formula: Expr) -> str | None:
    """Return the name of a hypothesis that the user could add at no loss, or None.

    A statement about L_Com that does not mention w says the same under COMPUTATION_AWARE. The prover can then
    use what it knows of L_A too.
    """
    names = named_assignments(formula) if reads(formula) != "w" else []
    return next((_HYPOTHESES[name] for name in names if name in _HYPOTHESES), None)


def _doubt(refuter: Refuter) -> str:
    """Return why the clusters on which the statement held are no evidence for it, or "" if they are."""
    statement = refuter.subject
    if statement.stand_ins:
        return f"no proof was found, and {statement.stand_ins[0]} has no known value with which to test it"
    if refuter.unconfirmed:
        return f"estimates say that it fails at m = {refuter.unconfirmed}"
    if (guard := _unreached(statement, max(refuter.most_nodes, _SAMPLED_NODES))) is not None:
        return f"no proof was found, and no cluster that was tried reaches the part that needs {guard!r}"
    return ""


def _guards(conclusion: Expr) -> Iterator[Expr]:
    """Yield the relations between whole numbers that decide whether a part of the conclusion counts.

    For a sum from 50 to K, that is 50 <= K.
    """
    for part in subterms(conclusion):
        if part.op in BINDERS and part.op != "every":
            found = [part.args[0] <= part.args[1]]
        elif part.op in ("if", "implies") and part.args[0].op in RELATIONS:
            found = [part.args[0], *opposites(part.args[0])]
        else:
            continue
        yield from (g for g in found if not g.loose and all(side.integer for side in g.args))


def _unreached(statement: Statement, nodes: int) -> Expr | None:
    """Return one of ``_guards`` that only clusters of more than ``nodes`` nodes meet, or None."""

    def is_met(guard: Expr, size: int) -> bool:
        for load in Fraction(1, size), Fraction(size - 1, size):  # so that r is K, and then 0
            with suppress(*estimator.NO_ESTIMATE):
                if estimator.value(guard, Estimates((NodeClass(size, load),), truediv, None)):
                    return True
        return False

    sizes = statement.sizes
    if not statement.can_estimate or not sizes:
        return None
    larger = [n for n in sizes if n > nodes] + [_FAR] * (sizes[-1] >= USUAL_NODES)
    for guard in _guards(statement.conclusion):
        if not any(is_met(guard, n) for n in sizes if n <= nodes) and any(is_met(guard, n) for n in larger):
            return guard
    return None
