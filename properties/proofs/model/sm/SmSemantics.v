(** Straight-line sm: its syntax, its big-step semantics and an interpreter. *)
From Model Require Export State Outcome.
Local Open Scope Z_scope.

Inductive operator :=
| Or | And | Equal | Unequal | AtMost | Below | AtLeast | Above
| Plus | Minus | Times | Quotient | Remainder.

Inductive expr := Const (n : Z) | Var (x : name) | Binop (op : operator) (e1 e2 : expr).

Inductive stmt := Assign (x : name) (e : expr) | Read (x : name) | Write (e : expr) | Seq (S1 S2 : stmt).

Definition truth (t : bool) : option Z := Some (if t then 1 else 0).
Definition nonzero (z : Z) : bool := negb (z =? 0).

(** [Z.quot] truncates toward zero, and [Z.rem] has the sign of the dividend. *)
Definition operate (op : operator) (x y : Z) : option Z :=
  match op with
  | Or => truth (nonzero x || nonzero y)
  | And => truth (nonzero x && nonzero y)
  | Equal => truth (x =? y)
  | Unequal => truth (negb (x =? y))
  | AtMost => truth (x <=? y)
  | Below => truth (x <? y)
  | AtLeast => truth (y <=? x)
  | Above => truth (y <? x)
  | Plus => Some (x + y)
  | Minus => Some (x - y)
  | Times => Some (x * y)
  | Quotient => if nonzero y then Some (Z.quot x y) else None
  | Remainder => if nonzero y then Some (Z.rem x y) else None
  end.

Fixpoint value (e : expr) (s : state) : option Z :=
  match e with
  | Const n => Some n
  | Var x => lookup x s
  | Binop op e1 e2 => let? x := value e1 s in let? y := value e2 s in operate op x y
  end.

Inductive big : stmt -> world -> world -> Prop :=
| big_assign x e z w : value e (vars w) = Some z -> big (Assign x e) w (assign x z w)
| big_read x z rest w : input w = z :: rest -> big (Read x) w (assign x z (with_input rest w))
| big_write e z w : value e (vars w) = Some z -> big (Write e) w (emit z w)
| big_seq S1 S2 w w' w'' : big S1 w w' -> big S2 w' w'' -> big (Seq S1 S2) w w''.

(** Without loops there is no need for fuel. *)
Fixpoint eval (S : stmt) (w : world) : option world :=
  match S with
  | Assign x e => let? z := value e (vars w) in Some (assign x z w)
  | Read x => match input w with z :: rest => Some (assign x z (with_input rest w)) | [] => None end
  | Write e => let? z := value e (vars w) in Some (emit z w)
  | Seq S1 S2 => let? w' := eval S1 w in eval S2 w'
  end.

Theorem sm_eval_correct S w w' : big S w w' <-> eval S w = Some w'.
Proof.
  split; [induction 1; simpl; now rewrite ?IHbig1, ?H|].
  revert w w'; induction S; simpl; intros w w' E;
    match type of E with match ?x with _ => _ end = _ => destruct x eqn:? end;
    inversion E; eauto using big.
Qed.
