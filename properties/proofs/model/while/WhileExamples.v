(** Each of the three fates occurs, so none of the theorems about T is vacuous. *)
From Model Require Import WhileSmallStep WhileCompiler WhileCorrect.
Local Open Scope Z_scope.

Definition x : name := [false].
Definition y : name := [true].

Definition factorial : stmt :=
  SEQ (READ x) (SEQ (ASSIGN y (NUM 1)) (SEQ
    (WHILE (NEG (EQ (VAR x) (NUM 1)))
      (SEQ (ASSIGN y (MUL (VAR y) (VAR x))) (ASSIGN x (SUB (VAR x) (NUM 1)))))
    (PRINT (VAR y)))).

Example factorial_halts :
  exists s, halts M (T factorial, [], World Empty [5] []) ([], [], World s [] [120]).
Proof. eexists; apply while_stack; split; [apply (eval_sound 20)|]; reflexivity. Qed.

Example factorial_sticks_without_input : sticks M (T factorial, [], World Empty [] []).
Proof. apply (agree_sticks (T_agrees _ _ _)); now exists 2%nat. Qed.

Example idle_loop_diverges w : diverges M (T (WHILE TRUE SKIP), [], w).
Proof. apply (agree_diverges (T_agrees _ _ _)); induction n as [|[]]; auto. Qed.
