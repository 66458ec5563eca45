"""The evidence for large clusters, as the searches find it, against the exact least load."""

import json
import random
from fractions import Fraction as F
from itertools import combinations, product
from pathlib import Path

import pytest

from hetcdc_exact import function_assignment, least_load
from hetcdc_exact._least_load.certificate import confirm
from hetcdc_exact._least_load.chains import chain_bound
from hetcdc_exact._least_load.checker import EvidenceError
from hetcdc_exact._least_load.evidence import (
    ChainBound,
    ClosedForm,
    Pool,
    TableDesign,
)
from hetcdc_exact._least_load.local import local_design, rotated_design
from hetcdc_exact._least_load.pools import pools_of
from hetcdc_exact._least_load.product import product_design
from hetcdc_exact._least_load.table import spelled_out, table_design
from tests.least_load.checker.listing import lower, normalised, upper

CLOSED, EPS = ClosedForm("closed-form"), F(1, 10**30)


@pytest.mark.parametrize("seed", range(3))
def test_a_table_costs_what_its_messages_do(seed):
    rng, K = random.Random(seed), 6
    files = {T: rng.randint(0, 9) for s in (1, 2 + seed) for T in combinations(range(K), s)}
    placement = dict(zip(files, normalised([*files.values()]), strict=True))
    m = [sum(a for T, a in placement.items() if k in T) for k in range(K)]
    w = normalised([rng.randint(0, 9) for _ in range(K)])
    table = TableDesign({s: tuple(n for T, n in files.items() if len(T) == s) for s in (1, 2 + seed)})
    messages = spelled_out([Pool((k,), m[k], w[k]) for k in range(K)], table)
    assert upper(m, w, table) == upper(m, w, messages)


@pytest.mark.parametrize("seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 8))])
def test_no_search_crosses_the_least_load(seed):
    rng = random.Random(seed)
    m = normalised([rng.randint(10, 25) for _ in range(5)], rng.choice([F(3, 2), 2, F(5, 2)]))
    for w in ("even", normalised([rng.randint(0, 9) for _ in m])):
        least, shares, pools = least_load(m, w, budget=1500), function_assignment(m, w), pools_of(m, w)
        schemes = [
            product_design(m),
            table_design(m, [*map(float, shares)], 2),
            local_design(pools, 20)[0],
            rotated_design(m, max(shares), 3, 20),
        ]
        assert min(upper(m, w, scheme) for scheme in schemes) >= least.upper
        assert 0.9 * least.lower < lower(m, w, chain_bound(pools, [*map(float, shares)])) <= least.lower


@pytest.mark.slow
def test_each_side_of_the_closed_form_holds_where_its_condition_does():
    rng, held = random.Random(25), set()
    for _ in range(60):
        sizes = [rng.randint(10, rng.choice([12, 16])) for _ in range(5)]
        m = normalised(sizes, rng.choice([2, 3]))
        w = normalised([x * rng.randint(10, rng.choice([11, 20, 200])) for x in sizes])
        least, sides = least_load(m, w, budget=1000), []
        for value, holds in ((lower, least.lower.__ge__), (upper, least.upper.__le__)):
            try:
                sides.append(holds(value(m, w, CLOSED)))
            except EvidenceError:
                sides.append(None)
        held.add(tuple(sides))
    assert {(True, True), (True, None), (None, None)} <= held
    assert not any(False in sides for sides in held)


def test_room_that_small_nodes_leave_over_does_not_overfill_a_large_one():
    m = normalised([*range(10, 30), 150], F(7, 2))
    rotated = rotated_design(m, F(1, 21), 3, 30)
    assert max(pool.m for pool in rotated.design.pools) <= 1
    assert upper(m, "even", rotated) < F(1, 2)


@pytest.mark.slow
def test_chains_whose_cheapest_set_is_out_of_reach_give_a_weaker_bound():
    pools = tuple(Pool(tuple(range(c, 1920, 64)), F(1, 10), F(1, 1920)) for c in range(64))
    bound = ChainBound(pools, {tuple((c, 1) for c in range(64)): F(1)}, (F(1, 40_000),) * 64)
    assert lower("1920x1/10", "even", bound) < least_load("1920x1/10", "even").lower


STORED = sorted((Path(__file__).parent / "data").glob("format-2-*.json"))
"""Certificates that every later version must confirm."""


def test_the_stored_certificates_have_every_kind_that_format_1_lacks():
    documents = [json.loads(path.read_text()) for path in STORED]
    kinds = {document[f"{side}_evidence"]["kind"] for document in documents for side in ("lower", "upper")}
    assert kinds >= {"chains", "closed-form", "product", "table", "xor-in-turns"}


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_certificate_proves_its_bounds_and_no_others(cli, path):
    assert cli("check", path).code == 0
    document = json.loads(path.read_text())
    for side, sign in product(("lower", "upper"), (1, -1)):
        assert getattr(confirm(document | {side: str(F(document[side]) + sign * EPS)}), side) is None
    run = cli("check", "-", stdin=json.dumps(document | {"format": "hetcdc-optimum/1"}))
    assert (run.code, "must be one of" in run.err) == (2, True)
