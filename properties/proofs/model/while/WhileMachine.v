(** The abstract machine M, as a relation and as a function. *)
From Model Require Export State Runner.

Inductive inst :=
| Push (n : Z) | Add | Mul | Sub
| PushTrue | PushFalse | Equal | Le | And | Neg
| Fetch (x : name) | Store (x : name)
| Noop | Branch (c1 c2 : list inst) | Loop (c1 c2 : list inst)
| Read | Print.

Inductive value := Int (z : Z) | Truth (t : bool).

Definition config : Type := list inst * list value * world.

(** A binary instruction finds its left operand on top. *)
Inductive mstep : config -> config -> Prop :=
| m_push n c e w : mstep (Push n :: c, e, w) (c, Int n :: e, w)
| m_add z1 z2 c e w : mstep (Add :: c, Int z1 :: Int z2 :: e, w) (c, Int (z1 + z2) :: e, w)
| m_mul z1 z2 c e w : mstep (Mul :: c, Int z1 :: Int z2 :: e, w) (c, Int (z1 * z2) :: e, w)
| m_sub z1 z2 c e w : mstep (Sub :: c, Int z1 :: Int z2 :: e, w) (c, Int (z1 - z2) :: e, w)
| m_true c e w : mstep (PushTrue :: c, e, w) (c, Truth true :: e, w)
| m_false c e w : mstep (PushFalse :: c, e, w) (c, Truth false :: e, w)
| m_eq z1 z2 c e w : mstep (Equal :: c, Int z1 :: Int z2 :: e, w) (c, Truth (z1 =? z2)%Z :: e, w)
| m_le z1 z2 c e w : mstep (Le :: c, Int z1 :: Int z2 :: e, w) (c, Truth (z1 <=? z2)%Z :: e, w)
| m_and t1 t2 c e w : mstep (And :: c, Truth t1 :: Truth t2 :: e, w) (c, Truth (t1 && t2) :: e, w)
| m_neg t c e w : mstep (Neg :: c, Truth t :: e, w) (c, Truth (negb t) :: e, w)
| m_fetch x z c e w : lookup x (vars w) = Some z -> mstep (Fetch x :: c, e, w) (c, Int z :: e, w)
| m_store x z c e w : mstep (Store x :: c, Int z :: e, w) (c, e, assign x z w)
| m_noop c e w : mstep (Noop :: c, e, w) (c, e, w)
| m_branch c1 c2 t c e w :
    mstep (Branch c1 c2 :: c, Truth t :: e, w) ((if t then c1 else c2) ++ c, e, w)
| m_loop c1 c2 c e w :
    mstep (Loop c1 c2 :: c, e, w) (c1 ++ Branch (c2 ++ [Loop c1 c2]) [Noop] :: c, e, w)
| m_read z rest c e w :
    input w = z :: rest -> mstep (Read :: c, e, w) (c, Int z :: e, with_input rest w)
| m_print z c e w : mstep (Print :: c, Int z :: e, w) (c, e, emit z w).

Definition terminal (k : config) := let '(c, _, _) := k in c = [].

Definition next (k : config) : move config :=
  let '(code, stack, w) := k in
  match code, stack with
  | [], _ => Finished
  | Push n :: c, e => Next (c, Int n :: e, w)
  | Add :: c, Int z1 :: Int z2 :: e => Next (c, Int (z1 + z2) :: e, w)
  | Mul :: c, Int z1 :: Int z2 :: e => Next (c, Int (z1 * z2) :: e, w)
  | Sub :: c, Int z1 :: Int z2 :: e => Next (c, Int (z1 - z2) :: e, w)
  | PushTrue :: c, e => Next (c, Truth true :: e, w)
  | PushFalse :: c, e => Next (c, Truth false :: e, w)
  | Equal :: c, Int z1 :: Int z2 :: e => Next (c, Truth (z1 =? z2)%Z :: e, w)
  | Le :: c, Int z1 :: Int z2 :: e => Next (c, Truth (z1 <=? z2)%Z :: e, w)
  | And :: c, Truth t1 :: Truth t2 :: e => Next (c, Truth (t1 && t2) :: e, w)
  | Neg :: c, Truth t :: e => Next (c, Truth (negb t) :: e, w)
  | Fetch x :: c, e =>
      match lookup x (vars w) with Some z => Next (c, Int z :: e, w) | None => Jammed end
  | Store x :: c, Int z :: e => Next (c, e, assign x z w)
  | Noop :: c, e => Next (c, e, w)
  | Branch c1 c2 :: c, Truth t :: e => Next ((if t then c1 else c2) ++ c, e, w)
  | Loop c1 c2 :: c, e => Next (c1 ++ Branch (c2 ++ [Loop c1 c2]) [Noop] :: c, e, w)
  | Read :: c, e =>
      match input w with z :: rest => Next (c, Int z :: e, with_input rest w) | [] => Jammed end
  | Print :: c, Int z :: e => Next (c, e, emit z w)
  | _, _ => Jammed
  end.

Definition exec : nat -> config -> outcome config := iterate next.

Lemma mstep_next k k' : mstep k k' -> next k = Next k'.
Proof. destruct 1; simpl; now rewrite ?H. Qed.

Lemma mstep_deterministic k k1 k2 : mstep k k1 -> mstep k k2 -> k1 = k2.
Proof. intros ?%mstep_next ?%mstep_next; congruence. Qed.

Lemma terminal_rests k k' : terminal k -> ~ mstep k k'.
Proof. intros ? moves; now destruct moves. Qed.

Definition M : system config := Build_system _ mstep terminal mstep_deterministic terminal_rests.

Lemma next_implements : implements next M.
Proof.
  intros [[code e] w]; destruct (next (code, e, w)) eqn:E.
  3: split; [intros ? ?%mstep_next; congruence | simpl; now intros ->].
  all: unfold next in E;
    repeat match type of E with
    | match ?x with _ => _ end = _ => destruct x eqn:?; try discriminate E
    end.
  all: inversion E; simpl; eauto using mstep.
Qed.

Theorem while_exec_agrees k : agree M (fun n => exec n k) k (fun k' => k').
Proof. apply iterate_agrees, next_implements. Qed.
