(** A node that may map more files loses nothing. So it makes no difference whether a node maps
    exactly m_k N files, as in the paper, or at most that many.

    The larger m_k N must be whole. So the scheme, whatever its code, is run side by side on several
    blocks of N files, and then each node maps further files and ignores them. Mixing.v does both. *)

From Coq Require Import Reals Lra.
From Hetcdc Require Import Model WholeShares Mixing.
Open Scope R_scope.

Theorem mapping_more K m m' w L :
  (forall k, (1 <= k <= K)%Z -> rational (m' k) /\ m k <= m' k <= 1) ->
  achievable K m w L -> achievable K m' w L.
Proof.
  intros larger achieved. replace L with (1 * L + (1 - 1) * L) by ring.
  apply (mix K m m); [apply rational_whole | lra | | easy..].
  intros k []%larger. split; [easy | lra].
Qed.
