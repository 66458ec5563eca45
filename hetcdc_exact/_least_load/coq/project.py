"""Put together the Coq project that ``hetcdc optimum --coq`` writes.

Three of its files depend on the cluster. Result.v states the bounds, and is the one that a user must read.
Evidence.v has the data, and ResultProof.v proves the statements by running Coq's checkers on that data.
docs/optimum-coq.md describes the project.
"""

from collections.abc import Sequence
from fractions import Fraction

from hetcdc_exact._least_load.coq.lower import lower_evidence
from hetcdc_exact._least_load.coq.terms import (
    LOWER_SCALINGS,
    MAX_BITS,
    MAX_STEPS,
    STEPS_PER_RUN,
    UPPER_SCALINGS,
    Nodes,
    Work,
    by_runs,
    common_denominator,
    fraction,
    integer,
    refusal,
    runs,
)
from hetcdc_exact._least_load.coq.upper import upper_evidence
from hetcdc_exact._least_load.least import LeastLoad
from hetcdc_exact._support.coq_project import Promise, with_hand_written, write_project
from hetcdc_exact._support.files import FilePath
from hetcdc_exact.assignment import weights
from hetcdc_exact.cluster import Allocation
from hetcdc_exact.rational import Vector

MAX_RUNS = 1_000
"""The most runs of neighbouring nodes with equal m, or with equal w.

Each run is a line of Result.v, and makes it slower for Coq to look up a node.
"""
_DECIMAL_BITS = 1_000
"""Result.v has numbers in decimal up to this many bits. Coq takes seconds to read a longer decimal."""
_PRODUCTS_PER_SCALING = 6
"""Scaling one number costs this many products: one product, and a division that costs five."""

_RESULT = """\
(** Bounds on the least load of any scheme, for one cluster. This file and Model.v are all that has
    to be read: make checks that each of the three statements at the end is proved. *)

From Coq Require Import Reals.
From Hetcdc Require Import Model.
Open Scope R_scope.

(** The nodes are 1, ..., K. Node k maps the share [m k] of the files, and reduces the share [w k]
    of the functions. *)
Definition K : Z := {K}.

Definition m (k : Z) : R :=
{m}.

Definition w (k : Z) : R :=
{w}.

Definition L_star_at_least : Prop := {lower} <= L_star K m w.
Definition L_star_at_most : Prop := L_star K m w <= {upper}.
Definition a_scheme_attains : Prop := exists s : scheme K m w, load s = {upper}.
"""

_EVIDENCE = """\
(** The evidence for the bounds of Result.v. It needs no trust: Replay.v checks it. *)

From Coq Require Import List QArith.
From Hetcdc Require Import XorChecker Pricing EntropyChecker Replay.
Import ListNotations.
Open Scope Z_scope.

Definition nodes : cluster := {{|
  node_count := {K};
  exact_m := {m};
  exact_w := {w};
  w_denominator := {parts} |}}.

Definition lower : lower_evidence := {lower}.

Definition upper : upper_evidence := {upper}.
"""

_PROOF = """\
(** The statements of Result.v, each proved under its name by running a checker on the evidence. *)

From Hetcdc Require Import Model Infimum Replay Result.
From Hetcdc Require Evidence.

(** Hand [check = true] to the kernel, which computes it once. *)
Ltac run_checker := abstract (vm_cast_no_check (eq_refl true)).

Lemma same_cluster : describes Evidence.nodes K m w.
Proof.
  repeat split; intro k; (etransitivity; [|apply real_runs]); reflexivity.
Qed.

Theorem a_scheme_attains : Result.a_scheme_attains.
Proof.
  apply (checked_upper _ Evidence.upper _ _ _ _ _ same_cluster).
  run_checker || fail "The evidence does not give the upper bound".
Qed.

Theorem L_star_at_most : Result.L_star_at_most.
Proof. exact (L_star_le_achievable _ a_scheme_attains). Qed.

Theorem L_star_at_least : Result.L_star_at_least.
Proof.
  apply (checked_lower _ Evidence.lower _ _ _ _ _ _ same_cluster a_scheme_attains).
  run_checker || fail "The evidence does not give the lower bound".
Qed.
"""


