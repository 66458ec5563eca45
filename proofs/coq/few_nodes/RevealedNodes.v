(** Three inequalities between the entropies of any scheme's messages, and the shares of its files.
    For a small K they can be written out, and [lra] then finds which of them add up to a bound.

    Sets of nodes are ascending lists here, so that computing gives each set one name. [y F j] is the
    entropy of node j's message, once the files and the functions of the nodes F are revealed.
    [a T] is the share of the files that exactly the nodes T map. *)

From Coq Require Import Bool List Reals Lra Lia ZifyBool FunctionalExtensionality.
From Hetcdc Require Import Model Sums Totals Subsets PoolSums Placements MessageEntropy WrittenOut.
Import ListNotations.
Open Scope R_scope.

Definition among (F : list Z) : set := fun k => existsb (Z.eqb k) F.

Lemma among_spec F k : k ∈ among F <-> In k F.
Proof.
  unfold among. rewrite existsb_exists.
  split; [now intros (j & ? & ->%Z.eqb_eq) | exists k; split; [easy | lia]].
Qed.

Fixpoint sublists (l : list Z) : list (list Z) :=
  match l with [] => [[]] | k :: rest => sublists rest ++ map (cons k) (sublists rest) end.

Lemma filter_is_sublist test l : In (filter test l) (sublists l).
Proof. induction l as [|k l]; simpl; [|destruct (test k)]; auto using in_or_app, in_map. Qed.

Section Inequalities.
Variables (K : Z) (m w : Z -> R) (L : R) (y : list Z -> Z -> R) (a : list Z -> R).
Local Notation nodes := (range 1 K).

Definition node_sets : list (list Z) := nodup (list_eq_dec Z.eq_dec) (sublists nodes).
Definition rest_of (F : list Z) : list Z := filter (others (among F)) nodes.
Definition joined (k : Z) (F : list Z) : list Z := filter (among (k :: F)) nodes.

(** U(F): the share of the files that no node of F maps. *)
Definition U (F : list Z) : R :=
  total (filter (fun T => subset nodes (among F) (others (among T))) node_sets) a.

Definition placement_facts : Prop :=
  a [] = 0 /\ U [] = 1 /\ each_of (fun T => 0 <= a T) node_sets /\ each_of (fun k => U [k] = 1 - m k) nodes.

