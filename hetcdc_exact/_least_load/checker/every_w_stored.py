"""How the evidence for every w is written into a certificate, and read back. See docs/optimum-format.md."""

from fractions import Fraction

from hetcdc_exact._least_load.checker.every_w_formula import FormulaBound
from hetcdc_exact._least_load.checker.every_w_regions import MOST_NODES, Cut, Region, RegionsBound
from hetcdc_exact._least_load.checker.every_w_states import State
from hetcdc_exact._least_load.fields import Field
from hetcdc_exact._least_load.stored import Keys, read_prices

_MOST_ENTRIES = 100_000


def write_formula(evidence: FormulaBound) -> Keys:
    return {"level": evidence.level}


def read_formula(field: Field) -> FormulaBound:
    return FormulaBound(field["level"].number())


def write_regions(evidence: RegionsBound) -> Keys:
    return {"bound": evidence.bound, "tree": [_write_entry(entry) for entry in evidence.tree]}


def read_regions(field: Field) -> RegionsBound:
    return RegionsBound(field["bound"].number(), tuple(map(_read_entry, field["tree"].items(_MOST_ENTRIES))))


def _write_entry(entry: Cut | Region) -> Keys:
    if isinstance(entry, Cut):
        return {"cut": [entry.first + 1, entry.second + 1]}
    inequalities = [[s, t, times] for (s, t), times in entry.multipliers.items()]
    return {"inequalities": inequalities, "prices": entry.prices}


def _read_entry(entry: Field) -> Cut | Region:
    entry.only("cut", "inequalities", "prices")
    if "cut" in entry.value:
        entry.only("cut")
        if len(corners := entry["cut"].counts()) != 2:
            raise entry["cut"].error("must be two corners")
        return Cut(corners[0] - 1, corners[1] - 1)
    multipliers: dict[tuple[State, State], Fraction] = {}
    for inequality in entry["inequalities"].items(_MOST_ENTRIES):
        if len(parts := list(inequality.items(_MOST_ENTRIES))) != 3:
            raise inequality.error("must be two states and a multiplier")
        s, t, times = parts
        if (states := (s.text(), t.text())) in multipliers:
            raise inequality.error("repeats an earlier entry")
        multipliers[states] = times.number()
    return Region(multipliers, tuple(map(read_prices, entry["prices"].items(MOST_NODES))))
