"""The evidence for a placement that is given, against sums that list every set of nodes."""

import json
from collections import Counter
from fractions import Fraction as F
from random import Random

import pytest

from hetcdc_exact import InputError
from hetcdc_exact._least_load.certificate import confirm
from hetcdc_exact._least_load.checker import placement_stored
from hetcdc_exact._least_load.checker.common import Setting
from hetcdc_exact._least_load.checker.kinds import KINDS, kind_of
from hetcdc_exact._least_load.checker.placement_chain import PlacementChain
from hetcdc_exact._least_load.checker.placement_entropy import PlacementEntropy
from hetcdc_exact._least_load.checker.placement_xor import PlacementXor
from hetcdc_exact._least_load.evidence import Step
from hetcdc_exact._placement import model
from hetcdc_exact.assignment import weights
from tests.least_load.checker.listing import (
    TINY,
    all_sets,
    assert_takes,
    group_by_group,
    lower,
    past_limit,
    refused,
    split,
    uneven_w,
    upper,
)
from tests.least_load.checker.test_kinds import STORED

TRIANGLE = {(0, 1): 2, (0, 2): 2, (1, 2): 2}
LOPSIDED = {(0, 1, 2): 3, (0, 3): 1, (1, 3): 1, (2, 3): 1}


def value(placement, w, evidence):
    allocation = model.allocation_of(placement, len(w))
    side = "upper" if isinstance(evidence, PlacementXor) else "lower"
    return kind_of(side, evidence).check(Setting(allocation, w, weights(allocation, w), placement), evidence)


def even(K):
    return (F(1, K),) * K


def random_case(seed):
    """Return a generator, the files at some sets of two to five nodes, and w."""
    rng = Random(seed)
    K = rng.randint(2, 5)
    sets = rng.sample(all_sets(K), rng.randint(1, 2**K - 1))
    return rng, {tuple(sorted(T)): rng.randint(1, 9) for T in sets}, uneven_w(rng, K)


def unmapped(placement, nodes):
    return F(sum(n for T, n in placement.items() if not set(T) & set(nodes)), sum(placement.values()))


def chain_as_stated(placement, w, chain, outside=()):
    N, total = sum(placement.values()), sum(w[k] for k in outside) * unmapped(placement, outside)
    chain = (*outside, *chain)
    for i, k in list(enumerate(chain, 1))[len(outside) :]:
        rest = 1 - sum(w[j] for j in chain[:i])
        total += w[k] * unmapped(placement, chain[:i]) + F(placement.get((k,), 0), N) * rest
    rest = 1 - sum(w[j] for j in chain)
    for T in all_sets(len(w)):
        if not T & set(chain):
            total += F(placement.get(tuple(sorted(T)), 0), N) * (rest - sum(w[j] for j in T)) / len(T)
    return total


@pytest.mark.parametrize("seed", range(40))
def test_a_chain_has_the_value_of_its_statement(seed):
    rng, placement, w = random_case(seed)
    chain = tuple(rng.sample(range(len(w)), rng.randint(0, len(w))))
    assert value(placement, w, PlacementChain(chain)) == chain_as_stated(placement, w, chain)


@pytest.mark.parametrize("seed", range(40))
def test_the_chains_of_parts_add_up(seed):
    rng, placement, w = random_case(seed)
    K = len(w)
    chain = tuple(rng.sample(range(K), rng.randint(0, K)))
    parts = tuple(split(rng, rng.sample(range(K), rng.randint(K - 1, K))))
    expected = sum(
        chain_as_stated(placement, w, [k for k in chain if k in part], set(range(K)) - set(part))
        for part in parts
    )
    assert value(placement, w, PlacementChain(chain, parts)) == expected
    assert expected <= value(placement, w, PlacementXor({}, {}))


def test_parts_have_no_node_in_common():
    with refused("twice"):
        value(TRIANGLE, even(3), PlacementChain((), ((0, 1), (1, 2))))


def test_a_chain_with_weights_that_stay_fractions():
    w = (F(1, 10**400 + 1), F(1, 10**401 + 3), F(1, 10**402 + 7))
    w = (*w, 1 - sum(w))
    assert value(LOPSIDED, w, PlacementChain((1,))) == chain_as_stated(LOPSIDED, w, (1,))


@pytest.mark.parametrize(("chain", "reason"), [((0, 0), "twice"), ((3,), "not have"), ((-1,), "not have")])
def test_a_chain_has_different_nodes_of_the_cluster(chain, reason):
    with refused(reason):
        value(TRIANGLE, even(3), PlacementChain(chain))


def steps_of_a_chain(chain, K, times):
    """Return the inequalities that reveal these nodes in turn, each taken so many times."""
    steps, before = {}, (0,) * K
    for k in chain:
        after = tuple(known or int(j == k) for j, known in enumerate(before))
        steps |= {Step("maps", before, before, k, j): times for j in range(K) if not after[j]}
        steps[Step("decodes", after, before, k)] = times
        before = after
    return PlacementEntropy(steps)


