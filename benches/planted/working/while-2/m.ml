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

exception Stuck

(* loop(c1, c2) turns into c1 : branch(c2 : loop(c1, c2), noop) *)
let unroll (test : cmd) (body : cmd) : cmd =
  let once_more = body @ [Loop (test, body)] in
  test @ [Branch (once_more, [Noop])]

let next : inst list * stack * state -> inst list * stack * state
= fun (code, stack, s) ->
  match code, stack with
  | [], e -> ([], e, s)
  | Push n :: c, e -> (c, Z n :: e, s)
  | True :: c, e -> (c, T true :: e, s)
  | False :: c, e -> (c, T false :: e, s)
  | Add :: c, Z z1 :: Z z2 :: e -> (c, Z (z1 + z2) :: e, s)
  | Mul :: c, Z z1 :: Z z2 :: e -> (c, Z (z1 * z2) :: e, s)
  | Sub :: c, Z z1 :: Z z2 :: e -> (c, Z (z1 - z2) :: e, s)
  | Eq :: c, Z z1 :: Z z2 :: e -> (c, T (z1 = z2) :: e, s)
  | Le :: c, Z z1 :: Z z2 :: e -> (c, T (z1 <= z2) :: e, s)
  | And :: c, T true :: T true :: e -> (c, T true :: e, s)
  | And :: c, T _ :: T _ :: e -> (c, T false :: e, s)
  | Neg :: c, T t :: e -> (c, T (not t) :: e, s)
  | Fetch x :: c, e -> (c, Z (state_lookup x s) :: e, s)
  | Store x :: c, Z z :: e -> (c, e, state_bind x z s)
  | Noop :: c, e -> (c, e, s)
  | Branch (c1, _) :: c, T true :: e -> (c1 @ c, e, s)
  | Branch (_, c2) :: c, T false :: e -> (c2 @ c, e, s)
  | Loop (c1, c2) :: c, e -> (unroll c1 c2 @ c, e, s)
  | Read :: c, e ->
    let z = read_int () in
    (c, Z z :: e, s)
  | Print :: c, Z z :: e ->
    print_endline (string_of_int z);
    (c, e, s)
  | _ -> raise Stuck
