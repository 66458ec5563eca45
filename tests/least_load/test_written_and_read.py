"""Whatever is written can be read: certificates of every kind, and schedules, under every named w."""

import json
import random
from fractions import Fraction as F
from pathlib import Path

import pytest

from hetcdc_exact import ASSIGNMENTS, InputError, LimitError, function_assignment, least_load
from hetcdc_exact._least_load.certificate import certificate_text, confirm
from hetcdc_exact._least_load.checker.kinds import KINDS
from hetcdc_exact._least_load.least import least_load_beside
from hetcdc_exact.schedule import check_schedule, plan, read_document, read_schedule, write_schedule
from tests.least_load.checker.listing import TINY, changed, normalised

LONG = 10**90
"""Sizes of this length give weights of over 256 bits, which tables and product forms round."""


def cluster(rng, K, copies, *, spread=3, large=(), scale=100):
    """Return an unsorted m with this sum, in which hardly two nodes are alike."""
    sizes = [rng.randint(scale, int(spread * scale)) for _ in range(K - len(large))]
    m = [*large, *normalised(sizes, copies - sum(large))]
    return rng.sample(m, K)


def long_w(rng, K):
    return normalised([rng.choice([0, 1, 1, 1]) * rng.randint(LONG, 2 * LONG) + (k == 0) for k in range(K)])


def stored_and_checked(least, path):
    """Write the certificate, check it as ``hetcdc check`` does, and return its two kinds."""
    path.write_text(certificate_text(least), "utf-8")
    document = read_document(path)
    found = confirm(document)
    assert (found.lower, found.upper, found.problems) == (least.lower, least.upper, ())
    return {(side, document[f"{side}_evidence"]["kind"]) for side in ("lower", "upper")}


def under_every_w(rng, m, budget, path):
    """Return the kinds that are reached with each named w that m allows, and with a long list."""
    reached = set()
    for w in (*ASSIGNMENTS, long_w(rng, len(m))):
        if 1 not in m or w not in ("shuffle", "optimal", "woolsey"):
            reached |= stored_and_checked(least_load(m, w, budget=budget), path)
    return reached


def kinds(lower, upper):
    return {(side, name) for side, names in (("lower", lower), ("upper", upper)) for name in names.split()}


QUICK = {
    "no program": (dict(K=5, copies=F(5, 2), spread=2), 0, kinds("lemma-1", "theorem-1")),
    "few copies": (dict(K=9, copies=F(3, 2)), 0, kinds("few-copies near-uncoded", "few-copies")),
    "many copies": (dict(K=4, copies=F(13, 4), spread=1.2), 0, kinds("many-copies", "many-copies")),
    "a full node": (dict(K=6, copies=F(5, 2), large=[F(1)]), 0, kinds("", "uncoded")),
    "three nodes": (dict(K=3, copies=F(3, 2), spread=2), 1_500, kinds("entropy", "xor")),
    "fifty nodes": (dict(K=50, copies=F(7, 3)), 100, kinds("weighted", "product")),
    "whole copies": (dict(K=20, copies=3, spread=2), 1, kinds("closed-form", "closed-form")),
}
SLOW = {
    "turns": (dict(K=20, copies=F(7, 2)), 2_000, kinds("", "xor-in-turns")),
    "table": (dict(K=34, copies=2, spread=7), 6_000, kinds("", "table")),
    "chains": (dict(K=16, copies=F(7, 2), spread=9), 12_000, kinds("chains", "")),
    "own messages": (dict(K=14, copies=F(5, 4), spread=9), 12_000, kinds("chains-own-messages", "")),
    "large nodes": (dict(K=16, copies=3, large=[F(4, 5)]), 3_000, kinds("entropy-mean-w", "")),
}


@pytest.mark.parametrize(
    ("family", "scale"),
    [
        *((name, scale) for name in QUICK for scale in (100, LONG)),
        *(pytest.param(name, scale, marks=pytest.mark.slow) for name in SLOW for scale in (100, LONG)),
    ],
    ids=lambda value: {100: "short", LONG: "long"}.get(value),
)
def test_a_certificate_is_confirmed_under_every_w(family, scale, tmp_path):
    shape, budget, expected = (QUICK | SLOW)[family]
    rng = random.Random(family)
    m = cluster(rng, scale=scale, **shape)
    assert under_every_w(rng, m, budget, tmp_path / "least.json") >= expected


