"""From the machines' sizes to m, in Python. tests/cli/test_capacities.py has the flags."""

from fractions import Fraction as F

import pytest

from hetcdc_exact import InputError, least_load
from hetcdc_exact.capacities import loads_from_capacities


@pytest.mark.parametrize("capacities", ["2x16,0,64,32", [16, 16, 0, 64, 32], (0.1, "0.1", 0, F(2, 5), "1/5")])
@pytest.mark.parametrize("replication", ["1.5", 1.5, F(3, 2)])
def test_any_form_of_the_numbers_gives_what_the_flags_give(cli, capacities, replication):
    m = loads_from_capacities(capacities, replication)
    assert m == (F(3, 16), F(3, 16), 0, F(3, 4), F(3, 8))
    flags = cli("load", "--capacity", "2x16,0,64,32", "--replication", "1.5", "--json").json
    assert flags["m"] == list(map(str, m))


def test_a_node_maps_every_file_only_if_that_is_allowed():
    m = loads_from_capacities([1, 1, 2], 2, full_nodes=True)
    assert m == (F(1, 2), F(1, 2), 1) and least_load(m, "even").upper == F(1, 6)
    with pytest.raises(InputError, match="works is 1; a fractional one must be below 2"):
        loads_from_capacities([1, 1, 2], 2)
    with pytest.raises(InputError, match="works is 2; a fractional one must be at most 2"):
        loads_from_capacities([1, 1, 2], "2.001", full_nodes=True)


@pytest.mark.parametrize(
    ("capacities", "replication", "cause"),
    [
        ([1, 1], "0.999", "at least 1"),
        ([1, 1], "many", "the replication"),
        ([1, -1, 2], 1, "node 2 is -1"),
        ([1, "big"], 1, "capacity of node 2"),
        ([0, 5], 1, "at least 2 nodes"),
        ([], 1, "at least 2 nodes"),
    ],
)
def test_bad_input_names_its_cause(capacities, replication, cause):
    with pytest.raises(InputError, match=cause):
        loads_from_capacities(capacities, replication)
