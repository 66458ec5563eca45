(** Statements about each member of a known list, written out for linear arithmetic. *)

From Coq Require Import List Reals.

(** [Forall] as a conjunction, which computing can write out. *)
Definition each_of {A} (P : A -> Prop) : list A -> Prop := fold_right (fun a => and (P a)) True.

Lemma Forall_each {A} (P : A -> Prop) l : Forall P l <-> each_of P l.
Proof. induction l as [|a l IH]; simpl; [easy | now rewrite Forall_cons_iff, IH]. Qed.

Ltac write_out := cbv -[IZR Rplus Rminus Rmult Rdiv Rle].

Ltac each := repeat apply Forall_cons; try apply Forall_nil.