def test_so_is_one_that_has_found_nothing(tmp_path):
    least = least_load_beside("1/2,3/5,3/5,7/10", "shuffle", None, budget=0)
    assert ("upper", "trivial") in stored_and_checked(least, tmp_path / "least.json")


def test_those_clusters_reach_every_kind_that_is_for_one_w():
    reached = kinds("", "trivial").union(*(expected for _, _, expected in (QUICK | SLOW).values()))
    assert reached == {(kind.side, kind.name) for kind in KINDS if not kind.every_w}


LISTED = Path(__file__).parent / "data" / "listed-w-rounded-under-its-name.json"
"""Its w is the shuffle-aware one, written out, and its table's load was rounded with w under that name."""


def test_a_released_certificate_whose_w_was_rounded_under_its_name_is_valid(cli):
    assert cli("check", LISTED).code == 0
    document = json.loads(LISTED.read_text("utf-8"))
    assert confirm(document | {"w": "shuffle"}).upper == F(document["upper"])
    assert confirm(document | {"upper": str(F(document["upper"]) - TINY)}).upper is None


@pytest.mark.parametrize("k", [11, 58])
def test_a_name_stands_in_only_for_exactly_the_listed_w(k):
    document = json.loads(LISTED.read_text("utf-8"))
    w = changed(changed([F(x) for x in document["w"]], k, TINY), k + 1, -TINY)
    assert confirm(document | {"w": [str(x) for x in w]}).upper is None


def test_w_keeps_its_name_where_the_list_would_give_other_digits_or_could_not_be_read():
    document = json.loads(LISTED.read_text("utf-8"))
    least = least_load(document["m"], "shuffle", budget=6_000)
    written = json.loads(certificate_text(least))
    assert (written["upper_evidence"]["kind"], written["w"]) == ("table", "shuffle")
    # Halving these takes a denominator to 10,001 digits.
    m = [F(1, 2) + sign * F(1, 4 * 10**9999 + k) for k in (1, 3) for sign in (1, -1)]
    assert json.loads(certificate_text(least_load(m, "computation", budget=0)))["w"] == "computation"
    assert json.loads(certificate_text(least_load("1/2,3/4", "computation")))["w"] == ["2/5", "3/5"]


def test_what_could_not_be_read_back_is_not_written():
    least = least_load([F(1, 2), F(1, 2) + F(1, 10**10_000)], "even", budget=0)
    with pytest.raises(LimitError, match="could not be read back: m of node 2"):
        certificate_text(least)


def test_a_node_that_maps_every_file_needs_format_3():
    document = json.loads(certificate_text(least_load("1,1/4,1/4,1/4", "1/2,1/6,1/6,1/6")))
    assert document["format"] == "hetcdc-optimum/3"
    with pytest.raises(InputError, match="needs the format hetcdc-optimum/3"):
        confirm(document | {"format": "hetcdc-optimum/2"})


@pytest.mark.parametrize("scheme", ["xu-tao", "best"])
@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(s, marks=pytest.mark.slow) for s in range(2, 8))])
def test_a_schedule_is_read_back_and_valid_under_every_w(scheme, seed, tmp_path):
    rng, path = random.Random(seed), tmp_path / "schedule.json"
    m = cluster(rng, 3 + seed, F(3 + seed // 2, 2), spread=1.9, scale=LONG if seed % 2 else 100)
    for w in (*ASSIGNMENTS, long_w(rng, len(m))):
        planned = plan(m, w, files=rng.randint(30, 60), functions=rng.randint(5, 12), scheme=scheme)
        write_schedule(schedule := planned.to_schedule(), path)
        assert read_schedule(path) == schedule
        for given in (w, function_assignment(m, w)):
            report = check_schedule(path, m=m, w=given)
            assert (report.valid, report.load) == (True, planned.load)
