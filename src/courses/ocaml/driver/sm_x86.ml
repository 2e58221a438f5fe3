(* Serves X86.genasm, with the stack code that it starts from. If there is none, the fault is not the back end's. *)

let answer (request : Json.t) : (string * Json.t) list =
  let program = statement (Json.field "program" request) in
  match code program with
  | exception _ -> [ ("skip", Flag true) ]
  | code ->
    let lines = List.rev_map (fun line -> Text line) (String.split_on_char '\n' (genasm program)) in
    [ ("code", code); ("assembly", Items (List.rev lines)) ]

let () = Server.register ~op:"genasm" ~name:"X86.genasm" ~samples:[] answer

(* The instruction that a line of the assembly comes from: the line appears once the stack code gets that far. *)
let origin (request : Json.t) : (string * Json.t) list =
  let program = statement (Json.field "program" request) in
  let squeezed text = List.filter (fun c -> c > ' ') (List.of_seq (String.to_seq text)) in
  let line = squeezed (Json.text (Json.field "line" request)) and whole = entry program in
  let has_line length =
    Whilecheck_branches.code_length := length;
    let lines = try Some (String.split_on_char '\n' (genasm program)) with _ -> None in
    Whilecheck_branches.code_length := max_int;
    Option.map (List.exists (fun other -> squeezed other = line)) lines
  in
  let brings_line at one = if has_line at = Some false && has_line (at + 1) = Some true then instruction one else [] in
  [ ("code", Items (List.concat (List.mapi brings_line whole))) ]

let () = Server.register ~op:"origin" ~name:"X86.genasm" ~samples:[] origin
