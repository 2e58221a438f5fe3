(** The translation T from While to M. *)
From Model Require Export WhileSemantics WhileMachine.

(** The right operand goes first, to leave the left one on top. *)
Fixpoint TA (a : aexp) : list inst :=
  match a with
  | NUM n => [Push n]
  | VAR x => [Fetch x]
  | ADD a1 a2 => TA a2 ++ TA a1 ++ [Add]
  | SUB a1 a2 => TA a2 ++ TA a1 ++ [Sub]
  | MUL a1 a2 => TA a2 ++ TA a1 ++ [Mul]
  end.

Fixpoint TB (b : bexp) : list inst :=
  match b with
  | TRUE => [PushTrue]
  | FALSE => [PushFalse]
  | EQ a1 a2 => TA a2 ++ TA a1 ++ [Equal]
  | LE a1 a2 => TA a2 ++ TA a1 ++ [Le]
  | NEG b => TB b ++ [Neg]
  | AND b1 b2 => TB b2 ++ TB b1 ++ [And]
  end.

Fixpoint T (S : stmt) : list inst :=
  match S with
  | ASSIGN x a => TA a ++ [Store x]
  | SKIP => [Noop]
  | SEQ S1 S2 => T S1 ++ T S2
  | IF b S1 S2 => TB b ++ [Branch (T S1) (T S2)]
  | WHILE b body => [Loop (TB b) (T body)]
  | READ x => [Read; Store x]
  | PRINT a => TA a ++ [Print]
  end.
