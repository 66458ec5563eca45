"""Each law says what it should, whatever it accepts is true, and it refuses what is nearly an instance."""

import random

import pytest

from hetcdc_exact._logic.trusted import kernel, laws, real_laws
from hetcdc_exact._logic.trusted.expressions import FORMULAS, ONE, ZERO, Symbol, build, term, variable
from hetcdc_exact._logic.trusted.polynomials import Rejected
from hetcdc_exact._logic.trusted.terms import (
    If,
    Last,
    Max,
    Product,
    Sum,
    all_of,
    bind,
    eq,
    for_all,
    for_reals,
    implies,
    substitute,
)
from tests.logic.trusted.meaning import (
    i,
    k,
    n,
    random_fold,
    random_limit,
    random_relation,
    random_term,
    random_values,
    u,
    v,
    value,
    x,
    y,
    z,
)

lo, hi, _ = variable("lo"), variable("hi"), variable("_")
FOLDS = (Sum, Product, Max)


def says(law, *arguments):
    return kernel.law(law, *arguments).formula


def of_u(fold, low=lo, high=hi):
    return fold(k, low, high, u[k])


def of_v(fold, low=lo, high=hi):
    return fold(k, low, high, v[k])


def each(formula):
    """The formula holds for each k in the range, under the name that the laws give to an index."""
    return for_all(_, lo, hi, substitute(formula, {k: _}))


def joined(fold, a, b):
    return {Sum: a + b, Product: a * b, Max: If(a <= b, b, a)}[fold]


def test_cases_and_antisymmetry():
    goal = z > 0
    assert says(laws.cases, x <= y, goal) is implies(implies(x <= y, goal), implies(y < x, goal), goal)
    assert says(laws.cases, x < y, goal) is implies(implies(x < y, goal), implies(y <= x, goal), goal)
    three = (implies(case, goal) for case in (eq(x, y), x < y, y < x))
    assert says(laws.cases, eq(x, y), goal) is implies(*three, goal)
    assert says(laws.antisymmetry, x, y) is implies(x <= y, y <= x, eq(x, y))


def test_induction():
    goal = for_all(k, lo, hi, u[k] > 0)
    up = for_all(k, lo + 1, hi, implies(u[k - 1] > 0, u[k] > 0))
    down = for_all(k, lo, hi - 1, implies(u[k + 1] > 0, u[k] > 0))
    assert says(laws.induction, goal, False) is implies(implies(lo <= hi, u[lo] > 0), up, goal)
    assert says(laws.induction, goal, True) is implies(implies(lo <= hi, u[hi] > 0), down, goal)


def test_definition_and_replacement():
    gap = Symbol("gap", (x, y), x - y)
    assert says(laws.definition, gap[y, x]) is eq(gap[y, x], y - x)
    assert says(laws.replacement, x * z, x, y) is implies(eq(x, y), eq(x * z, y * z))


def test_congruence():
    assert says(laws.congruence, u[i], u[n]) is implies(eq(i, n), eq(u[i], u[n]))
    f = Symbol("f", (x, y, z))
    assert says(laws.congruence, f[1, 1, x], f[1, 1, y]) is implies(eq(x, y), eq(f[1, 1, x], f[1, 1, y]))
    assert says(laws.congruence, x**n, Product(k, 1, n, x)) is eq(x**n, Product(k, 1, n, x))
    for op in "+-*/":
        left, right = build(op, x, y), build(op, z, n)
        assert says(laws.congruence, left, right) is implies(eq(x, z), eq(y, n), eq(left, right))
    assert says(laws.congruence, x + y, x + z) is implies(eq(y, z), eq(x + y, x + z))
    for fold in FOLDS:
        left, moved, other = of_u(fold), of_u(fold, i, n), of_v(fold, i, n)
        limits = eq(lo, i), eq(hi, n)
        assert says(laws.congruence, left, moved) is implies(*limits, eq(left, moved))
        assert says(laws.congruence, left, other) is implies(*limits, each(eq(u[k], v[k])), eq(left, other))


