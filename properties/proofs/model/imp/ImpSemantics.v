(** IMP: its syntax and its big-step semantics. *)
From Model Require Export State Outcome.

(** [Num] and [Var] are the [N] and [V] of IMP; Coq has its own [N]. *)
Inductive aexp := Num (n : Z) | Var (x : name) | Plus (a1 a2 : aexp).

Inductive bexp := Bc (t : bool) | Not (b : bexp) | And (b1 b2 : bexp) | Less (a1 a2 : aexp).

Inductive com :=
| SKIP
| Assign (x : name) (a : aexp)
| Seq (c1 c2 : com)
| If (b : bexp) (c1 c2 : com)
| While (b : bexp) (body : com).

Fixpoint aval (a : aexp) (s : state) : option Z :=
  match a with
  | Num n => Some n
  | Var x => lookup x s
  | Plus a1 a2 => let? z1 := aval a1 s in let? z2 := aval a2 s in Some (z1 + z2)%Z
  end.

(** [And] looks at its right side only if the left is true. *)
Fixpoint bval (b : bexp) (s : state) : option bool :=
  match b with
  | Bc t => Some t
  | Not b => let? t := bval b s in Some (negb t)
  | And b1 b2 => let? t := bval b1 s in if t then bval b2 s else Some false
  | Less a1 a2 => let? z1 := aval a1 s in let? z2 := aval a2 s in Some (z1 <? z2)%Z
  end.

Inductive big : com -> state -> state -> Prop :=
| big_skip s : big SKIP s s
| big_assign x a z s : aval a s = Some z -> big (Assign x a) s (update x z s)
| big_seq c1 c2 s s' t : big c1 s s' -> big c2 s' t -> big (Seq c1 c2) s t
| big_if_true b c1 c2 s t : bval b s = Some true -> big c1 s t -> big (If b c1 c2) s t
| big_if_false b c1 c2 s t : bval b s = Some false -> big c2 s t -> big (If b c1 c2) s t
| big_while_true b c s s' t :
    bval b s = Some true -> big c s s' -> big (While b c) s' t -> big (While b c) s t
| big_while_false b c s : bval b s = Some false -> big (While b c) s s.
