(** The estimate of Section IV-D is one over the share of some sub-batch. So it divides every N that
    makes all the sub-batches whole. *)

From Coq Require Import List Reals Lra Lia.
From Hetcdc Require Import Model Statements Folds Translation Assignments.
From Hetcdc Require Main Theorems.
Open Scope R_scope.

Section AnyQuantities.
  Context {quantities : Quantities} (holds : model).

  Lemma rarer_part k : Rmin (P k) (1 - P k) = choose (at_most (P k) (1 - P k)) (P k) (1 - P k).
  Proof. unfold Rmin, choose, at_most. now destruct (Rle_dec _ _). Qed.

  Lemma same_estimate : Main.files_estimate K m = N_rule.
  Proof.
    unfold Main.files_estimate, N_rule. rewrite (same_r holds). destruct (Theorems.r_range holds).
    unfold choose at 1, at_most at 1.
    destruct (Z.ltb_spec 0 r), (Rle_dec 1 r) as [?%le_IZR|?%Rnot_le_lt%lt_IZR]; try lia.
    - do 2 f_equal. apply (fold_ext Rmult 1). intros. apply rarer_part.
    - assert (r = 0%Z) as -> by whole.
      f_equal; [f_equal | apply (fold_ext Rmult 1); intros; apply rarer_part].
      unfold maximum, fold. change (Model.range 1 K) with (range 1 K). generalize 0.
      induction (range 1 K) as [|k rest IH]; intro; [reflexivity|]. cbn [map fold_left].
      now rewrite IH, <- rarer_part.
  Qed.

  (** Each HighCL node maps this sub-batch if that is the less likely of its two choices. *)
  Lemma smallest_sub_batch k :
    Main.sub_batch K m k (fun i => if at_most i r then false else at_most (P i) (1 - P i)) = smallest k.
  Proof.
    unfold Main.sub_batch, smallest. f_equal. apply (fold_ext Rmult 1). intros i ?.
    change (Main.P K m i) with (P i). unfold choose, equal.
    destruct (Z.eqb_spec i k), (Req_EM_T i k) as [?%eq_IZR|]; try congruence.
    unfold at_most at 1 3. destruct (Rle_dec i r); [|reflexivity].
    rewrite (Theorems.low_surplus holds) by whole. lra.
  Qed.

  Lemma estimate_of_a_sub_batch : 0 < m 1%Z -> exists k, (1 <= k <= K)%Z /\ smallest k * N_rule = 1.
  Proof.
    intro mapping. destruct (Theorems.r_range holds).
    destruct (Theorems.files_rule_is_a_sub_batch holds mapping) as [some none], (Z.eq_dec r 0).
    - exists k_least. destruct (Theorems.least_sub_batch_has_owner holds); [whole | exact mapping |].
      split; [|apply none]; whole.
    - exists 1%Z. split; [|apply some]; whole.
  Qed.
End AnyQuantities.

Theorem files_estimate_divides : Main.files_estimate_divides.
Proof.
  intros K m N nodes mapping fits. pose proof (plain_model nodes (even_assignment nodes)) as holds.
  destruct (estimate_of_a_sub_batch holds mapping) as (k & node & inverse).
  rewrite <- (smallest_sub_batch holds), <- (same_estimate holds) in inverse.
  match type of inverse with Main.sub_batch _ _ _ ?Psi * _ = _ =>
    destruct (fits k Psi node) as [times count] end.
  exists times. rewrite <- count, Rmult_assoc. rewrite <- (Rmult_1_r N) at 2. f_equal. exact inverse.
Qed.
