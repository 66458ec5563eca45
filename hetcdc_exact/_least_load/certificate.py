"""The ``hetcdc-optimum`` formats. In a file, nodes and pools count from 1, and every rational is text.

Format 2 is format 1 with more kinds of evidence, and is written only if one of those is used.
"""

import json
from collections.abc import Collection
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from hetcdc_exact._least_load.checker import (
    EvidenceError,
    lower_value,
    upper_value,
)
from hetcdc_exact._least_load.checker.common import MAX_POOLS
from hetcdc_exact._least_load.evidence import (
    ChainBound,
    ClosedForm,
    CutBound,
    EntropyBound,
    Kind,
    LowerEvidence,
    MeanEntropyBound,
    Pool,
    ProductDesign,
    RotatedDesign,
    Stages,
    Step,
    TableDesign,
    UpperEvidence,
    WeightedBound,
    XorDesign,
)
from hetcdc_exact._least_load.fields import MOST_DIGITS, Field
from hetcdc_exact._least_load.least import LeastLoad
from hetcdc_exact._numbers.text import fraction_text, quoted, short_text
from hetcdc_exact._support.limits import MAX_FILE_BYTES, MAX_NODES, MAX_NUMBER_DIGITS
from hetcdc_exact.assignment import assignment_name, listed_shares, weights
from hetcdc_exact.cluster import Allocation, allocate_with_full_nodes
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.rational import to_vector

FORMATS = ("hetcdc-optimum/1", "hetcdc-optimum/2")
_LOWER_KEYS = {
    "entropy": ("pools", "prices", "inequalities"),
    "weighted": ("pools", "prices", "share"),
    "lemma-1": ("nodes",),
    "near-uncoded": (),
    "entropy-mean-w": ("pools", "prices", "w_prices", "inequalities"),
    "chains": ("pools", "prices", "chains"),
    "closed-form": (),
}
_UPPER_KEYS = {
    "xor": ("pools", "placement", "moves", "sends"),
    "theorem-1": (),
    "trivial": (),
    "xor-in-turns": ("pools", "placement", "moves", "sends"),
    "product": ("factors", "sizes", "grid", "moves"),
    "table": ("levels",),
    "closed-form": (),
}
_FORMAT_2_KINDS = {"entropy-mean-w", "chains", "closed-form", "xor-in-turns", "product", "table"}
_MOST_SETS = 1_000_000
_MOST_CHAINS, _MOST_STAGES = 100, 200


