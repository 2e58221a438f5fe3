open GT
open Language

@type insn =
  | BINOP of string | CONST of int | READ | WRITE | LD of string | ST of string
  | LABEL of string | JMP of string | CJMP of string * string
with show
type prg = insn list
type config = int list * Stmt.config

let fires (suffix : string) (z : int) : bool =
  match suffix with
  | "z" -> z = 0
  | "nz" -> z <> 0
  | _ -> invalid_arg suffix

let step ((stack, ((st, inp, out) as io)) : config) (insn : insn) : config =
  match insn, stack, inp with
  | CONST z, _, _ -> z :: stack, io
  | LD v, _, _ -> st v :: stack, io
  | ST v, z :: below, _ -> below, (Expr.update v z st, inp, out)
  | BINOP op, q :: p :: below, _ -> Expr.denote op p q :: below, io
  | READ, _, z :: later -> z :: stack, (st, later, out)
  | WRITE, z :: below, _ -> below, (st, inp, out @ [z])
  | LABEL _, _, _ -> stack, io
  | _ -> failwith "stuck"

let rec eval env ((stack, io) as cfg : config) : prg -> config = function
  | [] -> cfg
  | JMP l :: _ -> eval env cfg (env#labeled l)
  | CJMP (suffix, l) :: next ->
    let target = if fires suffix (List.hd stack) then env#labeled l else next in
    eval env (List.tl stack, io) target
  | insn :: next -> eval env (step cfg insn) next

let label (n : int) : string = Printf.sprintf ".L%d" n

let rec expr (e : Expr.t) (k : prg) : prg =
  match e with
  | Expr.Const z -> CONST z :: k
  | Expr.Var v -> LD v :: k
  | Expr.Binop (op, p, q) -> expr p (expr q (BINOP op :: k))

let rec stmt (s : Stmt.t) ((n, k) : int * prg) : int * prg =
  match s with
  | Stmt.Skip -> n, k
  | Stmt.Assign (v, e) -> n, expr e (ST v :: k)
  | Stmt.Read v -> n, READ :: ST v :: k
  | Stmt.Write e -> n, expr e (WRITE :: k)
  | Stmt.Seq (p, q) -> (n, k) |> stmt q |> stmt p
  | Stmt.If (c, p, q) ->
    let other, join = label n, label (n + 1) in
    let n, k = stmt q (n + 2, LABEL join :: k) in
    let n, k = stmt p (n, JMP join :: LABEL other :: k) in
    n, expr c (CJMP ("z", other) :: k)
  | Stmt.While (c, p) ->
    let body, test = label n, label (n + 1) in
    let free, k = stmt p (n + 2, LABEL test :: expr c (CJMP ("nz", body) :: k)) in
    free, JMP test :: LABEL body :: k
  | Stmt.Until (c, p) ->
    let free, k = stmt p (n + 1, expr c (CJMP ("z", label n) :: k)) in
    free, LABEL (label n) :: k

let compile (s : Stmt.t) : prg = snd (stmt s (0, []))
