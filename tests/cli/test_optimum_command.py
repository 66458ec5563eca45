"""``hetcdc optimum``, and its certificates through ``hetcdc check``."""

import copy
import json
from fractions import Fraction as F
from itertools import product
from pathlib import Path

import pytest

from hetcdc_exact import InputError, fraction_text, least_load
from hetcdc_exact._least_load import bracket
from hetcdc_exact._least_load.certificate import certificate_text, confirm

EXAMPLE = ["--m", "1/5,1/3,1/3,1/2", "--w", "1/8,1/4,1/6,11/24"]
STORED = Path(__file__).parents[1] / "least_load" / "data" / "format-1.json"
"""A certificate that every later version must confirm."""


@pytest.fixture
def stored():
    return json.loads(STORED.read_text())


def places(value, path=()):
    """Every path in a JSON document."""
    yield path, value
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(item, (*path, key))


def changed(document, path, value):
    if not path:
        return value
    result = copy.copy(document)
    result[path[0]] = changed(document[path[0]], path[1:], value) if path[1:] else value
    return result


def test_json_and_a_certificate_that_check_confirms(cli, tmp_path):
    file = tmp_path / "least.json"
    run = cli("optimum", *EXAMPLE, "--json", "--certificate", file)
    assert (run.code, run.err) == (0, "")
    expected = {"lower": "7337/14280", "upper": "7337/14280", "exact": True}
    assert run.json.items() >= (expected | {"paper_load": "4171/7260"}).items()
    assert sum(F(entry["share"]) for entry in run.json["placement"]) == 1
    assert cli("check", file, *EXAMPLE, "--json").json.items() >= (expected | {"valid": True}).items()
    assert cli("optimum", "-", "--json", stdin=run.out).out == run.out


def test_the_decimals_of_an_interval_are_rounded_outwards(cli):
    result = cli("optimum", "--m", "6x1/6,6x1/3", "--budget", "500", "--digits", "2", "--json").json
    assert (result["lower_decimal"], result["upper_decimal"], result["exact"]) == ("0.26", "0.27", False)
    assert "needs a budget of" in result["notes"][0]


@pytest.mark.parametrize("flags", [[], ["--csv"], ["--latex"], ["--markdown"]])
def test_every_format_for_every_kind_of_upper_bound(cli, flags):
    many = ",".join(f"{k}/1000" for k in range(20, 70))
    for m, budget in (("2x1/4,2x1/2", 500), ("2x1/4,2x1/2", 0), (many, 200)):
        least = least_load(m, "computation", budget=budget)
        run = cli("optimum", "--m", m, "--w", "computation", "--budget", budget, *flags)
        assert run.code == 0
        assert f"{float(least.paper_load):.6f}" in run.out


@pytest.mark.slow
def test_the_report_says_what_a_scheme_with_no_placement_is(cli):
    capacity = ",".join(map(str, range(10, 50)))
    for w, words in (
        ("computation", "closed form"),
        ("shuffle", "product of its factors"),
        ("even", "in turns"),
    ):
        run = cli("optimum", "--capacity", capacity, "--replication", 5, "--w", w, "--budget", 2000)
        assert words in " ".join(run.out.split("\n\n")[-1].split())


def test_progress_goes_to_standard_error(cli, monkeypatch):
    monkeypatch.setattr(bracket, "_LONG_STEP", 100)
    run = cli("optimum", *EXAMPLE, "--json")
    assert run.json["exact"]
    assert "finding the lower bound (three states), a program of size" in run.err
    assert cli("optimum", *EXAMPLE, "--quiet").err == ""


def test_a_certificate_overwrites_neither_the_input_nor_the_output(cli, tmp_path):
    cluster, output = tmp_path / "cluster.csv", tmp_path / "out.json"
    cluster.write_text("m\n0.5\n0.75\n")
    for target, cause in (
        (cluster, "input"),
        (output, "output"),
        (tmp_path, "folder"),
        ("-", "name of a file"),
    ):
        run = cli("optimum", cluster, "-o", output, "--certificate", target)
        assert run.code == 2
        assert cause in run.err
    assert cluster.read_text() == "m\n0.5\n0.75\n"


