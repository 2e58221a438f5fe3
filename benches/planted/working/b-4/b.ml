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

let rec lookup_loc_env : id -> env -> loc
= fun x env ->
  match env with
  | [] -> raise UndefinedSemantics
  | hd :: tl ->
    begin match hd with
    | LocBind (id, l) -> if x = id then l else lookup_loc_env x tl
    | ProcBind _ -> lookup_loc_env x tl
    end

let rec lookup_proc_env : id -> env -> proc
= fun x env ->
  match env with
  | [] -> raise UndefinedSemantics
  | hd :: tl ->
    begin match hd with
    | LocBind _ -> lookup_proc_env x tl
    | ProcBind (id, p) -> if x = id then p else lookup_proc_env x tl
    end

let rec lookup_mem : loc -> memory -> value
= fun l mem ->
  match mem with
  | [] -> raise UndefinedSemantics
  | (loc, v) :: tl -> if l = loc then v else lookup_mem l tl

(* change the cell if it is there, otherwise add it at the end *)
let rec update_mem : loc -> value -> memory -> memory
= fun l v mem ->
  match mem with
  | [] -> [(l, v)]
  | (loc, old) :: tl ->
    if l = loc then (loc, v) :: tl
    else (loc, old) :: update_mem l v tl

let rec lookup_record : id -> record -> loc
= fun x r ->
  match r with
  | [] -> raise UndefinedSemantics
  | (name, l) :: tl -> if x = name then l else lookup_record x tl

let counter = ref 0
let new_location () = counter := !counter + 1; !counter

