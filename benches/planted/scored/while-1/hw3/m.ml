type inst = Push of int | Add | Mul | Sub | True | False | Eq | Le | And | Neg | Fetch of var | Store of var
          | Noop | Branch of cmd * cmd | Loop of cmd * cmd | Read | Print
and cmd = inst list
and var = string
type value = Z of int | T of bool
type stack = value list
type state = (var, int) PMap.t

let state_empty : state = PMap.empty
let state_lookup : var -> state -> int = fun x s -> PMap.find x s
let state_bind : var -> int -> state -> state = fun x v s -> PMap.add x v s

let pop_z : stack -> int * stack = function Z z :: e -> (z, e) | _ -> failwith "integer expected"
let pop_t : stack -> bool * stack = function T t :: e -> (t, e) | _ -> failwith "boolean expected"

let arith : (int -> int -> int) -> stack -> stack
= fun f e ->
  let (z1, e1) = pop_z e in
  let (z2, e2) = pop_z e1 in
  Z (f z1 z2) :: e2

let next : inst list * stack * state -> inst list * stack * state
= fun (code, e, s) -> match code with
  | [] -> ([], e, s)
  | hd :: c ->
    match hd with
    | Push n -> (c, Z n :: e, s)
    | True -> (c, T true :: e, s)
    | False -> (c, T false :: e, s)
    | Add -> (c, arith ( + ) e, s)
    | Mul -> (c, arith ( * ) e, s)
    | Sub -> (c, arith ( - ) e, s)
    | Eq ->
      let (z1, e1) = pop_z e in let (z2, e2) = pop_z e1 in
      (c, T (z1 = z2) :: e2, s)
    | Le ->
      let (z1, e1) = pop_z e in let (z2, e2) = pop_z e1 in
      (c, T (z1 <= z2) :: e2, s)
    | And ->
      let (t1, e1) = pop_t e in let (t2, e2) = pop_t e1 in
      (c, T (t1 && t2) :: e2, s)
    | Neg -> let (t, e1) = pop_t e in (c, T (not t) :: e1, s)
    | Fetch x -> (c, Z (state_lookup x s) :: e, s)
    | Store x -> let (z, e1) = pop_z e in (c, e1, state_bind x z s)
    | Noop -> (c, e, s)
    | Branch (c1, c2) ->
      let (t, e1) = pop_t e in
      if t then (c1 @ c, e1, s)
      else (c2 @ c, e1, s)
    | Loop (c1, c2) ->
      let again = c2 @ [Loop (c1, c2)] in
      (c1 @ [Branch (again, [Noop])] @ c, e, s)
    | Read -> let n = read_int () in (c, Z n :: e, s)
    | Print -> let (z, e1) = pop_z e in print_endline (string_of_int z); (c, e1, s)
