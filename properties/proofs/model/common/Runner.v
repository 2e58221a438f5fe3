(** Running a machine with fuel, given its step as a function. *)
From Coq Require Import Arith.
From Model Require Export Simulation.

Inductive move (C : Type) := Next (c : C) | Finished | Jammed.
Arguments Next {C}.
Arguments Finished {C}.
Arguments Jammed {C}.

Fixpoint iterate {C} (next : C -> move C) (fuel : nat) (c : C) : outcome C :=
  match fuel with
  | 0 => OutOfFuel
  | S fuel =>
      match next c with
      | Next c' => iterate next fuel c'
      | Finished => Halted c
      | Jammed => Stuck
      end
  end.

Definition implements {C} (next : C -> move C) (M : system C) : Prop :=
  forall c,
    match next c with
    | Next c' => step M c c'
    | Finished => final M c
    | Jammed => at_rest M c /\ ~ final M c
    end.

Theorem iterate_agrees {C} next (M : system C) c :
  implements next M -> agree M (fun fuel => iterate next fuel c) c (fun c' => c').
Proof.
  intros sound; apply follows_agree with (slack := 0); intros n; rewrite ?Nat.sub_0_r;
    revert c; induction n as [|n IH]; intros c; simpl; try easy;
    specialize (sound c); destruct (next c); try easy.
  - eapply follows_step; eauto.
  - constructor.
  - now apply sticks_now.
  - apply IH.
  - now intros ? [= <-].
Qed.