def test_branches():
    e = If(eq(x, y), z, n)
    cases = implies(eq(x, y), eq(e, z)), implies(x < y, eq(e, n)), implies(y < x, eq(e, n))
    assert says(laws.branches, e) is all_of(*cases)


def test_last_index():
    r = Symbol("r", (lo, hi), Last(k, lo, hi, u[k] < 1), integer=True)[lo, hi]
    in_range = lo - 1 <= r, implies(lo - 1 <= hi, r <= hi)
    meets, later = implies(lo <= r, u[r] < 1), for_all(k, r + 1, hi, u[k] >= 1)
    assert says(laws.last_index, r) is all_of(*in_range, meets, later)


@pytest.mark.parametrize("fold", FOLDS)
def test_empty_peel_split_and_shift(fold):
    whole = of_u(fold)
    assert says(laws.empty, whole) is implies(hi < lo, eq(whole, 1 if fold is Product else 0))
    first, last = joined(fold, of_u(fold, lo + 1, hi), u[lo]), joined(fold, of_u(fold, lo, hi - 1), u[hi])
    assert says(laws.peel, whole, True) is implies(lo <= hi, eq(whole, first))
    assert says(laws.peel, whole, False) is implies(lo <= hi, eq(whole, last))
    halves = joined(fold, of_u(fold, lo, n), of_u(fold, n + 1, hi))
    assert says(laws.split, whole, n) is implies(lo - 1 <= n, n <= hi, eq(whole, halves))
    assert says(laws.shift, whole, n) is eq(whole, fold(k, lo + n, hi + n, u[k - n]))


def test_a_part_of_a_power_is_a_power_only_if_it_starts_at_1():
    assert says(laws.split, x**n, i).args[1].args[1] is eq(x**n, x**i * Product(k, i + 1, n, x))


def test_constant():
    multiple = eq(Sum(k, lo, hi, x), (hi - lo + 1) * x)
    assert says(laws.constant, Sum(k, lo, hi, x)) is implies(lo - 1 <= hi, multiple)
    assert says(laws.constant, Product(k, lo, hi, 1)) is eq(Product(k, lo, hi, 1), 1)


def test_linearity():
    e = x * of_u(Sum) - of_v(Sum) / y + of_u(Sum) * z
    assert says(laws.linearity, e, lo, hi) is eq(e, Sum(k, lo, hi, x * u[k] - v[k] / y + u[k] * z))


def test_merge():
    left, both = of_u(Product), Product(k, lo, hi, u[k] * v[k])
    assert says(laws.merge, left, of_v(Product, i, n)) is eq(left * of_v(Product), both)
    assert says(laws.merge, x**n, y**n) is eq(x**n * y**n, (x * y) ** n)
    plain = Product(k, 1, n, y)
    assert says(laws.merge, x**n, plain) is eq(x**n * plain, Product(k, 1, n, x * y))
    assert says(laws.merge, plain, x**n) is eq(plain * x**n, Product(k, 1, n, y * x))


def test_swap():
    body = u[k] * v[i]
    rectangle, triangle = Sum(k, lo, hi, Sum(i, 2, n, body)), Sum(k, lo, hi, Sum(i, lo, k - 1, body))
    assert says(laws.swap, rectangle) is eq(rectangle, Sum(i, 2, n, Sum(k, lo, hi, body)))
    assert says(laws.swap, triangle) is eq(triangle, Sum(i, lo, hi, Sum(k, i + 1, hi, body)))


@pytest.mark.parametrize("fold", FOLDS)
def test_termwise(fold):
    smaller = all_of(u[k] >= 0, u[k] <= v[k]) if fold is Product else u[k] <= v[k]
    assert says(laws.termwise, of_u(fold), of_v(fold)) is implies(each(smaller), of_u(fold) <= of_v(fold))


def test_sign():
    for fold in (Sum, Product):
        assert says(laws.sign, of_u(fold), False) is implies(each(u[k] >= 0), of_u(fold) >= 0)
    assert says(laws.sign, of_u(Sum), True) is implies(lo <= hi, each(u[k] > 0), of_u(Sum) > 0)
    assert says(laws.sign, of_u(Product), True) is implies(each(u[k] > 0), of_u(Product) > 0)


