(** The structural semantics of While, and its agreement with the big-step one. *)
From Coq Require Import Lia.
From Model Require Export Simulation WhileInterpreter.

Inductive progress := Running (S : stmt) (w : world) | Done (w : world).

Inductive small : progress -> progress -> Prop :=
| small_assign x a z w :
    aval a (vars w) = Some z -> small (Running (ASSIGN x a) w) (Done (assign x z w))
| small_skip w : small (Running SKIP w) (Done w)
| small_seq_step S1 S1' S2 w w' :
    small (Running S1 w) (Running S1' w') ->
    small (Running (SEQ S1 S2) w) (Running (SEQ S1' S2) w')
| small_seq_done S1 S2 w w' :
    small (Running S1 w) (Done w') -> small (Running (SEQ S1 S2) w) (Running S2 w')
| small_if_true b S1 S2 w :
    bval b (vars w) = Some true -> small (Running (IF b S1 S2) w) (Running S1 w)
| small_if_false b S1 S2 w :
    bval b (vars w) = Some false -> small (Running (IF b S1 S2) w) (Running S2 w)
| small_while b S w : small (Running (WHILE b S) w) (Running (IF b (SEQ S (WHILE b S)) SKIP) w)
| small_read x z rest w :
    input w = z :: rest -> small (Running (READ x) w) (Done (assign x z (with_input rest w)))
| small_print a z w : aval a (vars w) = Some z -> small (Running (PRINT a) w) (Done (emit z w)).

Definition is_done p := match p with Done _ => True | Running _ _ => False end.

Lemma small_deterministic p p1 p2 : small p p1 -> small p p2 -> p1 = p2.
Proof.
  intros first; revert p2; induction first; inversion 1; subst; try congruence;
    match goal with H : small _ _ |- _ => apply IHfirst in H; congruence end.
Qed.

Lemma done_rests p p' : is_done p -> ~ small p p'.
Proof. intros ? moves; now destruct moves. Qed.

Definition SOS : system progress := Build_system _ small is_done small_deterministic done_rests.

(** Where [SEQ S1 S2] stands when [S1] stands at [p]. *)
Definition before S2 p :=
  match p with Running S1 w => Running (SEQ S1 S2) w | Done w => Running S2 w end.

Lemma small_before S2 p p' : small p p' -> small (before S2 p) (before S2 p').
Proof. destruct p; [destruct p'; now constructor | inversion 1]. Qed.

Lemma reaches_before S2 p p' : reaches SOS p p' -> reaches SOS (before S2 p) (before S2 p').
Proof. induction 1; econstructor; [apply small_before|]; eassumption. Qed.

Lemma follows_before S2 o n p :
  follows SOS o n p Done -> follows SOS o n (before S2 p) (Running S2).
Proof.
  destruct o; simpl.
  - apply reaches_before.
  - intros ([S w|w] & run & rests & unfinished); [|now destruct unfinished].
    eapply sticks_later; [apply reaches_before, run|].
    apply sticks_now; [inversion 1; eapply rests; eassumption | easy].
  - revert p; induction n; simpl; auto.
    intros p (p' & ? & ?); eauto using small_before.
Qed.

Local Ltac no_rule := apply sticks_now; [inversion 1; congruence | easy].
Local Ltac by_rule rule := eapply follows_step; [apply rule; eassumption|].

Lemma small_follows n : forall S w k,
  k <= n - depth S -> follows SOS (eval n S w) k (Running S w) Done.
Proof.
  induction n as [|n IH]; intros S w k bound; [now replace k with 0 by lia|].
  destruct S; cbn [eval depth] in *.
  - destruct (aval a (vars w)) eqn:?; [by_rule small_assign; constructor | no_rule].
  - by_rule small_skip; constructor.
  - eapply follows_then; [apply (follows_before S2 _ _ (Running S1 w))|intro]; apply IH; lia.
  - destruct (bval b (vars w)) as [[]|] eqn:?;
      [by_rule small_if_true | by_rule small_if_false | no_rule]; apply IH; lia.
  - by_rule small_while; destruct (bval b (vars w)) as [[]|] eqn:?; [| |no_rule].
    + by_rule small_if_true; cbn [or_stuck and_then].
      eapply follows_then; [apply (follows_before _ _ _ (Running S w))|intro];
        apply IH; cbn [depth]; lia.
    + by_rule small_if_false; by_rule small_skip; constructor.
  - destruct (input w) eqn:?; [no_rule | by_rule small_read; constructor].
  - destruct (aval a (vars w)) eqn:?; [by_rule small_print; constructor | no_rule].
Qed.

Theorem while_eval_agrees S w : agree SOS (fun n => eval n S w) (Running S w) Done.
Proof. apply follows_agree with (slack := depth S); [auto using small_follows | easy]. Qed.

Theorem while_small_step S w w' : big S w w' <-> halts SOS (Running S w) (Done w').
Proof.
  rewrite while_eval_correct, (agree_halts (while_eval_agrees S w)).
  split; [eauto | now intros (? & [= ->] & ?)].
Qed.
