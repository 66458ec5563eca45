(** The least load of two, three and four nodes with even w.

    No scheme is below any of the linear forms: that follows from the inequalities of RevealedNodes.v
    by linear arithmetic. MixedCorners.v has a scheme that is not above the greatest. *)

From Coq Require Import List Reals Lra Lia.
From Hetcdc Require Import Model Sums Infimum WholeShares WrittenOut Peeling MixedCorners RevealedNodes Main.
Open Scope R_scope.

Lemma bounds_meet K forms faces corners : (0 < K)%Z -> enough_corners K faces corners ->
  let values m := forms (total_load K m) (m 1%Z) (m 2%Z) in
  (forall m, values m <> nil) ->
  (forall m, Forall (fun k => rational (m k)) (range 1 K) -> Forall rational (values m)) ->
  (* Each form is a lower bound. *)
  (forall m L y a, facts K m (fun _ => 1 / K) L y a -> Forall (fun value => value <= L) (values m)) ->
  (* The faces say no more than the forms and the limits on m. *)
  (forall m L, Forall (fun value => value <= L) (values m) -> 1 <= total_load K m ->
    Forall (fun k => 0 <= m k <= 1) (range 1 K) -> Forall (fun k => m k <= m (k + 1)%Z) (range 1 (K - 1)) ->
    Forall (fun f => 0 <= dot (K + 2) f (point_of K m L)) faces) ->
  greatest_of K forms.
Proof.
  intros some_nodes enough values some rationals below inside m [loads cover] ascend.
  fold (values m). destruct (least_of (values m) Ropp (some m)) as (L & listed & greatest).
  assert (above : Forall (fun value => value <= L) (values m)).
  { apply Forall_forall. intros value ?%greatest. lra. }
  assert (lower : forall s : scheme K m (fun _ => 1 / K), L <= load s).
  { intro s. destruct (facts_hold s) as (y & a & all%below). rewrite Forall_forall in all. auto. }
  destruct (mixture K some_nodes faces corners m L enough) as (L' & [s <-] & ?).
  - now intros k ?%loads.
  - clear - listed rationals loads. revert L listed.
    apply Forall_forall, rationals, Forall_forall. now intros k ?%in_range%loads.
  - apply inside; try easy; apply Forall_forall; intros k ?%in_range; [now apply loads | apply ascend; lia].
  - pose proof (L_star_le_load s). pose proof (le_L_star L (inhabits s) lower).
    replace (L_star _ _ _) with L by lra. repeat split; try easy. exists s. lra.
Qed.

Ltac few_nodes enough :=
  eapply bounds_meet;
  [ reflexivity | exact enough | easy
  | intro m; rewrite Forall_each; cbv -[IZR Rplus Rminus Rmult Rdiv rational]; intro;
    each; intuition auto 12 with shares
  | intros m L y a; rewrite Forall_each; write_out; intro; repeat split; lra
  | intros m L; rewrite !Forall_each; write_out; intros; repeat split; lra ].

Theorem two_node_formula : Main.two_node_formula.
Proof. few_nodes two_are_enough. Qed.

Theorem three_node_formula : Main.three_node_formula.
Proof. few_nodes three_are_enough. Qed.

Theorem four_node_formula : Main.four_node_formula.
Proof. few_nodes four_are_enough. Qed.
