(** Extraction to OCaml. These directives are trusted, not proved. *)
From Coq Require Import ZArith Extraction ExtrOcamlBasic ExtrOcamlNatInt ExtrOcamlZBigInt.
From Model Require WhileInterpreter WhileCompiler ImpInterpreter ImpCompiler SmCompiler.

(* The library leaves these to their definitions, which take a bignum apart bit by bit. *)
Extract Inlined Constant Z.quot => "Zarith.div".
Extract Inlined Constant Z.rem => "Zarith.rem".
Extract Inlined Constant Z.of_nat => "Zarith.of_int".

Extraction Inline Outcome.and_then.
Extraction Blacklist List Nat Bool.

Separate Extraction
  WhileInterpreter.eval WhileMachine.exec WhileCompiler.T
  ImpInterpreter.eval ImpMachine.exec ImpCompiler.ccomp
  SmSemantics.eval SmMachine.exec SmCompiler.compile.
