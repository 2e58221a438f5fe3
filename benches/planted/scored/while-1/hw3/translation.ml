module W = While

let rec ca : W.aexp -> M.inst list
= fun a -> match a with
  | W.NUM n -> [M.Push n]
  | W.VAR x -> [M.Fetch x]
  | W.ADD (a1, a2) -> both a1 a2 M.Add
  | W.MUL (a1, a2) -> both a1 a2 M.Mul
  | W.SUB (a1, a2) -> both a1 a2 M.Sub
and both (a1 : W.aexp) (a2 : W.aexp) (op : M.inst) : M.inst list = List.concat [ca a2; ca a1; [op]]

let rec cb : W.bexp -> M.inst list
= fun b -> match b with
  | W.TRUE -> [M.True] | W.FALSE -> [M.False]
  | W.EQ (a1, a2) -> both a1 a2 M.Eq
  | W.LE (a1, a2) -> both a1 a2 M.Le
  | W.NEG b1 -> cb b1 @ [M.Neg]
  | W.AND (b1, b2) -> List.concat [cb b2; cb b1; [M.And]]

let rec trans : W.stmt -> M.inst list
= fun c -> match c with
  | W.ASSIGN (x, a) -> ca a @ [M.Store x]
  | W.SKIP -> [M.Noop]
  | W.SEQ (c1, c2) -> List.append (trans c1) (trans c2)
  | W.IF (b, c1, c2) -> cb b @ [M.Branch (trans c1, trans c2)]
  | W.WHILE (b, body) -> [M.Loop (cb b, trans body)]
  | W.READ x -> [M.Read; M.Store x]
  | W.PRINT a -> ca a @ [M.Print]
