(** T preserves and reflects halting, getting stuck and diverging. *)
From Coq Require Import Lia.
From Model Require Import WhileSmallStep WhileCompiler.

(** [code] pushes [v] whatever follows it and whatever is on the stack, or sticks if there is no [v]. *)
Definition pushes {A} (tag : A -> value) code (v : option A) w :=
  forall c e,
    match v with
    | Some v => reaches M (code ++ c, e, w) (c, tag v :: e, w)
    | None => sticks M (code ++ c, e, w)
    end.

Local Ltac one_step := eapply reaches_step; [constructor; eassumption | apply reaches_refl].
Local Ltac no_rule := apply sticks_now; [inversion 1; congruence | easy].

Lemma pushes_binary {A B} (tag : A -> value) (tag' : B -> value) op f code1 code2 v1 v2 w :
  pushes tag code1 v1 w -> pushes tag code2 v2 w ->
  (forall x y c e, mstep (op :: c, tag x :: tag y :: e, w) (c, tag' (f x y) :: e, w)) ->
  pushes tag' (code2 ++ code1 ++ [op]) (let? x := v1 in let? y := v2 in Some (f x y)) w.
Proof.
  intros left right rule c e; rewrite <- !app_assoc.
  destruct v1, v2; try apply right.
  - eapply reaches_trans; [apply right|]; eapply reaches_trans; [apply left|].
    eapply reaches_step; [apply rule | apply reaches_refl].
  - eapply sticks_later; [apply right | apply left].
Qed.

Theorem while_aexp a w : pushes Int (TA a) (aval a (vars w)) w.
Proof.
  induction a; simpl; try (eapply pushes_binary; eauto using mstep); intros c e.
  - one_step.
  - destruct (lookup x (vars w)) eqn:?; [one_step | no_rule].
Qed.

Theorem while_bexp b w : pushes Truth (TB b) (bval b (vars w)) w.
Proof.
  induction b; simpl; try (eapply pushes_binary; eauto using mstep, while_aexp); intros c e.
  - one_step.
  - one_step.
  - rewrite <- app_assoc; destruct (bval b (vars w)); [|apply IHb].
    eapply reaches_trans; [apply IHb | one_step].
Qed.

Lemma after_push {A B} tag code (v : option A) (rest : A -> outcome B) k c e w goal :
  pushes tag code v w -> (forall x, follows M (rest x) k (c, tag x :: e, w) goal) ->
  follows M (and_then (or_stuck v) rest) k (code ++ c, e, w) goal.
Proof. intros H later; destruct v; [eapply follows_later; [apply H | apply later] | apply H]. Qed.

Local Ltac machine_step := eapply follows_step; [constructor; eassumption|].

Lemma T_follows n : forall S w c e k,
  k <= n - depth S -> follows M (eval n S w) k (T S ++ c, e, w) (fun w' => (c, e, w')).
Proof.
  induction n as [|n IH]; intros S w c e k bound; [now replace k with 0 by lia|].
  destruct S; cbn [eval depth T] in *; rewrite <- ?app_assoc.
  - eapply after_push; [apply while_aexp | intro; one_step].
  - one_step.
  - eapply follows_then; [|intro]; apply IH; lia.
  - eapply after_push; [apply while_bexp|]; intros []; machine_step; apply IH; lia.
  - machine_step; eapply after_push; [apply while_bexp|]; intros []; machine_step; [|one_step].
    cbv iota; rewrite <- app_assoc; eapply follows_then; [apply IH; lia|].
    intro; apply (IH (WHILE b S)); cbn [depth]; lia.
  - destruct (input w) eqn:?; [no_rule | machine_step; one_step].
  - eapply after_push; [apply while_aexp | intro; one_step].
Qed.

Lemma T_agrees S e w : agree M (fun n => eval n S w) (T S, e, w) (fun w' => ([], e, w')).
Proof.
  apply follows_agree with (slack := depth S); [|easy].
  intro; rewrite <- (app_nil_r (T S)); now apply T_follows.
Qed.

Theorem while_stack S e w e' w' : halts M (T S, e, w) ([], e', w') <-> big S w w' /\ e' = e.
Proof.
  rewrite while_eval_correct, (agree_halts (T_agrees S e w)).
  split; [now intros (? & [= -> ->] & ?) | intros [? ->]; eauto].
Qed.

(** C[[S]](s) = M[[T(S)]](s). M's semantic function starts on the empty stack and ignores what is left. *)
Theorem while_compile S w w' : big S w w' <-> exists e, halts M (T S, [], w) ([], e, w').
Proof.
  split; [exists []; now apply while_stack | now intros [e [? _]%while_stack]].
Qed.

Theorem while_compile_sticks S e w : sticks SOS (Running S w) <-> sticks M (T S, e, w).
Proof. now rewrite (agree_sticks (T_agrees S e w)), (agree_sticks (while_eval_agrees S w)). Qed.

Theorem while_compile_diverges S e w : diverges SOS (Running S w) <-> diverges M (T S, e, w).
Proof. now rewrite (agree_diverges (T_agrees S e w)), (agree_diverges (while_eval_agrees S w)). Qed.
