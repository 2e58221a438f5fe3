(** Compiled sm code has a meaning exactly when its source has, and the same one. *)
From Model Require Import SmCompiler.

Lemma exec_expr e w : forall p st,
  exec (compile_expr e ++ p) st w = let? z := value e (vars w) in exec p (z :: st) w.
Proof.
  induction e as [| |op e1 IH1 e2 IH2]; intros p st; simpl; auto.
  rewrite <- !app_assoc, IH1; destruct (value e1 (vars w)); [|reflexivity].
  rewrite IH2; now destruct (value e2 (vars w)).
Qed.

Lemma exec_stmt S st : forall p w, exec (compile S ++ p) st w = let? w' := eval S w in exec p st w'.
Proof.
  induction S as [x e|x|e|S1 IH1 S2 IH2]; intros p w; simpl; rewrite <- ?app_assoc.
  - rewrite exec_expr; now destruct (value e (vars w)).
  - now destruct (input w).
  - rewrite exec_expr; now destruct (value e (vars w)).
  - rewrite IH1; now destruct (eval S1 w).
Qed.

Theorem sm_compile S st w st' w' : runs (compile S) (st, w) (st', w') <-> big S w w' /\ st' = st.
Proof.
  rewrite sm_exec_correct, sm_eval_correct, <- (app_nil_r (compile S)), exec_stmt.
  destruct (eval S w); simpl; [|easy].
  split; [now intros [= -> ->] | now intros [[= ->] ->]].
Qed.

Theorem sm_undefined S st w : (forall w', ~ big S w w') <-> forall k, ~ runs (compile S) (st, w) k.
Proof.
  split; intros none.
  - intros [st' w'] [? _]%sm_compile; now apply (none w').
  - intros w' ?; now apply (none (st, w')), sm_compile.
Qed.
