(** How to show that every rational point of a cone is a sum of multiples of some given corners.

    The cone is where some linear forms, its faces, are not negative. From a point of it, take away
    as much of the first corner as the cone allows, then of the second, and so on. A corner is then
    blocked: what is left lies on a face that the corner is not on. If all the corners are blocked
    only where next to nothing is left, then they are enough. [blockings] lists the cases to check. *)

From Coq Require Import Bool List Reals Lra Lia.
From Hetcdc Require Import Model Sums Totals WholeShares Ledger.
Import ListNotations.
Open Scope R_scope.

(** A face and a corner are lists of integers. A point gives a real number for each place, from 1. *)
Definition vector : Type := list Z.
Definition point : Type := Z -> R.

(** * The least sets of faces that have a member in each of some lists *)

Definition has (faces : list vector) (f : vector) : bool :=
  existsb (fun g => match compare_keys f g with Eq => true | _ => false end) faces.

Lemma has_spec faces f : has faces f = true -> In f faces.
Proof.
  intros (g & ? & same)%existsb_exists. destruct (compare_keys f g) eqn:order; try easy.
  now rewrite (compare_keys_eq _ _ order).
Qed.

Fixpoint blockings (choices : list (list vector)) : list (list vector) :=
  match choices with
  | [] => [[]]
  | choice :: rest =>
      let earlier := blockings rest in
      let enough := filter (existsb (has choice)) earlier in
      enough ++ filter (fun faces => negb (existsb (forallb (has faces)) enough))
                  (flat_map (fun faces => map (fun f => f :: faces) choice) earlier)
  end.

Lemma some_blocking (P : vector -> Prop) choices :
  Forall (Exists P) choices -> Exists (Forall P) (blockings choices).
Proof.
  induction 1 as [|choice rest (f & ? & ?)%Exists_exists _ (faces & ? & ?)%Exists_exists];
    [now repeat constructor|].
  assert (all : Forall P (f :: faces)) by auto. cbn [blockings]. apply Exists_app. rewrite !Exists_exists.
  destruct (existsb (forallb (has (f :: faces))) (filter (existsb (has choice)) (blockings rest))) eqn:test.
  - left. apply existsb_exists in test as (fewer & ? & within). exists fewer. split; [easy|].
    rewrite forallb_forall in within. rewrite Forall_forall in *. now intros g ?%within%has_spec%all.
  - right. exists (f :: faces). rewrite filter_In, test, in_flat_map. repeat split; [|easy].
    exists faces. split; [easy | now apply (in_map (fun f => f :: faces))].
Qed.

(** * Peeling *)

Section Cone.
Variables (places : Z) (faces : list vector).

Definition dot (f : vector) (p : point) : R := Total (i in range 1 places, item f 0%Z i * p i).
Definition less (p : point) (x : R) (v : vector) : point := fun i => p i - x * item v 0%Z i.
Definition height (f v : vector) : Z :=
  fold_right (fun i => Z.add (item f 0 i * item v 0 i))%Z 0%Z (range 1 places).

Definition in_cone (p : point) : Prop :=
  (forall i, In i (range 1 places) -> rational (p i)) /\ Forall (fun f => 0 <= dot f p) faces.

(** The faces that a corner is not on. *)
Definition blockers (v : vector) : list vector := filter (fun f => 0 <? height f v)%Z faces.
Definition is_corner (v : vector) : bool :=
  forallb (fun f => 0 <=? height f v)%Z faces && negb (length (blockers v) =? 0)%nat.

Lemma dot_less f p x v : dot f (less p x v) = dot f p - x * height f v.
Proof.
  unfold dot, height, less. induction (range 1 places) as [|i rest IH]; simpl; [ring|].
  rewrite IH, plus_IZR, mult_IZR. ring.
Qed.

Lemma least_of {A} (l : list A) (size : A -> R) :
  l <> [] -> exists a, In a l /\ forall b, In b l -> size a <= size b.
Proof.
  induction l as [|a [|b l] IH]; [easy | exists a | destruct IH as (c & ? & least); [easy|]].
  - split; [now left | intros b [<-|[]]; lra].
  - destruct (Rle_dec (size a) (size c)); [exists a | exists c];
      (split; [auto with datatypes | intros d [<-|?%least]; lra]).
Qed.

Lemma take_corner p v : in_cone p -> is_corner v = true -> exists x, amount x /\
  in_cone (less p x v) /\ Exists (fun f => dot f (less p x v) = 0) (blockers v) /\
  forall f, In f faces -> dot f p = 0 -> dot f (less p x v) = 0.
Proof.
  intros [rationals inside] [above some]%andb_prop.
  rewrite forallb_forall in above. rewrite Forall_forall in inside.
  destruct (least_of (blockers v) (fun f => dot f p / height f v)) as (first & blocks & least);
    [now destruct (blockers v)|].
  pose proof blocks as [? ?%Z.ltb_lt%IZR_lt]%filter_In. set (x := dot first p / height first v) in *.
  assert (is_amount : amount x).
  { apply amount_div; split; [unfold dot; auto with shares | auto | apply rational_whole | lra]. }
  assert (still : forall f, In f faces -> 0 <= dot f (less p x v) <= dot f p).
  { intros f face. pose proof (inside f face). destruct is_amount as [_ ?]. rewrite dot_less.
    destruct (Z.ltb_spec 0 (height f v)) as [off|].
    - specialize (least f). unfold blockers in least. rewrite filter_In, Z.ltb_lt in least.
      specialize (least (conj face off)). apply IZR_lt in off.
      apply (Rmult_le_compat_r (height f v)) in least; [field_simplify in least|]; nra.
    - specialize (above f face). replace (height f v) with 0%Z by lia. lra. }
  exists x. split; [easy|]. split; [split|split].
  - destruct is_amount. unfold less. auto with shares.
  - apply Forall_forall, still.
  - apply Exists_exists. exists first. split; [easy|]. rewrite dot_less. unfold x. field. lra.
  - intros f ?%still. lra.
Qed.

Theorem peel (good : point -> Prop) (corners : list vector) : forallb is_corner corners = true ->
  (forall v p x, In v corners -> amount x -> in_cone (less p x v) -> good (less p x v) -> good p) ->
  (forall p, in_cone p ->
    Exists (Forall (fun f => dot f p = 0)) (blockings (map blockers corners)) -> good p) ->
  forall p, in_cone p -> good p.
Proof.
  intros all step finish.
  assert (blocked : forall p, in_cone p ->
    Forall (Exists (fun f => dot f p = 0)) (map blockers corners) -> good p) by auto using some_blocking.
  clear finish. induction corners as [|v corners IH]; [simpl in blocked; auto|].
  apply andb_prop in all as [corner all]. apply IH; [easy | eauto with datatypes |].
  intros p inside others. destruct (take_corner p v inside corner) as (x & ? & ? & ? & kept).
  apply (step v p x); auto with datatypes. apply blocked; [easy|]. cbn [map]. constructor; [easy|].
  rewrite Forall_map in others |- *. revert others. apply Forall_impl. intro u. rewrite !Exists_exists.
  intros (f & blocks & ?). exists f. split; [easy|]. apply filter_In in blocks as []. auto.
Qed.
End Cone.
