(* Reading requests and handing each to its language. *)

let answer ~(lang : string) ~(op : string) (request : Wire.json) : Wire.json =
  let names = Names.create () in
  match lang with
  | "while" -> While_subject.answer names op request
  | "imp" -> Imp_subject.answer names op request
  | "sm" -> Sm_subject.answer names op request
  | _ -> Wire.unsupported

(* A malformed line is fatal, since an error reply would claim that the case is stuck. *)
let each_line (handle : Wire.json -> unit) : unit =
  let buf = Buffer.create 256 in
  try
    while true do
      handle (Yojson.Safe.from_string ~buf (input_line stdin))
    done
  with
  | End_of_file -> ()
  | Yojson.End_of_input -> prerr_endline "malformed request: an empty line"; exit 2
  | Wire.Malformed why | Yojson.Json_error why -> prerr_endline ("malformed request: " ^ why); exit 2
