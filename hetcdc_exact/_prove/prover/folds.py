"""The standard facts about sums and products, offered for a certificate to choose from.

- What holds of each term is added up: 0 <= m[k] <= 1 gives sum of m[k]*(1 - m[k]) >= 0.
- A range is cut at an index, or one term is taken out.
- Cauchy-Schwarz and Chebyshev's inequality are offered as sums over all pairs of indices.
- A product is compared with 1, factor by factor.

``moments`` explains the word *moment*.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, combinations_with_replacement, product

from hetcdc_exact._logic.tactics.context import Context, by_formula, linearly
from hetcdc_exact._logic.tactics.structure import discharged
from hetcdc_exact._logic.trusted import kernel, laws
from hetcdc_exact._logic.trusted.expressions import ONE, ZERO, Expr, as_index, logarithm, real_power
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.polynomials import Certificate, Summand
from hetcdc_exact._logic.trusted.terms import body_at, eq, substitute
from hetcdc_exact._prove.prover.algebra import monomials_of, times
from hetcdc_exact._prove.prover.certify import Fact, at_hand
from hetcdc_exact._prove.prover.log_facts import facts_on_logs
from hetcdc_exact._prove.prover.moments import Monomial, Place, Range
from hetcdc_exact._prove.prover.powers import facts_on_powers, root_of

Prove = Callable[[Context, Expr], Theorem | None]

_MOST_SUMMED = 70  # facts for one range, since the search for a certificate multiplies them in pairs
_MOST_MULTIPLIED = 3  # facts about one term in a product; n facts have about n^3 such products
_MOST_FACTORS = 6  # of a moment whose divisors are all listed; n factors have up to 2^n divisors
_MOST_DOUBLE_SUMS = 8  # for one range, since each is a sum of sums that must be multiplied out
_DOUBLE_SUM_PRICE = 20  # high, since the sign of its terms is not known until a proof of it is tried
_FACT_WORK = 8  # for turning one fact about a term into a polynomial
_PRODUCTS_PER_UNIT = 20  # of work, in checking which products have only the allowed moments


def cuts(place: Place, fold: Expr, whole: tuple[Expr, Expr], indices: Sequence[Expr]) -> Iterator[Fact]:
    """Yield equations that cut the range of a sum or product.

    A fold over a part of the range ``whole`` is related to the fold over all of it. From any other, the terms
    at ``indices`` are taken out.
    """
    low, high, _ = fold.args
    steps = []
    if (low, high) != whole and fold.data is None:
        steps.append(kernel.law(laws.split, laws.over(fold, *whole), high))
        steps.append(kernel.law(laws.split, laws.over(fold, whole[0], high), low - 1))
    else:
        for index in indices:
            steps.append(kernel.law(laws.split, fold, index))
            steps.append(kernel.law(laws.peel, laws.over(fold, low, index), False))
        if low in indices and high in indices:
            steps.append(kernel.law(laws.peel, laws.over(fold, low + 1, high), False))
    return (at_hand(t) for t in map(place.context.release, steps) if t)


def _gap(relation: Expr) -> tuple[Expr, bool]:
    """Return the term that a relation says is not negative, and whether it says that it is positive.

    For a <= b that is (b - a, False). Between whole numbers, a < b gives the stronger (b - a - 1, False).
    """
    left, right = relation.args
    if relation.op == "<" and left.integer and right.integer:
        return right - left - 1, False
    return right - left, relation.op == "<"


def _by_product(goal: Expr, facts: Sequence[Fact], sign: int = 1, multiplier: Expr = ONE) -> Theorem | None:
    """Prove the goal, which gives the sign of ``sign`` * ``multiplier`` * the product of the facts' gaps.

    A multiplier or a sign of -1 is only for an equation. Return None if a fact cannot be proved.
    """
    theorems = [t for fact in facts if (t := fact.derive())]
    summands = [
        Summand(Fraction(sign), tuple(range(len(facts))), multiplier),
        Summand(Fraction(1), (len(facts),)),
    ]
    if goal.args[1].integer:
        summands.append(Summand(Fraction(1), ()))
    return (
        kernel.arithmetic(goal, theorems, Certificate(tuple(summands)))
        if len(theorems) == len(facts)
        else None
    )


def _facts_on_atoms(
    inside: Range, varying: Sequence[Expr], outside: Sequence[Expr], prove: Prove
) -> Iterator[Fact]:
    """Yield what follows from the form of the atoms that vary with the index.

    For example, 1/x is positive if x is. ``outside`` holds logarithms to compare theirs with.
    """
    prover, context = inside.place.prover, inside.place.context
    yield from facts_on_powers(prover, context, varying)
    yield from (f for f in facts_on_logs(inside.place, varying, outside) if inside.k in f.formula.free)
    if any(a.op == "app" and inside.k not in a.args for a in varying):  # such as P[s[k]]
        ranged = prover.with_ranges(context, times(varying))
        yield from prover.lookup(ranged).about(set(varying), touching=set(varying))
    for atom in varying:
        if atom.op == "/" and (positive := prove(inside.place.context, atom.args[1] > 0)):
            clear = Certificate(denominators=(0,))
            yield at_hand(kernel.arithmetic(eq(atom.args[1] * atom, 1), [positive], clear))
            summands = Summand(Fraction(1), ()), Summand(Fraction(1), (1,))
            yield Fact(
                atom > 0, partial(kernel.arithmetic, atom > 0, [positive], Certificate(summands, (), (0,)))
            )
        elif atom.op in ("if", "sum", "product"):
            branches = [atom <= x for x in atom.args[1:] if atom.op == "if" and x.op != "const"]
            yield from prover.guesses(context, atom >= 0, atom <= 1, *branches)


def _within_reach(inside: Range, moments: Iterable[Monomial]) -> list[Monomial]:
    """Return the moments that a summed fact may mention.

    They are the given ones, their divisors, and those that it takes to cancel a reciprocal or to bound a
    function. So w[k]*m[k] allows 1, w[k], m[k] and w[k]*m[k].
    """
    found: dict[Monomial, None] = {(): None}
    for mu in moments:
        below = [a for f in mu if f.op == "/" for nu in inside.polynomial(f.args[1])[0] for a in nu]
        full = [*mu, *below, *below][:_MOST_FACTORS]
        found |= {inside.ordered(part): None for n in range(len(full) + 1) for part in combinations(full, n)}
        for f in mu:
            is_function = f.data is logarithm or f.data is real_power
            for inner in f.args[1:] if f.op == "if" else f.args if is_function else ():
                rest = [a for a in mu if a is not f]
                for nu in inside.polynomial(inner)[0]:
                    found |= {nu: None, inside.ordered([*rest, *nu]): None} | {(a,): None for a in nu}
            if root := root_of(f):
                for rest in ([], [a for a in mu if a is not f]):
                    found |= {inside.ordered([*rest, *[f] * n]): None for n in range(root[1] + 1)}
    return list(found)


def summed_facts(
    inside: Range, moments: Sequence[Monomial], outside: Sequence[Expr], prove: Prove
) -> list[Fact]:
    """Multiply facts about the k-th term, add each product up over the range, and return those sums' signs.

    Only products whose moments ``_within_reach`` allows are kept. A logarithm in the terms is compared with
    those among the atoms ``outside``, as in Jensen's inequality.
    """
    allowed = _within_reach(inside, moments)
    varying = list(dict.fromkeys(a for mu in allowed for a in mu))
    found: list[Fact] = []
    signs: dict[Expr, tuple[Fact, list[Monomial]]] = {}

    def fits(*parts: Sequence[Monomial]) -> bool:
        """Return whether each product of one monomial from each part is an allowed moment."""
        return all(inside.ordered(sum(choice, ())) in allowed for choice in product(*parts))

    for fact in (*inside.facts, *_facts_on_atoms(inside, varying, outside, prove)):
        inside.place.prover.work.spend(_FACT_WORK)
        gap = _gap(fact.formula)[0]
        shape = list(inside.polynomial(gap)[0])
        if shape == [()] or not fits(shape):
            continue
        if fact.formula.op != "=":
            if gap not in signs or not fact.guessed:
                signs[gap] = fact, shape
            continue
        for mu, sign in product([mu for mu in allowed if fits(shape, [mu])], (1, -1)):
            by = partial(_by_product, facts=[fact], sign=sign, multiplier=times(mu))
            found.append(inside.summed(sign * gap * times(mu), False, by, fact.cost))
    for degree in range(1, min(max(map(len, allowed)), _MOST_MULTIPLIED) + 1):
        inside.place.prover.work.spend(len(signs) ** degree // _PRODUCTS_PER_UNIT)
        for gaps in combinations_with_replacement(signs, degree):
            if len(found) < _MOST_SUMMED and fits(*(signs[gap][1] for gap in gaps)):
                facts = [signs[gap][0] for gap in gaps]
                strict = all(_gap(fact.formula)[1] for fact in facts)
                strict = strict and inside.outer.context.plainly(inside.low <= inside.high) is not None
                by = partial(_by_product, facts=facts)
                found.append(inside.summed(times(gaps), strict, by, sum(fact.cost for fact in facts)))
    return found + list(_double_sums(inside, allowed, prove))


def _double_sums(inside: Range, allowed: Sequence[Monomial], prove: Prove) -> Iterator[Fact]:
    """Yield facts that a sum over all pairs of indices j, k is not negative.

    The terms (f[k] - f[j])*(g[k] - g[j]) give Chebyshev's inequality, if f and g rise together. The terms
    (f[k]*g[j] - g[k]*f[j])^2 give Cauchy-Schwarz.
    """
    pairs = inside.place.range(inside.low, inside.high)

    def other(e: Expr) -> Expr:
        """Return the term at the second index of the pair."""
        return substitute(e, {inside.k: pairs.k})

    bodies: dict[Expr, None] = {}
    for mu in allowed:
        for f, g in dict.fromkeys(combinations(mu, 2)):
            rest = list(mu)
            rest.remove(f)
            rest.remove(g)
            bodies[times(rest) * other(times(rest)) * ((f - other(f)) * (g - other(g)))] = None
    squared = [mu[0] for mu in allowed if len(mu) == 2 and mu[0] is mu[1]]
    bodies |= {(f * other(g) - g * other(f)) ** 2: None for f, g in combinations(squared, 2)}
    for root in (mu[0] for mu in allowed if len(mu) == 1 and root_of(mu[0]) == (1, 2)):
        if root.args[0].op == "*":  # Cauchy-Schwarz for the root of f * g
            f, g = root.args[0].args
            bodies = {f * other(g) + g * other(f) - 2 * root * other(root): None} | bodies
    for body in list(bodies)[:_MOST_DOUBLE_SUMS]:
        each = pairs.summed(body, False, partial(prove, pairs.place.context), 0)
        yield inside.summed(each.formula.args[1], False, partial(_proof_of, each), _DOUBLE_SUM_PRICE)


def _proof_of(fact: Fact, _goal: Expr) -> Theorem | None:
    """Prove a goal that is known to be this fact's own formula."""
    return fact.derive()


