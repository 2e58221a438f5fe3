(** The [acomp] and [bcomp] lemmas, and the theorem for [ccomp]. *)
From Coq Require Import Lia.
From Model Require Import ImpInterpreter ImpCompiler ImpPlacement.
Local Open Scope Z_scope.

Local Ltac machine_step := eapply follows_step; [eapply placed_step; [find_placed | now constructor; eauto]|].
Local Ltac arrive := apply arrived; sizes.

Lemma or_stuck_bind {A B} (o : option A) (rest : A -> option B) :
  or_stuck (let? a := o in rest a) = let! a := or_stuck o in or_stuck (rest a).
Proof. now destruct o. Qed.

Lemma acomp_follows P a s : forall k pc stk,
  placed P pc (acomp a) ->
  follows (J P) (or_stuck (aval a s)) k (pc, s, stk) (fun z => (pc + size (acomp a), s, z :: stk)).
Proof.
  induction a as [n|x|a1 IH1 a2 IH2]; cbn [acomp aval]; intros k pc stk here; split_placed.
  - machine_step; arrive.
  - destruct (lookup x s) eqn:E; [machine_step; arrive|].
    eapply placed_sticks; [eassumption | simpl; now rewrite E].
  - rewrite or_stuck_bind; eapply follows_then; [now apply IH1 | intro].
    rewrite or_stuck_bind; eapply follows_then; [now apply IH2 | intro].
    machine_step; arrive.
Qed.

Lemma bcomp_follows P b s stk : forall f n k pc,
  placed P pc (bcomp b f n) ->
  follows (J P) (or_stuck (bval b s)) k (pc, s, stk)
    (fun t => (pc + size (bcomp b f n) + (if Bool.eqb t f then n else 0), s, stk)).
Proof.
  induction b as [t|b IH|b1 IH1 b2 IH2|a1 a2]; cbn [bcomp bval]; intros f n k pc here; split_placed.
  - destruct (Bool.eqb t f) eqn:E; [machine_step|]; apply arrived; rewrite E; sizes.
  - rewrite or_stuck_bind; eapply follows_then; [apply IH, here|].
    intros []; destruct f; constructor.
  - rewrite or_stuck_bind; eapply follows_then; [apply IH1; eassumption|].
    intros []; cbn [Bool.eqb].
    + eapply follows_on; [apply IH2; find_placed | intro; arrive].
    + apply arrived; destruct f; cbn [Bool.eqb]; sizes.
  - rewrite or_stuck_bind; eapply follows_then; [now apply acomp_follows | intro z1].
    rewrite or_stuck_bind; eapply follows_then; [now apply acomp_follows | intro z2].
    destruct f; machine_step; apply arrived; rewrite ?Z.leb_antisym;
      destruct (z1 <? z2); cbn [Bool.eqb negb]; sizes.
Qed.

Lemma ccomp_follows P stk n : forall c s k pc,
  (k <= n - depth c)%nat -> placed P pc (ccomp c) ->
  follows (J P) (eval n c s) k (pc, s, stk) (fun t => (pc + size (ccomp c), t, stk)).
Proof.
  induction n as [|n IH]; intros c s k pc bound here; [now replace k with O by lia|].
  pose proof here as whole; revert whole.
  destruct c; cbn [eval depth ccomp] in *; split_placed; intro whole.
  - arrive.
  - eapply follows_then; [now apply acomp_follows | intro; machine_step; arrive].
  - eapply follows_then; [apply IH; [lia | assumption] | intro].
    eapply follows_on; [apply IH; [lia | assumption] | intro; arrive].
  - eapply follows_then; [apply bcomp_follows; eassumption|].
    intros []; cbn [Bool.eqb]; (eapply follows_on; [apply IH; [lia | find_placed] | intro]).
    + eapply reaches_step; [eapply placed_step; [find_placed | constructor] | arrive].
    + arrive.
  - eapply follows_then; [apply bcomp_follows; eassumption|].
    intros []; cbn [Bool.eqb]; [|arrive].
    eapply follows_then; [apply IH; [lia | find_placed] | intro].
    machine_step; eapply follows_later; [apply arrived with (pc' := pc); lia|].
    apply (IH (While b c)); [cbn [depth]; lia | exact whole].
Qed.

Theorem imp_acomp a s stk :
  match aval a s with
  | Some z => halts (J (acomp a)) (0, s, stk) (size (acomp a), s, z :: stk)
  | None => sticks (J (acomp a)) (0, s, stk)
  end.
Proof.
  pose proof (acomp_follows _ a s O 0 stk (placed_whole _)).
  destruct (aval a s); [split; [|apply past_the_end; lia]|]; assumption.
Qed.

(** A negative offset would jump back into the code instead of halting. *)
Theorem imp_bcomp b f n s stk :
  0 <= n ->
  match bval b s with
  | Some t =>
      halts (J (bcomp b f n)) (0, s, stk)
        (size (bcomp b f n) + (if Bool.eqb t f then n else 0), s, stk)
  | None => sticks (J (bcomp b f n)) (0, s, stk)
  end.
Proof.
  intro; pose proof (bcomp_follows _ b s stk f n O 0 (placed_whole _)).
  destruct (bval b s) as [t|]; [split; [|apply past_the_end; destruct (Bool.eqb t f); lia]|];
    assumption.
Qed.

Lemma ccomp_agrees c s stk :
  agree (J (ccomp c)) (fun n => eval n c s) (0, s, stk) (fun t => (size (ccomp c), t, stk)).
Proof.
  apply follows_agree with (slack := depth c); intros.
  - apply (ccomp_follows _ stk n c s _ 0); auto using placed_whole.
  - apply past_the_end; lia.
Qed.

Theorem imp_compile c s stk pc t stk' :
  halts (J (ccomp c)) (0, s, stk) (pc, t, stk') <-> big c s t /\ pc = size (ccomp c) /\ stk' = stk.
Proof.
  rewrite imp_eval_correct, (agree_halts (ccomp_agrees c s stk)).
  split; [now intros (? & [= -> -> ->] & ?) | intros (? & -> & ->); eauto].
Qed.

Theorem imp_compile_sticks c s stk :
  sticks (J (ccomp c)) (0, s, stk) <-> exists n, eval n c s = Stuck.
Proof. apply (agree_sticks (ccomp_agrees c s stk)). Qed.

Theorem imp_compile_diverges c s stk :
  diverges (J (ccomp c)) (0, s, stk) <-> forall n, eval n c s = OutOfFuel.
Proof. apply (agree_diverges (ccomp_agrees c s stk)). Qed.
