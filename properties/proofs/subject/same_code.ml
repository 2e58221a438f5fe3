(* Reads the output of `verify generate --code` and fails unless the model emits the same code. *)

let fail (message : string) : 'a = prerr_endline message; exit 1

let compare_case (lang : string) (case : Wire.json) : unit =
  let code json = Yojson.Safe.to_string (Wire.field "code" json) in
  let rust = code case and model = code (Requests.answer ~lang ~op:"compile" case) in
  if rust <> model then
    fail
      (Printf.sprintf "%s: the compilers differ\nprogram: %s\nRust:    %s\nmodel:   %s" lang
         (Yojson.Safe.to_string (Wire.field "program" case)) rust model)

let run (lang : string) (cases : int) : unit =
  let seen = ref 0 in
  Requests.each_line (fun case -> compare_case lang case; incr seen);
  if !seen <> cases then fail (Printf.sprintf "%s: expected %d cases, read %d" lang cases !seen);
  Printf.printf "%s: the same code for %d programs\n" lang cases

let () =
  match Sys.argv with
  | [| _; lang; cases |] -> run lang (int_of_string cases)
  | _ -> fail "usage: same_code LANG CASES"
