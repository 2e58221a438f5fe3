open GT
open Language

@type insn =
| BINOP of string | CONST of int | READ | WRITE | LD of string | ST of string
| LABEL of string | JMP of string | CJMP of string * string with show

type prg = insn list
type config = int list * Stmt.config

let rec eval env ((st, (s, i, o)) : config) (p : prg) : config =
  match p with
  | [] -> (st, (s, i, o))
  | BINOP op :: rest ->
    let y :: x :: st' = st in
    let v = Expr.eval s (Expr.Binop (op, Expr.Const x, Expr.Const y)) in
    eval env (v :: st', (s, i, o)) rest
  | CONST n :: rest -> eval env (n :: st, (s, i, o)) rest
  | READ :: rest -> eval env (List.hd i :: st, (s, List.tl i, o)) rest
  | WRITE :: rest -> eval env (List.tl st, (s, i, o @ [List.hd st])) rest
  | LD x :: rest -> eval env (s x :: st, (s, i, o)) rest
  | ST x :: rest -> eval env (List.tl st, (Expr.update x (List.hd st) s, i, o)) rest
  | LABEL _ :: rest -> eval env (st, (s, i, o)) rest
  | JMP l :: _ -> eval env (st, (s, i, o)) (env#labeled l)
  | CJMP ("z", l) :: rest ->
    if List.hd st = 0 then eval env (List.tl st, (s, i, o)) (env#labeled l)
    else eval env (List.tl st, (s, i, o)) rest
  | CJMP ("nz", l) :: rest ->
    if List.hd st <> 0 then eval env (List.tl st, (s, i, o)) (env#labeled l)
    else eval env (List.tl st, (s, i, o)) rest

let counter : int ref = ref 0

let new_label () : string =
  counter := !counter + 1;
  "L" ^ string_of_int !counter

let rec compile_expr (e : Expr.t) : prg =
  match e with
  | Expr.Const n -> [CONST n]
  | Expr.Var x -> [LD x]
  | Expr.Binop (op, l, r) -> compile_expr l @ compile_expr r @ [BINOP op]

let rec compile (stmt : Stmt.t) : prg =
  match stmt with
  | Stmt.Read x -> [READ; ST x]
  | Stmt.Write e -> compile_expr e @ [WRITE]
  | Stmt.Assign (x, e) -> compile_expr e @ [ST x]
  | Stmt.Seq (a, b) -> compile a @ compile b
  | Stmt.Skip -> []
  | Stmt.If (e, a, b) ->
    let l_else = new_label () in
    let l_fi = new_label () in
    compile_expr e @ [CJMP ("z", l_else)]
    @ compile a @ [JMP l_fi; LABEL l_else]
    @ compile b @ [LABEL l_fi]
  | Stmt.While (e, body) ->
    let l_test = new_label () in
    let l_body = new_label () in
    [JMP l_test; LABEL l_body] @ compile body
    @ [LABEL l_test] @ compile_expr e @ [CJMP ("nz", l_body)]
  | Stmt.RepeatUntil (body, e) ->
    let l_start = new_label () in
    [LABEL l_start] @ compile body @ compile_expr e @ [CJMP ("z", l_start)]
