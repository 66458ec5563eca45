(** The model of F. Xu and M. Tao, "Heterogeneous Coded Distributed Computing: Joint Design of File
    Allocation and Function Assignment", Section II: a scheme, its load, and the least load.

    This file and Main.v are all that has to be read. It loads only Coq's standard library.

    It settles two things that the paper leaves open. A scheme must decode whatever the values are,
    so nothing is assumed of their distribution. And L* is an infimum.

    Two other choices change nothing, as Main.v shows. A scheme chooses T, which the paper fixes:
    see [any_T_will_do]. A node maps exactly m_k N files, and not fewer: see [mapping_more]. *)

From Coq Require Import Bool List Reals Classical.
Open Scope R_scope.

(** * Numbers, sums and sets

    Nodes, files, functions and bits are numbered from 1 by integers, of type [Z]. An integer stands
    for a real number wherever one is due. *)

Coercion IZR : Z >-> R.

Definition rational (x : R) : Prop := exists a b : Z, (0 < b)%Z /\ x = a / b.

(** The list low, low + 1, ..., high, which is empty if high < low. *)
Fixpoint numbers (low : Z) (count : nat) : list Z :=
  match count with O => nil | S rest => low :: numbers (low + 1) rest end.
Definition range (low high : Z) : list Z := numbers low (Z.to_nat (high - low + 1)).

Definition sum (low high : Z) (f : Z -> R) : R := fold_left (fun x k => x + f k) (range low high) 0.
Notation "'Sum' ( k 'from' low 'to' high , a )" := (sum low high (fun k => a%R)) (k name) : R_scope.

(** A set says of each number whether it is a member. [upto n] is the paper's [n] = {1, ..., n}. *)
Definition set : Type := Z -> bool.
Notation "x ∈ A" := ((A : set) x = true) (at level 70, only parsing).
Definition upto (n : Z) : set := fun x => (1 <=? x)%Z && (x <=? n)%Z.

(** The number of members of A, among 1, ..., n. *)
Definition card (n : Z) (A : set) : R := Sum (x from 1 to n, if A x then 1 else 0).

(** * Schemes *)

(** All the intermediate values: [v q n t] is bit t of the value of function q on file n. *)
Definition values : Type := Z -> Z -> Z -> bool.

(** What is known of Q x N values of T bits to a node that maps the files M. All else reads as 0. *)
Definition known (Q N T : Z) (M : set) (v : values) : values :=
  fun q n t => if upto Q q && upto N n && upto T t && M n then v q n t else false.

(** A scheme for K nodes, of which node k maps the share [m k] of the files and reduces the share
    [w k] of the functions. It may choose N, Q and T, and any code, linear or not. The Map and
    Reduce functions do not appear: the scheme must work whatever the values are. *)
Record scheme (K : Z) (m w : Z -> R) : Type := {
  files : Z;                                  (* N *)
  functions : Z;                              (* Q *)
  value_bits : Z;                             (* T *)
  sizes_positive : (0 < files /\ 0 < functions /\ 0 < value_bits)%Z;

  (** Map phase. Node k maps exactly m_k N files, and is assigned exactly w_k Q functions. *)
  mapped : Z -> set;                          (* the set M_k *)
  reduced : Z -> set;                         (* the set W_k *)
  mapped_size : forall k, (1 <= k <= K)%Z -> card files (mapped k) = m k * files;
  reduced_size : forall k, (1 <= k <= K)%Z -> card functions (reduced k) = w k * functions;
  reduced_once : forall q, (1 <= q <= functions)%Z -> exists! k, (1 <= k <= K)%Z /\ q ∈ reduced k;
  local_values (k : Z) (v : values) := known functions files value_bits (mapped k) v;

  (** Shuffle phase. Node k broadcasts X_k: a function of its own values, of a fixed length. *)
  encode : Z -> values -> list bool;          (* psi_k *)
  message_bits : Z -> Z;                      (* ell_k *)
  broadcast (k : Z) (v : values) := encode k (local_values k v);
  broadcast_length : forall k v, (1 <= k <= K)%Z ->
    Z.of_nat (length (broadcast k v)) = message_bits k;

  (** Reduce phase. From its own values and X_1, ..., X_K, node k gets its functions' values. *)
  decode : Z -> values -> list (list bool) -> values;
  decodes : forall k v q n t, (1 <= k <= K)%Z -> q ∈ reduced k ->
    (1 <= q <= functions)%Z -> (1 <= n <= files)%Z -> (1 <= t <= value_bits)%Z ->
    decode k (local_values k v) (map (fun j => broadcast j v) (range 1 K)) q n t = v q n t
}.
Arguments files {K m w}.  Arguments functions {K m w}.  Arguments value_bits {K m w}.
Arguments mapped {K m w}.  Arguments reduced {K m w}.  Arguments local_values {K m w}.
Arguments encode {K m w}.  Arguments message_bits {K m w}.  Arguments broadcast {K m w}.
Arguments decode {K m w}.

(** The communication load: all the bits that are broadcast, over QNT. *)
Definition load {K m w} (s : scheme K m w) : R :=
  Sum (k from 1 to K, message_bits s k) / (functions s * files s * value_bits s).

Definition achievable (K : Z) (m w : Z -> R) (L : R) : Prop := exists s : scheme K m w, load s = L.

(** * The least load

    L* is the infimum of the loads of all schemes: the supremum of their lower bounds. The paper
    calls it a minimum, but does not show that a scheme attains it. With no scheme it would be 0. *)

Definition lower_bound (K : Z) (m w : Z -> R) (b : R) : Prop :=
  b = 0 \/ inhabited (scheme K m w) /\ forall s : scheme K m w, b <= load s.

Lemma lower_bounds_are_bounded K m w : bound (lower_bound K m w).
Proof.
  destruct (classic (inhabited (scheme K m w))) as [[s]|none].
  - exists (Rmax 0 (load s)). intros b [->|[_ low]]; apply Rmax_Rle; auto with real.
  - exists 0. intros b [->|[some _]]; [apply Rle_refl | contradiction].
Qed.

Definition L_star (K : Z) (m w : Z -> R) : R :=
  proj1_sig (completeness _ (lower_bounds_are_bounded K m w) (ex_intro _ 0 (or_introl eq_refl))).
