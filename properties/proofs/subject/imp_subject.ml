(* Requests about IMP and its jump machine. *)
open Wire
open ImpSemantics
open ImpMachine

let rec aexp (names : Names.t) (json : json) : aexp =
  match split json with
  | "N", [ n ] -> Num (integer n)
  | "V", [ x ] -> Var (variable names x)
  | "Plus", [ a1; a2 ] -> Plus (aexp names a1, aexp names a2)
  | _ -> expected "an arithmetic expression" json

let rec bexp (names : Names.t) (json : json) : bexp =
  match split json with
  | "Bc", [ t ] -> Bc (truth t)
  | "Not", [ b ] -> Not (bexp names b)
  | "And", [ b1; b2 ] -> And (bexp names b1, bexp names b2)
  | "Less", [ a1; a2 ] -> Less (aexp names a1, aexp names a2)
  | _ -> expected "a boolean expression" json

let rec com (names : Names.t) (json : json) : com =
  match split json with
  | "SKIP", [] -> SKIP
  | "Assign", [ x; a ] -> Assign (variable names x, aexp names a)
  | "Seq", [ c1; c2 ] -> Seq (com names c1, com names c2)
  | "If", [ b; c1; c2 ] -> If (bexp names b, com names c1, com names c2)
  | "While", [ b; body ] -> While (bexp names b, com names body)
  | _ -> expected "a command" json

let instr (names : Names.t) (json : json) : instr =
  match split json with
  | "LOADI", [ n ] -> LOADI (integer n)
  | "LOAD", [ x ] -> LOAD (variable names x)
  | "ADD", [] -> ADD
  | "STORE", [ x ] -> STORE (variable names x)
  | "JMP", [ i ] -> JMP (integer i)
  | "JMPLESS", [ i ] -> JMPLESS (integer i)
  | "JMPGE", [ i ] -> JMPGE (integer i)
  | _ -> expected "an instruction" json

let of_instr (names : Names.t) : instr -> json = function
  | LOADI n -> term "LOADI" [ of_integer n ]
  | LOAD x -> term "LOAD" [ of_variable names x ]
  | ADD -> term "ADD" []
  | STORE x -> term "STORE" [ of_variable names x ]
  | JMP i -> term "JMP" [ of_integer i ]
  | JMPLESS i -> term "JMPLESS" [ of_integer i ]
  | JMPGE i -> term "JMPGE" [ of_integer i ]

(* The model's instr_at in constant time: the premise of imp_exec_agrees. *)
let fetch (program : instr array) (pc : Z.t) : instr option =
  if Z.sign pc >= 0 && Z.lt pc (Z.of_int (Array.length program)) then Some program.(Z.to_int pc)
  else None

let without_streams (vars : State.state) : State.world = { vars; input = []; output = [] }

let answer (names : Names.t) (op : string) (request : json) : json =
  let program () = com names (field "program" request) in
  let compiled instructions = code (of_list (of_instr names) instructions) in
  match op with
  | "compile" -> compiled (ImpCompiler.ccomp (program ()))
  | "acomp" -> compiled (ImpCompiler.acomp (aexp names (field "expr" request)))
  | "bcomp" ->
      let jump_if = truth (field "jump_if" request) and offset = integer (field "offset" request) in
      compiled (ImpCompiler.bcomp (bexp names (field "expr" request)) jump_if offset)
  | "eval" ->
      ImpInterpreter.eval fuel (program ()) (state names request)
      |> reply (fun s -> halted names (without_streams s))
  | "exec" ->
      let instructions = Array.of_list (list (instr names) (field "code" request)) in
      let start = ((Z.zero, state names request), list_or_empty "stack" integer request) in
      exec (fetch instructions) fuel start
      |> reply (fun ((_, s), stk) -> halted ~stack:(of_list of_integer stk) names (without_streams s))
  | _ -> unsupported
