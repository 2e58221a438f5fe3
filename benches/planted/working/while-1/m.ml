type inst =
  | Push of int | Add | Mul | Sub | True | False | Eq | Le | And | Neg
  | Fetch of var | Store of var | Noop | Branch of cmd * cmd | Loop of cmd * cmd | Read | Print
and cmd = inst list
and var = string

type value = Z of int | T of bool
type stack = value list
type state = (var, int) PMap.t
let state_empty : state = PMap.empty
let state_lookup (x : var) (s : state) : int = PMap.find x s
let state_bind (x : var) (v : int) (s : state) : state = PMap.add x v s

let pop_int : stack -> int * stack = function Z n :: e -> (n, e) | _ -> failwith "integer expected"
let pop_bool : stack -> bool * stack = function T t :: e -> (t, e) | _ -> failwith "boolean expected"

let on_ints (f : int -> int -> value) (e : stack) : stack =
  let z1, e1 = pop_int e in
  let z2, e2 = pop_int e1 in
  f z1 z2 :: e2

let next : inst list * stack * state -> inst list * stack * state
= fun (c, e, s) ->
  match c with
  | [] -> ([], e, s)
  | hd :: tl ->
    match hd with
    | Push n -> (tl, Z n :: e, s)
    | Add -> (tl, on_ints (fun x y -> Z (x + y)) e, s)
    | Mul -> (tl, on_ints (fun x y -> Z (x * y)) e, s)
    | Sub -> (tl, on_ints (fun x y -> Z (x - y)) e, s)
    | True -> (tl, T true :: e, s)
    | False -> (tl, T false :: e, s)
    | Eq -> (tl, on_ints (fun x y -> T (x = y)) e, s)
    | Le -> (tl, on_ints (fun x y -> T (x <= y)) e, s)
    | And ->
      let t1, e1 = pop_bool e in
      let t2, e2 = pop_bool e1 in
      (tl, T (t1 && t2) :: e2, s)
    | Neg -> let t, e1 = pop_bool e in (tl, T (not t) :: e1, s)
    | Fetch x -> (tl, Z (state_lookup x s) :: e, s)
    | Store x -> let z, e1 = pop_int e in (tl, e1, state_bind x z s)
    | Noop -> (tl, e, s)
    | Branch (c1, c2) ->
      let t, e1 = pop_bool e in
      if t then (c1 @ tl, e1, s)
      else (c2 @ tl, e1, s)
    | Loop (c1, c2) ->
      let again = Branch (c2 @ [hd], [Noop]) in
      (c1 @ [again] @ tl, e, s)
    | Read -> (tl, Z (read_int ()) :: e, s)
    | Print -> let z, e1 = pop_int e in print_endline (string_of_int z); (tl, e1, s)
