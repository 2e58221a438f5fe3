type exp =
  | NUM of int | TRUE | FALSE | UNIT | VAR of id
  | ADD of exp * exp | SUB of exp * exp | MUL of exp * exp | DIV of exp * exp
  | EQUAL of exp * exp | LESS of exp * exp | NOT of exp
  | SEQ of exp * exp | IF of exp * exp * exp | WHILE of exp * exp | WRITE of exp
  | LETV of id * exp * exp | LETF of id * id list * exp * exp | CALLV of id * exp list | CALLR of id * id list
  | RECORD of (id * exp) list | FIELD of exp * id | ASSIGN of id * exp | ASSIGNF of exp * id * exp
and id = string

type loc = int
type value = Num of int | Bool of bool | Unit | Record of record
and record = (id * loc) list

module Scope = Map.Make (String)
module Heap = Map.Make (Int)

type entry = Cell of loc | Closure of closure
and closure = { formals : id list; code : exp; scope : entry Scope.t }
type store = { top : loc; cells : value Heap.t }
type 'a m = store -> 'a * store

exception UndefinedSemantics

let undefined () : 'a = raise UndefinedSemantics
let return (x : 'a) : 'a m = fun s -> x, s
let ( let* ) (m : 'a m) (k : 'a -> 'b m) : 'b m = fun s -> let x, s = m s in k x s

let rec traverse (f : 'a -> 'b m) : 'a list -> 'b list m = function
  | [] -> return []
  | x :: xs ->
    let* y = f x in
    let* ys = traverse f xs in
    return (y :: ys)

let load (l : loc) : value m = fun s -> Heap.find l s.cells, s
let save (l : loc) (v : value) : value m = fun s -> v, { s with cells = Heap.add l v s.cells }
let alloc (v : value) : loc m = fun s -> s.top, { top = s.top + 1; cells = Heap.add s.top v s.cells }

let as_int : value -> int = function Num n -> n | _ -> undefined ()
let as_bool : value -> bool = function Bool b -> b | _ -> undefined ()

let slot (name : id) : value -> loc = function
  | Record r -> (match List.assoc_opt name r with Some l -> l | None -> undefined ())
  | _ -> undefined ()

let cell (rho : entry Scope.t) (x : id) : loc =
  match Scope.find_opt x rho with Some (Cell l) -> l | _ -> undefined ()

let same (u : value) (v : value) : bool =
  match u, v with
  | Record _, _ | _, Record _ -> false
  | _ -> u = v

let rec eval (rho : entry Scope.t) : exp -> value m = function
  | UNIT | RECORD [] -> return Unit
  | TRUE -> return (Bool true)
  | FALSE -> return (Bool false)
  | NUM n -> return (Num n)
  | VAR x -> load (cell rho x)
  | ADD (l, r) -> on_ints rho l r (fun p q -> Num (p + q))
  | SUB (l, r) -> on_ints rho l r (fun p q -> Num (p - q))
  | MUL (l, r) -> on_ints rho l r (fun p q -> Num (p * q))
  | DIV (l, r) -> on_ints rho l r (fun p q -> if q = 0 then undefined () else Num (p / q))
  | LESS (l, r) -> on_ints rho l r (fun p q -> Bool (p < q))
  | EQUAL (l, r) ->
    let* u = eval rho l in
    let* v = eval rho r in
    return (Bool (same u v))
  | NOT e ->
    let* v = eval rho e in
    return (Bool (not (as_bool v)))
  | SEQ (l, r) ->
    let* _ = eval rho l in
    eval rho r
  | IF (c, t, f) ->
    let* v = eval rho c in
    eval rho (if as_bool v then t else f)
  | WHILE (c, body) as loop ->
    let* v = eval rho c in
    if as_bool v then eval rho (SEQ (body, loop)) else return Unit
  | LETV (x, e, body) ->
    let* l = boxed rho e in
    eval (Scope.add x (Cell l) rho) body
  | LETF (f, formals, code, body) -> eval (Scope.add f (Closure { formals; code; scope = rho }) rho) body
  | CALLV (f, actuals) ->
    let* ls = traverse (boxed rho) actuals in
    invoke rho f ls
  | CALLR (f, ys) -> invoke rho f (List.map (cell rho) ys)
  | RECORD fields ->
    let* r = traverse (fun (x, e) -> let* l = boxed rho e in return (x, l)) fields in
    return (Record r)
  | FIELD (e, x) ->
    let* r = eval rho e in
    load (slot x r)
  | ASSIGN (x, e) ->
    let* v = eval rho e in
    save (cell rho x) v
  | ASSIGNF (target, x, e) ->
    let* r = eval rho target in
    let* v = eval rho e in
    save (slot x r) v
  | WRITE e ->
    let* v = eval rho e in
    Printf.printf "%d\n%!" (as_int v);
    return v

and boxed (rho : entry Scope.t) (e : exp) : loc m = fun s -> let v, s = eval rho e s in alloc v s

and on_ints (rho : entry Scope.t) (l : exp) (r : exp) (op : int -> int -> value) : value m = fun s ->
  let u, s1 = eval rho l s in
  let v, s2 = eval rho r s1 in
  op (as_int u) (as_int v), s2

and invoke (rho : entry Scope.t) (f : id) (ls : loc list) : value m =
  match Scope.find_opt f rho with
  | Some (Closure c) when List.length c.formals = List.length ls ->
    let inner = List.fold_left2 (fun acc x l -> Scope.add x (Cell l) acc) c.scope c.formals ls in
    eval (Scope.add f (Closure c) inner) c.code
  | _ -> undefined ()

let runb (program : exp) : value = fst (eval Scope.empty program { top = 0; cells = Heap.empty })
