(** Two schemes, each on its own part of the files, make one scheme. Its m and its load are the
    means of theirs, weighted by the sizes of the parts. So the least load is convex in m.

    The two may have any codes, and different N, Q and T. The new scheme takes common multiples,
    and runs many copies of each side by side: one for each block of files, of functions and of bits. *)

From Coq Require Import Bool List Reals Lra Lia FunctionalExtensionality.
From Hetcdc Require Import Model Sums Infimum Totals WholeShares XorDelivery Signals.
Import ListNotations.
Open Scope R_scope.

(** * Blocks of N items. The blocks are numbered from 0, and the places in a block from 1. *)

Definition place_of (N n : Z) : Z := (n - 1) mod N + 1.

Lemma place_in_block N i n : (1 <= n <= N)%Z -> place_of N (i * N + n) = n.
Proof. intro. unfold place_of. rewrite <- (Z.mod_unique _ N i (n - 1)); lia. Qed.

Lemma block_and_place N c n : (0 < N)%Z -> (1 <= n <= c * N)%Z ->
  exists i place, (0 <= i <= c - 1 /\ 1 <= place <= N /\ n = i * N + place)%Z.
Proof.
  intros positive ?. exists ((n - 1) / N)%Z, (place_of N n). unfold place_of.
  pose proof (Z.div_mod (n - 1) N). pose proof (Z.mod_pos_bound (n - 1) N positive). nia.
Qed.

Lemma numbers_shifted shift count : forall low,
  numbers (shift + low) count = map (Z.add shift) (numbers low count).
Proof. induction count as [|count IH]; intro; simpl; [easy|]. now rewrite <- IH, Z.add_assoc. Qed.

