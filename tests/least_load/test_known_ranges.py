"""The formulas for Σm ≤ 2 and Σm ≥ K − 1, as the search uses them."""

import json
import random
from fractions import Fraction as F

import pytest

from hetcdc_exact import least_load
from hetcdc_exact._least_load.certificate import certificate_text, confirm
from hetcdc_exact._least_load.evidence import ChainBound, OwnMessageChainBound
from hetcdc_exact._least_load.least import _start, certified_lower, least_load_for_coq
from hetcdc_exact._least_load.lower_search import _chains


@pytest.mark.parametrize("seed", range(8))
def test_the_programs_agree_with_both_formulas(seed):
    rng = random.Random(seed)
    sizes = [rng.choice([0, 1, 2, 3, 5]) for _ in range(rng.randint(1, 3))] + [6, 8]
    shares = [F(size, sum(sizes)) for size in rng.sample(sizes, len(sizes))]
    few = [x * (1 + F(seed, 10)) for x in shares]
    many = [1 - x * F(seed + 3, 10) for x in shares]
    for m, w in ((few, "even"), (many, shares[::-1])):
        by_programs = least_load_for_coq(m, w, budget=3_000, progress=lambda _: None)
        by_formula = least_load(m, w, budget=1)
        assert by_programs.lower == by_programs.upper == by_formula.lower == by_formula.upper


@pytest.mark.parametrize(
    ("m", "w", "method"),
    [
        ([F(k, 300_000) for k in range(1000, 0, -1)], "even", "few copies"),
        ([F(1, 400 + k) for k in range(999)] + [F(1, 2)], [F(1, 1000)] * 1000, "few copies"),
        ([1 - F(k, 600_000) for k in range(1, 1001)], "even", "many copies"),
        ([1 - F(k, 2000) for k in range(60)], "computation", "many copies"),
    ],
)
def test_large_clusters_in_either_range_are_exact_and_their_certificates_read_back(m, w, method):
    least = least_load(m, w)
    assert (least.exact, least.upper_method) == (True, method)
    document = json.loads(certificate_text(least))
    assert document["format"] == "hetcdc-optimum/3"
    assert confirm(document)[2:5] == (least.lower, least.upper, ())
    assert certified_lower(m, w) == least.lower


def test_a_formula_gives_way_to_a_program_that_shows_the_placement():
    least = least_load([F(k, 50) for k in range(1, 13)], "even")
    assert (least.lower, least.upper) == (F(197, 300), F(197, 300))
    assert sum(least.placement.values()) == 1


def test_a_search_for_coq_keeps_to_the_formats_that_it_had():
    least = least_load_for_coq(
        [F(k, 50) for k in range(1, 13)], "even", budget=1_500, progress=lambda _: None
    )
    assert json.loads(certificate_text(least))["format"] == "hetcdc-optimum/1"
    assert least.lower < F(197, 300) and any("Without --coq" in note for note in least.notes)


def test_just_past_the_range_the_chains_gain_from_their_own_messages():
    m = [F(21 * k, 780) for k in range(1, 13)]
    plain, own = (_start(m, "even", 12_000, None) for _ in range(2))
    plain.for_coq = True
    for bracket in (plain, own):
        _chains(bracket)
    assert (type(plain.lower.evidence), type(own.lower.evidence)) == (ChainBound, OwnMessageChainBound)
    assert plain.lower.value < own.lower.value
