"""LaTeX (booktabs) and Markdown, to paste into a paper or a page."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable

from hetcdc_exact._support.quoting import printable
from hetcdc_exact.cli._report import Formula, Table, TableCell
from hetcdc_exact.cli.render._cells import cell_text, is_number, number_columns

_MATH = {
    **{"<": "<", ">": ">", "|": "|", "−": "-", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx"},
    **{"·": r"\cdot", "×": r"\times", "∈": r"\in", "∉": r"\notin", "⊆": r"\subseteq", "⊂": r"\subset"},
    **{"∝": r"\propto", "∞": r"\infty", "→": r"\to", "⇒": r"\Rightarrow", "⊕": r"\oplus", "√": r"\surd"},
    **{"∑": r"\sum", "∏": r"\prod", "Σ": r"\Sigma", "Π": r"\Pi", "Ψ": r"\Psi", "Δ": r"\Delta"},
    **{"∪": r"\cup", "∩": r"\cap", "∅": r"\emptyset", "∖": r"\setminus", "ℓ": r"\ell", "λ": r"\lambda"},
    **{c: "\\" + unicodedata.name(c).split()[-1].lower() for c in "αβγδεζηθικμνξπρστυφχψω"},
    **{c: f"^{n}" for n, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{c: f"_{n}" for n, c in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
_LATEX = str.maketrans(
    {c: "\\" + c for c in "&%$#_{}"}
    # After the \\ that ends a row, a bare [ or * would be read as its argument.
    | {c: "{" + c + "}" for c in "[]*`"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {c: f"${command}$" for c, command in _MATH.items()}
)
_PARAGRAPH_FROM = 60


def latex_text(text: str) -> str:
    r"""Escape text so that LaTeX prints it as it is.

    >>> print(latex_text("a_b&c"))
    a\_b\&c
    """
    return re.sub("(.)\u0304", r"\\={\1}", printable(text).translate(_LATEX)).replace("--", "-{}-")


def latex_table(alignment: str, rows: Iterable[Iterable[str]], *, long: bool = False) -> str:
    """Set cells of LaTeX under the first row. A ``long`` table breaks across pages, and needs longtable."""
    head, *body = (" & ".join(row) + r" \\" for row in rows)
    kind = "longtable" if long else "tabular"
    lines = [rf"\begin{{{kind}}}{{{alignment}}}", r"\toprule", head, r"\midrule", *[r"\endhead"] * long]
    return "\n".join([*lines, *body, r"\bottomrule", rf"\end{{{kind}}}"])


def markdown_table(to_the_right: Iterable[bool], rows: Iterable[Iterable[str]]) -> str:
    """Set cells of Markdown under the first row."""
    head, *body = rows
    rule = ("---:" if right else "---" for right in to_the_right)
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body))


def latex_block(block: Table | str, digits: int) -> str:
    if isinstance(block, str):
        return _comment(block)

    def column(index: int, numeric: bool) -> str:
        texts = (row[index] for row in block.rows)
        long = any(isinstance(text, str) and len(text) > _PARAGRAPH_FROM for text in texts)
        return r"p{0.45\linewidth}" if long else "r" if numeric else "l"

    alignment = "".join(column(*each) for each in enumerate(number_columns(block)))
    rows = ([latex_cell(cell, digits) for cell in row] for row in (block.columns, *block.rows))
    title = f"{_comment(block.title)}\n" if block.title else ""
    return title + latex_table(alignment, rows)


def markdown_block(block: Table | str, digits: int) -> str:
    if isinstance(block, str):
        return "  \n".join(map(markdown_text, block.split("\n")))
    rows = ([markdown_text(cell_text(cell, digits)) for cell in row] for row in (block.columns, *block.rows))
    title = f"**{markdown_text(block.title)}**\n\n" if block.title else ""
    return title + markdown_table(number_columns(block), rows)


def _comment(text: str) -> str:
    lines = (line for part in text.split("\n") for line in textwrap.wrap(printable(part), 98))
    return "\n".join(f"% {line}" for line in lines)


def latex_cell(cell: TableCell, digits: int) -> str:
    if isinstance(cell, Formula):
        return f"${cell.latex}$"
    text = cell_text(cell, digits)
    if not is_number(cell):
        return latex_text(text)
    text = re.sub(r" (\(.*\))", r"\\;\\mbox{\1}", text.replace("...", r"\ldots"))
    return "$" + re.sub(r"e\+?(-?\d+)", r"\\times10^{\1}", text) + "$"


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", printable(text))