Lemma card_of_parts N N' (A : set) : (0 <= N)%Z -> (0 <= N')%Z ->
  card (N + N') A = card N A + card N' (fun n => A (N + n)%Z).
Proof.
  intros. rewrite !card_total, (range_split _ N), total_app by lia. f_equal. unfold range.
  replace (N + N' - (N + 1) + 1)%Z with (N' - 1 + 1)%Z by ring.
  now rewrite numbers_shifted, total_map.
Qed.

Lemma card_ext N (A B : set) : (forall n, (1 <= n <= N)%Z -> A n = B n) -> card N A = card N B.
Proof. intro same. rewrite !card_total. apply total_ext. now intros n ->%in_range%same. Qed.

Lemma card_of_blocks N (A : set) (c : Z) : (0 < N)%Z -> (0 <= c)%Z ->
  card (c * N) (fun n => A (place_of N n)) = c * card N A.
Proof.
  intro. revert c. apply natlike_ind; [rewrite card_total; simpl; ring|]. intros c ? IH.
  rewrite Z.mul_succ_l, card_of_parts, IH, succ_IZR, Rmult_plus_distr_r, Rmult_1_l by nia.
  f_equal. apply card_ext. intros. now rewrite place_in_block.
Qed.

(** * Who reduces what *)

(** Each of Q functions has one reducer, and node k has the share [w k] of them. *)
Definition assigns (K Q : Z) (w : Z -> R) (reducer : Z -> Z) : Prop :=
  (forall q, (1 <= q <= Q)%Z -> (1 <= reducer q <= K)%Z) /\
  forall k, (1 <= k <= K)%Z -> card Q (fun q => (reducer q =? k)%Z) = w k * Q.

Lemma scheme_assigns {K m w} (s : scheme K m w) : exists reducer,
  assigns K (functions s) w reducer /\ forall q, (1 <= q <= functions s)%Z -> q ∈ reduced s (reducer q).
Proof.
  destruct (choose_each 1%Z (fun q => unique (fun k => (1 <= k <= K)%Z /\ q ∈ reduced s k))
    (range 1 (functions s))) as [reducer reduces]; [intros q ?%in_range; now apply reduced_once|].
  setoid_rewrite in_range in reduces. exists reducer.
  split; [split|]; try (intros; now apply reduces). intros k node.
  rewrite <- reduced_size by easy. apply card_ext. intros q [[_ ?] only]%reduces.
  apply eq_iff_eq_true. rewrite Z.eqb_eq. split; [now intros <- | auto].
Qed.

Lemma assigns_in_blocks K Q w reducer c : (0 < Q)%Z -> (0 <= c)%Z ->
  assigns K Q w reducer -> assigns K (c * Q) w (fun q => reducer (place_of Q q)).
Proof.
  intros ? ? [is_node shares]. split.
  - intros q (i & place & _ & ? & ->)%block_and_place; [|easy]. rewrite place_in_block; auto.
  - intros k ?. rewrite (card_of_blocks Q (fun q => (reducer q =? k)%Z)), shares, mult_IZR by easy. ring.
Qed.

Definition functions_of (Q : Z) (reducer : Z -> Z) (k : Z) : list Z :=
  filter (fun q => (reducer q =? k)%Z) (range 1 Q).

Lemma in_functions_of Q reducer k q : In q (functions_of Q reducer k) <-> (1 <= q <= Q)%Z /\ reducer q = k.
Proof. unfold functions_of. now rewrite filter_In, in_range, Z.eqb_eq. Qed.

Lemma onto {A} (sources : list A) : NoDup sources -> forall targets : list Z,
  (length targets <= length sources)%nat -> exists f, incl targets (map f sources).
Proof.
  induction 1 as [|a rest fresh _ IH]; intros [|b targets] short;
    try (now exists (fun _ => 0%Z)); simpl in short.
  destruct (IH targets) as [f covers]; [lia|]. exists (fun x => if decide (x = a) then b else f x).
  simpl. destruct (decide (a = a)); [|easy]. rewrite (map_ext_in _ f); [auto with datatypes|].
  intros x ?. destruct (decide _); congruence.
Qed.

(** With the same shares, each of c Q functions can stand for one of Q that has the same reducer,
    in one of c copies. [real k (j, q)] is the function that stands for node k's q in copy j. *)
Lemma match_functions K Q w reducer reducer' c : (0 <= c)%Z ->
  assigns K Q w reducer -> assigns K (c * Q) w reducer' -> exists real : Z -> Z * Z -> Z,
  forall q', (1 <= q' <= c * Q)%Z -> exists j q,
    (1 <= j <= c /\ 1 <= q <= Q)%Z /\ reducer q = reducer' q' /\ real (reducer q) (j, q) = q'.
Proof.
  intros ? [_ shares] [is_node shares'].
  destruct (choose_each (fun _ => 0%Z) (fun k f => incl (functions_of (c * Q) reducer' k)
    (map f (list_prod (range 1 c) (functions_of Q reducer k)))) (range 1 K)) as [real covers].
  - intros k node%in_range. apply onto; [apply pairs_distinct, NoDup_filter; auto|].
    apply INR_le. unfold functions_of. rewrite prod_length, mult_INR, !length_filter, <- !card_total.
    rewrite shares, shares', range_length, INR_IZR_INZ, mult_IZR by easy.
    replace (Z.of_nat _) with c by lia. lra.
  - exists real. intros q' inside. specialize (covers _ (proj2 (in_range _ _ _) (is_node _ inside)) q').
    rewrite in_functions_of, in_map_iff in covers.
    destruct covers as ([j q] & ? & [?%in_range [? same]%in_functions_of]%in_prod_iff); [easy|].
    exists j, q. now rewrite same.
Qed.

(** * Copies of one scheme, each of which sees some of the values as its own *)

Section Copies.
Context {K : Z} {m w : Z -> R} (s : scheme K m w) {copy : Type}.
Variables (copies : list copy) (view : copy -> values -> values) (alike : Z -> values -> values -> Prop).
Hypothesis same_view : forall i k x y, In i copies -> alike k x y ->
  same_on (files s) (functions s) (value_bits s) (mapped s k) (view i x) (view i y).

Let bit_sent (i : copy) (j : Z) (b : nat) : bit := fun v => nth b (broadcast s j (view i v)) false.

Definition copied_signals : list signal :=
  flat_map (fun '(i, j) => map (fun b => (j, bit_sent i j b)) (seq 0 (Z.to_nat (message_bits s j))))
    (list_prod copies (range 1 K)).

Lemma same_local_values i k x y : In i copies -> alike k x y ->
  local_values s k (view i x) = local_values s k (view i y).
Proof.
  intros. extensionality q. extensionality n. extensionality t. unfold local_values, known.
  destruct (_ && _) eqn:inside; [|easy]. rewrite !andb_true_iff, !in_upto in inside.
  now apply (same_view i k).
Qed.

Lemma signals_are_known x : In x copied_signals -> (1 <= fst x <= K)%Z /\ knows alike (fst x) (snd x).
Proof.
  intros ([i j] & [? ?%in_range]%in_prod_iff & (b & <- & _)%in_map_iff)%in_flat_map.
  split; [easy|]. intros x y ?. simpl. unfold bit_sent, broadcast.
  now rewrite (same_local_values i j x y).
Qed.

Lemma same_broadcasts i j x y : In i copies -> (1 <= j <= K)%Z ->
  (forall z, In z copied_signals -> snd z x = snd z y) ->
  broadcast s j (view i x) = broadcast s j (view i y).
Proof.
  intros ? node same. pose proof (fun v => broadcast_length _ _ _ s j v node) as size.
  apply (nth_ext _ _ false false); [apply Nat2Z.inj; now rewrite !size|]. intros b ?.
  apply (same (j, bit_sent i j b)), in_flat_map. exists (i, j). rewrite in_prod_iff, in_range.
  split; [easy|]. apply (in_map (fun b => (j, bit_sent i j b))), in_seq.
  rewrite <- (size (view i x)). lia.
Qed.

Lemma values_are_learnt i k q n t : In i copies -> (1 <= k <= K)%Z -> q ∈ reduced s k ->
  in_bounds (files s) (functions s) (value_bits s) q n t ->
  learns alike copied_signals k (fun v => view i v q n t).
Proof.
  intros ? ? ? (? & ? & ?) x y ? ?.
  rewrite <- (decodes _ _ _ s k (view i x)), <- (decodes _ _ _ s k (view i y)) by easy.
  f_equal; [now apply same_local_values|]. apply map_ext_in. intros j ?%in_range.
  now apply same_broadcasts.
Qed.

Lemma signal_count :
  INR (length copied_signals) = INR (length copies) * (load s * (functions s * files s * value_bits s)).
Proof.
  rewrite <- (Rmult_1_r (INR _)), <- !total_const. unfold copied_signals.
  rewrite total_flat_map, total_pairs. apply total_ext. intros i _.
  transitivity (Sum (j from 1 to K, message_bits s j)).
  - rewrite sum_total. apply total_ext. intros j node%in_range.
    rewrite total_const, map_length, seq_length, INR_IZR_INZ, Z2Nat.id; [ring|].
    rewrite <- (broadcast_length _ _ _ s j (fun _ _ _ => false) node). lia.
  - pose proof (real_sizes s). unfold load. field. lra.
Qed.
End Copies.

(** * One scheme on a part of the files

    The part is c blocks of the scheme's own N files, and comes after the file [start]. *)

Lemma scheme_on_part {K m w} (s : scheme K m w) (N Q T start c : Z) (maps : Z -> set) reducer :
  let alike k := same_on N Q T (maps k) in
  (0 < Q /\ 0 < T /\ 0 <= start /\ 0 <= c /\ start + c * files s <= N)%Z ->
  (functions s | Q)%Z -> (value_bits s | T)%Z -> assigns K Q w reducer ->
  (forall k n, (1 <= n <= c * files s)%Z -> maps k (start + n)%Z = mapped s k (place_of (files s) n)) ->
  exists signals, INR (length signals) = load s * (Q * (c * files s) * T) /\
    (forall x, In x signals -> (1 <= fst x <= K)%Z /\ knows alike (fst x) (snd x)) /\
    forall q n t, in_bounds (c * files s) Q T q n t ->
      learns alike signals (reducer q) (fun v => v q (start + n)%Z t).
Proof.
  intros alike sizes [a ->] [b ->] assigned same_files. destruct (sizes_positive _ _ _ s) as (? & ? & ?).
  assert (0 < a /\ 0 < b)%Z as [] by nia. destruct (scheme_assigns s) as (own & own_assigned & reduces).
  destruct (match_functions K _ w own reducer a ltac:(lia) own_assigned assigned) as [real covers].
  set (copies := list_prod (list_prod (range 1 a) (range 0 (c - 1))) (range 0 (b - 1))).
  set (view := fun '(j, i, l) (v : values) q n t => upto (a * functions s) (real (own q) (j, q))
    && v (real (own q) (j, q)) (start + (i * files s + n))%Z (l * value_bits s + t)%Z).
  assert (same_view : forall i k x y, In i copies -> alike k x y ->
    same_on (files s) (functions s) (value_bits s) (mapped s k) (view i x) (view i y)).
  { intros [[j i] l] k x y [[_ ?%in_range]%in_prod_iff ?%in_range]%in_prod_iff same q n t (_ & ? & ?) ?.
    simpl. destruct (upto _ _) eqn:inside; [apply in_upto in inside | easy].
    assert (1 <= i * files s + n <= c * files s)%Z by nia.
    apply same; [split; [easy | split; [lia | nia]] | now rewrite same_files, place_in_block]. }
  exists (copied_signals s copies view). split; [|split; [now apply signals_are_known|]].
  - unfold copies. rewrite signal_count, !prod_length, !mult_INR, !range_length, !INR_IZR_INZ.
    rewrite !Z2Nat.id, !mult_IZR, !plus_IZR, !minus_IZR by lia. ring.
  - intros q' n' t' (inside & (i & n & ? & ? & ->)%block_and_place & (l & t & ? & ? & ->)%block_and_place);
      [|easy..].
    destruct (covers q' inside) as (j & q & [] & <- & stands_for).
    replace (fun v : values => _) with (fun v => view (j, i, l) v q n t)
      by (simpl; now rewrite stands_for, (proj2 (in_upto _ _) inside)).
    apply values_are_learnt; [easy | | now apply own_assigned | now apply reduces | easy].
    unfold copies. now rewrite !in_prod_iff, !in_range.
Qed.

(** * Two schemes *)

Section Two.
Context {K : Z} {m1 m2 w : Z -> R} (s1 : scheme K m1 w) (s2 : scheme K m2 w).

(** The first has c1 blocks of its own N files, and the second c2. A node may map more than it needs. *)
Lemma side_by_side (m : Z -> R) (c1 c2 N : Z) :
  (0 <= c1 /\ 0 <= c2 /\ 0 < N /\ N = c1 * files s1 + c2 * files s2)%Z ->
  (forall k, (1 <= k <= K)%Z ->
    c1 * files s1 * m1 k + c2 * files s2 * m2 k <= m k * N /\ m k <= 1 /\ whole_number (m k * N)) ->
  achievable K m w ((c1 * files s1 * load s1 + c2 * files s2 * load s2) / N).
Proof.
  intros (? & ? & ? & N_is) room.
  destruct (sizes_positive _ _ _ s1) as (? & ? & ?), (sizes_positive _ _ _ s2) as (? & ? & ?).
  set (Q := (functions s2 * functions s1)%Z). set (T := (value_bits s2 * value_bits s1)%Z).
  assert (0 < Q /\ 0 < T /\ 0 <= c1 * files s1 /\ 0 <= c2 * files s2)%Z as (? & ? & ? & ?) by lia.
  assert (exists reducer, assigns K Q w reducer) as [reducer assigned].
  { destruct (scheme_assigns s1) as (? & ? & _). eexists. apply assigns_in_blocks; [lia.. | eassumption]. }
  set (maps := fun k n => if (n <=? c1 * files s1)%Z then mapped s1 k (place_of (files s1) n)
                          else mapped s2 k (place_of (files s2) (n - c1 * files s1))).
  assert (first : forall k n, (1 <= n <= c1 * files s1)%Z -> maps k n = mapped s1 k (place_of (files s1) n)).
  { intros. unfold maps. destruct (Z.leb_spec n (c1 * files s1)); [easy | lia]. }
  assert (second : forall k n, (1 <= n <= c2 * files s2)%Z ->
    maps k (c1 * files s1 + n)%Z = mapped s2 k (place_of (files s2) n)).
  { intros. unfold maps. rewrite Z.add_simpl_l. now replace (_ <=? _)%Z with false by lia. }
  destruct (scheme_on_part s1 N Q T 0 c1 maps reducer) as (signals1 & count1 & known1 & learnt1);
    [lia | apply Z.divide_factor_r.. | easy | easy |].
  destruct (scheme_on_part s2 N Q T (c1 * files s1) c2 maps reducer) as
    (signals2 & count2 & known2 & learnt2); [lia | apply Z.divide_factor_l.. | easy | easy |].
  replace (_ / N) with (INR (length (signals1 ++ signals2)) / (Q * N * T))
    by (rewrite app_length, plus_INR, count1, count2; field; repeat split; apply IZR_neq; lia).
  apply (on_some_files N), (scheme_of_signals K N Q T m w maps reducer); [easy | | apply assigned |..].
  - intros k node. destruct (room k node) as [enough ?]. split; [|easy]. rewrite N_is at 1.
    rewrite card_of_parts, (card_ext _ _ _ (first k)), (card_ext _ _ _ (second k)) by easy.
    rewrite !card_of_blocks, !mapped_size by easy. lra.
  - intros k node. rewrite <- (proj2 assigned k node), card_count.
    apply total_ext. intros. symmetry. apply one_if_iff, Z.eqb_eq.
  - intros x [|]%in_app_or; auto.
  - intros q n t (? & ? & ?) x y same_files same_signals. destruct (Z_le_gt_dec n (c1 * files s1)).
    + apply (learnt1 q n t); [red; lia | easy | auto with datatypes].
    + rewrite <- (Zplus_minus (c1 * files s1) n). apply learnt2; [red; lia | easy | auto with datatypes].
Qed.
End Two.

(** The first scheme has the share t of the files. *)
Theorem mix K m1 m2 m w L1 L2 t : rational t -> 0 <= t <= 1 ->
  (forall k, (1 <= k <= K)%Z -> rational (m k) /\ t * m1 k + (1 - t) * m2 k <= m k <= 1) ->
  achievable K m1 w L1 -> achievable K m2 w L2 -> achievable K m w (t * L1 + (1 - t) * L2).
Proof.
  intros ? ? room [s1 <-] [s2 <-]. destruct (real_sizes s1) as [? _], (real_sizes s2) as [? _].
  destruct (common_denominator ([t / files s1; (1 - t) / files s2] ++ map m (range 1 K)) (fun x => x))
    as (N & positive & whole).
  { intros x [<-|[<-|(k & <- & ?%in_range)%in_map_iff]]; [auto with shares.. | now apply room]. }
  specialize (whole 1%Z Z.lt_0_1). rewrite Z.mul_1_l in whole. pose proof (IZR_lt _ _ positive).
  destruct (whole (t / files s1)) as [c1 is1], (whole ((1 - t) / files s2)) as [c2 is2]; simpl; auto.
  assert (c1 * files s1 = t * N /\ c2 * files s2 = (1 - t) * N) as [part1 part2]
    by (rewrite <- is1, <- is2; split; field; lra).
  replace (_ + _) with ((c1 * files s1 * load s1 + c2 * files s2 * load s2) / N)
    by (rewrite part1, part2; field; lra).
  apply side_by_side.
  - repeat split; [apply le_IZR; nra.. | easy | apply eq_IZR; rewrite plus_IZR, !mult_IZR; lra].
  - intros k node. destruct (room k node) as (_ & ? & ?). rewrite part1, part2.
    repeat split; [nra | easy | apply whole, in_or_app; right; now apply in_map, in_range].
Qed.

Lemma mapped_share_range {K m w} (s : scheme K m w) k : (1 <= k <= K)%Z -> rational (m k) /\ m k <= 1.
Proof.
  intros size%(mapped_size _ _ _ s). destruct (real_sizes s) as [positive _]. split.
  - destruct (card_whole (files s) (mapped s k)) as [n is].
    replace (m k) with (n / files s) by (rewrite <- is, size; field; lra). apply rational_quotient.
  - enough (m k * files s <= files s * 1) by nra.
    rewrite <- size, card_total, <- total_range_const by (apply le_IZR; lra).
    apply total_le. intros n _. destruct (mapped s k n); simpl; lra.
Qed.

Corollary mix_exactly K m1 m2 w L1 L2 t : rational t -> 0 <= t <= 1 ->
  achievable K m1 w L1 -> achievable K m2 w L2 ->
  achievable K (fun k => t * m1 k + (1 - t) * m2 k) w (t * L1 + (1 - t) * L2).
Proof.
  intros ? ? first second. apply (mix K m1 m2); try easy. destruct first as [s1 _], second as [s2 _].
  intros k node. destruct (mapped_share_range s1 k node), (mapped_share_range s2 k node).
  split; [auto with shares | nra].
Qed.
