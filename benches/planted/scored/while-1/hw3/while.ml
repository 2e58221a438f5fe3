type stmt = ASSIGN of var * aexp | SKIP | SEQ of stmt * stmt | IF of bexp * stmt * stmt
          | WHILE of bexp * stmt | READ of var | PRINT of aexp
and aexp = NUM of int | VAR of var | ADD of aexp * aexp | SUB of aexp * aexp | MUL of aexp * aexp
and bexp = TRUE | FALSE | EQ of aexp * aexp | LE of aexp * aexp | AND of bexp * bexp | NEG of bexp
and var = string
type state = (var, int) PMap.t

let state_empty : state = PMap.empty
let state_lookup : var -> state -> int = fun x s -> PMap.find x s
let state_bind : var -> int -> state -> state = fun x v s -> PMap.add x v s

let rec calc : aexp -> state -> int
= fun a s -> match a with
  | NUM n -> n
  | VAR x -> state_lookup x s
  | ADD (a1, a2) -> calc a1 s + calc a2 s
  | MUL (a1, a2) -> calc a1 s * calc a2 s
  | SUB (a1, a2) -> calc a1 s - calc a2 s

let rec test : bexp -> state -> bool
= fun b s -> match b with
  | TRUE -> true
  | FALSE -> false
  | EQ (a1, a2) -> calc a1 s = calc a2 s
  | LE (a1, a2) -> not (calc a1 s > calc a2 s)
  | NEG b1 -> test b1 s = false
  | AND (b1, b2) ->
    (match test b1 s, test b2 s with
     | true, true -> true
     | _ -> false)

let rec eval_stmt : stmt -> state -> state
= fun c s -> match c with
  | ASSIGN (x, a) -> state_bind x (calc a s) s
  | SKIP -> s
  | SEQ (c1, c2) ->
    let s' = eval_stmt c1 s in
    eval_stmt c2 s'
  | IF (b, c1, c2) -> if test b s then eval_stmt c1 s else eval_stmt c2 s
  | WHILE (b, body) ->
    let cur = ref s in
    while test b !cur do
      cur := eval_stmt body !cur
    done;
    !cur
  | READ x -> let n = read_int () in state_bind x n s
  | PRINT a -> print_endline (string_of_int (calc a s)); s
