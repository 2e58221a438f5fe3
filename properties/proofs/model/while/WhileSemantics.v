(** While: its syntax and its big-step semantics. *)
From Model Require Export State Outcome.

Inductive aexp :=
| NUM (n : Z) | VAR (x : name) | ADD (a1 a2 : aexp) | SUB (a1 a2 : aexp) | MUL (a1 a2 : aexp).

Inductive bexp :=
| TRUE | FALSE | EQ (a1 a2 : aexp) | LE (a1 a2 : aexp) | NEG (b : bexp) | AND (b1 b2 : bexp).

Inductive stmt :=
| ASSIGN (x : name) (a : aexp)
| SKIP
| SEQ (S1 S2 : stmt)
| IF (b : bexp) (S1 S2 : stmt)
| WHILE (b : bexp) (body : stmt)
| READ (x : name)
| PRINT (a : aexp).

Fixpoint aval (a : aexp) (s : state) : option Z :=
  match a with
  | NUM n => Some n
  | VAR x => lookup x s
  | ADD a1 a2 => let? z1 := aval a1 s in let? z2 := aval a2 s in Some (z1 + z2)%Z
  | SUB a1 a2 => let? z1 := aval a1 s in let? z2 := aval a2 s in Some (z1 - z2)%Z
  | MUL a1 a2 => let? z1 := aval a1 s in let? z2 := aval a2 s in Some (z1 * z2)%Z
  end.

(** [AND] evaluates both sides. *)
Fixpoint bval (b : bexp) (s : state) : option bool :=
  match b with
  | TRUE => Some true
  | FALSE => Some false
  | EQ a1 a2 => let? z1 := aval a1 s in let? z2 := aval a2 s in Some (z1 =? z2)%Z
  | LE a1 a2 => let? z1 := aval a1 s in let? z2 := aval a2 s in Some (z1 <=? z2)%Z
  | NEG b => let? t := bval b s in Some (negb t)
  | AND b1 b2 => let? t1 := bval b1 s in let? t2 := bval b2 s in Some (andb t1 t2)
  end.

Inductive big : stmt -> world -> world -> Prop :=
| big_assign x a z w : aval a (vars w) = Some z -> big (ASSIGN x a) w (assign x z w)
| big_skip w : big SKIP w w
| big_seq S1 S2 w w' w'' : big S1 w w' -> big S2 w' w'' -> big (SEQ S1 S2) w w''
| big_if_true b S1 S2 w w' : bval b (vars w) = Some true -> big S1 w w' -> big (IF b S1 S2) w w'
| big_if_false b S1 S2 w w' : bval b (vars w) = Some false -> big S2 w w' -> big (IF b S1 S2) w w'
| big_while_true b S w w' w'' :
    bval b (vars w) = Some true -> big S w w' -> big (WHILE b S) w' w'' -> big (WHILE b S) w w''
| big_while_false b S w : bval b (vars w) = Some false -> big (WHILE b S) w w
| big_read x z rest w : input w = z :: rest -> big (READ x) w (assign x z (with_input rest w))
| big_print a z w : aval a (vars w) = Some z -> big (PRINT a) w (emit z w).

Theorem while_unroll b S w w' :
  big (WHILE b S) w w' <-> big (IF b (SEQ S (WHILE b S)) SKIP) w w'.
Proof.
  split; inversion 1; subst; eauto using big.
  - match goal with H : big (SEQ _ _) _ _ |- _ => inversion H end; eauto using big.
  - match goal with H : big SKIP _ _ |- _ => inversion H; subst end; eauto using big.
Qed.
