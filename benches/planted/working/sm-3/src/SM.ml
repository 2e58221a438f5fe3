open GT
open Language

@type insn =
| BINOP of string
| CONST of int
| READ
| WRITE
| LD    of string
| ST    of string with show

type prg = insn list

type config = int list * Stmt.config

let pop = function
  | z :: stack -> (z, stack)
  | [] -> failwith "stack is empty"

(* left operand, right operand, what remains *)
let pop_operands stack =
  let top, stack = pop stack in
  let below, stack = pop stack in
  (below, top, stack)

let step ((stack, (s, i, o)) : config) (insn : insn) : config =
  match insn with
  | BINOP op ->
    let a, b, rest = pop_operands stack in
    (Expr.apply op a b :: rest, (s, i, o))
  | CONST z -> (z :: stack, (s, i, o))
  | READ ->
    (match i with
     | z :: later -> (z :: stack, (s, later, o))
     | [] -> failwith "input is empty")
  | WRITE ->
    let z, rest = pop stack in
    (rest, (s, i, o @ [z]))
  | LD x -> (s x :: stack, (s, i, o))
  | ST x ->
    let z, rest = pop stack in
    (rest, (Expr.update x z s, i, o))

let eval (conf : config) (p : prg) : config = List.fold_left step conf p

let compile (stmt : Stmt.t) : prg =
  let rec expr e after =
    match e with
    | Expr.Const n -> CONST n :: after
    | Expr.Var x -> LD x :: after
    | Expr.Binop (op, l, r) -> expr l (expr r (BINOP op :: after))
  in
  let rec statement c after =
    match c with
    | Stmt.Read x -> READ :: ST x :: after
    | Stmt.Write e -> expr e (WRITE :: after)
    | Stmt.Assign (x, e) -> expr e (ST x :: after)
    | Stmt.Seq (first, second) -> List.fold_right statement [first; second] after
  in
  statement stmt []
