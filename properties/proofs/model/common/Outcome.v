(** How a run with limited fuel ends. *)

Inductive outcome (A : Type) := Halted (result : A) | Stuck | OutOfFuel.
Arguments Halted {A}.
Arguments Stuck {A}.
Arguments OutOfFuel {A}.

Definition and_then {A B} (o : outcome A) (rest : A -> outcome B) : outcome B :=
  match o with Halted a => rest a | Stuck => Stuck | OutOfFuel => OutOfFuel end.

Definition or_stuck {A} (o : option A) : outcome A :=
  match o with Some a => Halted a | None => Stuck end.

(** Sequencing of steps that may have no meaning. *)
Notation "'let?' x := e 'in' rest" := (match e with Some x => rest | None => None end)
  (at level 200, x name, right associativity).

(** Sequencing of steps that may also run out of fuel. *)
Notation "'let!' x := e 'in' rest" := (and_then e (fun x => rest))
  (at level 200, x name, right associativity).

Lemma and_then_halted {A B} (o : outcome A) rest (b : B) :
  and_then o rest = Halted b -> exists a, o = Halted a /\ rest a = Halted b.
Proof. destruct o; simpl; eauto; discriminate. Qed.

Lemma or_stuck_halted {A} o (a : A) : or_stuck o = Halted a -> o = Some a.
Proof. destruct o; simpl; congruence. Qed.

(** Takes a halted sequence apart into its halted steps. *)
Ltac split_halted :=
  repeat match goal with
  | H : and_then _ _ = Halted _ |- _ => apply and_then_halted in H as (? & ? & H)
  | H : or_stuck _ = Halted _ |- _ => apply or_stuck_halted in H
  | H : Halted _ = Halted _ |- _ => injection H as <-
  | H : (if ?b then _ else _) = Halted _ |- _ => destruct b
  end.
