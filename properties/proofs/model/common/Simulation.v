(** From "the system follows the interpreter" to "the two agree", in both directions.

    A run that is out of fuel still says something: the system lasts a number of steps that grows
    with the fuel. A deterministic system that comes to rest therefore bounds the fuel needed. *)
From Coq Require Import Lia.
From Model Require Export Outcome Transition.

Section Follows.
  Context {C : Type} (M : system C).

  Definition follows {A} (o : outcome A) (n : nat) (c : C) (goal : A -> C) : Prop :=
    match o with
    | Halted a => reaches M c (goal a)
    | Stuck => sticks M c
    | OutOfFuel => lasts M n c
    end.

  Lemma follows_less {A} (o : outcome A) n m c goal :
    follows o n c goal -> m <= n -> follows o m c goal.
  Proof. destruct o; simpl; eauto using lasts_less. Qed.

  Lemma follows_later {A} (o : outcome A) n c c' goal :
    reaches M c c' -> follows o n c' goal -> follows o n c goal.
  Proof. destruct o; simpl; eauto using reaches_trans, sticks_later, lasts_later. Qed.

  Lemma follows_step {A} (o : outcome A) n c c' goal :
    step M c c' -> follows o (pred n) c' goal -> follows o n c goal.
  Proof.
    destruct o; simpl; eauto using reaches_refl, reaches_step, sticks_later.
    destruct n; simpl; eauto.
  Qed.

  Lemma follows_then {A B} (o : outcome A) (rest : A -> outcome B) n c middle goal :
    follows o n c middle -> (forall a, follows (rest a) n (middle a) goal) ->
    follows (and_then o rest) n c goal.
  Proof. destruct o; simpl; eauto using follows_later. Qed.

  Lemma follows_on {A} (o : outcome A) n c middle goal :
    follows o n c middle -> (forall a, reaches M (middle a) (goal a)) -> follows o n c goal.
  Proof. destruct o; simpl; eauto using reaches_trans. Qed.

  (** The system, started at [c], and the interpreter [run] halt, stick and diverge together. *)
  Record agree {A} (run : nat -> outcome A) (c : C) (goal : A -> C) : Prop := {
    agree_halts : forall c', halts M c c' <-> exists a, c' = goal a /\ exists n, run n = Halted a;
    agree_sticks : sticks M c <-> exists n, run n = Stuck;
    agree_diverges : diverges M c <-> forall n, run n = OutOfFuel
  }.

  (** [slack] is the fuel that the interpreter may spend while the system stands still. *)
  Theorem follows_agree {A} (run : nat -> outcome A) slack c goal :
    (forall n, follows (run n) (n - slack) c goal) ->
    (forall n a, run n = Halted a -> final M (goal a)) ->
    agree run c goal.
  Proof.
    intros F ends.
    assert (halted : forall n a, run n = Halted a -> halts M c (goal a)).
    { intros n a E; specialize (F n); rewrite E in F; split; eauto. }
    assert (stuck : forall n, run n = Stuck -> sticks M c).
    { intros n E; specialize (F n); now rewrite E in F. }
    assert (spent : forall n, run (n + slack) = OutOfFuel -> lasts M n c).
    { intros n E; specialize (F (n + slack)); rewrite E in F; eapply lasts_less; [apply F|lia]. }
    split; split.
    - intros H; destruct (rest_bounds M c c') as [n bound]; [apply H|apply final_at_rest, H|].
      destruct (run (n + slack)) as [a| |] eqn:E.
      + exists a; eauto using halts_unique.
      + destruct (halts_not_sticks M c c'); eauto.
      + destruct bound; auto.
    - intros (a & -> & n & E); eauto.
    - intros H; pose proof H as (c' & ? & ? & _).
      destruct (rest_bounds M c c') as [n bound]; auto.
      destruct (run (n + slack)) as [a| |] eqn:E; eauto.
      + destruct (halts_not_sticks M c (goal a)); eauto.
      + destruct bound; auto.
    - intros [n E]; eauto.
    - intros forever n; destruct (run n) as [a| |] eqn:E; auto.
      + destruct (halted n a E).
        destruct (rest_bounds M c (goal a)) as [m []]; auto using final_at_rest.
      + destruct (stuck n E) as (c' & ? & ? & _).
        destruct (rest_bounds M c c') as [m []]; auto.
    - intros forever n; auto.
  Qed.
End Follows.

Arguments agree_halts {C M A run c goal}.
Arguments agree_sticks {C M A run c goal}.
Arguments agree_diverges {C M A run c goal}.
