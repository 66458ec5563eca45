"""What an expression means, worked out plainly, and random expressions to try it on.

`value` reads only `op`, `args` and `data`, so it shares no substitution or normal form with the checker.
"""

import operator
from fractions import Fraction
from math import prod

from hetcdc_exact._logic.trusted.expressions import Symbol, build, term, variable
from hetcdc_exact._logic.trusted.terms import If, Last, Max, Product, Sum, for_all, for_reals

x, y, z = (variable(name, integer=False) for name in "xyz")
k, i, n = (variable(name) for name in "kin")
u, v = Symbol("u", (k,)), Symbol("v", (k,))
"""Two sequences of which nothing is known."""

ONE_OVER_ZERO = Fraction(7)  # the rules must hold whatever this is
SOME_REALS = [Fraction(-2), Fraction(0), Fraction(1, 2), Fraction(3)]
_PLAIN = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a / Fraction(b) if b else a * ONE_OVER_ZERO,
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "and": lambda *parts: all(parts),
    "implies": lambda hypothesis, conclusion: conclusion or not hypothesis,
    "if": lambda condition, then, otherwise: then if condition else otherwise,
}
_FOLDS = {"sum": sum, "product": prod, "max": lambda values: max([0, *values]), "all": all}


def value(e, named, bound=()):
    """The number or truth of `e`. `named` gives the variables, and `bound` the indices, nearest first."""
    if e.op == "const":
        return e.data
    if e.op == "var":
        return named[e]
    if e.op == "bound":
        return bound[e.data[0]]
    if e.op == "every":
        return all(value(e.args[0], named, (real, *bound)) for real in SOME_REALS)
    if e.op in (*_FOLDS, "last"):
        low, high = (int(value(limit, named, bound)) for limit in e.args[:2])
        values = {index: value(e.args[2], named, (index, *bound)) for index in range(low, high + 1)}
        if e.op == "last":
            return max((index for index in values if values[index]), default=low - 1)
        return _FOLDS[e.op](values.values())
    parts = [value(a, named, bound) for a in e.args]
    if e.op != "app":
        return _PLAIN[e.op](*parts)
    if e.data.body is not None:
        return value(e.data.body, dict(zip(e.data.params, parts, strict=True)))
    return {u: parts[0] % 3 - Fraction(1, 2), v: parts[0] ** 2 % 5}[e.data]


def random_values(rng):
    """Small values for the variables above, so that ties and empty ranges are common."""
    return {e: rng.randint(-1, 3) if e.integer else rng.choice(SOME_REALS) for e in (x, y, z, k, i, n)}


def random_limit(rng):
    return rng.choice([term(0), term(1), term(1), term(3), n, n, n + 1])


def random_term(rng, depth=1):
    if not depth or rng.random() < 0.3:
        return rng.choice([k, k, i, n, x, u[k], v[k], v[i], term(0), term(1), term(-2), term("1/3")])
    a, b = random_term(rng, depth - 1), random_term(rng, depth - 1)
    return If(a < b, b, a - 1) if rng.random() < 0.2 else build(rng.choice("+-*/"), a, b)


def random_relation(rng):
    return build(rng.choice(["<", "<=", "="]), random_term(rng), random_term(rng))


def random_fold(rng, low, high):
    """A sum, a product or a maximum, most often over the given range."""
    if rng.random() < 0.25:
        low, high = rng.choice([(random_limit(rng), high), (low, random_limit(rng))])
    return rng.choice([Sum, Sum, Product, Max])(k, low, high, random_term(rng))


def random_nest(rng, depth):
    """A formula in which each kind of binder, and each variable, may stand in any limit or body."""

    def limit():
        return rng.choice([random_limit(rng), k, i, If(random_relation(rng), 1, 2)])

    def number(depth):
        if not depth:
            return random_term(rng)
        var, low, high, body = rng.choice([k, i]), limit(), limit(), number(depth - 1)
        if rng.random() < 0.25:
            return Last(var, low, high, body < 1)
        return rng.choice([Sum, Product, Max])(var, low, high, body)

    if not depth or rng.random() < 0.3:
        return number(depth) < random_term(rng)
    body = random_nest(rng, depth - 1)
    return for_reals(x, body) if rng.random() < 0.5 else for_all(rng.choice([k, i]), limit(), limit(), body)
