"""The checker of whole curves: each line against a listing of all sets, and each guard at its boundary."""

import json
import random
from fractions import Fraction as F
from pathlib import Path

import pytest

from hetcdc_exact import InputError
from hetcdc_exact._least_load.checker.curve import Corner, CurveChecker, Line
from hetcdc_exact._least_load.checker.few_copies import FewCopies
from hetcdc_exact._least_load.checker.kinds import KINDS
from hetcdc_exact._least_load.evidence import ClosedForm, CutBound, LowerEvidence, WeightedBound
from hetcdc_exact._least_load.fields import Field
from tests.least_load.checker.listing import (
    ROUNDING,
    TINY,
    by_node,
    lower,
    mean_pools,
    normalised,
    priced_bound,
    refused,
    shares,
    split,
    uneven_w,
)

PROFILE, EVEN = (F(1), F(2), F(4)), (F(1, 3),) * 3
FIRST, BEND, LAST = Corner(F(1, 7), F(2, 3)), Corner(F(1, 5), F(7, 15)), Corner(F(1, 4), F(1, 3))
EXACT = [FIRST, BEND, LAST]
STORED = [
    json.loads(line)
    for file in sorted((Path(__file__).parent / "stored").glob("format*.jsonl"))
    for line in file.read_text("utf-8").splitlines()
]
POOLED = {"entropy", "entropy-mean-w", "weighted", "chains", "chains-own-messages"}


@pytest.fixture
def checker():
    """The example of docs/evidence/curve.md."""
    checker = CurveChecker(PROFILE, EVEN, FIRST.scale, LAST.scale)
    assert checker.add_bound(FIRST.scale, FewCopies(0)) == Line(F(7, 6), F(-7, 2))
    assert checker.add_bound(LAST.scale, FewCopies(1)) == Line(F(1), F(-8, 3))
    for corner, small in zip(EXACT, (0, 0, 1), strict=True):
        assert checker.add_scheme(corner.scale, FewCopies(small)) == corner
    return checker


def whole_range(profile, w):
    return CurveChecker(profile, w, 1 / sum(profile), 1 / max(profile))


def scales_of(profile):
    first, last = 1 / sum(profile), 1 / max(profile)
    return [first + (last - first) * F(i, 7) for i in (0, 2, 3, 7)]


def weighted_by_listing(m, w, prices):
    return priced_bound(m, lambda T: (1 - sum(w[k] for k in T)) / len(T), prices)


def shifted(curve, i, *, scale=0, load=0):
    return [Corner(t + scale, y + load) if j == i else Corner(t, y) for j, (t, y) in enumerate(curve)]


@pytest.mark.parametrize("i", range(3))
def test_a_corner_may_give_way_but_not_gain(checker, i):
    checker.confirm(EXACT, EXACT)
    checker.confirm(shifted(EXACT, i, load=-TINY), shifted(EXACT, i, load=TINY))
    with refused("not beneath any one bound"):
        checker.confirm(shifted(EXACT, i, load=TINY), EXACT)
    with refused("no scheme achieves"):
        checker.confirm(EXACT, shifted(EXACT, i, load=-TINY))


def test_every_corner_of_a_long_curve_is_checked(checker):
    steps = [F(i, 6) for i in range(6)]
    curve = [checker.add_scheme(FIRST.scale + x * (BEND.scale - FIRST.scale), FewCopies(0)) for x in steps]
    curve += [checker.add_scheme(BEND.scale + x * (LAST.scale - BEND.scale), FewCopies(1)) for x in steps]
    curve.append(LAST)
    checker.confirm(curve, curve)
    for i in range(len(curve)):
        with refused("not beneath any one bound"):
            checker.confirm(shifted(curve, i, load=TINY), curve)
        with refused("no scheme achieves"):
            checker.confirm(curve, shifted(curve, i, load=-TINY))


@pytest.mark.parametrize("by", [TINY, -TINY])
def test_a_scheme_counts_at_its_own_scale_only(checker, by):
    with refused("no scheme achieves"):
        checker.confirm(EXACT, shifted(EXACT, 1, scale=by))


def test_a_chord_of_two_true_lower_bounds_is_no_lower_bound(checker):
    checker.confirm(EXACT, [FIRST, LAST])
    with refused("not beneath any one bound"):
        checker.confirm([FIRST, LAST], EXACT)


@pytest.mark.parametrize(
    ("curve", "reason"),
    [
        ([], "does not run"),
        ([FIRST], "does not run"),
        ([BEND, LAST], "does not run"),
        ([FIRST, BEND], "does not run"),
        (shifted(EXACT, 0, scale=-TINY), "does not run"),
        (shifted(EXACT, 2, scale=TINY), "does not run"),
        ([FIRST, *EXACT], "do not ascend"),
        ([*EXACT, LAST], "do not ascend"),
        ([FIRST, BEND, FIRST, BEND, LAST], "do not ascend"),
    ],
)
def test_each_curve_runs_once_over_the_whole_range(checker, curve, reason):
    for curves in ((curve, EXACT), (EXACT, curve)):
        with refused(reason):
            checker.confirm(*curves)


def test_the_range_is_not_empty_and_holds_only_clusters():
    CurveChecker(PROFILE, EVEN, F(1, 5), F(1, 5) + TINY)
    for stop in (F(1, 5), F(1, 5) - TINY):
        with refused("empty"):
            CurveChecker(PROFILE, EVEN, F(1, 5), stop)
    for start, stop in ((F(1, 7) - TINY, F(1, 4)), (F(1, 7), F(1, 4) + TINY)):
        with pytest.raises(InputError):
            CurveChecker(PROFILE, EVEN, start, stop)


