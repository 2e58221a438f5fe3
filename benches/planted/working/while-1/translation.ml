open While

let rec emit_a (a : aexp) (k : M.cmd) : M.cmd =
  match a with
  | NUM n -> M.Push n :: k
  | VAR x -> M.Fetch x :: k
  | ADD (a1, a2) -> operands a1 a2 (M.Add :: k)
  | SUB (a1, a2) -> operands a1 a2 (M.Sub :: k)
  | MUL (a1, a2) -> operands a1 a2 (M.Mul :: k)

and operands (left : aexp) (right : aexp) (k : M.cmd) : M.cmd =
  emit_a right (emit_a left k)

let rec emit_b (b : bexp) (k : M.cmd) : M.cmd =
  match b with
  | TRUE -> M.True :: k
  | FALSE -> M.False :: k
  | EQ (a1, a2) -> operands a1 a2 (M.Eq :: k)
  | LE (a1, a2) -> operands a1 a2 (M.Le :: k)
  | AND (b1, b2) -> emit_b b2 (emit_b b1 (M.And :: k))
  | NEG b1 -> emit_b b1 (M.Neg :: k)

let rec emit (c : stmt) (k : M.cmd) : M.cmd =
  match c with
  | ASSIGN (x, a) -> emit_a a (M.Store x :: k)
  | SKIP -> M.Noop :: k
  | SEQ (c1, c2) -> emit c1 (emit c2 k)
  | IF (b, c1, c2) ->
    let yes = emit c1 [] in
    let no = emit c2 [] in
    emit_b b (M.Branch (yes, no) :: k)
  | WHILE (b, body) -> M.Loop (emit_b b [], emit body []) :: k
  | READ x -> M.Read :: M.Store x :: k
  | PRINT a -> emit_a a (M.Print :: k)

let trans : stmt -> M.inst list = fun c -> emit c []
