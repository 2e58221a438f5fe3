//! Projects that are written in unusual ways, and correct.

use super::project::Edit::{self, Append, Prepend, Remove, Rename, Replace, ReplaceRest};
use super::project::{Course, Workspace, with_status};

/// Every property must hold, with no warning or with one that holds the given text.
fn assert_holds(course: Course, warning: Option<&str>, edits: &[Edit]) {
    let project = Workspace::new().check(course, edits, "", 0);
    let held = with_status(&project, "held");
    assert!(course.properties().iter().all(|name| held.contains(name)), "{held:?}");
    let warnings = project["warnings"].as_array().unwrap().iter().map(|warning| warning.as_str().unwrap());
    let warnings: Vec<&str> = warnings.filter(|warning| !warning.contains("the parser is not checked")).collect();
    match warning {
        Some(text) => assert!(warnings.iter().any(|given| given.contains(text)), "{warnings:?}"),
        None => assert!(warnings.is_empty(), "{warnings:?}"),
    }
}

macro_rules! correct {
    ($course:expr, $needs:literal, $($name:ident: $warning:expr, $edits:expr;)*) => {$(
        #[test]
        #[ignore = $needs]
        fn $name() {
            assert_holds($course, $warning, &$edits);
        }
    )*};
}

correct! { Course::Imp, "needs ghc",
    imp_exec_that_ignores_jumps_is_only_a_warning: Some("ignores jumps"), [
        Replace("Machine.hs", "exec code config@(pc, _, _)", "exec code config"),
        Replace("Machine.hs", "pc < 0 || pc >= length code", "null code"),
        Replace("Machine.hs", "exec code (iexec (code !! pc) config)", "exec (tail code) (iexec (head code) config)"),
    ];
    imp_written_for_a_newer_ghc: None, [
        Replace("Machine.hs", "iexec (JMP offset) (pc,", "iexec (JMP !offset) (pc,"),
        Prepend("Compiler.hs", b"{-# LANGUAGE GHC2021 #-}\n"),
        Append("course.cabal", "library\n  default-extensions: AnExtensionOfTheFuture\n"),
    ];
    imp_with_exact_integers_and_shorter_code_than_the_course_lists: Some("the course lists [JMP 1,JMP 3]"), [
        Replace("Compiler.hs", "bcomp (And a b)", "bcomp (And (Bc False) _) True _ = []\nbcomp (And a b)"),
        Replace("Machine.hs", "Val = Int", "Val = Integer"),
        Replace("Machine.hs", "Data.Map", "Data.Map.Strict"),
    ];
    imp_with_constructors_of_its_own: Some("`Repeat` is not checked"), [
        Replace("Machine.hs", "data Instr = ", "data Instr = HALT | "),
        Replace("Interpreter.hs", "data Com = ", "data Com = Repeat Com BExp | "),
    ];
    imp_with_other_names_and_private_functions: None, [
        Replace("Machine.hs", ", iexec, exec)", ")"),
        Replace("Compiler.hs", "acomp", "acompile"),
        Replace("Compiler.hs", "(acompile, bcomp, ccomp)", ""),
        Append("Compiler.hs", "served, main, lookup :: ()\nserved = ()\nmain = ()\nlookup = ()\n"),
    ];
    imp_with_a_type_in_a_helper_module: None, [
        Replace("Interpreter.hs", "AExp (..), ", ""),
        Replace("Interpreter.hs", "data AExp = N Val | V Vname | Plus AExp AExp\n  deriving (Eq, Read, Show)",
            "import Json"),
        Replace("Compiler.hs", "import Machine", "import Json\nimport Machine"),
        Append("Json.hs",
            "module Json where\ndata AExp = Plus AExp AExp | V String | N Int deriving (Eq, Read, Show)\n"),
    ];
    imp_from_a_windows_editor_with_stale_objects_and_a_cabal_file: None, [
        Append("../project.cabal", "name: project\r\nlibrary\r\n  default-extensions:\r\n      LambdaCase\r\n"),
        Replace("Compiler.hs", "acomp (N n) = [LOADI n]", "acomp a@N{} = (\\case N n -> [LOADI n]) a"),
        Replace("Machine.hs", "\n", "\r\n"),
        Prepend("Machine.hs", b"\xef\xbb\xbf{-# OPTIONS_GHC -Wall -Werror #-}\r\n"),
        Prepend("Compiler.hs", b"--\xe9t\xe9\r\n"),
        Rename("Interpreter.hs", "interpreter.hs"),
        Append("Machine.o", "stale"),
        Append("Machine.hi", "stale"),
    ];
    imp_that_traces_and_prints: None, [
        Replace("Interpreter.hs", "import Machine", "import Debug.Trace\nimport Machine"),
        Replace("Interpreter.hs", "state = Map.insert", "state = trace name $ Map.insert"),
        Replace("Compiler.hs", "import Machine", "import Machine\nimport System.IO.Unsafe"),
        Replace("Compiler.hs", "(N n) = [LOADI n]", "(N n) = unsafePerformIO (putStr \"{\" >> pure [LOADI n])"),
    ];
}

