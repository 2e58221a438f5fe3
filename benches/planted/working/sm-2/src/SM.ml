open GT
open Language

@type insn =
  | BINOP of string | CONST of int | READ | WRITE | LD of string | ST of string
  | LABEL of string | JMP of string | CJMP of string * string
with show

type prg = insn list
type config = int list * Stmt.config

let step ((stack, c) : config) (insn : insn) : config =
  match insn, stack with
  | CONST n, _ -> (n :: stack, c)
  | LD x, _ -> (Stmt.value c (Expr.Var x) :: stack, c)
  | ST x, v :: below -> (below, Stmt.set x v c)
  | BINOP op, y :: x :: below -> (Expr.operator op x y :: below, c)
  | READ, _ -> let v, c = Stmt.take c in (v :: stack, c)
  | WRITE, v :: below -> (below, Stmt.emit v c)
  | LABEL _, _ -> (stack, c)
  | _ -> failwith "stack underflow"

let jumps (suffix : string) (v : int) : bool =
  match suffix with
  | "z" -> v = 0
  | "nz" -> v <> 0
  | _ -> failwith "bad condition"

let rec eval env (conf : config) : prg -> config = function
  | [] -> conf
  | JMP l :: _ -> eval env conf (env#labeled l)
  | CJMP (suffix, l) :: next ->
    let stack, c = conf in
    eval env (List.tl stack, c) (if jumps suffix (List.hd stack) then env#labeled l else next)
  | insn :: next -> eval env (step conf insn) next

let label (n : int) : string = Printf.sprintf "lbl_%d" n

let rec expr (e : Expr.t) (tail : prg) : prg =
  match e with
  | Expr.Const n -> CONST n :: tail
  | Expr.Var x -> LD x :: tail
  | Expr.Binop (op, x, y) -> expr x (expr y (BINOP op :: tail))

let compile (program : Stmt.t) : prg =
  let rec go n = function
    | Stmt.Skip -> n, []
    | Stmt.Read x -> n, [READ; ST x]
    | Stmt.Write e -> n, expr e [WRITE]
    | Stmt.Assign (x, e) -> n, expr e [ST x]
    | Stmt.Seq (p, q) ->
      let n1, first = go n p in
      let n2, second = go n1 q in
      n2, first @ second
    | Stmt.If (e, p, q) ->
      let other, fin = label n, label (n + 1) in
      let n1, yes = go (n + 2) p in
      let n2, no = go n1 q in
      n2, expr e (CJMP ("z", other) :: yes) @ (JMP fin :: LABEL other :: no) @ [LABEL fin]
    | Stmt.While (e, p) ->
      let head, out = label n, label (n + 1) in
      let n1, body = go (n + 2) p in
      n1, LABEL head :: expr e (CJMP ("z", out) :: body) @ [JMP head; LABEL out]
    | Stmt.Repeat (e, p) ->
      let n1, body = go (n + 1) p in
      n1, LABEL (label n) :: body @ expr e [CJMP ("z", label n)]
  in
  snd (go 0 program)
