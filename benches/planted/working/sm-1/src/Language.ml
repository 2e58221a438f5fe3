open GT

module Expr =
  struct
    @type t = Const of int | Var of string | Binop of string * t * t with show

    type state = string -> int

    let empty : state = fun x -> failwith (Printf.sprintf "Undefined variable %s" x)
    let update (x : string) (v : int) (s : state) : state = fun y -> if x = y then v else s y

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
      | Binop ("<=", l, r) -> if eval s l <= eval s r then 1 else 0
      | Binop (">", l, r) -> if eval s l > eval s r then 1 else 0
      | Binop (">=", l, r) -> if eval s l >= eval s r then 1 else 0
      | Binop ("==", l, r) -> if eval s l = eval s r then 1 else 0
      | Binop ("!=", l, r) -> if eval s l <> eval s r then 1 else 0
      | Binop ("&&", l, r) ->
        let a = eval s l and b = eval s r in
        if a <> 0 && b <> 0 then 1 else 0
      | Binop ("!!", l, r) ->
        let a = eval s l and b = eval s r in
        if a <> 0 || b <> 0 then 1 else 0
      | Binop (op, _, _) -> failwith ("Unknown operator " ^ op)
  end

module Stmt =
  struct
    @type t =
    | Read of string | Write of Expr.t | Assign of string * Expr.t | Seq of t * t
    | Skip | If of Expr.t * t * t | While of Expr.t * t | RepeatUntil of t * Expr.t with show

    type config = Expr.state * int list * int list

    let rec eval ((s, i, o) : config) (stmt : t) : config =
      match stmt with
      | Read x ->
        (match i with
         | z :: tail -> (Expr.update x z s, tail, o)
         | [] -> failwith "No input")
      | Write e -> (s, i, o @ [Expr.eval s e])
      | Assign (x, e) -> (Expr.update x (Expr.eval s e) s, i, o)
      | Seq (a, b) -> eval (eval (s, i, o) a) b
      | Skip -> (s, i, o)
      | If (e, a, b) ->
        if Expr.eval s e <> 0
        then eval (s, i, o) a
        else eval (s, i, o) b
      | While (e, body) ->
        if Expr.eval s e = 0 then (s, i, o)
        else eval (eval (s, i, o) body) stmt
      | RepeatUntil (body, e) ->
        let (s', i', o') = eval (s, i, o) body in
        if Expr.eval s' e = 0 then eval (s', i', o') stmt else (s', i', o')
  end
