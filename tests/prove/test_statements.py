"""Natural statements, with no hints: the true ones are proved, and the false ones refuted."""

import json
import subprocess
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hetcdc_exact.proofs._library import api
from hetcdc_exact.proofs._library.book import CLAIMS
from hetcdc_exact.proofs._library.knowledge import book_without
from hetcdc_exact.proofs.notation import COMPUTATION_AWARE, L_A, K, L_lower, S, eq, implies, sqrt

from hetcdc_exact import InputError, communication_load, lower_bound
from hetcdc_exact._logic.coq.project import export
from hetcdc_exact._logic.trusted.real_laws import REAL_LAWS
from hetcdc_exact._prove.decide import decide
from hetcdc_exact._prove.prover.relevance import support
from hetcdc_exact.proofs import check
from hetcdc_exact.search import search


def rows(name):
    return [json.loads(line) for line in (Path(__file__).parent / name).read_text("utf-8").splitlines()]


FIRST, MORE = rows("statements.jsonl"), rows("more-statements.jsonl")
MOVES = [row for row in rows("harder-statements.jsonl") if "covers" in row]  # The benchmark runs the others.
QUICK_MOVES = ("writing out", "telescoping", "taking logarithms", "squaring", "a tiny constant", "induction")


def settle(read, row):
    verifier = api.shared_verifier(0, 4)
    return api.settle(read(row["statement"]), [read(h) for h in row["given"]], (), verifier, 20_000)


@pytest.mark.parametrize(
    "row",
    [*FIRST, *(pytest.param(row, marks=pytest.mark.slow) for row in MORE)],
    ids=lambda row: " given ".join([row["statement"], *row["given"]]),
)
def test_a_statement_gets_its_verdict(read, row):
    expected = "proved" if row["true"] else "refuted"
    assert settle(read, row).result.verdict == expected


@pytest.mark.parametrize(
    "row",
    [pytest.param(row, marks=[] if row["covers"] in QUICK_MOVES else pytest.mark.slow) for row in MOVES],
    ids=lambda row: row["covers"],
)
def test_each_move_proves_its_kind_of_statement(read, row):
    assert settle(read, row).result.verdict == "proved"


@pytest.mark.parametrize(
    "text", ["ln(m[1]) <= 0", "sqrt(S - 2)^2 = S - 2", "m[1]^m[1] <= 1", "ln(-S*(-K)) = ln(-S) + ln(-K)"]
)
def test_no_law_is_used_outside_its_domain(read, text):
    assert check(read(text), cases=4, budget=300).verdict == "unknown"


@pytest.mark.parametrize("id", ["eq-34", "eq-48.1", "eq-63.7"])
def test_a_relation_of_the_paper_is_proved_without_its_claim(id):
    hidden = CLAIMS[id]
    book = book_without(hidden)
    assert not any(hidden in support(claim) for claim in (*book.claims.values(), *book.background))
    assert CLAIMS["corollary-2"].formula not in book.claims
    assert decide(hidden.formula, (), book, api.shared_verifier(0, 4), 20_000).result.verdict == "proved"


def rules_in(theorem, seen):
    if theorem not in seen:
        seen.add(theorem)
        yield theorem.rule
        for premise in theorem.premises:
            yield from rules_in(premise, seen)


@pytest.mark.slow
def test_coq_replays_every_proof_that_was_found(read, tmp_path):
    only_cite = ("the least load", "a chain")  # long proofs of the book, which other tests replay
    true = [row for row in FIRST + MORE + MOVES if row["true"] and row.get("covers") not in only_cite]
    true += [{"statement": "sqrt(S) + ln(K) <= sqrt(S) + ln(K) + 1", "given": []}]
    claims = [replace(settle(read, row).claim, id=f"own-{n}") for n, row in enumerate(true)]
    used = {rule for claim in claims for theorem in claim.proofs for rule in rules_in(theorem, set())}
    assert used >= {law.__name__ for law in REAL_LAWS}
    written = export(tmp_path / "coq", claims, api.shared_verifier(0, 4), CLAIMS.values())
    assert {claim.id for claim in claims} <= set(written)
    done = subprocess.run(
        ["make", "-j2", "-C", tmp_path / "coq"], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]


def test_a_witness_of_many_nodes_is_exact_and_depends_on_the_seed_alone():
    first, again = (check(6 * L_lower >= L_A, given=[COMPUTATION_AWARE], cases=n).witness for n in (4, 1))
    assert first == again
    assert len(first.m) > 20 and len(set(first.m)) <= 4
    assert communication_load(first.m, first.w) > 6 * lower_bound(first.m, first.w)


def test_an_irrational_side_is_confirmed_by_an_enclosure():
    just_below, just_above = (
        Fraction(14142135623730950488016887242096, 10**31),
        "1.4142135623730950488016887242097",
    )
    assert check(sqrt(K) <= just_below, given=[eq(K, 2)], cases=4, budget=100).verdict == "refuted"
    assert check(sqrt(K) <= just_above, given=[eq(K, 2)], cases=4, budget=1000).verdict == "proved"
    assert check(sqrt(K) ** 2 <= K, cases=4, budget=100).verdict == "proved"


def test_search_takes_the_same_statements():
    result = search(implies(COMPUTATION_AWARE, 2 * L_lower >= L_A), max_nodes=30, budget=500)
    m = result.witness.m
    assert result.held is False
    assert result.ratio == communication_load(m, "computation") / (2 * lower_bound(m, "computation"))
    assert search(L_lower <= L_A, max_nodes=5, budget=200).held is True
    for statement, more in ((eq(S, 1), {}), (S <= K, {"bound": 2}), (S, {"vary_w": True})):
        with pytest.raises(InputError):
            search(statement, budget=10, **more)
