(* The extracted code has a module Z of its own, which hides this one. *)
include Z
