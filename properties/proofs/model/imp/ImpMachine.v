(** The jump machine, as a relation and as a function. *)
From Model Require Export State Runner.
Local Open Scope Z_scope.

Inductive instr :=
| LOADI (n : Z) | LOAD (x : name) | ADD | STORE (x : name)
| JMP (i : Z) | JMPLESS (i : Z) | JMPGE (i : Z).

Definition config : Type := Z * state * list Z.

Definition size (code : list instr) : Z := Z.of_nat (length code).

Definition instr_at (code : list instr) (pc : Z) : option instr :=
  if pc <? 0 then None else nth_error code (Z.to_nat pc).

Inductive istep : instr -> config -> config -> Prop :=
| i_loadi n pc s stk : istep (LOADI n) (pc, s, stk) (pc + 1, s, n :: stk)
| i_load x z pc s stk : lookup x s = Some z -> istep (LOAD x) (pc, s, stk) (pc + 1, s, z :: stk)
| i_add x y pc s stk : istep ADD (pc, s, x :: y :: stk) (pc + 1, s, y + x :: stk)
| i_store x z pc s stk : istep (STORE x) (pc, s, z :: stk) (pc + 1, update x z s, stk)
| i_jmp i pc s stk : istep (JMP i) (pc, s, stk) (pc + 1 + i, s, stk)
| i_jmpless i x y pc s stk :
    istep (JMPLESS i) (pc, s, x :: y :: stk) (pc + 1 + (if y <? x then i else 0), s, stk)
| i_jmpge i x y pc s stk :
    istep (JMPGE i) (pc, s, x :: y :: stk) (pc + 1 + (if x <=? y then i else 0), s, stk).

Definition counter (k : config) : Z := let '(pc, _, _) := k in pc.

Definition jstep code k k' := exists i, instr_at code (counter k) = Some i /\ istep i k k'.

Definition outside code k := instr_at code (counter k) = None.

Definition iexec (i : instr) (k : config) : option config :=
  let '(pc, s, stack) := k in
  match i, stack with
  | LOADI n, stk => Some (pc + 1, s, n :: stk)
  | LOAD x, stk => let? z := lookup x s in Some (pc + 1, s, z :: stk)
  | ADD, x :: y :: stk => Some (pc + 1, s, y + x :: stk)
  | STORE x, z :: stk => Some (pc + 1, update x z s, stk)
  | JMP i, stk => Some (pc + 1 + i, s, stk)
  | JMPLESS i, x :: y :: stk => Some (pc + 1 + (if y <? x then i else 0), s, stk)
  | JMPGE i, x :: y :: stk => Some (pc + 1 + (if x <=? y then i else 0), s, stk)
  | _, _ => None
  end.

(** [fetch] is a parameter so that the extracted machine can keep its code in an array. *)
Definition next (fetch : Z -> option instr) (k : config) : move config :=
  match fetch (counter k) with
  | None => Finished
  | Some i => match iexec i k with Some k' => Next k' | None => Jammed end
  end.

Definition exec fetch : nat -> config -> outcome config := iterate (next fetch).

Lemma istep_iexec i k k' : istep i k k' <-> iexec i k = Some k'.
Proof.
  split; [destruct 1; simpl; now rewrite ?H|].
  destruct k as [[pc s] stk]; simpl; intros E.
  repeat match type of E with
  | match ?x with _ => _ end = _ => destruct x eqn:?; try discriminate E
  end; inversion E; now constructor.
Qed.

Lemma jstep_deterministic code k k1 k2 : jstep code k k1 -> jstep code k k2 -> k1 = k2.
Proof. intros (? & ? & ?%istep_iexec) (? & ? & ?%istep_iexec); congruence. Qed.

Lemma outside_rests code k k' : outside code k -> ~ jstep code k k'.
Proof. unfold outside; intros ? (? & ? & _); congruence. Qed.

Definition J (code : list instr) : system config :=
  Build_system _ (jstep code) (outside code) (jstep_deterministic code) (outside_rests code).

Lemma jammed code k i :
  instr_at code (counter k) = Some i -> iexec i k = None ->
  at_rest (J code) k /\ ~ final (J code) k.
Proof. split; [intros ? (? & ? & ?%istep_iexec) | simpl; unfold outside]; congruence. Qed.

Theorem imp_exec_agrees code fetch k :
  (forall pc, fetch pc = instr_at code pc) ->
  agree (J code) (fun n => exec fetch n k) k (fun k' => k').
Proof.
  intros same; apply iterate_agrees; clear k; intros k; unfold next; rewrite same.
  destruct (instr_at code (counter k)) as [i|] eqn:?; [|assumption].
  destruct (iexec i k) eqn:?; [exists i; now rewrite istep_iexec | eauto using jammed].
Qed.
