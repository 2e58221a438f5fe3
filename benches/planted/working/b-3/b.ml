type exp =
  | NUM of int | TRUE | FALSE | UNIT
  | VAR of id
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | EQUAL of exp * exp
  | LESS of exp * exp
  | NOT of exp
  | SEQ of exp * exp
  | IF of exp * exp * exp
  | WHILE of exp * exp
  | LETV of id * exp * exp
  | LETF of id * id list * exp * exp
  | CALLV of id * exp list
  | CALLR of id * id list
  | RECORD of (id * exp) list
  | FIELD of exp * id
  | ASSIGN of id * exp
  | ASSIGNF of exp * id * exp
  | WRITE of exp
and id = string

type loc = int
type value =
  | Num of int
  | Bool of bool
  | Unit
  | Record of record
and record = (id * loc) list
type memory = (loc * value) list
type env = binding list
and binding = LocBind of id * loc | ProcBind of id * proc
and proc = id list * exp * env

exception UndefinedSemantics

let undefined () = raise UndefinedSemantics

(* ---- values ---- *)

let as_int = function Num n -> n | _ -> undefined ()
let as_bool = function Bool b -> b | _ -> undefined ()
let as_record = function Record r -> r | _ -> undefined ()

let same v1 v2 =
  match v1, v2 with
  | Record _, Record _ -> false
  | _ -> v1 = v2

let divide a b =
  if b = 0 then undefined ()
  else a / b

(* ---- environments ---- *)

let name_of = function LocBind (x, _) | ProcBind (x, _) -> x

let binding_of x env =
  match List.filter (fun b -> name_of b = x) env with
  | b :: _ -> b
  | [] -> undefined ()

let address x env =
  match binding_of x env with LocBind (_, l) -> l | ProcBind _ -> undefined ()

let procedure f env =
  match binding_of f env with ProcBind (_, p) -> p | LocBind _ -> undefined ()

let bind_all names locs env =
  if List.length names <> List.length locs then undefined ()
  else List.map2 (fun x l -> LocBind (x, l)) names locs @ env

(* ---- memory ---- *)

let load l (mem : memory) =
  match List.assoc_opt l mem with Some v -> v | None -> undefined ()

let store l v (mem : memory) : memory = (l, v) :: List.remove_assoc l mem

let fresh (mem : memory) : loc =
  let used = List.map fst mem in
  1 + List.fold_left max 0 used

let alloc v mem =
  let l = fresh mem in
  (l, store l v mem)

let alloc_all values mem =
  let step (locs, m) v =
    let l, m' = alloc v m in
    (l :: locs, m') in
  let locs, last = List.fold_left step ([], mem) values in
  (List.rev locs, last)

let field_address x record =
  match List.assoc_opt x (as_record record) with Some l -> l | None -> undefined ()

(* ---- evaluation ---- *)

let rec eval (env : env) (mem : memory) (e : exp) : value * memory =
  match e with
  | NUM n -> Num n, mem
  | TRUE -> Bool true, mem
  | FALSE -> Bool false, mem
  | UNIT -> Unit, mem
  | VAR x -> load (address x env) mem, mem
  | ADD (l, r) -> arith env mem ( + ) l r
  | SUB (l, r) -> arith env mem ( - ) l r
  | MUL (l, r) -> arith env mem ( * ) l r
  | DIV (l, r) -> arith env mem divide l r
  | EQUAL (l, r) ->
    let a, b, m = eval_pair env mem l r in
    Bool (same a b), m
  | LESS (l, r) ->
    let a, b, m = eval_pair env mem l r in
    Bool (as_int a < as_int b), m
  | NOT inner ->
    let b, m = test env mem inner in
    Bool (not b), m
  | SEQ (l, r) ->
    let _, b, m = eval_pair env mem l r in
    b, m
  | IF (cond, yes, no) ->
    let b, m = test env mem cond in
    eval env m (if b then yes else no)
  | WHILE (cond, body) -> Unit, iterate env mem cond body
  | LETV (x, init, body) ->
    let v, m = eval env mem init in
    let l, m' = alloc v m in
    eval (LocBind (x, l) :: env) m' body
  | LETF (f, params, body, rest) ->
    eval (ProcBind (f, (params, body, env)) :: env) mem rest
  | CALLV (f, args) ->
    let values, m = eval_list env mem args in
    let locs, m' = alloc_all values m in
    call env m' f locs
  | CALLR (f, names) -> call env mem f (List.map (fun y -> address y env) names)
  | RECORD [] -> Unit, mem
  | RECORD fields ->
    let names, inits = List.split fields in
    let values, m = eval_list env mem inits in
    let locs, m' = alloc_all values m in
    Record (List.combine names locs), m'
  | FIELD (target, x) ->
    let r, m = eval env mem target in
    load (field_address x r) m, m
  | ASSIGN (x, rhs) ->
    let v, m = eval env mem rhs in
    v, store (address x env) v m
  | ASSIGNF (target, x, rhs) ->
    let r, v, m = eval_pair env mem target rhs in
    v, store (field_address x r) v m
  | WRITE inner ->
    let v, m = eval env mem inner in
    Printf.printf "%d\n" (as_int v);
    v, m

and eval_pair env mem first second =
  let a, m1 = eval env mem first in
  let b, m2 = eval env m1 second in
  (a, b, m2)

and eval_list env mem = function
  | [] -> ([], mem)
  | e :: es ->
    let v, m1 = eval env mem e in
    let vs, m2 = eval_list env m1 es in
    (v :: vs, m2)

and arith env mem op l r =
  let a, b, m = eval_pair env mem l r in
  (Num (op (as_int a) (as_int b)), m)

and test env mem cond =
  let v, m = eval env mem cond in
  (as_bool v, m)

and iterate env mem cond body =
  match test env mem cond with
  | true, m -> iterate env (snd (eval env m body)) cond body
  | false, m -> m

and call env mem f locs =
  let (params, body, home) as p = procedure f env in
  let inner = bind_all params locs home in
  eval (ProcBind (f, p) :: inner) mem body

let runb (e : exp) : value = fst (eval [] [] e)
