"""The two kinds of evidence whose lower bound holds for every w."""

import random
from collections import Counter
from fractions import Fraction as F
from itertools import permutations, product

import pytest

from hetcdc_exact import InputError
from hetcdc_exact._least_load.checker import every_w_stored
from hetcdc_exact._least_load.checker.every_w_formula import FormulaBound, short_above
from hetcdc_exact._least_load.checker.every_w_regions import (
    Cut,
    Region,
    RegionsBound,
    first_corners,
    halves,
    region_values,
    steps_to_check,
)
from hetcdc_exact._least_load.fields import Field
from tests.least_load.checker.listing import (
    TINY,
    all_sets,
    assert_takes,
    awkward_cluster,
    lower,
    mapped_by,
    normalised,
    past_limit,
    placement_load,
    priced_bound,
    refused,
    uneven_w,
)

M = (F(1, 4), F(3, 4), F(1, 4))
PAIRS = {("111", "220"): F(1), ("110", "002"): F(1)}
PRICES = ((F(1, 3),) * 3, (F(1, 2),) * 3, (F(0), F(0), F(1)))
WHOLE = Region(PAIRS, PRICES)
"""The example of the docs, with no cut. Its corners have the values 1/4, 3/8 and 1/4."""


def regions(*tree, bound=F(-1), m=M):
    return lower(m, "even", RegionsBound(bound, tree))


def random_region(rng, K, pairs=6):
    def state():
        return "".join(rng.choices("01123", k=K))

    multipliers = {(state(), state()): F(rng.randint(0, 9), rng.randint(1, 9)) for _ in range(pairs)}
    prices = [[F(rng.randint(0, 9), rng.randint(1, 12)) for _ in range(K)] for _ in range(K)]
    return Region(multipliers | {("1" * K, "0" * (K - 1) + "2"): F(1)}, tuple(map(tuple, prices)))


def known(state):
    """List what a state knows: the senders of its messages, and its values by reducer and set."""
    K, digits = len(state), [*map(int, state)]
    decodes = 2 if min(digits) else 3
    values = {
        (k, T) for k in range(K) for T in all_sets(K) if digits[k] >= decodes or any(digits[j] > 1 for j in T)
    }
    return frozenset(k for k in range(K) if digits[k] == 1), frozenset(values)


def listed_value(m, corner, multipliers, prices):
    K = len(m)
    rest = Counter({known("1" * K): F(1)})
    for (s, t), y in multipliers.items():
        for state, sign in ((s, -1), (t, -1), ([*map(max, s, t)], 1), ([*map(min, s, t)], 1)):
            rest[known(state)] += sign * y
    overdrawn = -sum(y for (messages, _), y in rest.items() if messages and y < 0)

    def cost(T):
        total = sum(y * corner[k] for (_, values), y in rest.items() for k in range(K) if (k, T) in values)
        return F(total) / (1 + overdrawn)

    costs = {T: cost(T) for T in all_sets(K)}
    return min(priced_bound(order, costs.get, dict(enumerate(prices))) for order in set(permutations(m)))


@pytest.mark.parametrize("seed", range(12))
def test_regions_agree_with_a_listing_of_all_sets_and_all_orders_of_the_nodes(seed):
    rng = random.Random(seed)
    while len(m := awkward_cluster(rng)[0]) > 4:
        pass
    K = len(m)
    first = [normalised([0] * i + [1] * (K - i)) for i in range(K)]
    i, j = rng.sample(range(K), 2)
    middle = normalised([a + b for a, b in zip(first[i], first[j], strict=True)])
    parts = [[middle if k == dropped else first[k] for k in range(K)] for dropped in (j, i)]
    evidence = [random_region(rng, K) for _ in parts]
    expected = [
        min(listed_value(m, w, region.multipliers, p) for w, p in zip(corners, region.prices, strict=True))
        for corners, region in zip(parts, evidence, strict=True)
    ]
    assert list(region_values(m, [Cut(i, j), *evidence])) == expected


def holds(corners, w):
    """Whether w is a mean of three corners, by Cramer's rule."""

    def volume(a, b, c):
        return sum(a[k] * (b[k - 2] * c[k - 1] - b[k - 1] * c[k - 2]) for k in range(3))

    return all(volume(*corners[:i], w, *corners[i + 1 :]) / volume(*corners) >= 0 for i in range(3))


def test_any_cuts_leave_every_ascending_w_in_some_region():
    rng, parts = random.Random(1), [first_corners(3)]
    for _ in range(8):
        parts += halves(parts.pop(rng.randrange(len(parts))), Cut(*rng.sample(range(3), 2)))
    for counts in {tuple(sorted(x)) for x in product(range(5), repeat=3) if any(x)}:
        assert any(holds(corners, normalised(counts)) for corners in parts)


def test_the_bound_must_be_reached_by_every_region_and_may_be_lower():
    assert regions(WHOLE, bound=F(1, 4)) == F(1, 4)
    assert regions(WHOLE, bound=F(1, 5)) == F(1, 5)
    with refused("region 1 does not reach"):
        regions(WHOLE, bound=F(1, 4) + TINY)
    with refused("region 2 does not reach"):
        regions(Cut(0, 0), WHOLE, Region({}, PRICES), bound=F(1, 4))


