"""Audit.v, which checks that each statement has a theorem that says just that, and lists their axioms."""

from __future__ import annotations

from hetcdc_exact._logic.coq.selection import Selection

_PREMISES = """\
(** For every cluster and assignment, the premises of Statements.v all hold at once, with L_star, L_Hom and
    [achievable] as Model.v defines them. *)
Lemma premises_hold K m w : Main.cluster K m -> Main.assignment K w -> exists q,
  @Statements.K q = K /\\ @Statements.m q = m /\\ @Statements.w q = w /\\
  @Statements.L_star q = Model.L_star K m w /\\
  @Statements.L_Hom q = Main.L_star_Hom K m /\\
  (forall L, @Statements.achievable q L = 1%R <-> Model.achievable K m w L) /\\
  {premises}.
Proof.
  intros nodes shares. destruct (Premises.premises_hold_in_shares nodes shares) as (x & ? & [? [] ? ? ? ?]).
  destruct (@EvenShares.formulas_hold (Premises.in_shares K m w x)) as (? & ? & ? & ?); [easy.. |].
  exists (Premises.in_shares K m w x).
  repeat (split; [assumption || (intro; apply Measures.truth_is_1) || reflexivity |]). assumption.
Qed.
"""


def audit_file(selection: Selection, *, with_main: bool) -> str:
    """The audit of Statements.v and, if ``with_main``, of its premises. make audits Main.v by itself."""
    modules = ["Statements", "Theorems", *selection.direct]
    lemmas, checks = [], []
    if with_main:
        modules += ["Model", "Main", "Measures", "Premises", "EvenShares"]
        names = ["model", *(selection.names.claim(c) for c in selection.assumed if c.from_scheme)]
        lemmas.append(_PREMISES.format(premises=" /\\\n  ".join(f"@Statements.{name} q" for name in names)))
        checks.append("let _ := premises_hold in")
    checks += [
        f"let _ : forall q, @Statements.{s.name} q := @{s.module}.{s.name} in"
        for s in selection.statements.values()
    ]
    paragraphs = [
        "(** Each statement has a theorem that says just that. [make] reads the axioms under them. *)\n",
        f"From Coq Require Import Reals.\nFrom Hetcdc Require {' '.join(modules)}.\n",
        *lemmas,
        "\n  ".join(
            [
                "Definition everything : Statements.model_can_be_met :=",
                *checks,
                "Theorems.model_can_be_met.\n",
            ]
        ),
        "(** After these lines, only the standard library's own axioms are printed with no prefix. *)\n"
        "From Coq Require Import ClassicalDedekindReals FunctionalExtensionality Classical_Prop.\n",
        "Print Assumptions everything.\n",
    ]
    return "\n".join(paragraphs)