def stated_w(allocation: Allocation, w: tuple[Fraction, ...] | str) -> tuple[Fraction, ...] | str:
    """Return the shares; or their name if they are too long to list, as they can have millions of digits."""
    shares = weights(allocation, w)
    bits = shares.total.numerator.bit_length() + shares.total.denominator.bit_length()
    short = bits <= min(MAX_NUMBER_DIGITS, 10**7 // len(allocation.m))
    return listed_shares(shares) if short else w


def certificate_text(least: LeastLoad) -> str:
    """Write the evidence for both bounds, with one entry on each line."""
    allocation, w, lower, upper = least._evidence
    below, above = _written(lower), _written(upper)
    document = {
        "format": FORMATS[bool({below["kind"], above["kind"]} & _FORMAT_2_KINDS)],
        "m": allocation.m,
        "w": stated_w(allocation, w),
        "lower": least.lower,
        "upper": least.upper,
        "lower_evidence": below,
        "upper_evidence": above,
    }
    if len(text := _laid_out(document, "") + "\n") > MAX_FILE_BYTES:
        raise LimitError(
            f"the certificate would be larger than {MAX_FILE_BYTES >> 20} MiB, which is the limit"
        )
    return text


def _laid_out(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f'{inner}"{key}": {_laid_out(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if value and isinstance(value, list) and isinstance(value[0], dict):
        return (
            "[\n" + ",\n".join(inner + json.dumps(x, default=fraction_text) for x in value) + f"\n{indent}]"
        )
    return json.dumps(value, default=fraction_text)


def _written(evidence: LowerEvidence | UpperEvidence) -> dict[str, object]:
    if isinstance(evidence, ClosedForm):
        return {"kind": evidence.name}
    if isinstance(evidence, CutBound):
        return {"kind": "lemma-1", "nodes": [k + 1 for k in evidence.nodes]}
    if isinstance(evidence, RotatedDesign):
        return _written(evidence.design) | {"kind": "xor-in-turns"}
    if isinstance(evidence, MeanEntropyBound):
        return _written(evidence.bound) | {"kind": "entropy-mean-w", "w_prices": evidence.w_prices}
    if isinstance(evidence, TableDesign):
        return {"kind": "table", "levels": [{"size": s, "files": x} for s, x in evidence.files.items()]}
    if isinstance(evidence, ProductDesign):
        sizes = [_kind_keys(kind) | {"share": x} for kind, x in evidence.kinds.items()]
        factors = [*map(Fraction, evidence.factors)]
        moves = [
            {"for": k + 1} | _kind_keys(kind) | {"to": s, "part": x}
            for (k, kind, s), x in evidence.moves.items()
        ]
        return {"kind": "product", "factors": factors, "sizes": sizes, "grid": evidence.grid} | (
            {"moves": moves} if moves else {}
        )
    pools = [
        {"nodes": [k + 1 for k in nodes], "m": m, "w": w}
        | ({"parts": [*map(Fraction, parts)]} if parts else {})
        for nodes, m, w, parts in evidence.pools
    ]
    if isinstance(evidence, WeightedBound):
        return {"kind": "weighted", "pools": pools, "prices": evidence.prices, "share": evidence.share}
    if isinstance(evidence, ChainBound):
        chains = [
            {"stages": [[c + 1, count] for c, count in stages], "share": x}
            for stages, x in evidence.chains.items()
        ]
        return {"kind": "chains", "pools": pools, "prices": evidence.prices, "chains": chains}
    if isinstance(evidence, EntropyBound):
        inequalities = [
            {"rule": rule, "F": f, "W": u, "joins": k + 1}
            | ({} if j is None else {"sender": j + 1})
            | {"times": y}
            for (rule, f, u, k, j), y in evidence.multipliers.items()
        ]
        return {"kind": "entropy", "pools": pools, "prices": evidence.prices, "inequalities": inequalities}
    return {
        "kind": "xor",
        "pools": pools,
        "placement": [{"set": t, "share": x} for t, x in evidence.placement.items()],
        "moves": [
            {"for": c + 1, "set": t, "drops": i + 1, "amount": x} for (c, t, i), x in evidence.moves.items()
        ],
        "sends": [{"group": g, "sender": j + 1, "length": x} for (g, j), x in evidence.sends.items()],
    }


def _kind_keys(kind: Kind) -> dict[str, object]:
    held, size = kind
    return {"size": size, "with": sorted(k + 1 for k in held)} if held else {"size": size}


class Confirmation(NamedTuple):
    """What a certificate shows. A bound is None unless its evidence gives exactly the stated value."""

    allocation: Allocation
    w: tuple[Fraction, ...] | str
    lower: Fraction | None
    upper: Fraction | None
    problems: tuple[str, ...]


def confirm(document: object, label: str = "the certificate") -> Confirmation:
    """Check a parsed certificate. One that is malformed or past a limit raises ``InputError``."""
    try:
        return _confirm(Field(document, ""))
    except InputError as error:
        raise type(error)(f"{label}: {error}") from None


def _confirm(top: Field) -> Confirmation:
    if (found := top["format"].text()) not in FORMATS:
        raise InputError(f"the format is {quoted(found)}, and this version reads {' and '.join(FORMATS)}")
    barred = _FORMAT_2_KINDS if found == FORMATS[0] else set()
    top.only("format", "m", "w", "lower", "upper", "lower_evidence", "upper_evidence")
    allocation = allocate_with_full_nodes([x.text() for x in top["m"].items(MAX_NODES)])
    w = assignment_name(top["w"].value) or to_vector([x.text() for x in top["w"].items(MAX_NODES)], "w")
    cluster = allocation, w, weights(allocation, w)
    checks = {
        "lower": partial(lower_value, *cluster, _lower(top["lower_evidence"], barred)),
        "upper": partial(upper_value, *cluster, _upper(top["upper_evidence"], barred)),
    }
    # A closed form can be too long to read back quickly, so a long claim is compared as text.
    claims = {s: top[s].text() if len(top[s].text()) > MOST_DIGITS else top[s].number() for s in checks}
    values, problems = {}, []
    for side, check in checks.items():
        claim = claims[side]
        try:
            value = check()
        except EvidenceError as error:
            problems.append(f"the {side} bound's evidence fails: {error}")
            continue
        if claim == (fraction_text(value) if isinstance(claim, str) else value):
            values[side] = value
        else:
            stated = quoted(claim) if isinstance(claim, str) else short_text(claim, 80)
            problems.append(
                f"the {side} bound is stated as {stated}, but its evidence gives {short_text(value, 80)}"
            )
    return Confirmation(allocation, w, values.get("lower"), values.get("upper"), tuple(problems))


def _lower(field: Field, barred: Collection[str]) -> LowerEvidence:
    if not _LOWER_KEYS[kind := field.kind(_LOWER_KEYS, barred)]:
        return ClosedForm(kind)
    if kind == "lemma-1":
        return CutBound(tuple(x.index() for x in field["nodes"].items(MAX_NODES)))
    pools, prices = _pools(field), tuple(x.number() for x in field["prices"].items(MAX_POOLS))
    if kind == "weighted":
        return WeightedBound(pools, field["share"].number(), prices)

    if kind == "chains":
        return ChainBound(pools, field["chains"].table(("stages", "share"), _stages, _MOST_CHAINS), prices)

    def step(x: Field) -> Step:
        sender = x["sender"].index() if "sender" in x.value else None
        rule = x["rule"].one_of(("maps", "reduces", "decodes"))
        return Step(rule, x["F"].counts(), x["W"].counts(), x["joins"].index(), sender)

    steps = field["inequalities"].table(("rule", "F", "W", "joins", "sender", "times"), step)
    bound = EntropyBound(pools, steps, prices)
    if kind == "entropy":
        return bound
    return MeanEntropyBound(bound, tuple(x.number() for x in field["w_prices"].items(MAX_POOLS)))


def _upper(field: Field, barred: Collection[str]) -> UpperEvidence:
    if not _UPPER_KEYS[kind := field.kind(_UPPER_KEYS, barred)]:
        return ClosedForm(kind)
    if kind == "table":
        return _table(field)
    if kind == "product":
        sizes = field["sizes"].table(("size", "with", "share"), _kind)
        keys = ("for", "size", "with", "to", "part")
        moves = field["moves"].table(keys, _move) if "moves" in field.value else {}
        return ProductDesign(field["factors"].whole_numbers(MAX_NODES), sizes, field["grid"].count(), moves)
    return _xor(field) if kind == "xor" else RotatedDesign(_xor(field))


def _xor(field: Field) -> XorDesign:
    return XorDesign(
        _pools(field),
        field["placement"].table(("set", "share"), lambda x: x["set"].counts()),
        field["moves"].table(
            ("for", "set", "drops", "amount"),
            lambda x: (x["for"].index(), x["set"].counts(), x["drops"].index()),
        ),
        field["sends"].table(
            ("group", "sender", "length"), lambda x: (x["group"].counts(), x["sender"].index())
        ),
    )


def _stages(chain: Field) -> Stages:
    stages = []
    for stage in chain["stages"].items(_MOST_STAGES):
        if len(pair := stage.counts()) != 2:
            raise stage.error("must be a pool and a count")
        stages.append((pair[0] - 1, pair[1]))
    return tuple(stages)


def _kind(entry: Field) -> Kind:
    named = entry["with"].counts() if "with" in entry.value else ()
    if len(set(named)) < len(named):
        raise entry["with"].error("names a node twice")
    return frozenset(k - 1 for k in named), entry["size"].count()


def _move(entry: Field) -> tuple[int, Kind, int]:
    return entry["for"].index(), _kind(entry), entry["to"].count()


def _table(field: Field) -> TableDesign:
    files, room = {}, _MOST_SETS
    for level in field["levels"].items(MAX_POOLS):
        level.only("size", "files")
        if (size := level["size"].count()) in files:
            raise level.error("repeats an earlier entry")
        files[size] = tuple(x.integer() for x in level["files"].items(room))
        room -= len(files[size])
    return TableDesign(files)


def _pools(field: Field) -> tuple[Pool, ...]:
    pools, room = [], 2 * MAX_NODES
    for pool in field["pools"].items(MAX_POOLS):
        pool.only("nodes", "m", "w", "parts")
        nodes = tuple(x.index() for x in pool["nodes"].items(room))
        room -= len(nodes)
        parts = pool["parts"].whole_numbers(len(nodes)) if "parts" in pool.value else None
        pools.append(Pool(nodes, pool["m"].number(), pool["w"].number(), parts))
    return tuple(pools)
