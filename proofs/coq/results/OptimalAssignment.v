(** The assignment for which (15) is least.

    If some file is mapped twice, this is the replayed claim about w_Opt, in the words of Main.v.
    If none is, every node is LowCL, and (15) is a mean of the 1 - m_k, of which the last is least.
    *)

From Coq Require Import List Reals Lra Lia.
From Hetcdc Require Statements Theorems Folds.
From Hetcdc Require Import Model Sums WholeShares Main Translation Assignments.
Open Scope R_scope.

Section Cluster.
Context {K : Z} {m : Z -> R} (nodes : cluster K m).

(** The quantities that do not depend on w may be read with any assignment. *)
Let q := plain K m (fun _ => 1 / K).
Let holds : @Statements.model q := plain_model nodes (even_assignment nodes).
Let r_is : r K m = @Statements.r q := same_r holds.

Section Surplus.
Hypothesis surplus : 1 < total_load K m.
Let t : Z := @Statements.t_Opt q.

Lemma first_node_range : (0 <= r K m /\ r K m + 1 <= t <= K)%Z.
Proof.
  destruct (Theorems.first_optimal_node_exists holds (Theorems.surplus_means_high holds surplus))
    as [low high], (Theorems.r_range holds).
  rewrite <- plus_IZR in low. rewrite r_is. auto using le_IZR.
Qed.

Lemma best_is_w_Opt k : w_from K m t k = @Statements.w_Opt q k.
Proof. apply (@same_w_Opt q), lt_IZR, (Theorems.surplus_means_high holds surplus). Qed.

Lemma best_assignment : assignment K (w_from K m t).
Proof.
  destruct (Theorems.optimal_shares_are_valid holds) as [add_up nonneg]. split.
  - intros k node. pose proof first_node_range. split; [apply (w_from_rational nodes); lia|].
    rewrite best_is_w_Opt. apply nonneg; apply IZR_le, node.
  - rewrite <- add_up, sum_total. etransitivity; [|symmetry; apply sum_total].
    apply total_ext. intros. apply best_is_w_Opt.
Qed.

Lemma strongest_nodes_are_best : minimises_L_A K m (w_from K m t).
Proof.
  split; [apply best_assignment|]. intros w s s' shares ordered ordered'.
  pose proof (plain_model nodes best_assignment) as with_best.
  pose proof (plain_model nodes shares) as with_other.
  rewrite (same_L_A with_best s ordered : L_A K m (w_from K m t) s = _).
  rewrite (same_L_A with_other s' ordered' : L_A K m w s' = _).
  rewrite (Theorems.optimal_load_is_attained with_best) by (intros; apply best_is_w_Opt).
  apply (Theorems.optimal_load_is_a_bound with_other).
Qed.

Lemma same_L_from first : (r K m + 1 <= first)%Z -> L_from K m first = @Statements.L_From q first.
Proof.
  intro high. destruct first_node_range as [? _]. unfold L_from, xi. rewrite r_is.
  replace (Product (k from first to K, 1 - P K m k))
    with (/ Statements.Notions.product first K (fun k => 1 + @Statements.x' q k)); [reflexivity|].
  change (product first K) with (Statements.Notions.product first K). unfold Statements.Notions.product.
  assert (below_one : forall k, (first <= k <= K)%Z -> P K m k < 1).
  { intros k ?. apply (Theorems.surplus_range holds); apply IZR_le; simpl; lia. }
  revert below_one. generalize K at 1 3 4. intro last.
  induction last as [last|last ? IH] using (Folds.range_ind first); intro below_one.
  - rewrite !Folds.fold_empty by easy. apply Rinv_1.
  - rewrite !(Folds.fold_last _ _ first last), Rinv_mult, IH by (easy || (intros; apply below_one; lia)).
    f_equal. specialize (below_one last ltac:(lia)).
    change (@Statements.x' q last) with (P K m last / (1 - P K m last)). field. lra.
Qed.

Lemma best_is_L_Opt : L_from K m t = @Statements.L_Opt q.
Proof.
  rewrite same_L_from by apply first_node_range.
  apply (Theorems.first_optimal_node_is_best holds), (Theorems.surplus_means_high holds surplus).
Qed.

Lemma load_of_strongest s : is_order K m (w_from K m t) s -> L_A K m (w_from K m t) s = L_from K m t.
Proof.
  intro ordered. pose proof (plain_model nodes best_assignment) as with_best.
  rewrite best_is_L_Opt, (same_L_A with_best s ordered : L_A K m (w_from K m t) s = _).
  apply (Theorems.optimal_load_is_attained with_best). intros. apply best_is_w_Opt.
Qed.

Lemma no_better_first_node first : (r K m + 1 <= first <= K)%Z -> L_from K m t <= L_from K m first.
Proof.
  intros [high node]. rewrite best_is_L_Opt, same_L_from by easy. rewrite r_is in high.
  apply (Theorems.optimal_load_is_least holds); [rewrite <- plus_IZR|]; now apply IZR_le.
Qed.
End Surplus.

Section NoSurplus.
Hypothesis no_surplus : total_load K m = 1.

Lemma all_low : r K m = K.
Proof.
  rewrite r_is. apply eq_IZR. destruct (Theorems.r_range holds) as [_ [some_high|]]; [|easy].
  pose proof (Theorems.high_means_surplus holds some_high : 1 < total_load K m). lra.
Qed.

Lemma only_unicasts w s : L_A K m w s = Sum (k from 1 to K, w k * (1 - m k)).
Proof. unfold L_A. rewrite all_low, Z.sub_diag. apply Rplus_0_r. Qed.

Lemma sum_at_last f : Sum (k from 1 to K, (if (k =? K)%Z then 1 else 0) * f k) = f K.
Proof.
  pose proof (two_nodes K m nodes). rewrite sum_total, <- (total_pick 1 K K f) by lia.
  apply total_ext. intros. now rewrite Z.eqb_sym.
Qed.

Lemma last_node_is_best : minimises_L_A K m (fun k => if (k =? K)%Z then 1 else 0).
Proof.
  split; [split|].
  - intros k _. destruct (k =? K)%Z; split; (apply rational_whole || lra).
  - etransitivity; [|apply (sum_at_last (fun _ => 1))]. rewrite !sum_total, total_scale. ring.
  - intros w s s' [shares add_up] _ _. rewrite !only_unicasts, sum_at_last.
    rewrite <- (Rmult_1_l (1 - m K)), <- add_up at 1. rewrite !sum_total, <- total_scale.
    apply total_le. intros k node%in_range. destruct (shares k node).
    pose proof (loads_ascend K m nodes k K node (Z.le_refl K)). nra.
Qed.
End NoSurplus.
End Cluster.

Theorem optimal_assignment : Main.optimal_assignment.
Proof.
  intros K m nodes. split; [intro surplus | now apply last_node_is_best].
  eexists. split; [apply (first_node_range nodes) | apply strongest_nodes_are_best]; easy.
Qed.

Theorem optimal_load : Main.optimal_load.
Proof.
  intros K m nodes. split; intro total.
  - eexists. split; [now apply (first_node_range nodes)|].
    split; [split|]; [now apply strongest_nodes_are_best | now apply load_of_strongest |].
    now apply no_better_first_node.
  - split; [now apply last_node_is_best|]. intros s _.
    now rewrite (only_unicasts nodes total), (sum_at_last nodes).
Qed.
