"""The table of kinds, and the small certificates whose values every later version must keep."""

import json
from fractions import Fraction as F
from pathlib import Path

import pytest

from hetcdc_exact import InputError
from hetcdc_exact._least_load.certificate import confirm
from hetcdc_exact._least_load.checker.kinds import KINDS, kind_of
from hetcdc_exact._least_load.evidence import ClosedForm, CutBound, TableDesign
from hetcdc_exact._least_load.fields import Field
from tests.least_load.checker.listing import TINY, lower, refused, upper

FILES = sorted((Path(__file__).parent / "stored").glob("*.jsonl"))
"""A certificate on each line. Never edit them; a new kind adds a file."""
STORED = [json.loads(line) for file in FILES for line in file.read_text("utf-8").splitlines()]
FIRST_FORMAT = {
    **dict.fromkeys(["entropy", "weighted", "lemma-1", "near-uncoded", "xor", "theorem-1", "trivial"], 1),
    **dict.fromkeys(["entropy-mean-w", "chains", "closed-form", "xor-in-turns", "product", "table"], 2),
}


def kinds_in(document):
    return {(side, document[f"{side}_evidence"]["kind"]) for side in ("lower", "upper")}


def test_each_kind_has_one_entry_and_keeps_its_first_format():
    assert len({(kind.side, kind.name) for kind in KINDS}) == len(KINDS)
    assert [kind.name for kind in KINDS if kind.first_format != FIRST_FORMAT.get(kind.name, 3)] == []


def test_the_kinds_that_round_w_are_marked():
    rounding = {kind.name for kind in KINDS if "whole_weights" in kind.check.__code__.co_names}
    assert {kind.name for kind in KINDS if kind.rounds_w} == rounding == {"product", "table", "placement-xor"}


def test_each_kind_is_in_a_stored_certificate():
    assert set().union(*map(kinds_in, STORED)) == {(kind.side, kind.name) for kind in KINDS}


@pytest.mark.parametrize(
    "document", STORED, ids=lambda document: "+".join(x for _, x in sorted(kinds_in(document)))
)
def test_a_stored_certificate_gives_its_bounds_and_no_others(document):
    found = confirm(document)
    assert (found.lower, found.upper, found.problems) == (F(document["lower"]), F(document["upper"]), ())
    assert found.every_w == document["lower_evidence"]["kind"].startswith("every-w")
    for side, by in (("lower", TINY), ("upper", -TINY)):
        stronger = confirm(document | {side: str(F(document[side]) + by)})
        assert getattr(stronger, side) is None
        assert not (stronger.every_w and side == "lower")
    version = int(document["format"][-1])
    with pytest.raises(InputError, match=r"must be one of|needs the format|this version reads"):
        confirm(document | {"format": f"hetcdc-optimum/{version - 1}"})


def test_what_is_read_is_written_the_same():
    entries = {(kind.side, kind.name): kind for kind in KINDS}
    for document in STORED:
        for side, name in kinds_in(document):
            kind, stored = entries[side, name], document[f"{side}_evidence"]
            evidence = kind.read(Field(stored, ""))
            assert kind_of(side, evidence) is kind
            assert json.loads(json.dumps({"kind": name} | kind.write(evidence), default=str)) == stored


@pytest.mark.parametrize(
    ("value", "evidence"),
    [
        (lower, ClosedForm("theorem-1")),
        (lower, TableDesign({1: (1, 1)})),
        (upper, ClosedForm("near-uncoded")),
        (upper, ClosedForm("table")),
        (upper, CutBound(())),
    ],
)
def test_evidence_for_one_side_is_none_for_the_other(value, evidence):
    with refused(f"no {value.__name__} bound"):
        value("2x1/2", "even", evidence)