def test_the_bounds_of_a_maximum():
    most = of_u(Max)
    assert says(laws.upper_bound, most) is all_of(most >= 0, each(u[k] <= most))
    assert says(laws.least_bound, most, x, False) is implies(x >= 0, each(u[k] <= x), most <= x)
    assert says(laws.least_bound, most, x, True) is implies(x > 0, each(u[k] < x), most < x)


NEAR_MISSES = {
    "the definition of a primitive": lambda: (laws.definition, u[1]),
    "two symbols, so u[1] = v[1]": lambda: (laws.congruence, u[1], v[1]),
    "two symbols of one name": lambda: (
        laws.congruence,
        Symbol("c", body=ONE)[()],
        Symbol("c", body=ZERO)[()],
    ),
    "two numbers, so 1 = 2": lambda: (laws.congruence, ONE, term(2)),
    "two variables": lambda: (laws.congruence, x, y),
    "a sum and a difference": lambda: (laws.congruence, x + y, x - y),
    "a difference and a sum": lambda: (laws.congruence, x - y, x + y),
    "a sum and a product": lambda: (laws.congruence, of_u(Sum), of_u(Product)),
    "the last index of a sum": lambda: (laws.last_index, Symbol("s", body=Sum(k, 1, 2, k), integer=True)[()]),
    "a sum that is not constant": lambda: (laws.constant, of_u(Sum)),
    "a product of zeros": lambda: (laws.constant, Product(k, 1, 3, 0)),
    "a product of unknowns": lambda: (laws.constant, x**n),
    "a function of a sum": lambda: (laws.linearity, of_u(Sum) ** x, lo, hi),
    "a product of twos": lambda: (laws.constant, Product(k, 1, 3, 2)),
    "another lower limit": lambda: (laws.linearity, of_u(Sum) + of_v(Sum, i, hi), lo, hi),
    "another upper limit": lambda: (laws.linearity, of_u(Sum, lo, n) + of_v(Sum), lo, hi),
    "a sum plus a number": lambda: (laws.linearity, of_u(Sum) + 1, lo, hi),
    "a number minus a sum": lambda: (laws.linearity, 1 - of_u(Sum), lo, hi),
    "a sum minus a number": lambda: (laws.linearity, of_u(Sum) - 1, lo, hi),
    "a sum below the line": lambda: (laws.linearity, 1 / of_u(Sum), lo, hi),
    "no sum at all": lambda: (laws.linearity, x * y, lo, hi),
    "the linearity of a product": lambda: (laws.linearity, 2 * of_u(Product), lo, hi),
    "the linearity of a maximum": lambda: (laws.linearity, -2 * of_u(Max), lo, hi),
    "a triangle with its diagonal": lambda: (laws.swap, Sum(k, 1, 3, Sum(i, 1, k, i))),
    "a triangle from elsewhere": lambda: (laws.swap, Sum(k, 1, 3, Sum(i, 0, k - 1, i))),
    "the upper triangle": lambda: (laws.swap, Sum(k, 1, 3, Sum(i, k, 3, i))),
    "a band": lambda: (laws.swap, Sum(k, 1, 3, Sum(i, k, k + 1, i))),
    "more terms, so 3 ≤ 1": lambda: (laws.termwise, Sum(k, 1, 3, 1), Sum(k, 1, 1, 1)),
    "an earlier start, so 3 ≤ 1": lambda: (laws.termwise, Sum(k, 1, 3, 1), Sum(k, 3, 3, 1)),
    "a sum below a maximum, so 3 ≤ 1": lambda: (laws.termwise, Sum(k, 1, 3, 1), Max(k, 1, 3, 1)),
    "a product below a sum, so 1 ≤ 0": lambda: (laws.termwise, Product(k, 1, 0, 1), Sum(k, 1, 0, 1)),
}


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_what_is_nearly_an_instance_is_refused(name):
    law, *arguments = NEAR_MISSES[name]()
    with pytest.raises(Rejected):
        law(*arguments)


