type stmt =
  | ASSIGN of var * aexp
  | SKIP
  | SEQ of stmt * stmt
  | IF of bexp * stmt * stmt
  | WHILE of bexp * stmt
  | READ of var
  | PRINT of aexp
and aexp = NUM of int | VAR of var | ADD of aexp * aexp | SUB of aexp * aexp | MUL of aexp * aexp
and bexp = TRUE | FALSE | EQ of aexp * aexp | LE of aexp * aexp | AND of bexp * bexp | NEG of bexp
and var = string

type state = (var, int) PMap.t
let state_empty : state = PMap.empty
let state_lookup (x : var) (s : state) : int = PMap.find x s
let state_bind (x : var) (v : int) (s : state) : state = PMap.add x v s

let rec eval_aexp : aexp -> state -> int
= fun a s ->
  match a with
  | NUM n -> n
  | VAR x -> state_lookup x s
  | ADD (a1, a2) ->
    let n1 = eval_aexp a1 s in
    let n2 = eval_aexp a2 s in
    n1 + n2
  | SUB (a1, a2) ->
    let n1 = eval_aexp a1 s in
    let n2 = eval_aexp a2 s in
    n1 - n2
  | MUL (a1, a2) ->
    let n1 = eval_aexp a1 s in
    let n2 = eval_aexp a2 s in
    n1 * n2

let rec eval_bexp : bexp -> state -> bool
= fun b s ->
  match b with
  | TRUE -> true
  | FALSE -> false
  | EQ (a1, a2) ->
    let n1 = eval_aexp a1 s in
    let n2 = eval_aexp a2 s in
    if n1 = n2 then true else false
  | LE (a1, a2) ->
    let n1 = eval_aexp a1 s in
    let n2 = eval_aexp a2 s in
    if n1 <= n2 then true else false
  | AND (b1, b2) ->
    (match eval_bexp b1 s, eval_bexp b2 s with
     | true, true -> true
     | _, _ -> false)
  | NEG b1 -> if eval_bexp b1 s then false else true

let rec eval_stmt : stmt -> state -> state
= fun c s ->
  let rec repeat guard body now =
    if eval_bexp guard now
    then repeat guard body (eval_stmt body now)
    else now
  in
  match c with
  | ASSIGN (x, a) -> state_bind x (eval_aexp a s) s
  | SKIP -> s
  | SEQ (c1, c2) -> s |> eval_stmt c1 |> eval_stmt c2
  | IF (b, c1, c2) ->
    let yes = fun () -> eval_stmt c1 s in
    let no = fun () -> eval_stmt c2 s in
    if eval_bexp b s then yes () else no ()
  | WHILE (b, body) -> repeat b body s
  | READ x -> state_bind x (read_int ()) s
  | PRINT a ->
    print_int (eval_aexp a s);
    print_newline ();
    s
