"""Random statements from the whole notation: a verdict must be true of the statement as it is printed.

The reader below takes that text and the library's numbers. It shares no code with the checker.
"""

import operator
import re
from collections import Counter
from fractions import Fraction
from math import prod
from random import Random

import mpmath
import pytest

import hetcdc_exact as library
from hetcdc_exact.proofs import check
from hetcdc_exact.proofs import notation as n

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
ORDERS = {"<=": operator.le, "<": operator.lt, "=": operator.eq}
REAL = mpmath.mp.clone()
REAL.dps = 120


class TooClose(Exception):
    """Two irrational values agree to 100 digits."""


def real(x):
    return REAL.mpf(x.numerator) / x.denominator if isinstance(x, Fraction | int) else x


def combine(function, a, b):
    exact = isinstance(a, Fraction) and isinstance(b, Fraction)
    if not exact and function in ORDERS.values() and abs(real(a) - real(b)) < 1e-100:
        raise TooClose
    return function(a, b) if exact else function(real(a), real(b))


def power(base, exponent):
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        return base ** int(exponent)
    if base < 0 or (base == 0 and exponent <= 0):
        raise ZeroDivisionError
    return Fraction(0) if base == 0 else real(base) ** real(exponent)


def logarithm(x):
    if x <= 0:
        raise ZeroDivisionError
    return REAL.log(real(x))


class Reader:
    """Turns printed text into a function of the names' values."""

    def __init__(self, text):
        self.words = re.findall(r"\d+\.\d+|\w+|\.\.|<=|\S", text)[::-1]

    def take(self, *words):
        return self.words.pop() if self.words and self.words[-1] in words else None

    def until(self, rule, word):
        found = rule()
        assert self.take(word)
        return found

    def over_range(self):
        name = self.until(self.words.pop, "=")
        low, high, body = self.until(self.sum, ".."), self.until(self.sum, ":"), self.formula()
        return lambda v: [body(v | {name: Fraction(k)}) for k in range(int(low(v)), int(high(v)) + 1)]

    def formula(self):
        if self.take("for"):
            each = self.over_range()
            return lambda v: all(each(v))
        if self.take("if"):
            hypothesis, conclusion = self.until(self.formula, ":"), self.formula()
            return lambda v: not hypothesis(v) or conclusion(v)
        parts = [self.operations(self.sum, ORDERS, *ORDERS)]
        while self.take("and"):
            parts.append(self.operations(self.sum, ORDERS, *ORDERS))
        return parts[0] if len(parts) == 1 else lambda v: all(part(v) for part in parts)

    def operations(self, operand, table, *signs):
        left = operand()
        while sign := self.take(*signs):
            left = (lambda f, a, b: lambda v: combine(f, a(v), b(v)))(table[sign], left, operand())
        return left

    def sum(self):
        return self.operations(
            lambda: self.operations(self.signed, ARITHMETIC, "*", "/"), ARITHMETIC, "+", "-"
        )

    def signed(self):
        if self.take("-"):
            operand = self.signed()
            return lambda v: -operand(v)
        base = self.primary()
        exponent = self.signed() if self.take("^") else None
        return (lambda v: power(base(v), exponent(v))) if exponent else base

    def primary(self):
        word = self.words.pop()
        if word == "(":
            inner = self.formula()
            if not self.take("if"):
                return self.until(lambda: inner, ")")
            condition, otherwise = self.until(self.formula, "else"), self.until(self.sum, ")")
            return lambda v: inner(v) if condition(v) else otherwise(v)
        if word in ("sum", "product") and self.take("("):
            each = self.until(self.over_range, ")")
            fold, start = (sum, Fraction(0)) if word == "sum" else (prod, Fraction(1))

            def folded(v):
                values = each(v)
                if all(isinstance(x, Fraction) for x in values):
                    return fold(values, start=start)
                return fold(map(real, values))

            return folded
        if self.take("("):
            inner = self.until(self.sum, ")")
            return lambda v: logarithm(inner(v)) if word == "ln" else power(inner(v), Fraction(1, 2))
        if self.take("["):
            index = self.until(self.sum, "]")
            return lambda v: v[word][int(index(v))]
        return lambda v: Fraction(word) if word[0].isdigit() else v[word]


def values(m, w):
    cluster, K, S = library.allocate(m), len(m), sum(m)
    lists = {"m": m, "w": w, "l": cluster.batch_sizes, "P": cluster.surplus_ratios}
    lists["w_Com"] = [x / S for x in m]
    found = {"K": Fraction(K), "S": S, "r": Fraction(cluster.r), "xi": cluster.xi, "e": +REAL.e}
    found |= {"L_A": library.communication_load(m, w), "L_lower": library.lower_bound(m, w)}
    found |= {"L_Com": library.computation_aware_load(m), "L_Hom": library.homogeneous_optimum(K, S / K)}
    if S > 1:
        lists["w_Shu"], found["L_Shu"] = (
            library.function_assignment(m, "shuffle"),
            library.shuffle_aware_load(m),
        )
    return found | {name: dict(enumerate(entries, 1)) for name, entries in lists.items()}


