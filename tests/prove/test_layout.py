"""No layout that is put around a statement, or between its rows, changes how it is read."""

import re
from collections import Counter
from random import Random

import pytest
from hetcdc_exact.proofs._library import api

from hetcdc_exact import InputError
from hetcdc_exact._logic.trusted.terms import all_of
from tests.prove.language import DIALECTS, filled

ENVIRONMENTS = [
    "equation",
    "equation*",
    "align",
    "align*",
    "flalign",
    "gather",
    "multline",
    "eqnarray",
    "split",
]
WITH_ARGUMENT = {
    "alignat": "{2}",
    "alignat*": " {3}",
    "aligned": "[t]",
    "array": "{rcl}",
    "IEEEeqnarray": "{rCl}",
}
WRAPPERS = [
    *((rf"\begin{{{name}}}", rf"\end{{{name}}}") for name in ENVIRONMENTS),
    *((rf"\begin{{{name}}}{argument}", rf"\end{{{name}}}") for name, argument in WITH_ARGUMENT.items()),
    *[("$", "$"), ("$$", "$$"), (r"\[", r"\]"), (r"\(", r"\)"), (r"$\displaystyle", "$")],
]
NUMBERS = ["(3)", "(12a)", "(2.1)", "(A.4)", "(a)", "(ii)", "(*)", "(2-1)"]
CLEAR_ENDS = ["", ".", ",", r"\,.", r" \label{eq:a-1}", r" \tag{3}", r"\tag*{(2)}", r" \nonumber", r" \notag"]
CLEAR_ENDS += [space + number for space in (r" \quad ", r", \qquad", r"\hfill", " && ") for number in NUMBERS]

# These may be refused, but must not be read as anything else.
SPACES = [
    "",
    " ",
    "    ",
    "\n",
    "\t",
    r"\,",
    r"\;",
    "\\ ",
    "~",
    r"\quad",
    " & ",
    r"\\",
    r"\hspace{2em}",
    "\u2003",
]
REMARKS = [
    *NUMBERS,
    "[7]",
    r"\text{(3)}",
    r"\left(4\right)",
    "---(1)",
    r"\text{ a rate}",
    "(K > 2)",
    r"\eqref{a}",
]
ODD_WRAPPERS = [
    (r"\begin{align}{2}", r"\end{align}"),
    (r"\begin{alignedat}[t]{2}", r"\end{alignedat}"),
    (r"\begin{tabular}{c}", r"\end{tabular}"),
    (r"\left\{\begin{array}{l}", r"\end{array}\right."),
    (r"\begin{cases}", r"\end{cases}"),
    (r"\boxed{", "}"),
    *((number + space, "") for number in ("(3)", "(a)", "[2]") for space in (" ", r"\quad ", "\t")),
    ("", ""),
]


def relation(rng, name):
    """A relation. It often starts with a sign or a bracket, which could join it to the row above."""
    dialect = DIALECTS[name]
    left, right = (filled(rng, dialect, rng.choice(dialect.parts["terms"]), 0).text for _ in "ab")
    if re.search(r"\(\d+ ?- ?\d+\)", left + right):  # It could be an equation's number itself.
        return relation(rng, name)
    left = left.removeprefix("+")  # Nobody starts a relation so, and a row that does goes on with the last.
    signs = {"latex": [r"\le", "<", r"\geq", "="], "unicode": ["≤", "≥"], "typed": ["<=", ">"]}[name]
    return rng.choice([left, left, f"-({left})", f"({left})"]), rng.choice(signs), right


def said(text):
    return api.read(text).statement


def all_said(relations, dollar):
    return all_of(*(said(dollar + " ".join(parts) + dollar) for parts in relations))


def spaced(rng, text):
    """With spaces that TeX users put beside operators, and with brackets that grow."""
    text = re.sub(
        r" ([-+]) ", lambda found: (s := rng.choice([r"\!", r"\,", " ", r"\;"])) + found[1] + s, text
    )
    if "\\left" not in text and "\\big" not in text and "(m" not in text and rng.random() < 0.5:
        text = text.replace("(", r"\left(").replace(")", r"\right)")
    return text


@pytest.mark.parametrize("count", [100, pytest.param(1000, marks=pytest.mark.slow)])
def test_usual_layout_is_understood(count):
    rng = Random(count)
    for _ in range(count):
        relations = [relation(rng, "latex") for _ in range(rng.choice([1, 1, 2, 3]))]
        aligned = rng.choice(["&%s", "%s&", "&%s&", "%s{}&"])
        rows = [
            f"{spaced(rng, left)} {aligned % sign} {spaced(rng, right)}{rng.choice(CLEAR_ENDS)}"
            for left, sign, right in relations
        ]
        opening, closing = rng.choice(WRAPPERS)
        body = rng.choice([" \\\\\n ", r"\\[2mm]", r" \\* "]).join(rows)
        text = f"{opening}\n{body}\n{closing}"
        assert said(text) is all_said(relations, "$"), text


@pytest.mark.parametrize("count", [250, pytest.param(3000, marks=pytest.mark.slow)])
def test_any_layout_is_understood_or_refused(count):
    rng, outcomes = Random(count), Counter()
    for _ in range(count):
        name = rng.choice(["latex", "latex", "unicode", "typed"])
        relations = [relation(rng, name) for _ in range(rng.choice([1, 1, 2]))]
        remarks = [rng.choice(["", rng.choice(SPACES) + " " + rng.choice(REMARKS)]) for _ in relations]
        rows = [" ".join(parts) + remark for parts, remark in zip(relations, remarks, strict=True)]
        opening, closing = rng.choice(rng.choice([WRAPPERS, ODD_WRAPPERS]))
        between = rng.choice([r" \\ ", r" \\ &", r" \quad ", " & ", r" \qquad\qquad ", "$ $", r"\;\; "])
        text = f"{opening} {between.join(rows)} {closing}"
        try:
            found = said(text)
        except InputError:
            outcomes["refused"] += 1
        else:
            outcomes["understood"] += 1
            assert found is all_said(relations, "$" * (name == "latex")), text
    assert min(outcomes["refused"], outcomes["understood"]) > count // 5
