open GT

module Expr =
  struct
    @type t =
    | Const of int
    | Var   of string
    | Binop of string * t * t with show

    type state = string -> int

    let empty = fun x -> failwith (Printf.sprintf "Undefined variable %s" x)

    let update x v s = fun y -> if x = y then v else s y

    let calc op x y =
      let int b = if b then 1 else 0 in
      match op with
      | "+" -> x + y
      | "-" -> x - y
      | "*" -> x * y
      | "/" -> x / y
      | "%" -> x mod y
      | "<" -> int (x < y)
      | "<=" -> int (x <= y)
      | ">" -> int (x > y)
      | ">=" -> int (x >= y)
      | "==" -> int (x = y)
      | "!=" -> int (x <> y)
      | "&&" -> int (x <> 0 && y <> 0)
      | "!!" -> int (x <> 0 || y <> 0)
      | _ -> failwith ("bad operator: " ^ op)

    let rec eval st expr =
      match expr with
      | Const n -> n
      | Var x -> st x
      | Binop (op, a, b) -> calc op (eval st a) (eval st b)
  end

module Stmt =
  struct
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

    let holds (st, _, _) cond = Expr.eval st cond <> 0

    let rec eval (conf : config) (stmt : t) : config =
      let (st, inp, out) = conf in
      match stmt with
      | Skip -> conf
      | Read x -> (Expr.update x (List.hd inp) st, List.tl inp, out)
      | Write e -> (st, inp, out @ [Expr.eval st e])
      | Assign (x, e) -> (Expr.update x (Expr.eval st e) st, inp, out)
      | Seq (s1, s2) ->
        let (st1, inp1, out1) = eval conf s1 in
        eval (st1, inp1, out1) s2
      | If (cond, s1, s2) -> eval conf (if holds conf cond then s1 else s2)
      | While (cond, body) ->
        let rec loop c =
          if holds c cond then loop (eval c body) else c
        in
        loop conf
      | RepeatUntil (body, cond) ->
        let after = eval conf body in
        if holds after cond then after else eval after stmt
  end