def clusters(rng):
    while True:
        size = rng.choice([2, 2, 3, 3, 4, 5, 7])
        m = sorted(Fraction(rng.randrange(d := rng.choice([2, 3, 5, 20])), d) for _ in range(size))
        m = rng.choice([m, m, [m[-1]] * size, [x / (sum(m) or 1) for x in m]])
        weights = rng.choice([m, [1] * size, [rng.randrange(3) for _ in m]])
        if sum(m) >= 1 and m[-1] < 1 and sum(weights):
            yield values(m, [Fraction(x) / sum(weights) for x in weights])


def any_whole(rng, indices):
    return rng.choice([n.K, n.r, -n.K, n.r - n.K, n.r - 1, n.K - 3, 3 - n.K, 0, 1, 2, 3, -1, -2, *indices])


def any_term(rng, depth, indices=()):
    if depth == 0 or rng.random() < 0.15:
        index = rng.choice([1, n.K, 2, n.r, *indices * 4])
        entries = [sequence[index] for sequence in (n.m, n.m, n.w, n.l, n.P)]
        loads = [n.L_A, n.L_lower, n.L_Com, n.L_Hom, n.L_Shu]
        return rng.choice([n.K, n.K, n.S, n.S, n.r, n.xi, n.mean, n.e, rng.choice(loads), *entries, *indices])
    a, b, kind = any_term(rng, depth - 1, indices), any_term(rng, depth - 1, indices), rng.randrange(12)
    if kind < 3:
        pair = rng.sample([a, rng.choice([b, b, 1, 2, Fraction(-1, 2)])], 2)
        return rng.choice(list(ARITHMETIC.values()))(*pair)
    if kind < 7:
        exponent = rng.choice([any_whole(rng, indices)] * 5 + [Fraction(-1), "1/2", "-3/2", n.mean])
        return (2 if kind == 3 and not isinstance(exponent, int | Fraction | str) else a) ** exponent
    if kind < 10:
        index = rng.choice([n.i, n.j, n.k])
        limits = rng.choice([(1, n.K), (1, n.K), (n.r + 1, n.K), (1, any_whole(rng, indices))])
        return rng.choice([n.Sum, n.Product])(index, *limits, any_term(rng, depth - 1, (*indices, index)))
    return n.If(a <= b, -a, b) if kind == 10 else rng.choice([n.sqrt, n.log, n.exp])(a)


def any_formula(rng, depth, indices=()):
    kind = rng.randrange(12)
    if kind == 0:
        low, high = rng.choice([(1, n.K), (2, n.K), (1, n.r), (n.K, 2)])
        return n.for_all(n.k, low, high, any_formula(rng, depth, (*indices, n.k)))
    if kind == 1:
        return rng.choice([n.all_of, n.implies])(
            any_formula(rng, 1, indices), any_formula(rng, depth, indices)
        )
    other = rng.choice([0, 0, 1, 1, n.K, "1/4", any_term(rng, 1, indices)])
    relation = rng.choice([operator.le, operator.ge, operator.ge, operator.lt, operator.gt, n.eq])
    return relation(any_term(rng, depth, indices), other)


def try_statements(seed, count):
    rng, verdicts = Random(seed), Counter()
    cases = [case for case, _ in zip(clusters(rng), range(40), strict=False)]
    for _ in range(count):
        hypotheses = [n.COMPUTATION_AWARE, n.SHUFFLE_AWARE, n.HOMOGENEOUS, n.S >= 4, n.K >= 5, n.m[1] > 0]
        given = [rng.choice(hypotheses)] if rng.random() < 0.3 else []
        result = check(any_formula(rng, rng.choice([1, 1, 2]), ()), given=given, cases=4, budget=600)
        verdicts[result.verdict] += 1
        reader = Reader(result.statement)
        holds = reader.formula()
        assert not reader.words
        if result.verdict == "refuted" and len(result.witness.m) <= 200:
            trials = [(values(result.witness.m, result.witness.w), False)]
        else:
            most = {"proved": 99, "proved-small": result.up_to}.get(result.verdict, 0)
            trials = [(case, True) for case in cases if case["K"] <= most]
        for case, expected in trials:
            try:
                assert holds(case) == expected, (result.statement, result.verdict, case)
            except TooClose:
                verdicts["too close"] += 1
    return verdicts


def test_the_reader_tells_true_from_false():
    case = values([Fraction(1, 2), Fraction(3, 4)], [Fraction(1), Fraction(0)])
    assert Reader("K^(-K) = 1/4 and (for k = 1..K: -m[k]^2 < 0)").formula()(case)
    assert not Reader("1 <= K^(-K)").formula()(case)


def test_verdicts_hold_of_the_printed_statement():
    verdicts = try_statements(0, 60)
    assert verdicts["proved"] >= 8 and verdicts["refuted"] >= 15


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_verdicts_hold_of_many_printed_statements(seed):
    verdicts = try_statements(seed, 300)
    assert verdicts["proved"] >= 40 and verdicts["refuted"] >= 75
