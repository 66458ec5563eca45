(** The statements of Main.v about L_Lower: Lemma 2, and the gaps of 8 and 16 + 70e.

    Main.v takes the greatest bound over sets of nodes, and Statements.v over the numbers that stand
    for them. *)

From Coq Require Import List Reals Lra Lia.
From Hetcdc Require Import Model Sums Information Digits Statements Folds Translation Assignments Premises.
From Hetcdc Require Main Theorems.
Open Scope R_scope.

Lemma maximum_spec low high f :
  (forall k, (low <= k <= high)%Z -> f k <= maximum low high f) /\
  (maximum low high f = 0 \/ exists k, f k = maximum low high f).
Proof.
  unfold maximum. induction high as [high|high ? [above attained]] using (range_ind low).
  - rewrite fold_empty by easy. split; [lia | now left].
  - rewrite fold_last by easy. split; [|apply Rmax_case; eauto].
    intros k ?. apply Rmax_Rle. destruct (Z.eq_dec k high) as [->|]; [right; lra | left; apply above; lia].
Qed.

Section AnyQuantities.
  Context {quantities : Quantities} (holds : model).

  Lemma cut_by_number (T : set) Psi : (forall k, (1 <= k <= K)%Z -> members Psi k = T k) ->
    Main.cut_set K m w T
    = (1 - sum 1 K (fun k => choose (below 0 (digit Psi k)) (m k) 0))
      * sum 1 K (fun k => choose (below 0 (digit Psi k)) (w k) 0).
  Proof.
    intro same. rewrite !sum_over_members. unfold Main.cut_set. rewrite !sum_total.
    f_equal; [f_equal|]; apply total_ext; intros k ?%Sums.in_range; rewrite same by easy;
      destruct (T k); simpl; lra.
  Qed.

  Lemma same_L_lower : Main.is_L_Lower K m w L_lower.
  Proof.
    pose proof (Theorems.lower_bound_positive_for_any_w holds) as positive. unfold L_lower in *.
    match type of positive with 0 < maximum ?low ?high ?f =>
      destruct (maximum_spec low high f) as [above [|[Psi attained]]]; [lra|] end.
    split.
    - exists (members Psi). now rewrite (cut_by_number _ Psi).
    - intro T. destruct (number_of_set T K) as (number & ? & same).
      + destruct (Theorems.r_range holds). whole.
      + rewrite (cut_by_number T number same). now apply above.
  Qed.

  Lemma same_q : Main.last_light K m = q.
  Proof.
    unfold Main.last_light, q, last, below. rewrite (same_r holds), Z.add_simpl_r.
    change (Model.range (r + 1) K) with (range (r + 1) K). generalize (range (r + 1) K). intro nodes.
    generalize r. induction nodes as [|k rest IH]; intro; [reflexivity|]. cbn [fold_left].
    rewrite IH. f_equal. now destruct (Rlt_dec _ _).
  Qed.

  Lemma same_front_half k : Main.front_half K m k
    = a' * m k * product (r + 1) k (fun i => 1 - P i) * (xi + (K - k) * lam).
  Proof.
    unfold Main.front_half, Main.xi. rewrite (same_r holds). do 2 f_equal.
    change (m k / S = 1 / S * m k). lra.
  Qed.

  Lemma same_back_half k : Main.back_half K m k
    = a' * m k * product (r + 1) k (fun i => 1 - P i) * (lam * sum (r + 1) (k - 1) (fun i => 1 / (1 - P i))).
  Proof.
    unfold Main.back_half, Main.xi. rewrite (same_r holds). do 2 f_equal.
    change (m k / S = 1 / S * m k). lra.
  Qed.

  Ltac same_terms := apply (fold_ext Rplus 0); intros; rewrite same_front_half, same_back_half; ring.

  Lemma same_L_A21 : Main.L_A2_1 K m = L_A21.
  Proof.
    unfold Main.L_A2_1, L_A21, choose, below. rewrite same_q, (same_r holds), same_back_half.
    destruct (Rlt_dec r q) as [|none%Rnot_lt_le%le_IZR].
    - f_equal; [same_terms | ring].
    - change Model.sum with sum. unfold sum. rewrite !fold_empty by lia. ring.
  Qed.

  Lemma same_L_A22 : Main.L_A2_2 K m = L_A22.
  Proof.
    unfold Main.L_A2_2, L_A22, choose, below. rewrite same_q, same_front_half, plus_IZR.
    destruct (Rlt_dec q K) as [?%lt_IZR|?%Rnot_lt_le%le_IZR], (Z.ltb_spec q K); try (lia || reflexivity).
    f_equal. same_terms.
  Qed.
End AnyQuantities.

Theorem lemma_2 : Main.lemma_2.
Proof.
  intros K m nodes two_high. pose proof (plain_model nodes (w_Com_assignment nodes)) as holds.
  eexists. split; [exact (same_L_lower holds)|].
  rewrite (same_L_A21 holds : Main.L_A2_1 K m = _), (same_L_A22 holds : Main.L_A2_2 K m = _).
  pose proof (Theorems.lower_bound_positive_for_any_w holds).
  destruct (Theorems.lemma_2 holds); [reflexivity | | now repeat split].
  rewrite <- (same_r holds), <- minus_IZR. now apply IZR_le.
Qed.

Theorem within_8_of_L_Lower : Main.within_8_of_L_Lower.
Proof.
  intros K m nodes.
  destruct (premises_hold_in_shares nodes (w_Com_assignment nodes)) as (x & <- & [holds [] _ _ _ _]).
  eexists. split; [exact (same_L_lower holds)|]. split; [split|].
  - exact (Theorems.lower_bound_positive_for_any_w holds).
  - rewrite (same_L_Com holds : Main.L_Com K m = _), <- (Theorems.theorem_2 holds) by reflexivity.
    now apply (Theorems.tight_corollary_2 holds).
  - now apply (Theorems.lemma_1 holds).
Qed.

Theorem corollary_2_by_L_Lower : Main.corollary_2_by_L_Lower.
Proof.
  intros K m nodes. destruct (within_8_of_L_Lower K m nodes) as (bound & ? & [? ?] & ?).
  exists bound. pose proof (exp_pos 1). split; [assumption|]. repeat split; lra.
Qed.
