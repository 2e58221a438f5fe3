open GT

module Expr = struct
  @type t = Const of int | Var of string | Binop of string * t * t with show

  type state = string -> int

  let empty : state = fun x -> failwith (x ^ " has no value")
  let update (x : string) (v : int) (st : state) : state = fun y -> if y = x then v else st y

  let of_bool (b : bool) : int = if b then 1 else 0
  let to_bool (n : int) : bool = n <> 0
  let relation (f : int -> int -> bool) (x : int) (y : int) : int = of_bool (f x y)
  let logical (f : bool -> bool -> bool) (x : int) (y : int) : int = of_bool (f (to_bool x) (to_bool y))

  let operator : string -> int -> int -> int = function
    | "+" -> ( + ) | "-" -> ( - ) | "*" -> ( * )
    | "/" -> ( / ) | "%" -> ( mod )
    | "<" -> relation ( < ) | "<=" -> relation ( <= )
    | ">" -> relation ( > ) | ">=" -> relation ( >= )
    | "==" -> relation ( = ) | "!=" -> relation ( <> )
    | "&&" -> logical ( && )
    | "!!" -> logical ( || )
    | op -> failwith ("bad operator " ^ op)

  let rec eval (st : state) : t -> int = function
    | Const n -> n
    | Var x -> st x
    | Binop (op, x, y) -> operator op (eval st x) (eval st y)
end

module Stmt = struct
  @type t =
    | Read of string | Write of Expr.t | Assign of string * Expr.t | Seq of t * t
    | Skip | If of Expr.t * t * t | While of Expr.t * t | Repeat of Expr.t * t
  with show

  type config = Expr.state * int list * int list

  let value ((st, _, _) : config) (e : Expr.t) : int = Expr.eval st e
  let holds (c : config) (e : Expr.t) : bool = Expr.to_bool (value c e)
  let set (x : string) (v : int) ((st, i, o) : config) : config = (Expr.update x v st, i, o)
  let emit (v : int) ((st, i, o) : config) : config = (st, i, o @ [v])

  let take : config -> int * config = function
    | (st, v :: i, o) -> (v, (st, i, o))
    | _ -> failwith "input is exhausted"

  let rec eval (c : config) : t -> config = function
    | Skip -> c
    | Read x -> let v, c' = take c in set x v c'
    | Write e -> emit (value c e) c
    | Assign (x, e) -> set x (value c e) c
    | Seq (p, q) -> List.fold_left eval c [p; q]
    | If (e, p, q) -> eval c (if holds c e then p else q)
    | While (e, p) ->
      let rec loop c = if holds c e then loop (eval c p) else c in
      loop c
    | Repeat (e, p) as self ->
      let after = eval c p in
      if holds after e then after else eval after self
end
