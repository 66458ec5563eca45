(** Lemma 1 and the two corollaries, as Main.v states them. Each is a theorem of Statements.v, applied
    to quantities that meet its premises. *)

From Coq Require Import Reals Lra Lia.
From Hetcdc Require Statements Theorems.
From Hetcdc Require Import Model Sums Information Digits Translation Assignments Premises Main.
Open Scope R_scope.

Theorem lemma_1 : Main.lemma_1.
Proof.
  intros K m w T nodes shares. pose proof (two_nodes _ _ nodes).
  destruct (premises_hold_in_shares nodes shares) as (x & <- & [holds [] _ _ _ _]).
  destruct (number_of_set T K) as (Psi & [low%IZR_le high%IZR_le] & same); [lia|]. rewrite minus_IZR in high.
  assert (by_number : forall f, Sum (k from 1 to K, if T k then f k else 0) = share K f (members Psi)).
  { intro f. rewrite sum_total. apply total_ext. intros k ?%in_range. rewrite same by assumption.
    destruct (T k); simpl; lra. }
  rewrite !by_number, <- !sum_over_members. apply Rle_ge. now apply (Theorems.cut_bound holds).
Qed.

(** * The gap to the least load *)

(** Corollary 2, from a bound that Statements.v proves under the premises. *)
Lemma corollary_2_from c :
  (forall q, premises q -> (forall k, @Statements.w q k = @Statements.w_Com q k) ->
    @Statements.L_A q / @Statements.L_star q <= c) ->
  corollary_2_with c.
Proof.
  intros bound K m nodes.
  destruct (premises_hold_in_shares nodes (w_Com_assignment nodes)) as (x & <- & met).
  specialize (bound _ met (fun _ => eq_refl)). destruct met as [holds [] _ _ _ _].
  rewrite (Theorems.theorem_2 holds), <- (same_L_Com holds) in bound by reflexivity.
  split; [now apply (Theorems.least_load_positive holds) | exact bound].
Qed.

Theorem corollary_2 : Main.corollary_2.
Proof. apply corollary_2_from. intros q [holds [] _ _ _ _] ?. apply (Theorems.corollary_2 holds); auto. Qed.

Theorem corollary_2_with_3 : Main.corollary_2_with_3.
Proof.
  apply corollary_2_from. intros q [holds [] _ _ _ _] ?.
  apply (Theorems.least_load_gap holds); auto.
Qed.

(** * The gap to the equal cluster *)

Theorem computation_aware_gap : Main.computation_aware_gap.
Proof.
  intros K m nodes.
  destruct (premises_hold_in_shares nodes (w_Com_assignment nodes)) as (x & _ & [holds _ _ _ li _]).
  split; [exact (Theorems.envelope_positive holds li)|].
  rewrite (same_L_Com holds : L_Com K m = _), <- (Theorems.theorem_2 holds) by reflexivity.
  now apply (Theorems.computation_aware_gap holds li).
Qed.

Theorem shuffle_aware_gap : Main.shuffle_aware_gap.
Proof.
  intros K m nodes surplus.
  destruct (premises_hold_in_shares nodes (w_Shu_assignment nodes surplus)) as (x & _ & [holds _ _ _ li _]).
  pose proof (conj surplus (fun (k : Z) (_ : 1 <= k) (_ : k <= K) => same_w_Shu holds k)) as shuffle_aware.
  split; [exact (Theorems.envelope_positive holds li)|].
  rewrite (same_L_Shu holds : L_Shu K m = _), <- (Theorems.theorem_3 holds shuffle_aware).
  exact (Theorems.shuffle_aware_gap holds li shuffle_aware).
Qed.

Theorem corollary_1_below_29_9 : Main.corollary_1_below_29_9.
Proof.
  intros K m nodes. pose proof (real_two_nodes nodes). split.
  - intro light. destruct (computation_aware_gap K m nodes). split; [easy|].
    enough (/ (1 - mean_load K m) < / (9 / 20)) by lra. apply Rinv_lt_contravar; lra.
  - intro heavy. assert (surplus : 1 < total_load K m).
    { replace (total_load K m) with (mean_load K m * K) by (unfold mean_load; field; lra). nra. }
    destruct (shuffle_aware_gap K m nodes surplus). split; lra.
Qed.

Lemma corollary_1_from c : 29 / 9 <= c -> corollary_1_below c /\ corollary_1_with c.
Proof.
  intro. split; intros K m nodes; pose proof (corollary_1_below_29_9 K m nodes);
    unfold gap_within, gap_below in *; lra.
Qed.

Theorem corollary_1_with_29_9 : Main.corollary_1_with_29_9.
Proof. apply corollary_1_from. lra. Qed.

Theorem corollary_1_below_115 : Main.corollary_1_below_115.
Proof. apply corollary_1_from. lra. Qed.

Theorem corollary_1 : Main.corollary_1.
Proof. apply corollary_1_from. lra. Qed.
