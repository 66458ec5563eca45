(** From one-bit signals to a scheme of Model.v.

    A node's message is the list of its signals. Its decoder answers with the bit of any values that
    fit what it has seen. A node that maps fewer than m_k N files maps more, and ignores them. *)

From Coq Require Import Bool List Reals Lra Lia FunctionalExtensionality.
From Hetcdc Require Import Model Sums Totals Subsets XorDelivery.
Import ListNotations.
Open Scope R_scope.

(** * Padding *)

Lemma card_whole n A : exists z : Z, card n A = z.
Proof. rewrite card_count, <- length_those, INR_IZR_INZ. eauto. Qed.

Lemma card_grows n A : (0 <= n)%Z -> card n A < n -> exists x, card n (add x A) = card n A + 1.
Proof.
  intros ? small. destruct (decide (exists x, In x (range 1 n) /\ x ∉ A)) as [(x & ? & new)|full].
  - exists x. rewrite !card_count, <- (total_at (range 1 n) (fun _ => 1) x), <- total_plus by auto.
    apply total_ext. intros y _. by_cases; try lra; exfalso; by_elements.
  - rewrite card_count, (total_ext _ _ (fun _ => 1)), total_range_const in small; [lra|easy|].
    intros x ?. apply one_if_true, not_false_is_true. eauto.
Qed.

Lemma pad n A (size : Z) : (0 <= n)%Z -> card n A <= size <= n ->
  exists B : set, card n B = size /\ forall x, x ∈ A -> x ∈ B.
Proof.
  intros ? [low high]. destruct (card_whole n A) as [z is]. rewrite is in low. apply le_IZR in low.
  revert high. pattern size. apply Zlt_lower_bound_ind with (z := z); [|easy]. clear size low.
  intros size IH low high. destruct (Z.eq_dec size z) as [->|]; [now exists A|].
  destruct (IH (size - 1)%Z) as (B & smaller & more); [lia | rewrite minus_IZR; lra |].
  rewrite minus_IZR in smaller. destruct (card_grows n B) as [x grown]; [easy | lra |].
  exists (add x B). split; [lra|]. intros y ?. by_elements.
Qed.

(** * The scheme *)

(** Some scheme on N files has the load L. *)
Definition achievable_on (N K : Z) (m w : Z -> R) (L : R) : Prop :=
  exists s : scheme K m w, files s = N /\ load s = L.

Lemma on_some_files N K m w L : achievable_on N K m w L -> achievable K m w L.
Proof. intros (s & _ & ?). now exists s. Qed.

Section Build.
Variables (K N Q T : Z) (m w : Z -> R).

Definition in_bounds (q n t : Z) : Prop := (1 <= q <= Q /\ 1 <= n <= N /\ 1 <= t <= T)%Z.

Definition same_on (M : set) (x y : values) : Prop :=
  forall q n t, in_bounds q n t -> n ∈ M -> x q n t = y q n t.

Lemma same_on_known M v : same_on M (known Q N T M v) v.
Proof.
  intros q n t bounds inside. unfold known, upto, in_bounds in *. rewrite inside.
  now replace (_ && true) with true by lia.
Qed.

Variables (maps : Z -> set) (reducer : Z -> Z) (signals : list signal).
Notation alike := (fun k => same_on (maps k)).

Hypothesis positive : (0 < N /\ 0 < Q /\ 0 < T)%Z.
Hypothesis room : forall k, (1 <= k <= K)%Z ->
  card N (maps k) <= m k * N /\ m k <= 1 /\ exists z : Z, m k * N = z.
Hypothesis reducer_is_node : forall q, (1 <= q <= Q)%Z -> (1 <= reducer q <= K)%Z.
Hypothesis reducer_share : forall k, (1 <= k <= K)%Z ->
  Total (q in range 1 Q, one_if (reducer q = k)) = w k * Q.
Hypothesis senders_know : forall s, In s signals ->
  (1 <= fst s <= K)%Z /\ knows alike (fst s) (snd s).
Hypothesis reducers_learn : forall q n t, in_bounds q n t ->
  learns alike signals (reducer q) (fun v => v q n t).

