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
        ("b/interpreter", Some("let equal"), Replace("b.ml", "| _ -> false", "| _ -> raise UndefinedSemantics")),
        ("b/interpreter", Some("| EQUAL"), Replace("b.ml", "binary env memory a b (fun a b -> Bool (equal a b))",
            "(fst (binary env memory a b (fun a b -> Bool (equal a b))), memory)")),
    ]),
    (Course::B, "a helper loses the effects of left operands and a call needs arguments", &[
        ("b/interpreter", Some("and binary"), Replace("b.ml", "let a, memory = eval env memory a in\n  let b", "let a, _ = eval env memory a in\n  let b")),
        ("b/interpreter", Some("and call"), Replace("b.ml", "when List.compare_lengths", "when places <> [] && List.compare_lengths")),
    ]),
    (Course::B, "a missing clause is found though its cases need a broken one", &[
        ("b/interpreter", Some("| RECORD fields"), Replace("b.ml", "| RECORD fields ->", "| RECORD fields -> ignore (List.nth fields 9);")),
        ("b/interpreter", None, Replace("b.ml", "| FIELD (record, name) ->", "| NUM _ -> let record, name = (UNIT, \"\") in")),
    ]),
    (Course::B, "an assignment with a wrong value still shows lost effects", &[
        ("b/interpreter", Some("| ASSIGN ("), Replace("b.ml", "(value, Cells.add (variable", "(Unit, Cells.add (variable")),
        ("b/interpreter", Some("| IF"), Replace("b.ml", "let guard, memory = eval env memory guard in\n    eval env memory (if", "let guard, _ = eval env memory guard in\n    eval env memory (if")),
    ]),
    (Course::B, "one kind of call cannot recurse", &[("b/interpreter", Some("| CALLR"), Replace("b.ml", "call env memory name (List.map (variable env) arguments)",
        "(match List.assoc name env with Procedure (xs, body, home) -> eval (List.map2 (fun x y -> (x, Variable (variable env y))) xs arguments @ home) memory body | _ -> raise Not_found)"))]),
    (Course::B, "what loses an effect is blamed and not what has it", &[
        ("b/interpreter", Some("| LETF"), Replace("b.ml", "eval ((name, Procedure (parameters, body, env)) :: env) memory rest",
            "(fst (eval ((name, Procedure (parameters, body, env)) :: env) memory rest), memory)")),
        ("b/interpreter", Some("| ASSIGN ("), Replace("b.ml", "let value, memory = eval env memory source in\n    (value, Cells.add (variable",
            "let value, _ = eval env memory source in\n    (value, Cells.add (variable")),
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
