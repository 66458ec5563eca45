"""The search for a ratio or an inequality in the notation."""

import multiprocessing
import pickle
import shlex
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from operator import truediv
from random import Random

import pytest
from hetcdc_exact.proofs._library import api
from hetcdc_exact.proofs._library.book import CLAIMS
from hetcdc_exact.proofs.notation import K, L_Com, L_Hom, S, mean

from hetcdc_exact import communication_load, homogeneous_optimum, least_load
from hetcdc_exact._logic.evaluation.enclosures import Undefined, ends
from hetcdc_exact._logic.evaluation.evaluator import value_of
from hetcdc_exact._worst_case import estimator
from hetcdc_exact._worst_case.certified import CertifiedCase
from hetcdc_exact._worst_case.classes import Witness, with_shares
from hetcdc_exact._worst_case.constants import conjecture, simple_constant
from hetcdc_exact._worst_case.estimates import Estimates
from hetcdc_exact._worst_case.space import Space
from hetcdc_exact.search import search


def term(text):
    return api.read(text, may_be_term=True).statement


@pytest.mark.parametrize(
    "text",
    [
        "L_A + 2*L_Com + 3*L_Even + 5*L_Opt + 7*L_Hom + xi + q",
        "L_Shu + w_Shu[K] + L_A2 + lam",
        "Sum(k, 1, K, w_Opt[k]*(1 - m[k])) + Product(k, r + 1, K, 1 - P[k])",
        "Sum(k, 1, K - r, k*y[s[k]]) + max(k = 1..K: l[k]) + (1 - 1/K)^K",
        "Sum(k, 1, K, sqrt(m[k])*ln(k + e))",
    ],
)
def test_an_estimate_is_close_to_the_exact_value(text):
    rng, compared = Random(text), 0
    for _ in range(25):
        classes = with_shares(Space(2, 9, vary_w=True).draw(rng))
        witness = Witness(classes)
        try:
            exact = ends(value_of(term(text), CertifiedCase(witness.m, witness.w)))[0]
        except Undefined:
            continue
        assert float(estimator.value(term(text), Estimates(classes, truediv, None))) == pytest.approx(exact)
        compared += 1
    assert compared > 15


def test_a_statement_survives_pickling():
    formulas = [claim.formula for claim in CLAIMS.values()]
    assert all(map(lambda a, b: a is b, pickle.loads(pickle.dumps(formulas)), formulas))


def test_a_ratio_is_exact_and_the_same_wherever_it_runs():
    options = {"given": [mean <= "1/3"], "budget": 2600, "max_nodes": 30}
    result = search(L_Com / L_Hom, workers=1, **options)
    m = result.witness.m
    assert sum(m) <= Fraction(len(m), 3) and result.held is None and result.steps == 2600
    assert result.ratio == communication_load(m, "computation") / homogeneous_optimum(len(m), sum(m) / len(m))
    assert search(L_Com / L_Hom, workers=2, **options) == result
    with ThreadPoolExecutor(2) as threads:
        assert search(L_Com / L_Hom, executor=threads, **options) == result
    assert search(S / K, bound="1/2", budget=50, max_nodes=5).held is False


def in_a_worker(_):
    return search("corollary-2", budget=5001, max_nodes=3, workers=2).ratio


def test_a_worker_of_a_pool_searches_by_itself():
    with multiprocessing.Pool(1) as pool:
        assert pool.map(in_a_worker, [0])[0] > 1


@pytest.mark.parametrize(
    ("text", "ratio", "positive", "expected"),
    [
        ("L_Com/L_Hom", "2.44", True, "L_Com/L_Hom <= 5/2"),
        ("L_A <= 5*L_lower", "1.57", True, "L_A <= 8*L_lower"),
        ("L_A < 3/S", "0.33", True, "L_A <= 1/S"),
        ("L_lower >= 1/10", "1.98", True, "0.05 <= L_lower"),
        ("for k = 1..K: w[k] <= m[k]", "1.95", True, "for k = 1..K: w[k] <= 2*m[k]"),
        ("L_A - L_Com <= 0", "1.49", False, "L_A - L_Com <= 1/2"),
    ],
)
def test_the_constant_is_put_right(text, ratio, positive, expected):
    assert repr(conjecture(term(text), Fraction(ratio), positive)) == expected


def test_a_simple_constant_is_just_above():
    rng = Random(0)
    for _ in range(300):
        ratio = Fraction(rng.randint(-(10**9), 10**9), 10 ** rng.randrange(14))
        assert ratio <= simple_constant(ratio) <= ratio + abs(ratio) / 20


def test_the_printed_commands_show_the_ratio_and_try_its_constant(cli):
    names = ("--let", "v[k] = m[k]/S", "--budget", 400, "--max-nodes", 8)
    found = cli("search", "L_A(m, v) / L_Shu", *names, "--given", "m[K] <= 3/4", "--json").json
    loads = [Fraction(cli(*shlex.split(c)[1:], "--json").json["load"]) for c in found["witness"]["commands"]]
    assert loads[0] / loads[1] == Fraction(found["ratio"]) and found["ratio_exact"]
    answer = cli(*shlex.split(found["prove"])[1:], "--budget", 20, "--json").json
    assert "1 < S" in answer["statement"] and answer["verdict"] != "unknown"


def test_a_command_is_never_wrapped(cli):
    run = cli(
        "search",
        "L_A <= L_Opt",
        "--given",
        "w[k] ~ m[k]^2 + m[1]^2 + 1/K + 1/S",
        "--budget",
        100,
        "--nodes",
        4,
    )
    *_, hypothesis, _, size = shlex.split(run.out.splitlines()[-1])
    assert run.code == 1 and hypothesis.endswith("1/S") and size == "K = 4"


def test_a_ratio_with_the_least_load_is_a_certified_lower_bound(cli):
    found = cli("search", "L_A / L^*", "--given", "EVEN", "--budget", 900, "--max-nodes", 4, "--json").json
    least = least_load(found["witness"]["m"], "even")
    assert 1 < Fraction(found["ratio"]) <= least.paper_load / least.upper


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["corollary-2", "--given", "K = 3"], "its own hypotheses"),
        (["corolary-2"], "did you mean corollary-2"),
        (["L_Cmo / L_Hom"], "did you mean L_Com"),
        (["L_A", "--given", "K >= 10", "--max-nodes", "5"], "allow no K from 2 to 5"),
        (["L_A = 1"], "inequalities"),
        (["L_A <= 1", "--bound", "2"], "takes no bound"),
        (["H_X[{1}]"], "no known value"),
        (["L_A", "--given", "S < 1", "--budget", "200"], "met the hypotheses"),
    ],
)
def test_bad_input(cli, arguments, message):
    run = cli("search", *arguments)
    assert (run.code, run.out) == (2, "") and message in run.err
