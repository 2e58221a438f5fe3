type exp =
  | NUM of int | TRUE | FALSE | UNIT | VAR of id
  | ADD of exp * exp | SUB of exp * exp | MUL of exp * exp | DIV of exp * exp
  | EQUAL of exp * exp | LESS of exp * exp | NOT of exp
  | SEQ of exp * exp | IF of exp * exp * exp | WHILE of exp * exp
  | LETV of id * exp * exp | LETF of id * id list * exp * exp | CALLV of id * exp list | CALLR of id * id list
  | RECORD of (id * exp) list | FIELD of exp * id | ASSIGN of id * exp | ASSIGNF of exp * id * exp | WRITE of exp
and id = string

type loc = int
type value = Num of int | Bool of bool | Unit | Record of record
and record = (id * loc) list
type memory = (loc * value) list
type env = binding list
and binding = LocBind of id * loc | ProcBind of id * proc
and proc = id list * exp * env

exception UndefinedSemantics

let rec find_loc (x : id) (env : env) : loc =
  match env with
  | [] -> raise UndefinedSemantics
  | LocBind (y, l) :: _ when x = y -> l
  | _ :: tl -> find_loc x tl

let rec find_proc (f : id) (env : env) : proc =
  match env with
  | [] -> raise UndefinedSemantics
  | ProcBind (g, p) :: _ when f = g -> p
  | _ :: tl -> find_proc f tl

let counter : int ref = ref 0
let new_location () : loc = counter := !counter + 1; !counter

let rec eval (env : env) (mem : memory) (e : exp) : value * memory =
  match e with
  | NUM n -> (Num n, mem)
  | TRUE -> (Bool true, mem)
  | FALSE -> (Bool false, mem)
  | UNIT -> (Unit, mem)
  | VAR x -> (List.assoc (find_loc x env) mem, mem)
  | ADD (e1, e2) ->
    let (v1, m1) = eval env mem e1 in let (v2, m2) = eval env m1 e2 in
    (match v1, v2 with Num a, Num b -> (Num (a + b), m2) | _ -> raise UndefinedSemantics)
  | SUB (e1, e2) ->
    let (v1, m1) = eval env mem e1 in let (v2, m2) = eval env m1 e2 in
    (match v1, v2 with Num a, Num b -> (Num (a - b), m2) | _ -> raise UndefinedSemantics)
  | MUL (e1, e2) ->
    let (v1, m1) = eval env mem e1 in let (v2, m2) = eval env m1 e2 in
    (match v1, v2 with Num a, Num b -> (Num (a * b), m2) | _ -> raise UndefinedSemantics)
  | DIV (e1, e2) ->
    let (v1, m1) = eval env mem e1 in let (v2, m2) = eval env m1 e2 in
    (match v1, v2 with Num a, Num b when b <> 0 -> (Num (a / b), m2) | _ -> raise UndefinedSemantics)
  | EQUAL (e1, e2) ->
    let (v1, m1) = eval env mem e1 in let (v2, m2) = eval env m1 e2 in
    (match v1, v2 with
     | Num a, Num b -> (Bool (a = b), m2)
     | Bool a, Bool b -> (Bool (a = b), m2)
     | Unit, Unit -> (Bool true, m2)
     | _ -> (Bool false, m2))
  | LESS (e1, e2) ->
    let (v1, m1) = eval env mem e1 in let (v2, m2) = eval env m1 e2 in
    (match v1, v2 with Num a, Num b -> (Bool (a < b), m2) | _ -> raise UndefinedSemantics)
  | NOT e1 -> (match eval env mem e1 with (Bool b, m1) -> (Bool (not b), m1) | _ -> raise UndefinedSemantics)
  | SEQ (e1, e2) -> let (_, m1) = eval env mem e1 in eval env m1 e2
  | IF (e1, e2, e3) ->
    (match eval env mem e1 with
     | (Bool true, m1) -> eval env m1 e2
     | (Bool false, m1) -> eval env m1 e3
     | _ -> raise UndefinedSemantics)
  | WHILE (e1, e2) ->
    (match eval env mem e1 with
     | (Bool true, m1) -> let (_, m2) = eval env m1 e2 in eval env m2 (WHILE (e1, e2))
     | (Bool false, m1) -> (Unit, m1)
     | _ -> raise UndefinedSemantics)
  | LETV (x, e1, e2) ->
    let (v, m1) = eval env mem e1 in
    let l = new_location () in
    eval (LocBind (x, l) :: env) ((l, v) :: m1) e2
  | LETF (f, xs, e1, e2) -> eval (ProcBind (f, (xs, e1, env)) :: env) mem e2
  | CALLV (f, es) ->
    let (xs, body, env1) = find_proc f env in
    let rec bind xs es env2 m = match xs, es with
      | [], [] -> (env2, m)
      | x :: xt, arg :: et ->
        let (v, m1) = eval env m arg in
        let l = new_location () in
        bind xt et (LocBind (x, l) :: env2) ((l, v) :: m1)
      | _ -> raise UndefinedSemantics in
    let (env2, m2) = bind xs es env1 mem in
    eval (ProcBind (f, (xs, body, env1)) :: env2) m2 body
  | CALLR (f, ys) ->
    let (xs, body, env1) = find_proc f env in
    if List.length xs <> List.length ys then raise UndefinedSemantics else
    let env2 = List.fold_left2 (fun acc x y -> LocBind (x, find_loc y env) :: acc) env1 xs ys in
    eval (ProcBind (f, (xs, body, env1)) :: env2) mem body
  | RECORD [] -> (Unit, mem)
  | RECORD fs ->
    let (r, m) = List.fold_left (fun (r, m) (x, e1) ->
      let (v, m1) = eval env m e1 in
      let l = new_location () in
      (r @ [(x, l)], (l, v) :: m1)) ([], mem) fs in
    (Record r, m)
  | FIELD (e1, x) ->
    (match eval env mem e1 with
     | (Record r, m1) when List.mem_assoc x r -> (List.assoc (List.assoc x r) m1, m1)
     | _ -> raise UndefinedSemantics)
  | ASSIGN (x, e1) -> let (v, m1) = eval env mem e1 in (v, (find_loc x env, v) :: m1)
  | ASSIGNF (e1, x, e2) ->
    let (v1, m1) = eval env mem e1 in let (v2, m2) = eval env m1 e2 in
    (match v1 with
     | Record r when List.mem_assoc x r -> (v2, (List.assoc x r, v2) :: m2)
     | _ -> raise UndefinedSemantics)
  | WRITE e1 ->
    (match eval env mem e1 with
     | (Num n, m1) -> print_endline (string_of_int n); (Num n, m1)
     | _ -> raise UndefinedSemantics)

let runb (e : exp) : value = let (v, _) = eval [] [] e in v