let rec eval : env -> memory -> exp -> (value * memory)
= fun env mem e ->
  match e with
  | NUM n -> (Num n, mem)
  | TRUE -> (Bool true, mem)
  | FALSE -> (Bool false, mem)
  | UNIT -> (Unit, mem)
  | VAR x ->
    let l = lookup_loc_env x env in
    (lookup_mem l mem, mem)
  | ADD (e1, e2) ->
    let (v1, mem1) = eval env mem e1 in
    let (v2, mem2) = eval env mem1 e2 in
    begin match (v1, v2) with
    | (Num n1, Num n2) -> (Num (n1 + n2), mem2)
    | _ -> raise UndefinedSemantics
    end
  | SUB (e1, e2) ->
    let (v1, mem1) = eval env mem e1 in
    let (v2, mem2) = eval env mem1 e2 in
    begin match (v1, v2) with
    | (Num n1, Num n2) -> (Num (n1 - n2), mem2)
    | _ -> raise UndefinedSemantics
    end
  | MUL (e1, e2) ->
    let (v1, mem1) = eval env mem e1 in
    let (v2, mem2) = eval env mem1 e2 in
    begin match (v1, v2) with
    | (Num n1, Num n2) -> (Num (n1 * n2), mem2)
    | _ -> raise UndefinedSemantics
    end
  | DIV (e1, e2) ->
    let (v1, mem1) = eval env mem e1 in
    let (v2, mem2) = eval env mem1 e2 in
    begin match (v1, v2) with
    | (Num _, Num 0) -> raise UndefinedSemantics
    | (Num n1, Num n2) -> (Num (n1 / n2), mem2)
    | _ -> raise UndefinedSemantics
    end
  | EQUAL (e1, e2) ->
    let (v1, mem1) = eval env mem e1 in
    let (v2, mem2) = eval env mem1 e2 in
    let answer =
      match (v1, v2) with
      | (Num n1, Num n2) -> n1 = n2
      | (Bool b1, Bool b2) -> b1 = b2
      | (Unit, Unit) -> true
      | _ -> false
    in
    (Bool answer, mem2)
  | LESS (e1, e2) ->
    let (v1, mem1) = eval env mem e1 in
    let (v2, mem2) = eval env mem1 e2 in
    begin match (v1, v2) with
    | (Num n1, Num n2) -> if n1 < n2 then (Bool true, mem2) else (Bool false, mem2)
    | _ -> raise UndefinedSemantics
    end
  | NOT e1 ->
    let (v1, mem1) = eval env mem e1 in
    if v1 = Bool true then (Bool false, mem1)
    else if v1 = Bool false then (Bool true, mem1)
    else raise UndefinedSemantics
  | SEQ (e1, e2) ->
    let (v1, mem1) = eval env mem e1 in
    let (v2, mem2) = eval env mem1 e2 in
    (v2, mem2)
  | IF (e1, e2, e3) ->
    let (v1, mem1) = eval env mem e1 in
    if v1 = Bool true then eval env mem1 e2
    else if v1 = Bool false then eval env mem1 e3
    else raise UndefinedSemantics
  | WHILE (e1, e2) ->
    let (v1, mem1) = eval env mem e1 in
    if v1 = Bool true then
      let (v2, mem2) = eval env mem1 e2 in
      eval env mem2 e
    else if v1 = Bool false then (Unit, mem1)
    else raise UndefinedSemantics
  | LETV (x, e1, e2) ->
    let l = new_location () in
    let env1 = LocBind (x, l) :: env in
    let (v1, mem1) = eval env mem e1 in
    eval env1 (update_mem l v1 mem1) e2
  | LETF (f, xs, e1, e2) ->
    let p = (xs, e1, env) in
    eval (ProcBind (f, p) :: env) mem e2
  | CALLV (f, es) ->
    let (xs, body, env1) = lookup_proc_env f env in
    let (vs, mem1) = eval_args env mem es [] in
    let (env2, mem2) = pass_values xs vs env1 mem1 in
    eval (ProcBind (f, (xs, body, env1)) :: env2) mem2 body
  | CALLR (f, ys) ->
    let (xs, body, env1) = lookup_proc_env f env in
    let rec pass xs ys acc =
      match (xs, ys) with
      | ([], []) -> acc
      | (x :: xs', y :: ys') -> pass xs' ys' (LocBind (x, lookup_loc_env y env) :: acc)
      | _ -> raise UndefinedSemantics
    in
    eval (ProcBind (f, (xs, body, env1)) :: pass xs ys env1) mem body
  | RECORD fields ->
    if fields = [] then (Unit, mem)
    else begin
      let r = ref [] in
      let m = ref mem in
      List.iter (fun (x, e1) ->
        let (v, m1) = eval env !m e1 in
        let l = new_location () in
        r := !r @ [(x, l)];
        m := update_mem l v m1) fields;
      (Record !r, !m)
    end
  | FIELD (e1, x) ->
    let (v1, mem1) = eval env mem e1 in
    begin match v1 with
    | Record r -> (lookup_mem (lookup_record x r) mem1, mem1)
    | _ -> raise UndefinedSemantics
    end
  | ASSIGN (x, e1) ->
    let (v1, mem1) = eval env mem e1 in
    let l = lookup_loc_env x env in
    (v1, update_mem l v1 mem1)
  | ASSIGNF (e1, x, e2) ->
    let (v1, mem1) = eval env mem e1 in
    let (v2, mem2) = eval env mem1 e2 in
    begin match v1 with
    | Record r -> (v2, update_mem (lookup_record x r) v2 mem2)
    | _ -> raise UndefinedSemantics
    end
  | WRITE e1 ->
    let (v1, mem1) = eval env mem e1 in
    begin match v1 with
    | Num n -> print_endline (string_of_int n); (v1, mem1)
    | _ -> raise UndefinedSemantics
    end

and eval_args env mem es acc =
  match es with
  | [] -> (List.rev acc, mem)
  | hd :: tl ->
    let (v, mem1) = eval env mem hd in
    eval_args env mem1 tl (v :: acc)

and pass_values xs vs env mem =
  match (xs, vs) with
  | ([], []) -> (env, mem)
  | (x :: xs', v :: vs') ->
    let l = new_location () in
    pass_values xs' vs' (LocBind (x, l) :: env) (update_mem l v mem)
  | _ -> raise UndefinedSemantics

let runb : exp -> value
= fun exp ->
  let (v, _) = eval [] [] exp in
  v
