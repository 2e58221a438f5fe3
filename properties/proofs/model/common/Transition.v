(** Transition systems, and the three things that a run can do. *)
From Coq Require Import Lia.

Record system (C : Type) := {
  step : C -> C -> Prop;
  final : C -> Prop;
  deterministic : forall c c1 c2, step c c1 -> step c c2 -> c1 = c2;
  final_rests : forall c c', final c -> ~ step c c'
}.
Arguments step {C}.
Arguments final {C}.

Section Runs.
  Context {C : Type} (M : system C).

  Inductive reaches : C -> C -> Prop :=
  | reaches_refl c : reaches c c
  | reaches_step c c' c'' : step M c c' -> reaches c' c'' -> reaches c c''.

  Definition at_rest c := forall c', ~ step M c c'.

  (** At least [n] steps can be taken from [c]. *)
  Fixpoint lasts (n : nat) (c : C) : Prop :=
    match n with 0 => True | S n => exists c', step M c c' /\ lasts n c' end.

  Definition halts c c' := reaches c c' /\ final M c'.
  Definition sticks c := exists c', reaches c c' /\ at_rest c' /\ ~ final M c'.
  Definition diverges c := forall n, lasts n c.

  Lemma reaches_trans a b c : reaches a b -> reaches b c -> reaches a c.
  Proof. induction 1; eauto using reaches. Qed.

  Lemma sticks_now c : at_rest c -> ~ final M c -> sticks c.
  Proof. exists c; auto using reaches_refl. Qed.

  Lemma sticks_later a b : reaches a b -> sticks b -> sticks a.
  Proof. intros ? (c & ? & ?); exists c; eauto using reaches_trans. Qed.

  Lemma lasts_less n : forall m c, lasts n c -> m <= n -> lasts m c.
  Proof.
    induction n as [|n IH]; intros [|m] c H ?; simpl; auto; [lia|].
    destruct H as (c' & ? & ?); exists c'; split; [|apply IH]; auto; lia.
  Qed.

  Lemma lasts_later n a b : reaches a b -> lasts n b -> lasts n a.
  Proof. induction 1; auto; intro; apply (lasts_less (S n)); simpl; eauto. Qed.

  Lemma final_at_rest c : final M c -> at_rest c.
  Proof. intros ? c'; now apply final_rests. Qed.

  Lemma rest_unique a b : reaches a b -> at_rest b -> forall c, reaches a c -> at_rest c -> b = c.
  Proof.
    induction 1 as [a|a a' b first _ IH]; intros rests_b c to_c rests_c;
      destruct to_c as [|? a'' ? first']; auto.
    - now apply rests_b in first'.
    - now apply rests_c in first.
    - rewrite (deterministic _ _ _ _ _ first first') in IH; auto.
  Qed.

  Lemma rest_bounds a b : reaches a b -> at_rest b -> exists n, ~ lasts n a.
  Proof.
    induction 1 as [a|a a' b first _ IH]; intros rests.
    - exists 1; intros (c' & moves & _); now apply rests in moves.
    - destruct (IH rests) as [n bound]; exists (S n); intros (a'' & first' & ?).
      now rewrite (deterministic _ _ _ _ _ first first') in bound.
  Qed.

  Lemma halts_unique a b c : halts a b -> halts a c -> b = c.
  Proof. intros [] []; eauto using rest_unique, final_at_rest. Qed.

  Lemma halts_not_sticks a b : halts a b -> ~ sticks a.
  Proof.
    intros [] (c & ? & ? & unfinished).
    now rewrite <- (rest_unique a b) with (c := c) in unfinished by auto using final_at_rest.
  Qed.
End Runs.
