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

    let of_bool b = if b then 1 else 0

    let to_bool n = n <> 0

    let comparison rel = fun a b -> of_bool (rel a b)

    let logical conn = fun a b -> of_bool (conn (to_bool a) (to_bool b))

    let remainder a b = a mod b

    let operators : (string * (int -> int -> int)) list = [
      "+",  ( + );
      "-",  ( - );
      "*",  ( * );
      "/",  ( / );
      "%",  remainder;
      "<",  comparison ( < );
      "<=", comparison ( <= );
      ">",  comparison ( > );
      ">=", comparison ( >= );
      "==", comparison ( = );
      "!=", comparison ( <> );
      "&&", logical ( && );
      "!!", logical ( || );
    ]

    let apply op a b =
      try List.assoc op operators a b
      with Not_found -> failwith ("unknown operator " ^ op)

    let rec eval s = function
      | Const n -> n
      | Var x -> s x
      | Binop (op, l, r) ->
        let a = eval s l in
        let b = eval s r in
        apply op a b
  end

module Stmt =
  struct
    @type t =
    | Read   of string
    | Write  of Expr.t
    | Assign of string * Expr.t
    | Seq    of t * t with show

    type config = Expr.state * int list * int list

    let read_into x (s, input, output) =
      match input with
      | [] -> failwith "input is empty"
      | z :: rest -> (Expr.update x z s, rest, output)

    let emit z (s, input, output) =
      (s, input, List.rev (z :: List.rev output))

    let rec eval ((s, input, output) as conf : config) (stmt : t) : config =
      match stmt with
      | Read x -> read_into x conf
      | Write e -> emit (Expr.eval s e) conf
      | Assign (x, e) -> (Expr.update x (Expr.eval s e) s, input, output)
      | Seq (first, second) -> List.fold_left eval conf [first; second]
  end
