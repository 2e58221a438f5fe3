(** The compiler from sm to its stack machine. *)
From Model Require Export SmMachine.

Fixpoint compile_expr (e : expr) : list instr :=
  match e with
  | Const n => [CONST n]
  | Var x => [LD x]
  | Binop op e1 e2 => compile_expr e1 ++ compile_expr e2 ++ [BINOP op]
  end.

Fixpoint compile (S : stmt) : list instr :=
  match S with
  | Assign x e => compile_expr e ++ [ST x]
  | Read x => [READ; ST x]
  | Write e => compile_expr e ++ [WRITE]
  | Seq S1 S2 => compile S1 ++ compile S2
  end.