@pytest.mark.parametrize(
    ("m", "w", "budget", "kinds"),
    [
        ("4x3/4", "even", 0, ("lemma-1", "theorem-1")),
        ("1/4,1/4,1/2", "even", 500, ("near-uncoded", "xor")),
        ("30x0.01,30x0.5", "even", 100, ("weighted", "theorem-1")),
        ([F(k, 1000) for k in range(20, 70)], "computation", 200, ("weighted", "product")),
    ],
)
def test_each_kind_of_evidence_is_read_back(m, w, budget, kinds):
    least = least_load(m, w, budget=budget)
    document = json.loads(certificate_text(least))
    assert (document["lower_evidence"]["kind"], document["upper_evidence"]["kind"]) == kinds
    assert confirm(document)[2:5] == (least.lower, least.upper, ())


def test_a_bound_too_long_to_parse_is_compared_as_text():
    least = least_load([F(k, 10**300 + k) + F(1, 2) for k in range(120)], "even", budget=0)
    document = json.loads(certificate_text(least))
    assert len(document["upper"]) > 60_000
    assert confirm(document).upper == least.upper
    assert confirm(document | {"upper": document["upper"] + "1"}).upper is None


def test_a_certificate_is_for_one_cluster(cli):
    assert cli("check", STORED).code == 0
    for flags, cause in (
        (["--m", "3x2/3"], "another m"),
        (["--m", "1/5,1/2,3/5", "--w", "even"], "another w"),
    ):
        run = cli("check", STORED, *flags)
        assert run.code == 1
        assert cause in run.out


@pytest.mark.parametrize("side", ["lower", "upper"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_bound_that_is_off_by_1e_30_is_not_valid(cli, stored, side, sign):
    stored[side] = fraction_text(F(stored[side]) + F(sign, 10**30))
    run = cli("check", "-", "--json", stdin=json.dumps(stored))
    assert (run.code, run.json["valid"], run.json[side]) == (1, False, None)


def test_every_number_is_checked_to_1e_30(stored):
    numbers = [(path, F(x)) for path, x in places(stored) if isinstance(x, str) and x[0].isdigit()]
    assert len(numbers) > 40
    accepted = []
    for (path, number), sign in product(numbers, (1, -1)):
        try:
            if not confirm(changed(stored, path, fraction_text(number + F(sign, 10**30)))).problems:
                accepted.append((path, sign))
        except InputError:
            assert path[0] == "w"
    # The combination leaves part of one x unused, so a little more of this inequality is a proof as well.
    assert accepted == [(("lower_evidence", "inequalities", 22, "times"), 1)]


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(STORED.parent.glob("format-*.json")), ids=lambda file: file.stem)
def test_no_change_of_any_entry_crashes_the_reader_or_confirms_another_bound(file):
    stored = json.loads(file.read_text())
    bounds = F(stored["lower"]), F(stored["upper"])
    for path, _ in places(stored):
        for value in (
            None,
            True,
            -1,
            0,
            2,
            10**50,
            0.5,
            "",
            "-1",
            "1/0",
            "x",
            [],
            [[]],
            [1],
            {},
            {"kind": 1},
        ):
            try:
                confirmed = confirm(changed(stored, path, value))
            except InputError:
                continue
            assert confirmed.problems or (confirmed.lower, confirmed.upper) == bounds


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (("format",), "hetcdc-optimum/4", "this version reads hetcdc-optimum/1, "),
        (("exact",), True, "unknown key 'exact'"),
        (("lower",), 0.5, "lower must be text"),
        (("lower",), "1e999999999", "limit"),
        (("lower_evidence", "kind"), "oracle", "must be one of"),
        (("lower_evidence", "prices", 0), "1/" + "7" * 40_000, "limit"),
        (("lower_evidence", "inequalities"), [0] * 100_001, "limit"),
        (("lower_evidence", "inequalities", 0, "rule"), "Maps", "must be one of maps"),
        (("lower_evidence", "inequalities"), [{"times": "7" * 20_000}] * 501, "digits"),
        (("lower_evidence", "pools"), [0] * 65, "limit"),
        (("upper_evidence", "sends", 0), {}, "upper_evidence.sends[0] lacks the key 'length'"),
        (("upper_evidence", "placement", 0, "set"), [10**9, 0, 0], "limit"),
        (("upper_evidence", "placement"), [{"set": [1, 0, 0], "share": "1/2"}] * 2, "repeats"),
        (("upper_evidence", "pools", 0, "parts"), ["1/2"], "whole numbers"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else None,
)
def test_a_malformed_certificate_is_refused_with_the_cause(cli, stored, path, value, cause):
    run = cli("check", "-", stdin=json.dumps(changed(stored, path, value)))
    assert run.code == 2
    assert cause in run.err
