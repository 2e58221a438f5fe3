type stmt =
  | ASSIGN of var * aexp | SKIP | SEQ of stmt * stmt | IF of bexp * stmt * stmt | WHILE of bexp * stmt
  | READ of var | PRINT of aexp
and aexp = NUM of int | VAR of var | ADD of aexp * aexp | SUB of aexp * aexp | MUL of aexp * aexp
and bexp = TRUE | FALSE | EQ of aexp * aexp | LE of aexp * aexp | AND of bexp * bexp | NEG of bexp
and var = string

type state = (var, int) PMap.t
let state_empty : state = PMap.empty
let state_lookup (x : var) (s : state) : int = PMap.find x s
let state_bind (x : var) (v : int) (s : state) : state = PMap.add x v s

let rec arith (s : state) : aexp -> int = function
  | NUM n -> n
  | VAR x -> state_lookup x s
  | ADD (a1, a2) -> arith s a1 + arith s a2
  | SUB (a1, a2) -> arith s a1 - arith s a2
  | MUL (a1, a2) -> arith s a1 * arith s a2

let rec test (s : state) : bexp -> bool = function
  | TRUE -> true
  | FALSE -> false
  | EQ (a1, a2) -> arith s a1 = arith s a2
  | LE (a1, a2) -> arith s a1 <= arith s a2
  | AND (b1, b2) -> List.for_all (fun t -> t) [test s b1; test s b2]
  | NEG b -> test s b = false

let rec eval_stmt : stmt -> state -> state
= fun c s ->
  match c with
  | ASSIGN (x, a) -> state_bind x (arith s a) s
  | SKIP -> s
  | SEQ (c1, c2) ->
    let s' = eval_stmt c1 s in
    eval_stmt c2 s'
  | IF (b, c1, c2) -> if test s b then eval_stmt c1 s else eval_stmt c2 s
  | WHILE (b, body) ->
    let cur = ref s in
    while test !cur b do cur := eval_stmt body !cur done;
    !cur
  | READ x -> let n = read_int () in state_bind x n s
  | PRINT a -> print_endline (string_of_int (arith s a)); s
