"""What ``hetcdc verify`` prints for the whole paper: each finding in a sentence, followed by its id."""

from collections.abc import Sequence

from hetcdc_exact._logic.claim import CATEGORIES
from hetcdc_exact._logic.verifier import Result, Verdict
from hetcdc_exact.cli._verification.findings import LOWER_BOUNDS, Findings, verdict_cell

_WORDS = (
    "A load is the share of the intermediate values that is sent. Nodes map the shares m of the files, and "
    "reduce the shares w of the functions. The paper has two rules for w, called computation-aware and "
    "shuffle-aware."
)
_RESULTS = {
    "the paper": "The paper's main results",
    "beyond the paper": "Results that go beyond the paper",
    LOWER_BOUNDS: "Facts about every scheme, which `hetcdc optimum` uses",
}
_ERRATA = {
    CATEGORIES["false-as-printed"]: "False as printed in the paper:",
    CATEGORIES["unstated"]: "Left unsaid in the paper, but no error:",
    CATEGORIES["our-reading"]: "Our own reading of points on which the paper makes no claim:",
}
_STAR = (
    "A star marks a proof that uses premises: facts that this run took on trust, such as Shannon's "
    "inequalities. The proof assistant Coq proves them from the definition of a scheme. This run used no "
    "Coq: `hetcdc verify --coq DIR`, then `make -C DIR`, checks them."
)


def summary(findings: Findings) -> list[str]:
    """Return the paragraphs: the counts, a list for each group of findings, and what to do next."""
    lists = [
        _listed(findings, f"{_RESULTS[group]}, {_standing(results)}:", results)
        for group, results in findings.main_results().items()
    ]
    lists += [_listed(findings, _ERRATA[group], results) for group, results in findings.errata().items()]
    only_in_coq = ", ".join(r.id for r in findings.results.values() if findings.claim(r).coq)
    also = f" It also checks the proof of {only_in_coq}, which this run only tried on examples."
    return [
        findings.counts(),
        _WORDS,
        *lists,
        _STAR + also * bool(only_in_coq),
        f"{_outcome(findings)} To see one claim, run `hetcdc verify ID` with an id from the brackets above.",
        *findings.failures(),
    ]


def _all_proved(results: Sequence[Result]) -> bool:
    return all(result.ok and result.verdict == Verdict.PROVED for result in results)


def _standing(results: Sequence[Result]) -> str:
    return "all proved" if _all_proved(results) else "NOT all proved"


def _outcome(findings: Findings) -> str:
    """Repeat the answer at the end, since the top of the summary may have left the screen."""
    if _all_proved(findings.main_results()["the paper"]):
        return "In short, the paper's main results hold."
    return "In short, this run did not prove all of the paper's main results."


def _listed(findings: Findings, heading: str, results: Sequence[Result]) -> str:
    def item(result: Result) -> str:
        if not result.ok:
            return (
                f"- This claim failed its check, with the verdict {verdict_cell(result).text}. [{result.id}]"
            )
        return f"- {findings.sentence(result)} [{result.id}]{'*' * bool(result.assumptions)}"

    return "\n".join([heading, *map(item, results)])
