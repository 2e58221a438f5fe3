open GT
open Ostap.Combinators

module Expr = struct
  @type t = Const of int | Var of string | Binop of string * t * t with show
  type state = string -> int

  let empty : state = fun v -> invalid_arg v
  let update (v : string) (z : int) (st : state) : state = function w when w = v -> z | w -> st w

  let relation (r : int -> int -> bool) : int -> int -> int = fun p q -> if r p q then 1 else 0

  let connective (c : bool -> bool -> bool) : int -> int -> int =
    relation (fun p q -> c (p <> 0) (q <> 0))

  let denote : string -> int -> int -> int = function
    | "+" -> ( + ) | "-" -> ( - ) | "*" -> ( * )
    | "/" -> ( / ) | "%" -> ( mod )
    | "==" -> relation ( = ) | "!=" -> relation ( <> )
    | "<" -> relation ( < ) | "<=" -> relation ( <= )
    | ">" -> relation ( > ) | ">=" -> relation ( >= )
    | "&&" -> connective ( && ) | "!!" -> connective ( || )
    | op -> invalid_arg op

  let rec eval (st : state) : t -> int = function
    | Const z -> z
    | Var v -> st v
    | Binop (op, p, q) -> denote op (eval st p) (eval st q)

  ostap (
    atom: z:DECIMAL {Const z} | v:IDENT {Var v}
  )
end

module Stmt = struct
  @type t =
    | Read of string | Write of Expr.t | Assign of string * Expr.t | Seq of t * t
    | Skip | If of Expr.t * t * t | While of Expr.t * t | Until of Expr.t * t
  with show
  type config = Expr.state * int list * int list

  let holds ((st, _, _) : config) (cond : Expr.t) : bool = Expr.eval st cond <> 0

  let rec eval ((st, inp, out) as cfg : config) : t -> config = function
    | Skip -> cfg
    | Assign (v, e) -> Expr.(update v (eval st e) st), inp, out
    | Read v -> Expr.update v (List.hd inp) st, List.tl inp, out
    | Write e -> st, inp, out @ [Expr.eval st e]
    | Seq (p, q) -> List.fold_left eval cfg [p; q]
    | If (c, p, q) -> eval cfg @@ if holds cfg c then p else q
    | While (c, p) as again -> eval cfg @@ If (c, Seq (p, again), Skip)
    | Until (c, p) as again -> eval (eval cfg p) @@ If (c, Skip, again)
end