@pytest.mark.parametrize("seed", range(20))
def test_a_sum_of_inequalities_counts_the_files_that_its_states_miss(seed):
    rng, placement, w = random_case(seed)
    chain = rng.sample(range(len(w)), rng.randint(1, len(w) - 1))
    total = sum(w[k] * unmapped(placement, chain[: i + 1]) for i, k in enumerate(chain))
    assert value(placement, w, steps_of_a_chain(chain, len(w), F(1))) == total
    assert value(placement, w, steps_of_a_chain(chain, len(w), F(2, 3))) == total * F(2, 3)
    # Each sender but the first node is then overdrawn by 1, at the first state.
    assert value(placement, w, steps_of_a_chain(chain, len(w), F(2))) == 2 * total / len(w)


def test_no_inequality_is_used_backwards_or_made_up():
    assert value(TRIANGLE, even(3), steps_of_a_chain([0], 3, F(0))) == 0
    with refused("negative"):
        value(TRIANGLE, even(3), steps_of_a_chain([0], 3, -TINY))
    for mapping in ((0, 1, 0), (2, 0, 0), (1, 0)):
        with refused("does not exist"):
            value(TRIANGLE, even(3), PlacementEntropy({Step("decodes", mapping, (0, 0, 0), 0): F(1)}))


def test_the_work_on_inequalities_is_limited():
    assert_takes(3 * 3 + 3, lambda: value(TRIANGLE, even(3), steps_of_a_chain([0], 3, F(1))))


def random_scheme(rng, placement, K):
    """Return a scheme, and what each set then owes each node, which is followed file by file."""
    trims, moves, owed = Counter(), Counter(), Counter()
    for T, files in placement.items():
        for _ in range(files):
            S = tuple(sorted(rng.sample(T, rng.randint(1, len(T))))) if rng.random() < 0.4 else T
            if S != T:
                trims[T, S] += 1
            for k in set(range(K)) - set(T):
                part = F(rng.randint(0, 3), rng.randint(3, 5)) if len(S) > 1 else 0
                owed[k, frozenset(S)] += 1 - part
                if part:
                    smaller = tuple(sorted(rng.sample(S, rng.randint(1, len(S) - 1))))
                    moves[k, S, smaller] += part
                    owed[k, frozenset(smaller)] += part
    return PlacementXor(trims, moves), owed


@pytest.mark.parametrize("seed", range(40))
def test_a_scheme_sends_what_its_groups_do(seed):
    rng, placement, w = random_case(seed)
    scheme, owed = random_scheme(rng, placement, len(w))
    expected = group_by_group(len(w), lambda k, T: w[k] * owed[k, T]) / sum(placement.values())
    assert value(placement, w, scheme) == expected
    assert all(value(placement, w, PlacementChain((k,))) <= expected for k in range(len(w)))


def test_handing_down_more_than_is_owed_saves_nothing():
    # Node 3 is owed 2 files by the nodes 1 and 2. The group of three costs 2 files whatever is moved beyond.
    def load(amount):
        return value(TRIANGLE, even(3), PlacementXor({}, {(2, (0, 1), (0,)): F(amount)}))

    assert [load(0), load(2), load(3)] == [F(3, 18), F(4, 18), F(5, 18)]
    # Nor does it make up for the other members: three that get 1 file each need 1 symbol of it, and no less.
    square = {(0, 1, 2): 1, (0, 1, 3): 1, (0, 2, 3): 1, (1, 2, 3): 1}
    assert value(square, even(4), PlacementXor({}, {(3, (0, 1, 2), (0,)): F(4)})) == F(1 + 4, 16)
    assert (
        value(TRIANGLE, even(3), PlacementXor({}, {(2, (0, 1), (0,)): F(1, 2)})) == (F(11, 4) + F(1, 2)) / 18
    )


def test_a_move_from_a_set_with_no_files_is_paid_for():
    assert value({(0,): 1}, even(3), PlacementXor({}, {(2, (0, 1), (1,)): F(1)})) == 1


@pytest.mark.parametrize("subset", [(), (0, 1), (2,), (0, 2), (0, 1, 2)])
def test_files_go_to_a_smaller_part_of_their_set(subset):
    for scheme in (PlacementXor({((0, 1), subset): 1}, {}), PlacementXor({}, {(2, (0, 1), subset): F(1)})):
        with refused("not a part"):
            value(TRIANGLE, even(3), scheme)


def test_no_more_files_are_trimmed_than_a_set_has():
    def trimmed(first, second):
        return value(TRIANGLE, even(3), PlacementXor({((0, 1), (0,)): first, ((0, 1), (1,)): second}, {}))

    assert trimmed(1, 1) == trimmed(2, 0) == F(4, 18)
    with refused("more files are trimmed"):
        trimmed(2, 1)
    with refused("negative"):
        trimmed(2, -1)
    with refused("more files are trimmed"):
        value(TRIANGLE, even(3), PlacementXor({((0, 1, 2), (0, 1)): 1}, {}))


