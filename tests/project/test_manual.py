"""What the README and docs/ say outside their examples, which test_docs.py runs."""

import re
from collections import Counter
from pathlib import Path

import pytest

from hetcdc_exact import decimal_text, least_load

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
DOCS = sorted((ROOT / "docs").glob("*.md"))
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
GLOSSARY = ROOT / "docs" / "glossary.md"


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page, level="#+"):
    headings = re.findall(rf"^{level} (.*)", prose(page), flags=re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_anchors_lead_to_headings(page):
    links = re.findall(r"\]\(([^):#\s]*)#([^)\s]+)\)", prose(page))
    assert [(file, to) for file, to in links if to not in anchors(page.parent / (file or page.name))] == []


def test_the_glossary_defines_each_term_once():
    assert [term for term, count in Counter(anchors(GLOSSARY)).items() if count > 1] == []


def test_each_term_of_the_glossary_is_linked_from_another_page():
    terms = anchors(GLOSSARY, level="###")
    linked = {term for page in PAGES for term in re.findall(r"glossary\.md#([^)\s]+)\)", prose(page))}
    assert "least-load" in terms
    assert [term for term in terms if term not in linked] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in DOCS if f"(docs/{page.name})" not in prose(README)] == []


def test_the_readme_has_the_least_loads_that_the_library_finds():
    table = prose(README).split("| m | w | the paper's load |")[1].split("\n\n")[0]
    rows = [[cell.strip(" `") for cell in line.strip("|").split("|")] for line in table.splitlines()[2:]]
    assert len(rows) == 7
    for m, w, *shown in rows:
        best = least_load(m, w)
        if best.exact:
            ends = [str(best.lower), decimal_text(best.lower, 3)]
        else:
            low = decimal_text(best.lower, 3, rounding="down")
            high = decimal_text(best.upper, 3, rounding="up")
            ends = [f"{best.lower} to {best.upper}", f"{low} to {high}"]
        assert shown == [decimal_text(best.paper_load, 3), *ends], (m, w)
