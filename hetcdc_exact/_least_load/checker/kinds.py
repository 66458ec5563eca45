"""The table of the kinds of evidence. To add a kind, write its files and give it one entry here."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, Literal, TypeAlias, TypeVar

from hetcdc_exact._least_load import evidence, stored
from hetcdc_exact._least_load.checker import (
    chains,
    closed_form,
    entropy,
    every_w_formula,
    every_w_regions,
    every_w_stored,
    few_copies,
    formulas,
    many_copies,
    placement_chain,
    placement_entropy,
    placement_stored,
    placement_xor,
    product,
    table,
    turns,
    weighted,
    xor,
)
from hetcdc_exact._least_load.checker.common import EvidenceError, Setting
from hetcdc_exact._least_load.evidence import ClosedForm
from hetcdc_exact._least_load.fields import Field

E = TypeVar("E")
Side: TypeAlias = Literal["lower", "upper"]


@dataclass(frozen=True)
class EvidenceKind(Generic[E]):
    """One way to prove a bound: how it is stored in a certificate, and how it is checked."""

    name: str
    """Its ``kind`` in a certificate."""
    side: Side
    first_format: int
    """The earliest ``hetcdc-optimum`` format that has it."""
    holder: type[E]
    """The class that holds its data."""
    keys: tuple[str, ...]
    """The keys that it may have in a certificate, beside ``kind``."""
    read: Callable[[Field], E]
    write: Callable[[E], stored.Keys]
    check: Callable[[Setting, E], Fraction]
    """Returns the bound that the evidence proves, or raises ``EvidenceError``."""
    every_w: bool = False
    """Whether the bound holds for every function assignment, and not only for the setting's."""
    rounds_w: bool = False
    """Whether it uses ``whole_weights``, so that its last digits depend on how w is written."""
    for_placement: bool = False
    """Whether it is for one given placement. A certificate has such kinds on both sides, or on neither."""


def _formula(
    name: str, side: Side, first_format: int, check: Callable[[Setting, ClosedForm], Fraction]
) -> EvidenceKind[ClosedForm]:
    """Return the entry of a kind that has no data, since m and w alone give its bound."""
    return EvidenceKind(
        name, side, first_format, ClosedForm, (), lambda _: ClosedForm(name), lambda _: {}, check
    )


def _few_copies(
    side: Side, check: Callable[[Setting, few_copies.FewCopies], Fraction]
) -> EvidenceKind[few_copies.FewCopies]:
    """Return one of the two entries of the kind that has the same data on both sides."""
    holder = few_copies.FewCopies
    return EvidenceKind("few-copies", side, 3, holder, ("small",), few_copies.read, few_copies.write, check)


