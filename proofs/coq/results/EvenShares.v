(** The least load with even w: the premises of Statements.v that give its value, and that it is never
    below that of equal nodes. *)

From Coq Require Import List Reals Lra Lia.
From Hetcdc Require Import WrittenOut Translation Assignments Premises Convexity.
From Hetcdc Require Model Sums Main Theorems FewNodes.
From Hetcdc Require Import Statements Folds.
Import Statements.Notations.
Open Scope R_scope.

Theorem equal_nodes_are_best : Main.equal_nodes_are_best.
Proof.
  intros K m nodes. destruct (premises_hold_in_shares nodes (even_assignment nodes)) as (x & <- & met).
  pose proof (the_model _ met) as holds. pose proof (homogeneous_optimum _ met).
  destruct (lower_bounds _ met). now apply (Theorems.equal_nodes_are_best holds).
Qed.

Section Formulas.
  Context {q : Quantities} (nodes : Main.cluster K m) (shares : Main.assignment K w).
  Hypotheses (least : L_star = Model.L_star K m w) (equal : L_Hom = Main.L_star_Hom K m).

  Lemma with_even_shares m' : (forall k, (1 <= k <= K)%Z -> m k = m' k) ->
    (for k from 1 to K, w k = 1 / K) -> L_star = Model.L_star K m' (fun _ => 1 / K).
  Proof.
    intros same even. rewrite least. apply same_least_load; [now apply some_scheme|].
    intros k ?. split; [auto | apply even; whole].
  Qed.

  Lemma equal_nodes : equal_nodes_least_load.
  Proof.
    intros [alike even]. rewrite equal. apply with_even_shares; [|easy]. pose proof (real_two_nodes nodes).
    assert (first : forall k, (1 <= k <= K)%Z -> m k = m 1%Z).
    { intros k ?. destruct (Z.eq_dec k 1) as [->|]; [easy | apply alike; whole]. }
    intros k node. rewrite (first k node). unfold Main.mean_load, Main.total_load.
    rewrite Sums.sum_total, (Sums.total_ext _ _ (fun _ => m 1%Z)), Sums.total_range_const;
      [field; lra | lia | now intros j ?%Sums.in_range%first].
  Qed.

  Lemma by_formula (n : Z) forms : Main.greatest_of n forms ->
    IZR K = n -> (for k from 1 to K, w k = 1 / K) ->
    let values := forms S (m 1%Z) (m 2%Z) in
    In L_star values /\ each_of (fun value => value <= L_star) values.
  Proof.
    intros formula <-%eq_IZR ->%(with_even_shares m); [|easy].
    destruct (formula m) as (? & ?%Forall_each & _); [now apply cluster_covers | | easy].
    intros. apply nodes; lia.
  Qed.

  Ltac from formula :=
    intros size even; generalize (by_formula _ _ formula size even); cbn [In each_of fold_right];
    intros [? ?]; repeat split; intros; lra.

  Theorem formulas_hold :
    equal_nodes_least_load /\ two_node_formula /\ three_node_formula /\ four_node_formula.
  Proof.
    split; [exact equal_nodes | split; [from FewNodes.two_node_formula|]].
    split; [from FewNodes.three_node_formula | from FewNodes.four_node_formula].
  Qed.
End Formulas.
