(** The formula (15) of Main.v, worked out for the example of Section III-A. *)

From Coq Require Import List Reals Lra Lia.
From Hetcdc Require Import Model Main.
From Hetcdc Require Translation Guards.
Import ListNotations.
Open Scope R_scope.

Definition m (k : Z) : R := nth (Z.to_nat (k - 1)) [1 / 5; 1 / 3; 1 / 3; 1 / 2] 0.
Definition w (k : Z) : R := nth (Z.to_nat (k - 1)) [1 / 8; 1 / 4; 1 / 6; 11 / 24] 0.

(** Write out the sums and products, and leave the real numbers alone. *)
Ltac write_out := cbv -[IZR Rplus Rminus Rmult Rdiv Rle Rmin Rle_dec].

Lemma batches : l 4 m 1 = 1 / 5 /\ l 4 m 2 = 4 / 15 /\ l 4 m 3 = 4 / 15 /\ l 4 m 4 = 4 / 15.
Proof.
  unfold l. write_out. rewrite (Rmin_left (1 / 5)) by lra.
  replace (Rmin (1 / 3) ((1 - (0 + 1 / 5)) / (4 - 2 + 1))) with (4 / 15) by (rewrite Rmin_right; lra).
  replace (Rmin (1 / 3) _) with (4 / 15) by (rewrite Rmin_right; lra).
  rewrite Rmin_right; lra.
Qed.

Lemma one_low_node : r 4 m = 1%Z.
Proof.
  destruct batches as (? & ? & ? & ?). unfold r. set (batch := l 4 m) in *. clearbody batch. write_out.
  repeat (destruct (Rle_dec _ _); try (exfalso; lra)). reflexivity.
Qed.

Lemma surplus_ratios : P 4 m 2 = 1 / 11 /\ P 4 m 3 = 1 / 11 /\ P 4 m 4 = 7 / 22.
Proof. unfold P. destruct batches as (_ & -> & -> & ->). write_out. lra. Qed.

Lemma own_order : is_order 4 m w (fun i => i + 1)%Z.
Proof.
  unfold is_order. rewrite one_low_node. split; [lia|]. intros i j ? ?. split; [lia|].
  destruct surplus_ratios as (P_2 & P_3 & P_4).
  assert (i = 1 /\ j = 2 \/ i = 1 /\ j = 3 \/ i = 2 /\ j = 3)%Z as [[-> ->]|[[-> ->]|[-> ->]]] by lia;
    cbn [Z.add Pos.add Pos.succ]; rewrite ?P_2, ?P_3, ?P_4; write_out; lra.
Qed.

Lemma load_in_own_order : L_A 4 m w (fun i => i + 1)%Z = 4171 / 7260.
Proof.
  unfold L_A, xi. rewrite one_low_node. destruct surplus_ratios as (P_2 & P_3 & P_4).
  set (ratio := P 4 m) in *. clearbody ratio. write_out. rewrite P_2, P_3, P_4. field.
Qed.

Theorem paper_example_by_15 : Main.paper_example_by_15.
Proof.
  split; [exact one_low_node|]. split; [exact own_order|]. intros s order.
  destruct Guards.paper_example as (nodes & shares & _).
  pose proof (Translation.same_L_A (Translation.plain_model nodes shares)) as any_order.
  rewrite <- load_in_own_order. exact (eq_trans (any_order s order) (eq_sym (any_order _ own_order))).
Qed.
