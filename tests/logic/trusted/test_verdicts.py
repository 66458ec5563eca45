"""A proof earns a verdict only for the claim that it proves, and no firmer one than what it rests on."""

from itertools import product
from types import SimpleNamespace

import pytest

from hetcdc_exact._logic.trusted import kernel
from hetcdc_exact._logic.trusted.polynomials import Rejected
from hetcdc_exact._logic.trusted.terms import all_of, implies
from hetcdc_exact._logic.trusted.verdicts import K, Standing, Verdict, earned, required, rests_on
from tests.logic.trusted.meaning import x, y


def claim(kind="proof", up_to=None):
    return SimpleNamespace(formula=1 / x > y, kind=kind, up_to=up_to)


def judged(verdict, id="a", assumptions=(), up_to=None):
    return SimpleNamespace(id=id, verdict=Verdict(verdict), assumptions=assumptions, up_to=up_to)


def test_the_verdicts_are_spelled_as_the_docs_spell_them():
    assert [repr(verdict) for verdict in Verdict] == [repr(v.name.lower().replace("_", "-")) for v in Verdict]


def test_k_is_the_whole_number_of_nodes():
    assert (K.data.name, K.data.reads, K.integer) == ("K", "K", True)
    assert K.data.value(SimpleNamespace(m=[1, 1, 1])) == 3


def test_a_proof_owes_its_statement_and_every_claim_owes_that_it_makes_sense():
    assert required(claim()) == [1 / x > y, x > 0]
    assert required(claim(up_to=4)) == [implies(K <= 4, 1 / x > y), x > 0]
    assert required(claim("definition")) == required(claim("assumed")) == [x > 0]


def test_a_proof_rests_on_the_cited_claims_that_it_uses():
    theorems = [kernel.assume(1 / x > y), kernel.assume(x > 0)]
    assert rests_on(claim(), theorems, [1 / x > y, x > 0, y > 0]) == {1 / x > y, x > 0}
    assert rests_on(claim(), theorems, [1 / x > y, x > 0]) == {1 / x > y, x > 0}


@pytest.mark.parametrize("cited", [[], [x > 0], [1 / x > y], [x > 0, y > 0]], ids=len)
def test_a_hypothesis_that_is_not_cited_is_refused(cited):
    with pytest.raises(Rejected, match="not a cited claim"):
        rests_on(claim(), [kernel.assume(1 / x > y), kernel.assume(x > 0)], cited)


def test_a_proof_of_something_else_is_refused():
    statement, sense, other = 1 / x > y, x > 0, y > 0
    for proved in ([], [statement], [sense], [other, sense], [statement, other], [statement, all_of()]):
        with pytest.raises(Rejected, match="something else"):
            rests_on(claim(), [kernel.assume(formula) for formula in proved], proved)
    forged = [SimpleNamespace(formula=formula, hypotheses=frozenset()) for formula in (statement, sense)]
    with pytest.raises(Rejected, match="theorems only"):
        rests_on(claim(), forged, [])


@pytest.mark.parametrize(("kind", "firm"), [("proof", "proved"), ("definition",) * 2, ("assumed",) * 2])
def test_the_weakest_claim_below_decides(kind, firm):
    for verdicts in product(Verdict, repeat=2):
        below = [judged(verdict, up_to=5 if verdict == "proved-small" else None) for verdict in verdicts]
        weak = set(verdicts) - {"proved", "definition", "assumed"}
        if not weak:
            expected = firm
        elif kind != "proof" or weak - {"searched", "proved-small"}:
            expected = "unknown"
        else:
            expected = "searched" if "searched" in weak else "proved-small"
        assert earned(claim(kind), below, 2).verdict == expected, verdicts


def test_hypotheses_that_no_configuration_meets_prove_nothing():
    for below in ([], [judged("searched")]):
        assert earned(claim(), below, None).verdict == "unknown"


def test_a_proof_for_few_nodes_reaches_as_far_as_its_shortest_part():
    for own, first, last in product([None, 3, 6], [None, 4, 7], [None, 2, 5]):
        below = [judged("proved-small" if up_to else "proved", up_to=up_to) for up_to in (first, last)]
        if limits := [up_to for up_to in (own, first, last) if up_to]:
            reach = min(limits)
            assert earned(claim(up_to=own), below, reach) == Standing("proved-small", ("a", "a"), (), reach)
            beyond = earned(claim(up_to=own), below, reach + 1)
            assert (beyond.verdict, beyond.up_to) == ("searched", None)
            assert f"covers K up to {reach}," in beyond.reason


def test_every_assumption_below_is_passed_on():
    below = [
        judged("assumed", "d", ("b", "h")),
        judged("proved", "e", ("b", "c")),
        judged("definition", "f"),
        judged("assumed", "a", ("g",)),
    ]
    standing = earned(claim(), below, 2)
    assert standing == Standing("proved", ("d", "e", "f", "a"), ("a", "b", "c", "d", "g", "h"), None, "")
    with pytest.raises(AttributeError):
        standing.assumptions = ()


@pytest.mark.parametrize("kind", ["proof", "definition", "assumed"])
def test_no_verdict_above_or_below_loses_an_assumption_or_a_dependency(kind):
    for first, last, up_to, fewest_nodes in product(Verdict, Verdict, [None, 3], [None, 2, 4]):
        below = [judged(first, "a", ("c", "d"), up_to), judged(last, "b", ("e",))]
        assumed = [claim_below.id for claim_below in below if claim_below.verdict == "assumed"]
        standing = earned(claim(kind), below, fewest_nodes)
        assert (standing.depends_on, standing.assumptions) == (("a", "b"), (*assumed, "c", "d", "e"))


@pytest.mark.parametrize("kind", ["definition", "assumed"])
def test_a_claim_that_owes_no_proof_is_not_proved_for_few_nodes(kind):
    for fewest_nodes in (2, 4):
        assert earned(claim(kind, up_to=3), [], fewest_nodes) == Standing(kind, (), ())