def test_a_move_is_for_an_outsider_and_is_not_negative():
    for k in (-1, 0, 3):
        with refused("a move is for a node"):
            value(TRIANGLE, even(3), PlacementXor({}, {(k, (0, 1), (1,)): F(1)}))
    with refused("negative"):
        value(TRIANGLE, even(3), PlacementXor({}, {(2, (0, 1), (1,)): -TINY}))
    with refused("not have"):
        value(TRIANGLE, even(3), PlacementXor({}, {(2, (0, 3), (0,)): F(1)}))
    assert value(TRIANGLE, even(3), PlacementXor({}, {(0, (1, 2), (2,)): F(2)})) == F(4, 18)


def test_a_long_w_is_rounded_up():
    w = (F(1, 10**400 + 1), F(1, 10**401 + 3), F(1, 10**402 + 7))
    w = (*w, 1 - sum(w))
    exact = group_by_group(4, lambda k, T: w[k] * LOPSIDED.get(tuple(sorted(T)), 0)) / 6
    assert exact < value(LOPSIDED, w, PlacementXor({}, {})) < exact + F(1, 10**30)


def test_the_work_on_a_scheme_is_limited():
    assert_takes(3 * 3, lambda: value(TRIANGLE, even(3), PlacementXor({}, {})))
    assert_takes(3 * 3, lambda: value(TRIANGLE, even(3), PlacementXor({((0, 1), (0,)): 2}, {})))
    long = PlacementXor({}, {(2, (0, 1), (0,)): F(1, 2**1024)})
    assert_takes(4 * 3 * 2, lambda: value(TRIANGLE, even(3), long))


@pytest.mark.parametrize(
    ("bound", "evidence"),
    [(lower, PlacementChain(())), (lower, PlacementEntropy({})), (upper, PlacementXor({}, {}))],
)
def test_evidence_for_a_placement_is_none_for_m(bound, evidence):
    with refused("for one placement"):
        bound("3x2/3", "even", evidence)


PLACED = next(document for document in STORED if document["lower_evidence"]["kind"] == "placement-chain")


def test_a_certificate_has_kinds_for_a_placement_only_with_a_placement():
    names = {kind.name for kind in KINDS if kind.for_placement}
    assert names == {"placement-chain", "placement-entropy", "placement-xor"}
    assert [x for x in STORED if (confirm(x).placement is not None) != ("placement" in x)] == []
    m = [str(m_k) for m_k in confirm(PLACED).allocation.m]
    for_m = {key: x for key, x in PLACED.items() if key not in ("nodes", "placement")} | {"m": m}
    for document, reason in [
        (for_m, "must be one of"),
        (for_m | {"lower_evidence": {"kind": "near-uncoded"}}, "upper_evidence.kind .* must be one of"),
        (for_m | {"upper_evidence": {"kind": "trivial"}}, "lower_evidence.kind .* must be one of"),
        (PLACED | {"upper_evidence": {"kind": "theorem-1"}}, "must be one of placement-xor$"),
        (PLACED | {"m": m}, "unknown key 'm'"),
    ]:
        with pytest.raises(InputError, match=reason):
            confirm(document)


def with_scheme(**keys):
    return PLACED | {"upper_evidence": {"kind": "placement-xor", "trims": {}, "moves": {}} | keys}


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        *(
            (PLACED | {"placement": {T: 1}}, "ascending")
            for T in ("", "0", "01", "2 1", "1 1", "1  2", "201")
        ),
        *((PLACED | {"placement": {"1": n}}, "whole and at least 1") for n in (0, -1, 1.0, "1", True)),
        (PLACED | {"placement": {}}, "has no files"),
        (PLACED | {"placement": [["1", 1]]}, "must be an object"),
        (PLACED | {"placement": {"1": 1, "1 2 5": 1}}, "after the last"),
        (PLACED | {"nodes": 201}, "more than 200 nodes"),
        (PLACED | {"placement": {"1": 10**6, "2": 1}}, "more than 1,000,000 files"),
        (with_scheme(trims={"1 2 3": 1}), "ascending"),
        (with_scheme(trims={"1 2 3 > 1 > 1": 1}), "ascending"),
        (with_scheme(trims={"1 2 3 > 1": 0}), "at least 1"),
        (with_scheme(moves={"1 2 3 > 1": "1"}), "a node and two sets"),
        (with_scheme(moves={"4: 1: 1 2 3 > 1": "1"}), "ascending"),
        (with_scheme(moves={"4: 1 2 3 > 1": 1}), "in quotes"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_what_is_malformed_is_refused(document, reason):
    with pytest.raises(InputError, match=reason):
        confirm(document)


def test_the_limits_of_a_stored_placement(monkeypatch):
    largest = PLACED | {"nodes": 200, "w": "even", "placement": {"1 200": 10**6}}
    assert confirm(largest).placement == {(0, 199): 10**6}
    assert json.dumps(placement_stored.write_placement({(0, 199): 7, (4,): 1}, 200)) == (
        '{"nodes": 200, "placement": {"1 200": 7, "5": 1}}'
    )
    for module, name, most in ((placement_stored, "MOST_ENTRIES", 4), (model, "MAX_COPIES", 9)):
        monkeypatch.setattr(module, name, most)
        assert not confirm(PLACED).problems
        monkeypatch.setattr(module, name, most - 1)
        with past_limit("limit"):
            confirm(PLACED)
        monkeypatch.undo()