@pytest.mark.parametrize("corner", range(3))
def test_every_corner_counts(corner):
    prices = tuple((F(0),) * 3 if i == corner else p for i, p in enumerate(PRICES))
    assert list(region_values(M, [Region(PAIRS, prices)])) == [0]


@pytest.mark.parametrize(
    ("tree", "reason"),
    [
        ([], "a region has no evidence"),
        ([Cut(0, 1), WHOLE], "a region has no evidence"),
        ([WHOLE, WHOLE], "more entries than regions"),
        ([WHOLE, Cut(0, 1)], "more entries than regions"),
        *(([cut, WHOLE, WHOLE], "corner that does not exist") for cut in (Cut(0, 3), Cut(3, 0), Cut(-1, 1))),
        ([Region(PAIRS, PRICES[:2])], "prices for each corner"),
        ([Region(PAIRS, PRICES + PRICES[:1])], "prices for each corner"),
        ([Region(PAIRS, (*PRICES[:2], (F(0), F(1))))], "one price for each node"),
        ([Region(PAIRS, (*PRICES[:2], (F(0),) * 4))], "one price for each node"),
        ([Region(PAIRS, (*PRICES[:2], (F(0), -TINY, F(1))))], "price is negative"),
        ([Region(PAIRS | {("100", "010"): -TINY}, PRICES)], "multiplier is negative"),
        *(
            ([Region({pair: F(1)}, PRICES)], "one digit for each node")
            for pair in [("11", "220"), ("1111", "220"), ("111", "2200"), ("11", "22"), ("1111", "2200")]
        ),
        *(
            ([Region({pair: F(1)}, PRICES)], "one digit for each node")
            for pair in [("114", "220"), ("111", "22/")]
        ),
    ],
)
def test_evidence_that_proves_nothing_is_refused(tree, reason):
    with refused(reason):
        regions(*tree)


@pytest.mark.parametrize(("corner", "k"), list(product(range(3), repeat=2)))
def test_no_price_of_any_node_at_any_corner_may_be_negative(corner, k):
    """A node may map less than its m, so a negative price would count files that it need not have."""
    prices = [list(at_corner) for at_corner in PRICES]
    prices[corner][k] = -TINY
    with refused("price is negative"):
        regions(Region(PAIRS, tuple(map(tuple, prices))))


def test_a_multiplier_may_be_zero_and_a_cut_may_name_the_last_corner():
    assert regions(Cut(2, 0), WHOLE, Region(PAIRS | {("100", "010"): F(0)}, PRICES)) == -1


def test_a_message_that_is_overdrawn_costs_the_load_once_more():
    # With twice the inequality, the state of all messages is overdrawn by one: 2·L ≥ 2·w₂·U(2).
    priced = Region({("11", "02"): F(2)}, ((F(0), F(1, 2)), (F(0), F(1))))
    assert list(region_values([F(1, 2), F(2, 3)], [priced])) == [F(1, 6)]
    # The same holds for a state that is named last, and that no inequality pays back.
    last = {("11", "02"): F(1), ("33", "00"): F(0), ("13", "31"): F(2)}
    corners = zip(first_corners(2), priced.prices, strict=True)
    expected = min(listed_value((F(1, 2), F(2, 3)), w, last, prices) for w, prices in corners)
    assert list(region_values([F(1, 2), F(2, 3)], [priced._replace(multipliers=last)])) == [expected]


def test_the_set_of_all_nodes_may_be_the_cheapest():
    both = Region({("11", "02"): F(1, 2), ("11", "20"): F(1, 3)}, ((F(0), F(0)), (F(0), F(1, 2))))
    assert list(region_values([F(1, 2), F(1, 2)], [both])) == [0]
    assert regions(Cut(0, 1), both, both, m="2x1/2") == -1


@pytest.mark.parametrize("pair", [("103", "023"), ("000", "010"), ("310", "120")])
def test_the_last_inequality_counts_in_full(pair):
    multipliers = PAIRS | {pair: F(1, 7), ("331", "011"): F(1, 11)}
    corners = zip(first_corners(3), PRICES, strict=True)
    expected = min(listed_value(M, w, multipliers, prices) for w, prices in corners)
    assert list(region_values(M, [Region(multipliers, PRICES)])) == [expected]


def test_the_last_multiplier_keeps_its_own_denominator():
    third = Region({("11", "02"): F(1, 3)}, ((F(0), F(1, 6)), (F(0), F(1, 3))))
    assert list(region_values([F(1, 2), F(2, 3)], [third])) == [F(1, 18)]


def test_a_long_m_is_rounded_up():
    assert list(region_values([F(1, 4), F(3, 4) + TINY, F(1, 4)], [WHOLE])) == [F(1, 4) - F(1, 10**40)]
    assert short_above(F(1, 10**40 - 1)) == F(1, 10**40 - 1)
    assert short_above(F(1, 10**40 + 1)) == F(1, 10**40)


