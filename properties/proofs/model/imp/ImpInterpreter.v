(** An interpreter for IMP, and its agreement with the big-step semantics. *)
From Coq Require Import Lia.
From Model Require Export ImpSemantics.

(** The fuel bounds the height of the derivation. *)
Fixpoint eval (fuel : nat) (c : com) (s : state) : outcome state :=
  match fuel with
  | O => OutOfFuel
  | S fuel =>
      match c with
      | SKIP => Halted s
      | Assign x a => let! z := or_stuck (aval a s) in Halted (update x z s)
      | Seq c1 c2 => let! s' := eval fuel c1 s in eval fuel c2 s'
      | If b c1 c2 => let! t := or_stuck (bval b s) in if t then eval fuel c1 s else eval fuel c2 s
      | While b body =>
          let! t := or_stuck (bval b s) in
          if t then let! s' := eval fuel body s in eval fuel c s' else Halted s
      end
  end.

(** The fuel that can be spent without a loop turning. *)
Fixpoint depth (c : com) : nat :=
  match c with
  | Seq c1 c2 | If _ c1 c2 => 1 + max (depth c1) (depth c2)
  | While _ body => 1 + depth body
  | _ => 0
  end.

Lemma eval_sound n : forall c s t, eval n c s = Halted t -> big c s t.
Proof. induction n; intros [] s t H; try discriminate; simpl in H; split_halted; eauto using big. Qed.

Lemma eval_complete c s t : big c s t -> exists n, forall m, n <= m -> eval m c s = Halted t.
Proof.
  induction 1;
    try destruct IHbig as [n1 IH1]; try destruct IHbig1 as [n1 IH1], IHbig2 as [n2 IH2];
    first [exists (1 + n1 + n2) | exists (1 + n1) | exists 1];
    (intros [|m] ?; [lia|]); simpl; rewrite ?H; simpl; rewrite ?IH1 by lia; simpl;
    rewrite ?IH2 by lia; reflexivity.
Qed.

Theorem imp_eval_correct c s t : big c s t <-> exists n, eval n c s = Halted t.
Proof.
  split.
  - intros [n ?]%eval_complete; eauto.
  - intros [n ?]; eauto using eval_sound.
Qed.
