(** The compiler from IMP to the jump machine. *)
From Model Require Export ImpSemantics ImpMachine.
Local Open Scope Z_scope.

Fixpoint acomp (a : aexp) : list instr :=
  match a with
  | Num n => [LOADI n]
  | Var x => [LOAD x]
  | Plus a1 a2 => acomp a1 ++ acomp a2 ++ [ADD]
  end.

(** Code that skips [n] instructions past its end if [b] is [f], and falls through if not. *)
Fixpoint bcomp (b : bexp) (f : bool) (n : Z) : list instr :=
  match b with
  | Bc t => if Bool.eqb t f then [JMP n] else []
  | Not b => bcomp b (negb f) n
  | And b1 b2 =>
      let second := bcomp b2 f n in
      bcomp b1 false (size second + (if f then 0 else n)) ++ second
  | Less a1 a2 => acomp a1 ++ acomp a2 ++ [if f then JMPLESS n else JMPGE n]
  end.

Fixpoint ccomp (c : com) : list instr :=
  match c with
  | SKIP => []
  | Assign x a => acomp a ++ [STORE x]
  | Seq c1 c2 => ccomp c1 ++ ccomp c2
  | If b c1 c2 =>
      let yes := ccomp c1 in
      let no := ccomp c2 in
      bcomp b false (size yes + 1) ++ yes ++ [JMP (size no)] ++ no
  | While b c =>
      let body := ccomp c in
      let guard := bcomp b false (size body + 1) in
      guard ++ body ++ [JMP (- (size guard + size body + 1))]
  end.
