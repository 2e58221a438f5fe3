(** The [acomp] lemma for an [exec] that folds [iexec] over the code, as most students write it.
    properties/proofs/README.md gives this proof in words. *)
From Coq Require Import Lia.
From Model Require Import ImpCompiler ImpPlacement.
Local Open Scope Z_scope.

Fixpoint fold_exec (code : list instr) (k : config) : option config :=
  match code with
  | [] => Some k
  | i :: rest => let? k' := iexec i k in fold_exec rest k'
  end.

Lemma fold_exec_app c1 c2 k : fold_exec (c1 ++ c2) k = let? k' := fold_exec c1 k in fold_exec c2 k'.
Proof. revert k; induction c1 as [|i]; intro k; simpl; [|destruct (iexec i k)]; auto. Qed.

Theorem imp_acomp_fold a s : forall pc stk,
  fold_exec (acomp a) (pc, s, stk) = let? z := aval a s in Some (pc + size (acomp a), s, z :: stk).
Proof.
  induction a as [n|x|a1 IH1 a2 IH2]; intros pc stk; simpl.
  - reflexivity.
  - now destruct (lookup x s).
  - rewrite fold_exec_app, IH1; destruct (aval a1 s); [|reflexivity].
    rewrite fold_exec_app, IH2; destruct (aval a2 s); [|reflexivity].
    simpl; do 3 f_equal; sizes.
Qed.