(** For a node k outside F, and F' = F + k. *)
Definition reveal_facts (F : list Z) (k : Z) : Prop :=
  let F' := joined k F in
  (* Only k can send what the nodes outside F' want of the files that it alone maps. *)
  total (rest_of F') w * U (rest_of [k]) <= y F k /\
  (* The other messages hold k's values, and all that is left after that. *)
  w k * U F' + total (rest_of F') (y F') <= total (rest_of F') (y F) /\
  (* Revealing k raises no entropy. *)
  each_of (fun j => y F' j <= y F j) (rest_of F').

Definition facts : Prop :=
  total nodes (y []) <= L /\ placement_facts /\
  each_of (fun F => each_of (reveal_facts F) (rest_of F)) node_sets.
End Inequalities.

Section AnyScheme.
Context {K : Z} {m w : Z -> R} (s : scheme K m w).
Local Notation nodes := (range 1 K).

Let y (F : list Z) : Z -> R := x s (among F) (among F).
Let a (T : list Z) : R := over_files s (fun A => one_if (filter A nodes = T)).

Lemma among_filter A k : In k nodes -> among (filter A nodes) k = A k.
Proof. intro. apply eq_iff_eq_true. rewrite among_spec, filter_In. tauto. Qed.

Lemma in_rest_of F k : In k (rest_of K F) <-> In k nodes /\ k ∉ among F.
Proof. unfold rest_of, others. now rewrite filter_In, negb_true_iff. Qed.

Lemma U_is_unmapped F : U K a F = unmapped s (among F).
Proof.
  unfold U, a. rewrite <- over_files_total. apply over_files_ext. intros A _.
  rewrite total_filter, (total_single _ _ (filter A nodes)), (one_if_true (filter A nodes = _));
    [| easy | apply NoDup_nodup | apply nodup_In, filter_is_sublist | intros; by_cases; (lra || congruence)].
  replace (subset nodes _ (others (among _))) with (subset nodes (among F) (others A)).
  - destruct (subset _ _ _); simpl; by_cases; (lra || easy).
  - apply eq_iff_eq_true. rewrite !subset_spec. unfold others.
    split; intros all k node; [rewrite among_filter | rewrite <- (among_filter A)]; auto.
Qed.

Lemma placement_holds : placement_facts K m a.
Proof.
  unfold placement_facts. rewrite <- !Forall_each, !Forall_forall.
  repeat split; try intros k ?; rewrite ?U_is_unmapped.
  - rewrite <- (over_files_const s 0). apply over_files_ext. intros A (k & inside%filter_In).
    apply one_if_false. intro none. now rewrite none in inside.
  - rewrite <- (over_files_const s 1). apply over_files_ext. intros A _.
    now rewrite (proj2 (subset_spec _ _ _)).
  - rewrite <- (over_files_const s 0). apply over_files_le. intros. apply one_if_nonneg.
  - rewrite <- (over_files_member s k), <- (over_files_const s 1) by easy.
    enough (unmapped s (among [k]) + over_files s (fun T => ind (T k)) = over_files s (fun _ => 1)) by lra.
    unfold unmapped. rewrite <- over_files_plus. apply over_files_ext. intros A _.
    replace (subset _ _ _) with (negb (A k)); [rewrite ind_not; ring|].
    apply eq_iff_eq_true. rewrite subset_spec. setoid_rewrite among_spec.
    split; [now intros ? j _ [<-|[]] | intro all; apply all; simpl; auto].
Qed.

(** The messages of the nodes whose files are known add nothing. *)
Lemma g_outside F W : g s (among F) W = total (rest_of K F) (x s (among F) W).
Proof.
  unfold g, rest_of, others. rewrite total_filter. apply total_ext. intros j node.
  destruct (among F j) eqn:inside; [rewrite own_message_known by easy|]; simpl; by_cases; (lra || easy).
Qed.

(** Nodes whose files are known decode their values one after another. *)
Lemma all_decode F readers : NoDup readers -> forall W,
  (forall k, In k readers -> In k nodes /\ k ∈ F /\ k ∉ W) -> total readers w * unmapped s F <= g s F W.
Proof.
  induction 1 as [|k rest fresh _ IH]; intros W each; simpl.
  - rewrite Rmult_0_l. apply total_nonneg, x_nonneg.
  - rewrite (node_decodes s F W k) by (apply each; now left).
    enough (total rest w * unmapped s F <= g s F (add k W)) by lra.
    apply IH. intros j ?. rewrite add_other by congruence. auto with datatypes.
Qed.

Lemma reveal_holds F k : incl F nodes -> In k (rest_of K F) -> reveal_facts K w y a F k.
Proof.
  intros inside [node new]%in_rest_of. unfold reveal_facts. rewrite !U_is_unmapped.
  assert (F' : among (joined K k F) = add k (among F)).
  { extensionality j. apply eq_iff_eq_true. unfold joined. rewrite among_spec, filter_In.
    change (among (k :: F) j) with (add k (among F) j). split; [easy|]. intro member. split; [|easy].
    by_elements. now apply inside, among_spec. }
  assert (but_k : forall j, j ∈ among (rest_of K [k]) <-> In j nodes /\ j <> k).
  { intro j. rewrite among_spec, in_rest_of. simpl. intuition lia. }
  repeat split.
  - eapply Rle_trans; [apply (all_decode _ _ (NoDup_filter _ (range_distinct _ _)) (among F))|].
    + intros j. fold (rest_of K (joined K k F)). rewrite in_rest_of, but_k, F'. intros []. by_elements.
    + unfold g. rewrite (total_single _ _ k); auto.
      * apply knowing_more; [|easy]. intros j ?%in_range ?. apply but_k. split; congruence.
      * intros j ? ?. now apply own_message_known, but_k.
  - unfold y. rewrite <- g_outside. rewrite F' at 1 2 3.
    rewrite <- node_decodes, <- F', g_outside by auto using add_same.
    apply total_le. intros j _. rewrite F'. apply mapping_more.
  - apply Forall_each, Forall_forall. intros j _. unfold y. rewrite F'.
    eapply Rle_trans; [apply reducing_more | apply mapping_more].
Qed.

Theorem facts_hold : exists y a, facts K m w (load s) y a.
Proof.
  exists y, a. split; [apply g_le_load | split; [apply placement_holds|]].
  apply Forall_each, Forall_forall. intros F listed%nodup_In.
  apply Forall_each, Forall_forall. intro k. apply reveal_holds.
  revert F listed. induction nodes as [|j l IH]; simpl.
  - now intros F [<-|[]].
  - intros F [?%IH|(F0 & <- & ?%IH)%in_map_iff]%in_app_or; auto with datatypes.
Qed.
End AnyScheme.