def overlaps(context: Context, first: Expr, second: Expr) -> Iterator[Fact]:
    """Yield equations that relate two folds of the same terms over different ranges.

    Each is cut out of one fold that covers both.
    """
    ends = []
    for a, b in ((first.args[0], second.args[0]), (second.args[1], first.args[1])):
        if not (in_order := context.plainly(a <= b)) and not context.plainly(b <= a):
            return
        ends.append((a, b) if in_order else (b, a))
    low, high = ends[0][0], ends[1][1]
    base = first if first.args[0] is low else second
    for fold in (first, second):
        cut_at = [(high, fold.args[1]), (fold.args[1], as_index(fold.args[0] - 1))]
        for (top, after), needed in zip(
            cut_at, (fold.args[1] is not high, fold.args[0] is not low), strict=True
        ):
            law = kernel.law(laws.split, laws.over(base, low, top), after)
            if needed and (equation := discharged(law, context.plainly)):
                yield at_hand(equation)


def against_one(goal: Expr, prove: Callable[[Expr], Theorem | None]) -> Theorem | None:
    """Prove that a product is at most 1, or at least 1, because each factor is."""
    fold = next((side for side in goal.args if side.op == "product"), None)
    if fold is None or goal.op != "<=" or ONE not in goal.args:
        return None
    one = kernel.law(laws.constant, laws.over(ONE**ONE, *fold.args[:2]))
    pair = (one.formula.args[0] if side is ONE else side for side in goal.args)
    compared = discharged(kernel.law(laws.termwise, *pair), prove)
    return compared and linearly(goal, by_formula(compared, one))


def as_one_sum(goal: Expr, inside: Range, sums: dict[Expr, Expr], weight: Expr) -> Expr:
    """Return a term in the index whose sum over the range is the goal's slack.

    ``sums`` maps some atoms to the sums that they equal, as S equals the sum of m. A monomial that has none
    of those atoms is spread over the range in the shares ``weight``, which must add up to 1.
    """
    body = ZERO
    for c, factors in monomials_of(inside.outer.prover.work, goal.args[1] - goal.args[0]):
        summed = next((a for a in sorted(factors, key=lambda a: a.op != "sum") if a in sums), None)
        if summed is not None:
            factors.remove(summed)
        body += times([c, *factors, weight if summed is None else body_at(sums[summed], inside.k)])
    return body
