"""The report as one web page, which loads nothing: it holds its style, its script and its MathML."""

from collections.abc import Iterable, Sequence
from html import escape
from string import Template

from hetcdc_exact._logic.printing.printer import Line
from hetcdc_exact._logic.verifier import Result
from hetcdc_exact._support.quoting import printable
from hetcdc_exact.cli._verification.markup import Entry, Heading, Writer, anchor, template
from hetcdc_exact.cli._verification.mathml import mathml

_MOST_LINKS = 12  # a longer list is folded away: the model's definitions are used by hundreds of claims


class HtmlWriter(Writer):
    def text(self, text: str) -> str:
        return escape(printable(text))

    def code(self, text: str) -> str:
        return f"<code>{self.text(text)}</code>"

    def math(self, latex: str) -> str:
        return mathml(latex)

    def strong(self, source: str) -> str:
        return f"<strong>{source}</strong>"

    def link(self, id: str, source: str) -> str:
        return f'<a href="#{anchor(id)}">{source}</a>'

    def verdict(self, result: Result, text: str) -> str:
        kind = result.verdict.value if result.ok else "failed"
        return f'<span class="verdict {kind}">{self.text(text)}</span>'

    def paragraph(self, source: str) -> str:
        return f"<p>{source}</p>"

    def remark(self, source: str) -> str:
        return f'<p class="remark">{source}</p>'

    def display(self, latex: str) -> str:
        return f'<p class="formula">{mathml(latex, full_size=True)}</p>'

    def quoted(self, sources: Sequence[str]) -> str:
        return f"<blockquote>{''.join(sources)}</blockquote>"

    def statement(self, lines: Sequence[Line]) -> str:
        return "".join(
            f'<p class="statement{" item" * bool(depth)}" style="--depth:{depth}">'
            f"{mathml(latex, full_size=True)}</p>"
            for depth, latex in lines
        )

    def table(self, columns: dict[str, float], sources: Sequence[Sequence[str]]) -> str:
        head = "".join(f'<th style="width:{x:.0%}">{self.text(name)}</th>' for name, x in columns.items())
        rows = (f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in sources)
        return "\n".join([f"<table><thead><tr>{head}</tr></thead><tbody>", *rows, "</tbody></table>"])

    def heading(self, heading: Heading, source: str = "") -> str:
        tag = f"h{heading.level + 1}"
        return f'<{tag} id="{heading.anchor}">{self.text(heading.text)} {source}</{tag}>'

    def contents(self, headings: Sequence[Heading]) -> str:
        lines = (
            f'<li class="level-{h.level}">{self.link(h.anchor, self.text(h.text))}</li>' for h in headings
        )
        return "\n".join(['<nav aria-label="Contents"><ul>', *lines, "</ul></nav>"])

    def claim(self, entry: Entry) -> str:
        result = entry.result
        found_by = {
            "verdict": result.verdict.value + " failed" * (not result.ok),
            "equations": " ".join(result.equations),
            "words": f"{result.id} {result.title}".lower(),
        }
        data = " ".join(f'data-{name}="{self.text(value)}"' for name, value in found_by.items())
        parts: Iterable[str] = (
            f"<h4>{self.link(result.id, self.text(result.id))} <span>{entry.label}</span></h4>",
            entry.words and self.paragraph(entry.words),
            self.statement(entry.statement),
            entry.evidence and self.remark(entry.evidence),
            self.remark(f"Definitions: {', '.join(entry.symbols)}.") if entry.symbols else "",
            self._links("Uses", entry.uses),
            self._links("Used by", entry.used_by),
        )
        return f'<article id="{anchor(result.id)}" {data}>{"".join(parts)}</article>'

    def _links(self, verb: str, sources: Sequence[str]) -> str:
        kind, listed = f'class="remark {anchor(verb.lower())}"', ", ".join(sources)
        if len(sources) > _MOST_LINKS:
            return f"<details {kind}><summary>{verb} {len(sources)} claims</summary>{listed}.</details>"
        return listed and f"<p {kind}>{verb} {listed}.</p>"

    def document(self, title: str, sources: Sequence[str]) -> str:
        return Template(template("report.html")).substitute(
            title=self.text(title),
            style=template("report.css"),
            body="\n".join(sources),
            script=template("report.js"),
        )
