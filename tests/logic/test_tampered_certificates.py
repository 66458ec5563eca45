"""No certificate behind the paper's claims survives a small change."""

from dataclasses import replace
from fractions import Fraction

from hetcdc_exact._logic.trusted.expressions import build
from hetcdc_exact._logic.trusted.polynomials import Rejected, check_certificate

TINY = Fraction(1, 10**30)


def rejected(goal, premises, certificate):
    try:
        check_certificate(goal, tuple(premises), certificate)
    except Rejected:
        return True
    return False


def tampered(goal, premises, certificate):
    yield build(goal.op, goal.args[0] + TINY, goal.args[1]), premises, certificate
    if certificate.summands:
        first, *rest = certificate.summands
        for summands in (
            [replace(summand, coefficient=-summand.coefficient) for summand in certificate.summands],
            [replace(first, coefficient=first.coefficient + TINY), *rest],
            [replace(first, factors=(*first.factors, len(premises) + 1)), *rest],
            rest,
        ):
            yield goal, premises, replace(certificate, summands=tuple(summands))


def test_tampering_with_any_certificate_of_the_paper_is_caught(polynomial_steps):
    # A certificate that leaves out the goal shows that a case cannot arise, and a single summand has no
    # proportions to upset. Both are still right after some of these changes.
    real = [
        (goal, premises, certificate)
        for goal, premises, certificate in polynomial_steps
        if goal.op == "="
        or (len(certificate.summands) > 1 and (len(premises),) in [s.factors for s in certificate.summands])
    ]
    assert len(real) > 1000
    assert [step[0] for step in real if not all(rejected(*wrong) for wrong in tampered(*step))] == []