def test_refused_evidence_leaves_nothing_behind():
    checker = CurveChecker(PROFILE, EVEN, FIRST.scale, LAST.scale)
    checker.add_bound(BEND.scale, CutBound(()))
    checker.add_scheme(FIRST.scale, FewCopies(0))
    with refused("maps too little"):
        checker.add_scheme(LAST.scale, FewCopies(0))
    with refused("no scheme achieves"):
        checker.confirm([Corner(FIRST.scale, 0), Corner(LAST.scale, 0)], [FIRST, LAST])


@pytest.mark.parametrize("evidence", [LowerEvidence(), ClosedForm("theorem-1")])
def test_a_kind_that_is_not_known_to_be_linear_is_refused(checker, evidence):
    with refused("not known to be linear"):
        checker.add_bound(BEND.scale, evidence)


def test_the_formulas_are_their_own_lines(checker):
    assert checker.add_bound(BEND.scale, CutBound((0, 1))) == Line(F(2, 3), F(-2))
    assert checker.add_bound(BEND.scale, ClosedForm("near-uncoded")) == Line(F(3, 2), F(-35, 6))


@pytest.mark.parametrize("seed", range(10))
def test_merged_pools_give_the_line_that_a_listing_of_all_sets_gives(seed):
    rng = random.Random(seed)
    K = rng.randint(3, 5)
    profile, w = [F(x) for x in rng.sample(range(9), K)], uneven_w(rng, K)
    found_at = scales_of(profile)[1]
    pools = mean_pools(split(rng, range(K)), [found_at * x for x in profile], w, max)
    prices = tuple(F(rng.randint(1, 9), 20) for _ in pools)
    line = whole_range(profile, w).add_bound(found_at, WeightedBound(pools, F(1), prices))
    greatest_w = by_node(pools, [pool.w for pool in pools])
    for t in scales_of(profile):
        assert line.at(t) == weighted_by_listing([t * x for x in profile], greatest_w, by_node(pools, prices))


def test_a_pool_must_state_its_m_for_the_scale_that_is_named(checker):
    evidence = WeightedBound(mean_pools([(0, 1, 2)], [x / 5 for x in PROFILE], EVEN), F(1), (F(1, 2),))
    assert checker.add_bound(F(1, 5), evidence) == Line(F(7, 6), F(-7, 2))
    with refused("may map more than its m"):
        checker.add_bound(F(1, 5) + TINY, evidence)


@pytest.mark.parametrize("document", [x for x in STORED if x["lower_evidence"]["kind"] in POOLED])
def test_a_stored_bound_falls_along_its_line_by_the_price_of_the_budgets(document):
    stored = document["lower_evidence"]
    kind = next(kind for kind in KINDS if (kind.side, kind.name) == ("lower", stored["kind"]))
    m = [F(x) for x in document["m"]]
    w = shares(m, document["w"])
    line = whole_range(m, w).add_bound(F(1), kind.read(Field(stored, "")))
    assert abs(line.at(F(1)) - F(document["lower"])) < ROUNDING
    price = 0
    for c, pool in enumerate(stored["pools"]):
        price += F(stored["prices"][c]) * len(pool["nodes"]) * F(pool["m"])
        if "w_prices" in stored:
            price += F(stored["w_prices"][c]) * sum(w[k - 1] * m[k - 1] for k in pool["nodes"])
    if "inequalities" in stored:  # A sum that overdraws its entropies divides the whole bound.
        assert 0 < -line.slope < price + ROUNDING
    else:
        assert line.slope == -price


@pytest.mark.parametrize(
    ("profile", "r"), [((6, 4, 5, 5), 1), ((6, 4, 5, 5), 2), ((6, 4, 5, 5), 3), ((9, 5, 8, 6, 7, 10), 3)]
)
def test_the_closed_form_gives_a_tangent_and_not_its_own_curve(profile, r):
    profile, w = [F(x) for x in profile], normalised(profile)
    found_at = r / sum(profile)
    line = whole_range(profile, w).add_bound(found_at, ClosedForm("closed-form"))
    assert line.at(found_at) == lower([found_at * x for x in profile], w, ClosedForm("closed-form"))
    b = (1 - sum(sorted(w)[: r + 1])) / (r * (r + 1))
    prices = {k: w_k / r + b for k, w_k in enumerate(w)}
    for t in scales_of(profile):
        assert line.at(t) == weighted_by_listing([t * x for x in profile], w, prices)


def test_the_closed_form_keeps_its_conditions():
    equal = [F(1)] * 5
    with refused("whole"):
        whole_range(equal, normalised(equal)).add_bound(F(2, 5) + TINY, ClosedForm("closed-form"))
    with refused("too uneven"):
        whole_range(equal, normalised([1, 1, 1, 1, 50])).add_bound(F(2, 5), ClosedForm("closed-form"))


def test_many_copies_give_one_of_their_lines_and_not_the_chord_of_their_maximum():
    profile, w = [F(10), F(7), F(9), F(10)], normalised([2, 3, 1, 2])
    line = whole_range(profile, w).add_bound(F(1, 10), ClosedForm("many-copies"))
    prices = {k: w_k / 3 for k, w_k in enumerate(w)}
    for t in scales_of(profile):
        assert line.at(t) == weighted_by_listing([t * x for x in profile], w, prices)
    assert line.at(F(1, 10)) < lower([x / 10 for x in profile], w, ClosedForm("many-copies"))
