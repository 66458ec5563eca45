"""Random pastes, read by sympy's LaTeX parser too. Where both accept a text, its value must be the same.

The pastes are careless on purpose: brackets and multiplication signs are left out at random. Each sort of
disagreement is in ``REASONS``, with the change to the text that makes sympy read it as a mathematician does.
"""

import math
import re
from collections import Counter
from contextlib import suppress
from random import Random

import pytest
import sympy
from hetcdc_exact.proofs._library import api
from sympy.parsing.latex import LaTeXParsingError, parse_latex

from hetcdc_exact import InputError
from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.enclosures import TooLarge, Undecided, Undefined, ends
from hetcdc_exact._logic.evaluation.evaluator import value_of

M, W = [1 / 5, 1 / 2, 5 / 6], [1 / 6, 1 / 2, 1 / 3]
CASE = Case("1/5,1/2,5/6", "1/6,1/2,1/3")
VALUES = {"K": 3, "S": sum(M), "r": 1, "xi": M[0], "a": 1 / sum(M), "e": math.e}
ATOMS = ["K", "S", "a", "e", r"\xi ", "m_1", "w_{2}", "m_K", "2", "3", "0.5", "12"]
FORMS = [
    *["@+@", "@-@", "-@", "@ @", "@ @", "@@", r"@\,@", r"@\cdot @", r"@\times @", "@/@", "(@)", "@(@+@)"],
    *[
        r"\left(@-@\right)",
        "(@+@)@",
        "|@-@|",
        "#^2",
        "#^{@}",
        "(@)^2",
        "#^K",
        "{@}",
        r"\frac{@}{@}",
        r"\frac12 @",
    ],
    *[r"\sqrt{@}", r"\sqrt[3]{@}", r"\log @", r"\ln(@)", r"\log_2 @", r"\exp(@)", r"\log{@}"],
    *[r"\sum_{k=1}^{K} % @", r"\sum_{k=1}^K @ %", r"\prod_{k=1}^{K} %", r"\prod_{k=2}^{K}(1-%)\cdot @"],
]

REASONS = {
    "sympy takes a letter before a bracket for a function, but K(K - 1) and w_k(1 - m_k) are products": (
        r"([KSae]|[mw]_(?:\w|\{\w\}))((?:\s|\\,)*(?:\\left)?\()",
        r"\1\\cdot \2",
    ),
    "sympy lets a Π run on past the last factor with its index, but in the paper a dot or a new Σ ends it": (
        r"(\\prod_\{k=2\}\^\{K\}\(1-\w_k\)"
        r"|\\prod_\{k=1\}\^\{K\} \w_k(?=(?: |\\,|\\cdot |\\times |/)*\\(?:prod|sum)))",
        r"{\1}",
    ),
    r"sympy joins digits across a space, and so reads \log_2 12 to the base 21": (r"\\log_2 ", r"\\log_{2} "),
}


def paste(rng, depth):
    def part(found):
        if found[0] == "%":
            return rng.choice(["m_k", "w_k"])
        return (
            paste(rng, depth - 1) if found[0] == "@" and depth and rng.random() < 0.6 else rng.choice(ATOMS)
        )

    return re.sub("[@#%]", part, rng.choice(FORMS))


def number(e, values):
    """The value of what sympy read. To sympy, m_k is one symbol, so the indices are put in here."""
    if isinstance(e, sympy.Sum | sympy.Product):
        *inner, (index, low, high) = e.limits
        body = e.func(e.function, *inner) if inner else e.function
        span = range(int(number(low, values)), int(number(high, values)) + 1)
        terms = [number(body, values | {index.name: k}) for k in span]
        return sum(terms) if isinstance(e, sympy.Sum) else math.prod(terms)
    if isinstance(e, sympy.Symbol):
        if entry := re.fullmatch(r"([mw])_\{(\w)\}", e.name):
            return {"m": M, "w": W}[entry[1]][int(values.get(entry[2], entry[2])) - 1]
        return values[e.name]
    return float(e.func(*(sympy.Float(number(part, values)) for part in e.args)) if e.args else e)


def agrees(text, ours):
    """Whether sympy reads this value, or None if it refuses the text."""
    try:
        theirs = parse_latex(text.replace(r"\left", "").replace(r"\right", ""), strict=True, backend="antlr")
    except (LaTeXParsingError, TypeError):
        return None
    with suppress(TypeError, KeyError, ValueError, ZeroDivisionError):  # It read something with no value.
        return math.isclose(number(theirs, VALUES), ours, rel_tol=1e-9, abs_tol=1e-9)
    return False


def compare(text):
    """How the two readers stand on a text: a word, or one of the reasons."""
    try:
        ours = float(ends(value_of(api.read(f"${text}$", may_be_term=True).statement, CASE))[0])
    except InputError:
        return "we refuse"
    except (Undefined, Undecided, TooLarge, OverflowError):
        return "no value"
    if (same := agrees(text, ours)) is not False:
        return "agree" if same else "sympy refuses"
    for reason, (pattern, clearer) in REASONS.items():
        text = re.sub(pattern, clearer, text)
        if agrees(text, ours):
            return reason
    return "unexplained"


def test_each_reason_is_a_real_disagreement():
    examples = ["K(S+1)", r"\prod_{k=2}^{K}(1-m_k)\cdot S", r"\log_2 12"]
    assert [compare(text) for text in examples] == [*REASONS]


@pytest.mark.parametrize("count", [60, pytest.param(800, marks=pytest.mark.slow)])
def test_the_two_readers_agree(count):
    rng = Random(count)
    outcomes = {text: compare(text) for text in (paste(rng, rng.choice([1, 1, 2])) for _ in range(count))}
    assert [text for text, outcome in outcomes.items() if outcome == "unexplained"] == []
    assert Counter(outcomes.values())["agree"] > count // 3
