open GT
open Language

@type insn =
| BINOP of string
| CONST of int
| READ
| WRITE
| LD    of string
| ST    of string
| LABEL of string
| JMP   of string
| CJMP  of string * string with show

type prg = insn list

type config = int list * Stmt.config

let taken kind z =
  match kind with
  | "z" -> z = 0
  | "nz" -> z <> 0
  | _ -> failwith ("bad condition: " ^ kind)

let rec eval env (conf : config) (prog : prg) : config =
  let (stack, (st, inp, out)) = conf in
  match prog with
  | [] -> conf
  | insn :: next ->
    let continue c = eval env c next in
    match insn, stack with
    | BINOP op, y :: x :: tl -> continue (Expr.calc op x y :: tl, (st, inp, out))
    | CONST n, _ -> continue (n :: stack, (st, inp, out))
    | READ, _ -> continue (List.hd inp :: stack, (st, List.tl inp, out))
    | WRITE, z :: tl -> continue (tl, (st, inp, out @ [z]))
    | LD x, _ -> continue (st x :: stack, (st, inp, out))
    | ST x, z :: tl -> continue (tl, (Expr.update x z st, inp, out))
    | LABEL _, _ -> continue conf
    | JMP l, _ -> eval env conf (env#labeled l)
    | CJMP (kind, l), z :: tl ->
      let popped = (tl, (st, inp, out)) in
      if taken kind z then eval env popped (env#labeled l) else continue popped
    | _ -> failwith "not enough values on the stack"

(* Labels are numbered; n is always the first number that is still free. *)
let label n = Printf.sprintf "L%d" n

let rec expr = function
  | Expr.Const n -> [CONST n]
  | Expr.Var x -> [LD x]
  | Expr.Binop (op, a, b) -> List.concat [expr a; expr b; [BINOP op]]

let jump_unless cond target = expr cond @ [CJMP ("z", target)]

let rec gen n stmt =
  match stmt with
  | Stmt.Skip -> n, []
  | Stmt.Read x -> n, [READ; ST x]
  | Stmt.Write e -> n, expr e @ [WRITE]
  | Stmt.Assign (x, e) -> n, expr e @ [ST x]
  | Stmt.Seq (s1, s2) ->
    let n1, code1 = gen n s1 in
    let n2, code2 = gen n1 s2 in
    n2, code1 @ code2
  (* without an else, one label is enough *)
  | Stmt.If (cond, s1, Stmt.Skip) ->
    let fi = label n in
    let n1, code = gen (n + 1) s1 in
    n1, jump_unless cond fi @ code @ [LABEL fi]
  | Stmt.If (cond, s1, s2) ->
    let other, fi = label n, label (n + 1) in
    let n1, code1 = gen (n + 2) s1 in
    let n2, code2 = gen n1 s2 in
    n2, List.concat [jump_unless cond other; code1; [JMP fi; LABEL other]; code2; [LABEL fi]]
  | Stmt.While (cond, body) ->
    let top, od = label n, label (n + 1) in
    let n1, code = gen (n + 2) body in
    n1, List.concat [[LABEL top]; jump_unless cond od; code; [JMP top; LABEL od]]
  | Stmt.RepeatUntil (body, cond) ->
    let again = label n in
    let n1, code = gen (n + 1) body in
    n1, (LABEL again :: code) @ jump_unless cond again

let compile (stmt : Stmt.t) : prg = snd (gen 0 stmt)
