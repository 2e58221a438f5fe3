(* The branches that one request runs. Only a build that measures coverage has calls to these. *)

(* A file, a line, and a number that tells the branches of one line apart. *)
type branch = string * int * int

let run : branch list ref = ref []
let latest_is_new : bool ref = ref false
let clear () : unit = run := []

let hit (branch : branch) : unit =
  latest_is_new := not (List.memq branch !run);
  if !latest_is_new then run := branch :: !run

let test (if_true : branch) (if_false : branch) (truth : bool) : bool =
  hit (if truth then if_true else if_false);
  truth

(* In the order in which they were first run. The one that raises mostly only notices a mistake, and is left out. *)
let fields ~(raised : bool) : (string * Json.t) list =
  let item (file, line, number) = Json.Items [ Json.Text file; Json.Number line; Json.Number number ] in
  match !run with
  | [] -> []
  | _ :: earlier as all -> [ ("branches", Json.Items (List.rev_map item (if raised && !latest_is_new then earlier else all))) ]

(* In the same build, SM.compile can be made to give only its first instructions. *)
let code_length : int ref = ref max_int

let cut_short (code : 'insn list) : 'insn list =
  if !code_length = max_int then code else List.init (min !code_length (List.length code)) (List.nth code)
