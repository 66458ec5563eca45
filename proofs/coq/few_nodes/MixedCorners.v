(** The upper bounds for two, three and four nodes: a mixture of the schemes of Corners.v reaches any
    load that is at least each of the linear forms.

    A point has K + 2 places: x_1, ..., x_K, then y, then a weight t. It stands for the cluster
    m = x / t with the load y / t. Mixing two schemes then adds their points. *)

From Coq Require Import Bool List QArith Reals Lra Lia.
From Hetcdc Require Import Model Sums Totals WholeShares XorChecker Mixing WrittenOut Peeling Corners.
From Hetcdc Require CheckedDesign MappingMore.
Import ListNotations.

(** * A corner as a point, and as a design of XorChecker.v in which each node is a pool *)

Section Corner.
Open Scope Z_scope.
Variables (K : Z) (c : corner).

Let member (A k : Z) : Z := Z.b2z (existsb (fun p => A / p mod 10 =? k) [1; 10; 100; 1000]).
Let counts (A : Z) : list Z := map (member A) (range 1 K).
Let pool (k : Z) : nat := Z.to_nat (k - 1).
Let N : Z := add_up (corner_files c) fst.
Let mapped_values : list Z :=
  map (fun k => K * add_up (corner_files c) (fun '(n, A) => n * member A k)) (range 1 K).

Definition corner_point : vector := mapped_values ++ [add_up (corner_sends c) (fun '(n, _, _) => n); K * N].

Definition corner_design : xor_design := {|
  node_unit := Z.to_pos (K * N);
  file_unit := Z.to_pos N;
  pool_sizes := map (fun _ => 1) (range 1 K);
  pool_m := mapped_values;
  pool_w := map (fun _ => N) (range 1 K);
  roles := map (fun k => [(pool k, 1)]) (range 1 K);
  placement := map (fun '(n, A) => (n, counts A)) (corner_files c);
  moves := map (fun '(n, k, A, d) => (n * N, (pool k, counts A, pool d))) (corner_moves c);
  sends := map (fun '(n, j, G) => (n * N, (counts G, pool j))) (corner_sends c)
|}.

Definition corner_share (i : Z) : Q := item corner_point 0 i # Z.to_pos (item corner_point 0 (K + 2)).

Definition check_corner : bool :=
  (0 <? item corner_point 0 (K + 2)) &&
  check_design (map corner_share (range 1 K)) (map (fun _ => 1 # Z.to_pos K) (range 1 K))
    corner_design (corner_share (K + 1)).
End Corner.

Open Scope R_scope.

Lemma item_of_range {A} K (f : Z -> A) default k :
  (1 <= k <= K)%Z -> item (map f (range 1 K)) default k = f k.
Proof.
  intro. apply (ext_in_map (l := range 1 K)); [|now apply in_range].
  rewrite <- (map_item (map f _) default) at 2. rewrite map_length, range_length.
  do 2 f_equal. lia.
Qed.

Section Nodes.
Variables (K : Z) (some_nodes : (0 < K)%Z).
Local Notation even := (fun _ : Z => 1 / K).
Local Notation weight p := (p (K + 2)%Z).

(** Some scheme maps no more, and sends no more, than the point allows. *)
Definition reached (p : point) : Prop := exists m L, achievable K m even L /\
  weight p * L <= p (K + 1)%Z /\ forall k, (1 <= k <= K)%Z -> weight p * m k <= p k.

Lemma corner_is_reached c : check_corner K c = true ->
  let p : point := item (corner_point K c) 0%Z in 0 < weight p /\ reached p.
Proof.
  intros [positive%Z.ltb_lt passes]%andb_prop p. pose proof (IZR_lt _ _ positive : 0 < weight p).
  assert (share : forall i, weight p * Q2R (corner_share K c i) = p i).
  { intro. unfold Q2R. simpl. rewrite Z2Pos.id by easy. fold (p i) (weight p). field. lra. }
  split; [easy|]. exists (fun k => Q2R (corner_share K c k)), (Q2R (corner_share K c (K + 1))).
  split; [|split; intros; now right]. revert passes. apply CheckedDesign.checked_design.
  - rewrite map_length, range_length. lia.
  - intros k node. split; [f_equal; symmetry; now apply (item_of_range K)|].
    change (nth _ ?l _) with (item l 0%Q k). rewrite item_of_range by easy.
    unfold Q2R. simpl. now rewrite Z2Pos.id.
  - rewrite sum_total, total_range_const by lia. field. apply IZR_neq. lia.
Qed.

Lemma add_corner c p x : check_corner K c = true -> amount x ->
  let rest := less p x (corner_point K c) in amount (weight rest) -> reached rest -> reached p.
Proof.
  intros (? & m1 & L1 & first & ? & maps1)%corner_is_reached [? ?] rest [? ?] (m2 & L2 & second & ? & maps2).
  set (v := fun i => IZR (item (corner_point K c) 0%Z i)) in *. cbv beta zeta in *.
  assert (parts : forall i, p i = x * v i + rest i) by (intro; unfold rest, less, v; ring).
  assert (exists t, rational t /\ 0 <= t <= 1 /\ weight p * t = x * weight v) as (t & ? & ? & first_part).
  { rewrite parts. assert (0 <= x * weight v) by (unfold v; nra).
    exists (x * weight v / (x * weight v + weight rest)).
    split; [unfold v; auto 7 with shares|].
    destruct (Req_dec (x * weight v) 0) as [->|]; [lra|].
    set (part := x * weight v) in *.
    assert ((part + weight rest) * (part / (part + weight rest)) = part) by (field; lra). nra. }
  assert (mixed : forall a b i, weight v * a <= v i -> weight rest * b <= rest i ->
    weight p * (t * a + (1 - t) * b) <= p i).
  { intros a b i ? ?. rewrite (parts i).
    replace (weight p * _) with (weight p * t * a + (weight p - weight p * t) * b) by ring.
    rewrite first_part, parts. nra. }
  eexists. eexists. split; [now apply (mix_exactly K m1 m2 _ L1 L2 t)|]. split; intros; apply mixed; auto.
  now apply maps1.
Qed.

Definition point_of (m : Z -> R) (L : R) : point :=
  fun i => if (i <=? K)%Z then m i else if (i =? K + 1)%Z then L else 1.

(** The corners are enough if they pass their checks, and are all blocked only at the weight 0. *)
Definition enough_corners (faces : list vector) (corners : list corner) : Prop :=
  let points := map (corner_point K) corners in
  corners <> [] /\ forallb (check_corner K) corners && forallb (is_corner (K + 2) faces) points = true /\
  forall p, Forall (fun f => 0 <= dot (K + 2) f p) faces ->
    Forall (fun i => 0 <= p i) (range 1 (K + 2)) /\
    Forall (fun on => Forall (fun f => dot (K + 2) f p = 0) on -> weight p = 0)
      (blockings (map (blockers (K + 2) faces) points)).

Theorem mixture faces corners m L : enough_corners faces corners ->
  (forall k, (1 <= k <= K)%Z -> rational (m k) /\ m k <= 1) -> rational L ->
  Forall (fun f => 0 <= dot (K + 2) f (point_of m L)) faces ->
  exists L', achievable K m even L' /\ L' <= L.
Proof.
  intros (some & [checked on_cone]%andb_prop & cases) shares ? inside. rewrite forallb_forall in checked.
  assert (signs : forall p i, in_cone (K + 2) faces p -> (1 <= i <= K + 2)%Z -> amount (p i)).
  { intros p i [? [signs _]%cases] ?%in_range. rewrite Forall_forall in signs. split; auto. }
  assert (reached (point_of m L)) as (m' & L' & achieved & less_load & fewer).
  { apply (peel _ _ reached _ on_cone).
    - intros v p x (c & <- & ?)%in_map_iff ? ?. apply add_corner; auto. apply signs; [easy | lia].
    - intros p cone (on & listed & ?)%Exists_exists. destruct (cases p (proj2 cone)) as [_ empty].
      rewrite Forall_forall in empty. destruct corners as [|c]; [easy|].
      destruct (corner_is_reached c) as (_ & m' & L' & ? & _); [auto with datatypes|].
      exists m', L'. rewrite (empty on) by easy.
      split; [easy | split; intros; rewrite Rmult_0_l; apply signs; (easy || lia)].
    - split; [|easy]. intros i ?%in_range. unfold point_of.
      destruct (Z.leb_spec i K); [apply shares; lia | destruct (_ =? _)%Z; auto with shares]. }
  unfold point_of in *. replace (K + 2 <=? K)%Z with false in * by lia.
  replace (K + 2 =? K + 1)%Z with false in * by lia. replace (K + 1 <=? K)%Z with false in * by lia.
  rewrite Z.eqb_refl in less_load. exists L'. split; [|lra].
  revert achieved. apply MappingMore.mapping_more. intros k node. specialize (fewer k node).
  replace (k <=? K)%Z with true in fewer by lia. destruct (shares k node). split; [easy | lra].
Qed.
End Nodes.

(** * The faces

    [[a_1; ...; a_K; b; c]] says a_1 m_1 + ... + a_K m_K + b L + c >= 0. The faces after the linear
    forms say that 0 <= m_1 <= ... <= m_K <= 1, and that the m_k add up to at least 1. *)

Definition faces_of_two : list vector := [
  [1; 1; 2; -2];
  [1; 0; 0; 0]; [-1; 1; 0; 0]; [0; -1; 0; 1]; [1; 1; 0; -1]]%Z.

Definition faces_of_three : list vector := [
  [3; 3; 3; 6; -7]; [2; 1; 1; 3; -3]; [1; 1; 1; 6; -3]; [1; 0; 0; 3; -1];
  [1; 0; 0; 0; 0]; [-1; 1; 0; 0; 0]; [0; -1; 1; 0; 0]; [0; 0; -1; 0; 1]; [1; 1; 1; 0; -1]]%Z.

Definition faces_of_four : list vector := [
  [2; 2; 2; 2; 4; -5]; [2; 2; 2; 2; 12; -7]; [1; 1; 1; 1; 12; -4];
  [6; 3; 3; 3; 8; -9]; [4; 1; 1; 1; 8; -5]; [1; 0; 0; 0; 4; -1];
  [3; 2; 1; 1; 4; -4]; [2; 1; 0; 0; 4; -2];
  [6; 3; 3; 3; 24; -13]; [3; 2; 1; 1; 12; -6];
  [1; 0; 0; 0; 0; 0]; [-1; 1; 0; 0; 0; 0]; [0; -1; 1; 0; 0; 0]; [0; 0; -1; 1; 0; 0];
    [0; 0; 0; -1; 0; 1]; [1; 1; 1; 1; 0; -1]]%Z.

Ltac check_corners :=
  split; [easy | split; [vm_compute; reflexivity|]];
  match goal with |- context [blockings ?choices] =>
    let cases := eval vm_compute in (blockings choices) in
    replace (blockings choices) with cases by (vm_compute; reflexivity)
  end;
  intro p; rewrite Forall_each; write_out; intro;
  split; each; rewrite ?Forall_each; write_out; lra.

Theorem two_are_enough : enough_corners 2 faces_of_two corners_of_two.
Proof. check_corners. Qed.

Theorem three_are_enough : enough_corners 3 faces_of_three corners_of_three.
Proof. check_corners. Qed.

Theorem four_are_enough : enough_corners 4 faces_of_four corners_of_four.
Proof. check_corners. Qed.