KINDS: tuple[EvidenceKind[Any], ...] = (
    EvidenceKind(
        name="entropy",
        side="lower",
        first_format=1,
        holder=evidence.EntropyBound,
        keys=("pools", "prices", "inequalities"),
        read=stored.read_entropy,
        write=stored.write_entropy,
        check=entropy.entropy_value,
    ),
    EvidenceKind(
        name="weighted",
        side="lower",
        first_format=1,
        holder=evidence.WeightedBound,
        keys=("pools", "prices", "share"),
        read=stored.read_weighted,
        write=stored.write_weighted,
        check=weighted.weighted_value,
    ),
    EvidenceKind(
        name="lemma-1",
        side="lower",
        first_format=1,
        holder=evidence.CutBound,
        keys=("nodes",),
        read=stored.read_cut,
        write=stored.write_cut,
        check=formulas.cut_value,
    ),
    _formula("near-uncoded", "lower", 1, formulas.near_uncoded_value),
    EvidenceKind(
        name="entropy-mean-w",
        side="lower",
        first_format=2,
        holder=evidence.MeanEntropyBound,
        keys=("pools", "prices", "w_prices", "inequalities"),
        read=stored.read_mean_entropy,
        write=stored.write_mean_entropy,
        check=entropy.mean_entropy_value,
    ),
    EvidenceKind(
        name="chains",
        side="lower",
        first_format=2,
        holder=evidence.ChainBound,
        keys=("pools", "prices", "chains"),
        read=stored.read_chains,
        write=stored.write_chains,
        check=chains.chain_value,
    ),
    EvidenceKind(
        name="chains-own-messages",
        side="lower",
        first_format=3,
        holder=evidence.OwnMessageChainBound,
        keys=("pools", "prices", "chains"),
        read=stored.read_own_message_chains,
        write=stored.write_chains,
        check=chains.chain_value,
    ),
    _formula("closed-form", "lower", 2, closed_form.closed_form_lower),
    _few_copies("lower", few_copies.linear_form),
    _formula("many-copies", "lower", 3, many_copies.group_cost),
    EvidenceKind(
        name="every-w-regions",
        side="lower",
        first_format=3,
        holder=every_w_regions.RegionsBound,
        keys=("bound", "tree"),
        read=every_w_stored.read_regions,
        write=every_w_stored.write_regions,
        check=every_w_regions.regions_value,
        every_w=True,
    ),
    EvidenceKind(
        name="every-w-formula",
        side="lower",
        first_format=3,
        holder=every_w_formula.FormulaBound,
        keys=("level",),
        read=every_w_stored.read_formula,
        write=every_w_stored.write_formula,
        check=every_w_formula.formula_value,
        every_w=True,
    ),
    EvidenceKind(
        name="xor",
        side="upper",
        first_format=1,
        holder=evidence.XorDesign,
        keys=("pools", "placement", "moves", "sends"),
        read=stored.read_xor,
        write=stored.write_xor,
        check=xor.xor_load,
    ),
    _formula("theorem-1", "upper", 1, formulas.paper_load),
    _formula("trivial", "upper", 1, formulas.trivial_load),
    EvidenceKind(
        name="xor-in-turns",
        side="upper",
        first_format=2,
        holder=evidence.RotatedDesign,
        keys=("pools", "placement", "moves", "sends"),
        read=stored.read_turns,
        write=stored.write_turns,
        check=turns.rotated_load,
    ),
    EvidenceKind(
        name="product",
        side="upper",
        first_format=2,
        holder=evidence.ProductDesign,
        keys=("factors", "sizes", "grid", "moves"),
        read=stored.read_product,
        write=stored.write_product,
        check=product.product_load,
        rounds_w=True,
    ),
    EvidenceKind(
        name="table",
        side="upper",
        first_format=2,
        holder=evidence.TableDesign,
        keys=("levels",),
        read=stored.read_table,
        write=stored.write_table,
        check=table.table_load,
        rounds_w=True,
    ),
    _formula("closed-form", "upper", 2, closed_form.closed_form_upper),
    _few_copies("upper", few_copies.attained_form),
    _formula("many-copies", "upper", 3, many_copies.attained_cost),
    _formula("uncoded", "upper", 3, formulas.unicast_load),
    EvidenceKind(
        name="placement-chain",
        side="lower",
        first_format=3,
        holder=placement_chain.PlacementChain,
        keys=("nodes", "parts"),
        read=placement_stored.read_chain,
        write=placement_stored.write_chain,
        check=placement_chain.chain_value,
        for_placement=True,
    ),
    EvidenceKind(
        name="placement-entropy",
        side="lower",
        first_format=3,
        holder=placement_entropy.PlacementEntropy,
        keys=("inequalities",),
        read=placement_stored.read_entropy,
        write=placement_stored.write_entropy,
        check=placement_entropy.entropy_value,
        for_placement=True,
    ),
    EvidenceKind(
        name="placement-xor",
        side="upper",
        first_format=3,
        holder=placement_xor.PlacementXor,
        keys=("trims", "moves"),
        read=placement_stored.read_xor,
        write=placement_stored.write_xor,
        check=placement_xor.xor_load,
        rounds_w=True,
        for_placement=True,
    ),
)


def kind_of(side: Side, found: object) -> EvidenceKind[Any]:
    """Return the table's entry for a piece of evidence. Kinds without data are told apart by their names."""
    for kind in KINDS:
        same_name = not isinstance(found, ClosedForm) or found.name == kind.name
        if kind.side == side and type(found) is kind.holder and same_name:
            return kind
    raise EvidenceError(f"there is no {side} bound of that name")
