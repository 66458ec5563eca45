(** The length T of a value makes no difference to the load.

    Take a scheme, with any code, for Q functions and values of T0 bits. To serve values of T bits,
    take T0 blocks of Q functions. Bit t of the values of the T0 functions at one place in their
    blocks makes up a value of T0 bits. Run the scheme on those, once for each t. *)

From Coq Require Import Bool List Reals Lra Lia.
From Hetcdc Require Import Model Sums Infimum Totals WholeShares XorDelivery Signals Mixing.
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

Let signals : list signal := copied_signals s (range 1 T) slice.

Lemma same_slices t k x y : In t (range 1 T) -> alike k x y ->
  same_on N Q T0 (mapped s k) (slice t x) (slice t y).
Proof. intros ?%in_range same q n t0 (? & ? & ?) ?. apply same; [red; nia | easy]. Qed.

Lemma signals_load : INR (length signals) / ((T0 * Q)%Z * N * T) = load s.
Proof.
  unfold signals. rewrite signal_count, range_length, INR_IZR_INZ, mult_IZR.
  replace (Z.of_nat _) with T by lia.
  pose proof (real_sizes s). pose proof (IZR_lt _ _ some_bits). field. lra.
Qed.

Theorem with_value_bits :
  exists twin : scheme K m w, value_bits twin = T /\ files twin = N /\ load twin = load s.
Proof.
  rewrite <- signals_load. destruct (scheme_assigns s) as (reducer & assigned & reduces).
  destruct (assigns_in_blocks K Q w reducer T0) as [is_node shares]; [lia | lia | easy |].
  apply (sized_scheme_of_signals K _ _ _ m w (mapped s) (fun q => reducer (place_of Q q)));
    [nia | | easy |..].
  - intros k node. rewrite <- (mapped_size _ _ _ s k node).
    split; [lra | split; [now apply (mapped_share_range s) | apply card_whole]].
  - intros k node. rewrite <- shares, card_count by easy.
    apply total_ext. intros. symmetry. apply one_if_iff, Z.eqb_eq.
  - apply signals_are_known, same_slices.
  - intros q' n t ((i & q & ? & ? & ->)%block_and_place & ? & ?); [|lia]. rewrite place_in_block by easy.
    replace (fun v : values => _) with (fun v => slice t v q n (i + 1)%Z)
      by (unfold slice; now rewrite Z.add_simpl_r).
    apply values_are_learnt; [exact same_slices | now apply in_range | now apply assigned | auto | red; lia].
Qed.
End Slices.