def check_cluster(allocation: Allocation, w: Vector) -> None:
    """Refuse, before any search, a cluster that is too large to state in Coq whatever its evidence."""
    _nodes(allocation, w)


def export(directory: FilePath, least: LeastLoad) -> None:
    """Write the project. If the evidence cannot be replayed, raise ``LimitError`` and write nothing."""
    success = "Coq has proved both bounds of Result.v."
    files, promise = with_hand_written(modules(least)), Promise("Result", "ResultProof")
    write_project(directory, files, classical=True, success=success, promise=promise)


def modules(least: LeastLoad) -> dict[str, str]:
    """Return the text of the three files that depend on the cluster, by the name of their Coq module."""
    allocation, given_w, lower, upper = least._evidence
    nodes, work = _nodes(allocation, given_w), Work()
    m, w = ([(last, Fraction(x, nodes.parts)) for last, x in runs(xs)] for xs in (nodes.m, nodes.w))
    evidence = _EVIDENCE.format(
        K=len(nodes.m),
        m=by_runs([(last, fraction(x)) for last, x in m]),
        w=by_runs([(last, fraction(x)) for last, x in w]),
        parts=integer(nodes.parts),
        upper=upper_evidence(allocation, nodes, upper, least.upper_method, work),
        lower=lower_evidence(nodes, lower, least.lower_method, least.lower, work),
    )
    result = _RESULT.format(
        K=len(nodes.m), m=_cases(m), w=_cases(w), lower=_real(least.lower), upper=_real(least.upper)
    )
    return {"Result": result, "Evidence": evidence, "ResultProof": _PROOF}


def _nodes(allocation: Allocation, w: Vector) -> Nodes:
    """Return the cluster with m and w over one denominator. Raise ``LimitError`` if it is too large."""
    shares = weights(allocation, w)
    m_runs, w_runs = runs(allocation.m), runs(shares.ratios)
    if (most := max(len(m_runs), len(w_runs))) > MAX_RUNS:
        raise refusal(f"m or w has {most:,} runs of equal neighbours, and the limit is {MAX_RUNS:,}")
    if shares.total.numerator.bit_length() > 2 * MAX_BITS:
        raise refusal(f"the common denominator of m and w is past the limit of {MAX_BITS:,} bits")
    share_of = {ratio: shares.share(last - 1) for last, ratio in w_runs}
    parts = common_denominator([*(x for _, x in m_runs), *share_of.values()], "m and w")
    longest = max(x.denominator for x in [*(x for _, x in m_runs), *share_of.values()]).bit_length()
    steps = len(allocation.m) * (STEPS_PER_RUN * most + _PRODUCTS_PER_SCALING * parts.bit_length() * longest)
    if (LOWER_SCALINGS + UPPER_SCALINGS) * steps > MAX_STEPS:
        raise refusal(f"adding up the nodes' m and w would take more than the limit of {MAX_STEPS:,} steps")
    whole_w = {ratio: int(x * parts) for ratio, x in share_of.items()}
    whole_m = [x.numerator * (parts // x.denominator) for x in allocation.m]
    return Nodes(parts, whole_m, [whole_w[ratio] for ratio in shares.ratios], steps)


def _real(x: Fraction) -> str:
    """Write a fraction as a real number of Result.v."""
    write = str if x.denominator.bit_length() <= _DECIMAL_BITS else integer
    return f"{write(x.numerator)} / {write(x.denominator)}"


def _cases(values: Sequence[tuple[int, Fraction]]) -> str:
    """Write node k's value as a Coq ``if … then … else`` on k. ``values`` is as ``runs`` returns it."""
    tests = "".join(f"  if (k <=? {last})%Z then {_real(x)} else\n" for last, x in values[:-1])
    return f"{tests}  {_real(values[-1][1])}"