VARIABLES = (x, y, i, n, lo, hi)


def a_term(e):
    return ONE if e.op in FORMULAS else e


def one_of_each_form():
    """An expression for each operation, which would suit a law in all else."""
    forms = {op: build(op, x, y) for op in ("+", "-", "*", "/", "<", "<=", "=")}
    forms |= {op: bind(op, k, lo, hi, ONE) for op in ("sum", "product", "max")}
    forms |= {op: bind(op, k, lo, hi, k > 0) for op in ("last", "all")}
    forms |= {"const": ONE, "var": x, "app": Symbol("a", body=ONE)[()], "if": If(x < y, n, i)}
    return forms | {
        "and": all_of(x > 0, y > 0),
        "implies": implies(x > 0, y > 0),
        "every": for_reals(x, x > 0),
    }


@pytest.mark.parametrize(
    ("attempt", "covered"),
    [
        (lambda e: laws.cases(e, z > 0), "< <= ="),
        (lambda e: laws.induction(e, False), "all"),
        (laws.definition, "app"),
        (lambda e: laws.congruence(e, e), "app + - * / sum product max"),
        (lambda e: laws.congruence(e, of_u(Max)), "max"),
        (lambda e: laws.congruence(x * y, e), "*"),
        (laws.branches, "if"),
        (lambda e: laws.last_index(Symbol("r", VARIABLES, a_term(e), integer=e.integer)[VARIABLES]), "last"),
        (laws.empty, "sum product max"),
        (lambda e: laws.peel(e, False), "sum product max"),
        (lambda e: laws.split(e, n), "sum product max"),
        (lambda e: laws.shift(e, n), "sum product max"),
        (laws.constant, "sum product"),
        (lambda e: laws.linearity(e, lo, hi), "sum"),
        (lambda e: laws.merge(e, of_u(Product)), "product"),
        (lambda e: laws.merge(of_u(Product), e), "product"),
        (lambda e: laws.swap(substitute(e, {ONE: of_u(Sum)})), "sum"),
        (lambda e: laws.swap(Sum(i, 1, 2, a_term(e))), "sum"),
        (lambda e: laws.termwise(e, e), "sum product max"),
        (lambda e: laws.termwise(e, of_u(Max)), "max"),
        (lambda e: laws.termwise(of_u(Product), e), "product"),
        (lambda e: laws.sign(e, False), "sum product"),
        (lambda e: laws.sign(e, True), "sum product"),
        (laws.upper_bound, "max"),
        (lambda e: laws.least_bound(e, z, False), "max"),
        (real_laws.log_of_product, "product"),
    ],
)
def test_a_law_takes_the_forms_that_it_speaks_of_and_refuses_every_other(attempt, covered):
    for op, e in one_of_each_form().items():
        if op in covered.split():
            assert attempt(e).op in FORMULAS
        else:
            with pytest.raises(Rejected):
                attempt(e)


def uses_of_a_free_variable(free):
    """Instances of the laws that choose an index, with `free` in each argument in turn."""
    plain, tainted = of_u(Product), Product(k, lo, hi, free)
    for law in (laws.congruence, laws.merge, laws.termwise):
        yield law, plain, tainted
        yield law, tainted, plain
    yield laws.induction, for_all(_, lo, hi, u[_ + n] > 0), False
    yield laws.last_index, Symbol("r", (n,), Last(k, 1, 3, k < n), integer=True)[free]
    yield laws.shift, tainted, n
    yield laws.shift, plain, free
    yield laws.linearity, free * of_u(Sum), lo, hi
    yield laws.swap, Sum(k, lo, hi, Sum(i, 1, 2, u[k + 2 * i] * free))
    yield laws.swap, Sum(k, lo, free, Sum(i, 1, 2, u[i]))
    yield laws.swap, Sum(k, lo, hi, Sum(i, 1, free, u[k + 2 * i]))
    yield laws.swap, Sum(k, free, hi, Sum(i, 1, 2, u[k + 2 * i]))
    yield laws.sign, tainted, True
    yield laws.upper_bound, Max(k, lo, hi, free)
    yield laws.least_bound, Max(k, lo, hi, free), x, True
    yield laws.least_bound, of_u(Max), free, True