def test_regions_are_for_eight_nodes_at_most():
    assert regions(Region({}, ((F(0),) * 8,) * 8), m="8x1/2", bound=F(0)) == 0
    with past_limit("the limit is 8"):
        regions(m="9x1/2")


def test_the_work_of_all_entries_is_counted_together_and_grows_with_their_numbers():
    assert_takes(36 + 2 * (16 + 72), lambda: regions(Cut(0, 1), WHOLE, WHOLE))
    for long in (F(1, 2**1024), F(2**1024)):
        assert_takes(
            2 * (8 + 72), lambda x=long: regions(Region({("100", "010"): x}, PRICES), bound=-(10**400))
        )
        with_price = Region({}, (*PRICES[:2], (long,) * 3))
        assert_takes(2 * 72, lambda region=with_price: regions(region, bound=-(10**400)))


def test_corners_that_many_cuts_made_long_count_as_more_work():
    assert steps_to_check([(F(1, 2**1024), 1 - F(1, 2**1024)), (F(0), F(1))], Region({}, ())) == 2 * 16


def listed_formula(m, level):
    """Find each B_k by trying every two sizes of set for the files that node k lacks."""
    K, total = len(m), 1
    for m_k in m:
        u, copies = 1 - m_k, sum(m) - m_k
        costs = [u / s for s in range(1, K) if s * u <= copies]
        for s, t in permutations(range(1, K), 2):
            if 0 <= (at_t := (copies - s * u) / (t - s)) <= u:
                costs.append((u - at_t) / s + at_t / t)
        total += max(0, level - min(costs)) / u
    return level / total


@pytest.mark.parametrize("seed", range(12))
def test_the_formula_agrees_with_a_listing_and_is_below_schemes(seed):
    rng = random.Random(seed)
    K = rng.randint(3, 5)
    sets = rng.sample(all_sets(K)[:-1], 4) + all_sets(K)[:2]
    placement = Counter()
    for T, share in zip(sets, normalised([rng.randint(1, 9) for _ in sets]), strict=True):
        placement[T] += share
    m = mapped_by(placement, K)
    for level in (F(rng.randint(1, 9), 10), F(1, 100), F(1)):
        bound = lower(m, "even", FormulaBound(level))
        assert bound == listed_formula(m, level)
        assert bound <= placement_load(placement, uneven_w(rng, K))


def test_the_formula_counts_each_of_equal_nodes():
    m = (F(1, 6),) * 6 + (F(1, 3),) * 6
    assert lower(m, "even", FormulaBound(F(1, 4))) == listed_formula(m, F(1, 4)) == F(1, 7)


def test_a_node_that_maps_every_file_makes_the_formula_zero():
    assert lower("1/2,1,1/3", "even", FormulaBound(F(1, 2))) == 0
    assert 0 < lower([F(1, 2), 1 - TINY, F(1, 3)], "even", FormulaBound(F(1, 2))) <= TINY


def test_long_numbers_round_the_formula_down():
    m = [F(1, 2), F(1, 2), F(1, 3) + TINY]
    assert 0 < listed_formula(m, F(1, 2)) - lower(m, "even", FormulaBound(F(1, 2))) < F(1, 10**38)


def test_the_level_is_short_and_from_zero_to_one():
    assert [lower(M, "even", FormulaBound(x)) for x in (F(0), F(1, 10**40))] == [0, F(1, 10**40)]
    with refused("denominator above"):
        lower(M, "even", FormulaBound(F(1, 10**40 + 1)))
    for level in (-F(1, 10**40), 1 + F(1, 10**40)):
        with refused("not between 0 and 1"):
            lower(M, "even", FormulaBound(level))


def read(*tree):
    return every_w_stored.read_regions(Field({"bound": "1/4", "tree": list(tree)}, "")).tree


def test_corners_count_from_one_in_a_file():
    assert read({"cut": [3, 2]}) == (Cut(2, 1),)
    assert every_w_stored.write_regions(RegionsBound(F(0), (Cut(2, 1),)))["tree"] == [{"cut": [3, 2]}]


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        (3, "must be an object"),
        ({"cut": [1]}, "cut must be two corners"),
        ({"cut": [1, 2, 3]}, "cut must be two corners"),
        ({"cut": [1, 2], "prices": []}, "unknown key 'prices'"),
        ({"inequalities": [], "prices": [], "corners": []}, "unknown key 'corners'"),
        ({"inequalities": []}, "lacks the key 'prices'"),
        ({"inequalities": [["11", "02"]], "prices": []}, "two states and a multiplier"),
        ({"inequalities": [["11", "02", "1", "1"]], "prices": []}, "two states and a multiplier"),
        ({"inequalities": [[11, "02", "1"]], "prices": []}, "must be text"),
        ({"inequalities": [["11", "02", "1"], ["11", "02", "2"]], "prices": []}, "repeats"),
        ({"inequalities": [], "prices": [[]] * 9}, "the limit is 8"),
        ({"inequalities": [0] * 100_001, "prices": []}, "the limit is 100,000"),
    ],
)
def test_a_malformed_entry_is_refused(entry, reason):
    with pytest.raises(InputError, match=reason):
        read(entry)
