"""The refuter keeps to its budget, and a verdict says no more than the configurations show."""

import pytest
from hetcdc_exact.proofs._library import api

from hetcdc_exact import communication_load, function_assignment, least_load
from hetcdc_exact._logic.claim import Claim
from hetcdc_exact._prove.judge import judge
from hetcdc_exact._prove.refuter.hunt import RESERVE, Refuter
from hetcdc_exact._support.progress import listening
from hetcdc_exact._worst_case import meter


@pytest.fixture
def hunt(read):
    """The result of a statement for which no proof is offered."""

    def result(text, *given, budget=600):
        formula = read(text, given)
        refuter = Refuter(formula, 0, budget)
        _ = refuter.try_corners(budget // 2) or refuter.climb(budget)
        return judge(Claim("own", formula, "search"), refuter, api.shared_verifier(0, 4))[1]

    return result


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("L_A <= (1 - m[K])*(1 + m[K])", ["COMPUTATION_AWARE", "r = K"]),
        ("L_A <= 1", ["Product(k, 1, K, 1 - m[k]) = 1/7", "L_Com = xi"]),
        ("Sum(k, 1, K, m[k]*L_A*L_Com*L_Even) <= 1/2", ["K = 9000", "m[1] < m[K]", "S > 3"]),
        ("Sum(k, 1, K, 1/sqrt(k + m[k])) <= 3", ["K >= 5000"]),
    ],
)
def test_the_budget_bounds_estimates_and_exact_values(read, text, given):
    refuter, start, reports = Refuter(read(text, given), 0, 500), meter.reading(), []
    with listening(lambda *report: reports.append(report)):
        refuter.try_corners(250)
        refuter.climb(10**6)
    assert meter.reading() - start <= 500 + RESERVE + 200
    assert reports and all(total == 500 for _, _, total in reports)


@pytest.mark.parametrize(
    ("text", "given", "nodes"),
    [
        ("Sum(k, 50, K, k*m[k]) <= 0", [], 50),
        ("Product(k, 700, r, k) <= 1", [], 700),
        ("log2(K) > 1", [], 2),
        ("log(K, 10) > 2", ["K >= 100"], 100),
        ("sqrt(2*K)/sqrt(K)^2 < 1", [], 2),
        ("for T within [K]: |T| < 6", [], 6),
    ],
)
def test_a_false_statement_is_refuted_where_it_first_fails(hunt, text, given, nodes):
    result = hunt(text, *given, budget=3000)
    assert (result.verdict, len(result.witness.m)) == ("refuted", nodes)


def test_a_part_that_no_cluster_reached_gives_no_verdict(read):
    result = api.settle(read("Sum(k, 500000, K, k*m[k]) <= 0"), [], (), api.shared_verifier(0, 4), 100).result
    assert result.verdict == "unknown" and "500000 <= K" in result.reason


def test_the_least_load_is_refuted_by_its_certified_interval(hunt):
    witness = hunt("L_A <= L_star").witness
    assert least_load(witness.m, witness.w).upper < communication_load(witness.m, witness.w)
    witness = hunt("L_star <= 3/2*L_lower").witness
    assert least_load(witness.m, witness.w).lower > communication_load(witness.m, witness.w) / 2


def test_the_uncoded_load_neither_supports_nor_refutes_it(hunt):
    assert hunt("L_star >= Sum(k, 1, K, w[k]*(1 - m[k]))").verdict == "refuted"
    assert hunt("L_star <= L_A", budget=100).verdict == "searched"
    assert hunt("H_X[{1}] >= 0", budget=10).verdict == "unknown"


@pytest.mark.parametrize(("weight", "power"), [("m[k]^2", 2), ("sqrt(m[k])", 0.5)])
def test_an_assignment_of_ones_own_is_tested_against_the_others(hunt, weight, power):
    witness = hunt("L_A <= L_Opt", f"w[k] ~ {weight}").witness
    weights = [float(m) ** power for m in witness.m]
    assert [float(w) for w in witness.w] == pytest.approx([x / sum(weights) for x in weights])
    assert communication_load(witness.m, witness.w) > communication_load(witness.m, "optimal")


def test_a_formula_that_is_no_assignment_is_pointed_out(hunt):
    assert "does not add up to 1" in hunt("L_A <= 1", "w[k] = m[k]", budget=100).reason
    irrational = hunt("L_A <= L_Com", "w[k] ~ exp(m[k])")
    assert irrational.verdict == "unknown" and "irrational shares" in irrational.reason


def test_a_witness_has_the_assignment_that_the_statement_names(hunt):
    witness = hunt("L_Shu <= L_Opt", "S > 1").witness
    assert witness.w == function_assignment(witness.m, "shuffle")


@pytest.mark.parametrize(
    ("text", "given"),
    [("L_Com <= 1000*L_Hom", ["mean >= 0.9"]), ("L_A > 10^900", []), ("L_A + 10^-80 <= L_A", [])],
)
def test_the_detail_is_short_and_tells_the_sides_apart(hunt, text, given):
    detail = hunt(text, *given, budget=6000).witness.detail
    assert len(detail) < 200 and ("differ by at least" in detail) == ("-80" in text)
