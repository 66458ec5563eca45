(** The length T of a value makes no difference to the load.

    Take a scheme, with any code, for Q functions and values of T0 bits. To serve values of T bits,
    take T0 blocks of Q functions. Bit t of the values of the T0 functions at one place in their
    blocks makes up a value of T0 bits. Run the scheme on those, once for each t. *)

From Coq Require Import Bool List Reals Lra Lia FunctionalExtensionality.
From Hetcdc Require Import Model Sums Infimum Totals WholeShares XorDelivery Signals MappingMore.
Import ListNotations.
Open Scope R_scope.

Section Slices.
Context {K : Z} {m w : Z -> R} (s : scheme K m w) (T : Z) (some_bits : (0 < T)%Z).
Notation N := (files s).
Notation Q := (functions s).
Notation T0 := (value_bits s).

Let positive := sizes_positive _ _ _ s.
Let alike (k : Z) := same_on N (T0 * Q) T (mapped s k).

(** The values on which the scheme runs for bit t. *)
Let slice (t : Z) (v : values) : values := fun q n t0 => v ((t0 - 1) * Q + q)%Z n t.

Let bit_sent (t j : Z) (b : nat) : bit := fun v => nth b (broadcast s j (slice t v)) false.

Let signals : list signal :=
  flat_map (fun '(t, j) => map (fun b => (j, bit_sent t j b)) (seq 0 (Z.to_nat (message_bits s j))))
    (list_prod (range 1 T) (range 1 K)).

Lemma same_local_values k t x y : (1 <= t <= T)%Z -> alike k x y ->
  local_values s k (slice t x) = local_values s k (slice t y).
Proof.
  intros ? same. extensionality q. extensionality n. extensionality t0. unfold local_values, known.
  destruct (_ && _) eqn:inside; [|easy]. rewrite !andb_true_iff, !in_upto in inside.
  destruct inside as [[[? ?] ?] ?]. apply same; [red; nia | easy].
Qed.

Lemma signals_are_known x : In x signals -> (1 <= fst x <= K)%Z /\ knows alike (fst x) (snd x).
Proof.
  intros ([t j] & [?%in_range ?%in_range]%in_prod_iff & (b & <- & _)%in_map_iff)%in_flat_map.
  split; [easy|]. intros x y ?. simpl. unfold bit_sent, broadcast.
  now rewrite (same_local_values j t x y).
Qed.

Lemma same_broadcasts t j x y : (1 <= t <= T)%Z -> (1 <= j <= K)%Z ->
  (forall z, In z signals -> snd z x = snd z y) ->
  broadcast s j (slice t x) = broadcast s j (slice t y).
Proof.
  intros ? node same. pose proof (fun v => broadcast_length _ _ _ s j v node) as size.
  apply (nth_ext _ _ false false); [apply Nat2Z.inj; now rewrite !size|]. intros b ?.
  apply (same (j, bit_sent t j b)), in_flat_map. exists (t, j). rewrite in_prod_iff, !in_range.
  split; [easy|]. apply (in_map (fun b => (j, bit_sent t j b))), in_seq.
  rewrite <- (size (slice t x)). lia.
Qed.

Lemma values_are_learnt k q n t :
  (1 <= k <= K)%Z -> place_of Q q ∈ reduced s k -> in_bounds N (T0 * Q) T q n t ->
  learns alike signals k (fun v => v q n t).
Proof.
  intros ? ? (? & ? & ?) x y ? ?. destruct (block_and_place Q T0 q) as (? & ? & parts); try easy.
  assert (in_slice : forall v : values, v q n t = slice t v (place_of Q q) n (block_of Q q + 1)%Z).
  { intro v. unfold slice. f_equal. lia. }
  rewrite (in_slice x), (in_slice y).
  rewrite <- (decodes _ _ _ s k (slice t x)), <- (decodes _ _ _ s k (slice t y)) by (easy || lia).
  f_equal; [now apply same_local_values|]. apply map_ext_in. intros j ?%in_range.
  now apply same_broadcasts.
Qed.

Lemma signals_load : INR (length signals) / ((T0 * Q)%Z * N * T) = load s.
Proof.
  rewrite <- (Rmult_1_r (INR _)), <- total_const. unfold signals.
  rewrite total_flat_map, total_pairs.
  rewrite (total_ext _ _ (fun _ => Sum (j from 1 to K, message_bits s j))).
  - rewrite total_range_const, mult_IZR by lia.
    pose proof (real_sizes s). pose proof (IZR_lt _ _ some_bits). unfold load. field. lra.
  - intros t _. rewrite sum_total. apply total_ext. intros j node%in_range.
    rewrite total_const, map_length, seq_length, INR_IZR_INZ, Z2Nat.id; [ring|].
    rewrite <- (broadcast_length _ _ _ s j (fun _ _ _ => false) node). lia.
Qed.

Lemma share_is_at_most_one k : (1 <= k <= K)%Z -> m k <= 1.
Proof.
  intro node. pose proof (real_sizes s). enough (m k * N <= N * 1) by nra.
  rewrite <- (mapped_size _ _ _ s k node), card_total, <- total_range_const by lia.
  apply total_le. intros n _. destruct (mapped s k n); simpl; lra.
Qed.

Theorem with_value_bits :
  exists twin : scheme K m w, value_bits twin = T /\ files twin = N /\ load twin = load s.
Proof.
  rewrite <- signals_load.
  destruct (choose_each 1%Z (fun q => unique (fun k => (1 <= k <= K)%Z /\ q ∈ reduced s k))
    (range 1 Q)) as [reducer reduces]; [intros q ?%in_range; now apply reduced_once|].
  assert (places : forall q, (1 <= q <= T0 * Q)%Z -> In (place_of Q q) (range 1 Q)).
  { intros q ?. now apply in_range, (block_and_place Q T0 q). }
  apply (sized_scheme_of_signals K _ _ _ m w (mapped s) (fun q => reducer (place_of Q q))); [nia|..].
  - intros k node. rewrite <- (mapped_size _ _ _ s k node).
    auto using Rle_refl, share_is_at_most_one, card_whole.
  - intros q ?%places. now apply reduces.
  - intros k node. rewrite mult_IZR.
    replace (w k * (T0 * Q)) with (T0 * card Q (reduced s k)) by (rewrite reduced_size by easy; ring).
    rewrite <- card_of_blocks, card_count by lia. apply total_ext.
    intros q [[_ ?] only]%in_range%places%reduces. apply one_if_iff. split; [now intros <- | auto].
  - apply signals_are_known.
  - intros q n t bounds. destruct (reduces _ (places q (proj1 bounds))) as [[] _].
    now apply values_are_learnt.
Qed.
End Slices.
