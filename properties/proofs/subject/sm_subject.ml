(* Requests about sm and its stack machine. *)
open Wire
open SmSemantics
open SmMachine

let operators : (string * operator) list =
  [ ("!!", Or); ("&&", And); ("==", Equal); ("!=", Unequal); ("<=", AtMost); ("<", Below);
    (">=", AtLeast); (">", Above); ("+", Plus); ("-", Minus); ("*", Times); ("/", Quotient);
    ("%", Remainder) ]

let operator (json : json) : operator =
  match List.assoc_opt (text json) operators with Some op -> op | None -> expected "an operator" json

let of_operator (op : operator) : json = `String (fst (List.find (fun (_, o) -> o = op) operators))

let rec expr (names : Names.t) (json : json) : expr =
  match split json with
  | "Const", [ n ] -> Const (integer n)
  | "Var", [ x ] -> Var (variable names x)
  | "Binop", [ op; e1; e2 ] -> Binop (operator op, expr names e1, expr names e2)
  | _ -> expected "an expression" json

let rec stmt (names : Names.t) (json : json) : stmt =
  match split json with
  | "Assign", [ x; e ] -> Assign (variable names x, expr names e)
  | "Read", [ x ] -> Read (variable names x)
  | "Write", [ e ] -> Write (expr names e)
  | "Seq", [ s1; s2 ] -> Seq (stmt names s1, stmt names s2)
  | _ -> expected "a statement" json

let instr (names : Names.t) (json : json) : instr =
  match split json with
  | "BINOP", [ op ] -> BINOP (operator op)
  | "CONST", [ n ] -> CONST (integer n)
  | "READ", [] -> READ
  | "WRITE", [] -> WRITE
  | "LD", [ x ] -> LD (variable names x)
  | "ST", [ x ] -> ST (variable names x)
  | _ -> expected "an instruction" json

let of_instr (names : Names.t) : instr -> json = function
  | BINOP op -> term "BINOP" [ of_operator op ]
  | CONST n -> term "CONST" [ of_integer n ]
  | READ -> term "READ" []
  | WRITE -> term "WRITE" []
  | LD x -> term "LD" [ of_variable names x ]
  | ST x -> term "ST" [ of_variable names x ]

let answer (names : Names.t) (op : string) (request : json) : json =
  let program () = stmt names (field "program" request) in
  match op with
  | "compile" -> code (of_list (of_instr names) (SmCompiler.compile (program ())))
  | "eval" -> reply (halted names) (Outcome.or_stuck (eval (program ()) (world names request)))
  | "exec" ->
      let p = list (instr names) (field "code" request) in
      Outcome.or_stuck (exec p (list_or_empty "stack" integer request) (world names request))
      |> reply (fun (st, w) -> halted ~stack:(of_list of_integer st) names w)
  | _ -> unsupported
