//! Bugs that are hard to count or to place, each named by what should happen. One that comes right belongs in the tests.

use crate::project::Course;
use crate::project::Edit::{self, Replace};
use crate::scenario::{Bug, diagnose};

pub fn measure() {
    let mistakes = SCENARIOS.iter().filter_map(|(course, name, bugs)| Some((name, diagnose(*course, bugs).err()?)));
    let wrong = mistakes.inspect(|(name, why)| println!("{name}: {}", why.lines().next().unwrap_or_default())).count();
    println!("hard: {} of {} scenarios are right", SCENARIOS.len() - wrong, SCENARIOS.len());
}

#[rustfmt::skip]
const SCENARIOS: &[(Course, &str, &[Bug])] = &[
    (Course::B, "a case that raises does not hide the rest of its clause", &[
        ("b/interpreter", Some("| EQUAL"), Replace("b.ml", "| _ -> false", "| _ -> raise UndefinedSemantics")),
        ("b/interpreter", Some("| EQUAL"), Replace("b.ml", "binary env memory a b (fun a b -> Bool (equal a b))",
            "(fst (binary env memory a b (fun a b -> Bool (equal a b))), memory)")),
    ]),
    (Course::B, "a clause may be wrong in its result and in its effects", &[
        ("b/interpreter", Some("| CALLV"), Replace("b.ml", "    call env memory name places", "    if places = [] then raise Not_found else call env memory name places")),
        ("b/interpreter", Some("| CALLV"),
            Replace("b.ml", "CALLV (name, arguments) ->", "CALLV (name, arguments) -> let _ = store_all env memory arguments in")),
    ]),
    (Course::B, "a guard that is evaluated twice is not blamed for a recursive call", &[
        ("b/interpreter", Some("| IF"), Replace("b.ml", "| IF (guard, yes, no) ->", "| IF (guard, yes, no) -> ignore (eval env memory guard);")),
        ("b/interpreter", Some("and call"), Replace("b.ml", "(((name, procedure) :: arguments) @ home)", "(arguments @ home @ [ (name, procedure) ])")),
    ]),
    (Course::B, "a helper loses the effects of left operands and a call needs arguments", &[
        ("b/interpreter", Some("and binary"), Replace("b.ml", "let a, memory = eval env memory a in\n  let b", "let a, _ = eval env memory a in\n  let b")),
        ("b/interpreter", Some("and call"), Replace("b.ml", "when List.compare_lengths", "when places <> [] && List.compare_lengths")),
    ]),
    (Course::B, "a missing clause is found though its cases need a broken one", &[
        ("b/interpreter", Some("| RECORD fields"), Replace("b.ml", "| RECORD fields ->", "| RECORD fields -> ignore (List.nth fields 9);")),
        ("b/interpreter", None, Replace("b.ml", "| FIELD (record, name) ->", "| NUM _ -> let record, name = (UNIT, \"\") in")),
    ]),
    (Course::B, "a record whose fields share a cell is blamed and not the lookup", &[("b/interpreter", Some("| RECORD fields"),
        Replace("b.ml", "(List.map fst fields) places", "(List.map fst fields) (List.map (fun _ -> List.hd places) places)"))]),
    (Course::B, "an assignment with a wrong value still shows lost effects", &[
        ("b/interpreter", Some("| ASSIGN ("), Replace("b.ml", "(value, Cells.add (variable", "(Unit, Cells.add (variable")),
        ("b/interpreter", Some("| IF"), Replace("b.ml", "let guard, memory = eval env memory guard in\n    eval env memory (if", "let guard, _ = eval env memory guard in\n    eval env memory (if")),
    ]),
    (Course::B, "a mistake that every construct can meet is one fault", &[("b/interpreter", Some("if Cells.cardinal"), Replace("b.ml", "  incr last_location;",
        "  if Cells.cardinal memory >= 5 then decr last_location;\n  incr last_location;"))]),
    (Course::B, "lost effects are blamed on the helper that runs operands though another is larger", &[("b/interpreter", Some("and eval_all"), Replace("b.ml",
        "(env : env) (memory : memory) (sources : exp list) : memory * loc list =\n  \
        let store memory source =\n    let value, memory = eval env memory source in\n    allocate memory value\n  in\n  List.fold_left_map store memory sources\n",
        "env memory sources = allocate_all (eval_all env memory sources)\n\
        and eval_all env memory = function\n  | [] -> ([], memory)\n  | first :: rest ->\n\
            let value, _ = eval env memory first in let values, memory = eval_all env memory rest in (value :: values, memory)\n\
        and allocate_all (values, memory) =\n\
            let step (memory, places) value = let memory, place = allocate memory value in (memory, place :: places) in\n\
            let memory, places = List.fold_left step (memory, []) values in (memory, List.rev places)\n"))]),
    (Course::B, "one kind of call cannot recurse", &[("b/interpreter", Some("| CALLR"), Replace("b.ml", "call env memory name (List.map (variable env) arguments)",
        "(match List.assoc name env with Procedure (xs, body, home) -> eval (List.map2 (fun x y -> (x, Variable (variable env y))) xs arguments @ home) memory body | _ -> raise Not_found)"))]),
    (Course::B, "the empty record has a fault of its own", &[
        ("b/interpreter", Some("| RECORD fields"), Replace("b.ml", "UNIT | RECORD []", "UNIT")),
        ("b/interpreter", Some("| RECORD fields"),
            Replace("b.ml", "(List.map fst fields) places", "(List.map fst fields) (List.map (fun _ -> List.hd places) places)")),
    ]),
    (Course::B, "what loses an effect is blamed and not what has it", &[
        ("b/interpreter", Some("| LETF"), Replace("b.ml", "eval ((name, Procedure (parameters, body, env)) :: env) memory rest",
            "(fst (eval ((name, Procedure (parameters, body, env)) :: env) memory rest), memory)")),
        ("b/interpreter", Some("| ASSIGN ("), Replace("b.ml", "let value, memory = eval env memory source in\n    (value, Cells.add (variable",
            "let value, _ = eval env memory source in\n    (value, Cells.add (variable")),
    ]),
    (Course::Imp, "a helper whose callers all fail is one fault", &[
        ("imp/machine", Some("jumpIf taken"), Replace("Machine.hs", "then offset else 0", "then offset else length [pc, offset]")),
        ("imp/bcomp", Some("bcomp (Not"), Replace("Compiler.hs", "(not wanted) offset", "True offset")),
        ("imp/bcomp", Some("bcomp (And"), Replace("Compiler.hs", "if wanted then length right else length right + offset", "length right + offset")),
    ]),
    (Course::Imp, "a jump may be wrong in its stack and in its target", &[
        ("imp/machine", Some("iexec (JMPLESS"), Replace("Machine.hs", "(y < x) offset pc, state, rest)", "(y < x) offset pc, state, [])")),
        ("imp/machine", Some("iexec (JMPLESS"), Replace("Machine.hs", "(y < x) offset pc", "(y < x) (offset - 1) pc")),
    ]),
    (Course::Imp, "an assignment that binds no new variable hides no loop", &[
        ("imp/interpreter", Some("eval (Assign"), Replace("Interpreter.hs", "Map.insert name (aval a state)", "Map.adjust (const (aval a state)) name")),
        ("imp/interpreter", Some("eval loop"), Replace("Interpreter.hs", "eval loop (eval body state)", "eval body state")),
    ]),
    (Course::Sm, "a jump that does not pop does not hide that it is reversed", &[
        ("sm-flow/machine", Some("| CJMP"), Replace("SM.ml", "eval env (rest, world) (if", "eval env config (if")),
        ("sm-flow/machine", Some("| CJMP"), Replace("SM.ml", "(n = 0) = (on", "(n <> 0) = (on")),
    ]),
    (Course::Sm, "a statement that alone takes no operation is blamed", &[("sm-flow/compile", Some("| Stmt.Write"),
        Replace("SM.ml", "Write e -> expression e", "Write e -> (match e with Expr.Binop _ -> raise Exit | _ -> expression e)"))]),
    (Course::Sm, "output that a sequence loses is not blamed on the write", &[("sm-flow/interpreter", Some("| Seq"),
        Replace("Language.ml", "eval (eval config first) second", "let s, i, _ = eval config first in eval (s, i, output) second"))]),
    (Course::Sm, "output that an assignment loses is not blamed on the write", &[("sm-flow/interpreter", Some("| Assign"),
        Replace("Language.ml", "state e) state, input, output)", "state e) state, input, [])"))]),
    (Course::While, "a skip that drops what follows is not blamed on the sequence", &[("while/compile", Some("| SKIP -> []"),
        Edit::ReplaceRest("translation.ml", "let rec trans : stmt", "let rec before rest = function
          | SKIP -> []
          | ASSIGN (name, a) -> trans_aexp a @ (Store name :: rest)
          | SEQ (first, second) -> before (before rest second) first
          | IF (b, yes, no) -> trans_bexp b @ (Branch (before [] yes, before [] no) :: rest)
          | WHILE (b, body) -> Loop (trans_bexp b, before [] body) :: rest
          | READ name -> Read :: Store name :: rest
          | PRINT a -> trans_aexp a @ (Print :: rest)
          let trans (s : stmt) : cmd = before [] s"))]),
    (Course::While, "operands that one helper reverses are one fault though sums pass", &[
        ("while/compile", Some("and both"), Edit::ReplaceRest("translation.ml", "let rec trans_aexp", "let rec trans_aexp = function
          | NUM n -> [ Push n ] | VAR x -> [ Fetch x ]
          | ADD (a, b) -> both a b @ [ Add ]
          | SUB (a, b) -> both a b @ [ Sub ]
          | MUL (a, b) -> both a b @ [ Mul ]
        and both a b = trans_aexp a @ trans_aexp b
        let rec trans_bexp = function
          | TRUE -> [ True ] | FALSE -> [ False ] | NEG a -> trans_bexp a @ [ Neg ]
          | EQ (a, b) -> both a b @ [ Eq ]
          | LE (a, b) -> both a b @ [ Le ]
          | AND (a, b) -> trans_bexp b @ trans_bexp a @ [ And ]
        let rec trans = function
          | SKIP -> [] | SEQ (a, b) -> trans a @ trans b | READ x -> [ Read; Store x ]
          | ASSIGN (x, a) -> trans_aexp a @ [ Store x ] | PRINT a -> trans_aexp a @ [ Print ]
          | IF (b, yes, no) -> trans_bexp b @ [ Branch (trans yes, trans no) ]
          | WHILE (b, body) -> [ Loop (trans_bexp b, trans body) ]")),
        ("while/compile", Some("| AND"), Replace("translation.ml", "[ And ]", "[ Add ]")),
    ]),
];