def shape(e):
    """The form of an expression, whatever its indices are called."""
    label = e if not e.args else e.data.name if e.op == "app" else e.op
    return label, [shape(a) for a in e.args]


@pytest.mark.parametrize("name", ["_", "_'", "k"])
def test_no_law_captures_a_variable_that_has_the_name_of_its_index(name):
    """Each instance means the same as with a variable of another name."""
    clashing, other = variable(name), variable("other")
    for clash, usual in zip(uses_of_a_free_variable(clashing), uses_of_a_free_variable(other), strict=True):
        if name != "k" or clash[0] is laws.last_index:
            renamed = substitute(says(*clash), {clashing: other})
            assert shape(renamed) == shape(says(*usual)), clash[0].__name__


def test_induction_does_not_capture_a_variable_that_has_the_name_of_its_index():
    goal = substitute(for_all(k, 1, 3, k <= n), {n: k})
    assert not value(goal, {k: 2}) and value(says(laws.induction, goal, False), {k: 2})


def random_arguments(law, rng):
    """Arguments of the right sorts for a law, of which some are an instance and some only nearly so."""
    low, high, flag = random_limit(rng), random_limit(rng), rng.random() < 0.5

    def fold():
        return random_fold(rng, low, high)

    def a_term():
        return random_term(rng, 2)

    def combination():
        return build(rng.choice("+-*/"), *rng.sample([fold(), fold(), random_term(rng, 0)], 2))

    def last():
        condition = build(rng.choice(["<", "<="]), random_term(rng), random_term(rng))
        return Symbol("r", (i, n, x), Last(k, low, high, condition), integer=True)[n, i, y]

    def double_sum():
        limits = (
            rng.choice([low, low, random_limit(rng), k]),
            rng.choice([k - 1, k - 1, k, random_limit(rng)]),
        )
        return Sum(k, low, high, rng.choice([Sum, Sum, Sum, Product])(i, *limits, a_term()))

    makers = {
        laws.cases: lambda: (random_relation(rng), random_relation(rng)),
        laws.antisymmetry: lambda: (a_term(), a_term()),
        laws.induction: lambda: (for_all(k, low, high, random_relation(rng)), flag),
        laws.definition: lambda: (Symbol("f", (k, i, n, x), fold())[i, n + 1, k, a_term()],),
        laws.replacement: lambda: (fold(), rng.choice([n, x, ONE]), random_limit(rng)),
        laws.congruence: lambda: (fold(), fold()) if flag else (random_term(rng), random_term(rng)),
        laws.branches: lambda: (If(random_relation(rng), a_term(), a_term()),),
        laws.last_index: lambda: (last(),),
        laws.linearity: lambda: (combination(), low, high),
        laws.swap: lambda: (double_sum(),),
        laws.least_bound: lambda: (fold(), a_term(), flag),
        **dict.fromkeys((laws.empty, laws.constant, laws.upper_bound), lambda: (fold(),)),
        **dict.fromkeys((laws.peel, laws.sign), lambda: (fold(), flag)),
        **dict.fromkeys((laws.split, laws.shift), lambda: (fold(), random_limit(rng))),
        **dict.fromkeys((laws.merge, laws.termwise), lambda: (fold(), fold())),
    }
    return makers[law]()


@pytest.mark.parametrize("law", [law for law in laws.LAWS if law not in laws.REAL_LAWS])
def test_whatever_a_law_accepts_is_true(law):
    rng, accepted = random.Random(law.__name__), 0
    for _attempt in range(2000):
        try:
            formula = says(law, *random_arguments(law, rng))
        except Rejected:
            continue
        for named in (random_values(rng), random_values(rng)):
            assert value(formula, named), (formula, named)
        if (accepted := accepted + 1) == 40:
            return
    pytest.fail("too few instances were accepted")
