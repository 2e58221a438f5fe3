open GT
open Ostap.Combinators

module Expr = struct
    @type t =
    | Const of int
    | Var   of string
    | Binop of string * t * t with show

    type state = string -> int

    let empty : state = fun x -> failwith (Printf.sprintf "Undefined variable %s" x)
    let update (x : string) (v : int) (s : state) : state = fun y -> if x = y then v else s y

    let to_bool (n : int) : bool =
      if n = 0 then false else true

    let rec eval (s : state) (e : t) : int =
      match e with
      | Const n -> n
      | Var x -> s x
      | Binop ("+", l, r) -> eval s l + eval s r
      | Binop ("-", l, r) -> eval s l - eval s r
      | Binop ("*", l, r) -> eval s l * eval s r
      | Binop ("/", l, r) -> eval s l / eval s r
      | Binop ("%", l, r) -> eval s l mod eval s r
      | Binop ("<", l, r) -> if eval s l < eval s r then 1 else 0
      | Binop (">", l, r) -> if eval s l > eval s r then 1 else 0
      | Binop ("<=", l, r) -> if eval s l <= eval s r then 1 else 0
      | Binop (">=", l, r) -> if eval s l >= eval s r then 1 else 0
      | Binop ("==", l, r) -> if eval s l = eval s r then 1 else 0
      | Binop ("!=", l, r) -> if eval s l <> eval s r then 1 else 0
      | Binop ("&&", l, r) -> let a = eval s l in let b = eval s r in if to_bool a && to_bool b then 1 else 0
      | Binop ("!!", l, r) -> let a = eval s l in let b = eval s r in if to_bool a || to_bool b then 1 else 0
      | Binop (op, _, _) -> failwith ("Unknown operator " ^ op)
end

module Stmt = struct
    @type t =
    | Read   of string
    | Write  of Expr.t
    | Assign of string * Expr.t
    | Seq    of t * t
    | Skip
    | If     of Expr.t * t * t
    | While  of Expr.t * t
    | RepeatUntil of t * Expr.t with show

    type config = Expr.state * int list * int list

    let rec eval (conf : config) (stmt : t) : config =
      let (s, i, o) = conf in
      match stmt with
      | Read x ->
        (match i with
         | [] -> failwith "Input is empty"
         | z :: rest -> (Expr.update x z s, rest, o))
      | Write e -> (s, i, o @ [Expr.eval s e])
      | Assign (x, e) -> (Expr.update x (Expr.eval s e) s, i, o)
      | Seq (s1, s2) -> let conf1 = eval conf s1 in eval conf1 s2
      | Skip -> conf
      | If (e, s1, s2) -> if Expr.eval s e <> 0 then eval conf s1 else eval conf s2
      | While (e, body) -> if Expr.eval s e <> 0 then eval (eval conf body) stmt else conf
      | RepeatUntil (body, e) ->
        let (s1, i1, o1) = eval conf body in
        if Expr.eval s1 e <> 0 then (s1, i1, o1)
        else eval (s1, i1, o1) stmt
end
