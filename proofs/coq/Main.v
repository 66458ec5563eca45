(** The definitions and main results of Xu and Tao's paper, and some sharper ones, as statements
    about the schemes of Model.v. Numbers in brackets are the paper's equations.

    A statement is a name of type [Prop], with no parameter. MainProofs.v proves each under the same
    name. To check that, ask Coq for the list of them, as [make] and the short script in docs/coq.md
    do. This file loads only Model.v and Coq's standard library. *)

From Coq Require Import List Reals.
From Hetcdc Require Import Model.
Open Scope R_scope.

Definition product (low high : Z) (f : Z -> R) : R :=
  fold_left (fun x k => x * f k) (range low high) 1.
Notation "'Product' ( k 'from' low 'to' high , a )" := (product low high (fun k => a%R)) (k name).

(** The multiplicative gap between two loads is within c. Coq's L / 0 is ruled out. *)
Definition gap_within (c L L' : R) : Prop := 0 < L' /\ L / L' <= c.
Definition gap_below (c L L' : R) : Prop := 0 < L' /\ L / L' < c.

(** * What Section II asks of m and w

    Both are rational, since m_k = M_k / N and w_k = W_k / Q. It follows that K >= 2. *)

Record cluster (K : Z) (m : Z -> R) : Prop := {
  loads_in_range : forall k, (1 <= k <= K)%Z -> rational (m k) /\ 0 <= m k < 1;
  loads_ascend : forall j k, (1 <= j <= k)%Z -> (k <= K)%Z -> m j <= m k;
  loads_cover : 1 <= Sum (k from 1 to K, m k)
}.

Record assignment (K : Z) (w : Z -> R) : Prop := {
  shares_in_range : forall k, (1 <= k <= K)%Z -> rational (w k) /\ 0 <= w k;
  shares_add_up : Sum (k from 1 to K, w k) = 1
}.

(** * The paper's definitions *)

Section Definitions.
  Variables (K : Z) (m : Z -> R).

  Definition total_load : R := Sum (k from 1 to K, m k).
  Definition mean_load : R := total_load / K.

  (** (7), (8). Each node in turn takes an equal part of the files that are left, or its whole load
      if that is less. The fold adds up l_1, ..., l_(k-1). *)
  Definition next_batch (k : Z) (taken : R) : R := Rmin (m k) ((1 - taken) / (K - k + 1)).
  Definition l (k : Z) : R :=
    next_batch k (fold_left (fun taken i => taken + next_batch i taken) (range 1 (k - 1)) 0).

  (** (16). The last node that its batch fills, or 0 if there is none, as in Section IV-D. *)
  Definition r : Z :=
    fold_left (fun before (k : Z) =>
      if Rle_dec ((K - k + 1) * m k + Sum (i from 1 to k - 1, l i)) 1 then k else before)
      (range 1 K) 0%Z.

  Definition xi : R := Sum (k from 1 to r, m k).
  Definition P (k : Z) : R := (m k - l k) / (1 - l k).

  (** s_1, ..., s_(K-r) are the nodes after r, by descending w (1 - P) / P, ties in any order. *)
  Definition is_order (w : Z -> R) (s : Z -> Z) : Prop :=
    (forall i, (1 <= i <= K - r)%Z -> (r + 1 <= s i <= K)%Z) /\
    (forall i j, (1 <= i < j)%Z -> (j <= K - r)%Z ->
      s i <> s j /\ w (s j) * (1 - P (s j)) / P (s j) <= w (s i) * (1 - P (s i)) / P (s i)).

  (** (15) *)
  Definition L_A (w : Z -> R) (s : Z -> Z) : R :=
    Sum (k from 1 to r, w k * (1 - m k))
    + Sum (k from 1 to K - r,
        w (s k) * Product (i from 1 to k, 1 - P (s i))
        * (xi + (K - r - k) * ((1 - xi) / (K - r))
           + (1 - xi) / (K - r) * Sum (i from 1 to k - 1, 1 / (1 - P (s i))))).

  (** (19), (20). The computation-aware assignment, and its load. *)
  Definition w_Com (k : Z) : R := m k / total_load.
  Definition L_Com : R :=
    Sum (k from 1 to r, m k / total_load * (1 - m k))
    + Sum (k from r + 1 to K,
        m k / total_load * Product (i from r + 1 to k, 1 - P i)
        * (xi + (K - k) * ((1 - xi) / (K - r))
           + (1 - xi) / (K - r) * Sum (i from r + 1 to k - 1, 1 / (1 - P i)))).

  (** Shares in proportion to P / (1 - P) for the nodes t, ..., K, and none for the others. *)
  Definition w_from (t k : Z) : R :=
    if (k <? t)%Z then 0 else P k / (1 - P k) / Sum (i from t to K, P i / (1 - P i)).

  (** (21), (22). The shuffle-aware assignment, and its load. *)
  Definition w_Shu : Z -> R := w_from (r + 1).
  Definition L_Shu : R :=
    1 / Sum (k from r + 1 to K, P k / (1 - P k))
    * (1 - xi * Product (k from r + 1 to K, 1 - P k)
       - (1 - xi) / (K - r) * Product (k from r + 1 to K, 1 - P k)
         * Sum (k from r + 1 to K, 1 / (1 - P k))).

  (** Section IV-C. The least load of K equal nodes with the same mean load, and even shares. *)
  Definition L_star_Hom : R := L_star K (fun _ => mean_load) (fun _ => 1 / K).

  (** (10). The share of the files that node k has in its batch, and just the nodes Psi also map. *)
  Definition sub_batch (k : Z) (Psi : set) : R :=
    l k * Product (i from 1 to K, if (i =? k)%Z then 1 else if Psi i then P i else 1 - P i).

  (** Section IV-D. The estimate of N. *)
  Definition files_estimate : R :=
    let rarer k := Rmin (P k) (1 - P k) in
    if (0 <? r)%Z then 1 / (l 1 * Product (k from r + 1 to K, rarer k))
    else K * fold_left Rmax (map rarer (range 1 K)) 0 / Product (k from 1 to K, rarer k).

  (** (23). The bound that one set of nodes gives. L_Lower is the greatest of these. *)
  Definition cut_set (w : Z -> R) (T : set) : R :=
    (1 - Sum (k from 1 to K, if T k then m k else 0)) * Sum (k from 1 to K, if T k then w k else 0).
  Definition is_L_Lower (w : Z -> R) (L : R) : Prop :=
    (exists T, cut_set w T = L) /\ forall T, cut_set w T <= L.

  (** Appendix C. Node k's term of (39) is cut in two, at the last + of its square bracket. *)
  Definition front_half (k : Z) : R :=
    w_Com k * Product (i from r + 1 to k, 1 - P i) * (xi + (K - k) * ((1 - xi) / (K - r))).
  Definition back_half (k : Z) : R :=
    w_Com k * Product (i from r + 1 to k, 1 - P i)
    * ((1 - xi) / (K - r) * Sum (i from r + 1 to k - 1, 1 / (1 - P i))).

  (** The paper's q: the last node after r with m_q < 0.2, or r if there is none. *)
  Definition last_light : Z :=
    fold_left (fun before k => if Rlt_dec (m k) (1 / 5) then k else before) (range (r + 1) K) r.

  (** After (47). The first is 0 if q = r. The second is taken to be 0 if there is no node q + 1. *)
  Definition L_A2_1 : R := let q := last_light in
    Sum (k from r + 1 to q - 1, front_half k + back_half k) + back_half q.
  Definition L_A2_2 : R := let q := last_light in
    if (q <? K)%Z then Sum (k from q + 2 to K, front_half k + back_half k) + front_half (q + 1)
    else 0.
End Definitions.

(** * Achievable loads *)

Definition theorem_1 : Prop := forall K m w, cluster K m -> assignment K w ->
  (exists s, is_order K m w s) /\
  forall s, is_order K m w s -> achievable K m w (L_A K m w s).

(** Section II fixes T, and lets only N and Q be large. *)
Definition theorem_1_for_every_T : Prop := forall K m w s (T : Z),
  cluster K m -> assignment K w -> is_order K m w s -> (0 < T)%Z ->
  exists built : scheme K m w, value_bits built = T /\ load built = L_A K m w s.

(** Any scheme has a twin for any other T. So [achievable] and L* are the same if T is fixed. *)
Definition any_T_will_do : Prop := forall K m w (s : scheme K m w) (T : Z), (0 < T)%Z ->
  exists twin : scheme K m w, value_bits twin = T /\ files twin = files s /\ load twin = load s.

Definition theorem_2 : Prop := forall K m, cluster K m ->
  assignment K (w_Com K m) /\ achievable K m (w_Com K m) (L_Com K m) /\
  forall s, is_order K m (w_Com K m) s -> L_A K m (w_Com K m) s = L_Com K m.

Definition theorem_3 : Prop := forall K m, cluster K m -> 1 < total_load K m ->
  assignment K (w_Shu K m) /\ achievable K m (w_Shu K m) (L_Shu K m) /\
  forall s, is_order K m (w_Shu K m) s -> L_A K m (w_Shu K m) s = L_Shu K m.

(** (17), (18). K nodes, each with the load mu and the share 1 / K. *)
Definition remark_1 : Prop := forall (K : Z) (mu : R) s,
  let m := fun _ : Z => mu in let w := fun _ : Z => 1 / K in
  cluster K m -> is_order K m w s ->
  let L := L_A K m w s in let x := (1 - mu) / (1 - 1 / K) in
  achievable K m w L /\
  (mu = 1 / K -> L = (K - 1) / K /\ L = L_star K m w) /\
  (mu > 1 / K ->
    L = 1 / K * x * ((1 - x ^ Z.to_nat (K - 1)) / (1 - x)) /\ L <= (1 - mu) / (K * mu - 1)) /\
  (forall t : Z, (2 <= t)%Z -> K * mu = t ->
    gap_within (t / (t - 1)) L (L_star K m w) /\ t / (t - 1) <= 2).

(** * The least load *)

Definition least_load_at_most_paper : Prop := forall K m w s,
  cluster K m -> assignment K w -> is_order K m w s -> L_star K m w <= L_A K m w s.

(** (23). The bound holds for each set T of nodes, and so for the best. *)
Definition lemma_1 : Prop := forall K m w (T : set), cluster K m -> assignment K w ->
  L_star K m w >= (1 - Sum (k from 1 to K, if T k then m k else 0))
                  * Sum (k from 1 to K, if T k then w k else 0).

(** Li, Maddah-Ali, Yu and Avestimehr's optimum for equal nodes, which the paper cites:
    (1 - mu) / (K mu) where K mu is whole, and straight lines between. *)
Definition li_optimum : Prop := forall (K t : Z) (mu : R),
  cluster K (fun _ => mu) -> (1 <= t < K)%Z -> t <= K * mu <= t + 1 ->
  L_star K (fun _ => mu) (fun _ => 1 / K)
  = (t + 1 - K * mu) * ((1 - t / K) / t) + (K * mu - t) * ((1 - (t + 1) / K) / (t + 1)).

Definition corollary_1_with (c : R) : Prop := forall K m, cluster K m ->
  (mean_load K m < 55 / 100 -> gap_within c (L_Com K m) (L_star_Hom K m)) /\
  (mean_load K m >= 55 / 100 -> gap_within c (L_Shu K m) (L_star_Hom K m)).

Definition corollary_2_with (c : R) : Prop := forall K m, cluster K m ->
  gap_within c (L_Com K m) (L_star K m (w_Com K m)).

Definition corollary_1 : Prop := corollary_1_with 115.
Definition corollary_2 : Prop := corollary_2_with (16 + 70 * exp 1).

(** Appendix A shows a strict inequality. *)
Definition corollary_1_below (c : R) : Prop := forall K m, cluster K m ->
  (mean_load K m < 55 / 100 -> gap_below c (L_Com K m) (L_star_Hom K m)) /\
  (mean_load K m >= 55 / 100 -> gap_below c (L_Shu K m) (L_star_Hom K m)).
Definition corollary_1_below_115 : Prop := corollary_1_below 115.

(** Appendix C shows Corollary 2 against the bound of Lemma 1, which Appendix A then uses. *)
Definition gap_to_L_Lower (c : R) : Prop := forall K m, cluster K m ->
  exists L_Lower, is_L_Lower K m (w_Com K m) L_Lower /\
  gap_within c (L_Com K m) L_Lower /\ L_Lower <= L_star K m (w_Com K m).
Definition corollary_2_by_L_Lower : Prop := gap_to_L_Lower (16 + 70 * exp 1).

(** The paper's second inequality has L_A2_1 by a misprint. *)
Definition lemma_2 : Prop := forall K m, cluster K m -> (r K m <= K - 2)%Z ->
  exists L_Lower, is_L_Lower K m (w_Com K m) L_Lower /\
  gap_within (20 * exp 1) (L_A2_1 K m) L_Lower /\ gap_within (50 * exp 1) (L_A2_2 K m) L_Lower.

(** * Beyond the paper *)

Definition corollary_1_with_29_9 : Prop := corollary_1_with (29 / 9).
Definition corollary_1_below_29_9 : Prop := corollary_1_below (29 / 9).
Definition corollary_2_with_3 : Prop := corollary_2_with 3.

Definition computation_aware_gap : Prop := forall K m, cluster K m ->
  gap_within (1 + 1 / (1 - mean_load K m)) (L_Com K m) (L_star_Hom K m).

Definition shuffle_aware_gap : Prop := forall K m, cluster K m -> 1 < total_load K m ->
  gap_within 2 (L_Shu K m) (L_star_Hom K m).

Definition within_8_of_L_Lower : Prop := gap_to_L_Lower 8.

(** The assignment for which (15) is least is the shuffle-aware rule on some of the strongest nodes.
    If no file is mapped twice, it gives every function to node K. *)
Definition minimises_L_A (K : Z) (m best : Z -> R) : Prop :=
  assignment K best /\ forall w s s', assignment K w ->
  is_order K m best s -> is_order K m w s' -> L_A K m best s <= L_A K m w s'.

Definition optimal_assignment : Prop := forall K m, cluster K m ->
  (total_load K m > 1 -> exists t, (r K m + 1 <= t <= K)%Z /\ minimises_L_A K m (w_from K m t)) /\
  (total_load K m = 1 -> minimises_L_A K m (fun k => if (k =? K)%Z then 1 else 0)).

(** The value of that least load: the least [L_from t], or 1 - m_K if no file is mapped twice. *)
Definition L_from (K : Z) (m : Z -> R) (t : Z) : R :=
  let X := Sum (k from t to K, P K m k / (1 - P K m k)) in
  (1 - (1 + (1 - xi K m) / (K - r K m) * X) * Product (k from t to K, 1 - P K m k)) / X.
Definition minimises_L_A_at (K : Z) (m best : Z -> R) (L : R) : Prop :=
  minimises_L_A K m best /\ forall s, is_order K m best s -> L_A K m best s = L.

Definition optimal_load : Prop := forall K m, cluster K m ->
  (total_load K m > 1 -> exists t, (r K m + 1 <= t <= K)%Z /\
    minimises_L_A_at K m (w_from K m t) (L_from K m t) /\
    forall t', (r K m + 1 <= t' <= K)%Z -> L_from K m t <= L_from K m t') /\
  (total_load K m = 1 -> minimises_L_A_at K m (fun k => if (k =? K)%Z then 1 else 0) (1 - m K)).

(** The least N. With b_k the denominator of P_k, and d_k that of l_k b_k / (b_1 ... b_K), every
    sub-batch is a whole number of files just when N is a multiple of lcm (d_1, ..., d_K). *)
Definition whole (x : R) : Prop := exists n : Z, x = n.
Definition is_denominator (d : Z) (x : R) : Prop :=
  (0 < d)%Z /\ forall n : Z, whole (n * x) <-> (d | n)%Z.

Definition least_files : Prop := forall K m, cluster K m -> exists b d : Z -> Z,
  (forall k, (1 <= k <= K)%Z ->
    is_denominator (b k) (P K m k) /\
    is_denominator (d k) (l K m k * b k / Product (i from 1 to K, b i))) /\
  forall N : Z,
    (forall k (Psi : set), (1 <= k <= K)%Z -> whole (N * sub_batch K m k Psi)) <->
    (fold_right Z.lcm 1 (map d (range 1 K)) | N)%Z.

(** Any such N is a multiple of the paper's estimate, which is defined only if m_1 > 0. *)
Definition files_estimate_divides : Prop := forall K m (N : Z), cluster K m -> 0 < m 1%Z ->
  (forall k (Psi : set), (1 <= k <= K)%Z -> whole (N * sub_batch K m k Psi)) ->
  exists times : Z, times * files_estimate K m = N.

(** Any such N is enough for a scheme with the load (15). Q and T are then chosen to fit. *)
Definition least_files_suffice : Prop := forall K m w s (N : Z),
  cluster K m -> assignment K w -> is_order K m w s -> (0 < N)%Z ->
  (forall k (Psi : set), (1 <= k <= K)%Z -> whole (N * sub_batch K m k Psi)) ->
  exists built : scheme K m w, files built = N /\ load built = L_A K m w s.

(** * The least load as a function of m

    [covers] asks less than [cluster]: the nodes may come in any order, and may map every file. *)

Definition covers (K : Z) (m : Z -> R) : Prop :=
  (forall k, (1 <= k <= K)%Z -> rational (m k) /\ 0 <= m k <= 1) /\ 1 <= total_load K m.

Definition least_load_is_convex : Prop := forall K m m' w t,
  covers K m -> covers K m' -> assignment K w -> rational t -> 0 <= t <= 1 ->
  L_star K (fun k => t * m k + (1 - t) * m' k) w <= t * L_star K m w + (1 - t) * L_star K m' w.

(** With even shares, unequal nodes never do better than equal ones with the same total. *)
Definition equal_nodes_are_best : Prop := forall K m, cluster K m ->
  L_star_Hom K m <= L_star K m (fun _ => 1 / K).

(** With even shares and ascending m, L* is the greatest of some linear forms in the total S and the
    two least loads, and a scheme attains it. *)
Definition greatest_of (K : Z) (forms : R -> R -> R -> list R) : Prop := forall m,
  covers K m -> (forall k, (1 <= k < K)%Z -> m k <= m (k + 1)%Z) ->
  let L := L_star K m (fun _ => 1 / K) in
  let values := forms (total_load K m) (m 1%Z) (m 2%Z) in
  In L values /\ Forall (fun value => value <= L) values /\ achievable K m (fun _ => 1 / K) L.

Definition two_node_formula : Prop := greatest_of 2 (fun S m1 m2 => 1 - S / 2 :: nil).

(** Kiamari, Wang and Avestimehr's optimum. *)
Definition three_node_formula : Prop := greatest_of 3 (fun S m1 m2 =>
  7 / 6 - S / 2 ::
  1 / 2 - S / 6 ::
  1 - S / 3 - m1 / 3 ::
  1 / 3 - m1 / 3 :: nil).

Definition four_node_formula : Prop := greatest_of 4 (fun S m1 m2 =>
  5 / 4 - S / 2 ::
  7 / 12 - S / 6 ::
  1 / 3 - S / 12 ::
  9 / 8 - 3 * S / 8 - 3 * m1 / 8 ::
  5 / 8 - S / 8 - 3 * m1 / 8 ::
  1 / 4 - m1 / 4 ::
  1 - S / 4 - m1 / 2 - m2 / 4 ::
  1 / 2 - m1 / 2 - m2 / 4 ::
  13 / 24 - S / 8 - m1 / 8 ::
  1 / 2 - S / 12 - m1 / 6 - m2 / 12 :: nil).

(** * Guards: the definitions are neither empty nor too generous *)

(** The example of Section III-A is admitted, and a scheme has the load that the paper finds. *)
Definition paper_example : Prop :=
  let entry (entries : list R) (k : Z) := nth (Z.to_nat (k - 1)) entries 0 in
  let m := entry (1 / 5 :: 1 / 3 :: 1 / 3 :: 1 / 2 :: nil) in
  let w := entry (1 / 8 :: 1 / 4 :: 1 / 6 :: 11 / 24 :: nil) in
  cluster 4 m /\ assignment 4 w /\ achievable 4 m w (4171 / 7260).

(** The formula (15), as written above, gives that load too. Only node 1 is LowCL. *)
Definition paper_example_by_15 : Prop :=
  let entry (entries : list R) (k : Z) := nth (Z.to_nat (k - 1)) entries 0 in
  let m := entry (1 / 5 :: 1 / 3 :: 1 / 3 :: 1 / 2 :: nil) in
  let w := entry (1 / 8 :: 1 / 4 :: 1 / 6 :: 11 / 24 :: nil) in
  r 4 m = 1%Z /\ is_order 4 m w (fun i => i + 1)%Z /\
  forall s, is_order 4 m w s -> L_A 4 m w s = 4171 / 7260.

Definition a_scheme_exists : Prop := forall K m w, cluster K m -> assignment K w ->
  inhabited (scheme K m w).

Definition L_star_is_the_infimum : Prop := forall K m w, cluster K m -> assignment K w ->
  (forall s : scheme K m w, L_star K m w <= load s) /\
  (forall epsilon, 0 < epsilon -> exists s : scheme K m w, load s < L_star K m w + epsilon).

Definition L_star_is_positive : Prop := forall K m w, cluster K m -> assignment K w ->
  0 < L_star K m w.

(** Whatever a scheme achieves, another does in which the nodes map more. *)
Definition mapping_more : Prop := forall K m m' w L,
  (forall k, (1 <= k <= K)%Z -> rational (m' k) /\ m k <= m' k <= 1) ->
  achievable K m w L -> achievable K m' w L.

Definition silence_is_no_scheme : Prop := forall K m w, cluster K m -> assignment K w ->
  ~ exists s : scheme K m w, forall k v, (1 <= k <= K)%Z -> broadcast s k v = nil.

(** No message changes with the values of a file that its sender does not map. *)
Definition no_encoder_reads_another_file : Prop := forall K m w (s : scheme K m w) k v v',
  (forall q n t, n ∈ mapped s k -> v q n t = v' q n t) -> broadcast s k v = broadcast s k v'.
