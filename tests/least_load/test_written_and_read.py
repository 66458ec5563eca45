"""Whatever is written can be read: certificates of every kind, and schedules, under every named w."""

import json
import random
from dataclasses import replace
from fractions import Fraction as F
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pytest

from hetcdc_exact import InputError, LimitError, function_assignment, least_load
from hetcdc_exact._least_load.certificate import certificate_text, confirm
from hetcdc_exact._least_load.checker.kinds import KINDS
from hetcdc_exact._least_load.fields import Field
from hetcdc_exact._least_load.least import least_load_beside
from hetcdc_exact._least_load.stored import read_table
from hetcdc_exact.assignment import ASSIGNMENTS
from hetcdc_exact.schedule import check_schedule, plan, read_document, read_schedule, write_schedule
from tests.least_load.checker.listing import TINY, changed, normalised

SHORT = 100
LONG = 10**90
"""Sizes of this length give weights of over 256 bits, which tables and product forms round."""


class Family(NamedTuple):
    """Random clusters of one shape, and the kinds of evidence that they must reach at this budget."""

    nodes: int
    copies: F
    spread: float
    """The largest of the random nodes is up to so many times the smallest."""
    budget: int = 0
    lower: str = ""
    upper: str = ""
    fixed: tuple = ()
    """The m of the nodes that are not random."""

    def cluster(self, rng, scale):
        """Return an unsorted m, in which hardly two nodes are alike."""
        sizes = [rng.randint(scale, int(self.spread * scale)) for _ in range(self.nodes - len(self.fixed))]
        return rng.sample([*self.fixed, *normalised(sizes, self.copies - sum(self.fixed))], self.nodes)

    @property
    def kinds(self):
        return {(side, name) for side in ("lower", "upper") for name in getattr(self, side).split()}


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


QUICK = {
    "no program": Family(5, F(5, 2), 2, lower="lemma-1", upper="theorem-1"),
    "a full node": Family(6, F(5, 2), 3, upper="uncoded", fixed=(F(1),)),
    "one copy": Family(6, F(11, 10), 2, lower="near-uncoded"),
    "few copies": Family(9, F(9, 5), 3, 1, lower="few-copies", upper="few-copies", fixed=(F(1, 99), F(0))),
    "many copies": Family(4, F(13, 4), 1.2, budget=1, lower="many-copies", upper="many-copies"),
    "whole copies": Family(20, F(3), 2, budget=1, lower="closed-form", upper="closed-form"),
    "three nodes": Family(3, F(3, 2), 2, budget=1_500, lower="entropy", upper="xor"),
    "fifty nodes": Family(50, F(7, 3), 3, budget=100, lower="weighted", upper="product"),
}
SLOW = {
    "turns": Family(20, F(7, 2), 3, budget=2_000, upper="xor-in-turns"),
    "table": Family(34, F(2), 7, budget=6_000, upper="table"),
    "large nodes": Family(16, F(3), 3, budget=3_000, lower="entropy-mean-w", fixed=(F(4, 5),)),
    "chains": Family(16, F(7, 2), 9, budget=12_000, lower="chains"),
    "own messages": Family(30, F(8, 5), 20, budget=12_000, lower="chains-own-messages"),
}


@pytest.mark.parametrize(
    ("name", "scale"),
    [
        *product(QUICK, (SHORT, LONG)),
        *(pytest.param(name, SHORT if name == "chains" else LONG, marks=pytest.mark.slow) for name in SLOW),
    ],
    ids={SHORT: "short", LONG: "long"}.get,
)
def test_a_certificate_is_confirmed_under_every_w(name, scale, tmp_path):
    family, rng = (QUICK | SLOW)[name], random.Random(name)
    m = family.cluster(rng, scale)
    assert under_every_w(rng, m, family.budget, tmp_path / "least.json") >= family.kinds


def test_so_is_one_that_has_found_nothing(tmp_path):
    least = least_load_beside("1/2,3/5,3/5,7/10", "shuffle", None, budget=0)
    assert ("upper", "trivial") in stored_and_checked(least, tmp_path / "least.json")


def test_those_clusters_reach_every_kind_that_is_for_one_w():
    reached = {("upper", "trivial")}.union(*(family.kinds for family in (QUICK | SLOW).values()))
    assert reached == {(kind.side, kind.name) for kind in KINDS if not (kind.every_w or kind.for_placement)}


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


def test_w_keeps_its_name_where_the_list_would_give_other_digits():
    document = json.loads(LISTED.read_text("utf-8"))
    table = read_table(Field(document["upper_evidence"], ""))
    least = least_load(document["m"], "shuffle", budget=0)
    least = replace(least, upper=F(document["upper"]), _evidence=(*least._evidence[:3], table))
    written = json.loads(certificate_text(least))
    assert (written["upper_evidence"]["kind"], written["w"]) == ("table", "shuffle")


def test_w_keeps_its_name_where_the_list_could_not_be_read():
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


@pytest.mark.parametrize(
    ("scheme", "seed"),
    [
        *product(["xu-tao"], range(6)),
        ("best", 1),
        *(pytest.param("best", seed, marks=pytest.mark.slow) for seed in (0, 2, 3)),
    ],
)
def test_a_schedule_is_read_back_and_valid_under_every_w(scheme, seed, tmp_path):
    rng, path = random.Random(seed), tmp_path / "schedule.json"
    m = Family(3 + seed, F(3 + seed // 2, 2), 1.9).cluster(rng, LONG if seed % 2 else SHORT)
    for w in (*ASSIGNMENTS, long_w(rng, len(m))):
        planned = plan(m, w, files=rng.randint(30, 60), functions=rng.randint(5, 12), scheme=scheme)
        write_schedule(schedule := planned.to_schedule(), path)
        assert read_schedule(path) == schedule
        for given in (w, function_assignment(m, w)):
            report = check_schedule(path, m=m, w=given)
            assert (report.valid, report.load) == (True, planned.load)
