(** The least load is convex in m, and depends only on the m and w of the nodes 1, ..., K. *)

From Coq Require Import Reals Lra.
From Hetcdc Require Import Model Infimum Mixing Uncoded Main.
Open Scope R_scope.

Lemma cluster_covers K m : cluster K m -> covers K m.
Proof. intros [loads _ cover]. split; [|easy]. intros k [? ?]%loads. split; [easy | lra]. Qed.

Lemma covers_has_scheme K m w : covers K m -> assignment K w -> inhabited (scheme K m w).
Proof.
  intros [loads cover] [shares whole]. destruct (uncoded_scheme K m w) as (L & [s _] & _); try easy.
  intros k node. now destruct (loads k node), (shares k node).
Qed.

Theorem least_load_is_convex : Main.least_load_is_convex.
Proof.
  intros K m m' w t ? ? ? ? ?. apply le_epsilon. intros epsilon positive.
  destruct (L_star_is_approached (K := K) (m := m) (w := w) epsilon) as [s ?]; auto using covers_has_scheme.
  destruct (L_star_is_approached (K := K) (m := m') (w := w) epsilon) as [s' ?]; auto using covers_has_scheme.
  apply Rle_trans with (t * load s + (1 - t) * load s'); [|nra].
  apply L_star_le_achievable, mix_exactly; try easy; now eexists.
Qed.

Lemma same_shares K m w m' w' : (forall k, (1 <= k <= K)%Z -> m k = m' k /\ w k = w' k) ->
  forall s : scheme K m w, exists s' : scheme K m' w', load s' = load s.
Proof.
  intros same s. unshelve eexists {| mapped := mapped s; reduced := reduced s;
    sizes_positive := sizes_positive _ _ _ s; reduced_once := reduced_once _ _ _ s;
    broadcast_length := broadcast_length _ _ _ s; decodes := decodes _ _ _ s |}; [| |reflexivity];
    intros k node; destruct (same k node) as [m_is w_is].
  - rewrite <- m_is. now apply mapped_size.
  - rewrite <- w_is. now apply reduced_size.
Qed.

Lemma same_least_load K m w m' w' : inhabited (scheme K m w) ->
  (forall k, (1 <= k <= K)%Z -> m k = m' k /\ w k = w' k) -> L_star K m w = L_star K m' w'.
Proof.
  intros [s] same. destruct (same_shares _ _ _ _ _ same s) as [s' _].
  apply Rle_antisym; apply le_L_star; try easy; intro; apply L_star_le_achievable, same_shares.
  - now intros k []%same.
  - easy.
Qed.
