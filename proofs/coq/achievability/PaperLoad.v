(** The load of PaperDesign.v in the form (15), and the order s that it needs. *)

From Coq Require Import Bool List Reals Lra Lia Permutation Sorted.
From Hetcdc Require Import Statements.
From Hetcdc Require Import Model Sums Totals WholeShares PaperDesign.
Import ListNotations.
Open Scope R_scope.

Lemma product_first low high f : (low <= high)%Z ->
  product low high f = f low * product (low + 1) high f.
Proof.
  intro. unfold product, fold. change Notions.range with range. rewrite range_first by easy. simpl.
  rewrite (Rmult_comm 1). generalize 1.
  induction (range (low + 1) high) as [|k rest IH]; intro x; simpl; [easy|].
  now rewrite Rmult_assoc, IH.
Qed.

(** * Sorting *)

Section Sorting.
Variable y : Z -> R.
Let sort := fold_right (insert y) [].

Lemma insert_permutation k sorted : Permutation (k :: sorted) (insert y k sorted).
Proof.
  induction sorted as [|j rest IH]; simpl; [easy|]. destruct (at_most _ _); [easy|].
  rewrite <- IH. apply perm_swap.
Qed.

Lemma sort_permutation nodes : Permutation nodes (sort nodes).
Proof. induction nodes; simpl; [easy|]. rewrite <- insert_permutation. auto. Qed.

Lemma sort_descends nodes : StronglySorted (fun i k => y k <= y i) (sort nodes).
Proof.
  induction nodes as [|k nodes sorted]; simpl; [constructor|].
  induction sorted as [|j rest sorted IH first]; simpl; [repeat constructor|].
  unfold at_most. destruct (Rle_dec (y j) (y k)); constructor; auto using SSorted_cons.
  - constructor; [easy|]. revert first. apply Forall_impl. intros. lra.
  - rewrite <- insert_permutation. constructor; [lra | easy].
Qed.

Lemma ranked_list low high :
  map (ranked y (low + 1) high) (range 1 (high - low)) = sort (range (low + 1) high).
Proof.
  rewrite <- (map_item (sort _) 0%Z), <- (Permutation_length (sort_permutation _)), range_length.
  f_equal. unfold range. f_equal. lia.
Qed.
End Sorting.

Lemma sorted_weaken (R R' : Z -> Z -> Prop) nodes :
  (forall i k, In i nodes -> In k nodes -> R i k -> R' i k) ->
  StronglySorted R nodes -> StronglySorted R' nodes.
Proof.
  intros weaker sorted. induction sorted as [|i rest _ IH first]; constructor.
  - auto with datatypes.
  - rewrite Forall_forall in *. auto with datatypes.
Qed.

Lemma sorted_prefix (R : Z -> Z -> Prop) first rest :
  (forall i k, In i first -> In k (first ++ rest) -> R i k) ->
  StronglySorted R rest -> StronglySorted R (first ++ rest).
Proof.
  induction first; simpl; intros; [easy|]. constructor; [auto|]. apply Forall_forall. auto.
Qed.

(** * The load *)

Section DesignLoad.
Variables w l P : Z -> R.
Notation batch_load := (batch_load w P).
Notation paper_load := (paper_load w l P).

(** The LowCL nodes, which have P = 0, get unicasts: (11). *)
Lemma load_with_low low high : NoDup (low ++ high) -> (forall i, In i low -> P i = 0) ->
  paper_load (low ++ high) = Total (i in low, w i * (total (low ++ high) l - l i))
    + total low l * batch_load high + paper_load high.
Proof.
  intros distinct no_surplus.
  enough (batch_load (low ++ high) = total low w + batch_load high /\
    paper_load (low ++ high) = total low w * total (low ++ high) l - Total (i in low, w i * l i)
      + total low l * batch_load high + paper_load high) as [_ ->].
  { rewrite <- total_scale, <- total_minus. do 2 f_equal. apply total_ext. intros. ring. }
  induction low as [|i low IH]; [simpl; lra|]. apply NoDup_cons_iff in distinct as [fresh distinct].
  cbn [app]. rewrite paper_load_cons by easy. simpl.
  destruct IH as [-> ->]; auto with datatypes. rewrite no_surplus by now left. lra.
Qed.

(** The HighCL nodes s_first, ..., s_n have equal batches, and others have x of the files: (14). *)
Lemma load_of_high (s : Z -> Z) (n : Z) (lam : R) first : NoDup (map s (range first n)) ->
  (forall k, (first <= k <= n)%Z -> l (s k) = lam /\ P (s k) < 1) -> forall x,
  x * batch_load (map s (range first n)) + paper_load (map s (range first n))
  = Total (k in range first n, w (s k) * product first k (fun i => 1 - P (s i))
      * (x + (n - k) * lam + lam * Total (i in range first (k - 1), 1 / (1 - P (s i))))).
Proof.
  induction first as [first|first ? IH] using (range_down_ind n).
  { rewrite range_none by easy. intros. unfold PaperDesign.paper_load. simpl. ring. }
  rewrite range_first by easy. cbn [map]. intros [fresh distinct]%NoDup_cons_iff equal x.
  destruct (equal first) as [own ?]; [lia|]. rewrite paper_load_cons, own by easy.
  rewrite total_map, (total_ext _ _ (fun _ => lam)) by (intros k ?%in_range; apply equal; lia).
  rewrite total_const, range_length, INR_IZR_INZ.
  replace (Z.of_nat _) with (n - first)%Z by lia. rewrite minus_IZR.
  cbn [total PaperDesign.batch_load].
  specialize (IH distinct (fun k _ => equal k ltac:(lia)) (x + lam / (1 - P (s first)))).
  apply (f_equal (Rmult (1 - P (s first)))) in IH. rewrite <- total_scale_left in IH.
  erewrite (total_ext (range (first + 1) n)), <- IH.
  - rewrite product_first, (range_none first (first - 1)) by lia. unfold product, fold.
    change Notions.range with range. rewrite (range_none (first + 1) first) by lia.
    simpl. field. lra.
  - intros k ?%in_range. rewrite (product_first first), (range_first first) by lia.
    simpl. field. lra.
Qed.
End DesignLoad.
