"""The bounds by which the best plan leaves out the paper's scheme, against that scheme as it is built."""

import random
from fractions import Fraction as F

import pytest

from hetcdc_exact._schemes import by_name
from hetcdc_exact._schemes.shared.rounding import batch_counts
from hetcdc_exact._schemes.xu_tao import paper_design, paper_is_sure_to_lose
from hetcdc_exact._schemes.xu_tao_bound import bound_by_budgets, bound_by_sub_batches
from hetcdc_exact._schemes.xu_tao_placement import Counts, Partitions, place
from hetcdc_exact.cluster import allocate
from hetcdc_exact.schedule import plan


def random_job(seed):
    choose = random.Random(seed)
    K, N = choose.randint(2, 9), choose.choice([7, 30, 211, 5_000, 10**25 + 1])
    budgets = [N * choose.choice([0, 5, 20, 30, 45, 90]) // 100 for _ in range(K)] + [N // 2 + 1] * 2
    choose.shuffle(budgets)
    return N, budgets, [choose.choice([0, 1, 1, 2, 5]) for _ in budgets[1:]] + [1]


@pytest.mark.parametrize("seed", range(20))
def test_no_grouping_sends_less_than_its_bounds(seed):
    N, budgets, functions = random_job(seed)
    counts = Counts(budgets, batch_counts(budgets, N), functions)
    for partition in Partitions(counts):
        built = place(counts, partition)
        assert bound_by_budgets(counts, partition) <= built.symbols
        assert sum(bound_by_sub_batches(counts, group) for group in built.groups) <= built.symbols


@pytest.mark.parametrize("seed", range(20))
def test_the_scheme_never_loses_to_its_own_load(seed):
    N, budgets, functions = random_job(seed)
    request = allocate([F(M, N) for M in budgets]), N, functions
    load = paper_design(*request).values_per_file / sum(functions)
    assert not paper_is_sure_to_lose(*request, load)
    assert paper_is_sure_to_lose(*request, load / 10)


@pytest.mark.parametrize("files", [None, 2 * 39_930])
@pytest.mark.parametrize("functions", [[3, 6, 4, 11], [1, 0, 2, 0]])
def test_the_exact_scheme_is_judged_by_its_very_load(files, functions):
    request = allocate("1/5,1/3,1/3,1/2"), files, functions
    load = paper_design(*request).values_per_file / sum(functions)
    assert not paper_is_sure_to_lose(*request, load)
    assert paper_is_sure_to_lose(*request, load - F(1, 10**12))


def test_the_finer_bound_settles_what_the_budgets_cannot():
    counts = Counts([300] * 10, [100] * 10, [1] * 10)
    coarse = bound_by_budgets(counts, [range(10)])
    assert paper_is_sure_to_lose(allocate("10x0.3"), 1000, [1] * 10, F(coarse + 100, 10 * 1000))


def test_a_sure_loser_is_not_built(monkeypatch):
    monkeypatch.setattr(by_name, "paper_design", lambda *_: pytest.fail("the paper's scheme was built"))
    assert plan("6x1/3", files=15, scheme="best").load == F(1, 3)
