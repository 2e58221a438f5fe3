(* The variables of one request, numbered in binary: the model's names are strings of bits. *)

type t = {
  by_spelling : (string, State.name) Hashtbl.t;
  by_name : (State.name, string) Hashtbl.t;
}

let create () : t = { by_spelling = Hashtbl.create 16; by_name = Hashtbl.create 16 }

(* The leading 1 is dropped, so that no string of bits goes unused. *)
let rec bits (n : int) : State.name = if n = 1 then [] else (n land 1 = 1) :: bits (n lsr 1)

let intern (names : t) (spelling : string) : State.name =
  match Hashtbl.find_opt names.by_spelling spelling with
  | Some x -> x
  | None ->
      let x = bits (Hashtbl.length names.by_spelling + 1) in
      Hashtbl.add names.by_spelling spelling x;
      Hashtbl.add names.by_name x spelling;
      x

let spelling (names : t) (x : State.name) : string = Hashtbl.find names.by_name x
let all (names : t) : (string * State.name) list = List.of_seq (Hashtbl.to_seq names.by_spelling)
