"""The inequalities that the prover offers about the logarithms in a goal.

The logarithm is concave, so it lies below each of its tangents. Tangents are taken at 1, at e, and at the
other terms whose logarithms occur. The logarithm of a number also gets a decimal bound on each side.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import permutations
from math import ceil, floor, isqrt, log

from hetcdc_exact._logic.tactics import rules
from hetcdc_exact._logic.tactics.context import Context, by_formula, linearly
from hetcdc_exact._logic.tactics.prover import atoms_reached
from hetcdc_exact._logic.tactics.structure import discharged
from hetcdc_exact._logic.trusted import real_laws
from hetcdc_exact._logic.trusted.expressions import ONE, Expr, logarithm, real_power, term
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._prove.prover.certify import Fact, at_hand
from hetcdc_exact._prove.prover.interface import Prover
from hetcdc_exact._prove.prover.logarithms import E
from hetcdc_exact._prove.prover.moments import Place

_MOST_POINTS = 7  # at which tangents are taken; each pair of them gives two tangents
_PLACES = 10**5  # the bounds on the logarithm of a number are multiples of 1/_PLACES
_ROOM = 0.5  # each is at least _ROOM/_PLACES away, which leaves room for the errors in its proof
_LARGEST_NUMBER = 10**6  # the logarithms of numbers below this get such bounds
_HALVINGS = 26  # square roots that bring such a number so near 1 that its tangent is good to _PLACES
_ROOT_SCALE = 10**18  # the roots are rounded to this, as their errors are multiplied by up to 2^_HALVINGS
_GUESS_PRICE = 5  # above that of a tangent, since the fact's condition is still to be proved
_DECIMAL_PRICE = 10  # higher still, since a decimal bound has a long proof


def facts_on_logs(place: Place, atoms: Sequence[Expr], others: Sequence[Expr] = ()) -> Iterator[Fact]:
    """Yield facts about the logarithms and the real powers among ``atoms``.

    They are tangents, comparisons and decimal bounds. The logarithms among ``others`` serve as more points to
    compare with.
    """
    prover, context = place.prover, place.context
    logs = [a for a in atoms if a.data is logarithm]
    logs += [logarithm[a] for a in atoms if a.data is real_power and (logs or a.args[1].op != "const")]
    if not logs:
        return
    logs += [a for a in others if a.data is logarithm]
    forms = tuple(fact.formula for fact in place.rewrites(logs).values())
    own = list(dict.fromkeys(a.args[0] for e in logs for a in atoms_reached(e, forms) if a.data is logarithm))
    given = (x for e in prover.given(context) for x in e.args if x.op == "const" and x.data > 1)
    marks = [ONE, E, term(2), *given] if any(x.integer for x in own) else [ONE, E]
    varying = [x for x in own if x.op != "const" and x is not E and prover.directly(context, x > 0)]
    # Two places are kept for 1 and e.
    points = list(dict.fromkeys([*varying[: _MOST_POINTS - 2], *marks]))[:_MOST_POINTS]
    for a, b in permutations(points, 2):
        if a in varying or b in varying:
            yield from _between(prover, context, a, b)
    numbers = [x for x in (*own, *points) if x.op == "const"]
    forms = tuple(fact.formula for fact in place.rewrites([logarithm[x] for x in numbers]).values())
    for atom in dict.fromkeys(a for x in numbers for a in atoms_reached(logarithm[x], forms)):
        if atom not in {e.args[0] for e in forms} and 1 < atom.args[0].data < _LARGEST_NUMBER:
            yield from (_numerical_bound(atom.args[0].data, above) for above in (True, False))


def _between(prover: Prover, context: Context, a: Expr, b: Expr) -> Iterator[Fact]:
    """Yield facts that compare log a with log b: the tangent inequality, and that log rises."""
    prove = partial(prover.directly, context)
    if (tangent := discharged(rules.law(real_laws.log_tangent, a, b), prove)) is None:
        return
    weak, *strict = rules.conjuncts(tangent)
    yield at_hand(weak)
    for law in strict:
        if prover.samples.support(context, law.formula.args[0]):
            yield Fact(law.formula.args[1], partial(discharged, law, prove), _GUESS_PRICE, guessed=True)
    for is_strict in (True, False):
        both = discharged(rules.law(real_laws.log_order, a, b, is_strict), prove)
        if both and not prover.samples.refute(context, (rises := rules.conjuncts(both)[0]).formula.args[0]):
            yield Fact(rises.formula.args[1], partial(discharged, rises, prove), _GUESS_PRICE, guessed=True)
            break


def _numerical_bound(number: Fraction, above: bool) -> Fact:
    """Return the fact that log(number) is at most a decimal, or if not ``above``, at least one.

    Its proof takes square roots until the number is near 1, where log x is very close to x - 1.
    """
    bound = Fraction(
        ceil(log(number) * _PLACES + _ROOM) if above else floor(log(number) * _PLACES - _ROOM), _PLACES
    )

    def beyond(a: Expr, b: Expr) -> Expr:
        """Return the formula that b lies on the bound's side of a."""
        return a <= b if above else b <= a

    def derive() -> Theorem | None:
        prove, x, scale = Context().plainly, term(number), _ROOT_SCALE
        facts: list[Theorem | None] = [rules.conjuncts(rules.law(real_laws.log_values))[0]]
        for _ in range(_HALVINGS):
            root = term(Fraction(isqrt(floor(x.data * scale**2)) + above, scale))
            both = discharged(rules.law(real_laws.log_order, *beyond(x, root * root).args, False), prove)
            facts.append(both and discharged(rules.conjuncts(both)[0], prove))
            facts.append(discharged(rules.law(real_laws.log_times, root, root), prove))
            x = root
        tangent = discharged(rules.law(real_laws.log_tangent, *beyond(x, ONE).args), prove)
        facts.append(tangent and rules.conjuncts(tangent)[0])
        return linearly(beyond(logarithm[number], term(bound)), by_formula(*filter(None, facts)))

    return Fact(beyond(logarithm[number], term(bound)), derive, _DECIMAL_PRICE)
