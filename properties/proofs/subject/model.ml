(* The proved model as a subject: one JSON request a line in, one reply a line out. *)

let serve (request : Wire.json) : unit =
  let text key = Wire.text (Wire.field key request) in
  print_endline (Yojson.Safe.to_string (Requests.answer ~lang:(text "lang") ~op:(text "op") request))

let () = Requests.each_line serve
