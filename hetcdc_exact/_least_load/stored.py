"""How each kind of evidence is written into a certificate, and read back. See docs/optimum-format.md.

A reader refuses what is malformed or too large. Whether the evidence proves anything is the checker's job.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from hetcdc_exact._least_load.evidence import (
    MAX_POOLS,
    ChainBound,
    CutBound,
    EntropyBound,
    Kind,
    MeanEntropyBound,
    OwnMessageChainBound,
    Pool,
    ProductDesign,
    RotatedDesign,
    Stages,
    Step,
    TableDesign,
    WeightedBound,
    XorDesign,
)
from hetcdc_exact._least_load.fields import Field
from hetcdc_exact._support.limits import MAX_NODES

Keys: TypeAlias = dict[str, object]
"""A JSON object, in which a ``Fraction`` stands for its text."""

_MOST_SETS = 1_000_000
_MOST_CHAINS, _MOST_STAGES = 100, 200


def write_pools(pools: Sequence[Pool]) -> list[Keys]:
    return [
        {"nodes": [k + 1 for k in pool.nodes], "m": pool.m, "w": pool.w}
        | ({"parts": [*map(Fraction, pool.parts)]} if pool.parts else {})
        for pool in pools
    ]


def read_pools(field: Field) -> tuple[Pool, ...]:
    pools, room = [], 2 * MAX_NODES
    for pool in field["pools"].items(MAX_POOLS):
        pool.only("nodes", "m", "w", "parts")
        nodes = tuple(x.index() for x in pool["nodes"].items(room))
        room -= len(nodes)
        parts = pool["parts"].whole_numbers(len(nodes)) if "parts" in pool.value else None
        pools.append(Pool(nodes, pool["m"].number(), pool["w"].number(), parts))
    return tuple(pools)


def read_prices(prices: Field) -> tuple[Fraction, ...]:
    return tuple(x.number() for x in prices.items(MAX_POOLS))


def write_entropy(bound: EntropyBound) -> Keys:
    inequalities = write_steps(bound.multipliers)
    return {"pools": write_pools(bound.pools), "prices": bound.prices, "inequalities": inequalities}


def read_entropy(field: Field) -> EntropyBound:
    pools, prices = read_pools(field), read_prices(field["prices"])
    return EntropyBound(pools, read_steps(field), prices)


def write_steps(multipliers: Mapping[Step, Fraction]) -> list[Keys]:
    return [
        {"rule": step.rule, "F": step.mapping, "W": step.reducing, "joins": step.joins + 1}
        | ({} if step.sender is None else {"sender": step.sender + 1})
        | {"times": times}
        for step, times in multipliers.items()
    ]


def read_steps(field: Field) -> dict[Step, Fraction]:
    return field["inequalities"].table(("rule", "F", "W", "joins", "sender", "times"), read_step)


def read_step(entry: Field) -> Step:
    sender = entry["sender"].index() if "sender" in entry.value else None
    rule = entry["rule"].one_of(("maps", "reduces", "decodes"))
    return Step(rule, entry["F"].counts(), entry["W"].counts(), entry["joins"].index(), sender)


def write_mean_entropy(evidence: MeanEntropyBound) -> Keys:
    return write_entropy(evidence.bound) | {"w_prices": evidence.w_prices}


def read_mean_entropy(field: Field) -> MeanEntropyBound:
    return MeanEntropyBound(read_entropy(field), read_prices(field["w_prices"]))


def write_weighted(bound: WeightedBound) -> Keys:
    return {"pools": write_pools(bound.pools), "prices": bound.prices, "share": bound.share}


def read_weighted(field: Field) -> WeightedBound:
    return WeightedBound(read_pools(field), field["share"].number(), read_prices(field["prices"]))


def write_cut(cut: CutBound) -> Keys:
    return {"nodes": [k + 1 for k in cut.nodes]}


def read_cut(field: Field) -> CutBound:
    return CutBound(tuple(x.index() for x in field["nodes"].items(MAX_NODES)))


def write_chains(bound: ChainBound) -> Keys:
    chains = [
        {"stages": [[c + 1, count] for c, count in stages], "share": share}
        for stages, share in bound.chains.items()
    ]
    return {"pools": write_pools(bound.pools), "prices": bound.prices, "chains": chains}


def read_chains(field: Field) -> ChainBound:
    pools, prices = read_pools(field), read_prices(field["prices"])
    return ChainBound(pools, field["chains"].table(("stages", "share"), _read_stages, _MOST_CHAINS), prices)


def read_own_message_chains(field: Field) -> OwnMessageChainBound:
    bound = read_chains(field)
    return OwnMessageChainBound(bound.pools, bound.chains, bound.prices)


def _read_stages(chain: Field) -> Stages:
    stages = []
    for stage in chain["stages"].items(_MOST_STAGES):
        if len(pair := stage.counts()) != 2:
            raise stage.error("must be a pool and a count")
        stages.append((pair[0] - 1, pair[1]))
    return tuple(stages)


def write_xor(design: XorDesign) -> Keys:
    return {
        "pools": write_pools(design.pools),
        "placement": [{"set": t, "share": x} for t, x in design.placement.items()],
        "moves": [
            {"for": c + 1, "set": t, "drops": i + 1, "amount": x} for (c, t, i), x in design.moves.items()
        ],
        "sends": [{"group": g, "sender": j + 1, "length": x} for (g, j), x in design.sends.items()],
    }


def read_xor(field: Field) -> XorDesign:
    return XorDesign(
        read_pools(field),
        field["placement"].table(("set", "share"), lambda x: x["set"].counts()),
        field["moves"].table(
            ("for", "set", "drops", "amount"),
            lambda x: (x["for"].index(), x["set"].counts(), x["drops"].index()),
        ),
        field["sends"].table(
            ("group", "sender", "length"), lambda x: (x["group"].counts(), x["sender"].index())
        ),
    )


def write_turns(rotated: RotatedDesign) -> Keys:
    return write_xor(rotated.design)


def read_turns(field: Field) -> RotatedDesign:
    return RotatedDesign(read_xor(field))


def write_product(design: ProductDesign) -> Keys:
    sizes = [_write_kind(kind) | {"share": share} for kind, share in design.kinds.items()]
    moves = [
        {"for": k + 1} | _write_kind(kind) | {"to": s, "part": part}
        for (k, kind, s), part in design.moves.items()
    ]
    keys: Keys = {"factors": [*map(Fraction, design.factors)], "sizes": sizes, "grid": design.grid}
    return keys | {"moves": moves} if moves else keys


def read_product(field: Field) -> ProductDesign:
    sizes = field["sizes"].table(("size", "with", "share"), _read_kind)
    move_keys = ("for", "size", "with", "to", "part")
    moves = field["moves"].table(move_keys, _read_move) if "moves" in field.value else {}
    return ProductDesign(field["factors"].whole_numbers(MAX_NODES), sizes, field["grid"].count(), moves)


def _write_kind(kind: Kind) -> Keys:
    named, size = kind
    return {"size": size, "with": sorted(k + 1 for k in named)} if named else {"size": size}


def _read_kind(entry: Field) -> Kind:
    named = entry["with"].counts() if "with" in entry.value else ()
    if len(set(named)) < len(named):
        raise entry["with"].error("names a node twice")
    return frozenset(k - 1 for k in named), entry["size"].count()


def _read_move(entry: Field) -> tuple[int, Kind, int]:
    return entry["for"].index(), _read_kind(entry), entry["to"].count()


def write_table(design: TableDesign) -> Keys:
    return {"levels": [{"size": size, "files": files} for size, files in design.files.items()]}


def read_table(field: Field) -> TableDesign:
    files, room = {}, _MOST_SETS
    for level in field["levels"].items(MAX_POOLS):
        level.only("size", "files")
        if (size := level["size"].count()) in files:
            raise level.error("repeats an earlier entry")
        files[size] = tuple(x.integer() for x in level["files"].items(room))
        room -= len(files[size])
    return TableDesign(files)
