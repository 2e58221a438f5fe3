(** An interpreter for While, and its agreement with the big-step semantics. *)
From Coq Require Import Lia.
From Model Require Export WhileSemantics.

(** The fuel bounds the height of the derivation. *)
Fixpoint eval (fuel : nat) (S0 : stmt) (w : world) : outcome world :=
  match fuel with
  | O => OutOfFuel
  | S fuel =>
      match S0 with
      | ASSIGN x a => let! z := or_stuck (aval a (vars w)) in Halted (assign x z w)
      | SKIP => Halted w
      | SEQ S1 S2 => let! w' := eval fuel S1 w in eval fuel S2 w'
      | IF b S1 S2 =>
          let! t := or_stuck (bval b (vars w)) in
          if t then eval fuel S1 w else eval fuel S2 w
      | WHILE b body =>
          let! t := or_stuck (bval b (vars w)) in
          if t then let! w' := eval fuel body w in eval fuel S0 w' else Halted w
      | READ x =>
          match input w with z :: rest => Halted (assign x z (with_input rest w)) | [] => Stuck end
      | PRINT a => let! z := or_stuck (aval a (vars w)) in Halted (emit z w)
      end
  end.

(** The fuel that can be spent without a loop turning. *)
Fixpoint depth (S0 : stmt) : nat :=
  match S0 with
  | SEQ S1 S2 | IF _ S1 S2 => 1 + max (depth S1) (depth S2)
  | WHILE _ body => 1 + depth body
  | _ => 0
  end.

Lemma eval_sound n : forall S w w', eval n S w = Halted w' -> big S w w'.
Proof.
  induction n; intros [] w w' H; try discriminate; simpl in H; split_halted; eauto using big.
  destruct (input w) eqn:?; [discriminate|]; split_halted; eauto using big.
Qed.

Lemma eval_complete S w w' : big S w w' -> exists n, forall m, n <= m -> eval m S w = Halted w'.
Proof.
  induction 1;
    try destruct IHbig as [n1 IH1]; try destruct IHbig1 as [n1 IH1], IHbig2 as [n2 IH2];
    first [exists (1 + n1 + n2) | exists (1 + n1) | exists 1];
    (intros [|m] ?; [lia|]); simpl; rewrite ?H; simpl; rewrite ?IH1 by lia; simpl;
    rewrite ?IH2 by lia; reflexivity.
Qed.

Theorem while_eval_correct S w w' : big S w w' <-> exists n, eval n S w = Halted w'.
Proof.
  split.
  - intros [n ?]%eval_complete; eauto.
  - intros [n ?]; eauto using eval_sound.
Qed.