correct! { Course::While, "needs OCaml",
    while_without_the_course_map: None, [Remove("pMap.ml")];
    while_with_states_of_its_own: None, [
        Remove("pMap.ml"),
        Replace("while.ml", "(var, int) PMap.t", "var -> int"),
        Replace("while.ml", "PMap.empty", "fun _ -> raise Not_found"),
        Replace("while.ml", "PMap.find name state", "state name"),
        Replace("while.ml", "PMap.add name value state", "fun other -> if other = name then value else state other"),
        Replace("m.ml", "type state = (var, int) PMap.t", "module Names = Map.Make (String)\ntype state = int Names.t"),
        Replace("m.ml", "PMap", "Names"),
    ];
    while_with_an_interface_that_hides_its_function: None,
        [Append("translation.mli", "val trans_aexp : While.aexp -> M.cmd\n")];
    while_machine_that_takes_all_its_steps_at_once: None, [
        Replace("m.ml", "let next", "let step"),
        Append("m.ml", "let rec next = function ([], _, _) as last -> last | config -> next (step config)\n"),
    ];
    while_with_scanf_printf_and_prompts: None, [
        Replace("while.ml", "read_int ()", r#"Scanf.scanf " %d " Fun.id"#),
        Replace("while.ml", "print_endline (string_of_int (eval_aexp a state))",
            r#"Printf.printf "%d\n" (eval_aexp a state)"#),
        Replace("m.ml", "read_int ()", r#"print_string "number: "; int_of_string (read_line ())"#),
    ];
    while_with_the_library_of_ocaml_5: None, [
        Replace("m.ml", "read_int ()", r#"Option.get (Scanf.scanf_opt " %d" Fun.id)"#),
        Replace("translation.ml", "trans first @ trans second",
            "let code = trans first @ trans second in if List.is_empty code then [] else List.take 1 code @ List.drop 1 code"),
        Replace("translation.ml", "[ And ]", "[ List.nth [ Add; And ] (Option.get (List.find_index Fun.id [ false; true ])) ]"),
    ];
    while_with_an_instruction_of_its_own: Some("`Pop` is not checked"), [Replace("m.ml", "| Noop | Branch", "| Noop | Pop | Branch")];
    while_that_prints_numbers_in_its_own_way: Some("alone on its line"), [
        Replace("while.ml", "print_endline (string_of_int (eval_aexp a state))", "print_int (eval_aexp a state)"),
        Replace("m.ml", "  match (code, stack) with", r#"  print_string "{step "; match (code, stack) with"#),
    ];
    while_with_tests_that_read_raise_and_exit: None, [
        Append("while.ml", "let name = eval_stmt (READ \"x\") state_empty\n;; print_endline \"1\";; exit 0"),
        Prepend("m.ml", b"let () = assert (read_line () = \"go\")\n"),
    ];
}

correct! { Course::B, "needs OCaml",
    b_in_a_module_under_another_name: None, [
        Prepend("b.ml", b"(* \xb0\xfa\xc1\xa6 *)\r\n#load \"str.cma\";;\r\nmodule Interpreter = struct\r\n"),
        Append("b.ml", "end\n"),
        Rename("b.ml", "homework-3.ml"),
    ];
    b_in_the_older_layout_behind_a_signature: None, [
        Prepend("b.ml", b"module type B_TYPE = sig type memory end\nmodule B : B_TYPE = struct\n"),
        Replace("b.ml", "UndefinedSemantics", "Error"),
        ReplaceRest("b.ml", "let runb",
            "let emptyMemory = Cells.empty let emptyEnv = []
             let run (memory, env, program) = fst (eval env memory program) end"),
    ];
    b_that_declares_an_exception_and_a_type_twice: None, [
        Replace("b.ml", "let runb", "exception UndefinedSemantics\ntype loc = int\nlet runb"),
    ];
    b_that_raises_another_exception: Some("raises Not_found"), [Replace("b.ml", "raise UndefinedSemantics", "raise Not_found")];
    b_that_reports_its_memory: None, [
        Replace("b.ml", "fst (eval [] Cells.empty program)",
            r#"let value, memory = eval [] Cells.empty program in
               print_string "memory size: "; print_int (Cells.cardinal memory); print_newline (); value"#),
    ];
    b_with_tests_that_print_loop_and_raise: None, [
        Append("b.ml", "let _ = runb (WRITE (NUM 1));; runb (WHILE (TRUE, UNIT));; let wrong = runb (NOT UNIT)"),
    ];
    b_whose_memory_is_a_list_that_only_grows: None, [
        Replace("b.ml", "module Cells = Map.Make (Int)",
            "module Cells = struct
               type 'a t = (loc * 'a) list
               let empty = [] and find = List.assoc and add place value cells = (place, value) :: cells
             end"),
    ];
    b_that_needs_its_start_up_code: None, [
        Replace("b.ml", "let runb (program : exp) : value = fst (eval [] Cells.empty program)",
            "let chosen : (exp -> value) ref = ref (fun _ -> Unit)
             let runb program = !chosen program
             let () = chosen := fun program -> fst (eval [] Cells.empty program)"),
    ];
}

correct! { Course::Sm, "needs OCaml and gcc -m32",
    sm_with_its_own_repeat_and_truth_values_for_conditions: None, [
        Replace("Language.ml", "Repeat of t * Expr.t", "Until of Expr.t * t"),
        Replace("Language.ml", "Repeat (body, guard)", "Until (guard, body)"),
        Replace("SM.ml", "Repeat (body, guard)", "Until (guard, body)"),
        Replace("SM.ml", "CJMP of string", "CJMP of bool"),
        Replace("SM.ml", "\"z\"", "true"),
        Replace("X86.ml", "\"j\" ^ on", "(if on then \"jz\" else \"jnz\")"),
    ];
    sm_beside_a_leftover_file_that_a_module_hides: None, [Append("Expr.ml", "let eval = failwith \"to do\"\n")];
    sm_with_a_statement_of_its_own: Some("`For` is not checked"), [
        Replace("Language.ml", "| Skip |", "| For of t * Expr.t * t * t | Skip |"),
    ];
    sm_without_repeat: Some("no constructor for `repeat`"), [
        Replace("Language.ml", " | Repeat of t * Expr.t", ""),
        Replace("Language.ml", "    | Repeat (body, guard) -> again (eval config body) guard statement", ""),
        Replace("SM.ml", "Stmt.Repeat (body, guard)", "Stmt.While (guard, body)"),
    ];
    sm_at_the_stage_of_procedures: Some("calls are not checked"), [
        Replace("Language.ml", "| Skip |", "| Call of string * Expr.t list | Skip |"),
        Replace("Language.ml", "  ostap (\n    parse: \"write", "  let eval _ = eval\n  ostap (\n    parse: \"write"),
        Replace("SM.ml", "| LABEL of", "| BEGIN of string list | END | LABEL of"),
        ReplaceRest("SM.ml", "let compile",
            "let compile (_, program) = block program @ [ END ]
             let eval env (calls, stack, world) code = let stack, world = eval env (stack, world) code in (calls, stack, world)"),
        Replace("X86.ml", "  | JMP label", "  | BEGIN _ | END -> (depth, [])\n  | JMP label"),
        Replace("X86.ml", "(program : Language.Stmt.t)", "program"),
    ];
}

#[test]
#[ignore = "needs OCaml and gcc -m32"]
fn sm_at_the_straight_line_stage() {
    let edits = [
        ReplaceRest(
            "Language.ml",
            "\n    | Skip | If",
            " with show
            let rec eval (s, i, o) = function
              | Read x -> (Expr.update x (List.hd i) s, List.tl i, o)
              | Write e -> (s, i, o @ [ Expr.eval s e ])
              | Assign (x, e) -> (Expr.update x (Expr.eval s e) s, i, o)
              | Seq (a, b) -> eval (eval (s, i, o) a) b
            type config = Expr.state * int list * int list end",
        ),
        ReplaceRest(
            "SM.ml",
            "  | Stmt.Skip",
            "and block body = statement \"\" body
             let compile = block
             let eval config = eval (object method labeled _ = [] end) config",
        ),
        Rename("Language.ml", "Syntax.ml"),
        Replace("SM.ml", "Language", "Syntax"),
        Replace("X86.ml", "Language", "Syntax"),
    ];
    let project = Workspace::new().check(Course::Sm, &edits, "", 0);
    assert_eq!(with_status(&project, "held"), ["sm/compile", "sm/interpreter", "sm/machine", "sm/undefined", "sm/x86"]);
}

#[test]
#[ignore = "needs OCaml"]
fn a_compiler_that_is_only_slow_holds_with_a_warning() {
    let slow = "| IF (b, yes, no) -> for _ = 1 to 4 do ignore (trans yes, trans no) done;";
    let edits = [Replace("translation.ml", "| IF (b, yes, no) ->", slow)];
    let project = Workspace::new().check(Course::While, &edits, "--cases 1000 --timeout 200ms", 0);
    assert!(project["warnings"].to_string().contains("while/compile: the subject is slow"), "{project:#}");
}

#[test]
#[ignore = "needs ghc"]
fn a_stale_package_environment_is_ignored() {
    let workspace = Workspace::new();
    workspace.project("project", Course::Imp, &[]);
    std::fs::write(workspace.path("stale"), "package-id long-gone-1.0\n").unwrap();
    let mut command = workspace.command("check project --cases 10 --unconfined");
    super::project::Run(command.env("GHC_ENVIRONMENT", workspace.path("stale")).output().unwrap()).exits(0);
}
