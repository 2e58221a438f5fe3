(** The stack machine of sm, as a relation and as a function. *)
From Model Require Export SmSemantics.

Inductive instr := BINOP (op : operator) | CONST (n : Z) | READ | WRITE | LD (x : name) | ST (x : name).

Definition config : Type := list Z * world.

(** [BINOP] finds its right operand on top. *)
Inductive runs : list instr -> config -> config -> Prop :=
| runs_stop k : runs [] k k
| runs_binop op x y z p st w k :
    operate op x y = Some z -> runs p (z :: st, w) k -> runs (BINOP op :: p) (y :: x :: st, w) k
| runs_const z p st w k : runs p (z :: st, w) k -> runs (CONST z :: p) (st, w) k
| runs_read z rest p st w k :
    input w = z :: rest -> runs p (z :: st, with_input rest w) k -> runs (READ :: p) (st, w) k
| runs_write z p st w k : runs p (st, emit z w) k -> runs (WRITE :: p) (z :: st, w) k
| runs_ld x z p st w k :
    lookup x (vars w) = Some z -> runs p (z :: st, w) k -> runs (LD x :: p) (st, w) k
| runs_st x z p st w k : runs p (st, assign x z w) k -> runs (ST x :: p) (z :: st, w) k.

Fixpoint exec (code : list instr) (stack : list Z) (w : world) : option config :=
  match code, stack with
  | [], st => Some (st, w)
  | BINOP op :: p, y :: x :: st => let? z := operate op x y in exec p (z :: st) w
  | CONST z :: p, st => exec p (z :: st) w
  | READ :: p, st =>
      match input w with z :: rest => exec p (z :: st) (with_input rest w) | [] => None end
  | WRITE :: p, z :: st => exec p st (emit z w)
  | LD x :: p, st => let? z := lookup x (vars w) in exec p (z :: st) w
  | ST x :: p, z :: st => exec p st (assign x z w)
  | _, _ => None
  end.

Theorem sm_exec_correct p st w k : runs p (st, w) k <-> exec p st w = Some k.
Proof.
  split.
  - change (exec p st w) with (exec p (fst (st, w)) (snd (st, w))).
    induction 1 as [[]| | | | | |]; simpl; now rewrite ?H.
  - revert st w; induction p; simpl; intros st w E; [inversion E; constructor|].
    repeat match type of E with
    | match ?x with _ => _ end = _ => destruct x eqn:?; try discriminate E
    end; eauto using runs.
Qed.