Let sent_by (k : Z) : list signal := those (fun s => fst s = k) signals.
Let encoder (k : Z) (v : values) : list bool := map (fun s : signal => snd s v) (sent_by k).

Section Padded.
Variable padded : Z -> set.
Hypothesis contains : forall k n, (1 <= k <= K)%Z -> n ∈ maps k -> n ∈ padded k.

Let own (k : Z) (v : values) : values := known Q N T (padded k) v.
Let heard (v : values) : list (list bool) := map (fun j => encoder j (own j v)) (range 1 K).

Definition decoder (k : Z) (seen : values) (messages : list (list bool)) : values := fun q n t =>
  if decide (exists v, own k v = seen /\ heard v = messages /\ v q n t = true) then true else false.

Lemma own_alike k v : (1 <= k <= K)%Z -> same_on (maps k) (own k v) v.
Proof. intros ? q n t ? ?. apply same_on_known; auto. Qed.

Lemma heard_signals x y s : heard x = heard y -> In s signals -> snd s x = snd s y.
Proof.
  intros same inside. destruct (senders_know s inside) as [is_node known].
  rewrite <- (known _ _ (own_alike _ x is_node)), <- (known _ _ (own_alike _ y is_node)).
  apply ext_in_map with (a := fst s) in same; [|now apply in_range].
  apply (ext_in_map same). now apply in_those.
Qed.

Lemma decoder_correct v q n t : in_bounds q n t ->
  decoder (reducer q) (own (reducer q) v) (heard v) q n t = v q n t.
Proof.
  intro bounds. unfold decoder. destruct (decide _) as [(x & same_own & same_heard & <-)|none].
  - apply (reducers_learn q n t bounds); auto using heard_signals.
    assert (1 <= reducer q <= K)%Z by apply reducer_is_node, bounds. intros q' n' t' ? ?.
    now rewrite <- (own_alike (reducer q) x), same_own, (own_alike (reducer q) v).
  - symmetry. apply not_true_is_false. intro. apply none. now exists v.
Qed.
End Padded.

Theorem sized_scheme_of_signals : exists s : scheme K m w,
  value_bits s = T /\ files s = N /\ load s = INR (length signals) / (Q * N * T).
Proof.
  destruct (choose_each empty (fun k B => card N B = m k * N /\ forall n, n ∈ maps k -> n ∈ B)
    (range 1 K)) as [padded pads].
  { intros k (? & ? & z & is)%in_range%room. rewrite is. apply pad; [lia|].
    assert (0 < N) by now apply IZR_lt. nra. }
  setoid_rewrite in_range in pads.
  unshelve eexists {| files := N; functions := Q; value_bits := T; mapped := padded;
    reduced := fun k q => (reducer q =? k)%Z; encode := encoder; decode := decoder padded;
    message_bits := fun k => Z.of_nat (length (sent_by k)) |}.
  - exact positive.
  - apply pads.
  - intros k ?. rewrite card_count, <- reducer_share by easy.
    apply total_ext. intros. apply one_if_iff, Z.eqb_eq.
  - intros q ?%reducer_is_node. exists (reducer q). split; lia.
  - intros. cbv beta zeta. unfold encoder. now rewrite map_length.
  - intros k v q n t _ <-%Z.eqb_eq ? ? ?. apply decoder_correct; [|easy].
    intros. now apply pads.
  - do 2 (split; [easy|]). unfold load. simpl. f_equal.
    rewrite sum_total, <- (Rmult_1_r (INR _)), <- total_const.
    rewrite <- (total_by_class signals (range 1 K) fst); auto.
    + apply total_ext. intros k _. unfold sent_by.
      rewrite <- INR_IZR_INZ, length_those, total_scale. symmetry. apply Rmult_1_r.
    + intros s ?. now apply in_range, senders_know.
Qed.

Corollary scheme_of_signals : achievable_on N K m w (INR (length signals) / (Q * N * T)).
Proof. destruct sized_scheme_of_signals as (s & _ & ?). now exists s. Qed.
End Build.
