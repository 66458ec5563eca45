(** Theorems 1 to 3 and Remark 1, as Main.v states them. *)

From Coq Require Import Reals Lra Lia.
From Hetcdc Require Statements Theorems RealPowers Theorem1 LeastN ValueLength.
From Hetcdc Require Import Model Infimum Measures Translation Assignments Premises Main.
Open Scope R_scope.

Theorem theorem_1 : Main.theorem_1.
Proof.
  intros K m w nodes shares. pose proof (plain_model nodes shares) as holds. split.
  - eexists. exact (stable_order holds).
  - intros s order. rewrite (same_L_A holds s order : L_A K m w s = _).
    exact (paper_load_is_achievable holds nodes shares).
Qed.

Theorem any_T_will_do : Main.any_T_will_do.
Proof. exact @ValueLength.with_value_bits. Qed.

Theorem theorem_1_for_every_T : Main.theorem_1_for_every_T.
Proof.
  intros K m w s T nodes shares order positive.
  destruct (proj2 (theorem_1 K m w nodes shares) s order) as [built <-].
  destruct (any_T_will_do K m w built T positive) as (twin & ? & _ & ?). now exists twin.
Qed.

Theorem least_load_at_most_paper : Main.least_load_at_most_paper.
Proof. intros K m w s ? ? ?. now apply L_star_le_achievable, theorem_1. Qed.

Theorem least_files_suffice : Main.least_files_suffice.
Proof.
  intros K m w s N nodes shares order positive fits. pose proof (plain_model nodes shares) as holds.
  rewrite (same_L_A holds s order : L_A K m w s = _).
  apply (Theorem1.paper_scheme_on holds); [apply nodes | apply shares | assumption |].
  intros k Psi node. specialize (fits k Psi node). unfold sub_batch in fits.
  now rewrite LeastN.product_times in fits.
Qed.

(** If (15) is L for every order, then L is achievable. *)
Lemma by_theorem_1 K m w L : cluster K m -> assignment K w ->
  (forall s, is_order K m w s -> L_A K m w s = L) ->
  assignment K w /\ achievable K m w L /\ forall s, is_order K m w s -> L_A K m w s = L.
Proof.
  intros nodes shares value. destruct (theorem_1 K m w nodes shares) as [[s order] achieved].
  rewrite <- (value s order) at 1. auto.
Qed.

Theorem theorem_2 : Main.theorem_2.
Proof.
  intros K m nodes. pose proof (w_Com_assignment nodes) as shares.
  pose proof (plain_model nodes shares) as holds.
  apply (by_theorem_1 _ _ _ _ nodes shares). intros s order.
  refine (eq_trans (same_L_A holds s order) (eq_trans _ (eq_sym (same_L_Com holds)))).
  now apply (Theorems.theorem_2 holds).
Qed.

Theorem theorem_3 : Main.theorem_3.
Proof.
  intros K m nodes surplus. pose proof (w_Shu_assignment nodes surplus) as shares.
  pose proof (plain_model nodes shares) as holds. apply (by_theorem_1 _ _ _ _ nodes shares). intros s order.
  refine (eq_trans (same_L_A holds s order) (eq_trans _ (eq_sym (same_L_Shu holds)))).
  apply (Theorems.theorem_3 holds). split; [exact surplus|]. intros k _ _. apply (same_w_Shu holds).
Qed.

Theorem remark_1 : Main.remark_1.
Proof.
  intros K mu s m w nodes order L x. pose proof (even_assignment nodes) as shares.
  pose proof (real_two_nodes nodes). pose proof (two_nodes _ _ nodes).
  destruct (premises_hold_in_shares nodes shares) as (point & _ & [holds _ _ _ li _]).
  set (q := in_shares K m _ point) in *.
  assert (total : @Statements.S q = K * mu) by exact (sum_of_equals K mu ltac:(lia)).
  assert (mean : @Statements.S q / @Statements.K q = mu) by (rewrite total; simpl; field; lra).
  assert (load : @Statements.L_A q = L) by (symmetry; exact (same_L_A holds s order)).
  assert (least : @Statements.L_Hom q = L_star K m w) by (unfold m; now rewrite <- mean).
  assert (equal : (forall k : Z, 2 <= k -> k <= K -> m k = m 1%Z) /\
    (forall k : Z, 1 <= k -> k <= K -> w k = 1 / K)) by easy.
  split; [now apply theorem_1|]. rewrite <- load, <- least. split; [|split].
  - intro one. rewrite <- mean in one.
    exact (conj (Theorems.eq_17 holds equal one) (Theorems.remark_1_same holds li equal one)).
  - intro more. unfold x. rewrite <- RealPowers.repeated_product. rewrite <- mean in more |- *.
    exact (conj (Theorems.remark_1_value holds equal more) (Theorems.eq_18 holds equal more)).
  - intros t two%IZR_le whole. rewrite <- total in whole.
    assert (within : t <= K) by (rewrite <- whole; left; apply (Theorems.total_below_nodes holds)).
    rewrite <- whole. repeat split.
    + exact (Theorems.envelope_positive holds li).
    + exact (Theorems.remark_1_gap_1 holds li equal t two within whole).
    + exact (Theorems.remark_1_gap_2 holds equal t two within whole).
Qed.
