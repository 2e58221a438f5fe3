(* Requests about While and M. *)
open Wire
open WhileSemantics
open WhileMachine

let rec aexp (names : Names.t) (json : json) : aexp =
  match split json with
  | "NUM", [ n ] -> NUM (integer n)
  | "VAR", [ x ] -> VAR (variable names x)
  | "ADD", [ a1; a2 ] -> ADD (aexp names a1, aexp names a2)
  | "SUB", [ a1; a2 ] -> SUB (aexp names a1, aexp names a2)
  | "MUL", [ a1; a2 ] -> MUL (aexp names a1, aexp names a2)
  | _ -> expected "an arithmetic expression" json

let rec bexp (names : Names.t) (json : json) : bexp =
  match split json with
  | "TRUE", [] -> TRUE
  | "FALSE", [] -> FALSE
  | "EQ", [ a1; a2 ] -> EQ (aexp names a1, aexp names a2)
  | "LE", [ a1; a2 ] -> LE (aexp names a1, aexp names a2)
  | "NEG", [ b ] -> NEG (bexp names b)
  | "AND", [ b1; b2 ] -> AND (bexp names b1, bexp names b2)
  | _ -> expected "a boolean expression" json

let rec stmt (names : Names.t) (json : json) : stmt =
  match split json with
  | "ASSIGN", [ x; a ] -> ASSIGN (variable names x, aexp names a)
  | "SKIP", [] -> SKIP
  | "SEQ", [ s1; s2 ] -> SEQ (stmt names s1, stmt names s2)
  | "IF", [ b; s1; s2 ] -> IF (bexp names b, stmt names s1, stmt names s2)
  | "WHILE", [ b; body ] -> WHILE (bexp names b, stmt names body)
  | "READ", [ x ] -> READ (variable names x)
  | "PRINT", [ a ] -> PRINT (aexp names a)
  | _ -> expected "a statement" json

let rec inst (names : Names.t) (json : json) : inst =
  match split json with
  | "Push", [ n ] -> Push (integer n)
  | "Add", [] -> Add
  | "Mul", [] -> Mul
  | "Sub", [] -> Sub
  | "True", [] -> PushTrue
  | "False", [] -> PushFalse
  | "Eq", [] -> Equal
  | "Le", [] -> Le
  | "And", [] -> And
  | "Neg", [] -> Neg
  | "Fetch", [ x ] -> Fetch (variable names x)
  | "Store", [ x ] -> Store (variable names x)
  | "Noop", [] -> Noop
  | "Branch", [ c1; c2 ] -> Branch (list (inst names) c1, list (inst names) c2)
  | "Loop", [ c1; c2 ] -> Loop (list (inst names) c1, list (inst names) c2)
  | "Read", [] -> Read
  | "Print", [] -> Print
  | _ -> expected "an instruction" json

let rec of_inst (names : Names.t) : inst -> json = function
  | Push n -> term "Push" [ of_integer n ]
  | Add -> term "Add" []
  | Mul -> term "Mul" []
  | Sub -> term "Sub" []
  | PushTrue -> term "True" []
  | PushFalse -> term "False" []
  | Equal -> term "Eq" []
  | Le -> term "Le" []
  | And -> term "And" []
  | Neg -> term "Neg" []
  | Fetch x -> term "Fetch" [ of_variable names x ]
  | Store x -> term "Store" [ of_variable names x ]
  | Noop -> term "Noop" []
  | Branch (c1, c2) -> term "Branch" [ of_code names c1; of_code names c2 ]
  | Loop (c1, c2) -> term "Loop" [ of_code names c1; of_code names c2 ]
  | Read -> term "Read" []
  | Print -> term "Print" []

and of_code (names : Names.t) (c : inst list) : json = of_list (of_inst names) c

let value : json -> value = function `Bool t -> Truth t | number -> Int (integer number)
let of_value : value -> json = function Truth t -> `Bool t | Int z -> of_integer z

let answer (names : Names.t) (op : string) (request : json) : json =
  let program () = stmt names (field "program" request) in
  match op with
  | "compile" -> code (of_code names (WhileCompiler.coq_T (program ())))
  | "eval" -> reply (halted names) (WhileInterpreter.eval fuel (program ()) (world names request))
  | "exec" ->
      let c = list (inst names) (field "code" request) in
      exec fuel ((c, list_or_empty "stack" value request), world names request)
      |> reply (fun ((_, e), w) -> halted ~stack:(of_list of_value e) names w)
  | _ -> unsupported
