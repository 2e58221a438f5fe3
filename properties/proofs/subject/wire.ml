(* The parts of requests and replies that all three languages share. *)

type json = Yojson.Safe.t

exception Malformed of string

let expected (what : string) (found : json) : 'a =
  raise (Malformed (Printf.sprintf "expected %s, found %s" what (Yojson.Safe.to_string found)))

let optional (key : string) (request : json) : json option =
  match request with `Assoc fields -> List.assoc_opt key fields | _ -> expected "an object" request

let field (key : string) (request : json) : json =
  match optional key request with Some value -> value | None -> expected ("a field " ^ key) request

(* List.map overflows the stack on a long output. *)
let map (f : 'a -> 'b) (items : 'a list) : 'b list = List.rev (List.rev_map f items)

let list (item : json -> 'a) : json -> 'a list = function
  | `List items -> map item items
  | other -> expected "an array" other

let list_or_empty (key : string) (item : json -> 'a) (request : json) : 'a list =
  Option.fold ~none:[] ~some:(list item) (optional key request)

let text : json -> string = function `String s -> s | other -> expected "a string" other
let truth : json -> bool = function `Bool t -> t | other -> expected "true or false" other

let integer : json -> Z.t = function
  | `Int n -> Z.of_int n
  | `Intlit digits -> Z.of_string digits
  | other -> expected "an integer" other

let of_integer (z : Z.t) : json = if Z.fits_int z then `Int (Z.to_int z) else `Intlit (Z.to_string z)
let of_list (item : 'a -> json) (items : 'a list) : json = `List (map item items)

(* A term as its constructor and its arguments. *)
let split : json -> string * json list = function
  | `String constructor -> (constructor, [])
  | `Assoc [ (constructor, `List arguments) ] -> (constructor, arguments)
  | `Assoc [ (constructor, argument) ] -> (constructor, [ argument ])
  | other -> expected "a term" other

let term (constructor : string) : json list -> json = function
  | [] -> `String constructor
  | [ argument ] -> `Assoc [ (constructor, argument) ]
  | arguments -> `Assoc [ (constructor, `List arguments) ]

let variable (names : Names.t) (spelling : json) : State.name = Names.intern names (text spelling)
let of_variable (names : Names.t) (x : State.name) : json = `String (Names.spelling names x)

let state (names : Names.t) (request : json) : State.state =
  let bind s (x, z) = State.update (Names.intern names x) (integer z) s in
  match optional "state" request with
  | None -> State.Empty
  | Some (`Assoc bindings) -> List.fold_left bind State.Empty bindings
  | Some other -> expected "a state" other

let world (names : Names.t) (request : json) : State.world =
  { vars = state names request; input = list_or_empty "input" integer request; output = [] }

let of_state (names : Names.t) (s : State.state) : json =
  let binding (spelling, x) = Option.map (fun z -> (spelling, of_integer z)) (State.lookup x s) in
  `Assoc (List.filter_map binding (Names.all names))

let halted ?(stack : json option) (names : Names.t) (w : State.world) : json =
  `Assoc
    (("state", of_state names w.vars)
    :: ("output", `List (List.rev_map of_integer w.output))
    :: Option.fold ~none:[] ~some:(fun stack -> [ ("stack", stack) ]) stack)

let code (instructions : json) : json = `Assoc [ ("code", instructions) ]
let unsupported : json = `Assoc [ ("unsupported", `Bool true) ]
let fuel : int = 1_000_000_000

(* An error reply would claim that the case is stuck, so running out of fuel is fatal. *)
let reply (show : 'a -> json) : 'a Outcome.outcome -> json = function
  | Halted result -> show result
  | Stuck -> `Assoc [ ("error", `String "stuck") ]
  | OutOfFuel -> failwith "the model ran out of fuel"
