"""The evaluator that samples claims reads each law as the rules do: it finds every instance true."""

from hypothesis import given
from hypothesis import strategies as st

from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.evaluator import value_of
from hetcdc_exact._logic.trusted import laws
from hetcdc_exact._logic.trusted.expressions import ONE, ZERO, Symbol, as_index, build, term, variable
from hetcdc_exact._logic.trusted.terms import If, Last, Max, Product, Sum, eq, for_all, substitute

k, i = variable("k"), variable("i")
whole = st.integers(-2, 4).map(term).map(as_index)
terms = st.recursive(
    st.sampled_from([k, i, k, ONE, term(-2), term("1/3"), ZERO]),
    lambda parts: (
        st.builds(build, st.sampled_from("+-*"), parts, parts)
        | st.builds(lambda a, b: If(a < b, b, a - 1), parts, parts)
    ),
    max_leaves=4,
)


@given(whole, whole, whole, terms, terms, st.booleans())
def test_every_law_is_true_on_numbers(low, high, middle, f, g, flag):
    double = f
    f, g = (substitute(e, {i: middle}) for e in (f, g))
    a, b = Sum(k, 0, 1, f), Sum(k, 1, 2, g)
    tried = [
        (laws.cases, a <= b, a < middle),
        (laws.cases, eq(a, b), a < middle),
        (laws.antisymmetry, a, b),
        (laws.induction, for_all(k, low, high, f <= g), flag),
        (laws.definition, Symbol("f", (k,), f)[middle]),
        (laws.replacement, a + low, low, high),
        (laws.congruence, a * low, b * high),
        (laws.branches, If(eq(a, b), low, high)),
        (laws.last_index, Symbol("last", body=Last(k, low, high, f < g), integer=True)[()]),
        (laws.constant, Sum(k, low, high, a)),
        (laws.constant, Product(k, low, high, 1)),
        (laws.linearity, middle * Sum(k, low, high, f) - Sum(k, low, high, g) / 3, low, high),
        (laws.merge, Product(k, low, high, f), Product(k, low, high, g)),
        (laws.swap, Sum(k, low, high, Sum(i, low, k - 1, double))),
        (laws.swap, Sum(k, low, high, Sum(i, middle, 3, double))),
        (laws.sign, Sum(k, low, high, f), flag),
        (laws.sign, Product(k, low, high, f), flag),
        (laws.upper_bound, Max(k, low, high, f)),
        (laws.least_bound, Max(k, low, high, f), middle, flag),
    ]
    for fold in (Sum, Product, Max):
        left, right = fold(k, low, high, f), fold(k, low, high, g)
        tried += [
            (laws.empty, left),
            (laws.peel, left, flag),
            (laws.split, left, middle),
            (laws.shift, left, middle),
        ]
        tried += [(laws.termwise, left, right), (laws.congruence, left, right)]
    assert {law for law, *_ in tried} == set(laws.LAWS) - set(laws.REAL_LAWS)  # see trusted/test_real_laws.py
    case = Case("1/2,1/2")
    assert [law.__name__ for law, *args in tried if not value_of(law(*args), case)] == []
