"""The formulas for up to four nodes: against least_load, Main.v, and their proof in the docs."""

import re
from collections import Counter
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest
import sympy

from hetcdc_exact import InputError, least_load
from hetcdc_exact._least_load.few_nodes import LINEAR_FORMS
from hetcdc_exact._support.coq_project import HAND_WRITTEN
from hetcdc_exact.symbolic import least_load_expression

each_size = pytest.mark.parametrize("nodes", [2, 3, 4])


@pytest.fixture(scope="module")
def expressions():
    return {nodes: least_load_expression(nodes) for nodes in LINEAR_FORMS}


@pytest.fixture(scope="module")
def page(pytestconfig):
    return (pytestconfig.rootpath / "docs" / "sharper-results.md").read_text("utf-8")


def value(expression, m):
    symbols = sympy.symbols(f"m1:{len(m) + 1}")
    return expression.xreplace(dict(zip(symbols, map(sympy.Rational, sorted(m)), strict=True)))


def clusters(nodes, count):
    """Unsorted, and with zeros, ones and ties where the denominator is small."""
    random = Random(nodes * count)
    while count:
        parts = random.choice([3, 12, 97, 10**9 + 7])
        m = [Fraction(random.randint(0, parts), parts) for _ in range(nodes)]
        if sum(m) >= 1:
            count -= 1
            yield m


def node_sets(nodes):
    return [set(T) for size in range(1, nodes + 1) for T in combinations(range(1, nodes + 1), size)]


@each_size
@pytest.mark.parametrize("count", [12, pytest.param(200, marks=pytest.mark.slow)])
def test_the_expression_is_the_certified_least_load(expressions, nodes, count):
    for m in [*(form.example for form in LINEAR_FORMS[nodes]), *clusters(nodes, count)]:
        least = least_load(m, "even")
        assert least.lower == least.upper == value(expressions[nodes], m), m


@each_size
def test_no_form_can_be_left_out(nodes):
    for form in LINEAR_FORMS[nodes]:
        others = [other.at(form.example) for other in LINEAR_FORMS[nodes] if other != form]
        assert form.at(form.example) > max(others, default=0)


@pytest.mark.parametrize(("nodes", "word"), [(2, "two"), (3, "three"), (4, "four")])
def test_the_expression_is_what_coq_proves(expressions, nodes, word):
    main = (HAND_WRITTEN / "Main.v").read_text("utf-8")
    start = rf"Definition {word}_node_formula : Prop := greatest_of {nodes} \(fun S m1 m2 =>"
    listed = re.search(rf"{start}([^.]*):: nil\)\.", main)[1]
    total = {"S": sympy.Add(*sympy.symbols(f"m1:{nodes + 1}"))}
    stated = {sympy.sympify(text.strip(), locals=total) for text in listed.split("::")}
    assert stated == (set(expressions[nodes].args) if nodes > 2 else {expressions[nodes]})


@pytest.mark.parametrize(("nodes", "message"), [(1, "at least 2"), (5, "2, 3 and 4"), ("3.5", "whole")])
def test_other_sizes_are_refused(nodes, message):
    with pytest.raises(InputError, match=message):
        least_load_expression(nodes)


# ---- The steps that the docs leave to a pencil -------------------------------------------------------------


def passes(form, cost, nodes):
    def price(k):
        return form.per_total + {1: form.per_least, 2: form.per_second}.get(k, 0)

    return all(cost(T) + sum(map(price, T)) >= form.constant for T in node_sets(nodes))


@pytest.mark.parametrize(("nodes", "revealed"), [(2, [0]), (3, [0, 0, 1, 1]), (4, [0, 0, 0, 1, 1, 1, 2, 2])])
def test_a_chain_gives_each_of_the_first_forms(nodes, revealed):
    for form, u in zip(LINEAR_FORMS[nodes], revealed, strict=False):

        def cost(T, u=u):
            if min(T) > u:
                return (u + Fraction(nodes - u - len(T), len(T))) / nodes
            return Fraction(nodes - 1 if len(T) == 1 else min(T) - 1, nodes)

        assert passes(form, cost, nodes)


@pytest.mark.parametrize(
    ("number", "loads", "singles", "pairs"), [(9, 24, (4, 1, 1, 1), 2), (10, 12, (2, 1, 0, 0), 1)]
)
def test_a_sum_of_unmapped_shares_gives_each_of_the_last_forms(number, loads, singles, pairs):
    def cost(T):
        outside = {1, 2, 3, 4} - T
        return Fraction(
            sum(singles[k - 1] for k in outside) + pairs * sympy.binomial(len(outside), 2).p, loads
        )

    assert passes(LINEAR_FORMS[4][number - 1], cost, 4)


def test_each_row_of_corners_has_its_m_and_its_load(page):
    rows = re.findall(r"(?m)^\| ([\d/, ]+) \| ([\d/]+) \| ([\d×, ]+?)( †)? \|$", page)
    assert len(set(rows)) == 22
    for shares, load, listed, marked in rows:
        files = Counter()
        for count, holders in re.findall(r"(?:(\d)×)?(\d+)", listed):
            files[frozenset(map(int, holders))] = int(count or 1)
        m = [Fraction(sum(n for T, n in files.items() if k in T), files.total()) for k in (1, 2, 3, 4)]
        wanted = [[files[frozenset(G - {k})] for k in G] for G in node_sets(4) if len(G) > 1]
        sent = sum(max(max(d), Fraction(sum(d), len(d) - 1)) for d in wanted)
        if marked:
            sent = files[frozenset({2, 3, 4})]
            assert sent == 2 * sum(files[frozenset({1, j})] for j in (2, 3, 4)) == 2 * (files.total() - sent)
        assert m == [Fraction(x) for x in shares.split(",")]
        assert Fraction(sent, 4 * files.total()) == Fraction(load) == max(f.at(m) for f in LINEAR_FORMS[4])


def test_the_page_typesets_the_ten_forms(page):
    rows = re.findall(r"(?m)^\| \d+ \| \$(.*)\$ \| (.*) \|$", page)
    for (latex, example), form in zip(rows, LINEAR_FORMS[4], strict=True):
        text = re.sub(r"\\frac\{(.*?)\}\{(.*?)\}", r"(\1)/\2", re.sub(r"(\d)([Sm])", r"\1*\2", latex))
        S, m1, m2 = sympy.symbols("S m_1 m_2")
        expected = form.constant - form.per_total * S - form.per_least * m1 - form.per_second * m2
        assert sympy.sympify(text, locals={"S": S}) == expected
        assert tuple(map(Fraction, example.split(","))) == form.example
