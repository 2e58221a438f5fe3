(* The request loop: one JSON line in, one out, whatever the project's code raises or prints. *)

type operation = {
  name : string;
  answer : Json.t -> (string * Json.t) list;
  style : Transcript.style Lazy.t option;  (* None if the operation has no output *)
}

let operations : (string * operation) list ref = ref []

let input_of (request : Json.t) : int list =
  match Json.find "input" request with Some numbers -> Json.each Json.number numbers | None -> []

(* Samples are requests, each with its right output. They show how this project prints a number. *)
let register ~(op : string) ~(name : string) ~(samples : (string * int list) list)
    (answer : Json.t -> (string * Json.t) list) : unit =
  let printed_by (text, expected) =
    let request = Json.parse text in
    ignore (Console.collect ());
    Console.feed (input_of request);
    let ended = Rehearsal.ends (fun () -> ignore (answer request)) in
    let printed = Console.collect () in
    if ended then Some (printed, expected) else None
  in
  let style = if samples = [] then None else Some (lazy (Transcript.learn (List.filter_map printed_by samples))) in
  operations := (op, { name; answer; style }) :: !operations

let register_like ~(op : string) (other : string) : unit = operations := (op, List.assoc other !operations) :: !operations

let register_missing ~(op : string) ~(name : string) : unit =
  register ~op ~name ~samples:[] (fun _ -> raise (Json.Refused ("the project does not define " ^ name)))

let shorten (limit : int) (text : string) : string = String.sub text 0 (min limit (String.length text))

let describe : exn -> string = function
  | Json.Refused why -> why
  | problem ->
    let text = Printexc.to_string problem and wrapper = "Driver.Project." in
    let skipped = if shorten (String.length wrapper) text = wrapper then String.length wrapper else 0 in
    shorten 1000 (String.sub text skipped (String.length text - skipped))

(* Only the first lines, so that a correct but talkative project is not stopped for flooding. *)
let pass_on (noise : string list) : unit =
  let pass index line = if index < 10 then output_string Console.replies ("printed: " ^ shorten 200 line ^ "\n") in
  List.iteri pass noise

let perform (operation : operation) (request : Json.t) : (string * Json.t) list =
  let style = Option.map Lazy.force operation.style in
  if style <> None then Console.feed (input_of request);
  Whilecheck_branches.clear ();
  match operation.answer request with
  | fields ->
    let output, noise = Transcript.split (Option.value style ~default:Transcript.usual) (Console.collect ()) in
    pass_on noise;
    if style = None then fields else ("output", Json.of_numbers output) :: fields
  | exception problem ->
    pass_on (snd (Transcript.split Transcript.usual (shorten 4000 (Console.collect ()))));
    raise problem

let warning ((_, operation) : string * operation) : Json.t option =
  match operation.style with
  | Some (lazy style) when style <> Transcript.usual ->
    let fault = " does not print each number alone on its line; this was allowed for in reading its output" in
    Some (Json.Text (operation.name ^ fault))
  | _ -> None

let respond (line : string) : (string * Json.t) list =
  try
    let request = Json.parse line in
    match Json.text (Json.field "op" request) with
    | "probe" -> [ ("warnings", Json.Items (List.filter_map warning (List.rev !operations))) ]
    | op -> (
      match List.assoc_opt op !operations with
      | Some operation ->
        let fields = perform operation request in
        fields @ Whilecheck_branches.fields ~raised:false
      | None -> [ ("unsupported", Json.Flag true) ])
  with problem -> ("error", Json.Text (describe problem)) :: Whilecheck_branches.fields ~raised:true

let serve () : unit =
  (* Each minor collection scans the whole stack, so deep recursion needs them to be rare. *)
  Gc.(set { (get ()) with minor_heap_size = 1 lsl 20; stack_limit = 1 lsl 25 });
  ignore (Console.collect ());
  try
    while true do
      output_string Console.replies (Json.render (Json.Fields (respond (input_line Console.requests))));
      output_char Console.replies '\n';
      flush Console.replies
    done
  with End_of_file -> ()
