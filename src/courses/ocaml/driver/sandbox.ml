(* Opened over the project's code. It cannot exit, and the ends of its calls to print are marked. *)

module Stdlib = struct
  include Stdlib

  let exit (code : int) : 'a = raise (Json.Refused ("the program called exit " ^ string_of_int code))

  let print_string (text : string) : unit =
    Console.check_room ();
    print_string text;
    print_char Console.boundary

  let print_int (n : int) : unit = print_string (string_of_int n)
  let print_endline (text : string) : unit = print_string (text ^ "\n")
  let print_newline () : unit = print_string "\n"

  (* At a terminal, the user's answer would end the line of a prompt. *)
  let read_line () : string = print_newline (); input_line stdin
  let read_int () : int = int_of_string (read_line ())
  let read_int_opt () : int option = int_of_string_opt (read_line ())

  module Printf = struct
    include Printf

    let printf (format : ('a, out_channel, unit) format) : 'a = kfprintf (fun _ -> print_string "") stdout format
  end

  (* A student's OCaml may be newer than the marker's. Where these two modules have their own of a function, it takes
     the place of the one here. *)
  module List = struct
    let is_empty (items : 'a list) : bool = match items with [] -> true | _ -> false
    let take (n : int) (items : 'a list) : 'a list = List.filteri (fun at _ -> at < n) items
    let drop (n : int) (items : 'a list) : 'a list = List.filteri (fun at _ -> at >= n) items

    let find_index (test : 'a -> bool) (items : 'a list) : int option =
      Option.map fst (List.find_opt (fun (_, item) -> test item) (List.mapi (fun at item -> (at, item)) items))

    include List
  end

  module Scanf = struct
    let bscanf_opt (source : Scanf.Scanning.in_channel) (format : _ format6) (receive : 'receiver) : 'result option =
      try Some (Scanf.bscanf source format receive) with Scanf.Scan_failure _ | Failure _ | End_of_file -> None

    include Scanf

    module Scanning = struct
      include Scanning

      let from_channel (channel : Stdlib.in_channel) : in_channel =
        if channel == Stdlib.stdin then Console.scanner else from_channel channel

      let stdin : in_channel = Console.scanner
      let stdib : in_channel = Console.scanner
    end

    let scanf : ('a, 'b, 'c, 'd) scanner = fun format -> print_newline (); bscanf Console.scanner format
    let scanf_opt (format : _ format6) = print_newline (); bscanf_opt Console.scanner format
  end
end

include Stdlib

(* The name that the library had when the courses were written. *)
module Pervasives = Stdlib
