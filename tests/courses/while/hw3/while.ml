type var = string
type aexp = NUM of int | VAR of var | ADD of aexp * aexp | SUB of aexp * aexp | MUL of aexp * aexp
type bexp = TRUE | FALSE | EQ of aexp * aexp | LE of aexp * aexp | AND of bexp * bexp | NEG of bexp

type stmt =
  | ASSIGN of var * aexp
  | SKIP
  | SEQ of stmt * stmt
  | IF of bexp * stmt * stmt
  | WHILE of bexp * stmt
  | READ of var
  | PRINT of aexp

type state = (var, int) PMap.t

let state_empty : state = PMap.empty
let state_lookup (name : var) (state : state) : int = PMap.find name state
let state_bind (name : var) (value : int) (state : state) : state = PMap.add name value state

let rec eval_aexp (a : aexp) (state : state) : int =
  match a with
  | NUM n -> n
  | VAR name -> state_lookup name state
  | ADD (a, b) -> eval_aexp a state + eval_aexp b state
  | SUB (a, b) -> eval_aexp a state - eval_aexp b state
  | MUL (a, b) -> eval_aexp a state * eval_aexp b state

let rec eval_bexp (b : bexp) (state : state) : bool =
  match b with
  | TRUE -> true
  | FALSE -> false
  | EQ (a, b) -> eval_aexp a state = eval_aexp b state
  | LE (a, b) -> eval_aexp a state <= eval_aexp b state
  | NEG b -> not (eval_bexp b state)
  | AND (a, b) ->
    let left = eval_bexp a state and right = eval_bexp b state in
    left && right

let rec eval_stmt (stmt : stmt) (state : state) : state =
  match stmt with
  | SKIP -> state
  | ASSIGN (name, a) -> state_bind name (eval_aexp a state) state
  | SEQ (first, second) -> eval_stmt second (eval_stmt first state)
  | IF (b, yes, no) -> eval_stmt (if eval_bexp b state then yes else no) state
  | WHILE (b, body) -> if eval_bexp b state then eval_stmt stmt (eval_stmt body state) else state
  | READ name -> state_bind name (read_int ()) state
  | PRINT a -> print_endline (string_of_int (eval_aexp a state)); state
