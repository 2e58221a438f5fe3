open While

(* Code is collected backwards in acc, and turned round when a block is finished. *)
let finish (acc : M.cmd) : M.cmd = List.rev acc

let rec trans_a acc a =
  match a with
  | NUM n -> M.Push n :: acc
  | VAR x -> M.Fetch x :: acc
  | ADD (a1, a2) -> M.Add :: List.fold_left trans_a acc [a2; a1]
  | SUB (a1, a2) -> M.Sub :: List.fold_left trans_a acc [a2; a1]
  | MUL (a1, a2) -> M.Mul :: List.fold_left trans_a acc [a2; a1]

let rec trans_b acc b =
  match b with
  | TRUE -> M.True :: acc
  | FALSE -> M.False :: acc
  | EQ (a1, a2) -> M.Eq :: List.fold_left trans_a acc [a2; a1]
  | LE (a1, a2) -> M.Le :: List.fold_left trans_a acc [a2; a1]
  | AND (b1, b2) ->
    let acc1 = trans_b acc b2 in
    let acc2 = trans_b acc1 b1 in
    M.And :: acc2
  | NEG b1 -> M.Neg :: trans_b acc b1

let rec trans_s acc c =
  match c with
  | ASSIGN (x, a) -> M.Store x :: trans_a acc a
  | SKIP -> M.Noop :: acc
  | SEQ (c1, c2) -> trans_s (trans_s acc c1) c2
  | IF (b, c1, c2) -> M.Branch (block c1, block c2) :: trans_b acc b
  | WHILE (b, body) ->
    let test = finish (trans_b [] b) in
    M.Loop (test, block body) :: acc
  | READ x -> M.Store x :: M.Read :: acc
  | PRINT a -> M.Print :: trans_a acc a

and block c = finish (trans_s [] c)

let trans : stmt -> M.inst list
= fun c -> block c
