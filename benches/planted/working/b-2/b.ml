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

let undefined () : 'a = raise UndefinedSemantics
let name_of : binding -> id = function LocBind (x, _) | ProcBind (x, _) -> x
let lookup (env : env) (x : id) : binding option = List.find_opt (fun b -> name_of b = x) env
let address (env : env) (x : id) : loc = match lookup env x with Some (LocBind (_, l)) -> l | _ -> undefined ()
let closure (env : env) (f : id) : proc = match lookup env f with Some (ProcBind (_, p)) -> p | _ -> undefined ()
let get (k : 'k) (table : ('k * 'v) list) : 'v = try List.assoc k table with Not_found -> undefined ()
let put (l : loc) (v : value) (m : memory) : memory = (l, v) :: List.remove_assoc l m
let to_int : value -> int = function Num n -> n | _ -> undefined ()
let to_bool : value -> bool = function Bool b -> b | _ -> undefined ()
let to_record : value -> record = function Record r -> r | _ -> undefined ()

let alloc (v : value) (m : memory) : loc * memory =
  let l = List.length m in
  (l, put l v m)

let rec alloc_all (vs : value list) (m : memory) : loc list * memory =
  match vs with
  | [] -> ([], m)
  | v :: rest ->
    let l, m1 = alloc v m in
    let ls, m2 = alloc_all rest m1 in
    (l :: ls, m2)

let same (v : value) (w : value) : bool =
  match v, w with
  | Record _, _ | _, Record _ -> false
  | _ -> v = w

let enter (f : id) ((params, _, saved) as p : proc) (ls : loc list) : env =
  if List.length params <> List.length ls then undefined ();
  let locals = List.rev_map2 (fun x l -> LocBind (x, l)) params ls in
  ProcBind (f, p) :: (locals @ saved)

let rec eval_list (ev : memory -> exp -> value * memory) (m : memory) (es : exp list) : value list * memory =
  match es with
  | [] -> ([], m)
  | e :: rest ->
    let v, m1 = ev m e in
    let vs, m2 = eval_list ev m1 rest in
    (v :: vs, m2)

let rec eval (env : env) (m : memory) (e : exp) : value * memory =
  let ints op a b =
    let x, m1 = eval env m a in
    let y, m2 = eval env m1 b in
    (op (to_int x) (to_int y), m2) in
  match e with
  | UNIT -> (Unit, m)
  | TRUE -> (Bool true, m)
  | FALSE -> (Bool false, m)
  | NUM n -> (Num n, m)
  | VAR x -> (get (address env x) m, m)
  | ADD (a, b) -> ints (fun x y -> Num (x + y)) a b
  | SUB (a, b) -> ints (fun x y -> Num (x - y)) a b
  | MUL (a, b) -> ints (fun x y -> Num (x * y)) a b
  | DIV (a, b) -> ints (fun x y -> if y = 0 then undefined () else Num (x / y)) a b
  | LESS (a, b) -> ints (fun x y -> Bool (x < y)) a b
  | EQUAL (a, b) ->
    let vs, m' = eval_list (eval env) m [a; b] in
    (Bool (same (List.nth vs 0) (List.nth vs 1)), m')
  | NOT a -> let v, m' = eval env m a in (Bool (not (to_bool v)), m')
  | SEQ (a, b) -> let _, m' = eval env m a in eval env m' b
  | IF (c, a, b) ->
    let v, m' = eval env m c in
    if to_bool v then eval env m' a else eval env m' b
  | WHILE (c, body) ->
    let rec loop now =
      let v, tested = eval env now c in
      if to_bool v then loop (snd (eval env tested body)) else (Unit, tested) in
    loop m
  | LETV (x, a, body) ->
    let v, m1 = eval env m a in
    let l, m2 = alloc v m1 in
    eval (LocBind (x, l) :: env) m2 body
  | LETF (f, params, body, rest) -> eval (ProcBind (f, (params, body, env)) :: env) m rest
  | CALLV (f, args) ->
    let (_, body, _) as p = closure env f in
    let vs, m1 = eval_list (eval env) m args in
    let ls, m2 = alloc_all vs m1 in
    eval (enter f p ls) m2 body
  | CALLR (f, names) ->
    let (_, body, _) as p = closure env f in
    eval (enter f p (List.map (address env) names)) m body
  | RECORD fields ->
    let names, inits = List.split fields in
    let vs, m1 = eval_list (eval env) m inits in
    let ls, m2 = alloc_all vs m1 in
    if fields = [] then (Unit, m) else (Record (List.combine names ls), m2)
  | FIELD (a, x) ->
    let r, m' = eval env m a in
    (get (get x (to_record r)) m', m')
  | ASSIGN (x, a) -> let v, m' = eval env m a in (v, put (address env x) v m')
  | ASSIGNF (a, x, b) ->
    let r, m1 = eval env m a in
    let v, m2 = eval env m1 b in
    (v, put (get x (to_record r)) v m2)
  | WRITE a ->
    let v, m' = eval env m a in
    print_endline (string_of_int (to_int v));
    (v, m')

let runb (e : exp) : value = fst (eval [] [] e)
